//! The white space that a layout asks for between two tokens.

use crate::page::Column;

#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub spacing: Spacing,
    pub breaking: Breaking,
    /// Of the next token, should it start a line. A comment can force that in any gap.
    pub indent: usize,
    pub comments: Comments,
    /// Whether the author's empty line is kept right after the token before, and right before the next.
    pub keeps_empty_line: (bool, bool),
    pub column: Option<Column>,
}

/// Between two tokens on one line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spacing {
    Tight,
    Space,
    AsWritten,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Breaking {
    Join,
    /// Joins, and pads up to the indent. The lines below then align with this one, as after `<-`.
    Hang,
    AsWritten,
    Line,
    /// With an empty line before it.
    Paragraph,
}

/// How a comment on a line of its own is indented. Those that belong to the code above take the given indent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comments {
    Below,
    Above(usize),
    /// Above, if the author indented it deeper than the next token.
    AboveIfDeeper(usize),
    /// The same, but only up to an empty line.
    AboveIfAttached(usize),
}

impl Gap {
    fn new(spacing: Spacing, breaking: Breaking, indent: usize) -> Gap {
        Gap {
            spacing,
            breaking,
            indent,
            comments: Comments::Below,
            keeps_empty_line: (true, true),
            column: None,
        }
    }

    pub fn tight(indent: usize) -> Gap {
        Gap::new(Spacing::Tight, Breaking::Join, indent).dense()
    }

    pub fn space(indent: usize) -> Gap {
        Gap::new(Spacing::Space, Breaking::Join, indent).dense()
    }

    pub fn hang(indent: usize) -> Gap {
        Gap::new(Spacing::Space, Breaking::Hang, indent)
    }

    pub fn tight_or_break(indent: usize) -> Gap {
        Gap::new(Spacing::Tight, Breaking::AsWritten, indent)
    }

    pub fn space_or_break(indent: usize) -> Gap {
        Gap::new(Spacing::Space, Breaking::AsWritten, indent)
    }

    pub fn as_written(indent: usize) -> Gap {
        Gap::new(Spacing::AsWritten, Breaking::AsWritten, indent)
    }

    pub fn line(indent: usize) -> Gap {
        Gap::new(Spacing::Space, Breaking::Line, indent)
    }

    pub fn paragraph(indent: usize) -> Gap {
        Gap::new(Spacing::Space, Breaking::Paragraph, indent)
    }

    pub fn spaced(self, spacing: Spacing) -> Gap {
        Gap { spacing, ..self }
    }

    pub fn dense(self) -> Gap {
        Gap { keeps_empty_line: (false, false), ..self }
    }

    /// The first inside a block.
    pub fn opening(self) -> Gap {
        Gap { keeps_empty_line: (false, true), ..self }
    }

    /// The last inside a block, whose content has the indent `inner`.
    pub fn closing(self, inner: usize) -> Gap {
        Gap { keeps_empty_line: (true, false), comments: Comments::Above(inner), ..self }
    }

    pub fn comments(self, comments: Comments) -> Gap {
        Gap { comments, ..self }
    }

    pub fn aligned(self, column: Column) -> Gap {
        Gap { column: Some(column), ..self }
    }
}
