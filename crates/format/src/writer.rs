//! Copies the source's tokens and comments to the page, with the gaps that a layout asks for.

use fleece_syntax::{Format, SyntaxElement};

use crate::gap::{Breaking, Comments, Gap, Spacing};
use crate::page::{Column, Page};
use crate::source::{Blank, Source, Stretch, lines, split_indent};

/// What the author wrote on one line stays there if it fits in this.
const LINE_WIDTH: usize = 100;

pub(crate) struct Writer<'s> {
    source: &'s Source,
    pub is_twoapl: bool,
    /// One level of indentation.
    pub step: usize,
    page: Page,
    cursor: Cursor<'s>,
    /// While set, a gap that asks for a new line gives only its spacing.
    is_flat: bool,
}

#[derive(Clone, Copy)]
struct Cursor<'s> {
    next: usize,
    previous: &'s str,
    gap: Gap,
    line_indent: usize,
}

impl<'s> Writer<'s> {
    pub fn new(source: &'s Source, format: Format) -> Writer<'s> {
        let is_twoapl = matches!(format, Format::TwoApl | Format::Prolog);
        let cursor = Cursor { next: 0, previous: "", gap: Gap::line(0), line_indent: 0 };
        let step = if is_twoapl { 2 } else { 4 };
        Writer { source, is_twoapl, step, page: Page::default(), cursor, is_flat: false }
    }

    /// The gap that is pending places the comments at the end of the file.
    pub fn finish(mut self) -> String {
        let stretch = self.source.stretch(self.cursor.next);
        self.comments(&Stretch { blank: Blank::default(), ..stretch }, self.cursor.gap);
        let mark = if self.source.has_byte_order_mark() { "\u{feff}" } else { "" };
        mark.to_owned() + &self.page.into_text(self.source.line_end())
    }

    /// Where the code of the current line starts, not counting a `<-` that hangs before it.
    pub fn line_indent(&self) -> usize {
        self.cursor.line_indent
    }

    pub fn is_flat(&self) -> bool {
        self.is_flat
    }

    pub fn was_one_line(&self, parts: &[SyntaxElement]) -> bool {
        let ends = parts.first().zip(parts.last());
        ends.is_none_or(|(first, last)| self.source.is_one_line(first.text_range().cover(last.text_range())))
    }

    /// Sets the gap before the next token, in place of any that was set.
    pub fn gap(&mut self, gap: Gap) {
        self.cursor.gap = if self.is_flat { Gap { breaking: Breaking::Join, ..gap } } else { gap };
    }

    /// Lays `parts` out on one line if the author did, however long it gets.
    pub fn keep_one_line(&mut self, parts: &[SyntaxElement], layout: impl Fn(&mut Self)) {
        let was_flat = self.is_flat;
        self.is_flat |= self.was_one_line(parts);
        layout(self);
        self.is_flat = was_flat;
    }

    /// Lays `parts` out on one line if the author did, and it fits.
    pub fn keep_one_line_that_fits(&mut self, parts: &[SyntaxElement], layout: impl Fn(&mut Self)) {
        if !self.is_flat && self.was_one_line(parts) {
            let (mark, cursor) = (self.page.mark(), self.cursor);
            self.keep_one_line(parts, &layout);
            if self.page.width_up_to(LINE_WIDTH + 1) <= LINE_WIDTH {
                return;
            }
            self.page.go_back(mark);
            self.cursor = cursor;
        }
        layout(self);
    }

    /// Writes the source's next token, after any comments before it.
    pub fn token(&mut self) {
        let (stretch, gap) = (self.source.stretch(self.cursor.next), self.cursor.gap);
        let owes_empty_line = self.comments(&stretch, gap);
        let follows_comment = !stretch.comments.is_empty();
        let breaks = match gap.breaking {
            Breaking::Line | Breaking::Paragraph => true,
            Breaking::AsWritten => stretch.blank.breaks > 0,
            Breaking::Join | Breaking::Hang => stretch.blank.breaks > 0 && follows_comment,
        };
        if breaks {
            let keeps = gap.keeps_empty_line.1 && (gap.keeps_empty_line.0 || follows_comment);
            self.new_line(gap.indent, owes_empty_line || (keeps && stretch.blank.breaks > 1));
        } else {
            let is_spaced = match gap.spacing {
                Spacing::Space => true,
                _ if follows_comment => !matches!(stretch.token, ")" | "]" | "," | ";"),
                Spacing::AsWritten => stretch.blank.exists,
                // `+< -a` and `+< ::a` must not grow an arrow.
                Spacing::Tight => self.cursor.previous == "<" && stretch.token.starts_with(['-', ':']),
            };
            self.stay_on_line(gap, is_spaced);
            gap.column.into_iter().for_each(|column| self.page.start_cell(column));
        }
        self.page.write(stretch.token);
        let gap = Gap::tight(self.cursor.line_indent + self.step);
        self.cursor = Cursor { next: stretch.next, previous: stretch.token, gap, ..self.cursor };
    }

    fn new_line(&mut self, indent: usize, after_empty_line: bool) {
        if !self.page.is_empty() {
            if after_empty_line {
                self.page.new_line(0);
            }
            self.page.new_line(indent);
        }
        self.cursor.line_indent = indent;
    }

    fn stay_on_line(&mut self, gap: Gap, is_spaced: bool) {
        if is_spaced {
            self.page.write(" ");
        }
        if gap.breaking == Breaking::Hang {
            self.page.pad_to(gap.indent);
            self.cursor.line_indent = gap.indent;
        }
    }

    /// Says whether the empty line of a paragraph is still to be written.
    fn comments(&mut self, stretch: &Stretch<'_>, gap: Gap) -> bool {
        let mut owes_empty_line = gap.breaking == Breaking::Paragraph;
        let mut placing = gap.comments;
        for (index, &(blank, comment)) in stretch.comments.iter().enumerate() {
            let starts_line = blank.breaks > 0 || self.page.is_empty();
            let hangs = index == 0 && gap.breaking == Breaking::Hang;
            if starts_line && !hangs {
                let above = indent_above(placing, blank, stretch.blank);
                if above.is_none() {
                    placing = Comments::Below;
                }
                let is_due = above.is_none() && std::mem::take(&mut owes_empty_line);
                let is_kept = blank.breaks > 1 && (index > 0 || gap.keeps_empty_line.0);
                self.new_line(above.unwrap_or(gap.indent), is_due || is_kept);
            } else {
                let after = stretch.comments.get(index + 1).map_or(stretch.blank, |(blank, _)| *blank);
                let is_in_brackets = index == 0 && matches!(self.cursor.previous, "(" | "[");
                let runs_to_line_end = !comment.starts_with("/*");
                let ends_line = runs_to_line_end || after.breaks > 0 || gap.breaking == Breaking::Line;
                self.stay_on_line(gap, !is_in_brackets || ends_line);
                if runs_to_line_end && !hangs {
                    self.page.start_cell(Column::Comment);
                }
            }
            self.comment(comment, starts_line.then_some(blank.indent));
        }
        owes_empty_line
    }

    /// If it started a line, at `old_indent`, its further lines move as far as its first has.
    fn comment(&mut self, comment: &str, old_indent: Option<usize>) {
        let (added, removed) = old_indent.map_or((0, 0), |old| (self.cursor.line_indent, old));
        for (index, line) in lines(comment.trim_end_matches([' ', '\t', '\n', '\r'])).enumerate() {
            let (indent, text) = split_indent(line.trim_end_matches([' ', '\t']));
            if index > 0 {
                self.page.new_line(if text.is_empty() {
                    0
                } else {
                    (indent + added).saturating_sub(removed)
                });
            }
            self.page.write(text);
        }
    }
}

/// The indent of a comment that belongs to the code above it.
fn indent_above(placing: Comments, before_comment: Blank, before_token: Blank) -> Option<usize> {
    // One stray space is no sign of intent.
    let is_deeper = before_comment.indent > before_token.indent + 1;
    match placing {
        Comments::Above(indent) => Some(indent),
        Comments::AboveIfDeeper(indent) if is_deeper => Some(indent),
        Comments::AboveIfAttached(indent) if is_deeper && before_comment.breaks == 1 => Some(indent),
        _ => None,
    }
}
