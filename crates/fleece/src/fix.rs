//! `fleece check --fix`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_ide::{Change, Edit, Host, Severity, Snapshot};
use fleece_syntax::TextSize;
use fleece_workspace::rewrite;

use crate::render::{counted, shown};
use crate::{Status, complain, tell};

/// A fix can uncover another, as when a file first parses.
const MOST_PASSES: usize = 10;

/// The fixes that leave no choice and do not touch one another. Those of hints are matters of taste.
fn clear_fixes(snapshot: &Snapshot, path: &Path) -> Vec<Change> {
    // The end of each chosen edit, by its start.
    let (mut chosen, mut taken) = (Vec::new(), BTreeMap::<TextSize, TextSize>::new());
    for diagnostic in
        snapshot.diagnostics(path).into_iter().filter(|it| it.severity != Severity::Hint && !it.is_guess)
    {
        let Ok([fix]) = <[Change; 1]>::try_from(diagnostic.fixes) else { continue };
        let touches = |edit: &Edit| {
            taken.range(..=edit.range.end()).next_back().is_some_and(|(_, &end)| end >= edit.range.start())
        };
        if fix.edits.iter().all(|edit| edit.path == *path && !touches(edit)) {
            for edit in &fix.edits {
                let end = taken.entry(edit.range.start()).or_default();
                *end = edit.range.end().max(*end);
            }
            chosen.push(fix);
        }
    }
    chosen
}

/// Changes the files, and `host` with them.
pub fn fix(host: &mut Host, asked: &[PathBuf]) -> Status {
    let mut originals: BTreeMap<PathBuf, (Arc<str>, usize)> = BTreeMap::new();
    for _ in 0..MOST_PASSES {
        let (snapshot, mut changed) = (host.snapshot(), Vec::new());
        for path in snapshot.with_files_used(asked) {
            let (fixes, text) = (clear_fixes(&snapshot, &path), snapshot.text(&path));
            if !fixes.is_empty() {
                changed.push((path.clone(), Edit::apply(&text, fixes.iter().flat_map(|fix| &fix.edits))));
                originals.entry(path).or_insert((text, 0)).1 += fixes.len();
            }
        }
        drop(snapshot);
        if changed.is_empty() {
            break;
        }
        changed.into_iter().for_each(|(path, text)| host.set_text(&path, text.into()));
    }
    let mut status = Status::Success;
    for (path, (old, count)) in originals {
        let new = host.snapshot().text(&path);
        match rewrite(&path, &old, &new) {
            Ok(()) => tell(format_args!("fixed {} in {}", counted(count, "problem"), shown(&path))),
            Err(error) => {
                status = complain(format_args!("cannot write {}: {error}", shown(&path)));
                host.set_text(&path, old);
            }
        }
    }
    status
}
