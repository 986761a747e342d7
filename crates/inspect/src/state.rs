//! The state of a system: what `--dump-state` stores, and `fleece inspect` shows.

use std::fmt;

use fleece_runtime::{BeliefView, End, Mind};
use indexmap::IndexMap;
use serde::Serialize;

/// Raised only for a change that a reader of the earlier form would misread.
const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize)]
pub struct State {
    version: u32,
    /// How the run ended, or `running`.
    status: &'static str,
    pub agents: IndexMap<String, Mind>,
    environments: IndexMap<String, ()>,
}

impl State {
    pub(crate) fn new(end: End, agents: IndexMap<String, Mind>) -> State {
        State { version: FORMAT_VERSION, status: end.name(), agents, environments: IndexMap::new() }
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (name, mind)) in self.agents.iter().enumerate() {
            let cycles = if mind.cycles == 1 { "cycle" } else { "cycles" };
            writeln!(
                f,
                "{}agent {name}, after {} {cycles}",
                if index == 0 { "" } else { "\n" },
                mind.cycles
            )?;
            show_mind(f, mind)?;
        }
        Ok(())
    }
}

fn section(
    f: &mut fmt::Formatter<'_>,
    heading: &str,
    lines: impl IntoIterator<Item = impl fmt::Display>,
) -> fmt::Result {
    for (index, line) in lines.into_iter().enumerate() {
        if index == 0 {
            writeln!(f, "  {heading}")?;
        }
        writeln!(f, "    {line}")?;
    }
    Ok(())
}

fn show_mind(f: &mut fmt::Formatter<'_>, mind: &Mind) -> fmt::Result {
    section(f, "modules", mind.loads.iter().map(|load| format!("{} as {}", load.file, load.namespace)))?;
    let mut by_namespace: IndexMap<&str, Vec<&BeliefView>> = IndexMap::new();
    mind.beliefs
        .iter()
        .chain(&mind.rules)
        .for_each(|belief| by_namespace.entry(&belief.namespace).or_default().push(belief));
    for (namespace, beliefs) in by_namespace {
        let owner = mind.loads.iter().find(|load| load.locals.iter().any(|local| local == namespace));
        let origin =
            owner.map(|load| format!(", local to {} as {}", load.file, load.namespace)).unwrap_or_default();
        section(f, &format!("beliefs in {namespace}{origin}"), beliefs.iter().map(|belief| &belief.text))?;
    }
    section(f, "events", &mind.events)?;
    for intention in &mind.intentions {
        let state =
            intention.waits_for.as_ref().map(|reason| format!(", waiting for {reason}")).unwrap_or_default();
        section(f, &format!("intention {}{state}", intention.id), &intention.plans)?;
    }
    section(f, "mail", &mind.mail)
}
