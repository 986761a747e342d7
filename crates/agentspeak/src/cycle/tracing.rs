//! What the cycle adds to a trace, and tells a debugger.

use fleece_logic::{Change, Clause, symbol};
use fleece_runtime::{BeliefChange, Cause, Record, Upcoming};

use super::Cycle;
use crate::failure::Failure;
use crate::intention::{Event, Frame, Intention, IntentionId};
use crate::view;

impl Cycle<'_, '_> {
    #[inline]
    pub(super) fn trace_choice(&mut self, event: &Event, chosen: Option<&Frame>) {
        if self.context.is_traced() {
            let intention = event.intention.as_ref().map(|intention| intention.id);
            self.context.record(Record::Event {
                trigger: event.trigger.to_string(),
                intention,
                cause: Some(event.cause).filter(|id| *id != 0),
                plan: chosen.and_then(|frame| self.agent.program.place(frame.plan.source().origin())),
                runs_in: chosen.map(|_| intention.unwrap_or(self.agent.ids_used + 1)),
                depth: chosen.map(|frame| {
                    event
                        .intention
                        .as_ref()
                        .map_or(1, |it| it.frames().len() + usize::from(!self.is_tail_call(it, frame)))
                }),
                module: None,
                written: Some(&event.trigger)
                    .filter(|it| intention.is_none() && event.cause == 0 && it.operator == symbol::ON_ACHIEVE)
                    .and_then(|it| self.agent.program.place(it.literal.origin())),
            });
        }
    }

    #[inline]
    pub(super) fn trace_post(&mut self, event: &Event) {
        if self.context.is_traced() && event.intention.is_none() && self.cause != Cause::Other {
            self.context.record(Record::Post {
                trigger: event.trigger.to_string(),
                by: self.cause,
                place: None,
            });
        }
    }

    pub(super) fn trace_step(&mut self, intention: &Intention) {
        let frame = intention.frames().last();
        if let Some((frame, (operator, formula))) = frame.zip(frame.and_then(Frame::step)) {
            self.context.record(Record::Step {
                intention: intention.id,
                depth: intention.frames().len(),
                step: format!("{operator}{}", view::as_written(formula)),
                place: self.agent.program.place(frame.body.origin()),
                module: None,
                failure: None,
            });
        }
    }

    /// `event` is the one that found no plan, if that is what failed.
    pub(super) fn trace_failure(
        &mut self,
        intention: &Intention,
        failure: &Failure,
        event: Option<&Event>,
        is_handled: bool,
    ) {
        if self.context.is_traced() {
            let report = self.describe(intention, failure, event);
            self.context.record(Record::Failure {
                intention: Some(intention.id).filter(|id: &IntentionId| *id != 0),
                goal: event.map(|event| event.trigger.to_string()),
                message: report.message,
                place: report.place,
                notes: report.notes,
                is_handled,
            });
        }
    }

    /// What happens from here on has this cause. The beliefs changed so far are put down to the one before.
    #[inline(always)]
    pub(super) fn now_by(&mut self, cause: Cause) {
        if self.context.is_traced() {
            self.trace_beliefs();
            self.cause = cause;
        }
    }

    #[inline(never)]
    fn trace_beliefs(&mut self) {
        let by = if self.agent.beliefs.is_followed() { self.cause } else { Cause::Start };
        let show = |clause: &Clause| (view::belief_text(clause), !view::is_fact(clause));
        let is_shown = |change: &&Change| !change.now.iter().chain(&change.was).any(view::is_hidden);
        for change in self.agent.beliefs.take_changes().iter().filter(is_shown) {
            let place = change
                .now
                .as_ref()
                .filter(|_| by == Cause::Start)
                .and_then(|it| self.agent.program.place(it.head.origin()));
            self.context.record(Record::Belief(BeliefChange { place, ..BeliefChange::of(change, by, show) }));
        }
    }

    pub(super) fn upcoming_step(&self) -> Option<Upcoming> {
        let agenda = &self.agent.agenda;
        let intention =
            agenda.atomic.as_ref().or(agenda.running.front()).filter(|_| !agenda.is_held_by_atomic())?;
        let frame = intention.frames().last().filter(|frame| !frame.is_finished())?;
        let is_first =
            !frame.is_back && frame.blocks.is_empty() && frame.body.origin() == frame.plan.body().origin();
        // A fork and its join are no steps to the user, who sees those of the branches.
        let is_fork = frame
            .step()
            .and_then(|(_, formula)| formula.as_literal())
            .is_some_and(|it| it.functor == symbol::FORK);
        let origin =
            Some(frame.body.origin()).filter(|origin| !is_fork && !self.agent.program.is_built_in(*origin));
        Some(Upcoming {
            intention: intention.id,
            depth: intention.frames().len(),
            place: origin.and_then(|origin| self.agent.program.place(origin)),
            is_marked: is_first
                && frame
                    .plan
                    .label
                    .annotations()
                    .any(|it| it.as_name().is_some_and(|it| it.as_str() == "breakpoint")),
            is_retry: false,
        })
    }
}
