//! A comparison that follows a goal, put in terms of the goal's arguments, so that facts can fail it without being unified.

use crate::{Bindings, Clause, Kind, Node, Sym, Term, arithmetic, relations};

pub(super) struct Sieve {
    operator: Sym,
    sides: [Side; 2],
}

/// One operand, or an operator on two.
struct Side(Operand, Option<(Sym, Operand)>);

#[derive(Clone, Copy)]
enum Operand {
    Known(f64),
    /// Whatever a fact has there.
    Argument(usize),
}

impl Operand {
    #[inline(always)]
    fn value(self, arguments: &[Term]) -> Option<f64> {
        match self {
            Operand::Known(number) => Some(number),
            Operand::Argument(index) => arguments.get(index)?.as_number(),
        }
    }
}

impl Side {
    #[inline(always)]
    fn value(&self, arguments: &[Term]) -> Option<f64> {
        let first = self.0.value(arguments)?;
        let Some((operator, second)) = self.1 else { return Some(first) };
        arithmetic::operator(operator, &[first, second.value(arguments)?]).ok()
    }
}

impl Sieve {
    /// `None` if the test is not so simple, or has an open variable that is no argument of the goal.
    #[cold]
    pub fn new(
        (goal, goal_base): (&Term, u32),
        (test, base): (&Node, u32),
        bindings: &Bindings,
    ) -> Option<Sieve> {
        let open_slot = |term: &Term, base: u32| match bindings.follow(term, base) {
            (Term::Var(open), base) => Some(open.slot() + base),
            _ => None,
        };
        let operand = |term: &Term| {
            bindings.number(term, base).map(Operand::Known).or_else(|| {
                let slot = open_slot(term, base)?;
                goal.arguments()
                    .iter()
                    .position(|it| open_slot(it, goal_base) == Some(slot))
                    .map(Operand::Argument)
            })
        };
        let side = |term: &Term| {
            operand(term).map(|only| Side(only, None)).or_else(|| {
                let node = term.of_kind(Kind::Arithmetic)?;
                let [first, second] = &*node.arguments else { return None };
                Some(Side(operand(first)?, Some((node.functor, operand(second)?))))
            })
        };
        let [left, right] = &*test.arguments else { return None };
        Some(Sieve { operator: test.functor, sides: [side(left)?, side(right)?] })
    }

    /// Whether the clause is a fact for which the test would surely be false.
    #[inline(always)]
    pub fn drops(&self, clause: &Clause) -> bool {
        let ([left, right], arguments) = (&self.sides, clause.head.arguments());
        let holds = || relations::compare(self.operator, left.value(arguments)?, right.value(arguments)?);
        clause.body.is_none() && clause.slots == 0 && holds() == Some(false)
    }
}
