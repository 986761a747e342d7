//! Definitions 12 and 13: asking a formula under each substitution.

use std::cell::Cell;

use fleece_logic::symbol;
use fleece_logic::{
    Bindings, Clause, Context, Fault, Halt, Key, Kind, Origin, Outcome, Query, Term, Var, deeper,
};

use super::MOST_STEPS;
use crate::cycle::Cycle;
use crate::failure::Failure;

/// How deep rules are opened in search of parts that have nothing to do with one another.
const DEEPEST_UNFOLDING: usize = 8;

/// The state of a query that is asked for all its answers, and so may not have effects.
#[derive(Default)]
pub(crate) struct Trial {
    pub met_effect: bool,
    /// The first error under any substitution. It counts only if no substitution is left.
    pub failure: Option<(Failure, Origin)>,
    /// It gives one warning at most, rather than one for each substitution.
    pub has_warned: bool,
    has_answer: bool,
    steps: Cell<u64>,
}

impl Trial {
    /// Called once for each [`Query::STEPS_PER_POLL`] steps.
    pub fn is_exhausted(&self) -> bool {
        self.steps.set(self.steps.get() + if self.has_answer { Query::STEPS_PER_POLL } else { 0 });
        self.steps.get() > MOST_STEPS
    }
}

fn conjuncts(formula: &Term) -> Vec<Term> {
    let (mut pending, mut found) = (vec![formula], Vec::new());
    while let Some(next) = pending.pop() {
        match next.of_kind(Kind::Logic).filter(|it| it.functor == symbol::AND) {
            Some(both) => pending.extend(both.arguments.iter().rev()),
            None => found.extend((!next.is_atom(symbol::TRUE)).then(|| next.clone())),
        }
    }
    found
}

/// The variables of a formula that can stand nowhere else.
fn anonymous_variables(formula: &Term) -> Vec<Var> {
    let mut found = Bindings::default().open_variables([formula]);
    found.retain(|it| it.name() == symbol::UNDERSCORE && !it.is_renamed());
    found
}

fn contains(variables: &[Var], variable: &Var) -> bool {
    variables.iter().any(|it| it.slot() == variable.slot())
}

impl Cycle<'_, '_> {
    /// Whether a formula holds. Early binding keeps its first answer, and late binding all.
    #[inline(always)]
    pub(in crate::cycle) fn satisfies(
        &mut self,
        formula: &Term,
        bindings: &mut Bindings,
    ) -> Result<bool, Failure> {
        match self.agent.options.binds_late {
            true => self.satisfies_weakly(formula, bindings),
            false => Ok(self.holds(formula, bindings)),
        }
    }

    fn satisfies_weakly(&mut self, formula: &Term, bindings: &mut Bindings) -> Result<bool, Failure> {
        let holds = self.restrict(formula, bindings)?;
        match self.late.first_failure.take().filter(|_| !holds) {
            Some(Error::Fault(fault)) => bindings.fail_with(fault),
            Some(Error::Refusal((failure, origin))) => self.warn_of_refusal(&failure, origin),
            None => {}
        }
        Ok(holds)
    }

    /// An internal action without effects, as a step.
    pub(in crate::cycle) fn run_for_each_option(
        &mut self,
        call: &Term,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        match (self.restrict(call, bindings)?, self.late.first_failure.take()) {
            (true, _) => Ok(()),
            (false, Some(Error::Fault(fault))) => Err(fault.into()),
            (false, Some(Error::Refusal((failure, _)))) => Err(failure),
            (false, None) => Err(Failure::new("ia_failed", "")),
        }
    }

    fn restrict(&mut self, formula: &Term, bindings: &mut Bindings) -> Result<bool, Failure> {
        self.late.first_failure = None;
        self.attempt(formula, bindings, |cycle, context, bindings| {
            cycle.restrict_by_all(&conjuncts(formula), context, bindings)
        })
    }

    /// One after the other, so that each joins only the factors that it names.
    fn restrict_by_all(
        &mut self,
        conjuncts: &[Term],
        context: &mut Context,
        bindings: &mut Bindings,
    ) -> Outcome {
        for (index, conjunct) in conjuncts.iter().enumerate() {
            let (before, mark) = (context.clone(), bindings.mark());
            let outcome = self.restrict_by(conjunct, &anonymous_variables(conjunct), 0, context, bindings);
            if outcome == Err(Halt::Aborted) && !self.context.is_interrupted() {
                *context = before;
                bindings.undo(mark);
                return deeper(|| self.act_and_go_on(conjunct, &conjuncts[index + 1..], context, bindings));
            }
            self.note_losses(context, "query", conjunct);
            if outcome != Ok(true) {
                let is_endless = self.late.blamed.take().is_some_and(|(_, is_endless)| is_endless);
                self.late.blamed = Some((conjunct.clone(), is_endless));
                return outcome;
            }
        }
        Ok(true)
    }

