//! The places in one file that read or write the thing under the cursor.

use fleece_analysis::{Db, File};
use fleece_program::{Mention, Role, Sort, TextRange, TextSize};

use crate::symbols::{Cursor, is_agentspeak};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: TextRange,
    pub access: Access,
}

pub(crate) fn highlights(db: &dyn Db, file: File, offset: TextSize) -> Vec<Highlight> {
    let Some(cursor) = Cursor::at(db, file, offset) else { return Vec::new() };
    let own = cursor.near().occurrences(db).into_iter().filter(|it| it.file == file);
    let highlights = own.enumerate().map(|(index, it)| {
        let is_write = match it.mention.sort {
            sort if cursor.on_namespace => sort == Sort::Namespace && it.mention.role == Role::Defines,
            // A variable is bound once, and as a rule where it first stands.
            Sort::Variable => index == 0,
            _ => writes(db, file, it.mention),
        };
        Highlight { range: it.range, access: if is_write { Access::Write } else { Access::Read } }
    });
    highlights.collect()
}

/// Beliefs are state, and so are 2APL's goals. Anything else is written where it is defined.
pub(crate) fn writes(db: &dyn Db, file: File, mention: &Mention) -> bool {
    match mention.sort {
        Sort::Belief => matches!(mention.role, Role::Defines | Role::Adds | Role::Removes),
        Sort::Goal if !is_agentspeak(db, file) => matches!(mention.role, Role::Adds | Role::Removes),
        _ => mention.role == Role::Defines,
    }
}
