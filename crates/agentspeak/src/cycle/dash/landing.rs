//! Making frames of the visits of a dash. Each plan is chosen again for its event, but with the answer that its context had.

use std::ops::Range;

use fleece_logic::{Bindings, Term, symbol};
use smallvec::SmallVec;

use super::Visit;
use super::calls::positions;
use crate::cycle::Cycle;
use crate::intention::{Activation, Block, BlockKind, Frame, Intention, IntentionId};
use crate::routine::{Callee, Part, Step, Work};

/// `own` is what the frame ran as, if it was a visit, and `awaited` the visit that the step waits for.
fn stand_at(frame: &mut Activation, own: Option<&Callee>, step: &Step, awaited: Option<&Visit<'_>>) {
    frame.body.clone_from(&step.cell);
    frame.is_back = matches!(step.work, Work::Round(..));
    for statement in &step.blocks.statements[step.blocks.in_loops..] {
        frame.blocks.push(Block { statement: statement.clone(), kind: BlockKind::Plain });
    }
    frame.awaiting.clear();
    if let (Work::Call(call), Some(awaited)) = (&step.work, awaited) {
        for slot in positions(awaited.open.into()).map(|position| call.slots[position]) {
            frame.awaiting.extend(own.map_or(Some(slot), |own| own.slots[slot as usize]));
        }
    }
}

impl Cycle<'_, '_> {
    /// `step` and `slots` are those of the last of them, or else of the top frame.
    #[inline(always)]
    pub(super) fn land<'r>(
        &mut self,
        intention: &mut Intention,
        (mut stack, mut slots): (Bindings, Range<u32>),
        visits: &[Visit<'r>],
        mut step: &'r Step,
        is_before_step: bool,
    ) {
        let (mut frames, mut awaited) = (SmallVec::<[Frame; 4]>::new(), None);
        for visit in visits.iter().rev() {
            let is_new =
                is_before_step && awaited.is_none() && std::ptr::eq(step, visit.callee.routine.step(0));
            let mut frame = self.frame_of(visit, &mut stack, slots.start, is_new.then_some(intention.id));
            stand_at(&mut frame, Some(visit.callee), step, awaited);
            frames.push(frame);
            (slots, step, awaited) = (visit.caller_base..slots.start, visit.call, Some(visit));
        }
        stack.truncate(slots.end);
        if let Some(top) = intention.top() {
            top.bindings.restore(stack);
            stand_at(top, None, step, awaited);
        }
        while let Some(frame) = frames.pop() {
            self.push_frame(intention, frame);
        }
    }

    /// Takes its values from the stack. `taken_by` is its intention, if this cycle has chosen it.
    #[inline(never)]
    fn frame_of(
        &mut self,
        visit: &Visit<'_>,
        stack: &mut Bindings,
        base: u32,
        taken_by: Option<IntentionId>,
    ) -> Frame {
        let Visit { plan, callee, form, open, chosen_with, .. } = *visit;
        let (mut frame, slots) = (Frame::vacant(), open.count_ones());
        let Activation { trigger, bindings, .. } = &mut *frame;
        trigger.operator = form.sign();
        form.write(&mut trigger.literal, plan.namespace().unwrap_or(symbol::DEFAULT), |at, argument| {
            argument.assign(match form.parts[at as usize] {
                Part::Variable { variable, .. } if open & 1 << at != 0 => {
                    Term::Var(variable.renamed_to((open & ((1 << at) - 1)).count_ones()))
                }
                _ => stack.take(base + at).unwrap_or_default(),
            })
        });
        if taken_by.is_some() {
            self.taken = Some((trigger.clone(), taken_by));
        }
        bindings.resize(plan.slots() + slots);
        plan.fill_namespaces(bindings);
        plan.takes(&trigger.literal, plan.slots(), bindings);
        let mut fill = |bindings: &mut Bindings, slot: usize| {
            if let Some(own) = callee.slots[slot].filter(|own| bindings.get(*own).is_none())
                && let Some(value) = stack.take(base + slot as u32)
            {
                bindings.put(own, value);
            }
        };
        positions(chosen_with).for_each(|slot| fill(bindings, slot));
        self.begin_plan(plan, &mut frame, slots);
        (0..callee.slots.len()).for_each(|slot| fill(&mut frame.bindings, slot));
        frame
    }
}
