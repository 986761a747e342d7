//! Answers formulas from the beliefs, by backtracking. Its stacks are on the heap, and it can pause between answers.

mod clauses;
mod direct;
mod sieve;

use std::cell::RefCell;

use self::clauses::{Paused, Subsets};
use self::direct::without_search;
use crate::{Answer, Bindings, Choices, Clause, Fault, Host, Kind, Mark, Node, Store, Sym, Term, symbol};

/// Making its stacks would cost a short query more than its search.
const MOST_SPARE: usize = 4;
const MOST_SPARE_ENTRIES: usize = 256;

thread_local!(static SPARE: RefCell<Vec<Stacks>> = const { RefCell::new(Vec::new()) });

/// As AgentSpeak, Prolog and 2APL's queries spell it. Any other operator of two formulas but `->` is a disjunction.
#[inline(always)]
fn is_conjunction(operator: Sym) -> bool {
    operator == symbol::AND || operator == symbol::COMMA || operator == symbol::AND_WORD
}

/// An index into [`Stacks::goals`]: what is left to prove. `None` is an answer.
type Rest = Option<u32>;

/// What a formula takes from the clause that it stands in.
#[derive(Clone, Copy)]
struct Site {
    /// The slot that its variables count from.
    base: u32,
    store: Store,
    /// How many choices a cut leaves.
    cut: u32,
}

#[derive(Clone)]
enum Goal {
    Prove {
        formula: Term,
        site: Site,
        rest: Rest,
    },
    /// The condition of `->` held: drop the choices down to this many, and go on.
    Commit(usize, Rest),
    /// The formula under a `not` held: drop the choices down to this many, and fail.
    Refute(usize),
}

#[derive(Clone)]
struct ChoicePoint {
    alternative: Alternative,
    mark: Mark,
    /// How high the other stacks were.
    goals: u32,
    searches: u32,
    rest: Rest,
}

#[derive(Clone)]
enum Alternative {
    /// Go on with the rest, as after a `not` whose formula failed.
    Proceed,
    Prove(Term, Site),
    /// Its search is the last of [`Stacks::searches`].
    Clauses,
    /// A goal whose predicate is not known, against a copy of all clauses, last first.
    AnyClause(Term, Store, Vec<Clause>),
    Subsets(Box<Subsets>),
    Each(Term, Choices),
    Repeat(Term, Store, Option<u64>),
}

#[derive(Clone, Default)]
struct Stacks {
    goals: Vec<Goal>,
    choices: Vec<ChoicePoint>,
    searches: Vec<Paused>,
}

/// A formula and how far the search for its answers has come.
#[derive(Clone)]
pub struct Query {
    /// Until the search starts.
    formula: Option<Term>,
    base: u32,
    store: Store,
    stacks: Stacks,
    /// Whether beliefs may change between answers.
    is_lazy: bool,
    start: Option<Mark>,
    /// Since it last asked its host whether to stop. Each clause that it tries counts as one.
    steps: u64,
}

impl Query {
    /// The most goals that one query may have pending or proved on its way to an answer.
    pub const MAX_GOALS: usize = 4_000_000;
    /// The most queries that a host runs inside one another, as through `findall` in a rule that calls itself.
    pub const MAX_NESTING: usize = 50_000;
    /// How often it asks its host whether to stop.
    pub const STEPS_PER_POLL: u64 = 4096;

    #[inline]
    pub fn new(formula: Term) -> Query {
        Query::of(Store::default(), formula)
    }

    #[inline]
    pub fn of(store: Store, formula: Term) -> Query {
        let stacks = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        Query { formula: Some(formula), base: 0, store, stacks, is_lazy: false, start: None, steps: 0 }
    }

    /// Drops it, and keeps its memory for the next.
    pub fn recycle(self) {
        let mut stacks = self.stacks;
        if stacks.goals.capacity().max(stacks.choices.capacity()) <= MOST_SPARE_ENTRIES {
            stacks.goals.clear();
            stacks.choices.clear();
            stacks.searches.clear();
            SPARE.with_borrow_mut(|spare| (spare.len() < MOST_SPARE).then(|| spare.push(stacks)));
        }
    }

