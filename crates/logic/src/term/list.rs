//! Lists: making, reading and dropping them, at any length.

use smallvec::SmallVec;

use super::Term;
use crate::{Shared, deeper};

pub struct Cons {
    pub(crate) head: Term,
    pub(crate) tail: Term,
    pub(super) flags: u8,
}

impl Term {
    #[inline]
    pub fn cons(head: Term, tail: Term) -> Term {
        let flags = head.flags() | tail.flags();
        Term::Cons(Shared::new(Cons { head, tail, flags }))
    }

    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::list_with_tail(items, Term::Nil)
    }

    pub fn list_with_tail(items: impl IntoIterator<Item = Term>, tail: Term) -> Term {
        let mut waiting = SmallVec::<[Term; 8]>::new();
        waiting.extend(items);
        Term::list_from_last(std::iter::from_fn(|| waiting.pop()), tail)
    }

    #[inline(always)]
    pub fn list_from_last(items: impl Iterator<Item = Term>, tail: Term) -> Term {
        items.fold(tail, |tail, head| Term::cons(head, tail))
    }

    /// Applies `change` to the open items of a list in the cells that no other term shares, and then to the rest.
    pub fn change_list(&mut self, mut change: impl FnMut(&mut Term)) {
        #[inline(always)]
        fn own_cell(list: &mut Term) -> Option<&mut Cons> {
            if let Term::Cons(cons) = list { Shared::get_mut(cons) } else { None }
        }
        let (old_flags, mut rest, mut cells) = (self.flags(), &mut *self, 0);
        let mut open_items = SmallVec::<[(usize, u8); 4]>::new();
        while own_cell(rest).is_some_and(|cons| cons.flags != 0) {
            let Some(cons) = own_cell(rest) else { return };
            if !cons.head.is_settled() {
                deeper(|| change(&mut cons.head));
                open_items.push((cells, cons.head.flags()));
            }
            (rest, cells) = (&mut cons.tail, cells + 1);
        }
        change(rest);
        let of_rest = rest.flags();
        if open_items.is_empty() && of_rest == old_flags {
            return;
        }
        // A cell has the flags of all that follows it.
        open_items.iter_mut().rfold(of_rest, |later, (_, flags)| {
            *flags |= later;
            *flags
        });
        let (mut rest, mut later) = (self, &open_items[..]);
        for index in 0..cells {
            let Some(cons) = own_cell(rest) else { return };
            cons.flags = later.first().map_or(of_rest, |(_, flags)| *flags);
            later = &later[usize::from(later.first().is_some_and(|(at, _)| *at == index))..];
            rest = &mut cons.tail;
        }
    }

    #[inline(always)]
    pub fn split_first(&self) -> Option<(&Term, &Term)> {
        if let Term::Cons(cons) = self { Some((&cons.head, &cons.tail)) } else { None }
    }

    /// The items of a list, up to any open tail.
    pub fn items(&self) -> impl Iterator<Item = &Term> + Clone {
        std::iter::successors(self.split_first(), |(_, tail)| tail.split_first()).map(|(head, _)| head)
    }

    /// What a list ends in: `[]`, or its open tail.
    pub fn tail(&self) -> &Term {
        let mut rest = self;
        while let Term::Cons(cons) = rest {
            rest = &cons.tail;
        }
        rest
    }
}

impl Cons {
    /// Drops what it holds, but for a further cell, which it gives.
    #[inline(always)]
    fn empty(&mut self) -> Option<Shared<Cons>> {
        #[inline(never)]
        fn clear(part: &mut Term) {
            deeper(|| *part = Term::Nil)
        }
        if !self.head.owns_nothing() {
            clear(&mut self.head);
        }
        if matches!(self.tail, Term::Cons(_))
            && let Term::Cons(next) = std::mem::take(&mut self.tail)
        {
            return Some(next);
        } else if !self.tail.owns_nothing() {
            clear(&mut self.tail);
        }
        None
    }
}

impl Drop for Cons {
    fn drop(&mut self) {
        let mut next = self.empty();
        while let Some(cell) = next {
            next = Shared::free_after(cell, Cons::empty).flatten();
        }
    }
}
