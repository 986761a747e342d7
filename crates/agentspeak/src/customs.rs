//! Where a program that embeds fleece may decide for an agent. The variables of each term count from zero.

use std::sync::Arc;

use fleece_logic::{Sym, Term};
use fleece_runtime::Message;
use rustc_hash::FxHashMap;

pub trait Beliefs {
    fn agent(&self) -> Sym;
    /// The query under each of its answers.
    fn ask(&mut self, query: &Term) -> Vec<Term>;
}

/// A selection gives an index, and is asked only if there is a choice.
pub trait Customs: Send {
    /// Each is a trigger.
    fn select_event(&mut self, events: &[Term], _: &mut dyn Beliefs) -> usize;
    /// Each is the label of a plan that applies. It is asked even for one, since it may refuse all.
    fn select_option(&mut self, event: &Term, labels: &[Term], _: &mut dyn Beliefs) -> Option<usize>;
    /// Each has the trigger and label of its plans, innermost first.
    fn select_intention(&mut self, intentions: &[Vec<(Term, Term)>], _: &mut dyn Beliefs) -> usize;
    fn select_message(&mut self, mail: &[Message], _: &mut dyn Beliefs) -> usize;
    fn accepts(&mut self, message: &Message, _: &mut dyn Beliefs) -> bool;
    fn perceive(&mut self, percepts: &mut Vec<Term>, _: &mut dyn Beliefs);
    /// The changes to make in place of this one.
    fn revise(&mut self, change: &Change, _: &mut dyn Beliefs) -> Vec<Change>;
    fn act(&mut self, action: &Term, _: &mut dyn Beliefs) -> Deed;
}

#[derive(Clone, PartialEq)]
pub enum Change {
    Add(Term),
    Remove(Term),
}

pub enum Deed {
    Perform(Term),
    Succeed,
    Fail(String),
}

/// For each answer it gives a list that the arguments must unify with.
pub type InternalAction = Arc<dyn Fn(&[Term], &mut dyn Beliefs) -> Result<Vec<Term>, String> + Send + Sync>;
pub type Customiser = Arc<dyn Fn(&str) -> Option<Box<dyn Customs>> + Send + Sync>;
/// The name that a function's class gives itself. `None` if there is no such class.
pub type FunctionNames = Arc<dyn Fn(&str) -> Option<String> + Send + Sync>;

/// What all agents of a run have beside their programs.
#[derive(Clone, Default)]
pub struct Extras {
    pub actions: FxHashMap<Sym, InternalAction>,
    pub customiser: Option<Customiser>,
    pub function_names: Option<FunctionNames>,
    /// Whether a Java part that fleece cannot run is left out, rather than refused.
    pub skips_unsupported: bool,
}

impl Extras {
    pub(crate) fn function_name(&self, class: &str) -> Option<String> {
        self.function_names.as_ref()?(class)
    }
}

/// An agent's customs. It gets them in its first cycle, when it has a name, and so does a copy of it.
#[derive(Default)]
pub(crate) enum Customised {
    #[default]
    Unknown,
    No,
    Yes(Box<dyn Customs>),
}

impl Customised {
    pub fn is_some(&self) -> bool {
        matches!(self, Customised::Yes(_))
    }
}

impl Clone for Customised {
    fn clone(&self) -> Customised {
        Customised::Unknown
    }
}
