//! Reading files: from the disk, from jars, and from an editor's buffers.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, fs};

use fleece_program::agentspeak::libraries::Jar;
use fleece_program::search::{Files, split_jar};

use crate::{Config, decode, host, jars};

pub const MAX_FILE_SIZE: u64 = 32 * 1024 * 1024;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    Missing,
    NotText,
    TooLarge,
    Refused(String),
}

pub trait FileSystem: Send + Sync {
    fn read(&self, path: &Path) -> Result<Arc<str>, ReadError>;

    /// The user's copy of a jar, for the project in `root`.
    fn jar(&self, jar: Jar, root: &Path) -> Option<PathBuf>;

    /// The folder with the Java, Python and organisation sources that may surround the agents of `folder`.
    fn host_folder(&self, folder: &Path) -> PathBuf;

    /// Those sources, by path.
    fn host_sources(&self, host_folder: &Path) -> Vec<PathBuf>;
}

#[derive(Default)]
pub struct Disk {
    installed_jars: Mutex<HashMap<Jar, Option<PathBuf>>>,
}

/// Texts that count instead of what is beneath them.
#[derive(Clone, Default)]
pub struct Overlay {
    pub texts: HashMap<PathBuf, Arc<str>>,
    pub beneath: Option<Arc<dyn FileSystem>>,
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::Missing => f.write_str("there is no such file"),
            ReadError::NotText => f.write_str("it is not text in UTF-8, UTF-16 or Windows-1252"),
            ReadError::TooLarge => write!(f, "it is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20),
            ReadError::Refused(reason) => f.write_str(reason),
        }
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> ReadError {
        use io::ErrorKind::{InvalidFilename, InvalidInput, NotADirectory, NotFound};
        match error.kind() {
            NotFound | NotADirectory | InvalidFilename | InvalidInput => ReadError::Missing,
            _ => ReadError::Refused(error.to_string()),
        }
    }
}

pub(crate) fn read_text(source: impl Read) -> Result<Arc<str>, ReadError> {
    let mut bytes = Vec::new();
    if source.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_SIZE {
        return Err(ReadError::TooLarge);
    }
    decode(&bytes).map(Arc::from).ok_or(ReadError::NotText)
}

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> Result<Arc<str>, ReadError> {
        if let Some((jar, entry)) = split_jar(path) {
            return jars::read_entry(&jar, &entry);
        }
        match fs::metadata(path)? {
            metadata if metadata.is_file() => read_text(fs::File::open(path)?),
            metadata if metadata.is_dir() => Err(ReadError::Missing),
            // Reading a pipe or a device might never end. Programs do include `/dev/null`.
            _ if path == Path::new("/dev/null") => Ok(Arc::from("")),
            _ => Err(ReadError::NotText),
        }
    }

    fn jar(&self, jar: Jar, root: &Path) -> Option<PathBuf> {
        jars::jar_in_project(jar, root).or_else(|| {
            let mut installed = self.installed_jars.lock().unwrap_or_else(PoisonError::into_inner);
            installed.entry(jar).or_insert_with(|| jars::installed_jar(jar)).clone()
        })
    }

    fn host_folder(&self, folder: &Path) -> PathBuf {
        host::home_of(folder)
    }

    fn host_sources(&self, host_folder: &Path) -> Vec<PathBuf> {
        host::sources_in(host_folder)
    }
}

/// Lets a search ask a file system directly.
pub struct Searcher(pub Arc<dyn FileSystem>);

impl Searcher {
    /// The settings for the files of a folder. A `fleece.toml` with errors counts as empty.
    pub fn config(&self, folder: &Path) -> Config {
        Config::read_for(folder, &*self.0)
            .and_then(|(path, text)| Config::parse(&text.ok()?, &path).ok())
            .unwrap_or_default()
    }
}

impl Files for Searcher {
    fn exists(&self, path: &Path) -> bool {
        self.0.read(path) != Err(ReadError::Missing)
    }

    fn jar(&self, jar: Jar, root: &Path) -> Option<PathBuf> {
        self.config(root).jar(jar).or_else(|| self.0.jar(jar, root))
    }
}

impl FileSystem for Overlay {
    fn read(&self, path: &Path) -> Result<Arc<str>, ReadError> {
        match (self.texts.get(path), &self.beneath) {
            (Some(text), _) => Ok(text.clone()),
            (None, Some(beneath)) => beneath.read(path),
            (None, None) => Err(ReadError::Missing),
        }
    }

    fn jar(&self, jar: Jar, root: &Path) -> Option<PathBuf> {
        self.beneath.as_ref()?.jar(jar, root)
    }

    fn host_folder(&self, folder: &Path) -> PathBuf {
        self.beneath.as_ref().map_or_else(|| folder.to_owned(), |beneath| beneath.host_folder(folder))
    }

    fn host_sources(&self, host_folder: &Path) -> Vec<PathBuf> {
        let own =
            self.texts.keys().filter(|path| path.starts_with(host_folder) && host::is_host_source(path));
        let all = own.cloned().chain(self.beneath.iter().flat_map(|it| it.host_sources(host_folder)));
        all.collect::<BTreeSet<_>>().into_iter().collect()
    }
}
