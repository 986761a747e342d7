//! Answers formulas from the beliefs, by backtracking. Its stacks are on the heap, and it can pause between answers.

use std::sync::Arc;

use crate::beliefs::{Probe, Rank};
use crate::{BeliefBase, Bindings, Clause, Fault, Functions, Key, Kind, Mark, Node, Term, symbol};

/// The most goals that one query may have pending or proved on its way to an answer.
const MOST_GOALS: usize = 4_000_000;

/// What a query runs against.
pub trait Host: Functions {
    fn beliefs(&mut self) -> &mut BeliefBase;

    /// Runs an internal action whose variables count from `base`.
    fn call(&mut self, action: &Node, base: u32, bindings: &mut Bindings) -> Answer;

    /// Asked now and then, so that an endless query can be stopped.
    fn is_interrupted(&self) -> bool;
}

pub enum Answer {
    No,
    Yes,
    /// An answer for each of the choices that the pattern unifies with.
    Each(Term, Choices),
    /// The answer of a goal, proved anew this many times, or with `None` for ever.
    Repeat(Term, Option<u64>),
}

#[derive(Clone)]
pub enum Choices {
    /// The items of a list.
    Items(Term),
    /// Whole numbers from `next` through `last`.
    Range { next: i64, last: i64, step: i64 },
    /// The values of a function for 0, 1, 2, …, from this one until it has none.
    Computed(usize, Arc<dyn Fn(usize) -> Option<Term> + Send + Sync>),
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Answer {
        if holds { Answer::Yes } else { Answer::No }
    }
}

impl Iterator for Choices {
    type Item = Term;

    fn next(&mut self) -> Option<Term> {
        match self {
            Choices::Items(list) => {
                let (head, tail) = list.split_first().map(|(head, tail)| (head.clone(), tail.clone()))?;
                *list = tail;
                Some(head)
            }
            Choices::Range { next, last, step } => {
                let value =
                    Some(*next).filter(|value| if *step > 0 { value <= last } else { value >= last })?;
                *next += *step;
                Some(Term::number(value as f64))
            }
            Choices::Computed(index, compute) => {
                *index += 1;
                compute(*index - 1)
            }
        }
    }
}

/// An index into [`Query::goals`]: what is left to prove. `None` is an answer.
type Rest = Option<u32>;

#[derive(Clone)]
enum Goal {
    Prove {
        formula: Term,
        base: u32,
        rest: Rest,
    },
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
    Prove(Term, u32),
    Clauses {
        goal: Term,
        base: u32,
        key: Key,
        probe: Option<Probe>,
        next: (Rank, Clause),
    },
    /// A goal whose predicate is not known, against a copy of all clauses, last first.
    AnyClause(Term, Vec<Clause>),
    /// The subsets of a fact's annotations that are as large as the goal's, as indexes.
    Annotations {
        goal: Term,
        base: u32,
        fact: Clause,
        subset: Vec<usize>,
    },
    Each(Term, Choices),
    Repeat(Term, Option<u64>),
}

/// A formula and how far the search for its answers has come.
#[derive(Clone)]
pub struct Query {
    /// Until the search starts.
    formula: Option<Term>,
    goals: Vec<Goal>,
    choices: Vec<ChoicePoint>,
    /// Whether beliefs may change between answers.
    is_lazy: bool,
    start: Option<Mark>,
}

impl Query {
    pub fn new(formula: Term) -> Query {
        Query { formula: Some(formula), goals: Vec::new(), choices: Vec::new(), is_lazy: false, start: None }
    }

    /// A query that sees beliefs change between its answers as Jason's does: all but the very next one.
    pub fn lazy(formula: Term) -> Query {
        Query { is_lazy: true, ..Query::new(formula) }
    }

    /// Leaves the first answer in `bindings`, without the slots of the rules that gave it.
    pub fn first(formula: &Term, bindings: &mut Bindings, host: &mut impl Host) -> bool {
        let mark = bindings.mark();
        let found = Query::new(formula.clone()).next(bindings, host);
        bindings.settle(mark, host);
        found
    }

