//! Intentions that wait: for time, an event, a condition, an action's result or their goal's condition.

use fleece_logic::{Bindings, Clause, Term};
use fleece_runtime::Timer;

use super::interventions::{Goal, Intervention};
use super::{Cycle, unify_with};
use crate::agenda::{Until, Wait, Waiting};
use crate::agent::{Alarm, Task};
use crate::failure::Failure;
use crate::intention::{Intention, IntentionId, Trigger};

impl Wait {
    /// As `.suspended` and meta-events give it.
    pub fn reason(&self, id: IntentionId) -> Term {
        match self {
            Wait::Until { until, .. } => {
                Term::structure("wait", [Term::number(id as f64)]).annotated([match until {
                    Until::Time(milliseconds) => {
                        Term::structure("time", [Term::number(milliseconds.trunc())])
                    }
                    Until::Event(trigger) => trigger.literal.clone(),
                    Until::Condition(condition) => condition.clone(),
                }])
            }
            Wait::Answer(_) => Term::atom("waiting_ask"),
            Wait::Action(action, _) => Term::structure("action", [action.clone()]),
            Wait::Resume => Term::atom("suspend_ia"),
            Wait::GoalCondition => Term::atom("wait_goal_condition"),
        }
    }
}

impl Cycle<'_, '_> {
    pub(super) fn start_waiting(&mut self, intention: Box<Intention>, wait: Wait, timeout: Option<f64>) {
        let timer = timeout.map(|milliseconds| self.context.start_timer(milliseconds));
        self.agent.alarms.extend(timer.map(|timer| (timer, Alarm::Timeout(intention.id))));
        if self.agent.library.watches_goals {
            self.top_goal_is(&intention, "waiting", Some(wait.reason(intention.id)));
        }
        self.agent.agenda.push_waiting(Waiting { intention, wait, timer });
    }

    pub(super) fn stop_waiting(&mut self, id: IntentionId) -> Option<(Box<Intention>, Wait)> {
        let waiting = self.agent.agenda.take_waiting(id)?;
        if let Some(timer) = waiting.timer {
            self.agent.alarms.remove(&timer);
            self.context.cancel_timer(timer);
        }
        self.agent.tasks.retain(|task| !matches!(task, Task::Release(released) if *released == id));
        Some((waiting.intention, waiting.wait))
    }

    /// Lets an intention run again, unless it was suspended while it waited.
    pub(super) fn resume(&mut self, intention: Box<Intention>, reason: Option<Term>) {
        if intention.is_suspended {
            return self.agent.agenda.push_waiting(Waiting { intention, wait: Wait::Resume, timer: None });
        }
        self.top_goal_is(&intention, "executing", reason);
        self.agent.agenda.push_running(intention);
    }

    pub(super) fn ring(&mut self, timer: Timer) {
        match self.agent.alarms.remove(&timer) {
            Some(Alarm::Timeout(id)) => {
                match self.agent.agenda.waiting_mut(id).map(|waiting| &mut waiting.wait) {
                    Some(Wait::Answer(question)) => {
                        let answer = if question.receivers.is_list() {
                            Term::list(question.replies.drain(..))
                        } else {
                            Term::atom("timeout")
                        };
                        self.answer(id, answer, false);
                    }
                    _ => self.end_wait(id, true),
                }
            }
            // On Jason this comes between two cycles, so those that wait for it go on first.
            Some(Alarm::At(event)) => {
                self.post(event);
                self.release_watchers(false);
            }
            Some(Alarm::Deadline(goal, owner)) if self.is_pursued(&goal, owner) => {
                let failure = Failure::new("deadline_reached", "");
                self.interventions.push(Intervention::Fail(Goal::new(&goal.literal), Some(failure)));
                self.intervene();
            }
            Some(Alarm::Deadline(..)) => {}
            Some(Alarm::Retrieval(question)) => self.end_retrieval(question),
            None => self.ring_for_tests(timer),
        }
    }

