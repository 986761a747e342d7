use fleece_logic::Kind;
use fleece_program::agentspeak::{Expr, ExprKind, Literal, Part, Plan, StepKind};
use fleece_program::{Role, Sort};

use super::Diagnostic;
use crate::Location;
use crate::lints::agentspeak::Context;
use crate::lints::lint;

lint! {
    /// A step that tests a variable after the plan's context has fixed it to one of several answers.
    ///
    /// Jason does not go back for another answer, so the plan fails although one might pass. Move the test into the
    /// context, or let the agent bind late.
    ///
    /// ```
    /// // file: a.asl
    /// offer(ann, 30). offer(bob, 10).
    /// +!buy : offer(Seller, Price) <- Price < 20; .print(Seller).
    /// ```
    LINT: "early-binding", Hint, agentspeak: check
}

fn variables(expr: &Expr) -> impl Iterator<Item = &Literal> {
    Part::Expr(expr)
        .descendants()
        .filter_map(Part::literal)
        .filter(|it| it.kind == Kind::Variable && !it.name.starts_with('_'))
}

/// A belief that is only ever replaced, by `-+`, has one answer.
fn may_have_several(context: &Context<'_>, belief: &Literal) -> bool {
    let mut givers = context.mentions.iter().filter(|it| {
        it.sort == Sort::Belief
            && it.subject.name == belief.name
            && matches!(it.role, Role::Defines | Role::Adds)
    });
    let is_replacement = |it: &fleece_program::Mention| {
        context
            .text(fleece_program::TextRange::up_to(it.qualifier.prefix.unwrap_or(it.name_range).start()))
            .trim_end()
            .ends_with("-+")
    };
    !givers.clone().any(is_replacement)
        && (givers.clone().count() != 1 || givers.any(|it| it.role == Role::Adds))
}

fn finding(context: &Context<'_>, plan: &Plan) -> Option<Diagnostic> {
    let condition = plan.context.as_ref()?;
    let conjuncts: Vec<&Expr> = match &condition.kind {
        ExprKind::Chain(links) if links[0].0 == "&" => links.iter().map(|(_, it)| it).collect(),
        _ => vec![condition],
    };
    let tests = plan.body.iter().filter_map(|step| match &step.kind {
        StepKind::Formula(operator, test) if operator == "?" => Some((test, true)),
        StepKind::Formula(_, test @ Expr { kind: ExprKind::Chain(links), .. })
            if !matches!(links[0].0.as_str(), "=" | "=..") =>
        {
            Some((test, false))
        }
        _ => None,
    });
    // A query that also binds something is a look-up, and no test.
    let is_known = |it: &Literal| {
        variables(&plan.trigger.literal).chain(variables(condition)).any(|known| known.name == it.name)
    };
    let tested = tests
        .filter(|(test, is_query)| !is_query || variables(test).all(is_known))
        .flat_map(|(test, _)| variables(test));
    tested.filter(|it| variables(&plan.trigger.literal).all(|given| given.name != it.name)).find_map(
        |variable| {
            let source = conjuncts.iter().find(|it| variables(it).any(|own| own.name == variable.name))?;
            let belief =
                source.as_literal().filter(|it| it.kind == Kind::Literal && may_have_several(context, it))?;
            let message = format!(
                "`{}` is tested after the first answer of `{}` has fixed it",
                variable.name, belief.name
            );
            let diagnostic = LINT
                .at(variable.name_range, message)
                .see(Location::new(context.db, context.file, source.range), "it is fixed here");
            Some(diagnostic.help("move the test into the context, or give the agent `bindings=late`"))
        },
    )
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let binds_early = || {
        context.always(|place| {
            place
                .agent()
                .declaration
                .iter()
                .flat_map(|it| it.options("bindings"))
                .all(|it| it.value != "late")
        })
    };
    let plans =
        context.parts.iter().filter_map(|part| if let Part::Plan(plan) = part { Some(plan) } else { None });
    let found: Vec<Diagnostic> = plans.filter_map(|plan| finding(context, plan)).collect();
    if found.is_empty() || binds_early() { found } else { Vec::new() }
}
