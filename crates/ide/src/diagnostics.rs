//! What is wrong with a file, in all of its loads together. Each code has a file of its own.

mod duplicate_label;
mod include_cycle;
mod not_found;
mod syntax;

use fleece_analysis::{Db, File, Problem, file, graph};
use fleece_program::{SyntaxError, TextRange};
use fleece_workspace::{CONFIG_FILE, ReadError};

use crate::{Change, Location, site};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub range: TextRange,
    pub severity: Severity,
    pub code: &'static str,
    /// The cause.
    pub message: String,
    /// The cure.
    pub help: Option<String>,
    pub related: Option<(Location, String)>,
    pub fixes: Vec<Change>,
}

impl Diagnostic {
    fn error(code: &'static str, range: TextRange, message: String) -> Diagnostic {
        Diagnostic {
            range,
            severity: Severity::Error,
            code,
            message,
            help: None,
            related: None,
            fixes: Vec::new(),
        }
    }

    fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    fn of(code: &'static str, error: &SyntaxError) -> Diagnostic {
        Diagnostic { help: error.help.clone(), ..Diagnostic::error(code, error.range, error.message.clone()) }
    }

    /// The cause and the cure, for where there is room for one text.
    pub fn full_message(&self) -> String {
        self.help.as_ref().map_or(self.message.clone(), |help| format!("{}\nhelp: {help}", self.message))
    }
}

pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    match file.content(db) {
        Ok(_) => {}
        Err(ReadError::Missing) => return Vec::new(),
        Err(error) => {
            return vec![Diagnostic::error(
                "unreadable",
                TextRange::default(),
                format!("this file cannot be read: {error}"),
            )];
        }
    }
    if file.path(db).ends_with(CONFIG_FILE) {
        return file::config(db, file)
            .as_ref()
            .err()
            .map(|error| Diagnostic::of("config", error))
            .into_iter()
            .collect();
    }
    let setting = graph::setting(db, file);
    let mut found = syntax::errors(db, file);
    // A slip can hide a source path or turn one name into another, so a broken project proves nothing missing.
    let trusts = |project: File| file::parse(db, project).errors.is_empty();
    for (place, problem) in &setting.problems {
        let range = site::range(db, file, *place);
        found.extend(match problem {
            Problem::NotFound { project: Some((project, _)), .. } if !trusts(*project) => None,
            Problem::NotFound { name, is_module, project, nearby } => {
                Some(not_found::diagnostic(db, file, range, name, *is_module, project.as_ref(), *nearby))
            }
            Problem::Cycle(files) => Some(include_cycle::cycle(db, range, files)),
            Problem::MergedTwice(merged) => Some(include_cycle::merged_twice(db, range, *merged)),
            Problem::TooDeep => Some(include_cycle::too_deep(range)),
            Problem::TooManyLoads => Some(include_cycle::too_many(range)),
            Problem::LabelTaken { label, agent, first } => {
                Some(duplicate_label::taken(db, file, range, label, agent, *first))
            }
            Problem::LabelLoadedTwice { label, agent, plan } => {
                Some(duplicate_label::loaded_twice(db, range, label, agent, *plan))
            }
        });
    }
    found.sort_by_key(|diagnostic| diagnostic.range.start());
    found
}
