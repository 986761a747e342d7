//! The types and parts of terms.

use fleece_logic::{Answer, Contents, Kind, Term};

use super::{Call, Group, Outcome};
use crate::cycle::with_nested_source;
use crate::failure::Failure;

pub(super) const ACTIONS: Group = &[
    (".add_annot", |call| {
        let annotation = call.argument(1);
        call.give(2, each_literal(&call.argument(0), &|literal| literal.annotated([annotation.clone()])))
    }),
    (".add_nested_source", |call| call.give(2, with_nested_source(&call.arguments[0], &call.arguments[1]))),
    (".atom", |call| is(call, "atom")),
    (".copy_term", |call| {
        let copy = call.import(&call.literal(0)?);
        call.give(1, copy)
    }),
    (".get_src_info", source_info),
    (".ground", |call| is(call, "ground")),
    (".internal_action", |call| Ok(call.arguments[0].of_kind(Kind::Action).is_some().into())),
    (".list", |call| is(call, "list")),
    (".literal", |call| is(call, "literal")),
    (".number", |call| is(call, "number")),
    (".remove_source_annot", |call| {
        call.give(1, each_literal(&call.argument(0), &|literal| literal.without_annotations(Term::is_source)))
    }),
    (".rename_apart", |call| {
        let written = call.argument(0);
        let original =
            if written.is_variable() { call.bindings.resolve(&written, call.cycle) } else { written };
        let copy = call.import(&original);
        call.give(1, copy)
    }),
    (".string", |call| is(call, "string")),
    (".structure", |call| is(call, "structure")),
    (".term2string", term_to_string),
    (".type", |call| {
        call.each(1, TYPES.into_iter().filter(|name| has_type(&call.arguments[0], name)).map(Term::atom))
    }),
];

const TYPES: [&str; 13] = [
    "number",
    "atom",
    "literal",
    "string",
    "list",
    "set",
    "map",
    "structure",
    "rule",
    "plan",
    "queue",
    "ground",
    "free",
];

fn has_type(term: &Term, name: &str) -> bool {
    let holds = |test: fn(&Contents) -> bool| matches!(term, Term::Collection(collection) if collection.with(|contents| test(contents)));
    match name {
        "number" => {
            term.as_number().is_some()
                || term.of_kind(Kind::Arithmetic).or(term.of_kind(Kind::Function)).is_some()
        }
        "atom" => term.as_name().is_some(),
        "literal" => term.as_literal().is_some(),
        "string" => term.as_text().is_some(),
        "list" => term.is_list(),
        "set" => holds(|it| matches!(it, Contents::Set(_))),
        "map" => holds(|it| matches!(it, Contents::Map(_))),
        "queue" => holds(|it| matches!(it, Contents::Queue(_) | Contents::PriorityQueue(_))),
        "structure" => match term {
            Term::Atom(..) => !term.is_mere_atom(),
            _ => term.is_list() || (term.as_literal().is_some() && term.as_name().is_none()),
        },
        "rule" => term.of_kind(Kind::Rule).is_some(),
        "plan" => term.of_kind(Kind::Body).is_some(),
        "ground" => term.is_ground() && term.of_kind(Kind::Rule).is_none(),
        _ => term.is_variable(),
    }
}

fn is(call: &Call<'_, '_, '_>, name: &str) -> Outcome {
    Ok(has_type(&call.arguments[0], name).into())
}

/// Changes a literal, a plan's label, a rule's head, or each of those in a list.
fn each_literal(term: &Term, change: &dyn Fn(&Term) -> Term) -> Term {
    match term.as_literal().map(|literal| literal.kind) {
        Some(Kind::Plan | Kind::Rule) => term.with(|node| node.arguments[0] = change(&node.arguments[0])),
        Some(Kind::Literal) => change(term),
        _ if term.is_list() => {
            fleece_logic::deeper(|| Term::list(term.items().map(|item| each_literal(item, change))))
        }
        _ => term.clone(),
    }
}

fn source_info(call: &mut Call<'_, '_, '_>) -> Outcome {
    let given = call.argument(0);
    let literal = given.of_kind(Kind::Body).and_then(|body| body.arguments.first()).unwrap_or(&given);
    if literal.as_literal().is_none() {
        return Ok(Answer::No);
    }
    let origin = [literal.origin(), given.origin(), call.node.origin]
        .into_iter()
        .find(|origin| origin.0 != 0)
        .unwrap_or_default();
    call.give(1, literal.annotated(call.cycle.source_annotations(origin)))
}

/// A whole number, or a name with a digit, which no keyword has. Most texts that are read are one, and need no parser.
fn numbered_word(text: &str) -> Option<Term> {
    let is_word = text.starts_with(|it: char| it.is_ascii_lowercase())
        && text.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
        && text.bytes().any(|it| it.is_ascii_digit());
    match text.bytes().all(|it| it.is_ascii_digit()) {
        true => text.parse().ok().map(Term::number),
        false => is_word.then(|| Term::atom(text)),
    }
}

fn term_to_string(call: &mut Call<'_, '_, '_>) -> Outcome {
    let (term, text) = (call.argument(0), call.plain(1));
    if term.is_variable() {
        let read =
            numbered_word(&text).or_else(|| call.parse(&text).ok()).unwrap_or_else(|| Term::atom(&text));
        return call.give(0, read);
    }
    match &call.arguments[1] {
        Term::Text(_) => Ok((term.to_string() == text).into()),
        open if open.is_variable() => call.give(1, Term::text(term.to_string())),
        _ => Err(Failure::in_action(call.needs(1, "a string or a variable"))),
    }
}
