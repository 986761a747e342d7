//! What the solver asks of a tree of instances. An imported belief is asked of its exporter, and never copied.

pub(crate) mod arithmetic;
mod atoms;
mod built_ins;
mod database;
mod order;
mod solutions;

use std::sync::LazyLock;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{
    Answer, BeliefBase, Bindings, Choices, Collection, Contents, Fault, Functions, Host, Key, Kind, Node,
    Origin, PureFunctions, Sorted, Store, Term,
};
use fleece_program::Format;
use fleece_program::twoapl::{compile, lower_source};
use fleece_runtime::Context;

use crate::tree::Tree;

/// The solver's own steps, which no program can name.
static FACT: LazyLock<Sym> = LazyLock::new(|| Sym::new("'fact"));
static EXPORTED: LazyLock<Sym> = LazyLock::new(|| Sym::new("'exported"));
static IMPORTED: LazyLock<Sym> = LazyLock::new(|| Sym::new("'imported"));

/// Which beliefs of the member with this index a query sees.
#[derive(Clone, Copy)]
pub(crate) enum Base {
    Extended(usize),
    Basic(usize),
    /// None, but the prover's facts.
    Facts(usize),
}

pub(crate) struct Prover<'a, 'w> {
    pub tree: &'a mut Tree,
    pub library: &'a mut BeliefBase,
    /// `None` for a view, which must end soon and may not draw on chance.
    pub context: Option<&'a mut Context<'w>>,
    pub effects: &'a mut Effects,
    /// The atoms of the goal that a goal query is answered in.
    pub facts: Term,
}

/// What queries did besides answering.
#[derive(Default)]
pub(crate) struct Effects {
    pub drew_number: bool,
    pub changed_beliefs: bool,
    pub written: String,
    /// Why a built-in predicate refused its arguments.
    pub refusal: Option<String>,
    /// The latest goal that a program wrote, where an error in the library is shown.
    pub origin: Origin,
    nesting: usize,
    goals_asked: usize,
    no_beliefs: BeliefBase,
}

const MOST_GOALS_OF_A_VIEW: usize = 100_000;

/// The predicates that a module has unless it gives their names a meaning of its own.
pub(crate) fn library() -> BeliefBase {
    static LIBRARY: LazyLock<BeliefBase> = LazyLock::new(|| {
        let (module, _) = lower_source(LIBRARY_SOURCE, Format::Prolog);
        let mut library = BeliefBase::default();
        for clause in compile(&module, Origin(0)).beliefs.into_iter().chain(built_ins::as_clauses()) {
            library.add(clause, true);
        }
        library
    });
    LIBRARY.clone()
}

const LIBRARY_SOURCE: &str = include_str!("prolog/library.pl");

impl From<Base> for Store {
    fn from(base: Base) -> Store {
        Store(match base {
            Base::Extended(index) => index * 3,
            Base::Basic(index) => index * 3 + 1,
            Base::Facts(index) => index * 3 + 2,
        } as u32)
    }
}

impl From<Store> for Base {
    fn from(store: Store) -> Base {
        [Base::Extended, Base::Basic, Base::Facts][store.0 as usize % 3](store.0 as usize / 3)
    }
}

impl Base {
    fn member(self) -> usize {
        let (Base::Extended(index) | Base::Basic(index) | Base::Facts(index)) = self;
        index
    }
}

impl Prover<'_, '_> {
    fn is_of_library(&self, member: usize, key: Key) -> bool {
        let instance = &self.tree[member];
        self.library.has_predicate(key)
            && !instance.spec.own_predicates.contains(&key)
            && !instance.beliefs.has_predicate(key)
    }

    /// Asks each neighbour that may export a resolved goal, breadth first.
    fn imports(&self, goal: &Term, mut exporters: Vec<usize>) -> Option<Term> {
        exporters.retain(|&it| self.tree[it].spec.lists(goal));
        let seen = Term::Collection(Collection::new(Contents::Set(Default::default())));
        let ask = |exporter: usize| {
            let arguments = [goal.clone(), Term::count(exporter), seen.clone()];
            let steps = [*EXPORTED, *IMPORTED].map(|step| Term::node(Kind::Action, step, arguments.clone()));
            Term::node(Kind::Logic, symbol::AND, steps)
        };
        exporters
            .into_iter()
            .rev()
            .map(ask)
            .reduce(|rest, first| Term::node(Kind::Logic, symbol::OR, [first, rest]))
    }

