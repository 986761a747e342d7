//! How a file is shown: colours, hints, folds, selections and lenses.

use fleece_ide::{self as ide, TextRange, TextSize, TokenKind};
use lsp_types::*;
use serde_json::json;

use super::Document;

const TOKEN_TYPES: [(TokenKind, SemanticTokenType); 14] = [
    (TokenKind::Namespace, SemanticTokenType::NAMESPACE),
    (TokenKind::Goal, SemanticTokenType::FUNCTION),
    (TokenKind::Belief, SemanticTokenType::PROPERTY),
    (TokenKind::Action, SemanticTokenType::METHOD),
    (TokenKind::InternalAction, SemanticTokenType::MACRO),
    (TokenKind::Message, SemanticTokenType::EVENT),
    (TokenKind::Data, SemanticTokenType::ENUM_MEMBER),
    (TokenKind::Variable, SemanticTokenType::VARIABLE),
    (TokenKind::Label, SemanticTokenType::DECORATOR),
    (TokenKind::Agent, SemanticTokenType::CLASS),
    (TokenKind::Keyword, SemanticTokenType::KEYWORD),
    (TokenKind::String, SemanticTokenType::STRING),
    (TokenKind::Number, SemanticTokenType::NUMBER),
    (TokenKind::Comment, SemanticTokenType::COMMENT),
];

pub(crate) fn legend() -> SemanticTokensLegend {
    use SemanticTokenModifier as Modifier;
    SemanticTokensLegend {
        token_types: TOKEN_TYPES.map(|(_, name)| name).into(),
        token_modifiers: vec![Modifier::DEFINITION, Modifier::MODIFICATION, Modifier::DEFAULT_LIBRARY],
    }
}

pub(crate) fn semantic_tokens(it: &Document<'_>, within: Option<Range>) -> SemanticTokens {
    let within = within.map(|range| it.text_range(range));
    let is_wanted = |token: &ide::SemanticToken| {
        within.is_none_or(|range| token.range.start() < range.end() && range.start() < token.range.end())
    };
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for token in it.snapshot.semantic_tokens(it.path).into_iter().filter(is_wanted) {
        let token_type =
            TOKEN_TYPES.iter().position(|(kind, _)| *kind == token.kind).unwrap_or_default() as u32;
        let token_modifiers_bitset = u32::from(token.is_definition)
            | u32::from(token.is_modification) << 1
            | u32::from(token.is_built_in) << 2;
        // Few editors take a token that spans lines.
        let mut offset = token.range.start();
        for line in it.lines.text()[token.range].split_inclusive('\n') {
            let Range { start, end } =
                it.range(TextRange::at(offset, TextSize::of(line.trim_end_matches(['\r', '\n']))));
            offset += TextSize::of(line);
            if start != end {
                data.push(SemanticToken {
                    delta_line: start.line - previous.line,
                    delta_start: start.character
                        - if start.line == previous.line { previous.character } else { 0 },
                    length: end.character - start.character,
                    token_type,
                    token_modifiers_bitset,
                });
                previous = start;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}

pub(crate) fn inlay_hints(it: &Document<'_>, range: Range) -> Option<Vec<InlayHint>> {
    let translate = |hint: ide::InlayHint| InlayHint {
        position: it.range(TextRange::empty(hint.offset)).start,
        label: hint.label.into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: None,
        padding_right: None,
        data: None,
    };
    Some(it.snapshot.inlay_hints(it.path, it.text_range(range)).into_iter().map(translate).collect())
}

pub(crate) fn folding_ranges(it: &Document<'_>) -> Option<Vec<FoldingRange>> {
    let translate = |fold: ide::Fold| {
        let Range { start, end } = it.range(fold.range);
        let kind = match fold.kind {
            ide::FoldKind::Code => None,
            ide::FoldKind::Comment => Some(FoldingRangeKind::Comment),
            ide::FoldKind::Includes => Some(FoldingRangeKind::Imports),
        };
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..FoldingRange::default() }
    };
    Some(it.snapshot.folds(it.path).into_iter().map(translate).collect())
}

pub(crate) fn selection_ranges(it: &Document<'_>, positions: &[Position]) -> Option<Vec<SelectionRange>> {
    let around = |&position: &Position| {
        let outermost_first = it.snapshot.selection_ranges(it.path, it.offset(position)).into_iter().rev();
        let chain = outermost_first.fold(None, |parent: Option<SelectionRange>, range| {
            Some(SelectionRange { range: it.range(range), parent: parent.map(Box::new) })
        });
        chain.unwrap_or(SelectionRange { range: Range::new(position, position), parent: None })
    };
    Some(positions.iter().map(around).collect())
}

pub(crate) fn code_lenses(it: &Document<'_>, with_debug: bool) -> Option<Vec<CodeLens>> {
    let translate = |lens: ide::CodeLens| {
        let (command, test) = match lens.action {
            ide::LensAction::Run => ("fleece.run", None),
            ide::LensAction::Debug => with_debug.then_some(("fleece.debug", None))?,
            ide::LensAction::Inspect => ("fleece.inspect", None),
            ide::LensAction::Test(name) => ("fleece.test", name),
        };
        let arguments = std::iter::once(json!(it.translator.uri(&lens.target)?)).chain(test.map(Into::into));
        let command = Command::new(lens.title, command.to_owned(), Some(arguments.collect()));
        Some(CodeLens { range: it.range(lens.range), command: Some(command), data: None })
    };
    Some(it.snapshot.code_lenses(it.path).into_iter().filter_map(translate).collect())
}
