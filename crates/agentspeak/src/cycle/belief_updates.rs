//! `+b`, `-b` and their relatives.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Key, Kind, Renaming, Term};

use super::Cycle;
use super::environment::is_percept;
use super::steps::Next;
use crate::customs::Change;
use crate::intention::Event;
use crate::loading::OWN_SOURCE;

impl Cycle<'_, '_> {
    pub(super) fn update_beliefs(&mut self, operator: Sym, written: &Term, bindings: &mut Bindings) -> Next {
        let belief = self.own_literal(written, bindings, None);
        let waits = self.agent.options.same_focus
            && operator != symbol::ADD_NEW_FOCUS
            && operator != symbol::DELETE_NEW_FOCUS;
        let mark = bindings.mark();
        if operator == symbol::REPLACE {
            let removed = match self.take_own_fact(&belief) {
                held @ Some(_) => held,
                None => {
                    let any = belief.with(|node| {
                        node.arguments.iter_mut().for_each(|it| *it = bindings.fresh(symbol::UNDERSCORE))
                    });
                    self.forget(&any, bindings)
                }
            };
            if let Some(removed) = removed {
                self.post(Event::new(symbol::MINUS, &removed));
            }
            bindings.undo(mark);
        }
        let (sign, change) = if operator == symbol::MINUS || operator == symbol::DELETE_NEW_FOCUS {
            (symbol::MINUS, self.forget(&belief, bindings))
        } else {
            if self.agent.program.log.is_some() {
                self.note_assertion(&belief);
            }
            let news = self.store(Clause::new(&belief), operator == symbol::ADD_LAST);
            (symbol::PLUS, news.map(|news| if belief.is_ground() { news } else { belief }))
        };
        let mut renaming = Renaming::default();
        match change.map(|literal| Event::renamed(sign, &literal, &mut renaming)) {
            Some(event) if waits => return self.await_plan(event, &renaming),
            Some(event) => self.post(event),
            None => {}
        }
        // What `-b(X)` binds comes back with its event, so without one X stays open.
        bindings.undo(mark);
        Next::Advance
    }

    /// What `-+belief` does in the usual case: the first fact of its predicate is plain and the agent's own, and goes.
    #[inline]
    fn take_own_fact(&mut self, belief: &Term) -> Option<Term> {
        let is_own =
            |term: &Term| term.of_kind(Kind::Literal).is_some_and(|it| it.annotations == *OWN_SOURCE);
        let is_plain = |it: &Clause| {
            it.body.is_none()
                && it.head.is_settled()
                && is_own(&it.head)
                && it.head.arguments().iter().all(Term::is_plain_value)
        };
        let key = Key::of(belief).filter(|_| is_own(belief) && !self.agent.customs.is_some())?;
        Some(self.agent.beliefs.take_first_if(key, is_plain)?.head)
    }

    /// Adds a clause. For a fact that is new or has new annotations, returns the literal of its event.
    pub fn store(&mut self, clause: Clause, last: bool) -> Option<Term> {
        if clause.head.as_literal().is_none_or(|head| head.kind != Kind::Literal)
            || Key::of(&clause.head).is_none()
        {
            self.warn(format!("`{}` cannot be a belief", clause.head.without_annotations(Term::is_source)));
            return None;
        }
        if !self.is_revision_accepted(|| Change::Add(clause.to_term())) {
            return None;
        }
        let is_fact = clause.body.is_none();
        if self.agent.perceived_at.is_some() && is_fact && is_percept(&clause.head) {
            self.agent.percepts.push(clause.head.clone());
        }
        self.agent.beliefs.add(clause, last).filter(|_| is_fact)
    }

    /// Takes the annotations of a resolved `pattern` from the first belief that it unifies with. Returns the literal
    /// of the event, which a pattern with variables raises only if the belief is then gone.
    pub fn forget(&mut self, pattern: &Term, bindings: &mut Bindings) -> Option<Term> {
        if !self.is_revision_accepted(|| Change::Remove(pattern.clone())) {
            return None;
        }
        let annotations =
            |literal: &Term| literal.annotations().cloned().collect::<smallvec::SmallVec<[Term; 2]>>();
        if pattern.is_ground() || pattern.of_kind(Kind::Rule).is_some() {
            let clause = Clause::new(pattern);
            let is_removed = self.agent.beliefs.remove(&clause, &annotations(&clause.head));
            if pattern.is_ground() || is_removed {
                return is_removed.then_some(clause.head).filter(|_| clause.body.is_none());
            }
        }
        Key::of(pattern)?;
        let held = self
            .agent
            .beliefs
            .matching(pattern)
            .find(|clause| unify_with(pattern, clause, bindings))?
            .clone();
        let removed = bindings.resolve(pattern, self);
        let taken = annotations(&removed);
        self.agent.beliefs.remove(&held, &taken);
        held.head
            .annotations()
            .all(|annotation| !annotation.is_source() || taken.contains(annotation))
            .then_some(removed)
    }
}

/// Unifies a pattern of `bindings` with the head of a clause.
pub(crate) fn unify_with(pattern: &Term, clause: &Clause, bindings: &mut Bindings) -> bool {
    let (mark, base) = (bindings.mark(), bindings.grow(clause.slots));
    let unified = bindings.unify_at(pattern, 0, &clause.head, base);
    if !unified {
        bindings.undo(mark);
    }
    unified
}
