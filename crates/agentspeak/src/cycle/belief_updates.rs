//! `+b`, `-b` and their relatives.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Key, Kind, Renaming, Term};

use super::Cycle;
use super::environment::is_percept;
use super::steps::Next;
use crate::customs::Change;
use crate::intention::Event;
use crate::loading::OWN_SOURCE;

#[inline(always)]
fn is_removal(operator: Sym) -> bool {
    operator == symbol::MINUS || operator == symbol::DELETE_NEW_FOCUS
}

#[inline(always)]
fn is_own(literal: &Term) -> bool {
    literal.of_kind(Kind::Literal).is_some_and(|it| it.annotations == *OWN_SOURCE)
}

/// What `-+` usually meets, and can take without unifying.
#[inline(always)]
pub(super) fn is_plain_own_fact(clause: &Clause) -> bool {
    clause.body.is_none()
        && clause.head.is_settled()
        && is_own(&clause.head)
        && clause.head.arguments().iter().all(Term::is_plain_value)
}

impl Cycle<'_, '_> {
    pub(super) fn update_beliefs(&mut self, operator: Sym, written: &Term, bindings: &mut Bindings) -> Next {
        let belief = self.own_literal(written, bindings, None);
        let waits = self.agent.options.same_focus
            && operator != symbol::ADD_NEW_FOCUS
            && operator != symbol::DELETE_NEW_FOCUS;
        let mark = bindings.mark();
        let change =
            self.change_beliefs(operator, belief, bindings, |cycle, replaced| cycle.post_loss(replaced));
        let sign = if is_removal(operator) { symbol::MINUS } else { symbol::PLUS };
        let mut renaming = Renaming::default();
        match change.map(|literal| Event::taking(sign, literal, &mut renaming)) {
            Some(event) if waits => return self.await_plan(event, &renaming),
            Some(event) => self.post(event),
            None => {}
        }
        // What `-b(X)` binds comes back with its event, so without one X stays open.
        bindings.undo(mark);
        Next::Advance
    }

    /// The same where no plan takes the events. Says whether there would be one to wait for.
    #[inline(never)]
    pub(super) fn update_unheeded(&mut self, operator: Sym, written: &Term, bindings: &mut Bindings) -> bool {
        let (belief, mark, mut lost) = (self.own_literal(written, bindings, None), bindings.mark(), None);
        let change = self.change_beliefs(operator, belief, bindings, |_, replaced| lost = Some(replaced));
        if change.is_none() {
            bindings.undo(mark);
            lost.into_iter().for_each(|replaced| self.post_loss(replaced));
        }
        bindings.commit();
        change.is_some()
    }

    pub(super) fn post_loss(&mut self, belief: Term) {
        self.post(Event::taking(symbol::MINUS, belief, &mut Renaming::default()));
    }

    /// Gives the literal of the event, if there is one. `lose` gets that of the event before it, for what `-+` removes.
    #[inline(always)]
    pub(super) fn change_beliefs(
        &mut self,
        operator: Sym,
        belief: Term,
        bindings: &mut Bindings,
        lose: impl FnOnce(&mut Self, Term),
    ) -> Option<Term> {
        if is_removal(operator) {
            return self.forget(&belief, bindings);
        } else if operator == symbol::REPLACE {
            let is_usual = is_own(&belief) && !self.agent.customs.is_some();
            let beliefs = &mut self.agent.beliefs;
            if is_usual
                && belief.is_ground()
                && self.agent.program.log.is_none()
                && let Some(held) =
                    Key::of(&belief).and_then(|key| beliefs.renew_only_if(key, is_plain_own_fact))
            {
                let replaced = std::mem::replace(held, belief.clone());
                lose(self, replaced);
                return Some(belief);
            }
            let first = Key::of(&belief).filter(|_| is_usual);
            let replaced = first.and_then(|key| Some(beliefs.take_first_if(key, is_plain_own_fact)?.head));
            if let Some(replaced) = replaced.or_else(|| self.forget_any_like(&belief, bindings)) {
                lose(self, replaced);
            }
        }
        if self.agent.program.log.is_some() {
            self.note_assertion(&belief);
        }
        let news = self.store(Clause::new(&belief), operator == symbol::ADD_LAST)?;
        Some(if belief.is_ground() { news } else { belief })
    }

    fn forget_any_like(&mut self, belief: &Term, bindings: &mut Bindings) -> Option<Term> {
        let mark = bindings.mark();
        let any = belief
            .with(|node| node.arguments.iter_mut().for_each(|it| *it = bindings.fresh(symbol::UNDERSCORE)));
        let removed = self.forget(&any, bindings);
        bindings.undo(mark);
        removed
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
