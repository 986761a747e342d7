//! `syntax`: whatever the language's own parser would reject.

use fleece_analysis::{Db, File, file};
use fleece_program::Format;

use super::Diagnostic;

pub(super) fn errors(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let lowering =
        if file::format(db, file) == Format::AgentSpeak { &file::module(db, file).errors[..] } else { &[] };
    file::parse(db, file).errors.iter().chain(lowering).map(|error| Diagnostic::of("syntax", error)).collect()
}
