use fleece_program::TextRange;
use fleece_workspace::ReadError;

use super::Diagnostic;
use crate::lints::lint;

lint! {
    /// A file that is not text, is larger than 32 MiB, or may not be read.
    LINT: "unreadable", Error
}

pub(super) fn diagnostic(error: &ReadError) -> Diagnostic {
    LINT.at(TextRange::default(), format!("this file cannot be read: {error}"))
}
