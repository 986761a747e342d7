//! Ever larger pieces of syntax around a place.

use fleece_analysis::{Db, File, file};
use fleece_program::{TextRange, TextSize};
use fleece_syntax::SyntaxKind;

use crate::tree;

pub(crate) fn selection_ranges(db: &dyn Db, file: File, offset: TextSize) -> Vec<TextRange> {
    let (root, text) = (file::parse(db, file).root(), file.text(db));
    let touching =
        [tree::word_at(&root, offset), tree::token_at(&root, offset), tree::token_before(&root, offset)];
    let token = touching.into_iter().flatten().min_by_key(|token| token.kind() == SyntaxKind::Whitespace);
    let mut candidates = Vec::new();
    if let Some(token) = token {
        candidates.extend((token.kind() == SyntaxKind::String).then(|| inside(token.text_range())));
        candidates.push(tree::trimmed(text, token.text_range()));
        for node in token.parent_ancestors() {
            let range = tree::trimmed(text, node.text_range());
            let is_bracketed = matches!(node.kind(), SyntaxKind::Arguments | SyntaxKind::List);
            candidates.extend((is_bracketed && text[range].ends_with([')', ']'])).then(|| inside(range)));
            candidates.push(range);
        }
    }
    let mut ranges: Vec<TextRange> = Vec::new();
    for range in candidates.into_iter().filter(|range| !range.is_empty()).chain([root.text_range()]) {
        let grows = ranges.last().is_none_or(|last| range != *last && range.contains_range(*last));
        ranges.extend((grows && range.contains_inclusive(offset)).then_some(range));
    }
    ranges
}

/// Without the quotes or brackets.
fn inside(range: TextRange) -> TextRange {
    let start = range.start() + TextSize::new(1);
    TextRange::new(start, start.max(range.end() - TextSize::new(1)))
}
