//! Changes to files, as quick fixes, assists and renames make them.

use std::path::PathBuf;

use fleece_analysis::{Db, File};
use fleece_program::{TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub path: PathBuf,
    pub range: TextRange,
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    pub title: String,
    /// They do not overlap, and their ranges are those of the text before any of them.
    pub edits: Vec<Edit>,
    /// Each with its text.
    pub new_files: Vec<(PathBuf, String)>,
}

impl Edit {
    /// `text` has LF for its line ends, and gets those of the file.
    pub(crate) fn replace(db: &dyn Db, file: File, range: TextRange, text: &str) -> Edit {
        let own = file.text(db);
        let line_end =
            match text.find('\n').and_then(|_| own.find(['\r', '\n'])).map(|at| &own.as_bytes()[at..]) {
                Some([b'\r', b'\n', ..]) => "\r\n",
                Some([b'\r', ..]) => "\r",
                _ => "\n",
            };
        Edit { path: file.path(db).to_owned(), range, text: text.replace('\n', line_end) }
    }

    pub(crate) fn insert(db: &dyn Db, file: File, offset: TextSize, text: &str) -> Edit {
        Edit::replace(db, file, TextRange::empty(offset), text)
    }

    /// A file's text after some of its edits, which do not overlap.
    pub fn apply<'e>(text: &str, edits: impl IntoIterator<Item = &'e Edit>) -> String {
        let mut edits: Vec<&Edit> = edits.into_iter().collect();
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        let (mut changed, mut done) = (String::new(), 0);
        for edit in edits {
            changed.extend([&text[done..edit.range.start().into()], edit.text.as_str()]);
            done = edit.range.end().into();
        }
        changed + &text[done..]
    }
}

impl Change {
    pub(crate) fn new(title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Change {
        Change { title: title.into(), edits: edits.into_iter().collect(), new_files: Vec::new() }
    }
}
