//! `fleece run`

use std::fs::File;
use std::io;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use fleece_inspect::trace::{Listeners, TraceFile};
use fleece_inspect::{
    BindingTime, ClockKind, Console, End, Launch, MemoryLimit, Parameter, Remote, Report, Run, Settings,
    StartError, State, Surroundings,
};
use fleece_workspace::{Disk, EnvironmentSource, discover};

use crate::node::NodeArguments;
use crate::terminal::{Screen, Terminal};
use crate::{Status, complain, tell};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .mas2j, .jcm or .mas project, or one .asl or .2apl agent
    pub file: PathBuf,
    /// Seeds random numbers; any but 0 also shuffles the order of agents
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Let each agent run at most this many reasoning cycles
    #[arg(long, value_name = "N")]
    max_cycles: Option<u64>,
    #[arg(long, value_enum, default_value_t = Clock::Real)]
    clock: Clock,
    /// When AgentSpeak plans bind their variables [default: as the project says, or else early]
    #[arg(long, value_enum)]
    bindings: Option<Bindings>,
    #[command(flatten)]
    memory: MemoryArguments,
    /// The most threads that busy agents may use. It does not change the run [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Set a parameter of an environment, such as blockworld.bombs='3,4 10,2'
    #[arg(long, value_name = "ENV.KEY=VALUE")]
    set: Vec<Parameter>,
    #[command(flatten)]
    surroundings: SurroundingsArguments,
    /// Draw the blockworld as the agents change it
    #[arg(long)]
    show: bool,
    /// Write the final state to this file, as JSON
    #[arg(long, value_name = "FILE")]
    pub dump_state: Option<PathBuf>,
    /// Record the run in this file, as JSON Lines
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    #[command(flatten)]
    node: NodeArguments,
}

#[derive(clap::Args)]
pub struct SurroundingsArguments {
    /// The environment, in place of the project's: an .asl file, or a command line such as 'python3 world.py'
    #[arg(long, value_name = "FILE|COMMAND", value_parser = |text: &str| Surroundings::source(text, Path::new("")))]
    env: Option<EnvironmentSource>,
    /// Log each action that no environment or class has, and let it succeed
    #[arg(long)]
    stub_actions: bool,
    /// Go on without the parts of a project that fleece does not support, such as an agentClass
    #[arg(long)]
    skip_unsupported: bool,
    /// How long an environment's process may stay silent while an agent waits for it [default: 20]
    #[arg(long, value_name = "SECONDS")]
    env_timeout: Option<NonZeroU64>,
}

