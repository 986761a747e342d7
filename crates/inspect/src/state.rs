//! The state of a system: what `--dump-state` stores, and `fleece inspect` shows.

mod modules;
mod sightings;

use std::fmt;

use fleece_runtime::{BeliefView, End, FrameView, Hosted, Mind, ModuleView, System};
use indexmap::IndexMap;
use serde::Serialize;

pub use self::sightings::{Home, Sighting};

/// Raised only for a change that a reader of the earlier form would misread.
const FORMAT_VERSION: u32 = 1;
/// Of one table of options, as text.
const MOST_OPTIONS: usize = 20;
const WIDEST_COLUMN: usize = 60;
/// Columns and lines.
const LARGEST_PICTURE: (usize, usize) = (120, 60);

#[derive(Clone, Debug, Serialize)]
pub struct State {
    version: u32,
    /// How the run ended, or `running`, or for a trace `cut-off`.
    pub status: String,
    pub agents: IndexMap<String, Mind>,
    environments: IndexMap<String, EnvironmentView>,
    /// The 2APL instances that are part of no agent.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    inactive: Vec<ModuleView>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
struct EnvironmentView {
    state: serde_json::Value,
    #[serde(skip)]
    picture: Vec<String>,
}

pub(crate) fn picture(environment: &Hosted) -> Vec<String> {
    crate::trace::plain_lines(&environment.picture(LARGEST_PICTURE.0, LARGEST_PICTURE.1))
}

impl State {
    pub(crate) fn new(end: End, system: &System, inactive: Vec<ModuleView>) -> State {
        let environments =
            system.environments().shown().map(|(name, it)| (picture(it), name.to_string(), it.state()));
        let agents = system.minds().map(|(name, mind)| (name.to_string(), mind)).collect();
        State::of_parts(end.name().to_owned(), agents, environments, inactive)
    }

    /// Each environment is its picture, name and state.
    pub(crate) fn of_parts(
        status: String,
        agents: IndexMap<String, Mind>,
        environments: impl Iterator<Item = (Vec<String>, String, serde_json::Value)>,
        inactive: Vec<ModuleView>,
    ) -> State {
        let environments =
            environments.map(|(picture, name, state)| (name, EnvironmentView { state, picture })).collect();
        State { version: FORMAT_VERSION, status, agents, environments, inactive }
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
            if mind.modules.is_empty() { show_mind(f, mind) } else { modules::show(f, &mind.modules) }?;
        }
        if !self.inactive.is_empty() {
            writeln!(f, "\ninactive instances")?;
            modules::show(f, &self.inactive)?;
        }
        for (name, environment) in &self.environments {
            writeln!(f, "\nenvironment {name}")?;
            environment.picture.iter().try_for_each(|line| writeln!(f, "  {line}"))?;
            if environment.picture.is_empty() {
                writeln!(f, "  {}", environment.state)?;
            }
        }
        Ok(())
    }
}

fn section(
    f: &mut fmt::Formatter<'_>,
    depth: usize,
    heading: &str,
    lines: impl IntoIterator<Item = impl fmt::Display>,
) -> fmt::Result {
    let indent = "  ".repeat(depth);
    for (index, line) in lines.into_iter().enumerate() {
        if index == 0 {
            writeln!(f, "{indent}{heading}")?;
        }
        writeln!(f, "{indent}  {line}")?;
    }
    Ok(())
}

/// A plan, and under it a table for each group of variables that have options.
fn plan_lines(plan: &FrameView) -> Vec<String> {
    let mut lines = vec![plan.to_string()];
    for (index, table) in plan.options.iter().enumerate() {
        lines.extend((index > 0).then(|| "  each with any of".to_owned()));
        let rows: Vec<&Vec<String>> =
            [&table.variables].into_iter().chain(table.rows.iter().take(MOST_OPTIONS)).collect();
        let width = |column: usize| {
            rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0)
        };
        let widths: Vec<usize> =
            (0..table.variables.len()).map(|column| width(column).min(WIDEST_COLUMN)).collect();
        for (index, row) in rows.iter().enumerate() {
            let cells: Vec<String> =
                row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).collect();
            lines.push(format!("  | {} |", cells.join(" | ")));
            if index == 0 {
                lines.push(format!(
                    "  |{}|",
                    widths.iter().map(|width| "-".repeat(width + 2)).collect::<Vec<_>>().join("|")
                ));
            }
        }
        lines.extend(
            (table.count > MOST_OPTIONS).then(|| format!("  and {} more", table.count - MOST_OPTIONS)),
        );
    }
    lines
}

fn show_mind(f: &mut fmt::Formatter<'_>, mind: &Mind) -> fmt::Result {
    section(f, 1, "modules", mind.loads.iter().map(|load| format!("{} as {}", load.file, load.namespace)))?;
    let mut by_namespace: IndexMap<&str, Vec<&BeliefView>> = IndexMap::new();
    mind.beliefs
        .iter()
        .chain(&mind.rules)
        .for_each(|belief| by_namespace.entry(&belief.namespace).or_default().push(belief));
    for (namespace, beliefs) in by_namespace {
        let owner = mind.owner_of(namespace);
        let origin =
            owner.map(|load| format!(", local to {} as {}", load.file, load.namespace)).unwrap_or_default();
        section(f, 1, &format!("beliefs in {namespace}{origin}"), beliefs.iter().map(|belief| &belief.text))?;
    }
    section(f, 1, "events", &mind.events)?;
    for intention in &mind.intentions {
        let state =
            intention.waits_for.as_ref().map(|reason| format!(", waiting for {reason}")).unwrap_or_default();
        section(
            f,
            1,
            &format!("intention {}{state}", intention.id),
            intention.plans.iter().flat_map(plan_lines),
        )?;
    }
    section(f, 1, "mail", &mind.mail)
}
