//! The cycles of an agent that has one intention and nothing else on its mind.
//!
//! Its subgoals would only pass through empty queues, so here a goal goes straight to its plan. Each cycle does what it does
//! elsewhere, and is counted as there. A traced run never comes here, which lets the tests compare the two.

use fleece_logic::symbol;
use fleece_logic::{Key, Kind, Node, Renaming, Shared, Term, Var};
use smallvec::SmallVec;

use super::Cycle;
use super::deliberation::{NoPlan, Reached};
use super::steps::false_constraint;
use crate::failure::Failure;
use crate::intention::{Event, Frame, Intention, MAX_FRAMES, Trigger};
use crate::library::{Plan, key_of};

enum Step<'a> {
    /// That of a plan with no body.
    None,
    Test(&'a Node),
    Achieve(&'a Term),
}

/// `None` for a step that may need more than its plan's bindings.
#[inline(always)]
fn plain_step(body: &Term) -> Option<Step<'_>> {
    let Term::Node(cell) = body else { return None };
    match cell.arguments.first() {
        None => Some(Step::None),
        Some(formula) if formula.has_function() => None,
        Some(Term::Node(test)) if test.kind == Kind::Relation && cell.functor == symbol::EMPTY => {
            Some(Step::Test(test))
        }
        Some(goal @ Term::Node(it))
            if cell.functor == symbol::ACHIEVE && it.kind == Kind::Literal && it.annotations.is_nil() =>
        {
            Some(Step::Achieve(goal))
        }
        Some(goal @ Term::Atom(..)) if cell.functor == symbol::ACHIEVE => Some(Step::Achieve(goal)),
        Some(_) => None,
    }
}

impl Cycle<'_, '_> {
    #[inline(always)]
    fn has_nothing_else(&self) -> bool {
        let (agent, agenda) = (&*self.agent, &self.agent.agenda);
        agenda.events.is_empty()
            && agent.tasks.is_empty()
            && self.interventions.is_empty()
            && agenda.atomic_event.is_none()
    }

    #[inline(always)]
    pub(super) fn may_sprint(&self) -> bool {
        let (agent, agenda) = (&*self.agent, &self.agent.agenda);
        agenda.running.len() == 1
            && agenda.running[0].frames().last().is_some_and(|top| plain_step(&top.body).is_some())
            && self.has_nothing_else()
            && (agent.mail.is_empty() && agent.feedback.is_empty() && agenda.watchers.is_empty())
            && (agenda.atomic.is_none() && !agenda.is_held_by_atomic() && !agenda.running[0].is_atomic())
            && !(agent.options.binds_late
                || agent.options.retrieves
                || agent.options.verbose == 2
                || agent.has_goal_conditions)
            && !(agent.library.watches_goals || agent.library.has_sub_plans || agent.library.watches_sleep)
            && !(agent.customs.is_some() || agent.program.log.is_some() || self.has_option_rule())
    }

    /// It begins before a cycle's step. Says whether it has run the step of the cycle that it ends in.
    #[inline(never)]
    pub(super) fn sprint(&mut self) -> bool {
        let Some(mut intention) = self.agent.agenda.running.pop_front() else { return false };
        let has_stepped = loop {
            let (id, is_deep) = (intention.id, intention.frames().len() >= MAX_FRAMES);
            let Some(Frame { body, bindings, awaiting, .. }) = intention.top() else { break false };
            self.origin = body.origin();
            match plain_step(body) {
                Some(Step::None) => {}
                Some(Step::Test(test)) => {
                    let mark = bindings.mark();
                    if !bindings.relation(test, 0, self) || bindings.has_fault() {
                        bindings.undo(mark);
                        let failure = false_constraint(&body.arguments()[0], bindings, self);
                        let failure = bindings.take_fault().map_or(failure, Into::into);
                        self.fail_in_sprint(intention, failure);
                        return true;
                    }
                    bindings.commit();
                }
                Some(Step::Achieve(goal)) if !is_deep && self.context.may_go_on() => {
                    let mut renaming = Renaming::default();
                    let literal = self.own_literal(goal, bindings, Some(&mut renaming));
                    if let Some(fault) = bindings.take_fault() {
                        self.fail_in_sprint(intention, fault.into());
                        return true;
                    }
                    awaiting.clear();
                    renaming.old_slots().for_each(|slot| awaiting.push(slot));
                    let Some(key) = key_of(&literal) else {
                        let event =
                            Event::of(Trigger { operator: symbol::ON_ACHIEVE, literal }, renaming.size());
                        self.post(Event { intention: Some(intention), ..event });
                        return true;
                    };
                    self.go_on_to_next_cycle();
                    match self.call_plan(intention, literal, key, renaming.size()) {
                        Some(called) => intention = called,
                        None => return self.end_deliberation(),
                    }
                    if !self.has_nothing_else() || intention.is_atomic() || self.agent.has_goal_conditions {
                        self.agent.agenda.push_running(intention);
                        return self.end_deliberation();
                    }
                    continue;
                }
                _ => break false,
            }
            self.stepped = Some(id);
            intention.advance();
            let Some(unfinished) = self.leave_finished_plans(intention) else { return true };
            intention = unfinished;
            if !self.context.may_go_on() {
                break true;
            }
            self.go_on_to_next_cycle();
        };
        self.agent.agenda.running.push_back(intention);
        has_stepped
    }

