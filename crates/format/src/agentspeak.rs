//! The layout of `.asl` files. Here `indent` is that of the first line of an item or statement.

use fleece_syntax::{SyntaxElement, SyntaxKind, SyntaxNode};

use crate::gap::{Comments, Gap, Spacing};
use crate::parts::{parts, parts_of, text, with_previous};
use crate::terms::{are_facts, bracketed, clause, joined, term};
use crate::writer::Writer;

/// The width of `<- `.
const ARROW: usize = 3;

pub(crate) fn file(w: &mut Writer<'_>, root: &SyntaxNode) {
    let parts = parts(root);
    items(w, &parts, 0);
    w.gap(gap_after(w, parts.last(), 0));
}

fn items(w: &mut Writer<'_>, items: &[SyntaxElement], indent: usize) {
    for (previous, part) in with_previous(items) {
        match previous {
            Some(previous) if are_facts(previous, part) => w.gap(Gap::space_or_break(indent)),
            Some(_) => w.gap(gap_after(w, previous, indent)),
            None => {}
        }
        item(w, part, indent);
    }
}

/// People comment out the last statements of a plan, and leave them below its `.`.
fn gap_after(w: &Writer<'_>, item: Option<&SyntaxElement>, indent: usize) -> Gap {
    Gap::line(indent).comments(match item.map(SyntaxElement::kind) {
        Some(SyntaxKind::Plan) => Comments::AboveIfAttached(indent + w.step + ARROW),
        Some(SyntaxKind::Belief) => Comments::AboveIfAttached(indent + w.step),
        _ => Comments::Below,
    })
}

fn item(w: &mut Writer<'_>, item: &SyntaxElement, indent: usize) {
    let (parts, inner) = (parts_of(item), indent + w.step);
    match (item.kind(), &parts[..]) {
        (SyntaxKind::Belief, _) => clause(w, &parts, indent),
        (SyntaxKind::Plan, [own @ .., last]) if last.kind() == SyntaxKind::SubPlans => {
            plan(w, own, indent);
            w.gap(Gap::line(indent).dense());
            self::item(w, last, indent);
        }
        (SyntaxKind::Plan, _) => plan(w, &parts, indent),
        (SyntaxKind::DirectiveBlock | SyntaxKind::SubPlans, [opener, content @ .., closer]) => {
            self::item(w, opener, indent);
            w.gap(Gap::line(inner).opening());
            items(w, content, inner);
            w.gap(Gap::line(indent).closing(inner));
            self::item(w, closer, indent);
        }
        (SyntaxKind::Directive | SyntaxKind::DirectiveEnd, _) => {
            joined(w, &parts, inner, |_, _| Gap::space(inner))
        }
        _ => term(w, item, inner),
    }
}

fn plan(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    let (arrow, hung) = (indent + w.step, indent + w.step + ARROW);
    let parts = match parts {
        [label, rest @ ..] if label.kind() == SyntaxKind::Label => {
            term(w, label, arrow);
            w.gap(Gap::space_or_break(indent).dense());
            rest
        }
        _ => parts,
    };
    w.keep_one_line_that_fits(parts, |w| {
        for (index, (previous, part)) in with_previous(parts).enumerate() {
            match (part.kind(), text(part)) {
                (SyntaxKind::Context | SyntaxKind::GoalCondition, _) => {
                    let (start, rest) = if w.was_one_line(&parts[..=index]) {
                        (Gap::space(arrow), Gap::space(hung))
                    } else {
                        (Gap::line(arrow).dense(), Gap::hang(hung))
                    };
                    w.gap(start);
                    joined(w, &parts_of(part), hung, |_, _| rest);
                }
                (SyntaxKind::Body, _) if previous.is_some_and(|it| text(it) == "<-") => {
                    w.gap(Gap::hang(hung));
                    body(w, part, hung);
                }
                // In braces, what looks like a trigger may be the first statement of a body.
                (SyntaxKind::Body, _) => {
                    w.gap(Gap::line(indent));
                    body(w, part, indent);
                }
                (_, "<-") => {
                    w.gap(Gap::line(arrow).dense().comments(Comments::AboveIfDeeper(hung)));
                    w.token();
                }
                (_, ".") => {
                    let last = previous.and_then(|it| parts_of(it).pop());
                    let is_after_semicolon = last.is_some_and(|it| text(&it) == ";");
                    let gap = if is_after_semicolon { Gap::line(arrow) } else { Gap::tight(arrow) };
                    w.gap(gap.closing(hung));
                    w.token();
                }
                _ => term(w, part, arrow),
            }
        }
    });
}

