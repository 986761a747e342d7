//! What must hold for any text. Each function panics if it does not.

mod formatting;
mod reading;

use fleece_syntax::Dialect;
pub use formatting::tidy;
pub use reading::{read_agentspeak, read_project, read_twoapl};

/// The length chooses, so that a seed is a plain source file and a mutation still reaches every dialect.
fn dialect_of(text: &str) -> Dialect {
    [Dialect::Jason3, Dialect::Jason2, Dialect::Python][text.len() % 3]
}
