//! Sets of substitutions, for late binding. The names and numbers are those of the definitions in Zboril, Vidensky,
//! Koci and Zboril, "Late Bindings in AgentSpeak(L)" (2022).
//!
//! A context stands beside a frame's [`Bindings`]. Those hold what all its substitutions agree on. The rest is a product
//! of [`UnifierSet`]s over separate variables, which are joined only when one query names several.

mod substitution;
mod unification;
mod unifier_set;

use self::substitution::Substitution;
pub use self::unifier_set::{Answers, UnifierSet};
use self::unifier_set::{Choice, Product};
use crate::{Bindings, Renaming, Term, Var};

/// The most substitutions that one factor may have, and that one query may be asked under.
pub const MOST_SUBSTITUTIONS: usize = 1_000_000;

/// Why an operation was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    TooLarge,
    /// The caller's own query asked for it.
    Aborted,
}

/// Whether any substitution is left. If none is, or on a halt, the context and its bindings are good only for being put
/// back as they were.
pub type Outcome = Result<bool, Halt>;

/// Every substitution that is still possible, in the order in which backtracking would find them.
#[derive(Clone, Default)]
pub struct Context {
    factors: Vec<UnifierSet>,
    /// The choices before this one were made by the plan that posted the goal.
    first_own_choice: Choice,
    next_choice: Choice,
    /// What was lost since [`Context::take_losses`], if that is kept.
    losses: Option<Vec<UnifierSet>>,
    has_lost: bool,
}

/// Definition 2: terms under each substitution of a context. It stays factored, so the instances are not spelt out.
pub struct InstanceSet {
    terms: Vec<Term>,
    context: Context,
}

impl Context {
    /// Whether its one substitution is the one in its bindings.
    pub fn is_decided(&self) -> bool {
        self.factors.is_empty()
    }

    pub fn factors(&self) -> &[UnifierSet] {
        &self.factors
    }

