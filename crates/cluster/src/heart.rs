//! The pulses of a running node, and what follows from those of the others.

use std::cell::RefCell;
use std::convert::Infallible;

use fleece_runtime::{NodeId, Report, Tidings};

use crate::peers::Peers;
use crate::post::Post;
use crate::radio::{Heard, Radio};
use crate::wire::{Pulse, Stage};

pub(crate) async fn beat(
    post: &Post,
    mut radio: Radio<'_>,
    peers: &RefCell<Peers>,
) -> Result<Infallible, Report> {
    let mut is_all_quiet = false;
    loop {
        let stage = peers.borrow().stage();
        radio.tell(stage).await?;
        let heard = radio.listen().await;
        let mut peers = peers.borrow_mut();
        let silent = match heard {
            Heard::Nothing => {
                peers.hear(post.own, post.counter.rest());
                Vec::new()
            }
            Heard::Echo(time) => peers.pass(time, post.timeout),
            Heard::Pulse(pulse) => hear(post, &mut peers, pulse)?,
        };
        for node in silent.into_iter().filter(|node| peers.give_up(*node)) {
            post.counter.tell(Tidings::Gone(node, "has died or is out of reach".to_owned()));
        }
        if !is_all_quiet && peers.are_all_quiet() {
            is_all_quiet = true;
            post.counter.tell(Tidings::AllQuiet);
        }
    }
}

/// Gives the nodes that the sender has given up.
fn hear(post: &Post, peers: &mut Peers, pulse: Pulse) -> Result<Vec<NodeId>, Report> {
    let Some(node) = peers.node_of(pulse.id).filter(|node| !peers.is_lost(*node)) else {
        return Ok(Vec::new());
    };
    let Stage::Running { dead, rest, .. } = pulse.stage else {
        peers.hear(node, None);
        return Ok(Vec::new());
    };
    if dead.contains(&post.own) {
        let message =
            format!("the node `{}` took this one for dead, and went on without it", post.nodes[node]);
        return Err(Report::error(message, None).help("nodes wait longer with a higher `--node-timeout`"));
    }
    peers.hear(node, rest);
    Ok(dead.into_iter().collect())
}
