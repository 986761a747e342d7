//! A run on a thread of its own, so that editing goes on beside it.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use fleece_inspect::trace::Listeners;
use fleece_inspect::{Console, End, Launch, Remote, Report, Run, State};
use fleece_workspace::Overlay;
use lsp_types::MessageType;
use tokio::sync::{mpsc, oneshot, watch};

use crate::page::Recording;

/// What each line and each batch of output costs the run, so that an agent that prints for ever cannot flood the editor.
const PAUSE_PER_LINE: Duration = Duration::from_micros(100);
const PAUSE_PER_BATCH: Duration = Duration::from_millis(5);
const LARGEST_BATCH: usize = 16 * 1024;

/// A run at a pause, or at its end.
pub(crate) struct Snapshot {
    pub state: State,
    /// The folder that places count from.
    pub root: PathBuf,
    pub is_over: bool,
}

#[derive(Clone)]
pub(crate) struct RunHandle {
    pub remote: Remote,
    pub progress: watch::Receiver<Option<Arc<Snapshot>>>,
    pub started: Instant,
    /// That of the session when the run began.
    pub revision: u64,
    pub recording: Option<Recording>,
    /// As in a snapshot, once the run has started.
    pub root: Arc<OnceLock<PathBuf>>,
}

pub(crate) type Output = (MessageType, String);

struct EditorConsole {
    /// With `None` the output is not wanted.
    output: Option<mpsc::Sender<Output>>,
    batch: String,
}

impl EditorConsole {
    fn send(&self, kind: MessageType, text: &str) {
        if let Some(output) = &self.output
            && output.blocking_send((kind, text.trim_end_matches('\n').to_owned())).is_ok()
        {
            std::thread::sleep(PAUSE_PER_BATCH + PAUSE_PER_LINE * text.lines().take(1000).count() as u32);
        }
    }
}

impl Console for EditorConsole {
    fn print(&mut self, text: &str) {
        self.batch += text;
        if self.batch.len() > LARGEST_BATCH {
            self.flush();
        }
    }

    fn report(&mut self, report: Report) {
        self.flush();
        self.send(
            if report.is_error { MessageType::ERROR } else { MessageType::WARNING },
            &report.to_string(),
        );
    }

    fn flush(&mut self) {
        if !self.batch.is_empty() {
            self.send(MessageType::LOG, &self.batch);
            self.batch.clear();
        }
    }
}

impl RunHandle {
    /// The receiver hears whether the system could start.
    pub fn start(
        path: PathBuf,
        files: Overlay,
        launch: Launch,
        output: Option<mpsc::Sender<Output>>,
        revision: u64,
        is_recorded: bool,
    ) -> (RunHandle, oneshot::Receiver<Result<(), String>>) {
        let ((started, has_started), (progress, receiver)) = (oneshot::channel(), watch::channel(None));
        let (mut listeners, remote, root) =
            (Listeners::default(), Remote::default(), Arc::<OnceLock<PathBuf>>::default());
        let handle = RunHandle {
            remote: remote.clone(),
            progress: receiver,
            started: Instant::now(),
            revision,
            recording: is_recorded.then(|| Recording::new(&mut listeners)),
            root: root.clone(),
        };
        let work = move || {
            let console = Box::new(EditorConsole { output, batch: String::new() });
            let mut run = match Run::start(&path, Arc::new(files), launch, console, remote) {
                Ok(run) => run,
                Err(error) => return drop(started.send(Err(error.to_string()))),
            };
            root.get_or_init(|| run.root().to_owned());
            if is_recorded {
                run.observe(&path.file_name().unwrap_or_default().to_string_lossy(), listeners);
            }
            drop(started.send(Ok(())));
            let mut is_over = false;
            while !is_over {
                is_over = run.go() != End::Paused;
                run.report_waiting();
                if is_over {
                    run.end_trace();
                }
                progress.send_replace(Some(Arc::new(Snapshot {
                    state: run.state(),
                    root: run.root().to_owned(),
                    is_over,
                })));
            }
        };
        // If there is no thread to be had, the receiver hears that its sender is gone.
        drop(std::thread::Builder::new().name("run".to_owned()).stack_size(16 << 20).spawn(work));
        (handle, has_started)
    }

    pub fn is_over(&self) -> bool {
        is_over(&self.progress.borrow())
    }

    pub fn is_live(&self) -> bool {
        !self.is_over() && self.progress.has_changed().is_ok()
    }

    /// Says whether it ended in time.
    pub async fn end_within(&mut self, time: Duration) -> bool {
        tokio::time::timeout(time, self.progress.wait_for(is_over)).await.is_ok()
    }

    /// The run as it is now. `None` if a query keeps it from pausing in time.
    pub async fn snapshot_within(&mut self, time: Duration) -> Option<Arc<Snapshot>> {
        if !is_over(&self.progress.borrow_and_update()) {
            self.remote.pause();
            tokio::time::timeout(time, self.progress.changed()).await.ok()?.ok()?;
        }
        self.progress.borrow().clone()
    }
}

fn is_over(latest: &Option<Arc<Snapshot>>) -> bool {
    latest.as_ref().is_some_and(|it| it.is_over)
}
