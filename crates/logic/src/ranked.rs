//! Values in the order of their ranks, in short lists that are quick to go through and to change.

use std::collections::VecDeque;

use smallvec::SmallVec;

/// A clause's place in the order of its predicate. It never changes, so a paused query can go on from one.
pub(crate) type Rank = i64;

const MOST_IN_A_LIST: usize = 32;

/// A rank, and where it was last seen. That saves a search for as long as it is right.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub rank: Rank,
    list: u32,
    index: u32,
}

#[derive(Clone)]
pub(crate) enum Ranked<T> {
    Few(SmallVec<[(Rank, T); 1]>),
    Many(Box<Lists<T>>),
}

#[derive(Clone)]
pub(crate) struct Lists<T> {
    /// None is empty. Each comes with a rank that is at most its own first, and above all of the lists before it.
    lists: VecDeque<(Rank, Vec<(Rank, T)>)>,
    len: usize,
}

impl Place {
    /// Before all ranks.
    pub const START: Place = Place { rank: Rank::MIN, list: 0, index: 0 };
}

impl<T> Default for Ranked<T> {
    fn default() -> Ranked<T> {
        Ranked::Few(SmallVec::new())
    }
}

impl<T> Lists<T> {
    /// The list that a rank belongs in.
    #[inline]
    fn list_of(&self, rank: Rank) -> usize {
        self.lists.partition_point(|(least, _)| *least <= rank).saturating_sub(1)
    }

    fn insert(&mut self, rank: Rank, value: T) {
        self.len += 1;
        let has_room = |list: &Vec<(Rank, T)>| list.len() < MOST_IN_A_LIST;
        if self.lists.front().is_some_and(|(_, first)| rank < first[0].0) {
            match self.lists.front_mut().filter(|(_, first)| has_room(first)) {
                Some((least, first)) => {
                    first.insert(0, (rank, value));
                    *least = rank;
                }
                None => self.lists.push_front((rank, vec![(rank, value)])),
            }
        } else {
            match self.lists.back_mut().filter(|(_, last)| has_room(last)) {
                Some((_, last)) => last.push((rank, value)),
                None => self.lists.push_back((rank, vec![(rank, value)])),
            }
        }
    }

    fn remove(&mut self, rank: Rank) -> Option<T> {
        let at = self.list_of(rank);
        let (_, list) = self.lists.get_mut(at)?;
        let (_, value) = list.remove(index_of(list, rank)?);
        self.len -= 1;
        if list.is_empty() {
            self.lists.remove(at);
        }
        Some(value)
    }
}

#[inline(always)]
fn index_of<T>(list: &[(Rank, T)], rank: Rank) -> Option<usize> {
    // Clauses that were added in a row have ranks in a row.
    match rank.wrapping_sub(list.first()?.0) as usize {
        guess if list.get(guess).is_some_and(|(own, _)| *own == rank) => Some(guess),
        _ => list.binary_search_by_key(&rank, |(own, _)| *own).ok(),
    }
}

