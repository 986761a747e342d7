//! Answers formulas from the beliefs, by backtracking. Its stacks are on the heap, and it can pause between answers.

mod direct;
mod outline;

use self::direct::without_search;
use self::outline::Outline;
use crate::beliefs::Cursor;
use crate::ranked::Rank;
use crate::{Answer, Bindings, Choices, Clause, Fault, Host, Key, Kind, Mark, Store, Sym, Term, symbol};

/// As AgentSpeak, Prolog and 2APL's queries spell it. Any other operator of two formulas but `->` is a disjunction.
const CONJUNCTIONS: [Sym; 3] = [symbol::AND, symbol::COMMA, symbol::AND_WORD];

/// An index into [`Query::goals`]: what is left to prove. `None` is an answer.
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
    goals: usize,
    rest: Rest,
}

#[derive(Clone)]
enum Alternative {
    /// Go on with the rest, as after a `not` whose formula failed.
    Proceed,
    Prove(Term, Site),
    Clauses {
        goal: Term,
        site: Site,
        cursor: Cursor,
        next: (Rank, Clause),
        last: Rank,
    },
    /// A goal whose predicate is not known, against a copy of all clauses, last first.
    AnyClause(Term, Store, Vec<Clause>),
    /// The subsets of a fact's annotations that are as large as the goal's, as indexes.
    Annotations {
        goal: Term,
        base: u32,
        fact: Clause,
        subset: Vec<usize>,
    },
    Each(Term, Choices),
    Repeat(Term, Store, Option<u64>),
}

/// A formula and how far the search for its answers has come.
#[derive(Clone)]
pub struct Query {
    /// Until the search starts.
    formula: Option<Term>,
    store: Store,
    goals: Vec<Goal>,
    choices: Vec<ChoicePoint>,
    /// Whether beliefs may change between answers.
    is_lazy: bool,
    start: Option<Mark>,
    steps: u64,
}

impl Query {
    /// The most goals that one query may have pending or proved on its way to an answer.
    pub const MAX_GOALS: usize = 4_000_000;
    /// The most queries that a host runs inside one another, as through `findall` in a rule that calls itself.
    pub const MAX_NESTING: usize = 50_000;
    /// How often it asks its host whether to stop.
    pub const STEPS_PER_POLL: u64 = 4096;

    pub fn new(formula: Term) -> Query {
        Query::of(Store::default(), formula)
    }