    /// The extended base is a set, so a fact that the importer holds or has already met does not come again.
    fn admits(&mut self, importer: usize, exporter: usize, fact: Term, seen: &Collection) -> bool {
        let is_new =
            |seen: &mut Contents| matches!(seen, Contents::Set(set) if !set.contains(&Sorted(fact.clone())));
        let admits = fact.is_ground()
            && [importer, exporter].iter().all(|&side| self.tree[side].spec.lists(&fact))
            && !self.tree[importer].beliefs.matching(&fact).any(|own| own.body.is_none() && own.head == fact)
            && seen.with(is_new);
        seen.with(|seen| {
            if admits && let Contents::Set(set) = seen {
                set.insert(Sorted(fact));
            }
        });
        admits
    }

    fn note(&mut self, origin: Origin) {
        if origin != Origin(0) {
            self.effects.origin = origin;
        }
    }
}

impl Functions for Prover<'_, '_> {
    /// Prolog evaluates only on request, so none of its terms comes here.
    fn evaluate(&mut self, _: Sym, _: &[Term], _: &mut Bindings) -> Option<f64> {
        None
    }

    fn warn(&mut self, _: &Term, _: &str) {}
}

impl Host for Prover<'_, '_> {
    const SEES_NEW_CLAUSES: bool = false;

    fn beliefs(&mut self, store: Store, key: Option<Key>) -> &mut BeliefBase {
        match (Base::from(store), key) {
            (base, Some(key)) if self.is_of_library(base.member(), key) => self.library,
            (Base::Extended(member) | Base::Basic(member), Some(_)) => &mut self.tree[member].beliefs,
            _ => &mut self.effects.no_beliefs,
        }
    }

    fn after_clauses(
        &mut self,
        goal: &Term,
        base: u32,
        store: Store,
        bindings: &mut Bindings,
    ) -> Option<Term> {
        self.note(goal.origin());
        self.effects.goals_asked += 1;
        let key = Key::of(goal)?;
        match Base::from(store) {
            Base::Facts(_) => {
                Some(Term::node(Kind::Action, *FACT, [bindings.resolve_at(goal, base, &mut PureFunctions)]))
            }
            Base::Extended(importer) if self.tree[importer].spec.entries.contains_key(&key) => {
                let has_clauses = |&other: &usize| self.tree[other].beliefs.has_predicate(key);
                let exporters: Vec<usize> = self.tree.neighbours(importer).filter(has_clauses).collect();
                let goal = exporters.first().map(|_| bindings.resolve_at(goal, base, &mut PureFunctions))?;
                self.tree[importer].spec.lists(&goal).then(|| self.imports(&goal, exporters))?
            }
            _ => None,
        }
    }

    fn call(&mut self, call: &Node, base: u32, store: Store, bindings: &mut Bindings) -> Answer {
        match &*call.arguments {
            [goal] if call.functor == *FACT => Answer::Each(goal.clone(), Choices::Items(self.facts.clone())),
            [goal, Term::Number(exporter, _), _] if call.functor == *EXPORTED => {
                Answer::Ask(goal.clone(), Base::Basic(*exporter as usize).into())
            }
            [goal, Term::Number(exporter, _), Term::Collection(seen)] if call.functor == *IMPORTED => {
                let fact = bindings.resolve(goal, &mut PureFunctions);
                self.admits(Base::from(store).member(), *exporter as usize, fact, seen).into()
            }
            _ => {
                self.note(call.origin);
                built_ins::call(self, call, base, store, bindings).unwrap_or_else(|refusal| {
                    self.effects.refusal = Some(refusal);
                    bindings.fail_with(Fault::Refused);
                    Answer::No
                })
            }
        }
    }

    fn is_interrupted(&self) -> bool {
        self.context
            .as_ref()
            .map_or(self.effects.goals_asked > MOST_GOALS_OF_A_VIEW, |it| it.is_interrupted())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_library_has_no_syntax_error() {
        assert_eq!(super::lower_source(super::LIBRARY_SOURCE, super::Format::Prolog).1, []);
    }
}

#[test]
fn the_editor_knows_just_the_predicates_of_the_library() {
    use fleece_program::twoapl::prolog::BUILT_INS;
    let library = library();
    let heads = library.clauses().filter_map(|clause| Key::of(&clause.head));
    let own: std::collections::BTreeSet<(&str, usize)> = heads
        .map(|key| (key.functor.as_str(), key.arity as usize))
        .filter(|(name, _)| name.starts_with(char::is_alphabetic))
        .collect();
    let listed =
        BUILT_INS.iter().flat_map(|&(name, least, most)| (least..=most).map(move |arity| (name, arity)));
    assert_eq!(own, listed.collect());
}
