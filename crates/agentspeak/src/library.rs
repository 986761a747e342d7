//! The plan library: plans in Jason's order, by trigger and by label.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Key, Kind, Renaming, Shared, Term};
use fleece_program::agentspeak::{Compiled, fill_slots, same_plan};
use rustc_hash::FxHashMap;

/// A compiled plan, which all loads share, with the namespaces of one load.
#[derive(Clone)]
pub(crate) struct Plan {
    compiled: Arc<Compiled>,
    namespaces: Box<[(u32, Sym)]>,
    /// With its sources.
    pub label: Term,
    /// `None` if the trigger or its prefix is a variable.
    pub key: Option<Key>,
    pub is_atomic: bool,
    pub sub_plans: Option<Arc<[Shared<Plan>]>>,
    /// Parts of the compiled term, at hand.
    operator: Sym,
    literal: Term,
    context: Term,
    body: Term,
    slots: u32,
    has_goal_condition: bool,
    /// Whether its trigger has a known predicate and no annotations.
    has_plain_trigger: bool,
}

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

impl Plan {
    pub fn new(compiled: Arc<Compiled>, namespaces: Box<[(u32, Sym)]>) -> Plan {
        let part = |index: usize| fill_slots(&compiled.term.arguments()[index], &namespaces);
        let (label, key) = (part(0), key_of(&part(1).arguments()[0]));
        let sub_plan = |term: &Term| {
            Shared::new(Plan::new(
                Arc::new(Compiled::closed(term.clone(), compiled.slots)),
                namespaces.clone(),
            ))
        };
        let sub_plans = Some(&compiled.term.arguments()[5])
            .filter(|list| list.is_list())
            .map(|list| list.items().map(sub_plan).collect());
        let is_atomic = label.annotations().any(|annotation| annotation.is_atom(symbol::ATOMIC));
        let [trigger, context, body, condition] =
            [1, 2, 3, 4].map(|index| compiled.term.arguments()[index].clone());
        let (operator, literal) =
            (trigger.as_compound().map_or(symbol::EMPTY, |it| it.functor), trigger.arguments()[0].clone());
        let (slots, has_goal_condition) = (compiled.slots, !condition.is_nil());
        let has_plain_trigger = key.is_some()
            && literal.of_kind(Kind::Literal).is_some_and(|it| it.annotations.is_nil() && !it.negated);
        Plan {
            has_plain_trigger,
            compiled,
            namespaces,
            label,
            key,
            is_atomic,
            sub_plans,
            operator,
            literal,
            context,
            body,
            slots,
            has_goal_condition,
        }
    }

    /// From a resolved plan term of any frame.
    pub fn from_term(term: &Term) -> Plan {
        let mut renaming = Renaming::default();
        let term = renaming.apply_keeping_names(term);
        Plan::new(Arc::new(Compiled::closed(term, renaming.size())), Box::default())
    }

    /// One that is in no library, for a frame that has no plan yet.
    pub fn idle() -> Shared<Plan> {
        static IDLE: LazyLock<Shared<Plan>> = LazyLock::new(|| {
            let (label, event) = (Term::named(symbol::NO_LABEL), trigger(symbol::PLUS, Term::TRUE));
            let parts = [label, event, Term::TRUE, Term::empty_body(), Term::Nil, Term::FALSE];
            let plan = Shared::new(Plan::from_term(&Term::node(Kind::Plan, symbol::PLAN, parts)));
            Shared::make_permanent(&plan);
            plan
        });
        IDLE.clone()
    }

    /// Unifies its trigger with an event that [`Library::listed`] gives it for, whose variables count from `base`.
    /// If that fails, the bindings are spoilt.
    #[inline(always)]
    pub fn takes(&self, literal: &Term, base: u32, bindings: &mut Bindings) -> bool {
        match literal.of_kind(Kind::Literal) {
            Some(event)
                if self.has_plain_trigger && !event.negated && matches!(event.namespace, Term::Atom(..)) =>
            {
                bindings.unify_each_or_spoil(self.literal.arguments(), &event.arguments, base)
            }
            _ => bindings.unify_or_spoil(&self.literal, 0, literal, base),
        }
    }

    pub fn has_goal_condition(&self) -> bool {
        self.has_goal_condition
    }

    pub fn operator(&self) -> Sym {
        self.operator
    }

    pub fn literal(&self) -> &Term {
        &self.literal
    }

    pub fn namespace(&self) -> Option<Sym> {
        self.key.map(|key| key.namespace)
    }

    pub fn context(&self) -> &Term {
        &self.context
    }

    pub fn body(&self) -> &Term {
        &self.body
    }

    pub fn goal_condition(&self) -> Option<&Term> {
        self.has_goal_condition.then(|| self.compiled.term.arguments()[4].items().next())?
    }

    /// As it was compiled, with its namespaces open.
    pub fn source(&self) -> &Term {
        &self.compiled.term
    }

    pub fn slots(&self) -> u32 {
        self.slots
    }

    /// With its label and namespaces. Its variables count from zero.
    pub fn term(&self) -> Term {
        self.with_namespaces(self.source()).with(|plan| plan.arguments[0] = self.label.clone())
    }

    /// A part of this plan, with the namespaces of its load.
    pub fn with_namespaces(&self, part: &Term) -> Term {
        fill_slots(part, &self.namespaces)
    }

    #[inline(always)]
    pub fn fill_namespaces(&self, bindings: &mut Bindings) {
        self.namespaces.iter().for_each(|&(slot, namespace)| bindings.set(slot, Term::named(namespace)));
    }

    pub fn may_handle(&self, operator: Sym, key: Option<Key>) -> bool {
        self.operator() == operator && (key.is_none() || self.key.is_none() || self.key == key)
    }

    fn is_unlabelled(&self) -> bool {
        self.label
            .as_literal()
            .is_none_or(|label| label.functor == symbol::NO_LABEL || label.functor.as_str() == "undefined")
    }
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
        let held =
            self.candidates(plan.operator(), plan.key).find(|held| same_plan(&held.term(), &term)).cloned();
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
        let new = Shared::new(Plan { label, ..Plan::clone(old) });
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
