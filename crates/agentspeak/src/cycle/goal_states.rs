//! The `^!goal[state(S)]` events, for agents that have plans for them.

use fleece_logic::{Term, symbol};

use super::Cycle;
use crate::agent::Task;
use crate::intention::{Event, Frame, Intention, Trigger};
use crate::library::key_of;

impl Cycle<'_, '_> {
    pub(super) fn goal_is(&mut self, goal: &Trigger, state: &str, reason: Option<Term>) {
        if !self.agent.library.watches_goals {
            return;
        }
        let reason = Term::structure("reason", [reason.unwrap_or(Term::text(""))]);
        let literal =
            goal.literal.annotated([Term::structure("state", [Term::atom(state)]).annotated([reason])]);
        let operator = goal.with_sign([symbol::ON_GOAL_STATE, symbol::ON_TEST_STATE, symbol::EMPTY]);
        self.agent.tasks.push_back(Task::PostMetaEvent(Event::new(operator, &literal)));
    }

    /// Jason announces a new test goal as one to achieve.
    #[inline]
    pub(super) fn goal_is_pending(&mut self, goal: &Trigger) {
        if self.agent.library.watches_goals {
            self.goal_is(
                &Trigger { operator: symbol::ON_ACHIEVE, literal: goal.literal.clone() },
                "pending",
                None,
            );
        }
    }

    pub(super) fn top_goal_is(&mut self, intention: &Intention, state: &str, reason: Option<Term>) {
        if let Some(top) = intention.frames().last().filter(|top| top.trigger.adds_goal()) {
            self.goal_is(&top.trigger, state, reason);
        }
    }

    #[inline]
    pub(super) fn goal_has_ended(&mut self, goal: &Trigger, result: Option<&str>) {
        if self.agent.library.watches_goals {
            result.into_iter().chain(["finished"]).for_each(|state| self.goal_is(goal, state, None));
        }
    }

    /// `callers` end with it unless a failure plan takes over.
    pub(super) fn goal_has_failed(
        &mut self,
        goal: &Trigger,
        reason: &str,
        is_handled: bool,
        callers: &[Frame],
    ) {
        if !self.agent.library.watches_goals {
            return;
        }
        self.goal_is(goal, "failed", Some(Term::atom(reason)));
        if is_handled {
            return self.goal_is(goal, "executing", Some(Term::atom("has_failure_plan")));
        }
        self.goal_has_ended(goal, None);
        callers.iter().rev().for_each(|caller| self.goal_has_ended(&caller.trigger, Some("failed")));
    }

    pub(super) fn goals_are_dropped(&mut self, intention: &Intention) {
        for frame in intention.frames().iter().rev().filter(|frame| frame.trigger.adds_goal()) {
            self.goal_has_ended(&frame.trigger, Some("dropped"));
        }
    }

    /// Meta-events go before all other events, in their own order.
    pub(super) fn post_meta_event(&mut self, event: Event) {
        if self
            .agent
            .library
            .candidates(event.trigger.operator, key_of(&event.trigger.literal))
            .next()
            .is_some()
        {
            if !self.agent.agenda.watchers.is_empty() {
                self.news.push(event.trigger.clone());
            }
            let events = &mut self.agent.agenda.events;
            events.insert(events.iter().take_while(|earlier| earlier.trigger.is_meta()).count(), event);
        }
    }
}
