//! Every instance of a system by its id, and the inactive trees.

use std::collections::BTreeMap;

use fleece_logic::{Shared, Sym};
use fleece_program::twoapl::prolog;
use rustc_hash::FxHashMap;

use crate::instance::{Instance, Link};
use crate::plan::Numbering;
use crate::spec::Spec;
use crate::tree::Tree;

pub(crate) const MAX_INSTANCES: usize = 1_000_000;

/// Puts what happens in a system in order.
pub(crate) type Serial = u64;

/// The key of an inactive tree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shelf(Serial);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holder {
    Agent(Sym),
    Shelf(Shelf),
}

#[derive(Clone, Default)]
pub(crate) struct Registry {
    holders: FxHashMap<Sym, Holder>,
    pub inactive: BTreeMap<Shelf, Tree>,
    serials_used: Serial,
    pub ids_generated: u64,
    /// So many after each number are those of other nodes.
    pub ids_skipped: u64,
}

impl Registry {
    pub fn holder(&self, id: Sym) -> Option<Holder> {
        self.holders.get(&id).copied()
    }

    pub fn has_room_for(&self, instances: usize) -> bool {
        self.holders.len() + instances <= MAX_INSTANCES
    }

    pub fn next_serial(&mut self) -> Serial {
        self.serials_used += 1;
        self.serials_used
    }

    pub fn generate_id(&mut self, spec: &Spec) -> Sym {
        loop {
            self.ids_generated += 1 + self.ids_skipped;
            let id = prolog::symbol(&format!("{}#{}", spec.name(), self.ids_generated));
            if self.holder(id).is_none() {
                return id;
            }
        }
    }

    /// An instance, with those of its `Include:` section and of theirs. It is not yet held by anyone.
    pub fn instantiate(&mut self, id: Sym, spec: Shared<Spec>, numbering: &mut Numbering) -> Tree {
        let (mut members, mut next) = (vec![Instance::new(id, spec, numbering)], 0);
        while let Some((parent, spec)) = members.get(next).map(|it| (it.id, it.spec.clone())) {
            for included in &spec.includes {
                let child = Instance::new(self.generate_id(included), included.clone(), numbering);
                members[next].children.push(child.id);
                members.push(Instance { parent: Some(parent), link: Link::Section, ..child });
            }
            next += 1;
        }
        Tree::of(members)
    }

    /// Makes a tree of the copies of a branch. Those below the top get generated ids.
    pub fn rename(&mut self, mut members: Vec<Instance>, id: Sym, numbering: &mut Numbering) -> Tree {
        let mut ids = FxHashMap::from_iter([(members[0].id, id)]);
        ids.extend(members[1..].iter().map(|it| (it.id, self.generate_id(&it.spec))));
        for member in &mut members {
            member.id = ids[&member.id];
            member.parent = member.parent.and_then(|parent| ids.get(&parent).copied());
            member.children.iter_mut().for_each(|child| *child = ids[child]);
            (member.mail, member.owned) = Default::default();
        }
        let mut tree = Tree::of(members);
        tree.renumber(numbering);
        tree
    }

    pub fn assign(&mut self, tree: &Tree, holder: Holder) {
        self.holders.extend(tree.members().map(|member| (member.id, holder)));
    }

    pub fn shelve(&mut self, mut tree: Tree) {
        (0..tree.size()).for_each(|index| tree[index].beliefs.stop_following());
        let shelf = Shelf(self.next_serial());
        self.assign(&tree, Holder::Shelf(shelf));
        self.inactive.insert(shelf, tree);
    }

    /// An inactive instance with all below it, parted from any parent.
    pub fn take(&mut self, id: Sym) -> Option<Tree> {
        let Holder::Shelf(shelf) = self.holder(id)? else { return None };
        match self.inactive.get(&shelf)?.find(id)? {
            0 => self.inactive.remove(&shelf),
            index => Some(self.inactive.get_mut(&shelf)?.cut(index)),
        }
    }

    /// What only it could name goes with it. Its other children stay, as inactive trees of their own.
    pub fn release(&mut self, id: Sym) {
        let mut doomed = vec![id];
        while let Some(id) = doomed.pop() {
            let Some(mut tree) = self.take(id) else { continue };
            let is_named = |member: &Instance| !matches!(member.link, Link::Top | Link::Section);
            while let Some(index) = (0..tree.size()).find(|&index| is_named(&tree[index])) {
                self.shelve(tree.cut(index));
            }
            for member in tree.members() {
                self.holders.remove(&member.id);
                doomed.extend(&member.owned);
            }
        }
    }
}
