//! The inputs: files, read on first use, and the list of those that make up the workspace.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fleece_program::agentspeak::Openings;
use fleece_program::agentspeak::libraries::Jar;
use fleece_program::search::Files;
use fleece_workspace::{FileSystem, ReadError};
use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};

use crate::edits::Outline;
use crate::names::Usage;

/// A path that something has asked about, whether or not a file is there.
#[salsa::input(debug)]
pub struct File {
    #[returns(deref)]
    pub path: PathBuf,
    /// Apart from the content, so that an edit does not disturb the searches that found the file.
    #[returns(copy)]
    pub exists: bool,
    pub content: Result<Arc<str>, ReadError>,
    /// This and the next two are set once the editor has the file. See `edits`.
    #[default]
    pub(crate) held_outline: Option<Outline>,
    #[default]
    pub(crate) held_openings: Option<Box<Openings>>,
    /// What the index of names has of it, which may be out of date while it is among [`Workspace::recent`].
    #[default]
    pub(crate) held_usage: Option<Arc<Usage>>,
}

/// Where the sources of some systems' hosts are.
#[salsa::input(debug)]
pub struct HostFolder {
    #[returns(deref)]
    pub sources: Vec<PathBuf>,
}

#[derive(Default)]
struct HostFolders {
    by_path: FxHashMap<PathBuf, HostFolder>,
    /// By the folder of a system.
    by_user: FxHashMap<PathBuf, HostFolder>,
}

#[salsa::input(singleton)]
pub struct Workspace {
    /// Where analysis starts. It goes on to whatever these load.
    #[returns(deref)]
    pub members: Vec<File>,
    /// The files that were last opened or edited, the latest at the end.
    #[returns(deref)]
    pub(crate) recent: Vec<File>,
}

/// What salsa did to answer a query, which is named.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Work {
    Executed(String),
    /// It found that the answer in memory still holds.
    Validated(String),
}

#[salsa::db]
pub trait Db: salsa::Database {
    fn file(&self, path: &Path) -> File;

    /// That of the systems in `folder`.
    fn host_folder(&self, folder: &Path) -> HostFolder;

    fn file_system(&self) -> &dyn FileSystem;
}

/// A clone is a snapshot. A change waits for all snapshots to be dropped, and cancels their queries.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Database>,
    files: Arc<Mutex<FxHashMap<PathBuf, File>>>,
    host_folders: Arc<Mutex<HostFolders>>,
    file_system: Arc<dyn FileSystem>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Path) -> File {
        let mut files = self.files();
        files.get(path).copied().unwrap_or_else(|| {
            let content = self.file_system.read(path);
            let builder = File::builder(path.to_owned(), content != Err(ReadError::Missing), content);
            let file =
                builder.durability(Durability::HIGH).held_openings_durability(Durability::MEDIUM).new(self);
            files.insert(path.to_owned(), file);
            file
        })
    }

    fn host_folder(&self, folder: &Path) -> HostFolder {
        let HostFolders { by_path, by_user } = &mut *self.host_folders();
        *by_user.entry(folder.to_owned()).or_insert_with(|| {
            *by_path.entry(self.file_system.host_folder(folder)).or_insert_with_key(|path| {
                HostFolder::builder(self.file_system.host_sources(path))
                    .durability(Durability::MEDIUM)
                    .new(self)
            })
        })
    }

    fn file_system(&self) -> &dyn FileSystem {
        &*self.file_system
    }
}

impl Database {
    pub fn new(file_system: Arc<dyn FileSystem>) -> Database {
        Database::with_storage(salsa::Storage::default(), file_system)
    }

    pub fn observed(
        file_system: Arc<dyn FileSystem>,
        observe: impl Fn(Work) + Send + Sync + 'static,
    ) -> Database {
        let name = |key| format!("{key:?}").split('(').next().unwrap_or_default().to_owned();
        let observer = move |event: salsa::Event| match event.kind {
            salsa::EventKind::WillExecute { database_key } => observe(Work::Executed(name(database_key))),
            salsa::EventKind::DidValidateMemoizedValue { database_key } => {
                observe(Work::Validated(name(database_key)))
            }
            _ => {}
        };
        Database::with_storage(salsa::Storage::new(Some(Box::new(observer))), file_system)
    }

    fn with_storage(storage: salsa::Storage<Database>, file_system: Arc<dyn FileSystem>) -> Database {
        let db = Database { storage, files: Arc::default(), host_folders: Arc::default(), file_system };
        let _singleton =
            Workspace::builder(Vec::new(), Vec::new()).members_durability(Durability::HIGH).new(&db);
        db
    }

    fn files(&self) -> MutexGuard<'_, FxHashMap<PathBuf, File>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn host_folders(&self) -> MutexGuard<'_, HostFolders> {
        self.host_folders.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lists anew the host folders that hold a path, or that it holds.
    pub fn list_host_sources(&mut self, changed: &Path) {
        let folders = self.host_folders().by_path.clone();
        for (path, folder) in
            folders.into_iter().filter(|(it, _)| changed.starts_with(it) || it.starts_with(changed))
        {
            let sources = self.file_system.host_sources(&path);
            if folder.sources(self) != sources {
                folder.set_sources(self).to(sources);
            }
        }
    }

    /// Every path that has been read or sought.
    pub fn known_paths(&self) -> Vec<PathBuf> {
        self.files().keys().cloned().collect()
    }

    pub(crate) fn known_files(&self) -> Vec<File> {
        self.files().values().copied().collect()
    }

    pub fn set_members(&mut self, paths: &[PathBuf]) {
        let (members, workspace): (Vec<File>, _) =
            (paths.iter().map(|path| self.file(path)).collect(), Workspace::get(self));
        if workspace.members(self) != members {
            workspace.set_members(self).to(members);
        }
    }

    /// Stops the queries of this snapshot when called, from any thread.
    pub fn canceller(&self) -> impl Fn() + Send + Sync + use<> {
        let token = salsa::Database::cancellation_token(self);
        move || token.cancel()
    }
}

impl File {
    /// Empty if it cannot be read.
    pub fn text(self, db: &dyn Db) -> &str {
        self.content(db).as_deref().unwrap_or_default()
    }

    pub fn name(self, db: &dyn Db) -> String {
        self.path(db).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn folder(self, db: &dyn Db) -> &Path {
        self.path(db).parent().unwrap_or(self.path(db))
    }
}

/// Lets a search ask the database, which then knows what the search depends on.
pub(crate) struct Probe<'db>(pub &'db dyn Db);

impl Files for Probe<'_> {
    fn exists(&self, path: &Path) -> bool {
        self.0.file(path).exists(self.0)
    }

    fn jar(&self, jar: Jar, root: &Path) -> Option<PathBuf> {
        crate::file::config_for(self.0, root)
            .and_then(|config| config.jar(jar))
            .or_else(|| self.0.file_system().jar(jar, root))
    }
}
