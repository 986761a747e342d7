//! Find references.

use fleece_analysis::{Db, File, graph};
use fleece_program::{Role, Sort, TextSize};

use crate::symbols::Cursor;
use crate::{Location, site};

pub(crate) fn references(db: &dyn Db, file: File, offset: TextSize, with_definitions: bool) -> Vec<Location> {
    let files: Vec<File> = site::targets_at(db, file, offset).into_iter().map(|(_, target)| target).collect();
    if !files.is_empty() {
        return places_that_name(db, &files);
    }
    let Some(cursor) = Cursor::at(db, file, offset) else { return Vec::new() };
    let mut found = cursor.occurrences(db);
    if !with_definitions {
        // The prefix of a fact declares no namespace.
        found.retain(|it| {
            it.mention.role != Role::Defines || (cursor.on_namespace && it.mention.sort != Sort::Namespace)
        });
    }
    found.iter().map(|it| it.location(db)).collect()
}

fn places_that_name(db: &dyn Db, files: &[File]) -> Vec<Location> {
    let places_in = |&from: &File| {
        let targets = graph::setting(db, from).targets.iter().filter(|(_, target)| files.contains(target));
        targets.map(move |(place, _)| Location::new(db, from, site::range(db, from, *place)))
    };
    graph::all_files(db).iter().flat_map(places_in).collect()
}
