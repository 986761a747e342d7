use fleece_program::agentspeak::{Expr, ExprKind};

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Place};
use crate::lints::{lint, spelling};

lint! {
    /// A message to an agent that the project neither declares nor creates.
    ///
    /// `.send` fails with `receiver_not_found`. An agent with `#3` goes by its name and a number. If a host starts the
    /// agent, list it under `[host] agents`.
    ///
    /// ```
    /// // file: main.mas2j
    /// MAS town { agents: ann; bob; }
    /// // file: ann.asl
    /// +!greet <- .send(bobb, tell, hello).
    /// // file: bob.asl
    /// ```
    LINT: "unknown-receiver", Warning, agentspeak: check
}

/// Of one declaration, for a suggestion.
const MOST_INSTANCES: u32 = 20;

fn may_exist(place: &Place<'_>, name: &str) -> bool {
    let openings = place.system_openings();
    let is_elsewhere = |kind: &str| {
        place.system.parts.iter().any(|it| {
            it.kind == kind && !["local", "centralised"].contains(&it.class().to_lowercase().as_str())
        })
    };
    place.is_loose()
 || place.has_own_action(".send")
        || place.system.declared.iter().any(|agent| agent.answers_to(name))
        || openings.all.makes_agents
        // A name that is taken gets a number.
        || openings.all.created_names.iter().any(|created| name.starts_with(created.as_str()))
        || (openings.is_customised && place.host().names(name))
        || ["createAgent", "addAg", "RunLocalMAS", "RunCentralisedMAS"].iter().any(|word| place.host().names(word))
        || is_elsewhere("infrastructure")
        || is_elsewhere("platform")
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |receiver: &Expr| {
        let name = receiver
            .as_word()
            .filter(|name| !matches!(*name, "self" | "df") && !context.supplied.agents.has(name, 0))?;
        let place = context.loads.first().filter(|_| context.always(|place| !may_exist(place, name)))?;
        let declared = place.system.declared.iter();
        let names: Vec<String> = declared
            .flat_map(|it| (0..it.count().min(MOST_INSTANCES)).map(|index| it.instance_name(index)))
            .collect();
        let listed = names
            .iter()
            .take(8)
            .map(String::as_str)
            .chain((names.len() > 8).then_some("…"))
            .collect::<Vec<_>>()
            .join(", ");
        let quote = if receiver.as_text().is_some() { "\"" } else { "" };
        let fix = |name: &str| context.replace(receiver.range, &format!("{quote}{name}{quote}"));
        let diagnostic =
            LINT.at(receiver.range, format!("{} has no agent `{name}`", place.root.name(context.db)));
        Some(diagnostic.suggest(
            spelling::closest(name, names.iter().map(String::as_str)),
            fix,
            format!("its agents are {listed}"),
        ))
    };
    let receivers =
        context.calls().filter(|call| call.name == ".send").filter_map(|call| call.arguments.first());
    let each = receivers.flat_map(|it| {
        if let ExprKind::List(items, _) = &it.kind { &items[..] } else { std::slice::from_ref(it) }
    });
    each.filter_map(finding).collect()
}
