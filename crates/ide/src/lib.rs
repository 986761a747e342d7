//! Diagnostics, hover and navigation, as plain data in an editor's terms. Internal to fleece: this API may change.

mod change;
mod definition;
mod diagnostics;
mod document_links;
mod document_symbols;
mod hover;
mod references;
mod site;
mod symbols;

use std::collections::BTreeSet;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use change::{Change, Edit};
pub use diagnostics::{Diagnostic, Severity};
pub use document_links::DocumentLink;
pub use document_symbols::{DocumentSymbol, SymbolKind};
pub use fleece_analysis::Cancelled;
use fleece_analysis::{Database, Db, File, file, graph};
pub use fleece_program::{TextRange, TextSize};
use fleece_workspace::{FileSystem, Lines};
pub use hover::Hover;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub path: PathBuf,
    pub range: TextRange,
}

impl Location {
    fn new(db: &dyn Db, file: File, range: TextRange) -> Location {
        Location { path: file.path(db).to_owned(), range }
    }
}

/// Takes changes. Each one cancels the questions under way.
pub struct Host {
    db: Database,
}

/// Answers questions about the workspace as it was when the snapshot was taken.
pub struct Snapshot {
    db: Database,
}

impl Host {
    pub fn new(file_system: Arc<dyn FileSystem>) -> Host {
        Host { db: Database::new(file_system) }
    }

    /// Names the files that analysis starts from.
    pub fn set_members(&mut self, paths: &[PathBuf]) {
        self.db.set_members(paths);
    }

    pub fn set_text(&mut self, path: &Path, text: Arc<str>) {
        self.db.set_content(path, Ok(text));
    }

    /// Reads a file anew, and says whether it has changed.
    pub fn reload(&mut self, path: &Path) -> bool {
        let content = self.db.file_system().read(path);
        self.db.set_content(path, content)
    }

    /// Every path that has been read or sought.
    pub fn known_paths(&self) -> Vec<PathBuf> {
        self.db.known_paths()
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { db: self.db.clone() }
    }
}

impl Snapshot {
    /// Runs questions that a change, or the [`Snapshot::canceller`], may cut short.
    pub fn unless_cancelled<T>(&self, ask: impl FnOnce(&Snapshot) -> T) -> Result<T, Cancelled> {
        Cancelled::catch(AssertUnwindSafe(|| ask(self)))
    }

    pub fn canceller(&self) -> impl Fn() + Send + Sync + use<> {
        self.db.canceller()
    }

    /// These files, all that they load and the `fleece.toml` that applies to each, by path. Jars are left out.
    pub fn with_files_used(&self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let db = &self.db;
        let (mut found, mut pending) =
            (BTreeSet::new(), paths.iter().map(|path| db.file(path)).collect::<Vec<_>>());
        while let Some(file) = pending.pop() {
            if fleece_program::search::split_jar(file.path(db)).is_none() && found.insert(file.path(db)) {
                pending.extend(
                    graph::setting(db, file)
                        .targets
                        .iter()
                        .map(|(_, target)| *target)
                        .chain(file::config_file(db, file)),
                );
            }
        }
        found.into_iter().map(Path::to_owned).collect()
    }

    pub fn lines(&self, path: &Path) -> Arc<Lines> {
        file::lines(&self.db, self.db.file(path)).clone()
    }

    pub fn diagnostics(&self, path: &Path) -> Vec<Diagnostic> {
        diagnostics::diagnostics(&self.db, self.db.file(path))
    }

    pub fn hover(&self, path: &Path, offset: TextSize) -> Option<Hover> {
        hover::hover(&self.db, self.db.file(path), offset)
    }

    pub fn definition(&self, path: &Path, offset: TextSize) -> Vec<Location> {
        definition::definition(&self.db, self.db.file(path), offset)
    }

    pub fn references(&self, path: &Path, offset: TextSize, with_definitions: bool) -> Vec<Location> {
        references::references(&self.db, self.db.file(path), offset, with_definitions)
    }

    pub fn document_symbols(&self, path: &Path) -> Vec<DocumentSymbol> {
        document_symbols::document_symbols(&self.db, self.db.file(path))
    }

    pub fn document_links(&self, path: &Path) -> Vec<DocumentLink> {
        document_links::document_links(&self.db, self.db.file(path))
    }
}
