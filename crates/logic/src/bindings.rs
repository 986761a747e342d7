//! The values of variables, with a trail to take them back.

mod stack;

use std::fmt;

use crate::{Origin, Query, Renaming, Sym, Term, Var, deeper};

/// The slots of one frame, and of the rules that a query has entered from it.
///
/// A clause is used in place: its variables count from a *base* slot. Stored values always count from zero.
pub struct Bindings {
    slots: Vec<Option<Term>>,
    trail: Vec<u32>,
    /// No older term can hold a slot from here on, so binding one to an older term makes no cycle.
    pub(crate) unseen_from: u32,
    fault: Option<Fault>,
}

/// A state of the bindings to come back to.
#[derive(Clone, Copy, PartialEq, Eq)]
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
    TooNested,
    Interrupted,
    /// The host knows why.
    Refused,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let endless = |f: &mut fmt::Formatter<'_>, most: usize, what: &str| {
            write!(f, "the query passed the limit of {most} {what}; does a rule call itself for ever?")
        };
        match self {
            Fault::CyclicTerm => f.write_str("a variable cannot be bound to a term that holds it"),
            Fault::DivisionByZero => f.write_str("`div` by zero"),
            Fault::TooDeep => endless(f, Query::MAX_GOALS, "open goals"),
            Fault::TooNested => endless(f, Query::MAX_NESTING, "queries inside one another"),
            Fault::Interrupted => f.write_str("the run was stopped"),
            Fault::Refused => f.write_str("a built-in predicate refused its arguments"),
        }
    }
}

#[inline(always)]
fn unbind(slot: &mut Option<Term>) {
    match slot {
        Some(Term::Text(_) | Term::Cons(_) | Term::Node(_) | Term::Collection(_)) => *slot = None,
        _ => std::mem::forget(slot.take()),
    }
}

impl Clone for Bindings {
    fn clone(&self) -> Bindings {
        Bindings { slots: self.slots.clone(), trail: self.trail.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Bindings) {
        self.copy_slots(&source.slots);
        self.trail.extend_from_slice(&source.trail);
        (self.unseen_from, self.fault) = (source.unseen_from, source.fault);
    }
}

impl Default for Bindings {
    #[inline(always)]
    fn default() -> Bindings {
        Bindings { slots: Vec::new(), trail: Vec::new(), unseen_from: u32::MAX, fault: None }
    }
}

impl Bindings {
    #[inline]
    pub fn new(slots: u32) -> Bindings {
        Bindings {
            slots: std::iter::repeat_with(|| None).take(slots as usize).collect(),
            ..Bindings::default()
        }
    }

    /// Puts back what [`std::mem::take`] took.
    #[inline(always)]
    pub fn restore(&mut self, taken: Bindings) {
        match std::mem::replace(self, taken) {
            empty if empty.slots.capacity() == 0 && empty.trail.capacity() == 0 => std::mem::forget(empty),
            used => drop(used),
        }
    }

    /// Unbinds all slots.
    #[inline(always)]
    pub fn clear(&mut self) {
        for slot in &mut self.slots {
            unbind(slot);
        }
        self.trail.clear();
        self.fault = None;
    }

    /// For bindings that are clear.
    #[inline(always)]
    pub fn resize(&mut self, slots: u32) {
        while self.size() > slots {
            std::mem::forget(self.slots.pop());
        }
        if self.size() < slots {
            self.grow(slots - self.size());
        }
    }

    fn copy_slots(&mut self, slots: &[Option<Term>]) {
        self.clear();
        self.resize(slots.len() as u32);
        for (own, value) in self.slots.iter_mut().zip(slots) {
            if let Some(value) = value {
                std::mem::forget(own.replace(value.clone()));
            }
        }
    }

    #[inline]
    pub fn size(&self) -> u32 {
        self.slots.len() as u32
    }

