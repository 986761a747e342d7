//! One plan on an intention's stack.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Choices, Mark, Query, Shared, Term};
use smallvec::SmallVec;

use super::Trigger;
use crate::library::Plan;
use crate::weak::WeakPlan;

const MOST_SPARE: usize = 256;
const MOST_SPARE_SLOTS: u32 = 64;

thread_local!(static SPARE: RefCell<Vec<Frame>> = const { RefCell::new(Vec::new()) });

/// The sub-plans in force, with the bindings that their parent started with.
pub(crate) struct Scope {
    pub plans: Arc<[Shared<Plan>]>,
    pub bindings: Bindings,
    pub outer: Option<Arc<Scope>>,
}

/// A running plan. It is large, so it stays where it was made, and its memory is used again.
#[derive(Clone)]
pub(crate) struct Frame(Box<Activation>);

#[derive(Clone)]
pub(crate) struct Activation {
    pub plan: Shared<Plan>,
    /// The event, as bound when the plan was chosen.
    pub trigger: Trigger,
    pub bindings: Bindings,
    /// The steps left in the innermost block. The first is the one under way.
    pub body: Term,
    pub blocks: Vec<Block>,
    /// Whether `body` is back at the loop or fork of the innermost block.
    pub is_back: bool,
    /// What the caller's variables get when the plan ends.
    pub results: SmallVec<[Term; 1]>,
    /// The slots here that wait for the results of the plan above.
    pub awaiting: SmallVec<[u32; 4]>,
    pub scope: Option<Arc<Scope>>,
    /// For a failure plan: how many plans stay on the stack when it ends.
    pub returns_to: Option<usize>,
    /// For a plan with a goal condition: its bindings at the start.
    pub first_bindings: Option<Box<Bindings>>,
    /// Under late binding, while it has options.
    pub weak: Option<Box<WeakPlan>>,
}

/// A statement whose block is running.
#[derive(Clone)]
pub(crate) struct Block {
    /// The steps from that statement on.
    pub statement: Term,
    pub kind: BlockKind,
}

#[derive(Clone)]
pub(crate) enum BlockKind {
    /// Runs once.
    Plain,
    /// With the bindings from before the loop.
    While(Box<Bindings>),
    For(Box<ForLoop>),
    /// A branch of the fork with this id.
    Branch(u64),
}

#[derive(Clone)]
pub(crate) struct ForLoop {
    pub query: Query,
    /// The query's own. Between answers they hold the slots of the rules that it is in.
    pub bindings: Bindings,
    pub before: Bindings,
    /// That of the query's own, before its first answer.
    pub start: Mark,
    /// Whether the plan's bindings may differ from `before` in more than the slots that were open.
    pub is_rewritten: bool,
    /// The answers that are left, if they need the query no more.
    pub choices: Option<(Term, Choices)>,
}

impl ForLoop {
    pub fn new(condition: &Term, bindings: &Bindings, is_rewritten: bool) -> Box<ForLoop> {
        let (query, start) = (Query::lazy(condition.clone()), bindings.mark());
        let (own, before) = (bindings.clone(), bindings.clone());
        Box::new(ForLoop { query, bindings: own, before, start, is_rewritten, choices: None })
    }

    /// Says whether there is another round, and gives the plan its bindings. `None` if that is up to the query.
    #[inline(always)]
    pub fn next_choice(&mut self, bindings: &mut Bindings) -> Option<bool> {
        let (pattern, choices) = self.choices.as_mut()?;
        bindings.return_to(&self.before);
        let has_one = choices.unify_next(pattern, bindings);
        bindings.commit();
        Some(has_one)
    }
}

impl Deref for Frame {
    type Target = Activation;

    #[inline(always)]
    fn deref(&self) -> &Activation {
        &self.0
    }
}

impl DerefMut for Frame {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Activation {
        &mut self.0
    }
}

impl Frame {
    /// One with no bindings, in which plans can be tried. Its plan, trigger and body mean nothing yet.
    #[inline(always)]
    pub fn vacant() -> Frame {
        SPARE.with_borrow_mut(Vec::pop).unwrap_or_else(Frame::new)
    }

