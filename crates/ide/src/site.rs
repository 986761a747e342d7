//! Where in the text a [`Site`] is, and how to name other files from there.

use std::path::Path;

use fleece_analysis::{Db, File, Site, file, graph};
use fleece_program::{TextRange, TextSize};

use crate::file_names;

pub(crate) fn range(db: &dyn Db, file: File, site: Site) -> TextRange {
    let found = match site {
        Site::Include(index) => file::module(db, file).include_ranges.get(index).copied(),
        Site::Reference(index) => file::twoapl_references(db, file).file_ranges.get(index).copied(),
        Site::Label(nth) => file::module(db, file)
            .labelled_plan(nth)
            .and_then(|plan| plan.named_label())
            .map(|it| it.name_range),
        Site::InProject(range) => Some(range),
    };
    found.unwrap_or_default()
}

/// The files that the name at `offset` leads to, which may differ between projects.
pub(crate) fn targets_at(db: &dyn Db, file: File, offset: TextSize) -> Vec<(TextRange, File)> {
    let targets =
        graph::setting(db, file).targets.iter().map(|&(site, target)| (range(db, file, site), target));
    let created = file_names::created_agents(db, file).into_iter().map(|it| (it.range, it.target));
    targets.chain(created).filter(|(range, _)| range.contains_inclusive(offset)).collect()
}

/// `path` as seen from `folder`.
pub(crate) fn relative(path: &Path, folder: &Path) -> String {
    let (up, rest) = folder
        .ancestors()
        .enumerate()
        .find_map(|(up, above)| Some((up, path.strip_prefix(above).ok()?)))
        .unwrap_or((0, path));
    let relative = "../".repeat(up) + &rest.to_string_lossy().replace('\\', "/");
    if relative.is_empty() { ".".to_owned() } else { relative.trim_end_matches('/').to_owned() }
}
