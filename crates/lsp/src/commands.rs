//! The commands that run a program.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fleece_ide::Named;
use fleece_inspect::{ClockKind, Launch, Options};
use lsp_types::{ExecuteCommandParams, MessageType, Url};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};

use crate::capabilities::Editor;
use crate::convert::failed;
use crate::output_file::OutputFile;
use crate::page::{self, Bookmark};
use crate::runs::{Output, RunHandle, Snapshot};
use crate::session::Shared;
use crate::show::Shelf;
use crate::{graph, run_hover, testing};

pub(crate) const NAMES: [&str; 7] = [
    "fleece.run",
    "fleece.inspect",
    "fleece.stop",
    "fleece.test",
    "fleece.debug",
    "fleece.graph",
    "fleece.page",
];

/// How long `fleece.run` waits for the end before it answers that the run goes on.
const SHORT_RUN: Duration = Duration::from_millis(500);
/// How long a run that `fleece.inspect` starts may take.
const INSPECTED_RUN: Duration = Duration::from_secs(2);
/// How long a run may take to pause or stop.
const PATIENCE: Duration = Duration::from_secs(10);

/// How long a hover waits for a live run to pause.
const HOVER_PATIENCE: Duration = Duration::from_millis(300);

pub(crate) struct Commands {
    client: Client,
    shared: Arc<Shared>,
    /// The latest run of each file.
    runs: Mutex<HashMap<PathBuf, RunHandle>>,
    pub shelf: Shelf,
}

fn launch(options: Option<Options>, usual: ClockKind, program: &Path) -> Result<Launch> {
    options
        .unwrap_or_default()
        .launch(usual, program.parent().unwrap_or(program))
        .map_err(Error::invalid_params)
}

impl Commands {
    pub fn new(client: Client, shared: Arc<Shared>) -> Commands {
        Commands { client, shared, runs: Mutex::default(), shelf: Shelf::default() }
    }

    fn runs(&self) -> MutexGuard<'_, HashMap<PathBuf, RunHandle>> {
        self.runs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub async fn execute(&self, params: ExecuteCommandParams, editor: Editor) -> Result<Value> {
        let command = params.command.as_str();
        let uri = params.arguments.first().and_then(Value::as_str).and_then(|uri| Url::parse(uri).ok());
        let path = uri.as_ref().and_then(|uri| self.shared.session().path_of(uri));
        if let Some((path, since)) = path
            .as_ref()
            .zip(params.arguments.get(1).and_then(|it| it.get("since")))
            .filter(|_| command == "fleece.page")
        {
            let since = Bookmark::deserialize(since)
                .map_err(|_| Error::invalid_params("`since` is not a cursor of `fleece.page`"))?;
            let run = self.runs().get(path).cloned();
            return Self::page(run, Some(since)).await;
        }
        let given = params
            .arguments
            .get(1)
            .filter(|options| !options.is_null() && command != "fleece.test")
            .map(Options::deserialize)
            .transpose();
        let options = given.map_err(|error| {
            Error::invalid_params(format!("the options of `{command}` are wrong: {error}"))
        })?;
        match (command, path) {
            ("fleece.stop", path) => Ok(self.stop(path.as_deref()).await),
            ("fleece.run", Some(path)) => {
                self.run(path.clone(), launch(options, ClockKind::Real, &path)?, editor).await
            }
            ("fleece.inspect", Some(path)) => {
                let run = self.inspect(path.clone(), options, editor).await?;
                if !editor.shows_state {
                    self.shelf
                        .show(&self.client, editor.opens_documents, (&path, "minds"), run.state.to_string())
                        .await;
                }
                serde_json::to_value(&run.state).map_err(|error| failed(error.to_string()))
            }
            ("fleece.page", Some(path)) => {
                Self::page(Some(self.current_run(path, options, true).await?), None).await
            }
            ("fleece.test", Some(path)) => {
                let (files, name) =
                    (self.shared.session().files(), params.arguments.get(1).and_then(Value::as_str));
                testing::test(&self.client, path, files, name.map(str::to_owned)).await
            }
            ("fleece.graph", Some(_)) if let Some(uri) = &uri => {
                let graph =
                    self.shared.ask(uri, |it| Some(graph::as_json(&it.snapshot.module_graph(it.path))));
                Ok(graph.await?.unwrap_or_default())
            }
            // Only the editor can start a debugger, so it gets what to start one with.
            ("fleece.debug", Some(path)) => {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                Ok(
                    json!({ "type": "fleece", "request": "launch", "name": name, "program": path.to_string_lossy() }),
                )
            }
            _ if NAMES.contains(&command) => {
                Err(Error::invalid_params(format!("the first argument of `{command}` is a file's URI")))
            }
            _ => Err(Error::invalid_params(format!(
                "there is no command `{command}`; there are {}",
                NAMES.join(", ")
            ))),
        }
    }

