//! Asking and changing the belief base.

use fleece_logic::{Answer, Clause, Kind, Renaming, Term, symbol};

use super::{Call, Group, Outcome, list_of};
use crate::cycle::unify_with;
use crate::failure::Failure;
use crate::intention::Event;
use crate::loading::with_own_source;

pub(super) const ACTIONS: Group = &[
    (".abolish", abolish),
    (".asserta", |call| assert(call, with_own_source(&call.argument(0)), false)),
    (".assertz", |call| assert(call, call.argument(0), true)),
    (".belief", belief),
    (".count", |call| {
        let count = call.cycle.count_answers(&query(call, 0)?, call.bindings);
        call.give(1, Term::count(count))
    }),
    (".eval", eval),
    (".findall", |call| {
        let answers = answers(call)?;
        call.give(2, list_of(answers))
    }),
    (".list_rules", list_rules),
    (".relevant_rules", relevant_rules),
    (".setof", |call| {
        let mut answers = answers(call)?;
        Term::sort_unique(&mut answers);
        call.give(2, list_of(answers))
    }),
];

fn query(call: &Call<'_, '_, '_>, index: usize) -> Result<Term, Failure> {
    call.require(index, "a query", |it| {
        !matches!(it, Term::Number(_, _) | Term::Text(_) | Term::Collection(_))
    })
}

/// The first argument under each answer of the second.
pub(super) fn answers(call: &mut Call<'_, '_, '_>) -> Result<Vec<Term>, Failure> {
    let (template, query, own) = (call.argument(0), query(call, 1)?, call.bindings.size());
    let (mut answers, mut used) = (Vec::new(), own);
    call.cycle.for_each_answer(&query, call.bindings, |cycle, bindings| {
        // The variables that an answer's rules left open go when the search moves on, so each gets a slot of its own.
        let mut answer = bindings.resolve_inline(&template, 0, cycle);
        if !answer.is_ground() {
            let mut renaming = Renaming::keeping(own, used);
            (answer, used) = (renaming.apply(&answer), renaming.size());
        }
        answers.push(answer);
    });
    call.bindings.grow(used - own);
    Ok(answers)
}

fn eval(call: &mut Call<'_, '_, '_>) -> Outcome {
    let (query, mark) = (query(call, 1)?, call.bindings.mark());
    let holds = call.cycle.holds(&query, call.bindings);
    call.bindings.undo(mark);
    call.give(0, if holds { Term::TRUE } else { Term::FALSE })
}

fn matching(call: &mut Call<'_, '_, '_>, wanted: impl Fn(&Clause) -> bool) -> Result<Vec<Clause>, Failure> {
    let (pattern, bindings) = (call.literal_or_variable(0)?, &mut *call.bindings);
    let mut unifies = |clause: &Clause| {
        let mark = bindings.mark();
        let unified = unify_with(&pattern, clause, bindings);
        bindings.undo(mark);
        unified
    };
    Ok(call
        .cycle
        .agent
        .beliefs
        .matching(&pattern)
        .filter(|clause| wanted(clause) && unifies(clause))
        .cloned()
        .collect())
}

fn abolish(call: &mut Call<'_, '_, '_>) -> Outcome {
    for fact in matching(call, |clause| clause.body.is_none())? {
        let annotations: Vec<Term> = fact.head.annotations().cloned().collect();
        call.cycle.agent.beliefs.remove(&fact, &annotations);
        call.cycle.post(Event::new(symbol::MINUS, &with_own_source(&fact.head)));
    }
    Ok(Answer::Yes)
}

fn assert(call: &mut Call<'_, '_, '_>, belief: Term, last: bool) -> Outcome {
    call.literal(0)?;
    if let Some(news) = call.cycle.store(Clause::new(&belief), last) {
        call.cycle.post(Event::new(symbol::PLUS, &news));
    }
    Ok(Answer::Yes)
}

fn belief(call: &mut Call<'_, '_, '_>) -> Outcome {
    let facts = matching(call, |clause| clause.body.as_ref().is_none_or(|body| body.is_atom(symbol::TRUE)))?;
    let facts: Vec<Term> = facts.iter().map(|fact| call.import(&fact.head)).collect();
    call.each(0, facts)
}

fn relevant_rules(call: &mut Call<'_, '_, '_>) -> Outcome {
    let rules = matching(call, |clause| clause.body.is_some())?;
    let bare = |rule: Clause| {
        call.bindings.adopt(
            &Clause { head: rule.head.without_annotations(Term::is_source), ..rule }.to_term(),
            rule.slots,
        )
    };
    let rules = Term::list(rules.into_iter().map(bare));
    call.give(1, rules)
}

fn list_rules(call: &mut Call<'_, '_, '_>) -> Outcome {
    let rules: Vec<Term> = call
        .cycle
        .agent
        .beliefs
        .clauses()
        .map(Clause::to_term)
        .filter(|it| it.of_kind(Kind::Rule).is_some())
        .collect();
    rules.iter().for_each(|rule| call.log(&rule.unbraced().to_string()));
    Ok(Answer::Yes)
}
