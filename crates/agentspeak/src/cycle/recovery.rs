//! Failure: finding the goal whose failure plan takes it.

use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Origin, PureFunctions, Renaming, Term};

use super::Cycle;
use super::interventions::Goal;
use crate::failure::Failure;
use crate::intention::{Event, Extra, Frame, Intention, Scope, Trigger};
use crate::library::key_of;
use crate::weak::WeakEvent;

fn failure_operator(trigger: &Trigger) -> Sym {
    trigger.with_sign([symbol::ON_FAILURE, symbol::ON_TEST_FAILURE, symbol::MINUS])
}

/// Jason places a comparison where the value of its first operand was written.
fn operand_origin(code: &Term) -> Option<Origin> {
    code.of_kind(Kind::Relation)?
        .arguments
        .iter()
        .map(Term::origin)
        .find(|origin| *origin != Origin::default())
}

/// The goal that takes a failure.
enum Handler {
    /// One with no plan on the stack, and its options.
    Unplanned(Option<Box<WeakEvent>>),
    /// That of the plan at this depth.
    At(usize),
}

impl Handler {
    fn depth(&self) -> usize {
        if let Handler::At(depth) = self { *depth } else { usize::MAX }
    }
}

impl Cycle<'_, '_> {
    /// The step under way has failed.
    pub(super) fn fail(&mut self, mut intention: Box<Intention>, failure: Failure) {
        let Some(top) = intention.top() else { return };
        let (trigger, origin) = (top.trigger.clone(), top.body.origin());
        let code = top
            .step()
            .map(|(_, formula)| formula.clone())
            .map(|formula| top.bindings.resolve(&formula, &mut PureFunctions));
        top.bindings.take_fault();
        let origin = code.as_ref().and_then(operand_origin).unwrap_or(origin);
        let handler = self.handler(&intention, None);
        self.trace_failure(&intention, &failure, None, handler.is_some());
        let Some(intention) =
            self.survive_farewell(intention, handler.as_ref().map(Handler::depth), &failure, None)
        else {
            return;
        };
        if trigger.is_goal() || handler.is_some() {
            self.goal_has_failed(
                &trigger,
                failure.kind,
                handler.is_some(),
                &intention.frames()[..intention.frames().len() - 1],
            );
        }
        match handler {
            Some(handler) => {
                self.keep_report(&intention, &failure, None);
                self.recover(Some(intention), handler, &trigger, failure, code.map(|code| (code, origin)))
            }
            None => {
                self.abandon(&intention, &failure, None);
                if !trigger.is_goal() && self.agent.options.requeue {
                    self.post(Event::new(trigger.operator, &trigger.literal));
                }
            }
        }
    }

    /// A goal's event has no plan.
    pub(super) fn fail_event(&mut self, mut event: Event, failure: Failure) {
        let stack = event.intention.take().unwrap_or_default();
        let handler = event.trigger.adds_goal().then(|| self.handler(&stack, Some(&event.trigger))).flatten();
        self.trace_failure(&stack, &failure, Some(&event), handler.is_some());
        let Some(stack) =
            self.survive_farewell(stack, handler.as_ref().map(Handler::depth), &failure, Some(&event))
        else {
            return;
        };
        if event.trigger.adds_goal() {
            self.goal_has_failed(
                &event.trigger,
                &format!("{}_plan", failure.kind),
                handler.is_some(),
                stack.frames(),
            );
        }
        match handler {
            Some(mut handler) => {
                self.keep_report(&stack, &failure, Some(&event));
                if let Handler::Unplanned(options) = &mut handler {
                    *options = event.weak.take();
                }
                let code = (
                    event.trigger.literal.clone(),
                    stack.frames().last().map_or(event.trigger.literal.origin(), |it| it.body.origin()),
                );
                self.recover(
                    Some(stack).filter(|it| !it.frames().is_empty()),
                    handler,
                    &event.trigger,
                    failure,
                    Some(code),
                );
            }
            None => self.abandon(&stack, &failure, Some(&event)),
        }
    }

    /// A goal was made to fail from outside, and its plans are already off the stack.
    pub(super) fn fail_goal(
        &mut self,
        intention: Box<Intention>,
        goal: &Trigger,
        options: Option<Box<WeakEvent>>,
        failure: Option<Failure>,
    ) {
        self.goal_is(goal, "failed", Some(Term::atom("drop_by_fail_goal")));
        let Some(mut handler) = self.handler(&intention, Some(goal)) else {
            self.goal_has_ended(goal, None);
            return intention
                .branch
                .filter(|branch| branch.waits_for_all)
                .into_iter()
                .for_each(|branch| self.end_fork(branch.fork));
        };
        if let Handler::Unplanned(own) = &mut handler {
            *own = options;
        }
        let annotations = failure.into_iter().flat_map(Failure::into_annotations).collect();
        self.post_failure(Some(intention).filter(|it| !it.frames().is_empty()), handler, goal, annotations);
    }

