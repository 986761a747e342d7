//! Finding one's way: definitions, references, symbols, links and calls.

use fleece_ide::{self as ide, Snapshot, TextSize};
use lsp_types::*;

use super::Document;
use crate::convert::{Translator, symbol_kind};

pub(crate) fn definition(it: &Document<'_>, offset: TextSize) -> Option<GotoDefinitionResponse> {
    Some(it.translator.locations(it.snapshot, &it.snapshot.definition(it.path, offset)).into())
}

pub(crate) fn references(
    it: &Document<'_>,
    offset: TextSize,
    with_definitions: bool,
) -> Option<Vec<Location>> {
    Some(it.translator.locations(it.snapshot, &it.snapshot.references(it.path, offset, with_definitions)))
}

pub(crate) fn highlights(it: &Document<'_>, offset: TextSize) -> Option<Vec<DocumentHighlight>> {
    let translate = |highlight: ide::Highlight| DocumentHighlight {
        range: it.range(highlight.range),
        kind: Some(match highlight.access {
            ide::Access::Read => DocumentHighlightKind::READ,
            ide::Access::Write => DocumentHighlightKind::WRITE,
        }),
    };
    Some(it.snapshot.highlights(it.path, offset).into_iter().map(translate).collect())
}

pub(crate) fn document_symbols(it: &Document<'_>) -> Option<DocumentSymbolResponse> {
    let symbols = it.snapshot.document_symbols(it.path).into_iter();
    Some(DocumentSymbolResponse::Nested(
        symbols.map(|symbol| it.translator.symbol(&it.lines, symbol)).collect(),
    ))
}

pub(crate) fn document_links(it: &Document<'_>) -> Option<Vec<DocumentLink>> {
    let translate = |link: ide::DocumentLink| {
        let target = Some(it.translator.uri(&link.target)?);
        Some(DocumentLink { range: it.range(link.range), target, tooltip: None, data: None })
    };
    Some(it.snapshot.document_links(it.path).into_iter().filter_map(translate).collect())
}

#[expect(deprecated, reason = "the protocol's type has a field `deprecated` that must be given")]
pub(crate) fn workspace_symbols(
    snapshot: &Snapshot,
    translator: &Translator,
    query: &str,
) -> Option<Vec<SymbolInformation>> {
    let translate = |symbol: ide::WorkspaceSymbol| {
        Some(SymbolInformation {
            location: translator.location(snapshot, &symbol.location)?,
            name: symbol.name,
            kind: symbol_kind(symbol.kind),
            container_name: Some(symbol.detail),
            tags: None,
            deprecated: None,
        })
    };
    Some(snapshot.workspace_symbols(query).into_iter().filter_map(translate).collect())
}

pub(crate) fn call_items(it: &Document<'_>, offset: TextSize) -> Option<Vec<CallHierarchyItem>> {
    let items = it.snapshot.call_items(it.path, offset).into_iter().filter_map(|item| call_item(it, item));
    Some(items.collect()).filter(|items: &Vec<_>| !items.is_empty())
}

/// Where to ask about an item's calls.
pub(crate) fn place_of(item: CallHierarchyItem) -> TextDocumentPositionParams {
    TextDocumentPositionParams::new(TextDocumentIdentifier::new(item.uri), item.selection_range.start)
}

pub(crate) fn incoming_calls(it: &Document<'_>, offset: TextSize) -> Option<Vec<CallHierarchyIncomingCall>> {
    let translate = |call: ide::Call| {
        let lines = it.snapshot.lines(&call.item.location.path);
        let from_ranges = call.ranges.iter().map(|&range| it.translator.range(&lines, range)).collect();
        Some(CallHierarchyIncomingCall { from: call_item(it, call.item)?, from_ranges })
    };
    Some(it.snapshot.incoming_calls(it.path, offset).into_iter().filter_map(translate).collect())
}

pub(crate) fn outgoing_calls(it: &Document<'_>, offset: TextSize) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let translate = |call: ide::Call| {
        let from_ranges = call.ranges.iter().map(|&range| it.range(range)).collect();
        Some(CallHierarchyOutgoingCall { to: call_item(it, call.item)?, from_ranges })
    };
    Some(it.snapshot.outgoing_calls(it.path, offset).into_iter().filter_map(translate).collect())
}

fn call_item(it: &Document<'_>, item: ide::CallItem) -> Option<CallHierarchyItem> {
    let Location { uri, range } = it.translator.location(it.snapshot, &item.location)?;
    Some(CallHierarchyItem {
        selection_range: it.translator.range(&it.snapshot.lines(&item.location.path), item.name_range),
        name: item.name,
        kind: symbol_kind(item.kind),
        detail: Some(item.detail),
        uri,
        range,
        tags: None,
        data: None,
    })
}
