//! Values in the order of their ranks. Most predicates have a few clauses, and a list beats a tree for those.

use std::collections::BTreeMap;

use smallvec::SmallVec;

/// A clause's place in the order of its predicate. It never changes, so a paused query can go on from one.
pub(crate) type Rank = i64;

const MOST_IN_A_LIST: usize = 32;

#[derive(Clone)]
pub(crate) enum Ranked<T> {
    Few(SmallVec<[(Rank, T); 1]>),
    Many(BTreeMap<Rank, T>),
}

impl<T> Default for Ranked<T> {
    fn default() -> Ranked<T> {
        Ranked::Few(SmallVec::new())
    }
}

impl<T> Ranked<T> {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Ranked::Few(list) => list.len(),
            Ranked::Many(tree) => tree.len(),
        }
    }

    /// The first from a rank on that is wanted.
    #[inline]
    pub fn find_from(&self, from: Rank, mut is_wanted: impl FnMut(&T) -> bool) -> Option<(Rank, &T)> {
        match self {
            Ranked::Few(list) => {
                list.iter().find(|(rank, it)| *rank >= from && is_wanted(it)).map(|(rank, it)| (*rank, it))
            }
            Ranked::Many(tree) => {
                tree.range(from..).find(|(_, it)| is_wanted(it)).map(|(rank, it)| (*rank, it))
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Rank, &T)> {
        let (list, tree) = match self {
            Ranked::Few(list) => (&list[..], None),
            Ranked::Many(tree) => (&[][..], Some(tree)),
        };
        list.iter()
            .map(|(rank, it)| (*rank, it))
            .chain(tree.into_iter().flatten().map(|(rank, it)| (*rank, it)))
    }

    pub fn get(&self, rank: Rank) -> Option<&T> {
        match self {
            Ranked::Few(list) => list.iter().find(|(own, _)| *own == rank).map(|(_, it)| it),
            Ranked::Many(tree) => tree.get(&rank),
        }
    }

    pub fn get_mut(&mut self, rank: Rank) -> Option<&mut T> {
        match self {
            Ranked::Few(list) => list.iter_mut().find(|(own, _)| *own == rank).map(|(_, it)| it),
            Ranked::Many(tree) => tree.get_mut(&rank),
        }
    }

    pub fn insert(&mut self, rank: Rank, value: T) {
        match self {
            Ranked::Few(list) if list.len() < MOST_IN_A_LIST => {
                list.insert(list.partition_point(|(own, _)| *own < rank), (rank, value))
            }
            Ranked::Few(list) => *self = Ranked::Many(list.drain(..).chain([(rank, value)]).collect()),
            Ranked::Many(tree) => drop(tree.insert(rank, value)),
        }
    }

    pub fn remove(&mut self, rank: Rank) -> Option<T> {
        match self {
            Ranked::Few(list) => Some(list.remove(list.iter().position(|(own, _)| *own == rank)?).1),
            Ranked::Many(tree) => tree.remove(&rank),
        }
    }
}
