//! Between byte offsets and lines and columns.

use fleece_program::{TextRange, TextSize};
use line_index::{LineCol, LineIndex, WideEncoding, WideLineCol};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Columns {
    Bytes,
    Utf16,
    Characters,
}

/// Counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// The lines of a text, which may end in LF, CRLF or CR.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lines {
    /// With LF in place of each lone CR, so that offsets are unchanged.
    text: String,
    index: LineIndex,
}

impl Columns {
    fn wide(self) -> Option<WideEncoding> {
        match self {
            Columns::Bytes => None,
            Columns::Utf16 => Some(WideEncoding::Utf16),
            Columns::Characters => Some(WideEncoding::Utf32),
        }
    }
}

impl Lines {
    pub fn new(text: &str) -> Lines {
        let text = if text.contains('\r') {
            text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n")
        } else {
            text.to_owned()
        };
        Lines { index: LineIndex::new(&text), text }
    }

    /// The text, for tools that know only LF and CRLF.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn position(&self, offset: TextSize, columns: Columns) -> Position {
        let offset = TextSize::new(self.text.floor_char_boundary(offset.into()) as u32);
        let narrow = self.index.try_line_col(offset).unwrap_or(LineCol { line: 0, col: 0 });
        let wide = columns.wide().and_then(|encoding| self.index.to_wide(encoding, narrow));
        Position { line: narrow.line, column: wide.map_or(narrow.col, |wide| wide.col) }
    }

    /// A column past the end of its line means that end, and a line past the last means the end of the text.
    pub fn offset(&self, position: Position, columns: Columns) -> TextSize {
        let Some(line) = self.line(position.line) else { return TextSize::of(self.text.as_str()) };
        let wide = WideLineCol { line: position.line, col: position.column.min(line.len().into()) };
        let column = columns
            .wide()
            .and_then(|encoding| self.index.to_utf8(encoding, wide))
            .map_or(wide.col, |narrow| narrow.col);
        let offset = (line.start() + TextSize::new(column)).min(line.end());
        TextSize::new(self.text.floor_char_boundary(offset.into()) as u32)
    }

    /// Without its line end.
    fn line(&self, line: u32) -> Option<TextRange> {
        let range = self.index.line(line)?;
        Some(TextRange::at(range.start(), TextSize::of(self.text[range].trim_end_matches(['\n', '\r']))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_line_ends_and_column_units_agree() {
        for end in ["\n", "\r\n", "\r"] {
            let text = format!("a.{end}b(\"é😀\", X).{end}");
            let (lines, offset) = (Lines::new(&text), TextSize::new(text.find('X').unwrap() as u32));
            for (columns, column) in [(Columns::Bytes, 12), (Columns::Utf16, 9), (Columns::Characters, 8)] {
                assert_eq!(lines.position(offset, columns), Position { line: 1, column });
                assert_eq!(lines.offset(Position { line: 1, column }, columns), offset);
            }
        }
    }

    #[test]
    fn positions_out_of_range_are_clamped() {
        let lines = Lines::new("é\r\nb");
        assert_eq!(lines.offset(Position { line: 0, column: u32::MAX }, Columns::Utf16), TextSize::new(2));
        assert_eq!(lines.offset(Position { line: 0, column: 1 }, Columns::Bytes), TextSize::new(0));
        assert_eq!(lines.offset(Position { line: 7, column: 0 }, Columns::Utf16), TextSize::new(5));
    }
}
