//! `fleece run` and `fleece inspect`

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_inspect::{BindingTime, ClockKind, End, Launch, Parameter, Remote, Run, Settings, StartError};
use fleece_workspace::{Disk, discover};

use crate::terminal::{Screen, Terminal};
use crate::{Status, complain, tell};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .mas2j, .jcm or .mas project, or one .asl or .2apl agent
    file: PathBuf,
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
    /// Set a parameter of an environment, such as blockworld.bombs='3,4 10,2'
    #[arg(long, value_name = "ENV.KEY=VALUE")]
    set: Vec<Parameter>,
    /// Draw the blockworld as the agents change it
    #[arg(long)]
    show: bool,
    /// Write the final state to this file, as JSON
    #[arg(long, value_name = "FILE")]
    dump_state: Option<PathBuf>,
    /// Record the run in this file, as JSON Lines
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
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

pub fn run(arguments: &Arguments, shows_minds: bool) -> Status {
    let remote = Remote::default();

    let settings =
        Settings { seed: arguments.seed, max_cycles: arguments.max_cycles, clock: arguments.clock.into() };
    let screen = arguments.show.then(|| Screen::new(settings.clock == ClockKind::Real));
    let console = Box::new(Terminal::new(remote.clone(), screen));
    let mut run = match Run::start(
        &discover::absolute(&arguments.file),
        Arc::new(Disk::default()),
        Launch { settings, parameters: arguments.set.clone(), bindings: arguments.bindings.map(Into::into) },
        console,
        remote.clone(),
    ) {
        Ok(run) => run,
        Err(error) => {
            tell(&error);
            return if matches!(error, StartError::Unusable(_)) {
                Status::BadInput
            } else {
                Status::ErrorsFound
            };
        }
    };
    if let Err(status) = [&arguments.dump_state, &arguments.trace]
        .into_iter()
        .flatten()
        .try_for_each(|path| ensure_writable(path))
    {
        return status;
    }
    if let Some(path) = &arguments.trace {
        match File::create(path) {
            Ok(file) => run.start_trace(Box::new(file), &arguments.file.to_string_lossy()),
            Err(error) => return cannot_write(path, error),
        }
    }
    if arguments.show && !run.has_environment() {
        tell("warning: `--show` has nothing to draw, since the system has no environment");
    }
    // A second Ctrl-C is for a run that does not heed the first.
    drop(ctrlc::set_handler(
        move || if remote.is_stopped() { std::process::exit(130) } else { remote.stop() },
    ));
    let end = run.go();
    let mut status =
        if let End::Stopped(status) = end { Status::Chosen(status as u8) } else { Status::Success };
    if shows_minds {
        drop(write!(BufWriter::new(io::stdout()), "\n{}", run.state()));
    } else {
        run.report_waiting();
    }
    if let Some(path) = &arguments.dump_state {
        let json = serde_json::to_string_pretty(&run.state()).map_err(io::Error::from);
        if let Err(error) = json.and_then(|json| std::fs::write(path, json + "\n")) {
            status = cannot_write(path, error);
        }
    }
    if let Some((path, error)) = arguments.trace.as_ref().zip(run.end_trace().err()) {
        status = cannot_write(path, error);
    }
    // The process is about to end, and taking large minds apart takes time.
    std::mem::forget(run);
    status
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
