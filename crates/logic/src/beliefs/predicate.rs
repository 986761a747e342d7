//! The clauses of one predicate, and their indexes.

use std::collections::hash_map::Entry;
use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHasher};

use super::Clause;
use crate::Term;
use crate::ranked::{Place, Rank, Ranked};

const MOST_INDEXES: usize = 8;

/// Which arguments a query binds, and a hash of their values.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub(super) mask: u32,
    hash: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Predicate {
    pub(super) clauses: Ranked<Clause>,
    pub(super) indexes: Vec<Index>,
}

#[derive(Clone)]
pub(super) struct Index {
    mask: u32,
    ranks: FxHashMap<u64, Ranked<()>>,
    /// The clauses that have a variable in one of these arguments.
    open: Ranked<()>,
}

impl Probe {
    pub(super) fn of<'a>(arguments: impl Iterator<Item = &'a Term>, wanted: u32) -> Probe {
        let (mut mask, mut hasher) = (0, FxHasher::default());
        for (position, argument) in arguments.take(32).enumerate() {
            if wanted & (1 << position) != 0 && argument.is_settled() {
                mask |= 1 << position;
                argument.hash_outline(&mut hasher, &mut 24);
            }
        }
        Probe { mask, hash: hasher.finish() }
    }
}

impl Index {
    fn hash_of(&self, clause: &Clause) -> Option<u64> {
        let probe = Probe::of(clause.head.arguments().iter(), self.mask);
        (probe.mask == self.mask).then_some(probe.hash)
    }

    pub(super) fn insert(&mut self, rank: Rank, clause: &Clause) {
        match self.hash_of(clause) {
            Some(hash) => self.ranks.entry(hash).or_default().insert(rank, ()),
            None => self.open.insert(rank, ()),
        }
    }

    pub(super) fn remove(&mut self, rank: Rank, clause: &Clause) {
        match self.hash_of(clause).map(|hash| self.ranks.entry(hash)) {
            Some(Entry::Occupied(ranks)) if ranks.get().len() == 1 => drop(ranks.remove()),
            Some(Entry::Occupied(mut ranks)) => drop(ranks.get_mut().remove(rank)),
            _ => drop(self.open.remove(rank)),
        }
    }
}

impl Predicate {
    pub(super) fn wants_index(&self, mask: u32) -> bool {
        mask != 0 && self.indexes.len() < MOST_INDEXES && self.indexes.iter().all(|index| index.mask != mask)
    }

    pub(super) fn add_index(&mut self, mask: u32) {
        let mut index = Index { mask, ranks: FxHashMap::default(), open: Ranked::default() };
        for (rank, clause) in self.clauses.iter() {
            index.insert(rank, clause);
        }
        self.indexes.push(index);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    #[inline(always)]
    pub fn only(&self) -> Option<&Clause> {
        self.clauses.only()
    }

    /// The first clause after a place that neither the probe nor `is_wanted` rules out.
    #[inline(always)]
    pub fn find_after(
        &self,
        probe: Option<Probe>,
        after: Place,
        mut is_wanted: impl FnMut(Rank, &Clause) -> bool,
    ) -> Option<(Place, &Clause)> {
        match probe {
            Some(probe) => self.find_in_index(probe, after, &mut is_wanted),
            None => self.clauses.find_after(after, is_wanted),
        }
    }

    #[inline(never)]
    fn find_in_index(
        &self,
        probe: Probe,
        mut after: Place,
        is_wanted: &mut dyn FnMut(Rank, &Clause) -> bool,
    ) -> Option<(Place, &Clause)> {
        let Some(index) = self.indexes.iter().find(|it| it.mask == probe.mask) else {
            return self.clauses.find_after(after, is_wanted);
        };
        let (keyed, open) = (index.ranks.get(&probe.hash), Some(&index.open).filter(|it| it.len() > 0));
        loop {
            let first = |ranks: Option<&Ranked<()>>| Some(ranks?.find_after(after, |_, ()| true)?.0);
            after = match (first(keyed), first(open)) {
                (Some(keyed), Some(open)) if open.rank < keyed.rank => open,
                (keyed, open) => keyed.or(open)?,
            };
            let clause = self.clauses.get(after.rank)?;
            if is_wanted(after.rank, clause) {
                return Some((after, clause));
            }
        }
    }
}