    /// A new run of a file ends the one before it.
    async fn start(
        &self,
        path: PathBuf,
        launch: Launch,
        output: Option<mpsc::Sender<Output>>,
        is_recorded: bool,
    ) -> Result<RunHandle> {
        let (handle, has_started) = {
            let session = self.shared.session();
            RunHandle::start(path.clone(), session.files(), launch, output, session.revision, is_recorded)
        };
        self.runs().insert(path, handle.clone()).into_iter().for_each(|earlier| earlier.remote.stop());
        has_started
            .await
            .unwrap_or_else(|_| Err("the run could not be started".to_owned()))
            .map_err(failed)?;
        Ok(handle)
    }

    async fn run(&self, path: PathBuf, launch: Launch, editor: Editor) -> Result<Value> {
        let (output, mut batches) = mpsc::channel::<Output>(4);
        let (client, printed) = (self.client.clone(), Arc::new(Mutex::new(Vec::new())));
        let (name, collected) =
            (path.file_name().unwrap_or_default().to_string_lossy().into_owned(), Arc::downgrade(&printed));
        let mut handle = self.start(path.clone(), launch, Some(output), editor.records_runs).await?;
        let file = editor.is_plain.then(|| OutputFile::create(&client, &self.shelf, &path)).flatten();
        let file = Arc::new(file);
        let copy = file.clone();
        let relay = tokio::spawn(async move {
            while let Some((kind, text)) = batches.recv().await {
                if let Some(lines) = collected.upgrade().filter(|_| kind == MessageType::LOG) {
                    lines
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .extend(text.lines().map(str::to_owned));
                }
                copy.iter().for_each(|file| file.append(&text));
                client.log_message(kind, text).await;
            }
            if let Some(file) = &*copy {
                file.finish().await;
            }
            client.log_message(MessageType::INFO, format!("the run of {name} has ended")).await;
        });
        let run = if handle.end_within(SHORT_RUN).await && relay.await.is_ok() {
            handle.snapshot_within(PATIENCE).await
        } else {
            None
        };
        file.iter().for_each(OutputFile::show);
        let status = run.as_ref().map_or("running", |run| &run.state.status);
        Ok(json!({ "status": status, "output": *printed.lock().unwrap_or_else(PoisonError::into_inner) }))
    }

    /// The file's live run, or its finished one if nothing was edited since, or else a new and short one.
    async fn current_run(
        &self,
        path: PathBuf,
        options: Option<Options>,
        is_recorded: bool,
    ) -> Result<RunHandle> {
        let revision = self.shared.session().revision;
        let is_current = |run: &RunHandle| {
            run.revision == revision
                && options.is_none()
                && run.is_over()
                && (run.recording.is_some() || !is_recorded)
        };
        if let Some(latest) = self.runs().get(&path).filter(|run| run.is_live() || is_current(run)) {
            return Ok(latest.clone());
        }
        let mut handle =
            self.start(path.clone(), launch(options, ClockKind::Virtual, &path)?, None, is_recorded).await?;
        // Also if the request is cancelled, the run that it started must end.
        let stopper = StopOnDrop(handle.clone());
        handle.end_within(INSPECTED_RUN).await;
        drop(stopper);
        handle.end_within(PATIENCE).await;
        Ok(handle)
    }

    async fn page(run: Option<RunHandle>, since: Option<Bookmark>) -> Result<Value> {
        let answer = tokio::task::spawn_blocking(move || page::answer(&run?, since)).await;
        answer.ok().flatten().ok_or_else(|| {
            failed("this file has no recorded run; set `recordRuns` in `initializationOptions`")
        })
    }

    async fn inspect(
        &self,
        path: PathBuf,
        options: Option<Options>,
        editor: Editor,
    ) -> Result<Arc<Snapshot>> {
        let run = self.current_run(path, options, editor.records_runs).await?.snapshot_within(PATIENCE).await;
        run.ok_or_else(|| failed("an agent is in the middle of a long query; `fleece.stop` ends it"))
    }

    /// From the latest run that has loaded the file.
    pub async fn hover(&self, file: &Path, named: &Named) -> Option<String> {
        let mut runs: Vec<(PathBuf, RunHandle)> = self.runs().clone().into_iter().collect();
        runs.sort_by_key(|(_, run)| run.started.elapsed());
        for (program, mut run) in runs {
            let snapshot = run.snapshot_within(HOVER_PATIENCE).await;
            if let Some(paragraph) = snapshot.and_then(|it| run_hover::paragraph(&program, &it, file, named))
            {
                return Some(paragraph);
            }
        }
        None
    }

    pub fn has_live_run(&self) -> bool {
        self.runs().values().any(RunHandle::is_live)
    }

    /// Stops the run of a file. If that has none, or none is named, it stops them all.
    pub async fn stop(&self, path: Option<&Path>) -> Value {
        let mut live: Vec<(PathBuf, RunHandle)> = self
            .runs()
            .iter()
            .filter(|(_, run)| run.is_live())
            .map(|(it, run)| (it.clone(), run.clone()))
            .collect();
        if live.iter().any(|(own, _)| Some(own.as_path()) == path) {
            live.retain(|(own, _)| Some(own.as_path()) == path);
        }
        live.iter().for_each(|(_, run)| run.remote.stop());
        for (_, run) in &mut live {
            run.end_within(PATIENCE).await;
        }
        json!({ "stopped": live.len() })
    }
}

struct StopOnDrop(RunHandle);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.remote.stop();
    }
}
