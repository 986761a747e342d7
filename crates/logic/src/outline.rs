//! A quick test that rules out most clauses of a goal, and most plans of an event.

use crate::{Bindings, Kind, Term};

/// A number for each of a literal's first arguments, such that two that unify have the same or a zero.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Outline([u64; 3]);

impl Outline {
    #[inline(always)]
    fn number(term: &Term) -> u64 {
        match term {
            Term::Number(number, _) => (number + 0.0).to_bits() | 1,
            Term::Atom(name, _) => name.address() as u64,
            Term::Nil => 2,
            Term::Cons(_) => 4,
            Term::Node(node) if node.kind == Kind::Literal => node.functor.address() as u64,
            _ => 0,
        }
    }

    /// Of a literal whose variables are all open.
    pub fn new(literal: &Term) -> Outline {
        let mut numbers = literal.arguments().iter().map(Outline::number);
        Outline([(); 3].map(|()| numbers.next().unwrap_or(0)))
    }

    #[inline(always)]
    pub(crate) fn of(goal: &Term, base: u32, bindings: &Bindings) -> Outline {
        let mut numbers = [0; 3];
        for (number, argument) in numbers.iter_mut().zip(goal.arguments()) {
            *number = match bindings.follow(argument, base) {
                (Term::Node(sum), base) if let Some(value) = bindings.calculate_apart(sum, base) => {
                    Outline::number(&Term::number(value))
                }
                (value, _) => Outline::number(value),
            };
        }
        Outline(numbers)
    }

    /// Whether a literal of the same predicate with these arguments may unify with this one.
    #[inline(always)]
    pub fn admits(&self, arguments: &[Term]) -> bool {
        let fits = |(&wanted, held): (&u64, &Term)| {
            wanted == 0 || {
                let own = Outline::number(held);
                own == wanted || own == 0
            }
        };
        self.0.iter().zip(arguments).all(fits)
    }
}
