use fleece_program::agentspeak::{Expr, ExprKind, NamespaceExpr, Part, Step, StepKind};
use smol_str::SmolStr;

use super::Diagnostic;
use crate::lints::agentspeak::Context;
use crate::lints::lint;
use crate::{Change, Edit};

lint! {
    /// A `this_ns` that does not give the module's namespace.
    ///
    /// It is replaced as a prefix, an argument or a list item. As an operand it stays the atom `this_ns`, so write
    /// `[N] = [this_ns]`. In a local block it is a mangled name, which no variable can take, so no plan can be given it.
    ///
    /// ```
    /// // file: a.asl
    /// +!who <- N = this_ns; .print(N).
    /// ```
    LINT: "unusable-this-ns", Warning, agentspeak: check
}

fn as_operand(context: &Context<'_>, links: &[(SmolStr, Expr)]) -> Option<Diagnostic> {
    let [(operator, left), (_, right)] = links else { return None };
    let operand = [left, right].into_iter().find(|it| it.as_name().is_some_and(|name| name == "this_ns"))?;
    let listed = |it: &Expr| {
        Edit::replace(context.db, context.file, it.range, &format!("[{}]", context.text(it.range)))
    };
    let fix = matches!(operator.as_str(), "=" | "==" | "\\==")
        .then(|| Change::new("Put each side in a list", [left, right].map(listed)));
    let diagnostic = LINT.at(operand.range, "as an operand, `this_ns` is only the atom `this_ns`");
    Some(diagnostic.help("put each side in a list, as in `[N] = [this_ns]`").fix(fix))
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for part in &context.parts {
        match part {
            Part::Expr(Expr { kind: ExprKind::Chain(links), .. }) => found.extend(as_operand(context, links)),
            Part::Step(Step { kind: StepKind::Formula(operator, goal), .. }) if operator.starts_with('!') => {
                let arguments = goal.as_literal().into_iter().flat_map(|goal| &goal.arguments);
                let local =
                    arguments.filter(|it| matches!(it.kind, ExprKind::Namespace(_, NamespaceExpr::Local(_))));
                found.extend(local.map(|it| {
                    LINT.at(it.range, "this is a local namespace, which no variable of a plan can take")
                        .help("pass the values that the plan needs, or make the namespace global")
                }));
            }
            _ => {}
        }
    }
    found
}
