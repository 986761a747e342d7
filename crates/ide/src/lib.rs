//! Diagnostics, hover and navigation, as plain data in an editor's terms. Internal to fleece: this API may change.

mod assists;
mod call_hierarchy;
mod change;
mod code_lenses;
mod completion;
mod definition;
mod diagnostics;
mod document_links;
mod document_symbols;
mod documentation;
mod file_names;
mod folding;
mod formatting;
mod highlights;
mod hover;
mod inlay_hints;
mod java;
mod lints;
mod module_graph;
mod move_files;
mod parallel;
mod references;
mod rename;
mod selection_ranges;
mod semantic_tokens;
mod signature_help;
mod site;
mod symbols;
mod systems;
mod tree;
mod vocabulary;
mod workspace_symbols;

use std::collections::VecDeque;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use assists::{Assist, AssistKind};
pub use call_hierarchy::{Call, CallItem};
pub use change::{Change, Edit};
pub use code_lenses::{CodeLens, LensAction};
pub use completion::{Completion, CompletionKind, Completions};
pub use diagnostics::{Diagnostic, Severity};
pub use document_links::DocumentLink;
pub use document_symbols::{DocumentSymbol, SymbolKind};
pub use fleece_analysis::{Cancelled, Work};
use fleece_analysis::{Database, Db, File, file, graph, names};
pub use fleece_program::{TextRange, TextSize};
use fleece_workspace::{FileSystem, Lines};
pub use folding::{Fold, FoldKind};
pub use highlights::{Access, Highlight};
pub use hover::{Home, Hover, Named};
pub use inlay_hints::InlayHint;
pub use lints::Lint;
pub use module_graph::{EdgeKind, ModuleGraph};
pub use parallel::Progress;
use rustc_hash::FxHashSet;
use salsa::Database as _;
pub use semantic_tokens::{SemanticToken, TokenKind};
pub use signature_help::{Signature, SignatureHelp};
pub use workspace_symbols::WorkspaceSymbol;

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

    /// Tells `observe` of the work that questions take.
    pub fn observed(
        file_system: Arc<dyn FileSystem>,
        observe: impl Fn(Work) + Send + Sync + 'static,
    ) -> Host {
        Host { db: Database::observed(file_system, observe) }
    }

    /// Names the files that analysis starts from.
    pub fn set_members(&mut self, paths: &[PathBuf]) {
        self.db.set_members(paths);
    }

    pub fn set_text(&mut self, path: &Path, text: Arc<str>) {
        self.db.edit(path, text);
    }

    /// Reads a file anew, and says whether it has changed.
    pub fn reload(&mut self, path: &Path) -> bool {
        let content = self.db.file_system().read(path);
        self.db.set_content(path, content)
    }

    /// Takes in that a Java, Python or organisation source, or a folder, has come or gone.
    pub fn host_source_changed(&mut self, path: &Path) {
        self.db.list_host_sources(path);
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
    pub fn with_files_used<'a>(&self, paths: impl IntoIterator<Item = &'a PathBuf>) -> Vec<PathBuf> {
        let db = &self.db;
        let mut pending: VecDeque<File> = paths
            .into_iter()
            .map(|path| db.file(path))
            .inspect(|_| db.unwind_if_revision_cancelled())
            .collect();
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(file) = pending.pop_front() {
            if seen.insert(file) && fleece_program::search::split_jar(file.path(db)).is_none() {
                found.push(file.path(db).to_owned());
                pending.extend(
                    graph::setting(db, file)
                        .targets
                        .iter()
                        .map(|(_, target)| *target)
                        .chain(file::config_file(db, file)),
                );
            }
        }
        found.sort();
        found
    }

    /// Reads and checks these files and those that they use, on all cores. Their diagnostics are then at hand.
    pub fn check<'a>(
        &self,
        paths: impl IntoIterator<Item = &'a PathBuf>,
        progress: &Progress,
    ) -> Vec<PathBuf> {
        let paths = &paths.into_iter().cloned().collect::<Vec<_>>();
        progress.start(false, paths.len());
        parallel::for_each(&self.db, paths, progress, names::prepare);
        let files = self.with_files_used(paths);
        progress.start(true, files.len());
        parallel::for_each(&self.db, &files, progress, |db, file| drop(diagnostics::diagnostics(db, file)));
        files
    }

    pub fn lines(&self, path: &Path) -> Arc<Lines> {
        file::lines(&self.db, self.db.file(path)).clone()
    }

    /// Empty if it cannot be read.
    pub fn text(&self, path: &Path) -> Arc<str> {
        self.db.file(path).content(&self.db).clone().unwrap_or_default()
    }

    /// `path` is a project file, or a module to be taken as one agent.
    pub fn module_graph(&self, path: &Path) -> ModuleGraph {
        module_graph::module_graph(&self.db, self.db.file(path))
    }

    /// `None` for a file with a syntax error, or of a kind that is not formatted.
    pub fn format(&self, path: &Path) -> Option<Vec<Edit>> {
        formatting::format(&self.db, self.db.file(path))
    }

    pub fn diagnostics(&self, path: &Path) -> Vec<Diagnostic> {
        diagnostics::diagnostics(&self.db, self.db.file(path))
    }

    /// The diagnostics of a module with many loads, as far as a few of them tell. `None` for any other file.
    pub fn preview_diagnostics(&self, path: &Path) -> Option<Vec<Diagnostic>> {
        diagnostics::preview(&self.db, self.db.file(path))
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

    /// `trigger` is the character whose typing asked for them, if the user did not.
    pub fn completions(&self, path: &Path, offset: TextSize, trigger: Option<char>) -> Completions {
        completion::completions(&self.db, self.db.file(path), offset, trigger)
    }

    pub fn signature_help(&self, path: &Path, offset: TextSize) -> Option<SignatureHelp> {
        signature_help::signature_help(&self.db, self.db.file(path), offset)
    }

    pub fn highlights(&self, path: &Path, offset: TextSize) -> Vec<Highlight> {
        highlights::highlights(&self.db, self.db.file(path), offset)
    }

    /// The name that a rename would change, or why there is none.
    pub fn prepare_rename(&self, path: &Path, offset: TextSize) -> Result<TextRange, String> {
        rename::prepare(&self.db, self.db.file(path), offset)
    }

    pub fn rename(&self, path: &Path, offset: TextSize, name: &str) -> Result<Change, String> {
        rename::rename(&self.db, self.db.file(path), offset, name)
    }

    /// The edits to make before files or folders move, each from its first path to its second.
    pub fn move_files(&self, moves: &[(PathBuf, PathBuf)]) -> Change {
        move_files::move_files(&self.db, moves)
    }

    pub fn workspace_symbols(&self, query: &str) -> Vec<WorkspaceSymbol> {
        workspace_symbols::workspace_symbols(&self.db, query)
    }

    pub fn call_items(&self, path: &Path, offset: TextSize) -> Vec<CallItem> {
        call_hierarchy::items(&self.db, self.db.file(path), offset)
    }

    /// `offset` is that of an item's name.
    pub fn incoming_calls(&self, path: &Path, offset: TextSize) -> Vec<Call> {
        call_hierarchy::incoming(&self.db, self.db.file(path), offset)
    }

    pub fn outgoing_calls(&self, path: &Path, offset: TextSize) -> Vec<Call> {
        call_hierarchy::outgoing(&self.db, self.db.file(path), offset)
    }

    pub fn semantic_tokens(&self, path: &Path) -> Vec<SemanticToken> {
        semantic_tokens::semantic_tokens(&self.db, self.db.file(path))
    }

    pub fn inlay_hints(&self, path: &Path, range: TextRange) -> Vec<InlayHint> {
        inlay_hints::inlay_hints(&self.db, self.db.file(path), range)
    }

    pub fn folds(&self, path: &Path) -> Vec<Fold> {
        folding::folds(&self.db, self.db.file(path))
    }

    /// From the smallest outwards.
    pub fn selection_ranges(&self, path: &Path, offset: TextSize) -> Vec<TextRange> {
        selection_ranges::selection_ranges(&self.db, self.db.file(path), offset)
    }

    pub fn code_lenses(&self, path: &Path) -> Vec<CodeLens> {
        code_lenses::code_lenses(&self.db, self.db.file(path))
    }

    pub fn assists(&self, path: &Path, range: TextRange) -> Vec<Assist> {
        assists::assists(&self.db, self.db.file(path), range)
    }
}
