//! Taking an event, and choosing a plan for it.

use std::ops::Range;
use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Key, Query, Renaming, Shared, Term, Var};
use smallvec::SmallVec;

use super::Cycle;
use crate::failure::Failure;
use crate::intention::{Activation, Event, Extra, Frame, Intention, Scope, Trigger};
use crate::library::{Plan, key_of};

/// A plan that may take an event, and the sub-plan block that it stands in.
pub(super) type Candidate = (Shared<Plan>, Option<Arc<Scope>>);

/// How far the best of the plans that were not chosen came.
#[derive(Default)]
pub(super) struct Reached {
    pub is_relevant: bool,
    pub is_applicable: bool,
}

/// Why no plan was chosen. Most belief events have none, so the failure is made only if it is needed.
pub(super) struct NoPlan(pub Option<Box<Failure>>, pub Reached);

impl NoPlan {
    pub fn into_failure(self, trigger: &Trigger) -> Failure {
        match (self.0, self.1.is_applicable, self.1.is_relevant) {
            (Some(failure), ..) => *failure,
            (_, true, _) => {
                Failure::new("no_option", format!("plans for {trigger} apply, but the agent selected none"))
            }
            (.., true) => Failure::new("no_applicable", format!("no plan for {trigger} is applicable")),
            _ => Failure::new("no_relevant", format!("there is no plan for {trigger}")),
        }
    }
}

impl Cycle<'_, '_> {
    #[inline(always)]
    pub(super) fn deliberate(&mut self) {
        if !self.agent.agenda.events.is_empty() || self.agent.agenda.atomic_event.is_some() {
            self.take_events();
        }
    }

    /// Until one has a plan, or a goal fails.
    #[inline(never)]
    fn take_events(&mut self) {
        while self.agent.agenda.atomic.is_none() && !self.agent.agenda.is_held_by_atomic() {
            if self.agent.customs.is_some() {
                self.select_event();
            }
            let agenda = &mut self.agent.agenda;
            let is_atomic = agenda.atomic_event.is_some();
            let Some(event) = agenda.atomic_event.take().or_else(|| agenda.events.pop_front()) else {
                return;
            };
            if let Some(key) = key_of(&event.trigger.literal) {
                if self.is_unheeded(&event, key) {
                    self.taken = Some((event.trigger, None));
                    continue;
                }
                let is_plain = event.extra.is_none()
                    && event.intention.as_ref().is_none_or(|it| it.is_plain())
                    && !self.context.is_traced();
                if is_plain && self.chooses_plainly() {
                    match self.take_plain_event(event, key) {
                        true => return,
                        false => continue,
                    }
                }
            }
            if self.take_event(event, is_atomic) {
                return;
            }
        }
    }

    /// Says whether that is all for this cycle.
    #[inline(never)]
    fn take_event(&mut self, mut event: Event, is_atomic: bool) -> bool {
        if self.agent.options.retrieves {
            let Some(own) = self.retrieve(event) else { return false };
            event = own;
        }
        // Jason reports this of an atomic intention each time that it takes its event.
        if let Some(intention) =
            event.intention.as_ref().filter(|_| is_atomic && self.agent.library.watches_goals)
        {
            self.goals_are_dropped(intention);
        }
        if event.intention.is_none() && !event.trigger.is_goal() && self.agent.library.has_sub_plans {
            self.offer_to_sub_plans(&event);
        }
        let chosen =
            match event.extra.take_if(|extra| matches!(**extra, Extra::Chosen(_))).map(|extra| *extra) {
                Some(Extra::Chosen(frame)) => Ok(frame),
                _ => self.choose(&mut event),
            };
        self.trace_choice(&event, chosen.as_ref().ok());
        match chosen {
            Ok(frame) => self.intend(&mut event, frame),
            Err(failure) if event.trigger.is_goal() && !event.trigger.is_meta() => {
                let failure = failure.into_failure(&event.trigger);
                self.fail_event(event, failure);
            }
            Err(_) => match event.intention.take() {
                Some(mut intention) => {
                    intention.advance();
                    self.agent.agenda.push_running(intention);
                }
                None if self.agent.options.requeue => self.post(event),
                None => return false,
            },
        }
        true
    }

    /// Whether it is news for which there is no plan, as most is, so that nothing need be tried.
    #[inline(always)]
    fn is_unheeded(&self, event: &Event, key: Key) -> bool {
        let (agent, trigger) = (&*self.agent, &event.trigger);
        event.intention.is_none()
            && (trigger.operator == symbol::PLUS || trigger.operator == symbol::MINUS)
            && !(agent.options.requeue
                || agent.options.retrieves
                || agent.library.has_sub_plans
                || self.context.is_traced())
            && !agent.library.heeds(trigger.operator, key)
    }

