//! Equality, order and hashing of terms.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::collection::Contents;
use crate::{Kind, Literal, Node, Shared, Sym, Term, Var, deeper};

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Number(a, _), Term::Number(b, _)) => a == b,
            (Term::Atom(a, _), Term::Atom(b, _)) => a == b,
            (Term::Cons(a), Term::Cons(b)) if Shared::ptr_eq(a, b) => true,
            _ => self.equals(other),
        }
    }
}

impl Term {
    fn equals(&self, other: &Term) -> bool {
        let (mut left, mut right) = (self, other);
        while let (Term::Cons(a), Term::Cons(b)) = (left, right) {
            if Shared::ptr_eq(a, b) {
                return true;
            }
            if !deeper(|| a.head == b.head) {
                return false;
            }
            (left, right) = (&a.tail, &b.tail);
        }
        match (left, right) {
            (Term::Number(a, _), Term::Number(b, _)) => a == b,
            (Term::Atom(a, _), Term::Atom(b, _)) => a == b,
            (Term::Text(a), Term::Text(b)) => **a == **b,
            (Term::Var(a), Term::Var(b)) => a.slot() == b.slot(),
            (Term::Nil, Term::Nil) => true,
            (Term::Node(a), Term::Node(b)) => {
                Shared::ptr_eq(a, b)
                    || (a.functor == b.functor
                        && left.same_structure(right)
                        && (a.annotations.is_nil() && b.annotations.is_nil()
                            || deeper(|| a.annotations == b.annotations)))
            }
            (Term::Collection(a), Term::Collection(b)) => {
                let as_set = |contents: &mut Contents| {
                    matches!(contents, Contents::Set(_)).then(|| contents.members())
                };
                a.is(b) || a.with(as_set).is_some_and(|members| Some(members) == b.with(as_set))
            }
            _ => false,
        }
    }

    /// Equality, but for the outermost annotations.
    pub fn same_structure(&self, other: &Term) -> bool {
        let (Some(a), Some(b)) = (self.as_compound(), other.as_compound()) else { return self == other };
        (a.kind, a.functor, a.negated) == (b.kind, b.functor, b.negated)
            && a.namespace == b.namespace
            && a.arguments.len() == b.arguments.len()
            && a.arguments.iter().zip(b.arguments).all(|pair| match pair {
                (Term::Number(x, _), Term::Number(y, _)) => x == y,
                (Term::Atom(x, _), Term::Atom(y, _)) => x == y,
                (x, y) => deeper(|| x.equals(y)),
            })
    }

    /// Jason's order: numbers, strings, lists, literals, variables.
    #[inline(always)]
    pub fn compare(&self, other: &Term) -> Ordering {
        match (self, other) {
            (Term::Number(a, _), Term::Number(b, _)) => a.partial_cmp(b).unwrap_or(Ordering::Equal),
            (Term::Atom(a, _), Term::Atom(b, _)) => compare_names(*a, *b),
            (Term::Nil, Term::Nil) => Ordering::Equal,
            _ => self.compare_any(other),
        }
    }

    /// Sorts as [`Term::compare`] orders, and keeps the order of equal terms.
    pub fn sort(terms: &mut Vec<Term>) {
        // The library's sorts may panic when NaN breaks the order.
        if !terms.iter().all(Term::is_orderly) {
            *terms = merge_sorted(std::mem::take(terms));
        } else if let Some(numbers) = leading_numbers(terms) {
            let mut ranked: Vec<(f64, Term)> = numbers.into_iter().zip(terms.drain(..)).collect();
            ranked.sort_by(|(x, a), (y, b)| {
                if x == y {
                    a.compare(b)
                } else if x < y {
                    Ordering::Less
                } else {
                    Ordering::Greater
                }
            });
            terms.extend(ranked.into_iter().map(|(_, term)| term));
        } else {
            terms.sort_by(Term::compare);
        }
    }

    /// Sorts, and keeps the first of equal terms.
    pub fn sort_unique(terms: &mut Vec<Term>) {
        if !terms.is_sorted_by(|a, b| a.compare(b).is_lt()) {
            Term::sort(terms);
            terms.dedup_by(|a, b| a.compare(b).is_eq());
        }
    }

    /// Whether it is surely one of the terms that have a total order.
    #[inline(always)]
    fn is_orderly(&self) -> bool {
        match self {
            Term::Number(number, _) => !number.is_nan(),
            Term::Atom(..) | Term::Nil | Term::Text(_) => true,
            _ => self.has_orderly_parts(),
        }
    }

    fn has_orderly_parts(&self) -> bool {
        deeper(|| match self {
            Term::Cons(_) => self.items().all(Term::is_orderly) && self.tail().is_orderly(),
            Term::Node(node) => {
                node.arguments.iter().all(Term::is_orderly)
                    && (node.namespace.is_orderly() && node.annotations.is_orderly())
            }
            _ => false,
        })
    }

    /// Most structures that are compared differ in their names, or in a number or an atom.
    #[inline(never)]
    fn compare_any(&self, other: &Term) -> Ordering {
        if let (Term::Node(a), Term::Node(b)) = (self, other)
            && (a.kind, b.kind) == (Kind::Literal, Kind::Literal)
            && a.negated == b.negated
            && matches!((&a.namespace, &b.namespace), (Term::Atom(x, _), Term::Atom(y, _)) if x == y)
        {
            if a.functor != b.functor {
                return compare_text(a.functor.as_str(), b.functor.as_str());
            }
            for pair in a.arguments.iter().zip(&b.arguments) {
                match pair {
                    (Term::Number(x, _), Term::Number(y, _)) if x < y => return Ordering::Less,
                    (Term::Number(x, _), Term::Number(y, _)) if x > y => return Ordering::Greater,
                    (Term::Number(..), Term::Number(..)) => {}
                    (Term::Atom(x, _), Term::Atom(y, _)) if x == y => {}
                    (Term::Atom(x, _), Term::Atom(y, _)) => return compare_text(x.as_str(), y.as_str()),
                    _ => break,
                }
            }
        }
        self.compare_parts(other)
    }

