use fleece_logic::Kind;
use fleece_program::agentspeak::{Expr, ExprKind, Item, Literal, Part, Plan};
use rustc_hash::FxHashMap;

use super::Diagnostic;
use crate::Location;
use crate::lints::agentspeak::Context;
use crate::lints::lint;

lint! {
    /// A plan that never runs, because an earlier one of its file takes every event that it could.
    ///
    /// The first applicable plan wins, and the next is not tried even if that one fails. Put the more particular plan
    /// first, or give the earlier one a context.
    ///
    /// ```
    /// // file: a.asl
    /// +!count(N) <- !count(N - 1).
    /// +!count(0) <- .print(done).
    /// ```
    LINT: "unreachable-plan", Warning, agentspeak: check
}

/// A predicate with more plans is a table, and comparing each with each would be slow.
const MOST_RIVALS: usize = 200;

type Matches<'m> = Vec<(&'m str, &'m Expr)>;

pub(super) fn always_applies(plan: &Plan) -> bool {
    plan.context.as_ref().is_none_or(|it| it.as_name().is_some_and(|name| name == "true"))
}

fn annotations(literal: &Literal) -> Option<&[Expr]> {
    match literal.annotations.as_ref().map(|list| &list.kind) {
        None => Some(&[]),
        Some(ExprKind::List(items, None)) => Some(items),
        _ => None,
    }
}

/// Whether whatever unifies with `special` also does with `general`. If in doubt, no.
fn subsumes<'m>(general: &'m Expr, special: &'m Expr, matches: &mut Matches<'m>) -> bool {
    match (&general.kind, &special.kind) {
        (ExprKind::Literal(variable), _) if variable.kind == Kind::Variable => {
            let is_plain = |it: &Literal| it.qualifier.prefix.is_none() && !it.negated;
            let is_free = is_plain(variable)
                && variable.annotations.is_none()
                && special.as_literal().is_none_or(is_plain);
            let earlier = matches
                .iter()
                .find(|(name, _)| *name == variable.name && !name.starts_with('_'))
                .map(|it| it.1);
            matches.push((&variable.name, special));
            is_free && earlier.is_none_or(|earlier| is_same(earlier, special))
        }
        (ExprKind::Number(a), ExprKind::Number(b)) => a == b,
        (ExprKind::Text(a), ExprKind::Text(b)) => a == b,
        (ExprKind::Literal(a), ExprKind::Literal(b)) => {
            a.qualifier.namespace == b.qualifier.namespace && literal_subsumes(a, b, matches)
        }
        (ExprKind::List(a, a_tail), ExprKind::List(b, b_tail)) => {
            let tails = match (a_tail, b_tail) {
                (None, None) => a.len() == b.len(),
                (Some(a_tail), Some(b_tail)) if a.len() == b.len() => subsumes(a_tail, b_tail, matches),
                (Some(tail), _) => {
                    a.len() <= b.len() && tail.as_variable().is_some() && subsumes(tail, tail, matches)
                }
                (None, Some(_)) => false,
            };
            tails && a.iter().zip(b).all(|(a, b)| subsumes(a, b, matches))
        }
        _ => false,
    }
}

fn is_same(a: &Expr, b: &Expr) -> bool {
    a.as_variable().zip(b.as_variable()).is_some_and(|(a, b)| a.name == b.name && !a.name.starts_with('_'))
}

fn literal_subsumes<'m>(a: &'m Literal, b: &'m Literal, matches: &mut Matches<'m>) -> bool {
    let (Some(needed), Some(given)) = (annotations(a), annotations(b)) else { return false };
    (a.kind, &a.name, a.negated, a.arguments.len()) == (b.kind, &b.name, b.negated, b.arguments.len())
        && a.kind == Kind::Literal
        && a.qualifier.variable.is_none()
        && b.qualifier.variable.is_none()
        && a.arguments.iter().zip(&b.arguments).all(|(a, b)| subsumes(a, b, matches))
        && needed.iter().all(|a| given.iter().any(|b| subsumes(a, b, matches)))
}

/// Whether the first plan is relevant to every event that the second is, if they are in one namespace.
pub(super) fn covers(first: &Plan, second: &Plan) -> bool {
    let literals = first.trigger.literal.as_literal().zip(second.trigger.literal.as_literal());
    first.trigger.operator == second.trigger.operator
        && literals.is_some_and(|(a, b)| literal_subsumes(a, b, &mut Vec::new()))
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let Some(module) = context.module() else { return Vec::new() };
    let is_fixed = || {
        context.always(|place| {
            !place.openings().picks_plans
                && place.in_system("untellHow").next().is_none()
                && !place.host().names("selectOption")
                && !place.system.parts.iter().any(|it| {
                    matches!(it.kind.as_str(), "agentClass" | "ag-class")
                        && place.host().class(context.db, it.class()).is_empty()
                })
        })
    };
    let written = |it: &Expr| context.text(it.range).split_whitespace().collect::<String>();
    let conjuncts = |it: &Expr| match &it.kind {
        ExprKind::Chain(links) if links[0].0 == "&" => links.iter().map(|(_, it)| written(it)).collect(),
        _ => vec![written(it)],
    };
    // A context that draws on chance or calls Java may fail once and hold the next time.
    let is_steady = |it: &Expr| {
        Part::Expr(it)
            .descendants()
            .filter_map(Part::literal)
            .all(|it| matches!(it.kind, Kind::Literal | Kind::Variable))
    };
    let asks_no_more = |a: &Plan, b: &Plan| {
        let contexts = a.context.as_ref().zip(b.context.as_ref());
        written(&a.trigger.literal) == written(&b.trigger.literal)
            && contexts.is_some_and(|(a, b)| conjuncts(b).starts_with(&conjuncts(a)) && is_steady(a))
    };
    let (mut earlier, mut found) = (FxHashMap::<_, Vec<&Plan>>::default(), Vec::new());
    for plan in
        module.items.iter().filter_map(|item| if let Item::Plan(plan) = item { Some(&**plan) } else { None })
    {
        let Some(literal) = plan.trigger.literal.as_literal() else { continue };
        let rivals =
            earlier.entry((&plan.trigger.operator, &literal.name, &literal.qualifier.namespace)).or_default();
        if let Some(winner) =
            rivals.iter().find(|it| covers(it, plan) && (always_applies(it) || asks_no_more(it, plan)))
        {
            found.push(
                LINT.at(
                    plan.trigger.literal.range,
                    "this plan never runs, since an earlier one takes all of its events",
                )
                .see(
                    Location::new(context.db, context.file, winner.trigger.literal.range),
                    "the earlier plan",
                )
                .help("put this plan first, give the earlier one a context, or join the two"),
            );
        } else if rivals.len() < MOST_RIVALS {
            rivals.push(plan);
        }
    }
    if found.is_empty() || is_fixed() { found } else { Vec::new() }
}
