//! `events=retrieve`: asking trusted agents for the plans of an event, after Ancona and Mascardi's Coo-BDI.

use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Shared, Term, Var};
use fleece_runtime::{Message, Timer};

use super::deliberation::relevant;
use super::{Cycle, Goal};
use crate::agent::Alarm;
use crate::customs::Beliefs;
use crate::intention::{Event, Extra, Trigger};
use crate::library::{Plan, key_of};

/// An agent may refuse the question, or end before it answers.
const PATIENCE_MILLISECONDS: f64 = 2000.0;

#[derive(Clone)]
pub(crate) struct Retrieval {
    question: Sym,
    answers_due: usize,
    timer: Timer,
    /// Each with the agent that gave it.
    plans: Vec<(Term, Sym)>,
}

/// Whether the access specifier on a plan's label lets it go to an agent.
pub(crate) fn is_shared_with(plan: &Term, agent: Sym) -> bool {
    let label = plan.of_kind(Kind::Plan).and_then(|plan| plan.arguments.first());
    let access =
        label.and_then(|label| label.annotation(Sym::new("access"))?.arguments().first()?.as_literal());
    match access.map(|it| (it.functor.as_str(), it.arguments)) {
        Some(("private", [])) => false,
        Some(("only", [agents])) => agents.items().chain([agents]).any(|it| it.is_atom(agent)),
        _ => true,
    }
}

/// `{ +b }` is read as a body of one step.
fn covers(pattern: &Term, trigger: &Trigger) -> bool {
    let parts = pattern.as_literal().filter(|it| matches!(it.kind, Kind::Trigger | Kind::Body));
    let is_like = |literal: &Term| {
        Goal::new(&trigger.literal).is_described_by(&literal.without_annotations(Term::is_source))
    };
    pattern.is_variable()
        || parts.is_some_and(|it| it.functor == trigger.operator && it.arguments.first().is_some_and(is_like))
}

fn retrieval_of(event: &mut Event) -> Option<&mut Retrieval> {
    if let Some(Extra::Retrieving(retrieval)) = event.extra.as_deref_mut() { Some(retrieval) } else { None }
}

impl Cycle<'_, '_> {
    /// What the agent's beliefs of this name say about a trigger.
    fn strategy(&mut self, name: &str, trigger: &Trigger) -> Vec<Term> {
        let query = Term::structure(name, [0, 1].map(|slot| Term::Var(Var::new(slot, symbol::UNDERSCORE))));
        let answers = self.ask(&query);
        answers
            .iter()
            .filter(|it| covers(&it.arguments()[0], trigger))
            .map(|it| it.arguments()[1].clone())
            .collect()
    }

    fn policy(&mut self, name: &str, trigger: &Trigger, known: &[&'static str]) -> &'static str {
        let Some(given) = self.strategy(name, trigger).into_iter().next() else { return known[0] };
        let policy = known.iter().find(|it| given.as_name().is_some_and(|name| name.as_str() == **it));
        policy.copied().unwrap_or_else(|| {
            self.origin = given.origin();
            self.warn(format!("a `{name}` is `{}`, not `{given}`", known.join("` or `")));
            known[0]
        })
    }

    /// Gives the event back, unless it now waits for plans.
    pub(super) fn retrieve(&mut self, mut event: Event) -> Option<Event> {
        let trigger = event.trigger.clone();
        let is_message =
            trigger.literal.as_literal().is_some_and(|it| it.functor.as_str() == "kqml_received");
        if event.extra.is_some() || trigger.is_meta() || trigger.is_failure() || is_message {
            return Some(event);
        }
        let mut trusted: Vec<Sym> = Vec::new();
        for set in self.strategy("trusted", &trigger) {
            for name in set.items().chain([&set]).filter_map(Term::as_name) {
                trusted.extend((name != self.context.name() && !trusted.contains(&name)).then_some(name));
            }
        }
        let scope = event.intention.as_ref().and_then(|it| it.frames().last()?.scope.as_ref());
        let candidates = self.candidates(trigger.operator, key_of(&trigger.literal), scope);
        let has_own = candidates.iter().any(|candidate| relevant(candidate, &event).is_some());
        if trusted.is_empty()
            || (has_own && self.policy("retrievalPolicy", &trigger, &["noLocal", "always"]) == "noLocal")
        {
            return Some(event);
        }
        let wanted = Trigger { literal: trigger.literal.without_annotations(Term::is_source), ..trigger };
        let mut message = self.context.message(Sym::new("askHow"), wanted.term());
        message.id.is_awaited = true;
        let answers_due =
            trusted.into_iter().filter(|name| self.context.send(*name, message.clone())).count();
        if answers_due == 0 {
            return Some(event);
        }
        let (question, timer) = (message.id.name(), self.context.start_timer(PATIENCE_MILLISECONDS));
        self.agent.alarms.insert(timer, Alarm::Retrieval(question));
        event.extra =
            Some(Box::new(Extra::Retrieving(Retrieval { question, answers_due, timer, plans: Vec::new() })));
        self.agent.agenda.suspended_events.push(event);
        None
    }

    pub(super) fn take_plans(&mut self, question: Sym, reply: &Message) {
        let mut retrievals = self.agent.agenda.suspended_events.iter_mut().filter_map(retrieval_of);
        let Some(retrieval) = retrievals.find(|it| it.question == question) else { return };
        let plans = reply.content.items().filter(|it| it.of_kind(Kind::Plan).is_some());
        retrieval.plans.extend(plans.map(|plan| (plan.clone(), reply.sender)));
        retrieval.answers_due -= 1;
        if retrieval.answers_due == 0 {
            self.end_retrieval(question);
        }
    }

    /// The event goes on, first in line, with the plans that have come.
    pub(super) fn end_retrieval(&mut self, question: Sym) {
        let is_it = |event: &mut Event| retrieval_of(event).is_some_and(|it| it.question == question);
        let Some(mut event) = self.agent.agenda.suspended_events.extract_if(.., is_it).next() else { return };
        let Some(Retrieval { timer, plans, .. }) = retrieval_of(&mut event).cloned() else { return };
        self.agent.alarms.remove(&timer);
        self.context.cancel_timer(timer);
        let policy = self.policy("acquisitionPolicy", &event.trigger, &["add", "discard", "replace"]);
        if policy == "replace" && !plans.is_empty() {
            let own = self.candidates(event.trigger.operator, key_of(&event.trigger.literal), None);
            let replaced: Vec<Shared<Plan>> =
                own.into_iter().filter(|it| relevant(it, &event).is_some()).map(|it| it.0).collect();
            Arc::make_mut(&mut self.agent.library)
                .remove(|plan| replaced.iter().any(|it| std::ptr::eq(plan, &**it)));
        }
        let mut lent = Vec::new();
        for (plan, owner) in plans {
            // Its label may be that of one of this agent's own plans.
            let unlabelled =
                |label: &Term| Term::named(symbol::NO_LABEL).annotated(label.annotations().cloned());
            let plan = Plan::from_term(&plan.with(|it| it.arguments[0] = unlabelled(&it.arguments[0])));
            match policy {
                "discard" => lent.push(Shared::new(plan)),
                _ => drop(Arc::make_mut(&mut self.agent.library).add_from(plan, Term::named(owner), false)),
            }
        }
        event.extra = Some(Box::new(Extra::Lent(lent)));
        self.agent.agenda.events.push_front(event);
    }
}
