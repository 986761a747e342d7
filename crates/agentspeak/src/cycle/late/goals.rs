//! Definitions 11 and 15: carrying a context from a plan to the plan of its goal, and back.

use fleece_logic::{Bindings, Context, Halt, Renaming, Term, Var, symbol};

use super::Workings;
use crate::cycle::Cycle;
use crate::cycle::deliberation::{Candidate, Reached, relevant, slots_for};
use crate::failure::Failure;
use crate::intention::{Activation, Event, Frame, Intention};
use crate::library::{Plan, key_of};
use crate::view;
use crate::weak::{WeakEvent, WeakPlan};

impl Cycle<'_, '_> {
    /// A goal with the values that it has, and a variable wherever it has options. Its predicate must be known, to find plans.
    pub(in crate::cycle) fn weak_goal(
        &mut self,
        written: &Term,
        bindings: &mut Bindings,
    ) -> Result<Term, Failure> {
        if self.late.weak.as_ref().is_some_and(|weak| weak.context.varies(written, bindings)) {
            let namespace = bindings.expand(written).as_compound().map(|it| it.namespace.clone());
            self.decide(&namespace.unwrap_or_default(), bindings)?;
            if self.is_watched(&bindings.expand(written)) {
                self.decide(written, bindings)?;
            }
            let mut goal = None;
            self.attempt(written, bindings, |cycle, context, bindings| {
                goal = cycle.evaluated(written, context, bindings)?;
                cycle.note_losses(context, "query", written);
                Ok(goal.is_some())
            })?;
            // Its arithmetic draws on chance, or has no value under any option.
            match goal {
                Some(goal) => return Ok(goal),
                None => self.decide(written, bindings)?,
            }
        }
        Ok(bindings.resolve(written, self))
    }

    /// Whether an alarm or a meta-event will name the goal, apart from its plan.
    fn is_watched(&self, goal: &Term) -> bool {
        goal.annotation(symbol::HARD_DEADLINE).is_some()
            || self.agent.library.candidates(symbol::ON_GOAL_STATE, key_of(goal)).next().is_some()
    }

    /// For the event that `renaming` made of a goal of the plan at hand.
    pub(in crate::cycle) fn options_of_goal(
        &self,
        goal: &Term,
        renaming: &mut Renaming,
        bindings: &Bindings,
    ) -> Option<Box<WeakEvent>> {
        weak_event(self.late.weak.as_ref()?.context.shorting([goal], bindings), renaming)
    }

    #[inline(never)] // Keeps its copies of frames off early binding's path.
    pub(in crate::cycle) fn first_applicable_weakly(
        &mut self,
        candidates: impl IntoIterator<Item = Candidate>,
        event: &Event,
        has_rule: bool,
        reached: &mut Reached,
    ) -> Result<Frame, Option<Box<Failure>>> {
        for candidate in candidates {
            if let Some(frame) = self.applicable(candidate, event, has_rule, reached).map_err(Box::new)? {
                return Ok(frame);
            }
        }
        Err(None)
    }

    /// Definition 12: the weak instance of a plan for an event, if it is applicable. `has_rule` says whether the agent has
    /// a `select__option` rule.
    fn applicable(
        &mut self,
        candidate: Candidate,
        event: &Event,
        has_rule: bool,
        reached: &mut Reached,
    ) -> Result<Option<Frame>, Failure> {
        self.late = Workings::default();
        self.origin = candidate.0.source().origin();
        let frame = self.weak_instance(candidate, event, has_rule, reached);
        if !matches!(frame, Ok(Some(_))) {
            self.late = Workings::default();
        }
        frame
    }

    fn weak_instance(
        &mut self,
        candidate: Candidate,
        event: &Event,
        has_rule: bool,
        reached: &mut Reached,
    ) -> Result<Option<Frame>, Failure> {
        let Some((mut bindings, base)) = self.relevant_weakly(&candidate, event)? else { return Ok(None) };
        reached.is_relevant = true;
        let plan = candidate.0.clone();
        if let Some(weak) = &mut self.late.weak {
            weak.context.name_after(&view::named_variables(plan.source()), &bindings);
        }
        if !self.satisfies(plan.context(), &mut bindings)? {
            self.warn_of_fault(&mut bindings);
            return Ok(None);
        }
        reached.is_applicable = has_rule;
        if has_rule && !self.keep_selected(&plan, event, &mut bindings)? {
            return Ok(None);
        }
        // Sub-plans and a goal condition keep the bindings that their plan started with, so theirs are decided now.
        plan.source().arguments()[4..].iter().try_for_each(|part| self.decide(part, &mut bindings))?;
        let mut frame = self.frame(candidate, event, bindings, base);
        self.make_weak(&mut frame, event);
        Ok(Some(frame))
    }

