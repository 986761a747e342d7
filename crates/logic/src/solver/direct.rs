//! Most conditions are a few tests and facts, each with one answer at most. Those need no stacks.

use super::{CONJUNCTIONS, Outline};
use crate::ranked::Rank;
use crate::{Bindings, Host, Key, Kind, Store, Term};

/// Proves conjuncts for as long as they leave no choice. The error is what is then left, for the solver.
#[inline(always)]
pub(super) fn without_search<'f>(
    mut formula: &'f Term,
    bindings: &mut Bindings,
    host: &mut impl Host,
) -> Result<bool, &'f Term> {
    loop {
        let (first, rest) = match formula.of_kind(Kind::Logic).map(|it| (it.functor, &*it.arguments)) {
            Some((operator, [first, rest])) if CONJUNCTIONS.contains(&operator) => (first, Some(rest)),
            _ => (formula, None),
        };
        let holds = match first.of_kind(Kind::Relation) {
            Some(test) => bindings.relation(test, 0, host) && !bindings.has_fault(),
            None => find_fact(first, rest.is_none(), bindings, host).ok_or(formula)?,
        };
        match rest {
            Some(rest) if holds => formula = rest,
            _ => return Ok(holds),
        }
    }
}

/// `None` if the goal is no plain literal, or its first clause is no ground fact or may not be the one that counts.
fn find_fact(goal: &Term, is_last: bool, bindings: &mut Bindings, host: &mut impl Host) -> Option<bool> {
    let node = goal.of_kind(Kind::Literal).filter(|it| it.annotations.is_nil() && !goal.is_evaluable())?;
    let (key, store) = (Key::under(goal, 0, bindings)?, Store::default());
    if host.after_clauses(goal, 0, store, bindings).is_some() {
        return None;
    }
    let beliefs = host.beliefs(store, Some(key));
    let Some(cursor) = beliefs.locate(key, goal, 0, bindings) else { return Some(false) };
    let outline = Outline::of(goal, 0, bindings);
    let Some((rank, fact)) = beliefs.next(cursor, Rank::MIN, |it| outline.admits(it)) else {
        return Some(false);
    };
    let has_rival = || beliefs.next(cursor, rank + 1, |it| outline.admits(it)).is_some();
    let is_plain = fact.body.is_none() && fact.slots == 0 && fact.head.of_kind(Kind::Literal).is_some();
    if !is_plain || (!is_last && has_rival()) {
        return None;
    }
    let mark = bindings.mark();
    if bindings.unify_each_or_spoil(&node.arguments, fact.head.arguments(), 0) {
        return Some(true);
    }
    bindings.undo(mark);
    (!is_last || !has_rival()).then_some(false)
}
