//! How much of an AgentSpeak system its sources show.

use fleece_program::agentspeak::Openings;
use fleece_program::project::Part;
use fleece_program::search::split_jar;

use crate::host::host;
use crate::{Db, File, agents, file, names};

#[derive(Debug, Default, PartialEq)]
pub struct SystemOpenings {
    pub agents: Vec<Openings>,
    /// Those of all agents together.
    pub all: Openings,
    /// Whether code that is not at hand may give agents beliefs and goals, even if no agent [`acts`].
    pub has_unseen_host: bool,
    /// Whether an action could only be carried out by code that is not at hand.
    pub has_unseen_environment: bool,
    /// Whether Java takes part in the agents' reasoning or messages.
    pub is_customised: bool,
    /// Whether anything could carry out an action.
    pub has_environment: bool,
}

#[salsa::tracked]
pub(crate) fn of_text(db: &dyn Db, file: File) -> Openings {
    // The libraries add plans only for goals that their users have plans for.
    if split_jar(file.path(db)).is_some() {
        Openings::default()
    } else {
        Openings::of(file::module(db, file))
    }
}

/// Without `acts`, which comes and goes while an action is typed. The index of names keeps that.
pub(crate) fn lasting(db: &dyn Db, file: File) -> Openings {
    Openings { acts: false, ..of_text(db, file).clone() }
}

#[salsa::tracked]
fn of_file(db: &dyn Db, file: File) -> Openings {
    file.held_openings(db).as_deref().cloned().unwrap_or_else(|| lasting(db, file))
}

/// Whether a system has actions that an environment or a host must carry out.
#[salsa::tracked(returns(copy))]
pub fn acts(db: &dyn Db, root: File) -> bool {
    names::uses(db, Some(root), names::ACTS).all().next().is_some()
}

fn is_plain_infrastructure(part: &Part) -> bool {
    matches!(part.kind.as_str(), "infrastructure" | "platform")
        && ["local", "centralised"].contains(&part.class().to_lowercase().as_str())
}

/// `root` is a project file, or a module that none names.
#[salsa::tracked]
pub fn openings(db: &dyn Db, root: File) -> SystemOpenings {
    let (system, host) = (agents::system(db, root), host(db, root));
    let parts: Vec<&Part> = system.parts.iter().filter(|part| !is_plain_infrastructure(part)).collect();
    let has = |kinds: &[&str]| parts.iter().any(|part| kinds.contains(&part.kind.as_str()));
    let is_at_hand = |part: &Part| {
        !host.class(db, part.class()).is_empty() || host.scripts.iter().any(|it| it == part.class())
    };
    let mut found = SystemOpenings {
        is_customised: has(&[
            "agentClass",
            "agentArchClass",
            "ag-class",
            "ag-arch",
            "infrastructure",
            "platform",
        ]),
        has_environment: !parts.is_empty() || file::format(db, root) != fleece_program::Format::Mas2j,
        has_unseen_host: parts.iter().any(|part| !is_at_hand(part))
            || (host.has_python && !file::format(db, root).is_project()),
        ..SystemOpenings::default()
    };
    // Java that talks to a contest server or the like passes on names that it does not hold itself.
    let relays =
        host.has_jars || ["Socket", "EnvironmentInterfaceStandard"].iter().any(|word| host.names(word));
    found.has_unseen_host |= relays && !parts.is_empty();
    let java_adds_plans = ["parsePlan", "addInitialPlans", "parseAS"].iter().any(|word| host.names(word));
    for agent in &system.agents {
        let mut own = Openings { gets_plans: agent.is_incomplete || java_adds_plans, ..Openings::default() };
        own.gets_plans |=
            agent.declaration.iter().flat_map(|it| it.options("events")).any(|it| it.value == "retrieve");
        agent.linked.loads.iter().for_each(|load| own.include(of_file(db, load.file)));
        found.has_unseen_host |= agent.is_incomplete || !agent.libraries.is_empty();
        found.all.include(&own);
        found.agents.push(own);
    }
    found.has_unseen_host |= system.modules.iter().any(|module| split_jar(module.path(db)).is_some());
    found.has_unseen_environment = found.has_environment && parts.is_empty();
    found
}
