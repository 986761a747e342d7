//! Belief updates in a dash.

use fleece_logic::{Bindings, Key, Term, symbol};

use super::calls::Choice;
use super::{Dash, Move, Stop, Visit};
use crate::cycle::belief_updates::{is_plain_own_fact, unify_with};
use crate::routine::{Form, Step};

#[inline(always)]
fn write(belief: &Form, key: Key, target: &mut Term, first: u32, bindings: &Bindings) {
    belief.write(
        target,
        key.namespace,
        #[inline(always)]
        |position, argument| match bindings.get(first + position) {
            Some(&Term::Number(number, origin)) => argument.assign_number(number, origin),
            value => argument.assign(value.cloned().unwrap_or_default()),
        },
    );
}

impl<'r> Dash<'r, '_, '_, '_> {
    #[inline(never)]
    pub(super) fn update(&mut self, step: &'r Step, belief: &'r Form) -> Move<'r> {
        let (first, visits) = (self.top, self.visits.len());
        let Some(outcome) = self.update_with_arguments(step, belief) else { return Move::Refused };
        if self.visits.len() == visits {
            self.bindings.unbind(first..first + belief.parts.len() as u32);
        }
        outcome
    }

    #[inline(always)]
    fn update_with_arguments(&mut self, step: &'r Step, belief: &'r Form) -> Option<Move<'r>> {
        let key = belief.key(self.base, &self.bindings).filter(|_| self.cycle.agent.options.same_focus)?;
        let heeds = |sign| self.library.heeds(sign, Key { negated: false, ..key });
        let (replaces, is_heeded) = (belief.operator == symbol::REPLACE, heeds(belief.sign()));
        if (replaces && heeds(symbol::MINUS)) || (is_heeded && key.negated) {
            return None;
        }
        if self.put_arguments(belief)? != 0 && !self.find_removed(belief)? {
            return Some(Move::To(self.routine.step(step.next)));
        }
        let beliefs = &mut self.cycle.agent.beliefs;
        if replaces
            && !is_heeded
            && let Some(held) = beliefs.renew_only_if(key, is_plain_own_fact)
        {
            write(belief, key, held, self.top, &self.bindings);
            return Some(Move::ByEvent(self.routine.step(step.next)));
        }
        // Any other would be unified with, which may fail or warn when it is too late to go back.
        if replaces && !beliefs.first(key).is_none_or(is_plain_own_fact) {
            return None;
        }
        Some(self.revise(step, belief, key, is_heeded))
    }

    /// Binds the open variables of `-b(X)` to the belief that it removes, and puts its arguments again. Says whether there is one.
    #[inline(never)]
    fn find_removed(&mut self, removal: &Form) -> Option<bool> {
        let written = removal.literal().filter(|_| removal.operator == symbol::MINUS)?;
        let (mark, bindings) = (self.bindings.mark(), &mut self.bindings);
        let pattern = bindings.resolve_at(written, self.base, self.cycle);
        let found = self.cycle.agent.beliefs.matching(&pattern).find(|it| unify_with(&pattern, it, bindings));
        let (is_there, is_usual) = (found.is_some(), found.is_none_or(is_plain_own_fact));
        self.bindings.unbind(self.top..self.top + removal.parts.len() as u32);
        if is_usual && self.is_clean(mark) && (!is_there || self.put_arguments(removal) == Some(0)) {
            self.bindings.commit();
            return Some(is_there);
        }
        self.take_back(mark);
        None
    }

    #[inline(never)]
    fn revise(&mut self, step: &'r Step, form: &'r Form, key: Key, is_heeded: bool) -> Move<'r> {
        let (mut belief, mut lost) = (Term::Nil, None);
        write(form, key, &mut belief, self.top, &self.bindings);
        let news =
            self.cycle.change_beliefs(form.operator, belief, &mut self.bindings, |_, it| lost = Some(it));
        let height = self.visits.last().map_or(0, |it| it.height) + 1;
        let plans = if is_heeded { self.library.listed(form.sign(), key) } else { &[] };
        let choice = match news {
            Some(_) if !is_heeded => Some(None),
            Some(_) if height <= self.headroom => self.choose(plans, 0),
            None if lost.is_none() => return Move::To(self.routine.step(step.next)),
            _ => None,
        };
        match choice {
            Some(None) => Move::ByEvent(self.routine.step(step.next)),
            Some(Some(Choice { plan, callee, chosen_with })) => {
                self.visits.push(Visit {
                    plan,
                    callee,
                    form,
                    open: 0,
                    chosen_with,
                    plans,
                    call: step,
                    caller_base: self.base,
                    height,
                });
                Move::ByEvent(self.enter(callee))
            }
            None => {
                lost.into_iter().for_each(|lost| self.cycle.post_loss(lost));
                let last = if news.is_some() { step } else { self.routine.step(step.next) };
                self.stop = news.map_or(Stop::AfterStep, |news| Stop::Awaiting(form.sign(), news));
                Move::Last(last)
            }
        }
    }
}
