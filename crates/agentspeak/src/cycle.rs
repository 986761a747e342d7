//! One reasoning cycle: perceive, read a message, choose a plan for an event, and run a step of an intention.

mod belief_updates;
mod calls;
mod console;
mod control_flow;
mod customised;
mod dash;
mod deliberation;
mod environment;
mod explanations;
mod failure_reports;
pub(crate) mod farewell;
mod foreign;
mod goal_states;
mod host;
mod interventions;
mod keeping;
mod late;
mod messages;
mod plain_choice;
mod plain_steps;
mod recovery;
mod retrieval;
mod returns;
mod spent_plans;
mod sprint;
mod steps;
mod tracing;
mod waits;

use fleece_logic::symbol;
use fleece_logic::{Origin, Term};
use fleece_runtime::{Cause, Context, Report};

pub(crate) use self::belief_updates::unify_with;
pub(crate) use self::interventions::{Goal, Intervention};
pub(crate) use self::keeping::Keeping;
pub(crate) use self::messages::with_nested_source;
pub(crate) use self::retrieval::{Retrieval, is_shared_with};
use crate::agenda::Wait;
use crate::agent::{AgentSpeakAgent, Task};
use crate::intention::{Event, Intention, IntentionId, Trigger};

const WARNINGS_REMEMBERED: usize = 16;

pub(crate) struct Cycle<'a, 'w> {
    pub agent: &'a mut AgentSpeakAgent,
    pub context: &'a mut Context<'w>,
    /// The intention whose step is running, or for whose event a plan is being chosen. It is in no other place.
    pub current: Option<Box<Intention>>,
    /// The event for which a plan is being chosen.
    pub considered: Option<Trigger>,
    /// The event that this cycle took, and its intention. To the end of the cycle, Jason counts it as a desire.
    pub taken: Option<(Trigger, Option<IntentionId>)>,
    /// The intention that had this cycle's step.
    stepped: Option<IntentionId>,
    /// What the internal action under way wants done with the current intention.
    pub sequel: Option<Sequel>,
    /// Changes to intentions, kept until the current one is back in its place and can be treated as any other.
    pub interventions: Vec<Intervention>,
    /// The events posted since the waiting intentions last looked.
    news: Vec<Trigger>,
    /// How many queries are running inside one another.
    queries: usize,
    /// The step or plan that warnings are about.
    pub origin: Origin,
    late: late::Workings,
    pace: dash::Pace,
    /// Of what happens now, in a run that is traced.
    cause: Cause,
}

/// What a cycle that a debugger has stopped before its step goes on with.
#[derive(Clone)]
pub(crate) struct Midway {
    was_busy: bool,
    taken: Option<(Trigger, Option<IntentionId>)>,
    interventions: Vec<Intervention>,
    news: Vec<Trigger>,
}

pub(crate) enum Sequel {
    /// With a timeout in milliseconds, if any.
    Wait(Wait, Option<f64>),
    /// Run this body, and then the next step.
    Run(Term),
}

impl<'a, 'w> Cycle<'a, 'w> {
    #[inline(always)]
    pub fn new(agent: &'a mut AgentSpeakAgent, context: &'a mut Context<'w>) -> Cycle<'a, 'w> {
        let (interventions, news, origin, late, pace) = Default::default();
        Cycle {
            agent,
            context,
            current: None,
            considered: None,
            taken: None,
            stepped: None,
            sequel: None,
            interventions,
            news,
            queries: 0,
            origin,
            late,
            pace,
            cause: Cause::Other,
        }
    }

    /// Runs as many cycles as the context allows. Says whether there is more to do.
    pub fn run_on(&mut self) -> bool {
        loop {
            let is_busy = self.run();
            if !is_busy || !self.context.may_go_on() {
                return is_busy;
            }
            self.go_on_to_next_cycle();
            if self.agent.options.binds_late {
                self.late = Default::default();
            }
        }
    }

    #[inline(always)]
    fn go_on_to_next_cycle(&mut self) {
        self.context.go_on();
        self.forget_cycle();
    }

    #[inline(always)]
    fn forget_cycle(&mut self) {
        if self.taken.is_some() {
            self.taken = None;
        }
        (self.stepped, self.origin) = (None, Origin::default());
        if !self.news.is_empty() {
            self.news.clear();
        }
    }

