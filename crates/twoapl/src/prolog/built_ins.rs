//! The predicates that are written in Rust.

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Answer, Bindings, Choices, Clause, Kind, Node, PureFunctions, Store, Term, Var};
use fleece_program::twoapl::prolog::{self, RELATIONS};
use rustc_hash::FxHashMap;

use super::order::{compare, compose, parts, sorted_set};
use super::{Prover, arithmetic, atoms, database, solutions};
use crate::print::{show, show_unquoted};

pub(super) type Outcome = Result<Answer, String>;
type BuiltIn = fn(&mut Call<'_, '_, '_>, &[Term]) -> Outcome;

/// A call of a built-in. Its arguments are resolved.
pub(super) struct Call<'c, 'a, 'w> {
    pub prover: &'c mut Prover<'a, 'w>,
    pub store: Store,
    pub bindings: &'c mut Bindings,
}

/// The most arguments of a term that `functor` makes, and the most spaces that `tab` writes.
const MOST_MADE: i64 = 1_000_000;
/// The most characters of a call that an error shows.
const LONGEST_QUOTE: usize = 200;

const BUILT_INS: &[(&str, RangeInclusive<usize>, BuiltIn)] = &[
    ("=", 2..=2, |call, it| call.unify(&it[0], &it[1])),
    ("\\=", 2..=2, |call, it| {
        let mark = call.bindings.mark();
        let unifies = call.bindings.unify(&it[0], &it[1]);
        call.bindings.undo(mark);
        Ok((!unifies).into())
    }),
    ("==", 2..=2, |_, it| ordered(it, Ordering::is_eq)),
    ("\\==", 2..=2, |_, it| ordered(it, Ordering::is_ne)),
    ("@<", 2..=2, |_, it| ordered(it, Ordering::is_lt)),
    ("@>", 2..=2, |_, it| ordered(it, Ordering::is_gt)),
    ("@=<", 2..=2, |_, it| ordered(it, Ordering::is_le)),
    ("@>=", 2..=2, |_, it| ordered(it, Ordering::is_ge)),
    ("compare", 3..=3, |call, it| {
        call.unify(&it[0], &Term::atom(["<", "=", ">"][(compare(&it[1], &it[2]) as i8 + 1) as usize]))
    }),
    ("is", 2..=2, |call, it| call.value(&it[1]).and_then(|value| call.unify(&it[0], &Term::number(value)))),
    ("<", 2..=2, |call, it| call.compare(it, f64::lt)),
    (">", 2..=2, |call, it| call.compare(it, f64::gt)),
    ("=<", 2..=2, |call, it| call.compare(it, f64::le)),
    ("<=", 2..=2, |call, it| call.compare(it, f64::le)),
    (">=", 2..=2, |call, it| call.compare(it, f64::ge)),
    ("=:=", 2..=2, |call, it| call.compare(it, f64::eq)),
    ("=\\=", 2..=2, |call, it| call.compare(it, f64::ne)),
    ("between", 3..=3, between),
    ("fail", 0..=0, |_, _| Ok(Answer::No)),
    ("false", 0..=0, |_, _| Ok(Answer::No)),
    ("call", 1..=8, |call, it| Ok(Answer::Ask(formula(&it[0], &it[1..])?, call.store))),
    ("var", 1..=1, |_, it| Ok(it[0].is_variable().into())),
    ("nonvar", 1..=1, |_, it| Ok((!it[0].is_variable()).into())),
    ("ground", 1..=1, |_, it| Ok(it[0].is_ground().into())),
    ("number", 1..=1, |_, it| Ok(it[0].as_number().is_some().into())),
    ("integer", 1..=1, |_, it| Ok(whole(&it[0]).is_ok().into())),
    ("float", 1..=1, |_, it| Ok((it[0].as_number().is_some() && whole(&it[0]).is_err()).into())),
    ("atom", 1..=1, |_, it| Ok((arity(&it[0]) == Some(0)).into())),
    ("atomic", 1..=1, |_, it| Ok((arity(&it[0]) == Some(0) || it[0].as_number().is_some()).into())),
    ("compound", 1..=1, |_, it| Ok((arity(&it[0]) > Some(0)).into())),
    ("callable", 1..=1, |_, it| Ok(it[0].as_literal().is_some().into())),
    ("is_list", 1..=1, |_, it| Ok(it[0].tail().is_nil().into())),
    ("functor", 3..=3, functor),
    ("arg", 3..=3, argument),
    ("=..", 2..=2, univ),
    ("copy_term", 2..=2, |call, it| {
        let copy = call.adopt(&Clause::new(&it[0]));
        call.unify(&it[1], &copy)
    }),
    ("$size", 2..=2, |call, it| call.unify(&it[1], &Term::count(it[0].items().count()))),
    ("sort", 2..=2, |call, it| call.unify(&it[1], &Term::list(sorted_set(list(&it[0])?)))),
    ("msort", 2..=2, |call, it| sort_by(call, it, |term| term)),
    ("keysort", 2..=2, |call, it| sort_by(call, it, |pair| pair.arguments().first().unwrap_or(pair))),
    ("findall", 3..=3, solutions::find_all),
    ("bagof", 3..=3, |call, it| solutions::group(call, it, |bag| bag)),
    ("setof", 3..=3, |call, it| solutions::group(call, it, sorted_set)),
    ("assert", 1..=1, |call, it| database::add(call, &it[0], true)),
    ("assertz", 1..=1, |call, it| database::add(call, &it[0], true)),
    ("asserta", 1..=1, |call, it| database::add(call, &it[0], false)),
    ("$parts", 3..=3, database::parts),
    ("$stored", 3..=3, database::stored),
    ("$erase", 1..=1, database::erase),
    ("atom_length", 2..=2, |call, it| call.unify(&it[1], &Term::count(atoms::text(&it[0])?.chars().count()))),
    ("atom_concat", 3..=3, atoms::concatenate),
    ("atom_chars", 2..=2, |call, it| {
        atoms::spell(call, it, |letter| compose(&letter.to_string(), Vec::new()))
    }),
    ("atom_codes", 2..=2, |call, it| atoms::spell(call, it, |letter| Term::count(letter as usize))),
    ("atom_number", 2..=2, atoms::number),
    ("write", 1..=1, |call, it| call.write(format_args!("{}", show_unquoted(&it[0])))),
    ("writeq", 1..=1, |call, it| call.write(format_args!("{}", show(&it[0])))),
    ("writeln", 1..=1, |call, it| call.write(format_args!("{}\n", show_unquoted(&it[0])))),
    ("nl", 0..=0, |call, _| call.write(format_args!("\n"))),
    ("tab", 1..=1, |call, it| {
        let width = call.value(&it[0])?.clamp(0.0, MOST_MADE as f64) as usize;
        call.write(format_args!("{}", " ".repeat(width)))
    }),
];

