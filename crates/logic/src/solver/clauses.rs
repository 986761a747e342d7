//! Going through the clauses of a goal.

use super::sieve::Sieve;
use super::{Alternative, Goal, Query, Rest, Site, next_test};
use crate::beliefs::{Cursor, Predicate};
use crate::ranked::{Place, Rank};
use crate::{Bindings, Choices, Clause, Host, Key, Kind, Mark, Node, Outline, Renaming, Store, Term, symbol};

/// A search that has failed so many clauses in a row is likely to be long enough for a sieve to pay.
const SIEVED_AFTER: u64 = 4;

/// How the clauses of a goal are found.
#[derive(Clone)]
pub(super) struct Search {
    site: Site,
    cursor: Cursor,
    outline: Outline,
    /// Of the last clause that it may see.
    last: Rank,
}

/// A goal that has more clauses to try. It holds the next already, as Jason's does.
pub(super) type Paused = (Term, Search, Place, Clause);

/// What is left to do for a clause whose head fits.
enum Entered {
    Fact,
    /// A body, and the slot that its variables count from.
    Rule(Term, u32),
    /// A fact has several annotations that may be the one that the goal asks for.
    OneOf(Term, Term),
    /// A fact has several sets of annotations that may be those that the goal asks for.
    Subsets(Box<Subsets>),
}

/// The subsets of a fact's annotations that are as large as a goal's.
#[derive(Clone)]
pub(super) struct Subsets {
    goal: Term,
    base: u32,
    fact: Clause,
    /// The next, as indexes.
    indexes: Option<Vec<usize>>,
}

impl Search {
    /// On failure nothing stays bound. `test` is what would be proved next, so a fact that it refutes is passed over at once.
    #[inline(always)]
    fn enter(
        &self,
        goal: &Term,
        clause: &Clause,
        test: Option<(&Node, u32)>,
        bindings: &mut Bindings,
    ) -> Option<Entered> {
        let (mark, base) = (bindings.mark(), self.site.base);
        let entered = match (goal, &clause.head) {
            (Term::Node(goal), Term::Node(head))
                if clause.slots == 0
                    && clause.body.is_none()
                    && goal.annotations.is_nil()
                    && goal.kind == Kind::Literal
                    && head.kind == Kind::Literal =>
            {
                let fits = bindings.match_facts(&goal.arguments, base, &head.arguments)
                    && test.is_none_or(|(test, base)| bindings.compare_numbers(test, base) != Some(false));
                fits.then_some(Entered::Fact)
            }
            _ => enter_any(goal, base, clause, bindings),
        };
        if entered.is_none() {
            bindings.undo(mark);
        }
        entered
    }

    #[inline(always)]
    fn enter_after(
        &self,
        goal: &Term,
        (predicate, after): (&Predicate, Place),
        test: Option<(&Node, u32)>,
        (bindings, steps): (&mut Bindings, &mut u64),
    ) -> Option<(Place, Entered)> {
        let (mut entered, mut sieve, sieved_from) = (None, None::<Sieve>, *steps + SIEVED_AFTER);
        let (place, _) = predicate.find_after(
            self.cursor.probe,
            after,
            #[inline(always)]
            |rank, clause| {
                if rank > self.last || bindings.has_fault() {
                    return true;
                } else if !self.outline.admits(clause.head.arguments()) {
                    return false;
                }
                *steps += 1;
                if *steps == sieved_from {
                    sieve = test.and_then(|test| Sieve::new((goal, self.site.base), test, bindings));
                } else if sieve.as_ref().is_some_and(|it| it.drops(clause)) {
                    return false;
                }
                self.enter(goal, clause, test, bindings).map(|it| entered = Some(it)).is_some()
            },
        )?;
        Some((place, entered?))
    }

    /// The clause to hold while the one at a place is tried. If beliefs may change meanwhile, it is the very next.
    #[inline(always)]
    fn next<'p>(&self, predicate: &'p Predicate, after: Place, is_lazy: bool) -> Option<(Place, &'p Clause)> {
        let probe = self.cursor.probe.filter(|_| !is_lazy);
        predicate
            .find_after(
                probe,
                after,
                #[inline(always)]
                |_, clause| is_lazy || self.outline.admits(clause.head.arguments()),
            )
            .filter(|(place, _)| place.rank <= self.last)
    }
}