    /// A query that sees beliefs change between its answers as Jason's does: all but the very next one.
    pub fn lazy(formula: Term) -> Query {
        Query { is_lazy: true, ..Query::new(formula) }
    }

    /// Leaves the first answer in `bindings`, without the slots of the rules that gave it.
    #[inline]
    pub fn first(formula: &Term, bindings: &mut Bindings, host: &mut impl Host) -> bool {
        let mark = bindings.mark();
        let found = match without_search(formula, bindings, host) {
            Ok(found) => found,
            Err(rest) => Query::first_at(rest, 0, bindings, host),
        };
        if found {
            bindings.settle(mark, host)
        } else {
            bindings.undo(mark)
        }
        found
    }

    /// Leaves the first answer in `bindings`, with those slots, for a formula whose variables count from `base`.
    #[inline(never)]
    pub fn first_at(formula: &Term, base: u32, bindings: &mut Bindings, host: &mut impl Host) -> bool {
        let mut query = Query { base, ..Query::new(formula.clone()) };
        let found = query.next(bindings, host);
        query.recycle();
        found
    }

    /// Leaves the next answer in `bindings`. With none left, or after a fault, they are as at the start.
    pub fn next(&mut self, bindings: &mut Bindings, host: &mut impl Host) -> bool {
        let start = *self.start.get_or_insert(bindings.mark());
        let mut step = self.formula.take().map(|formula| {
            self.push_goal(Goal::Prove { formula, site: self.site(self.base, self.store), rest: None })
        });
        loop {
            self.steps += 1;
            if self.stacks.goals.len() + self.stacks.choices.len() > Query::MAX_GOALS {
                bindings.fail_with(Fault::TooDeep);
            } else if self.steps >= Query::STEPS_PER_POLL {
                self.steps -= Query::STEPS_PER_POLL;
                if host.is_interrupted() {
                    bindings.fail_with(Fault::Interrupted);
                }
            }
            step = match step {
                _ if bindings.has_fault() => break,
                Some(None) => return true,
                Some(Some(index)) => match self.stacks.goals[index as usize] {
                    Goal::Prove { ref formula, site, rest } => {
                        self.prove(&formula.clone(), site, rest, bindings, host)
                    }
                    Goal::Commit(choices, rest) => {
                        self.cut(choices);
                        Some(rest)
                    }
                    Goal::Refute(choices) => {
                        self.cut(choices);
                        None
                    }
                },
                None if self.stacks.choices.is_empty() => break,
                None => self.backtrack(bindings, host),
            };
        }
        self.cut(0);
        bindings.undo(start);
        false
    }

    /// If all its further answers are those of one pattern with settled choices, it gives them up.
    pub fn take_choices(&mut self) -> Option<(Term, Choices)> {
        let [ChoicePoint { alternative: Alternative::Each(pattern, choices), mark, rest: None, .. }] =
            &self.stacks.choices[..]
        else {
            return None;
        };
        let are_settled = match choices {
            Choices::Items(list) => list.is_settled(),
            other => matches!(other, Choices::Range { .. }),
        };
        let taken = (are_settled && Some(*mark) == self.start && !pattern.is_evaluable())
            .then(|| (pattern.clone(), choices.clone()))?;
        self.cut(0);
        Some(taken)
    }

    /// For a formula whose cuts leave all the choices that there are now.
    #[inline(always)]
    fn site(&self, base: u32, store: Store) -> Site {
        Site { base, store, cut: self.stacks.choices.len() as u32 }
    }

    #[inline(always)]
    fn push_goal(&mut self, goal: Goal) -> Rest {
        self.stacks.goals.push(goal);
        Some(self.stacks.goals.len() as u32 - 1)
    }

    #[inline(always)]
    fn push_choice(&mut self, alternative: Alternative, rest: Rest, mark: Mark) {
        let Stacks { goals, choices, searches } = &mut self.stacks;
        let (goals, searches) = (goals.len() as u32, searches.len() as u32);
        choices.push(ChoicePoint { alternative, mark, goals, searches, rest });
    }

