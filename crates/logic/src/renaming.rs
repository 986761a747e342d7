//! Moving terms between frames.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{Term, Var, deeper};

/// Gives the variables of resolved terms new slots, in order of appearance.
#[derive(Default)]
pub struct Renaming {
    /// Slots below this keep their place.
    kept: u32,
    next: u32,
    slots: IndexMap<u32, u32, FxBuildHasher>,
}

impl Renaming {
    /// New slots count from `first`.
    pub fn from(first: u32) -> Renaming {
        Renaming { next: first, ..Renaming::default() }
    }

    /// Slots below `kept` stay as they are.
    pub fn keeping(kept: u32, first: u32) -> Renaming {
        Renaming { kept, ..Renaming::from(first) }
    }

    /// Fixes where one slot goes.
    pub fn pin(&mut self, old: u32, new: u32) {
        self.slots.entry(old).or_insert(new);
    }

    /// One past the last slot given out.
    pub fn size(&self) -> u32 {
        self.next
    }

    /// The old slots, in the order of the new ones.
    pub fn old_slots(&self) -> impl Iterator<Item = u32> {
        self.slots.keys().copied()
    }

    pub fn apply(&mut self, term: &Term) -> Term {
        term.replace_variables(&mut |variable| {
            Term::Var(if variable.slot() < self.kept {
                variable
            } else {
                variable.renamed_to(self.slot(variable))
            })
        })
    }

    /// Like [`Renaming::apply`], for a clause whose variables go on printing under their own names.
    pub fn apply_keeping_names(&mut self, term: &Term) -> Term {
        term.replace_variables(&mut |variable| Term::Var(variable.at(self.slot(variable))))
    }

    fn slot(&mut self, variable: Var) -> u32 {
        *self.slots.entry(variable.slot()).or_insert_with(|| {
            self.next += 1;
            self.next - 1
        })
    }

    pub fn shift(term: &Term, base: u32) -> Term {
        term.replace_variables(&mut |variable| Term::Var(variable.at(variable.slot() + base)))
    }
}

impl Term {
    /// A copy with each variable replaced. Ground parts are shared, and nothing is evaluated.
    pub fn replace_variables(&self, replace: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            _ if self.is_ground() => self.clone(),
            Term::Var(variable) => replace(*variable),
            Term::Node(node) => deeper(|| node.map(|part| part.replace_variables(replace)).into_term()),
            _ => deeper(|| {
                let mut items = smallvec::SmallVec::<[Term; 4]>::new();
                let mut rest = self;
                while let Some((head, tail)) = rest.split_first().filter(|_| !rest.is_ground()) {
                    items.push(head.replace_variables(replace));
                    rest = tail;
                }
                Term::list_with_tail(items, rest.replace_variables(replace))
            }),
        }
    }
}
