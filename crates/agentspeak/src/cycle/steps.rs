//! Running one step of an intention.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Answer, Bindings, Kind, Node, Renaming, Term};

use fleece_runtime::Usage;

use super::control_flow::is_control_flow;
use super::{Cycle, Sequel};
use crate::actions;
use crate::agenda::Wait;
use crate::agent::{Alarm, Feedback};
use crate::failure::Failure;
use crate::intention::{BlockKind, Event, Intention, Trigger};
use crate::library::key_of;
use crate::loading::{OWN_SOURCE, with_own_source};

/// What becomes of an intention after a step.
pub(super) enum Next {
    Advance,
    /// Run a block in place of the step.
    Enter(Term, BlockKind),
    /// Wait for the plan of an event.
    Await(Event),
    Aside(Box<Aside>),
}

/// The rarer ways in which it leaves the queue.
pub(super) enum Aside {
    /// With a timeout in milliseconds, if any.
    Wait(Wait, Option<f64>),
    /// Wait to hear how an action in the environment went.
    Act(Term, Option<Box<Failure>>),
    Fork {
        waits_for_all: bool,
        branches: Vec<Term>,
    },
    Join(u64),
}

impl From<Aside> for Next {
    fn from(aside: Aside) -> Next {
        Next::Aside(Box::new(aside))
    }
}

impl Cycle<'_, '_> {
    #[inline(never)]
    pub(super) fn run_step(&mut self) {
        let agenda = &mut self.agent.agenda;
        if agenda.is_held_by_atomic() {
            return;
        }
        let Some(mut intention) = agenda.atomic.take().or_else(|| agenda.running.pop_front()) else { return };
        if self.context.is_traced() {
            self.trace_step(&intention);
        }
        self.stepped = Some(intention.id);
        let Some(frame) = intention.top() else { return };
        self.origin = frame.body.origin();
        self.agent.program.log.iter().for_each(|log| log.hit(self.origin));
        let is_plain = !(self.agent.options.binds_late || self.context.is_traced());
        let going_on = match is_plain.then(|| self.run_in_place(frame)).flatten() {
            Some(Ok(())) => Some(intention),
            Some(Err(failure)) => return self.fail_step(intention, *failure),
            None => self.run_as_current(intention),
        };
        going_on.into_iter().for_each(|intention| self.queue_after_step(intention));
    }

    /// Runs the step under way. Gives the intention back if it just goes on, and has otherwise put it where it belongs.
    #[inline(never)]
    pub(super) fn run_as_current(&mut self, mut intention: Box<Intention>) -> Option<Box<Intention>> {
        let frame = intention.top()?;
        let (cell, block, mut bindings) =
            (frame.body.clone(), frame.take_block(), std::mem::take(&mut frame.bindings));
        self.current = Some(intention);
        let next = match &cell {
            Term::Node(cell) if let Some(formula) = cell.arguments.first() => match (cell.functor, formula) {
                (operator, _) if self.agent.options.binds_late => {
                    self.with_weak_plan(formula, &mut bindings, |cycle, bindings| {
                        cycle.step(operator, formula, block, bindings)
                    })
                }
                (operator, Term::Node(call)) if call.kind == Kind::Action && operator == symbol::EMPTY => {
                    self.internal_action(formula, call, block, &mut bindings)
                }
                (operator, Term::Node(goal)) if goal.kind == Kind::Literal && operator == symbol::ACHIEVE => {
                    self.achieve(formula, &mut bindings)
                }
                (operator, _) => self.step(operator, formula, block, &mut bindings),
            },
            _ => Ok(Next::Advance),
        };
        let fault = bindings.take_fault();
        bindings.commit();
        let mut intention = self.current.take()?;
        intention.top()?.bindings.restore(bindings);
        if self.agent.options.binds_late {
            self.settle_options(&mut intention);
        }
        match next {
            _ if let Some(fault) = fault => self.fail_step(intention, fault.into()),
            Ok(Next::Advance) => return intention.top().map(|top| top.advance()).map(|()| intention),
            Ok(Next::Enter(body, kind)) => {
                return intention.top().map(|top| top.enter(body, kind)).map(|()| intention);
            }
            Ok(Next::Await(mut event)) => {
                event.intention = Some(intention);
                self.post(event);
                if !self.interventions.is_empty() {
                    self.end_step();
                }
            }
            Ok(Next::Aside(aside)) => self.go_aside(intention, *aside),
            Err(failure) => self.fail_step(intention, failure),
        }
        None
    }

