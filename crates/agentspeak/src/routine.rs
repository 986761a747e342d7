//! A plan in the form that a dash runs: its steps taken apart and numbered, with the namespaces of its load put in.

mod callee;
mod condition;
mod form;
mod record;

use std::sync::Arc;

use fleece_logic::{Key, Kind, Node, Sum, Term, symbol};
use rustc_hash::FxHashMap;

pub(crate) use self::callee::Callee;
pub(crate) use self::condition::{Condition, Conjunct};
pub(crate) use self::form::{Form, MOST_ARGUMENTS, Part};
pub(crate) use self::record::Record;
use crate::actions::{self, Action};
use crate::intention::Activation;
use crate::library::Plan;

/// Bodies that are nested deeper run the general way. Each `elif` is a level too.
const MOST_LEVELS: usize = 48;

pub(crate) struct Routine {
    /// The body begins with the first.
    steps: Box<[Step]>,
    /// The steps that a dash may begin at, by their cells' addresses and whether they are rounds.
    entries: FxHashMap<(usize, bool), u32>,
}

pub(crate) struct Step {
    pub work: Work,
    pub next: u32,
    /// What a frame has as its body at this step.
    pub cell: Term,
    /// And as its blocks.
    pub blocks: Blocks,
    /// Of running it in a dash.
    pub record: Record,
    /// Of beginning a dash with it.
    pub as_entry: Record,
}

#[derive(Clone, Default)]
pub(crate) struct Blocks {
    /// Outermost first.
    pub statements: Arc<[Term]>,
    /// How many lead up to the innermost loop, with that.
    pub in_loops: usize,
}

#[repr(u8)]
pub(crate) enum Work {
    End,
    /// As in `X = Y + 1`, and the same as a test.
    Assign(u32, Sum, Condition),
    /// A relation, or a test goal.
    Test(Condition),
    /// With the first step of its body. `next` is that of its `else`.
    Branch(Condition, u32),
    Call(Call),
    Update(Form),
    Action(&'static Action, Term),
    /// The round of a `while`, or with no condition of a `for`, and the first step of its body.
    Round(Option<Condition>, u32),
    General,
}

pub(crate) struct Call {
    pub goal: Form,
    pub is_last: bool,
    /// Whether it is in a callee, and for the same goal as that.
    pub is_recursive: bool,
    /// For each position, the slot of its variable. Only those of open arguments are read, and these are variables.
    pub slots: [u32; MOST_ARGUMENTS],
    /// In a callee: a bit for each argument that is its own of that position.
    pub forwards: u32,
}

struct Compiler<'p> {
    plan: &'p Plan,
    placed: &'p dyn Fn(&Term) -> Term,
    is_callee: bool,
    /// Of the body at hand.
    level: usize,
    steps: Vec<Step>,
}

fn entry_key(cell: &Term, is_round: bool) -> Option<(usize, bool)> {
    Some((std::ptr::from_ref(cell.of_kind(Kind::Body)?).addr(), is_round))
}

impl Routine {
    /// `placed` gives a part of the plan its namespaces and slots.
    pub fn new(plan: &Plan, placed: &dyn Fn(&Term) -> Term, is_callee: bool) -> Routine {
        let mut compiler = Compiler { plan, placed, is_callee, level: 0, steps: Vec::new() };
        compiler.body(plan.body(), None, &Blocks::default());
        let entries = (compiler.steps.iter().zip(0..))
            .filter(|(step, _)| !is_callee && !matches!(step.work, Work::End | Work::General))
            .filter_map(|(step, at)| {
                Some((entry_key(&step.cell, matches!(step.work, Work::Round(..)))?, at))
            });
        Routine { entries: entries.collect(), steps: compiler.steps.into() }
    }

    #[inline(always)]
    pub fn step(&self, number: u32) -> &Step {
        &self.steps[number as usize]
    }

    /// The step that a frame of its plan is at, if a dash may begin there.
    #[inline(always)]
    pub fn entry(&self, frame: &Activation) -> Option<&Step> {
        let step = self.step(*self.entries.get(&entry_key(&frame.body, frame.is_back)?)?);
        // A program can get hold of a plan's body, and run it from somewhere else.
        let own = frame.blocks.iter().map(|block| entry_key(&block.statement, false));
        own.eq(step.blocks.statements.iter().map(|it| entry_key(it, false))).then_some(step)
    }
}

impl Blocks {
    fn with(&self, statement: &Term, is_loop: bool) -> Blocks {
        let statements: Arc<[Term]> = self.statements.iter().chain([statement]).cloned().collect();
        Blocks { in_loops: if is_loop { statements.len() } else { self.in_loops }, statements }
    }
}