impl From<&SurroundingsArguments> for Surroundings {
    fn from(arguments: &SurroundingsArguments) -> Surroundings {
        Surroundings {
            environment: arguments.env.clone(),
            stubs_actions: arguments.stub_actions,
            skips_unsupported: arguments.skip_unsupported,
            timeout: arguments.env_timeout.map(|seconds| Duration::from_secs(seconds.get())),
            is_dry: false,
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Clock {
    Real,
    /// Skip the time in which every agent waits
    Virtual,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Bindings {
    /// Take the first answer of each query, as Jason does
    Early,
    /// Keep every answer, and choose only when acting
    Late,
}

impl From<Bindings> for BindingTime {
    fn from(bindings: Bindings) -> BindingTime {
        match bindings {
            Bindings::Early => BindingTime::Early,
            Bindings::Late => BindingTime::Late,
        }
    }
}

impl From<Clock> for ClockKind {
    fn from(clock: Clock) -> ClockKind {
        match clock {
            Clock::Real => ClockKind::Real,
            Clock::Virtual => ClockKind::Virtual,
        }
    }
}

/// A run that has ended, and the status that it has come to so far.
pub struct Finished {
    pub run: Run,
    pub status: Status,
}

pub fn run(arguments: &Arguments) -> Status {
    let Finished { mut run, status } = match go(arguments, Listeners::default(), false) {
        Ok(finished) => finished,
        Err(status) => return status,
    };
    run.report_waiting();
    // The process is about to end, and taking large minds apart takes time.
    std::mem::forget(run);
    status
}

/// `is_silent` leaves out what the agents print.
pub fn go(arguments: &Arguments, mut listeners: Listeners, is_silent: bool) -> Result<Finished, Status> {
    let remote = Remote::default();
    let settings = Settings {
        seed: arguments.seed,
        max_cycles: arguments.max_cycles,
        clock: arguments.clock.into(),
        threads: arguments.threads,
    };
    let screen = arguments.show.then(|| Screen::new(settings.clock == ClockKind::Real));
    let console: Box<dyn Console> =
        if is_silent { Box::new(Silence) } else { Box::new(Terminal::new(remote.clone(), screen)) };
    let launch = Launch {
        settings,
        parameters: arguments.set.clone(),
        bindings: arguments.bindings.map(Into::into),
        surroundings: (&arguments.surroundings).into(),
        memory: (&arguments.memory).into(),
        node: arguments.node.settings().map_err(complain)?,
    };
    let (path, handled) = (discover::absolute(&arguments.file), remote.clone());
    // A second Ctrl-C is for a run that does not heed the first.
    drop(ctrlc::set_handler(
        move || if handled.is_stopped() { std::process::exit(130) } else { handled.stop() },
    ));
    let mut run = Run::start(&path, Arc::new(Disk::default()), launch, console, remote).map_err(|error| {
        tell(&error);
        if matches!(error, StartError::Unusable(_)) { Status::BadInput } else { Status::ErrorsFound }
    })?;
    [&arguments.dump_state, &arguments.trace]
        .into_iter()
        .flatten()
        .try_for_each(|path| ensure_writable(path))?;
    let file = arguments
        .trace
        .as_ref()
        .map(|path| File::create(path).map_err(|error| cannot_write(path, error)))
        .transpose()?;
    let trace = file.map(|file| listeners.add(TraceFile::new(Box::new(file))));
    if !listeners.is_empty() {
        run.observe(&arguments.file.to_string_lossy(), listeners);
    }
    if arguments.show && !run.has_environment() {
        tell("warning: `--show` has nothing to draw, since the system has no blockworld");
    }
    let mut status = match run.go() {
        End::Stopped(status) => Status::Chosen(status as u8),
        End::Failed => Status::ErrorsFound,
        _ => Status::Success,
    };
    run.end_trace();
    if let Some(path) = &arguments.dump_state {
        status = dump(&run.state(), path).err().unwrap_or(status);
    }
    for (path, trace) in arguments.trace.iter().zip(trace) {
        status = trace.get().error().map_or(status, |error| cannot_write(path, error));
    }
    Ok(Finished { run, status })
}

#[derive(clap::Args)]
pub struct MemoryArguments {
    /// End a run with an error if it takes more memory [default: 4096, or half of a cap on the process]
    #[arg(long, value_name = "MIB")]
    max_memory: Option<NonZeroU64>,
}

impl From<&MemoryArguments> for MemoryLimit {
    fn from(arguments: &MemoryArguments) -> MemoryLimit {
        fn give_up(report: Report) {
            tell(report);
            std::process::exit(1);
        }
        MemoryLimit { mebibytes: arguments.max_memory.map(NonZeroU64::get), last_resort: Some(give_up) }
    }
}

/// Only an answer is wanted.
struct Silence;

impl Console for Silence {
    fn print(&mut self, _: &str) {}

    fn report(&mut self, report: Report) {
        if report.is_error && report.agent.is_none() {
            tell(report);
        }
    }

    fn flush(&mut self) {}
}

pub fn dump(state: &State, path: &Path) -> Result<(), Status> {
    let json = serde_json::to_string_pretty(state).map_err(io::Error::from);
    json.and_then(|json| std::fs::write(path, json + "\n")).map_err(|error| cannot_write(path, error))
}

pub fn cannot_write(path: &Path, error: impl std::fmt::Display) -> Status {
    complain(format_args!("cannot write {}: {error}", path.display()))
}

/// Tried before a run, so that a wrong path does not cost its result. It empties nothing.
pub fn ensure_writable(path: &Path) -> Result<(), Status> {
    if discover::is_known_kind(path) {
        return Err(cannot_write(
            path,
            "that is the name of a program or project, which this would overwrite",
        ));
    }
    File::options().create(true).append(true).open(path).map(drop).map_err(|error| cannot_write(path, error))
}
