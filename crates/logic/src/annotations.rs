//! Annotations: sorted sets of terms, which unify by inclusion.

use smallvec::SmallVec;

use crate::{Bindings, Kind, Node, PureFunctions, Sym, Term, symbol};

/// Inserting is the quickest way to sort a few.
const MOST_INSERTED: usize = 64;

fn from_items(items: impl IntoIterator<Item = Term>, tail: &Term) -> Term {
    // By hand, because NaN breaks the total order that a library sort demands.
    let (mut sorted, mut items) = (SmallVec::<[Term; 4]>::new(), items.into_iter());
    for item in items.by_ref().take(MOST_INSERTED) {
        let at = sorted.partition_point(|earlier| earlier.compare(&item).is_lt());
        if sorted.get(at).is_none_or(|same| same.compare(&item).is_ne()) {
            sorted.insert(at, item);
        }
    }
    if let Some(next) = items.next() {
        sorted = merge_sorted(sorted.into_iter().chain([next]).chain(items).collect()).into();
    }
    Term::list_with_tail(sorted, tail.clone())
}

/// Of equal items the first is kept.
fn merge_sorted(mut items: Vec<Term>) -> Vec<Term> {
    if items.len() < 2 {
        return items;
    }
    let mut right = merge_sorted(items.split_off(items.len() / 2)).into_iter().peekable();
    let mut merged = Vec::new();
    for item in merge_sorted(items) {
        merged.extend(std::iter::from_fn(|| right.next_if(|other| other.compare(&item).is_lt())));
        right.next_if(|other| other.compare(&item).is_eq());
        merged.push(item);
    }
    merged.extend(right);
    merged
}

pub(crate) fn sorted(list: &Term) -> Term {
    from_items(list.items().cloned(), list.tail())
}

pub(crate) fn union(first: &Term, second: &Term) -> Term {
    if second.is_nil() {
        return first.clone();
    }
    from_items(
        first.items().chain(second.items()).cloned(),
        if first.is_nil() { second.tail() } else { first.tail() },
    )
}

impl Node {
    /// Sets the annotations from a list in any order.
    pub fn annotate(&mut self, list: &Term) {
        self.annotations = sorted(list);
    }
}

impl Term {
    pub fn source(agent: Term) -> Term {
        Term::node(Kind::Literal, symbol::SOURCE, [agent])
    }

    pub fn is_source(&self) -> bool {
        self.of_kind(Kind::Literal).is_some_and(|node| node.functor == symbol::SOURCE)
    }

    pub fn annotations(&self) -> impl Iterator<Item = &Term> + Clone {
        self.as_compound().into_iter().flat_map(|literal| literal.annotations.items())
    }

    pub fn annotation(&self, functor: Sym) -> Option<&Term> {
        self.annotations().find(|annotation| annotation.as_literal().is_some_and(|it| it.functor == functor))
    }

    pub fn has_source(&self) -> bool {
        self.annotations().any(Term::is_source)
    }

    /// With this list in place of its annotations. It must be in order.
    pub fn with_annotations(&self, list: Term) -> Term {
        self.with(|node| node.annotations = list)
    }

    pub fn annotated(&self, added: impl IntoIterator<Item = Term>) -> Term {
        self.with(|node| {
            node.annotations =
                from_items(node.annotations.items().cloned().chain(added), node.annotations.tail())
        })
    }

    pub fn without_annotations(&self, unwanted: impl Fn(&Term) -> bool) -> Term {
        if !self.annotations().any(&unwanted) {
            return self.clone();
        }
        self.with(|node| {
            let kept = node.annotations.items().filter(|annotation| !unwanted(annotation)).cloned();
            node.annotations = Term::list_with_tail(kept, node.annotations.tail().clone());
        })
    }
}

impl Bindings {
    /// Unifies each of `wanted` with one of `present`. An open tail of `wanted` takes those left over,
    /// and one of `present` takes those that were missing.
    pub(crate) fn includes(
        &mut self,
        wanted: &Term,
        wanted_base: u32,
        present: &Term,
        present_base: u32,
    ) -> bool {
        if wanted.is_nil() || (wanted.is_settled() && wanted == present) {
            return true;
        }
        let wanted = sorted(&self.resolve_at(wanted, wanted_base, &mut PureFunctions));
        let present = self.resolve_at(present, present_base, &mut PureFunctions);
        let mut left: SmallVec<[&Term; 4]> = present.items().collect();
        let mut missing = Vec::new();
        for annotation in wanted.items() {
            match left.iter().position(|candidate| self.unify(annotation, candidate)) {
                Some(found) => drop(left.remove(found)),
                None if present.tail().is_nil() => return false,
                None => missing.push(annotation.clone()),
            }
        }
        if !missing.is_empty() {
            self.unify(present.tail(), &Term::list(missing));
        }
        if !wanted.tail().is_nil() {
            self.unify(wanted.tail(), &Term::list(left.into_iter().cloned()));
        }
        true
    }
}
