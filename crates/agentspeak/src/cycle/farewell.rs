//! The `+!on_unload` plan that `fleece.unload` runs first. Whatever becomes of it, the module is unloaded.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Node, Origin, Term};

use super::Cycle;
use crate::failure::Failure;
use crate::intention::{Event, Frame, Intention};

/// The steps that stand in for the call: the goal, and the call again. That is marked by an annotation, which no
/// program can write on an action.
pub(crate) fn steps(goal: Term, action: Sym, namespace: Sym, origin: Origin) -> Term {
    let step = |operator: Sym, formula: Term, rest: Term| {
        Node::new(Kind::Body, operator, [formula, rest]).at(origin).into_term()
    };
    let again = Term::node(Kind::Action, action, [Term::named(namespace)]).annotated([Term::TRUE]);
    step(symbol::ACHIEVE, goal, step(symbol::EMPTY, again, Term::empty_body()))
}

/// The namespace whose farewell a plan is waiting for.
pub(crate) fn awaited_by(frame: &Frame) -> Option<Sym> {
    let next = frame.body.arguments().get(1)?.arguments().first()?.of_kind(Kind::Action)?;
    next.arguments.first().filter(|_| !next.annotations.is_nil())?.as_name()
}

impl Cycle<'_, '_> {
    /// Lets the unloading go on after a failure that no plan of the farewell takes. `handled_at` is the depth of the
    /// goal that would take it. Gives the intention back if this is no such failure.
    pub(super) fn survive_farewell(
        &mut self,
        mut intention: Box<Intention>,
        handled_at: Option<usize>,
        failure: &Failure,
        event: Option<&Event>,
    ) -> Option<Box<Intention>> {
        let frames = intention.frames();
        let mut climbed = handled_at.unwrap_or(0)..frames.len();
        let Some(depth) = climbed.rfind(|&depth| awaited_by(&frames[depth]).is_some()) else {
            return Some(intention);
        };
        // It is no failure that no farewell plan applies.
        if depth + 1 < intention.frames().len() {
            let mut report = self.describe(&intention, failure, event);
            report.notes.push("the module is unloaded all the same".to_owned());
            self.context.report(report);
        }
        intention.truncate(depth + 1);
        intention.advance();
        self.agent.agenda.push_running(intention);
        None
    }
}
