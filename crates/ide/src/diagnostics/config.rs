use fleece_analysis::{Db, File, file};
use fleece_program::TextRange;

use super::{Diagnostic, Severity};
use crate::lints::{levels, lint};

lint! {
    /// A mistake in `fleece.toml`, or in a comment that sets a lint's level.
    ///
    /// A `fleece.toml` that cannot be read counts as empty. An unknown code is only a warning, since a later release
    /// may have it.
    ///
    /// ```
    /// // file: fleece.toml
    /// dialect = "jason4"
    /// ```
    LINT: "config", Error
}

pub(super) fn mistakes(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    match file::config(db, file) {
        Err(error) => vec![Diagnostic::of(&LINT, error)],
        Ok(config) => (config.levels.iter())
            .filter_map(|(code, _)| Some(mistake(code.range, levels::adjustable(&code.value).err()?)))
            .collect(),
    }
}

/// One that leaves the other settings in force.
pub(crate) fn mistake(range: TextRange, message: String) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..LINT.at(range, message) }
}
