//! Most conditions are a few tests and facts, each with one answer at most. Those need no stacks.

use super::is_conjunction;
use crate::beliefs::{Predicate, Probe};
use crate::ranked::Place;
use crate::{BeliefBase, Bindings, Clause, Host, Key, Kind, Outline, Store, Term, symbol};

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

#[inline(never)]
fn find_fact(goal: &Term, is_last: bool, bindings: &mut Bindings, host: &mut impl Host) -> Option<bool> {
    let (key, store) = (Key::under(goal.is_plain_goal().then_some(goal)?, 0, bindings)?, Store::default());
    if host.after_clauses(goal, 0, store, bindings).is_some() {
        return None;
    }
    host.beliefs(store, Some(key)).find_fact(key, (goal, 0), is_last, bindings)
}

impl Term {
    /// Whether it is a literal that only its arguments can keep from unifying with a fact of its predicate.
    #[inline(always)]
    pub fn is_plain_goal(&self) -> bool {
        match self {
            Term::Node(it) => it.kind == Kind::Literal && it.annotations.is_nil() && !self.is_evaluable(),
            Term::Atom(name, _) => *name != symbol::TRUE,
            _ => false,
        }
    }
}

impl BeliefBase {
    /// Answers a plain goal. `None` if its first clause is no ground fact, or may not be the one that counts.
    #[inline(always)]
    pub fn find_fact(
        &mut self,
        key: Key,
        (goal, base): (&Term, u32),
        is_last: bool,
        bindings: &mut Bindings,
    ) -> Option<bool> {
        let Some((cursor, predicate)) = self.locate(key, goal, base, bindings) else { return Some(false) };
        match predicate.only() {
            Some(only) => is_plain(only).then(|| fits(goal, base, only, bindings)),
            None => find_among(predicate, cursor.probe, (goal, base), is_last, bindings),
        }
    }
}

#[inline(never)]
fn find_among(
    predicate: &Predicate,
    probe: Option<Probe>,
    (goal, base): (&Term, u32),
    is_last: bool,
    bindings: &mut Bindings,
) -> Option<bool> {
    let outline = Outline::of(goal, base, bindings);
    let next = |after| predicate.find_after(probe, after, |_, it| outline.admits(it.head.arguments()));
    let Some((place, fact)) = next(Place::START) else { return Some(false) };
    if !is_plain(fact) || (!is_last && next(place).is_some()) {
        return None;
    }
    let holds = fits(goal, base, fact, bindings);
    (holds || !is_last || next(place).is_none()).then_some(holds)
}

#[inline(always)]
fn is_plain(fact: &Clause) -> bool {
    fact.body.is_none()
        && fact.slots == 0
        && !matches!(&fact.head, Term::Node(head) if head.kind != Kind::Literal)
}

#[inline(always)]
fn fits(goal: &Term, base: u32, fact: &Clause, bindings: &mut Bindings) -> bool {
    let mark = bindings.mark();
    let unified = bindings.match_facts(goal.arguments(), base, fact.head.arguments());
    if !unified {
        bindings.undo(mark);
    }
    unified
}
