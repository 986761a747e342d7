//! The protocol's handlers.
//!
//! tower-lsp runs them concurrently, but starts them in order. So each applies its change, or takes its
//! snapshot, before its first `await`.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use fleece_ide::{Snapshot, TextSize};
use fleece_workspace::Columns;
use lsp_types::*;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::{Client, LanguageServer};

use crate::commands::{self, Commands};
use crate::convert::{self, Translator};
use crate::publish;
use crate::session::Shared;
use crate::watch::DiskWatcher;

pub(crate) struct Backend {
    client: Client,
    shared: Arc<Shared>,
    commands: Commands,
    /// Set if the editor does not watch the disk itself.
    watcher: OnceLock<DiskWatcher>,
}

/// Cancels a query when the request for it is dropped.
struct CancelOnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for CancelOnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

impl Backend {
    pub fn new(client: Client) -> Backend {
        let shared = Arc::new(Shared::new());
        Backend {
            commands: Commands::new(client.clone(), shared.clone()),
            client,
            shared,
            watcher: OnceLock::new(),
        }
    }

    /// Answers from a snapshot, off the async threads. A change to another file only makes it start again.
    async fn ask<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl Fn(&Snapshot, &Translator, &Path) -> Option<T> + Copy + Send + 'static,
    ) -> Result<Option<T>> {
        let mut asked_of = None;
        loop {
            let (path, (snapshot, translator)) = {
                let session = self.shared.session();
                let Some(path) = session.path_of(uri) else { return Ok(None) };
                let version = session.documents.get(&path).map(|document| document.version);
                if *asked_of.get_or_insert(version) != version {
                    return Err(Error::content_modified());
                }
                (path, session.snapshot())
            };
            let _guard = CancelOnDrop(snapshot.canceller());
            let work = tokio::task::spawn_blocking(move || {
                snapshot.unless_cancelled(|snapshot| answer(snapshot, &translator, &path))
            });
            if let Ok(answer) = work.await.map_err(|_| Error::internal_error())? {
                return Ok(answer);
            }
        }
    }

    async fn ask_at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        answer: impl Fn(&Snapshot, &Translator, &Path, TextSize) -> Option<T> + Copy + Send + 'static,
    ) -> Result<Option<T>> {
        let position = place.position;
        self.ask(&place.text_document.uri, move |snapshot, translator, path| {
            answer(
                snapshot,
                translator,
                path,
                convert::offset(&snapshot.lines(path), position, translator.columns),
            )
        })
        .await
    }

    fn watch_folders(&self) {
        if let Some(watcher) = self.watcher.get() {
            self.shared.session().folders.iter().for_each(|folder| watcher.watch(folder.clone(), true));
        }
    }
}

fn paths(folders: &[WorkspaceFolder]) -> Vec<PathBuf> {
    folders.iter().filter_map(|folder| convert::file_path(&folder.uri)).collect()
}

