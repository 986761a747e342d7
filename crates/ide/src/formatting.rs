//! Formatting, as edits to the gaps that differ, so that cursors and marks stay where they are.

use fleece_analysis::{Db, File, file};
use fleece_program::{Format, TextRange, TextSize};

use crate::Edit;

/// Each run of white space, or the empty place between two other characters.
fn gaps(text: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
    let mut start = 0;
    let solid = text.char_indices().filter(|(_, it)| !it.is_whitespace()).map(|(at, it)| (at, it.len_utf8()));
    solid.chain([(text.len(), 0)]).map(move |(at, length)| std::mem::replace(&mut start, at + length)..at)
}

/// `None` for a file with a syntax error, or of a kind that is not formatted.
pub(crate) fn format(db: &dyn Db, file: File) -> Option<Vec<Edit>> {
    let (format, old) = (file::format(db, file), file.text(db));
    if format == Format::AgentSpeak && !file::module(db, file).errors.is_empty() {
        return None;
    }
    let new = fleece_format::format(file::parse(db, file), format, file::dialect(db, file))?;
    let changed = gaps(old).zip(gaps(&new)).filter(|(was, is)| old[was.clone()] != new[is.clone()]);
    let edit = |(was, is): (std::ops::Range<usize>, std::ops::Range<usize>)| Edit {
        path: file.path(db).to_owned(),
        range: TextRange::new(TextSize::new(was.start as u32), TextSize::new(was.end as u32)),
        text: new[is].to_owned(),
    };
    Some(changed.map(edit).collect())
}
