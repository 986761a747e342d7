use fleece_logic::Kind;
use fleece_program::agentspeak::actions::{self, Mode};
use fleece_program::agentspeak::{Expr, ExprKind, Item, Literal, Part, Plan, Step, StepKind, is_comparison};

use fleece_program::{Sort, TextRange};

use super::{Diagnostic, Flow};
use crate::lints::agentspeak::Context;

pub(super) fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let mut flow = Flow::new(context.db, context.file);
    for part in &context.parts {
        match part {
            Part::Item(Item::Plan(plan)) => plan_flow(&mut flow, plan),
            Part::Item(Item::Belief(Expr { kind: ExprKind::Rule(rule), .. })) => {
                bind_all(&mut flow, &rule[0]);
                formula(&mut flow, &rule[1]);
            }
            // A pattern's variables are those of the plans inside it.
            Part::Item(Item::Directive { call, .. }) => {
                call.arguments.iter().for_each(|argument| bind_all(&mut flow, argument));
                continue;
            }
            _ => continue,
        }
        flow.start_clause();
    }
    flow.found.retain(|it| !is_bound_in_time(context, it.range));
    flow.found
}

/// `W = V + 1` keeps the sum until `W` is used, so `V` may get its value in between.
fn is_bound_in_time(context: &Context<'_>, operand: TextRange) -> bool {
    let assignment = context.parts.iter().find_map(|part| match part {
        Part::Expr(Expr { kind: ExprKind::Chain(links), range, .. })
            if links[0].0 == "=" && range.contains_range(operand) =>
        {
            Some((&links[0].1.as_variable()?.name, range.end()))
        }
        _ => None,
    });
    let Some((result, end)) = assignment else { return false };
    let next = |name: &str| {
        let later = context.mentions.iter().filter(|it| {
            it.sort == Sort::Variable && it.subject.name == name && it.clause.contains_range(operand)
        });
        later.map(|it| it.name_range.start()).filter(|start| *start >= end).min()
    };
    let is_binding = |start| {
        context.parts.iter().any(|part| match part {
Part::Step(Step { kind: StepKind::Formula(operator, expr), range, .. }) if range.contains(start) => {
matches!(operator.as_str(), "?" | "!") || matches!(&expr.kind, ExprKind::Chain(links) if links[0].0 == "=" && links[0].1.range.contains(start))
}
_ => false,
})
    };
    next(context.text(operand))
        .is_some_and(|start| is_binding(start) && next(result).is_some_and(|used| start < used))
}

fn bind_all<'m>(flow: &mut Flow<'m>, expr: &'m Expr) {
    for literal in Part::Expr(expr).descendants().filter_map(Part::literal) {
        let names = literal
            .qualifier
            .variable
            .iter()
            .chain((literal.kind == Kind::Variable).then_some(&literal.name));
        names.for_each(|name| flow.bind(name));
    }
}

/// If it is a variable, or arithmetic.
fn need<'m>(flow: &mut Flow<'m>, expr: &'m Expr) {
    match expr.as_variable() {
        Some(variable) => flow.need(&variable.name, variable.name_range),
        None => calculations(flow, expr),
    }
}

/// In all its parts, but for the plans and rules among them.
fn need_all<'m>(flow: &mut Flow<'m>, expr: &'m Expr) {
    match &expr.kind {
        ExprKind::Literal(it) if it.kind == Kind::Literal => {
            it.arguments.iter().for_each(|it| need_all(flow, it))
        }
        ExprKind::List(items, _) => items.iter().for_each(|it| need_all(flow, it)),
        _ => need(flow, expr),
    }
}

/// A belief that is added or told. One with several fresh variables is meant to have holes.
fn stored<'m>(flow: &mut Flow<'m>, belief: &'m Expr) {
    let known = flow.found.len();
    need_all(flow, belief);
    let is_fresh = |it: &Diagnostic| {
        let name = &flow.file.text(flow.db)[it.range];
        it.fixes.is_empty() && flow.dropped.iter().all(|(dropped, _)| *dropped != name)
    };
    let is_hole = |it: &mut Diagnostic| flow.file.text(flow.db)[it.range].starts_with('_');
    flow.found.extract_if(known.., is_hole).for_each(drop);
    if flow.found.len() > known + 1 && flow.found[known..].iter().all(is_fresh) {
        flow.found.truncate(known);
    }
}

/// The operands of the arithmetic in a term need values.
fn calculations<'m>(flow: &mut Flow<'m>, expr: &'m Expr) {
    match &expr.kind {
        ExprKind::Chain(links)
            if !is_comparison(&links[0].0) && !matches!(links[0].0.as_str(), "&" | "|") =>
        {
            links.iter().for_each(|(_, operand)| need(flow, operand));
        }
        ExprKind::Unary(operator, operand) if operator != "not" => need(flow, operand),
        ExprKind::Literal(call) if call.kind == Kind::Function => builtin(flow, call),
        ExprKind::Literal(it) if it.kind == Kind::Literal => {
            it.arguments.iter().for_each(|it| calculations(flow, it))
        }
        ExprKind::List(items, _) => items.iter().for_each(|it| calculations(flow, it)),
        _ => {}
    }
}

/// A term that is unified with something.
fn pattern<'m>(flow: &mut Flow<'m>, expr: &'m Expr) {
    let mut plain = Vec::new();
    plain_variables(expr, &mut plain);
    plain.into_iter().for_each(|it| bind_all(flow, it));
    calculations(flow, expr);
    if expr.as_literal().is_none_or(|it| it.kind != Kind::Function) {
        bind_all(flow, expr);
    }
}

