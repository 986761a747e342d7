//! A module instance.

use std::collections::{BTreeMap, VecDeque};

use fleece_logic::{BeliefBase, Bindings, Clause, Key, Shared, Sym, Term};

use crate::plan::{Numbering, Plan, PlanId};
use crate::registry::Serial;
use crate::spec::Spec;

#[derive(Clone)]
pub(crate) struct Instance {
    pub id: Sym,
    pub spec: Shared<Spec>,
    pub beliefs: BeliefBase,
    /// Each is a list of ground atoms.
    pub goals: VecDeque<Term>,
    /// Whether some may be reached, though no update has said so: before it first runs, and after an `assert`.
    pub has_unchecked_goals: bool,
    /// Oldest first.
    pub plans: BTreeMap<PlanId, Box<Plan>>,
    /// The agent that gave them their ids.
    pub numbered_by: Sym,
    /// `message/5` and `event/2` terms, each with when it came.
    pub mail: Vec<(Serial, Term)>,
    pub link: Link,
    /// Its stopping condition, a test as the head of a clause.
    pub until: Option<Clause>,
    pub parent: Option<Sym>,
    /// In the order of its `Include:` section, and then of activation.
    pub children: Vec<Sym>,
    /// The instances that it gave local ids.
    pub owned: Vec<Sym>,
}

/// How an instance hangs from its parent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Link {
    /// It has no parent.
    Top,
    /// By an `Include:` section.
    Section,
    Included,
    Secluded,
    /// It runs in its parent's place, for this plan of the parent.
    Executed(PlanId),
}

impl Link {
    pub fn shares(self) -> bool {
        matches!(self, Link::Section | Link::Included)
    }
}

/// It goes last, unless it is there.
pub(crate) fn add_clause(beliefs: &mut BeliefBase, clause: Clause) {
    let is_same = |other: &Clause| other.head == clause.head && other.body == clause.body;
    let is_ground_fact = clause.slots == 0 && clause.body.is_none();
    if is_ground_fact || !beliefs.matching(&clause.head).any(is_same) {
        beliefs.add(clause, true);
    }
}

fn is_subset(part: &Term, whole: &Term) -> bool {
    part.items().all(|atom| whole.items().any(|other| other == atom))
}

impl Instance {
    pub fn new(id: Sym, spec: Shared<Spec>, numbering: &mut Numbering) -> Instance {
        let (mail, children, owned) = Default::default();
        Instance {
            id,
            beliefs: spec.beliefs.clone(),
            goals: spec.goals.iter().cloned().collect(),
            has_unchecked_goals: true,
            plans: spec.plans.iter().map(|rule| (numbering.take(), Plan::initial(rule))).collect(),
            numbered_by: numbering.agent,
            spec,
            mail,
            link: Link::Top,
            until: None,
            parent: None,
            children,
            owned,
        }
    }

    pub fn add_fact(&mut self, fact: &Term) {
        add_clause(&mut self.beliefs, Clause::new(fact));
    }

    /// Removes the first that unifies, if any.
    pub fn remove_fact(&mut self, pattern: &Term) {
        let Clause { head: pattern, slots, .. } = Clause::new(pattern);
        let unifies = |fact: &&Clause| {
            fact.body.is_none() && Bindings::new(slots + fact.slots).unify_at(&pattern, 0, &fact.head, slots)
        };
        let fact = Key::of(&pattern).and_then(|_| self.beliefs.matching(&pattern).find(unifies).cloned());
        if let Some(fact) = fact {
            self.beliefs.remove(&fact, &[]);
        }
    }

    pub fn adopt(&mut self, goal: Term, first: bool) {
        if !self.goals.iter().any(|held| is_subset(held, &goal) && is_subset(&goal, held)) {
            self.goals.insert(if first { 0 } else { self.goals.len() }, goal);
        }
    }

    /// Drops the goals with no atom beyond those of `goal` (`within`), those with all of them (`covering`), or those
    /// that are both.
    pub fn drop_goals(&mut self, goal: &Term, within: bool, covering: bool) {
        self.goals.retain(|held| (within && !is_subset(held, goal)) || (covering && !is_subset(goal, held)));
    }
}
