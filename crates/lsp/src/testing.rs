//! `fleece.test`: runs the `@[test]` plans of a file, as the editor shows it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use fleece_inspect::testing::{self, TestRecord};
use fleece_inspect::{ClockKind, Launch, Report, Settings};
use fleece_workspace::{FileSystem, Overlay};
use lsp_types::MessageType;
use serde_json::{Value, json};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};

use crate::convert::failed;

/// The real time that one file's tests may take.
const TIMEOUT: Duration = Duration::from_secs(60);

pub(crate) async fn test(
    client: &Client,
    path: PathBuf,
    files: Overlay,
    name: Option<String>,
) -> Result<Value> {
    let work = tokio::task::spawn_blocking(move || run(path, Arc::new(files), name.as_deref()));
    let results = work.await.map_err(|_| Error::internal_error())?.map_err(failed)?;
    let mut tests = Vec::new();
    for (name, record) in &results {
        let failures: Vec<String> = record.failures.iter().map(Report::to_string).collect();
        let (kind, verdict) =
            if failures.is_empty() { (MessageType::LOG, "ok") } else { (MessageType::ERROR, "FAILED") };
        let log = format!("test {name} ... {verdict}\n{}{}", record.output, failures.join("\n"));
        client.log_message(kind, log.trim_end()).await;
        tests.push(json!({ "name": name, "passed": failures.is_empty(), "failures": failures, "output": record.output }));
    }
    let passed = results.iter().filter(|(_, record)| record.failures.is_empty()).count();
    let failed = results.len() - passed;
    let kind = if failed == 0 { MessageType::INFO } else { MessageType::ERROR };
    // An editor does nothing with the result of a lens's command.
    client.show_message(kind, format!("{passed} passed, {failed} failed")).await;
    Ok(json!({ "passed": passed, "failed": failed, "tests": tests }))
}

fn run(
    path: PathBuf,
    files: Arc<dyn FileSystem>,
    name: Option<&str>,
) -> std::result::Result<Vec<(String, TestRecord)>, String> {
    let found = testing::find(&[path], &[], &files);
    let file = found.first().ok_or("this is no test file")?;
    if let Some(error) = file.reports.iter().find(|report| report.is_error) {
        return Err(error.to_string());
    }
    let is_wanted = |goal: &&String| name.is_none_or(|name| *goal == name || bare_name(goal) == name);
    let goals: Vec<String> = file.tests.iter().filter(is_wanted).cloned().collect();
    if goals.is_empty() {
        return Err(name.map_or("no plan here is marked `@[test]`".to_owned(), |name| {
            format!("there is no test `{name}` here")
        }));
    }
    let settings = Settings { clock: ClockKind::Virtual, ..Settings::default() };
    let outcome = file.run(&goals, &Launch { settings, ..Launch::default() }, TIMEOUT);
    Ok(goals.into_iter().zip(outcome.tests).collect())
}

/// Without its namespace, arguments and annotations.
fn bare_name(goal: &str) -> &str {
    let head = goal.split(['(', '[']).next().unwrap_or(goal);
    head.rsplit("::").next().unwrap_or(head)
}