    /// Drops the choices down to this many.
    #[inline]
    fn cut(&mut self, choices: usize) {
        if let Some(lowest) = self.stacks.choices.get(choices) {
            self.stacks.searches.truncate(lowest.searches as usize);
            self.stacks.choices.truncate(choices);
        }
    }

    /// One step. Returns what is then left to prove, or `None` to backtrack.
    #[inline(always)]
    fn prove(
        &mut self,
        mut formula: &Term,
        mut site: Site,
        mut rest: Rest,
        bindings: &mut Bindings,
        host: &mut impl Host,
    ) -> Option<Rest> {
        // It waits here for as long as what comes before it leaves no choice, and so need not be kept.
        let mut then: Option<&Term> = None;
        loop {
            let holds = match formula {
                Term::Node(node) => match (node.kind, &*node.arguments) {
                    (Kind::Literal, _) => break,
                    (Kind::Relation, _) => bindings.relation(node, site.base, host),
                    (Kind::Logic, [left, right]) if is_conjunction(node.functor) => {
                        rest = self.defer(then.replace(right), site, rest);
                        formula = left;
                        continue;
                    }
                    (Kind::Action, _) => match host.call(node, site.base, site.store, bindings) {
                        Answer::No => false,
                        Answer::Yes => true,
                        several => {
                            rest = self.defer(then, site, rest);
                            return self.back_into_answers(several, site, rest, bindings);
                        }
                    },
                    (Kind::Logic, [Term::Node(call)]) if call.kind == Kind::Action => {
                        let mark = bindings.mark();
                        match host.call(call, site.base, site.store, bindings) {
                            Answer::No => bindings.undo(mark),
                            Answer::Yes => return None,
                            several => {
                                rest = self.defer(then, site, rest);
                                (rest, site) = self.negate(site, rest, mark);
                                return self.back_into_answers(several, site, rest, bindings);
                            }
                        }
                        true
                    }
                    (Kind::Logic, []) => {
                        self.cut(site.cut as usize);
                        true
                    }
                    (Kind::Logic, [operand]) => {
                        rest = self.defer(then.take(), site, rest);
                        ((rest, site), formula) = (self.negate(site, rest, bindings.mark()), operand);
                        continue;
                    }
                    (Kind::Logic, [left, right]) => {
                        rest = self.defer(then.take(), site, rest);
                        let before = self.stacks.choices.len();
                        if node.functor != symbol::IF_THEN {
                            self.push_choice(Alternative::Prove(right.clone(), site), rest, bindings.mark());
                            formula = left;
                        }
                        if let Some(choice) =
                            formula.of_kind(Kind::Logic).filter(|it| it.functor == symbol::IF_THEN)
                            && let [condition, consequence] = &*choice.arguments
                        {
                            rest = self.defer(Some(consequence), site, rest);
                            rest = self.push_goal(Goal::Commit(before, rest));
                            (site, formula) = (self.site(site.base, site.store), condition);
                        }
                        continue;
                    }
                    (Kind::Variable, _) => break,
                    _ => false,
                },
                Term::Atom(name, _) if *name == symbol::TRUE => true,
                Term::Atom(..) | Term::Var(_) => break,
                _ => false,
            };
            match then.take() {
                _ if !holds || bindings.has_fault() => return None,
                Some(next) => formula = next,
                None => return Some(rest),
            }
        }
        rest = self.defer(then, site, rest);
        match formula.is_variable() {
            true => self.prove_value(formula, site, rest, bindings, host),
            false => self.look_up(formula, site, rest, bindings, host),
        }
    }

    #[inline(never)]
    fn prove_value(
        &mut self,
        variable: &Term,
        site: Site,
        rest: Rest,
        bindings: &mut Bindings,
        host: &mut impl Host,
    ) -> Option<Rest> {
        let (formula, site) = (bindings.resolve_at(variable, site.base, host), Site { base: 0, ..site });
        match formula.is_variable() {
            true => self.look_up(&formula, site, rest, bindings, host),
            false => Some(self.push_goal(Goal::Prove { formula, site, rest })),
        }
    }

