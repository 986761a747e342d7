//! Where a run's output goes.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::Environments;

pub trait Console: Send {
    /// What an agent prints, with any line end.
    fn print(&mut self, text: &str);

    fn report(&mut self, report: Report);
    /// A line that is no agent's print, such as one of an environment.
    fn log(&mut self, line: &str) {
        self.print(&format!("{line}\n"));
    }

    /// Called now and then, and before the run sleeps or ends.
    fn flush(&mut self);

    /// Called at the start, after each round that changed an environment, and at the end.
    fn show(&mut self, _: &Environments, _is_last: bool) {}
}

/// A place in a program. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    /// From the project's folder.
    pub file: PathBuf,
    pub line: u32,
    pub column: u32,
}

/// Something that went wrong in a run, or that keeps one from starting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub is_error: bool,
    pub agent: Option<String>,
    pub message: String,
    pub place: Option<Place>,
    /// Lines that explain it, such as a stack.
    pub notes: Vec<String>,
}

impl Report {
    pub fn warning(message: impl Into<String>, place: Option<Place>) -> Report {
        Report { is_error: false, agent: None, message: message.into(), place, notes: Vec::new() }
    }

    pub fn error(message: impl Into<String>, place: Option<Place>) -> Report {
        Report { is_error: true, ..Report::warning(message, place) }
    }

    pub fn help(mut self, help: impl fmt::Display) -> Report {
        self.notes.push(format!("help: {help}"));
        self
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file.display(), self.line, self.column)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_error { "error: " } else { "warning: " })?;
        self.agent.iter().try_for_each(|agent| write!(f, "{agent}: "))?;
        f.write_str(&self.message)?;
        self.place.iter().try_for_each(|place| write!(f, "\n  --> {place}"))?;
        self.notes.iter().try_for_each(|note| write!(f, "\n  {note}"))
    }
}