    #[cold]
    fn fail_in_sprint(&mut self, intention: Box<Intention>, failure: Failure) {
        self.stepped = Some(intention.id);
        self.fail(intention, failure);
        self.intervene();
    }

    /// What the cycle still does before its step, which has therefore not been run.
    #[cold]
    fn end_deliberation(&mut self) -> bool {
        self.intervene();
        if self.agent.has_goal_conditions {
            self.end_satisfied_goals();
        }
        false
    }

    /// Chooses the plan for a subgoal, and puts it on the intention. If there is none, the goal has failed.
    #[inline(always)]
    fn call_plan(
        &mut self,
        mut intention: Box<Intention>,
        mut literal: Term,
        key: Key,
        slots: u32,
    ) -> Option<Box<Intention>> {
        let (operator, mut plans) = (symbol::ON_ACHIEVE, SmallVec::<[Shared<Plan>; 4]>::new());
        self.agent.library.listed(operator, key).iter().for_each(|plan| plans.push(plan.clone()));
        let mut bindings = self.spare_bindings.pop().unwrap_or_default();
        for plan in &plans {
            let base = plan.slots();
            bindings.reset(base + slots);
            plan.fill_namespaces(&mut bindings);
            if !bindings.unify_or_spoil(plan.literal(), 0, &literal, base) {
                continue;
            }
            let applies = match plan.context() {
                always if always.is_atom(symbol::TRUE) => true,
                Term::Node(test) if test.kind == Kind::Relation && !plan.context().has_function() => {
                    self.origin = plan.source().origin();
                    let holds = bindings.relation(test, 0, self);
                    !(bindings.has_fault() && self.warn_of_fault(&mut bindings)) && holds
                }
                context => {
                    self.origin = plan.source().origin();
                    (self.current, self.considered) =
                        (Some(intention), Some(Trigger { operator, literal: literal.clone() }));
                    let holds = self.holds_or_warn(context, &mut bindings);
                    (intention, self.considered) = (self.current.take()?, None);
                    holds
                }
            };
            if applies {
                if plain_step(plan.body()).is_none() || !self.has_nothing_else() || plan.is_atomic {
                    self.taken = Some((Trigger { operator, literal: literal.clone() }, Some(intention.id)));
                }
                bindings.resolve_in_place(&mut literal, base, self);
                let mut results = SmallVec::new();
                for slot in base..base + slots {
                    results
                        .push(self.result_in(Term::Var(Var::new(slot, symbol::UNDERSCORE)), &mut bindings));
                }
                let frame = Frame::new(plan.clone(), Trigger { operator, literal }, bindings, results);
                self.agent.has_goal_conditions |= frame.first_bindings.is_some();
                return self.push_frame(&mut intention, frame).then_some(intention);
            }
        }
        let event = Event::of(Trigger { operator, literal }, slots);
        self.taken = Some((event.trigger.clone(), Some(intention.id)));
        let failure = NoPlan(None, Reached { is_relevant: !plans.is_empty(), is_applicable: false })
            .into_failure(&event.trigger);
        self.fail_event(Event { cause: 0, intention: Some(intention), ..event }, failure);
        None
    }
}
