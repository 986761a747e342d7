//! Acting in the environment, and perceiving it.

use fleece_logic::symbol;
use fleece_logic::{Bindings, Clause, Kind, Term};

use super::Cycle;
use super::steps::Next;
use crate::failure::Failure;
use crate::intention::Event;

impl Cycle<'_, '_> {
    /// The action is done now. Its intention hears the outcome in a later cycle, after perceiving.
    pub(super) fn act(&mut self, written: &Term, bindings: &mut Bindings) -> Result<Next, Failure> {
        self.decide(written, bindings)?;
        let action = bindings.resolve(written, self);
        let failure = self.perform(&action, bindings).err();
        Ok(Next::Act(action, failure.map(Box::new)))
    }

    fn perform(&mut self, action: &Term, bindings: &mut Bindings) -> Result<(), Failure> {
        let failed = |message: String| Failure::new("action_failed", message);
        let unheard = |message| Failure { annotations: vec![Term::atom("noenv")], ..failed(message) };
        // Jason takes a name that has no class for an action in the environment.
        if let Some(call) = action.of_kind(Kind::Action) {
            return Err(unheard(format!("there is no internal action `{}`", call.functor)));
        }
        let Some((name, environment)) = self.context.environments().first() else {
            return Err(unheard(format!("there is no environment to do `{action}`")));
        };
        // One argument more than the action takes is for its result.
        let arity = action.as_literal().and_then(|call| environment.arity(call.functor.as_str()));
        let mut result = None;
        let action = action.with(|call| {
            if arity.is_some_and(|arity| call.arguments.len() == arity + 1) {
                result = call.arguments.pop();
            }
        });
        let reply = self.context.act(name, self.context.name(), &action).map_err(failed)?;
        match result.filter(|result| !bindings.unify(result, &reply.result)) {
            Some(result) => {
                Err(failed(format!("the result of `{action}` is `{}`, not `{result}`", reply.result)))
            }
            None => Ok(()),
        }
    }

    pub(super) fn take_action_result(&mut self) {
        let Some((id, failure)) = self.agent.feedback.pop_front() else { return };
        let Some((mut intention, crate::agenda::Wait::Action(action))) = self.stop_waiting(id) else {
            return;
        };
        if let Some(failure) = failure {
            return self.fail(intention, *failure);
        }
        intention.advance();
        if let Some(intention) = self.leave_finished_plans(intention) {
            self.resume(intention, Some(Term::structure("action_executed", [action])));
        }
    }

    /// Brings the beliefs with the source `percept` up to date, if the environment has changed.
    pub(super) fn perceive(&mut self) {
        let Some((_, environment)) = self.context.environments().first() else { return };
        let changes = Some(self.context.environments().changes());
        let percepts =
            (self.agent.perceived_at != changes).then(|| environment.percepts(self.context.name()));
        self.context.wake_on_change();
        let Some(percepts) = percepts else { return };
        let source = || [Term::source(Term::named(symbol::PERCEPT))];
        let percepts: Vec<Term> = percepts.iter().map(|percept| percept.annotated(source())).collect();
        self.agent.perceived_at = changes;
        for gone in std::mem::replace(&mut self.agent.percepts, percepts.clone()) {
            if !percepts.contains(&gone) && self.agent.beliefs.remove(&Clause::new(&gone), &source()) {
                self.post(Event::new(symbol::MINUS, &gone));
            }
        }
        for percept in &percepts {
            if let Some(news) = self.store(Clause::new(percept), false) {
                self.post(Event::new(symbol::PLUS, &news));
            }
        }
    }
}
