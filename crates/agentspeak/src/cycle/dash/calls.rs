//! Calling a plan in a dash, and returning from it. An outer `None` is what only the general way can do.

use fleece_logic::{Mark, Origin, Shared, Term, symbol};

use super::{Dash, Visit};
use crate::library::Plan;
use crate::routine::{Call, Callee, Form, MOST_ARGUMENTS, Part, Step, Work};

/// A plan whose last call hands on more than its own variables stays on the stack, until the dash lands or the call returns.
const MOST_REPLACED: usize = 4096;

/// The positions of the bits that are set.
#[inline(always)]
pub(super) fn positions(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(position)
    })
}

pub(super) struct Choice<'r> {
    pub plan: &'r Shared<Plan>,
    pub callee: &'r Callee,
    pub chosen_with: u64,
}

impl<'r> Dash<'r, '_, '_, '_> {
    /// Gives the first step of the plan.
    #[inline(always)]
    pub(super) fn call(&mut self, step: &'r Step, call: &'r Call) -> Option<&'r Step> {
        let (form, caller_base) = (&call.goal, self.base);
        let is_tail = call.is_last && call.is_recursive && self.cycle.agent.options.tail_calls;
        let (plans, height) = match self.visits.last() {
            Some(own) if call.is_recursive => (own.plans, own.height + u32::from(!is_tail)),
            own => (self.plans_for(form)?, own.map_or(0, |it| it.height) + 1),
        };
        if height > self.headroom || self.visits.len() >= height as usize + MOST_REPLACED {
            return None;
        }
        let open = self.put_arguments(form)?;
        let Choice { plan, callee, chosen_with } = self.choose(plans, open)??;
        match self.visits.last_mut() {
            Some(own) if is_tail && own.open == open && open & !call.forwards == 0 => {
                (own.plan, own.callee, own.form, own.chosen_with) = (plan, callee, form, chosen_with);
                self.sink(if chosen_with == 0 { form.parts.len() as u32 } else { callee.size() });
            }
            _ => {
                self.visits.push(Visit {
                    plan,
                    callee,
                    form,
                    plans,
                    open,
                    chosen_with,
                    call: step,
                    caller_base,
                    height,
                });
            }
        }
        Some(self.enter(callee))
    }

    #[inline(never)]
    fn plans_for(&self, goal: &Form) -> Option<&'r [Shared<Plan>]> {
        Some(self.library.listed(symbol::ON_ACHIEVE, goal.key(self.base, &self.bindings)?))
    }

    /// Moves so many slots from above the top to the place of the plan at hand.
    #[inline(never)]
    fn sink(&mut self, slots: u32) {
        let (base, top) = (self.base, self.top);
        self.bindings.unbind(base..top);
        for slot in 0..slots {
            self.bindings.pass(top + slot, base + slot);
        }
        self.top = base;
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, callee: &'r Callee) -> &'r Step {
        (self.routine, self.base) = (&callee.routine, self.top);
        self.top += callee.size();
        callee.routine.step(0)
    }

    /// So many slots above the top.
    #[inline(always)]
    fn make_room(&mut self, slots: u32) {
        if self.top + slots > self.bindings.size() {
            self.grow(slots);
        }
    }

    /// By more the deeper it is, so that this stays rare.
    #[cold]
    fn grow(&mut self, slots: u32) {
        self.bindings.grow(self.top + slots + self.visits.len() as u32 - self.bindings.size());
    }

    /// Puts them above the top, and gives a bit for each that is open.
    #[inline(always)]
    pub(super) fn put_arguments(&mut self, form: &Form) -> Option<u32> {
        self.make_room(form.parts.len() as u32);
        let (mut open, base, top) = (0, self.base, self.top);
        for (part, position) in form.parts.iter().zip(0..) {
            let (bindings, slot) = (&mut self.bindings, top + position);
            match part {
                Part::Variable { variable, is_closed } => match bindings.get(base + variable.slot()) {
                    Some(&Term::Number(number, origin)) => bindings.put_number(slot, number, origin),
                    None => open |= 1 << position,
                    Some(value) if *is_closed || value.is_closed() => bindings.put(slot, value.clone()),
                    Some(_) => self.put_resolved(form, position)?,
                },
                Part::Sum(sum) if let Some(number) = sum.value(base, bindings) => {
                    bindings.put_number(slot, number, Origin::default())
                }
                Part::Value(value) => bindings.put(slot, value.clone()),
                _ => self.put_resolved(form, position)?,
            }
        }
        (open & form.repeats == 0).then_some(open)
    }

    #[inline(never)]
    fn put_resolved(&mut self, form: &Form, position: u32) -> Option<()> {
        let value = self.bindings.resolve_inline(&form.arguments()[position as usize], self.base, self.cycle);
        let is_usable = self.is_on_course() && value.is_closed();
        self.bindings.take_fault();
        is_usable.then(|| self.bindings.put(self.top + position, value))
    }

    /// The first plan that applies to the arguments above the top, if any does.
    #[inline(always)]
    pub(super) fn choose(&mut self, plans: &'r [Shared<Plan>], open: u32) -> Option<Option<Choice<'r>>> {
        let base = self.top;
        for plan in plans {
            let callee = plan.callee().filter(|callee| open & !callee.may_be_open == 0)?;
            if !callee.admits(base, &self.bindings)? {
                continue;
            }
            self.make_room(callee.size());
            let quick = if callee.pattern_bits & !open == 0 {
                callee.context.compare(base, &self.bindings)
            } else {
                None
            };
            let chosen_with = match quick {
                Some(holds) => holds.then_some(0),
                None => self.applies(callee)?,
            };
            if let Some(chosen_with) = chosen_with {
                return Some(Some(Choice { plan, callee, chosen_with }));
            }
        }
        Some(None)
    }

    /// Unifies its patterns with the arguments that have values, and asks its context. Gives a bit for each slot that this binds.
    #[inline(never)]
    fn applies(&mut self, callee: &Callee) -> Option<Option<u64>> {
        let (base, mark) = (self.top, self.bindings.mark());
        for &(at, halves) in &callee.patterns {
            let Some(value) = self.bindings.get(base + at) else { continue };
            match (halves, value.split_first()) {
                (Some(slots), Some((item, rest))) if item.is_plain_value() && rest.is_list() => {
                    let (item, rest) = (item.clone(), rest.clone());
                    self.bindings.set(base + slots[0], item);
                    self.bindings.set(base + slots[1], rest);
                }
                _ => {
                    if !self.fits(&callee.parameters[at as usize], value.clone(), mark)? {
                        return Some(None);
                    }
                }
            }
        }
        for (at, sum) in &callee.sums {
            match sum.value(base, &self.bindings) {
                _ if self.bindings.get(base + at).is_some() => {}
                Some(number) => self.bindings.set_number(base + at, number, Origin::default()),
                None => {
                    self.take_back(mark);
                    return None;
                }
            }
        }
        let holds = match callee.context.compare(base, &self.bindings) {
            Some(holds) => holds,
            None => self.prove(&callee.context, base, mark)?,
        };
        if !holds {
            self.bindings.undo(mark);
            return Some(None);
        }
        let bound = self.bindings.bound_since(mark).fold(0, |bits, slot| bits | 1 << (slot - base));
        self.bindings.commit();
        Some(Some(bound))
    }

    /// If not, the bindings are back at `mark`.
    #[inline(never)]
    fn fits(&mut self, pattern: &Term, value: Term, mark: Mark) -> Option<bool> {
        let fits = self.bindings.unify_or_spoil(pattern, self.top, &value, 0);
        if fits && self.is_clean(mark) {
            return Some(true);
        }
        let verdict = (!fits && self.is_on_course()).then_some(false);
        self.take_back(mark);
        verdict
    }

    /// Returns from the plans that have finished, up to one that only the general way can return from.
    #[inline(always)]
    pub(super) fn leave_finished(&mut self, mut step: &'r Step) -> &'r Step {
        while matches!(step.work, Work::End)
            && let [below @ .., own] = &self.visits[..]
        {
            let Visit { plan, callee, open, call: waiting, caller_base, .. } = *own;
            let routine = below.last().map_or(self.own, |it| &it.callee.routine);
            if let Work::Call(call) = &waiting.work {
                // It may have taken the place of the top frame, whose results can be anything.
                if call.is_last && below.is_empty() && self.own_key.is_none_or(|own| Some(own) == plan.key) {
                    break;
                }
                // The remainder keeps it in range when nothing is open.
                let only = open.trailing_zeros() as usize % MOST_ARGUMENTS;
                match callee.results[only] {
                    _ if open == 0 => {}
                    Some(result) if open.is_power_of_two() => {
                        self.bindings.pass(self.base + u32::from(result), caller_base + call.slots[only])
                    }
                    _ if self.hand_back(callee, open, call, caller_base) => {}
                    _ => break,
                }
            }
            self.bindings.unbind(self.base..self.top);
            self.visits.pop();
            (self.routine, self.top, self.base) = (routine, self.base, caller_base);
            step = routine.step(waiting.next);
        }
        step
    }

    #[inline(never)]
    fn hand_back(&mut self, callee: &Callee, open: u32, call: &Call, caller_base: u32) -> bool {
        let (base, mark, bindings) = (self.base, self.bindings.mark(), &mut self.bindings);
        for position in positions(open.into()) {
            match bindings.resolve_inline(&callee.parameters[position], base, self.cycle) {
                Term::Var(own) if own.slot() == base + position as u32 => {}
                value if value.is_closed() => bindings.set(caller_base + call.slots[position], value),
                _ => {
                    self.take_back(mark);
                    return false;
                }
            }
        }
        bindings.commit();
        true
    }
}
