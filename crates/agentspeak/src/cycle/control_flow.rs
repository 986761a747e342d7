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
        statement: &Term,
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
        Some(match (call.functor, block) {
            // A branch of `|||` that has forked again escapes the end of its fork, and on Jason goes on after it too.
            (_, Some(BlockKind::Branch(fork)))
                if !waits_for_all() && !self.agent.forks.contains_key(&fork) =>
            {
                Ok(Next::Advance)
            }
            (_, Some(BlockKind::Branch(fork))) => Ok(Next::Join(fork)),
            // Branches have bindings of their own, so they could decide differently.
            (name, _) if name == symbol::FORK => (self.decide(statement, bindings))
                .map(|()| Next::Fork { waits_for_all: waits_for_all(), branches: bodies.to_vec() }),
            (name, _) if name == symbol::IF => self.satisfies(first, bindings).map(|holds| {
                let branch = bodies.get(usize::from(!holds));
                branch.map_or(Next::Advance, |branch| Next::Enter(branch.clone(), BlockKind::Plain))
            }),
            (name, block) => self.go_round(name == symbol::FOR, first, body, block, bindings),
        })
    }

    /// Starts a loop, or its next round.
    fn go_round(
        &mut self,
        is_for: bool,
        condition: &Term,
        body: &Term,
        block: Option<BlockKind>,
        bindings: &mut Bindings,
    ) -> Result<Next, Failure> {
        let options = match block {
            Some(_) => self.end_round(bindings),
            None => self.begin_loop(condition, bindings).map(|()| None)?,
        };
        let next = if is_for {
            let state = match block {
                Some(BlockKind::For(state)) => state,
                _ => Box::new(ForLoop {
                    query: Query::lazy(condition.clone()),
                    bindings: bindings.clone(),
                    before: bindings.clone(),
                }),
            };
            let next = self.next_answer(state, body, bindings);
            self.resume_options(options, condition, bindings).map(|()| next)?
        } else {
            let before = match block {
                Some(BlockKind::While(before)) => {
                    bindings.clone_from(&before);
                    before
                }
                _ => Box::new(bindings.clone()),
            };
            self.resume_options(options, condition, bindings)?;
            let holds = self.satisfies(condition, bindings)?;
            if holds { Next::Enter(body.clone(), BlockKind::While(before)) } else { Next::Advance }
        };
        if matches!(next, Next::Advance) {
            self.end_loop();
        }
        Ok(next)
    }

    fn next_answer(&mut self, mut state: Box<ForLoop>, body: &Term, bindings: &mut Bindings) -> Next {
        if !state.query.next(&mut state.bindings, self) {
            *bindings = state.before;
            state.bindings.take_fault().into_iter().for_each(|fault| bindings.fail_with(fault));
            return Next::Advance;
        }
        state.bindings.settle_into(bindings, state.before.size(), self);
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
            self.context.record(fleece_runtime::Record::Fork { intention: intention.id, branch: copy.id });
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
