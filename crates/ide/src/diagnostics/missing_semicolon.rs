use fleece_analysis::file;
use fleece_program::agentspeak::{Expr, ExprKind, Part, Step, StepKind};
use fleece_program::{TextRange, TextSize};
use fleece_workspace::Columns;

use super::Diagnostic;
use crate::lints::agentspeak::Context;
use crate::lints::lint;
use crate::{Change, Edit};

lint! {
    /// A `+B` or `-B` that is meant as a statement, but continues the arithmetic before it.
    ///
    /// With no `;` between them, `X = 1` and `-Old` are the one statement `X = 1 - Old`, and Jason says nothing. If the sum
    /// is meant, put a space after the operator.
    ///
    /// ```
    /// // file: a.asl
    /// +!swap(Old) <-
    ///     X = 1
    ///     -Old;
    ///     .print(X).
    /// ```
    LINT: "missing-semicolon", Warning, agentspeak: check
}

fn finding(context: &Context<'_>, step: &Step, links: &[(smol_str::SmolStr, Expr)]) -> Option<Diagnostic> {
    let [.., (_, before), (operator, last)] = links else { return None };
    let between = context.text(TextRange::new(before.range.end(), last.range.start()));
    let at = before.range.end() + TextSize::of(between.strip_suffix(operator.as_str())?);
    let position = |offset| file::lines(context.db, context.file).position(offset, Columns::Characters);
    let variable = if let ExprKind::Unary(_, operand) = &last.kind { operand } else { last }.as_variable()?;
    // Whoever continues a sum on the next line indents it, and whoever writes one on a line spaces it evenly.
    let is_statement = match position(at).line > position(before.range.end()).line {
        true => position(at).column <= position(step.range.start()).column,
        false => between.starts_with(' ') && is_literal(context, step, &variable.name),
    };
    let end = before.range.end()
        + TextSize::new(between.rfind(')').filter(|_| !between.contains('/')).map_or(0, |at| at as u32 + 1));
    (matches!(operator.as_str(), "+" | "-")
        && is_statement
        && (is_literal(context, step, &variable.name) || !is_number(context, step, &variable.name)))
    .then(|| {
        let written = context.text(TextRange::new(at, last.range.end()));
        LINT.at(
            TextRange::new(at, last.range.end()),
            format!("`{written}` is read as part of the arithmetic before it"),
        )
        .help("to make it a statement, put `;` before it")
        .fix(Change::new("Add `;`", [Edit::insert(context.db, context.file, end, ";")]))
    })
}

/// Whether the plan also uses the variable as a whole belief or goal.
fn is_literal(context: &Context<'_>, step: &Step, name: &str) -> bool {
    context
        .mentions
        .iter()
        .any(|it| it.stands_for.is_some() && it.subject.name == name && it.clause.contains_range(step.range))
}

/// Whether the plan gives the variable a number, or calculates with it elsewhere.
fn is_number(context: &Context<'_>, step: &Step, name: &str) -> bool {
    let Some(own) = context.mentions.iter().find(|it| it.clause.contains_range(step.range)) else {
        return false;
    };
    let is_it = |expr: &Expr| expr.as_variable().is_some_and(|it| it.name == name);
    let is_sum = |links: &[(smol_str::SmolStr, Expr)]| {
        matches!(links[0].0.as_str(), "+" | "-" | "*" | "/" | "**" | "div" | "mod")
    };
    let is_numeric = |expr: &Expr| match &expr.kind {
        ExprKind::Chain(links) => is_sum(links),
        kind => matches!(kind, ExprKind::Number(_)),
    };
    context.parts.iter().any(|part| match part {
        Part::Expr(Expr { kind: ExprKind::Chain(links), range, .. })
            if own.clause.contains_range(*range) && !step.range.contains_range(*range) =>
        {
            links.iter().any(|(_, it)| is_it(it))
                && (is_sum(links) || links.iter().any(|(_, it)| is_numeric(it)))
        }
        _ => false,
    })
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let in_step = |part: &Part<'_>| {
        let Part::Step(
            step @ Step { kind: StepKind::Formula(_, Expr { kind: ExprKind::Chain(sides), .. }), .. },
        ) = part
        else {
            return None;
        };
        let ExprKind::Chain(links) = &sides.last()?.1.kind else { return None };
        // A sum that ends in a bracket cannot have swallowed a statement.
        links.last().filter(|(_, last)| last.range.end() == step.range.end())?;
        finding(context, step, links)
    };
    context.parts.iter().filter_map(in_step).collect()
}
