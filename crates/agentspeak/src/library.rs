//! The plan library: plans in Jason's order, by trigger and by label.

mod guard;
mod plan;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Key, Kind, Shared, SymFilter, Term};
use fleece_program::agentspeak::same_plan;
use rustc_hash::FxHashMap;

pub(crate) use self::plan::Plan;

/// Numbers the plans that have no label.
#[derive(Default)]
pub(crate) struct Labels {
    pub used: AtomicU64,
    /// So many after each number are those of other nodes.
    pub skipped: AtomicU64,
}

impl Labels {
    fn take(&self) -> u64 {
        let step = self.skipped.load(Ordering::Relaxed) + 1;
        self.used.fetch_add(step, Ordering::Relaxed) + step
    }
}

/// A list that can be gone through while the library changes.
pub(crate) type Plans = Shared<Vec<Shared<Plan>>>;

#[derive(Clone, Default)]
pub(crate) struct Library {
    plans: Vec<Shared<Plan>>,
    /// By operator and predicate. Each list also has the plans with an open trigger.
    by_trigger: FxHashMap<(Sym, Key), Plans>,
    with_open_trigger: FxHashMap<Sym, Plans>,
    /// The names in the triggers that it has had for beliefs.
    heeded: SymFilter,
    by_label: FxHashMap<(Sym, Sym), Shared<Plan>>,
    /// All agents of a run share it, so that a plan that one tells another keeps a label of its own.
    labels: Arc<Labels>,
    /// Whether it has had a `^!` plan.
    pub watches_goals: bool,
    pub has_own_kqml: bool,
    pub watches_sleep: bool,
    pub has_sub_plans: bool,
}

/// Jason looks plans up without regard to `~`.
#[inline]
pub(crate) fn key_of(literal: &Term) -> Option<Key> {
    Key::of(literal).map(|key| Key { negated: false, ..key })
}

fn label_key(label: &Term) -> Option<(Sym, Sym)> {
    Key::of(label).map(|key| (key.namespace, key.functor))
}

impl Library {
    pub fn new(labels: Arc<Labels>) -> Library {
        Library { labels, ..Library::default() }
    }

    pub fn plans(&self) -> &[Shared<Plan>] {
        &self.plans
    }

    pub fn make_permanent(&self) {
        for plan in &self.plans {
            Shared::make_permanent(plan);
            plan.source().make_permanent();
        }
        for list in self.by_trigger.values().chain(self.with_open_trigger.values()) {
            Shared::make_permanent(list);
        }
    }

    /// Like [`Library::candidates`], for a predicate that is known.
    #[inline]
    pub fn listed(&self, operator: Sym, key: Key) -> &[Shared<Plan>] {
        self.list(operator, key).map_or(&[], |plans| plans.as_slice())
    }

    #[inline(always)]
    pub fn list(&self, operator: Sym, key: Key) -> Option<&Plans> {
        self.by_trigger.get(&(operator, key)).or_else(|| self.with_open_trigger.get(&operator))
    }

    /// Whether it has plans for the addition or the removal of such a belief.
    #[inline(always)]
    pub fn heeds(&self, sign: Sym, key: Key) -> bool {
        self.heeded.may_hold(key.functor) && !self.listed(sign, key).is_empty()
    }

    /// The plans whose trigger has the operator and could have the predicate of an event.
    pub fn candidates(&self, operator: Sym, key: Option<Key>) -> impl Iterator<Item = &Shared<Plan>> {
        let listed = match key {
            Some(key) => self.listed(operator, key),
            None => &self.plans,
        };
        listed.iter().filter(move |plan| key.is_some() || plan.operator() == operator)
    }

    pub fn labelled(&self, label: &Term) -> Option<&Shared<Plan>> {
        self.by_label.get(&label_key(label)?)
    }

