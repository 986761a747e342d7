//! What the editor has open, and what lies in its folders.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fleece_ide::{Host, Snapshot};
use fleece_workspace::{Columns, Disk, Lines, Overlay, discover};
use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};
use tokio::sync::Notify;

use crate::convert::{self, Translator};

pub(crate) struct Shared {
    session: Mutex<Session>,
    /// Rung after each change, for the diagnostics to follow.
    pub changed: Notify,
}

pub(crate) struct Document {
    pub uri: Url,
    pub version: i32,
    text: Arc<str>,
    /// For a file outside the folders, those that may load it.
    setting: Vec<PathBuf>,
}

pub(crate) struct Session {
    host: Host,
    pub columns: Columns,
    pub folders: Vec<PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
    /// The documents whose latest version has had no diagnostics yet.
    pub unanswered: BTreeSet<PathBuf>,
    /// The sources in the folders, by path.
    pub sources: Arc<[PathBuf]>,
    /// The project files that lie above the folders.
    setting: Vec<PathBuf>,
    /// Counts changes to any text.
    pub revision: u64,
    /// The document that was last opened, edited or asked about. The protocol does not say which has the focus.
    pub last_used: Option<Url>,
}

impl Shared {
    pub fn new() -> Shared {
        let (folders, documents, unanswered, sources, setting) = Default::default();
        let host = Host::new(Arc::new(Disk::default()));
        let session = Session {
            host,
            columns: Columns::Utf16,
            folders,
            documents,
            unanswered,
            sources,
            setting,
            revision: 0,
            last_used: None,
        };
        Shared { session: Mutex::new(session), changed: Notify::new() }
    }

    /// A change waits for all snapshots to go, so never take this lock while holding one.
    pub fn session(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn change(&self, change: impl FnOnce(&mut Session)) {
        let mut session = self.session();
        // Whoever hears this waits for the lock. So it is heard even if the change panics.
        self.changed.notify_one();
        change(&mut session);
    }
}

impl Session {
    pub fn snapshot(&self) -> (Snapshot, Translator) {
        let uris: HashMap<PathBuf, Url> =
            self.documents.iter().map(|(path, document)| (path.clone(), document.uri.clone())).collect();
        (self.host.snapshot(), Translator { columns: self.columns, uris })
    }

    /// The files as the editor shows them, unsaved changes too.
    pub fn files(&self) -> Overlay {
        let texts =
            self.documents.iter().map(|(path, document)| (path.clone(), document.text.clone())).collect();
        Overlay { texts, beneath: Some(Arc::new(Disk::default())) }
    }

    pub fn path_of(&self, uri: &Url) -> Option<PathBuf> {
        convert::file_path(uri)
            .or_else(|| self.documents.iter().find(|(_, it)| it.uri == *uri).map(|(path, _)| path.clone()))
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let path = convert::file_path(&item.uri)
            .unwrap_or_else(|| convert::unsaved_path(&item.uri, &item.language_id));
        let setting = self.setting_of(&path, &item.uri);
        self.last_used = Some(item.uri.clone());
        self.documents.insert(
            path.clone(),
            Document { uri: item.uri, version: item.version, text: item.text.into(), setting },
        );
        self.publish_text(path);
        self.update_members();
    }

    fn setting_of(&self, path: &Path, uri: &Url) -> Vec<PathBuf> {
        let is_lone = uri.scheme() == "file"
            && self.sources.binary_search_by(|source| source.as_path().cmp(path)).is_err();
        if is_lone { discover::setting_of(path) } else { Vec::new() }
    }

    pub fn edit(&mut self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(path) = self.path_of(uri) else { return };
        let Some(document) = self.documents.get_mut(&path) else { return };
        self.last_used = Some(uri.clone());
        let mut text = document.text.to_string();
        for change in changes {
            match change.range {
                Some(range) => {
                    let lines = Lines::new(&text);
                    let [start, end] = [range.start, range.end]
                        .map(|position| usize::from(convert::offset(&lines, position, self.columns)));
                    text.replace_range(start.min(end)..start.max(end), &change.text);
                }
                None => text = change.text,
            }
        }
        (document.text, document.version) = (text.into(), version);
        self.publish_text(path);
    }

    fn publish_text(&mut self, path: PathBuf) {
        self.unanswered.insert(path.clone());
        self.revision += 1;
        self.host.set_text(&path, self.documents[&path].text.clone());
    }

    pub fn close(&mut self, uri: &Url) {
        self.last_used.take_if(|last| last == uri);
        if let Some(path) = self.path_of(uri).filter(|path| self.documents.remove(path).is_some()) {
            self.host.reload(&path);
            self.revision += 1;
            self.update_members();
        }
    }

    /// Takes in files or folders that changed on disk.
    pub fn disk_changed(&mut self, changed: &[PathBuf]) {
        let changed: BTreeSet<&Path> = changed.iter().map(PathBuf::as_path).collect();
        let mut known = self.host.known_paths();
        known.retain(|path| {
            !self.documents.contains_key(path) && path.ancestors().any(|above| changed.contains(above))
        });
        self.revision += known.iter().filter(|path| self.host.reload(path)).count() as u64;
        let holds_sources =
            |path: &Path| path.is_dir() || known.iter().any(|it| it != path && it.starts_with(path));
        for path in
            changed.iter().filter(|path| fleece_workspace::is_host_source(path) || holds_sources(path))
        {
            self.host.host_source_changed(path);
        }
        let is_listed =
            |path: &Path| self.sources.binary_search_by(|source| source.as_path().cmp(path)).is_ok();
        let may_change_list = |path: &&Path| {
            if discover::is_source(path) { is_listed(path) != path.exists() } else { path.is_dir() }
        };
        let is_gone = |path: &PathBuf| is_listed(path) && !path.exists();
        if changed.iter().any(may_change_list) || known.iter().any(is_gone) {
            self.discover();
        }
    }

    pub fn discover(&mut self) {
        let mut sources: Vec<PathBuf> =
            self.folders.iter().flat_map(|folder| discover::sources_in(folder)).collect();
        sources.sort();
        sources.dedup();
        self.sources = sources.into();
        self.setting = self.folders.iter().flat_map(|folder| discover::projects_above(folder)).collect();
        let settings: Vec<Vec<PathBuf>> =
            self.documents.iter().map(|(path, document)| self.setting_of(path, &document.uri)).collect();
        self.documents.values_mut().zip(settings).for_each(|(document, setting)| document.setting = setting);
        self.update_members();
    }

    fn update_members(&mut self) {
        let settings = self.documents.values().flat_map(|document| &document.setting).chain(&self.setting);
        let open = self.documents.keys().filter(|path| discover::is_source(path));
        let mut members: Vec<PathBuf> = self.sources.iter().chain(open).chain(settings).cloned().collect();
        members.sort();
        members.dedup();
        self.host.set_members(&members);
    }
}
