//! Acting in the environment, and perceiving it.

use fleece_logic::symbol;
use fleece_logic::{Bindings, Clause, Kind, Sorted, Term};
use fleece_runtime::{Acted, Ticket};

use super::Cycle;
use super::foreign::take_answer;
use super::steps::{Aside, Next};
use crate::agenda::Wait;
use crate::agent::Feedback;
use crate::customs::{Change, Deed};
use crate::failure::Failure;
use crate::intention::Event;

fn failed(message: String) -> Failure {
    Failure::new("action_failed", message)
}

fn perceived() -> Term {
    Term::source(Term::named(symbol::PERCEPT))
}

pub(super) fn is_percept(belief: &Term) -> bool {
    belief
        .annotations()
        .any(|it| it.is_source() && it.arguments().first().is_some_and(|it| it.is_atom(symbol::PERCEPT)))
}

impl Cycle<'_, '_> {
    /// Its intention hears the outcome in a later cycle, after perceiving.
    pub(super) fn act(&mut self, written: &Term, bindings: &mut Bindings) -> Result<Next, Failure> {
        self.decide(written, bindings)?;
        let action = bindings.resolve(written, self);
        let outcome = match self.customary(|customs, cycle| customs.act(&action, cycle)) {
            None => self.perform(&action, bindings),
            Some(Deed::Perform(other)) => self.perform(&other, bindings),
            Some(Deed::Succeed) => Ok(None),
            Some(Deed::Fail(reason)) => Err(failed(reason)),
        };
        Ok(match outcome {
            Ok(Some(ticket)) => Aside::Wait(Wait::Action(action, Some(ticket)), None).into(),
            outcome => Aside::Act(action, outcome.err().map(Box::new)).into(),
        })
    }

    /// Gives a ticket if the action goes on.
    fn perform(&mut self, action: &Term, bindings: &mut Bindings) -> Result<Option<Ticket>, Failure> {
        // Jason takes a name that has no class for an action in the environment.
        let is_internal = action.of_kind(Kind::Action).is_some();
        let environments = self.context.environments();
        let found = environments.first().filter(|_| !is_internal && self.agent.keeping.is_none());
        let Some((name, _)) = found else {
            if environments.stubs_actions() {
                self.context.stub(action);
                return Ok(None);
            }
            let message = match action.of_kind(Kind::Action) {
                Some(call) => format!("there is no internal action `{}`", call.functor),
                None => format!("there is no environment to do `{action}`"),
            };
            return Err(Failure { annotations: vec![Term::atom("noenv")], ..failed(message) });
        };
        match self.context.act(name, self.context.name(), &self.without_result(action).0) {
            Acted::Now(reply) => {
                self.take_result(action, &reply.map_err(failed)?.result, bindings).map(|()| None)
            }
            Acted::Later(ticket) => Ok(Some(ticket)),
        }
    }

    /// One argument more than a built-in action takes is for its result.
    fn without_result(&self, action: &Term) -> (Term, Option<Term>) {
        let environment = self.context.environments().first();
        let arity =
            action.as_literal().zip(environment).and_then(|(call, (_, it))| it.arity(call.functor.as_str()));
        let mut result = None;
        let action = action.with(|call| {
            if arity.is_some_and(|arity| call.arguments.len() == arity + 1) {
                result = call.arguments.pop();
            }
        });
        (action, result)
    }