    /// Why a plan is not applicable to a weak event.
    pub(in crate::cycle) fn why_not_applicable(&mut self, candidate: &Candidate, event: &Event) -> String {
        let outer = std::mem::take(&mut self.late);
        let reason = match self.relevant_weakly(candidate, event) {
            Ok(Some((mut bindings, _))) => {
                let mut context = self.late.weak.take().unwrap_or_default().context;
                let part = self.first_to_leave_nothing(candidate.0.context(), &mut context, &mut bindings);
                format!(
                    "`{}` is false for each option",
                    view::as_written(part.as_ref().unwrap_or(candidate.0.context()))
                )
            }
            _ => format!("its trigger is {}", view::as_written(&candidate.0.term().arguments()[1])),
        };
        self.late = outer;
        reason
    }

    /// Definition 11. The plan's context is then the one at hand.
    fn relevant_weakly(
        &mut self,
        candidate: &Candidate,
        event: &Event,
    ) -> Result<Option<(Bindings, u32)>, Failure> {
        let Some(weak) = &event.weak else { return Ok(relevant(candidate, event)) };
        let (mut bindings, base) = slots_for(candidate, event);
        let context = weak.context.clone().handed_on(|variable| Renaming::shift(variable, base));
        self.late.weak = Some(Box::new(WeakPlan { context, ..WeakPlan::default() }));
        let (trigger, literal) = (candidate.0.literal(), Renaming::shift(&event.trigger.literal, base));
        let is_relevant = self.attempt(trigger, &mut bindings, |cycle, context, bindings| {
            let outcome = context.unification(trigger, &literal, bindings);
            cycle.note_losses(context, "trigger", trigger);
            outcome
        })?;
        Ok(is_relevant.then_some((bindings, base)))
    }

    /// Keeps the options that `select__option` accepts. It may look at all of a plan's variables.
    fn keep_selected(
        &mut self,
        plan: &Plan,
        event: &Event,
        bindings: &mut Bindings,
    ) -> Result<bool, Failure> {
        self.attempt(plan.context(), bindings, |cycle, context, bindings| {
            let variables = Term::list(context.variables().map(Term::Var));
            let outcome = context.restrict_by(&[&variables], &[], bindings, |bindings, answers| {
                if cycle.accepts_option(plan, event, bindings) {
                    answers.add(bindings).map(drop)
                } else {
                    Ok::<(), Halt>(())
                }
            });
            cycle.note_losses(context, "query", &Term::atom("select__option"));
            outcome
        })
    }

    /// Makes the context at hand that of a new frame.
    fn make_weak(&mut self, frame: &mut Frame, event: &Event) {
        let Some(mut weak) = self.late.weak.take() else { return };
        let has_options = |result: &Term| {
            event.weak.as_ref().is_some_and(|it| it.context.varies(result, &Bindings::default()))
        };
        weak.given = event
            .results()
            .into_iter()
            .enumerate()
            .filter(|(_, result)| has_options(result))
            .map(|(index, _)| index)
            .collect();
        weak.in_trigger = weak.with_options(&frame.trigger.literal, &frame.bindings);
        frame.weak = Some(weak).filter(|weak| !weak.is_idle());
    }

    /// Says whether the caller lost options.
    pub(super) fn tell_caller(&mut self, callee: &Activation, caller: &mut Frame) -> bool {
        let Some(weak) = &callee.weak else { return false };
        let pairs =
            weak.given.iter().filter_map(|&index| callee.results.get(index).zip(caller.awaiting.get(index)));
        let (results, slots): (Vec<&Term>, Vec<u32>) = pairs.unzip();
        let instances = weak.context.instance_set(results, &callee.bindings).without_order();
        self.take_in(instances, &slots, caller).is_ok() && self.late.has_lost
    }

