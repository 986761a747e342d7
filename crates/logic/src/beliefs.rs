//! The belief store: facts and rules by predicate, in Jason's order, indexed by whichever arguments queries bind.

mod predicate;

use std::hash::{Hash, Hasher};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

pub(crate) use self::predicate::{Predicate, Probe};
use crate::ranked::{Place, Rank};
use crate::{Bindings, Kind, Literal, Renaming, Shared, Sym, SymFilter, Term, annotations, symbol};

/// A fact or rule. Its variables count from zero.
pub struct Clause {
    pub head: Term,
    pub body: Option<Term>,
    pub slots: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key {
    pub namespace: Sym,
    pub functor: Sym,
    pub arity: u32,
    pub negated: bool,
}

impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(
            self.functor.address() ^ self.namespace.address().rotate_left(20) ^ self.arity as usize,
        );
    }
}

/// Below this many clauses, trying each is faster than hashing.
const INDEXED_FROM: usize = 8;
const RECENT: usize = 32;

#[derive(Clone, Default)]
pub struct BeliefBase {
    /// Shared with the agents that started from the same beliefs, until one changes.
    predicates: IndexMap<Key, Shared<Predicate>, FxBuildHasher>,
    namespaces: IndexSet<Sym, FxBuildHasher>,
    additions: Rank,
    /// Those that it has had.
    functors: SymFilter,
    /// The positions of predicates that were asked for, to be tried before the table.
    recent: [u8; RECENT],
    /// Only while someone follows the changes.
    journal: Option<Vec<Change>>,
}

/// A clause came, went, or changed its annotations.
#[derive(Clone)]
pub struct Change {
    pub key: Key,
    pub rank: i64,
    pub was: Option<Clause>,
    pub now: Option<Clause>,
}

impl Clone for Clause {
    #[inline]
    fn clone(&self) -> Clause {
        Clause { head: self.head.clone(), body: self.body.clone(), slots: self.slots }
    }

    #[inline(always)]
    fn clone_from(&mut self, source: &Clause) {
        self.head.clone_from(&source.head);
        self.body.clone_from(&source.body);
        self.slots = source.slots;
    }
}

impl Clause {
    /// From a resolved literal or rule term of any frame.
    #[inline]
    pub fn new(term: &Term) -> Clause {
        if term.is_ground() && term.of_kind(Kind::Rule).is_none() {
            return Clause { head: term.clone(), body: None, slots: 0 };
        }
        let mut renaming = Renaming::default();
        let term = renaming.apply_keeping_names(term);
        match term.of_kind(Kind::Rule).map(|rule| &*rule.arguments) {
            Some([head, body]) => {
                Clause { head: head.clone(), body: Some(body.clone()), slots: renaming.size() }
            }
            _ => Clause { head: term, body: None, slots: renaming.size() },
        }
    }

    /// The same, for a term that is not needed afterwards.
    #[inline(always)]
    pub fn taking(term: Term) -> Clause {
        match term.is_ground() && term.of_kind(Kind::Rule).is_none() {
            true => Clause { head: term, body: None, slots: 0 },
            false => Clause::new(&term),
        }
    }

    pub fn to_term(&self) -> Term {
        match &self.body {
            Some(body) => Term::node(Kind::Rule, symbol::NECK, [self.head.clone(), body.clone()]),
            None => self.head.clone(),
        }
    }
}

impl Key {
    /// `None` for a variable, or under a prefix that is one.
    #[inline(always)]
    pub fn of(term: &Term) -> Option<Key> {
        let literal = term.as_literal()?;
        Key::in_namespace(literal, literal.namespace)
    }

    #[inline(always)]
    pub fn under(term: &Term, base: u32, bindings: &Bindings) -> Option<Key> {
        let literal = term.as_literal()?;
        Key::in_namespace(literal, bindings.follow(literal.namespace, base).0)
    }

    #[inline(always)]
    fn in_namespace(literal: Literal<'_>, namespace: &Term) -> Option<Key> {
        Some(Key {
            namespace: if let Term::Atom(name, _) = namespace {
                *name
            } else {
                namespace.as_literal()?.functor
            },
            functor: literal.functor,
            arity: literal.arguments.len() as u32,
            negated: literal.negated,
        })
    }
}

/// Where the clauses for a goal are.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    pub key: Key,
    /// Of the predicate, unless one has gone since.
    position: usize,
    pub probe: Option<Probe>,
}

impl BeliefBase {
    #[inline(always)]
    fn position(&mut self, key: Key) -> Option<usize> {
        let recent = &mut self.recent[(key.functor.small_hash() + key.arity as usize) % RECENT];
        if self.predicates.get_index(usize::from(*recent)).is_some_and(|(own, _)| *own == key) {
            return Some(usize::from(*recent));
        } else if !self.functors.may_hold(key.functor) {
            return None;
        }
        self.predicates.get_index_of(&key).inspect(|position| *recent = *position as u8)
    }

