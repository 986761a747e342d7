//! Answers requests from snapshots, off the async threads.

pub(crate) mod display;
pub(crate) mod editing;
pub(crate) mod navigation;
pub(crate) mod typing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_ide::{Snapshot, TextRange, TextSize};
use fleece_workspace::Lines;
use lsp_types::{Position, Range, TextDocumentPositionParams, Url};
use tower_lsp::jsonrpc::{Error, Result};

use crate::convert::{self, Translator};
use crate::session::Shared;

/// What a request about one file is answered from.
pub(crate) struct Document<'a> {
    pub snapshot: &'a Snapshot,
    pub translator: &'a Translator,
    pub path: &'a Path,
    pub lines: Arc<Lines>,
}

impl Document<'_> {
    pub fn offset(&self, position: Position) -> TextSize {
        convert::offset(&self.lines, position, self.translator.columns)
    }

    pub fn text_range(&self, range: Range) -> TextRange {
        TextRange::empty(self.offset(range.start)).cover_offset(self.offset(range.end))
    }

    pub fn range(&self, range: TextRange) -> Range {
        self.translator.range(&self.lines, range)
    }
}

/// Cancels a query when the request for it is dropped.
struct CancelOnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for CancelOnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

impl Shared {
    /// A change makes it start again, unless that is to the file at `own`, whose positions are then stale.
    async fn answer<T: Send + 'static>(
        &self,
        own: Option<PathBuf>,
        answer: impl Fn(&Snapshot, &Translator) -> T + Clone + Send + 'static,
    ) -> Result<T> {
        let mut asked_of = None;
        loop {
            let (snapshot, translator) = {
                let session = self.session();
                let version = own.as_ref().and_then(|path| session.documents.get(path)).map(|it| it.version);
                if *asked_of.get_or_insert(version) != version {
                    return Err(Error::content_modified());
                }
                session.snapshot()
            };
            let (_guard, answer) = (CancelOnDrop(snapshot.canceller()), answer.clone());
            let work = tokio::task::spawn_blocking(move || {
                snapshot.unless_cancelled(|snapshot| answer(snapshot, &translator))
            });
            if let Ok(answer) = work.await.map_err(|_| Error::internal_error())? {
                return Ok(answer);
            }
        }
    }

    pub async fn ask_workspace<T: Send + 'static>(
        &self,
        answer: impl Fn(&Snapshot, &Translator) -> Option<T> + Clone + Send + 'static,
    ) -> Result<Option<T>> {
        self.answer(None, answer).await
    }

    pub async fn ask<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl Fn(&Document<'_>) -> Option<T> + Clone + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(path) = self.session().path_of(uri) else { return Ok(None) };
        self.session().last_used = Some(uri.clone());
        self.answer(Some(path.clone()), move |snapshot, translator| {
            answer(&Document { snapshot, translator, path: &path, lines: snapshot.lines(&path) })
        })
        .await
    }

    pub async fn ask_at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        answer: impl Fn(&Document<'_>, TextSize) -> Option<T> + Clone + Send + 'static,
    ) -> Result<Option<T>> {
        let position = place.position;
        self.ask(&place.text_document.uri, move |document| answer(document, document.offset(position))).await
    }
}
