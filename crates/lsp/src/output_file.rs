//! A run's output in a file, for an editor that does not show its log.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use lsp_types::MessageType;
use tower_lsp::Client;

use crate::show::{self, Shelf};

/// An agent may print for ever.
const MOST_BYTES: usize = 1 << 20;

pub(crate) struct OutputFile {
    client: Client,
    path: PathBuf,
    program: String,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    bytes: usize,
    was_shown_live: bool,
    is_over: bool,
}

impl OutputFile {
    pub fn create(client: &Client, shelf: &Shelf, program: &Path) -> Option<OutputFile> {
        let name = program.file_name()?.to_string_lossy().into_owned();
        let path = shelf.store((program, "output"), &format!("-- The output of {name}\n"))?;
        Some(OutputFile { client: client.clone(), path, program: name, progress: Mutex::default() })
    }

    fn update<T>(&self, change: impl FnOnce(&mut Progress) -> T) -> T {
        change(&mut self.progress.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// A full disk must not end the run, whose output is in the log too.
    fn write_line(&self, line: &str) {
        let file = File::options().append(true).open(&self.path);
        drop(file.and_then(|mut file| file.write_all(format!("{line}\n").as_bytes())));
    }

    pub fn append(&self, text: &str) {
        self.update(|progress| {
            if progress.bytes <= MOST_BYTES {
                progress.bytes += text.len() + 1;
                let is_full = progress.bytes > MOST_BYTES;
                self.write_line(if is_full {
                    "-- The rest is left out; `fleece run` prints it all."
                } else {
                    text
                });
            }
        });
    }

    pub fn show(&self) {
        self.update(|progress| {
            progress.was_shown_live = !progress.is_over;
            if progress.was_shown_live {
                self.write_line(
                    "-- The run goes on: reload this file to see more. Stop is a code action of the program.",
                );
            }
        });
        let fallback = format!("the output of {} is in {}", self.program, self.path.display());
        show::open(&self.client, &self.path, fallback);
    }

    pub async fn finish(&self) {
        let was_shown_live = self.update(|progress| {
            progress.is_over = true;
            self.write_line("-- The run has ended.");
            progress.was_shown_live
        });
        if was_shown_live {
            let news = format!("The run of {} has ended; reload its output to see the rest", self.program);
            self.client.show_message(MessageType::INFO, news).await;
        }
    }
}
