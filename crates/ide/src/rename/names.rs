//! Which names a thing may have.

use fleece_analysis::Db;
use fleece_program::Sort;
use fleece_program::agentspeak::{NamespaceExpr, lower_term};
use fleece_program::twoapl::{Action, prolog};

use super::extent::Extent;
use crate::symbols::{is_agentspeak, noun};
use crate::tree::is_word;

/// The goals and events that Jason or fleece raises by name.
const RAISED: [&str; 6] = [
    "kqml_received",
    "jag_sleeping",
    "jag_awaking",
    "jag_shutting_down",
    "on_unload",
    "auto_create_fail_plan",
];
const TWOAPL_KEYWORDS: [&str; 14] =
    ["and", "or", "not", "true", "if", "then", "else", "while", "do", "skip", "mod", "rem", "div", "xor"];

pub(super) fn check(db: &dyn Db, extent: &Extent<'_>, new: &str) -> Result<(), String> {
    let sort = sort(extent);
    let (starts, rule): (fn(&char) -> bool, _) = match sort {
        Sort::Variable => (|first| first.is_ascii_uppercase() || *first == '_', "a capital or `_`"),
        Sort::Update => (char::is_ascii_uppercase, "a capital"),
        _ => (char::is_ascii_lowercase, "a small letter"),
    };
    if !is_word(new, starts) {
        let noun = noun(sort);
        return Err(format!(
            "`{new}` cannot name a {noun}: start with {rule}, and use only letters, digits and `_`"
        ));
    }
    let is_anonymous = new == "_" || (new.starts_with('_') && is_agentspeak(db, extent.cursor.file));
    if is_anonymous && extent.occurrences.len() > 1 {
        return Err(format!("each `{new}` is a variable of its own, but this one is used more than once"));
    }
    match is_reserved(db, extent, new) || is_prolog_built_in(db, extent, new) {
        true => Err(format!("`{new}` is a reserved or built-in name")),
        false => Ok(()),
    }
}

pub(crate) fn check_old(db: &dyn Db, extent: &Extent<'_>, old: &str) -> Result<(), String> {
    // A module may define a predicate that is built in, and then means its own.
    match is_reserved(db, extent, old) || (is_prolog_built_in(db, extent, old) && !extent.is_defined()) {
        true => Err(format!("`{old}` is a reserved or built-in name")),
        false => Ok(()),
    }
}

fn sort(extent: &Extent<'_>) -> Sort {
    if extent.cursor.on_namespace { Sort::Namespace } else { extent.cursor.mention.sort }
}

fn is_reserved(db: &dyn Db, extent: &Extent<'_>, name: &str) -> bool {
    let arity = extent.cursor.mention.subject.arity;
    match sort(extent) {
        Sort::Variable => false,
        Sort::Namespace => matches!(name, "kqml" | "jcm" | "begin" | "end") || takes_no_prefix(name, 0),
        _ if is_agentspeak(db, extent.cursor.file) => RAISED.contains(&name) || takes_no_prefix(name, arity),
        Sort::Update => matches!(name, "B" | "G" | "P") && arity == 1,
        _ if TWOAPL_KEYWORDS.contains(&name) || prolog::RELATIONS.contains(&name) => true,
        Sort::Procedure => {
            Action::of(name, arity, false) != Action::Call
                || matches!((name, arity), ("message", 3 | 5) | ("event", 2) | ("stop", 0))
        }
        _ => false,
    }
}

/// The parser refuses a keyword after a prefix, and lowering puts a reserved word in `default` despite one.
fn takes_no_prefix(name: &str, arity: usize) -> bool {
    let arguments = if arity == 0 { String::new() } else { format!("({})", vec!["_"; arity].join(",")) };
    let lowered = lower_term(&format!("some::{name}{arguments}")).ok();
    lowered
        .as_ref()
        .and_then(|it| it.as_literal())
        .is_none_or(|it| it.qualifier.namespace == NamespaceExpr::DEFAULT)
}

fn is_prolog_built_in(db: &dyn Db, extent: &Extent<'_>, name: &str) -> bool {
    let (file, mention) = (extent.cursor.file, extent.cursor.mention);
    !is_agentspeak(db, file)
        && matches!(mention.sort, Sort::Belief | Sort::Goal)
        && prolog::is_built_in(name, mention.subject.arity)
}
