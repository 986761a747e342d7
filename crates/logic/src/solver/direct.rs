//! Most conditions are a few tests and facts, each with one answer at most. Those need no stacks.

use super::is_conjunction;
use crate::ranked::Place;
use crate::{Bindings, Clause, Host, Key, Kind, Outline, Store, Term, symbol};

/// Proves conjuncts for as long as they leave no choice. The error is what is then left, for the solver.
#[inline(always)]
pub(super) fn without_search<'f>(
    mut formula: &'f Term,
    bindings: &mut Bindings,
    host: &mut impl Host,
) -> Result<bool, &'f Term> {
    loop {
        let (first, rest) = match formula.of_kind(Kind::Logic).map(|it| (it.functor, &*it.arguments)) {
            Some((operator, [first, rest])) if is_conjunction(operator) => (first, Some(rest)),
            _ => (formula, None),
        };
        let holds = match first {
            Term::Node(test) if test.kind == Kind::Relation => {
                bindings.relation(test, 0, host) && !bindings.has_fault()
            }
            Term::Node(not) if let (Kind::Logic, [goal]) = (not.kind, &*not.arguments) => {
                let mark = bindings.mark();
                !find_fact(goal, true, bindings, host).inspect(|_| bindings.undo(mark)).ok_or(formula)?
            }
            _ => find_fact(first, rest.is_none(), bindings, host).ok_or(formula)?,
        };
        match rest {
            Some(rest) if holds => formula = rest,
            _ => return Ok(holds && !bindings.has_fault()),
        }
    }
}

/// `None` if the goal is no plain literal, or its first clause is no ground fact or may not be the one that counts.
#[inline(never)]
fn find_fact(goal: &Term, is_last: bool, bindings: &mut Bindings, host: &mut impl Host) -> Option<bool> {
    let is_literal = match goal {
        Term::Node(it) => it.kind == Kind::Literal && it.annotations.is_nil() && !goal.is_evaluable(),
        Term::Atom(name, _) => *name != symbol::TRUE,
        _ => false,
    };
    let (key, store) = (Key::under(is_literal.then_some(goal)?, 0, bindings)?, Store::default());
    if host.after_clauses(goal, 0, store, bindings).is_some() {
        return None;
    }
    let Some((cursor, predicate)) = host.beliefs(store, Some(key)).locate(key, goal, 0, bindings) else {
        return Some(false);
    };
    if let Some(only) = predicate.only() {
        return is_plain(only).then(|| fits(goal, only, bindings));
    }
    let outline = Outline::of(goal, 0, bindings);
    let next = |after| predicate.find_after(cursor.probe, after, |_, it| outline.admits(it.head.arguments()));
    let Some((place, fact)) = next(Place::START) else { return Some(false) };
    if !is_plain(fact) || (!is_last && next(place).is_some()) {
        return None;
    }
    let holds = fits(goal, fact, bindings);
    (holds || !is_last || next(place).is_none()).then_some(holds)
}

#[inline(always)]
fn is_plain(fact: &Clause) -> bool {
    fact.body.is_none()
        && fact.slots == 0
        && !matches!(&fact.head, Term::Node(head) if head.kind != Kind::Literal)
}

#[inline(always)]
fn fits(goal: &Term, fact: &Clause, bindings: &mut Bindings) -> bool {
    let mark = bindings.mark();
    let unified = bindings.match_facts(goal.arguments(), 0, fact.head.arguments());
    if !unified {
        bindings.undo(mark);
    }
    unified
}
