//! Taking an event, and choosing a plan for it.

use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Key, Query, Renaming, Term};
use smallvec::SmallVec;

use super::Cycle;
use crate::failure::Failure;
use crate::intention::{Event, Extra, Frame, Intention, IntentionId, MAX_FRAMES, Scope, Trigger};
use crate::library::{Plan, key_of};

/// A plan that may take an event, and the sub-plan block that it stands in.
pub(super) type Candidate = (Arc<Plan>, Option<Arc<Scope>>);

/// How far the best of the plans that were not chosen came.
#[derive(Default)]
pub(super) struct Reached {
    pub is_relevant: bool,
    pub is_applicable: bool,
}

impl Cycle<'_, '_> {
    pub(super) fn deliberate(&mut self) {
        while self.agent.agenda.atomic.is_none() && !self.agent.agenda.is_held_by_atomic() {
            self.select_event();
            let agenda = &mut self.agent.agenda;
            let is_atomic = agenda.atomic_event.is_some();
            let Some(mut event) = agenda.atomic_event.take().or_else(|| agenda.events.pop_front()) else {
                return;
            };
            if self.agent.options.retrieves {
                let Some(own) = self.retrieve(event) else { continue };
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
                    Some(Extra::Chosen(frame)) => Ok(*frame),
                    _ => self.choose(&mut event),
                };
            self.trace_choice(&event, chosen.as_ref().ok());
            match chosen {
                Ok(frame) => return self.intend(event, frame),
                Err(failure) if event.trigger.is_goal() && !event.trigger.is_meta() => {
                    return self.fail_event(event, failure());
                }
                Err(_) => match event.intention.take() {
                    Some(mut intention) => {
                        intention.advance();
                        return self.agent.agenda.push_running(intention);
                    }
                    None if self.agent.options.requeue => return self.post(event),
                    None => {}
                },
            }
        }
    }

