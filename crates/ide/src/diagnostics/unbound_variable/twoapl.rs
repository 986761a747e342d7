use fleece_program::twoapl::{Action, Expr, ExprKind, Query, RuleHead, Step, StepKind};

use super::{Diagnostic, Flow};
use crate::lints::twoapl::{Context, all_steps};

pub(super) fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let (module, mut flow) = (context.module, Flow::new(context.db, context.file));
    for update in &module.updates {
        flow.start_clause();
        each_variable(&update.head, &mut |name, _| flow.bind(name));
        update.precondition.iter().for_each(|condition| formula(&mut flow, condition));
        // What is removed may be a pattern.
        let added = update.effects.iter().filter(|it| it.as_compound().is_none_or(|(name, _)| name != "not"));
        added.for_each(|effect| need_all(&mut flow, effect));
    }
    for (head, condition) in module.beliefs.iter().map(|belief| &belief.value) {
        flow.start_clause();
        bind_all(&mut flow, head);
        condition.iter().for_each(|condition| formula(&mut flow, condition));
    }
    for goal in &module.goals {
        flow.start_clause();
        need_all(&mut flow, goal);
    }
    for plan in &module.plans {
        flow.start_clause();
        body(&mut flow, &plan.value);
    }
    for rule in &module.rules {
        flow.start_clause();
        match &rule.head {
            RuleHead::Goal(goal) => goal.iter().for_each(|goal| bind_all(&mut flow, goal)),
            RuleHead::Call(call) => bind_all(&mut flow, call),
            RuleHead::Repair(plan) => all_steps(plan).into_iter().for_each(|step| bind_step(&mut flow, step)),
        }
        formula(&mut flow, &rule.guard);
        body(&mut flow, &rule.body);
    }
    flow.found
}

fn each_variable<'m>(expr: &'m Expr, visit: &mut impl FnMut(&'m str, &'m Expr)) {
    match &expr.kind {
        ExprKind::Variable(name) => visit(name, expr),
        ExprKind::Compound(_, arguments) => arguments.iter().for_each(|it| each_variable(it, visit)),
        ExprKind::List(items, tail) => {
            items.iter().chain(tail.as_deref()).for_each(|it| each_variable(it, visit))
        }
        ExprKind::Chain(links) => links.iter().for_each(|(_, it)| each_variable(it, visit)),
        ExprKind::Missing | ExprKind::Number(_) => {}
    }
}

fn bind_all<'m>(flow: &mut Flow<'m>, expr: &'m Expr) {
    each_variable(expr, &mut |name, _| flow.bind(name));
}

fn need_all<'m>(flow: &mut Flow<'m>, expr: &'m Expr) {
    each_variable(expr, &mut |name, variable| flow.need(name, variable.range));
}

/// As a pattern, in the head of a PR-rule.
fn bind_step<'m>(flow: &mut Flow<'m>, step: &'m Step) {
    let (terms, test): (Vec<&Expr>, &[Query]) = match &step.kind {
        StepKind::Action { receiver, call, until } => (receiver.iter().chain([call]).collect(), until),
        StepKind::External(term) | StepKind::DirectUpdate { belief: term, .. } => (vec![term], &[]),
        StepKind::Test(test) | StepKind::If(test, ..) | StepKind::While(test, _) => (Vec::new(), test),
        StepKind::Atomic(_) => (Vec::new(), &[]),
    };
    let asked = test.iter().flat_map(|query| query.receiver.iter().chain([&query.formula]));
    terms.into_iter().chain(asked).for_each(|term| bind_all(flow, term));
}

fn formula<'m>(flow: &mut Flow<'m>, expr: &'m Expr) {
    let relation = |flow: &mut Flow<'m>, operator: &str, left: &'m Expr, right: &'m Expr| {
        match operator {
            "is" => need_all(flow, right),
            "<" | ">" | "=<" | "<=" | ">=" | "=:=" | "=\\=" => {
                [left, right].into_iter().for_each(|it| need_all(flow, it))
            }
            _ => {}
        }
        bind_all(flow, expr);
    };
    match (&expr.kind, expr.as_compound()) {
        (ExprKind::Chain(links), _) => {
            match (links.last().map_or("", |(operator, _)| operator), &links[..]) {
                ("and" | "," | "->" | "", _) => links.iter().for_each(|(_, operand)| formula(flow, operand)),
                ("or" | ";", _) => flow.branches(links, |flow, (_, operand)| formula(flow, operand)),
                (operator, [(_, left), (_, right)]) => relation(flow, operator, left, right),
                _ => bind_all(flow, expr),
            }
        }
        (_, Some(("not" | "\\+", [operand]))) => flow.within("a `not`", |flow| formula(flow, operand)),
        (_, Some((operator, [left, right]))) => relation(flow, operator, left, right),
        _ => bind_all(flow, expr),
    }
}

fn test<'m>(flow: &mut Flow<'m>, test: &'m [Query]) {
    for query in test {
        query.receiver.iter().for_each(|instance| need_all(flow, instance));
        formula(flow, &query.formula);
    }
}

fn body<'m>(flow: &mut Flow<'m>, steps: &'m [Step]) {
    for step in steps {
        match &step.kind {
            StepKind::Action { receiver, call, .. } => {
                receiver.iter().for_each(|instance| need_all(flow, instance));
                match call
                    .as_compound()
                    .map(|(name, arguments)| Action::of(name, arguments.len(), receiver.is_some()))
                {
                    Some(
                        Action::Call
                        | Action::Update
                        | Action::Create
                        | Action::Clone
                        | Action::Execute
                        | Action::UpdateBeliefs,
                    ) => {}
                    _ => need_all(flow, call),
                }
                bind_step(flow, step);
            }
            StepKind::External(call) => {
                call.as_compound()
                    .and_then(|(_, arguments)| arguments.first())
                    .into_iter()
                    .for_each(|action| need_all(flow, action));
                bind_all(flow, call);
            }
            StepKind::DirectUpdate { adds: true, belief } => need_all(flow, belief),
            StepKind::DirectUpdate { belief, .. } => bind_all(flow, belief),
            StepKind::Test(queries) => test(flow, queries),
            StepKind::If(condition, then, otherwise) => {
                flow.branches([(&condition[..], then), (&[], otherwise)], |flow, (condition, steps)| {
                    test(flow, condition);
                    body(flow, steps);
                })
            }
            StepKind::While(condition, steps) => flow.within("a loop", |flow| {
                test(flow, condition);
                body(flow, steps);
            }),
            StepKind::Atomic(steps) => body(flow, steps),
        }
    }
}
