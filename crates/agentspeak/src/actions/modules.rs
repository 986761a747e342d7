//! Loading and unloading modules, and namespaces.

use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Answer, Key, Term};
use fleece_runtime::Report;

use super::{Call, Group, Outcome};
use crate::cycle::{Intervention, Sequel, farewell};
use crate::failure::Failure;
use crate::loading::{add_plans, believe, initial_belief, initial_goal};

/// Of one agent. Modules that each load two more would otherwise take long to fill the memory.
const MOST_LOADS: usize = 250_000;

pub(super) const ACTIONS: Group = &[
    (".include", include),
    ("fleece.unload", unload),
    (".namespace", namespace),
    (".namespace_get_prop", get_property),
    (".namespace_set_prop", |call| {
        let (namespace, key) = (namespace_name(call)?, call.argument(1));
        let value = call.argument(2);
        let properties = &mut call.cycle.agent.namespace_properties;
        properties.retain(|(owner, known, _)| (*owner, known) != (namespace, &key));
        properties.push((namespace, key, value));
        Ok(Answer::Yes)
    }),
];

fn namespace_name(call: &Call<'_, '_, '_>) -> Result<Sym, Failure> {
    call.arguments[0].as_name().ok_or_else(|| call.wrong(0, "the name of a namespace"))
}

fn include(call: &mut Call<'_, '_, '_>) -> Outcome {
    let file = super::plain(&call.require(0, "a string", |it| it.as_text().is_some())?).into_owned();
    let namespace = match call.arguments.get(1) {
        None => call
            .bindings
            .resolve_at(&call.node.namespace, call.base, call.cycle)
            .as_name()
            .or(Some(symbol::DEFAULT)),
        Some(open) if open.is_variable() => None,
        Some(named) => Some(named.as_name().ok_or_else(|| call.wrong(1, "an atom or a variable"))?),
    };
    let (program, mut reports) = (call.cycle.agent.program.clone(), Vec::new());
    if call.cycle.agent.modules.loads.len() >= MOST_LOADS {
        let message = format!("this agent passed the limit of {MOST_LOADS} loaded modules");
        let report = Report::error(message, program.place(call.cycle.origin));
        call.cycle.context.end_run_with(report.help("`fleece.unload` frees a module that has done its work"));
        return Ok(Answer::Yes);
    }
    let loaded = program.include(&file, &call.cycle.agent.modules, namespace, &mut reports);
    let refusal =
        reports.iter().find(|report| report.is_error).map(|report| Failure::in_action(&report.message));
    for mut report in reports {
        report.place = report.place.or_else(|| program.place(call.cycle.origin));
        call.cycle.context.report(report);
    }
    let Some((mut contents, name)) = loaded else { return refusal.map_or(Ok(Answer::Yes), Err) };
    let agent = &mut *call.cycle.agent;
    add_plans(Arc::make_mut(&mut agent.library), contents.plans, |_| None)
        .map_err(|report| Failure::in_action(report.message))?;
    let modules = Arc::make_mut(&mut agent.modules);
    modules.loads.append(&mut contents.modules.loads);
    modules.functions.append(&mut contents.modules.functions);
    for belief in contents.beliefs.iter().rev() {
        let event = initial_belief(belief, call.cycle)
            .and_then(|clause| believe(&mut call.cycle.agent.beliefs, clause));
        event.into_iter().for_each(|event| call.cycle.post(event));
    }
    contents.goals.iter().for_each(|goal| call.cycle.post(initial_goal(goal)));
    if namespace.is_none() { call.give(1, Term::named(name)) } else { Ok(Answer::Yes) }
}

fn unload(call: &mut Call<'_, '_, '_>) -> Outcome {
    let namespace = Some(namespace_name(call)?)
        .filter(|name| *name != symbol::DEFAULT)
        .ok_or_else(|| call.wrong(0, "a namespace other than `default`"))?;
    let goal = Term::atom("on_unload").with(|goal| goal.namespace = Term::named(namespace));
    let agent = &mut *call.cycle.agent;
    let has_farewell = agent
        .library
        .candidates(symbol::ON_ACHIEVE, Key::of(&goal))
        .any(|plan| plan.namespace() == Some(namespace));
    let frames = call.cycle.current.iter().flat_map(|intention| intention.frames());
    let is_under_way =
        !call.node.annotations.is_nil() || frames.filter_map(farewell::awaited_by).any(|it| it == namespace);
    if has_farewell && !is_under_way && call.cycle.considered.is_none() {
        call.cycle.sequel =
            Some(Sequel::Run(farewell::steps(goal, call.node.functor, namespace, call.cycle.origin)));
        return Ok(Answer::Yes);
    }
    let mut namespaces = vec![namespace];
    // A module may load others into its locals, which have locals of their own.
    Arc::make_mut(&mut agent.modules).loads.retain(|load| {
        let goes = namespaces.contains(&load.namespace);
        namespaces.extend(load.locals.iter().filter(|_| goes));
        !goes
    });
    namespaces.iter().for_each(|&namespace| agent.beliefs.remove_namespace(namespace));
    agent.namespace_properties.retain(|(owner, ..)| !namespaces.contains(owner));
    let is_theirs =
        |namespace: Option<Sym>| namespace.is_some_and(|namespace| namespaces.contains(&namespace));
    Arc::make_mut(&mut agent.library).remove(|plan| is_theirs(plan.namespace()));
    let caller = call.cycle.current.as_ref().map(|intention| intention.id);
    call.cycle.interventions.push(Intervention::Unload(namespaces, caller));
    Ok(Answer::Yes)
}

fn namespace(call: &mut Call<'_, '_, '_>) -> Outcome {
    call.require(0, "an atom or a variable", |it| it.as_name().is_some() || it.is_variable())?;
    let others = call.cycle.agent.beliefs.namespaces().filter(|namespace| *namespace != symbol::DEFAULT);
    call.each(0, std::iter::once(symbol::DEFAULT).chain(others).map(Term::named))
}

fn get_property(call: &mut Call<'_, '_, '_>) -> Outcome {
    let namespace = namespace_name(call)?;
    let properties = call.cycle.agent.namespace_properties.iter().filter(|(owner, ..)| *owner == namespace);
    let mut rows: Vec<Vec<Term>> =
        properties.map(|(_, key, value)| vec![key.clone(), value.clone()]).collect();
    if call.arguments[1].is_variable() {
        rows.iter_mut().for_each(|row| row.extend(call.arguments.get(3).cloned()));
        return call.each_row(1, rows);
    }
    let value = rows
        .iter()
        .find(|row| row[0] == call.arguments[1])
        .map(|row| row[1].clone())
        .or(call.arguments.get(3).cloned());
    match value.filter(|_| call.arity() > 2) {
        Some(value) => {
            let value = call.import(&value);
            call.give(2, value)
        }
        None => Ok(Answer::Yes),
    }
}
