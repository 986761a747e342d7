//! One factor of a context: the paper's set of possible unifiers, over some variables.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::substitution::Substitution;
use super::{Halt, MOST_SUBSTITUTIONS};
use crate::{Bindings, Term, Var};

/// The number of a query that had several answers. An earlier one weighs more in the order of substitutions.
pub(super) type Choice = u64;

#[derive(Clone)]
pub struct UnifierSet {
    pub(super) variables: Vec<Var>,
    /// Ascending.
    choices: Vec<Choice>,
    pub(super) members: Arc<[Substitution]>,
}

pub(super) struct Restricted {
    pub kept: UnifierSet,
    /// With no members, unless they were asked for.
    pub lost: Option<UnifierSet>,
    /// Whether every substitution passed, and none learnt anything.
    pub is_unchanged: bool,
}

/// All mergings of a member of each of some factors.
pub(super) struct Product<'f> {
    pub factors: &'f [UnifierSet],
    /// Those of the result.
    pub variables: Vec<Var>,
    /// Those of the query whose values are wanted.
    pub asked: Vec<Var>,
    pub choice: Choice,
}

/// Takes the answers of a query under one substitution.
pub struct Answers<'a> {
    variables: &'a [Var],
    ranks: SmallVec<[u32; 4]>,
    members: &'a mut Vec<Substitution>,
    is_test: bool,
    count: u32,
}

/// For each choice of some sets together, the set that has its rank and where. The first set that has a choice counts.
fn merged_choices(sets: &[&UnifierSet]) -> (Vec<Choice>, Vec<(usize, usize)>) {
    let own = |(set, it): (usize, &&UnifierSet)| {
        it.choices.clone().into_iter().enumerate().map(move |(at, choice)| (choice, (set, at)))
    };
    let mut all: Vec<(Choice, (usize, usize))> = sets.iter().enumerate().flat_map(own).collect();
    all.sort_unstable();
    all.dedup_by_key(|(choice, _)| *choice);
    all.into_iter().unzip()
}

impl Answers<'_> {
    /// Takes the answer that is in the bindings. Says whether a further one could add anything.
    pub fn add(&mut self, bindings: &Bindings) -> Result<bool, Halt> {
        if self.members.len() >= MOST_SUBSTITUTIONS {
            return Err(Halt::TooLarge);
        }
        let ranks = self.ranks.iter().copied().chain([self.count]).collect();
        self.members.push(Substitution::capture(self.variables, bindings, ranks));
        self.count += 1;
        Ok(!self.is_test)
    }
}

impl Product<'_> {
    pub fn restricted(
        self,
        bindings: &mut Bindings,
        lists_losses: bool,
        mut query: impl FnMut(&mut Bindings, &mut Answers<'_>) -> Result<(), Halt>,
    ) -> Result<Restricted, Halt> {
        let size = self.factors.iter().try_fold(1_usize, |size, factor| size.checked_mul(factor.size()));
        let size = size.filter(|size| *size <= MOST_SUBSTITUTIONS).ok_or(Halt::TooLarge)?;
        let (mut choices, sources) = merged_choices(&self.factors.iter().collect::<Vec<_>>());
        let before: Vec<Var> = self.factors.iter().flat_map(|factor| &factor.variables).copied().collect();
        let (mut members, mut lost, mut has_lost, mut are_tests) = (Vec::new(), Vec::new(), false, true);
        for mut number in 0..size {
            let mut picked: SmallVec<[&Substitution; 4]> = SmallVec::new();
            for factor in self.factors.iter().rev() {
                picked.insert(0, &factor.members[number % factor.size()]);
                number /= factor.size();
            }
            let (mark, ranks) =
                (bindings.mark(), sources.iter().map(|&(set, at)| picked[set].ranks[at]).collect());
            let merges =
                picked.iter().zip(self.factors).all(|(member, it)| member.merging(&it.variables, bindings));
            let is_test =
                self.asked.iter().all(|variable| bindings.expand(&Term::Var(*variable)).is_ground());
            let mut answers =
                Answers { variables: &self.variables, ranks, members: &mut members, is_test, count: 0 };
            let outcome = if merges { query(bindings, &mut answers) } else { Ok(()) };
            bindings.undo(mark);
            outcome?;
            are_tests &= is_test;
            if answers.count == 0 && !picked.is_empty() {
                has_lost = true;
                let values = picked.iter().flat_map(|member| &member.values).cloned();
                lost.extend(lists_losses.then(|| Substitution::new(values, answers.ranks)));
            }
        }
        let is_unchanged = are_tests && !has_lost && !members.is_empty();
        let lost = has_lost.then(|| UnifierSet::new(before, choices.clone(), lost));
        choices.push(self.choice);
        Ok(Restricted { kept: UnifierSet::new(self.variables, choices, members), lost, is_unchanged })
    }
}