/// It may leave bindings behind if it fails.
#[inline(never)]
fn enter_any(goal: &Term, base: u32, clause: &Clause, bindings: &mut Bindings) -> Option<Entered> {
    if let Term::Node(node) = goal
        && clause.body.is_none()
        && matches!(node.annotations, Term::Cons(_))
        && node.annotations.tail().is_nil()
        && clause.head.annotations().count() > node.annotations.items().count()
    {
        return enter_annotated((goal, node), base, clause, bindings);
    }
    let clause_base = bindings.grow(clause.slots);
    bindings.unseen_from = clause_base;
    let unified = match (goal, &clause.head) {
        (Term::Node(goal), Term::Node(head)) if goal.kind == Kind::Literal && head.kind == Kind::Literal => {
            bindings.unify_structures(goal, base, head, clause_base)
                && (goal.annotations.is_nil()
                    || bindings.includes(&goal.annotations, base, &head.annotations, clause_base))
        }
        _ => bindings.unify_at(goal, base, &clause.head, clause_base),
    };
    bindings.unseen_from = u32::MAX;
    unified.then(|| match &clause.body {
        Some(body) if !body.is_atom(symbol::TRUE) => Entered::Rule(body.clone(), clause_base),
        _ => Entered::Fact,
    })
}

/// For a fact with more annotations than the goal. Each subset of them that fits is an answer.
fn enter_annotated(
    (goal, wanted): (&Term, &Node),
    base: u32,
    fact: &Clause,
    bindings: &mut Bindings,
) -> Option<Entered> {
    if let Some(held) = fact.head.of_kind(Kind::Literal)
        && wanted.kind == Kind::Literal
        && fact.head.is_settled()
        && wanted.annotations.has_distinct_names()
    {
        let mark = bindings.mark();
        bindings.unify_structures(wanted, base, held, 0).then_some(())?;
        let mut has_choice = false;
        for annotation in wanted.annotations.items() {
            let mut fitting =
                held.annotations.items().filter(|it| bindings.could_unify(annotation, base, it));
            fitting.next()?;
            has_choice |= fitting.next().is_some();
        }
        if !has_choice {
            return bindings
                .includes(&wanted.annotations, base, &held.annotations, 0)
                .then_some(Entered::Fact);
        } else if let Some((only, Term::Nil)) = wanted.annotations.split_first() {
            return Some(Entered::OneOf(Renaming::shift(only, base), held.annotations.clone()));
        }
        bindings.undo(mark);
    }
    let indexes = Some((0..wanted.annotations.items().count()).collect());
    Some(Entered::Subsets(Box::new(Subsets { goal: goal.clone(), base, fact: fact.clone(), indexes })))
}

impl Subsets {
    /// Unifies the goal with the fact under the next subset. `None` once there is none.
    pub fn try_next(&mut self, bindings: &mut Bindings) -> Option<bool> {
        let (indexes, all) = (self.indexes.take()?, Vec::from_iter(self.fact.head.annotations()));
        let head = self.fact.head.with_annotations(Term::list(indexes.iter().map(|&at| all[at].clone())));
        self.indexes = next_subset(indexes, all.len());
        let fact_base = bindings.grow(self.fact.slots);
        Some(bindings.unify_at(&self.goal, self.base, &head, fact_base))
    }
}

/// The next choice of as many indexes below `size`, in lexical order.
fn next_subset(mut subset: Vec<usize>, size: usize) -> Option<Vec<usize>> {
    let count = subset.len();
    let moved = (0..count).rfind(|&at| subset[at] < size - (count - at))?;
    let first = subset[moved] + 1;
    subset[moved..].iter_mut().zip(first..).for_each(|(index, value)| *index = value);
    Some(subset)
}

/// Whether a goal's expressions are mere arithmetic, and its clauses too few to need their values for an index.
#[inline(always)]
fn is_worked_out_by_unifying(
    goal: &Term,
    base: u32,
    store: Store,
    bindings: &Bindings,
    host: &mut impl Host,
) -> bool {
    let is_simple = |it: &Term| !it.is_evaluable() || bindings.number(it, base).is_some();
    goal.of_kind(Kind::Literal).is_some_and(|it| {
        it.annotations.is_nil() && !it.namespace.is_evaluable() && it.arguments.iter().all(is_simple)
    }) && Key::under(goal, base, bindings).is_some_and(|key| host.beliefs(store, Some(key)).is_small(key))
}

