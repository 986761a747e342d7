//! Strings. Indexes count UTF-16 units, as in Java.

use std::cell::RefCell;
use std::fmt::Write;
use std::ops::Range;
use std::rc::Rc;

use fancy_regex::{Captures, NoExpand, Regex};
use fleece_logic::Term;
use rustc_hash::FxHashMap;

use super::{Call, Group, Outcome, plain};
use crate::failure::Failure;

pub(super) const ACTIONS: Group = &[
    (".lower_case", |call| call.give(1, Term::text(plain(&call.arguments[0]).to_lowercase()))),
    (".replace", |call| call.give(3, replace_all(&plain(&call.arguments[0]), call.text(1)?, call.text(2)?)?)),
    (".substring", substring),
    (".upper_case", |call| call.give(1, Term::text(plain(&call.arguments[0]).to_uppercase()))),
];

fn units(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}

pub(super) fn concat(call: &mut Call<'_, '_, '_>) -> Outcome {
    const USUAL_LENGTH: usize = 32;
    let last = call.arity() - 1;
    let mut joined = String::with_capacity(USUAL_LENGTH);
    for part in &call.arguments[..last.max(1)] {
        if let Term::Number(..) = part {
            // Writing to a string cannot fail.
            let _ = write!(joined, "{part}");
            continue;
        }
        let text = plain(part);
        let unquoted = text
            .strip_prefix('\'')
            .and_then(|rest| rest.strip_suffix('\''))
            .filter(|_| part.as_name().is_some());
        joined += unquoted.unwrap_or(&text);
    }
    if call.arguments[last].is_variable() {
        call.give(last, Term::text(joined))
    } else {
        Ok((joined == call.plain(last)).into())
    }
}

/// The string itself if the range is not inside it.
pub(super) fn without_range(text: &str, range: Range<i64>) -> Term {
    let all = units(text);
    let index = |at: i64| usize::try_from(at).ok();
    let kept = index(range.start)
        .and_then(|start| all.get(..start))
        .zip(index(range.end).and_then(|end| all.get(end..)));
    Term::text(
        kept.map_or(text.to_owned(), |(before, after)| String::from_utf16_lossy(&[before, after].concat())),
    )
}

/// Compiling one takes far longer than most searches, so the latest are kept.
pub(super) fn regex(pattern: &str) -> Result<Rc<Regex>, Failure> {
    const MOST_KEPT: usize = 64;
    thread_local!(static KEPT: RefCell<FxHashMap<String, Rc<Regex>>> = RefCell::default());
    KEPT.with_borrow_mut(|kept| {
        if let Some(regex) = kept.get(pattern) {
            return Ok(regex.clone());
        }
        let regex = Regex::new(pattern)
            .map_err(|error| Failure::unknown(format!("`{pattern}` is not a regular expression: {error}")))?;
        if kept.len() == MOST_KEPT {
            kept.clear();
        }
        Ok(kept.entry(pattern.to_owned()).or_insert(Rc::new(regex)).clone())
    })
}

/// In the replacement, `$1` is a group and a backslash protects the next character.
pub(super) fn replace_all(text: &str, pattern: &str, replacement: &str) -> Result<Term, Failure> {
    let is_verbatim = !replacement.bytes().any(|it| matches!(it, b'$' | b'\\'));
    if is_verbatim && !pattern.is_empty() && !pattern.bytes().any(|it| br"\.^$|?*+()[]{}".contains(&it)) {
        return Ok(Term::text(text.replace(pattern, replacement)));
    }
    let expand = |groups: &Captures<'_, str>| {
        let (mut expanded, mut characters) = (String::new(), replacement.chars().peekable());
        while let Some(character) = characters.next() {
            match (character, characters.peek().and_then(|next| next.to_digit(10))) {
                ('\\', _) => expanded.extend(characters.next()),
                ('$', Some(group)) => {
                    expanded += characters.next().and(groups.get(group as usize)).map_or("", |it| it.as_str())
                }
                _ => expanded.push(character),
            }
        }
        expanded
    };
    let replaced = match is_verbatim {
        true => regex(pattern)?.try_replacen(text, 0, NoExpand(replacement)),
        false => regex(pattern)?.try_replacen(text, 0, expand),
    };
    replaced.map(Term::text).map_err(|error| Failure::unknown(error.to_string()))
}

fn substring(call: &mut Call<'_, '_, '_>) -> Outcome {
    let (part, whole) = (plain(&call.arguments[0]), plain(&call.arguments[1]));
    if call.arity() == 2 {
        return Ok(whole.contains(&*part).into());
    }
    let (part, whole) = (units(&part), units(&whole));
    let open = (0..2).find(|&index| call.arguments[index].is_variable());
    if let (Some(open), Some(start)) = (open, call.arguments[2].as_number()) {
        let from = if open == 0 { whole } else { part };
        let end = call.arguments.get(3).and_then(Term::as_number).unwrap_or(from.len() as f64);
        let cut = from.get(start as usize..end as usize).filter(|_| start > -1.0 && end > -1.0);
        let cut = cut.ok_or_else(|| {
            Failure::unknown(format!(
                "a string of {} characters has no part from {start} to {end}",
                from.len()
            ))
        })?;
        return call.give(open, Term::text(String::from_utf16_lossy(cut)));
    }
    let starts = (0..whole.len()).filter(|&start| whole[start..].starts_with(&part));
    call.each_row(
        2,
        starts.map(|start| vec![Term::count(start), Term::number((start + part.len()) as f64 - 1.0)]),
    )
}
