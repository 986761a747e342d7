//! `fleece.page`: the mind inspector's page of a run, and then its updates.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fleece_inspect::page::{Cursor, Page};
use fleece_inspect::trace::{Listeners, Shared};
use lsp_types::Url;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::runs::RunHandle;

/// Of the lines of a run. An editor may keep several for hours.
const LIMIT: usize = 100_000;

#[derive(Clone)]
pub(crate) struct Recording {
    number: u64,
    page: Arc<Shared<Page>>,
}

/// How far an editor has come, and in which run.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Bookmark {
    run: u64,
    at: Cursor,
}

impl Recording {
    pub fn new(listeners: &mut Listeners) -> Recording {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Recording {
            number: COUNT.fetch_add(1, Ordering::Relaxed),
            page: Arc::new(listeners.add(Page::new(LIMIT))),
        }
    }
}

/// `None` if the run is not recorded.
pub(crate) fn answer(run: &RunHandle, since: Option<Bookmark>) -> Option<Value> {
    // First, so that an answer which says that the run is over has all of it.
    let status = run.progress.borrow().as_ref().filter(|it| it.is_over).map(|it| it.state.status.clone());
    let recording = run.recording.as_ref()?;
    let page = recording.page.get();
    let mut answer = json!({
        "root": run.root.get().and_then(|root| Url::from_directory_path(root).ok()),
        "status": status.as_deref().unwrap_or("running"),
        "cursor": Bookmark { run: recording.number, at: page.cursor() },
    });
    match since.filter(|it| it.run == recording.number) {
        Some(since) => answer["update"] = json!(page.update(Some(since.at))),
        None => answer["html"] = json!(page.html(None)),
    }
    Some(answer)
}
