//! The uses of one name in one system, or in the workspace.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use smallvec::SmallVec;
use smol_str::SmolStr;

use super::index::Entry;
use super::part::{Part, first_loader};
use super::{Use, usage};
use crate::agents::{self, System};
use crate::{Db, File, Workspace, graph};

/// A name that more files use is kept in parts, each for so many agents or files. An edit makes only one of them anew.
const PART_SIZE: usize = 128;

#[derive(Debug, PartialEq)]
pub struct Uses {
    parts: SmallVec<[Arc<Part>; 1]>,
}

impl Uses {
    /// In the order of a system's files, or else by path.
    pub fn all(&self) -> impl Iterator<Item = &(File, Use)> {
        self.parts().flatten()
    }

    /// The same in runs, none of which is empty or divides a file's.
    pub fn parts(&self) -> impl Iterator<Item = &[(File, Use)]> {
        self.parts.iter().map(|part| &part.all[..])
    }

    /// At least those in an agent's files, and one of each kind of message that may reach it.
    pub fn near<'a>(&'a self, system: &'a System, agent: usize) -> impl Iterator<Item = &'a (File, Use)> {
        let loads = system.agents[agent].linked.loads.iter();
        let loaders: Option<Vec<usize>> = (self.parts.len() > 1)
            .then(|| loads.filter_map(|load| first_loader(system, load.file)).collect());
        self.parts.iter().flat_map(move |part| part.near(system, agent, loaders.as_deref()))
    }

    /// At least one with each arity, sort and role, both sent and not.
    pub fn kinds(&self) -> impl Iterator<Item = &(File, Use)> {
        self.parts.iter().flat_map(|part| part.kinds())
    }
}

/// Where a file comes in the order: by the agent and the index of its first load, or else by its path.
type Rank = (usize, usize);

struct Scope<'db> {
    entry: Entry<'db>,
    system: Option<&'db System>,
}

impl Scope<'_> {
    /// Those that may have used the name when the index was made.
    fn candidates(&self) -> &[File] {
        let modules = self.system.map(|it| &it.modules[..]);
        modules.filter(|it| it.len() < self.entry.indexed.len()).unwrap_or(self.entry.indexed)
    }

    fn rank(&self, file: File) -> Option<Rank> {
        match self.system {
            Some(system) => system.loads_of(file, None).first().copied(),
            None => Some((self.entry.place_of(file)?, 0)),
        }
    }

    /// In order, each once, and without those outside the scope.
    fn ranked(&self, files: impl Iterator<Item = File>) -> Vec<(Rank, File)> {
        let mut ranked: Vec<(Rank, File)> = files.filter_map(|file| Some((self.rank(file)?, file))).collect();
        ranked.sort_unstable_by_key(|it| it.0);
        ranked.dedup();
        ranked
    }

    fn part(&self, files: &[(Rank, File)]) -> Arc<Part> {
        Arc::new(Part::of(files.iter().map(|&(_, file)| (file, self.entry.uses_in(file))), self.system))
    }
}

fn part_number(((first, _), _): &(Rank, File)) -> usize {
    first / PART_SIZE
}

#[salsa::tracked]
fn indexed_parts(db: &dyn Db, _: Workspace, root: Option<File>, name: SmolStr) -> BTreeMap<usize, Arc<Part>> {
    let scope =
        Scope { entry: Entry::unchanged(db, &name), system: root.map(|root| agents::system(db, root)) };
    let files = scope.ranked(scope.candidates().iter().copied());
    let runs = files.chunk_by(|a, b| part_number(a) == part_number(b));
    runs.map(|run| (part_number(&run[0]), scope.part(run))).collect()
}

#[salsa::tracked]
fn uses_of(db: &dyn Db, workspace: Workspace, root: Option<File>, name: SmolStr) -> Uses {
    let scope = Scope { entry: Entry::of(db, &name), system: root.map(|root| agents::system(db, root)) };
    let mut parts = SmallVec::<[Arc<Part>; 1]>::new();
    let mut add = |part: Arc<Part>| parts.extend((!part.all.is_empty()).then_some(part));
    let read = |files: &[File]| {
        let uses = files.iter().map(|&file| (file, usage(db, file).get(&name).map_or(&[][..], |uses| uses)));
        Arc::new(Part::of(uses, scope.system))
    };
    // Project files come first, and have no loads to be ranked by.
    scope.system.into_iter().for_each(|system| add(read(&system.project_files)));
    match scope.system.zip(root) {
        // The index need not have what a project from outside the workspace would load by itself.
        Some((system, root)) if !graph::setting(db, root).is_root => add(read(&system.modules)),
        _ if scope.candidates().len() <= PART_SIZE => {
            add(scope.part(&scope.ranked(scope.candidates().iter().copied().chain(scope.entry.changed()))))
        }
        _ => {
            let mut by_number = indexed_parts(db, workspace, root, name.clone()).clone();
            let changed = scope.ranked(scope.entry.changed());
            for number in changed.iter().map(part_number).collect::<BTreeSet<_>>() {
                let known = by_number.get(&number).into_iter().flat_map(|part| &part.all).map(|it| it.0);
                let new = changed.iter().filter(|it| part_number(it) == number).map(|it| it.1);
                let files = scope.ranked(known.chain(new));
                by_number.insert(number, scope.part(&files));
            }
            by_number.into_values().for_each(add);
        }
    }
    Uses { parts }
}

/// In the system of `root`, or else in the whole workspace.
pub fn uses<'db>(db: &'db dyn Db, root: Option<File>, name: &str) -> &'db Uses {
    uses_of(db, Workspace::get(db), root, name.into())
}
