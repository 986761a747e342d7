//! Lists, and the actions that take a list or a string alike.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use fleece_logic::{Answer, Bindings, Choices, Sorted, Term, arithmetic};

use super::{Call, Group, Outcome, strings};
use crate::failure::Failure;

pub(super) const ACTIONS: Group = &[
    (".concat", concat),
    (".delete", delete),
    (".difference", |call| combine(call, |a, b| a.difference(b).cloned().collect())),
    (".empty", |call| {
        Ok((call.arguments[0].split_first().is_none() && arithmetic::length(&call.arguments[0]) == Some(0))
            .into())
    }),
    (".intersection", |call| combine(call, |a, b| b.intersection(a).cloned().collect())),
    (".length", |call| {
        arithmetic::length(&call.arguments[0])
            .map_or(Ok(Answer::No), |length| call.give(1, Term::count(length)))
    }),
    (".max", |call| extreme(call, Ordering::Greater)),
    (".member", member),
    (".min", |call| extreme(call, Ordering::Less)),
    (".nth", nth),
    (".prefix", |call| parts(call, |index, length| Some(0..length.checked_sub(index)?))),
    (".range", range),
    (".reverse", reverse),
    (".shuffle", |call| {
        let mut items: Vec<Term> = call.list(0)?.items().cloned().collect();
        // On Jason it leaves the numbers that follow `.set_random_seed` as they are.
        let seed = call.cycle.context.random.clone().fraction().to_bits();
        call.cycle.agent.shuffles += 1;
        fleece_runtime::Random::for_name(seed, &call.cycle.agent.shuffles.to_string()).shuffle(&mut items);
        call.give(1, Term::list(items))
    }),
    (".sort", |call| call.give(1, Term::list(sorted(call.list(0)?.items().cloned().collect())))),
    (".sublist", sublist),
    (".suffix", |call| parts(call, |index, length| (index <= length).then_some(index..length))),
    (".union", |call| combine(call, |a, b| b.union(a).cloned().collect())),
];

/// A stable merge sort. The library's sorts may panic when NaN breaks the order.
pub(super) fn sorted(mut items: Vec<Term>) -> Vec<Term> {
    if items.len() < 2 {
        return items;
    }
    let mut back = sorted(items.split_off(items.len() / 2)).into_iter().peekable();
    let mut merged = Vec::with_capacity(items.len() + back.len());
    for item in sorted(items) {
        merged.extend(std::iter::from_fn(|| back.next_if(|other| other.compare(&item).is_lt())));
        merged.push(item);
    }
    merged.extend(back);
    merged
}

fn combine(
    call: &mut Call<'_, '_, '_>,
    operation: fn(&BTreeSet<Sorted>, &BTreeSet<Sorted>) -> Vec<Sorted>,
) -> Outcome {
    let [first, second] = [call.list(0)?, call.list(1)?].map(|list| Sorted::set(list.items().cloned()));
    call.require(2, "a list or a variable", |it| it.is_list() || it.is_variable())?;
    call.give(2, Term::list(operation(&first, &second).into_iter().map(|item| item.0)))
}

fn concat(call: &mut Call<'_, '_, '_>) -> Outcome {
    let last = call.arity() - 1;
    if !call.arguments[0].is_list() {
        return strings::concat(call);
    }
    if !call.arguments[last].is_list() && !call.arguments[last].is_variable() {
        return Err(Failure::in_action(call.needs(last, "a list or a variable")));
    }
    let lists: Vec<Term> = (0..last.max(1)).map(|index| call.list(index)).collect::<Result<_, _>>()?;
    let joined =
        lists.into_iter().rev().reduce(|rest, list| Term::list_with_tail(list.items().cloned(), rest));
    call.give(last, joined.unwrap_or_default())
}

fn delete(call: &mut Call<'_, '_, '_>) -> Outcome {
    let from = if call.arity() == 4 && call.arguments[..2].iter().all(|it| it.as_number().is_some()) {
        2
    } else {
        1
    };
    let (what, whole) = (call.argument(0), call.argument(from));
    let span = what.as_number().map(|start| {
        start as i64..if from == 2 {
            call.arguments[1].as_number().unwrap_or(0.0) as i64
        } else {
            start as i64 + 1
        }
    });
    let rest = match (span, &what, &whole) {
        (Some(span), _, Term::Text(text)) => strings::without_range(text, span),
        (Some(span), _, list) if list.is_list() => Term::list(
            list.items().zip(0..).filter(|(_, index)| !span.contains(index)).map(|(item, _)| item.clone()),
        ),
        // Jason deletes a string even from a list as from its printed form.
        (_, Term::Text(pattern), _) => strings::replace_all(&super::plain(&whole), pattern, "")?,
        (_, _, list) if list.is_list() => without_matches(&what, list, call.bindings),
        _ => return Err(Failure::in_action(call.needs(from, "a list or a string"))),
    };
    call.give(from + 1, rest)
}

