use fleece_program::agentspeak::{Expr, ExprKind, Item, NamespaceExpr, Part};

use super::Diagnostic;
use crate::lints::agentspeak::Context;
use crate::lints::lint;

lint! {
    /// An include into a name that the file has declared local.
    ///
    /// Jason takes the name as global there, so the file's own prefixes do not reach the module. To load a module
    /// privately, include it with no namespace inside a local block.
    ///
    /// ```
    /// // file: a.asl
    /// { namespace(own, local) }
    /// { include("m.asl", own) }
    /// // file: m.asl
    /// ```
    LINT: "include-into-local", Warning, agentspeak: check
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let targets = context.parts.iter().filter_map(|part| match part {
        Part::Item(Item::Include { namespace, .. }) => namespace.as_ref(),
        _ => part.call().filter(|call| call.name == ".include")?.arguments.get(1),
    });
    let finding = |target: &Expr| {
        let ExprKind::Namespace(name, NamespaceExpr::Global(_)) = &target.kind else { return None };
        let declarations = context.parts.iter().filter_map(|part| match part {
            Part::Item(Item::Namespace(Expr { kind: ExprKind::Namespace(own, namespace), range })) => {
                (own == name && range.start() < target.range.start()).then_some(namespace)
            }
            _ => None,
        });
        matches!(declarations.into_iter().next_back(), Some(NamespaceExpr::Local(_))).then(|| {
            LINT.at(target.range, format!("this loads into the global `{name}`, and not into the local one"))
                .help(format!("include it with no namespace, inside `{{ begin namespace({name}, local) }}` … `{{ end }}`"))
        })
    };
    targets.filter_map(finding).collect()
}