    /// The variables that have options.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.factors.iter().flat_map(|factor| &factor.variables).copied()
    }

    /// The variables of the factors in which some option leaves something unbound.
    pub fn variables_of_open_factors(&self) -> impl Iterator<Item = Var> {
        self.factors.iter().filter(|it| it.is_open()).flat_map(|factor| &factor.variables).copied()
    }

    pub fn has_options_for(&self, variable: Var) -> bool {
        self.variables().any(|own| own.slot() == variable.slot())
    }

    /// Whether a term's value depends on the substitution.
    pub fn varies(&self, term: &Term, bindings: &Bindings) -> bool {
        !self.is_decided() && bindings.open_variables([term]).into_iter().any(|it| self.has_options_for(it))
    }

    pub fn keep_losses(&mut self) {
        self.losses.get_or_insert_default();
    }

    /// Whether substitutions were lost since the last call, and which, if they were kept.
    pub fn take_losses(&mut self) -> (bool, Vec<UnifierSet>) {
        (std::mem::take(&mut self.has_lost), self.losses.as_mut().map(std::mem::take).unwrap_or_default())
    }

    fn lose(&mut self, lost: Option<UnifierSet>) {
        self.has_lost |= lost.is_some();
        self.losses.iter_mut().zip(lost).for_each(|(losses, lost)| losses.push(lost));
    }

    /// Calls each variable with options after the first of `names` that stands for it.
    pub fn name_after(&mut self, names: &[Var], bindings: &Bindings) {
        for variable in self.factors.iter_mut().flat_map(|factor| &mut factor.variables) {
            let stands_for = |name: &&Var| matches!(bindings.follow(&Term::Var(**name), 0).0, Term::Var(it) if it.slot() == variable.slot());
            *variable = names.iter().find(stands_for).map_or(*variable, |name| name.at(variable.slot()));
        }
    }

    /// For showing: a term in which each variable with options is called as in its table.
    pub fn with_names(&self, term: &Term, bindings: &Bindings) -> Term {
        term.replace_variables(&mut |variable| {
            let Term::Var(open) = bindings.follow(&Term::Var(variable), 0).0.clone() else {
                return Term::Var(variable);
            };
            let named = self.variables().find(|it| it.slot() == open.slot());
            named.map_or(Term::Var(variable), |it| Term::named(it.name()))
        })
    }

    /// Takes out the factors that share an open variable with `variables`, or with one another, and adds theirs to those.
    fn take_related(&mut self, variables: &mut Vec<Var>, bindings: &Bindings) -> Vec<UnifierSet> {
        let mut related = Vec::new();
        loop {
            let is_known = |open: &Var| variables.iter().any(|it| it.slot() == open.slot());
            let mut reaches = self.factors.iter().map(|it| it.open_variables(bindings)).enumerate();
            let Some((index, mut reached)) = reaches.find(|(_, reached)| reached.iter().any(is_known)) else {
                return related;
            };
            reached.retain(|open| !is_known(open));
            variables.extend(reached);
            related.push(self.factors.remove(index));
        }
    }

    /// Definitions 1 and 5 together, as definitions 12 and 13 use them: `C := C ⊓ U(p, B)`. `broad_unification` gives all
    /// the answers to `terms` under one substitution, which is in the bindings that it gets. Nothing is kept of the
    /// `unwanted` variables.
    pub fn restrict_by(
        &mut self,
        terms: &[&Term],
        unwanted: &[Var],
        bindings: &mut Bindings,
        broad_unification: impl FnMut(&mut Bindings, &mut Answers<'_>) -> Result<(), Halt>,
    ) -> Outcome {
        let asked = bindings.open_variables(terms.iter().copied());
        self.rebuild(Vec::new(), asked, unwanted, bindings, broad_unification)
    }

    fn rebuild(
        &mut self,
        mut factors: Vec<UnifierSet>,
        mut asked: Vec<Var>,
        unwanted: &[Var],
        bindings: &mut Bindings,
        answers: impl FnMut(&mut Bindings, &mut Answers<'_>) -> Result<(), Halt>,
    ) -> Outcome {
        let is_unwanted = |variable: &Var| unwanted.iter().any(|it| it.slot() == variable.slot());
        let mut variables = asked.clone();
        let is_fresh = factors.is_empty();
        factors.extend(self.take_related(&mut variables, bindings));
        asked.retain(|it| !is_unwanted(it));
        variables.retain(|it| !is_unwanted(it));
        let product = Product { factors: &factors, variables, asked, choice: self.next_choice };
        self.next_choice += 1;
        let restricted = product.restricted(bindings, self.losses.is_some(), answers)?;
        if is_fresh && restricted.is_unchanged {
            self.factors.extend(factors);
            return Ok(true);
        }
        self.lose(restricted.lost);
        Ok(self.add(restricted.kept, bindings))
    }

    /// What all its members agree on goes to the bindings.
    fn add(&mut self, factor: UnifierSet, bindings: &mut Bindings) -> bool {
        let is_possible = factor.size() > 0;
        self.factors.extend(is_possible.then(|| factor.without_constants(bindings)).flatten());
        is_possible
    }

    /// Definition 5, for bindings that were made without regard to the options: keeps the substitutions that merge with them.
    pub fn reconcile(&mut self, bindings: &mut Bindings) -> Outcome {
        let is_stale = |factor: &UnifierSet, bindings: &Bindings| {
            factor.variables.iter().any(|it| bindings.get(it.slot()).is_some())
        };
        while let Some(index) = self.factors.iter().position(|factor| is_stale(factor, bindings)) {
            let stale = self.factors.remove(index);
            let variables = stale.open_variables(bindings);
            if !self.rebuild(vec![stale], variables, &[], bindings, |bindings, answers| {
                answers.add(bindings).map(drop)
            })? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Definition 3: each substitution cut down to the variables of `terms`.
    pub fn shorting<'t>(&self, terms: impl IntoIterator<Item = &'t Term>, bindings: &Bindings) -> Context {
        let variables = if self.is_decided() { Vec::new() } else { bindings.open_variables(terms) };
        let factors = self.factors.iter().filter_map(|factor| factor.shorting(&variables)).collect();
        Context { factors, losses: None, has_lost: false, ..*self }
    }

    /// Definition 2.
    pub fn instance_set<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
        bindings: &Bindings,
    ) -> InstanceSet {
        let terms: Vec<Term> = terms.into_iter().map(|term| bindings.expand(term)).collect();
        InstanceSet { context: self.shorting(&terms, bindings), terms }
    }

    /// For the plan of a goal, with the variables where `rename` puts them.
    pub fn handed_on(self, rename: impl FnMut(&Term) -> Term) -> Context {
        Context { first_own_choice: self.next_choice, ..self.renamed(rename) }
    }

    pub fn renamed(mut self, mut rename: impl FnMut(&Term) -> Term) -> Context {
        for variable in self.factors.iter_mut().flat_map(|factor| &mut factor.variables) {
            if let Term::Var(renamed) = rename(&Term::Var(*variable)) {
                *variable = variable.at(renamed.slot());
            }
        }
        self
    }

    /// Definition 7: `C := (p, D) ∽ (q, C)`, where `q` is a slot for each of the terms `p`. The choices that `D` made of its
    /// own come after those of `C`.
    pub fn intersection(
        &mut self,
        InstanceSet { terms, context }: InstanceSet,
        slots: &[u32],
        bindings: &mut Bindings,
    ) -> Outcome {
        let mut renaming = Renaming::from(bindings.size());
        for (term, &slot) in terms.iter().zip(slots) {
            if let Term::Var(open) = term {
                renaming.pin(open.slot(), slot);
            }
        }
        let terms: Vec<Term> = terms.iter().map(|term| renaming.apply(term)).collect();
        let context = context.renamed(|variable| renaming.apply(variable));
        bindings.grow(renaming.size() - bindings.size());
        let unifies = |(term, &slot): (&Term, &u32)| {
            bindings.unify(&Term::Var(Var::new(slot, crate::symbol::UNDERSCORE)), term)
        };
        Ok(terms.iter().zip(slots).all(unifies) && self.restriction(context, bindings)?)
    }

    /// Definition 5: `C := C ⊓ D`, for contexts over the same bindings.
    pub fn restriction(&mut self, other: Context, bindings: &mut Bindings) -> Outcome {
        for mut joined in other.factors {
            joined.renumber_choices(other.first_own_choice, self.next_choice);
            while let Some(index) = self.factors.iter().position(|own| own.shares_variable_with(&joined)) {
                let restricted = self.factors.remove(index).restriction(&joined, self.losses.is_some())?;
                self.lose(restricted.lost);
                joined = restricted.kept;
            }
            if !self.add(joined, bindings) {
                return Ok(false);
            }
        }
        self.next_choice += other.next_choice - other.first_own_choice;
        self.reconcile(bindings)
    }

    /// Definitions 8 and 14: `C := C ⊓ {Dec(C, p)}`. For each factor that `term` depends on, `decide` gets the instances of
    /// the term under that factor's options, in order, and gives the index of one.
    pub fn decision(
        &mut self,
        term: &Term,
        bindings: &mut Bindings,
        mut decide: impl FnMut(&mut dyn Iterator<Item = Term>) -> usize,
    ) -> Outcome {
        for options in self.shorting([term], bindings).factors {
            let members = &options.members;
            let mut instances = members.iter().map(|member| {
                let mark = bindings.mark();
                member.merging(&options.variables, bindings);
                let instance = bindings.resolve(term, &mut crate::PureFunctions);
                bindings.take_fault();
                bindings.undo(mark);
                instance
            });
            let index = if members.len() > 1 { decide(&mut instances) } else { 0 };
            let chosen = members.get(index).unwrap_or(&members[0]);
            // An option that binds what this one leaves open would merge with it, but is not what was done.
            if chosen.slots > 0 {
                let variables = Term::list(options.variables.iter().copied().map(Term::Var));
                self.restrict_by(&[&variables], &[], bindings, |bindings, answers| {
                    let own = Substitution::capture(&options.variables, bindings, Default::default());
                    if own.is_variant_of(chosen) { answers.add(bindings).map(drop) } else { Ok(()) }
                })?;
            }
            chosen.merging(&options.variables, bindings);
        }
        self.reconcile(bindings)
    }
}

impl InstanceSet {
    /// For a plan that is still running, whose own choices will come with its results.
    pub fn without_order(mut self) -> InstanceSet {
        self.context.first_own_choice = self.context.next_choice;
        self
    }

    /// For the context that the instances are from, or one that stands in for it.
    pub fn with_whole_order(mut self) -> (InstanceSet, Context) {
        let first_own_choice = std::mem::take(&mut self.context.first_own_choice);
        (self, Context { first_own_choice, ..Context::default() })
    }
}