impl UnifierSet {
    /// Puts the members in order, and keeps the first of those that are equal.
    fn new(variables: Vec<Var>, choices: Vec<Choice>, mut members: Vec<Substitution>) -> UnifierSet {
        if members.len() > 1 {
            members.sort_by(|a, b| a.ranks.cmp(&b.ranks));
            let (mut kept, mut seen) =
                (Vec::<Substitution>::new(), FxHashMap::<u64, SmallVec<[usize; 1]>>::default());
            for member in members {
                let alike = seen.entry(member.hash_of(0..variables.len())).or_default();
                if alike.iter().all(|&index| !kept[index].is_variant_of(&member)) {
                    alike.push(kept.len());
                    kept.push(member);
                }
            }
            members = kept;
        }
        let varies = |at: &usize| members.iter().any(|member| member.ranks[*at] != members[0].ranks[*at]);
        let telling: Vec<usize> = (0..choices.len()).filter(varies).collect();
        members
            .iter_mut()
            .for_each(|member| member.ranks = telling.iter().map(|&at| member.ranks[at]).collect());
        UnifierSet {
            variables,
            choices: telling.iter().map(|&at| choices[at]).collect(),
            members: members.into(),
        }
    }

    pub fn variables(&self) -> &[Var] {
        &self.variables
    }

    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// The values of its variables in each member.
    pub fn rows(&self) -> impl Iterator<Item = &[Term]> {
        self.members.iter().map(|member| &*member.values)
    }

    pub(super) fn open_variables(&self, bindings: &Bindings) -> Vec<Var> {
        bindings.open_variables(&self.variables.iter().copied().map(Term::Var).collect::<Vec<_>>())
    }

    /// Whether some member leaves a variable, or a part of its value, unbound.
    pub(super) fn is_open(&self) -> bool {
        self.members.iter().any(|member| member.slots > 0)
    }

    fn column(&self, variable: Var) -> Option<usize> {
        self.variables.iter().position(|own| own.slot() == variable.slot())
    }

    pub(super) fn shares_variable_with(&self, other: &UnifierSet) -> bool {
        other.variables.iter().any(|variable| self.column(*variable).is_some())
    }

    fn with_columns(&self, columns: &[usize]) -> UnifierSet {
        if columns.len() == self.variables.len() {
            return self.clone();
        }
        let cut = |it: &Substitution| {
            Substitution::new(columns.iter().map(|&at| it.values[at].clone()), it.ranks.clone())
        };
        let variables = columns.iter().map(|&at| self.variables[at]).collect();
        UnifierSet::new(variables, self.choices.clone(), self.members.iter().map(cut).collect())
    }

    /// Definition 3. `None` if it has none of the variables.
    pub(super) fn shorting(&self, variables: &[Var]) -> Option<UnifierSet> {
        let mut columns: Vec<usize> =
            variables.iter().filter_map(|variable| self.column(*variable)).collect();
        columns.sort_unstable();
        (!columns.is_empty()).then(|| self.with_columns(&columns))
    }

