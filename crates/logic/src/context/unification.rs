//! Unifying terms whose variables have options, part by part, so that unrelated ones are not joined.

use super::{Context, Outcome};
use crate::{Bindings, Kind, Node, Term, deeper, symbol};

impl Context {
    /// Definition 6, where one side is an event and the other a trigger. It keeps the substitutions under which the terms
    /// unify, with the annotations of `left` among those of `right`. Neither may hold arithmetic that varies.
    pub fn unification(&mut self, left: &Term, right: &Term, bindings: &mut Bindings) -> Outcome {
        let mut pending = vec![(left.clone(), right.clone())];
        while let Some((left, right)) = pending.pop() {
            let [left, right] = [left, right].map(|side| match bindings.follow(&side, 0).0 {
                Term::Var(_) => bindings.expand(&side),
                value => value.clone(),
            });
            let is_free = |side: &Term, other: &Term| {
                matches!(side, Term::Var(open) if !self.has_options_for(*open) && !bindings.occurs(open.slot(), other))
                    && !bindings.expand(other).is_evaluable()
                    && other.as_literal().is_none_or(|it| it.namespace.is_atom(symbol::DEFAULT))
            };
            let unifies = match (&left, &right) {
                _ if !self.varies(&left, bindings) && !self.varies(&right, bindings) => {
                    bindings.unify(&left, &right)
                }
                (Term::Var(open), value) | (value, Term::Var(open)) if is_free(&Term::Var(*open), value) => {
                    bindings.set(open.slot(), value.clone());
                    true
                }
                _ => match parts(&left, &right) {
                    Some(parts) => {
                        pending.extend(parts.into_iter().rev());
                        true
                    }
                    None => self.restrict_by(&[&left, &right], &[], bindings, |bindings, answers| {
                        let unifies = bindings.unify(&left, &right) && !bindings.has_fault();
                        bindings.take_fault();
                        if unifies { answers.add(bindings).map(drop) } else { Ok(()) }
                    })?,
                },
            };
            if !unifies {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A term with a new variable in place of each expression in it that varies, and those pairs.
    pub fn name_expressions(
        &self,
        term: &Term,
        bindings: &mut Bindings,
        named: &mut Vec<(Term, Term)>,
    ) -> Term {
        match term {
            _ if !term.is_evaluable() || !self.varies(term, bindings) => term.clone(),
            Term::Node(node) if matches!(node.kind, Kind::Arithmetic | Kind::Function | Kind::Variable) => {
                let name = bindings.fresh(symbol::UNDERSCORE);
                named.push((name.clone(), term.clone()));
                name
            }
            Term::Node(node) => {
                deeper(|| node.map(|part| self.name_expressions(part, bindings, named)).into_term())
            }
            list => deeper(|| {
                let items: Vec<Term> =
                    list.items().map(|it| self.name_expressions(it, bindings, named)).collect();
                Term::list_with_tail(items, self.name_expressions(list.tail(), bindings, named))
            }),
        }
    }
}

/// The pairs that must unify for two lists or two plain literals of one predicate to do so.
fn parts(left: &Term, right: &Term) -> Option<Vec<(Term, Term)>> {
    if let Some(((a, a_rest), (b, b_rest))) = left.split_first().zip(right.split_first()) {
        return Some(vec![(a.clone(), b.clone()), (a_rest.clone(), b_rest.clone())]);
    }
    let (a, b) = left.of_kind(Kind::Literal).zip(right.of_kind(Kind::Literal))?;
    if (a.functor, a.negated, a.arguments.len()) != (b.functor, b.negated, b.arguments.len()) {
        return Some(vec![(Term::TRUE, Term::FALSE)]);
    } else if a.functor == symbol::EMPTY {
        return None;
    }
    let mut pairs = vec![(a.namespace.clone(), b.namespace.clone())];
    pairs.extend(a.arguments.iter().cloned().zip(b.arguments.iter().cloned()));
    // Annotations unify by a rule of their own, so they go on, on literals with nothing else to them.
    let carrier = |node: &Node| {
        let mut carrier = Node::new(Kind::Literal, symbol::EMPTY, [Term::Nil]);
        carrier.annotations = node.annotations.clone();
        carrier.into_term()
    };
    pairs.extend((!a.annotations.is_nil()).then(|| (carrier(a), carrier(b))));
    Some(pairs)
}
