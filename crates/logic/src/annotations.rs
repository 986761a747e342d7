//! Annotations: sorted sets of terms, which unify by inclusion.

use smallvec::SmallVec;

use crate::{Bindings, Kind, Literal, Node, PureFunctions, Sym, Term, symbol};

/// Inserting is the quickest way to sort a few.
const MOST_INSERTED: usize = 64;

fn from_items(items: impl IntoIterator<Item = Term>, tail: &Term) -> Term {
    let (mut sorted, mut items) = (SmallVec::<[Term; 4]>::new(), items.into_iter());
    for item in items.by_ref().take(MOST_INSERTED) {
        if sorted.last().is_none_or(|last| last.compare(&item).is_lt()) {
            sorted.push(item);
            continue;
        }
        let at = sorted.partition_point(|earlier| earlier.compare(&item).is_lt());
        if sorted.get(at).is_none_or(|same| same.compare(&item).is_ne()) {
            sorted.insert(at, item);
        }
    }
    if let Some(next) = items.next() {
        let mut all = sorted.into_iter().chain([next]).chain(items).collect();
        Term::sort_unique(&mut all);
        sorted = all.into();
    }
    Term::list_from_last(std::iter::from_fn(|| sorted.pop()), tail.clone())
}

pub(crate) fn sorted(list: &Term) -> Term {
    if list.items().is_sorted_by(|a, b| a.compare(b).is_lt()) {
        return list.clone();
    }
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

/// A list in order with one more item, or `None` if it has that. Only the cells before it are new.
pub(crate) fn inserted(list: &Term, item: &Term) -> Option<Term> {
    let cells: SmallVec<[(&Term, &Term); 8]> =
        std::iter::successors(list.split_first(), |(_, tail)| tail.split_first()).collect();
    let (before, after) = cells.split_at(cells.partition_point(|(own, _)| own.compare(item).is_lt()));
    let rest = before.last().map_or(list, |(_, tail)| tail);
    after.first().is_none_or(|(next, _)| next.compare(item).is_ne()).then(|| {
        let tail = Term::cons(item.clone(), rest.clone());
        Term::list_from_last(before.iter().rev().map(|(own, _)| Term::clone(own)), tail)
    })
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

    /// Whether this is a closed list of annotations of which no two could take the same one of another's, in their final order.
    pub(crate) fn has_distinct_names(&self) -> bool {
        let name = |item: &Term| {
            let is_plain =
                |it: &Literal<'_>| it.kind == Kind::Literal && it.namespace.is_atom(symbol::DEFAULT);
            item.as_compound().filter(is_plain).map(|it| it.functor.as_str()).filter(|it| it.is_ascii())
        };
        !self.is_evaluable()
            && self.tail().is_nil()
            && self.items().is_sorted_by(|a, b| name(a).zip(name(b)).is_some_and(|(a, b)| a < b))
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
        } else if present.is_settled() && present.tail().is_nil() && wanted.has_distinct_names() {
            let mut is_among =
                |it: &Term| present.items().any(|held| self.unify_at(it, wanted_base, held, 0));
            return wanted.items().all(&mut is_among);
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
