//! Texts and lists, each stored once. A run repeats itself, so this is what keeps a page small.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;

/// Those of one pool are equal exactly if they are the same, so comparing and hashing look at no content.
#[derive(Clone)]
pub(super) enum Node {
    Null,
    Flag(bool),
    Number(i64),
    Text(Arc<str>),
    List(Arc<[Node]>),
}

#[derive(Default)]
pub(super) struct Pool {
    texts: FxHashSet<Arc<str>>,
    lists: FxHashSet<Arc<[Node]>>,
    growth: usize,
}

impl Node {
    fn identity(&self) -> (u8, u64) {
        match self {
            Node::Null => (0, 0),
            Node::Flag(flag) => (1, u64::from(*flag)),
            Node::Number(number) => (2, number.cast_unsigned()),
            Node::Text(text) => (3, text.as_ptr().addr() as u64),
            Node::List(list) => (4, list.as_ptr().addr() as u64),
        }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.identity().1);
    }
}

impl Pool {
    pub fn text(&mut self, text: &str) -> Node {
        Node::Text(stored(&mut self.texts, text, &mut self.growth))
    }

    pub fn list(&mut self, list: &[Node]) -> Node {
        Node::List(stored(&mut self.lists, list, &mut self.growth))
    }

    /// The bytes stored since the last call.
    pub fn take_growth(&mut self) -> usize {
        std::mem::take(&mut self.growth)
    }

    /// Forgets what nobody else holds.
    pub fn sweep(&mut self) {
        // Dropping a list may free those in it.
        let mut before = usize::MAX;
        while self.lists.len() < before {
            before = self.lists.len();
            self.lists.retain(|list| Arc::strong_count(list) > 1);
        }
        self.texts.retain(|text| Arc::strong_count(text) > 1);
    }
}

fn stored<'a, T: Eq + Hash + ?Sized>(set: &mut FxHashSet<Arc<T>>, value: &'a T, growth: &mut usize) -> Arc<T>
where
    Arc<T>: From<&'a T>,
{
    set.get(value).cloned().unwrap_or_else(|| {
        let new = Arc::from(value);
        *growth += size_of_val(value);
        set.insert(Arc::clone(&new));
        new
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_keeps_only_what_is_held() {
        let mut pool = Pool::default();
        let mut nested = |text| {
            let text = pool.text(text);
            let inner = pool.list(&[text]);
            pool.list(&[inner])
        };
        let held = nested("held");
        assert!(held == nested("held") && held != nested("dropped"));
        pool.sweep();
        assert_eq!((pool.texts.len(), pool.lists.len()), (1, 2));
    }
}