    #[inline(never)]
    fn compare_parts(&self, other: &Term) -> Ordering {
        let (mut left, mut right) = (self, other);
        while let (Term::Cons(a), Term::Cons(b)) = (left, right) {
            let order = deeper(|| a.head.compare(&b.head));
            if order.is_ne() {
                return order;
            }
            (left, right) = (&a.tail, &b.tail);
        }
        match (left, right) {
            (Term::Number(a, _), Term::Number(b, _)) => a.partial_cmp(b).unwrap_or(Ordering::Equal),
            (Term::Text(a), Term::Text(b)) => compare_text(a, b),
            (Term::Var(a), Term::Var(b)) => compare_variables(*a, *b),
            (Term::Collection(_), Term::Collection(_)) => left.to_string().cmp(&right.to_string()),
            _ => {
                left.rank().cmp(&right.rank()).then_with(|| match (left.as_compound(), right.as_compound()) {
                    (Some(a), Some(b)) => deeper(|| compare_literals(a, b)),
                    _ => Ordering::Equal,
                })
            }
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Term::Number(_, _) => 0,
            Term::Text(_) => 1,
            Term::Nil => 2,
            Term::Cons(_) => 3,
            Term::Var(_) => 7,
            _ if self.is_variable() => 6,
            Term::Atom(..) | Term::Node(_) => 4,
            Term::Collection(_) => 5,
        }
    }

    /// Hashes the first few parts of a ground term. Terms that unify hash alike, so annotations do not count.
    pub(crate) fn hash_outline(&self, hasher: &mut impl Hasher, budget: &mut u32) {
        if *budget == 0 {
            return;
        }
        *budget -= 1;
        match self {
            // Adding zero turns -0 into 0, and folding the halves spreads whole numbers over the low bits.
            Term::Number(number, _) => {
                let bits = (number + 0.0).to_bits();
                (bits ^ (bits >> 32)).hash(hasher);
            }
            Term::Text(text) => text.as_str().hash(hasher),
            Term::Atom(functor, _) => functor.hash(hasher),
            Term::Cons(cons) => {
                cons.head.hash_outline(hasher, budget);
                cons.tail.hash_outline(hasher, budget);
            }
            Term::Node(node) => {
                node.functor.hash(hasher);
                node.arguments.iter().for_each(|argument| argument.hash_outline(hasher, budget));
            }
            Term::Nil | Term::Var(_) | Term::Collection(_) => {}
        }
    }
}

/// The first argument of each, if all are structures of one name that begin with a number, as the entries of a ranking do.
fn leading_numbers(terms: &[Term]) -> Option<Vec<f64>> {
    let name = |term: &Term| match term.of_kind(Kind::Literal)? {
        node @ &Node { namespace: Term::Atom(namespace, _), .. } => {
            Some((namespace, node.functor, node.negated))
        }
        _ => None,
    };
    let first = name(terms.first()?)?;
    terms
        .iter()
        .map(|term| term.arguments().first().filter(|_| name(term) == Some(first))?.as_number())
        .collect()
}

fn merge_sorted(mut terms: Vec<Term>) -> Vec<Term> {
    if terms.len() < 2 {
        return terms;
    }
    let mut back = merge_sorted(terms.split_off(terms.len() / 2)).into_iter().peekable();
    let mut merged = Vec::with_capacity(terms.len() + back.len());
    for term in merge_sorted(terms) {
        merged.extend(std::iter::from_fn(|| back.next_if(|other| other.compare(&term).is_lt())));
        merged.push(term);
    }
    merged.extend(back);
    merged
}

#[inline(always)]
fn compare_names(a: Sym, b: Sym) -> Ordering {
    if a == b { Ordering::Equal } else { compare_text(a.as_str(), b.as_str()) }
}

/// Java compares UTF-16 units.
fn compare_text(a: &str, b: &str) -> Ordering {
    match a.bytes().zip(b.bytes()).find(|(x, y)| x != y) {
        None => a.len().cmp(&b.len()),
        Some((x, y)) if x.is_ascii() || y.is_ascii() => x.cmp(&y),
        Some(_) => a.encode_utf16().cmp(b.encode_utf16()),
    }
}

fn compare_variables(a: Var, b: Var) -> Ordering {
    if a.slot() == b.slot() {
        return Ordering::Equal;
    }
    let key = |variable: Var| {
        let is_named = !variable.is_renamed() && !variable.name().as_str().starts_with('_');
        (!is_named, if is_named { variable.name().as_str() } else { "" }, variable.slot())
    };
    key(a).cmp(&key(b))
}

fn compare_literals(a: Literal<'_>, b: Literal<'_>) -> Ordering {
    let by_namespace =
        if a.namespace == b.namespace { Ordering::Equal } else { a.namespace.compare(b.namespace) };
    let by_argument =
        || a.arguments.iter().zip(b.arguments).map(|(a, b)| a.compare(b)).find(|order| order.is_ne());
    by_namespace
        .then_with(|| compare_names(a.functor, b.functor))
        .then(a.negated.cmp(&b.negated))
        .then_with(|| by_argument().unwrap_or(a.arguments.len().cmp(&b.arguments.len())))
        .then_with(|| a.annotations.compare(b.annotations))
}
