//! A tree of module instances, its sharing scopes, and the goals that cross them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};

use fleece_logic::{Sym, Term};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::instance::{Instance, Link};
use crate::plan::{Numbering, PlanId};

/// Members are known by their index, which holds until the tree changes.
#[derive(Clone, Default)]
pub(crate) struct Tree {
    /// Breadth first.
    members: IndexMap<Sym, Instance, FxBuildHasher>,
    standings: Vec<Standing>,
    /// The members of each sharing scope, breadth first.
    scopes: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
struct Standing {
    scope: usize,
    /// No instance above it has handed its turn to one on another branch.
    is_reached: bool,
    /// The child that runs in its place.
    executes: Option<Sym>,
}

impl Index<usize> for Tree {
    type Output = Instance;

    fn index(&self, index: usize) -> &Instance {
        &self.members[index]
    }
}

impl IndexMut<usize> for Tree {
    fn index_mut(&mut self, index: usize) -> &mut Instance {
        &mut self.members[index]
    }
}

impl Tree {
    /// The first is the top.
    pub fn of(members: impl IntoIterator<Item = Instance>) -> Tree {
        let mut tree =
            Tree { members: members.into_iter().map(|it| (it.id, it)).collect(), ..Tree::default() };
        (tree[0].parent, tree[0].link, tree[0].until) = (None, Link::Top, None);
        tree.arrange();
        tree
    }

    pub fn size(&self) -> usize {
        self.members.len()
    }

    pub fn members(&self) -> impl Iterator<Item = &Instance> {
        self.members.values()
    }

    /// Gives its plans new ids, in the order of the old.
    pub fn renumber(&mut self, numbering: &mut Numbering) {
        let old: BTreeSet<PlanId> = self.members().flat_map(|it| it.plans.keys().copied()).collect();
        let ids: BTreeMap<PlanId, PlanId> = old.into_iter().map(|old| (old, numbering.take())).collect();
        for member in self.members.values_mut() {
            member.numbered_by = numbering.agent;
            member.plans =
                std::mem::take(&mut member.plans).into_iter().map(|it| (ids[&it.0], it.1)).collect();
            for purpose in member.plans.values_mut().filter_map(|plan| plan.purpose.as_mut()) {
                purpose.wanted_after = None;
            }
            if let Link::Executed(plan) = &mut member.link {
                *plan = ids.get(plan).copied().unwrap_or(0);
            }
        }
    }

    pub fn find(&self, id: Sym) -> Option<usize> {
        self.members.get_index_of(&id)
    }

    pub fn parent(&self, index: usize) -> Option<usize> {
        self.find(self[index].parent?)
    }

    pub fn depth(&self, index: usize) -> usize {
        std::iter::successors(Some(index), |&member| self.parent(member)).count()
    }

    /// Its sharing scope, with the root first.
    pub fn scope(&self, index: usize) -> &[usize] {
        &self.scopes[self.standings[index].scope]
    }

    pub fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> {
        let scope = if self[index].spec.interface.is_empty() { &[] } else { self.scope(index) };
        scope.iter().copied().filter(move |&other| other != index)
    }

    pub fn executed_by(&self, index: usize) -> Option<Sym> {
        self.standings[index].executes
    }

    /// It runs, or an instance runs in its place.
    pub fn is_reached(&self, index: usize) -> bool {
        self.standings[index].is_reached
    }

    pub fn runs(&self, index: usize) -> bool {
        self.is_reached(index) && self.executed_by(index).is_none()
    }

    /// The name under which it acts in environments.
    pub fn actor(&self, index: usize) -> Sym {
        let mut root = self.scope(index)[0];
        while let (Link::Executed(_), Some(owner)) = (self[root].link, self.parent(root)) {
            root = self.scope(owner)[0];
        }
        self[root].id
    }

    pub fn graft(&mut self, parent: usize, mut branch: Tree, link: Link) {
        (branch[0].parent, branch[0].link) = (Some(self[parent].id), link);
        self[parent].children.push(branch[0].id);
        self.members.extend(branch.members);
        self.arrange();
    }

    /// Takes out a member other than the top, with all below it.
    pub fn cut(&mut self, index: usize) -> Tree {
        let id = self[index].id;
        if let Some(parent) = self.parent(index) {
            self[parent].children.retain(|child| *child != id);
        }
        let branch = self.take_branch(id);
        self.arrange();
        Tree::of(branch)
    }

    fn take_branch(&mut self, top: Sym) -> Vec<Instance> {
        let branch = self.branch(top);
        branch.iter().filter_map(|id| self.members.swap_remove(id)).collect()
    }

    pub fn copies_of_branch(&self, top: Sym) -> Vec<Instance> {
        self.branch(top).iter().filter_map(|id| self.members.get(id)).cloned().collect()
    }

    /// An instance and all below it, breadth first.
    fn branch(&self, top: Sym) -> Vec<Sym> {
        let (mut ids, mut next) = (vec![top], 0);
        while let Some(id) = ids.get(next).copied() {
            ids.extend(self.members.get(&id).into_iter().flat_map(|it| &it.children));
            next += 1;
        }
        ids
    }

    fn arrange(&mut self) {
        self.members = self.take_branch(self[0].id).into_iter().map(|it| (it.id, it)).collect();
        self.standings.clear();
        self.scopes.clear();
        for index in 0..self.size() {
            let (member, above) = (&self[index], self.parent(index).map(|parent| self.standings[parent]));
            let is_executed = |child: &Sym| matches!(self.members[child].link, Link::Executed(_));
            let standing = Standing {
                scope: above.filter(|_| member.link.shares()).map_or(self.scopes.len(), |it| it.scope),
                is_reached: above
                    .is_none_or(|it| it.is_reached && it.executes.is_none_or(|id| id == member.id)),
                executes: member.children.iter().copied().find(is_executed),
            };
            self.scopes.resize_with(self.scopes.len().max(standing.scope + 1), Vec::new);
            self.scopes[standing.scope].push(index);
            self.standings.push(standing);
        }
    }

    /// The parts of its neighbours' goals that both interfaces let through, each with its owner.
    pub fn imported_goals(&self, index: usize) -> impl Iterator<Item = (usize, Term)> {
        self.neighbours(index).flat_map(move |owner| {
            let crosses = move |atom: &&Term| self[index].spec.lists(atom) && self[owner].spec.lists(atom);
            let parts =
                self[owner].goals.iter().map(move |goal| Term::list(goal.items().filter(crosses).cloned()));
            parts.filter(|part| !part.is_nil()).map(move |part| (owner, part))
        })
    }

    /// Its extended goal base.
    pub fn goals(&self, index: usize) -> impl Iterator<Item = Term> {
        self[index].goals.iter().cloned().chain(self.imported_goals(index).map(|(_, goal)| goal))
    }

    /// Whether a ground atom is part of a goal in its extended goal base.
    pub fn wants(&self, index: usize, atom: &Term) -> bool {
        let has = |owner: usize| self[owner].goals.iter().flat_map(Term::items).any(|other| other == atom);
        has(index)
            || self
                .neighbours(index)
                .any(|it| has(it) && self[it].spec.lists(atom) && self[index].spec.lists(atom))
    }
}
