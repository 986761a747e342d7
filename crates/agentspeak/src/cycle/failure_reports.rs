//! Saying, in terms of the source, what failed and why no plan applied.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Kind, Term};
use fleece_runtime::{Place, Report};

use super::Cycle;
use super::deliberation::{Candidate, relevant};
use crate::failure::Failure;
use crate::intention::{Event, Frame, Intention, Trigger};
use crate::library::key_of;
use crate::view;

/// The most plans that a report gives a reason against.
const MOST_PLANS_SHOWN: usize = 30;

impl Cycle<'_, '_> {
    /// Reports a failure that ends its intention. `event` is the one that found no plan, if that is what failed.
    pub(super) fn abandon(&mut self, intention: &Intention, failure: &Failure, event: Option<&Event>) {
        let mut report = self.describe(intention, failure, event);
        if self.loses_test(intention, &report)
            || (self.agent.keeping.is_some() && self.fail_service(intention, failure, &report))
        {
            return;
        }
        if !event.is_some_and(|event| event.trigger.is_failure()) {
            report.notes.push("no failure plan takes this, so the intention is dropped".to_owned());
        }
        self.context.report(report);
    }

    /// In a test, keeps the report of a failure that a plan is about to take, since that may be the runner's.
    pub(super) fn keep_report(&mut self, intention: &Intention, failure: &Failure, event: Option<&Event>) {
        if self.agent.runner.is_some() {
            let (id, report) = (
                Some(intention.id).filter(|_| !intention.frames().is_empty()),
                self.describe(intention, failure, event),
            );
            self.agent
                .runner
                .iter_mut()
                .zip([report])
                .for_each(|(runner, report)| drop(runner.failures.insert(id, report)));
        }
    }

    pub(super) fn describe(
        &mut self,
        intention: &Intention,
        failure: &Failure,
        event: Option<&Event>,
    ) -> Report {
        let frames = intention.frames();
        let step = frames
            .last()
            .and_then(Frame::step)
            .map(|(operator, formula)| format!("`{operator}{}`", view::as_written(formula)));
        let shown = |trigger: &Trigger| {
            let mut literal = trigger.literal.without_annotations(|_| true);
            if let Some(weak) = event.and_then(|event| event.weak.as_ref()) {
                literal = weak.context.with_names(&literal, &Bindings::default());
            }
            Trigger { literal, ..*trigger }
        };
        let message = match (event, failure.kind) {
            (Some(event), "no_relevant") => format!("there is no plan for {}", shown(&event.trigger)),
            (Some(event), _) if event.trigger.is_failure() => {
                let cause = event
                    .trigger
                    .literal
                    .annotation(Sym::new("error"))
                    .map(|it| format!(" with {it}"))
                    .unwrap_or_default();
                format!("a goal failed{cause}, and no plan for {} applies", shown(&event.trigger))
            }
            (Some(event), "no_applicable") => format!("no plan for {} applies", shown(&event.trigger)),
            _ if failure.message.is_empty() => format!("{} failed", step.unwrap_or_default()),
            _ => failure.message.clone(),
        };
        let origin = frames
            .last()
            .map(|frame| frame.body.origin())
            .filter(|origin| *origin != Default::default())
            .or(event.map(|event| event.trigger.literal.origin()));
        let mut report = Report::warning(message, self.agent.program.place(origin.unwrap_or_default()));
        if let Some(event) = event.filter(|_| failure.kind != "context_too_large") {
            report.notes = self.why_no_plan(event, frames.last());
        }
        report.notes.extend(self.agent.stack_notes(frames));
        report
    }

    /// For each plan of the event's predicate, what kept it from being chosen.
    fn why_no_plan(&mut self, event: &Event, caller: Option<&Frame>) -> Vec<String> {
        let candidates = self.candidates(
            event.trigger.operator,
            key_of(&event.trigger.literal),
            caller.and_then(|it| it.scope.as_ref()),
        );
        let at = |place: Option<Place>| place.map(|place| format!(" at {place}")).unwrap_or_default();
        let elsewhere = if candidates.is_empty() { self.plans_elsewhere(event) } else { Vec::new() };
        let reason = |candidate: Candidate| {
            let why = self
                .objection(&candidate, event)
                .unwrap_or_else(|| "`select__option` did not choose it".to_owned());
            format!("not the plan{}: {why}", at(self.agent.program.place(candidate.0.source().origin())))
        };
        let reasons = candidates.into_iter().take(MOST_PLANS_SHOWN).map(reason);
        reasons.chain(elsewhere.into_iter().map(|(text, place)| text + &at(place))).collect()
    }

    /// What keeps a plan from applying to an event, if anything does.
    pub(super) fn objection(&mut self, candidate: &Candidate, event: &Event) -> Option<String> {
        let Some((mut bindings, _)) = relevant(candidate, event) else {
            return Some(format!("its trigger is {}", view::as_written(&candidate.0.term().arguments()[1])));
        };
        let context = candidate.0.context();
        match event.weak {
            Some(_) => Some(self.why_not_applicable(candidate, event)),
            None if self.holds_without_effects(context, &mut bindings.clone()) == Some(true) => None,
            None => Some(self.first_false_part(context, &mut bindings)),
        }
    }

    /// The first conjunct that no answer of those before it satisfies, with the values of their first answer.
    pub(super) fn first_false_part(&mut self, context: &Term, bindings: &mut Bindings) -> String {
        let mut parts = Vec::new();
        let mut rest = context;
        while let Some([first, second]) =
            rest.of_kind(Kind::Logic).filter(|it| it.functor == symbol::AND).map(|it| &*it.arguments)
        {
            parts.push(first.clone());
            rest = second;
        }
        parts.push(rest.clone());
        let conjunction = |parts: &[Term]| {
            parts
                .iter()
                .cloned()
                .rev()
                .reduce(|rest, part| Term::node(Kind::Logic, symbol::AND, [part, rest]))
        };
        let mut holds = |count: usize, bindings: &mut Bindings| {
            conjunction(&parts[..count]).map_or(Some(true), |it| self.holds_without_effects(&it, bindings))
        };
        let outcomes = (0..parts.len()).map(|index| (index, holds(index + 1, &mut bindings.clone())));
        match outcomes.into_iter().find(|(_, outcome)| *outcome != Some(true)) {
            None | Some((_, None)) => {
                format!("`{}` is false", parts.iter().map(view::as_written).collect::<Vec<_>>().join(" & "))
            }
            Some((index, _)) => {
                holds(index, bindings);
                let values = view::values_in(&parts[index], bindings);
                let values = values
                    .iter()
                    .map(|(name, value)| format!("{name} = {value}"))
                    .reduce(|all, next| format!("{all}, {next}"));
                let with = values.map(|values| format!(" with {values}")).unwrap_or_default();
                format!("`{}` is false{with}", view::as_written(&parts[index]))
            }
        }
    }
}