/// A clause for each one that is no operator, so that a module's own predicate can hide it, and another under `$name`.
pub(super) fn as_clauses() -> impl Iterator<Item = Clause> {
    let named = BUILT_INS.iter().filter(|(name, ..)| !RELATIONS.contains(name));
    named.flat_map(|(name, arities, _)| arities.clone().map(move |arity| (*name, arity as u32))).flat_map(
        |(name, slots)| {
            let arguments = move || (0..slots).map(|slot| Term::Var(Var::new(slot, symbol::UNDERSCORE)));
            let body = Some(Term::node(Kind::Action, Sym::new(name), arguments()));
            let heads = [name.to_owned(), format!("${name}")];
            heads.map(|head| Clause { head: Term::structure(&head, arguments()), body: body.clone(), slots })
        },
    )
}

pub(super) fn call(
    prover: &mut Prover<'_, '_>,
    node: &Node,
    base: u32,
    store: Store,
    bindings: &mut Bindings,
) -> Outcome {
    static BY_NAME: LazyLock<FxHashMap<Sym, BuiltIn>> =
        LazyLock::new(|| BUILT_INS.iter().map(|(name, _, built_in)| (Sym::new(name), *built_in)).collect());
    let Some(built_in) = BY_NAME.get(&node.functor) else { return Ok(Answer::No) };
    let resolved = node.map(|argument| bindings.resolve_at(argument, base, &mut PureFunctions));
    built_in(&mut Call { prover, store, bindings }, &resolved.arguments).map_err(|reason| {
        match node.functor.as_str().starts_with('$') {
            true => reason,
            false => format!("{reason}, in `{:.LONGEST_QUOTE$}`", show(&resolved.into_term()).to_string()),
        }
    })
}

impl Call<'_, '_, '_> {
    pub fn unify(&mut self, left: &Term, right: &Term) -> Outcome {
        Ok(self.bindings.unify(left, right).into())
    }

    /// A clause's head, with new variables.
    pub fn adopt(&mut self, clause: &Clause) -> Term {
        self.bindings.adopt(&clause.head, clause.slots)
    }

    fn value(&mut self, expression: &Term) -> Result<f64, String> {
        arithmetic::evaluate(expression, &mut || {
            self.prover.effects.drew_number = true;
            Ok(self.prover.context.as_mut().ok_or("a view draws no random numbers")?.random.fraction())
        })
    }

    fn compare(&mut self, sides: &[Term], holds: fn(&f64, &f64) -> bool) -> Outcome {
        Ok(holds(&self.value(&sides[0])?, &self.value(&sides[1])?).into())
    }

    fn write(&mut self, text: std::fmt::Arguments<'_>) -> Outcome {
        self.prover.effects.written += &text.to_string();
        Ok(Answer::Yes)
    }
}

