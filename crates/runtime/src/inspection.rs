//! What a debugger, or a trace, asks of an agent.

use fleece_logic::Sym;

use crate::{Context, IntentionView, LoadView, Mind, ModuleView, Place};

/// The most events, and the most messages, that a trace lists as waiting.
pub const MOST_QUEUED: usize = 50;

/// The step that an agent has stopped before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Upcoming {
    pub intention: u64,
    /// How many plans or calls the intention has.
    pub depth: usize,
    pub place: Option<Place>,
    /// Whether it is the first of a plan that is marked `[breakpoint]`.
    pub is_marked: bool,
    /// Whether a blocked 2APL plan is trying it again.
    pub is_retry: bool,
}

/// A point at which a stepped run can stop: before a step, or else at the end of a cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moment {
    pub agent: Sym,
    pub step: Option<Upcoming>,
}

/// A plan of an intention, counted from the top. Its variables and namespace are those of a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameId {
    pub intention: u64,
    pub height: usize,
}

/// One line of an explanation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    /// It explains the nearest line before it that is less deep.
    pub depth: usize,
    pub text: String,
    pub place: Option<Place>,
    /// Set if `text` is a fact that the agent holds, with its 2APL instance. The trace knows where that came from.
    pub fact: Option<(String, Option<String>)>,
}

/// The values of a query's variables in one answer.
pub type Answer = Vec<(String, String)>;

/// It changes whenever the intention's view may have, unless the intention has just taken a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sketch {
    pub id: u64,
    pub depth: usize,
    pub mark: u64,
    /// It changes when plans are taken from under the top ones.
    pub epoch: u32,
}

/// Only `change` may change what the agent does. Errors are for the user.
pub trait Inspect {
    fn mind(&self) -> Mind;

    /// As its mind has them, at less cost.
    fn intentions(&self) -> Vec<IntentionView>;

    fn sketches(&self) -> Vec<Sketch>;

    /// With how many of the lowest plans it leaves out, which are no more than `unchanged`.
    fn intention(&self, id: u64, unchanged: usize) -> Option<(usize, IntentionView)>;

    /// The first events and messages that wait.
    fn queues(&self) -> (Vec<String>, Vec<String>);

    /// It changes with [`Inspect::structure`], but for the beliefs that 2APL instances import.
    fn structure_mark(&self) -> u64;

    /// What it has loaded, and its 2APL instances without their beliefs, rules and plans.
    fn structure(&self) -> (Vec<LoadView>, Vec<ModuleView>);

    /// The first answers of a query.
    fn ask(
        &mut self,
        query: &str,
        at: Option<FrameId>,
        most: usize,
        context: &mut Context<'_>,
    ) -> Result<Vec<Answer>, String>;

    /// A term, with its variables' values and its arithmetic done.
    fn evaluate(
        &mut self,
        term: &str,
        at: Option<FrameId>,
        context: &mut Context<'_>,
    ) -> Result<String, String>;

    /// Carries out `+belief`, `-belief` or `!goal`.
    fn change(&mut self, change: &str, at: Option<FrameId>, context: &mut Context<'_>) -> Result<(), String>;

    /// How a query follows from facts, rules and imports. If it does not, which part is false.
    fn derive(
        &mut self,
        query: &str,
        at: Option<FrameId>,
        context: &mut Context<'_>,
    ) -> Result<Vec<Reason>, String>;

    /// For each plan or rule of a goal, whether it would be chosen now. There is none if the agent has no such plan.
    fn weigh_plans(
        &mut self,
        goal: &str,
        at: Option<FrameId>,
        context: &mut Context<'_>,
    ) -> Result<Vec<Reason>, String>;
}

impl Reason {
    pub fn new(depth: usize, text: impl Into<String>, place: Option<Place>) -> Reason {
        Reason { depth, text: text.into(), place, fact: None }
    }
}
