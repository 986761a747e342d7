//! The steps that need no more than their plan's bindings and the beliefs, and so can run where their frame is.

use fleece_logic::{Bindings, Kind, Sym, Term, symbol};

use super::Cycle;
use super::steps::false_constraint;
use crate::failure::Failure;
use crate::intention::{Activation, Frame};

pub(super) enum Step<'a> {
    Decide(Decision<'a>),
    Achieve(&'a Term),
    /// One that waits for the plan of its event.
    Update(Sym, &'a Term),
}

/// A step that is at most a relation.
pub(super) enum Decision<'a> {
    /// That of a plan with no body.
    None,
    Test(&'a Term),
    /// A relation, and one or two bodies.
    Branch(&'a Term, &'a [Term]),
}

impl Cycle<'_, '_> {
    /// Whether resolving it could ask about the intention that it belongs to.
    #[inline(always)]
    pub(super) fn may_ask(&self, term: &Term) -> bool {
        term.has_function() && (term.has_count() || !self.agent.modules.functions.is_empty())
    }

    /// The first step of a body, if it is a plain one.
    #[inline(always)]
    pub(super) fn plain_step<'b>(&self, body: &'b Term) -> Option<Step<'b>> {
        let Term::Node(cell) = body else { return None };
        let Some(formula) = cell.arguments.first() else { return Some(Step::Decide(Decision::None)) };
        let operator = cell.functor;
        match formula {
            Term::Node(call) if call.kind == Kind::Action => {
                let is_if = call.functor == symbol::IF && operator == symbol::EMPTY;
                let (condition, bodies) = is_if.then(|| call.arguments.split_first())??;
                condition.of_kind(Kind::Relation).filter(|_| !self.may_ask(condition))?;
                let is_body = |body: &Term| body.of_kind(Kind::Body).is_some();
                (!bodies.is_empty() && bodies.iter().all(is_body))
                    .then_some(Step::Decide(Decision::Branch(condition, bodies)))
            }
            _ if self.may_ask(formula) => None,
            Term::Node(test) if test.kind == Kind::Relation => {
                (operator == symbol::EMPTY).then_some(Step::Decide(Decision::Test(formula)))
            }
            Term::Node(other) if other.kind != Kind::Literal => None,
            Term::Node(goal) if operator == symbol::ACHIEVE => {
                goal.annotations.is_nil().then_some(Step::Achieve(formula))
            }
            Term::Atom(..) if operator == symbol::ACHIEVE => Some(Step::Achieve(formula)),
            Term::Node(_) | Term::Atom(..) => {
                let is_update =
                    operator == symbol::REPLACE || operator == symbol::PLUS || operator == symbol::MINUS;
                is_update.then_some(Step::Update(operator, formula))
            }
            _ => None,
        }
    }

    /// Runs the step under way if it is a decision, and moves the frame on.
    #[inline(always)]
    pub(super) fn run_in_place(&mut self, frame: &mut Frame) -> Option<Result<(), Box<Failure>>> {
        let Activation { body, bindings, .. } = &mut **frame;
        let Step::Decide(decision) = self.plain_step(body)? else { return None };
        Some(self.follow(decision, bindings).map(|branch| frame.go_on(branch)))
    }

    /// Gives the body to run in place of the step, if any.
    #[inline(always)]
    pub(super) fn follow(
        &mut self,
        decision: Decision<'_>,
        bindings: &mut Bindings,
    ) -> Result<Option<Term>, Box<Failure>> {
        let (test, bodies) = match decision {
            Decision::None => return Ok(None),
            Decision::Test(test) => (test, &[][..]),
            Decision::Branch(test, bodies) => (test, bodies),
        };
        let mark = bindings.mark();
        let holds = matches!(test, Term::Node(it) if bindings.relation(it, 0, self)) && !bindings.has_fault();
        if !holds {
            bindings.undo(mark);
            if bodies.is_empty() || bindings.has_fault() {
                return Err(self.failure_of(test, bindings));
            }
        }
        bindings.commit();
        Ok(bodies.get(usize::from(!holds)).cloned())
    }

    #[cold]
    fn failure_of(&mut self, test: &Term, bindings: &mut Bindings) -> Box<Failure> {
        let failure = false_constraint(test, bindings, self);
        Box::new(bindings.take_fault().map_or(failure, Into::into))
    }
}
