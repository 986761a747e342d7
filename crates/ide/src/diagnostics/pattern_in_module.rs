use fleece_program::agentspeak::{Item, Namespace, PATTERNS, Part};

use super::Diagnostic;
use crate::lints::agentspeak::Context;
use crate::lints::lint;

lint! {
    /// A plan pattern, such as `dg`, around plans of a module.
    ///
    /// The plans that a pattern makes go into `default`, while the module's own go into its namespace. So the goal gets
    /// none of the commitment. Write those plans out.
    ///
    /// ```
    /// // file: a.asl
    /// { include("m.asl", m) }
    /// // file: m.asl
    /// { begin dg(full) } +!full <- +full. { end }
    /// ```
    LINT: "pattern-in-module", Warning, agentspeak: check
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |part: &Part<'_>| {
        let Part::Item(Item::Directive { call, items, .. }) = part else { return None };
        let plan =
            items.iter().find_map(|item| if let Item::Plan(plan) = item { Some(plan) } else { None })?;
        let namespace = &plan.trigger.literal.as_literal()?.qualifier.namespace;
        let is_split = PATTERNS.contains(&call.name.as_str())
            && call.arguments.first()?.as_literal()?.qualifier.prefix.is_none()
            && context.always(|place| place.load().namespaces.resolve(namespace) != Namespace::DEFAULT);
        is_split.then(|| {
            LINT.at(
                call.name_range,
                format!(
                    "the plans that `{}` adds go into `default`, and not into this module's namespace",
                    call.name
                ),
            )
            .help("write those plans out, or keep this goal in `default`")
        })
    };
    context.parts.iter().filter_map(finding).collect()
}
