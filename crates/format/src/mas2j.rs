//! The layout of `.mas2j` project files.

use fleece_syntax::{SyntaxElement, SyntaxKind, SyntaxNode};

use crate::gap::{Comments, Gap};
use crate::page::Column;
use crate::parts::{parts, parts_of, text, with_previous};
use crate::terms::term;
use crate::writer::Writer;

pub(crate) fn file(w: &mut Writer<'_>, root: &SyntaxNode) {
    for part in parts(root) {
        match part.kind() {
            SyntaxKind::System => system(w, &parts_of(&part)),
            // Jason reads nothing after the closing brace, so anything may stand there.
            _ => term(w, &part, 0),
        }
        w.gap(Gap::line(0));
    }
}

fn system(w: &mut Writer<'_>, parts: &[SyntaxElement]) {
    let step = w.step;
    for (previous, part) in with_previous(parts) {
        let has_entries = previous.and_then(|it| parts_of(it).pop()).is_some_and(|last| text(&last) == ";");
        let inner = if has_entries { 2 * step } else { step };
        match (previous.map(text), part.kind(), text(part)) {
            (None, ..) => {}
            (_, _, "}") => w.gap(Gap::line(0).closing(step)),
            (Some("{"), ..) => w.gap(Gap::line(step).opening()),
            (_, SyntaxKind::Property, _) => w.gap(Gap::line(step).comments(Comments::AboveIfDeeper(inner))),
            _ => w.gap(Gap::space(0)),
        }
        match part.kind() {
            SyntaxKind::Property => section(w, &parts_of(part), step),
            _ => term(w, part, step),
        }
    }
}

fn section(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    let inner = indent + w.step;
    let has_entries = parts.last().is_some_and(|last| text(last) == ";");
    w.keep_one_line_that_fits(parts, |w| {
        let is_table = !w.is_flat();
        for (previous, part) in with_previous(parts) {
            match (previous.map(text), text(part)) {
                (None, _) => {}
                (_, ":" | ";") => w.gap(Gap::tight(inner)),
                _ if !has_entries => w.gap(Gap::space_or_break(inner).dense()),
                (Some(":"), _) => w.gap(Gap::line(inner).opening()),
                _ => w.gap(Gap::line(inner)),
            }
            match part.kind() {
                SyntaxKind::Declaration => agent(w, &parts_of(part), is_table, inner + w.step),
                _ => setting(w, part, if has_entries { inner + w.step } else { inner }),
            }
        }
    });
}

/// Here and below, `indent` is that of further lines.
fn agent(w: &mut Writer<'_>, parts: &[SyntaxElement], is_in_table: bool, indent: usize) {
    let mut in_options = false;
    for (previous, part) in with_previous(parts) {
        match (previous.map(text), text(part)) {
            (None, _) => {}
            (_, "]") => w.gap(Gap::tight_or_break(indent - w.step).closing(indent)),
            (Some("["), _) | (_, ",") => w.gap(Gap::tight_or_break(indent).dense()),
            _ if is_in_table && part.kind() == SyntaxKind::FileName => {
                w.gap(Gap::space_or_break(indent).dense().aligned(Column::Second))
            }
            _ => w.gap(Gap::space_or_break(indent).dense()),
        }
        if in_options {
            term(w, part, indent)
        } else {
            setting(w, part, indent)
        }
        in_options = (in_options || text(part) == "[") && text(part) != "]";
    }
}

/// A value, with its key if it has one.
fn setting(w: &mut Writer<'_>, setting: &SyntaxElement, indent: usize) {
    let parts = parts_of(setting);
    match setting.kind() {
        SyntaxKind::Value => class(w, &parts, indent),
        SyntaxKind::Property => {
            for (previous, part) in with_previous(&parts) {
                if let Some(previous) = previous {
                    let is_count = parts_of(previous).first().is_some_and(|key| text(key) == "#");
                    w.gap(if is_count { Gap::tight(indent) } else { Gap::space_or_break(indent).dense() });
                }
                self::setting(w, part, indent);
            }
        }
        _ => term(w, setting, indent),
    }
}

/// A Java class and its parameters, whose brackets are no nodes of the tree.
fn class(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    // For each open bracket, the indent of its closer and that of its content.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (previous, part) in with_previous(parts) {
        let (outer, inner) = open.last().copied().unwrap_or((indent, indent));
        match (previous.map(text), text(part)) {
            (None, _) => {}
            (_, ")" | "]") => {
                open.pop();
                w.gap(Gap::tight_or_break(outer).closing(inner));
            }
            (Some("(" | "["), _) => w.gap(Gap::tight_or_break(inner).opening()),
            (Some(","), _) => w.gap(Gap::space_or_break(inner)),
            (_, ",") => w.gap(Gap::tight_or_break(inner)),
            _ => w.gap(Gap::tight(inner)),
        }
        term(w, part, inner);
        if matches!(text(part), "(" | "[") {
            let outer = w.line_indent().min(inner);
            open.push((outer, outer + w.step));
        }
    }
}
