//! What can be said of one file alone.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use fleece_program::project::Project;
use fleece_program::{Dialect, Format, Mention, Sort, Subject, SyntaxError, agentspeak, twoapl};
use fleece_syntax::Parse;
use fleece_workspace::{Config, Lines};
use rustc_hash::FxHashMap;

use crate::edits::Outline;
use crate::{Db, File};

/// A file with no known ending is only ever reached through an AgentSpeak include.
#[salsa::tracked(returns(copy))]
pub fn format(db: &dyn Db, file: File) -> Format {
    Format::of_path(file.path(db)).unwrap_or(Format::AgentSpeak)
}

#[salsa::tracked]
pub fn lines(db: &dyn Db, file: File) -> Arc<Lines> {
    Arc::new(Lines::new(file.text(db)))
}

#[salsa::tracked]
pub fn config(db: &dyn Db, file: File) -> Result<Config, SyntaxError> {
    Config::parse(file.text(db), file.path(db))
}

/// The `fleece.toml` that applies to a file.
#[salsa::tracked(returns(copy))]
pub fn config_file(db: &dyn Db, file: File) -> Option<File> {
    nearest_config(db, file.folder(db))
}

fn nearest_config(db: &dyn Db, folder: &Path) -> Option<File> {
    Config::candidates(folder).map(|path| db.file(&path)).find(|file| file.exists(db))
}

pub(crate) fn config_for<'db>(db: &'db dyn Db, folder: &Path) -> Option<&'db Config> {
    config(db, nearest_config(db, folder)?).as_ref().ok()
}

/// What applies to a file. A `fleece.toml` with errors counts as empty.
pub fn settings(db: &dyn Db, file: File) -> &Config {
    static EMPTY: LazyLock<Config> = LazyLock::new(Config::default);
    config_file(db, file).and_then(|file| config(db, file).as_ref().ok()).unwrap_or(&EMPTY)
}

#[salsa::tracked(returns(copy))]
pub fn dialect(db: &dyn Db, file: File) -> Dialect {
    settings(db, file).dialect
}

#[salsa::tracked]
pub fn parse(db: &dyn Db, file: File) -> Parse {
    fleece_syntax::parse(file.text(db), format(db, file), dialect(db, file))
}

#[salsa::tracked]
pub fn project(db: &dyn Db, file: File) -> Project {
    Project::lower(parse(db, file), format(db, file))
}

#[salsa::tracked]
pub fn module(db: &dyn Db, file: File) -> agentspeak::Module {
    agentspeak::lower(parse(db, file), dialect(db, file))
}

#[salsa::tracked]
pub fn outline(db: &dyn Db, file: File) -> Arc<agentspeak::Outline> {
    match file.held_outline(db) {
        Some(Outline::AgentSpeak(outline)) => outline.clone(),
        _ => Arc::new(module(db, file).outline.clone()),
    }
}

#[salsa::tracked]
pub fn twoapl_module(db: &dyn Db, file: File) -> twoapl::Module {
    twoapl::lower(parse(db, file))
}

#[salsa::tracked]
pub fn twoapl_references(db: &dyn Db, file: File) -> twoapl::References {
    twoapl::references(twoapl_module(db, file))
}

#[salsa::tracked]
pub fn twoapl_outline(db: &dyn Db, file: File) -> twoapl::Outline {
    match file.held_outline(db) {
        Some(Outline::TwoApl(outline)) => (**outline).clone(),
        _ => twoapl_references(db, file).outline.clone(),
    }
}

#[salsa::tracked(returns(deref))]
fn agentspeak_mentions(db: &dyn Db, file: File) -> Vec<Mention> {
    agentspeak::mentions(module(db, file))
}

#[salsa::tracked(returns(deref))]
fn project_mentions(db: &dyn Db, file: File) -> Vec<Mention> {
    project(db, file).mentions(file.text(db))
}

/// In the order of the text.
pub fn mentions(db: &dyn Db, file: File) -> &[Mention] {
    match format(db, file) {
        Format::AgentSpeak => agentspeak_mentions(db, file),
        Format::TwoApl | Format::Prolog => &twoapl_references(db, file).mentions,
        Format::Mas2j | Format::Jcm => project_mentions(db, file),
        Format::Mas => &[],
    }
}

/// The indexes of a file's mentions, by what they name. Variables are left out.
#[salsa::tracked]
fn subjects(db: &dyn Db, file: File) -> FxHashMap<Subject, Vec<usize>> {
    let mut by_subject: FxHashMap<Subject, Vec<usize>> = FxHashMap::default();
    for (index, mention) in mentions(db, file).iter().enumerate().filter(|(_, it)| it.sort != Sort::Variable)
    {
        by_subject.entry(mention.subject.clone()).or_default().push(index);
    }
    by_subject
}

pub fn mentions_of<'db>(db: &'db dyn Db, file: File, subject: &Subject) -> Vec<&'db Mention> {
    let Some(indexes) = subjects(db, file).get(subject) else { return Vec::new() };
    let all = mentions(db, file);
    indexes.iter().map(|&index| &all[index]).collect()
}

/// The contents of its messages, which is all of a file that matters to other agents.
#[salsa::tracked(returns(deref))]
pub fn sent_mentions(db: &dyn Db, file: File) -> Vec<Mention> {
    mentions(db, file).iter().filter(|it| it.is_sent).cloned().collect()
}
