//! What the solver asks of a language, and the answers that it takes.

use std::sync::Arc;

use crate::{BeliefBase, Bindings, Functions, Key, Node, Term};

/// Which of a host's belief bases a goal is asked of. The body of a rule is asked of the same as its head.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Store(pub u32);

/// What a query runs against.
pub trait Host: Functions {
    /// Whether a goal meets the clauses that were added after it was called. In Prolog it does not.
    const SEES_NEW_CLAUSES: bool = true;

    /// The clauses for a goal, whose predicate may be unknown.
    fn beliefs(&mut self, store: Store, key: Option<Key>) -> &mut BeliefBase;

    /// A formula that stands behind a goal's clauses, as one more of them would. Its variables count from zero.
    fn after_clauses(&mut self, _goal: &Term, _base: u32, _: Store, _: &mut Bindings) -> Option<Term> {
        None
    }

    /// Runs an internal action whose variables count from `base`.
    fn call(&mut self, action: &Node, base: u32, store: Store, bindings: &mut Bindings) -> Answer;

    /// Asked now and then, so that an endless query can be stopped.
    fn is_interrupted(&self) -> bool;
}

pub enum Answer {
    No,
    Yes,
    /// An answer for each of the choices that the pattern unifies with.
    Each(Term, Choices),
    /// The answer of a goal, proved anew this many times, or with `None` for ever.
    Repeat(Term, Option<u64>),
    /// The answers of a formula in some store. A cut in it reaches no further.
    Ask(Term, Store),
}

#[derive(Clone)]
pub enum Choices {
    /// The items of a list.
    Items(Term),
    /// Whole numbers from `next` through `last`.
    Range { next: i64, last: i64, step: i64 },
    /// The values of a function for 0, 1, 2, …, from this one until it has none.
    Computed(usize, Arc<dyn Fn(usize) -> Option<Term> + Send + Sync>),
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Answer {
        if holds { Answer::Yes } else { Answer::No }
    }
}

impl Choices {
    /// Unifies a pattern with the next choice, or in a list with the next that fits. `None` if none was left.
    #[inline]
    pub fn try_next(&mut self, pattern: &Term, bindings: &mut Bindings) -> Option<bool> {
        match self {
            Choices::Items(list) => {
                let (mut item, mut rest) = list.split_first()?;
                while !bindings.unify(pattern, item) {
                    (item, rest) = rest.split_first().filter(|_| !bindings.has_fault())?;
                }
                *list = rest.clone();
                Some(true)
            }
            Choices::Range { next, last, step } => {
                let value =
                    Some(*next).filter(|value| if *step > 0 { value <= last } else { value >= last })?;
                *next += *step;
                Some(bindings.unify_value(pattern, Term::number(value as f64)))
            }
            Choices::Computed(index, compute) => {
                *index += 1;
                Some(bindings.unify_value(pattern, compute(*index - 1)?))
            }
        }
    }

    /// Goes on to the next choice that a pattern unifies with. Says whether there is one.
    #[inline]
    pub fn unify_next(&mut self, pattern: &Term, bindings: &mut Bindings) -> bool {
        std::iter::from_fn(|| self.try_next(pattern, bindings)).any(|unified| unified)
    }

    /// Whether it surely has no more.
    #[inline]
    pub(crate) fn is_spent(&self) -> bool {
        matches!(self, Choices::Items(Term::Nil))
    }
}
