//! Late binding: where the cycle asks, decides, and passes goals and results, it does so for a whole context.
//!
//! Each entry here does what early binding does unless the agent binds late, or the plan has options.

mod decisions;
mod goals;
mod loops;
mod queries;

use fleece_logic::{Bindings, Context, Halt, MOST_SUBSTITUTIONS, Outcome, Term, UnifierSet};
use fleece_runtime::Record;

use self::queries::{Error, Trial};
use super::Cycle;
use crate::failure::Failure;
use crate::intention::{Activation, Intention};
use crate::view;
use crate::weak::WeakPlan;

/// The most steps that one query may take in search of further answers.
const MOST_STEPS: u64 = 20_000_000;
/// The most options that one record of a trace lists.
const MOST_LOSSES_LISTED: usize = 1000;

/// What late binding keeps while a step runs or a plan is chosen.
#[derive(Default)]
pub(super) struct Workings {
    /// That of the plan at hand. Its frame has none meanwhile.
    pub weak: Option<Box<WeakPlan>>,
    pub trial: Option<Box<Trial>>,
    has_lost: bool,
    losses: Vec<Loss>,
    /// Those of the latest operation that left nothing. They count if the step fails by it.
    last_losses: Vec<Loss>,
    /// The conjunct at which the latest operation ended, and whether that had endless answers.
    blamed: Option<(Term, bool)>,
    first_failure: Option<Error>,
}

/// Options that were lost, for the trace.
struct Loss {
    reason: &'static str,
    cause: String,
    options: UnifierSet,
}

impl Cycle<'_, '_> {
    /// Runs an operation on the context of the plan at hand. Unless options are left, all stays as it was.
    fn attempt(
        &mut self,
        about: &Term,
        bindings: &mut Bindings,
        operation: impl FnOnce(&mut Self, &mut Context, &mut Bindings) -> Outcome,
    ) -> Result<bool, Failure> {
        let mut weak = self.late.weak.take().unwrap_or_default();
        if self.context.is_traced() {
            weak.context.keep_losses();
        }
        let (before, mark, had_lost) = (weak.context.clone(), bindings.mark(), self.late.has_lost);
        let known = self.late.losses.len();
        self.late.blamed = None;
        let outcome = operation(self, &mut weak.context, bindings);
        if outcome != Ok(true) {
            (weak.context, self.late.has_lost) = (before, had_lost);
            self.late.last_losses = self.late.losses.split_off(known);
            bindings.undo(mark);
        }
        self.late.weak = Some(weak);
        outcome.or_else(|halt| match halt {
            Halt::TooLarge => Err(self.too_large(about)),
            Halt::Aborted => Ok(false),
        })
    }

    /// It is reported even if a failure plan takes it, since the program is not at fault.
    fn too_large(&mut self, about: &Term) -> Failure {
        let (query, is_endless) = self.late.blamed.take().unwrap_or((about.clone(), false));
        let limit = match is_endless {
            true => format!("{MOST_STEPS} steps in search of further answers"),
            false => format!("{MOST_SUBSTITUTIONS} substitutions"),
        };
        let message = format!("`{}` passes late binding's limit of {limit}", view::as_written(&query));
        self.origin = Some(query.origin()).filter(|it| *it != Default::default()).unwrap_or(self.origin);
        self.warn(message.clone());
        Failure::new("context_too_large", message)
    }

    fn note_losses(&mut self, context: &mut Context, reason: &'static str, cause: &Term) {
        let (has_lost, lost) = context.take_losses();
        self.late.has_lost |= has_lost;
        self.late.losses.extend(lost.into_iter().map(|options| Loss {
            reason,
            cause: view::as_written(cause),
            options,
        }));
    }

    /// Records what the plan at `depth` has lost, at the place of the step or plan at hand.
    fn trace_losses(&mut self, intention: u64, depth: usize) {
        for Loss { reason, cause, options } in std::mem::take(&mut self.late.losses) {
            self.context.record(Record::Loss {
                intention,
                depth,
                reason: reason.to_owned(),
                cause,
                place: self.agent.program.place(self.origin),
                options: view::options(&options, MOST_LOSSES_LISTED),
            });
        }
    }

    /// After a step or the choice of a plan: the trigger, the trace and the callers learn what the top plan has lost.
    pub(super) fn settle_options(&mut self, intention: &mut Intention) {
        let mut depth = intention.frames().len();
        loop {
            self.trace_losses(intention.id, depth);
            let has_lost = std::mem::take(&mut self.late.has_lost);
            let Some((frame, below)) = intention.frames_mut()[..depth].split_last_mut() else { return };
            let frame = &mut **frame;
            let Some(weak) = &mut frame.weak else { return };
            weak.refresh(&mut frame.trigger.literal, &frame.bindings);
            weak.context.name_after(&view::named_variables(frame.plan.source()), &frame.bindings);
            depth = frame.returns_to.unwrap_or(below.len()).min(below.len());
            let caller = below[..depth].last_mut().filter(|_| has_lost && !weak.given.is_empty());
            let is_told = caller.is_some_and(|caller| self.tell_caller(frame, caller));
            frame.weak.take_if(|weak| weak.is_idle());
            if !is_told {
                return self.late.losses.clear();
            }
        }
    }

    /// Runs an operation on the context of a plan other than the one at hand.
    fn within<R>(
        &mut self,
        frame: &mut Activation,
        operation: impl FnOnce(&mut Self, &mut Bindings) -> R,
    ) -> R {
        let own: Option<Box<WeakPlan>> = std::mem::replace(&mut self.late.weak, frame.weak.take());
        let result = operation(self, &mut frame.bindings);
        frame.bindings.commit();
        frame.weak = std::mem::replace(&mut self.late.weak, own);
        result
    }

    /// Runs a step with its plan's options at hand.
    pub(super) fn with_weak_plan<T>(
        &mut self,
        step: &Term,
        bindings: &mut Bindings,
        run: impl FnOnce(&mut Self, &mut Bindings) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.late.weak = self.current.as_mut().and_then(|intention| intention.top()?.weak.take());
        let outcome = self.reconcile(step, bindings).and_then(|()| run(self, bindings));
        let outcome = outcome.and_then(|next| self.reconcile(step, bindings).map(|()| next));
        let Workings { weak, losses, last_losses, .. } = &mut self.late;
        losses.extend(std::mem::take(last_losses).into_iter().filter(|_| outcome.is_err()));
        let frame = self.current.as_mut().and_then(|intention| intention.top());
        frame.into_iter().zip(weak.take()).for_each(|(frame, weak)| frame.weak = Some(weak));
        outcome
    }

    /// Bindings that were made outside a step, as by a reply or the end of a wait, must agree with some option.
    fn reconcile(&mut self, step: &Term, bindings: &mut Bindings) -> Result<(), Failure> {
        let agrees = self.late.weak.as_ref().is_none_or(|weak| weak.context.is_decided())
            || self.attempt(step, bindings, |cycle, context, bindings| {
                let outcome = context.reconcile(bindings);
                cycle.note_losses(context, "decision", step);
                outcome
            })?;
        if agrees {
            Ok(())
        } else {
            Err(Failure::new("constraint_failed", "no option agrees with what was bound"))
        }
    }
}
