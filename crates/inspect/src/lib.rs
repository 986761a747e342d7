//! Starts a system, steps it, and shows and explains its minds. Internal to fleece: this API may change.

pub mod debugger;
mod explain;
mod ledger;
mod memory;
mod options;
pub mod page;
mod pattern;
mod start;
mod state;
pub mod testing;
pub mod trace;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use explain::{Explanation, Question};
pub use fleece_cluster::{Access, NodeSettings};
use fleece_runtime::System;
pub use fleece_runtime::{
    BeliefView, ClockKind, Console, End, Environments, FrameId, FrameView, ImportView, IntentionView, Line,
    LoadView, Mind, ModuleView, OptionsView, Place, Reason, Record, Remote, Report, Settings, Stroke,
};
use fleece_workspace::FileSystem;
pub use ledger::Ledger;
pub use memory::MemoryLimit;
pub use options::Options;
pub use pattern::predicate_in;
use start::Shared;
pub use start::{Additions, Parameter, StartError, Surroundings};
pub use state::{Home, Sighting, State};
use trace::{Ending, Listeners, Start};

/// How a run is asked for.
#[derive(Clone, Default)]
pub struct Launch {
    pub settings: Settings,
    pub parameters: Vec<Parameter>,
    /// For all agents, whatever the project says.
    pub bindings: Option<BindingTime>,
    pub surroundings: Surroundings,
    pub memory: MemoryLimit,
    /// Runs only the agents of one node.
    pub node: Option<NodeSettings>,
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
    shared: Shared,
    /// The folder that places count from.
    root: PathBuf,
    listeners: Listeners,
    end: End,
    /// In MiB, before the agents were made.
    memory_before: u64,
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
        Run::start_with(path, files, launch, (console, remote), Additions::default())
    }

    pub fn start_with(
        path: &Path,
        files: Arc<dyn FileSystem>,
        launch: Launch,
        (console, remote): (Box<dyn Console>, Remote),
        additions: Additions,
    ) -> Result<Run, StartError> {
        let (mut system, memory_before) =
            (System::new(launch.settings, console, remote), memory::mebibytes_in_use());
        let (shared, root) = start::populate(&mut system, path, files, &launch, additions)?;
        Ok(Run {
            launch,
            system,
            shared,
            root,
            listeners: Listeners::default(),
            end: End::Paused,
            memory_before,
        })
    }

    /// Call it before the run goes. `program` is the name that the trace gives.
    pub fn observe(&mut self, program: &str, listeners: Listeners) {
        let (Launch { settings, parameters, bindings, .. }, system) = (&self.launch, &self.system);
        let start = Start {
            version: trace::FORMAT_VERSION,
            program: program.to_owned(),
            bindings: *bindings,
            set: parameters.iter().map(Parameter::to_string).collect(),
            seed: settings.seed,
            clock: settings.clock,
            max_cycles: settings.max_cycles,
            agents: system.roll().map(|(_, name)| name.to_string()).collect(),
            environments: system
                .environments()
                .shown()
                .map(|(name, it)| (name.to_string(), it.state()))
                .collect(),
        };
        listeners.tell(|listener| listener.start(&start));
        self.system.observe(Box::new(listeners.clone()));
        self.listeners = listeners;
    }

    fn ending(&self) -> Ending {
        Ending {
            round: self.system.round(),
            cycles: self.system.cycles().map(|(name, cycles)| (name.to_string(), cycles)).collect(),
            inactive: self.shared.inactive(),
            pictures: self
                .system
                .environments()
                .shown()
                .map(|(name, it)| (name.to_string(), state::picture(it)))
                .collect(),
            status: self.end.name().to_owned(),
        }
    }

    pub fn end_trace(&mut self) {
        if !self.listeners.is_empty() {
            self.system.stop_observing();
            let ending = self.ending();
            std::mem::take(&mut self.listeners).tell(|listener| listener.end(&ending));
        }
    }

    /// The folder that places count from.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The file of a place.
    pub fn path_of(&self, place: &Place) -> PathBuf {
        fleece_program::search::normalize(&self.root.join(&place.file))
    }

    /// `ledger` has listened to this run.
    pub fn explain(&mut self, question: &Question, ledger: &Ledger) -> Result<Explanation, String> {
        question.answer(ledger, Some(&mut self.system), None)
    }

    /// Runs until the end, or until the remote asks for a pause.
    pub fn go(&mut self) -> End {
        let watch = self.launch.memory.watch(self.memory_before, self.system.remote().clone());
        self.end = self.system.run();
        if let Some(report) = watch.and_then(|watch| watch.end(&self.system)) {
            self.system.report(report);
            self.end = End::Failed;
        }
        self.end
    }

    pub fn state(&self) -> State {
        State::new(self.end, &self.system, self.shared.inactive())
    }

    /// Whether there is an environment to draw, or an agent may yet come upon one.
    pub fn has_environment(&self) -> bool {
        self.system.environments().first().is_some_and(|(_, it)| !it.picture(1, 1).is_empty())
    }

    /// Says what each intention was left waiting for. Waiting is normal while a run goes on, so this is only for one in
    /// which nothing more could happen. But a 2APL plan blocks silently on any fault, and many programs never come to rest.
    pub fn report_waiting(&mut self) {
        if self.end != End::Quiet && (self.shared.society.is_none() || self.end == End::Paused) {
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
