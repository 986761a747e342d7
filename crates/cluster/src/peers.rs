//! What a running node knows of the others: who is there, and whether all have come to rest.

use std::collections::BTreeSet;
use std::time::Duration;

use fleece_runtime::NodeId;

use crate::wire::{Id, Stage, Tally};

#[derive(Clone, Default)]
struct Peer {
    silence: Duration,
    rest: Option<Tally>,
    /// It has said farewell, and takes no more mail.
    has_left: bool,
}

pub(crate) struct Peers {
    pub roll: Vec<Id>,
    own: NodeId,
    all: Vec<Peer>,
    /// Those that the run has been told of.
    lost: BTreeSet<NodeId>,
    dead: BTreeSet<NodeId>,
}

impl Peers {
    pub fn new(roll: Vec<Id>, own: NodeId) -> Peers {
        let all = vec![Peer::default(); roll.len()];
        Peers { roll, own, all, lost: BTreeSet::new(), dead: BTreeSet::new() }
    }

    pub fn node_of(&self, id: Id) -> Option<NodeId> {
        self.roll.iter().position(|it| *it == id)
    }

    fn present(&self) -> impl Iterator<Item = NodeId> {
        (0..self.all.len()).filter(|node| !self.lost.contains(node))
    }

    pub fn is_lost(&self, node: NodeId) -> bool {
        self.lost.contains(&node)
    }

    pub fn takes_mail(&self, node: NodeId) -> bool {
        !self.is_lost(node) && !self.all[node].has_left
    }

    pub fn see_off(&mut self, node: NodeId) {
        (self.all[node].has_left, self.all[node].rest) = (true, None);
    }

    /// Says whether that is news.
    pub fn lose(&mut self, node: NodeId) -> bool {
        node < self.all.len() && self.lost.insert(node)
    }

    /// Like [`Peers::lose`], and the others are told too.
    pub fn give_up(&mut self, node: NodeId) -> bool {
        self.lose(node) && self.dead.insert(node)
    }

    pub fn dead(&self) -> impl Iterator<Item = Id> {
        self.dead.iter().map(|node| self.roll[*node])
    }

    pub fn hear(&mut self, node: NodeId, rest: Option<Tally>) {
        let peer = &mut self.all[node];
        (peer.silence, peer.rest) = (Duration::ZERO, rest.filter(|_| !peer.has_left));
    }

    /// Gives those that have now been silent for longer than `timeout`.
    pub fn pass(&mut self, time: Duration, timeout: Duration) -> Vec<NodeId> {
        self.all.iter_mut().for_each(|peer| peer.silence += time);
        self.present().filter(|node| *node != self.own && self.all[*node].silence > timeout).collect()
    }

    pub fn stage(&self) -> Stage {
        Stage::Running {
            roll: self.roll.clone(),
            dead: self.dead.clone(),
            rest: self.all[self.own].rest.clone(),
        }
    }

    /// The tallies may be old. But a node that rests is woken only by a parcel or a loss, so the first to have woken
    /// since has taken less than another had sent, or knows of fewer losses.
    pub fn are_all_quiet(&self) -> bool {
        let rest = |node: NodeId| self.all[node].rest.as_ref().filter(|tally| tally.lost == self.lost);
        let is_empty = |from: NodeId, to: NodeId| {
            rest(from)
                .zip(rest(to))
                .is_some_and(|(sender, taker)| sender.sent.get(to) == taker.taken.get(from))
        };
        self.present().all(|from| self.present().all(|to| is_empty(from, to)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn peers(tallies: [([u64; 3], [u64; 3]); 3]) -> Peers {
        let mut peers = Peers::new(vec![Id(1), Id(2), Id(3)], 0);
        for (node, (sent, taken)) in tallies.into_iter().enumerate() {
            peers.hear(node, Some(Tally { sent: sent.into(), taken: taken.into(), lost: BTreeSet::new() }));
        }
        peers
    }

    #[test]
    fn equal_sums_are_not_enough() {
        assert!(peers([([0, 1, 0], [0; 3]), ([0, 0, 1], [1, 0, 0]), ([0; 3], [0, 1, 0])]).are_all_quiet());
        // The second has woken since its tally, and may still be at work.
        assert!(!peers([([0, 1, 0], [0; 3]), ([0; 3], [0; 3]), ([0; 3], [0, 1, 0])]).are_all_quiet());
    }

    #[test]
    fn each_must_have_acted_on_a_loss() {
        let mut peers = peers([([0, 0, 5], [0; 3]), ([0; 3], [0; 3]), ([0; 3], [0; 3])]);
        peers.give_up(2);
        for node in [0, 1] {
            assert!(!peers.are_all_quiet());
            peers.hear(node, Some(Tally { sent: vec![0, 0, 5], taken: vec![0; 3], lost: [2].into() }));
        }
        assert!(peers.are_all_quiet());
    }
}