    /// For an intention that goes on.
    #[inline(always)]
    pub(super) fn queue_after_step(&mut self, intention: Box<Intention>) {
        if intention.is_atomic() || !self.interventions.is_empty() {
            self.agent.agenda.push_running(intention);
            self.end_step();
        } else if let Some(unfinished) = self.leave_finished_plans(intention) {
            self.agent.agenda.running.push_back(unfinished);
        }
    }

    #[cold]
    pub(super) fn fail_step(&mut self, intention: Box<Intention>, failure: Failure) {
        if self.context.is_interrupted() {
            // The step did not end, and what stopped it is no failure of the program.
            return self.agent.agenda.push_running(intention);
        }
        self.fail(intention, failure);
        self.end_step();
    }

    /// Once the intention that had the step is in its place.
    #[inline(never)]
    fn end_step(&mut self) {
        self.intervene();
        let (agenda, id) = (&mut self.agent.agenda, self.stepped);
        let is_finished =
            |it: &mut Box<Intention>| Some(it.id) == id && it.top().is_none_or(|frame| frame.is_finished());
        let atomic = agenda.atomic.take_if(is_finished);
        let is_atomic = atomic.is_some();
        let finished = atomic.or_else(|| agenda.running.pop_back_if(is_finished));
        match finished.and_then(|intention| self.leave_finished_plans(intention)) {
            // As in Jason, the caller of an atomic plan gets one more step before anything else runs.
            unfinished if is_atomic => self.agent.agenda.atomic = unfinished,
            Some(unfinished) => self.agent.agenda.running.push_back(unfinished),
            None => {}
        }
    }

    /// `renaming` says which slots the event's variables stand for.
    #[inline(always)]
    pub(super) fn await_plan(&mut self, event: Event, renaming: &Renaming) -> Next {
        if let Some(frame) = self.current.as_mut().and_then(|intention| intention.top()) {
            frame.awaiting.clear();
            renaming.old_slots().for_each(|slot| frame.awaiting.push(slot));
        }
        Next::Await(event)
    }

    /// Whether the step that is next would need more than the agent itself. It may be wrong the other way.
    pub(super) fn next_step_reaches_out(&self) -> bool {
        let agenda = &self.agent.agenda;
        agenda
            .atomic
            .as_ref()
            .or(agenda.running.front())
            .and_then(|it| it.frames().last())
            .is_some_and(|top| reaches_out(&top.body))
    }

    #[inline(never)]
    fn go_aside(&mut self, intention: Box<Intention>, aside: Aside) {
        match aside {
            Aside::Wait(wait, timeout) => self.start_waiting(intention, wait, timeout),
            Aside::Act(action, failure) => {
                self.agent.feedback.push_back(Feedback::Done(intention.id, failure));
                self.start_waiting(intention, Wait::Action(action, None), None);
            }
            Aside::Fork { waits_for_all, branches } => self.fork(*intention, waits_for_all, branches),
            Aside::Join(fork) => self.join(intention, fork),
        }
        self.end_step();
    }