impl<T> Ranked<T> {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Ranked::Few(list) => list.len(),
            Ranked::Many(many) => many.len,
        }
    }

    #[inline(always)]
    fn list(&self, at: usize) -> Option<&[(Rank, T)]> {
        match self {
            Ranked::Few(list) => (at == 0).then(|| &list[..]),
            Ranked::Many(many) => many.lists.get(at).map(|(_, list)| &list[..]),
        }
    }

    #[inline(always)]
    fn list_of(&self, rank: Rank) -> usize {
        if let Ranked::Many(many) = self { many.list_of(rank) } else { 0 }
    }

    #[cold]
    fn search_after(&self, rank: Rank) -> (usize, usize) {
        let at = self.list_of(rank);
        (at, self.list(at).unwrap_or_default().partition_point(|(own, _)| *own <= rank))
    }

    /// The first after a place that is wanted.
    #[inline(always)]
    pub fn find_after(
        &self,
        after: Place,
        mut is_wanted: impl FnMut(Rank, &T) -> bool,
    ) -> Option<(Place, &T)> {
        let (mut at, mut index) = (after.list as usize, after.index as usize);
        let mut list = self.list(at).unwrap_or_default();
        if list.get(index).is_some_and(|(rank, _)| *rank == after.rank) {
            index += 1;
        } else if after.rank != Rank::MIN {
            (at, index) = self.search_after(after.rank);
            list = self.list(at)?;
        }
        loop {
            while let Some((rank, value)) = list.get(index) {
                if is_wanted(*rank, value) {
                    return Some((Place { rank: *rank, list: at as u32, index: index as u32 }, value));
                }
                index += 1;
            }
            (at, index) = (at + 1, 0);
            list = self.list(at)?;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Rank, &T)> {
        (0..).map_while(|at| self.list(at)).flatten().map(|(rank, it)| (*rank, it))
    }

    #[inline]
    pub fn get(&self, rank: Rank) -> Option<&T> {
        let list = self.list(self.list_of(rank))?;
        Some(&list[index_of(list, rank)?].1)
    }

    pub fn get_mut(&mut self, rank: Rank) -> Option<&mut T> {
        let at = self.list_of(rank);
        let list = match self {
            Ranked::Few(list) => &mut list[..],
            Ranked::Many(many) => &mut many.lists.get_mut(at)?.1[..],
        };
        Some(&mut list[index_of(list, rank)?].1)
    }

    /// The value, if there is just one.
    #[inline(always)]
    pub fn only(&self) -> Option<&T> {
        match self {
            Ranked::Few(list) if list.len() == 1 => Some(&list[0].1),
            _ => None,
        }
    }

    /// The same with its rank, which may be changed to any.
    #[inline]
    pub fn only_mut(&mut self) -> Option<&mut (Rank, T)> {
        match self {
            Ranked::Few(list) if list.len() == 1 => list.first_mut(),
            _ => None,
        }
    }

    /// The rank must be below or above all that it has ever held.
    #[inline]
    pub fn insert(&mut self, rank: Rank, value: T) {
        match self {
            Ranked::Few(list) if list.last().is_none_or(|it| it.0 < rank) && list.len() < MOST_IN_A_LIST => {
                list.push((rank, value))
            }
            Ranked::Few(list) if list.len() < MOST_IN_A_LIST => list.insert(0, (rank, value)),
            Ranked::Few(list) => {
                let first = (list[0].0, std::mem::take(list).into_vec());
                let mut many = Lists { len: first.1.len(), lists: VecDeque::from([first]) };
                many.insert(rank, value);
                *self = Ranked::Many(Box::new(many));
            }
            Ranked::Many(many) => many.insert(rank, value),
        }
    }

    #[inline]
    pub fn remove(&mut self, rank: Rank) -> Option<T> {
        match self {
            Ranked::Few(list) => match index_of(list, rank)? {
                last if last + 1 == list.len() => list.pop().map(|(_, value)| value),
                index => Some(list.remove(index).1),
            },
            Ranked::Many(many) => {
                let value = many.remove(rank);
                if many.len == 0 {
                    *self = Ranked::default();
                }
                value
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_is_an_ordered_set_and_a_place_outlives_changes(
            changes in prop::collection::vec((0..7, any::<prop::sample::Index>()), 0..600),
        ) {
            let (mut ranked, mut model, mut place) = (Ranked::default(), BTreeSet::new(), Place::START);
            for ((kind, index), serial) in changes.into_iter().zip(1..) {
                match kind {
                    0..4 => {
                        let rank = if kind < 2 { serial } else { -serial };
                        ranked.insert(rank, rank);
                        model.insert(rank);
                    }
                    4 | 5 if !model.is_empty() => {
                        let nth = if kind == 4 { index.index(model.len()) } else { 0 };
                        let rank = *model.iter().nth(nth).unwrap();
                        prop_assert_eq!(ranked.remove(rank), model.take(&rank));
                        prop_assert_eq!(ranked.remove(rank), None);
                    }
                    _ => {
                        let next = ranked.find_after(place, |_, _| true);
                        prop_assert_eq!(next.map(|it| it.1), model.range(place.rank + 1..).next());
                        place = next.map_or(Place::START, |it| it.0);
                    }
                }
                prop_assert_eq!(ranked.len(), model.len());
                prop_assert!(ranked.iter().map(|it| it.1).eq(&model));
                prop_assert!(model.iter().all(|rank| ranked.get(*rank) == Some(rank)));
            }
        }
    }
}
