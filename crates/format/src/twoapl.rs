//! The layout of `.2apl` modules and `.pl` belief files. Here `indent` is that of the first line of an entry or action.

use fleece_syntax::{SyntaxElement, SyntaxKind, SyntaxNode};

use crate::gap::{Comments, Gap, Spacing};
use crate::page::Column;
use crate::parts::{parts, parts_of, text, with_previous};
use crate::terms::{are_facts, bracketed, clause, term};
use crate::writer::Writer;

pub(crate) fn file(w: &mut Writer<'_>, root: &SyntaxNode) {
    for section in parts(root) {
        let parts = parts_of(&section);
        let (indent, content) = match &parts[..] {
            [header, content @ ..] if header.kind() == SyntaxKind::Header => {
                w.token();
                let is_include = content.first().is_some_and(|it| it.kind() == SyntaxKind::FileName);
                w.gap(if is_include { Gap::space_or_break(w.step) } else { Gap::line(w.step) }.opening());
                (w.step, content)
            }
            _ => (0, &parts[..]),
        };
        entries(w, content, indent);
        let is_last = section.as_node().is_some_and(|it| it.next_sibling().is_none());
        w.gap(
            if is_last { Gap::line(0) } else { Gap::paragraph(0) }.comments(Comments::AboveIfDeeper(indent)),
        );
    }
}

fn entries(w: &mut Writer<'_>, entries: &[SyntaxElement], indent: usize) {
    for (previous, entry) in with_previous(entries) {
        if let Some(previous) = previous {
            w.gap(match entry.kind() {
                SyntaxKind::Punct => Gap::tight(indent),
                SyntaxKind::FileName => Gap::space_or_break(indent),
                _ if are_facts(previous, entry) => Gap::space_or_break(indent),
                _ => Gap::line(indent),
            });
        }
        match entry.kind() {
            SyntaxKind::Belief => clause(w, &parts_of(entry), indent),
            SyntaxKind::BeliefUpdate => belief_update(w, &parts_of(entry), indent),
            SyntaxKind::Rule => rule(w, entry, indent),
            SyntaxKind::Body => sequence(w, entry, indent),
            _ => term(w, entry, indent + w.step),
        }
    }
}

fn belief_update(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    let [condition, name, effects] = parts else { return };
    let inner = indent + w.step;
    bracketed(w, &parts_of(condition), Spacing::Space, inner);
    w.gap(Gap::space_or_break(inner).dense().aligned(Column::Second));
    term(w, name, inner);
    w.gap(Gap::space_or_break(inner).dense().aligned(Column::Third));
    bracketed(w, &parts_of(effects), Spacing::Space, inner);
}

fn rule(w: &mut Writer<'_>, rule: &SyntaxElement, indent: usize) {
    // The further lines of a guard are deeper than the plan, to stand apart from it.
    let (parts, inner, guard) = (parts_of(rule), indent + w.step, indent + 2 * w.step);
    w.keep_one_line_that_fits(&parts, |w| {
        for (previous, part) in with_previous(&parts) {
            match part.kind() {
                SyntaxKind::RuleHead => rule_head(w, &parts_of(part), indent),
                SyntaxKind::Body => branch(w, part, indent),
                _ => {
                    let gap = if text(part) == "|" {
                        Gap::space(inner)
                    } else {
                        Gap::space_or_break(guard).dense()
                    };
                    previous.into_iter().for_each(|_| w.gap(gap));
                    term(w, part, guard);
                }
            }
        }
    });
}

fn rule_head(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    for part in parts {
        // The parser tells the head of a PR-rule from the plan above by its being on one line.
        w.keep_one_line(parts, |w| match part.kind() {
            SyntaxKind::Body => sequence(w, part, indent),
            _ => term(w, part, indent + 2 * w.step),
        });
    }
}

fn sequence(w: &mut Writer<'_>, body: &SyntaxElement, indent: usize) {
    for (previous, part) in with_previous(&parts_of(body)) {
        match previous {
            Some(_) if text(part) == ";" => w.gap(Gap::tight(indent)),
            Some(previous) if previous.kind() == SyntaxKind::DirectUpdate => {
                w.gap(Gap::space_or_break(indent))
            }
            Some(_) => w.gap(Gap::line(indent)),
            None => {}
        }
        let parts = parts_of(part);
        match part.kind() {
            SyntaxKind::Braced | SyntaxKind::Atomic => {
                w.keep_one_line_that_fits(&parts, |w| block(w, &parts, indent))
            }
            SyntaxKind::If | SyntaxKind::While => {
                w.keep_one_line_that_fits(&parts, |w| control(w, &parts, indent))
            }
            _ => term(w, part, indent + w.step),
        }
    }
}

fn block(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    let [_, body, _] = parts else { return };
    let inner = indent + w.step;
    w.token();
    w.gap(Gap::line(inner).opening());
    sequence(w, body, inner);
    w.gap(Gap::line(indent).closing(inner));
    w.token();
}

fn control(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    for (previous, part) in with_previous(parts) {
        let Some(previous) = previous else {
            w.token();
            continue;
        };
        match (part.kind(), only_action(part)) {
            (SyntaxKind::Body, Some(chained))
                if chained.kind() == SyntaxKind::If && text(previous) == "else" =>
            {
                w.gap(Gap::space(indent));
                control(w, &parts_of(&chained), indent);
            }
            (SyntaxKind::Body, _) => branch(w, part, indent),
            _ => {
                let starts_line = text(part) == "else" && only_block(previous).is_none();
                w.gap(if starts_line { Gap::line(indent).dense() } else { Gap::space(indent) });
                term(w, part, indent + 2 * w.step);
            }
        }
    }
}

/// The plan of a rule, an `if` or a `while`, and the gap before it.
fn branch(w: &mut Writer<'_>, body: &SyntaxElement, indent: usize) {
    if let Some(only) = only_block(body) {
        w.gap(Gap::space(indent));
        return block(w, &parts_of(&only), indent);
    }
    let inner = indent + w.step;
    let actions: Vec<_> = parts_of(body).into_iter().filter(|it| it.as_node().is_some()).collect();
    let is_simple =
        matches!(&actions[..], [only] if !matches!(only.kind(), SyntaxKind::If | SyntaxKind::While));
    w.gap(if is_simple { Gap::space_or_break(inner) } else { Gap::line(inner) }.opening());
    sequence(w, body, inner);
}

fn only_action(body: &SyntaxElement) -> Option<SyntaxElement> {
    <[SyntaxElement; 1]>::try_from(parts_of(body)).ok().map(|[only]| only)
}

fn only_block(body: &SyntaxElement) -> Option<SyntaxElement> {
    only_action(body).filter(|it| matches!(it.kind(), SyntaxKind::Braced | SyntaxKind::Atomic))
}
