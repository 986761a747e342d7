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
    /// One for each character outside ASCII. `index` would count those of a line anew for each position.
    surpluses: Vec<Surplus>,
}

/// By how much the text before `end` has more bytes than other units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Surplus {
    end: u32,
    over_utf16: u32,
    over_characters: u32,
}

fn surpluses(text: &str) -> Vec<Surplus> {
    if text.is_ascii() {
        return Vec::new();
    }
    let add = |sum: &mut Surplus, (at, character): (usize, char)| {
        sum.end = (at + character.len_utf8()) as u32;
        sum.over_utf16 += (character.len_utf8() - character.len_utf16()) as u32;
        sum.over_characters += character.len_utf8() as u32 - 1;
        Some(*sum)
    };
    text.char_indices().filter(|(_, it)| !it.is_ascii()).scan(Surplus::default(), add).collect()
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
        Lines { index: LineIndex::new(&text), surpluses: surpluses(&text), text }
    }

    /// The text, for tools that know only LF and CRLF.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn position(&self, offset: TextSize, columns: Columns) -> Position {
        let offset = TextSize::new(self.text.floor_char_boundary(offset.into()) as u32);
        let narrow = self.index.try_line_col(offset).unwrap_or(LineCol { line: 0, col: 0 });
        let (start, end) = (u32::from(offset) - narrow.col, u32::from(offset));
        Position {
            line: narrow.line,
            column: self.units_before(end, columns) - self.units_before(start, columns),
        }
    }

    fn units_before(&self, offset: u32, columns: Columns) -> u32 {
        let before = &self.surpluses[..self.surpluses.partition_point(|it| it.end <= offset)];
        let surplus = before.last().copied().unwrap_or_default();
        match columns {
            Columns::Bytes => offset,
            Columns::Utf16 => offset - surplus.over_utf16,
            Columns::Characters => offset - surplus.over_characters,
        }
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
    pub fn line(&self, line: u32) -> Option<TextRange> {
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
            let text = format!("'ä🐑'.{end}b(\"é😀\", X).{end}");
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
