//! Text to lossless tree, and typed views of it. Internal to fleece: this API may change.
//!
//! A parse never fails, and the tree's text is the input, byte for byte.

mod agentspeak;
pub mod ast;
mod jcm;
mod kind;
mod lexeme;
mod mas;
mod mas2j;
mod parser;
mod twoapl;

use std::path::Path;

pub use kind::{SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use parser::{MAX_ERRORS, MAX_NESTING};
pub use rowan::{TextRange, TextSize};

/// The flavour of AgentSpeak that a project is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    #[default]
    Jason3,
    Jason2,
    /// python-agentspeak
    Python,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    AgentSpeak,
    Mas2j,
    Jcm,
    TwoApl,
    Mas,
    /// A 2APL belief file.
    Prolog,
}

impl Format {
    pub fn of_path(path: &Path) -> Option<Format> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "asl" => Format::AgentSpeak,
            "mas2j" => Format::Mas2j,
            "jcm" => Format::Jcm,
            "2apl" => Format::TwoApl,
            "mas" => Format::Mas,
            "pl" => Format::Prolog,
            _ => return None,
        })
    }

    pub fn is_project(self) -> bool {
        matches!(self, Format::Mas2j | Format::Jcm | Format::Mas)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
    pub help: Option<String>,
    /// What to write in place of `range`, where that is clear.
    pub replacement: Option<&'static str>,
}

impl SyntaxError {
    pub fn new(range: TextRange, message: impl Into<String>) -> SyntaxError {
        SyntaxError { range, message: message.into(), help: None, replacement: None }
    }

    /// What stands in for the first error past [`MAX_ERRORS`], and for all after it.
    pub fn too_many(range: TextRange) -> SyntaxError {
        SyntaxError::new(
            range,
            format!("this file has more than {MAX_ERRORS} errors; the rest are not shown"),
        )
    }

    pub(crate) fn replace_with(self, text: &'static str) -> SyntaxError {
        SyntaxError { replacement: Some(text), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> SyntaxError {
        SyntaxError { help: Some(help.into()), ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: rowan::GreenNode,
    pub errors: Vec<SyntaxError>,
    /// Where a limit was passed. No slip after it is reported.
    pub silent_from: Option<TextSize>,
}

impl Parse {
    pub fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }
}

/// The dialect matters to AgentSpeak alone; a 2APL file shows its own in its section headers.
pub fn parse(text: &str, format: Format, dialect: Dialect) -> Parse {
    match format {
        Format::AgentSpeak => agentspeak::parse(text, dialect),
        Format::Mas2j => mas2j::parse(text),
        Format::Jcm => jcm::parse(text),
        Format::TwoApl => twoapl::parse(text),
        Format::Mas => mas::parse(text),
        Format::Prolog => twoapl::parse_prolog(text),
    }
}

/// Parses one AgentSpeak term, such as a string that a running agent turns into a term.
pub fn parse_term(text: &str) -> Parse {
    agentspeak::parse_term(text)
}
