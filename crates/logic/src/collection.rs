//! Sets, maps and queues: the only terms that change, and that are shared by reference.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::shared::Count;
use crate::{Shared, Term};

/// A term as a key, in the order of terms.
#[derive(Clone)]
pub struct Sorted(pub Term);

#[derive(Clone)]
pub enum Contents {
    Set(BTreeSet<Sorted>),
    Map(BTreeMap<Sorted, Term>),
    Queue(VecDeque<Term>),
    /// A binary heap with the least term first. Programs can see its layout, as they can in Jason.
    PriorityQueue(Vec<Term>),
}

#[derive(Clone)]
pub struct Collection(Shared<Handle>);

/// Behind a `Shared`, so that every term is copied and dropped alike.
struct Handle(Arc<Mutex<Contents>>);

/// It does not keep its collection alive.
pub struct WeakCollection(Weak<Mutex<Contents>>);

impl WeakCollection {
    pub fn upgrade(&self) -> Option<Collection> {
        self.0.upgrade().map(|contents| Collection(Shared::new(Handle(contents))))
    }
}

impl Collection {
    pub fn downgrade(&self) -> WeakCollection {
        WeakCollection(Arc::downgrade(self.contents()))
    }

    pub fn new(contents: Contents) -> Collection {
        Collection(Shared::new(Handle(Arc::new(Mutex::new(contents)))))
    }

    #[inline(always)]
    pub(crate) fn count(&self) -> &Count {
        Shared::count(&self.0)
    }

    fn contents(&self) -> &Arc<Mutex<Contents>> {
        let Handle(contents) = &*self.0;
        contents
    }

    /// Comparing terms may read a collection, so take the contents out rather than compare under this lock.
    fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents().lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Works on the contents. Meanwhile the collection looks empty, so one that holds itself does no harm.
    pub fn with<R>(&self, work: impl FnOnce(&mut Contents) -> R) -> R {
        let mut contents = std::mem::replace(&mut *self.lock(), Contents::Queue(VecDeque::new()));
        let result = crate::deeper(|| work(&mut contents));
        *self.lock() = contents;
        result
    }

    pub fn is(&self, other: &Collection) -> bool {
        Arc::ptr_eq(self.contents(), other.contents())
    }
}

impl Contents {
    /// The members, or a map's keys.
    pub fn members(&self) -> Vec<Term> {
        match self {
            Contents::Set(set) => set.iter().map(|member| member.0.clone()).collect(),
            Contents::Map(map) => map.keys().map(|key| key.0.clone()).collect(),
            Contents::Queue(queue) => queue.iter().cloned().collect(),
            Contents::PriorityQueue(heap) => heap.clone(),
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Contents::Set(set) => set.len(),
            Contents::Map(map) => map.len(),
            Contents::Queue(queue) => queue.len(),
            Contents::PriorityQueue(heap) => heap.len(),
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        if Arc::strong_count(&self.0) == 1 {
            let empty = Contents::PriorityQueue(Vec::new());
            let contents =
                std::mem::replace(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner), empty);
            crate::deeper(|| drop(contents));
        }
    }
}

impl Sorted {
    /// One by one, since collecting would sort, and a sort may panic when NaN breaks the order.
    pub fn set(terms: impl IntoIterator<Item = Term>) -> BTreeSet<Sorted> {
        let mut set = BTreeSet::new();
        set.extend(terms.into_iter().map(Sorted));
        set
    }
}

impl Ord for Sorted {
    fn cmp(&self, other: &Sorted) -> Ordering {
        self.0.compare(&other.0)
    }
}

impl PartialOrd for Sorted {
    fn partial_cmp(&self, other: &Sorted) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Sorted {
    fn eq(&self, other: &Sorted) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Sorted {}