impl Compiler<'_> {
    fn add(&mut self, cell: &Term, work: Work, blocks: &Blocks) -> u32 {
        let (cell, blocks, number) = (cell.clone(), blocks.clone(), self.steps.len() as u32);
        let (record, as_entry) = Default::default();
        self.steps.push(Step { work, next: number, cell, blocks, record, as_entry });
        number
    }

    /// Gives its first step. `after` is the one that follows it, unless the plan ends with it.
    fn body(&mut self, body: &Term, after: Option<u32>, blocks: &Blocks) -> u32 {
        let cells: Vec<(&Term, u32)> =
            body.cells().map(|cell| (cell, self.add(cell, Work::General, blocks))).collect();
        let end = cells.last().map_or(body, |(cell, _)| &cell.arguments()[1]);
        let last = after.unwrap_or_else(|| self.add(end, Work::End, blocks));
        self.level += 1;
        for (index, &(cell, number)) in cells.iter().enumerate() {
            let following = cells.get(index + 1).map(|(_, next)| *next);
            let mut next = following.unwrap_or(last);
            let work = match control_flow(cell).filter(|_| self.level < MOST_LEVELS) {
                Some(call) if call.functor == symbol::IF => {
                    let inner = if following.is_some() { blocks.with(cell, false) } else { blocks.clone() };
                    let mut branch = |body| self.body(body, following.or(after), &inner);
                    let first = branch(&call.arguments[1]);
                    next = call.arguments.get(2).map_or(next, branch);
                    Work::Branch(self.condition(&call.arguments[0]), first)
                }
                Some(_) if self.is_callee => Work::General,
                Some(call) => self.repetition(cell, call, next, blocks),
                None => self.work(cell, following.or(after).is_none()).unwrap_or(Work::General),
            };
            (self.steps[number as usize].work, self.steps[number as usize].next) = (work, next);
        }
        self.level -= 1;
        cells.first().map_or(last, |(_, first)| *first)
    }

    /// A loop begins the general way, and so has a real frame. Only its later rounds are compiled.
    fn repetition(&mut self, cell: &Term, call: &Node, next: u32, blocks: &Blocks) -> Work {
        let inner = blocks.with(cell, true);
        let round = self.add(cell, Work::General, &inner);
        let first = self.body(&call.arguments[1], Some(round), &inner);
        let condition = (call.functor == symbol::WHILE).then(|| self.condition(&call.arguments[0]));
        let step = &mut self.steps[round as usize];
        (step.work, step.next) = (Work::Round(condition, first), next);
        Work::General
    }

    fn condition(&self, formula: &Term) -> Condition {
        Condition::of(&(self.placed)(formula))
    }

    fn work(&self, cell: &Term, is_last: bool) -> Option<Work> {
        let (operator, written) = (cell.as_compound()?.functor, cell.arguments().first()?);
        let formula = (self.placed)(written);
        match (operator.as_str(), formula.as_literal()?.kind) {
            ("", Kind::Relation) if let Some((slot, sum)) = condition::assignment(&formula) => {
                Some(Work::Assign(slot, sum, Condition::of(&formula)))
            }
            ("", Kind::Relation) | ("?", Kind::Literal | Kind::Logic | Kind::Relation) => {
                Some(Work::Test(Condition::of(&formula)))
            }
            ("", Kind::Action) => {
                let action = actions::find(formula.as_literal()?.functor).filter(|it| it.may_dash)?;
                Some(Work::Action(action, formula))
            }
            ("!", Kind::Literal) => {
                let goal = Form::of(operator, &formula, self.is_callee).filter(|it| !it.is_negated())?;
                let own = (0..).zip(goal.arguments()).filter(|(at, it)| form::slot_of(it) == Some(*at));
                let forwards = own.map(|(at, _)| 1 << at).sum();
                let slots =
                    std::array::from_fn(|at| goal.arguments().get(at).and_then(form::slot_of).unwrap_or(0));
                let is_recursive = self.is_callee
                    && self.plan.operator() == symbol::ON_ACHIEVE
                    && Key::of(&formula) == self.plan.key;
                Some(Work::Call(Call { goal, is_last, is_recursive, slots, forwards }))
            }
            ("+" | "-" | "-+", Kind::Literal) if formula.as_literal()?.functor != symbol::SELECT_OPTION => {
                Form::of(operator, &formula, self.is_callee).map(Work::Update)
            }
            _ => None,
        }
    }
}

/// The `if`, `for` or `while` of a cell, if it is well formed.
fn control_flow(cell: &Term) -> Option<&Node> {
    let cell = cell.of_kind(Kind::Body).filter(|cell| cell.functor == symbol::EMPTY)?;
    let call = cell.arguments.first()?.of_kind(Kind::Action)?;
    let bodies = call.arguments.get(1..).filter(|bodies| !bodies.is_empty())?;
    let is_known = [symbol::IF, symbol::FOR, symbol::WHILE].contains(&call.functor);
    (is_known && bodies.iter().all(|body| body.of_kind(Kind::Body).is_some())).then_some(call)
}