    /// The sub-plans around the current intention's top plan, innermost first, and then the library's plans.
    #[inline]
    pub(super) fn candidates(
        &self,
        operator: Sym,
        key: Option<Key>,
        scope: Option<&Arc<Scope>>,
    ) -> SmallVec<[Candidate; 4]> {
        let mut candidates = SmallVec::new();
        for scope in std::iter::successors(scope, |scope| scope.outer.as_ref()) {
            let plans = scope.plans.iter().filter(|plan| plan.may_handle(operator, key));
            candidates.extend(plans.map(|plan| (plan.clone(), Some(scope.clone()))));
        }
        match key {
            Some(key) => self
                .agent
                .library
                .listed(operator, key)
                .iter()
                .for_each(|plan| candidates.push((plan.clone(), None))),
            None => candidates
                .extend(self.agent.library.candidates(operator, key).map(|plan| (plan.clone(), None))),
        }
        candidates
    }

    #[inline(always)]
    pub(super) fn has_option_rule(&self) -> bool {
        self.agent.beliefs.has_predicate(Key {
            namespace: symbol::DEFAULT,
            functor: symbol::SELECT_OPTION,
            arity: 4,
            negated: false,
        })
    }

    #[inline(always)]
    fn choose(&mut self, event: &mut Event) -> Result<Frame, NoPlan> {
        let scope = event.intention.as_ref().and_then(|intention| intention.frames().last()?.scope.as_ref());
        let mut candidates = self.candidates(event.trigger.operator, key_of(&event.trigger.literal), scope);
        if let Some(Extra::Lent(plans)) = event.extra.as_deref() {
            candidates.extend(plans.iter().map(|plan| (plan.clone(), None)));
        }
        let has_rule = self.has_option_rule();
        // On these paths Jason asks whether a trigger unifies, and on its usual one only whether the predicate has plans.
        let is_thorough = has_rule
            || self.agent.options.verbose == 2
            || event.intention.as_ref().is_some_and(|it| it.is_atomic());
        let mut reached =
            Reached { is_relevant: !is_thorough && !candidates.is_empty(), is_applicable: false };
        (self.current, self.considered) = (event.intention.take(), Some(event.trigger.clone()));
        let chosen = match self.agent.customs.is_some() {
            true => self.select_option(&candidates, event, has_rule, &mut reached),
            false => self.first_applicable(&candidates, event, has_rule, &mut reached),
        };
        event.intention = self.current.take();
        self.taken =
            self.considered.take().map(|trigger| (trigger, event.intention.as_ref().map(|it| it.id)));
        chosen.map_err(|halt| NoPlan(halt, reached))
    }

    /// The error is there if the search was given up.
    #[inline(always)]
    pub(super) fn first_applicable(
        &mut self,
        candidates: &[Candidate],
        event: &Event,
        has_rule: bool,
        reached: &mut Reached,
    ) -> Result<Frame, Option<Box<Failure>>> {
        if candidates.is_empty() {
            return Err(None);
        } else if self.agent.options.binds_late {
            return self.first_applicable_weakly(candidates.iter().cloned(), event, has_rule, reached);
        }
        let (mut frame, key) = (Frame::vacant(), key_of(&event.trigger.literal));
        for candidate @ (plan, _) in candidates {
            let bindings = &mut frame.bindings;
            let base = prepare_slots(candidate, event, bindings);
            let is_relevant = match plan.key == key {
                true => plan.takes(&event.trigger.literal, base, bindings),
                false => bindings.unify_or_spoil(plan.literal(), 0, &event.trigger.literal, base),
            };
            if is_relevant {
                reached.is_relevant = true;
                self.origin = plan.source().origin();
                let applies = match has_rule {
                    true => self.is_selected(plan, event, bindings, reached),
                    false => self.holds_or_warn(plan.context(), bindings),
                };
                if applies {
                    self.furnish(&mut frame, candidate, event, base);
                    return Ok(frame);
                }
            }
            bindings.clear();
        }
        frame.recycle();
        Err(None)
    }

    /// Whether the agent's `select__option` rule accepts the plan under some answer of its context.
    fn is_selected(
        &mut self,
        plan: &Plan,
        event: &Event,
        bindings: &mut Bindings,
        reached: &mut Reached,
    ) -> bool {
        let (mark, mut query) = (bindings.mark(), Query::new(plan.context().clone()));
        while query.next(bindings, self) {
            reached.is_applicable = true;
            if self.accepts_option(plan, event, bindings) {
                bindings.settle(mark, self);
                return true;
            }
        }
        false
    }

    /// Asks `select__option` about a plan with these bindings.
    pub(super) fn accepts_option(&mut self, plan: &Plan, event: &Event, bindings: &mut Bindings) -> bool {
        let bare = |term: Term| term.with(|node| node.is_braced = false);
        let intention = Term::number(self.current.as_ref().map_or(-1.0, |intention| intention.id as f64));
        let (option, values) =
            (bindings.resolve(&bare(plan.term()), self), crate::view::bindings_term(plan, bindings));
        let before = bindings.mark();
        let arguments = [bindings.adopt(&bare(event.trigger.term()), event.slots), intention, option, values];
        let is_accepted = self.holds_or_warn(
            &Term::node(fleece_logic::Kind::Literal, symbol::SELECT_OPTION, arguments),
            bindings,
        );
        bindings.undo(before);
        is_accepted
    }

