//! A node's own thread, from connecting to clearing up. Busy agents cannot hold up its pulses.

use std::cell::RefCell;
use std::time::Duration;

use fleece_runtime::{NodeId, Report};
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::sync::oneshot;

use crate::counter::{Arrival, Counter};
use crate::outbox::{self, Order};
use crate::peers::Peers;
use crate::radio::Radio;
use crate::server::Server;
use crate::wire::{Id, Names, digest_of};
use crate::{Membership, NodeSettings, heart, inbox, muster};

const LONGEST_CLEARING: Duration = Duration::from_secs(1);

pub(crate) struct Post {
    pub server: Server,
    pub counter: Counter,
    pub names: Names,
    pub digest: String,
    pub id: Id,
    pub nodes: Vec<String>,
    pub own: NodeId,
    pub timeout: Duration,
}

/// Ends once the farewell is out, or on `abandon`.
pub(crate) async fn serve(
    settings: NodeSettings,
    Membership { title, texts, nodes, own }: Membership,
    counter: Counter,
    orders: UnboundedReceiver<Order>,
    mut abandon: oneshot::Receiver<()>,
) -> Result<(), Report> {
    let server = tokio::select! {
        server = Server::connect(&settings, &counter) => server?,
        _ = &mut abandon => return Ok(()),
    };
    let title = settings.system.unwrap_or(title);
    let (names, digest) = (Names::new(&title), digest_of(&title, &texts));
    let post = Post { server, counter, names, digest, id: Id::new(), nodes, own, timeout: settings.timeout };
    let mut leftovers = vec![post.id];
    let outcome = tokio::select! {
        outcome = take_part(&post, orders, &mut leftovers) => outcome,
        refusal = post.server.refusal() => Err(refusal),
        _ = abandon => Ok(()),
    };
    if post.server.is_connected() {
        let deletions =
            leftovers.iter().map(|id| post.server.jetstream.delete_stream(post.names.stream(*id)));
        drop(tokio::time::timeout(LONGEST_CLEARING, futures::future::join_all(deletions)).await);
    }
    outcome
}

/// `leftovers` gets the processes that cannot delete their own streams.
async fn take_part(
    post: &Post,
    orders: UnboundedReceiver<Order>,
    leftovers: &mut Vec<Id>,
) -> Result<(), Report> {
    let stream = post.server.create_stream(post.names.stream(post.id), post.names.mail(post.id)).await?;
    let mut radio = Radio::tune(post).await?;
    let peers = RefCell::new(Peers::new(muster::gather(post, &mut radio).await?, post.own));
    let stage = peers.borrow().stage();
    radio.tell(stage).await?;
    post.counter.leave(Arrival::Joined);
    let outcome = tokio::select! {
        outcome = outbox::send_all(post, orders, &peers) => outcome,
        Err(fault) = inbox::read_all(post, &stream, &peers) => Err(fault),
        Err(fault) = heart::beat(post, radio, &peers) => Err(fault),
    };
    leftovers.extend(peers.borrow().dead());
    outcome
}
