//! The places where a file names a belief, goal or other thing that the editor can follow.

use std::fmt;

use fleece_logic::Term;
use fleece_syntax::TextRange;
use smol_str::SmolStr;

use crate::agentspeak::Qualifier;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Belief,
    Goal,
    /// A literal that is only data where it stands.
    Term,
    /// An action in the environment.
    Action,
    InternalAction,
    Function,
    Label,
    Variable,
    /// A namespace as the argument of a directive or of `.include`, or `this_ns`.
    Namespace,
    /// A 2APL belief update.
    Update,
    /// What a 2APL PC-rule defines.
    Procedure,
    /// The id of a 2APL module instance.
    Instance,
    /// The content of a 2APL `send`, or that in the head of a rule for `message`.
    Message,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A fact, a rule's head, or the trigger of a plan that achieves or answers it.
    Defines,
    /// Adds a belief, or posts or adopts a goal.
    Adds,
    Removes,
    /// The trigger of a plan for its change or failure.
    Reacts,
    Uses,
    /// An entry of a 2APL interface.
    Lists,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Subject {
    pub name: SmolStr,
    pub arity: usize,
    pub negated: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Mention {
    pub subject: Subject,
    pub sort: Sort,
    pub role: Role,
    pub name_range: TextRange,
    /// The belief, plan or rule that it stands in, which is the scope of a variable.
    pub clause: TextRange,
    /// In AgentSpeak, its namespace.
    pub qualifier: Qualifier,
    /// Whether it is the content of a message, and so means something to another agent.
    pub is_sent: bool,
    /// In 2APL, the atom with its arguments, which decide what it can be shared with.
    pub pattern: Option<Term>,
    /// The agent that a message or a project file gives it to, if that is written out. In 2APL, the instance in `m.B(…)`
    /// or `m.adopta(…)`.
    pub receiver: Option<SmolStr>,
    /// For a variable in the place of a whole belief or goal, what its value is there.
    pub stands_for: Option<(Sort, Role)>,
}

impl Mention {
    pub(crate) fn new(
        sort: Sort,
        role: Role,
        subject: Subject,
        name_range: TextRange,
        clause: TextRange,
    ) -> Mention {
        let qualifier = Qualifier::default();
        Mention {
            subject,
            sort,
            role,
            name_range,
            clause,
            qualifier,
            is_sent: false,
            pattern: None,
            receiver: None,
            stands_for: None,
        }
    }
}

impl Subject {
    pub fn new(name: impl Into<SmolStr>, arity: usize) -> Subject {
        Subject { name: name.into(), arity, negated: false }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}/{}", if self.negated { "~" } else { "" }, self.name, self.arity)
    }
}