fn body(w: &mut Writer<'_>, body: &SyntaxElement, indent: usize) {
    for (previous, part) in with_previous(&parts_of(body)) {
        if previous.is_some() {
            w.gap(if text(part) == ";" { Gap::tight(indent) } else { Gap::line(indent) });
        }
        statement(w, part, indent);
    }
}

fn statement(w: &mut Writer<'_>, statement: &SyntaxElement, indent: usize) {
    let (parts, inner) = (parts_of(statement), indent + w.step);
    match statement.kind() {
        SyntaxKind::If => w.keep_one_line_that_fits(&parts, |w| {
            for (previous, branch) in with_previous(&parts) {
                previous.into_iter().for_each(|_| w.gap(Gap::space(indent)));
                guarded_block(w, &parts_of(branch), indent);
            }
        }),
        SyntaxKind::For | SyntaxKind::While => {
            w.keep_one_line_that_fits(&parts, |w| guarded_block(w, &parts, indent))
        }
        SyntaxKind::Fork => {
            for (previous, part) in with_previous(&parts) {
                previous.into_iter().for_each(|_| w.gap(Gap::space_or_break(indent)));
                self::statement(w, part, indent);
            }
        }
        SyntaxKind::Statement => {
            let (simple, group) = split_before(&parts, "(");
            joined(w, simple, inner, |_, _| Gap::tight(inner));
            w.keep_one_line(group, |w| block(w, group, Spacing::Tight, indent));
        }
        _ => term(w, statement, inner),
    }
}

/// A keyword, its condition if it has one, and a block.
fn guarded_block(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    let ([_, condition @ ..], rest) = split_before(parts, "{") else { return };
    w.token();
    w.gap(Gap::space(indent));
    bracketed(w, condition, Spacing::Tight, indent + w.step);
    w.gap(Gap::space(indent));
    block(w, rest, Spacing::Space, indent);
}

/// An opener, a body or a plan, and a closer. `padding` is just inside the brackets, when all is on one line.
fn block(w: &mut Writer<'_>, parts: &[SyntaxElement], padding: Spacing, indent: usize) {
    let [_, content @ .., _] = parts else { return };
    w.token();
    let indent = indent.min(w.line_indent());
    let inner = indent + w.step;
    w.gap(Gap::line(inner).spaced(padding).opening());
    match content {
        [] => {}
        [only] if only.kind() == SyntaxKind::Body => body(w, only, inner),
        _ => plan(w, content, inner),
    }
    let padding = if content.is_empty() { Spacing::Tight } else { padding };
    w.gap(Gap::line(indent).spaced(padding).closing(inner));
    w.token();
}

/// A plan, body or rule as a term, whose further lines have this indent.
pub(crate) fn braced(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    w.keep_one_line(parts, |w| match parts {
        // At the start of a line, its head would be read as that of the next rule of the file.
        [_, head, neck, condition, _] if text(neck) == ":-" => {
            w.token();
            w.gap(Gap::space(indent));
            body(w, head, indent);
            w.gap(Gap::space(indent));
            w.token();
            w.gap(Gap::space_or_break(indent));
            term(w, condition, indent);
            w.gap(Gap::space(indent));
            w.token();
        }
        _ => block(w, parts, Spacing::Space, indent),
    });
}

fn split_before<'p>(parts: &'p [SyntaxElement], token: &str) -> (&'p [SyntaxElement], &'p [SyntaxElement]) {
    parts.split_at(parts.iter().position(|it| text(it) == token).unwrap_or(parts.len()))
}