impl Query {
    pub(super) fn look_up<H: Host>(
        &mut self,
        goal: &Term,
        Site { mut base, store, .. }: Site,
        rest: Rest,
        bindings: &mut Bindings,
        host: &mut H,
    ) -> Option<Rest> {
        let evaluated;
        let mut goal = goal;
        if goal.is_evaluable() && !is_worked_out_by_unifying(goal, base, store, bindings, host) {
            evaluated = bindings.resolve_at(goal, base, host);
            (goal, base) = (&evaluated, 0);
        }
        let site = self.site(base, store);
        if let Some(formula) = host.after_clauses(goal, base, store, bindings) {
            self.push_choice(Alternative::Prove(formula, Site { base: 0, ..site }), rest, bindings.mark());
        }
        let (key, mark) = (Key::under(goal, base, bindings), bindings.mark());
        let beliefs = host.beliefs(store, key);
        let Some(key) = key else {
            let mut clauses: Vec<Clause> = beliefs.clauses().cloned().collect();
            clauses.reverse();
            let goal = bindings.resolve_at(goal, base, host);
            self.push_choice(Alternative::AnyClause(goal, store, clauses), rest, mark);
            return None;
        };
        let last = if H::SEES_NEW_CLAUSES { Rank::MAX } else { beliefs.last_rank() };
        let (cursor, predicate) = beliefs.locate(key, goal, base, bindings)?;
        let search = Search { outline: Outline::of(goal, base, bindings), site, cursor, last };
        let (place, entered) =
            search.enter_after(goal, (predicate, Place::START), None, (bindings, &mut self.steps))?;
        if let Some((place, next)) = search.next(predicate, place, self.is_lazy) {
            self.push_choice(Alternative::Clauses, rest, mark);
            self.stacks.searches.push((goal.clone(), search, place, next.clone()));
        }
        self.go_into(entered, site, rest, bindings)
    }

    /// Goes on with the search of the latest choice, whose mark the bindings are at.
    #[inline(always)]
    pub(super) fn try_next_clause(
        &mut self,
        rest: Rest,
        bindings: &mut Bindings,
        host: &mut impl Host,
    ) -> Option<Rest> {
        let (goal, search, place, held) = self.stacks.searches.last_mut()?;
        let (site, test) = (search.site, next_test(&self.stacks.goals, rest));
        let predicate = host.beliefs(site.store, Some(search.cursor.key)).predicate(search.cursor);
        let found = match search.enter(goal, held, test, bindings) {
            Some(entered) => Some((*place, entered)),
            None => predicate
                .and_then(|it| search.enter_after(goal, (it, *place), test, (bindings, &mut self.steps))),
        };
        match predicate.zip(found.as_ref()).and_then(|(it, (at, _))| search.next(it, *at, self.is_lazy)) {
            Some((at, next)) => {
                *place = at;
                held.clone_from(next)
            }
            None => self.cut(self.stacks.choices.len() - 1),
        }
        self.go_into(found?.1, site, rest, bindings)
    }

    /// For a goal whose predicate is not known.
    pub(super) fn try_clause(
        &mut self,
        (goal, site): (&Term, Site),
        clause: &Clause,
        rest: Rest,
        bindings: &mut Bindings,
    ) -> Option<Rest> {
        let entered = enter_any(goal, site.base, clause, bindings)?;
        self.go_into(entered, site, rest, bindings)
    }

    #[inline(always)]
    fn go_into(&mut self, entered: Entered, site: Site, rest: Rest, bindings: &Bindings) -> Option<Rest> {
        match entered {
            Entered::Fact => Some(rest),
            Entered::Rule(formula, base) => {
                Some(self.push_goal(Goal::Prove { formula, site: Site { base, ..site }, rest }))
            }
            Entered::OneOf(wanted, held) => {
                self.back_into(Alternative::Each(wanted, Choices::Items(held)), rest, bindings.mark())
            }
            Entered::Subsets(subsets) => self.back_into(Alternative::Subsets(subsets), rest, bindings.mark()),
        }
    }

    /// Backtracking takes an alternative's first way as it takes the others.
    #[inline(always)]
    pub(super) fn back_into(&mut self, alternative: Alternative, rest: Rest, mark: Mark) -> Option<Rest> {
        self.push_choice(alternative, rest, mark);
        None
    }
}
