//! Slots as a stack, for plans that run on the bindings of their caller. What is put in one here does not go on the trail.

use std::ops::Range;

use super::{Bindings, Mark, unbind};
use crate::{Functions, Origin, Term};

impl Bindings {
    /// Into a slot that is open.
    #[inline(always)]
    pub fn put(&mut self, slot: u32, value: Term) {
        std::mem::forget(self.slots[slot as usize].replace(value));
    }

    /// See [`Bindings::set_number`].
    #[inline(always)]
    pub fn put_number(&mut self, slot: u32, number: f64, origin: Origin) {
        let held = &mut self.slots[slot as usize];
        std::mem::forget(held.replace(Term::Number(number, origin)));
    }

    #[inline(always)]
    pub fn take(&mut self, slot: u32) -> Option<Term> {
        self.slots[slot as usize].take()
    }

    /// Moves the value of one slot, if it has one, to another that is open.
    #[inline(always)]
    pub fn pass(&mut self, from: u32, to: u32) {
        match &mut self.slots[from as usize] {
            held @ &mut Some(Term::Number(..)) => {
                let Some(Term::Number(number, origin)) = *held else { return };
                std::mem::forget(held.take());
                self.put_number(to, number, origin)
            }
            None => {}
            Some(_) => self.slots.swap(from as usize, to as usize),
        }
    }

    #[inline(always)]
    pub fn unbind(&mut self, slots: Range<u32>) {
        for slot in &mut self.slots[slots.start as usize..slots.end as usize] {
            unbind(slot);
        }
    }

    #[inline(always)]
    pub fn truncate(&mut self, size: u32) {
        while self.slots.len() > size as usize {
            self.slots.last_mut().into_iter().for_each(unbind);
            std::mem::forget(self.slots.pop());
        }
    }

    /// The slots that it had at `mark`, and has bound since.
    #[inline(always)]
    pub fn bound_since(&self, mark: Mark) -> impl Iterator<Item = u32> {
        self.trail[mark.trail as usize..].iter().copied().filter(move |&slot| slot < mark.slots)
    }

    /// Like [`Bindings::settle`], but it says no, and must be undone, unless each of those gets a closed value.
    #[inline(always)]
    pub fn close(&mut self, mark: Mark, functions: &mut impl Functions) -> bool {
        let are_closed = self.bound_since(mark).all(|slot| self.get(slot).is_some_and(Term::is_closed));
        (are_closed || self.resolve_since(mark, functions)) && {
            self.truncate(mark.slots);
            true
        }
    }

    #[inline(never)]
    fn resolve_since(&mut self, mark: Mark, functions: &mut impl Functions) -> bool {
        (mark.trail as usize..self.trail.len()).all(|index| {
            let slot = self.trail[index];
            let Some(held) = self.get(slot).filter(|it| slot < mark.slots && !it.is_closed()) else {
                return true;
            };
            // A function may have another value by the time that it would be asked.
            !held.has_function() && {
                let value = self.resolve(&held.clone(), functions);
                self.slots[slot as usize].insert(value).is_closed()
            }
        })
    }
}

impl Term {
    /// Whether it is settled and plain, so that it passes from one plan to another just as it is.
    #[inline(always)]
    pub fn is_closed(&self) -> bool {
        matches!(self, Term::Number(..)) || (self.is_settled() && self.is_plain_value())
    }
}
