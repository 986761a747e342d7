//! A run on a thread of its own, so that editing goes on beside it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use fleece_inspect::{Console, End, Launch, Remote, Report, Run};
use fleece_workspace::Overlay;
use lsp_types::MessageType;
use tokio::sync::{mpsc, oneshot, watch};

/// What each line and each batch of output costs the run, so that an agent that prints for ever cannot flood the editor.
const PAUSE_PER_LINE: Duration = Duration::from_micros(100);
const PAUSE_PER_BATCH: Duration = Duration::from_millis(5);
const LARGEST_BATCH: usize = 16 * 1024;

/// The state at the latest pause, or at the end.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    pub state: Option<Arc<serde_json::Value>>,
    pub is_over: bool,
}

#[derive(Clone)]
pub(crate) struct RunHandle {
    pub remote: Remote,
    pub progress: watch::Receiver<Progress>,
    /// That of the session when the run began.
    pub revision: u64,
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
    ) -> (RunHandle, oneshot::Receiver<Result<(), String>>) {
        let ((started, has_started), (progress, receiver)) =
            (oneshot::channel(), watch::channel(Progress::default()));
        let handle = RunHandle { remote: Remote::default(), progress: receiver, revision };
        let remote = handle.remote.clone();
        let work = move || {
            let console = Box::new(EditorConsole { output, batch: String::new() });
            let mut run = match Run::start(&path, Arc::new(files), launch, console, remote) {
                Ok(run) => run,
                Err(error) => return drop(started.send(Err(error.to_string()))),
            };
            drop(started.send(Ok(())));
            let mut is_over = false;
            while !is_over {
                is_over = run.go() != End::Paused;
                run.report_waiting();
                progress.send_replace(Progress {
                    state: serde_json::to_value(run.state()).ok().map(Arc::new),
                    is_over,
                });
            }
        };
        // If there is no thread to be had, the receiver hears that its sender is gone.
        drop(std::thread::Builder::new().name("run".to_owned()).stack_size(16 << 20).spawn(work));
        (handle, has_started)
    }

    pub fn is_live(&self) -> bool {
        !self.progress.borrow().is_over && self.progress.has_changed().is_ok()
    }

    /// Says whether it ended in time.
    pub async fn end_within(&mut self, time: Duration) -> bool {
        tokio::time::timeout(time, self.progress.wait_for(|progress| progress.is_over)).await.is_ok()
    }

    /// The state now. `None` if a query keeps the run from pausing in time.
    pub async fn state_within(&mut self, time: Duration) -> Option<Arc<serde_json::Value>> {
        if !self.progress.borrow_and_update().is_over {
            self.remote.pause();
            tokio::time::timeout(time, self.progress.changed()).await.ok()?.ok()?;
        }
        self.progress.borrow().state.clone()
    }
}
