//! Runs the `@[test]` plans of a file, in a system of their own.

mod layout;
mod twoapl;

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use fleece_agentspeak::customs::Extras;
use fleece_agentspeak::testing::{self, TestLog};
pub use fleece_agentspeak::testing::{PlanCoverage, TestRecord};
use fleece_agentspeak::{AgentSpeakAgent, Options, Program};
use fleece_program::Format;
use fleece_program::project::Project;
use fleece_program::search::SearchPath;
use fleece_runtime::{Console, End, Remote, Report, System};
use fleece_workspace::{FileSystem, discover};

use crate::memory::mebibytes_in_use;
use crate::start::Starter;
use crate::{BindingTime, Launch};

pub struct TestFile {
    pub path: PathBuf,
    /// The goals of its tests, in the order that they run.
    pub tests: Vec<String>,
    /// What went wrong in loading it. With an error it has no tests.
    pub reports: Vec<Report>,
    files: Arc<dyn FileSystem>,
    search: SearchPath,
}

pub struct Outcome {
    /// One for each test that was asked for.
    pub tests: Vec<TestRecord>,
    pub coverage: Vec<PlanCoverage>,
}

/// The test files among `named` and below `folders`. A module with tests is not run alone if a test file loads it.
pub fn find(named: &[PathBuf], folders: &[PathBuf], files: &Arc<dyn FileSystem>) -> Vec<TestFile> {
    let below = folders.iter().flat_map(|folder| discover::sources_in(folder));
    let mut paths: Vec<PathBuf> =
        below.filter(|path| !layout::is_for_including(path)).chain(named.iter().cloned()).collect();
    paths.sort();
    paths.dedup();
    let (mut found, mut loaded) = (Vec::new(), Vec::new());
    for path in paths {
        if Format::of_path(&path) == Some(Format::TwoApl) {
            if named.contains(&path) || twoapl::is_named_as_test(&path) {
                found.push((twoapl::open(path, files.clone()), true));
            }
            continue;
        }
        let signs = layout::signs(&path, files);
        let stands_alone = named.contains(&path) || signs.includes_tester;
        if stands_alone || signs.has_tests {
            let (file, loads) = TestFile::open(path, files.clone());
            loaded.extend(loads.into_iter().skip(1));
            found.push((file, stands_alone));
        }
    }
    found
        .into_iter()
        .filter(|(file, stands_alone)| *stands_alone || !loaded.contains(&file.path))
        .map(|(file, _)| file)
        .collect()
}

/// Keeps what is printed with the test that is under way.
struct Capture(TestLog);

impl Console for Capture {
    fn print(&mut self, text: &str) {
        /// An agent may print for as long as its test may take.
        const MOST_BYTES: usize = 1 << 20;
        let findings = &mut *self.0.findings();
        let output = findings.tests.last_mut().map_or(&mut findings.early_output, |test| &mut test.output);
        if output.len() < MOST_BYTES {
            *output += text;
            *output += if output.len() < MOST_BYTES { "" } else { "(the rest is left out)\n" };
        }
    }

    fn report(&mut self, report: Report) {
        self.print(&format!("{report}\n"));
    }

    fn flush(&mut self) {}
}

impl TestFile {
    /// Also gives the files that it loads.
    fn open(path: PathBuf, files: Arc<dyn FileSystem>) -> (TestFile, Vec<PathBuf>) {
        let search = layout::search_path(&path, &files);
        let (mut file, mut reports) =
            (TestFile { path, tests: Vec::new(), reports: Vec::new(), files, search }, Vec::new());
        let extras =
            Extras { function_names: Some(Arc::new(|class| Some(class.to_owned()))), ..Extras::default() };
        let (tests, loads) = file
            .load(TestLog::default(), (Options::default(), extras), &mut reports)
            .1
            .as_ref()
            .map(testing::tests_of)
            .unwrap_or_default();
        (file.tests, file.reports) = (tests, reports);
        (file, loads)
    }