    /// The first conjunct of a formula that leaves no option, for a report. Nothing with an effect is run.
    pub(in crate::cycle) fn first_to_leave_nothing(
        &mut self,
        formula: &Term,
        context: &mut Context,
        bindings: &mut Bindings,
    ) -> Option<Term> {
        let outcomes =
            conjuncts(formula).into_iter().map(|it| (self.restrict_by(&it, &[], 0, context, bindings), it));
        outcomes
            .into_iter()
            .find(|(outcome, _)| *outcome != Ok(true))
            .filter(|it| it.0 == Ok(false))
            .map(|it| it.1)
    }

    /// It is aborted if the conjunct turns out to have an effect, before that takes place.
    fn restrict_by(
        &mut self,
        conjunct: &Term,
        unwanted: &[Var],
        depth: usize,
        context: &mut Context,
        bindings: &mut Bindings,
    ) -> Outcome {
        if let Some([left, right]) =
            conjunct.of_kind(Kind::Relation).filter(|it| it.functor == symbol::UNIFY).map(|it| &*it.arguments)
            && context.varies(conjunct, bindings)
            && !matches!(right, Term::Node(node) if node.kind != Kind::Literal)
        {
            let Some(sides) =
                self.evaluated(&Term::list([left.clone(), right.clone()]), context, bindings)?
            else {
                return Ok(false);
            };
            let sides: Vec<&Term> = sides.items().collect();
            return context.unification(sides[0], sides[1], bindings);
        }
        if let Some(outcome) = self.unfold(conjunct, depth, context, bindings) {
            return outcome;
        }
        self.on_trial(|cycle| {
            context.restrict_by(&[conjunct], unwanted, bindings, |bindings, answers| {
                cycle.broad_unification(conjunct, bindings, |bindings| answers.add(bindings))
            })
        })
    }

    /// Definition 1: gives `take` each answer of a formula, until it wants no more.
    fn broad_unification(
        &mut self,
        formula: &Term,
        bindings: &mut Bindings,
        mut take: impl FnMut(&Bindings) -> Outcome,
    ) -> Result<(), Halt> {
        let (mut query, mut has_answer) = (Query::new(formula.clone()), false);
        loop {
            self.late.trial.iter_mut().for_each(|trial| trial.has_answer = has_answer);
            if !query.next(bindings, self) || !take(bindings)? {
                return self.check_trial(has_answer, bindings);
            }
            has_answer = true;
        }
    }

    /// Asks for a report, which must not print, warn or change anything. `None` if the answer depends on an effect.
    pub(in crate::cycle) fn holds_without_effects(
        &mut self,
        formula: &Term,
        bindings: &mut Bindings,
    ) -> Option<bool> {
        let (holds, trial) = self.without_effects(|cycle| cycle.holds(formula, bindings));
        (!trial.met_effect).then_some(holds)
    }

    pub(in crate::cycle) fn without_effects<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> (R, Trial) {
        let outer = self.late.trial.replace(Box::new(Trial { has_warned: true, ..Trial::default() }));
        let result = work(self);
        (result, *std::mem::replace(&mut self.late.trial, outer).unwrap_or_default())
    }

