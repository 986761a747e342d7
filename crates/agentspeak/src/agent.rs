//! An agent's whole state.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{BeliefBase, Term};
use fleece_runtime::{Action, Agent, Context, Errand, Message, Report, Ticket, Timer};

use crate::agenda::Agenda;
use crate::customs::Customised;
use crate::cycle::{Cycle, Keeping, Midway};
use crate::failure::Failure;
use crate::intention::{Event, IntentionId, Trigger};
use crate::library::Library;
use crate::loading::{Function, Loaded, Program};
use crate::options::Options;
use crate::testing::Runner;

#[derive(Clone)]
pub struct AgentSpeakAgent {
    pub(crate) program: Arc<Program>,
    pub(crate) options: Options,
    pub(crate) beliefs: BeliefBase,
    /// Shared with the agents that started from the same program, until one changes it.
    pub(crate) library: Arc<Library>,
    pub(crate) modules: Arc<Modules>,
    pub(crate) agenda: Agenda,
    pub(crate) mail: VecDeque<Message>,
    /// The annotations that its latest message got, for the next of the same sender.
    pub(crate) latest_source: Term,
    pub(crate) alarms: BTreeMap<Timer, Alarm>,
    /// What is done before the next event is chosen.
    pub(crate) tasks: VecDeque<Task>,
    pub(crate) feedback: VecDeque<Feedback>,
    /// The beliefs that it may hold from `percept`, and after how many changes to the environment it last perceived.
    pub(crate) percepts: Vec<Term>,
    pub(crate) perceived_at: Option<u64>,
    /// For each fork under way, how many branches it still waits for.
    pub(crate) forks: BTreeMap<u64, usize>,
    pub(crate) namespace_properties: Vec<(Sym, Term, Term)>,
    pub(crate) ids_used: u64,
    pub(crate) shuffles: u64,
    pub(crate) has_goal_conditions: bool,
    pub(crate) is_asleep: bool,
    /// The latest, which are not given again.
    pub(crate) warnings: Vec<Report>,
    /// Set in the agent whose tests are run.
    pub(crate) runner: Option<Box<Runner>>,
    pub(crate) midway: Option<Box<Midway>>,
    /// Set in one that plays an environment.
    pub(crate) keeping: Option<Box<Keeping>>,
    pub(crate) customs: Customised,
}

/// That an action is over.
#[derive(Clone)]
pub(crate) enum Feedback {
    Done(IntentionId, Option<Box<Failure>>),
    Heard(Ticket),
}

/// What the agent has loaded.
#[derive(Clone, Default)]
pub(crate) struct Modules {
    /// The main file first, if it has one.
    pub loads: Vec<Loaded>,
    pub functions: Vec<Function>,
}

#[derive(Clone)]
pub(crate) enum Alarm {
    /// The end of a `.wait`, or of the patience for an answer.
    Timeout(IntentionId),
    At(Event),
    /// A goal's `hard_deadline`, with the intention that posted it.
    Deadline(Trigger, Option<IntentionId>),
    /// The end of the patience for the plans that this question asked for.
    Retrieval(Sym),
}

#[derive(Clone)]
pub(crate) enum Task {
    Ring(Timer),
    /// What a `.wait` waited for has come.
    Release(IntentionId),
    Post(Event),
    /// Posted only if a plan could take it.
    PostMetaEvent(Event),
}

impl AgentSpeakAgent {
    pub(crate) fn blank(
        program: Arc<Program>,
        library: Arc<Library>,
        modules: Arc<Modules>,
    ) -> AgentSpeakAgent {
        AgentSpeakAgent {
            program,
            options: Options::default(),
            beliefs: BeliefBase::default(),
            library,
            modules,
            agenda: Agenda::default(),
            mail: VecDeque::new(),
            latest_source: Term::Nil,
            alarms: BTreeMap::new(),
            tasks: VecDeque::new(),
            feedback: VecDeque::new(),
            percepts: Vec::new(),
            perceived_at: None,
            forks: BTreeMap::new(),
            namespace_properties: Vec::new(),
            ids_used: 0,
            shuffles: 0,
            has_goal_conditions: false,
            is_asleep: false,
            warnings: Vec::new(),
            runner: None,
            midway: None,
            keeping: None,
            customs: Customised::Unknown,
        }
    }

    pub(crate) fn new_id(&mut self) -> u64 {
        self.ids_used += 1;
        self.ids_used
    }

    #[inline(always)]
    pub(crate) fn is_busy(&self) -> bool {
        self.agenda.can_proceed()
            || !self.mail.is_empty()
            || !self.feedback.is_empty()
            || !self.tasks.is_empty()
    }
}

impl Agent for AgentSpeakAgent {
    fn cycle(&mut self, context: &mut Context<'_>) -> bool {
        if self.keeping.is_some() { self.keep(context) } else { Cycle::new(self, context).run_on() }
    }

    fn may_run_ahead(&self) -> bool {
        let extras = &self.program.extras;
        self.program.log.is_none()
            && extras.customiser.is_none()
            && extras.actions.is_empty()
            && self.midway.is_none()
    }

    fn hear(&mut self, ticket: Ticket) {
        self.feedback.push_back(Feedback::Heard(ticket));
    }

    fn run_errand(&mut self, errand: &Errand, context: &mut Context<'_>) -> Vec<Term> {
        Cycle::new(self, context).run_errand_alone(errand)
    }

    fn serve(&mut self, action: Action) {
        self.keeping.iter_mut().zip([action]).for_each(|(keeping, action)| keeping.waiting.push_back(action));
    }

    fn publish(&mut self, context: &mut Context<'_>) {
        Cycle::new(self, context).publish();
    }

    fn receive(&mut self, message: Message) {
        self.mail.push_back(message);
    }

    fn ring(&mut self, timer: Timer) {
        self.tasks.push_back(Task::Ring(timer));
    }

    fn warn_of_end(&mut self, delay: f64) {
        let notice = Term::structure("jag_shutting_down", [Term::number(delay.trunc())]);
        // It comes before `jag_awaking`, unless it must be posted in a cycle for a `.wait` to see it.
        match Event::new(symbol::PLUS, &notice) {
            event if self.agenda.watchers.is_empty() => self.agenda.push_event(event),
            event => self.tasks.push_back(Task::Post(event)),
        }
    }
}
