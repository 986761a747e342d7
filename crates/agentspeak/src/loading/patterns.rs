//! The plan patterns of Hübner, Bordini and Wooldridge: directives that give a goal its commitment.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Kind, Renaming, Term};
use fleece_program::agentspeak::{Compiler, lower_term};

#[derive(Default)]
pub(super) struct Expansion {
    pub plans: Vec<Term>,
    pub belief: Option<Term>,
}

/// `plans` are those inside the directive. Like Jason, this keeps nothing else from there.
pub(super) fn expand(call: &Term, plans: Vec<Term>) -> Result<Expansion, String> {
    let name = call.as_literal().map_or("", |literal| literal.functor.as_str());
    let wrong = || format!("`{call}` does not have the arguments of this pattern");
    let goal = call.arguments().first().ok_or_else(wrong)?;
    let over = |inner: &str| Term::structure(inner, [goal.clone()]);
    let (base, added): (Option<Term>, Vec<String>) = match (name, &call.arguments()[1..]) {
        ("dg", _) => return declarative(goal, plans),
        ("ebdg", _) => return exclusive(goal, plans),
        ("bdg", _) => (Some(over("dg")), vec![format!("-!{goal} <- !{goal}")]),
        ("bc", base) => (base.first().cloned().or(Some(over("bdg"))), vec![format!("+!{goal} <- !{goal}")]),
        ("mg", base) => (base.first().cloned().or(Some(over("bc"))), vec![format!("-{goal} <- !{goal}")]),
        ("smc", [failure, ..]) => (Some(over("bc")), vec![format!("+{failure} <- .fail_goal({goal})")]),
        ("rc", [motive, ..]) => (Some(over("bc")), vec![format!("-{motive} <- .succeed_goal({goal})")]),
        ("omc", [failure, motive, ..]) => (
            Some(over("bc")),
            vec![
                format!("+{failure} <- .drop_intention({goal})"),
                format!("-{motive} <- .succeed_goal({goal})"),
            ],
        ),
        ("sga", [Term::Text(condition), adopted]) => {
            (None, sequenced(goal.as_text().ok_or_else(wrong)?, condition, adopted))
        }
        _ => return Err(wrong()),
    };
    let mut expansion =
        base.map_or(Ok(Expansion::default()), |base| fleece_logic::deeper(|| expand(&base, plans)))?;
    expansion.plans.extend(parse_all(added)?);
    if name == "mg" {
        expansion.belief = Some(goal.clone());
    }
    Ok(expansion)
}

fn parse_all(plans: impl IntoIterator<Item = String>) -> Result<Vec<Term>, String> {
    plans.into_iter().map(|plan| parse(&format!("{{ {plan} }}"))).collect()
}

/// Patterns pass their arguments on as text, which is why the plans that they make are in `default`.
fn parse(text: &str) -> Result<Term, String> {
    let term =
        lower_term(text).map_err(|error| format!("this pattern would make `{text}`: {}", error.message))?;
    Ok(Compiler::default().compile(&term).term)
}

fn step(operator: Sym, formula: Term) -> Term {
    Term::node(Kind::Body, operator, [formula, Term::empty_body()])
}

/// The goal of a plan, if it is one for `goal`.
fn goal_of<'a>(plan: &'a Term, goal: &Term) -> Option<&'a Term> {
    let trigger = plan.arguments()[1]
        .of_kind(Kind::Trigger)
        .filter(|trigger| trigger.functor.as_str().ends_with('!'))?;
    let (own, wanted) = (Clause::new(&trigger.arguments[0]), Clause::new(goal));
    Bindings::new(own.slots + wanted.slots)
        .unify_at(&own.head, 0, &wanted.head, own.slots)
        .then_some(&trigger.arguments[0])
}

/// A plan for the goal succeeds only if the goal is then believed.
fn checked(plan: &Term, goal: &Term) -> Term {
    goal_of(plan, goal).map_or(plan.clone(), |own| {
        plan.with(|plan| {
            plan.arguments[3] = Term::join_bodies(&plan.arguments[3], &step(symbol::TEST, own.clone()))
        })
    })
}

fn declarative(goal: &Term, own: Vec<Term>) -> Result<Expansion, String> {
    let mut plans = parse_all([format!("+!{goal} : {goal}"), format!("+!{goal} : .intend({goal})")])?;
    plans.extend(own.iter().map(|plan| checked(plan, goal)));
    plans.extend(parse_all([format!("+{goal} <- .succeed_goal({goal})")])?);
    Ok(Expansion { plans, belief: None })
}

/// Each plan is tried once, which a belief `p__f(N, Goal)` records.
fn exclusive(goal: &Term, own: Vec<Term>) -> Result<Expansion, String> {
    let mut plans = parse_all([format!("+!{goal} : {goal}")])?;
    let mut number = 0;
    for plan in own {
        if goal_of(&plan, goal).is_none() {
            plans.push(plan);
            continue;
        }
        number += 1;
        let tried = Term::structure("p__f", [Term::count(number), by_name_of(&plan, goal)]);
        plans.push(checked(&plan, goal).with(|plan| {
            let untried = Term::node(Kind::Logic, symbol::NOT, [tried.clone()]);
            plan.arguments[2] = match &plan.arguments[2] {
                always if always.is_atom(symbol::TRUE) => untried,
                context => Term::node(Kind::Logic, symbol::AND, [untried, context.clone()]),
            };
            plan.arguments[3] = Term::join_bodies(&step(symbol::PLUS, tried.clone()), &plan.arguments[3]);
        }));
    }
    let forget = format!(".abolish(p__f(_, {goal}))");
    plans.extend(parse_all([
        format!("-!{goal} <- !{goal}"),
        format!("+{goal} <- {forget}; .succeed_goal({goal})"),
        format!("-{goal} <- {forget}"),
    ])?);
    Ok(Expansion { plans, belief: None })
}

/// `term` with the plan's variables in place of its own of the same name.
fn by_name_of(plan: &Term, term: &Term) -> Term {
    let mut own = Vec::new();
    plan.replace_variables(&mut |variable| {
        own.push(variable);
        Term::Nil
    });
    let apart = Renaming::shift(term, own.iter().map(|variable| variable.slot() + 1).max().unwrap_or(0));
    let is_named = |name: Sym| !name.as_str().starts_with('_');
    apart.replace_variables(&mut |variable| {
        Term::Var(
            own.iter()
                .copied()
                .find(|it| it.name() == variable.name() && is_named(it.name()))
                .unwrap_or(variable),
        )
    })
}

/// Adopts one such goal at a time, and queues the others as beliefs `f__l(Goal)`.
fn sequenced(trigger: &str, condition: &str, goal: &Term) -> Vec<String> {
    let queued = format!("f__l({goal})");
    vec![
        format!("{trigger} : not f__l(_) & {condition} <- !f__g({goal})"),
        format!("{trigger} : f__l(_) & ({condition}) <- +{queued}"),
        format!("+!f__g({goal}) <- +{queued}; !{goal}; -{queued}"),
        format!("-!f__g({goal}) <- -{queued}"),
        format!("-{queued} : {queued} <- !f__g({goal})"),
    ]
}
