//! Lists, and the actions that take a list or a string alike.

use std::cmp::Ordering;
use std::sync::Arc;

use fleece_logic::{Answer, Bindings, Choices, Term, arithmetic};

use super::{Call, Group, Outcome, list_of, strings};
use crate::failure::Failure;

pub(super) const ACTIONS: Group = &[
    (".concat", concat),
    (".delete", delete),
    (".difference", |call| combine(call, [true, false, false])),
    (".empty", |call| {
        Ok((call.arguments[0].split_first().is_none() && arithmetic::length(&call.arguments[0]) == Some(0))
            .into())
    }),
    (".intersection", |call| combine(call, [false, true, false])),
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
        let mut items = items_of(&call.list(0)?);
        // On Jason it leaves the numbers that follow `.set_random_seed` as they are.
        let seed = call.cycle.context.random.clone().fraction().to_bits();
        call.cycle.agent.shuffles += 1;
        fleece_runtime::Random::for_name(seed, &call.cycle.agent.shuffles.to_string()).shuffle(&mut items);
        call.give(1, list_of(items))
    }),
    (".sort", |call| {
        let mut items = items_of(&call.list(0)?);
        Term::sort(&mut items);
        call.give(1, list_of(items))
    }),
    (".sublist", sublist),
    (".suffix", |call| parts(call, |index, length| (index <= length).then_some(index..length))),
    (".union", |call| combine(call, [true, true, true])),
];

/// `keeps` says of an item that is in the first list only, in both, or in the second only whether the result has it.
fn combine(call: &mut Call<'_, '_, '_>, keeps: [bool; 3]) -> Outcome {
    let [mut first, mut second] = [call.list(0)?, call.list(1)?].map(|list| {
        let mut items = items_of(&list);
        Term::sort_unique(&mut items);
        items
    });
    call.require(2, "a list or a variable", |it| it.is_list() || it.is_variable())?;
    let mut result = Term::Nil;
    loop {
        let (item, is_kept) = match first.last().zip(second.last()).map(|(a, b)| a.compare(b)) {
            Some(Ordering::Equal) => (first.pop().and(second.pop()), keeps[1]),
            Some(Ordering::Less) => (second.pop(), keeps[2]),
            None if first.is_empty() => (second.pop(), keeps[2]),
            _ => (first.pop(), keeps[0]),
        };
        match item {
            Some(item) if is_kept => result = Term::cons(item, result),
            Some(item) => item.discard(),
            None => return call.give(2, result),
        }
    }
}

fn items_of(list: &Term) -> Vec<Term> {
    let mut items = Vec::with_capacity(list.items().count());
    list.items().for_each(|item| items.push(item.clone()));
    items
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
        true => (call.list(0)?, 1),
        false => (list_of(super::beliefs::answers(call)?), 2),
    };
    match candidates.items().reduce(|best, next| if next.compare(best) == wanted { next } else { best }) {
        Some(best) => call.give(result, best.clone()),
        None => Ok(Answer::No),
    }
}

fn member(call: &mut Call<'_, '_, '_>) -> Outcome {
    match &call.arguments[..] {
        [_, Term::Collection(collection), ..] => super::collections::member(call, &collection.clone()),
        [item, list, ..] if let Some(holds) = is_sole_member(item, list) => Ok(holds.into()),
        _ => Ok(Answer::Each(call.argument(0), Choices::Items(call.list(1)?))),
    }
}

/// For a number or an atom in a list of such, unless it is there twice, which makes two answers.
fn is_sole_member(item: &Term, mut list: &Term) -> Option<bool> {
    let mut is_found = false;
    while let Some((head, tail)) = list.split_first() {
        let is_same = match (item, head) {
            (Term::Number(a, _), Term::Number(b, _)) => a == b,
            (Term::Atom(a, _), Term::Atom(b, _)) => a == b,
            _ => return None,
        };
        if is_same && std::mem::replace(&mut is_found, true) {
            return None;
        }
        list = tail;
    }
    list.is_nil().then_some(is_found)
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
    let items = items_of(&whole);
    // Only parts of its own length can unify with a closed list, so the others need not be made.
    let wanted = (pattern.is_list() && pattern.tail().is_nil()).then(|| pattern.items().count());
    let part = move |index: usize| match &characters {
        Some(characters) => {
            Some(Term::text(characters[nth_part(index, characters.len())?].iter().collect::<String>()))
        }
        None => match &items[nth_part(index, items.len())?] {
            part if wanted.is_some_and(|length| length != part.len()) => Some(Term::FALSE),
            part => Some(Term::list_from_last(part.iter().rev().cloned(), Term::Nil)),
        },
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
