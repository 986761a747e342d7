//! The text of atoms.

use fleece_logic::{Answer, Choices, Term};

use super::built_ins::{Call, Outcome, list, not_a};
use super::order::{compose, parts};
use crate::print::show;

const LONGEST_ATOM: usize = 1_000_000;

fn atom(text: &str) -> Term {
    compose(text, Vec::new())
}

pub(super) fn text(term: &Term) -> Result<String, String> {
    match parts(term) {
        Some((name, arguments)) if arguments.is_empty() => Ok(name.to_owned()),
        _ if term.as_number().is_some() => Ok(show(term).to_string()),
        _ => Err(not_a("an atom or number", term)),
    }
}

pub(super) fn concatenate(call: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    if !it[0].is_variable() && !it[1].is_variable() {
        let whole = text(&it[0])? + &text(&it[1])?;
        let too_long = || format!("an atom has at most {LONGEST_ATOM} bytes");
        return call
            .unify(&it[2], &(whole.len() <= LONGEST_ATOM).then(|| atom(&whole)).ok_or_else(too_long)?);
    }
    let whole = text(&it[2])?;
    let splits = (0..=whole.len()).filter_map(|at| whole.split_at_checked(at));
    let splits = Term::list(splits.map(|(front, back)| Term::list([atom(front), atom(back)])));
    Ok(Answer::Each(Term::list(it[..2].to_vec()), Choices::Items(splits)))
}

/// Between an atom and the list of its letters, each as `write` gives it.
pub(super) fn spell(call: &mut Call<'_, '_, '_>, it: &[Term], write: fn(char) -> Term) -> Outcome {
    if !it[0].is_variable() {
        return call.unify(&it[1], &Term::list(text(&it[0])?.chars().map(write)));
    }
    let read = |item: &Term| {
        let letter = item.as_number().map_or(text(item)?.chars().next(), |code| char::from_u32(code as u32));
        letter.filter(|letter| write(*letter) == *item).ok_or_else(|| not_a("a letter", item))
    };
    call.unify(&it[0], &atom(&list(&it[1])?.iter().map(read).collect::<Result<String, _>>()?))
}

pub(super) fn number(call: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    if it[0].is_variable() {
        return call.unify(&it[0], &atom(&text(&it[1])?));
    }
    match text(&it[0])?.parse::<f64>() {
        Ok(number) if number.is_finite() => call.unify(&it[1], &Term::number(number)),
        _ => Ok(Answer::No),
    }
}