    #[cold]
    fn new() -> Frame {
        let (bindings, body, blocks, results, awaiting, scope, returns_to, first_bindings, weak) =
            Default::default();
        Frame(Box::new(Activation {
            plan: Plan::idle(),
            trigger: Trigger { operator: symbol::EMPTY, literal: Term::Nil },
            bindings,
            body,
            blocks,
            is_back: false,
            results,
            awaiting,
            scope,
            returns_to,
            first_bindings,
            weak,
        }))
    }

    /// Makes a vacant frame that of a plan, under the bindings that it has by now.
    #[inline(always)]
    pub fn begin(&mut self, plan: &Shared<Plan>) {
        self.bindings.commit();
        self.body.clone_from(plan.body());
        self.plan.clone_from(plan);
        if plan.has_goal_condition() {
            self.first_bindings = Some(Box::new(self.bindings.clone()));
        }
    }

    #[inline(always)]
    pub fn clear_results(&mut self) {
        while let Some(result) = self.results.pop() {
            result.discard();
        }
    }

    /// Drops it, and keeps its memory for the next.
    #[inline(always)]
    pub fn recycle(mut self) {
        let has_extras = self.scope.is_some() || self.first_bindings.is_some() || self.weak.is_some();
        if has_extras || !self.blocks.is_empty() || self.bindings.size() > MOST_SPARE_SLOTS {
            return;
        }
        self.bindings.clear();
        self.awaiting.clear();
        self.clear_results();
        (self.is_back, self.returns_to) = (false, None);
        SPARE.with(
            #[inline(always)]
            |spare| match spare.borrow_mut() {
                mut spare if spare.len() < MOST_SPARE => spare.push(self),
                _ => {}
            },
        );
    }

    /// The operator and formula of the step under way.
    pub fn step(&self) -> Option<(Sym, &Term)> {
        let Term::Node(cell) = &self.body else { return None };
        Some((cell.functor, cell.arguments.first()?))
    }

    #[inline(always)]
    pub fn is_finished(&self) -> bool {
        self.body.arguments().is_empty()
    }

    #[inline(always)]
    pub fn is_at_last_step(&self) -> bool {
        self.blocks.is_empty() && self.body.arguments().get(1).is_none_or(|rest| rest.arguments().len() != 2)
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        if let Term::Node(cell) = &mut self.body
            && let Some(Term::Node(rest)) = cell.arguments.get(1)
        {
            *cell = rest.clone();
        } else if let Some(rest) = self.body.arguments().get(1) {
            self.body = rest.clone();
        }
        self.is_back = false;
        self.leave_finished_block();
    }

    /// With a branch of the step under way, or else with the next.
    #[inline(always)]
    pub fn go_on(&mut self, branch: Option<Term>) {
        match branch {
            Some(body) => self.enter(body, BlockKind::Plain),
            None => self.advance(),
        }
    }

    /// Runs `body` in place of the step under way.
    #[inline(always)]
    pub fn enter(&mut self, body: Term, kind: BlockKind) {
        let statement = std::mem::replace(&mut self.body, body);
        // Nothing is left to come back to after a last `if`, which keeps the call that ends it a tail call.
        if !matches!(kind, BlockKind::Plain)
            || statement.arguments().get(1).is_some_and(|rest| rest.arguments().len() == 2)
        {
            self.blocks.push(Block { statement, kind });
        }
        self.is_back = false;
        self.leave_finished_block();
    }

    #[inline(always)]
    fn leave_finished_block(&mut self) {
        if !self.blocks.is_empty() && self.is_finished() {
            self.leave_block();
        }
    }

    fn leave_block(&mut self) {
        match self.0.blocks.last() {
            Some(Block { statement, kind: BlockKind::Plain }) => {
                self.0.body.clone_from(&statement.arguments()[1]);
                self.blocks.pop();
            }
            Some(Block { statement, .. }) => {
                self.0.body.clone_from(statement);
                self.is_back = true;
            }
            None => {}
        }
    }

    /// The block that the frame has come back from, if it has.
    #[inline(always)]
    pub fn take_block(&mut self) -> Option<BlockKind> {
        std::mem::take(&mut self.is_back).then(|| self.blocks.pop())?.map(|block| block.kind)
    }
}