    #[inline(always)]
    fn run(&mut self) -> bool {
        let was_busy = match self.agent.midway.take() {
            Some(midway) => {
                (self.taken, self.interventions, self.news) =
                    (midway.taken, midway.interventions, midway.news);
                midway.was_busy
            }
            None => {
                let was_busy = self.sense_and_deliberate();
                if let Some(step) = self.context.is_stepped().then(|| self.upcoming_step()).flatten() {
                    self.now_by(Cause::Other);
                    self.context.stop_before(step);
                    return self.stop_midway(was_busy);
                }
                was_busy
            }
        };
        self.now_by(Cause::Step);
        let has_stepped = self.context.has_gone_on() && self.may_sprint() && self.sprint();
        if !has_stepped {
            if self.context.runs_ahead() && self.next_step_reaches_out() {
                self.context.stop_short();
                return self.stop_midway(was_busy);
            }
            self.run_step();
        }
        self.now_by(Cause::Other);
        self.release_watchers(true);
        if self.agent.runner.is_some() {
            self.tend_tests();
        }
        let is_busy = self.agent.is_busy();
        if !is_busy && !self.agent.alarms.is_empty() {
            self.cancel_idle_deadlines();
        }
        // One more cycle notices the rest, or a goal condition that the last step made true.
        is_busy
            || (was_busy
                && (self.agent.has_goal_conditions
                    || (self.agent.library.watches_sleep && !self.agent.is_asleep)))
    }

    /// The next call goes on with this cycle's step, so there is more to do.
    #[cold]
    fn stop_midway(&mut self, was_busy: bool) -> bool {
        let (interventions, news) = (std::mem::take(&mut self.interventions), std::mem::take(&mut self.news));
        self.agent.midway =
            Some(Box::new(Midway { was_busy, taken: self.taken.take(), interventions, news }));
        true
    }

    /// Says whether there was anything to do.
    #[inline(always)]
    fn sense_and_deliberate(&mut self) -> bool {
        self.find_customs();
        self.now_by(Cause::Percept);
        self.perceive();
        self.now_by(Cause::Other);
        let was_busy = self.agent.is_busy();
        self.note_sleep(was_busy);
        if !self.agent.mail.is_empty() {
            self.read_message();
        }
        self.release_watchers(false);
        while let Some(task) = self.agent.tasks.pop_front() {
            self.do_task(task);
        }
        self.deliberate();
        self.intervene();
        self.release_watchers(false);
        if self.agent.has_goal_conditions {
            self.end_satisfied_goals();
        }
        if !self.agent.feedback.is_empty() {
            self.take_action_result();
        }
        if self.agent.customs.is_some() {
            self.select_intention();
        }
        if self.agent.options.binds_late {
            self.late = Default::default();
        }
        was_busy
    }

    #[inline(always)]
    fn note_sleep(&mut self, is_busy: bool) {
        if self.agent.library.watches_sleep && self.agent.is_asleep == is_busy {
            self.agent.is_asleep = !is_busy;
            self.post(Event::new(
                symbol::PLUS,
                &Term::atom(if is_busy { "jag_awaking" } else { "jag_sleeping" }),
            ));
        }
    }

    fn do_task(&mut self, task: Task) {
        match task {
            Task::Ring(timer) => self.ring(timer),
            Task::Release(id) => self.end_wait(id, false),
            Task::Post(event) => self.post(event),
            Task::PostMetaEvent(event) => self.post_meta_event(event),
        }
    }

    #[inline]
    pub fn post(&mut self, mut event: Event) {
        if let Some(current) = &self.current {
            event.cause = current.id;
        }
        if !self.agent.agenda.watchers.is_empty() {
            self.news.push(event.trigger.clone());
        }
        self.trace_post(&event);
        if event.trigger.adds_goal() {
            self.goal_is_pending(&event.trigger);
        }
        self.agent.agenda.push_event(event);
    }

    /// In Jason's order: that of this cycle's event, the current one, and then the agenda's.
    pub fn all_intentions(&self) -> Vec<(&Intention, Option<&Wait>)> {
        let mut all: Vec<_> = self
            .current
            .as_deref()
            .map(|it| (it, None))
            .into_iter()
            .chain(self.agent.agenda.intentions())
            .collect();
        let first = self.taken.as_ref().and_then(|(_, id)| all.iter().position(|(it, _)| Some(it.id) == *id));
        first.into_iter().for_each(|index| all[..=index].rotate_right(1));
        all
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        if self.trips_dash() {
            return;
        }
        let warning = Report::warning(message, self.agent.program.place(self.origin));
        // A term with no value is met again in each event and step that it is passed to.
        if !self.agent.warnings.contains(&warning) {
            if self.agent.warnings.len() == WARNINGS_REMEMBERED {
                self.agent.warnings.remove(0);
            }
            self.agent.warnings.push(warning.clone());
            self.context.report(warning);
        }
    }
}
