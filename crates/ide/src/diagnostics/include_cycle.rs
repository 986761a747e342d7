use fleece_analysis::{Db, File};
use fleece_program::TextRange;
use fleece_program::agentspeak::{MAX_INCLUDE_DEPTH, MAX_LOADS};

use super::Diagnostic;
use crate::lints::lint;

lint! {
    /// Includes that lead back to their own file, a 2APL file that is merged twice, or includes past fleece's limits.
    ///
    /// Loading would never end. Move what the files share into another.
    ///
    /// ```
    /// // file: a.asl
    /// { include("a.asl") }
    /// ```
    LINT: "include-cycle", Error
}

pub(super) fn cycle(db: &dyn Db, range: TextRange, files: &[File]) -> Diagnostic {
    let names: Vec<String> = files.iter().chain(files.first()).map(|file| file.name(db)).collect();
    LINT.at(range, format!("this file includes itself: {}", names.join(" → ")))
        .help("remove one of these includes, or move what the files share into another")
}

pub(super) fn merged_twice(db: &dyn Db, range: TextRange, file: File) -> Diagnostic {
    LINT.at(range, format!("`{}` is already included in this module", file.name(db)))
        .help("the 2APL platform merges a file only once; remove one of the includes")
}

pub(super) fn too_deep(range: TextRange) -> Diagnostic {
    LINT.at(range, format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep here"))
}

pub(super) fn too_many(range: TextRange) -> Diagnostic {
    LINT.at(range, format!("with this include, more than {MAX_LOADS} modules are loaded"))
        .help("a file is loaded anew by each include that names it")
}
