//! `fleece check`

use std::collections::BTreeSet;
use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use fleece_ide::{Host, Progress, Severity, Snapshot};
use fleece_workspace::{Disk, ReadError, discover};

use crate::render::{self, Finding, counted, shown};
use crate::{Status, complain, tell};

/// A check that is quicker than this shows no progress.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(150);

#[derive(clap::Args)]
pub struct Arguments {
    /// Files or folders. What they load is checked too [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Apply the fixes that leave no choice, and report what is left
    #[arg(long)]
    fix: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    /// One array of diagnostics
    Json,
    /// Annotations for GitHub Actions
    Github,
}

/// Hints go first, so that what matters is left on the screen.
fn text_report(snapshot: &Snapshot, findings: &[Finding]) -> String {
    let (hints, others): (Vec<&Finding>, _) =
        findings.iter().partition(|it| it.diagnostic.severity == Severity::Hint);
    let lines =
        hints.iter().map(|hint| render::line(hint) + "\n").chain(hints.first().map(|_| "\n".to_owned()));
    lines.chain(others.iter().map(|finding| render::text(snapshot, finding) + "\n\n")).collect()
}

/// On a terminal, one line says how far the work is, and is erased at its end.
fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !std::io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|kind| kind == "dumb") {
        return work(progress);
    }
    std::thread::scope(|scope| {
        let (_working, end) = mpsc::channel::<()>();
        scope.spawn(move || {
            let draw = |line: &str| drop(std::io::stderr().write_all(format!("\r{line}\x1b[K").as_bytes()));
            let mut is_drawn = false;
            while end.recv_timeout(PROGRESS_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let (percentage, message) = progress.report();
                draw(&format!("{percentage:3}% {message}"));
                is_drawn = true;
            }
            if is_drawn {
                draw("");
            }
        });
        work(progress)
    })
}

pub fn check(arguments: &Arguments) -> Status {
    let mut status = Status::Success;
    let (mut asked, mut members) = (Vec::new(), BTreeSet::new());
    for given in arguments.paths.iter().chain(arguments.paths.is_empty().then_some(&PathBuf::from("."))) {
        let path = discover::absolute(given);
        if path.is_dir() {
            asked.extend(discover::sources_in(&path));
            members.extend(discover::projects_above(&path));
            for (folder, error) in discover::unreadable_folders_in(&path) {
                status = complain(format_args!("cannot read {}: {error}", shown(&folder)));
            }
        } else if let Err(error) = path.metadata() {
            status = complain(format_args!("cannot read {}: {}", given.display(), ReadError::from(error)));
        } else if discover::is_known_kind(&path) {
            members.extend(discover::setting_of(&path));
            asked.push(path);
        } else {
            status = complain(format_args!(
                "cannot check {}: fleece reads .asl, .mas2j, .jcm, .2apl, .mas and .pl files",
                given.display()
            ));
        }
    }
    members.extend(asked.iter().cloned());
    let mut host = Host::new(Arc::new(Disk::default()));
    host.set_members(&members.into_iter().collect::<Vec<_>>());
    if arguments.fix && matches!(crate::fix::fix(&mut host, &asked), Status::BadInput) {
        status = Status::BadInput;
    }
    let snapshot = host.snapshot();
    let files = with_progress(|progress| snapshot.check(&asked, progress));
    for gone in
        asked.iter().filter(|path| snapshot.text(path).is_empty() && matches!(path.try_exists(), Ok(false)))
    {
        status = complain(format_args!("cannot read {}: {}", shown(gone), ReadError::Missing));
    }
    let findings: Vec<Finding> = files.iter().flat_map(|path| Finding::all_in(&snapshot, path)).collect();
    let report = match arguments.format {
        Format::Text => text_report(&snapshot, &findings),
        Format::Json => render::json(&findings) + "\n",
        Format::Github => findings.iter().map(|finding| render::github(finding) + "\n").collect(),
    };
    // A reader that has seen enough and closed the pipe changes nothing about the result.
    drop(anstream::stdout().write_all(report.as_bytes()));
    let count = |severity| findings.iter().filter(|finding| finding.diagnostic.severity == severity).count();
    let (errors, hints) = (count(Severity::Error), count(Severity::Hint));
    if arguments.format == Format::Text && !(files.is_empty() && matches!(status, Status::BadInput)) {
        tell(format_args!(
            "checked {}: {}, {}{}",
            counted(files.len(), "file"),
            counted(errors, "error"),
            counted(count(Severity::Warning), "warning"),
            if hints > 0 { format!(", {}", counted(hints, "hint")) } else { String::new() }
        ));
    }
    // The process ends next, and that frees the database far sooner than dropping its parts would.
    std::mem::forget(snapshot);
    match status {
        _ if findings.iter().any(|finding| finding.diagnostic.code == "unreadable") => Status::BadInput,
        Status::Success if errors > 0 => Status::ErrorsFound,
        status => status,
    }
}
