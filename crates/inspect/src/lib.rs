//! Starts a system, and shows its minds. Internal to fleece: this API may change.

mod start;
mod state;
pub mod testing;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

pub use fleece_runtime::{ClockKind, Console, End, Environments, Remote, Report, Settings, Stroke};
use fleece_runtime::{IntentionView, System};
use fleece_twoapl::Society;
use fleece_workspace::FileSystem;
pub use start::{Parameter, StartError};
pub use state::State;

/// How a run is asked for.
#[derive(Clone, Default)]
pub struct Launch {
    pub settings: Settings,
    pub parameters: Vec<Parameter>,
    /// For all agents, whatever the project says.
    pub bindings: Option<BindingTime>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum BindingTime {
    Early,
    Late,
}

pub struct Run {
    launch: Launch,
    system: System,
    /// For a 2APL system.
    society: Option<Society>,
    end: End,
}

impl Run {
    /// Loads a project or a single agent. No agent has stepped yet.
    pub fn start(
        path: &Path,
        files: Arc<dyn FileSystem>,
        launch: Launch,
        console: Box<dyn Console>,
        remote: Remote,
    ) -> Result<Run, StartError> {
        let mut system = System::new(launch.settings, console, remote);
        let society = start::populate(&mut system, path, files, &launch)?;
        Ok(Run { launch, system, society, end: End::Paused })
    }

    pub fn start_trace(&mut self, out: Box<dyn Write + Send>, program: &str) {
        let set: Vec<String> = self.launch.parameters.iter().map(Parameter::to_string).collect();
        let launch = serde_json::json!({ "program": program, "bindings": self.launch.bindings, "set": set });
        self.system.start_trace(out, &launch);
    }

    pub fn end_trace(&mut self) -> io::Result<()> {
        self.system.end_trace(self.end)
    }

    /// Runs until the end, or until the remote asks for a pause.
    pub fn go(&mut self) -> End {
        self.end = self.system.run();
        self.end
    }

    pub fn state(&self) -> State {
        State::new(self.end, &self.system, self.society.iter().flat_map(Society::inactive).collect())
    }

    /// Whether there is an environment to draw, or an agent may yet come upon one.
    pub fn has_environment(&self) -> bool {
        self.system.environments().first().is_some()
    }

    /// Says what each intention was left waiting for. Waiting is normal while a run goes on, so this is only for one in
    /// which nothing more could happen. But a 2APL plan blocks silently on any fault, and many programs never come to rest.
    pub fn report_waiting(&mut self) {
        if self.end != End::Quiet && (self.society.is_none() || self.end == End::Paused) {
            return;
        }
        let waiting = self.system.waiting_intentions();
        let reports: Vec<Report> =
            waiting.filter_map(|(name, intention)| waiting_report(name.as_str(), &intention)).collect();
        reports.into_iter().for_each(|report| self.system.report(report));
    }
}

fn waiting_report(agent: &str, intention: &IntentionView) -> Option<Report> {
    let (reason, top) = intention.waits_for.as_ref().zip(intention.plans.first())?;
    let mut notes: Vec<String> = intention.plans.iter().take(12).map(|plan| format!("in {plan}")).collect();
    let message = match intention.module.as_ref().zip(top.step.as_ref()) {
        Some((module, step)) => {
            notes.extend((module != agent).then(|| format!("in the instance {module}")));
            format!("the run ended with a plan blocked at `{step}`: {reason}")
        }
        None => format!("the run ended while an intention waited for {reason}"),
    };
    Some(Report { agent: Some(agent.to_owned()), notes, ..Report::warning(message, top.place.clone()) })
}
