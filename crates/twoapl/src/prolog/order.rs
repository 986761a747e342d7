//! The standard order of terms: variables, numbers, atoms, and then structures by arity, name and arguments.

use std::cmp::Ordering;

use fleece_logic::{Term, deeper};
use fleece_program::twoapl::prolog;

/// An atom or structure, where a list is `'.'(Head, Tail)`.
pub(super) fn parts(term: &Term) -> Option<(&'static str, Vec<&Term>)> {
    match (term.split_first(), term.as_literal()) {
        _ if term.is_nil() => Some(("[]", Vec::new())),
        (Some((head, tail)), _) => Some((".", vec![head, tail])),
        (_, literal) => literal.map(|it| (prolog::name(it.functor), it.arguments.iter().collect())),
    }
}

/// The reverse of [`parts`].
pub(super) fn compose(name: &str, arguments: Vec<Term>) -> Term {
    match (name, &*arguments) {
        ("[]", []) => Term::Nil,
        (".", [head, tail]) => Term::cons(head.clone(), tail.clone()),
        _ => Term::node(fleece_logic::Kind::Literal, prolog::symbol(name), arguments),
    }
}

pub(super) fn compare(left: &Term, right: &Term) -> Ordering {
    let rank = |term: &Term| match term {
        Term::Var(_) => 0,
        Term::Number(..) => 1,
        _ => 2,
    };
    match (left, right, parts(left).zip(parts(right))) {
        (Term::Var(a), Term::Var(b), _) => a.slot().cmp(&b.slot()),
        (Term::Number(a, _), Term::Number(b, _), _) => (a + 0.0).total_cmp(&(b + 0.0)),
        (.., Some(((a, lefts), (b, rights)))) => (lefts.len(), a).cmp(&(rights.len(), b)).then_with(|| {
            let mut orders = lefts.iter().zip(&rights).map(|(left, right)| deeper(|| compare(left, right)));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        }),
        _ => rank(left).cmp(&rank(right)),
    }
}

pub(super) fn sorted_set(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_by(compare);
    terms.dedup_by(|a, b| compare(a, b).is_eq());
    terms
}
