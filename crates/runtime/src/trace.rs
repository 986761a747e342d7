//! What happens in a run, line by line. These names are those of `--trace`, so they may only be added to.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{IntentionView, LoadView, ModuleView, OptionsView, Place};

pub trait Observer: Send {
    fn see(&mut self, line: Line);

    /// Called now and then, and before the run sleeps or ends.
    fn flush(&mut self) {}

    /// Whether it needs the lines from which each mind can be put together, which cost the most.
    fn follows_minds(&self) -> bool;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub round: u64,
    pub agent: String,
    #[serde(flatten)]
    pub record: Record,
}

/// What changed a belief or posted an event. A step or message is the agent's latest in the trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Cause {
    /// The agent, or the 2APL instance, came with it.
    Start,
    Percept,
    Message,
    Step,
    /// The user, in a debugger.
    Console,
    /// A context or guard with an effect, or a timer.
    #[default]
    #[serde(other)]
    Other,
}

/// Something that one agent did. `module` is a 2APL instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Record {
    Birth,
    Death,
    /// It took an event. `intention` waits for that, `cause` posted it, and `runs_in` is the intention of the plan chosen.
    Event {
        trigger: String,
        intention: Option<u64>,
        cause: Option<u64>,
        plan: Option<Place>,
        #[serde(skip_serializing_if = "Option::is_none")]
        runs_in: Option<u64>,
        /// Where in that the plan comes to stand, from 1.
        #[serde(skip_serializing_if = "Option::is_none")]
        depth: Option<usize>,
        #[serde(skip_serializing_if = "Option::is_none")]
        module: Option<String>,
        /// Where an AgentSpeak goal is written, if it may be an initial one.
        #[serde(skip_serializing_if = "Option::is_none")]
        written: Option<Place>,
    },
    /// An event that no intention waits for was queued, or a 2APL goal was adopted.
    Post {
        trigger: String,
        by: Cause,
        /// Of an initial 2APL goal.
        #[serde(skip_serializing_if = "Option::is_none")]
        place: Option<Place>,
    },
    /// An intention has split, and this is one of those that go on in its place.
    Fork {
        intention: u64,
        branch: u64,
    },
    Step {
        intention: u64,
        depth: usize,
        step: String,
        place: Option<Place>,
        #[serde(skip_serializing_if = "Option::is_none")]
        module: Option<String>,
        /// Why a step of a 2APL plan failed.
        #[serde(skip_serializing_if = "Option::is_none")]
        failure: Option<String>,
    },
    /// In AgentSpeak a step failed, or `goal` found no plan.
    Failure {
        intention: Option<u64>,
        goal: Option<String>,
        message: String,
        place: Option<Place>,
        notes: Vec<String>,
        is_handled: bool,
    },
    /// A 2APL plan was given up, since its goal was reached or dropped.
    Discard {
        intention: u64,
        module: String,
    },
    /// Under late binding, the plan at `depth` lost some options.
    Loss {
        intention: u64,
        depth: usize,
        reason: String,
        cause: String,
        place: Option<Place>,
        options: OptionsView,
    },
    Action {
        environment: String,
        actor: String,
        action: String,
        result: Option<String>,
        failure: Option<String>,
    },
    Message {
        /// In 2APL, the instance that is named as the sender.
        #[serde(skip_serializing_if = "Option::is_none")]
        from: Option<String>,
        to: String,
        performative: String,
        content: String,
        id: String,
        in_reply_to: Option<String>,
    },
    /// An AgentSpeak agent read the message with this id.
    Receive {
        id: String,
    },
    Print {
        text: String,
    },
    Report {
        message: String,
        place: Option<Place>,
        notes: Vec<String>,
    },
    Belief(BeliefChange),
    /// An intention is now this, on top of the `kept` lowest plans that it had.
    Intention {
        kept: usize,
        #[serde(flatten)]
        view: IntentionView,
    },
    /// An intention is no more.
    Finish {
        intention: u64,
    },
    /// The first of the events and messages that now wait.
    Queues {
        events: Vec<String>,
        mail: Vec<String>,
    },
    Loads {
        loads: Vec<LoadView>,
    },
    /// An instance is now this, but for its beliefs, rules and plans.
    Module(Box<ModuleView>),
    /// The instances of a 2APL agent are now these, breadth first.
    Tree {
        modules: Vec<String>,
    },
    Environment {
        environment: String,
        state: Value,
    },
    /// One of a later release.
    #[serde(other)]
    Unknown,
}

/// A fact or rule came, went, or changed its annotations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BeliefChange {
    /// `None` if it is gone.
    pub text: Option<String>,
    /// `None` if it is new.
    pub was: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_rule: bool,
    /// Empty in 2APL.
    pub namespace: String,
    /// As `name/arity`.
    pub predicate: String,
    /// It tells the clauses of one agent or instance apart, and orders those of a predicate.
    pub rank: i64,
    pub by: Cause,
    /// Where one is written that the agent or instance had when it became active.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<Place>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub module: Option<String>,
}

impl BeliefChange {
    /// `show` gives a clause's text, and whether it is a rule.
    pub fn of(
        change: &fleece_logic::Change,
        by: Cause,
        show: impl Fn(&fleece_logic::Clause) -> (String, bool),
    ) -> BeliefChange {
        let (key, [text, was]) =
            (change.key, [&change.now, &change.was].map(|clause| clause.as_ref().map(&show)));
        BeliefChange {
            is_rule: text.iter().chain(&was).any(|(_, is_rule)| *is_rule),
            text: text.map(|(text, _)| text),
            was: was.map(|(text, _)| text),
            namespace: key.namespace.to_string(),
            predicate: format!("{}{}/{}", if key.negated { "~" } else { "" }, key.functor, key.arity),
            rank: change.rank,
            by,
            place: None,
            module: None,
        }
    }
}

impl Record {
    pub(crate) fn of_message(receiver: fleece_logic::Sym, message: &crate::Message) -> Record {
        Record::Message {
            from: None,
            to: receiver.to_string(),
            performative: message.performative.to_string(),
            content: message.content.to_string(),
            id: message.id.to_string(),
            in_reply_to: message.in_reply_to.map(|id| id.to_string()),
        }
    }
}
