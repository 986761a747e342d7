//! The steps of a lone intention that need only values and beliefs, run from compiled plans and with no frames.
//!
//! A plan that is called here is a *visit*: its arguments and variables are further slots of the top frame's bindings, and each is
//! open or holds a closed value. At a step that needs more, that step is taken back, and the dash *lands*: the visits become the
//! frames that the general way would have made. So nothing else ever sees one. It counts the same cycles.

mod calls;
mod conditions;
mod landing;
mod updates;

use fleece_logic::{Bindings, Key, Mark, Origin, Shared, Sym, Term};

use super::Cycle;
use crate::intention::{Activation, Block, BlockKind, Intention};
use crate::library::{Library, Plan};
use crate::loading::Function;
use crate::routine::{Callee, Condition, Form, Routine, Step, Work};

/// To make frames of so many, with nothing gained, is a costly setback.
const MANY_VISITS: usize = 256;

/// Where the cycle that a dash ends in has come to.
pub(super) enum Stop {
    BeforeStep,
    AfterStep,
    /// The step has posted an event with this sign and literal, which the intention is to wait for.
    Awaiting(Sym, Term),
}

/// Whether a dash is under way, and whether its step has met something that must not be done twice, or that needs the frames.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Pace {
    #[default]
    Usual,
    Dashing,
    Tripped,
}

struct Visit<'r> {
    plan: &'r Shared<Plan>,
    callee: &'r Callee,
    /// Its event, and the plans for that.
    form: &'r Form,
    plans: &'r [Shared<Plan>],
    /// A bit for each argument that was open.
    open: u32,
    /// And for each slot that its choice has bound.
    chosen_with: u64,
    /// The step that waits for it, and the slot that the variables of that count from.
    call: &'r Step,
    caller_base: u32,
    /// How many frames the intention would have gained.
    height: u32,
}

struct Dash<'r, 'c, 'a, 'w> {
    cycle: &'c mut Cycle<'a, 'w>,
    library: &'r Library,
    bindings: Bindings,
    /// That of the top frame, and of the plan at hand.
    own: &'r Routine,
    routine: &'r Routine,
    /// The slot that its variables count from.
    base: u32,
    /// The slots from here on are open, but for the arguments of the step under way.
    top: u32,
    /// Those of the top frame, up to its innermost loop.
    blocks: &'c mut Vec<Block>,
    visits: Vec<Visit<'r>>,
    /// The predicate of the top frame's plan, if that is known.
    own_key: Option<Key>,
    /// The height from which more than pushing a frame would be done.
    headroom: u32,
    stop: Stop,
}

