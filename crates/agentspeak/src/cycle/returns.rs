//! Returning from finished plans.

use fleece_logic::symbol;
use fleece_logic::{Renaming, Term, Var};

use super::Cycle;
use crate::agenda::Wait;
use crate::intention::{Activation, Intention};

/// `results` may have variables of the plan that has ended.
fn hand_back_open(results: &[Term], caller: &mut Activation) {
    let awaiting = &caller.awaiting;
    let mut renaming = Renaming::from(caller.bindings.size());
    for (&slot, result) in awaiting.iter().zip(results) {
        if let Term::Var(open) = result {
            renaming.pin(open.slot(), slot);
        }
    }
    for (&slot, result) in awaiting.iter().zip(results) {
        let value = renaming.apply(result);
        caller.bindings.grow(renaming.size().saturating_sub(caller.bindings.size()));
        caller.bindings.unify(&Term::Var(Var::new(slot, symbol::UNDERSCORE)), &value);
    }
}

impl Cycle<'_, '_> {
    /// Pops finished plans, handing each one's results to its caller. Returns the intention unless it is over or waits.
    #[inline(always)]
    pub(super) fn leave_finished_plans(&mut self, mut intention: Box<Intention>) -> Option<Box<Intention>> {
        while intention.top()?.is_finished() {
            if !self.heeds_ends()
                && let Some((finished, caller)) = intention.callee_and_caller()
            {
                self.hand_back(finished, caller);
                caller.advance();
                intention.pop()?.recycle();
            } else {
                intention = self.return_to_caller(intention)?;
            }
        }
        Some(intention)
    }

    /// Whether anything hears of a plan's end.
    #[inline(always)]
    pub(super) fn heeds_ends(&self) -> bool {
        self.agent.library.watches_goals || self.agent.runner.is_some() || self.agent.keeping.is_some()
    }

    fn return_to_caller(&mut self, mut intention: Box<Intention>) -> Option<Box<Intention>> {
        if intention.top()?.first_bindings.is_some() {
            // Jason reports this as it takes the intention off its queue.
            self.goals_are_dropped(&intention);
            self.start_waiting(intention, Wait::GoalCondition, None);
            return None;
        }
        let mut finished = intention.pop()?;
        if self.agent.runner.as_ref().is_some_and(|runner| runner.is_launcher(&finished)) {
            self.end_test(None);
        }
        if self.agent.keeping.is_some() {
            self.end_service(&mut finished);
        }
        if finished.trigger.is_goal() && !finished.trigger.is_meta() {
            self.goal_has_ended(&finished.trigger, Some("achieved"));
        }
        finished.returns_to.into_iter().for_each(|depth| intention.truncate(depth));
        if intention.beside.is_some_and(|(_, copied)| intention.frames().len() <= copied) {
            return None;
        }
        let Some(caller) = intention.top() else {
            finished.recycle();
            intention.recycle();
            return None;
        };
        if finished.weak.is_none() && caller.weak.is_none() {
            self.hand_back(&mut finished, caller);
        } else if let Err(failure) = self.hand_back_all(&mut finished, &mut intention) {
            self.fail(intention, failure);
            return None;
        }
        finished.recycle();
        intention.advance();
        Some(intention)
    }

    #[inline(always)]
    pub(super) fn hand_back(&mut self, finished: &mut Activation, caller: &mut Activation) {
        match (&caller.awaiting[..], &finished.results[..]) {
            ([], _) | (_, []) => {}
            (&[slot], [Term::Var(result)])
                if let Some(&Term::Number(number, origin)) = finished.bindings.get(result.slot())
                    && caller.bindings.get(slot).is_none() =>
            {
                caller.bindings.set_number(slot, number, origin)
            }
            (&[slot], [result]) => match finished.bindings.resolve_inline(result, 0, self) {
                value if value.is_plain_value() && caller.bindings.get(slot).is_none() => {
                    caller.bindings.set(slot, value)
                }
                value => hand_back_open(&[value], caller),
            },
            (_, results) => {
                let values: smallvec::SmallVec<[Term; 4]> =
                    results.iter().map(|it| finished.bindings.resolve(it, self)).collect();
                hand_back_open(&values, caller);
            }
        }
        caller.awaiting.clear();
        caller.bindings.commit();
    }
}
