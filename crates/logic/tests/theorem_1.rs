//! Theorem 1 of the paper on late binding: restricting the unifier sets of some queries gives exactly the substitutions
//! under which each query is in its own belief base.

use std::collections::BTreeSet;

use fleece_logic::{Bindings, Context, Sym, Term, Var};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const VARIABLES: u32 = 5;
const VALUES: u32 = 3;

/// An argument is a variable below `VARIABLES`, and otherwise a value.
#[derive(Clone, Debug)]
struct Question {
    arguments: Vec<u32>,
    base: Vec<Vec<u32>>,
}

/// The value of each variable, or `None` for one that no query has.
type Assignment = Vec<Option<u32>>;

fn question() -> impl Strategy<Value = Question> {
    (1..4_usize).prop_flat_map(|arity| {
        let base = prop::collection::vec(prop::collection::vec(0..VALUES, arity), 0..12);
        (prop::collection::vec(0..VARIABLES + 1, arity), base)
            .prop_map(|(arguments, base)| Question { arguments, base })
    })
}

fn variable(slot: u32) -> Term {
    Term::Var(Var::new(slot, Sym::new("X")))
}

fn value(number: u32) -> Term {
    Term::count(number as usize)
}

/// `C := C ⊓ U(p, B)`
fn restrict(context: &mut Context, bindings: &mut Bindings, question: &Question) -> bool {
    let argument = |&it: &u32| if it < VARIABLES { variable(it) } else { value(it - VARIABLES) };
    let query = Term::structure("p", question.arguments.iter().map(argument));
    let outcome = context.restrict_by(&[&query], &[], bindings, |bindings, answers| {
        for belief in &question.base {
            let mark = bindings.mark();
            if bindings.unify(&query, &Term::structure("p", belief.iter().copied().map(value))) {
                answers.add(bindings)?;
            }
            bindings.undo(mark);
        }
        Ok(())
    });
    outcome.unwrap()
}

/// Joins all factors, and lists the members in order.
fn spelt_out(mut context: Context, mut bindings: Bindings) -> Vec<Assignment> {
    let all = Term::list((0..VARIABLES).map(variable));
    let read = |list: Term| {
        list.items().map(|it| it.as_number().map(|number| number as u32)).collect::<Assignment>()
    };
    let index = bindings.fresh(Sym::new("Index"));
    let mut count = 0;
    let numbered = context.restrict_by(&[&all, &index], &[], &mut bindings, |bindings, answers| {
        count += 1;
        bindings.unify(&index, &value(count));
        answers.add(bindings).map(drop)
    });
    assert_eq!(numbered, Ok(true));
    let mut members = vec![read(bindings.expand(&all))];
    let outcome = context.decision(&Term::cons(index, all), &mut bindings, |instances| {
        members = instances.map(|instance| read(instance.split_first().unwrap().1.clone())).collect();
        0
    });
    assert_eq!(outcome, Ok(true));
    members
}

fn holds(question: &Question, assignment: &[u32]) -> Option<usize> {
    let instance: Vec<u32> = question
        .arguments
        .iter()
        .map(|&it| assignment.get(it as usize).copied().unwrap_or_else(|| it - VARIABLES))
        .collect();
    question.base.iter().position(|belief| *belief == instance)
}

/// Tries every assignment. Those that pass are in the order of the beliefs that they use, as backtracking has them.
fn brute_force(questions: &[Question]) -> Vec<Assignment> {
    let mut found = BTreeSet::new();
    for number in 0..VALUES.pow(VARIABLES) {
        let assignment: Vec<u32> = (0..VARIABLES).map(|slot| number / VALUES.pow(slot) % VALUES).collect();
        if let Some(used) = questions.iter().map(|it| holds(it, &assignment)).collect::<Option<Vec<usize>>>()
        {
            let is_asked = |slot: u32| questions.iter().any(|it| it.arguments.contains(&slot));
            found.insert((
                used,
                (0..VARIABLES).map(|slot| is_asked(slot).then(|| assignment[slot as usize])).collect(),
            ));
        }
    }
    found.into_iter().map(|(_, assignment)| assignment).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn one_query_after_another(questions in prop::collection::vec(question(), 1..6)) {
        let (mut context, mut bindings) = (Context::default(), Bindings::new(VARIABLES));
        let is_possible = questions.iter().all(|it| restrict(&mut context, &mut bindings, it));
        let members = if is_possible { spelt_out(context, bindings) } else { Vec::new() };
        prop_assert_eq!(members, brute_force(&questions));
    }

    #[test]
    fn two_contexts_that_were_made_apart(questions in prop::collection::vec(question(), 2..6), cut: prop::sample::Index) {
        let cut = 1 + cut.index(questions.len() - 1);
        let mut sides = [&questions[..cut], &questions[cut..]].map(|own| {
            let (mut context, mut bindings) = (Context::default(), Bindings::new(VARIABLES));
            own.iter().all(|it| restrict(&mut context, &mut bindings, it)).then_some((context, bindings))
        });
        let mut members = Vec::new();
        if let (Some((mut context, mut bindings)), Some((other, own))) = (sides[0].take(), sides[1].take()) {
            let all: Vec<Term> = (0..VARIABLES).map(variable).collect();
            let slots: Vec<u32> = (0..VARIABLES).collect();
            if context.intersection(other.instance_set(&all, &own), &slots, &mut bindings).unwrap() {
                members = spelt_out(context, bindings);
            }
        }
        prop_assert_eq!(members, brute_force(&questions));
    }
}
