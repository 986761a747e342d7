//! Belief and goal queries, and the tests that are made of them.

use fleece_logic::symbol;
use fleece_logic::{Bindings, Fault, Key, Kind, Origin, PureFunctions, Query, Term, Var, deeper};
use fleece_program::twoapl::code::{Operation, TestPart};
use fleece_program::twoapl::{Action, TestKind, prolog};

use super::{Cycle, Locus};
use crate::plan::{Plan, fill};
use crate::prolog::{Base, Prover};

/// Whether an answer will do. If it says no, it has bound nothing.
pub(super) type Accept<'f, 'a, 'w> = &'f mut dyn FnMut(&mut Cycle<'a, 'w>, &mut Bindings) -> bool;

impl<'a, 'w> Cycle<'a, 'w> {
    /// Leaves in `bindings` the first answer that is accepted. An error is reported, and ends the search.
    /// With `facts`, those are all that is true.
    pub(super) fn search(
        &mut self,
        at: Locus,
        facts: Option<&Term>,
        formula: &Term,
        bindings: &mut Bindings,
        accept: Accept<'_, 'a, 'w>,
    ) -> bool {
        if formula.is_atom(symbol::TRUE) {
            return accept(self, bindings);
        }
        let base = if facts.is_some() { Base::Facts(at.index) } else { Base::Extended(at.index) };
        let (mut query, mark) = (Query::of(base.into(), formula.clone()), bindings.mark());
        self.effects.origin = formula.origin();
        loop {
            let shelved = at.shelf.and_then(|shelf| self.commons.registry.inactive.get_mut(&shelf));
            let mut prover = Prover {
                tree: shelved.unwrap_or(&mut self.agent.tree),
                library: &mut self.commons.library,
                context: Some(self.context),
                effects: &mut self.effects,
                facts: facts.cloned().unwrap_or_default(),
            };
            let is_found = query.next(bindings, &mut prover);
            if !self.effects.written.is_empty() {
                std::mem::take(&mut self.effects.written).lines().for_each(|line| self.print(line));
            }
            if !is_found {
                self.report_fault(self.effects.origin, bindings);
                return false;
            } else if accept(self, bindings) {
                bindings.settle(mark, &mut PureFunctions);
                return true;
            }
        }
    }

    /// Says whether there was one.
    pub(super) fn report_fault(&mut self, origin: Origin, bindings: &mut Bindings) -> bool {
        let reason = match bindings.take_fault() {
            None => return false,
            Some(Fault::Interrupted) => return true,
            Some(Fault::Refused) => self.effects.refusal.take().unwrap_or_default(),
            Some(Fault::DivisionByZero) => "this arithmetic has no finite value".to_owned(),
            Some(fault) => fault.to_string(),
        };
        self.warn(origin, || format!("Prolog error, so this fails: {reason}"));
        self.fault = Some(reason);
        true
    }

    /// Asks the extended belief base, and leaves the first answer in `bindings`.
    pub(super) fn believes(&mut self, at: Locus, formula: &Term, bindings: &mut Bindings) -> bool {
        !self.report_fault(formula.origin(), bindings)
            && self.search(at, None, formula, bindings, &mut |_, _| true)
    }

    /// For a goal, which is a list of ground atoms.
    pub(super) fn is_reached(&mut self, at: Locus, goal: &Term) -> bool {
        goal.items().all(|atom| self.believes(at, atom, &mut Bindings::default()))
    }

    /// Asks each goal in turn, with its atoms as the only facts.
    pub(super) fn search_goals(
        &mut self,
        at: Locus,
        goals: &[Term],
        formula: &Term,
        bindings: &mut Bindings,
        accept: Accept<'_, 'a, 'w>,
    ) -> bool {
        if formula.is_atom(symbol::TRUE) {
            return accept(self, bindings);
        }
        // Most queries are one atom, and most goals are about something else.
        let key =
            Key::of(formula).filter(|key| is_atom(formula) && !self.commons.library.has_predicate(*key));
        let may_hold =
            |goal: &&Term| key.is_none_or(|key| goal.items().any(|atom| Key::of(atom) == Some(key)));
        goals.iter().filter(may_hold).any(|goal| self.search(at, Some(goal), formula, bindings, accept))
    }

