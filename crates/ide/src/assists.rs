//! Changes that can be made at a cursor or selection. Each has a file of its own.

mod add_failure_plan;
pub(crate) mod add_interface_entry;
mod create_plan;
mod extract_module;
mod extract_subgoal;
mod make_private;
mod placement;

use fleece_analysis::{Db, File, file};
use fleece_program::{Format, Sort, TextRange, search};
use fleece_syntax::SyntaxKind;

use crate::symbols::{Cursor, mentions_in};
use crate::{Change, tree};

/// The most names of one selection that assists are offered for.
const MOST_NAMES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssistKind {
    /// Adds something that the program lacks.
    Fix,
    Extract,
    Rewrite,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assist {
    pub kind: AssistKind,
    pub change: Change,
}

pub(crate) fn assists(db: &dyn Db, file: File, range: TextRange) -> Vec<Assist> {
    let range = tree::trimmed(file.text(db), range);
    let mut found = Vec::new();
    let names = names_at(db, file, range);
    for &name in &names {
        found.push((AssistKind::Fix, create_plan::assist(db, name)));
        found.push((AssistKind::Fix, add_interface_entry::assist(db, name)));
    }
    found.push((AssistKind::Rewrite, add_failure_plan::assist(db, file, range)));
    found.push((AssistKind::Rewrite, names.first().and_then(|&name| make_private::assist(db, name))));
    found.push((AssistKind::Extract, extract_subgoal::assist(db, file, range)));
    found.push((AssistKind::Extract, extract_module::assist(db, file, range)));
    let mut assists: Vec<Assist> = Vec::new();
    for (kind, change) in found.into_iter().filter_map(|(kind, change)| Some((kind, change?))) {
        let is_in_jar = change.edits.iter().any(|edit| search::split_jar(&edit.path).is_some());
        if !is_in_jar && assists.iter().all(|known| known.change.title != change.title) {
            assists.push(Assist { kind, change });
        }
    }
    assists
}

/// The name under the cursor, then the others of the selection or of the step or trigger around it.
fn names_at(db: &dyn Db, file: File, range: TextRange) -> Vec<Cursor<'_>> {
    use SyntaxKind::{Action, InitialGoal, Statement, Trigger};
    let step = tree::ancestors(db, file, range)
        .find(|it| matches!(it.kind(), Statement | InitialGoal | Trigger | Action));
    let own = Cursor::at(db, file, range.start()).map(|cursor| cursor.mention);
    let others = mentions_in(db, file, step.map_or(range, |step| step.text_range()));
    let is_named =
        |sort| matches!(sort, Sort::Goal | Sort::Belief | Sort::Procedure | Sort::Update | Sort::Message);
    let named = own
        .into_iter()
        .chain(others)
        .filter(|it| is_named(it.sort) && file::format(db, file) != Format::Prolog);
    named.take(MOST_NAMES).map(|mention| Cursor::on(file, mention)).collect()
}