    fn is_pursued(&self, goal: &Trigger, owner: Option<IntentionId>) -> bool {
        let (goal, agenda) = (Goal::new(&goal.literal), &self.agent.agenda);
        agenda.intentions().any(|(it, _)| owner.is_none_or(|id| id == it.id) && goal.depth_in(it).is_some())
            || (owner.is_none() && agenda.all_events().any(|event| goal.covers(&event.trigger)))
    }

    /// The deadline of a goal that is over must not keep the run alive.
    pub(super) fn cancel_idle_deadlines(&mut self) {
        let is_idle =
            |alarm: &Alarm| matches!(alarm, Alarm::Deadline(goal, owner) if !self.is_pursued(goal, *owner));
        for timer in self
            .agent
            .alarms
            .iter()
            .filter(|(_, alarm)| is_idle(alarm))
            .map(|(timer, _)| *timer)
            .collect::<Vec<_>>()
        {
            self.agent.alarms.remove(&timer);
            self.context.cancel_timer(timer);
        }
    }

    pub(super) fn end_wait(&mut self, id: IntentionId, is_late: bool) {
        let Some((mut intention, Wait::Until { until, since, elapsed })) = self.stop_waiting(id) else {
            return;
        };
        if is_late && elapsed.is_none() && !matches!(until, Until::Time(_)) {
            return self.fail(intention, Failure::new("wait_timeout", "timeout in .wait"));
        }
        if let (Some(elapsed), Some(frame)) = (elapsed, intention.top()) {
            frame
                .bindings
                .unify(&elapsed, &Term::number((self.context.elapsed() - since).as_millis() as f64));
        }
        intention.advance();
        self.resume(intention, None);
    }

    /// Lets each waiting intention look at the new events. Conditions are tested after those, and after a step.
    #[inline(always)]
    pub(super) fn release_watchers(&mut self, after_step: bool) {
        if !self.news.is_empty() || (after_step && !self.agent.agenda.watchers.is_empty()) {
            self.test_watchers();
        }
    }

    fn test_watchers(&mut self) {
        let news = std::mem::take(&mut self.news);
        for id in self.agent.agenda.watchers.clone() {
            let Some(waiting) = self.agent.agenda.waiting_mut(id) else { continue };
            let (Wait::Until { until, .. }, Some(frame)) = (&waiting.wait, waiting.intention.top()) else {
                continue;
            };
            let (until, mut bindings) = (until.clone(), std::mem::take(&mut frame.bindings));
            self.origin = frame.body.origin();
            let has_come = match &until {
                Until::Event(wanted) => news.iter().any(|it| {
                    it.operator == wanted.operator
                        && unify_with(&wanted.literal, &Clause::new(&it.literal), &mut bindings)
                }),
                Until::Condition(condition) => self.holds_or_warn(condition, &mut bindings),
                Until::Time(_) => false,
            };
            if let Some(frame) = self.agent.agenda.waiting_mut(id).and_then(|waiting| waiting.intention.top())
            {
                frame.bindings = bindings;
            }
            if has_come {
                self.agent.agenda.watchers.retain(|watcher| *watcher != id);
                self.agent.tasks.push_front(Task::Release(id));
            }
        }
        // Those released together go on in the order that they began to wait.
        let released = self.agent.tasks.iter().take_while(|task| matches!(task, Task::Release(_))).count();
        self.agent.tasks.make_contiguous()[..released].reverse();
    }

    pub(super) fn end_satisfied_goals(&mut self) {
        let mut conditions: Vec<(IntentionId, usize, Term, Bindings)> = Vec::new();
        for (intention, _) in self.agent.agenda.intentions() {
            for (depth, frame) in intention.frames().iter().enumerate() {
                let condition = frame.plan.goal_condition().zip(frame.first_bindings.as_deref());
                conditions.extend(
                    condition.map(|(condition, bindings)| {
                        (intention.id, depth, condition.clone(), bindings.clone())
                    }),
                );
            }
        }
        self.agent.has_goal_conditions = !conditions.is_empty();
        let mut ended = None;
        for (id, depth, condition, mut bindings) in conditions {
            if ended != Some(id) && self.holds_or_warn(&condition, &mut bindings) {
                ended = Some(id);
                self.succeed_at(id, depth);
            }
        }
    }
}
