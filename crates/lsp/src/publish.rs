//! Keeps the editor's diagnostics up to date: the edited files first, then all others.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Diagnostic, Url};
use tower_lsp::Client;

use crate::session::Shared;

struct Publisher {
    client: Client,
    shared: Arc<Shared>,
    /// What the editor shows now, for the files where that is anything.
    shown: BTreeMap<PathBuf, (Url, Vec<Diagnostic>)>,
}

pub(crate) async fn follow_changes(client: Client, shared: Arc<Shared>) {
    let mut publisher = Publisher { client, shared, shown: BTreeMap::new() };
    loop {
        publisher.shared.changed.notified().await;
        // A pass that a change cuts short is followed by that change's own.
        if publisher.pass(false).await.is_some() {
            publisher.pass(true).await;
        }
    }
}

impl Publisher {
    async fn pass(&mut self, is_full: bool) -> Option<()> {
        let (versions, unanswered, watched, (snapshot, translator)) = {
            let session = self.shared.session();
            let versions: BTreeMap<PathBuf, i32> =
                session.documents.iter().map(|(path, it)| (path.clone(), it.version)).collect();
            (versions, session.unanswered.clone(), is_full.then(|| session.watched()), session.snapshot())
        };
        let (edited, shown): (Vec<PathBuf>, HashSet<PathBuf>) =
            (unanswered.iter().cloned().collect(), self.shown.keys().cloned().collect());
        let is_open = versions.clone();
        let diagnose = move || {
            snapshot.unless_cancelled(|snapshot| {
                // A file of no known kind counts only if something loads it, which the full pass finds out.
                let paths = match watched {
                    Some(watched) => snapshot.with_files_used(&watched),
                    None => edited
                        .into_iter()
                        .filter(|path| fleece_workspace::discover::is_source(path))
                        .collect(),
                };
                let diagnosed = paths.into_iter().map(|path| (translator.diagnostics(snapshot, &path), path));
                let news = diagnosed.filter(|(found, path)| {
                    !found.is_empty() || shown.contains(path) || is_open.contains_key(path)
                });
                news.filter_map(|(found, path)| Some((path.clone(), (translator.uri(&path)?, found))))
                    .collect::<BTreeMap<_, _>>()
            })
        };
        let found = tokio::task::spawn_blocking(diagnose).await.ok()?.ok()?;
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
