//! `syntax`: whatever the language's own parser would reject.

use fleece_analysis::{Db, File, file, graph};
use fleece_program::Format;

use super::Diagnostic;

pub(super) fn errors(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    // AgentSpeak can include a file with any ending, and some keep their rules in a `.pl`.
    let is_agentspeak =
        || fleece_program::agentspeak::lower_source(file.text(db), file::dialect(db, file)).1.is_empty();
    if file::format(db, file) == Format::Prolog
        && graph::setting(db, file).instances.is_empty()
        && is_agentspeak()
    {
        return Vec::new();
    }
    let lowering =
        if file::format(db, file) == Format::AgentSpeak { &file::module(db, file).errors[..] } else { &[] };
    file::parse(db, file).errors.iter().chain(lowering).map(|error| Diagnostic::of("syntax", error)).collect()
}
