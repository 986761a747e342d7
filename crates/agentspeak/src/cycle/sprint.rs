//! The cycles of an agent that has one intention and nothing else on its mind.
//!
//! Its events would only pass through empty queues, so here a goal goes straight to its plan, and news that no plan takes is
//! not posted. Each cycle does what it does elsewhere, and is counted as there. A traced run never comes here, which lets the
//! tests compare the two.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Key, Renaming, Term};
use smallvec::SmallVec;

use super::Cycle;
use super::dash::Stop;
use super::plain_steps::Step;
use super::steps::reaches_out;
use crate::failure::Failure;
use crate::intention::{Activation, Event, Frame, Intention, MAX_FRAMES};
use crate::library::key_of;
use crate::loading::OWN_SOURCE;

impl Cycle<'_, '_> {
    #[inline(always)]
    fn has_nothing_else(&self) -> bool {
        let (agent, agenda) = (&*self.agent, &self.agent.agenda);
        agenda.events.is_empty()
            && agent.tasks.is_empty()
            && self.interventions.is_empty()
            && agenda.atomic_event.is_none()
    }

    /// Whether all else that a cycle does would come to nothing.
    #[inline(always)]
    fn is_undisturbed(&self) -> bool {
        let (agent, agenda) = (&*self.agent, &self.agent.agenda);
        self.has_nothing_else()
            && (agent.mail.is_empty() && agent.feedback.is_empty() && agenda.watchers.is_empty())
            && (agenda.atomic.is_none() && !agenda.is_held_by_atomic())
            && !(agent.has_goal_conditions || agent.library.watches_sleep)
            && self.chooses_plainly()
    }

    #[inline(always)]
    pub(super) fn may_sprint(&self) -> bool {
        let running = &self.agent.agenda.running;
        running.len() == 1
            && self.is_undisturbed()
            && !running[0].is_atomic()
            && self.agent.program.log.is_none()
    }

