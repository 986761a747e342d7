//! Making plans for goals, and giving them up.

use std::collections::{BTreeMap, BTreeSet};

use fleece_logic::{Bindings, Clause, Sorted, Term, symbol};
use fleece_program::twoapl::code::Rule;
use fleece_program::twoapl::prolog;

use super::{Cycle, Locus};
use crate::plan::{Plan, Purpose, Scope, fill, from_base};
use crate::tree::Tree;

/// What the plans of a tree are for, at the start of a cycle and as PG-rules add to them.
#[derive(Default)]
pub(super) struct Pursued {
    /// Each plan's instance, rule and head.
    heads: BTreeSet<(usize, usize, BTreeSet<Sorted>)>,
    /// By the root of a scope and an atom, the instances there that pursue it and list it.
    shared: BTreeMap<(usize, Sorted), Vec<usize>>,
}

impl Pursued {
    pub fn in_tree(tree: &Tree) -> Pursued {
        let mut pursued = Pursued::default();
        for index in 0..tree.size() {
            let purposes = tree[index].plans.values().filter_map(|plan| plan.purpose.as_ref());
            purposes.for_each(|purpose| pursued.add(tree, index, purpose));
        }
        pursued
    }

    fn head(index: usize, purpose: &Purpose) -> (usize, usize, BTreeSet<Sorted>) {
        (index, purpose.rule, Sorted::set(prolog::atoms(&purpose.head.head)))
    }

    fn shared_atoms(tree: &Tree, index: usize, purpose: &Purpose) -> impl Iterator<Item = (usize, Sorted)> {
        let listed = purpose.atoms.iter().filter(move |atom| tree[index].spec.lists(atom));
        listed.map(move |atom| (tree.scope(index)[0], Sorted(atom.clone())))
    }

    fn add(&mut self, tree: &Tree, index: usize, purpose: &Purpose) {
        self.heads.insert(Pursued::head(index, purpose));
        Pursued::shared_atoms(tree, index, purpose)
            .for_each(|key| self.shared.entry(key).or_default().push(index));
    }

    /// Whether the rule has a plan for this head already, or another instance in the scope has one that overlaps.
    fn rules_out(&self, tree: &Tree, index: usize, purpose: &Purpose) -> bool {
        let mut pursuers =
            Pursued::shared_atoms(tree, index, purpose).filter_map(|key| self.shared.get(&key)).flatten();
        self.heads.contains(&Pursued::head(index, purpose)) || pursuers.any(|other| *other != index)
    }
}

impl Cycle<'_, '_> {
    /// Each rule makes at most one plan.
    pub(super) fn apply_goal_rules(&mut self, me: usize, pursued: &mut Pursued) {
        let spec = self.agent.tree[me].spec.clone();
        if spec.goal_rules.is_empty() {
            return;
        }
        let goals: Vec<Term> = self.agent.tree.goals(me).collect();
        for (index, rule) in spec.goal_rules.iter().enumerate() {
            let (mut bindings, mut chosen) = (Bindings::new(rule.variables.len() as u32), None);
            self.search_goals(Locus::own(me), &goals, &rule.head, &mut bindings, &mut |cycle, bindings| {
                let purpose = cycle.purpose(me, index, rule, bindings);
                let applies = !pursued.rules_out(&cycle.agent.tree, me, &purpose)
                    && cycle.applies(me, rule, &purpose, bindings);
                chosen = applies.then_some(purpose);
                applies
            });
            if let Some(purpose) = chosen {
                pursued.add(&self.agent.tree, me, &purpose);
                let scope = Scope::new(&rule.variables, 0, &mut bindings);
                let mut plan = Plan::new(purpose.head.head.clone(), &rule.body, scope, bindings);
                plan.purpose = Some(purpose);
                self.add_plan(me, plan, rule.origin);
            }
        }
    }

    /// Under an answer to the rule's head. On the platform a `_` in the head stays open, and so stands for any goal.
    fn purpose(&self, me: usize, index: usize, rule: &Rule<Term>, bindings: &Bindings) -> Purpose {
        let spec = &self.agent.tree[me].spec;
        // Where the module does not tell, the next file that any agent loads may.
        let is_for_platform = || {
            self.commons.sources.is_for_platform(spec)
                && (spec.is_for_platform.is_some() || !self.context.reach_out())
        };
        let head = rule.head.replace_variables(&mut |variable| match variable.name() {
            name if name == symbol::UNDERSCORE && is_for_platform() => Term::Var(variable),
            _ => bindings.expand(&Term::Var(variable)),
        });
        Purpose {
            rule: index,
            head: Clause::new(&head),
            atoms: prolog::atoms(&bindings.expand(&head)),
            wanted_after: None,
        }
    }

    /// Leaves the guard's answer in `bindings`.
    fn applies(&mut self, me: usize, rule: &Rule<Term>, purpose: &Purpose, bindings: &mut Bindings) -> bool {
        let (mark, guard) = (bindings.mark(), fill(&rule.guard, &from_base(0), bindings));
        let applies = self.believes(Locus::own(me), &guard, bindings) && !self.is_believed(me, &purpose.head);
        if !applies {
            bindings.undo(mark);
        }
        applies
    }

    fn is_believed(&mut self, me: usize, head: &Clause) -> bool {
        !head.head.is_atom(symbol::TRUE)
            && self.believes(Locus::own(me), &head.head, &mut Bindings::new(head.slots))
    }

    /// The platform gives a plan up when its goal is believed, and the thesis when that is no longer a goal.
    pub(super) fn is_needless(&mut self, me: usize, plan: &mut Plan) -> bool {
        let Some(Purpose { head, wanted_after, .. }) =
            plan.purpose.as_mut().filter(|it| !it.head.head.is_atom(symbol::TRUE))
        else {
            return false;
        };
        let may_be_lost = wanted_after.replace(self.agent.goals_lost) != Some(self.agent.goals_lost);
        (may_be_lost && !self.wants(Locus::own(me), &head.head, head.slots)) || self.is_believed(me, head)
    }

    pub(super) fn note_lost_goal(&mut self) {
        self.has_changed = true;
        self.agent.goals_lost += 1;
    }

    /// A goal goes when its owner's extended beliefs entail all of it.
    pub(super) fn drop_reached_goals(&mut self, me: usize) {
        let mut goals = std::mem::take(&mut self.agent.tree[me].goals);
        let count = goals.len();
        goals.retain(|goal| !self.is_reached(Locus::own(me), goal));
        if goals.len() < count {
            self.note_lost_goal();
        }
        (self.agent.tree[me].goals, self.agent.tree[me].has_unchecked_goals) = (goals, false);
    }
}