fn plain_variables<'m>(expr: &'m Expr, found: &mut Vec<&'m Expr>) {
    match &expr.kind {
        ExprKind::Literal(it) if it.kind == Kind::Variable => found.push(expr),
        ExprKind::Literal(it) if it.kind == Kind::Literal => {
            it.arguments.iter().for_each(|it| plain_variables(it, found))
        }
        ExprKind::List(items, _) => items.iter().for_each(|it| plain_variables(it, found)),
        _ => {}
    }
}

fn formula<'m>(flow: &mut Flow<'m>, expr: &'m Expr) {
    match &expr.kind {
        ExprKind::Chain(links) => match links[0].0.as_str() {
            "&" => links.iter().for_each(|(_, operand)| formula(flow, operand)),
            "|" => flow.branches(links, |flow, (_, operand)| formula(flow, operand)),
            "=" | "=.." => links.iter().rev().for_each(|(_, operand)| pattern(flow, operand)),
            _ => links.iter().for_each(|(_, operand)| need(flow, operand)),
        },
        // A double negation leaves its bindings behind.
        ExprKind::Unary(_, operand) => match &operand.kind {
            ExprKind::Unary(operator, inner) if operator == "not" => formula(flow, inner),
            _ => flow.within("a `not`", |flow| formula(flow, operand)),
        },
        ExprKind::Literal(call) if matches!(call.kind, Kind::Action | Kind::Function) => builtin(flow, call),
        _ => pattern(flow, expr),
    }
}

fn builtin<'m>(flow: &mut Flow<'m>, call: &'m Literal) {
    let known =
        if call.kind == Kind::Function { actions::function(&call.name) } else { actions::action(&call.name) };
    let (arguments, last) = (&call.arguments[..], call.arguments.len().saturating_sub(1));
    let Some(known) = known.filter(|it| it.takes(arguments.len())) else {
        return arguments.iter().for_each(|argument| bind_all(flow, argument));
    };
    match (known.name(), arguments) {
        (".findall" | ".setof" | ".min" | ".max", [template, query, result]) => {
            flow.within("an aggregate such as `.findall`", |flow| {
                formula(flow, query);
                need_all(flow, template);
            });
            bind_all(flow, result);
        }
        (".count", [query, result @ ..]) => {
            flow.within("a `.count`", |flow| formula(flow, query));
            result.iter().for_each(|it| bind_all(flow, it));
        }
        (".print" | ".println" | ".printf" | ".log", _) => arguments.iter().for_each(|it| need(flow, it)),
        (".wait", [Expr { kind: ExprKind::Text(event), .. }, rest @ ..]) => {
            event.split(|it: char| !it.is_alphanumeric() && it != '_').for_each(|word| flow.bind(word));
            rest.iter().for_each(|it| bind_all(flow, it));
        }
        (".concat", [parts @ .., result]) => {
            parts.iter().for_each(|it| need(flow, it));
            bind_all(flow, result);
        }
        (name, _) => {
            for (position, argument) in arguments.iter().enumerate() {
                match known.mode(arguments.len(), position) {
                    Mode::In => need(flow, argument),
                    Mode::Query
                        if name == ".wait" && last == position && argument.as_variable().is_some() =>
                    {
                        need(flow, argument)
                    }
                    Mode::Query
                        if name == ".wait"
                            && !matches!(&argument.kind, ExprKind::Chain(it) if matches!(it[0].0.as_str(), "&" | "|") || is_comparison(&it[0].0)) =>
                    {
                        calculations(flow, argument)
                    }
                    Mode::Query => formula(flow, argument),
                    Mode::Content if arguments[position - 1].as_word() == Some("tell") => {
                        stored(flow, argument)
                    }
                    _ => {}
                }
            }
            arguments.iter().for_each(|argument| bind_all(flow, argument));
        }
    }
}

fn plan_flow<'m>(flow: &mut Flow<'m>, plan: &'m Plan) {
    plan.label.iter().chain([&plan.trigger.literal]).for_each(|head| bind_all(flow, head));
    plan.context.iter().for_each(|context| formula(flow, context));
    plan.goal_condition.iter().for_each(|condition| bind_all(flow, condition));
    body(flow, &plan.body);
    flow.branches(plan.sub_plans.iter().flatten(), plan_flow);
}

fn body<'m>(flow: &mut Flow<'m>, steps: &'m [Step]) {
    for step in steps {
        match &step.kind {
            StepKind::Formula(operator, expr) => {
                match operator.as_str() {
                    "+" | "-+" | "++" | "+>" => stored(flow, expr),
                    "!" | "!!" | "" if expr.as_variable().is_some() => need(flow, expr),
                    _ => {}
                }
                formula(flow, expr);
            }
            StepKind::If(branches) => flow.branches(branches, |flow, (condition, steps)| {
                condition.iter().for_each(|condition| formula(flow, condition));
                body(flow, steps);
            }),
            StepKind::For(condition, steps) | StepKind::While(condition, steps) => {
                flow.within("a loop", |flow| {
                    formula(flow, condition);
                    body(flow, steps);
                })
            }
            StepKind::Fork { branches, .. } => {
                flow.branches(branches, |flow, branch| body(flow, std::slice::from_ref(branch)))
            }
        }
    }
}
