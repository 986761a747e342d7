//! One member of a set of unifiers.

use std::hash::Hasher;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHasher};
use smallvec::SmallVec;

use crate::{Bindings, Renaming, Term, Var, deeper};

/// A value for each variable of its set. A variable in a value counts from zero, and belongs to this member alone.
#[derive(Clone)]
pub(super) struct Substitution {
    pub values: Box<[Term]>,
    pub slots: u32,
    /// Which answer it took at each choice of its set. Members are in the order of these.
    pub ranks: SmallVec<[u32; 4]>,
}

/// Equality under which a value that holds NaN is still itself.
fn is_same(a: &Term, b: &Term) -> bool {
    let hash = |term: &Term| {
        let mut hasher = FxHasher::default();
        term.hash_outline(&mut hasher, &mut 16);
        hasher.finish()
    };
    a == b || (hash(a) == hash(b) && a.is_ground() && a.to_string() == b.to_string())
}

impl Substitution {
    pub fn new(values: impl Iterator<Item = Term>, ranks: SmallVec<[u32; 4]>) -> Substitution {
        let mut renaming = Renaming::default();
        let values = values.map(|value| renaming.apply_keeping_names(&value)).collect();
        Substitution { values, slots: renaming.size(), ranks }
    }

    pub fn capture(variables: &[Var], bindings: &Bindings, ranks: SmallVec<[u32; 4]>) -> Substitution {
        Substitution::new(variables.iter().map(|variable| bindings.expand(&Term::Var(*variable))), ranks)
    }

    /// Whether they differ only in their ranks.
    pub fn is_variant_of(&self, other: &Substitution) -> bool {
        self.values.iter().zip(&other.values).all(|(a, b)| is_same(a, b))
    }

    /// Equal values hash alike.
    pub fn hash_of(&self, columns: impl Iterator<Item = usize>) -> u64 {
        let mut hasher = FxHasher::default();
        columns.for_each(|column| self.values[column].hash_outline(&mut hasher, &mut 256));
        hasher.finish()
    }

    /// Definition 4: adds this substitution to the one in `bindings`, unless they disagree on a variable.
    pub fn merging(&self, variables: &[Var], bindings: &mut Bindings) -> bool {
        let mut own: SmallVec<[Option<Var>; 4]> = smallvec::smallvec![None; self.slots as usize];
        for (variable, value) in variables.iter().zip(&self.values) {
            if let Term::Var(open) = value {
                own[open.slot() as usize].get_or_insert(*variable);
            }
        }
        variables.iter().zip(&self.values).all(|(variable, value)| {
            let value = value.replace_variables(&mut |open| {
                Term::Var(*own[open.slot() as usize].get_or_insert_with(|| open.renamed_to(bindings.grow(1))))
            });
            // A value is stored as it is, since unifying would take its namespace from it.
            match bindings.follow(&Term::Var(*variable), 0).0.clone() {
                Term::Var(open) if !matches!(value, Term::Var(_)) => {
                    let is_sound = !bindings.occurs(open.slot(), &value);
                    is_sound.then(|| bindings.set(open.slot(), value)).is_some()
                }
                held if held.is_settled() && value.is_settled() => is_same(&held, &value),
                held => bindings.unify(&held, &value),
            }
        })
    }
}

impl Bindings {
    /// A term with its variables' values put in. Unlike [`Bindings::resolve`], it evaluates nothing.
    pub fn expand(&self, term: &Term) -> Term {
        term.replace_variables(&mut |variable| match self.follow(&Term::Var(variable), 0).0 {
            Term::Var(open) => Term::Var(variable.at(open.slot())),
            value if value.is_ground() => value.clone(),
            value => deeper(|| self.expand(value)),
        })
    }

    /// The unbound variables that some terms lead to, in order.
    pub fn open_variables<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Var> {
        let mut found = IndexMap::<u32, Var, FxBuildHasher>::default();
        let mut pending: SmallVec<[&Term; 8]> = SmallVec::new();
        for term in terms {
            pending.push(term);
        }
        pending.reverse();
        while let Some(term) = pending.pop() {
            match (term, self.follow(term, 0).0) {
                (_, value) if value.is_ground() => {}
                (Term::Var(written), Term::Var(open)) => {
                    found.entry(open.slot()).or_insert(written.at(open.slot()));
                }
                (_, Term::Cons(cons)) => pending.extend([&cons.tail, &cons.head]),
                (_, Term::Node(node)) => {
                    pending.push(&node.annotations);
                    pending.extend(node.arguments.iter().rev());
                    pending.push(&node.namespace);
                }
                _ => {}
            }
        }
        found.into_values().collect()
    }
}
