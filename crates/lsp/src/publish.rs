//! Keeps the editor's diagnostics up to date: the edited files first, then all others.

use std::collections::{BTreeMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use fleece_ide::{Cancelled, Progress, Snapshot};
use lsp_types::{Diagnostic, Url};
use tower_lsp::Client;

use crate::capabilities::Editor;
use crate::progress;
use crate::session::Shared;

/// The other files wait for so long a pause in the typing, which leaves the cores to the requests that follow a keystroke.
const PAUSE: Duration = Duration::from_millis(50);

struct Publisher {
    client: Client,
    shared: Arc<Shared>,
    /// What the editor shows now, for the files where that is anything.
    shown: BTreeMap<PathBuf, (Url, Vec<Diagnostic>)>,
    /// The open modules whose preview was right when it was last put to the test.
    previewed: HashSet<PathBuf>,
    /// Set until all files have been checked once.
    first_check: Option<Arc<Progress>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Edited,
    Open,
    All,
}

pub(crate) async fn follow_changes(client: Client, shared: Arc<Shared>, editor: Editor) {
    let first_check = Arc::<Progress>::default();
    if editor.shows_progress {
        tokio::spawn(progress::show(client.clone(), Arc::downgrade(&first_check)));
    }
    let mut publisher = Publisher {
        client,
        shared: shared.clone(),
        shown: BTreeMap::new(),
        previewed: HashSet::new(),
        first_check: Some(first_check),
    };
    loop {
        shared.changed.notified().await;
        // A pass that a change cuts short is followed by that change's own.
        while publisher.pass(Pass::Edited).await.is_some() {
            let pause = if publisher.first_check.is_some() { Duration::ZERO } else { PAUSE };
            if tokio::time::timeout(pause, shared.changed.notified()).await.is_err() {
                if publisher.pass(Pass::Open).await.is_some() && publisher.pass(Pass::All).await.is_some() {
                    publisher.first_check = None;
                }
                break;
            }
        }
    }
}

/// A panic costs one file its diagnostics, and not all.
fn unless_it_panics<T: Default>(work: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|cause| if cause.is::<Cancelled>() { resume_unwind(cause) } else { T::default() })
}

fn diagnose(
    snapshot: &Snapshot,
    path: &Path,
    pass: Pass,
    previewed: &mut HashSet<PathBuf>,
) -> Vec<fleece_ide::Diagnostic> {
    let preview = if pass == Pass::All { None } else { snapshot.preview_diagnostics(path) };
    let Some(preview) = preview else { return snapshot.diagnostics(path) };
    if pass == Pass::Edited && previewed.contains(path) {
        return preview;
    }
    let found = snapshot.diagnostics(path);
    if found == preview {
        previewed.insert(path.to_owned());
    } else {
        previewed.remove(path);
    }
    found
}

impl Publisher {
    async fn pass(&mut self, pass: Pass) -> Option<()> {
        let is_full = pass == Pass::All;
        let (versions, unanswered, sources, (snapshot, translator)) = {
            let session = self.shared.session();
            let versions: BTreeMap<PathBuf, i32> =
                session.documents.iter().map(|(path, it)| (path.clone(), it.version)).collect();
            (versions, session.unanswered.clone(), session.sources.clone(), session.snapshot())
        };
        let own = versions.keys().filter(|path| pass != Pass::Edited || unanswered.contains(*path));
        // A file of no known kind counts only if something loads it, which the full pass finds out.
        let own: Vec<PathBuf> =
            own.filter(|path| fleece_workspace::discover::is_source(path)).cloned().collect();
        let shown = self.shown.keys().filter(|_| is_full);
        let is_expected: HashSet<PathBuf> = versions.keys().chain(shown).cloned().collect();
        let (first_check, mut previewed) = (self.first_check.clone(), self.previewed.clone());
        let work = move || {
            snapshot.unless_cancelled(|snapshot| {
                let paths = match first_check {
                    _ if !is_full => own,
                    Some(progress) => snapshot.check(sources.iter().chain(&own), &progress),
                    None => snapshot.with_files_used(sources.iter().chain(&own)),
                };
                let diagnosed = paths.into_iter().map(|path| {
                    let found = unless_it_panics(|| diagnose(snapshot, &path, pass, &mut previewed));
                    (translator.diagnostics(snapshot, &path, &found), path)
                });
                let news = diagnosed.filter(|(found, path)| !found.is_empty() || is_expected.contains(path));
                let news =
                    news.filter_map(|(found, path)| Some((path.clone(), (translator.uri(&path)?, found))));
                (news.collect::<BTreeMap<_, _>>(), previewed)
            })
        };
        let (found, previewed) = tokio::task::spawn_blocking(work).await.ok()?.ok()?;
        self.previewed = previewed;
        let gone: Vec<_> =
            self.shown.extract_if(.., |path, _| is_full && !found.contains_key(path)).collect();
        for (path, (uri, _)) in gone {
            self.client.publish_diagnostics(uri, Vec::new(), versions.get(&path).copied()).await;
        }
        for (path, (uri, diagnostics)) in found {
            let version = versions.get(&path).copied();
            {
                let mut session = self.shared.session();
                if session.documents.get(&path).map(|document| document.version) != version {
                    continue;
                }
                session.unanswered.remove(&path);
            }
            if unanswered.contains(&path)
                || self.shown.get(&path).map_or(&[][..], |(_, shown)| shown) != diagnostics
            {
                self.client.publish_diagnostics(uri.clone(), diagnostics.clone(), version).await;
            }
            self.shown.remove(&path);
            self.shown.extend((!diagnostics.is_empty()).then_some((path, (uri, diagnostics))));
        }
        Some(())
    }
}
