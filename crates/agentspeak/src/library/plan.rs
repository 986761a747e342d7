//! A plan as a library holds it.

use std::sync::{Arc, LazyLock, OnceLock};

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Key, Kind, Outline, Renaming, Shared, Term};
use fleece_program::agentspeak::{Compiled, fill_slots};

use super::guard::Guard;
use super::{key_of, trigger};
use crate::routine::{Callee, Routine};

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
    guard: Option<Guard>,
    /// Of its trigger, unless that says nothing or no more than the guard.
    outline: Option<Outline>,
    /// These are compiled when they are first asked for.
    routine: OnceLock<Arc<Routine>>,
    callee: OnceLock<Option<Arc<Callee>>>,
}

impl Plan {
    pub fn new(compiled: Arc<Compiled>, namespaces: Box<[(u32, Sym)]>) -> Plan {
        let part = |index: usize| fill_slots(&compiled.term.arguments()[index], &namespaces);
        let (label, filled) = (part(0), part(1));
        let key = key_of(&filled.arguments()[0]);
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
        let has_shape = |argument: &Term| !argument.is_variable() && argument.as_number().is_none();
        let has_plain_trigger = key.is_some()
            && literal.of_kind(Kind::Literal).is_some_and(|it| it.annotations.is_nil() && !it.negated);
        Plan {
            // Arithmetic in a trigger may warn before the context is asked.
            guard: Guard::of(literal.arguments(), &context)
                .filter(|_| has_plain_trigger && !filled.is_evaluable()),
            outline: Some(Outline::new(&literal))
                .filter(|_| has_plain_trigger && literal.arguments().iter().any(has_shape)),
            has_plain_trigger,
            routine: OnceLock::new(),
            callee: OnceLock::new(),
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

    /// Whether it surely does not apply to such an event with these arguments.
    #[inline(always)]
    pub fn is_ruled_out(&self, arguments: &[Term]) -> bool {
        self.guard.as_ref().is_some_and(|guard| guard.rules_out(arguments))
            || self.outline.as_ref().is_some_and(|outline| !outline.admits(arguments))
    }

    /// For its frames.
    #[inline(always)]
    pub fn routine(&self) -> &Routine {
        self.routine.get_or_init(|| Arc::new(Routine::new(self, &|part| self.with_namespaces(part), false)))
    }

    #[inline(always)]
    pub fn callee(&self) -> Option<&Callee> {
        self.callee.get_or_init(|| Callee::of(self).map(Arc::new)).as_deref()
    }

    pub fn is_namespace(&self, slot: u32) -> bool {
        self.namespaces.iter().any(|(own, _)| *own == slot)
    }

    pub(super) fn with_label(&self, label: Term) -> Plan {
        Plan { label, ..self.clone() }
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

    pub(super) fn is_unlabelled(&self) -> bool {
        self.label
            .as_literal()
            .is_none_or(|label| label.functor == symbol::NO_LABEL || label.functor.as_str() == "undefined")
    }
}
