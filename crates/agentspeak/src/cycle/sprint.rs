//! The cycles of an agent that has one intention and nothing else on its mind.
//!
//! Its subgoals would only pass through empty queues, so here a goal goes straight to its plan. Each cycle does what it does
//! elsewhere, and is counted as there. A traced run never comes here, which lets the tests compare the two.

use fleece_logic::symbol;
use fleece_logic::{Bindings, Key, Kind, Node, Renaming, Term};
use smallvec::SmallVec;

use super::Cycle;
use super::deliberation::{NoPlan, Reached};
use super::steps::false_constraint;
use crate::failure::Failure;
use crate::intention::{Activation, Event, Frame, Intention, MAX_FRAMES};
use crate::library::key_of;
use crate::loading::OWN_SOURCE;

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
            let Some(Activation { body, bindings, awaiting, .. }) = intention.top().map(|top| &mut **top)
            else {
                break false;
            };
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
                    let mut frame = Frame::vacant();
                    frame.trigger.operator = symbol::ON_ACHIEVE;
                    self.write_subgoal(&mut frame.trigger.literal, goal, bindings, awaiting);
                    if let Some(fault) = bindings.take_fault() {
                        awaiting.clear();
                        self.fail_in_sprint(intention, fault.into());
                        return true;
                    }
                    let slots = awaiting.len() as u32;
                    let Some(key) = key_of(&frame.trigger.literal) else {
                        let event = Event::of(frame.trigger.clone(), slots);
                        self.post(Event { intention: Some(intention), ..event });
                        return true;
                    };
                    self.go_on_to_next_cycle();
                    let has_returned;
                    (intention, has_returned) = match self.call_plan(intention, frame, key, slots) {
                        Some(called) => called,
                        None => return self.end_deliberation(),
                    };
                    if !has_returned {
                        if !self.has_nothing_else() || intention.is_atomic() || self.agent.has_goal_conditions
                        {
                            self.agent.agenda.push_running(intention);
                            return self.end_deliberation();
                        }
                        continue;
                    }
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

    /// `awaiting` gets the slots that the goal's variables stand for.
    #[inline(always)]
    fn write_subgoal(
        &mut self,
        target: &mut Term,
        goal: &Term,
        bindings: &mut Bindings,
        awaiting: &mut SmallVec<[u32; 4]>,
    ) {
        /// With more, the search for each variable needs an index.
        const MOST_ARGUMENTS: usize = 16;
        awaiting.clear();
        match goal {
            Term::Node(literal) if literal.arguments.len() <= MOST_ARGUMENTS => literal.rebuild_into(
                target,
                &OWN_SOURCE,
                #[inline(always)]
                |part| bindings.pass_on(part, awaiting, self),
            ),
            _ => {
                let mut renaming = Renaming::default();
                *target = self.own_literal(goal, bindings, Some(&mut renaming));
                awaiting.extend(renaming.old_slots());
            }
        }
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

    /// Chooses the plan for the subgoal in a vacant frame, and puts it on the intention. If there is none, the goal has failed.
    /// Also says whether it had no body and has returned already, which is this cycle's step.
    #[inline(always)]
    fn call_plan(
        &mut self,
        mut intention: Box<Intention>,
        mut frame: Frame,
        key: Key,
        slots: u32,
    ) -> Option<(Box<Intention>, bool)> {
        let plans = self.agent.library.list(symbol::ON_ACHIEVE, key).cloned();
        for plan in plans.as_ref().map_or(&[][..], |plans| plans) {
            let (Activation { trigger, bindings, .. }, base) = (&mut *frame, plan.slots());
            if plan.is_ruled_out(&trigger.literal) {
                continue;
            }
            bindings.resize(base + slots);
            plan.fill_namespaces(bindings);
            let applies = plan.takes(&trigger.literal, base, bindings)
                && match plan.context() {
                    always if always.is_atom(symbol::TRUE) => true,
                    Term::Node(test) if test.kind == Kind::Relation && !plan.context().has_function() => {
                        self.origin = plan.source().origin();
                        let holds = bindings.relation(test, 0, self);
                        !(bindings.has_fault() && self.warn_of_fault(bindings)) && holds
                    }
                    context => {
                        self.origin = plan.source().origin();
                        (self.current, self.considered) = (Some(intention), Some(trigger.clone()));
                        let holds = self.holds_or_warn(context, bindings);
                        (intention, self.considered) = (self.current.take()?, None);
                        holds
                    }
                };
            if !applies {
                bindings.clear();
                continue;
            }
            if plain_step(plan.body()).is_none() || !self.has_nothing_else() || plan.is_atomic {
                self.taken = Some((trigger.clone(), Some(intention.id)));
            } else if plan.body().arguments().is_empty()
                && !(plan.has_goal_condition() || self.agent.has_goal_conditions || self.heeds_ends())
                && !trigger.literal.is_evaluable()
                && let Some(caller) = intention.plain_caller().filter(|caller| !caller.is_at_last_step())
            {
                self.expect_results(&mut frame, base..base + slots);
                self.hand_back(&mut frame, caller);
                frame.recycle();
                return Some((intention, true));
            }
            let Activation { trigger, bindings, .. } = &mut *frame;
            bindings.resolve_in_place(&mut trigger.literal, base, self);
            self.expect_results(&mut frame, base..base + slots);
            frame.begin(plan);
            self.agent.has_goal_conditions |= plan.has_goal_condition();
            return self.push_frame(&mut intention, frame).then_some((intention, false));
        }
        self.fail_for_want_of_plan(
            intention,
            Event::of(frame.trigger.clone(), slots),
            plans.is_some_and(|it| !it.is_empty()),
        );
        None
    }

    #[cold]
    fn fail_for_want_of_plan(&mut self, intention: Box<Intention>, event: Event, has_plans: bool) {
        self.taken = Some((event.trigger.clone(), Some(intention.id)));
        let reached = Reached { is_relevant: has_plans, is_applicable: false };
        let failure = NoPlan(None, reached).into_failure(&event.trigger);
        self.fail_event(Event { intention: Some(intention), ..event }, failure);
    }
}