    /// It begins before a cycle's step. Says whether it has run the step of the cycle that it ends in.
    #[inline(never)]
    pub(super) fn sprint(&mut self) -> bool {
        let Some(mut intention) = self.agent.agenda.running.pop_front() else { return false };
        loop {
            match self.dash(&mut intention) {
                Stop::BeforeStep => {}
                Stop::AfterStep => match self.go_on_after_step(intention, true) {
                    Some(going_on) => {
                        intention = going_on;
                        continue;
                    }
                    None => return true,
                },
                Stop::Awaiting(sign, news) => {
                    self.post(Event { intention: Some(intention), ..Event::new(sign, &news) });
                    return true;
                }
            }
            let (id, is_deep) = (intention.id, intention.frames().len() >= MAX_FRAMES);
            let Some(top) = intention.top() else { break };
            self.origin = top.body.origin();
            let Activation { body, bindings, awaiting, .. } = &mut **top;
            let mut may_be_disturbed = false;
            match self.plain_step(body) {
                Some(Step::Achieve(goal)) if !is_deep && self.context.may_go_on() => {
                    let mut frame = Frame::vacant();
                    frame.trigger.operator = symbol::ON_ACHIEVE;
                    self.write_subgoal(&mut frame.trigger.literal, goal, bindings, awaiting);
                    if let Some(fault) = bindings.take_fault() {
                        awaiting.clear();
                        return self.fail_in_sprint(intention, fault.into());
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
                    intention.advance();
                }
                Some(Step::Update(operator, belief))
                    if self.is_unheeded_update(operator, belief, bindings) && self.context.may_go_on() =>
                {
                    let has_event = self.update_unheeded(operator, belief, bindings);
                    if let Some(fault) = bindings.take_fault() {
                        return self.fail_in_sprint(intention, fault.into());
                    }
                    top.advance();
                    if has_event {
                        self.go_on_to_next_cycle();
                        continue;
                    }
                    may_be_disturbed = true;
                }
                Some(Step::Decide(decision)) => match self.follow(decision, bindings) {
                    Ok(branch) => top.go_on(branch),
                    Err(failure) => return self.fail_in_sprint(intention, *failure),
                },
                _ if self.context.runs_ahead() && reaches_out(body) => break,
                _ => {
                    self.stepped = Some(id);
                    let Some(going_on) = self.run_as_current(intention) else { return true };
                    (intention, may_be_disturbed) = (going_on, true);
                }
            }
            let Some(going_on) = self.go_on_after_step(intention, may_be_disturbed) else { return true };
            intention = going_on;
        }
        self.agent.agenda.running.push_back(intention);
        false
    }

    /// Gives the intention back if the next cycle has begun, and has otherwise put it where it belongs.
    #[inline(always)]
    fn go_on_after_step(
        &mut self,
        intention: Box<Intention>,
        may_be_disturbed: bool,
    ) -> Option<Box<Intention>> {
        self.stepped = Some(intention.id);
        if may_be_disturbed && !self.is_still_alone() {
            self.queue_after_step(intention);
            return None;
        }
        let intention = self.leave_finished_plans(intention)?;
        if !self.context.may_go_on() {
            self.agent.agenda.running.push_back(intention);
            return None;
        }
        self.go_on_to_next_cycle();
        Some(intention)
    }

    /// After a step that may have done anything, even to an environment.
    #[inline(always)]
    fn is_still_alone(&self) -> bool {
        self.agent.agenda.running.is_empty()
            && self.is_undisturbed()
            && self.context.environments().first().is_none()
    }

    #[inline(always)]
    fn is_unheeded_update(&self, operator: Sym, belief: &Term, bindings: &Bindings) -> bool {
        let (library, key) = (&self.agent.library, Key::under(belief, 0, bindings));
        self.agent.options.same_focus
            && key.is_some_and(|key| {
                let key = Key { negated: false, ..key };
                key.functor != symbol::SELECT_OPTION
                    && (operator == symbol::MINUS || !library.heeds(symbol::PLUS, key))
                    && (operator == symbol::PLUS || !library.heeds(symbol::MINUS, key))
            })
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
                |part, slot| bindings.pass_on((part, slot), awaiting, self),
            ),
            _ => {
                let mut renaming = Renaming::default();
                *target = self.own_literal(goal, bindings, Some(&mut renaming));
                awaiting.extend(renaming.old_slots());
            }
        }
    }

    /// Says that the step has been run.
    #[cold]
    fn fail_in_sprint(&mut self, intention: Box<Intention>, failure: Failure) -> bool {
        self.stepped = Some(intention.id);
        self.fail_step(intention, failure);
        true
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
        let (id, plans) = (intention.id, self.agent.library.list(symbol::ON_ACHIEVE, key).cloned());
        let plans = plans.as_ref().map_or(&[][..], |plans| plans);
        self.current = Some(intention);
        let plan = self.first_to_apply(plans, &mut frame, slots);
        intention = self.current.take()?;
        let Some(plan) = plan else {
            let event = Event { intention: Some(intention), ..Event::of(frame.trigger.clone(), slots) };
            self.fail_for_want_of_plan(event, !plans.is_empty());
            return None;
        };
        // Only some steps can see that the event still counts as a desire.
        if self.plain_step(plan.body()).is_none() || !self.has_nothing_else() || plan.is_atomic {
            self.taken = Some((frame.trigger.clone(), Some(id)));
        } else if plan.body().arguments().is_empty()
            && !(plan.has_goal_condition() || self.agent.has_goal_conditions || self.heeds_ends())
            && !frame.trigger.literal.is_evaluable()
            && let Some(caller) = intention.plain_caller().filter(|caller| !caller.is_at_last_step())
        {
            self.expect_results(&mut frame, plan.slots()..plan.slots() + slots);
            self.hand_back(&mut frame, caller);
            frame.recycle();
            return Some((intention, true));
        }
        self.begin_plan(plan, &mut frame, slots);
        self.agent.has_goal_conditions |= plan.has_goal_condition();
        self.push_frame(&mut intention, frame).then_some((intention, false))
    }
}