    pub(super) fn frame(
        &mut self,
        candidate: Candidate,
        event: &Event,
        bindings: Bindings,
        base: u32,
    ) -> Frame {
        let mut frame = Frame::vacant();
        frame.bindings = bindings;
        self.furnish(&mut frame, &candidate, event, base);
        frame
    }

    /// Gives a vacant frame the plan that has been chosen with its bindings.
    #[inline(always)]
    fn furnish(&mut self, frame: &mut Frame, (plan, outer): &Candidate, event: &Event, base: u32) {
        let literal = frame.bindings.resolve_at(&event.trigger.literal, base, self);
        frame.trigger = Trigger { operator: event.trigger.operator, literal };
        if let Some(Extra::Recovery { depth, results }) = event.extra.as_deref() {
            frame.returns_to = Some(*depth);
            for result in results {
                let result = self.result_in(Renaming::shift(result, base), &mut frame.bindings);
                frame.results.push(result);
            }
        } else {
            self.expect_results(frame, base..base + event.slots);
        }
        frame.begin(plan);
        if let Some(plans) = &plan.sub_plans {
            let (plans, bindings) = (plans.clone(), frame.bindings.clone());
            frame.scope = Some(Arc::new(Scope { plans, bindings, outer: outer.clone() }));
        } else if outer.is_some() {
            frame.scope.clone_from(outer);
        }
    }

    /// `slots` are those of the event's variables.
    #[inline(always)]
    pub(super) fn expect_results(&mut self, frame: &mut Activation, slots: Range<u32>) {
        for slot in slots {
            let variable = |slot| Term::Var(Var::new(slot, symbol::UNDERSCORE));
            let result = match frame.bindings.unbound_end(slot) {
                Some(end) => variable(end),
                None if frame
                    .bindings
                    .get(slot)
                    .is_some_and(|it| !it.is_variable() && !it.is_evaluable()) =>
                {
                    variable(slot)
                }
                None => self.result_in(variable(slot), &mut frame.bindings),
            };
            frame.results.push(result);
        }
    }

    /// A result that is still open goes by the same variable as in the trigger, for a failure plan to bind.
    fn result_in(&mut self, result: Term, bindings: &mut Bindings) -> Term {
        let value = bindings.resolve_inline(&result, 0, self);
        let (kept, other) = if value.is_variable() { (value, result) } else { (result, value) };
        other.discard();
        kept
    }

    /// A belief event from outside also goes to the sub-plans of each goal under way, in a copy of its intention.
    fn offer_to_sub_plans(&mut self, event: &Event) {
        let (operator, key) = (event.trigger.operator, key_of(&event.trigger.literal));
        let offers: Vec<(Intention, Vec<Candidate>)> = (self.agent.agenda.intentions())
            .filter(|(intention, _)| intention.beside.is_none())
            .filter_map(|(intention, _)| {
                let scopes = intention
                    .frames()
                    .iter()
                    .rev()
                    .filter(|it| it.plan.sub_plans.is_some())
                    .filter_map(|it| it.scope.as_ref());
                let plans = scopes
                    .flat_map(|scope| scope.plans.iter().map(|plan| (plan.clone(), Some(scope.clone()))));
                let candidates: Vec<Candidate> =
                    plans.filter(|(plan, _)| plan.may_handle(operator, key)).collect();
                (!candidates.is_empty()).then(|| (intention.clone(), candidates))
            })
            .collect();
        for (mut copy, candidates) in offers {
            if let Ok(frame) = self.first_applicable(&candidates, event, false, &mut Reached::default()) {
                (copy.beside, copy.id, copy.is_suspended) =
                    (Some((copy.id, copy.frames().len())), self.agent.new_id(), false);
                let extra = Some(Box::new(Extra::Chosen(frame)));
                self.agent.agenda.push_event(Event {
                    intention: Some(Box::new(copy)),
                    extra,
                    ..event.clone()
                });
            }
        }
    }
}

/// The bindings under which a plan's trigger is the event, and the slot from which the event's variables count.
pub(super) fn relevant(candidate: &Candidate, event: &Event) -> Option<(Bindings, u32)> {
    let (mut bindings, base) = slots_for(candidate, event);
    bindings.unify_at(candidate.0.literal(), 0, &event.trigger.literal, base).then_some((bindings, base))
}

/// The same, before the trigger is unified.
pub(super) fn slots_for(candidate: &Candidate, event: &Event) -> (Bindings, u32) {
    let mut bindings = Bindings::default();
    let base = prepare_slots(candidate, event, &mut bindings);
    (bindings, base)
}

/// For bindings that are clear.
#[inline(always)]
fn prepare_slots((plan, scope): &Candidate, event: &Event, bindings: &mut Bindings) -> u32 {
    match scope {
        None => bindings.resize(plan.slots() + event.slots),
        Some(scope) => bindings.clone_from(&scope.bindings),
    }
    let base = if scope.is_some() { bindings.grow(event.slots) } else { plan.slots() };
    plan.fill_namespaces(bindings);
    base
}