    /// Leaves the next answer in `bindings`. With none left, or after a fault, they are as at the start.
    pub fn next(&mut self, bindings: &mut Bindings, host: &mut impl Host) -> bool {
        let start = *self.start.get_or_insert(bindings.mark());
        let mut step = self.formula.take().and_then(|formula| self.prove(formula, 0, None, bindings, host));
        for turn in 1_u64.. {
            if self.goals.len() + self.choices.len() > MOST_GOALS {
                bindings.fail_with(Fault::TooDeep);
            } else if turn % 4096 == 0 && host.is_interrupted() {
                bindings.fail_with(Fault::Interrupted);
            }
            step = match step {
                _ if bindings.has_fault() => break,
                Some(None) => return true,
                Some(Some(index)) => match self.goals[index as usize].clone() {
                    Goal::Prove { formula, base, rest } => self.prove(formula, base, rest, bindings, host),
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

    fn push_goal(&mut self, goal: Goal) -> Rest {
        self.goals.push(goal);
        Some(self.goals.len() as u32 - 1)
    }

    fn push_choice(&mut self, alternative: Alternative, rest: Rest, mark: Mark) {
        self.choices.push(ChoicePoint { alternative, mark, goals: self.goals.len(), rest });
    }

    /// One step. Returns what is then left to prove, or `None` to backtrack.
    fn prove(
        &mut self,
        mut formula: Term,
        mut base: u32,
        mut rest: Rest,
        bindings: &mut Bindings,
        host: &mut impl Host,
    ) -> Option<Rest> {
        loop {
            if formula.is_variable() {
                (formula, base) = (bindings.resolve_at(&formula, base, host), 0);
            }
            let Term::Node(node) = &formula else {
                return match formula {
                    Term::Atom(name, _) if name == symbol::TRUE => Some(rest),
                    Term::Atom(..) | Term::Var(_) => self.look_up(formula, base, rest, bindings, host),
                    _ => None,
                };
            };
            formula = match (node.kind, &*node.arguments) {
                (Kind::Logic, [operand]) => {
                    let refute = Goal::Refute(self.choices.len());
                    self.push_choice(Alternative::Proceed, rest, bindings.mark());
                    rest = self.push_goal(refute);
                    operand.clone()
                }
                (Kind::Logic, [left, right]) => {
                    if node.functor == symbol::AND {
                        rest = self.push_goal(Goal::Prove { formula: right.clone(), base, rest });
                    } else {
                        self.push_choice(Alternative::Prove(right.clone(), base), rest, bindings.mark());
                    }
                    left.clone()
                }
                (Kind::Relation, _) => return bindings.relation(node, base, host).then_some(rest),
                (Kind::Action, _) => {
                    return match host.call(node, base, bindings) {
                        Answer::No => None,
                        Answer::Yes => Some(rest),
                        Answer::Each(pattern, choices) => {
                            self.take(Alternative::Each(pattern, choices), rest, bindings, host)
                        }
                        Answer::Repeat(goal, times) => {
                            self.take(Alternative::Repeat(goal, times), rest, bindings, host)
                        }
                    };
                }
                (Kind::Literal | Kind::Variable, _) => {
                    return self.look_up(formula, base, rest, bindings, host);
                }
                _ => return None,
            };
        }
    }

    fn look_up(
        &mut self,
        mut goal: Term,
        mut base: u32,
        rest: Rest,
        bindings: &mut Bindings,
        host: &mut impl Host,
    ) -> Option<Rest> {
        if goal.is_evaluable() {
            (goal, base) = (bindings.resolve_at(&goal, base, host), 0);
        }
        let beliefs = host.beliefs();
        let alternative = match Key::under(&goal, base, bindings) {
            Some(key) => {
                let probe = beliefs.probe(key, &goal, base, bindings);
                let (rank, clause) = beliefs.candidates(key, probe, Rank::MIN).next()?;
                Alternative::Clauses { goal, base, key, probe, next: (rank, clause.clone()) }
            }
            None => {
                let mut clauses: Vec<Clause> = beliefs.clauses().cloned().collect();
                clauses.reverse();
                Alternative::AnyClause(bindings.resolve_at(&goal, base, host), clauses)
            }
        };
        self.take(alternative, rest, bindings, host)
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
            Alternative::Prove(formula, base) => Some(self.push_goal(Goal::Prove { formula, base, rest })),
            Alternative::Clauses { goal, base, key, probe, next: (rank, clause) } => {
                let narrowed = probe.filter(|_| !self.is_lazy || !may_match(&goal, base, &clause, bindings));
                if let Some((rank, next)) = host.beliefs().candidates(key, narrowed, rank + 1).next() {
                    let next = (rank, next.clone());
                    self.push_choice(
                        Alternative::Clauses { goal: goal.clone(), base, key, probe, next },
                        rest,
                        mark,
                    );
                }
                self.enter(&goal, base, clause, rest, bindings, host)
            }
            Alternative::AnyClause(goal, mut clauses) => {
                let clause = clauses.pop()?;
                self.push_choice(Alternative::AnyClause(goal.clone(), clauses), rest, mark);
                self.enter(&goal, 0, clause, rest, bindings, host)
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
            Alternative::Repeat(_, Some(0)) => None,
            Alternative::Repeat(formula, times) => {
                self.push_choice(
                    Alternative::Repeat(formula.clone(), times.map(|times| times - 1)),
                    rest,
                    mark,
                );
                Some(self.push_goal(Goal::Prove { formula, base: 0, rest }))
            }
        }
    }

    fn enter(
        &mut self,
        goal: &Term,
        base: u32,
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
                self.push_goal(Goal::Prove { formula, base: clause_base, rest })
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
