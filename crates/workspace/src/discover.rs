//! Which files belong to a workspace.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use fleece_program::Format;
use fleece_program::search::normalize;

use crate::{CONFIG_FILE, ReadError};

const BUILD_FOLDERS: [&str; 6] = ["bin", "build", "target", "out", "dist", "classes"];
/// How many folders above a file its project is sought.
const MOST_LEVELS: usize = 6;

/// Whether fleece reads the file without being led to it. `.pl` is also Perl's, so those wait to be named.
pub fn is_source(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !is_hidden && is_known_kind(path) && Format::of_path(path) != Some(Format::Prolog)
}

pub fn is_known_kind(path: &Path) -> bool {
    Format::of_path(path).is_some() || path.ends_with(CONFIG_FILE)
}

pub fn is_project(path: &Path) -> bool {
    Format::of_path(path).is_some_and(Format::is_project)
}

/// The absolute path, without `.` and `..`.
pub fn absolute(path: &Path) -> PathBuf {
    normalize(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}

fn entries(folder: &Path, depth: Option<usize>) -> impl Iterator<Item = PathBuf> {
    let mut builder = ignore::WalkBuilder::new(folder);
    // What a folder above ignores was still asked for.
    builder
        .parents(false)
        .git_global(false)
        .max_depth(depth)
        .filter_entry(|entry| entry.file_name() != "node_modules");
    builder.build().flatten().map(ignore::DirEntry::into_path)
}

fn walk(folder: &Path, depth: Option<usize>) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> =
        entries(folder, depth).filter(|path| is_source(path) && !path.is_dir()).collect();
    files.sort();
    files
}

/// The folders that [`sources_in`] would search but may not list, each with the reason.
pub fn unreadable_folders_in(folder: &Path) -> Vec<(PathBuf, ReadError)> {
    let refusal = |path: PathBuf| path.read_dir().err().map(|error| (path, error.into()));
    let is_searched = |path: &PathBuf| path.is_dir() && (path == folder || !path.is_symlink());
    entries(folder, None).filter(is_searched).filter_map(refusal).collect()
}

/// Every file below a folder, by path.
pub fn all_files_in(folder: &Path) -> Vec<PathBuf> {
    let entries =
        ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(OsStr::cmp).build();
    entries
        .flatten()
        .filter(|entry| entry.depth() > 0 && entry.path().is_file())
        .map(ignore::DirEntry::into_path)
        .collect()
}

/// The sources below a folder, but not hidden or ignored ones, nor the copies that builds leave behind.
pub fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let files = walk(folder, None);
    let build_folder_of = |path: &Path| {
        let inside = path.ancestors().skip(1).take_while(|above| *above != folder);
        inside
            .filter(|above| BUILD_FOLDERS.iter().any(|name| above.ends_with(name)))
            .last()
            .map(Path::to_owned)
    };
    let mut originals: HashSet<(&Path, Option<&OsStr>)> = HashSet::new();
    for file in files.iter().filter(|file| build_folder_of(file).is_none()) {
        originals.extend(file.ancestors().skip(1).map(|above| (above, file.file_name())));
    }
    // Some people keep their only sources in `bin`, so a file is a copy only if there is an original beside that folder.
    let is_copy = |file: &Path| {
        build_folder_of(file).is_some_and(|build| {
            build.parent().is_some_and(|beside| originals.contains(&(beside, file.file_name())))
        })
    };
    files.iter().filter(|file| !is_copy(file)).cloned().collect()
}

/// The folders in which a file's project may be, nearest first. A repository's top is the last.
fn folders_above(path: &Path) -> impl Iterator<Item = &Path> {
    let mut inside = true;
    let folders = path.ancestors().skip(usize::from(!path.is_dir())).take(MOST_LEVELS);
    folders.take_while(move |folder| std::mem::replace(&mut inside, !folder.join(".git").exists()))
}

/// The project files in the nearest folder above `path` that has any.
pub fn projects_above(path: &Path) -> Vec<PathBuf> {
    let projects_in =
        |folder: &Path| walk(folder, Some(1)).into_iter().filter(|file| is_project(file)).collect::<Vec<_>>();
    folders_above(path).map(projects_in).find(|projects| !projects.is_empty()).unwrap_or_default()
}

/// The files that may load a file or the files of a folder, and so give them their setting.
pub fn setting_of(path: &Path) -> Vec<PathBuf> {
    let mut files = projects_above(path);
    files.extend(folders_above(path).take(2).flat_map(|folder| walk(folder, Some(1))));
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_in_build_folders_are_left_out_but_sole_sources_are_not() {
        let root = tempfile::tempdir().unwrap();
        let kept = ["game/bin/player.asl", "shop/main.mas2j", "shop/src/asl/bob.asl"];
        for name in kept.iter().chain(&["shop/build/resources/bob.asl", "shop/._bob.asl", "shop/script.pl"]) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        assert_eq!(sources_in(root.path()), kept.map(|name| root.path().join(name)));
        assert_eq!(projects_above(&root.path().join(kept[2])), [root.path().join(kept[1])]);
    }
}
