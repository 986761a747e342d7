//! `fleece test`

mod junit;
mod lcov;

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anstream::stdout;
use anstyle::AnsiColor;
use fleece_inspect::testing::{self, TestFile, TestRecord};
use fleece_inspect::{Launch, Report, Settings};
use fleece_program::Format;
use fleece_workspace::{Disk, FileSystem, ReadError, discover};

use crate::render::{counted, shown};
use crate::run::{Bindings, Clock, MemoryArguments, SurroundingsArguments, cannot_write, ensure_writable};
use crate::{Status, complain, tell};

#[derive(clap::Args)]
pub struct Arguments {
    /// Test files or folders. A project file stands for its folder [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose name, as in `file::goal`, holds this text
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    filter: String,
    /// Name the tests, and run none
    #[arg(long)]
    list: bool,
    /// The first seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Run the tests under this many seeds, each with another order of agents
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    #[arg(long, value_enum, default_value_t = Clock::Virtual)]
    clock: Clock,
    /// When plans bind their variables
    #[arg(long, value_enum, default_value_t = Bindings::Early)]
    bindings: Bindings,
    #[command(flatten)]
    surroundings: SurroundingsArguments,
    /// The real time that one run of a file's tests may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u64).range(1..))]
    timeout: u64,
    #[command(flatten)]
    memory: MemoryArguments,
    /// Show what the agents printed in tests that passed, too
    #[arg(long)]
    show_output: bool,
    /// Write the results to this file, as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write the coverage of plans and their steps to this file, as LCOV
    #[arg(long, value_name = "FILE")]
    lcov: Option<PathBuf>,
}

/// A test file, and those of its tests that are to run.
struct Suite {
    name: String,
    file: TestFile,
    goals: Vec<String>,
    /// For each goal its first failing run, or else its first, with the seed.
    results: Vec<(TestRecord, u64)>,
    time: Duration,
}

pub fn test(arguments: &Arguments) -> Status {
    let started = Instant::now();
    let reports = [&arguments.junit, &arguments.lcov];
    let mut suites = match reports
        .into_iter()
        .flatten()
        .try_for_each(|path| ensure_writable(path))
        .and_then(|()| find(arguments))
    {
        Ok(suites) => suites,
        Err(status) => return status,
    };
    suites.iter().flat_map(|suite| suite.file.reports.iter().map(|it| suite.placed(it))).for_each(tell);
    let broken = suites.iter().filter(|suite| suite.load_errors().next().is_some()).count();
    if arguments.list {
        suites.iter().flat_map(Suite::names).for_each(|name| say(&format!("{name}: test\n")));
        return if broken > 0 { Status::ErrorsFound } else { Status::Success };
    }
    let count = suites.iter().map(|suite| suite.goals.len()).sum();
    let under = if arguments.seeds > 1 { format!(" under {} seeds", arguments.seeds) } else { String::new() };
    say(&format!("\nrunning {}{under}\n", counted(count, "test")));
    let mut coverage = lcov::Coverage::default();
    for suite in suites.iter_mut().filter(|suite| !suite.goals.is_empty()) {
        suite.run(arguments, &mut coverage);
        for (name, (record, _)) in suite.names().zip(&suite.results) {
            say(&format!("test {name} ... {}\n", verdict(record.failures.is_empty())));
        }
    }
    let is_success = summarise(&suites, arguments, broken, started.elapsed());
    let texts: [&dyn Fn() -> std::io::Result<String>; 2] =
        [&|| junit::report(&suites), &|| Ok(coverage.to_string())];
    for (path, text) in reports.into_iter().zip(texts).filter_map(|(path, text)| Some((path.as_ref()?, text)))
    {
        if let Err(error) = text().and_then(|text| std::fs::write(path, text)) {
            return cannot_write(path, error);
        }
    }
    if is_success { Status::Success } else { Status::ErrorsFound }
}

fn find(arguments: &Arguments) -> Result<Vec<Suite>, Status> {
    let (mut named, mut folders) = (Vec::new(), Vec::new());
    let files: Arc<dyn FileSystem> = Arc::new(Disk::default());
    for given in arguments.paths.iter().chain(arguments.paths.is_empty().then_some(&PathBuf::from("."))) {
        let path = discover::absolute(given);
        let refuse = |reason: &dyn std::fmt::Display| {
            complain(format_args!("cannot test {}: {reason}", given.display()))
        };
        match files.read(&path) {
            _ if path.is_dir() => match discover::unreadable_folders_in(&path).first() {
                Some((folder, error)) => {
                    return Err(refuse(&format!("cannot read {}: {error}", shown(folder))));
                }
                None => folders.push(path),
            },
            Err(ReadError::Missing) => {
                return Err(refuse(&"there is no such file; to choose tests by name, use `--filter`"));
            }
            Err(error) => return Err(refuse(&error)),
            Ok(_) if discover::is_project(&path) => folders.extend(path.parent().map(Path::to_owned)),
            Ok(_) if matches!(Format::of_path(&path), Some(Format::AgentSpeak | Format::TwoApl)) => {
                named.push(path)
            }
            Ok(_) => return Err(refuse(&"name an .asl or .2apl file, a project or a folder")),
        }
    }
    let found = testing::find(&named, &folders, &files);
    if found.iter().all(|file| file.tests.is_empty() && file.reports.is_empty()) {
        tell("warning: no plan here is marked `@[test]`, and no file is named `*_test.2apl`");
    }
    let paths: Vec<PathBuf> = found.iter().map(|file| file.path.clone()).collect();
    let suite = |file: TestFile| {
        let stem = file.path.file_stem().unwrap_or_default();
        let has_namesake = paths.iter().filter(|other| other.file_stem() == Some(stem)).count() > 1;
        let name = if has_namesake {
            shown(&file.path.with_extension(""))
        } else {
            stem.to_string_lossy().into_owned()
        };
        let is_wanted = |goal: &&String| format!("{name}::{goal}").contains(&arguments.filter);
        let goals = file.tests.iter().filter(is_wanted).cloned().collect();
        Suite { name, file, goals, results: Vec::new(), time: Duration::ZERO }
    };
    Ok(found.into_iter().map(suite).collect())
}

