//! From syntax trees to modules, and the rules by which modules load. Internal to fleece: this API may change.
//!
//! The editor and the interpreter both get their meaning from here, so they cannot disagree.

pub mod agentspeak;
pub mod blockworld;
mod mention;
pub mod project;
pub mod search;
pub mod twoapl;

pub use fleece_syntax::{Dialect, Format, SyntaxError, TextRange, TextSize};
pub use mention::{Mention, Role, Sort, Subject};

/// A value and where it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spanned<T> {
    pub value: T,
    pub range: TextRange,
}

impl<T> Spanned<T> {
    pub fn new(value: T, range: TextRange) -> Spanned<T> {
        Spanned { value, range }
    }
}