    fn step(
        &mut self,
        operator: Sym,
        written: &Term,
        block: Option<BlockKind>,
        bindings: &mut Bindings,
    ) -> Result<Next, Failure> {
        let value;
        let formula = if written.is_variable() {
            self.decide(written, bindings)?;
            value = bindings.resolve(written, self);
            check_value(operator, written, &value)?;
            &value
        } else {
            written
        };
        match (operator.as_str(), formula) {
            (_, Term::Node(node)) if node.kind == Kind::Body => {
                // Its first step takes the place of this one, at no extra cost.
                let mut frame = self.current.as_mut().and_then(|intention| intention.top());
                frame.iter_mut().for_each(|frame| frame.enter(formula.clone(), BlockKind::Plain));
                match (node.arguments.first(), frame) {
                    (Some(first), _) => {
                        fleece_logic::deeper(|| self.step(node.functor, first, None, bindings))
                    }
                    (None, Some(frame)) => Ok(Next::Enter(
                        std::mem::replace(&mut frame.body, Term::empty_body()),
                        BlockKind::Plain,
                    )),
                    (None, None) => Ok(Next::Advance),
                }
            }
            ("", Term::Node(node)) if node.kind == Kind::Action => {
                self.internal_action(formula, node, block, bindings)
            }
            ("", Term::Node(node)) if node.kind == Kind::Relation => {
                match self.satisfies(formula, bindings)? {
                    true => Ok(Next::Advance),
                    false => Err(false_constraint(formula, bindings, self)),
                }
            }
            ("", _) => self.act(formula, bindings),
            ("!", _) => self.achieve(formula, bindings),
            ("!!", _) => {
                self.decide(formula, bindings)?;
                let event =
                    self.goal_event(symbol::ON_ACHIEVE, formula, bindings, &mut Renaming::default())?;
                self.set_deadline(&event, false);
                self.post(Event { weak: None, ..event });
                Ok(Next::Advance)
            }
            ("?", _) => self.test(formula, bindings),
            _ => self.decide(formula, bindings).map(|()| self.update_beliefs(operator, formula, bindings)),
        }
    }

    #[inline(always)]
    fn achieve(&mut self, goal: &Term, bindings: &mut Bindings) -> Result<Next, Failure> {
        let mut renaming = Renaming::default();
        let event = self.goal_event(symbol::ON_ACHIEVE, goal, bindings, &mut renaming)?;
        if goal.of_kind(Kind::Literal).is_none_or(|goal| !goal.annotations.is_nil()) {
            self.set_deadline(&event, true);
        }
        Ok(self.await_plan(event, &renaming))
    }

    /// A literal with its values, and with `source(self)` unless it names a source.
    #[inline(always)]
    pub(super) fn own_literal(
        &mut self,
        written: &Term,
        bindings: &mut Bindings,
        mut renaming: Option<&mut Renaming>,
    ) -> Term {
        let Some(literal) = written.of_kind(Kind::Literal).filter(|it| it.annotations.is_nil()) else {
            let literal = with_own_source(&bindings.resolve(written, self));
            return renaming.map(|renaming| renaming.apply(&literal)).unwrap_or(literal);
        };
        literal.rebuilt(
            Some(&OWN_SOURCE),
            #[inline(always)]
            |part| match (bindings.resolve_inline(part, 0, self), &mut renaming) {
                (number @ Term::Number(..), _) => number,
                (Term::Var(open), Some(renaming)) => renaming.variable(open),
                (open, Some(renaming)) if !open.is_ground() => {
                    let renamed = renaming.apply(&open);
                    open.discard();
                    renamed
                }
                (value, _) => value,
            },
        )
    }

    fn test(&mut self, formula: &Term, bindings: &mut Bindings) -> Result<Next, Failure> {
        if self.satisfies(formula, bindings)? {
            return Ok(Next::Advance);
        }
        let goal = bindings.resolve(formula, self);
        let is_literal = goal.as_literal().is_some_and(|literal| literal.kind == Kind::Literal);
        if !is_literal || self.agent.library.candidates(symbol::ON_TEST, key_of(&goal)).next().is_none() {
            return Err(Failure::new("test_goal_failed", format!("`{goal}` is not believed")));
        }
        let mut renaming = Renaming::default();
        let event = self.goal_event(symbol::ON_TEST, &goal, bindings, &mut renaming)?;
        Ok(self.await_plan(event, &renaming))
    }

    /// `renaming` gets the slots that its variables stand for.
    #[inline(always)]
    fn goal_event(
        &mut self,
        operator: Sym,
        written: &Term,
        bindings: &mut Bindings,
        renaming: &mut Renaming,
    ) -> Result<Event, Failure> {
        if self.late.weak.is_none() {
            let literal = self.own_literal(written, bindings, Some(renaming));
            return Ok(Event::of(Trigger { operator, literal }, renaming.size()));
        }
        let goal = with_own_source(&self.weak_goal(written, bindings)?);
        let mut event = Event::renamed(operator, &goal, renaming);
        event.weak = self.options_of_goal(&goal, renaming, bindings);
        Ok(event)
    }

