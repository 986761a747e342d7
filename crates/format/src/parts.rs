//! The children of a node, as a layout sees them.

use fleece_syntax::{SyntaxElement, SyntaxNode};

/// Those that hold a token. White space and comments are the writer's concern.
pub(crate) fn parts(node: &SyntaxNode) -> Vec<SyntaxElement> {
    node.children_with_tokens().filter(|it| !it.kind().is_trivia() && !it.text_range().is_empty()).collect()
}

/// A token has none.
pub(crate) fn parts_of(part: &SyntaxElement) -> Vec<SyntaxElement> {
    part.as_node().map(parts).unwrap_or_default()
}

/// Of a token. It is empty for a node.
pub(crate) fn text(part: &SyntaxElement) -> &str {
    part.as_token().map_or("", |token| token.text())
}

/// Each part, after the one before it.
pub(crate) fn with_previous(
    parts: &[SyntaxElement],
) -> impl Iterator<Item = (Option<&SyntaxElement>, &SyntaxElement)> {
    std::iter::once(None).chain(parts.iter().map(Some)).zip(parts)
}