    /// Whether the extended goal base entails a formula. It binds nothing.
    pub(super) fn wants(&mut self, at: Locus, formula: &Term, slots: u32) -> bool {
        if slots == 0 && is_atom(formula) {
            return self.tree(at).wants(at.index, formula);
        }
        let goals: Vec<Term> = self.tree(at).goals(at.index).collect();
        self.search_goals(at, &goals, formula, &mut Bindings::new(slots), &mut |_, _| true)
    }

    /// A list of test parts, as written. Each sees what those before it bound.
    pub(super) fn passes(
        &mut self,
        me: usize,
        test: &Term,
        value: &impl Fn(Var) -> Term,
        bindings: &mut Bindings,
    ) -> bool {
        let Some((written, rest)) = test.split_first() else { return true };
        let filled = fill(written, value, bindings);
        let Some(TestPart { kind, receiver, formula }) = TestPart::of(&filled) else { return false };
        let Ok(at) = self.target(me, receiver) else { return false };
        if self.report_fault(formula.origin(), bindings) {
            return false;
        }
        let mut accept =
            |cycle: &mut Self, bindings: &mut Bindings| deeper(|| cycle.passes(me, rest, value, bindings));
        let goals = |cycle: &Self| cycle.tree(at).goals(at.index).collect::<Vec<_>>();
        match kind {
            TestKind::Belief => self.search(at, None, formula, bindings, &mut accept),
            // With no goal, nothing but a negation holds.
            TestKind::Goal if self.tree(at).goals(at.index).next().is_none() => {
                self.search(at, Some(&Term::Nil), formula, bindings, &mut accept)
            }
            TestKind::Goal => self.search_goals(at, &goals(self), formula, bindings, &mut accept),
            TestKind::WholeGoal => goals(self).iter().any(|goal| {
                self.search(at, Some(goal), formula, bindings, &mut |cycle, bindings| {
                    let asked = prolog::conjuncts(&bindings.resolve(formula, &mut PureFunctions));
                    goal.items().all(|atom| asked.contains(atom)) && accept(cycle, bindings)
                })
            }),
            TestKind::Plan => {
                let fronts = self.tree(at)[at.index].plans.values().filter_map(|plan| next_action(plan));
                let facts = Term::list(fronts.map(|it| bindings.adopt(&it.head, it.slots)));
                self.search(at, Some(&facts), formula, bindings, &mut accept)
            }
        }
    }
}

fn is_atom(formula: &Term) -> bool {
    formula.as_literal().is_some_and(|it| it.kind == Kind::Literal)
}

/// What `P(…)` sees of a plan, in the platform's words.
fn next_action(plan: &Plan) -> Option<fleece_logic::Clause> {
    let (step, scope) = plan.first_step()?;
    let call = scope.fill(&step.call, &mut plan.bindings.clone());
    let mut arguments = Vec::new();
    let name = match step.operation {
        _ if plan.atomic().is_some() => "atomicplan",
        Operation::Atomic => "atomicplan",
        Operation::External { .. } => {
            arguments.push(Term::named(call.as_literal()?.functor));
            arguments.extend_from_slice(call.arguments());
            "externalaction"
        }
        Operation::Named(Action::Send) => {
            arguments.extend_from_slice(call.arguments());
            "sendaction"
        }
        Operation::Test => "testaction",
        Operation::If => "ifplan",
        Operation::While => "whileplan",
        Operation::PlanVariable => "planvar",
        Operation::DirectUpdate { .. } | Operation::Named(Action::Update) => "beliefupdateaction",
        Operation::Named(action) => match action {
            Action::Skip => "skipaction",
            Action::Print => "printaction",
            Action::UpdateBeliefs => "updatebeliefbaseaction",
            Action::Create => "createaction",
            Action::Clone => "clonemoduleaction",
            Action::Release => "releaseaction",
            Action::Execute => "executemoduleaction",
            Action::Call | Action::Include | Action::Seclude | Action::Exclude => "abstractaction",
            _ => "goalaction",
        },
    };
    Some(fleece_logic::Clause::new(&Term::structure(name, arguments)))
}
