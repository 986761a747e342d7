//! Help at the cursor: hover, completion and signatures.

use fleece_ide::{self as ide, TextSize};
use fleece_workspace::Lines;
use lsp_types::*;

use super::Document;

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

/// What is hovered over, and its file, for a run to say more about.
type Subject = (std::path::PathBuf, ide::Named);

pub(crate) fn hover(it: &Document<'_>, offset: TextSize) -> Option<(String, Range, Option<Subject>)> {
    let hover = it.snapshot.hover(it.path, offset)?;
    Some((hover.markdown, it.range(hover.range), hover.named.map(|named| (it.path.to_owned(), named))))
}

pub(crate) fn completion(
    it: &Document<'_>,
    offset: TextSize,
    trigger: Option<char>,
    takes_snippets: bool,
) -> Option<CompletionResponse> {
    let found = it.snapshot.completions(it.path, offset, trigger);
    let range = it.range(found.range);
    let translate = |(rank, item): (usize, ide::Completion)| {
        let snippet = item.parameters.filter(|_| takes_snippets).map(|names| snippet(&item.label, &names));
        CompletionItem {
            kind: Some(completion_kind(item.kind)),
            detail: item.detail,
            documentation: item.documentation.map(markdown).map(Documentation::MarkupContent),
            sort_text: Some(format!("{rank:04}")),
            insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(range, snippet.unwrap_or_else(|| item.label.clone())).into()),
            label: item.label,
            ..CompletionItem::default()
        }
    };
    let items = found.items.into_iter().enumerate().map(translate).collect();
    Some(CompletionList { is_incomplete: found.is_incomplete, items }.into())
}

fn snippet(name: &str, parameters: &[String]) -> String {
    let stops: Vec<String> =
        parameters.iter().zip(1..).map(|(name, stop)| format!("${{{stop}:{name}}}")).collect();
    format!("{}({})", name.replace('\\', "\\\\").replace('$', "\\$"), stops.join(", "))
}

fn completion_kind(kind: ide::CompletionKind) -> CompletionItemKind {
    match kind {
        ide::CompletionKind::Goal => CompletionItemKind::FUNCTION,
        ide::CompletionKind::Belief => CompletionItemKind::PROPERTY,
        ide::CompletionKind::Action | ide::CompletionKind::BuiltIn => CompletionItemKind::METHOD,
        ide::CompletionKind::Variable => CompletionItemKind::VARIABLE,
        ide::CompletionKind::Namespace => CompletionItemKind::MODULE,
        ide::CompletionKind::Agent => CompletionItemKind::CLASS,
        ide::CompletionKind::Value => CompletionItemKind::ENUM_MEMBER,
        ide::CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        ide::CompletionKind::File => CompletionItemKind::FILE,
    }
}

pub(crate) fn signature_help(it: &Document<'_>, offset: TextSize) -> Option<SignatureHelp> {
    let help = it.snapshot.signature_help(it.path, offset)?;
    let translate = |signature: ide::Signature| {
        let label = Lines::new(&signature.label);
        let column = |at: usize| label.position(TextSize::new(at as u32), it.translator.columns).column;
        // Text is what every editor takes, but it finds the wrong place if the label has it twice.
        let parameter = |place: &std::ops::Range<usize>| {
            let text = &signature.label[place.clone()];
            let label = match signature.label.find(text) == Some(place.start) {
                true => ParameterLabel::Simple(text.to_owned()),
                false => ParameterLabel::LabelOffsets([column(place.start), column(place.end)]),
            };
            ParameterInformation { label, documentation: None }
        };
        SignatureInformation {
            parameters: Some(signature.parameters.iter().map(parameter).collect()),
            // One past the last parameter marks none.
            active_parameter: Some(signature.active.unwrap_or(signature.parameters.len()) as u32),
            documentation: signature.documentation.map(markdown).map(Documentation::MarkupContent),
            label: signature.label,
        }
    };
    let signatures: Vec<SignatureInformation> = help.signatures.into_iter().map(translate).collect();
    let active_parameter = signatures.get(help.active)?.active_parameter;
    Some(SignatureHelp { signatures, active_signature: Some(help.active as u32), active_parameter })
}
