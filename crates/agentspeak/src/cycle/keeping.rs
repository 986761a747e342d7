//! An agent that plays an environment. Its beliefs are the percepts, and its plans carry out the actions.

use std::collections::{BTreeSet, VecDeque};

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Key, Kind, PureFunctions, Shared, Term, Var};
use fleece_runtime::{Action, Context, Refusal, Report, Ticket};

use super::Cycle;
use crate::agent::AgentSpeakAgent;
use crate::customs::Beliefs;
use crate::failure::Failure;
use crate::intention::{Activation, Intention};
use crate::library::Plan;
use crate::view;

/// The goal at the bottom of each action's intention, with its ticket and result.
const SERVE: &str = "serve_action";
/// The predicate that gives one agent a percept.
const OWN_PERCEPT: &str = "percept";
/// A plan that runs longer than this without waiting lets the agents have a round.
const CYCLES_PER_ROUND: usize = 10_000;

#[derive(Clone, Default)]
pub(crate) struct Keeping {
    pub waiting: VecDeque<Action>,
    under_way: BTreeSet<Ticket>,
}

fn ticket_of(frame: &Activation) -> Option<Ticket> {
    let goal = frame.trigger.literal.as_literal().filter(|goal| goal.functor.as_str() == SERVE)?;
    Some(goal.arguments.first()?.as_number()? as Ticket)
}

/// `+!serve_action(Ticket, Result) <- !action[source(Actor), result(Result)]`
fn plan_for(action: &Action) -> Plan {
    let Clause { head, slots, .. } = Clause::new(&action.term);
    let result = Term::Var(Var::new(slots, symbol::UNDERSCORE));
    let goal = head.with(|it| it.namespace = Term::DEFAULT).without_annotations(Term::is_source);
    let goal = goal
        .annotated([Term::source(Term::named(action.actor)), Term::structure("result", [result.clone()])]);
    let serve = Term::structure(SERVE, [Term::number(action.ticket as f64), result]);
    let trigger = Term::node(Kind::Trigger, symbol::ON_ACHIEVE, [serve]);
    let body = Term::node(Kind::Body, symbol::ACHIEVE, [goal, Term::empty_body()]);
    let parts = [Term::named(symbol::NO_LABEL), trigger, Term::TRUE, body, Term::Nil, Term::FALSE];
    Plan::from_term(&Term::node(Kind::Plan, symbol::PLAN, parts))
}

impl AgentSpeakAgent {
    pub fn into_keeper(mut self) -> AgentSpeakAgent {
        self.keeping = Some(Box::default());
        self
    }

    /// Each action runs until it ends or waits before the next begins, and no one perceives it half done.
    pub(crate) fn keep(&mut self, context: &mut Context<'_>) -> bool {
        let mut is_busy = self.midway.is_some() || self.is_busy();
        context.forgo_spare_cycles();
        for _ in 0..CYCLES_PER_ROUND {
            if !is_busy {
                let mut cycle = Cycle::new(self, context);
                let Some(action) = cycle.agent.keeping.as_mut().and_then(|it| it.waiting.pop_front()) else {
                    cycle.fail_dropped_actions();
                    cycle.publish();
                    return false;
                };
                cycle.agent.keeping.iter_mut().for_each(|it| it.under_way.extend([action.ticket]));
                cycle.start_plan(Shared::new(plan_for(&action)));
            }
            is_busy = Cycle::new(self, context).run_on();
            if self.midway.is_some() || context.is_interrupted() {
                return true;
            }
        }
        Cycle::new(self, context).publish();
        true
    }
}

impl Cycle<'_, '_> {
    fn settle(&mut self, ticket: Ticket, outcome: Result<Term, Refusal>) {
        if self.agent.keeping.as_mut().is_some_and(|it| it.under_way.remove(&ticket)) {
            self.context.settle_action(ticket, outcome);
        }
    }

    /// `finished` is a plan that has just ended well.
    pub(super) fn end_service(&mut self, finished: &mut Activation) {
        if let Some((ticket, result)) = ticket_of(finished).zip(finished.plan.literal().arguments().get(1)) {
            let result = finished.bindings.resolve(result, &mut PureFunctions);
            self.settle(
                ticket,
                Ok(if result.is_variable() { Term::TRUE } else { Clause::new(&result).head }),
            );
        }
    }

    /// Says whether the intention was an action's, whose agent then hears why it failed.
    pub(super) fn fail_service(&mut self, intention: &Intention, failure: &Failure, report: &Report) -> bool {
        let Some(ticket) = intention.frames().first().and_then(|it| ticket_of(it)) else { return false };
        let is_first = intention.frames().len() == 1;
        let place = report.place.iter().filter(|_| !is_first).map(|place| format!(" at {place}"));
        let objections =
            report.notes.iter().filter(|it| it.starts_with("not the plan")).map(|it| format!("; {it}"));
        let reason =
            format!("in the environment, {}{}", report.message, place.chain(objections).collect::<String>());
        self.settle(
            ticket,
            Err(Refusal { is_unknown: is_first && failure.kind == "no_relevant", ..reason.into() }),
        );
        true
    }

    fn fail_dropped_actions(&mut self) {
        let mut dropped = self.agent.keeping.as_ref().map(|it| it.under_way.clone()).unwrap_or_default();
        for (intention, _) in self.agent.agenda.intentions() {
            if let Some(ticket) = intention.frames().first().and_then(|it| ticket_of(it)) {
                dropped.remove(&ticket);
            }
        }
        for ticket in dropped {
            self.settle(ticket, Err("the environment dropped this action".to_owned().into()));
        }
    }

    pub fn publish(&mut self) {
        let own =
            Key { namespace: symbol::DEFAULT, functor: Sym::new(OWN_PERCEPT), arity: 2, negated: false };
        let is_shared = |it: &&Clause| {
            view::is_fact(it)
                && Key::of(&it.head).is_some_and(|key| key.namespace == symbol::DEFAULT && key != own)
        };
        let percept = |belief: &Term| belief.without_annotations(Term::is_source);
        let mut shared: Vec<Term> =
            self.agent.beliefs.clauses().filter(is_shared).map(|it| percept(&it.head)).collect();
        // An agent adds each in front, and so comes to hold them in the keeper's order.
        shared.reverse();
        self.context.publish(None, shared);
        for agent in self.context.agents() {
            let query = Term::structure(
                OWN_PERCEPT,
                [Term::named(agent), Bindings::default().fresh(symbol::UNDERSCORE)],
            );
            let answers = self.ask(&query);
            let percepts = answers
                .iter()
                .rev()
                .filter_map(|it| it.arguments().get(1))
                .filter(|it| Key::of(it).is_some());
            self.context.publish(Some(agent), percepts.map(percept).collect());
        }
    }
}
