//! A test on one number that shows, without unifying, that a plan is not for a goal.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use fleece_logic::{Kind, Term, symbol};

#[derive(Clone, Copy)]
pub(super) struct Guard {
    argument: usize,
    bound: f64,
    /// Whether an argument may be below, at and above the bound.
    allows: [bool; 3],
}

impl Guard {
    /// From a number among a trigger's arguments, or else a comparison of one with a number that begins the context.
    pub fn of(arguments: &[Term], context: &Term) -> Option<Guard> {
        let new = |argument, bound, allowed: &[Ordering]| Guard {
            argument,
            bound,
            allows: [Less, Equal, Greater].map(|it| allowed.contains(&it)),
        };
        if let Some((at, bound)) =
            arguments.iter().enumerate().find_map(|(at, it)| Some((at, it.as_number()?)))
        {
            return Some(new(at, bound, &[Equal]));
        }
        let mut first = context;
        while let Some(both) = first.of_kind(Kind::Logic).filter(|it| it.functor == symbol::AND) {
            first = both.arguments.first()?;
        }
        let test = first.of_kind(Kind::Relation)?;
        let [Term::Var(tested), Term::Number(bound, _)] = &*test.arguments else { return None };
        let at = arguments.iter().position(|it| matches!(it, Term::Var(it) if it.slot() == tested.slot()))?;
        let allowed: &[Ordering] = match test.functor.as_str() {
            "<" => &[Less],
            "<=" => &[Less, Equal],
            "==" => &[Equal],
            "\\==" => &[Less, Greater],
            ">=" => &[Equal, Greater],
            ">" => &[Greater],
            _ => return None,
        };
        Some(new(at, *bound, allowed))
    }

    /// NaN, and what is no number, is left to the full test.
    #[inline(always)]
    pub fn rules_out(&self, arguments: &[Term]) -> bool {
        let Some(&Term::Number(number, _)) = arguments.get(self.argument) else { return false };
        let [below, at, above] = self.allows;
        if number > self.bound {
            !above
        } else if number < self.bound {
            !below
        } else {
            number == self.bound && !at
        }
    }
}