fn capabilities(position_encoding: PositionEncodingKind) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..TextDocumentSyncOptions::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(position_encoding),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: None,
            work_done_progress_options: Default::default(),
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: commands::NAMES.map(String::from).into(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..ServerCapabilities::default()
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let offered =
            params.capabilities.general.and_then(|general| general.position_encodings).unwrap_or_default();
        let known = |encoding: PositionEncodingKind| match encoding.as_str() {
            "utf-8" => Some((encoding, Columns::Bytes)),
            "utf-16" => Some((encoding, Columns::Utf16)),
            "utf-32" => Some((encoding, Columns::Characters)),
            _ => None,
        };
        let (encoding, columns) =
            offered.into_iter().find_map(known).unwrap_or((PositionEncodingKind::UTF16, Columns::Utf16));
        let watching = params
            .capabilities
            .workspace
            .and_then(|workspace| workspace.did_change_watched_files?.dynamic_registration);
        if watching != Some(true) {
            self.watcher.get_or_init(|| DiskWatcher::start(self.shared.clone()));
        }
        let folders =
            Some(paths(&params.workspace_folders.unwrap_or_default())).filter(|folders| !folders.is_empty());
        let mut session = self.shared.session();
        session.columns = columns;
        session.folders =
            folders.unwrap_or_else(|| params.root_uri.iter().filter_map(convert::file_path).collect());
        session.discover();
        let server_info = Some(ServerInfo {
            name: "fleece".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        });
        Ok(InitializeResult { capabilities: capabilities(encoding), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        tokio::spawn(publish::follow_changes(self.client.clone(), self.shared.clone()));
        self.shared.changed.notify_one();
        self.watch_folders();
        if self.watcher.get().is_none() {
            // Any file can be included, and a folder that goes takes its files with it.
            let register_options = Some(json!({ "watchers": [{ "globPattern": "**/*" }] }));
            let registration = Registration {
                id: "files".to_owned(),
                method: "workspace/didChangeWatchedFiles".to_owned(),
                register_options,
            };
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.commands.stop(None).await;
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let path = convert::file_path(&params.text_document.uri);
        self.shared.change(|session| session.open(params.text_document));
        // No editor watches the folder of a file that is outside its workspace.
        let folder = path
            .as_deref()
            .and_then(Path::parent)
            .filter(|it| self.shared.session().folders.iter().all(|own| !it.starts_with(own)));
        if let Some(folder) = folder {
            self.watcher
                .get_or_init(|| DiskWatcher::start(self.shared.clone()))
                .watch(folder.to_owned(), false);
        }
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.shared.change(|session| {
            session.edit(&params.text_document.uri, params.text_document.version, params.content_changes)
        });
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.shared
            .change(|session| session.disk_changed(convert::file_path(&params.text_document.uri).as_slice()));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.shared.change(|session| session.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let changed: Vec<PathBuf> =
            params.changes.iter().filter_map(|change| convert::file_path(&change.uri)).collect();
        self.shared.change(|session| session.disk_changed(&changed));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let (added, removed) = (paths(&params.event.added), paths(&params.event.removed));
        self.shared.change(|session| {
            session.folders.retain(|folder| !removed.contains(folder));
            session.folders.extend_from_slice(&added);
            // Files of an added folder may have been read before, while no one watched them.
            session.disk_changed(&added);
            session.discover();
        });
        self.watch_folders();
    }

    /// Settings live in `fleece.toml`. Without this handler, tower-lsp would log a warning.
    async fn did_change_configuration(&self, _: DidChangeConfigurationParams) {}

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.ask_at(params.text_document_position_params, |snapshot, translator, path, offset| {
            let hover = snapshot.hover(path, offset)?;
            let contents =
                HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value: hover.markdown });
            Some(Hover { contents, range: Some(translator.range(&snapshot.lines(path), hover.range)) })
        })
        .await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.ask_at(params.text_document_position_params, |snapshot, translator, path, offset| {
            Some(translator.locations(snapshot, &snapshot.definition(path, offset)).into())
        })
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definitions = params.context.include_declaration;
        self.ask_at(params.text_document_position, move |snapshot, translator, path, offset| {
            Some(translator.locations(snapshot, &snapshot.references(path, offset, with_definitions)))
        })
        .await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(&params.text_document.uri, |snapshot, translator, path| {
            let lines = snapshot.lines(path);
            Some(DocumentSymbolResponse::Nested(
                snapshot.document_symbols(path).into_iter().map(|it| translator.symbol(&lines, it)).collect(),
            ))
        })
        .await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.ask(&params.text_document.uri, |snapshot, translator, path| {
            let lines = snapshot.lines(path);
            let link = |link: fleece_ide::DocumentLink| {
                Some(DocumentLink {
                    range: translator.range(&lines, link.range),
                    target: Some(translator.uri(&link.target)?),
                    tooltip: None,
                    data: None,
                })
            };
            Some(snapshot.document_links(path).into_iter().filter_map(link).collect())
        })
        .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.commands.execute(params).await.map(Some)
    }
}
