//! The latest stretch of a run, and the state that it starts from.

use std::collections::{BTreeMap, VecDeque};

use super::pool::Node;
use super::slots::Change;

/// A line counts once more towards the limit for each so many bytes of new data.
const BYTES_PER_LINE: usize = 512;

/// What one agent did in one round.
pub(super) struct Moment {
    pub round: u64,
    pub agent: Node,
    pub happenings: Vec<Node>,
    pub changes: Vec<Change>,
    weight: usize,
}

#[derive(Default)]
pub(super) struct History {
    /// Each slot's owner and item, before the first moment.
    pub base: BTreeMap<u64, (Node, Node)>,
    pub moments: VecDeque<Moment>,
    /// How many moments have gone into the base.
    pub folded: usize,
    pub limit: usize,
    weight: usize,
}

impl History {
    pub fn new(limit: usize) -> History {
        History { limit, ..History::default() }
    }

    /// The number of moments since the run began.
    pub fn end(&self) -> usize {
        self.folded + self.moments.len()
    }

    pub fn apply_to_base(&mut self, agent: &Node, changes: Vec<Change>) {
        for Change { slot, item, is_of_world } in changes {
            match item {
                Node::Null => self.base.remove(&slot),
                item => self.base.insert(slot, (if is_of_world { Node::Null } else { agent.clone() }, item)),
            };
        }
    }

    pub fn add(
        &mut self,
        round: u64,
        agent: Node,
        happening: Option<Node>,
        changes: Vec<Change>,
        bytes: usize,
    ) {
        let weight = 1 + bytes / BYTES_PER_LINE;
        self.weight += weight;
        match self.moments.back_mut().filter(|last| last.round == round && last.agent == agent) {
            Some(last) => {
                last.happenings.extend(happening);
                last.changes.extend(changes);
                last.weight += weight;
            }
            None => {
                let happenings = happening.into_iter().collect();
                self.moments.push_back(Moment { round, agent, happenings, changes, weight });
            }
        }
    }

    /// Says whether it had to. It makes room for a quarter of the limit, so that this is rare.
    pub fn fold(&mut self) -> bool {
        let (before, is_full) = (self.folded, self.weight > self.limit);
        while is_full
            && self.weight > self.limit - self.limit / 4
            && self.moments.len() > 1
            && let Some(oldest) = self.moments.pop_front()
        {
            self.weight -= oldest.weight;
            self.folded += 1;
            self.apply_to_base(&oldest.agent, oldest.changes);
        }
        self.folded > before
    }
}
