//! Starts a system, and shows its minds. Internal to fleece: this API may change.

mod start;
mod state;
pub mod testing;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use fleece_runtime::System;
pub use fleece_runtime::{ClockKind, Console, End, Remote, Report, Settings};
use fleece_workspace::FileSystem;
pub use start::StartError;
pub use state::State;

pub struct Run {
    system: System,
    end: End,
}

impl Run {
    /// Loads a project or a single agent. No agent has stepped yet.
    pub fn start(
        path: &Path,
        files: Arc<dyn FileSystem>,
        settings: Settings,
        console: Box<dyn Console>,
        remote: Remote,
    ) -> Result<Run, StartError> {
        let mut system = System::new(settings, console, remote);
        start::populate(&mut system, path, files)?;
        Ok(Run { system, end: End::Paused })
    }

    pub fn start_trace(&mut self, out: Box<dyn Write + Send>, program: &str) {
        self.system.start_trace(out, program);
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
        State::new(self.end, self.system.minds().map(|(name, mind)| (name.to_string(), mind)).collect())
    }

    /// After a run in which nothing more could happen, says what each intention was left waiting for.
    pub fn report_waiting(&mut self) {
        if self.end != End::Quiet {
            return;
        }
        let mut reports = Vec::new();
        for (name, mind) in self.system.waiting_minds() {
            for intention in mind.intentions {
                let (Some(reason), Some(top)) = (intention.waits_for, intention.plans.first()) else {
                    continue;
                };
                let report = Report::warning(
                    format!("the run ended while an intention waited for {reason}"),
                    top.place.clone(),
                );
                let notes = intention.plans.iter().take(12).map(|plan| format!("in {plan}")).collect();
                reports.push(Report { agent: Some(name.to_string()), notes, ..report });
            }
        }
        reports.into_iter().for_each(|report| self.system.report(report));
    }
}
