//! Moving terms between frames.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Term, Var, deeper};

/// Gives the variables of resolved terms new slots, in order of appearance.
#[derive(Default)]
pub struct Renaming {
    /// Slots below this keep their place.
    kept: u32,
    next: u32,
    /// Each old slot with its new one.
    slots: SmallVec<[(u32, u32); 4]>,
    /// The same, once they are too many to search.
    index: Option<Box<FxHashMap<u32, u32>>>,
}

const MOST_SEARCHED: usize = 16;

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
        if self.find(old).is_none() {
            self.add(old, new);
        }
    }

    #[inline]
    fn find(&self, old: u32) -> Option<u32> {
        match &self.index {
            None => self.slots.iter().find(|(own, _)| *own == old).map(|(_, new)| *new),
            Some(index) => index.get(&old).copied(),
        }
    }

    #[inline(always)]
    fn add(&mut self, old: u32, new: u32) {
        self.slots.push((old, new));
        if self.slots.len() > MOST_SEARCHED {
            self.add_to_index(old, new);
        }
    }

    #[cold]
    fn add_to_index(&mut self, old: u32, new: u32) {
        self.index.get_or_insert_with(|| Box::new(self.slots.iter().copied().collect())).insert(old, new);
    }

    /// One past the last slot given out.
    pub fn size(&self) -> u32 {
        self.next
    }

    /// The old slots, in the order of the new ones.
    pub fn old_slots(&self) -> impl Iterator<Item = u32> {
        self.slots.iter().map(|(old, _)| *old)
    }

    #[inline(always)]
    pub fn apply(&mut self, term: &Term) -> Term {
        match term {
            Term::Var(variable) => self.variable(*variable),
            _ => term.replace_variables(&mut |variable| self.variable(variable)),
        }
    }

    /// Like [`Renaming::apply`], but it uses a list's own memory if it can.
    #[inline(always)]
    pub fn apply_in_place(&mut self, term: &mut Term) {
        let mut rename = |part: &mut Term| {
            let renamed = self.apply(part);
            part.assign(renamed)
        };
        match term {
            _ if term.is_ground() => {}
            Term::Cons(_) => term.change_list(rename),
            _ => rename(term),
        }
    }

    #[inline(always)]
    pub fn variable(&mut self, variable: Var) -> Term {
        Term::Var(if variable.slot() < self.kept {
            variable
        } else {
            variable.renamed_to(self.slot(variable))
        })
    }

    /// Like [`Renaming::apply`], for a clause whose variables go on printing under their own names.
    pub fn apply_keeping_names(&mut self, term: &Term) -> Term {
        term.replace_variables(&mut |variable| Term::Var(variable.at(self.slot(variable))))
    }

    #[inline(always)]
    fn slot(&mut self, variable: Var) -> u32 {
        self.find(variable.slot()).unwrap_or_else(|| {
            self.add(variable.slot(), self.next);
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
    #[inline(always)]
    pub fn replace_variables(&self, replace: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            Term::Var(variable) => replace(*variable),
            _ if self.is_ground() => self.clone(),
            _ => self.replace_inside(replace),
        }
    }

    #[inline(never)]
    fn replace_inside(&self, replace: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            Term::Node(node) => deeper(
                #[inline(always)]
                || {
                    node.rebuilt(
                        None,
                        #[inline(always)]
                        |part| part.replace_variables(replace),
                    )
                },
            ),
            Term::Cons(cons) if !matches!(cons.tail, Term::Cons(_)) => deeper(|| {
                Term::cons(cons.head.replace_variables(replace), cons.tail.replace_variables(replace))
            }),
            _ => deeper(|| {
                let mut items = smallvec::SmallVec::<[Term; 4]>::new();
                let mut rest = self;
                while let Some((head, tail)) = rest.split_first().filter(|_| !rest.is_ground()) {
                    items.push(head.replace_variables(replace));
                    rest = tail;
                }
                let tail = rest.replace_variables(replace);
                Term::list_from_last(std::iter::from_fn(|| items.pop()), tail)
            }),
        }
    }
}
