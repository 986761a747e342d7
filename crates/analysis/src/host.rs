//! What the Java, Python and organisation sources near a system say. They are read only as words.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::database::HostFolder;
use crate::{Db, File};

#[derive(Debug, Default, PartialEq)]
pub struct Host {
    /// In small letters.
    words: FxHashSet<SmolStr>,
    /// By the name of their class.
    java_files: FxHashMap<String, Vec<File>>,
    /// The environments that are written in AgentSpeak.
    pub scripts: Vec<String>,
    pub has_python: bool,
    pub has_jars: bool,
}

/// What a source has if it writes literals with a namespace.
pub const PREFIX_WORD: &str = "::";

impl Host {
    /// Java often makes a name from a constant in capitals, so case does not count.
    pub fn names(&self, word: &str) -> bool {
        !self.words.is_empty() && self.words.contains(word.to_lowercase().as_str())
    }

    /// The sources of a class such as `env.Grid`.
    pub fn class(&self, db: &dyn Db, name: &str) -> Vec<File> {
        let path = name.replace('.', "/") + ".java";
        let namesakes = self.java_files.get(name.rsplit('.').next().unwrap_or(name)).into_iter().flatten();
        namesakes.copied().filter(|file| file.path(db).ends_with(&path)).collect()
    }

    /// The Java sources that hold a word, by path.
    pub fn java_naming(&self, db: &dyn Db, word: &str) -> impl Iterator<Item = File> + use<> {
        let all = self.java_files.values().flatten().copied();
        let mut files: Vec<File> =
            all.filter(|&file| words(db, file).contains(word.to_lowercase().as_str())).collect();
        files.sort_by_key(|file| file.path(db));
        files.into_iter()
    }

    /// The classes of a package such as `jia`, by their short names.
    pub fn package(&self, db: &dyn Db, name: &str) -> Vec<String> {
        let folder = name.replace('.', "/");
        let inside = self
            .java_files
            .iter()
            .filter(|(_, files)| files.iter().any(|it| it.folder(db).ends_with(&folder)));
        inside.map(|(class, _)| class.clone()).collect()
    }
}

pub(crate) fn words_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
    words.filter(|word| word.starts_with(char::is_alphabetic))
}

#[salsa::tracked]
fn words(db: &dyn Db, file: File) -> FxHashSet<SmolStr> {
    let text = file.text(db);
    let distinct: FxHashSet<&str> = words_in(text).collect();
    let has_prefix = text.split('"').skip(1).step_by(2).any(|quoted| quoted.contains(PREFIX_WORD));
    distinct
        .into_iter()
        .chain(has_prefix.then_some(PREFIX_WORD))
        .map(|word| word.to_lowercase().into())
        .collect()
}

#[salsa::tracked]
fn host_in(db: &dyn Db, folder: HostFolder) -> Host {
    let mut host = Host::default();
    for path in folder.sources(db) {
        let ending = path.extension().unwrap_or_default();
        if ending == "jar" {
            host.has_jars = true;
            continue;
        }
        let file = db.file(path);
        host.has_python |= ending == "py";
        host.scripts.extend(file.name(db).strip_suffix(fleece_workspace::SCRIPT_ENDING).map(str::to_owned));
        if let Some(class) = file.name(db).strip_suffix(".java") {
            host.java_files.entry(class.to_owned()).or_default().push(file);
        }
        host.words.extend(words(db, file).iter().cloned());
    }
    host
}

#[salsa::tracked(returns(copy))]
fn folder_of(db: &dyn Db, root: File) -> HostFolder {
    db.host_folder(root.folder(db))
}

/// `root` is a project file, or a module that none names.
pub fn host(db: &dyn Db, root: File) -> &Host {
    host_in(db, folder_of(db, root))
}
