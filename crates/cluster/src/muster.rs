//! No node begins before all are there, so no early message is lost.
//!
//! The home node calls, and each other process answers one caller. So two runs of one project sort themselves out.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use fleece_runtime::{HOME, NodeId, Report, Tidings};

use crate::post::Post;
use crate::radio::{Heard, Radio};
use crate::wire::{Call, Id, Pulse, Stage};

/// A process that is silent for this long no longer waits.
const FORGOTTEN_AFTER: Duration = Duration::from_millis(1500);
const TOLD_AFTER: Duration = Duration::from_secs(1);

struct Waiter {
    node: NodeId,
    call: Option<Call>,
    silence: Duration,
}

struct Muster {
    id: Id,
    own: NodeId,
    count: usize,
    call: Option<Call>,
    waiters: BTreeMap<Id, Waiter>,
}

impl Muster {
    fn new(id: Id, own: NodeId, count: usize) -> Muster {
        let call = (own == HOME).then_some(Call { home: id, number: 0 });
        Muster { id, own, count, call, waiters: BTreeMap::new() }
    }

    /// Gives the roll, if the pulse has one with this process on it.
    fn hear(&mut self, Pulse { id, node, stage, .. }: Pulse) -> Option<Vec<Id>> {
        match stage {
            Stage::Running { roll, .. } if roll.len() == self.count && roll[self.own] == self.id => {
                return Some(roll);
            }
            Stage::Running { .. } => drop(self.waiters.remove(&id)),
            Stage::Waiting(call) => {
                let is_new =
                    self.waiters.insert(id, Waiter { node, call, silence: Duration::ZERO }).is_none();
                // Whoever answered before may have died since.
                self.call.iter_mut().filter(|_| is_new && self.own == HOME).for_each(|call| call.number += 1);
            }
        }
        self.answer();
        None
    }

    fn pass(&mut self, time: Duration) {
        self.waiters.values_mut().for_each(|waiter| waiter.silence += time);
        self.waiters.retain(|_, waiter| waiter.silence < FORGOTTEN_AFTER);
        self.answer();
    }

    /// It stays with a caller, which may be about to count on it.
    fn answer(&mut self) {
        if self.own != HOME {
            let present = self.call.and_then(|call| self.waiters.get(&call.home));
            self.call = present.or(self.waiters.values().find(|it| it.node == HOME)).and_then(|it| it.call);
        }
    }

    /// On the home node, once all have answered its latest call.
    fn roll(&self) -> Option<Vec<Id>> {
        let answerer = |node| self.waiters.iter().find(|(_, it)| it.node == node && it.call == self.call);
        let own = (self.own == HOME).then_some(self.id);
        [own].into_iter().chain((1..self.count).map(|node| answerer(node).map(|(id, _)| *id))).collect()
    }

    fn missing(&self) -> impl Iterator<Item = NodeId> {
        (0..self.count).filter(|node| *node != self.own && self.waiters.values().all(|it| it.node != *node))
    }
}

/// Gives the process of each node.
pub(crate) async fn gather(post: &Post, radio: &mut Radio<'_>) -> Result<Vec<Id>, Report> {
    let mut muster = Muster::new(post.id, post.own, post.nodes.len());
    let (mut waited, mut told) = (Duration::ZERO, BTreeSet::new());
    let mut log_once = |line: String| {
        if told.insert(line.clone()) {
            post.counter.tell(Tidings::Log(line));
        }
    };
    loop {
        if let Some(roll) = muster.roll() {
            return Ok(roll);
        }
        radio.tell(Stage::Waiting(muster.call)).await?;
        match radio.listen().await {
            Heard::Nothing => {}
            Heard::Echo(time) => {
                muster.pass(time);
                waited += time;
                for node in muster.missing().filter(|_| waited >= TOLD_AFTER) {
                    log_once(format!("waiting for the node `{}`", post.nodes[node]));
                }
            }
            Heard::Pulse(pulse) => {
                let (is_alike, is_running) =
                    (pulse.digest == post.digest, matches!(pulse.stage, Stage::Running { .. }));
                if let Some(roll) = is_alike.then(|| muster.hear(pulse)).flatten() {
                    return Ok(roll);
                }
                let note = match (is_alike, is_running) {
                    (true, true) => "note: a run of this system is under way, and takes in no more nodes",
                    (false, false) => {
                        "note: another node waits for a system of this name, but has other programs or another fleece"
                    }
                    _ => continue,
                };
                (waited >= TOLD_AFTER).then(|| log_once(note.to_owned()));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pulse(from: &Muster, stage: Stage) -> Pulse {
        Pulse { id: from.id, digest: String::new(), node: from.own, stage }
    }

    fn waiting(from: &Muster) -> Pulse {
        pulse(from, Stage::Waiting(from.call))
    }

    fn exchange(home: &mut Muster, other: &mut Muster) {
        home.hear(waiting(other));
        other.hear(waiting(home));
        home.hear(waiting(other));
    }

    #[test]
    fn a_process_that_died_after_answering_is_not_on_the_roll() {
        let [mut home, mut dead, mut late, mut again] =
            [(1, 0), (2, 1), (3, 2), (4, 1)].map(|(id, node)| Muster::new(Id(id), node, 3));
        exchange(&mut home, &mut dead);
        exchange(&mut home, &mut late);
        assert_eq!(home.roll(), None);
        exchange(&mut home, &mut again);
        exchange(&mut home, &mut late);
        assert_eq!(home.roll(), Some(vec![Id(1), Id(4), Id(3)]));
    }

    #[test]
    fn a_process_answers_one_caller_until_that_begins_without_it() {
        let [mut older, mut younger, mut other] =
            [(1, 0), (2, 0), (3, 1)].map(|(id, node)| Muster::new(Id(id), node, 2));
        exchange(&mut younger, &mut other);
        exchange(&mut older, &mut other);
        assert_eq!((older.roll(), younger.roll()), (None, Some(vec![Id(2), Id(3)])));
        let without = Stage::Running { roll: vec![Id(2), Id(9)], dead: BTreeSet::new(), rest: None };
        assert_eq!(other.hear(pulse(&younger, without)), None);
        exchange(&mut older, &mut other);
        assert_eq!(older.roll(), Some(vec![Id(1), Id(3)]));
    }
}
