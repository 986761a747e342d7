//! Equality, order and hashing of terms.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::collection::Contents;
use crate::{Literal, Shared, Term, Var, deeper};

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Number(a, _), Term::Number(b, _)) => a == b,
            (Term::Atom(a, _), Term::Atom(b, _)) => a == b,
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
                    || (left.same_structure(right) && deeper(|| a.annotations == b.annotations))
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
            && deeper(|| a.arguments == b.arguments)
    }

    /// Jason's order: numbers, strings, lists, literals, variables.
    pub fn compare(&self, other: &Term) -> Ordering {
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

/// Java compares UTF-16 units.
fn compare_text(a: &str, b: &str) -> Ordering {
    if a.is_ascii() || b.is_ascii() { a.cmp(b) } else { a.encode_utf16().cmp(b.encode_utf16()) }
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
        .then_with(|| {
            if a.functor == b.functor {
                Ordering::Equal
            } else {
                compare_text(a.functor.as_str(), b.functor.as_str())
            }
        })
        .then(a.negated.cmp(&b.negated))
        .then_with(|| by_argument().unwrap_or(a.arguments.len().cmp(&b.arguments.len())))
        .then_with(|| a.annotations.compare(b.annotations))
}
