//! What a run and something outside it, such as a child process, say to each other.

use std::time::Duration;

use fleece_logic::{Sym, Term};

use crate::{PerceptChange, Report};

/// It names an action or a call until its outcome is known.
pub type Ticket = u64;

/// Something that no checkpoint can hold. All that comes from it is kept, so that a replay need not ask again.
pub trait Link: Send {
    /// It need not arrive before the next [`Link::receive`].
    fn tell(&mut self, notice: Notice);
    /// What is to happen before the next round. It waits up to `grace` to hear of the actions just given.
    fn receive(&mut self, grace: Duration) -> Vec<News>;
    /// Whether news may come although it is told nothing more. It then nudges the run's [`crate::Remote`].
    fn is_active(&self) -> bool;
    /// Whether it has an internal action or function of this name.
    fn offers(&self, _name: &str) -> bool {
        false
    }
    /// Starts a call of something that it offers, or goes on with one.
    fn ask(&mut self, _: Request) -> Turn {
        Turn::Answers(Vec::new(), None)
    }
    /// Ends it, and gives the last lines of its log.
    fn close(&mut self) -> Vec<String>;
}

/// A link that costs much to open, and so waits until one of its actions is called.
pub trait Supplier: Send {
    fn offers(&self, name: &str) -> bool;
    fn open(&self, name: &str, agents: &[Sym], log: &mut dyn FnMut(&str)) -> Result<Box<dyn Link>, Report>;
}

#[derive(Clone)]
pub struct Action {
    pub ticket: Ticket,
    pub actor: Sym,
    pub term: Term,
}

#[derive(Clone)]
pub enum Notice {
    Act(Action),
    Joined(Sym),
    Left(Sym),
    /// To the errand with this number.
    Answer(u64, Vec<Term>),
}

#[derive(Clone)]
pub enum News {
    /// Of one actor, or with `None` of all.
    Percepts(Option<Sym>, PerceptChange),
    Outcome(Ticket, Outcome),
    /// What views are to show of the environment.
    State(serde_json::Value),
    /// For an agent, with a number if an answer is wanted.
    Errand(Sym, Option<u64>, Errand),
    Create(Order),
    Kill(Sym),
    /// After so many milliseconds, with this exit status.
    Stop(f64, i32),
    Log(String),
    /// An error ends the run.
    Report(Report),
}

pub type Outcome = Result<Term, Refusal>;

#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct Refusal {
    pub reason: String,
    /// What `error(…)` is to hold, if not the usual.
    pub kind: Option<Sym>,
    pub annotations: Vec<Term>,
    /// Whether the environment has no such action at all.
    pub is_unknown: bool,
}

/// An AgentSpeak agent to make.
#[derive(Clone)]
pub struct Order {
    pub name: String,
    pub file: Option<String>,
    pub beliefs: Vec<Term>,
    pub goals: Vec<Term>,
}

/// What code outside does to an agent. The variables of its term count from zero.
#[derive(Clone)]
pub enum Errand {
    /// The answer has the facts and rules that may unify with the pattern, or all of them.
    Beliefs(Option<Term>),
    /// These two post no event. The answer has the literal of one, if anything changed.
    Believe(Term),
    Forget(Term),
    /// An operator such as `+!`, and a literal.
    Post(Sym, Term),
    Send {
        receiver: Sym,
        performative: Sym,
        content: Term,
    },
    Print(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Step,
    Condition,
    Function,
}

pub enum Request {
    /// The variables of the term count from zero.
    Call(Action, Usage),
    /// Further answers of an earlier call of this agent.
    More(Sym, Ticket),
    /// The answer to the errand of the last turn.
    Reply(Vec<Term>),
}

/// What a call comes to next.
#[derive(Clone)]
pub enum Turn {
    Errand(Errand),
    /// Each is a list of the values of the call's variables, or a function's result. With a ticket there may be more.
    Answers(Vec<Term>, Option<Ticket>),
    /// Its one answer will come as an outcome.
    Later(Ticket),
    Refused(Refusal),
    /// The run is over. With no report, it was stopped.
    Broken(Option<Report>),
}

impl From<String> for Refusal {
    fn from(reason: String) -> Refusal {
        Refusal { reason, ..Refusal::default() }
    }
}
