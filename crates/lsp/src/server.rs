//! The protocol's handlers.
//!
//! tower-lsp runs them concurrently, but starts them in order. So each applies its change, or takes its
//! snapshot, before its first `await`.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lsp_types::*;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::{Client, LanguageServer};

use crate::capabilities::{self, Editor};
use crate::commands::Commands;
use crate::plain_editor::{self, PlainEditor};
use crate::requests::{display, editing, navigation, typing};
use crate::session::Shared;
use crate::watch::DiskWatcher;
use crate::{convert, publish};

pub(crate) struct Backend {
    client: Client,
    shared: Arc<Shared>,
    commands: Commands,
    editor: OnceLock<Editor>,
    /// Set if the editor does not watch the disk itself.
    watcher: OnceLock<DiskWatcher>,
}

impl Backend {
    pub fn new(client: Client) -> Backend {
        let shared = Arc::new(Shared::new());
        Backend {
            commands: Commands::new(client.clone(), shared.clone()),
            client,
            shared,
            editor: OnceLock::new(),
            watcher: OnceLock::new(),
        }
    }

    fn editor(&self) -> Editor {
        self.editor.get().copied().unwrap_or_default()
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

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let (encoding, columns) = capabilities::position_encoding(&params.capabilities);
        if !self.editor.get_or_init(|| Editor::of(&params)).watches_files {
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
        Ok(InitializeResult { capabilities: capabilities::of_server(encoding, self.editor()), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        tokio::spawn(publish::follow_changes(self.client.clone(), self.shared.clone(), self.editor()));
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

    async fn did_rename_files(&self, params: RenameFilesParams) {
        let changed: Vec<PathBuf> =
            editing::moves(&params).into_iter().flat_map(<[PathBuf; 2]>::from).collect();
        self.shared.change(|session| session.disk_changed(&changed));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let found = self.shared.ask_at(params.text_document_position_params, typing::hover).await?;
        let Some((mut value, range, named)) = found else { return Ok(None) };
        if let Some((file, named)) = named
            && let Some(paragraph) = self.commands.hover(&file, &named).await
        {
            value = format!("{value}\n\n{paragraph}");
        }
        let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
        Ok(Some(Hover { contents, range: Some(range) }))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let trigger = params.context.and_then(|context| context.trigger_character?.chars().next());
        let takes_snippets = self.editor().takes_snippets;
        self.shared
            .ask_at(params.text_document_position, move |it, offset| {
                typing::completion(it, offset, trigger, takes_snippets)
            })
            .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.shared.ask_at(params.text_document_position_params, typing::signature_help).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.shared.ask_at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definitions = params.context.include_declaration;
        self.shared
            .ask_at(params.text_document_position, move |it, offset| {
                navigation::references(it, offset, with_definitions)
            })
            .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.shared.ask_at(params.text_document_position_params, navigation::highlights).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.shared.ask(&params.text_document.uri, navigation::document_symbols).await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.shared.ask(&params.text_document.uri, navigation::document_links).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.shared
            .ask_workspace(move |snapshot, translator| {
                navigation::workspace_symbols(snapshot, translator, &params.query)
            })
            .await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.shared.ask_at(params.text_document_position_params, navigation::call_items).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.shared.ask_at(navigation::place_of(params.item), navigation::incoming_calls).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.shared.ask_at(navigation::place_of(params.item), navigation::outgoing_calls).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.shared.ask_at(params, editing::prepare_rename).await?.transpose()
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let name = params.new_name;
        self.shared
            .ask_at(params.text_document_position, move |it, offset| editing::rename(it, offset, &name))
            .await?
            .transpose()
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        let moves = editing::moves(&params);
        self.shared
            .ask_workspace(move |snapshot, translator| editing::move_files(snapshot, translator, &moves))
            .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.shared.ask(&params.text_document.uri, editing::format).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let (range, only) = (params.range, params.context.only);
        let (with_commands, can_stop) =
            (self.editor().is_plain && only.is_none(), self.commands.has_live_run());
        self.shared
            .ask(&params.text_document.uri, move |it| {
                let mut actions = editing::code_actions(it, range, only.as_deref())?;
                if with_commands {
                    actions.extend(plain_editor::actions(it, range, can_stop));
                }
                Some(actions)
            })
            .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let with_debug = self.editor().wants_debug_lens;
        self.shared.ask(&params.text_document.uri, move |it| display::code_lenses(it, with_debug)).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.shared.ask(&params.text_document.uri, |it| Some(display::semantic_tokens(it, None).into())).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.shared
            .ask(&params.text_document.uri, move |it| {
                Some(display::semantic_tokens(it, Some(params.range)).into())
            })
            .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.shared.ask(&params.text_document.uri, move |it| display::inlay_hints(it, params.range)).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.shared.ask(&params.text_document.uri, display::folding_ranges).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.shared
            .ask(&params.text_document.uri, move |it| display::selection_ranges(it, &params.positions))
            .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let (Backend { client, shared, commands, .. }, editor) = (self, self.editor());
        if editor.is_plain {
            return PlainEditor { client, shared, commands, editor }.execute(params).await.map(Some);
        }
        commands.execute(params, editor).await.map(Some)
    }
}
