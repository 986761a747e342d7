//! Finds the user's Jason, JaCaMo and Moise jars, and reads the modules in them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs, io};

use fleece_program::agentspeak::libraries::Jar;
use fleece_program::search::{self, split_jar};

use crate::file_system::{ReadError, read_text};

/// The Maven group and artifact of each release line.
fn coordinates(jar: Jar) -> &'static [(&'static str, &'static str)] {
    match jar {
        Jar::Jason => &[
            ("io.github.jason-lang", "jason-interpreter"),
            ("org.jason", "jason"),
            ("org.jason-lang", "jason"),
        ],
        Jar::Jacamo => &[("org.jacamo", "jacamo")],
        Jar::Moise => &[("org.jacamo", "moise")],
    }
}

/// The version in a name such as `jason-3.1.jar`, if that is the jar.
fn version(jar: Jar, path: &Path) -> Option<Vec<u32>> {
    let stem = path.file_name()?.to_str()?.strip_suffix(".jar")?;
    let rest = stem.strip_prefix(jar.name())?.trim_start_matches("-interpreter").trim_start_matches('-');
    let is_release = rest.is_empty() || rest.starts_with(|c: char| c.is_ascii_digit());
    (is_release && !rest.ends_with("sources") && !rest.ends_with("javadoc"))
        .then(|| rest.split(['.', '-']).map_while(|part| part.parse().ok()).collect())
}

fn files_below(folders: impl IntoIterator<Item = PathBuf>, depth: usize) -> impl Iterator<Item = PathBuf> {
    let walk = move |folder: PathBuf| {
        ignore::WalkBuilder::new(folder).standard_filters(false).max_depth(Some(depth)).build()
    };
    folders
        .into_iter()
        .filter(|folder| folder.is_dir())
        .flat_map(walk)
        .flatten()
        .map(ignore::DirEntry::into_path)
}

fn newest(jar: Jar, folders: impl IntoIterator<Item = PathBuf>, depth: usize) -> Option<PathBuf> {
    files_below(folders, depth)
        .filter_map(|path| Some((version(jar, &path)?, path)))
        .max()
        .map(|(_, path)| path)
}

pub fn jar_in_project(jar: Jar, root: &Path) -> Option<PathBuf> {
    newest(jar, root.ancestors().take(3).flat_map(|folder| [folder.join("lib"), folder.join("libs")]), 1)
}

/// In an installation that the environment names, or else in the Maven and Gradle caches.
pub fn installed_jar(jar: Jar) -> Option<PathBuf> {
    let homes = ["JASON_HOME", "JACAMO_HOME"].into_iter().filter_map(env::var_os).map(PathBuf::from);
    let places = homes.flat_map(|home| {
        ["", "libs", "lib", "build/libs", "jason-interpreter/build/libs"].map(|it| home.join(it))
    });
    let caches = coordinates(jar).iter().flat_map(|(group, artifact)| cache_folders(group, artifact));
    newest(jar, places, 1).or_else(|| newest(jar, caches, 3))
}

/// Where Maven and Gradle keep the versions of an artifact.
fn cache_folders(group: &str, artifact: &str) -> Vec<PathBuf> {
    let Some(home) = env::home_dir() else { return Vec::new() };
    let gradle = env::var_os("GRADLE_USER_HOME").map_or(home.join(".gradle"), PathBuf::from);
    let maven = home.join(".m2/repository").join(group.replace('.', "/")).join(artifact);
    vec![maven, gradle.join("caches/modules-2/files-2.1").join(group).join(artifact)]
}

/// The jar of this version, or with `None` of any.
pub fn cached_artifact(group: &str, artifact: &str, version: Option<&str>) -> Option<PathBuf> {
    let is_it = |path: &PathBuf| {
        let own = path
            .file_name()
            .and_then(|name| name.to_str()?.strip_prefix(artifact)?.strip_prefix('-')?.strip_suffix(".jar"));
        own.is_some_and(|own| version.map_or(!own.contains('-'), |version| own == version))
    };
    files_below(cache_folders(group, artifact), 3).filter(is_it).max()
}

type Archive = zip::ZipArchive<io::BufReader<fs::File>>;

fn open(jar: &Path) -> Result<Archive, ReadError> {
    // Opening a pipe might never end.
    if !fs::metadata(jar)?.is_file() {
        return Err(ReadError::Missing);
    }
    zip::ZipArchive::new(io::BufReader::new(fs::File::open(jar)?)).map_err(|_| ReadError::Missing)
}

pub(crate) fn read_entry(jar: &Path, entry: &str) -> Result<Arc<str>, ReadError> {
    read_text(open(jar)?.by_name(entry).map_err(|_| ReadError::Missing)?)
}

/// The names of a jar's entries. One that cannot be read has none.
pub fn jar_entries(jar: &Path) -> Vec<String> {
    let names = |archive: Archive| archive.file_names().flatten().map(|name| name.into_owned()).collect();
    open(jar).map(names).unwrap_or_default()
}

/// The first bytes of an entry.
pub fn jar_entry<const N: usize>(jar: &Path, entry: &str) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    io::Read::read_exact(&mut open(jar).ok()?.by_name(entry).ok()?, &mut bytes).ok().map(|()| bytes)
}

/// Where fleece keeps what it can make again.
pub fn cache_folder() -> Option<PathBuf> {
    let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os).map(PathBuf::from);
    let cache = named.into_iter().find(|folder| folder.is_absolute());
    Some(cache.or_else(|| Some(env::home_dir()?.join(".cache")))?.join("fleece"))
}

/// A path that an editor can open: for an entry of a jar, that of a copy in the user's cache.
pub fn extract_from_jar(path: &Path) -> Option<PathBuf> {
    let Some((jar, entry)) = split_jar(path) else { return Some(path.to_owned()) };
    let folder = cache_folder()?.join(jar.file_stem()?);
    let (copy, text) = (search::join(&folder, &entry), read_entry(&jar, &entry).ok()?);
    if fs::read(&copy).ok().as_deref() != Some(text.as_bytes()) {
        fs::create_dir_all(copy.parent()?).ok()?;
        fs::write(&copy, text.as_bytes()).ok()?;
    }
    Some(copy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_release_in_a_project_wins() {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("libs")).unwrap();
        for name in [
            "jason-2.6.jar",
            "jason-interpreter-3.10.0.jar",
            "jason-3.2.jar",
            "jason-4-sources.jar",
            "jason-util-9.jar",
        ] {
            fs::write(root.path().join("libs").join(name), "").unwrap();
        }
        assert_eq!(
            jar_in_project(Jar::Jason, root.path()),
            Some(root.path().join("libs/jason-interpreter-3.10.0.jar"))
        );
        assert_eq!(jar_in_project(Jar::Moise, root.path()), None);
    }
}
