//! What a query may ask of its agent.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{
    Answer, BeliefBase, Bindings, Fault, Functions, Host, Key, Kind, Node, Origin, PureFunctions, Query,
    Store, Term, deeper,
};

use fleece_runtime::Usage;

use super::Cycle;
use crate::actions;
use crate::failure::Failure;
use crate::loading::Definition;

impl Cycle<'_, '_> {
    fn nested<T: Default>(
        &mut self,
        bindings: &mut Bindings,
        ask: impl FnOnce(&mut Self, &mut Bindings) -> T,
    ) -> T {
        if self.queries >= Query::MAX_NESTING {
            bindings.fail_with(Fault::TooNested);
            return T::default();
        }
        self.queries += 1;
        let result = deeper(|| ask(self, bindings));
        self.queries -= 1;
        result
    }

    /// Leaves the first answer in `bindings`.
    #[inline(always)]
    pub fn holds(&mut self, formula: &Term, bindings: &mut Bindings) -> bool {
        formula.is_atom(symbol::TRUE) || self.has_answer(formula, bindings)
    }

    #[inline(never)]
    fn has_answer(&mut self, formula: &Term, bindings: &mut Bindings) -> bool {
        self.nested(bindings, |cycle, bindings| Query::first(formula, bindings, cycle))
    }

    /// Like [`Cycle::holds`], where no plan is running that could fail: a fault is reported, and counts as no.
    #[inline(always)]
    pub fn holds_or_warn(&mut self, formula: &Term, bindings: &mut Bindings) -> bool {
        let holds = self.holds(formula, bindings);
        !(bindings.has_fault() && self.warn_of_fault(bindings)) && holds
    }

    /// Says whether there was one.
    pub(super) fn warn_of_fault(&mut self, bindings: &mut Bindings) -> bool {
        match bindings.take_fault() {
            None => return false,
            Some(Fault::Interrupted) => {}
            Some(fault) => self.warn(format!("this condition is taken as false: {fault}")),
        }
        true
    }

    pub(super) fn warn_of_refusal(&mut self, refusal: &Failure, call: Origin) {
        self.origin = call;
        self.warn(format!("this condition is taken as false: {}", refusal.message));
    }

    /// A query that is asked for all its answers, or in a dash, ends before anything with an effect. Says whether this is one.
    pub(crate) fn refuses_effect(&mut self, bindings: &mut Bindings) -> bool {
        self.late.trial.iter_mut().for_each(|trial| trial.met_effect = true);
        let refuses = self.late.trial.is_some() || self.trips_dash();
        if refuses {
            bindings.fail_with(Fault::Refused);
        }
        refuses
    }

    /// Calls `visit` under each answer. Afterwards nothing is bound.
    pub fn for_each_answer(
        &mut self,
        formula: &Term,
        bindings: &mut Bindings,
        mut visit: impl FnMut(&mut Self, &mut Bindings),
    ) {
        self.nested(bindings, |cycle, bindings| {
            let mut query = Query::new(formula.clone());
            while query.next(bindings, cycle) {
                visit(cycle, bindings);
                if cycle.context.is_interrupted() {
                    bindings.fail_with(Fault::Interrupted);
                }
            }
            query.recycle();
        });
    }

    pub fn count_answers(&mut self, formula: &Term, bindings: &mut Bindings) -> usize {
        let mut count = 0;
        self.for_each_answer(formula, bindings, |_, _| count += 1);
        count
    }

    fn call_rule(&mut self, rule: Sym, arguments: &[Term], bindings: &mut Bindings) -> Option<f64> {
        let (mark, result) = (bindings.mark(), bindings.fresh(symbol::UNDERSCORE));
        let kind = if rule.as_str().contains('.') { Kind::Action } else { Kind::Literal };
        let goal = Term::node(kind, rule, arguments.iter().chain([&result]).cloned());
        let value = self.holds(&goal, bindings).then(|| bindings.resolve(&result, self));
        bindings.undo(mark);
        value?.as_number()
    }
}

impl Functions for Cycle<'_, '_> {
    fn evaluate(&mut self, name: Sym, arguments: &[Term], bindings: &mut Bindings) -> Option<f64> {
        match (name.as_str(), arguments) {
            (".count", [query]) => Some(self.count_answers(query, bindings) as f64),
            ("math.random", [limit]) if !limit.is_ground() => None,
            ("math.random", _) if self.refuses_effect(bindings) => Some(0.0),
            ("math.random", _) => Some(
                self.context.random.fraction() * arguments.first().and_then(Term::as_number).unwrap_or(1.0),
            ),
            ("system.time", []) if self.trips_dash() => Some(0.0),
            ("system.time", []) => Some(self.context.milliseconds_since_1970() as f64),
            _ => match self
                .agent
                .modules
                .functions
                .iter()
                .rfind(|it| it.takes(name, arguments.len()))
                .map(|it| it.definition)
            {
                Some(Definition::Rule(_, rule)) => self.call_rule(rule, arguments, bindings),
                Some(Definition::Class(_)) if self.refuses_effect(bindings) => Some(0.0),
                Some(Definition::Class(class)) => self.foreign_value(class, arguments),
                None => PureFunctions.evaluate(name, arguments, bindings),
            },
        }
    }

    fn warn(&mut self, expression: &Term, message: &str) {
        if self.late.trial.as_mut().is_some_and(|trial| std::mem::replace(&mut trial.has_warned, true)) {
            return;
        }
        if expression.origin() != Default::default() {
            self.origin = expression.origin();
        }
        Cycle::warn(self, message);
    }
}

impl Host for Cycle<'_, '_> {
    fn beliefs(&mut self, _: Store, _: Option<Key>) -> &mut BeliefBase {
        &mut self.agent.beliefs
    }

    fn call(&mut self, call: &Node, base: u32, _: Store, bindings: &mut Bindings) -> Answer {
        let refusal = match actions::find(call.functor) {
            Some(action) if action.has_effects && self.refuses_effect(bindings) => return Answer::No,
            Some(action) if !action.may_dash && self.is_dashing() && self.refuses_effect(bindings) => {
                return Answer::No;
            }
            Some(action) if !action.is_for_bodies_only => match action.call(self, call, base, bindings) {
                Ok(answer) => return answer,
                Err(failure) => failure,
            },
            Some(_) => Failure::unknown(format!("`{}` cannot be used in a condition", call.functor)),
            None if !self.is_foreign(call.functor) && !self.context.environments().stubs_actions() => {
                Failure::unknown(format!("there is no internal action `{}`", call.functor))
            }
            None if self.refuses_effect(bindings) => return Answer::No,
            None if self.is_foreign(call.functor) => {
                match self.call_foreign(call, base, Usage::Condition, bindings) {
                    Ok(answer) => return answer,
                    Err(failure) => failure,
                }
            }
            None => {
                let action = bindings.resolve_at(&call.clone().into_term(), base, self);
                self.context.stub(&action);
                return Answer::Yes;
            }
        };
        if let Some(trial) = &mut self.late.trial {
            trial.failure.get_or_insert((refusal, call.origin));
        } else {
            self.warn_of_refusal(&refusal, call.origin);
        }
        Answer::No
    }

    fn is_interrupted(&self) -> bool {
        self.context.is_interrupted() || self.late.trial.as_ref().is_some_and(|trial| trial.is_exhausted())
    }
}