    /// The sub-plans around the current intention's top plan, innermost first, and then the library's plans.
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
        candidates.extend(self.agent.library.candidates(operator, key).map(|plan| (plan.clone(), None)));
        candidates
    }

    /// The failure is made only if it is needed, since most belief events have no plan.
    fn choose(&mut self, event: &mut Event) -> Result<Frame, impl FnOnce() -> Failure + use<>> {
        let scope = event.intention.as_ref().and_then(|intention| intention.frames().last()?.scope.as_ref());
        let mut candidates = self.candidates(event.trigger.operator, key_of(&event.trigger.literal), scope);
        if let Some(Extra::Lent(plans)) = event.extra.as_deref() {
            candidates.extend(plans.iter().map(|plan| (plan.clone(), None)));
        }
        let has_rule = self.agent.beliefs.has_predicate(Key {
            namespace: symbol::DEFAULT,
            functor: symbol::SELECT_OPTION,
            arity: 4,
            negated: false,
        });
        // On these paths Jason asks whether a trigger unifies, and on its usual one only whether the predicate has plans.
        let is_thorough = has_rule
            || self.agent.options.verbose == 2
            || event.intention.as_ref().is_some_and(|it| it.is_atomic());
        let mut reached =
            Reached { is_relevant: !is_thorough && !candidates.is_empty(), is_applicable: false };
        (self.current, self.considered) = (event.intention.take(), Some(event.trigger.clone()));
        let chosen = match self.agent.customs.is_some() {
            true => self.select_option(candidates, event, has_rule, &mut reached),
            false => self.first_applicable(candidates, event, has_rule, &mut reached),
        };
        event.intention = self.current.take();
        self.taken =
            self.considered.take().map(|trigger| (trigger, event.intention.as_ref().map(|it| it.id)));
        let trigger = event.trigger.clone();
        chosen.map_err(|halt| {
            move || match (halt, reached.is_applicable, reached.is_relevant) {
                (Some(failure), ..) => *failure,
                (_, true, _) => Failure::new(
                    "no_option",
                    format!("plans for {trigger} apply, but the agent selected none"),
                ),
                (.., true) => Failure::new("no_applicable", format!("no plan for {trigger} is applicable")),
                _ => Failure::new("no_relevant", format!("there is no plan for {trigger}")),
            }
        })
    }

    /// The error is there if the search was given up.
    #[inline(always)] // A frame is large, and would be copied at each return.
    pub(super) fn first_applicable(
        &mut self,
        candidates: impl IntoIterator<Item = Candidate>,
        event: &Event,
        has_rule: bool,
        reached: &mut Reached,
    ) -> Result<Frame, Option<Box<Failure>>> {
        if self.agent.options.binds_late {
            return self.first_applicable_weakly(candidates, event, has_rule, reached);
        }
        for candidate in candidates {
            let Some((mut bindings, base)) = relevant(&candidate, event) else { continue };
            reached.is_relevant = true;
            self.origin = candidate.0.source().origin();
            let applies = match has_rule {
                true => self.is_selected(&candidate.0, event, &mut bindings, reached),
                false => self.holds_or_warn(candidate.0.context(), &mut bindings),
            };
            if applies {
                return Ok(self.frame(candidate, event, bindings, base));
            }
        }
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
        (plan, outer): Candidate,
        event: &Event,
        mut bindings: Bindings,
        base: u32,
    ) -> Frame {
        let literal = bindings.resolve_at(&event.trigger.literal, base, self);
        let returns_to = if let Some(Extra::Recovery { depth, .. }) = event.extra.as_deref() {
            Some(*depth)
        } else {
            None
        };
        let results = event.results().into_iter().map(|it| Renaming::shift(&it, base));
        // A result that is still open goes by the same variable as in the trigger, for a failure plan to bind.
        let results = results
            .map(|it: Term| Some(bindings.resolve(&it, self)).filter(Term::is_variable).unwrap_or(it))
            .collect();
        bindings.commit();
        let scope = match &plan.sub_plans {
            Some(plans) => Some(Arc::new(Scope { plans: plans.clone(), bindings: bindings.clone(), outer })),
            None => outer,
        };
        let first_bindings = plan.goal_condition().map(|_| Box::new(bindings.clone()));
        let (trigger, body) = (Trigger { operator: event.trigger.operator, literal }, plan.body().clone());
        let (blocks, awaiting) = Default::default();
        Frame {
            plan,
            trigger,
            bindings,
            body,
            blocks,
            is_back: false,
            results,
            awaiting,
            scope,
            returns_to,
            first_bindings,
            weak: None,
        }
    }

    fn intend(&mut self, mut event: Event, mut frame: Frame) {
        if event.trigger.operator == symbol::ON_ACHIEVE {
            self.goal_is(&event.trigger, "executing", None);
        }
        self.agent.has_goal_conditions |= frame.first_bindings.is_some();
        self.note_choice(&frame.plan, event.intention.as_ref().map(|intention| intention.id));
        let mut intention = event.intention.take().unwrap_or_else(|| self.new_intention(event.cause));
        if self.is_tail_call(&intention, &frame)
            && let Some(caller) = intention.pop()
        {
            self.goal_has_ended(&caller.trigger, Some("achieved"));
            self.take_over(caller, &mut frame);
        }
        if intention.frames().len() >= MAX_FRAMES {
            // A failure plan would only grow the stack further.
            let message = format!(
                "this intention passed the limit of {MAX_FRAMES} plans; does a goal call itself for ever?"
            );
            return self.abandon(&intention, &Failure::unknown(message), None);
        }
        intention.push(frame);
        if self.agent.options.binds_late {
            self.settle_options(&mut intention);
        }
        self.agent.agenda.push_running(intention);
    }

    fn new_intention(&mut self, cause: IntentionId) -> Box<Intention> {
        let id = self.agent.new_id();
        self.agent.runner.iter_mut().for_each(|runner| runner.inherit(cause, id));
        Intention::new(id)
    }

    /// Runs a plan that is in no library, as a new intention.
    pub fn start_plan(&mut self, plan: Arc<Plan>) {
        let (event, candidate) = (Event::new(plan.operator(), plan.literal()), (plan, None));
        if let Some((bindings, base)) = relevant(&candidate, &event) {
            let frame = self.frame(candidate, &event, bindings, base);
            self.intend(event, frame);
        }
    }

    /// Jason lets a goal replace its caller only if that was for the same goal.
    pub(super) fn is_tail_call(&self, intention: &Intention, callee: &Frame) -> bool {
        let is_copied = intention.beside.is_some_and(|(_, depth)| intention.frames().len() <= depth);
        intention.frames().last().is_some_and(|caller| {
            (self.agent.options.tail_calls && !is_copied)
                && (caller.trigger.adds_goal() && callee.trigger.adds_goal() && caller.is_at_last_step())
                && Key::of(&caller.trigger.literal) == Key::of(&callee.trigger.literal)
        })
    }

    /// Makes `callee` return what `caller` would have.
    fn take_over(&mut self, mut caller: Frame, callee: &mut Frame) {
        let mut renaming = Renaming::from(callee.bindings.size());
        for (&slot, result) in caller.awaiting.iter().zip(&callee.results) {
            if let Term::Var(variable) = result {
                renaming.pin(slot, variable.slot());
            }
        }
        let results: SmallVec<[Term; 1]> =
            caller.results.iter().map(|it| caller.bindings.resolve(it, self)).collect();
        callee.results = results.iter().map(|result| renaming.apply(result)).collect();
        callee.bindings.grow(renaming.size() - callee.bindings.size());
        if caller.weak.is_some() {
            self.take_over_options(caller, callee, &results, &mut renaming);
        }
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
            if let Ok(frame) = self.first_applicable(candidates, event, false, &mut Reached::default()) {
                (copy.beside, copy.id, copy.is_suspended) =
                    (Some((copy.id, copy.frames().len())), self.agent.new_id(), false);
                let extra = Some(Box::new(Extra::Chosen(Box::new(frame))));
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
pub(super) fn slots_for((plan, scope): &Candidate, event: &Event) -> (Bindings, u32) {
    let mut bindings = scope
        .as_ref()
        .map_or_else(|| Bindings::new(plan.slots() + event.slots), |scope| scope.bindings.clone());
    let base = if scope.is_some() { bindings.grow(event.slots) } else { plan.slots() };
    plan.fill_namespaces(&mut bindings);
    (bindings, base)
}