    /// The search goes by predicate alone: first `unplanned`, then the stack from the top. It is made in each block of
    /// sub-plans around the top plan, and last in the library. Jason starts each further one at the bottom goal.
    fn handler(&mut self, intention: &Intention, unplanned: Option<&Trigger>) -> Option<Handler> {
        let frames = intention.frames();
        let scopes =
            std::iter::successors(frames.last().and_then(|it| it.scope.as_ref()), |it| it.outer.as_ref());
        let start = if unplanned.is_some() { frames.len() } else { search_start(frames) };
        let search = |(attempt, scope): (usize, Option<&Arc<Scope>>)| {
            let is_handled = |trigger: &Trigger| {
                let (operator, key) = (failure_operator(trigger), key_of(&trigger.literal));
                match scope {
                    Some(scope) => scope.plans.iter().any(|plan| plan.may_handle(operator, key)),
                    None => self.agent.library.candidates(operator, key).next().is_some(),
                }
            };
            if attempt == 0 && unplanned.is_some_and(is_handled) {
                return Some(Handler::Unplanned(None));
            }
            let mut depths = (attempt > 0).then_some(0).into_iter().chain((0..start).rev());
            // A plan for `+b` stops the search if there is one for `-b`, which cannot take a failure.
            depths
                .find(|&depth| is_handled(&frames[depth].trigger))
                .filter(|&depth| frames[depth].trigger.is_goal())
                .map(Handler::At)
        };
        let handler = scopes.map(Some).chain([None]).enumerate().find_map(search);
        let height = match handler {
            Some(Handler::At(depth)) if depth + 1 < frames.len() || unplanned.is_some() => depth,
            Some(_) => frames.len(),
            None => 0,
        };
        self.leave_fork(intention, height, handler)
    }

    /// A failure that climbs out of a branch ends all branches of `|&|`, and only this one of `|||`.
    fn leave_fork(
        &mut self,
        intention: &Intention,
        height: usize,
        handler: Option<Handler>,
    ) -> Option<Handler> {
        match intention.branch.filter(|branch| height <= branch.depth) {
            Some(branch) if branch.waits_for_all => self.end_fork(branch.fork),
            Some(_) => return None,
            None => {}
        }
        handler
    }

    fn recover(
        &mut self,
        intention: Option<Box<Intention>>,
        handler: Handler,
        failed: &Trigger,
        failure: Failure,
        code: Option<(Term, Origin)>,
    ) {
        let mut annotations: Vec<Term> = failure.into_annotations().collect();
        if let Some((code, origin)) = code {
            annotations.extend(self.source_annotations(origin));
            annotations.push(Term::structure("code", [code]));
        }
        self.post_failure(intention, handler, failed, annotations);
    }

    /// `code_src` and `code_line`.
    pub fn source_annotations(&self, origin: Origin) -> [Term; 2] {
        let (file, line) = match self.agent.program.url(origin).zip(self.agent.program.place(origin)) {
            Some((url, place)) => (url, Term::number(f64::from(place.line))),
            None => (Term::atom("no_code"), Term::atom("no_code")),
        };
        [Term::structure("code_src", [file]), Term::structure("code_line", [line])]
    }

    fn post_failure(
        &mut self,
        intention: Option<Box<Intention>>,
        handler: Handler,
        failed: &Trigger,
        annotations: Vec<Term>,
    ) {
        let frames = intention.as_ref().map_or(&[][..], |intention| intention.frames());
        let mut renaming = Renaming::default();
        let (goal, depth, results, weak) = match handler {
            Handler::At(depth) => {
                let frame = &frames[depth];
                let literal = renaming.apply(&frame.trigger.literal);
                let mut results = frame.results.clone();
                let weak = Cycle::options_of_failed(frame, &mut results, &mut renaming);
                let results = results.iter().map(|result| renaming.apply(result)).collect();
                (Trigger { literal, ..frame.trigger }, frame.returns_to.unwrap_or(depth), results, weak)
            }
            // Jason does not know the caller of `!Goal` again, and ends it too.
            Handler::Unplanned(weak)
                if frames.last().and_then(Frame::step).is_some_and(|(_, goal)| goal.is_variable()) =>
            {
                (
                    Trigger { literal: renaming.apply(&failed.literal), ..*failed },
                    frames.len() - 1,
                    Default::default(),
                    weak,
                )
            }
            Handler::Unplanned(weak) => {
                let literal = renaming.apply(&failed.literal);
                let results = (0..renaming.size())
                    .map(|slot| Term::Var(fleece_logic::Var::new(slot, symbol::UNDERSCORE)))
                    .collect();
                (Trigger { literal, ..*failed }, frames.len(), results, weak)
            }
        };
        let mut renaming = Renaming::from(renaming.size());
        let is_new = |annotation: &Term| {
            let name = annotation.as_literal().map_or(symbol::EMPTY, |it| it.functor);
            !name.as_str().starts_with("code") || goal.literal.annotation(name).is_none()
        };
        let literal =
            goal.literal.annotated(annotations.iter().filter(|it| is_new(it)).map(|it| renaming.apply(it)));
        let (trigger, extra) = (
            Trigger { operator: failure_operator(&goal), literal },
            Some(Box::new(Extra::Recovery { depth, results })),
        );
        self.post(Event { trigger, slots: renaming.size(), intention, extra, weak, cause: 0 });
    }
}

/// How many plans, from the bottom, may take a failure of the top one. When that is a failure plan, the search
/// starts below the goal that it was for. With nothing below, Jason starts at that goal again.
fn search_start(frames: &[Frame]) -> usize {
    let Some((top, below)) = frames.split_last().filter(|(top, _)| top.trigger.is_failure()) else {
        return frames.len();
    };
    let goal = Goal::new(&top.trigger.literal);
    let is_for_goal = |frame: &Frame| goal.is_described_by(&frame.trigger.literal);
    let own = below.iter().rposition(is_for_goal).unwrap_or(0);
    below[..own].iter().rposition(|frame| !is_for_goal(frame)).unwrap_or(0) + 1
}
