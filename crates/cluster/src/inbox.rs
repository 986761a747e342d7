//! Receiving. A batch that comes again is known by its number, and so is one that never came.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::convert::Infallible;

use async_nats::jetstream::consumer::{DeliverPolicy, push};
use async_nats::jetstream::stream::{ConsumerErrorKind, Stream};
use async_nats::jetstream::{ErrorCode, Message};
use fleece_runtime::{NodeId, Report, Tidings};
use futures::StreamExt;

use crate::counter::Arrival;
use crate::peers::Peers;
use crate::post::Post;
use crate::wire::{Farewell, Header};

/// The server is told to forget what has been read, after so many bytes.
const PURGED_AFTER: usize = 8 << 20;

#[derive(Clone, Default)]
struct Channel {
    batches_taken: u64,
    /// The start of a line that the next batch goes on with.
    unfinished: Vec<u8>,
}

#[derive(Debug, PartialEq, Eq)]
enum Batch {
    /// The lines that are whole now.
    Next(Vec<u8>),
    Repeated,
    AfterGap,
}

impl Channel {
    fn take(&mut self, number: u64, piece: &[u8]) -> Batch {
        match number.cmp(&self.batches_taken) {
            Ordering::Less => return Batch::Repeated,
            Ordering::Greater => return Batch::AfterGap,
            Ordering::Equal => self.batches_taken += 1,
        }
        let (ends, rest) =
            piece.split_at(piece.iter().rposition(|it| *it == b'\n').map_or(0, |last| last + 1));
        let mut lines = if ends.is_empty() { Vec::new() } else { std::mem::take(&mut self.unfinished) };
        lines.extend(ends);
        self.unfinished.extend(rest);
        Batch::Next(lines)
    }
}

fn lost_mail(post: &Post, what: &str) -> Report {
    Report::error(format!("{} has lost {what}", post.server.title), None).help(
        "mail outlives a restart only if the server keeps its store, as with `nats-server -js -sd FOLDER`",
    )
}

pub(crate) async fn read_all(
    post: &Post,
    stream: &Stream,
    peers: &RefCell<Peers>,
) -> Result<Infallible, Report> {
    let (mut channels, mut next, mut unpurged) = (vec![Channel::default(); post.nodes.len()], 1, 0);
    loop {
        let mut messages = subscribe(post, stream, next).await?;
        let mut reconnection = std::pin::pin!(post.server.reconnection());
        loop {
            let message = tokio::select! {
                message = messages.next() => message,
                () = &mut reconnection => None,
            };
            let Some(Ok(message)) = message else { break };
            let Ok(sequence) = message.info().map(|info| info.stream_sequence) else { continue };
            (next, unpurged) = (sequence + 1, unpurged + message.length);
            open(post, &message, &mut channels, &mut peers.borrow_mut())?;
            if unpurged > PURGED_AFTER {
                unpurged = 0;
                // If it fails, the next takes its place.
                tokio::spawn(stream.purge().sequence(sequence).into_future());
            }
        }
    }
}

async fn subscribe(post: &Post, stream: &Stream, start_sequence: u64) -> Result<push::Ordered, Report> {
    let attempt = async || {
        let config = push::OrderedConfig {
            deliver_subject: post.server.client.new_inbox(),
            deliver_policy: DeliverPolicy::ByStartSequence { start_sequence },
            ..Default::default()
        };
        match stream.create_consumer(config).await {
            Ok(consumer) => Ok::<_, async_nats::Error>(Some(consumer.messages().await?)),
            Err(error) => match error.kind() {
                ConsumerErrorKind::JetStream(cause) if cause.error_code() == ErrorCode::STREAM_NOT_FOUND => {
                    Ok(None)
                }
                _ => Err(error.into()),
            },
        }
    };
    post.server.persist("deliver mail", attempt).await?.ok_or_else(|| lost_mail(post, "this node's mail"))
}

fn open(post: &Post, message: &Message, channels: &mut [Channel], peers: &mut Peers) -> Result<(), Report> {
    let mut parts = message.payload.splitn(2, |it| *it == b'\n');
    let header =
        serde_json::from_slice::<Header>(parts.next().unwrap_or_default()).map_err(|it| it.to_string());
    let sender =
        |header: Header| Ok((peers.node_of(header.from).ok_or("its sender is no node of this run")?, header));
    match header.and_then(sender) {
        Err(error) => post.counter.tell_of_malformed(&format!("on `{}`", message.subject), &error),
        Ok((node, _)) if peers.is_lost(node) => {}
        Ok((node, header)) => match channels[node].take(header.number, parts.next().unwrap_or_default()) {
            Batch::Repeated => {}
            Batch::AfterGap => {
                return Err(lost_mail(post, &format!("mail from the node `{}`", post.nodes[node])));
            }
            Batch::Next(lines) => {
                post.counter.leave(Arrival::Lines(node, lines));
                header.farewell.into_iter().for_each(|farewell| see_off(post, node, farewell, peers));
            }
        },
    }
    Ok(())
}

fn see_off(post: &Post, node: NodeId, farewell: Farewell, peers: &mut Peers) {
    peers.see_off(node);
    let why = match farewell {
        Farewell::AllQuiet => return post.counter.tell(Tidings::AllQuiet),
        Farewell::Stopped => return,
        Farewell::Interrupted => "was interrupted",
        Farewell::Failed => "has failed",
    };
    peers.lose(node);
    post.counter.tell(Tidings::Gone(node, why.to_owned()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_come_whole_and_once() {
        let (mut channel, next) = (Channel::default(), |lines: &str| Batch::Next(lines.into()));
        assert_eq!(channel.take(0, b"a\nb"), next("a\n"));
        assert_eq!(channel.take(0, b"a\nb"), Batch::Repeated);
        assert_eq!(channel.take(1, b"c"), next(""));
        assert_eq!(channel.take(3, b"e\n"), Batch::AfterGap);
        assert_eq!(channel.take(2, b"d\n"), next("bcd\n"));
    }
}
