//! Putting a chosen plan on an intention.

use fleece_logic::symbol;
use fleece_logic::{Key, Kind, Renaming, Shared, Term};

use super::Cycle;
use super::deliberation::relevant;
use crate::failure::Failure;
use crate::intention::{Activation, Event, Frame, Intention, IntentionId, MAX_FRAMES};
use crate::library::Plan;

#[inline(always)]
fn have_one_predicate(first: &Term, second: &Term) -> bool {
    match (first, second) {
        (Term::Node(a), Term::Node(b))
            if let (Term::Atom(x, _), Term::Atom(y, _)) = (&a.namespace, &b.namespace)
                && (a.kind, b.kind) == (Kind::Literal, Kind::Literal) =>
        {
            (a.functor, a.arguments.len(), a.negated, x) == (b.functor, b.arguments.len(), b.negated, y)
        }
        _ => Key::of(first) == Key::of(second),
    }
}

impl Cycle<'_, '_> {
    #[inline(always)]
    pub(super) fn intend(&mut self, event: &mut Event, frame: Frame) {
        if self.agent.library.watches_goals && event.trigger.operator == symbol::ON_ACHIEVE {
            self.goal_is(&event.trigger, "executing", None);
        }
        self.agent.has_goal_conditions |= frame.first_bindings.is_some();
        if self.agent.program.log.is_some() {
            self.note_choice(&frame.plan, event.intention.as_ref().map(|intention| intention.id));
        }
        let mut intention = event.intention.take().unwrap_or_else(|| self.new_intention(event.cause));
        if self.push_frame(&mut intention, frame) {
            if self.agent.options.binds_late {
                self.settle_options(&mut intention);
            }
            self.agent.agenda.push_running(intention);
        }
    }

    /// Says whether the intention lives on.
    #[inline(always)]
    pub(super) fn push_frame(&mut self, intention: &mut Intention, mut frame: Frame) -> bool {
        if self.is_tail_call(intention, &frame)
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
            self.abandon(intention, &Failure::unknown(message), None);
            return false;
        }
        intention.push(frame);
        if intention.frames().len() >= intention.tidied_at() {
            self.drop_spent_plans(intention);
        }
        true
    }

    fn new_intention(&mut self, cause: IntentionId) -> Box<Intention> {
        let id = self.agent.new_id();
        self.agent.runner.iter_mut().for_each(|runner| runner.inherit(cause, id));
        Intention::new(id)
    }

    /// Runs a plan that is in no library, as a new intention.
    pub fn start_plan(&mut self, plan: Shared<Plan>) {
        let (mut event, candidate) = (Event::new(plan.operator(), plan.literal()), (plan, None));
        if let Some((bindings, base)) = relevant(&candidate, &event) {
            let frame = self.frame(candidate, &event, bindings, base);
            self.intend(&mut event, frame);
        }
    }

    /// Jason lets a goal replace its caller only if that was for the same goal.
    #[inline(always)]
    pub(super) fn is_tail_call(&self, intention: &Intention, callee: &Frame) -> bool {
        let Some(caller) = intention.frames().last() else { return false };
        caller.is_at_last_step()
            && self.agent.options.tail_calls
            && intention.beside.is_none_or(|(_, copied)| intention.frames().len() > copied)
            && (caller.trigger.adds_goal() && callee.trigger.adds_goal())
            && have_one_predicate(&caller.trigger.literal, &callee.trigger.literal)
    }

    /// Makes `callee` return what `caller` would have.
    fn take_over(&mut self, mut caller: Frame, callee: &mut Frame) {
        callee.returns_to = caller.returns_to;
        if caller.results.is_empty() && caller.weak.is_none() {
            callee.clear_results();
            return caller.recycle();
        }
        // The usual loop hands its one result on as it is.
        if let ([Term::Var(own)], &[passed], [Term::Var(next)]) =
            (&caller.results[..], &caller.awaiting[..], &callee.results[..])
            && caller.bindings.unbound_end(own.slot()) == Some(passed)
            && caller.weak.is_none()
            && next.name() == own.name()
        {
            return caller.recycle();
        }
        let Activation { results, bindings, awaiting, .. } = &mut *caller;
        for result in results.iter_mut() {
            match result {
                Term::Var(open) if bindings.get(open.slot()).is_none() => {}
                _ => bindings.resolve_in_place(result, 0, self),
            }
        }
        let mut renaming = Renaming::from(callee.bindings.size());
        for (&slot, result) in awaiting.iter().zip(&callee.results) {
            if let Term::Var(variable) = result {
                renaming.pin(slot, variable.slot());
            }
        }
        callee.clear_results();
        match caller.weak.is_some() {
            true => callee.results.extend(caller.results.iter().map(|result| renaming.apply(result))),
            false => {
                std::mem::swap(&mut callee.results, &mut caller.results);
                callee.results.iter_mut().for_each(|result| renaming.apply_in_place(result));
            }
        }
        let missing = renaming.size() - callee.bindings.size();
        callee.bindings.grow(missing);
        if caller.weak.is_some() {
            self.take_over_options(&mut caller, callee, &mut renaming);
        }
        caller.recycle();
    }
}