    /// Whether a predicate is searched without an index.
    #[inline(always)]
    pub(crate) fn is_small(&mut self, key: Key) -> bool {
        self.position(key).is_none_or(|position| self.predicates[position].len() < INDEXED_FROM)
    }

    /// Prepares to look up `goal`, building the index that it needs.
    #[inline(always)]
    pub(crate) fn locate(
        &mut self,
        key: Key,
        goal: &Term,
        base: u32,
        bindings: &Bindings,
    ) -> Option<(Cursor, &Predicate)> {
        #[inline(never)]
        fn probe(predicate: &mut Shared<Predicate>, goal: &Term, base: u32, bindings: &Bindings) -> Probe {
            let probe = Probe::of(goal.arguments().iter().map(|it| bindings.follow(it, base).0), u32::MAX);
            if predicate.wants_index(probe.mask) {
                Shared::make_mut(predicate).add_index(probe.mask);
            }
            probe
        }
        let position = self.position(key)?;
        let predicate = &mut self.predicates[position];
        let probe = (predicate.len() >= INDEXED_FROM).then(|| probe(predicate, goal, base, bindings));
        Some((Cursor { key, position, probe: probe.filter(|it| it.mask != 0) }, predicate))
    }

    #[inline(always)]
    pub(crate) fn predicate(&self, at: Cursor) -> Option<&Predicate> {
        match self.predicates.get_index(at.position) {
            Some((key, predicate)) if *key == at.key => Some(predicate),
            _ => self.predicates.get(&at.key).map(|it| &**it),
        }
    }

    pub(crate) fn last_rank(&self) -> Rank {
        self.additions
    }

