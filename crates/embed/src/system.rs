//! Setting a system up, and running it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_inspect::{Additions, BindingTime, ClockKind, Console, Launch, Remote, Run, State};
use fleece_logic::Sym;
use fleece_workspace::{Disk, Overlay, discover};

use crate::term::wrapped;
use crate::{Beliefs, Customs, Environment, Term, customs, environment};

/// A project, or one agent, with what is added to it.
#[must_use]
pub struct System {
    path: PathBuf,
    files: Overlay,
    launch: Launch,
    additions: Additions,
    output: Box<dyn FnMut(Output<'_>) + Send>,
    remote: Remote,
}

/// Something that a run has to say.
#[derive(Debug)]
#[non_exhaustive]
pub enum Output<'a> {
    /// What an agent prints, such as `[bob] hello`, with its line end.
    Print(&'a str),
    /// A warning, an error, or a line of an environment's log.
    Log(&'a str),
}

/// Why a system cannot start, or a term cannot be read.
#[derive(Clone, Debug)]
pub struct Error(pub(crate) String);

/// Ends a run from another thread.
#[derive(Clone)]
pub struct Stopper(Remote);

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// Nothing more could happen.
    Quiet,
    /// An agent used up its cycles, and nothing more could happen.
    OutOfCycles,
    /// By `.stopMAS` or [`crate::World::stop`], with this status.
    Stopped(i32),
    /// An environment in another process broke down, or the run took more than 4 GiB of memory.
    Failed,
    /// By a [`Stopper`].
    Interrupted,
}

/// A system at the end of its run.
#[derive(Debug)]
pub struct Report {
    end: End,
    state: State,
}

impl System {
    /// `path` is a `.mas2j`, `.jcm` or `.mas` project, or an `.asl` or `.2apl` agent.
    pub fn new(path: impl AsRef<Path>) -> System {
        System {
            path: discover::absolute(path.as_ref()),
            files: Overlay { beneath: Some(Arc::new(Disk::default())), ..Overlay::default() },
            launch: Launch::default(),
            additions: Additions::default(),
            output: Box::new(|output| match output {
                Output::Print(text) => print!("{text}"),
                Output::Log(line) => eprintln!("{line}"),
            }),
            remote: Remote::default(),
        }
    }

    /// This text counts in place of a file, which need not exist. The name counts from the project's folder.
    pub fn source(mut self, name: impl AsRef<Path>, text: &str) -> System {
        self.files.texts.insert(discover::absolute(&self.path.with_file_name("").join(name)), text.into());
        self
    }

    /// As `--seed`.
    pub fn seed(mut self, seed: u64) -> System {
        self.launch.settings.seed = seed;
        self
    }

    /// As `--max-cycles`.
    pub fn max_cycles(mut self, cycles: u64) -> System {
        self.launch.settings.max_cycles = Some(cycles);
        self
    }

    /// As `--clock virtual`.
    pub fn virtual_clock(mut self) -> System {
        self.launch.settings.clock = ClockKind::Virtual;
        self
    }

    /// As `--bindings late`.
    pub fn late_binding(mut self) -> System {
        self.launch.bindings = Some(BindingTime::Late);
        self
    }

    /// As `--skip-unsupported`, for a project whose Java `agentClass` is replaced by [`Customs`].
    pub fn skip_unsupported(mut self) -> System {
        self.launch.surroundings.skips_unsupported = true;
        self
    }

    /// It stands in for any environment that the project names.
    pub fn environment(mut self, environment: impl Environment + 'static) -> System {
        let remote = self.remote.clone();
        self.additions.environment = Some(Box::new(move |arguments, agents| {
            Box::new(environment::Adapter::start(Box::new(environment), &arguments, agents, remote))
        }));
        self
    }

    /// An internal action such as `geo.distance`, for AgentSpeak. A built-in one of the same name goes first.
    ///
    /// It gets the arguments, and gives for each answer the terms that those must unify with. With none it fails.
    /// An error is the `error_msg` of a failure.
    pub fn internal_action(
        mut self,
        name: &str,
        action: impl Fn(&[Term], &mut Beliefs<'_>) -> Result<Vec<Vec<Term>>, String> + Send + Sync + 'static,
    ) -> System {
        self.additions.extras.actions.insert(
            Sym::new(name),
            Arc::new(move |arguments, beliefs| {
                let answers = action(&wrapped(arguments), &mut Beliefs(beliefs))?;
                Ok(answers.into_iter().map(|answer| Term::list(answer).0).collect())
            }),
        );
        self
    }

    /// It is called once for each AgentSpeak agent, with its name. That includes those that are created in the run.
    pub fn customs(
        mut self,
        make: impl Fn(&str) -> Option<Box<dyn Customs>> + Send + Sync + 'static,
    ) -> System {
        self.additions.extras.customiser =
            Some(Arc::new(move |name| Some(Box::new(customs::Adapter(make(name)?)))));
        self
    }

    /// In place of standard output and standard error.
    pub fn output(mut self, take: impl FnMut(Output<'_>) + Send + 'static) -> System {
        self.output = Box::new(take);
        self
    }

    /// For the run to come.
    pub fn stopper(&self) -> Stopper {
        Stopper(self.remote.clone())
    }

    /// Runs it to its end, on this thread.
    pub fn run(self) -> Result<Report, Error> {
        let outside = (Box::new(Outlet(self.output)) as Box<dyn Console>, self.remote);
        let started = Run::start_with(&self.path, Arc::new(self.files), self.launch, outside, self.additions);
        let mut run = started.map_err(|error| Error(error.to_string()))?;
        let end = match run.go() {
            fleece_inspect::End::Quiet => End::Quiet,
            fleece_inspect::End::OutOfCycles => End::OutOfCycles,
            fleece_inspect::End::Stopped(status) => End::Stopped(status),
            fleece_inspect::End::Failed => End::Failed,
            fleece_inspect::End::Interrupted | fleece_inspect::End::Paused => End::Interrupted,
        };
        run.report_waiting();
        Ok(Report { end, state: run.state() })
    }
}

struct Outlet(Box<dyn FnMut(Output<'_>) + Send>);

impl Console for Outlet {
    fn print(&mut self, text: &str) {
        (self.0)(Output::Print(text));
    }

    fn report(&mut self, report: fleece_inspect::Report) {
        self.log(&report.to_string());
    }

    fn log(&mut self, line: &str) {
        (self.0)(Output::Log(line));
    }

    fn flush(&mut self) {}
}

impl Stopper {
    /// The run ends even in the middle of a query.
    pub fn stop(&self) {
        self.0.stop();
    }
}

impl Report {
    /// Why the run ended.
    pub fn end(&self) -> End {
        self.end
    }

    /// The names of the agents that were alive.
    pub fn agents(&self) -> impl Iterator<Item = &str> {
        self.state.agents.keys().map(String::as_str)
    }

    /// The facts that an agent believed, as `--dump-state` has them.
    pub fn beliefs(&self, agent: &str) -> Vec<&str> {
        self.state
            .agents
            .get(agent)
            .into_iter()
            .flat_map(|mind| &mind.beliefs)
            .map(|it| it.text.as_str())
            .collect()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
