//! Sending. A batch goes out only once the server has stored the one before, which keeps them in order.

use std::cell::RefCell;

use fleece_runtime::{NodeId, Report};
use futures::future::try_join_all;
use tokio::sync::mpsc::UnboundedReceiver;

use crate::peers::Peers;
use crate::post::Post;
use crate::wire::{Farewell, Header, encode};

/// A slow line must carry one well within the time that a request may take.
const LARGEST_BATCH: usize = 128 << 10;
const LARGEST_HEADER: usize = 128;

pub(crate) enum Order {
    /// To one node, or with `None` to all others.
    Send(Option<NodeId>, Vec<u8>),
    Leave(Farewell),
}

#[derive(Clone, Default)]
struct Channel {
    lines: Vec<u8>,
    batches_sent: u64,
}

/// Ends when the farewell is out.
pub(crate) async fn send_all(
    post: &Post,
    mut orders: UnboundedReceiver<Order>,
    peers: &RefCell<Peers>,
) -> Result<(), Report> {
    let (mut channels, mut held) = (vec![Channel::default(); post.nodes.len()], None);
    let is_other = |node: NodeId| node != post.own;
    loop {
        let mut next = match held.take() {
            None => Some(orders.recv().await.unwrap_or(Order::Leave(Farewell::Failed))),
            held => held,
        };
        let (mut farewell, mut has_broadcast, mut size) = (None, false, 0);
        while let Some(order) = next.take().or_else(|| orders.try_recv().ok()) {
            match order {
                // All must know of a new agent, say, before a third can write to them about it.
                Order::Send(Some(_), _) if has_broadcast && channels.len() > 2 => held = Some(order),
                Order::Send(to, line) => {
                    let takers =
                        channels.iter_mut().enumerate().filter(|(node, _)| to.is_none_or(|to| to == *node));
                    takers.filter(|(node, _)| is_other(*node)).for_each(|(_, it)| it.lines.extend(&line));
                    (has_broadcast, size) = (has_broadcast || to.is_none(), size + line.len());
                }
                Order::Leave(last) => farewell = Some(last),
            }
            if held.is_some() || size > LARGEST_BATCH {
                break;
            }
        }
        let others = channels.iter_mut().enumerate().filter(|(node, _)| is_other(*node));
        try_join_all(others.map(|(node, channel)| channel.flush(post, node, farewell, peers))).await?;
        if farewell.is_some() {
            return Ok(());
        }
    }
}

impl Channel {
    async fn flush(
        &mut self,
        post: &Post,
        node: NodeId,
        farewell: Option<Farewell>,
        peers: &RefCell<Peers>,
    ) -> Result<(), Report> {
        let (server, subject) = (&post.server, post.names.mail(peers.borrow().roll[node]));
        let room = server.client.max_payload().saturating_sub(LARGEST_HEADER).clamp(1, LARGEST_BATCH);
        let pieces = self.lines.chunks(room).map(|piece| (piece, None));
        for (piece, farewell) in pieces.chain(farewell.map(|it| (&[][..], Some(it)))) {
            let header = encode(&Header { from: post.id, number: self.batches_sent, farewell });
            let publish = async || {
                if peers.borrow().takes_mail(node) {
                    server
                        .jetstream
                        .publish(subject.clone(), [&header, piece].concat().into())
                        .await?
                        .await?;
                }
                Ok::<(), async_nats::Error>(())
            };
            server.persist("store mail", publish).await?;
            self.batches_sent += 1;
        }
        self.lines.clear();
        Ok(())
    }
}
