//! Making plans for goals, and giving them up.

use fleece_logic::{Bindings, Clause, PureFunctions, Term, symbol};
use fleece_program::twoapl::code::Rule;
use fleece_program::twoapl::prolog;

use super::{Cycle, Locus};
use crate::plan::{Plan, Purpose, Scope, fill, from_base};

impl Cycle<'_, '_> {
    /// Each rule makes at most one plan.
    pub(super) fn apply_goal_rules(&mut self, me: usize) {
        let spec = self.agent.tree[me].spec.clone();
        if spec.goal_rules.is_empty() {
            return;
        }
        let goals: Vec<Term> = self.agent.tree.goals(me).collect();
        for (index, rule) in spec.goal_rules.iter().enumerate() {
            let (mut bindings, mut purpose) = (Bindings::new(rule.variables.len() as u32), None);
            self.search_goals(Locus::own(me), &goals, &rule.head, &mut bindings, &mut |cycle, bindings| {
                purpose = cycle.applies(me, index, rule, bindings);
                purpose.is_some()
            });
            if let Some(purpose) = purpose {
                let scope = Scope::new(None, &rule.variables, 0, &mut bindings);
                let mut plan = Plan::new(purpose.head.head.clone(), &rule.body, scope, bindings);
                plan.purpose = Some(purpose);
                self.add_plan(me, plan, rule.origin);
            }
        }
    }

    /// Under an answer to its head. Leaves the guard's answer in `bindings`.
    fn applies(
        &mut self,
        me: usize,
        index: usize,
        rule: &Rule<Term>,
        bindings: &mut Bindings,
    ) -> Option<Purpose> {
        let head = Clause::new(&bindings.resolve(&rule.head, &mut PureFunctions));
        let atoms = prolog::atoms(&head.head);
        let is_same = |other: &Purpose| {
            other.rule == index
                && other.atoms.iter().all(|it| atoms.contains(it))
                && atoms.iter().all(|it| other.atoms.contains(it))
        };
        let tree = &self.agent.tree;
        if tree[me].plans.values().any(|plan| plan.purpose.as_ref().is_some_and(is_same))
            || tree.overlaps(me, &atoms)
            || self.is_believed(me, &head)
        {
            return None;
        }
        let guard = fill(&rule.guard, &from_base(0), bindings);
        self.believes(Locus::own(me), &guard, bindings).then_some(Purpose { rule: index, head, atoms })
    }

    fn is_believed(&mut self, me: usize, head: &Clause) -> bool {
        !head.head.is_atom(symbol::TRUE)
            && self.believes(Locus::own(me), &head.head, &mut Bindings::new(head.slots))
    }

    /// The platform gives a plan up when its goal is believed, and the thesis when that is no longer a goal.
    pub(super) fn is_needless(&mut self, me: usize, plan: &Plan) -> bool {
        let head = plan.purpose.as_ref().map(|it| &it.head).filter(|it| !it.head.is_atom(symbol::TRUE));
        head.is_some_and(|head| {
            !self.wants(Locus::own(me), &head.head, head.slots) || self.is_believed(me, head)
        })
    }

    /// In one sharing scope. A goal goes when its owner's extended beliefs entail all of it.
    pub(super) fn drop_reached_goals(&mut self, me: usize) {
        for position in 0..self.agent.tree.scope(me).len() {
            let member = self.agent.tree.scope(me)[position];
            if member == me || !self.agent.tree[member].spec.interface.is_empty() {
                self.drop_reached_goals_of(member);
            }
        }
    }

    pub(super) fn drop_all_reached_goals(&mut self) {
        self.has_changed |= std::mem::take(&mut self.effects.changed_beliefs);
        (0..self.agent.tree.size()).for_each(|member| self.drop_reached_goals_of(member));
    }

    fn drop_reached_goals_of(&mut self, member: usize) {
        let mut goals = std::mem::take(&mut self.agent.tree[member].goals);
        let count = goals.len();
        goals.retain(|goal| !self.is_reached(Locus::own(member), goal));
        self.has_changed |= goals.len() < count;
        self.agent.tree[member].goals = goals;
    }
}
