//! Which files make up a module.

use std::path::{Path, PathBuf};

use smol_str::SmolStr;

use crate::search::join;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileReference {
    /// With its ending.
    pub path: SmolStr,
    pub kind: ReferenceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReferenceKind {
    /// `Include: file.2apl`, the platform's textual merge.
    Merge,
    /// `Include: module`, the thesis's instance in the same sharing scope.
    Instance,
    /// `create(module, …)`
    Creation,
}

impl FileReference {
    /// The thesis allows only bare names in `Include:`, and the platform loads nothing for those.
    pub fn included(name: &str) -> FileReference {
        if name.contains('.') {
            FileReference { path: name.into(), kind: ReferenceKind::Merge }
        } else {
            FileReference { path: format!("{name}.2apl").into(), kind: ReferenceKind::Instance }
        }
    }

    pub fn created(name: &str) -> FileReference {
        let path = format!("{}.2apl", name.trim_end_matches(".2apl")).into();
        FileReference { path, kind: ReferenceKind::Creation }
    }
}

/// Where a file is sought, in order: beside the one that names it, and in the project's folder.
pub fn candidates(name: &str, near: &Path, root: &Path) -> [PathBuf; 2] {
    [join(near, name), join(root, name)]
}

/// A textual include of a file that is already merged. A site is a file and one of its references.
pub enum Repeat<F> {
    Cycle(Vec<(F, usize)>),
    Twice { site: (F, usize), file: F },
}

/// A module and all that its textual includes reach, breadth first. `includes` gives those of one file, each with
/// the number of its reference.
pub fn merge<F: Copy + PartialEq>(
    module: F,
    mut includes: impl FnMut(F) -> Vec<(usize, F)>,
) -> (Vec<F>, Vec<Repeat<F>>) {
    // Each file, with the index of its includer here and of the reference there.
    let mut merged: Vec<(F, Option<(usize, usize)>)> = vec![(module, None)];
    let (mut next, mut repeats) = (0, Vec::new());
    while let Some(&(from, _)) = merged.get(next) {
        for (index, file) in includes(from) {
            if merged.iter().all(|(known, _)| *known != file) {
                merged.push((file, Some((next, index))));
                continue;
            }
            let route = std::iter::successors(Some((next, index)), |&(at, _)| merged[at].1);
            let mut sites: Vec<(F, usize)> = route.map(|(at, index)| (merged[at].0, index)).collect();
            sites.reverse();
            repeats.push(match sites.iter().position(|(includer, _)| *includer == file) {
                Some(start) => Repeat::Cycle(sites.split_off(start)),
                None => Repeat::Twice { site: (from, index), file },
            });
        }
        next += 1;
    }
    (merged.into_iter().map(|(file, _)| file).collect(), repeats)
}
