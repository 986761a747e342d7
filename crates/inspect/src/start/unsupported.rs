//! The parts of a project that fleece cannot give it.

use fleece_program::project::{Part, Project};
use fleece_runtime::Report;

use super::Starter;

/// Naming one of these changes nothing.
const STANDARD_CLASSES: [&str; 4] = [
    "jason.architecture.AgArch",
    "jason.asSemantics.Agent",
    "jason.bb.DefaultBeliefBase",
    "jason.control.ExecutionControl",
];

/// Why a part cannot be had, and whether a run is refused for that. `None` if it can.
fn objection(part: &Part) -> Option<(&'static str, bool)> {
    match (part.kind.as_str(), part.class()) {
        ("environment", "jaca.CartagoEnvironment") => Some(("it needs CArtAgO's artifacts", true)),
        ("environment", _) | ("infrastructure", "Local" | "Centralised") => None,
        (_, class) if STANDARD_CLASSES.contains(&class) => None,
        ("infrastructure" | "node", _) => Some(("without `--node`, all agents run in this process", false)),
        ("workspace" | "focus" | "join" | "organisation" | "roles" | "institution" | "platform", _) => {
            Some(("it needs JaCaMo's artifacts or organisations", true))
        }
        ("directives", _) => Some(("it would rewrite programs inside Jason's parser", true)),
        _ => Some(("it replaces a part of Jason's interpreter, and the agents run in fleece", true)),
    }
}

impl Starter<'_> {
    pub(super) fn refuse_unsupported(&mut self, project: &Project) {
        for part in &project.parts {
            let Some((why, is_needed)) = objection(part) else { continue };
            if !is_needed && self.launch.node.is_some() {
                continue;
            }
            let (what, place) =
                (format!("`{} {}`", part.kind, part.class()), self.declared_at(part.declared_in, part.range));
            match is_needed {
                true => self.go_without(Report::error(format!("{what} is not supported: {why}"), place)),
                false => self.reports.push(Report::warning(format!("{what} is ignored: {why}"), place)),
            }
        }
    }

    /// Refuses the run with an offer to go on, or warns if the user has taken that.
    pub(super) fn go_without(&mut self, mut report: Report) {
        report.is_error = !self.skips_unsupported();
        report.notes.push(match report.is_error {
            true => "help: to go on without it, pass `--skip-unsupported`, or set `skip-unsupported = true` under `[run]` in fleece.toml",
            false => "the run goes on without it",
        }.to_owned());
        self.reports.push(report);
    }

    pub(super) fn skips_unsupported(&self) -> bool {
        self.launch.surroundings.skips_unsupported || self.config.run.skip_unsupported
    }
}

pub(super) fn is_supported(part: &Part) -> bool {
    objection(part).is_none()
}