    /// The clauses that may unify with a resolved literal, in order. For a variable, that is all of them.
    pub fn matching(&mut self, pattern: &Term) -> impl Iterator<Item = &Clause> + use<'_> {
        let key = Key::of(pattern);
        let cursor = key.and_then(|key| Some(self.locate(key, pattern, 0, &Bindings::default())?.0));
        let (this, mut after) = (&*self, Place::START);
        let keyed = std::iter::from_fn(move || {
            let (place, clause) = this.predicate(cursor?)?.find_after(cursor?.probe, after, |_, _| true)?;
            after = place;
            Some(clause)
        });
        keyed.chain(key.is_none().then(|| this.clauses()).into_iter().flatten())
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.predicates.values().flat_map(|predicate| predicate.clauses.iter().map(|(_, clause)| clause))
    }

    #[inline]
    pub fn has_predicate(&self, key: Key) -> bool {
        self.functors.may_hold(key.functor)
            && self.predicates.get(&key).is_some_and(|it| it.clauses.len() > 0)
    }

    /// The namespaces that hold or once held a belief.
    pub fn namespaces(&self) -> impl Iterator<Item = Sym> {
        self.namespaces.iter().copied()
    }

    fn find(&mut self, key: Key, clause: &Clause) -> Option<(Rank, &Clause)> {
        let (cursor, predicate) = self.locate(key, &clause.head, 0, &Bindings::default())?;
        let is_same =
            |_, other: &Clause| other.head.same_structure(&clause.head) && other.body == clause.body;
        predicate.find_after(cursor.probe, Place::START, is_same).map(|(place, held)| (place.rank, held))
    }

    #[inline(always)]
    fn predicate_mut(&mut self, key: Key) -> Option<&mut Predicate> {
        self.position(key).map(|position| Shared::make_mut(&mut self.predicates[position]))
    }

    fn take(&mut self, key: Key, rank: Rank) -> Option<Clause> {
        let predicate = self.predicate_mut(key)?;
        let clause = predicate.clauses.remove(rank)?;
        predicate.indexes.iter_mut().for_each(|index| index.remove(rank, &clause));
        if let Some(journal) = &mut self.journal {
            journal.push(Change { key, rank, was: Some(clause.clone()), now: None });
        }
        Some(clause)
    }

    /// Adds a clause, or the annotations of a fact already held. Returns its head with the annotations
    /// that are new, or `None` if nothing is.
    pub fn add(&mut self, clause: Clause, last: bool) -> Option<Term> {
        let key = Key::of(&clause.head)?;
        if clause.body.is_none()
            && clause.slots == 0
            && let Some((rank, held)) = self.find(key, &clause)
        {
            // A fact that many agents tell gains its sources one by one.
            if let (Term::Node(old), Term::Node(new)) = (&held.head, &clause.head)
                && let Some((only, Term::Nil)) = new.annotations.split_first()
                && only.is_source()
            {
                let head = held.head.with_annotations(annotations::inserted(&old.annotations, only)?);
                self.replace_head(key, rank, head);
                return Some(clause.head);
            }
            let news = clause
                .head
                .without_annotations(|annotation| held.head.annotations().any(|old| old == annotation));
            news.annotations().next()?;
            let head = held.head.annotated(news.annotations().cloned());
            self.replace_head(key, rank, head);
            return Some(news);
        }
        let head = clause.head.clone();
        self.insert(key, clause, last);
        Some(head)
    }

    /// Adds a clause, even if there is one like it.
    pub fn insert(&mut self, key: Key, clause: Clause, last: bool) {
        self.additions += 1;
        let rank = if last { self.additions } else { -self.additions };
        let position = self.position(key).unwrap_or_else(|| {
            self.namespaces.insert(key.namespace);
            self.functors.insert(key.functor);
            self.predicates.insert_full(key, Shared::default()).0
        });
        let predicate = Shared::make_mut(&mut self.predicates[position]);
        for index in &mut predicate.indexes {
            index.insert(rank, &clause);
        }
        if let Some(journal) = &mut self.journal {
            journal.push(Change { key, rank, was: None, now: Some(clause.clone()) });
        }
        predicate.clauses.insert(rank, clause);
    }

    /// Takes `annotations` from the clause equal to `clause`, if it has them all. It goes with its last source.
    /// Says whether anything changed.
    pub fn remove(&mut self, clause: &Clause, annotations: &[Term]) -> bool {
        let Some(key) = Key::of(&clause.head) else { return false };
        let Some((rank, held)) = self.find(key, clause) else { return false };
        if !annotations.iter().all(|wanted| held.head.annotations().any(|annotation| annotation == wanted)) {
            return false;
        }
        if held
            .head
            .annotations()
            .any(|annotation| annotation.is_source() && !annotations.contains(annotation))
        {
            let head = held.head.without_annotations(|annotation| annotations.contains(annotation));
            self.replace_head(key, rank, head);
            return !annotations.is_empty();
        }
        self.take(key, rank).is_some()
    }

    #[inline]
    pub fn first(&mut self, key: Key) -> Option<&Clause> {
        let predicate = self.position(key).map(|position| &self.predicates[position])?;
        Some(predicate.clauses.find_after(Place::START, |_, _| true)?.1)
    }

    pub fn take_first_if(&mut self, key: Key, is_it: impl FnOnce(&Clause) -> bool) -> Option<Clause> {
        let predicate = self.position(key).map(|position| &self.predicates[position])?;
        let (place, first) = predicate.clauses.find_after(Place::START, |_, _| true)?;
        is_it(first).then(|| self.take(key, place.rank))?
    }

    /// Counts the only clause of a predicate as just added, if it is the ground fact meant. Gives its head, to be made another.
    #[inline(always)]
    pub fn renew_only_if(&mut self, key: Key, is_it: impl FnOnce(&Clause) -> bool) -> Option<&mut Term> {
        let position = self.position(key).filter(|_| self.journal.is_none())?;
        let predicate =
            Some(Shared::make_mut(&mut self.predicates[position])).filter(|it| it.indexes.is_empty())?;
        let (rank, only) = predicate.clauses.only_mut().filter(|(_, only)| is_it(only))?;
        self.additions += 1;
        *rank = -self.additions;
        Some(&mut only.head)
    }

    /// With one that differs only in its annotations.
    fn replace_head(&mut self, key: Key, rank: Rank, head: Term) {
        let is_followed = self.journal.is_some();
        let Some(held) = self.predicate_mut(key).and_then(|it| it.clauses.get_mut(rank)) else { return };
        let was =
            Some(std::mem::replace(&mut held.head, head)).filter(|was| is_followed && *was != held.head);
        let change = was.map(|head| Change {
            key,
            rank,
            was: Some(Clause { head, ..held.clone() }),
            now: Some(held.clone()),
        });
        self.journal.iter_mut().zip(change).for_each(|(journal, change)| journal.push(change));
    }

    fn as_new(&self) -> impl Iterator<Item = Change> {
        let all =
            self.predicates.iter().flat_map(|(key, it)| it.clauses.iter().map(move |clause| (*key, clause)));
        all.map(|(key, (rank, clause))| Change { key, rank, was: None, now: Some(clause.clone()) })
    }

    pub fn is_followed(&self) -> bool {
        self.journal.is_some()
    }

    /// Those since the last call. To the first call, all that it holds is new.
    pub fn take_changes(&mut self) -> Vec<Change> {
        self.journal.replace(Vec::new()).unwrap_or_else(|| self.as_new().collect())
    }

    pub fn stop_following(&mut self) {
        self.journal = None;
    }

    pub fn remove_namespace(&mut self, namespace: Sym) {
        if let Some(mut journal) = self.journal.take() {
            let gone = self.as_new().filter(|it| it.key.namespace == namespace);
            journal.extend(gone.map(|it| Change { was: it.now, now: None, ..it }));
            self.journal = Some(journal);
        }
        self.predicates.retain(|key, _| key.namespace != namespace);
        self.namespaces.shift_remove(&namespace);
    }
}
