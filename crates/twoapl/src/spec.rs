//! A module specification: what all instances of a module start from and share.

use std::collections::BTreeSet;
use std::path::PathBuf;

use fleece_logic::{BeliefBase, Bindings, Clause, Key, Origin, Shared, Sorted, Term};
use fleece_program::twoapl::code::{Block, Code, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::instance::add_clause;

#[derive(Default)]
pub(crate) struct Spec {
    /// `None` for the module that `create(Id)` instantiates.
    pub file: Option<PathBuf>,
    pub beliefs: BeliefBase,
    pub goals: Vec<Term>,
    pub written_goals: Vec<(Term, Origin)>,
    pub plans: Vec<Rule<()>>,
    pub interface: Vec<Clause>,
    pub updates: FxHashMap<Key, Vec<Rule<Term, Vec<Term>>>>,
    pub goal_rules: Vec<Rule<Term>>,
    pub procedures: FxHashMap<Key, Vec<Rule<Term>>>,
    pub repairs: Vec<Rule<Block>>,
    /// The modules of its `Include:` section.
    pub includes: Vec<Shared<Spec>>,
    /// How many instances one instantiation makes, and in how many levels.
    pub size: usize,
    pub depth: usize,
    /// The predicates that it gives a meaning of its own. They hide those of the library, even while they have no clause.
    pub own_predicates: FxHashSet<Key>,
    /// Rather than for the thesis's dialect. `None` if nothing in it tells.
    pub is_for_platform: Option<bool>,
    /// The interface, by predicate.
    pub entries: FxHashMap<Key, Vec<Clause>>,
}

fn by_key<T>(items: Vec<T>, head: impl Fn(&T) -> &Term) -> FxHashMap<Key, Vec<T>> {
    let mut map: FxHashMap<Key, Vec<T>> = FxHashMap::default();
    for item in items {
        if let Some(key) = Key::of(head(&item)) {
            map.entry(key).or_default().push(item);
        }
    }
    map
}

impl Spec {
    pub fn new(code: Code, mut goals: Vec<Term>, includes: Vec<Shared<Spec>>) -> Spec {
        let mut seen = BTreeSet::new();
        goals.retain(|goal| seen.insert(Sorted::set(goal.items().cloned())));
        let mut beliefs = BeliefBase::default();
        code.beliefs.into_iter().for_each(|clause| add_clause(&mut beliefs, clause));
        Spec {
            beliefs,
            goals,
            written_goals: code.goals,
            plans: code.plans,
            entries: by_key(code.interface.clone(), |entry| &entry.head),
            interface: code.interface,
            updates: by_key(code.updates, |rule| &rule.head),
            goal_rules: code.goal_rules,
            procedures: by_key(code.procedures, |rule| &rule.head),
            repairs: code.repairs,
            size: includes.iter().fold(1, |size, it| size.saturating_add(it.size)),
            depth: includes.iter().map(|it| it.depth).max().unwrap_or(0) + 1,
            includes,
            ..Spec::default()
        }
    }

    /// So that agents on several threads share it for free.
    pub fn make_permanent(this: &Shared<Spec>) {
        fn rule<Head, Body>(rule: &Rule<Head, Body>) {
            rule.guard.make_permanent();
            Shared::make_permanent(&rule.variables);
        }
        fn block(steps: &Block) {
            Shared::make_permanent(steps);
            for step in steps.iter() {
                [&step.call, &step.receiver, &step.test].into_iter().for_each(Term::make_permanent);
                step.bodies.iter().for_each(block);
            }
        }
        Shared::make_permanent(this);
        for clause in this.beliefs.clauses().chain(&this.interface) {
            clause.body.iter().chain([&clause.head]).for_each(Term::make_permanent);
        }
        for update in this.updates.values().flatten() {
            rule(update);
            update.body.iter().chain([&update.head]).for_each(Term::make_permanent);
        }
        for it in this.procedures.values().flatten().chain(&this.goal_rules) {
            rule(it);
            it.head.make_permanent();
            block(&it.body);
        }
        for it in &this.repairs {
            rule(it);
            block(&it.body);
        }
        this.plans.iter().for_each(|it| block(&it.body));
    }

    /// Roughly.
    pub fn clauses(&self) -> usize {
        let rules = self.procedures.values().flatten().count() + self.updates.values().flatten().count();
        self.beliefs.clauses().count() + rules + self.goal_rules.len() + self.repairs.len() + self.plans.len()
    }

    pub fn empty() -> Spec {
        Spec::new(Code::default(), Vec::new(), Vec::new())
    }

    /// What generated ids start with.
    pub fn name(&self) -> &str {
        self.file.as_deref().and_then(|file| file.file_stem()?.to_str()).unwrap_or("module")
    }

    /// Whether a resolved atom unifies with an entry of the interface.
    pub fn lists(&self, atom: &Term) -> bool {
        let Some(entries) = Key::of(atom).and_then(|key| self.entries.get(&key)) else { return false };
        entries.iter().any(|entry| {
            let is_variable = |argument: &Term| matches!(argument, Term::Var(_));
            let arguments = entry.head.arguments();
            if arguments.len() == entry.slots as usize && arguments.iter().all(is_variable) {
                return true;
            }
            let atom = Clause::new(atom);
            Bindings::new(atom.slots + entry.slots).unify_at(&atom.head, 0, &entry.head, atom.slots)
        })
    }
}