    #[inline(always)]
    fn internal_action(
        &mut self,
        formula: &Term,
        call: &Node,
        block: Option<BlockKind>,
        bindings: &mut Bindings,
    ) -> Result<Next, Failure> {
        match is_control_flow(call.functor) {
            true => self.control_flow(formula, call, block, bindings),
            false => self.call_action(formula, call, bindings),
        }
    }

    #[inline(never)]
    fn call_action(&mut self, formula: &Term, call: &Node, bindings: &mut Bindings) -> Result<Next, Failure> {
        let action = actions::find(call.functor);
        if action.is_none() && !self.is_foreign(call.functor) {
            return self.act(formula, bindings);
        } else if self.agent.options.binds_late {
            if action.is_some_and(|it| !it.has_effects) {
                return self.run_for_each_option(formula, bindings).map(|()| Next::Advance);
            }
            self.decide_for_action(formula, bindings)?;
        }
        let answer = match action {
            Some(action) => action.call(self, call, 0, bindings)?,
            None => self.call_foreign(call, 0, Usage::Step, bindings)?,
        };
        let succeeded = match answer {
            Answer::Yes if self.sequel.is_none() => return Ok(Next::Advance),
            Answer::No => false,
            Answer::Yes => true,
            Answer::Each(pattern, mut choices) => choices.unify_next(&pattern, bindings),
            Answer::Repeat(goal, times) => times != Some(0) && self.holds(&goal, bindings),
            Answer::Ask(goal, _) => self.holds(&goal, bindings),
        };
        match self.sequel.take() {
            _ if !succeeded => Err(Failure::new("ia_failed", "")),
            Some(Sequel::Wait(wait, timeout)) => Ok(Aside::Wait(wait, timeout).into()),
            Some(Sequel::Run(body)) => Ok(Next::Enter(body, BlockKind::Plain)),
            None => Ok(Next::Advance),
        }
    }

    fn set_deadline(&mut self, event: &Event, is_subgoal: bool) {
        let deadline = event
            .trigger
            .literal
            .annotation(symbol::HARD_DEADLINE)
            .and_then(|it| it.arguments().first()?.as_number());
        if let Some(milliseconds) = deadline {
            let owner = self.current.as_ref().filter(|_| is_subgoal).map(|intention| intention.id);
            self.agent.alarms.insert(
                self.context.start_timer(milliseconds),
                Alarm::Deadline(event.trigger.clone(), owner),
            );
        }
    }
}

/// Of the first step of a body.
pub(super) fn reaches_out(body: &Term) -> bool {
    let cell = body.of_kind(Kind::Body).filter(|cell| cell.functor == symbol::EMPTY);
    match cell.and_then(|cell| cell.arguments.first()?.as_literal()).map(|it| (it.kind, it.functor)) {
        Some((Kind::Action, name)) => {
            !is_control_flow(name) && actions::find(name).is_none_or(|action| action.reaches_out)
        }
        other => other.is_some_and(|(kind, _)| kind == Kind::Literal),
    }
}

#[cold]
pub(super) fn false_constraint(
    formula: &Term,
    bindings: &mut Bindings,
    cycle: &mut Cycle<'_, '_>,
) -> Failure {
    Failure::new("constraint_failed", format!("`{}` does not hold", bindings.resolve(formula, cycle)))
}

/// A variable as a step must hold something that its operator can take.
fn check_value(operator: Sym, variable: &Term, value: &Term) -> Result<(), Failure> {
    let name = variable.arguments().first().unwrap_or(variable);
    if value.is_variable() {
        Err(Failure::new("body_var_without_value", format!("`{name}` has no value")))
    } else if value.of_kind(Kind::Body).is_some() && operator != symbol::EMPTY {
        Err(Failure::new(
            "body_var_with_op",
            format!("`{name}` holds a body, which cannot follow `{operator}`"),
        ))
    } else if value.as_compound().is_none() && !value.is_list() && operator != symbol::TEST {
        Err(Failure::new("body_var_not_literal", format!("`{name}` is `{value}`, which is not a literal")))
    } else {
        Ok(())
    }
}
