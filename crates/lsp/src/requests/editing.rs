//! Changes to the program: renames, formatting, quick fixes and assists.

use std::collections::BTreeMap;
use std::path::PathBuf;

use fleece_ide::{self as ide, Snapshot, TextSize};
use lsp_types::*;
use tower_lsp::jsonrpc::Result;

use super::Document;
use crate::convert::{self, Translator, failed};

pub(crate) fn prepare_rename(it: &Document<'_>, offset: TextSize) -> Option<Result<PrepareRenameResponse>> {
    let range = it.snapshot.prepare_rename(it.path, offset).map_err(failed);
    Some(range.map(|range| PrepareRenameResponse::Range(it.range(range))))
}

pub(crate) fn rename(it: &Document<'_>, offset: TextSize, name: &str) -> Option<Result<WorkspaceEdit>> {
    let change = it.snapshot.rename(it.path, offset, name).map_err(failed);
    change.map(|change| workspace_edit(it.snapshot, it.translator, &change)).transpose()
}

pub(crate) fn format(it: &Document<'_>) -> Option<Vec<TextEdit>> {
    Some(
        it.snapshot
            .format(it.path)?
            .into_iter()
            .map(|edit| TextEdit::new(it.range(edit.range), edit.text))
            .collect(),
    )
}

pub(crate) fn moves(params: &RenameFilesParams) -> Vec<(PathBuf, PathBuf)> {
    let path = |uri: &str| convert::file_path(&Url::parse(uri).ok()?);
    params.files.iter().filter_map(|it| Some((path(&it.old_uri)?, path(&it.new_uri)?))).collect()
}

pub(crate) fn move_files(
    snapshot: &Snapshot,
    translator: &Translator,
    moves: &[(PathBuf, PathBuf)],
) -> Option<WorkspaceEdit> {
    workspace_edit(snapshot, translator, &Some(snapshot.move_files(moves)).filter(|it| !it.edits.is_empty())?)
}

pub(crate) fn code_actions(
    it: &Document<'_>,
    range: Range,
    only: Option<&[CodeActionKind]>,
) -> Option<CodeActionResponse> {
    let range = it.text_range(range);
    // `refactor` also asks for `refactor.extract`.
    let is_wanted = |kind: &CodeActionKind| {
        let covers = |asked: &CodeActionKind| {
            format!("{}.", kind.as_str()).starts_with(&format!("{}.", asked.as_str()))
        };
        only.is_none_or(|only| only.is_empty() || only.iter().any(covers))
    };
    let mut found: Vec<(ide::Change, CodeAction)> = Vec::new();
    let diagnostics =
        if is_wanted(&CodeActionKind::QUICKFIX) { it.snapshot.diagnostics(it.path) } else { Vec::new() };
    for diagnostic in diagnostics.iter().filter(|it| it.range.intersect(range).is_some()) {
        let action = CodeAction {
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![it.translator.diagnostic(it.snapshot, &it.lines, diagnostic)]),
            is_preferred: Some(diagnostic.fixes.len() == 1),
            ..CodeAction::default()
        };
        found.extend(diagnostic.fixes.iter().map(|fix| (fix.clone(), action.clone())));
    }
    for assist in it.snapshot.assists(it.path, range) {
        let kind = match assist.kind {
            ide::AssistKind::Fix => CodeActionKind::QUICKFIX,
            ide::AssistKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
            ide::AssistKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        };
        // A diagnostic's fix may be the same change.
        if is_wanted(&kind) && found.iter().all(|(known, _)| known.edits != assist.change.edits) {
            found.push((assist.change, CodeAction { kind: Some(kind), ..CodeAction::default() }));
        }
    }
    let complete = |(change, action): (ide::Change, CodeAction)| {
        let edit = Some(workspace_edit(it.snapshot, it.translator, &change)?);
        Some(CodeAction { title: change.title, edit, ..action }.into())
    };
    Some(found.into_iter().filter_map(complete).collect())
}

fn workspace_edit(
    snapshot: &Snapshot,
    translator: &Translator,
    change: &ide::Change,
) -> Option<WorkspaceEdit> {
    let mut by_file: BTreeMap<Url, Vec<TextEdit>> = BTreeMap::new();
    for edit in &change.edits {
        let range = translator.range(&snapshot.lines(&edit.path), edit.range);
        by_file.entry(translator.uri(&edit.path)?).or_default().push(TextEdit::new(range, edit.text.clone()));
    }
    // Every editor takes this form, but it cannot create a file.
    if change.new_files.is_empty() {
        return Some(WorkspaceEdit::new(by_file.into_iter().collect()));
    }
    let mut operations = Vec::new();
    for (path, text) in &change.new_files {
        let uri = translator.uri(path)?;
        by_file.insert(uri.clone(), vec![TextEdit::new(Range::default(), text.clone())]);
        operations.push(DocumentChangeOperation::Op(ResourceOp::Create(CreateFile {
            uri,
            options: None,
            annotation_id: None,
        })));
    }
    operations.extend(by_file.into_iter().map(|(uri, edits)| {
        DocumentChangeOperation::Edit(TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version: None },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        })
    }));
    Some(WorkspaceEdit {
        document_changes: Some(DocumentChanges::Operations(operations)),
        ..WorkspaceEdit::default()
    })
}
