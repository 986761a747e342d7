//! A 2APL test is a module, run as an agent. It passes if it comes to rest with nothing left undone.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use fleece_agentspeak::testing::TestLog;
use fleece_program::search::SearchPath;
use fleece_runtime::{Console, End, ModuleView, Remote, Report};
use fleece_workspace::FileSystem;

use super::{Capture, TestFile, TestRecord, within};
use crate::{Launch, Run, StartError, Surroundings, waiting_report};

/// The name of a file's one test.
const TEST: &str = "main";

/// Counts each report against the test.
struct Judge(Capture);

impl Console for Judge {
    fn print(&mut self, text: &str) {
        self.0.print(text);
    }

    fn report(&mut self, report: Report) {
        self.0.0.findings().tests.iter_mut().for_each(|test| test.failures.push(report.clone()));
    }

    fn flush(&mut self) {}
}

pub(super) fn is_named_as_test(path: &Path) -> bool {
    path.file_stem().is_some_and(|stem| stem.as_encoded_bytes().ends_with(b"_test"))
}

pub(super) fn open(path: PathBuf, files: Arc<dyn FileSystem>) -> TestFile {
    let root = path.parent().unwrap_or(&path).to_owned();
    let search = SearchPath { root, folders: Vec::new(), is_guessed: false };
    let mut file = TestFile { path, tests: Vec::new(), reports: Vec::new(), files, search };
    let dry = Launch {
        surroundings: Surroundings { is_dry: true, ..Surroundings::default() },
        ..Launch::default()
    };
    match start(&file, &dry, Remote::default()) {
        Ok((_, log)) => (file.tests, file.reports) = (vec![TEST.to_owned()], take(&log).failures),
        Err(reports) => file.reports = reports,
    }
    file
}

pub(super) fn run(file: &TestFile, launch: &Launch, timeout: Duration) -> TestRecord {
    let remote = Remote::default();
    let (mut run, log) = match start(file, launch, remote.clone()) {
        Ok(started) => started,
        Err(failures) => return TestRecord { failures, ..TestRecord::default() },
    };
    // The warnings of loading were given when the file was opened.
    take(&log);
    let end = within(timeout, remote, || run.go());
    let mut record = TestRecord { is_over: end == End::Quiet, ..take(&log) };
    if !record.is_over && end != End::Failed {
        let message =
            format!("the test did not come to rest within the `--timeout` of {} s", timeout.as_secs_f64());
        record.failures.push(Report::error(message, None));
    }
    let blocked = run.system.waiting_intentions();
    record.failures.extend(blocked.filter_map(|(agent, plan)| waiting_report(agent.as_str(), &plan)));
    for (_, mind) in run.system.minds() {
        record.failures.extend(mind.modules.iter().flat_map(goals_left));
    }
    record.failures.iter_mut().for_each(|failure| failure.is_error = true);
    record
}

fn start(file: &TestFile, launch: &Launch, remote: Remote) -> Result<(Run, TestLog), Vec<Report>> {
    let log = TestLog::default();
    log.findings().tests.push(TestRecord::default());
    let (launch, console) =
        (Launch { bindings: None, ..launch.clone() }, Box::new(Judge(Capture(log.clone()))));
    Run::start(&file.path, file.files.clone(), launch, console, remote)
        .map(|run| (run, log))
        .map_err(StartError::into_reports)
}

/// What has been recorded since the last call.
fn take(log: &TestLog) -> TestRecord {
    log.findings().tests.last_mut().map(std::mem::take).unwrap_or_default()
}

fn goals_left(module: &ModuleView) -> impl Iterator<Item = Report> {
    let file = module.file.as_ref().map(|file| format!(", of {file}")).unwrap_or_default();
    module.goals.iter().map(move |goal| Report {
        notes: vec![format!("in the instance {}{file}", module.id)],
        ..Report::error(format!("the goal `{goal}` was not achieved"), None)
    })
}
