//! `if`, `for`, `while` and forks. Each test costs a step.

use fleece_logic::{Bindings, Kind, Node, Sym, Term, symbol};

use super::Cycle;
use super::steps::{Aside, Next};
use crate::failure::Failure;
use crate::intention::{BlockKind, Branch, ForLoop, Intention};

#[inline(always)]
pub(super) fn is_control_flow(name: Sym) -> bool {
    match name {
        _ if name == symbol::IF => true,
        _ if name == symbol::FOR => true,
        _ => name == symbol::WHILE || name == symbol::FORK,
    }
}

impl Cycle<'_, '_> {
    /// `block` is the one that the plan has come back from.
    #[inline(always)]
    pub(super) fn control_flow(
        &mut self,
        statement: &Term,
        call: &Node,
        block: Option<BlockKind>,
        bindings: &mut Bindings,
    ) -> Result<Next, Failure> {
        let are_bodies = |bodies: &[Term]| bodies.iter().all(|body| body.of_kind(Kind::Body).is_some());
        let Some((first, bodies @ [body, ..])) =
            call.arguments.split_first().filter(|(_, bodies)| block.is_some() || are_bodies(bodies))
        else {
            let message = format!("`{}` takes a condition and a body in braces", call.functor);
            return Err(Failure::new("wrong_arguments", message));
        };
        let waits_for_all = || first.as_name().is_some_and(|kind| kind.as_str() == "and");
        match (call.functor, block) {
            // A branch of `|||` that has forked again escapes the end of its fork, and on Jason goes on after it too.
            (_, Some(BlockKind::Branch(fork)))
                if !waits_for_all() && !self.agent.forks.contains_key(&fork) =>
            {
                Ok(Next::Advance)
            }
            (_, Some(BlockKind::Branch(fork))) => Ok(Aside::Join(fork).into()),
            // Branches have bindings of their own, so they could decide differently.
            (name, _) if name == symbol::FORK => (self.decide(statement, bindings))
                .map(|()| Aside::Fork { waits_for_all: waits_for_all(), branches: bodies.to_vec() }.into()),
            (name, _) if name == symbol::IF => {
                let branch = bodies.get(usize::from(!self.satisfies(first, bindings)?));
                Ok(branch.map_or(Next::Advance, |branch| Next::Enter(branch.clone(), BlockKind::Plain)))
            }
            (name, block) if self.agent.options.binds_late => {
                self.go_round_weakly(name == symbol::FOR, first, body, block, bindings)
            }
            (name, block) if name == symbol::FOR => Ok(self.next_answer(first, body, block, bindings)),
            (_, block) => {
                let before = self.restart(block, bindings);
                self.repeat_if(first, body, before, bindings)
            }
        }
    }

    /// Starts a loop under late binding, or its next round.
    #[inline(never)]
    fn go_round_weakly(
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
            let next = self.next_answer(condition, body, block, bindings);
            self.resume_options(options, condition, bindings).map(|()| next)?
        } else {
            let before = self.restart(block, bindings);
            self.resume_options(options, condition, bindings)?;
            self.repeat_if(condition, body, before, bindings)?
        };
        if matches!(next, Next::Advance) {
            self.end_loop();
        }
        Ok(next)
    }

    /// Gives the bindings from before a `while`, which each round starts from.
    #[inline(always)]
    fn restart(&self, block: Option<BlockKind>, bindings: &mut Bindings) -> Box<Bindings> {
        let Some(BlockKind::While(before)) = block else { return Box::new(bindings.clone()) };
        if self.agent.options.binds_late {
            bindings.clone_from(&before)
        } else {
            bindings.return_to(&before)
        }
        before
    }

    #[inline(always)]
    fn repeat_if(
        &mut self,
        condition: &Term,
        body: &Term,
        before: Box<Bindings>,
        bindings: &mut Bindings,
    ) -> Result<Next, Failure> {
        let holds = self.satisfies(condition, bindings)?;
        Ok(if holds { Next::Enter(body.clone(), BlockKind::While(before)) } else { Next::Advance })
    }

    #[inline(always)]
    fn next_answer(
        &mut self,
        condition: &Term,
        body: &Term,
        block: Option<BlockKind>,
        bindings: &mut Bindings,
    ) -> Next {
        let mut state = match block {
            Some(BlockKind::For(state)) => state,
            _ => ForLoop::new(condition, bindings, self.agent.options.binds_late),
        };
        let has_choice = state.next_choice(bindings);
        if has_choice == Some(true) {
            return Next::Enter(body.clone(), BlockKind::For(state));
        } else if has_choice.is_some() || !state.query.next(&mut state.bindings, self) {
            let ForLoop { query, bindings: mut own, before, .. } = *state;
            query.recycle();
            *bindings = before;
            own.take_fault().into_iter().for_each(|fault| bindings.fail_with(fault));
            return Next::Advance;
        }
        if !state.is_rewritten {
            bindings.return_to(&state.before);
            state.is_rewritten = !state.bindings.share_settled(state.start, bindings);
        }
        if state.is_rewritten {
            state.bindings.settle_into(bindings, state.before.size(), self);
        } else if !self.context.is_traced() {
            state.choices = state.query.take_choices();
        }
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
