//! Shows a text in an editor that has only the protocol.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use lsp_types::{MessageType, ShowDocumentParams, Url};
use tempfile::TempDir;
use tower_lsp::Client;

/// The folder of the files that were shown. It goes when the server does.
#[derive(Default)]
pub(crate) struct Shelf(OnceLock<Option<TempDir>>);

impl Shelf {
    /// `kind` is part of the file's name.
    pub fn store(&self, (program, kind): (&Path, &str), text: &str) -> Option<PathBuf> {
        let name = format!("{}-{kind}", program.file_stem().unwrap_or_default().to_string_lossy());
        let folder =
            self.0.get_or_init(|| tempfile::Builder::new().prefix("fleece-").tempdir().ok()).as_ref()?;
        // An editor may not read again a file that it has open, so each text gets a new one.
        let is_free = |path: &PathBuf| !path.exists();
        let path =
            (1..).map(|number: u64| folder.path().join(format!("{name}-{number}.txt"))).find(is_free)?;
        std::fs::write(&path, text).ok()?;
        Some(path)
    }

    /// In a document if the editor can open one, and else in its log. `kind` is part of the document's name.
    pub async fn show(
        &self,
        client: &Client,
        opens_documents: bool,
        (program, kind): (&Path, &str),
        text: String,
    ) {
        match opens_documents.then(|| self.store((program, kind), &text)).flatten() {
            Some(path) => open(client, &path, text),
            None => client.log_message(MessageType::INFO, text).await,
        }
    }
}

/// `fallback` is logged if the editor refuses.
pub(crate) fn open(client: &Client, path: &Path, fallback: String) {
    let Ok(uri) = Url::from_file_path(path) else { return };
    let (client, params) =
        (client.clone(), ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None });
    // The command's answer does not wait for the editor, which may be waiting for that.
    tokio::spawn(async move {
        if !client.show_document(params).await.unwrap_or(false) {
            client.log_message(MessageType::INFO, fallback).await;
        }
    });
}
