use fleece_logic::Kind;
use fleece_program::agentspeak::{Expr, ExprKind, Namespace, NamespaceExpr, Part, is_comparison};

use super::Diagnostic;
use crate::lints::agentspeak::Context;
use crate::lints::lint;

lint! {
    /// A prefix that Jason does not honour.
    ///
    /// An operand of `=`, `==` and the like is moved from the module's namespace to `default`, even if it is written
    /// `::x`. Inside a list it keeps its prefix. And a local name before a variable is taken as the global one.
    ///
    /// ```
    /// // file: a.asl
    /// { include("m.asl", m) }
    /// // file: m.asl
    /// +!same(::G) : ::G == ::go.
    /// ```
    LINT: "ignored-prefix", Warning, agentspeak: check
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let in_module = || context.loads.iter().find(|place| place.load().namespaces.own != Namespace::DEFAULT);
    let moved = |operand: &Expr| {
        let literal = operand.as_literal().filter(|it| it.kind == Kind::Literal)?;
        let prefix = literal.qualifier.prefix.filter(|it| matches!(context.text(*it), "::" | "this_ns::"))?;
        in_module()
            .filter(|place| {
                place.load().namespaces.resolve(&literal.qualifier.namespace) == Namespace::DEFAULT
            })
            .map(|_| {
                LINT.at(
                    prefix,
                    format!("as an operand, `{}` is in `default` despite this prefix", literal.name),
                )
                .help("to keep the namespace, put each side in a list")
            })
    };
    let unmangled = |expr: &Expr| {
        let qualifier = &expr.as_variable()?.qualifier;
        let (NamespaceExpr::Global(name), Some(prefix)) = (&qualifier.namespace, qualifier.prefix) else {
            return None;
        };
        let locals = &context.loads.first()?.load().namespaces.locals;
        locals.iter().any(|it| matches!(it, Namespace::Local(_, local) if local == name)).then(|| {
            LINT.at(
                prefix,
                format!("before a variable, `{name}` is the global namespace and not the local one"),
            )
            .help("a variable cannot reach a local namespace; write the literal out")
        })
    };
    let mut found = Vec::new();
    for part in &context.parts {
        match part {
            Part::Expr(Expr { kind: ExprKind::Chain(links), .. }) if is_comparison(&links[0].0) => {
                found.extend(links.iter().filter_map(|(_, operand)| moved(operand)));
            }
            Part::Expr(expr) => found.extend(unmangled(expr)),
            _ => {}
        }
    }
    found
}
