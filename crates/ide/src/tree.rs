//! What stands at a place in a syntax tree, which may be half typed.

use fleece_analysis::{Db, File, file};
use fleece_program::{TextRange, TextSize};
use fleece_syntax::{SyntaxKind, SyntaxNode, SyntaxToken};

/// How far back an open parenthesis is sought.
const MOST_TOKENS: usize = 4000;

/// The token that holds the byte at `offset`. Unlike rowan's own ways, this is not slowed by a long file, nor
/// stopped by the empty nodes that a slip leaves.
pub(crate) fn token_at(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let is_inside = offset < root.text_range().end();
    is_inside.then(|| root.covering_element(TextRange::at(offset, TextSize::new(1))))?.into_token()
}

/// The token that holds the byte before `offset`.
pub(crate) fn token_before(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    token_at(root, offset.checked_sub(TextSize::new(1))?)
}

/// Those that start before `offset`, nearest first and without trivia.
pub(crate) fn tokens_before(root: &SyntaxNode, offset: TextSize) -> impl Iterator<Item = SyntaxToken> {
    std::iter::successors(token_before(root, offset), |token| token_before(root, token.text_range().start()))
        .filter(|token| !token.kind().is_trivia())
}

/// The first token from `offset` on that is no trivia.
pub(crate) fn next_token(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    std::iter::successors(token_at(root, offset), |token| token_at(root, token.text_range().end()))
        .find(|token| !token.kind().is_trivia())
}

pub(crate) fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|element| element.into_token())
}

/// The name or string that touches `offset`.
pub(crate) fn word_at(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    use SyntaxKind::{Atom, Keyword, String, Variable};
    let mut touching = token_at(root, offset).into_iter().chain(token_before(root, offset));
    touching.find(|token| matches!(token.kind(), Atom | Variable | Keyword | String))
}

/// The nodes around a range, innermost first.
pub(crate) fn ancestors(
    db: &dyn Db,
    file: File,
    range: TextRange,
) -> impl Iterator<Item = SyntaxNode> + use<> {
    let root = file::parse(db, file).root();
    let token = token_at(&root, range.start()).or_else(|| token_before(&root, range.start()));
    let around = token.into_iter().flat_map(|token| token.parent_ancestors());
    around.filter(move |node| node.text_range().contains_range(range))
}

/// Without the white space at its ends, which a selection or a node with a missing part may have.
pub(crate) fn trimmed(text: &str, range: TextRange) -> TextRange {
    let inner = text.get(range.start().into()..range.end().into()).unwrap_or_default();
    match inner.trim() {
        "" => TextRange::empty(range.start()),
        rest => TextRange::at(range.end() - TextSize::of(inner.trim_start()), TextSize::of(rest)),
    }
}

/// The part of its line that comes before `offset`.
pub(crate) fn line_before(text: &str, offset: TextSize) -> &str {
    text[..offset.into()].rsplit(['\n', '\r']).next().unwrap_or_default()
}

pub(crate) fn indentation(text: &str, offset: TextSize) -> &str {
    let line = line_before(text, offset);
    &line[..line.len() - line.trim_start().len()]
}

pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub(crate) fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Whether it is all letters, digits and `_`, and `starts` takes its first.
pub(crate) fn is_word(text: &str, starts: fn(&char) -> bool) -> bool {
    text.starts_with(|first| starts(&first)) && text.chars().all(is_word_character)
}

/// A name whose arguments are open at some place.
pub(crate) struct Call {
    pub name: SyntaxToken,
    /// Of the argument that the place is in.
    pub position: usize,
}

impl Call {
    pub fn is_at(&self, places: &[(&str, usize)]) -> bool {
        places.contains(&(self.name.text(), self.position))
    }

    pub fn is_at_agent(&self) -> bool {
        self.is_at(&[(".send", 0), (".kill_agent", 0), ("source", 0), ("send", 0), ("message", 0)])
    }

    pub fn is_at_performative(&self) -> bool {
        self.is_at(&[(".send", 1), (".broadcast", 0), ("kqml_received", 1), ("send", 1), ("message", 1)])
    }
}

/// Those around `offset`, innermost first. It counts brackets, since the tree of an unclosed call ends too soon.
pub(crate) fn calls(root: &SyntaxNode, offset: TextSize) -> impl Iterator<Item = Call> {
    let mut tokens = tokens_before(root, offset).take(MOST_TOKENS).peekable();
    std::iter::from_fn(move || {
        let (mut depth, mut position) = (0_usize, 0);
        loop {
            let token = tokens.next().filter(|token| token.kind() != SyntaxKind::Header)?;
            match (token.text(), depth) {
                (")" | "]" | "}", _) => depth += 1,
                ("(" | "[" | "{", 1..) => depth -= 1,
                (",", 0) => position += 1,
                ("." | ";" | "<-" | ":-", 0) => return None,
                ("(" | "[" | "{", 0) => {
                    let is_name =
                        |it: &SyntaxToken| it.text().starts_with(|c| is_word_character(c) || c == '.');
                    match tokens.next_if(|name| token.text() == "(" && is_name(name)) {
                        Some(name) => return Some(Call { name, position }),
                        None => position = 0,
                    }
                }
                _ => {}
            }
        }
    })
    .fuse()
}
