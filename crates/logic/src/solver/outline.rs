//! A quick test that rules out most clauses of a goal.

use crate::{Bindings, Clause, Term};

/// A number for each of a literal's first arguments, such that two that unify have the same or a zero.
#[derive(Clone, Copy, Default)]
pub(super) struct Outline([u64; 3]);

impl Outline {
    #[inline(always)]
    fn number(term: &Term) -> u64 {
        match term {
            Term::Number(number, _) => (number + 0.0).to_bits() | 1,
            Term::Atom(name, _) => name.address() as u64,
            Term::Nil => 2,
            Term::Cons(_) => 4,
            _ => 0,
        }
    }

    #[inline(always)]
    pub fn of(goal: &Term, base: u32, bindings: &Bindings) -> Outline {
        let mut numbers = [0; 3];
        for (number, argument) in numbers.iter_mut().zip(goal.arguments()) {
            *number = Outline::number(bindings.follow(argument, base).0);
        }
        Outline(numbers)
    }

    #[inline(always)]
    pub fn admits(&self, clause: &Clause) -> bool {
        let fits =
            |(&wanted, held): (&u64, &Term)| wanted == 0 || [0, wanted].contains(&Outline::number(held));
        self.0.iter().zip(clause.head.arguments()).all(fits)
    }
}
