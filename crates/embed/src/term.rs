//! Terms and triggers, as an embedding program sees them.

use std::fmt;
use std::str::FromStr;

use fleece_logic::{Bindings, Clause, Kind, PureFunctions, Sym};
use fleece_program::agentspeak::{Compiler, lower_term};

use crate::Error;

/// A term of AgentSpeak. It prints as there, and `"at(3, 4)".parse()` makes one.
#[derive(Clone, Debug, PartialEq)]
pub struct Term(pub(crate) fleece_logic::Term);

/// An event, or what a plan is for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trigger {
    /// Such as `+`, `-` or `+!`.
    pub operator: &'static str,
    /// The belief or goal.
    pub literal: Term,
}

pub(crate) fn wrapped<'t>(terms: impl IntoIterator<Item = &'t fleece_logic::Term>) -> Vec<Term> {
    terms.into_iter().cloned().map(Term).collect()
}

impl Term {
    /// A name alone.
    pub fn atom(name: &str) -> Term {
        Term(fleece_logic::Term::atom(name))
    }

    /// A number.
    pub fn number(number: f64) -> Term {
        Term(fleece_logic::Term::number(number))
    }

    /// A string.
    pub fn string(text: impl Into<String>) -> Term {
        Term(fleece_logic::Term::text(text))
    }

    /// A list. Parse a term with variables whole: those of terms that were parsed apart are not told apart.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term(fleece_logic::Term::list(items.into_iter().map(|item| item.0)))
    }

    /// A name with arguments.
    pub fn structure(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term(fleece_logic::Term::structure(name, arguments.into_iter().map(|argument| argument.0)))
    }

    /// The name of an atom or literal, without any namespace or `~`.
    pub fn name(&self) -> Option<&str> {
        self.0.as_literal().filter(|it| it.kind == Kind::Literal).map(|it| it.functor.as_str())
    }

    /// Those of a literal. Any other term has none.
    pub fn arguments(&self) -> Vec<Term> {
        wrapped(self.0.of_kind(Kind::Literal).into_iter().flat_map(|it| &it.arguments))
    }

    /// The first annotation of this name, such as `source`.
    pub fn annotation(&self, name: &str) -> Option<Term> {
        self.0.annotation(Sym::new(name)).cloned().map(Term)
    }

    /// Its value, if it is a number.
    pub fn as_number(&self) -> Option<f64> {
        self.0.as_number()
    }

    /// Its text, if it is a string.
    pub fn as_str(&self) -> Option<&str> {
        self.0.as_text()
    }

    /// Its items, if it is a list.
    pub fn as_list(&self) -> Option<Vec<Term>> {
        self.0.is_list().then(|| wrapped(self.0.items()))
    }

    /// Whether it has no variable.
    pub fn is_ground(&self) -> bool {
        self.0.is_ground()
    }

    /// Whether `pattern` unifies with it. It may have more annotations than that.
    pub fn matches(&self, pattern: &Term) -> bool {
        let (pattern, own) = (Clause::new(&pattern.0), Clause::new(&self.0));
        Bindings::new(pattern.slots + own.slots).unify_at(&pattern.head, 0, &own.head, pattern.slots)
    }
}

impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Term, Error> {
        let expr =
            lower_term(text).map_err(|error| Error(format!("`{text}` is not a term: {}", error.message)))?;
        let term = Compiler::default().compile(&expr).term;
        Ok(Term(if term.is_ground() { Bindings::default().resolve(&term, &mut PureFunctions) } else { term }))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Trigger {
    pub(crate) fn of(trigger: &fleece_logic::Term) -> Trigger {
        let literal = Term(trigger.arguments().first().unwrap_or(trigger).clone());
        Trigger { operator: trigger.as_literal().map_or("", |it| it.functor.as_str()), literal }
    }
}

impl fmt::Display for Trigger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.operator, self.literal)
    }
}
