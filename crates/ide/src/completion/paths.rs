//! The names of files that a search from here would find.

use std::path::Path;

use fleece_program::agentspeak::Include;
use fleece_program::agentspeak::libraries::Library;
use fleece_program::search;

use super::{Completion, CompletionKind, MOST_NAMES, Place};
use crate::file_names::{Lookup, files_below};
use crate::site::relative;
use crate::symbols::Reach;
use crate::systems;

/// Offers the files with these endings, each as `spell` writes its name.
pub(super) fn add(
    place: &mut Place<'_>,
    include: Option<&Include>,
    endings: &[&str],
    spell: &dyn Fn(&str) -> String,
) {
    let db = place.db;
    let typed_folder = place.typed().rfind('/').map_or("", |slash| &place.typed()[..=slash]);
    let lookups = Lookup::all(db, place.file, include, Reach::Near);
    let mut folders: Vec<_> = lookups.into_iter().flat_map(|it| it.without_guesses().folders()).collect();
    folders.sort();
    folders.dedup();
    let mut names = Vec::new();
    for folder in folders {
        let folder = search::join(&folder, typed_folder);
        let below = files_below(db, &folder).iter().filter(|&&file| file != place.file && file.exists(db));
        let mut paths: Vec<&Path> = below
            .map(|file| file.path(db))
            .filter(|path| has_ending(path, endings))
            .take(4 * MOST_NAMES)
            .collect();
        paths.sort_by_key(|path| path.components().count());
        place.found.is_incomplete |= paths.len() > MOST_NAMES;
        names.extend(
            paths
                .into_iter()
                .take(MOST_NAMES)
                .map(|path| format!("{typed_folder}{}", relative(path, &folder))),
        );
    }
    names.sort_by_key(|name| name.matches('/').count());
    place.add(names.iter().map(|name| Completion::new(spell(name), CompletionKind::File)));
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}

/// The well-known modules in jars: Jason's tester, and for a JaCaMo project its templates.
pub(super) fn add_libraries(place: &mut Place<'_>) {
    let is_jacamo =
        systems::roots(place.db, place.file).iter().any(|root| has_ending(root.path(place.db), &["jcm"]));
    let names = ["tester_agent.asl", "common-cartago.asl", "common-moise.asl", "org-obedient.asl"];
    let libraries =
        names.into_iter().take(if is_jacamo { names.len() } else { 1 }).filter_map(Library::named);
    place.add(libraries.map(|library| Completion::new(library.path(), CompletionKind::File)));
}
