//! `if`, `for`, `while` and forks. Each test costs a step.

use fleece_logic::{Bindings, Kind, Node, Query, Term, symbol};

use super::Cycle;
use super::steps::Next;
use crate::failure::Failure;
use crate::intention::{BlockKind, Branch, ForLoop, Intention};

impl Cycle<'_, '_> {
    /// `block` is the one that the plan has come back from. `None` if the call is no control flow.
    pub(super) fn control_flow(
        &mut self,
        call: &Node,
        block: Option<BlockKind>,
        bindings: &mut Bindings,
    ) -> Option<Result<Next, Failure>> {
        if ![symbol::IF, symbol::FOR, symbol::WHILE, symbol::FORK].contains(&call.functor) {
            return None;
        }
        let are_bodies = |bodies: &[Term]| bodies.iter().all(|body| body.of_kind(Kind::Body).is_some());
        let Some((first, bodies @ [body, ..])) =
            call.arguments.split_first().filter(|(_, bodies)| are_bodies(bodies))
        else {
            return Some(Err(Failure::new(
                "wrong_arguments",
                format!("`{}` takes a condition and a body in braces", call.functor),
            )));
        };
        let waits_for_all = || first.as_name().is_some_and(|kind| kind.as_str() == "and");
        Some(Ok(match (call.functor, block) {
            // A branch of `|||` that has forked again escapes the end of its fork, and on Jason goes on after it too.
            (_, Some(BlockKind::Branch(fork)))
                if !waits_for_all() && !self.agent.forks.contains_key(&fork) =>
            {
                Next::Advance
            }
            (_, Some(BlockKind::Branch(fork))) => Next::Join(fork),
            (_, Some(BlockKind::For(state))) => self.next_answer(state, body, bindings),
            (_, Some(BlockKind::While(before))) => {
                bindings.clone_from(&before);
                self.next_round(first, body, before, bindings)
            }
            (name, _) if name == symbol::WHILE => {
                self.next_round(first, body, Box::new(bindings.clone()), bindings)
            }
            (name, _) if name == symbol::FOR => {
                let state = ForLoop {
                    query: Query::lazy(first.clone()),
                    bindings: bindings.clone(),
                    before: bindings.clone(),
                };
                self.next_answer(Box::new(state), body, bindings)
            }
            (name, _) if name == symbol::FORK => {
                Next::Fork { waits_for_all: waits_for_all(), branches: bodies.to_vec() }
            }
            _ => match bodies.get(usize::from(!self.holds(first, bindings))) {
                Some(branch) => Next::Enter(branch.clone(), BlockKind::Plain),
                None => Next::Advance,
            },
        }))
    }

    fn next_round(
        &mut self,
        condition: &Term,
        body: &Term,
        before: Box<Bindings>,
        bindings: &mut Bindings,
    ) -> Next {
        if self.holds(condition, bindings) {
            Next::Enter(body.clone(), BlockKind::While(before))
        } else {
            Next::Advance
        }
    }

    fn next_answer(&mut self, mut state: Box<ForLoop>, body: &Term, bindings: &mut Bindings) -> Next {
        if !state.query.next(&mut state.bindings, self) {
            *bindings = state.before;
            state.bindings.take_fault().into_iter().for_each(|fault| bindings.fail_with(fault));
            return Next::Advance;
        }
        *bindings = state.bindings.settled(state.before.size(), self);
        Next::Enter(body.clone(), BlockKind::For(state))
    }

    pub(super) fn fork(&mut self, intention: Intention, waits_for_all: bool, branches: Vec<Term>) {
        let fork = self.agent.new_id();
        self.agent.forks.insert(fork, if waits_for_all { branches.len() } else { 1 });
        let lost = if intention.is_atomic() { branches.len() - 1 } else { 0 };
        if lost > 0 {
            self.warn("as on Jason, an atomic intention runs only the last branch of a fork");
        }
        for body in branches.into_iter().skip(lost) {
            let mut copy = Box::new(intention.clone());
            (copy.id, copy.branch) =
                (self.agent.new_id(), Some(Branch { fork, depth: intention.frames().len(), waits_for_all }));
            self.agent.runner.iter_mut().for_each(|runner| runner.inherit(intention.id, copy.id));
            copy.top()
                .into_iter()
                .zip([body])
                .for_each(|(frame, body)| frame.enter(body, BlockKind::Branch(fork)));
            self.agent.agenda.push_running(copy);
        }
    }

    /// The branch that completes the fork goes on, with its own bindings. The others end.
    pub(super) fn join(&mut self, mut intention: Box<Intention>, fork: u64) {
        let Some(missing) = self.agent.forks.get_mut(&fork) else { return };
        *missing -= 1;
        if *missing == 0 {
            self.end_fork(fork);
            intention.advance();
            self.agent.agenda.push_running(intention);
        }
    }

    pub(super) fn end_fork(&mut self, fork: u64) {
        if self.agent.forks.remove(&fork).is_some() {
            self.drop_intentions(|intention| intention.is_in_fork(fork));
        }
    }
}
