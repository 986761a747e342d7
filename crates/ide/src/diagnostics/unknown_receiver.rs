use fleece_analysis::file;
use fleece_program::Sort;
use fleece_program::agentspeak::{Expr, ExprKind};
use fleece_program::twoapl::{Action, Step, StepKind};

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Place};
use crate::lints::{lint, spelling, twoapl};

lint! {
/// A message to an agent that the project neither declares nor creates.
///
/// `.send` fails with `receiver_not_found`, and so does `.kill_agent` in its way. A 2APL message is lost.
/// An agent with `#3` goes by its name and a number. If a host starts the
/// agent, list it under `[host] agents`.
///
/// ```
/// // file: main.mas2j
/// MAS town { agents: ann; bob; }
/// // file: ann.asl
/// +!greet <- .send(bobb, tell, hello).
/// // file: bob.asl
/// ```
LINT: "unknown-receiver", Warning, agentspeak: check, twoapl: check_twoapl }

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
        || place.system.declared_as(name).any(|agent| agent.answers_to(name))
        || place.has_own_action(".send")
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
    let receivers = context
        .calls()
        .filter(|call| matches!(call.name.as_str(), ".send" | ".kill_agent"))
        .filter_map(|call| call.arguments.first());
    let each = receivers.flat_map(|it| {
        if let ExprKind::List(items, _) = &it.kind { &items[..] } else { std::slice::from_ref(it) }
    });
    each.filter_map(finding).collect()
}

/// A name that is data anywhere but in a `send` may reach `create` in a variable.
fn may_be_instance(place: &twoapl::Place<'_>, name: &str) -> bool {
    let named =
        |sort: Sort| place.in_system().filter(|it| it.sort == sort && it.subject.name == name).count();
    let sends = place
        .in_system()
        .filter(|it| it.sort == Sort::Message && it.is_sent && it.receiver.as_deref() == Some(name));
    named(Sort::Instance) > 0 || named(Sort::Term) > sends.count()
}

fn check_twoapl(context: &twoapl::Context<'_>) -> Vec<Diagnostic> {
    let agents = |place: &twoapl::Place<'_>| &file::project(context.db, place.root).agents;
    let finding = |step: &Step| {
        let StepKind::Action { receiver: None, call, .. } = &step.kind else { return None };
        let (_, arguments) =
            call.as_compound().filter(|(name, all)| Action::of(name, all.len(), false) == Action::Send)?;
        let (name, []) = arguments.first()?.as_compound()? else { return None };
        // A path such as `a.m` is not followed.
        let is_unknown = name.chars().all(|it| it.is_alphanumeric() || it == '_')
            && !context.supplied.agents.has(name, 0)
            && context.always(|place| {
                !place.is_loose()
                    && !agents(place).iter().any(|it| it.answers_to(name))
                    && !may_be_instance(place, name)
            });
        let place = context.instances.first().filter(|_| is_unknown)?;
        let (range, names) = (arguments[0].range, agents(place).iter().map(|it| it.name.value.as_str()));
        let diagnostic =
            LINT.at(range, format!("{} has no agent or instance `{name}`", place.root.name(context.db)));
        Some(diagnostic.suggest(
            spelling::closest(name, names),
            |it| context.replace(range, it),
            "check the name",
        ))
    };
    context.bodies().flat_map(twoapl::all_steps).filter_map(finding).collect()
}
