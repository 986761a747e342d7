//! The names of files in a file, as links.

use std::path::PathBuf;

use fleece_analysis::{Db, File, Site, graph};
use fleece_program::{TextRange, TextSize};

use crate::site;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentLink {
    pub range: TextRange,
    pub target: PathBuf,
}

pub(crate) fn document_links(db: &dyn Db, file: File) -> Vec<DocumentLink> {
    let link = |&(place, target): &(Site, File)| {
        let range = site::range(db, file, place);
        let quote =
            TextSize::new(u32::from(matches!(place, Site::Include(_)) && range.len() >= TextSize::new(2)));
        DocumentLink {
            range: TextRange::new(range.start() + quote, range.end() - quote),
            target: target.path(db).to_owned(),
        }
    };
    let mut links: Vec<DocumentLink> = graph::setting(db, file).targets.iter().map(link).collect();
    links.sort_by_key(|link| link.range.start());
    links.dedup_by_key(|link| link.range);
    links
}
