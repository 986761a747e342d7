//! What a workspace looks like after a change.

use fleece_ide::{Change, Edit};
use fleece_syntax::Format;

use crate::fixture::Fixture;

/// The files that differ, in a fixture's form. Each must parse unless it did not before.
pub fn changed(fixture: &Fixture, change: &Change) -> String {
    let mut paths: Vec<_> = change.edits.iter().map(|edit| &edit.path).collect();
    paths.sort();
    paths.dedup();
    let edited = paths.into_iter().map(|path| {
        let edits = change.edits.iter().filter(|edit| edit.path == *path);
        (path.clone(), Edit::apply(fixture.snapshot.lines(path).text(), edits))
    });
    let show = |(path, text): (std::path::PathBuf, String)| {
        let errors = |text: &str| {
            fleece_syntax::parse(text, Format::of_path(&path).unwrap(), Default::default()).errors
        };
        assert!(errors(&text).len() <= errors(fixture.snapshot.lines(&path).text()).len(), "{text}");
        format!("//- {}\n{text}", path.file_name().unwrap().display())
    };
    edited.chain(change.new_files.iter().cloned()).map(show).collect()
}
