//! `fleece run` and `fleece inspect`

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use fleece_inspect::{ClockKind, Console, End, Remote, Report, Run, Settings, StartError};
use fleece_workspace::{Disk, discover};

use crate::{Status, complain, tell};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .mas2j or .jcm project, or one .asl agent
    file: PathBuf,
    /// Seeds random numbers; any but 0 also shuffles the order of agents
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Let each agent run at most this many reasoning cycles
    #[arg(long, value_name = "N")]
    max_cycles: Option<u64>,
    #[arg(long, value_enum, default_value_t = Clock::Real)]
    clock: Clock,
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

impl From<Clock> for ClockKind {
    fn from(clock: Clock) -> ClockKind {
        match clock {
            Clock::Real => ClockKind::Real,
            Clock::Virtual => ClockKind::Virtual,
        }
    }
}

const LONGEST_DELAY: Duration = Duration::from_millis(50);

struct Terminal {
    is_watched: bool,
    flushed: Instant,
    out: BufWriter<io::Stdout>,
    remote: Remote,
}

impl Terminal {
    /// With no one left to read the output, the run ends.
    fn stop_unless(&self, written: io::Result<()>) {
        if written.is_err() {
            self.remote.stop();
        }
    }
}

impl Console for Terminal {
    fn print(&mut self, text: &str) {
        let written = self.out.write_all(text.as_bytes());
        self.stop_unless(written);
        // The next step may be a long one.
        if self.is_watched || self.flushed.elapsed() > LONGEST_DELAY {
            self.flush();
        }
    }

    fn report(&mut self, report: Report) {
        self.flush();
        tell(report);
    }

    fn flush(&mut self) {
        self.flushed = Instant::now();
        let written = self.out.flush();
        self.stop_unless(written);
    }
}

pub fn run(arguments: &Arguments, shows_minds: bool) -> Status {
    let remote = Remote::default();

    let settings =
        Settings { seed: arguments.seed, max_cycles: arguments.max_cycles, clock: arguments.clock.into() };
    let console = Box::new(Terminal {
        is_watched: io::stdout().is_terminal(),
        flushed: Instant::now(),
        out: BufWriter::new(io::stdout()),
        remote: remote.clone(),
    });
    let mut run = match Run::start(
        &discover::absolute(&arguments.file),
        Arc::new(Disk::default()),
        settings,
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
