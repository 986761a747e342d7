//! When a search fails: the file that was probably meant.

use std::path::{Component, Path};

use fleece_program::search::{Found, LEVELS_ABOVE, SearchPath, join};
use rustc_hash::FxHashMap;

use crate::database::Probe;
use crate::{Db, File, Miss, Workspace};

/// By name in small letters.
#[salsa::tracked]
fn members_by_name(db: &dyn Db) -> FxHashMap<String, Vec<File>> {
    let mut by_name: FxHashMap<String, Vec<File>> = FxHashMap::default();
    for &file in Workspace::get(db).members(db) {
        by_name.entry(file.name(db).to_lowercase()).or_default().push(file);
    }
    by_name
}

/// `from` is the file that names it.
pub(crate) fn nearby(
    db: &dyn Db,
    name: &str,
    from: File,
    search: &SearchPath,
    in_block: bool,
) -> Option<(File, Miss)> {
    let lenient = SearchPath { is_guessed: true, ..search.clone() };
    if let Found::File(path) = lenient.find(name, Some(from.folder(db)), &Probe(db)) {
        let climbs = |text: &str| text.contains("..");
        let on_climbing_path = search
            .folders
            .iter()
            .any(|folder| climbs(folder) && join(&join(&search.root, folder), name) == path);
        let miss = match in_block {
            _ if climbs(name) || on_climbing_path => Miss::ParentStep,
            true => Miss::InBlock,
            false => Miss::OffPath,
        };
        return Some((db.file(&path), miss));
    }
    let written = Path::new(name);
    let namesakes = members_by_name(db).get(&written.file_name()?.to_string_lossy().to_lowercase())?;
    let common = |a: &mut dyn Iterator<Item = Component<'_>>, b: &mut dyn Iterator<Item = Component<'_>>| {
        a.zip(b).take_while(|(a, b)| a == b).count()
    };
    let closeness = |file: &File| {
        let path = file.path(db);
        (
            common(&mut path.components(), &mut from.path(db).components()),
            common(&mut path.components().rev(), &mut written.components().rev()),
        )
    };
    let vicinity = search.root.ancestors().take(LEVELS_ABOVE).last()?;
    let file = namesakes
        .iter()
        .copied()
        .filter(|file| *file != from && file.path(db).starts_with(vicinity))
        .max_by_key(closeness)?;
    let folders = search
        .folders
        .iter()
        .map(|folder| join(&search.root, folder))
        .chain([search.root.clone(), from.folder(db).to_owned()]);
    let differs_in_case = folders
        .map(|folder| join(&folder, name))
        .any(|path| path.as_os_str().eq_ignore_ascii_case(file.path(db)));
    Some((file, if differs_in_case { Miss::Case } else { Miss::OffPath }))
}
