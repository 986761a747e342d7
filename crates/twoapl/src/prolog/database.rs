//! `assert`, and what `retract` and `clause` are made of. They reach only the asking instance's own beliefs.

use fleece_logic::{Answer, BeliefBase, Choices, Clause, Key, Kind, Term, symbol};
use fleece_program::twoapl::prolog::as_formula;

use super::Base;
use super::built_ins::{Call, Outcome, not_a};

fn beliefs<'c>(call: &'c mut Call<'_, '_, '_>) -> &'c mut BeliefBase {
    &mut call.prover.tree[Base::from(call.store).member()].beliefs
}

fn note_change(call: &mut Call<'_, '_, '_>) {
    call.prover.effects.changed_beliefs = true;
    call.prover.tree[Base::from(call.store).member()].has_unchecked_goals = true;
}

fn split(clause: &Term) -> (&Term, Option<&Term>) {
    match clause.as_literal().map(|it| (it.functor, it.arguments)) {
        Some((neck, [head, body])) if neck == symbol::NECK => (head, Some(body)),
        _ => (clause, None),
    }
}

fn key(head: &Term) -> Result<Key, String> {
    let is_plain = as_formula(head).as_literal().is_some_and(|it| it.kind == Kind::Literal);
    Key::of(head).filter(|_| is_plain).ok_or_else(|| not_a("the head of a clause", head))
}

pub(super) fn add(call: &mut Call<'_, '_, '_>, clause: &Term, last: bool) -> Outcome {
    let (head, body) = split(clause);
    let whole = body
        .map_or(head.clone(), |body| Term::node(Kind::Rule, symbol::NECK, [head.clone(), as_formula(body)]));
    let key = key(head)?;
    beliefs(call).insert(key, Clause::new(&whole), last);
    note_change(call);
    Ok(Answer::Yes)
}

pub(super) fn parts(call: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    let (head, body) = split(&it[0]);
    call.unify(
        &Term::list(it[1..].to_vec()),
        &Term::list([head.clone(), body.cloned().unwrap_or(Term::TRUE)]),
    )
}

/// Each clause's head and body, and a copy of it that stays unbound, by which it can be erased.
pub(super) fn stored(call: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    key(&it[0])?;
    let clauses: Vec<Clause> = beliefs(call).matching(&it[0]).cloned().collect();
    let choice = |clause: &Clause| {
        let parts = Term::list([clause.head.clone(), clause.body.clone().unwrap_or(Term::TRUE)]);
        let original = Term::structure("clause", [clause.to_term()]);
        Term::cons(call.bindings.adopt(&original, clause.slots), call.bindings.adopt(&parts, clause.slots))
    };
    let choices = Term::list(clauses.iter().map(choice));
    Ok(Answer::Each(Term::list([&it[2], &it[0], &it[1]].map(Term::clone)), Choices::Items(choices)))
}

pub(super) fn erase(call: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    let clause = it[0].arguments().first().map(Clause::new);
    let is_erased = clause.is_some_and(|clause| beliefs(call).remove(&clause, &[]));
    if is_erased {
        note_change(call);
    }
    Ok(is_erased.into())
}
