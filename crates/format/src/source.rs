//! The text as its author laid it out.

use std::ops::Range;

use fleece_syntax::{SyntaxKind, SyntaxNode, TextRange};

const TAB_WIDTH: usize = 4;

pub(crate) struct Source {
    text: String,
    tokens: Vec<(SyntaxKind, TextRange)>,
    /// The offset of each CR and LF.
    breaks: Vec<usize>,
}

/// The white space before a comment or a token.
#[derive(Clone, Copy, Default)]
pub(crate) struct Blank {
    pub exists: bool,
    pub breaks: usize,
    /// The width of its last line.
    pub indent: usize,
}

/// A token, and what stands between it and the one before.
pub(crate) struct Stretch<'s> {
    pub comments: Vec<(Blank, &'s str)>,
    pub blank: Blank,
    /// Empty at the end of the file.
    pub token: &'s str,
    /// Where the next stretch starts.
    pub next: usize,
}

impl Source {
    pub fn of(root: &SyntaxNode) -> Source {
        let tokens = root.descendants_with_tokens().filter_map(|it| it.into_token());
        let tokens = tokens.map(|token| (token.kind(), token.text_range())).collect();
        let text = root.to_string();
        let breaks = text.match_indices(['\n', '\r']).map(|(at, _)| at).collect();
        Source { text, tokens, breaks }
    }

    pub fn has_byte_order_mark(&self) -> bool {
        self.text.starts_with('\u{feff}')
    }

    pub fn is_one_line(&self, range: TextRange) -> bool {
        let Range { start, end }: Range<usize> = range.into();
        self.breaks.get(self.breaks.partition_point(|&at| at < start)).is_none_or(|&at| at >= end)
    }

    /// The commonest. One inside a quoted atom is part of its name, and does not count.
    pub fn line_end(&self) -> &'static str {
        let trivia = self.tokens.iter().filter(|(kind, _)| kind.is_trivia());
        let count = |end: &str| -> usize {
            trivia.clone().map(|(_, range)| self.text[*range].matches(end).count()).sum()
        };
        let both = count("\r\n");
        let counts = [("\r", count("\r") - both), ("\r\n", both), ("\n", count("\n") - both)];
        counts.into_iter().max_by_key(|(_, count)| *count).map_or("\n", |(end, _)| end)
    }

    pub fn stretch(&self, start: usize) -> Stretch<'_> {
        let mut stretch = Stretch { comments: Vec::new(), blank: Blank::default(), token: "", next: start };
        while let Some(&(kind, range)) = self.tokens.get(stretch.next) {
            let text = &self.text[range];
            stretch.next += 1;
            match kind {
                SyntaxKind::Whitespace => stretch.blank = Blank::of(text),
                SyntaxKind::Comment | SyntaxKind::UnclosedComment => {
                    stretch.comments.push((std::mem::take(&mut stretch.blank), text))
                }
                _ => return Stretch { token: text, ..stretch },
            }
        }
        stretch
    }
}

impl Blank {
    fn of(text: &str) -> Blank {
        let (breaks, last) = lines(text).enumerate().last().unwrap_or_default();
        Blank { exists: true, breaks, indent: split_indent(last).0 }
    }
}

/// Split at LF, CRLF and CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split("\r\n").flat_map(|part| part.split(['\n', '\r']))
}

/// The width of a line's indentation, and the rest of it.
pub(crate) fn split_indent(line: &str) -> (usize, &str) {
    let rest = line.trim_start_matches([' ', '\t']);
    let widen =
        |width: usize, byte| if byte == b'\t' { (width + 1).next_multiple_of(TAB_WIDTH) } else { width + 1 };
    (line[..line.len() - rest.len()].bytes().fold(0, widen), rest)
}
