//! A context or test, as its conjuncts.

use fleece_logic::{Bindings, Comparison, Key, Kind, Sum, Term, symbol};

/// The solver gets what comes after so many.
const MOST_CONJUNCTS: usize = 32;

pub(crate) struct Condition {
    /// Each with the formula from it on, for the solver to take over.
    pub conjuncts: Box<[(Conjunct, Term)]>,
    /// Those that it begins with, which may rule it out before anything is bound.
    comparisons: Box<[Comparison]>,
}

#[repr(u8)]
pub(crate) enum Conjunct {
    Relation(Term),
    /// With its predicate, unless that has a variable as its prefix.
    Belief {
        goal: Term,
        key: Option<Key>,
        is_denied: bool,
    },
    Search,
}

impl Condition {
    pub fn of(whole: &Term) -> Condition {
        let (mut conjuncts, mut left) = (Vec::new(), Some(whole));
        while let Some(formula) = left.filter(|it| !it.is_atom(symbol::TRUE)) {
            let (first, rest) = match formula.of_kind(Kind::Logic).map(|it| (it.functor, &*it.arguments)) {
                Some((operator, [first, rest])) if operator == symbol::AND => (first, Some(rest)),
                _ => (formula, None),
            };
            let conjunct = Conjunct::of(first).filter(|_| conjuncts.len() < MOST_CONJUNCTS);
            left = rest.filter(|_| conjunct.is_some());
            conjuncts.push((conjunct.unwrap_or(Conjunct::Search), formula.clone()));
        }
        let comparisons = conjuncts.iter().map_while(|(conjunct, _)| match conjunct {
            Conjunct::Relation(relation) => Comparison::of(relation.of_kind(Kind::Relation)?),
            _ => None,
        });
        Condition { comparisons: comparisons.collect(), conjuncts: conjuncts.into() }
    }

    /// Whether it holds, if comparing numbers shows that.
    #[inline(always)]
    pub fn compare(&self, base: u32, bindings: &Bindings) -> Option<bool> {
        for comparison in &self.comparisons {
            if !comparison.decide(base, bindings)? {
                return Some(false);
            }
        }
        (self.comparisons.len() == self.conjuncts.len()).then_some(true)
    }
}

impl Conjunct {
    fn of(formula: &Term) -> Option<Conjunct> {
        if formula.of_kind(Kind::Relation).is_some() {
            return Some(Conjunct::Relation(formula.clone()));
        }
        let (goal, is_denied) = match formula.of_kind(Kind::Logic).map(|it| &*it.arguments) {
            Some([goal]) => (goal, true),
            _ => (formula, false),
        };
        goal.is_plain_goal().then(|| Conjunct::Belief { goal: goal.clone(), key: Key::of(goal), is_denied })
    }
}

/// The slot and the sum of a relation such as `X = Y + 1`.
pub(super) fn assignment(relation: &Term) -> Option<(u32, Sum)> {
    match &*relation.of_kind(Kind::Relation).filter(|it| it.functor == symbol::UNIFY)?.arguments {
        [Term::Var(target), sum @ Term::Node(_)] => Some((target.slot(), Sum::of(sum)?)),
        _ => None,
    }
}