    fn on_trial<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.late.trial.replace(Box::default());
        let result = work(self);
        let refusal = std::mem::replace(&mut self.late.trial, outer).and_then(|trial| trial.failure);
        self.late.first_failure = self.late.first_failure.take().or(refusal.map(Error::Refusal));
        result
    }

    /// An error loses only the substitution that it came under.
    fn check_trial(&mut self, has_answer: bool, bindings: &mut Bindings) -> Result<(), Halt> {
        match bindings.take_fault() {
            _ if self.late.trial.as_ref().is_some_and(|trial| trial.met_effect)
                || self.context.is_interrupted() =>
            {
                Err(Halt::Aborted)
            }
            Some(fault)
                if fault == Fault::Interrupted
                    || (matches!(fault, Fault::TooDeep | Fault::TooNested) && has_answer) =>
            {
                self.late.blamed = Some((Term::Nil, true));
                Err(Halt::TooLarge)
            }
            fault => {
                self.late.first_failure = self.late.first_failure.take().or(fault.map(Error::Fault));
                Ok(())
            }
        }
    }

    /// A term with its arithmetic done, where each result that varies is a new variable. `None` if no option is left.
    pub(super) fn evaluated(
        &mut self,
        term: &Term,
        context: &mut Context,
        bindings: &mut Bindings,
    ) -> Result<Option<Term>, Halt> {
        let mut named = Vec::new();
        let term = context.name_expressions(&bindings.expand(term), bindings, &mut named);
        self.on_trial(|cycle| {
            for (name, expression) in &named {
                let evaluate = |bindings: &mut Bindings, answers: &mut fleece_logic::Answers<'_>| {
                    let value = bindings.resolve(expression, cycle);
                    if let (Term::Var(name), false) = (name, bindings.has_fault()) {
                        bindings.set(name.slot(), value);
                        answers.add(bindings)?;
                    }
                    cycle.check_trial(false, bindings)
                };
                if !context.restrict_by(&[name, expression], &[], bindings, evaluate)? {
                    return Ok(None);
                }
            }
            let term = bindings.resolve(&term, cycle);
            let has_value = !bindings.has_fault();
            cycle.check_trial(false, bindings).map(|()| has_value.then_some(term))
        })
    }

    /// If a goal's one clause is a rule whose conditions fall into unrelated groups, asks each group by itself.
    fn unfold(
        &mut self,
        goal: &Term,
        depth: usize,
        context: &mut Context,
        bindings: &mut Bindings,
    ) -> Option<Outcome> {
        let goal = bindings.expand(goal);
        let wanted = bindings.open_variables([&goal]);
        let is_plain =
            goal.of_kind(Kind::Literal).is_some() && !goal.is_evaluable() && Key::of(&goal).is_some();
        if wanted.len() < 2 || depth >= DEEPEST_UNFOLDING || !is_plain {
            return None;
        }
        let clauses: Vec<&Clause> = self.agent.beliefs.matching(&goal).take(2).collect();
        let [Clause { head, body: Some(body), slots }] = clauses[..] else { return None };
        let (before, mark) = (context.clone(), bindings.mark());
        let rule = bindings.adopt(&Term::cons(head.clone(), body.clone()), *slots);
        let (head, body) = rule.split_first().filter(|(head, _)| !head.is_evaluable())?;
        let unified = context.unification(&goal, head, bindings);
        let groups = groups(conjuncts(body), bindings);
        if unified != Ok(true) || (groups.len() < 2 && conjuncts(body).len() != 1) {
            *context = before;
            bindings.undo(mark);
            return None;
        }
        let wanted = bindings.open_variables([&goal]);
        let mut outcomes = groups.iter().map(|group| {
            let mut own = bindings.open_variables([group]);
            own.retain(|it| !contains(&wanted, it) && !context.has_options_for(*it));
            self.restrict_by(group, &own, depth + 1, context, bindings)
        });
        Some(outcomes.find(|outcome| *outcome != Ok(true)).unwrap_or(Ok(true)))
    }

    /// A conjunct with an effect is asked under one decision at a time, until the later ones hold too.
    fn act_and_go_on(
        &mut self,
        conjunct: &Term,
        later: &[Term],
        context: &mut Context,
        bindings: &mut Bindings,
    ) -> Outcome {
        loop {
            let (undecided, mark, losses) = (context.clone(), bindings.mark(), self.late.losses.len());
            self.make_decision(conjunct, context, bindings)?;
            let (decided, tried) = (context.clone(), Clause::new(&bindings.expand(conjunct)).head);
            let mut query = Query::new(conjunct.clone());
            while query.next(bindings, self) {
                if context.reconcile(bindings)? && self.restrict_by_all(later, context, bindings)? {
                    return Ok(true);
                }
                *context = decided.clone();
            }
            self.late.first_failure =
                self.late.first_failure.take().or(bindings.take_fault().map(Error::Fault));
            self.late.losses.truncate(losses);
            *context = undecided;
            bindings.undo(mark);
            let mut is_ruled_out = false;
            let has_others = context.restrict_by(&[conjunct], &[], bindings, |bindings, answers| {
                let is_tried = Clause::new(&bindings.expand(conjunct)).head == tried;
                is_ruled_out |= is_tried;
                if is_tried { Ok(()) } else { answers.add(bindings).map(drop) }
            })?;
            self.note_losses(context, "query", conjunct);
            if !has_others || !is_ruled_out || self.context.is_interrupted() {
                return Ok(false);
            }
        }
    }
}

/// What went wrong under some substitution.
pub(crate) enum Error {
    Fault(Fault),
    /// With where the action was called.
    Refusal((Failure, Origin)),
}

/// Conjunctions that share no open variable, each in the order of its conditions.
fn groups(conjuncts: Vec<Term>, bindings: &Bindings) -> Vec<Term> {
    let variables: Vec<Vec<Var>> = conjuncts.iter().map(|it| bindings.open_variables([it])).collect();
    let mut labels: Vec<usize> = (0..conjuncts.len()).collect();
    for later in 0..conjuncts.len() {
        for earlier in
            (0..later).filter(|&it| variables[it].iter().any(|open| contains(&variables[later], open)))
        {
            let (low, high) = (labels[earlier].min(labels[later]), labels[earlier].max(labels[later]));
            labels.iter_mut().filter(|label| **label == high).for_each(|label| *label = low);
        }
    }
    let group = |label: usize| {
        let members =
            conjuncts.iter().zip(&labels).filter(|(_, own)| **own == label).map(|(it, _)| it.clone());
        members.rev().reduce(|rest, first| Term::node(Kind::Logic, symbol::AND, [first, rest]))
    };
    (0..conjuncts.len()).filter_map(group).collect()
}
