//! Go to definition.

use fleece_analysis::{Db, File};
use fleece_program::{TextRange, TextSize};

use crate::symbols::Cursor;
use crate::{Location, site};

pub(crate) fn definition(db: &dyn Db, file: File, offset: TextSize) -> Vec<Location> {
    let files = site::targets_at(db, file, offset);
    if !files.is_empty() {
        return files
            .into_iter()
            .map(|(_, target)| Location::new(db, target, TextRange::default()))
            .collect();
    }
    Cursor::at(db, file, offset)
        .iter()
        .flat_map(|cursor| cursor.definitions(db))
        .map(|it| it.location(db))
        .collect()
}
