//! The points at which a program may decide for an AgentSpeak agent.

use fleece_agentspeak::customs as inner;

use crate::term::wrapped;
use crate::{Term, Trigger};

/// What an agent believes.
pub struct Beliefs<'a>(pub(crate) &'a mut dyn inner::Beliefs);

impl Beliefs<'_> {
    /// The agent's name.
    pub fn agent(&self) -> &str {
        self.0.agent().as_str()
    }

    /// The query under each of its answers. It may use rules, `&` and internal actions.
    pub fn ask(&mut self, query: &Term) -> Vec<Term> {
        wrapped(&self.0.ask(&query.0))
    }
}

/// How one agent decides. Each method does what Jason does, unless it is overridden.
///
/// A selection gives an index. One that is out of range counts as the first.
#[allow(unused_variables)]
pub trait Customs: Send {
    /// The next event to take, if there are several. That of an atomic intention goes first all the same.
    fn select_event(&mut self, events: &[Trigger], beliefs: &mut Beliefs<'_>) -> usize {
        0
    }

    /// The plan for an event, given the labels of all that apply. With `None` a goal fails.
    fn select_option(
        &mut self,
        event: &Trigger,
        labels: &[Term],
        beliefs: &mut Beliefs<'_>,
    ) -> Option<usize> {
        Some(0)
    }

    /// The next intention to take a step, if several can. The one that has waited longest is first.
    fn select_intention(&mut self, intentions: &[Intention], beliefs: &mut Beliefs<'_>) -> usize {
        0
    }

    /// The next message to read, if there are several.
    fn select_message(&mut self, mail: &[Message], beliefs: &mut Beliefs<'_>) -> usize {
        0
    }

    /// Social acceptance: whether to heed a message. A reply that the agent waits for is always heeded.
    fn accepts(&mut self, message: &Message, beliefs: &mut Beliefs<'_>) -> bool {
        true
    }

    /// What the agent perceives, given what the environment offers. It is called at the start and after each change.
    fn perceive(&mut self, percepts: Vec<Term>, beliefs: &mut Beliefs<'_>) -> Vec<Term> {
        percepts
    }

    /// Belief revision: the changes to make in place of one that a plan, a message or a percept asks for.
    /// If that is among them, it is made last. Each raises its event.
    fn revise(&mut self, change: Change, beliefs: &mut Beliefs<'_>) -> Vec<Change> {
        vec![change]
    }

    /// What becomes of an action for the environment.
    fn act(&mut self, action: Term, beliefs: &mut Beliefs<'_>) -> Deed {
        Deed::Perform(action)
    }
}

/// An intention that can take a step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Intention {
    /// The event and the label of each of its plans, innermost first.
    pub plans: Vec<(Trigger, Term)>,
}

/// A message that has not been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Message {
    /// An agent's name.
    pub sender: String,
    /// Such as `tell` or `achieve`.
    pub performative: String,
    /// What is told or asked.
    pub content: Term,
}

/// A change of beliefs. One with no `source` is of `source(self)`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// As `+belief`.
    Add(Term),
    /// As `-belief`. It may have variables.
    Remove(Term),
}

/// What to do with an action.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Deed {
    /// Give this to the environment.
    Perform(Term),
    /// Count it as done.
    Succeed,
    /// Fail it, for this reason.
    Fail(String),
}

pub(crate) struct Adapter(pub Box<dyn Customs>);

type Inner = fleece_logic::Term;

fn message(message: &fleece_runtime::Message) -> Message {
    let (sender, performative) = (message.sender.to_string(), message.performative.to_string());
    Message { sender, performative, content: Term(message.content.clone()) }
}

impl inner::Customs for Adapter {
    fn select_event(&mut self, events: &[Inner], beliefs: &mut dyn inner::Beliefs) -> usize {
        self.0.select_event(&events.iter().map(Trigger::of).collect::<Vec<_>>(), &mut Beliefs(beliefs))
    }

    fn select_option(
        &mut self,
        event: &Inner,
        labels: &[Inner],
        beliefs: &mut dyn inner::Beliefs,
    ) -> Option<usize> {
        let index = self.0.select_option(&Trigger::of(event), &wrapped(labels), &mut Beliefs(beliefs))?;
        Some(if index < labels.len() { index } else { 0 })
    }

    fn select_intention(
        &mut self,
        intentions: &[Vec<(Inner, Inner)>],
        beliefs: &mut dyn inner::Beliefs,
    ) -> usize {
        let plan = |(trigger, label): &(Inner, Inner)| (Trigger::of(trigger), Term(label.clone()));
        let intentions: Vec<Intention> =
            intentions.iter().map(|it| Intention { plans: it.iter().map(plan).collect() }).collect();
        self.0.select_intention(&intentions, &mut Beliefs(beliefs))
    }

    fn select_message(
        &mut self,
        mail: &[fleece_runtime::Message],
        beliefs: &mut dyn inner::Beliefs,
    ) -> usize {
        self.0.select_message(&mail.iter().map(message).collect::<Vec<_>>(), &mut Beliefs(beliefs))
    }

    fn accepts(&mut self, mail: &fleece_runtime::Message, beliefs: &mut dyn inner::Beliefs) -> bool {
        self.0.accepts(&message(mail), &mut Beliefs(beliefs))
    }

    fn perceive(&mut self, percepts: &mut Vec<Inner>, beliefs: &mut dyn inner::Beliefs) {
        *percepts =
            self.0.perceive(wrapped(&*percepts), &mut Beliefs(beliefs)).into_iter().map(|it| it.0).collect();
    }

    fn revise(&mut self, change: &inner::Change, beliefs: &mut dyn inner::Beliefs) -> Vec<inner::Change> {
        let change = match change.clone() {
            inner::Change::Add(belief) => Change::Add(Term(belief)),
            inner::Change::Remove(belief) => Change::Remove(Term(belief)),
        };
        let unwrapped = |change| match change {
            Change::Add(belief) => inner::Change::Add(belief.0),
            Change::Remove(belief) => inner::Change::Remove(belief.0),
        };
        self.0.revise(change, &mut Beliefs(beliefs)).into_iter().map(unwrapped).collect()
    }

    fn act(&mut self, action: &Inner, beliefs: &mut dyn inner::Beliefs) -> inner::Deed {
        match self.0.act(Term(action.clone()), &mut Beliefs(beliefs)) {
            Deed::Perform(action) => inner::Deed::Perform(action.0),
            Deed::Succeed => inner::Deed::Succeed,
            Deed::Fail(reason) => inner::Deed::Fail(reason),
        }
    }
}
