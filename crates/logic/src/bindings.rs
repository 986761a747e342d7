//! The values of variables, with a trail to take them back.

use std::fmt;

use smallvec::SmallVec;

use crate::{Renaming, Sym, Term, Var, deeper};

/// The slots of one frame, and of the rules that a query has entered from it.
///
/// A clause is used in place: its variables count from a *base* slot. Stored values always count from zero.
#[derive(Clone)]
pub struct Bindings {
    slots: Vec<Option<Term>>,
    trail: SmallVec<[u32; 4]>,
    /// No older term can hold a slot from here on, so binding one to an older term makes no cycle.
    pub(crate) unseen_from: u32,
    fault: Option<Fault>,
}

/// A state of the bindings to come back to.
#[derive(Clone, Copy)]
pub struct Mark {
    slots: u32,
    trail: u32,
}

/// Why a query or evaluation was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    CyclicTerm,
    DivisionByZero,
    TooDeep,
    Interrupted,
    /// The host knows why.
    Refused,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::CyclicTerm => f.write_str("a variable cannot be bound to a term that holds it"),
            Fault::DivisionByZero => f.write_str("`div` by zero"),
            Fault::TooDeep => {
                f.write_str("the query passed the limit on depth; does a rule call itself for ever?")
            }
            Fault::Interrupted => f.write_str("the run was stopped"),
            Fault::Refused => f.write_str("a built-in predicate refused its arguments"),
        }
    }
}

impl Default for Bindings {
    fn default() -> Bindings {
        Bindings::new(0)
    }
}

impl Bindings {
    pub fn new(slots: u32) -> Bindings {
        Bindings {
            slots: vec![None; slots as usize],
            trail: SmallVec::new(),
            unseen_from: u32::MAX,
            fault: None,
        }
    }

    pub fn size(&self) -> u32 {
        self.slots.len() as u32
    }

    /// Adds unbound slots, and returns the first.
    pub fn grow(&mut self, slots: u32) -> u32 {
        let base = self.size();
        self.slots.resize(self.slots.len() + slots as usize, None);
        base
    }

    pub fn fresh(&mut self, name: Sym) -> Term {
        let slot = self.grow(1);
        Term::Var(Var::new(slot, name).renamed_to(slot))
    }

    /// Gives a term whose variables count from zero `slots` slots of its own here.
    pub fn adopt(&mut self, term: &Term, slots: u32) -> Term {
        let base = self.grow(slots);
        Renaming::shift(term, base)
    }

    pub fn get(&self, slot: u32) -> Option<&Term> {
        self.slots.get(slot as usize)?.as_ref()
    }

    /// Binds a slot with none of unification's checks.
    pub fn set(&mut self, slot: u32, value: Term) {
        if slot >= self.size() {
            self.grow(slot + 1 - self.size());
        }
        self.slots[slot as usize] = Some(value);
        self.trail.push(slot);
    }

    pub fn mark(&self) -> Mark {
        Mark { slots: self.size(), trail: self.trail.len() as u32 }
    }

    pub fn undo(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail as usize {
            if let Some(slot) = self.trail.pop().and_then(|slot| self.slots.get_mut(slot as usize)) {
                *slot = None;
            }
        }
        self.slots.truncate(mark.slots as usize);
    }

    /// Forgets how to undo. Marks taken before are void.
    pub fn commit(&mut self) {
        self.trail.clear();
    }

    /// Drops the slots that a query added since `mark`, keeping what it found for the older ones.
    pub fn settle(&mut self, mark: Mark, functions: &mut impl crate::Functions) {
        if self.size() == mark.slots {
            return;
        }
        let bound: Vec<u32> =
            self.trail[mark.trail as usize..].iter().copied().filter(|&slot| slot < mark.slots).collect();
        let mut renaming = Renaming::keeping(mark.slots, mark.slots);
        let values: Vec<Term> = bound
            .iter()
            .map(|&slot| {
                renaming
                    .apply(&self.resolve(&Term::Var(Var::new(slot, crate::symbol::UNDERSCORE)), functions))
            })
            .collect();
        self.undo(mark);
        self.grow(renaming.size() - mark.slots);
        bound.into_iter().zip(values).for_each(|(slot, value)| self.set(slot, value));
    }

    /// A copy of the first `slots` slots that does not lean on the others.
    pub fn settled(&mut self, slots: u32, functions: &mut impl crate::Functions) -> Bindings {
        let mut copy = Bindings { slots: self.slots[..slots as usize].to_vec(), ..Bindings::new(0) };
        if self.size() > slots {
            let mut renaming = Renaming::keeping(slots, slots);
            copy.slots
                .iter_mut()
                .flatten()
                .for_each(|value| *value = renaming.apply(&self.resolve(value, functions)));
            copy.grow(renaming.size() - slots);
        }
        copy
    }

    pub fn fail_with(&mut self, fault: Fault) {
        self.fault.get_or_insert(fault);
    }

    pub fn has_fault(&self) -> bool {
        self.fault.is_some()
    }

    pub fn take_fault(&mut self) -> Option<Fault> {
        self.fault.take()
    }

    /// Follows variables to a value or to an unbound variable, and gives the base that the result counts from.
    #[inline]
    pub(crate) fn follow<'a>(&'a self, mut term: &'a Term, mut base: u32) -> (&'a Term, u32) {
        while let Term::Var(variable) = term
            && let Some(value) = self.get(variable.slot() + base)
        {
            (term, base) = (value, 0);
        }
        (term, base)
    }

    pub(crate) fn occurs(&self, slot: u32, term: &Term) -> bool {
        let mut rest = self.follow(term, 0).0;
        while let Term::Cons(cons) = rest
            && !rest.is_ground()
        {
            if deeper(|| self.occurs(slot, &cons.head)) {
                return true;
            }
            rest = self.follow(&cons.tail, 0).0;
        }
        match rest {
            Term::Var(variable) => variable.slot() == slot,
            Term::Node(node) if !rest.is_ground() => deeper(|| {
                node.arguments
                    .iter()
                    .chain([&node.namespace, &node.annotations])
                    .any(|part| self.occurs(slot, part))
            }),
            _ => false,
        }
    }
}
