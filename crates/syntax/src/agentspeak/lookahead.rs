//! What the tokens ahead look like. Where a guess rests on layout, the text is already wrong.

use crate::SyntaxKind;
use crate::parser::{LOOKAHEAD, Parser};

pub(super) fn starts_literal(p: &Parser<'_>, ahead: usize) -> bool {
    matches!(p.kind(ahead), SyntaxKind::Atom | SyntaxKind::Variable)
        || matches!(p.text(ahead), "~" | "::" | "true" | "false")
}

pub(super) fn starts_expression(p: &Parser<'_>) -> bool {
    starts_literal(p, 0)
        || matches!(p.kind(0), SyntaxKind::Number | SyntaxKind::String)
        || p.at_any(&["(", "[", "{", "+", "-", "not"])
}

pub(super) fn starts_statement(p: &Parser<'_>) -> bool {
    starts_expression(p) || p.at_any(&["!", "!!", "?", "if", "for", "while"])
}

fn after_literal(p: &Parser<'_>, start: usize) -> Option<usize> {
    let mut ahead = start;
    if p.text(ahead + 1) == "::" {
        ahead += 1;
    }
    for optional in ["::", "~"] {
        ahead += usize::from(p.text(ahead) == optional);
    }
    if !starts_literal(p, ahead) {
        return None;
    }
    ahead += 1;
    for opener in ["(", "["] {
        if p.text(ahead) == opener {
            ahead = p.after_group(ahead)?;
        }
    }
    Some(ahead)
}

/// A plan that could not be read as a statement.
pub(super) fn starts_plan(p: &Parser<'_>, ahead: usize) -> bool {
    match (p.text(ahead), p.text(ahead + 1)) {
        ("@", _) | ("+" | "-" | "^", "!" | "?") => true,
        ("+" | "-", _) => {
            after_literal(p, ahead + 1).is_some_and(|end| matches!(p.text(end), ":" | "<-" | "<:"))
        }
        _ => false,
    }
}

pub(super) fn starts_directive(p: &Parser<'_>, ahead: usize) -> bool {
    p.text(ahead) == "{"
        && p.starts_line(ahead)
        && matches!(p.text(ahead + 1), "begin" | "end" | "include" | "namespace" | "register_function")
}

/// A plan, rule or directive: something that no body holds.
pub(super) fn starts_item(p: &Parser<'_>, ahead: usize) -> bool {
    starts_plan(p, ahead)
        || starts_directive(p, ahead)
        || (p.starts_line(ahead) && after_literal(p, ahead).is_some_and(|end| p.text(end) == ":-"))
}

/// A fact or initial goal, whole. In a body the same text is a last statement.
pub(super) fn is_short_item(p: &Parser<'_>, ahead: usize) -> bool {
    let name = ahead + usize::from(p.text(ahead) == "!");
    !p.text(name).starts_with('.') && after_literal(p, name).is_some_and(|end| p.text(end) == ".")
}

/// Whether the clause that starts at `start` can only be the rest of a body.
pub(super) fn continues_body(p: &Parser<'_>, start: usize) -> bool {
    if starts_item(p, start) {
        return false;
    }
    if matches!(p.text(start), "?" | "!!" | "if" | "for" | "while")
        || matches!((p.text(start), p.text(start + 1)), ("+" | "-", "+" | "-"))
        || (p.kind(start) == SyntaxKind::Variable && p.text(start + 1) == "=")
    {
        return true;
    }
    let mut ahead = start;
    while ahead < start + LOOKAHEAD {
        ahead = match p.text(ahead) {
            ";" => return true,
            "(" | "[" | "{" => p.after_group(ahead).unwrap_or(start + LOOKAHEAD),
            "." | ":" | ":-" | "<-" | "}" | "" => return false,
            _ => ahead + 1,
        };
    }
    false
}

/// Tells `(!a ||| !b)` from `(X > 2)`: outside braces, only a body holds these tokens.
pub(super) fn parenthesis_holds_body(p: &Parser<'_>) -> bool {
    let (mut parentheses, mut braces) = (0_usize, 0_usize);
    for ahead in 0.. {
        match p.text(ahead) {
            "{" => braces += 1,
            "}" if braces > 0 => braces -= 1,
            "." | "}" | "" => break,
            _ if braces > 0 => {}
            "(" if matches!((p.text(ahead + 1), p.text(ahead + 2)), ("+" | "-", "+" | "-" | "<" | ">")) => {
                return true;
            }
            "(" if parentheses > crate::MAX_NESTING => break,
            "(" => parentheses += 1,
            ")" if parentheses <= 1 => break,
            ")" => parentheses -= 1,
            ";" | "!" | "!!" | "?" | "|&|" | "|||" | "if" | "for" | "while" => return true,
            _ => {}
        }
    }
    false
}

/// Whether the `+` or `-` at the cursor is a belief update rather than arithmetic.
/// A name without a dot is never a number, so Jason rejects such text either way.
pub(super) fn starts_belief_update(p: &Parser<'_>) -> bool {
    let operand = 1 + usize::from(matches!(p.text(1), "+" | "-" | "<" | ">"));
    let stands_apart = p.starts_line(0) || (!p.touches_previous(0) && p.touches_previous(1));
    let is_name = match p.kind(operand) {
        SyntaxKind::Atom => !p.text(operand).contains('.') && p.text(operand + 1) != "::",
        _ => matches!(p.text(operand), "~" | "{"),
    };
    let has_prefix = p.text(operand + 1) == "::" && p.kind(operand + 2) == SyntaxKind::Atom;
    stands_apart && (is_name || (has_prefix && !p.text(operand + 2).contains('.')))
}

/// The offset of the `<-` of the plan whose head is being read.
pub(super) fn arrow_ahead(p: &Parser<'_>) -> Option<usize> {
    (0..LOOKAHEAD)
        .take_while(|&ahead| !matches!(p.text(ahead), "." | ";" | "") && !starts_plan(p, ahead))
        .find(|&ahead| p.text(ahead) == "<-")
}

/// Whether the `+` or `-` after a context starts a body. `X -offset` is likelier a slip in arithmetic.
pub(super) fn starts_body_without_arrow(p: &Parser<'_>) -> bool {
    let looks_like_step = p.starts_line(0) || matches!(p.text(1), "+" | "-" | "<" | ">");
    looks_like_step && p.touches_previous(1) && starts_belief_update(p) && arrow_ahead(p).is_none()
}