    /// Adds unbound slots, and returns the first.
    #[inline(always)]
    pub fn grow(&mut self, slots: u32) -> u32 {
        let base = self.size();
        self.slots.extend((0..slots).map(|_| None));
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

    #[inline]
    pub fn get(&self, slot: u32) -> Option<&Term> {
        self.slots.get(slot as usize)?.as_ref()
    }

    /// Binds a slot with none of unification's checks.
    #[inline(always)]
    pub fn set(&mut self, slot: u32, value: Term) {
        match self.slots.get_mut(slot as usize) {
            Some(held @ None) => std::mem::forget(held.replace(value)),
            _ => self.overwrite(slot, value),
        }
        self.trail.push(slot);
    }

    /// The same for a number. Made elsewhere and then moved, it would keep the processor waiting for its own writes.
    #[inline(always)]
    pub fn set_number(&mut self, slot: u32, number: f64, origin: Origin) {
        match self.slots.get_mut(slot as usize) {
            Some(held @ None) => std::mem::forget(held.replace(Term::Number(number, origin))),
            _ => self.overwrite(slot, Term::Number(number, origin)),
        }
        self.trail.push(slot);
    }

    #[cold]
    fn overwrite(&mut self, slot: u32, value: Term) {
        self.grow((slot + 1).saturating_sub(self.size()));
        self.slots[slot as usize] = Some(value);
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { slots: self.size(), trail: self.trail.len() as u32 }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail as usize {
            if let Some(slot) = self.trail.pop().and_then(|slot| self.slots.get_mut(slot as usize)) {
                unbind(slot);
            }
        }
        self.truncate(mark.slots);
    }

    /// Forgets how to undo. Marks taken before are void.
    #[inline]
    pub fn commit(&mut self) {
        self.trail.clear();
    }

    /// Drops the slots that a query added since `mark`, keeping what it found for the older ones.
    #[inline(always)]
    pub fn settle(&mut self, mark: Mark, functions: &mut impl crate::Functions) {
        if self.size() != mark.slots {
            self.settle_grown(mark, functions);
        }
    }

    fn settle_grown(&mut self, mark: Mark, functions: &mut impl crate::Functions) {
        if self.bound_since(mark).all(|slot| self.get(slot).is_some_and(Term::is_settled)) {
            return self.slots.truncate(mark.slots as usize);
        }
        self.settle_open(mark, functions);
    }

    fn settle_open(&mut self, mark: Mark, functions: &mut impl crate::Functions) {
        let bound: Vec<u32> = self.bound_since(mark).collect();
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

    /// Unbinds what is unbound in an earlier copy of it, and drops the slots that it has gained since.
    #[inline]
    pub fn return_to(&mut self, earlier: &Bindings) {
        self.trail.clear();
        self.undo(Mark { slots: earlier.size(), trail: 0 });
        for (own, old) in self.slots.iter_mut().zip(&earlier.slots) {
            if old.is_none() {
                unbind(own);
            }
        }
    }

    /// Gives `other` the values that this has for the slots that it had at `mark` and has bound since, if they lean on no other.
    #[inline]
    pub fn share_settled(&self, mark: Mark, other: &mut Bindings) -> bool {
        self.bound_since(mark).all(|slot| match self.follow(self.get(slot).unwrap_or(&Term::Nil), 0).0 {
            value if value.is_settled() => {
                other.set(slot, value.clone());
                true
            }
            _ => false,
        })
    }

    /// Makes `copy` one of the first `slots` slots that does not lean on the others.
    pub fn settle_into(&mut self, copy: &mut Bindings, slots: u32, functions: &mut impl crate::Functions) {
        copy.copy_slots(&self.slots[..slots as usize]);
        if self.size() > slots {
            let mut renaming = Renaming::keeping(slots, slots);
            copy.slots
                .iter_mut()
                .flatten()
                .for_each(|value| *value = renaming.apply(&self.resolve(value, functions)));
            copy.grow(renaming.size() - slots);
        }
    }

    pub fn fail_with(&mut self, fault: Fault) {
        self.fault.get_or_insert(fault);
    }

    #[inline]
    pub fn has_fault(&self) -> bool {
        self.fault.is_some()
    }

    #[inline]
    pub fn take_fault(&mut self) -> Option<Fault> {
        self.fault.take()
    }

    /// Follows variables to a value or to an unbound variable, and gives the base that the result counts from.
    #[inline(always)]
    pub(crate) fn follow<'a>(&'a self, mut term: &'a Term, mut base: u32) -> (&'a Term, u32) {
        while let Term::Var(variable) = term
            && let Some(value) = self.get(variable.slot() + base)
        {
            (term, base) = (value, 0);
        }
        (term, base)
    }

    /// The unbound slot that this one is, or stands for.
    #[inline(always)]
    pub fn unbound_end(&self, mut slot: u32) -> Option<u32> {
        loop {
            match self.get(slot) {
                None => return Some(slot),
                Some(Term::Var(next)) => slot = next.slot(),
                Some(_) => return None,
            }
        }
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
