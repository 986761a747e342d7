//! Looking at and changing the plan library.

use std::sync::Arc;

use fleece_logic::{Answer, Bindings, Kind, Shared, Term, symbol};
use fleece_program::Dialect;
use fleece_program::agentspeak::{Compiler, Item, Namespace, Namespaces, lower_source};

use super::{Call, Group, Outcome};
use crate::failure::Failure;
use crate::intention::Trigger;
use crate::library::{Plan, key_of};

pub(super) const ACTIONS: Group = &[
    (".add_plan", add_plan),
    (".list_plans", list_plans),
    (".plan_label", plan_label),
    (".relevant_plan", relevant_plan),
    (".relevant_plans", |call| {
        let plans: Vec<Term> = relevant(call)?.1.iter().map(|plan| call.import(&plan.term())).collect();
        let labels = Term::list(plans.iter().map(|plan| plan.arguments()[0].clone()));
        call.give_all([call.argument(0), Term::list(plans), labels])
    }),
    (".remove_plan", remove_plan),
];

fn one_or_many(term: &Term) -> Vec<Term> {
    if term.is_list() { term.items().cloned().collect() } else { vec![term.clone()] }
}

fn source(call: &Call<'_, '_, '_>) -> Term {
    call.arguments.get(1).cloned().unwrap_or(Term::named(symbol::SELF))
}

/// In a plan as a string, a backslash only protects the character after it.
fn parse_plan(text: &str) -> Result<Term, Failure> {
    let mut characters = text.chars();
    let text: String = std::iter::from_fn(|| {
        characters.next().map(|it| if it == '\\' { characters.next().unwrap_or(it) } else { it })
    })
    .collect();
    match lower_source(&text, Dialect::Jason3) {
        (_, errors) if !errors.is_empty() => {
            Err(Failure::unknown(format!("cannot read the plan `{text}`: {}", errors[0].message)))
        }
        (module, _) => match module.items.first() {
            Some(Item::Plan(plan)) => {
                Ok(Compiler::default().compile_plan(plan).filled(&Namespaces::new(Namespace::DEFAULT)))
            }
            _ => Err(Failure::unknown(format!("`{text}` is not a plan"))),
        },
    }
}

fn add_plan(call: &mut Call<'_, '_, '_>) -> Outcome {
    let first = call.arity() > 2 && call.arguments[2].to_string() == "begin";
    for given in one_or_many(&call.arguments[0]) {
        let plan = match given.as_text() {
            Some(text) => parse_plan(text)?,
            None if given.of_kind(Kind::Plan).is_some() => given,
            None => return Err(call.wrong(0, "a plan in braces, a string, or a list of those")),
        };
        let source = source(call);
        let added =
            Arc::make_mut(&mut call.cycle.agent.library).add_from(Plan::from_term(&plan), source, first);
        added.map_err(|label| Failure::in_action(format!("another plan already has the label `{label}`")))?;
    }
    Ok(Answer::Yes)
}

fn remove_plan(call: &mut Call<'_, '_, '_>) -> Outcome {
    for given in one_or_many(&call.arguments[0]) {
        let label = match (given.of_kind(Kind::Plan), given.as_text().and_then(|text| text.strip_prefix('@')))
        {
            (Some(plan), _) => plan.arguments[0].clone(),
            (_, Some(text)) => call.parse(text)?,
            _ => given,
        };
        if label.as_literal().is_none() || label.is_atom(symbol::NO_LABEL) {
            return Err(call.unusable(0, "a label, or a plan that has one"));
        }
        let source = source(call);
        Arc::make_mut(&mut call.cycle.agent.library).remove_source(&label, source);
    }
    Ok(Answer::Yes)
}

fn plan_label(call: &mut Call<'_, '_, '_>) -> Outcome {
    let (plan, label, library) = (call.argument(0), call.argument(1), call.cycle.agent.library.clone());
    if plan.is_variable() && !label.is_variable() {
        let Some(found) = library.labelled(&label) else { return Ok(Answer::No) };
        let found = call.import(&found.term());
        return call.give(0, found);
    }
    if let Some(plan) = plan.of_kind(Kind::Plan).filter(|_| label.is_variable()) {
        return call.give(1, plan.arguments[0].clone());
    }
    let plans: Vec<Term> = library.plans().iter().map(|plan| call.import(&plan.term())).collect();
    call.each_row(0, plans.into_iter().map(|plan| vec![plan.clone(), plan.arguments()[0].clone()]))
}

/// The first argument as an event from any source, and the plans whose trigger unifies with it.
fn relevant(call: &mut Call<'_, '_, '_>) -> Result<(Trigger, Vec<Shared<Plan>>), Failure> {
    let mut trigger = call.trigger(0)?.ok_or_else(|| call.wrong(0, "a trigger, such as `{ +!goal }`"))?;
    if !trigger.literal.has_source() {
        trigger.literal = trigger.literal.annotated([Term::source(call.bindings.fresh(symbol::UNDERSCORE))]);
    }
    let unifies = |plan: &&Shared<Plan>| {
        let mut bindings = Bindings::new(plan.slots() + call.bindings.size());
        plan.fill_namespaces(&mut bindings);
        bindings.unify_at(plan.literal(), 0, &trigger.literal, plan.slots())
    };
    let plans = call
        .cycle
        .agent
        .library
        .candidates(trigger.operator, key_of(&trigger.literal))
        .filter(unifies)
        .cloned()
        .collect();
    Ok((trigger, plans))
}

fn relevant_plan(call: &mut Call<'_, '_, '_>) -> Outcome {
    if let Some(plan) = call.arguments[1].of_kind(Kind::Plan).filter(|_| call.arguments[0].is_variable()) {
        return call.give(0, plan.arguments[1].clone());
    }
    let (trigger, plans) = relevant(call)?;
    // Each plan's own trigger is the side that may have fewer annotations.
    let row = |plan: Shared<Plan>| {
        let plan = call.bindings.adopt(&plan.term().with(|it| it.is_braced = false), plan.slots());
        Term::list([plan.arguments()[1].arguments()[0].without_annotations(|_| true), plan])
    };
    let rows = Term::list(plans.into_iter().map(row));
    Ok(Answer::Each(
        Term::list([trigger.literal.without_annotations(|_| true), call.argument(1)]),
        fleece_logic::Choices::Items(rows),
    ))
}

/// The agent's own plans as a program.
pub(super) fn program_text(call: &Call<'_, '_, '_>) -> String {
    let is_own = |plan: &&Shared<Plan>| {
        !plan.label.as_literal().is_some_and(|label| label.functor.as_str().starts_with("kqml_"))
    };
    call.cycle
        .agent
        .library
        .plans()
        .iter()
        .filter(is_own)
        .map(|plan| format!("{}.\n", plan.term().unbraced()))
        .collect()
}

fn list_plans(call: &mut Call<'_, '_, '_>) -> Outcome {
    if call.arguments.first().is_some_and(|it| it.of_kind(Kind::Trigger).is_some()) {
        relevant(call)?.1.iter().for_each(|plan| call.log(&format!("{}.", plan.term().unbraced())));
    } else {
        call.log(&format!("\n{}", program_text(call)));
    }
    Ok(Answer::Yes)
}