    /// The folder from which the places in its reports count.
    pub fn root(&self) -> &Path {
        &self.search.root
    }

    fn load(
        &self,
        log: TestLog,
        (options, extras): (Options, Extras),
        reports: &mut Vec<Report>,
    ) -> (Arc<Program>, Option<AgentSpeakAgent>) {
        let program = Program::new(self.files.clone(), self.search.clone(), Some(log), extras);
        // Jason's manager names the file so, and tests can see that in `code_src`.
        let name = Path::new(".").join(self.path.strip_prefix(self.root()).unwrap_or(&self.path));
        let agent = program.agent(Some(&name.to_string_lossy()), options, (&[], &[]), reports);
        (program, agent)
    }

    /// Runs the tests with these names. `timeout` is for them all, by the wall clock.
    pub fn run(&self, names: &[String], launch: &Launch, timeout: Duration) -> Outcome {
        if Format::of_path(&self.path) == Some(Format::TwoApl) {
            let tests = names.iter().map(|_| twoapl::run(self, launch, timeout)).collect();
            return Outcome { tests, coverage: Vec::new() };
        }
        let (log, remote, memory_before) = (TestLog::default(), Remote::default(), mebibytes_in_use());
        let mut system = System::new(launch.settings, Box::new(Capture(log.clone())), remote.clone());
        let (mut starter, project) =
            (Starter::new(&self.path, self.files.clone(), launch), Project::default());
        let java = starter.java(&system, &project, self.root());
        let options = Options::binding_late(launch.bindings == Some(BindingTime::Late));
        let (program, agent) =
            self.load(log.clone(), (options, starter.extras(&java, Extras::default())), &mut Vec::new());
        if let Some((mut agent, manager)) = agent.zip(testing::manager(&program)) {
            testing::prepare(&mut agent, names);
            system.add("test_manager", Box::new(manager));
            system.add(&self.path.file_stem().unwrap_or_default().to_string_lossy(), Box::new(agent));
        }
        let surrounded = starter.surround(&mut system, &self.path, &project, (&program, java), None);
        if let Err(error) = surrounded.and_then(|()| starter.finish(&mut system)) {
            let output = std::mem::take(&mut log.findings().early_output);
            let record = TestRecord { failures: error.into_reports(), output, ..TestRecord::default() };
            return Outcome { tests: vec![record; names.len()], coverage: Vec::new() };
        }
        let watch = launch.memory.watch(memory_before, remote.clone());
        let end = within(timeout, remote, || system.run());
        let overflow = watch.and_then(|watch| watch.end(&system));
        let cause = match end {
            _ if let Some(report) = &overflow => report.message.clone(),
            End::Interrupted => {
                format!("this file's tests passed the `--timeout` of {} s", timeout.as_secs_f64())
            }
            End::Failed => "the environment broke down".to_owned(),
            End::Stopped(_) => "an agent called `.stopMAS`".to_owned(),
            _ => "the agent was killed".to_owned(),
        };
        let mut tests = std::mem::take(&mut log.findings().tests);
        let started = tests.len();
        tests.resize(names.len(), TestRecord::default());
        tests
            .first_mut()
            .into_iter()
            .for_each(|first| first.output.insert_str(0, &log.findings().early_output));
        for (index, test) in tests.iter_mut().enumerate().filter(|(_, test)| !test.is_over) {
            let what = if index < started { "finish" } else { "start" };
            let place = overflow.as_ref().and_then(|report| report.place.clone());
            test.failures.push(Report::error(format!("the test did not {what}: {cause}"), place));
        }
        Outcome { tests, coverage: testing::coverage(&program) }
    }
}

/// Stops the run through `remote` if it takes longer, by the wall clock.
fn within(timeout: Duration, remote: Remote, run: impl FnOnce() -> End) -> End {
    let (running, has_ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let _ended_or_late = has_ended.recv_timeout(timeout);
            remote.stop();
        });
        let end = run();
        drop(running);
        end
    })
}