/// What a step has done.
#[derive(Clone, Copy)]
enum Move<'r> {
    /// Plans that have finished then return, within its cycle.
    To(&'r Step),
    /// It has posted an event, which the next cycle has taken.
    ByEvent(&'r Step),
    /// Nothing, and it is left to the general way.
    Refused,
    /// The dash ends here, as its `stop` says.
    Last(&'r Step),
}

impl Cycle<'_, '_> {
    /// For an intention that may sprint. It begins before a cycle's step.
    #[inline(always)]
    pub(super) fn dash(&mut self, intention: &mut Intention) -> Stop {
        match intention.frames().last().and_then(|top| top.plan.routine().entry(top)) {
            Some(entry) if entry.as_entry.admits() => self.dash_on(intention),
            _ => Stop::BeforeStep,
        }
    }

    #[inline(always)]
    fn may_dash(&self) -> bool {
        !self.heeds_ends()
            && self.context.may_go_on()
            && !self.agent.modules.functions.iter().any(Function::hides_arithmetic)
    }

    #[inline(never)]
    fn dash_on(&mut self, intention: &mut Intention) -> Stop {
        let headroom = intention.headroom();
        let Some(top) = intention.plain_caller().filter(|_| self.may_dash()) else {
            return Stop::BeforeStep;
        };
        let (plan, library) = (top.plan.clone(), self.agent.library.clone());
        let routine = plan.routine();
        let Some(step) = routine.entry(top) else { return Stop::BeforeStep };
        let Activation { bindings, blocks, .. } = &mut **top;
        blocks.truncate(step.blocks.in_loops);
        bindings.commit();
        // Its conditions count towards the limit on nested queries, as any do.
        (self.pace, self.queries) = (Pace::Dashing, self.queries + 1);
        let mut dash = Dash {
            cycle: self,
            library: &library,
            top: bindings.size(),
            bindings: std::mem::take(bindings),
            blocks,
            visits: Vec::new(),
            own_key: plan.key,
            headroom,
            own: routine,
            routine,
            base: 0,
            stop: Stop::BeforeStep,
        };
        let (last, cycles) = dash.run(step);
        let Dash { bindings, base, top, visits, stop, .. } = dash;
        (self.pace, self.queries) = (Pace::Usual, self.queries - 1);
        // Beginning costs about as much as one step saves, and making a frame of a visit as much as two.
        match cycles + u64::from(!matches!(stop, Stop::BeforeStep)) > 1 + 2 * visits.len() as u64 {
            true => step.as_entry.note_success(),
            false => step.as_entry.note_setback(visits.len() >= MANY_VISITS),
        }
        if cycles > 0 {
            self.forget_cycle();
        }
        self.land(intention, (bindings, base..top), &visits, last, matches!(stop, Stop::BeforeStep));
        stop
    }

    /// To be asked before anything with an effect, or that looks at an intention. Says whether it must be left undone.
    #[inline(always)]
    pub(super) fn trips_dash(&mut self) -> bool {
        if self.is_dashing() {
            self.pace = Pace::Tripped;
        }
        self.is_dashing()
    }

    #[inline(always)]
    pub(crate) fn is_dashing(&self) -> bool {
        self.pace != Pace::Usual
    }
}

impl<'r> Dash<'r, '_, '_, '_> {
    /// Gives the step that it ends at, and how many cycles it has begun.
    #[inline(never)]
    fn run(&mut self, mut step: &'r Step) -> (&'r Step, u64) {
        let mut cycles = 0;
        loop {
            let allowed = self.cycle.context.cycles_at_hand();
            let mut left = allowed;
            while left > 0 && step.record.admits() {
                match self.step(step) {
                    Move::To(next) => {
                        step.record.note_success();
                        step = self.leave_finished(next);
                        if matches!(step.work, Work::End) {
                            self.stop = Stop::AfterStep;
                            break;
                        }
                    }
                    Move::ByEvent(next) => {
                        step.record.note_success();
                        step = next;
                    }
                    Move::Refused => {
                        step.record.note_setback(self.cycle.pace == Pace::Tripped);
                        break;
                    }
                    Move::Last(last) => {
                        step = last;
                        break;
                    }
                }
                left -= 1;
            }
            self.cycle.context.go_on_by(allowed - left);
            cycles += u64::from(allowed - left);
            if left > 0 || allowed == 0 {
                return (step, cycles);
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, step: &'r Step) -> Move<'r> {
        let next = match &step.work {
            Work::End => return Move::To(step),
            Work::Assign(slot, sum, _)
                if self.bindings.get(self.base + slot).is_none()
                    && let Some(number) = sum.value(self.base, &self.bindings) =>
            {
                self.bindings.put_number(self.base + slot, number, Origin::default());
                Some(step.next)
            }
            Work::Test(condition) | Work::Assign(.., condition) => {
                (self.test(condition) == Some(true)).then_some(step.next)
            }
            Work::Branch(condition, body) => {
                self.test(condition).map(|holds| if holds { *body } else { step.next })
            }
            Work::Call(call) => return self.call(step, call).map_or(Move::Refused, Move::ByEvent),
            Work::Update(belief) => return self.update(step, belief),
            Work::Action(action, call) => self.act(action, call).then_some(step.next),
            Work::Round(condition, body) => self.go_round(step, condition.as_ref(), *body),
            Work::General => None,
        };
        next.map_or(Move::Refused, |next| Move::To(self.routine.step(next)))
    }

    #[inline(never)]
    fn go_round(&mut self, step: &Step, condition: Option<&Condition>, body: u32) -> Option<u32> {
        let goes_on = match (&mut self.blocks.last_mut()?.kind, condition) {
            (BlockKind::For(state), None) => {
                let goes_on = state.next_choice(&mut self.bindings)?;
                self.top = state.before.size();
                goes_on
            }
            (BlockKind::While(before), Some(condition)) => {
                self.bindings.return_to(before);
                self.top = before.size();
                self.test(condition)?
            }
            _ => return None,
        };
        if goes_on {
            return Some(body);
        }
        self.blocks.truncate(self.routine.step(step.next).blocks.in_loops);
        Some(step.next)
    }

    /// Whether nothing has gone wrong in what used more than arithmetic, and what that has bound is closed.
    #[inline(always)]
    fn is_clean(&mut self, mark: Mark) -> bool {
        !self.bindings.has_fault() && self.bindings.close(mark, self.cycle) && self.is_on_course()
    }

    #[inline(always)]
    fn is_on_course(&self) -> bool {
        self.cycle.pace == Pace::Dashing && !self.bindings.has_fault()
    }

    #[cold]
    fn take_back(&mut self, mark: Mark) {
        self.bindings.undo(mark);
        self.bindings.take_fault();
    }
}
