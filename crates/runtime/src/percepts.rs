//! What an environment that runs apart has last said can be perceived.

use fleece_logic::{Bindings, Clause, Sorted, Sym, Term};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde_json::{Value, json};

/// Its parts apply in this order. With none, the agents only perceive again.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct PerceptChange {
    pub set: Option<Vec<Term>>,
    /// Each takes away all that it unifies with.
    pub remove: Vec<Term>,
    pub add: Vec<Term>,
    /// An agent that rests sleeps on, and perceives it when something else wakes it.
    pub is_quiet: bool,
}

impl PerceptChange {
    pub(crate) fn to(percepts: Vec<Term>) -> PerceptChange {
        PerceptChange { set: Some(percepts), ..PerceptChange::default() }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Percepts {
    shared: Vec<Term>,
    /// Each with how often it has changed.
    own: IndexMap<Sym, (Vec<Term>, u64), FxBuildHasher>,
}

fn unifies(pattern: &Term, percept: &Term) -> bool {
    let (pattern, percept) = (Clause::new(pattern), Clause::new(percept));
    Bindings::new(pattern.slots + percept.slots).unify_at(&pattern.head, 0, &percept.head, pattern.slots)
}

impl Percepts {
    pub fn of(&self, actor: Sym) -> Vec<Term> {
        self.shared.iter().chain(self.held(Some(actor))).cloned().collect()
    }

    pub fn held(&self, actor: Option<Sym>) -> &[Term] {
        actor.map_or(&self.shared, |actor| self.own.get(&actor).map_or(&[], |(own, _)| own))
    }

    pub fn own_changes(&self, actor: Sym) -> u64 {
        self.own.get(&actor).map_or(0, |(_, changes)| *changes)
    }

    /// Gives those that are new.
    pub fn change(&mut self, actor: Option<Sym>, change: PerceptChange) -> Vec<Term> {
        let held = match actor.map(|actor| self.own.entry(actor).or_default()) {
            Some((own, changes)) => {
                *changes += 1;
                own
            }
            None => &mut self.shared,
        };
        let before = Sorted::set(held.iter().cloned());
        let mut kept = change.set.unwrap_or_else(|| std::mem::take(held));
        kept.retain(|percept| !change.remove.iter().any(|pattern| unifies(pattern, percept)));
        let mut seen = Sorted::set([]);
        *held = kept.into_iter().chain(change.add).filter(|it| seen.insert(Sorted(it.clone()))).collect();
        held.iter().filter(|it| !before.contains(&Sorted(Term::clone(it)))).cloned().collect()
    }

    pub fn forget(&mut self, actor: Sym) {
        self.own.swap_remove(&actor);
    }

    pub fn state(&self) -> Value {
        let texts = |terms: &[Term]| terms.iter().map(Term::to_string).collect::<Value>();
        let own = self.own.iter().filter(|(_, (own, _))| !own.is_empty());
        json!({
            "percepts": texts(&self.shared),
            "percepts_of": own.map(|(actor, (own, _))| (actor.to_string(), texts(own))).collect::<Value>(),
        })
    }
}
