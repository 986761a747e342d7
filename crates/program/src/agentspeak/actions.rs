//! The built-in internal actions and functions: the one table that the interpreter, the editor and the manual share.

mod table;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
pub use table::{ACTIONS, FUNCTIONS};

/// A name, its signatures with ` | ` between them, and what it does.
///
/// Each parameter starts with the sign of its [`Mode`]. A last one that ends in `…` takes any number of arguments.
#[derive(Debug)]
pub struct Builtin(pub &'static str, pub &'static str, pub &'static str);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// `+`: must have a value.
    In,
    /// `-`: gets a value.
    Out,
    /// `?`: either.
    Either,
    /// `:`: a formula that is asked of the beliefs.
    Query,
    /// `!`: a goal.
    Goal,
    /// `>`: a belief to add.
    Added,
    /// `<`: a belief to remove.
    Removed,
    /// `@`: the content of a message, whose meaning depends on the performative before it.
    Content,
}

impl Builtin {
    pub fn name(&self) -> &'static str {
        self.0
    }

    pub fn description(&self) -> &'static str {
        self.2
    }

    pub fn parameter_lists(&self) -> impl Iterator<Item = impl Iterator<Item = &'static str> + Clone> {
        self.1.split(" | ").map(|list| list.split(", ").filter(|parameter| !parameter.is_empty()))
    }

    /// Each way to call it, as in `.length(+List, -Size)`.
    pub fn signatures(&self) -> impl Iterator<Item = String> {
        self.1
            .split(" | ")
            .map(|list| if list.is_empty() { self.0.to_owned() } else { format!("{}({list})", self.0) })
    }

    /// The parameters of the signature that takes so many arguments.
    pub fn parameters_for(&self, arity: usize) -> Option<impl Iterator<Item = &'static str> + Clone> {
        self.parameter_lists().find(|list| {
            let count = list.clone().count();
            count == arity || (list.clone().any(|parameter| parameter.ends_with('…')) && arity + 1 >= count)
        })
    }

    pub fn takes(&self, arity: usize) -> bool {
        self.parameters_for(arity).is_some()
    }

    /// Whether Jason runs it with so many arguments. Some actions do not count theirs, and ignore any that are left over.
    pub fn tolerates(&self, arity: usize) -> bool {
        let is_careless = [".map.", ".queue.", ".set.", ".list_plans", ".list_rules"]
            .iter()
            .any(|start| self.0.starts_with(start))
            || matches!(
                self.0,
                ".belief"
                    | ".clone"
                    | ".print_unifier"
                    | ".relevant_rules"
                    | ".remove_source_annot"
                    | ".verbose"
            );
        (if is_careless { 0 } else { arity }..=arity).any(|used| self.takes(used))
    }

    pub fn mode(&self, arity: usize, position: usize) -> Mode {
        match self.parameters_for(arity).and_then(|mut list| list.nth(position)?.chars().next()) {
            Some('+') => Mode::In,
            Some('-') => Mode::Out,
            Some(':') => Mode::Query,
            Some('!') => Mode::Goal,
            Some('>') => Mode::Added,
            Some('<') => Mode::Removed,
            Some('@') => Mode::Content,
            _ => Mode::Either,
        }
    }
}

/// Also by its long name, such as `jason.stdlib.print`.
pub fn action(name: &str) -> Option<&'static Builtin> {
    static BY_NAME: LazyLock<FxHashMap<&str, &Builtin>> = LazyLock::new(|| {
        ACTIONS.iter().flat_map(|(_, group)| *group).map(|action| (action.0, action)).collect()
    });
    BY_NAME.get(name.strip_prefix("jason.stdlib").unwrap_or(name)).copied()
}

pub fn function(name: &str) -> Option<&'static Builtin> {
    FUNCTIONS.iter().find(|function| function.0 == name)
}

/// What `.send` and `.broadcast` take, with the effect of each.
pub const PERFORMATIVES: [(&str, &str); 10] = [
    ("tell", "The receiver believes the content."),
    ("untell", "The receiver no longer has the content from this agent."),
    ("achieve", "The receiver takes the content as a goal."),
    ("unachieve", "The receiver drops that goal."),
    ("askOne", "Asks for one answer to the content."),
    ("askAll", "Asks for all its answers."),
    ("askHow", "Asks for the receiver's plans for an event."),
    ("tellHow", "The receiver adds the plans."),
    ("untellHow", "The receiver removes the plans with these labels."),
    ("signal", "The receiver gets the event of a new belief, without the belief."),
];

/// Whether Jason refuses the action in a context or rule.
pub fn is_for_bodies_only(name: &str) -> bool {
    action(name)
        .is_some_and(|action| matches!(action.0, ".send" | ".broadcast" | ".wait" | ".stopMAS" | ".fork"))
}