    /// Binds the variables that have one value in all members, and forgets those that none says anything about.
    pub(super) fn without_constants(self, bindings: &mut Bindings) -> Option<UnifierSet> {
        let first = &self.members[0];
        let is_stale = self.variables.iter().any(|variable| bindings.get(variable.slot()).is_some());
        if is_stale {
            return Some(self);
        } else if self.size() == 1 {
            first.merging(&self.variables, bindings);
            return None;
        }
        let is_free = |member: &Substitution, at: usize| {
            let Term::Var(open) = &member.values[at] else { return false };
            let others = member.values.iter().enumerate().filter(|(other, _)| *other != at);
            others.into_iter().all(|(_, value)| !Bindings::default().occurs(open.slot(), value))
        };
        let mut columns = Vec::new();
        for (at, value) in first.values.iter().enumerate() {
            if value.is_ground() && self.members.iter().all(|member| member.values[at] == *value) {
                bindings.set(self.variables[at].slot(), value.clone());
            } else if !self.members.iter().all(|member| is_free(member, at)) {
                columns.push(at);
            }
        }
        (!columns.is_empty()).then(|| self.with_columns(&columns))
    }

    /// Forgets the choices before `first`, and lets the others count from `next`.
    pub(super) fn renumber_choices(&mut self, first: Choice, next: Choice) {
        let forgotten = self.choices.partition_point(|choice| *choice < first);
        self.choices = self.choices[forgotten..].iter().map(|choice| choice - first + next).collect();
        if forgotten > 0 {
            let cut = |it: &Substitution| Substitution { ranks: it.ranks[forgotten..].into(), ..it.clone() };
            self.members = self.members.iter().map(cut).collect();
        }
    }

    /// Definition 5: all mergings of a member of each. It is a hash join on the variables that they share.
    pub(super) fn restriction(&self, other: &UnifierSet, lists_losses: bool) -> Result<Restricted, Halt> {
        let (mut variables, mut places) = (self.variables.clone(), Vec::new());
        for variable in &other.variables {
            let column = self.column(*variable).unwrap_or_else(|| {
                variables.push(*variable);
                variables.len() - 1
            });
            places.push(variable.at(column as u32));
        }
        let columns: Vec<Var> = variables.iter().zip(0..).map(|(variable, slot)| variable.at(slot)).collect();
        let shared = places
            .iter()
            .map(|place| place.slot() as usize)
            .enumerate()
            .filter(|(_, at)| *at < self.variables.len());
        let (theirs, ours): (Vec<usize>, Vec<usize>) = shared.unzip();
        let key = |member: &Substitution, at: &[usize]| {
            at.iter().all(|&at| member.values[at].is_settled()).then(|| member.hash_of(at.iter().copied()))
        };
        let mut index: FxHashMap<Option<u64>, Vec<&Substitution>> = FxHashMap::default();
        other.members.iter().for_each(|member| index.entry(key(member, &theirs)).or_default().push(member));
        let (choices, sources) = merged_choices(&[self, other]);
        let (mut members, mut lost, mut has_lost, mut tries) = (Vec::new(), Vec::new(), false, 0);
        let mut scratch = Bindings::new(columns.len() as u32);
        for member in self.members.iter() {
            let (known, own_key) = (members.len(), key(member, &ours));
            let partners: Vec<&Substitution> = match own_key {
                Some(_) => {
                    [own_key, None].iter().filter_map(|key| index.get(key)).flatten().copied().collect()
                }
                None => other.members.iter().collect(),
            };
            tries += partners.len();
            if tries > MOST_SUBSTITUTIONS {
                return Err(Halt::TooLarge);
            }
            for partner in partners {
                let mark = scratch.mark();
                if member.merging(&columns[..self.variables.len()], &mut scratch)
                    && partner.merging(&places, &mut scratch)
                {
                    let ranks = sources.iter().map(|&(set, at)| [member, partner][set].ranks[at]).collect();
                    members.push(Substitution::capture(&columns, &scratch, ranks));
                }
                scratch.undo(mark);
            }
            has_lost |= members.len() == known;
            lost.extend((lists_losses && members.len() == known).then(|| member.clone()));
        }
        let lost = has_lost.then(|| UnifierSet::new(self.variables.clone(), self.choices.clone(), lost));
        Ok(Restricted { kept: UnifierSet::new(variables, choices, members), lost, is_unchanged: false })
    }
}
