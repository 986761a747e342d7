//! `findall`, `bagof` and `setof`.

use fleece_logic::{Answer, Choices, Clause, Fault, Host, PureFunctions, Query, Term, Var, deeper};

use super::built_ins::{Call, Outcome, formula};
use super::order::compare;

const MOST_SOLUTIONS: usize = 10_000_000;

/// A copy of the template under each answer.
fn solutions(call: &mut Call<'_, '_, '_>, template: &Term, goal: &Term) -> Result<Vec<Clause>, String> {
    let (mut query, mut found) = (Query::of(call.store, formula(goal, &[])?), Vec::new());
    call.prover.effects.nesting += 1;
    if call.prover.effects.nesting > Query::MAX_NESTING {
        call.bindings.fail_with(Fault::TooNested);
    }
    while !call.bindings.has_fault() && deeper(|| query.next(call.bindings, call.prover)) {
        found.push(Clause::new(&call.bindings.resolve(template, &mut PureFunctions)));
        call.prover.effects.goals_asked += 1;
        if call.prover.is_interrupted() {
            call.bindings.fail_with(Fault::Interrupted);
        } else if found.len() > MOST_SOLUTIONS {
            call.prover.effects.nesting -= 1;
            return Err(format!("there are more than {MOST_SOLUTIONS} solutions"));
        }
    }
    call.prover.effects.nesting -= 1;
    Ok(found)
}

pub(super) fn find_all(call: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    let found = solutions(call, &it[0], &it[1])?;
    let list = Term::list(found.iter().map(|solution| call.adopt(solution)));
    call.unify(&it[2], &list)
}

fn add_variables(term: &Term, variables: &mut Vec<Var>) {
    term.replace_variables(&mut |variable| {
        if variables.iter().all(|known| known.slot() != variable.slot()) {
            variables.push(variable);
        }
        Term::Nil
    });
}

/// One answer for each value of the goal's free variables: those that are neither in the template nor before a `^`.
pub(super) fn group(
    call: &mut Call<'_, '_, '_>,
    it: &[Term],
    arrange: fn(Vec<Term>) -> Vec<Term>,
) -> Outcome {
    let (mut goal, mut variables) = (&it[1], Vec::new());
    add_variables(&it[0], &mut variables);
    while let Some(("^", [bound, inner])) = goal.as_literal().map(|it| (it.functor.as_str(), it.arguments)) {
        add_variables(bound, &mut variables);
        goal = inner;
    }
    let bound = variables.len();
    add_variables(goal, &mut variables);
    let free = Term::list(variables[bound..].iter().copied().map(Term::Var));
    let mut found = solutions(call, &Term::cons(free.clone(), it[0].clone()), goal)?;
    // The free variables come first in each solution, so values that differ only in their variables are equal here.
    let halves =
        |pair: &Term| pair.split_first().map(|(key, item)| (key.clone(), item.clone())).unwrap_or_default();
    let order = |a: &Clause, b: &Clause| compare(&halves(&a.head).0, &halves(&b.head).0);
    found.sort_by(order);
    let mut groups = Vec::new();
    for group in found.chunk_by(|a, b| order(a, b).is_eq()) {
        let (keys, items): (Vec<Term>, Vec<Term>) = group.iter().map(|it| halves(&call.adopt(it))).unzip();
        for key in &keys {
            call.bindings.unify(key, &keys[0]);
        }
        groups.push(Term::cons(keys[0].clone(), Term::list(arrange(items))));
    }
    Ok(Answer::Each(Term::cons(free, it[2].clone()), Choices::Items(Term::list(groups))))
}