/// As in Jason, the first match binds the pattern for the rest of the list.
fn without_matches(pattern: &Term, list: &Term, bindings: &mut Bindings) -> Term {
    let mark = bindings.mark();
    let rest = Term::list(list.items().filter(|item| !bindings.unify(pattern, item)).cloned());
    bindings.undo(mark);
    rest
}

fn extreme(call: &mut Call<'_, '_, '_>, wanted: Ordering) -> Outcome {
    let (candidates, result) = match call.arguments[0].is_list() || call.arity() == 2 {
        true => (call.list(0)?.items().cloned().collect(), 1),
        false => (super::beliefs::answers(call)?, 2),
    };
    match candidates.into_iter().reduce(|best, next| if next.compare(&best) == wanted { next } else { best })
    {
        Some(best) => call.give(result, best),
        None => Ok(Answer::No),
    }
}

fn member(call: &mut Call<'_, '_, '_>) -> Outcome {
    match call.argument(1) {
        Term::Collection(collection) => super::collections::member(call, &collection),
        _ => Ok(Answer::Each(call.argument(0), Choices::Items(call.list(1)?))),
    }
}

fn nth(call: &mut Call<'_, '_, '_>) -> Outcome {
    let index =
        call.require(0, "a number or a variable", |it| it.as_number().is_some() || it.is_variable())?;
    let items = match sequence(call, 1)? {
        Term::Text(text) => Term::list(text.chars().map(Term::text)),
        list => list,
    };
    let Some(index) = index.as_number() else {
        let rows =
            items.items().enumerate().map(|(index, item)| Term::list([item.clone(), Term::count(index)]));
        return Ok(Answer::Each(Term::list([call.argument(2), index]), Choices::Items(Term::list(rows))));
    };
    let item = usize::try_from(index as i64).ok().and_then(|index| items.items().nth(index)).cloned();
    let outside =
        || Failure::in_action(format!("`.nth` has no item {} among {}", index as i64, items.items().count()));
    call.give(2, item.ok_or_else(outside)?)
}

fn sequence(call: &Call<'_, '_, '_>, index: usize) -> Result<Term, Failure> {
    call.require(index, "a list or a string", |it| it.is_list() || it.as_text().is_some())
}

/// An answer for each part of the second argument that `nth_part` names, given the whole's length.
fn parts(
    call: &mut Call<'_, '_, '_>,
    nth_part: fn(usize, usize) -> Option<std::ops::Range<usize>>,
) -> Outcome {
    let pattern = call.require(0, "a list, a string or a variable", |it| {
        it.is_list() || it.as_text().is_some() || it.is_variable()
    })?;
    let whole = sequence(call, 1)?;
    let characters: Option<Vec<char>> = whole.as_text().map(|text| text.chars().collect());
    let items: Vec<Term> = whole.items().cloned().collect();
    let part = move |index: usize| match &characters {
        Some(characters) => {
            Some(Term::text(characters[nth_part(index, characters.len())?].iter().collect::<String>()))
        }
        None => Some(Term::list(items[nth_part(index, items.len())?].iter().cloned())),
    };
    Ok(Answer::Each(pattern, Choices::Computed(0, Arc::new(part))))
}

fn sublist(call: &mut Call<'_, '_, '_>) -> Outcome {
    call.require(0, "a list or a variable", |it| it.is_list() || it.is_variable())?;
    call.list(1)?;
    // From each start the longest first, and the empty list last.
    parts(call, |mut index, length| {
        for start in 0..length {
            if index < length - start {
                return Some(start..length - index);
            }
            index -= length - start;
        }
        (index == 0).then_some(0..0)
    })
}

fn range(call: &mut Call<'_, '_, '_>) -> Outcome {
    let bound = |index: usize| match call.arguments.get(index) {
        None => Ok(1),
        Some(open) if !open.is_ground() && !open.is_variable() => call.number(index).map(|_| 0),
        Some(given) => given
            .as_number()
            .map(|number| i64::from(number as i32))
            .ok_or_else(|| call.wrong(index, "a number")),
    };
    let (next, last, step) = (bound(1)?, bound(2)?, bound(3)?);
    if call.arguments[0].is_variable() {
        return Ok(Answer::Each(call.argument(0), Choices::Range { next, last, step }));
    }
    Ok((next..=last).contains(&(call.number(0)? as i64)).into())
}

fn reverse(call: &mut Call<'_, '_, '_>) -> Outcome {
    let reversed = match sequence(call, 0)? {
        Term::Text(text) => Term::text(text.chars().rev().collect::<String>()),
        list => list.items().fold(list.tail().clone(), |rest, item| Term::cons(item.clone(), rest)),
    };
    call.require(1, "a variable, or of the same kind as the first", |it| {
        it.is_variable() || it.is_list() == reversed.is_list()
    })?;
    call.give(1, reversed)
}
