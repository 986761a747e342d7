//! What the editor can do, and what the server tells it that it can.

use fleece_workspace::Columns;
use lsp_types::*;

use crate::requests::display;
use crate::{commands, plain_editor};

/// What matters here of the editor's capabilities.
#[derive(Clone, Copy, Default)]
pub(crate) struct Editor {
    pub watches_files: bool,
    pub takes_snippets: bool,
    pub wants_debug_lens: bool,
    pub opens_documents: bool,
    pub shows_progress: bool,
    /// Whether it shows the answer of `fleece.inspect` by itself.
    pub shows_state: bool,
    /// Whether it may ask for the page of a run that it has started.
    pub records_runs: bool,
    /// See [`plain_editor`].
    pub is_plain: bool,
}

impl Editor {
    pub fn of(params: &InitializeParams) -> Editor {
        let ClientCapabilities { workspace, text_document, window, .. } = &params.capabilities;
        let watching = workspace.as_ref().and_then(|it| it.did_change_watched_files?.dynamic_registration);
        let completion =
            text_document.as_ref().and_then(|it| it.completion.as_ref()?.completion_item.as_ref());
        let option = |name: &str| params.initialization_options.as_ref().and_then(|it| it[name].as_bool());
        let is_plain = option("plainEditor") == Some(true);
        Editor {
            watches_files: watching == Some(true),
            takes_snippets: completion.and_then(|it| it.snippet_support) == Some(true),
            wants_debug_lens: option("debugLens") != Some(false),
            // Helix opens them without saying that it can.
            opens_documents: is_plain
                || window.as_ref().and_then(|it| it.show_document.as_ref()).is_some_and(|it| it.support),
            shows_progress: window.as_ref().and_then(|it| it.work_done_progress) == Some(true),
            shows_state: option("showState") == Some(false),
            records_runs: option("recordRuns") == Some(true),
            is_plain,
        }
    }
}

/// The first that the editor offers.
pub(crate) fn position_encoding(editor: &ClientCapabilities) -> (PositionEncodingKind, Columns) {
    let offered = editor.general.iter().filter_map(|general| general.position_encodings.clone()).flatten();
    let known = |encoding: PositionEncodingKind| match encoding.as_str() {
        "utf-8" => Some((encoding, Columns::Bytes)),
        "utf-16" => Some((encoding, Columns::Utf16)),
        "utf-32" => Some((encoding, Columns::Characters)),
        _ => None,
    };
    offered.filter_map(known).next().unwrap_or((PositionEncodingKind::UTF16, Columns::Utf16))
}

pub(crate) fn of_server(position_encoding: PositionEncodingKind, editor: Editor) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..TextDocumentSyncOptions::default()
    };
    let characters = |all: &str| Some(all.chars().map(String::from).collect());
    let action_kinds =
        [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_EXTRACT, CodeActionKind::REFACTOR_REWRITE];
    let tokens = SemanticTokensOptions {
        legend: display::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let is_offered = |name: &&str| !(editor.is_plain && plain_editor::SILENT_COMMANDS.contains(name));
    ServerCapabilities {
        position_encoding: Some(position_encoding),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: characters("!?.:\"/@"),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters("(,"),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: None,
            work_done_progress_options: Default::default(),
        }),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        code_action_provider: Some(
            CodeActionOptions { code_action_kinds: Some(action_kinds.into()), ..Default::default() }.into(),
        ),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: commands::NAMES.into_iter().filter(is_offered).map(String::from).collect(),
            ..Default::default()
        }),
        workspace: Some(of_workspace()),
        ..ServerCapabilities::default()
    }
}

fn of_workspace() -> WorkspaceServerCapabilities {
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    // Any file can be included, and any folder can hold one.
    let pattern = FileOperationPattern { glob: "**/*".to_owned(), ..Default::default() };
    let all = Some(FileOperationRegistrationOptions {
        filters: vec![FileOperationFilter { scheme: Some("file".to_owned()), pattern }],
    });
    let file_operations = WorkspaceFileOperationsServerCapabilities {
        will_rename: all.clone(),
        did_rename: all,
        ..Default::default()
    };
    WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: Some(file_operations) }
}
