//! A counted pointer whose count can be turned off.
//!
//! Agents on all threads read the terms of their program at each step. With `Arc` each read would write to a count that they
//! share, and the threads would run slower than one.

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering, fence};

/// A count from here up is never changed again.
const PERMANENT: usize = 1 << (usize::BITS - 1);
/// Room for the changes of threads that have not seen that yet.
const MARGIN: usize = PERMANENT >> 1;

/// Permanent terms are the quickest, but a process that loads programs again and again must not grow without end.
pub fn may_keep_for_ever(clauses: usize) -> bool {
    const MOST_CLAUSES: usize = 35_000;
    static KEPT: AtomicUsize = AtomicUsize::new(0);
    let grown = |kept: usize| Some(kept + clauses).filter(|it| *it <= MOST_CLAUSES);
    KEPT.try_update(Ordering::Relaxed, Ordering::Relaxed, grown).is_ok()
}

/// With the count first, so that code for any kind of term finds it in one place.
#[repr(C)]
struct Inner<T> {
    count: Count,
    value: T,
}

pub(crate) struct Count(AtomicUsize);

impl Count {
    #[inline(always)]
    pub fn is_permanent(&self) -> bool {
        self.0.load(Ordering::Relaxed) >= PERMANENT
    }

    /// A count that overflows becomes permanent, which is safe.
    #[inline(always)]
    pub fn add(&self) {
        if !self.is_permanent() {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }
}

pub struct Shared<T>(NonNull<Inner<T>>, PhantomData<Inner<T>>);

// SAFETY: as for `Arc`: the count is atomic, and any thread may read the value, or drop it.
unsafe impl<T: Send + Sync> Send for Shared<T> {}
// SAFETY: as above.
unsafe impl<T: Send + Sync> Sync for Shared<T> {}

impl<T> Shared<T> {
    #[inline(always)]
    pub fn new(value: T) -> Shared<T> {
        let inner = Box::write(Box::new_uninit(), Inner { count: Count(AtomicUsize::new(1)), value });
        Shared(NonNull::from(Box::leak(inner)), PhantomData)
    }

    #[inline(always)]
    fn inner(&self) -> &Inner<T> {
        // SAFETY: it is freed only with its last pointer, and this is one.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub(crate) fn count(this: &Shared<T>) -> &Count {
        &this.inner().count
    }

    #[inline(always)]
    pub fn ptr_eq(a: &Shared<T>, b: &Shared<T>) -> bool {
        a.0 == b.0
    }

    /// It will never be freed. Says whether that is new.
    pub fn make_permanent(this: &Shared<T>) -> bool {
        let count = &this.inner().count.0;
        count.load(Ordering::Relaxed) < PERMANENT
            && count.fetch_or(PERMANENT | MARGIN, Ordering::Relaxed) < PERMANENT
    }

    /// The value, if no other pointer leads to it.
    #[inline(always)]
    pub fn get_mut(this: &mut Shared<T>) -> Option<&mut T> {
        if this.inner().count.0.load(Ordering::Acquire) != 1 {
            return None;
        }
        // SAFETY: with a count of one there is no other pointer, and none can be made while this is borrowed.
        Some(unsafe { &mut this.0.as_mut().value })
    }

    /// The value, which is copied first if another pointer leads to it.
    #[inline(always)]
    pub fn make_mut(this: &mut Shared<T>) -> &mut T
    where
        T: Clone,
    {
        if Shared::get_mut(this).is_none() {
            Shared::unshare(this);
        }
        // SAFETY: it was, or has now been made, the only pointer.
        unsafe { &mut this.0.as_mut().value }
    }

    #[cold]
    fn unshare(this: &mut Shared<T>)
    where
        T: Clone,
    {
        *this = Shared::new(T::clone(this));
    }

    /// Gives the pointer up. If it was the last, `empty` gets the value, whose memory is then freed without dropping it.
    #[inline(always)]
    pub fn free_after<R>(this: Shared<T>, empty: impl FnOnce(&mut T) -> R) -> Option<R> {
        let this = ManuallyDrop::new(this);
        (!this.inner().count.is_permanent() && this.count_down()).then(|| {
            // SAFETY: it came from a box of the same layout, and this was its last pointer, which is not dropped.
            let mut inner = unsafe { Box::from_raw(this.0.as_ptr().cast::<ManuallyDrop<Inner<T>>>()) };
            empty(&mut inner.value)
        })
    }

    /// Says whether this was the last pointer. It must not be used again otherwise.
    #[inline(always)]
    fn count_down(&self) -> bool {
        let count = &self.inner().count.0;
        let is_last = count.load(Ordering::Acquire) == 1 || count.fetch_sub(1, Ordering::Release) == 1;
        fence(Ordering::Acquire);
        is_last
    }

    #[inline(never)]
    fn release(&mut self) {
        if self.count_down() {
            // SAFETY: it came from a box, and this was its last pointer.
            drop(unsafe { Box::from_raw(self.0.as_ptr()) });
        }
    }
}

impl<T> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Shared<T> {
        self.inner().count.add();
        Shared(self.0, PhantomData)
    }

    #[inline(always)]
    fn clone_from(&mut self, source: &Shared<T>) {
        if !Shared::ptr_eq(self, source) {
            *self = source.clone();
        }
    }
}

impl<T: Default> Default for Shared<T> {
    fn default() -> Shared<T> {
        Shared::new(T::default())
    }
}

impl<T> Drop for Shared<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if !self.inner().count.is_permanent() {
            self.release();
        }
    }
}

impl<T> FromIterator<T> for Shared<Vec<T>> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Shared<Vec<T>> {
        Shared::new(items.into_iter().collect())
    }
}

impl<T> From<Vec<T>> for Shared<Vec<T>> {
    fn from(items: Vec<T>) -> Shared<Vec<T>> {
        Shared::new(items)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.inner().value
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn a_value_goes_with_its_last_pointer_unless_it_is_permanent() {
        for is_permanent in [false, true] {
            let witness = Arc::new(());
            let mut first = Shared::new(Some(witness.clone()));
            std::thread::scope(|scope| {
                for own in [first.clone(), first.clone()] {
                    scope.spawn(move || (0..10_000).for_each(|_| drop(own.clone())));
                }
                assert!(!is_permanent || Shared::make_permanent(&first));
            });
            assert_eq!(Shared::get_mut(&mut first).is_none(), is_permanent);
            let empty = |held: &mut Option<Arc<()>>| *held = None;
            assert!(Shared::free_after(first.clone(), empty).is_none());
            assert_eq!(Shared::free_after(first, empty).is_none(), is_permanent);
            assert_eq!(Arc::strong_count(&witness), 1 + usize::from(is_permanent));
        }
    }
}