    pub fn of(store: Store, formula: Term) -> Query {
        let (goals, choices) = Default::default();
        Query { formula: Some(formula), store, goals, choices, is_lazy: false, start: None, steps: 0 }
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
            Err(rest) => Query::new(rest.clone()).next(bindings, host),
        };
        if found {
            bindings.settle(mark, host)
        } else {
            bindings.undo(mark)
        }
        found
    }

    /// Leaves the next answer in `bindings`. With none left, or after a fault, they are as at the start.
    pub fn next(&mut self, bindings: &mut Bindings, host: &mut impl Host) -> bool {
        let start = *self.start.get_or_insert(bindings.mark());
        let site = self.site(0, self.store);
        let mut step =
            self.formula.take().and_then(|formula| self.prove(formula, site, None, bindings, host));
        loop {
            self.steps += 1;
            if self.goals.len() + self.choices.len() > Query::MAX_GOALS {
                bindings.fail_with(Fault::TooDeep);
            } else if self.steps.is_multiple_of(Query::STEPS_PER_POLL) && host.is_interrupted() {
                bindings.fail_with(Fault::Interrupted);
            }
            step = match step {
                _ if bindings.has_fault() => break,
                Some(None) => return true,
                Some(Some(index)) => match self.goals[index as usize].clone() {
                    Goal::Prove { formula, site, rest } => self.prove(formula, site, rest, bindings, host),
                    Goal::Commit(choices, rest) => {
                        self.choices.truncate(choices);
                        Some(rest)
                    }
                    Goal::Refute(choices) => {
                        self.choices.truncate(choices);
                        None
                    }
                },
                None => match self.choices.pop() {
                    Some(point) => {
                        bindings.undo(point.mark);
                        self.goals.truncate(point.goals);
                        self.take(point.alternative, point.rest, bindings, host)
                    }
                    None => break,
                },
            };
        }
        self.choices.clear();
        bindings.undo(start);
        false
    }

    /// For a formula whose cuts leave all the choices that there are now.
    fn site(&self, base: u32, store: Store) -> Site {
        Site { base, store, cut: self.choices.len() as u32 }
    }

    #[inline(always)]
    fn push_goal(&mut self, goal: Goal) -> Rest {
        self.goals.push(goal);
        Some(self.goals.len() as u32 - 1)
    }

    #[inline(always)]
    fn push_choice(&mut self, alternative: Alternative, rest: Rest, mark: Mark) {
        self.choices.push(ChoicePoint { alternative, mark, goals: self.goals.len(), rest });
    }

    /// One step. Returns what is then left to prove, or `None` to backtrack.
    fn prove(
        &mut self,
        mut formula: Term,
        mut site: Site,
        mut rest: Rest,
        bindings: &mut Bindings,
        host: &mut impl Host,
    ) -> Option<Rest> {
        loop {
            if formula.is_variable() {
                (formula, site.base) = (bindings.resolve_at(&formula, site.base, host), 0);
            }
            let Term::Node(node) = &formula else {
                return match formula {
                    Term::Atom(name, _) if name == symbol::TRUE => Some(rest),
                    Term::Atom(..) | Term::Var(_) => self.look_up(formula, site, rest, bindings, host),
                    _ => None,
                };
            };
            formula = match (node.kind, &*node.arguments) {
                (Kind::Logic, []) => {
                    self.choices.truncate(site.cut as usize);
                    return Some(rest);
                }
                (Kind::Logic, [operand]) => {
                    let refute = Goal::Refute(self.choices.len());
                    self.push_choice(Alternative::Proceed, rest, bindings.mark());
                    (rest, site) = (self.push_goal(refute), self.site(site.base, site.store));
                    operand.clone()
                }
                (Kind::Logic, [left, right]) if CONJUNCTIONS.contains(&node.functor) => {
                    match left.of_kind(Kind::Relation) {
                        // It has one answer at most, so nothing need be kept for after it.
                        Some(test) => (bindings.relation(test, site.base, host) && !bindings.has_fault())
                            .then(|| right.clone())?,
                        None => {
                            rest = self.push_goal(Goal::Prove { formula: right.clone(), site, rest });
                            left.clone()
                        }
                    }
                }
                (Kind::Logic, [left, right]) => {
                    let (before, mut first) = (self.choices.len(), &formula);
                    if node.functor != symbol::IF_THEN {
                        self.push_choice(Alternative::Prove(right.clone(), site), rest, bindings.mark());
                        first = left;
                    }
                    match first.of_kind(Kind::Logic).map(|it| (it.functor, &*it.arguments)) {
                        Some((operator, [condition, then])) if operator == symbol::IF_THEN => {
                            rest = self.push_goal(Goal::Prove { formula: then.clone(), site, rest });
                            rest = self.push_goal(Goal::Commit(before, rest));
                            site = self.site(site.base, site.store);
                            condition.clone()
                        }
                        _ => first.clone(),
                    }
                }
                (Kind::Relation, _) => return bindings.relation(node, site.base, host).then_some(rest),
                (Kind::Action, _) => {
                    let alternative = match host.call(node, site.base, site.store, bindings) {
                        Answer::No => return None,
                        Answer::Yes => return Some(rest),
                        Answer::Each(pattern, choices) => Alternative::Each(pattern, choices),
                        Answer::Repeat(goal, times) => Alternative::Repeat(goal, site.store, times),
                        Answer::Ask(formula, store) => Alternative::Prove(formula, self.site(0, store)),
                    };
                    return self.take(alternative, rest, bindings, host);
                }
                (Kind::Literal | Kind::Variable, _) => {
                    return self.look_up(formula, site, rest, bindings, host);
                }
                _ => return None,
            };
        }
    }

    fn look_up<H: Host>(
        &mut self,
        mut goal: Term,
        Site { mut base, store, .. }: Site,
        rest: Rest,
        bindings: &mut Bindings,
        host: &mut H,
    ) -> Option<Rest> {
        if goal.is_evaluable() {
            (goal, base) = (bindings.resolve_at(&goal, base, host), 0);
        }
        let site = self.site(base, store);
        if let Some(formula) = host.after_clauses(&goal, base, store, bindings) {
            self.push_choice(Alternative::Prove(formula, Site { base: 0, ..site }), rest, bindings.mark());
        }
        let key = Key::under(&goal, base, bindings);
        let beliefs = host.beliefs(store, key);
        let Some(key) = key else {
            let mut clauses: Vec<Clause> = beliefs.clauses().cloned().collect();
            clauses.reverse();
            let alternative = Alternative::AnyClause(bindings.resolve_at(&goal, base, host), store, clauses);
            return self.take(alternative, rest, bindings, host);
        };
        let cursor = beliefs.locate(key, &goal, base, bindings)?;
        let outline = if self.is_lazy { Outline::default() } else { Outline::of(&goal, base, bindings) };
        let (rank, clause) = beliefs.next(cursor, Rank::MIN, |it| outline.admits(it))?;
        let (next, last) =
            ((rank, clause.clone()), if H::SEES_NEW_CLAUSES { Rank::MAX } else { beliefs.last_rank() });
        self.try_clause((goal, site, outline), (cursor, next, last), rest, bindings, host)
    }

    /// Enters a clause, and keeps the next that may fit for later.
    #[inline(always)]
    fn try_clause(
        &mut self,
        (goal, site, outline): (Term, Site, Outline),
        (cursor, (rank, clause), last): (Cursor, (Rank, Clause), Rank),
        rest: Rest,
        bindings: &mut Bindings,
        host: &mut impl Host,
    ) -> Option<Rest> {
        let probe = cursor.probe.filter(|_| !self.is_lazy || !may_match(&goal, site.base, &clause, bindings));
        let beliefs = host.beliefs(site.store, Some(cursor.key));
        let next = beliefs.next(cursor.probing(probe), rank + 1, |it| outline.admits(it));
        if let Some((rank, next)) = next.filter(|(rank, _)| *rank <= last) {
            let alternative =
                Alternative::Clauses { goal: goal.clone(), site, cursor, next: (rank, next.clone()), last };
            self.push_choice(alternative, rest, bindings.mark());
        }
        self.enter(&goal, site, clause, rest, bindings, host)
    }

    /// Takes the first way that an alternative offers, and keeps the others for later.
    fn take(
        &mut self,
        alternative: Alternative,
        rest: Rest,
        bindings: &mut Bindings,
        host: &mut impl Host,
    ) -> Option<Rest> {
        let mark = bindings.mark();
        match alternative {
            Alternative::Proceed => Some(rest),
            Alternative::Prove(formula, site) => Some(self.push_goal(Goal::Prove { formula, site, rest })),
            Alternative::Clauses { goal, site, cursor, next, last } => {
                let outline =
                    if self.is_lazy { Outline::default() } else { Outline::of(&goal, site.base, bindings) };
                self.try_clause((goal, site, outline), (cursor, next, last), rest, bindings, host)
            }
            Alternative::AnyClause(goal, store, mut clauses) => {
                let (clause, site) = (clauses.pop()?, self.site(0, store));
                self.push_choice(Alternative::AnyClause(goal.clone(), store, clauses), rest, mark);
                self.enter(&goal, site, clause, rest, bindings, host)
            }
            Alternative::Annotations { goal, base, fact, subset } => {
                let all: Vec<&Term> = fact.head.annotations().collect();
                let head = fact.head.with(|node| {
                    node.annotations = Term::list(subset.iter().map(|&index| all[index].clone()))
                });
                let slots = fact.slots;
                if let Some(subset) = next_subset(subset, all.len()) {
                    self.push_choice(
                        Alternative::Annotations { goal: goal.clone(), base, fact, subset },
                        rest,
                        mark,
                    );
                }
                let fact_base = bindings.grow(slots);
                bindings.unify_at(&goal, base, &head, fact_base).then_some(rest)
            }
            Alternative::Each(pattern, mut choices) => {
                let unified = bindings.unify(&pattern, &choices.next()?);
                self.push_choice(Alternative::Each(pattern, choices), rest, mark);
                unified.then_some(rest)
            }
            Alternative::Repeat(.., Some(0)) => None,
            Alternative::Repeat(formula, store, times) => {
                self.push_choice(
                    Alternative::Repeat(formula.clone(), store, times.map(|times| times - 1)),
                    rest,
                    mark,
                );
                Some(self.push_goal(Goal::Prove { formula, site: self.site(0, store), rest }))
            }
        }
    }

    #[inline(always)]
    fn enter(
        &mut self,
        goal: &Term,
        site @ Site { base, .. }: Site,
        clause: Clause,
        rest: Rest,
        bindings: &mut Bindings,
        host: &mut impl Host,
    ) -> Option<Rest> {
        if let Term::Node(node) = goal
            && clause.body.is_none()
            && matches!(node.annotations, Term::Cons(_))
            && node.annotations.tail().is_nil()
        {
            let wanted = node.annotations.items().count();
            if clause.head.annotations().count() > wanted {
                let (goal, subset) = (goal.clone(), (0..wanted).collect());
                return self.take(
                    Alternative::Annotations { goal, base, fact: clause, subset },
                    rest,
                    bindings,
                    host,
                );
            }
        }
        let clause_base = bindings.grow(clause.slots);
        bindings.unseen_from = clause_base;
        let unified = bindings.unify_at(goal, base, &clause.head, clause_base);
        bindings.unseen_from = u32::MAX;
        unified.then(|| match clause.body {
            Some(formula) if !formula.is_atom(symbol::TRUE) => {
                self.push_goal(Goal::Prove { formula, site: Site { base: clause_base, ..site }, rest })
            }
            _ => rest,
        })
    }
}

/// Whether the goal's arguments let it unify with the clause, so that a lazy query may pause at it.
fn may_match(goal: &Term, base: u32, clause: &Clause, bindings: &mut Bindings) -> bool {
    let mark = bindings.mark();
    let clause_base = bindings.grow(clause.slots);
    let mut pairs = goal.arguments().iter().zip(clause.head.arguments());
    let unified = pairs.all(|(wanted, held)| bindings.unify_at(wanted, base, held, clause_base));
    bindings.undo(mark);
    unified
}

/// The next choice of as many indexes below `size`, in lexical order.
fn next_subset(mut subset: Vec<usize>, size: usize) -> Option<Vec<usize>> {
    let count = subset.len();
    let moved = (0..count).rfind(|&at| subset[at] < size - (count - at))?;
    let first = subset[moved] + 1;
    subset[moved..].iter_mut().zip(first..).for_each(|(index, value)| *index = value);
    Some(subset)
}