/// Says that an argument is not what it must be.
pub(super) fn not_a(what: &str, term: &Term) -> String {
    match term {
        Term::Var(_) => format!("`{}` has no value, but must be {what}", show(term)),
        _ => format!("`{}` is not {what}", show(term)),
    }
}

/// A term, with more arguments, as something to prove.
pub(super) fn formula(goal: &Term, more: &[Term]) -> Result<Term, String> {
    goal.as_literal().ok_or_else(|| not_a("a goal", goal))?;
    Ok(prolog::as_formula(&match more {
        [] => goal.clone(),
        _ => goal.with(|node| {
            node.kind = Kind::Literal;
            node.arguments.extend(more.iter().cloned());
        }),
    }))
}

pub(super) fn list(term: &Term) -> Result<Vec<Term>, String> {
    if term.tail().is_nil() { Ok(term.items().cloned().collect()) } else { Err(not_a("a list", term)) }
}

fn whole(term: &Term) -> Result<i64, String> {
    let number = term.as_number().filter(|number| number.fract() == 0.0);
    number.map(|number| number as i64).ok_or_else(|| not_a("a whole number", term))
}

fn arity(term: &Term) -> Option<usize> {
    parts(term).map(|(_, arguments)| arguments.len())
}

fn ordered(sides: &[Term], holds: fn(Ordering) -> bool) -> Outcome {
    Ok(holds(compare(&sides[0], &sides[1])).into())
}

fn between(_: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    let is_endless = it[1].as_name().is_some_and(|name| matches!(name.as_str(), "inf" | "infinite"));
    let (next, last) = (whole(&it[0])?, if is_endless { i64::MAX } else { whole(&it[1])? }.min(i64::MAX - 1));
    Ok(match &it[2] {
        Term::Var(_) => Answer::Each(it[2].clone(), Choices::Range { next, last, step: 1 }),
        number => (next..=last).contains(&whole(number)?).into(),
    })
}

fn sort_by(call: &mut Call<'_, '_, '_>, it: &[Term], key: fn(&Term) -> &Term) -> Outcome {
    let mut items = list(&it[0])?;
    items.sort_by(|a, b| compare(key(a), key(b)));
    call.unify(&it[1], &Term::list(items))
}

/// A term's name and then its arguments.
fn taken_apart(term: &Term) -> Vec<Term> {
    parts(term).map_or(vec![term.clone()], |(name, arguments)| {
        [compose(name, Vec::new())].into_iter().chain(arguments.into_iter().cloned()).collect()
    })
}

fn put_together(name: &Term, arguments: Vec<Term>) -> Result<Term, String> {
    match parts(name) {
        Some((name, own)) if own.is_empty() => Ok(compose(name, arguments)),
        _ if arguments.is_empty() && name.as_number().is_some() => Ok(name.clone()),
        _ => Err(not_a("a name", name)),
    }
}

fn functor(call: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    if !it[0].is_variable() {
        let parts = taken_apart(&it[0]);
        return call.unify(
            &Term::list(it[1..].to_vec()),
            &Term::list([parts[0].clone(), Term::count(parts.len() - 1)]),
        );
    }
    let arity = Some(whole(&it[2])?).filter(|arity| (0..=MOST_MADE).contains(arity));
    let arguments =
        (0..arity.ok_or_else(|| not_a("an arity", &it[2]))?).map(|_| call.bindings.fresh(symbol::UNDERSCORE));
    let term = put_together(&it[1], arguments.collect())?;
    call.unify(&it[0], &term)
}

fn argument(_: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    let (_, arguments) = parts(&it[1]).ok_or_else(|| not_a("a structure", &it[1]))?;
    let numbered =
        arguments.into_iter().zip(1..).map(|(argument, at)| Term::list([Term::count(at), argument.clone()]));
    Ok(Answer::Each(Term::list([it[0].clone(), it[2].clone()]), Choices::Items(Term::list(numbered))))
}

fn univ(call: &mut Call<'_, '_, '_>, it: &[Term]) -> Outcome {
    if !it[0].is_variable() {
        return call.unify(&it[1], &Term::list(taken_apart(&it[0])));
    }
    let (name, arguments) =
        it[1].split_first().ok_or_else(|| not_a("a list that starts with a name", &it[1]))?;
    call.unify(&it[0], &put_together(name, list(arguments)?)?)
}
