//! Where a file that a program names is sought.

use std::path::{Component, Path, PathBuf};

use crate::agentspeak::Include;
use crate::agentspeak::libraries::{Jar, Library};

/// The files that exist, as the caller knows them.
pub trait Files {
    fn exists(&self, path: &Path) -> bool;

    /// The user's copy of a jar, for the project in `root`. Its entries have the paths that [`in_jar`] makes.
    fn jar(&self, jar: Jar, root: &Path) -> Option<PathBuf>;
}

/// The places of one system: its folder, and its `aslSourcePath`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchPath {
    pub root: PathBuf,
    pub folders: Vec<String>,
    /// With no project file the real path is unknown, and the includer's folder always counts.
    pub is_guessed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Found {
    File(PathBuf),
    /// A well-known module of a jar that is not at hand.
    Library(&'static Library),
    /// Out of our sight: in another jar or package, or at a URL.
    Elsewhere,
    Nothing,
}

/// How many folders above a file its project may start.
pub const LEVELS_ABOVE: usize = 4;

/// Where sources usually are, below a project's folder.
const USUAL_FOLDERS: [&str; 7] =
    ["", "inc", "src/asl", "src/asl/inc", "src/agt", "src/agt/inc", "src/main/asl"];

pub fn in_jar(jar: &Path, entry: &str) -> PathBuf {
    let mut path = jar.as_os_str().to_owned();
    path.push("!");
    normalize(&Path::new(&path).join(entry))
}

/// The jar and the entry of a path that [`in_jar`] made.
pub fn split_jar(path: &Path) -> Option<(PathBuf, String)> {
    let marked = path.ancestors().find(|folder| folder.extension().is_some_and(|ending| ending == "jar!"))?;
    Some((marked.with_extension("jar"), path.strip_prefix(marked).ok()?.to_str()?.replace('\\', "/")))
}

/// Removes `.` and `..`, without asking the disk.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            Component::ParentDir if normal.has_root() => {}
            other => normal.push(other),
        }
    }
    normal
}

/// A name as a program writes it, from `folder`.
pub fn join(folder: &Path, name: &str) -> PathBuf {
    normalize(&folder.join(name.strip_prefix("file:").unwrap_or(name).replace('\\', "/")))
}

impl SearchPath {
    /// For a file that no project names: its own folder, then the usual places in the folders above it.
    pub fn around(file: &Path) -> SearchPath {
        let root = file.parent().unwrap_or(file).to_owned();
        let places = (0..root.ancestors().count().min(LEVELS_ABOVE + 1))
            .flat_map(|up| USUAL_FOLDERS.map(|folder| "../".repeat(up) + folder));
        SearchPath { root, folders: places.collect(), is_guessed: true }
    }

    /// Adds the places of a project that the file may belong to, behind those already there.
    pub fn also(&mut self, project: &SearchPath) {
        let folders = std::iter::once("").chain(project.folders.iter().map(String::as_str));
        self.folders.extend(folders.map(|folder| match folder.starts_with('$') {
            true => folder.to_owned(),
            false => join(&project.root, folder).to_string_lossy().into_owned(),
        }));
    }

    /// Jason's order: the project's folder, the source path, then `near`, the folder of the including module.
    pub fn find(&self, name: &str, near: Option<&Path>, files: &impl Files) -> Found {
        if name.starts_with('$') {
            return self.find_in_package(name, files);
        }
        if ["http:", "https:", "jar:", "ClassResource:"].iter().any(|scheme| name.starts_with(scheme)) {
            return Found::Elsewhere;
        }
        let in_folder =
            |folder: &Path| Some(join(folder, name)).filter(|path| files.exists(path)).map(Found::File);
        if let Some(found) =
            near.filter(|_| self.is_guessed).and_then(in_folder).or_else(|| in_folder(&self.root))
        {
            return found;
        }
        // Jason deletes every `./` from the paths that it builds, which ruins a `../`.
        let survives = |part: &str| self.is_guessed || !part.split(['/', '\\']).any(|step| step == "..");
        let mut otherwise = Found::Nothing;
        for folder in self.folders.iter().filter(|folder| survives(folder) && survives(name)) {
            let found = match folder.starts_with('$') {
                true => {
                    Some(self.find_in_package(&format!("{}/{name}", folder.trim_end_matches('/')), files))
                }
                false => in_folder(&join(&self.root, folder)),
            };
            match found {
                Some(Found::Elsewhere) => otherwise = Found::Elsewhere,
                Some(found) => return found,
                None => {}
            }
        }
        near.filter(|_| survives(name)).and_then(in_folder).unwrap_or(otherwise)
    }

    /// The last folder in which an include is sought. `includer` is `None` for a directive in the agent's main file.
    pub fn near<'a>(
        &self,
        include: &Include,
        main: &'a Path,
        includer: Option<&'a Path>,
    ) -> Option<&'a Path> {
        let near = match includer {
            _ if self.is_guessed => Some(includer.unwrap_or(main)),
            _ if include.at_run_time => Some(main),
            _ if include.in_block => None,
            includer => includer,
        };
        near?.parent()
    }

    fn find_in_package(&self, name: &str, files: &impl Files) -> Found {
        let Some((jar, entry)) = Jar::of_path(name) else { return Found::Elsewhere };
        let path = files.jar(jar, &self.root).map(|path| in_jar(&path, entry));
        // The project may be built with another version than the jar at hand, so a miss proves nothing.
        path.filter(|path| files.exists(path))
            .map(Found::File)
            .or(Library::at(jar, entry).map(Found::Library))
            .unwrap_or(Found::Elsewhere)
    }
}