impl Suite {
    fn names(&self) -> impl Iterator<Item = String> {
        self.goals.iter().map(|goal| format!("{}::{goal}", self.name))
    }

    fn load_errors(&self) -> impl Iterator<Item = &Report> {
        self.file.reports.iter().filter(|report| report.is_error)
    }

    /// With its place counted from the current folder, since tests of several projects may run together.
    fn placed(&self, report: &Report) -> Report {
        let mut report = report.clone();
        if let Some(place) = report.place.as_mut().filter(|place| self.file.root().join(&place.file).exists())
        {
            place.file = shown(&self.file.root().join(&place.file)).into();
        }
        report
    }

    fn explanation(&self, (record, seed): &(TestRecord, u64), is_seeded: bool) -> String {
        let failures: String = record.failures.iter().map(|it| format!("{}\n", self.placed(it))).collect();
        let is_told = is_seeded && !record.failures.is_empty();
        failures
            + &if is_told {
                format!("it failed under seed {seed}; repeat that with `--seed {seed}`\n")
            } else {
                String::new()
            }
    }

    fn run(&mut self, arguments: &Arguments, coverage: &mut lcov::Coverage) {
        let started = Instant::now();
        for seed in (0..arguments.seeds).map(|offset| arguments.seed.wrapping_add(offset)) {
            let settings = Settings { seed, max_cycles: None, clock: arguments.clock.into(), threads: None };
            let (bindings, surroundings) =
                (Some(arguments.bindings.into()), (&arguments.surroundings).into());
            let memory = (&arguments.memory).into();
            let launch = Launch { settings, bindings, surroundings, memory, ..Launch::default() };
            let outcome = self.file.run(&self.goals, &launch, Duration::from_secs(arguments.timeout));
            coverage.add(outcome.coverage);
            for (index, record) in outcome.tests.into_iter().enumerate() {
                match self.results.get_mut(index) {
                    Some(known) if known.0.failures.is_empty() && !record.failures.is_empty() => {
                        *known = (record, seed)
                    }
                    Some(_) => {}
                    None => self.results.push((record, seed)),
                }
            }
            if self.results.iter().all(|(record, _)| !record.failures.is_empty()) {
                break;
            }
        }
        self.time = started.elapsed();
    }
}

/// Says whether all went well.
fn summarise(suites: &[Suite], arguments: &Arguments, broken: usize, time: Duration) -> bool {
    let all = || {
        suites.iter().flat_map(|suite| {
            suite.names().zip(&suite.results).map(move |(name, result)| (suite, name, result))
        })
    };
    let (failed, passed): (Vec<_>, Vec<_>) = all().partition(|(.., (record, _))| !record.failures.is_empty());
    let mut text = String::new();
    for (heading, tests) in
        [("successes", if arguments.show_output { &passed[..] } else { &[] }), ("failures", &failed)]
    {
        if tests.is_empty() {
            continue;
        }
        // Writing to a string cannot fail.
        let _ = writeln!(text, "\n{heading}:");
        for (suite, name, result) in tests {
            let _ = write!(
                text,
                "\n---- {name} ----\n{}{}",
                result.0.output,
                suite.explanation(result, arguments.seeds > 1)
            );
        }
        let _ = writeln!(text, "\n{heading}:");
        text.extend(tests.iter().map(|(_, name, _)| format!("    {name}\n")));
    }
    let is_success = failed.is_empty() && broken == 0;
    let filtered: usize = suites.iter().map(|suite| suite.file.tests.len() - suite.goals.len()).sum();
    let unloaded =
        if broken > 0 { format!("{} could not be loaded; ", counted(broken, "file")) } else { String::new() };
    say(&format!(
        "{text}\ntest result: {}. {} passed; {} failed; {filtered} filtered out; {unloaded}{}; finished in {:.2}s\n\n",
        verdict(is_success),
        passed.len(),
        failed.len(),
        counted(all().map(|(.., (record, _))| record.assertions).sum(), "assertion"),
        time.as_secs_f64(),
    ));
    is_success
}

fn verdict(is_success: bool) -> String {
    let (word, colour) = if is_success { ("ok", AnsiColor::Green) } else { ("FAILED", AnsiColor::Red) };
    format!("{0}{word}{0:#}", colour.on_default())
}

/// A reader that has closed the pipe changes nothing about the result.
fn say(text: &str) {
    drop(stdout().write_all(text.as_bytes()));
}