    /// Puts a formula, if there is one, before the rest.
    #[inline(always)]
    fn defer(&mut self, formula: Option<&Term>, site: Site, rest: Rest) -> Rest {
        formula.map_or(rest, |formula| self.push_goal(Goal::Prove { formula: formula.clone(), site, rest }))
    }

    /// Gives what the formula under a `not` is proved with.
    #[inline(always)]
    fn negate(&mut self, site: Site, rest: Rest, mark: Mark) -> (Rest, Site) {
        let refute = Goal::Refute(self.stacks.choices.len());
        self.push_choice(Alternative::Proceed, rest, mark);
        (self.push_goal(refute), self.site(site.base, site.store))
    }

    fn back_into_answers(
        &mut self,
        answer: Answer,
        site: Site,
        rest: Rest,
        bindings: &Bindings,
    ) -> Option<Rest> {
        let alternative = match answer {
            Answer::No => return None,
            Answer::Yes => return Some(rest),
            Answer::Each(pattern, choices) => Alternative::Each(pattern, choices),
            Answer::Repeat(goal, times) => Alternative::Repeat(goal, site.store, times),
            Answer::Ask(formula, store) => Alternative::Prove(formula, self.site(0, store)),
        };
        self.back_into(alternative, rest, bindings.mark())
    }

    /// Takes the next way that the latest choice offers, and drops the choice if that is its last.
    #[inline(always)]
    fn backtrack(&mut self, bindings: &mut Bindings, host: &mut impl Host) -> Option<Rest> {
        let below = self.stacks.choices.len() - 1;
        let ChoicePoint { alternative, mark, goals, rest, .. } = &mut self.stacks.choices[below];
        let (rest, site) = (*rest, |store| Site { base: 0, store, cut: below as u32 + 1 });
        bindings.undo(*mark);
        self.stacks.goals.truncate(*goals as usize);
        let last_way = match alternative {
            Alternative::Clauses => return self.try_next_clause(rest, bindings, host),
            Alternative::Proceed => Some(rest),
            Alternative::Prove(formula, site) => {
                let goal = Goal::Prove { formula: std::mem::take(formula), site: *site, rest };
                Some(self.push_goal(goal))
            }
            Alternative::Each(pattern, choices) => match choices.try_next(pattern, bindings) {
                Some(unified) if !choices.is_spent() => return unified.then_some(rest),
                last => (last == Some(true)).then_some(rest),
            },
            Alternative::Subsets(subsets) => match subsets.try_next(bindings) {
                Some(unified) => return unified.then_some(rest),
                None => None,
            },
            Alternative::AnyClause(goal, store, clauses) => match (clauses.pop(), goal.clone(), *store) {
                (Some(clause), goal, store) => {
                    let site = Site { cut: below as u32, ..site(store) };
                    return self.try_clause((&goal, site), &clause, rest, bindings);
                }
                (None, ..) => None,
            },
            Alternative::Repeat(.., Some(0)) => None,
            Alternative::Repeat(formula, store, times) => {
                *times = times.map(|times| times - 1);
                let goal = Goal::Prove { formula: formula.clone(), site: site(*store), rest };
                return Some(self.push_goal(goal));
            }
        };
        self.stacks.choices.truncate(below);
        last_way
    }
}

/// The relation that what is left to prove begins with, if it does, and the slot that its variables count from.
#[inline(always)]
fn next_test(goals: &[Goal], rest: Rest) -> Option<(&Node, u32)> {
    let Goal::Prove { formula: Term::Node(formula), site, .. } = goals.get(rest? as usize)? else {
        return None;
    };
    match formula.kind {
        Kind::Relation => Some((formula, site.base)),
        Kind::Logic if is_conjunction(formula.functor) => {
            Some((formula.arguments.first()?.of_kind(Kind::Relation)?, site.base))
        }
        _ => None,
    }
}
