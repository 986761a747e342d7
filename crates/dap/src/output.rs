//! What a run prints and reports, as `output` events.

use std::path::{Path, PathBuf};

use fleece_inspect::{Console, Report};
use fleece_workspace::discover;
use serde_json::json;

use crate::wire::Outbox;

const LARGEST_BATCH: usize = 16 * 1024;

/// How much lower than fleece's the editor's numbers are.
#[derive(Clone, Copy, Default)]
pub(crate) struct Origin {
    pub line: u32,
    pub column: u32,
}

pub(crate) struct DebugConsole {
    outbox: Outbox,
    origin: Origin,
    folder: PathBuf,
    batch: String,
}

impl DebugConsole {
    pub fn new(outbox: Outbox, origin: Origin, folder: &Path) -> DebugConsole {
        DebugConsole { outbox, origin, folder: folder.to_owned(), batch: String::new() }
    }
}

impl Console for DebugConsole {
    fn print(&mut self, text: &str) {
        self.batch += text;
        if self.batch.len() > LARGEST_BATCH {
            self.flush();
        }
    }

    fn report(&mut self, report: Report) {
        self.flush();
        let mut body = json!({ "category": "stderr", "output": format!("{report}\n") });
        let found = report.place.map(|place| (discover::absolute(&self.folder.join(&place.file)), place));
        if let Some((path, place)) = found.filter(|(path, _)| path.is_file()) {
            body["source"] = json!({ "name": place.file.to_string_lossy(), "path": path.to_string_lossy() });
            body["line"] = json!(place.line - self.origin.line);
        }
        self.outbox.event("output", body);
    }

    fn log(&mut self, line: &str) {
        self.flush();
        self.outbox.say("console", line);
    }

    fn flush(&mut self) {
        if !self.batch.is_empty() {
            self.outbox
                .event("output", json!({ "category": "stdout", "output": std::mem::take(&mut self.batch) }));
        }
    }
}
