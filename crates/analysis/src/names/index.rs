//! The files that use each name. Typing leaves the index as it is, and what has changed since lies over it.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::{Usage, Use, usage};
use crate::{Db, File, Workspace, graph};

/// A changed name makes salsa look again at all the names of its shelf.
const SHELVES: u64 = 1024;

#[derive(Default)]
struct Index {
    /// By path.
    users: FxHashMap<SmolStr, SmallVec<[File; 2]>>,
    /// Each after its place in that order.
    usages: FxHashMap<File, (usize, Arc<Usage>)>,
}

/// How a file now uses a name.
#[derive(Clone, Debug, PartialEq)]
struct Change {
    name: SmolStr,
    file: File,
    uses: Vec<Use>,
}

#[salsa::tracked]
fn indexed_usage(db: &dyn Db, file: File) -> Arc<Usage> {
    file.held_usage(db).as_ref().unwrap_or_else(|| usage(db, file)).clone()
}

#[salsa::tracked(no_eq)]
fn index(db: &dyn Db) -> Index {
    let mut index = Index::default();
    for (place, &file) in graph::all_files(db).iter().enumerate() {
        let usage = indexed_usage(db, file);
        usage.keys().for_each(|name| index.users.entry(name.clone()).or_default().push(file));
        index.usages.insert(file, (place, usage.clone()));
    }
    index
}

#[salsa::tracked(returns(deref))]
fn changes_in(db: &dyn Db, file: File) -> Vec<Change> {
    let (old, new) = (indexed_usage(db, file), usage(db, file));
    let changed = new.iter().filter(|&(name, uses)| old.get(name) != Some(uses));
    let changed = changed.map(|(name, uses)| (name, uses.clone()));
    let gone = old.keys().filter(|name| !new.contains_key(*name)).map(|name| (name, Vec::new()));
    changed.chain(gone).map(|(name, uses)| Change { name: name.clone(), file, uses }).collect()
}

fn shelf_of(name: &str) -> u64 {
    FxBuildHasher.hash_one(name) % SHELVES
}

#[salsa::tracked]
fn shelves(db: &dyn Db) -> FxHashMap<u64, Vec<Change>> {
    let mut shelves: FxHashMap<u64, Vec<Change>> = FxHashMap::default();
    for change in Workspace::get(db).recent(db).iter().flat_map(|&file| changes_in(db, file)) {
        shelves.entry(shelf_of(&change.name)).or_default().push(change.clone());
    }
    shelves
}

#[salsa::tracked(returns(deref))]
fn shelf(db: &dyn Db, _: Workspace, number: u64) -> Vec<Change> {
    shelves(db).get(&number).cloned().unwrap_or_default()
}

/// One name, as it is used now in the files of the graph.
pub(super) struct Entry<'db> {
    name: &'db str,
    index: &'db Index,
    changes: Vec<&'db Change>,
    /// Those that used it when the index was made, by path.
    pub indexed: &'db [File],
}

impl<'db> Entry<'db> {
    /// As it was when the index was made.
    pub fn unchanged(db: &'db dyn Db, name: &'db str) -> Entry<'db> {
        let index = index(db);
        Entry { name, index, changes: Vec::new(), indexed: index.users.get(name).map_or(&[], |files| files) }
    }

    pub fn of(db: &'db dyn Db, name: &'db str) -> Entry<'db> {
        let shelf = shelf(db, Workspace::get(db), shelf_of(name));
        Entry { changes: shelf.iter().filter(|it| it.name == name).collect(), ..Entry::unchanged(db, name) }
    }

    pub fn changed(&self) -> impl Iterator<Item = File> {
        self.changes.iter().map(|it| it.file)
    }

    /// Among all files, by path.
    pub fn place_of(&self, file: File) -> Option<usize> {
        Some(self.index.usages.get(&file)?.0)
    }

    pub fn uses_in(&self, file: File) -> &'db [Use] {
        let changed = self.changes.iter().find(|it| it.file == file).map(|it| &it.uses);
        changed.or_else(|| self.index.usages.get(&file)?.1.get(self.name)).map_or(&[], |uses| uses)
    }
}
