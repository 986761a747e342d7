use fleece_analysis::{Db, File, file, graph};
use fleece_program::{Format, SyntaxError, TextSize};

use super::Diagnostic;
use crate::lints::lint;
use crate::{Change, Edit};

lint! {
    /// Whatever the language's own parser rejects.
    ///
    /// One slip gives one error, and the rest of the file is still analysed. What the broken clause may define
    /// counts as defined.
    ///
    /// ```
    /// // file: a.asl
    /// +!greet <- .print(hello) .print(world).
    /// ```
    LINT: "syntax", Error
}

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
    let errors = &file::parse(db, file).errors;
    let edit = |error: &SyntaxError| Some(Edit::replace(db, file, error.range, error.replacement?));
    let are_cures = cures(db, file, errors.iter().filter_map(edit).collect());
    let fix = |error: &SyntaxError| {
        let edit = edit(error).filter(|_| are_cures)?;
        let title = match (edit.text.trim(), error.range.is_empty()) {
            ("", _) => "Remove it".to_owned(),
            (text, true) => format!("Add `{text}`"),
            (text, false) => format!("Write `{text}`"),
        };
        Some(Change::new(title, [edit]))
    };
    errors.iter().chain(lowering).map(|error| Diagnostic::of(&LINT, error).fix(fix(error))).collect()
}

/// The parser only guesses at the slip, so its edits are tried.
fn cures(db: &dyn Db, file: File, edits: Vec<Edit>) -> bool {
    let are_apart = edits.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start());
    !edits.is_empty() && are_apart && {
        let mended = fleece_syntax::parse(
            &Edit::apply(file.text(db), &edits),
            file::format(db, file),
            file::dialect(db, file),
        );
        let parse = file::parse(db, file);
        // Errors that come to light beyond where the first parse fell silent are not the edits' doing.
        let growth: TextSize = edits.iter().map(|edit| TextSize::of(&edit.text)).sum();
        let cut: TextSize = edits.iter().map(|edit| edit.range.len()).sum();
        let is_in_sight = |error: &&SyntaxError| {
            parse.silent_from.is_none_or(|end| error.range.start() + cut < end + growth)
        };
        mended.errors.iter().filter(is_in_sight).count() + edits.len() <= parse.errors.len()
    }
}