    fn take_in(
        &mut self,
        instances: fleece_logic::InstanceSet,
        slots: &[u32],
        caller: &mut Frame,
    ) -> Result<bool, Failure> {
        let goal = caller.step().map(|(_, goal)| goal.clone()).unwrap_or_default();
        self.within(caller, |cycle, bindings| {
            cycle.attempt(&goal, bindings, |cycle, context, bindings| {
                let outcome = context.intersection(instances, slots, bindings);
                cycle.note_losses(context, "subgoal", &goal);
                outcome
            })
        })
    }

    /// The caller gets every answer, joined with its own options.
    pub(in crate::cycle) fn hand_back_all(
        &mut self,
        finished: &mut Activation,
        intention: &mut Intention,
    ) -> Result<(), Failure> {
        let Some(caller) = intention.top() else { return Ok(()) };
        self.origin = caller.body.origin();
        let slots = std::mem::take(&mut caller.awaiting);
        let results: Vec<Term> =
            finished.results.iter().map(|it| finished.bindings.resolve(it, self)).collect();
        let context = finished.weak.take().unwrap_or_default().context;
        self.take_in(context.instance_set(&results, &finished.bindings), &slots, caller)?;
        self.settle_options(intention);
        Ok(())
    }

    /// For a tail call: the callee takes on the options that the caller's results depend on. `renaming` has moved those.
    pub(in crate::cycle) fn take_over_options(
        &mut self,
        caller: &mut Frame,
        callee: &mut Frame,
        renaming: &mut Renaming,
    ) {
        let (weak, mut own) =
            (caller.weak.take().unwrap_or_default(), callee.weak.take().unwrap_or_default());
        let awaited = caller.awaiting.iter().map(|&slot| Term::Var(Var::new(slot, symbol::UNDERSCORE)));
        let needed: Vec<Term> = caller.results.iter().cloned().chain(awaited).collect();
        let inherited =
            weak.context.shorting(&needed, &caller.bindings).renamed(|variable| renaming.apply(variable));
        let missing = renaming.size().saturating_sub(callee.bindings.size());
        callee.bindings.grow(missing);
        let later = std::mem::replace(&mut own.context, inherited);
        own.given = weak.given;
        callee.weak = Some(own);
        let trigger = callee.trigger.literal.clone();
        let outcome = self.within(callee, |cycle, bindings| {
            cycle.attempt(&trigger, bindings, |cycle, context, bindings| {
                let outcome = context.restriction(later.clone(), bindings);
                cycle.late.has_lost |= context.take_losses().0;
                outcome
            })
        });
        // Past the limit the plan still runs, and only its results are not known.
        if let (Err(_), Some(own)) = (outcome, &mut callee.weak) {
            own.context = later;
        }
    }

    /// For the failure event of a plan that is taken off its stack.
    pub(in crate::cycle) fn options_of_trigger(frame: &Frame) -> Option<Box<WeakEvent>> {
        let mut renaming = frame.weak.as_ref().map(|_| Renaming::default())?;
        renaming.apply(&frame.trigger.literal);
        Cycle::options_of_failed(frame, &mut [], &mut renaming)
    }

    /// For the failure event of a plan: its trigger's options. A result that only the plan gave options stays open, as
    /// under early binding.
    pub(in crate::cycle) fn options_of_failed(
        frame: &Frame,
        results: &mut [Term],
        renaming: &mut Renaming,
    ) -> Option<Box<WeakEvent>> {
        let weak = frame.weak.as_ref()?;
        let shown = Term::list(weak.in_trigger.iter().copied().map(Term::Var));
        for (index, result) in results.iter_mut().enumerate() {
            if weak.given.contains(&index) {
                *result = frame.bindings.expand(result);
            } else if weak.context.varies(result, &frame.bindings) {
                *result = Term::Var(Var::new(Var::LAST_SLOT - index as u32, symbol::UNDERSCORE));
            }
        }
        weak_event(weak.context.shorting([&shown], &frame.bindings), renaming)
    }
}

fn weak_event(context: Context, renaming: &mut Renaming) -> Option<Box<WeakEvent>> {
    (!context.is_decided())
        .then(|| Box::new(WeakEvent { context: context.renamed(|variable| renaming.apply(variable)) }))
}