    fn take_result(&self, action: &Term, result: &Term, bindings: &mut Bindings) -> Result<(), Failure> {
        match self.without_result(action) {
            (action, Some(wanted)) if !bindings.unify(&wanted, result) => {
                Err(failed(format!("the result of `{action}` is `{result}`, not `{wanted}`")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn take_action_result(&mut self) {
        let (id, ticket, outcome) = match self.agent.feedback.pop_front() {
            None => return,
            Some(Feedback::Done(id, failure)) => {
                (Some(id), None, failure.map_or(Ok(Term::Nil), |it| Err(*it)))
            }
            Some(Feedback::Heard(ticket)) => {
                let Some(outcome) = self.context.take_outcome(ticket) else { return };
                (
                    None,
                    Some(ticket),
                    outcome
                        .map(|reply| reply.result)
                        .map_err(|refusal| Failure::refused("action_failed", refusal)),
                )
            }
        };
        // Its goal may have been dropped or ended meanwhile, and the intention may wait for something else by now.
        let waiting = self.agent.agenda.waiting().find(|it| {
            matches!(it.wait, Wait::Action(_, own) if own == ticket)
                && id.is_none_or(|id| id == it.intention.id)
        });
        let waiting = waiting.map(|it| it.intention.id).and_then(|id| self.stop_waiting(id));
        let Some((mut intention, Wait::Action(action, _))) = waiting else { return };
        match (outcome, intention.top()) {
            (Err(failure), _) => return self.fail(intention, failure),
            (Ok(answer), Some(frame)) if action.of_kind(Kind::Action).is_some() => {
                take_answer(&action, &answer, &mut frame.bindings);
            }
            (Ok(result), Some(frame)) if ticket.is_some() => {
                if let Err(failure) = self.take_result(&action, &result, &mut frame.bindings) {
                    return self.fail(intention, failure);
                }
            }
            _ => {}
        }
        intention.advance();
        if let Some(intention) = self.leave_finished_plans(intention) {
            self.resume(intention, Some(Term::structure("action_executed", [action])));
        }
    }

    /// Brings the beliefs with the source `percept` up to date, if the environment has changed.
    #[inline(always)]
    pub(super) fn perceive(&mut self) {
        let environments = self.context.environments();
        if (environments.first().is_none() && !self.agent.customs.is_some()) || self.agent.keeping.is_some() {
            return;
        }
        self.perceive_changes();
    }

    fn perceive_changes(&mut self) {
        let changes = self.context.environments().changes_for(self.context.name());
        self.context.wake_on_change();
        match self.agent.perceived_at.replace(changes) {
            Some(earlier) if earlier == changes => return,
            Some(_) => {}
            None => {
                let facts =
                    self.agent.beliefs.clauses().filter(|it| it.body.is_none() && is_percept(&it.head));
                self.agent.percepts = facts.map(|it| it.head.clone()).collect();
            }
        }
        let name = self.context.name();
        let mut percepts =
            self.context.environments().first().map(|(_, it)| it.percepts(name)).unwrap_or_default();
        self.customary(|customs, cycle| customs.perceive(&mut percepts, cycle));
        self.update_percepts(&percepts);
    }

    /// As on Jason, annotations do not tell percepts apart, and the event of one that goes has only its name and arguments.
    fn update_percepts(&mut self, percepts: &[Term]) {
        let bare = |term: &Term| Sorted(Clause::new(&term.without_annotations(|_| true)).head);
        let present = Sorted::set(percepts.iter().map(|it| bare(it).0));
        let (mut held, mut kept) = (Sorted::set([]), Vec::new());
        for old in std::mem::take(&mut self.agent.percepts) {
            let is_held = |it: &Clause| it.head.same_structure(&old) && is_percept(&it.head);
            if !self.agent.beliefs.matching(&old).any(is_held) || !held.insert(bare(&old)) {
                continue;
            } else if present.contains(&bare(&old))
                || !self.is_revision_accepted(|| Change::Remove(old.clone()))
            {
                kept.push(old);
            } else if self.agent.beliefs.remove(&Clause::new(&old), &[perceived()]) {
                let gone = old
                    .as_literal()
                    .map(|it| Term::node(Kind::Literal, it.functor, it.arguments.iter().cloned()));
                gone.into_iter()
                    .for_each(|gone| self.post(Event::new(symbol::MINUS, &gone.annotated([perceived()]))));
            }
        }
        self.agent.percepts.append(&mut kept);
        for percept in percepts.iter().filter(|it| held.insert(bare(it))) {
            if let Some(news) = self.store(Clause::new(&percept.annotated([perceived()])), false) {
                self.post(Event::new(symbol::PLUS, &news));
            }
        }
    }
}
