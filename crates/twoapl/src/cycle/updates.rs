//! The actions that change beliefs and goals. They reach only an instance's own.

use fleece_logic::{Bindings, Key, Kind, Term};
use fleece_program::twoapl::{Action, prolog};

use super::steps::Outcome;
use super::{Cycle, Locus};
use crate::plan::{Hitch, fill, from_base};
use crate::print::show;

/// Whether a literal adds, and its atom.
type Change = (bool, Term);

pub(super) fn atom(term: &Term) -> Result<Term, Hitch> {
    // A variable that stands for an atom was compiled to a call of it.
    let term =
        term.of_kind(Kind::Action).filter(|it| it.arguments.len() == 1).map_or(term, |it| &it.arguments[0]);
    let is_atom = prolog::as_formula(term).as_literal().is_some_and(|it| it.kind == Kind::Literal);
    if is_atom { Ok(term.clone()) } else { Err(format!("`{}` is not an atom", show(term)).into()) }
}

fn change(literal: &Term) -> Result<Change, Hitch> {
    match literal.as_literal().map(|it| (it.functor.as_str(), it.arguments)) {
        Some(("not" | "\\+", [negated])) => Ok((false, atom(negated)?)),
        _ => Ok((true, atom(literal)?)),
    }
}

fn goal(conjunction: &Term) -> Result<Term, Hitch> {
    Ok(Term::list(prolog::conjuncts(conjunction).iter().map(atom).collect::<Result<Vec<_>, _>>()?))
}

impl Cycle<'_, '_> {
    fn apply(&mut self, at: Locus, changes: &[Change]) {
        // The owner of an inactive instance is still setting it up, so a goal that holds by default is left alone.
        let mut open: Vec<(Locus, Term)> = Vec::new();
        if at.shelf.is_some() {
            let (tree, members) =
                (self.tree(at), [at.index].into_iter().chain(self.tree(at).neighbours(at.index)));
            open.extend(members.flat_map(|index| {
                tree[index].goals.iter().map(move |it| (Locus { index, ..at }, it.clone()))
            }));
            open.retain(|(owner, goal)| !self.is_reached(*owner, goal));
            self.context.announce_change();
        }
        for (adds, atom) in changes {
            if *adds { self.instance(at).add_fact(atom) } else { self.instance(at).remove_fact(atom) }
        }
        if at.shelf.is_none() {
            self.drop_reached_goals(at.index);
        }
        for (owner, goal) in open {
            if self.is_reached(owner, &goal) {
                self.instance(owner).goals.retain(|held| *held != goal);
            }
        }
    }

    pub(super) fn update_directly(&mut self, me: usize, adds: bool, fact: &Term) {
        self.apply(Locus::own(me), &[(adds, fact.clone())]);
    }

    /// As on the platform, it binds nothing in the plan.
    pub(super) fn apply_update(&mut self, me: usize, call: &Term, bindings: &mut Bindings) -> Outcome {
        let (spec, mark) = (self.agent.tree[me].spec.clone(), bindings.mark());
        let updates = Key::of(call).and_then(|key| spec.updates.get(&key));
        let updates = updates.ok_or("no belief update has this name and number of arguments")?;
        let (update, base) =
            self.choose(me, updates, call, bindings).ok_or("no precondition of this update holds")?;
        let effects = update.body.iter().map(|effect| change(&fill(effect, &from_base(base), bindings)));
        let changes = effects.collect::<Result<Vec<_>, _>>();
        bindings.undo(mark);
        if self.report_fault(update.origin, bindings) {
            return Err("the arithmetic of its effects has no value".into());
        }
        self.apply(Locus::own(me), &changes?);
        Ok(())
    }

    /// `updateBB`
    pub(super) fn update_beliefs(&mut self, me: usize, receiver: &Term, literals: &[Term]) -> Outcome {
        let at = self.target(me, receiver)?;
        if !literals.iter().all(Term::is_ground) {
            return Err("a variable in it has no value".into());
        }
        let changes = literals.iter().flat_map(prolog::conjuncts).map(|literal| change(&literal));
        self.apply(at, &changes.collect::<Result<Vec<_>, _>>()?);
        Ok(())
    }

    pub(super) fn adopt(&mut self, me: usize, receiver: &Term, conjunction: &Term, first: bool) -> Outcome {
        let at = self.target(me, receiver)?;
        if !conjunction.is_ground() {
            return Err("a variable in the goal has no value".into());
        }
        let goal = goal(conjunction)?;
        if self.is_reached(at, &goal) {
            return Err("the goal is already believed".into());
        }
        self.trace_goal(&goal);
        self.instance(at).adopt(goal, first);
        at.shelf.iter().for_each(|_| self.context.announce_change());
        Ok(())
    }

    pub(super) fn drop_goals(
        &mut self,
        me: usize,
        receiver: &Term,
        conjunction: &Term,
        action: Action,
    ) -> Outcome {
        let at = self.target(me, receiver)?;
        let atoms = prolog::conjuncts(conjunction).into_iter().map(|it| atom(&it).unwrap_or(it));
        self.instance(at).drop_goals(
            &Term::list(atoms),
            action != Action::DropSupergoals,
            action != Action::DropSubgoals,
        );
        self.note_lost_goal();
        at.shelf.iter().for_each(|_| self.context.announce_change());
        Ok(())
    }
}