    /// Adds a plan of a file. `annotations` go on its label. The error is a label that a different plan has.
    pub fn add(&mut self, mut plan: Plan, annotations: &[Term], first: bool) -> Result<(), Term> {
        if plan.is_unlabelled() {
            let mut labels = std::iter::repeat_with(|| Sym::new(&format!("p__{}", self.labels.take())));
            let name = labels
                .find(|name| !self.by_label.contains_key(&(symbol::DEFAULT, *name)))
                .unwrap_or(symbol::NO_LABEL);
            plan.label = Term::named(name).annotated(plan.label.annotations().cloned());
        } else if let Some(held) = self.labelled(&plan.label) {
            return if same_plan(&held.term(), &plan.term()) {
                Ok(())
            } else {
                Err(plan.label.without_annotations(|_| true))
            };
        }
        let has_source = plan.label.has_source();
        plan.label =
            plan.label.annotated(annotations.iter().filter(|it| !(has_source && it.is_source())).cloned());
        self.insert(Shared::new(plan), first);
        Ok(())
    }

    /// As `.add_plan` does: a plan that is already held only gains the source.
    pub fn add_from(&mut self, mut plan: Plan, source: Term, first: bool) -> Result<(), Term> {
        let (source, term) = (Term::source(source), plan.term());
        let is_same = |held: &&Shared<Plan>| {
            !held.is_ruled_out(plan.literal().arguments()) && same_plan(&held.term(), &term)
        };
        let held = self.candidates(plan.operator(), plan.key).find(is_same).cloned();
        match held {
            Some(held) => self.relabel(&held, held.label.annotated([source])),
            None => {
                plan.label = plan.label.annotated([source]);
                return self.add(plan, &[], first);
            }
        }
        Ok(())
    }

    fn insert(&mut self, plan: Shared<Plan>, first: bool) {
        let put =
            |list: &mut Vec<Shared<Plan>>| list.insert(if first { 0 } else { list.len() }, plan.clone());
        let operator = plan.operator();
        put(&mut self.plans);
        self.by_label.extend(label_key(&plan.label).map(|key| (key, plan.clone())));
        match plan.key {
            Some(key) => {
                let open = || self.with_open_trigger.get(&operator).cloned().unwrap_or_default();
                put(Shared::make_mut(self.by_trigger.entry((operator, key)).or_insert_with(open)));
            }
            None => {
                put(Shared::make_mut(self.with_open_trigger.entry(operator).or_default()));
                self.by_trigger
                    .iter_mut()
                    .filter(|((own, _), _)| *own == operator)
                    .for_each(|(_, list)| put(Shared::make_mut(list)));
            }
        }
        match plan.key {
            _ if operator != symbol::PLUS && operator != symbol::MINUS => {}
            Some(key) => self.heeded.insert(key.functor),
            None => self.heeded = SymFilter::ALL,
        }
        let name = plan.literal().as_literal().map_or("", |literal| literal.functor.as_str());
        self.watches_goals |= operator.as_str().starts_with('^');
        self.has_own_kqml |= name == "kqml_received";
        self.watches_sleep |= matches!(name, "jag_sleeping" | "jag_awaking");
        self.has_sub_plans |= plan.sub_plans.is_some();
    }

    fn lists(&mut self) -> impl Iterator<Item = &mut Vec<Shared<Plan>>> {
        let listed = self.by_trigger.values_mut().chain(self.with_open_trigger.values_mut());
        listed.map(Shared::make_mut).chain([&mut self.plans])
    }

    fn relabel(&mut self, old: &Shared<Plan>, label: Term) {
        let new = Shared::new(old.with_label(label));
        self.by_label.extend(label_key(&new.label).map(|key| (key, new.clone())));
        self.lists().flatten().filter(|plan| Shared::ptr_eq(plan, old)).for_each(|plan| *plan = new.clone());
    }

    /// Takes a source from a plan, which goes with its last one.
    pub fn remove_source(&mut self, label: &Term, source: Term) {
        let Some(plan) = self.labelled(label).cloned() else { return };
        let source = Term::source(source);
        match plan.label.without_annotations(|annotation| *annotation == source) {
            label if label.has_source() => self.relabel(&plan, label),
            _ => self.remove(|other| std::ptr::eq(other, &*plan)),
        }
    }

    pub fn remove(&mut self, unwanted: impl Fn(&Plan) -> bool) {
        self.lists().for_each(|list| list.retain(|plan| !unwanted(plan)));
        self.by_trigger.retain(|_, list| !list.is_empty());
        self.by_label.retain(|_, plan| !unwanted(plan));
    }
}

/// A trigger term, as `+!g`.
pub(crate) fn trigger(operator: Sym, literal: Term) -> Term {
    Term::node(Kind::Trigger, operator, [literal]).with(|node| node.is_braced = true)
}
