//! Terms and formulas of both languages. They break where their author broke them.
//!
//! Here `indent` is that of the further lines of a term.

use fleece_syntax::{SyntaxElement, SyntaxKind};

use crate::agentspeak;
use crate::gap::{Gap, Spacing};
use crate::parts::{parts, parts_of, text, with_previous};
use crate::writer::Writer;

pub(crate) fn term(w: &mut Writer<'_>, part: &SyntaxElement, indent: usize) {
    let Some(node) = part.as_node() else { return w.token() };
    let (parts, is_twoapl) = (parts(node), w.is_twoapl);
    match node.kind() {
        SyntaxKind::Braced => agentspeak::braced(w, &parts, indent),
        SyntaxKind::Arguments | SyntaxKind::List | SyntaxKind::Parenthesized => {
            bracketed(w, &parts, Spacing::Tight, indent)
        }
        SyntaxKind::TestPart => {
            let opener = parts.iter().position(|it| text(it) == "(").unwrap_or(parts.len());
            joined(w, &parts[..opener], indent, |_, _| Gap::tight(indent));
            bracketed(w, &parts[opener..], Spacing::Tight, indent);
        }
        SyntaxKind::Chain if is_twoapl && is_compound_name(&parts) => {
            joined(w, &parts, indent, |_, _| Gap::as_written(indent))
        }
        SyntaxKind::Chain
        | SyntaxKind::Test
        | SyntaxKind::Goal
        | SyntaxKind::Norm
        | SyntaxKind::Condition => joined(w, &parts, indent, |_, next| match text(next) {
            "," => Gap::tight_or_break(indent),
            _ => Gap::space_or_break(indent),
        }),
        SyntaxKind::Unary => joined(w, &parts, indent, |operator, operand| {
            let is_sign = matches!(text(operator), "+" | "-");
            // To Prolog, `not(a, b)` is not `not (a, b)`, and `-1` is not `- 1`.
            Gap::tight(indent).spaced(match operand.kind() {
                _ if is_twoapl && (is_sign || starts_with_parenthesis(operand)) => Spacing::AsWritten,
                SyntaxKind::Unary => Spacing::Space,
                _ if is_sign => Spacing::Tight,
                _ => Spacing::Space,
            })
        }),
        SyntaxKind::FileName | SyntaxKind::Error => joined(w, &parts, indent, |_, _| Gap::as_written(indent)),
        _ => joined(w, &parts, indent, |previous, next| match (previous.kind(), next.kind()) {
            (SyntaxKind::Arguments | SyntaxKind::Atom, SyntaxKind::List) => {
                Gap::tight_or_break(indent).dense()
            }
            _ => Gap::tight(indent),
        }),
    }
}

/// Writes terms, with the gap that `between` gives for each two.
pub(crate) fn joined(
    w: &mut Writer<'_>,
    parts: &[SyntaxElement],
    indent: usize,
    between: impl Fn(&SyntaxElement, &SyntaxElement) -> Gap,
) {
    for (previous, part) in with_previous(parts) {
        previous.into_iter().for_each(|previous| w.gap(between(previous, part)));
        term(w, part, indent);
    }
}

/// An opener, items with their commas, and a closer. `padding` is just inside the brackets.
pub(crate) fn bracketed(w: &mut Writer<'_>, parts: &[SyntaxElement], padding: Spacing, indent: usize) {
    let [_, items @ .., _] = parts else { return };
    w.token();
    // The line may be deeper only because an earlier bracket was broken, and that must not add up.
    let outer = w.line_indent().min(indent);
    let inner = indent.max(outer + w.step);
    w.gap(Gap::tight_or_break(inner).spaced(padding).opening());
    joined(w, items, inner, |_, next| {
        if text(next) == "," || next.kind() == SyntaxKind::ListTail {
            Gap::tight_or_break(inner)
        } else {
            Gap::space_or_break(inner)
        }
    });
    w.gap(Gap::tight_or_break(outer).spaced(padding).closing(inner));
    w.token();
}

/// A fact or a rule. Here `indent` is that of its first line.
pub(crate) fn clause(w: &mut Writer<'_>, parts: &[SyntaxElement], indent: usize) {
    let inner = indent + w.step;
    let is_directive = parts.first().is_some_and(|first| first.as_token().is_some());
    w.keep_one_line_that_fits(parts, |w| {
        joined(w, parts, inner, |previous, next| match (text(previous), text(next)) {
            (_, ".") => Gap::tight(inner),
            (":-", _) if !is_directive => Gap::line(inner).opening(),
            _ => Gap::space(inner),
        })
    });
}

/// Facts that share a line are a table, and stay so.
pub(crate) fn are_facts(one: &SyntaxElement, other: &SyntaxElement) -> bool {
    [one, other].iter().all(|it| it.kind() == SyntaxKind::Belief && parts_of(it).len() == 2)
}

/// Prolog's `seen/1`, `lists:append(…)` and `X^goal`.
fn is_compound_name(chain: &[SyntaxElement]) -> bool {
    let [first, operator, ..] = chain else { return false };
    match text(operator) {
        ":" | "^" => true,
        "/" => chain.len() == 3 && matches!(&parts_of(first)[..], [name] if name.kind() == SyntaxKind::Atom),
        _ => false,
    }
}

fn starts_with_parenthesis(part: &SyntaxElement) -> bool {
    part.as_node().and_then(|node| node.first_token()).is_some_and(|token| token.text() == "(")
}
