//! Intentions: stacks of running plans, on the heap.

mod frame;

use std::cell::Cell;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Renaming, Shared, Term, Var};
use smallvec::SmallVec;

pub(crate) use self::frame::{Activation, Block, BlockKind, ForLoop, Frame, Scope};
use crate::cycle::Retrieval;
use crate::library::Plan;
use crate::weak::WeakEvent;

/// The most plans on one intention.
pub(crate) const MAX_FRAMES: usize = 1_000_000;

/// An intention with fewer plans is left whole, so that its stack can be read.
const FIRST_TIDIED_AT: usize = 512;

const MOST_SPARE_FRAMES: usize = 8;

thread_local!(static SPARE: Cell<Option<Box<Intention>>> = const { Cell::new(None) });

pub(crate) type IntentionId = u64;

/// An operator such as `+!`, and a literal.
#[derive(Clone)]
pub(crate) struct Trigger {
    pub operator: Sym,
    pub literal: Term,
}

#[derive(Clone)]
pub(crate) struct Event {
    /// Its variables count from zero.
    pub trigger: Trigger,
    pub slots: u32,
    /// The intention that waits for it. Its top plan knows which of its variables the event's stand for.
    pub intention: Option<Box<Intention>>,
    pub extra: Option<Box<Extra>>,
    pub weak: Option<Box<WeakEvent>>,
    /// The intention whose step posted it, or else 0.
    pub cause: IntentionId,
}

/// What few events have.
#[derive(Clone)]
pub(crate) enum Extra {
    /// For a failure event: where its plan returns to, and with what.
    Recovery { depth: usize, results: SmallVec<[Term; 1]> },
    /// For a belief event that a sub-plan takes: that plan, already chosen.
    Chosen(Frame),
    /// It waits for other agents' plans.
    Retrieving(Retrieval),
    /// It has asked for plans, and these are for it alone.
    Lent(Vec<Shared<Plan>>),
}

/// How an intention came from a fork. As in Jason, it keeps this after the join.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub fork: u64,
    /// The height of the stack at the fork.
    pub depth: usize,
    pub waits_for_all: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Intention {
    pub id: IntentionId,
    frames: Vec<Frame>,
    atomic_frames: usize,
    pub is_suspended: bool,
    pub branch: Option<Branch>,
    /// For the run of a sub-plan on a belief event: the intention that it copies, and how much of the stack is that copy.
    pub beside: Option<(IntentionId, usize)>,
    /// How many plans were left when its spent ones were last dropped, and how often that was.
    pub tidied: (usize, u32),
}

impl Trigger {
    pub fn is_goal(&self) -> bool {
        self.operator.as_str().len() == 2
    }

    pub fn adds_goal(&self) -> bool {
        self.operator == symbol::ON_ACHIEVE || self.operator == symbol::ON_TEST
    }

    pub fn is_failure(&self) -> bool {
        self.operator == symbol::ON_FAILURE || self.operator == symbol::ON_TEST_FAILURE
    }

    pub fn is_meta(&self) -> bool {
        self.operator == symbol::ON_GOAL_STATE || self.operator == symbol::ON_TEST_STATE
    }

    /// This trigger's operator with another sign: one of those for a goal to achieve, a goal to test, and a belief.
    pub fn with_sign(&self, [achieve, test, belief]: [Sym; 3]) -> Sym {
        match self.operator.as_str().as_bytes() {
            [_, b'!'] => achieve,
            [_, b'?'] => test,
            _ => belief,
        }
    }

    pub fn term(&self) -> Term {
        crate::library::trigger(self.operator, self.literal.clone())
    }
}

impl std::fmt::Display for Trigger {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.operator, self.literal)
    }
}

impl Event {
    /// What its plan hands back, in its own variables.
    pub fn results(&self) -> SmallVec<[Term; 1]> {
        match self.extra.as_deref() {
            Some(Extra::Recovery { results, .. }) => results.clone(),
            _ => (0..self.slots).map(|slot| Term::Var(Var::new(slot, symbol::UNDERSCORE))).collect(),
        }
    }

    /// From a resolved literal of any frame.
    pub fn new(operator: Sym, literal: &Term) -> Event {
        Event::renamed(operator, literal, &mut Renaming::default())
    }

    pub fn renamed(operator: Sym, literal: &Term, renaming: &mut Renaming) -> Event {
        Event::of(Trigger { operator, literal: renaming.apply(literal) }, renaming.size())
    }

    /// The same, for a literal that is not needed afterwards.
    #[inline(always)]
    pub fn taking(operator: Sym, literal: Term, renaming: &mut Renaming) -> Event {
        match literal.is_ground() {
            true => Event::of(Trigger { operator, literal }, renaming.size()),
            false => Event::renamed(operator, &literal, renaming),
        }
    }

    #[inline(always)]
    pub fn of(trigger: Trigger, slots: u32) -> Event {
        Event { trigger, slots, intention: None, extra: None, weak: None, cause: 0 }
    }
}

impl Intention {
    pub fn new(id: IntentionId) -> Box<Intention> {
        let mut intention = SPARE.take().unwrap_or_default();
        intention.id = id;
        intention
    }

    /// Drops one that is over, and keeps its memory for the next.
    pub fn recycle(mut self: Box<Intention>) {
        if self.frames.is_empty() && self.frames.capacity() <= MOST_SPARE_FRAMES {
            let Intention { id: _, frames: _, atomic_frames, is_suspended, branch, beside, tidied } =
                &mut *self;
            (*atomic_frames, *is_suspended, *branch, *beside, *tidied) = Default::default();
            SPARE.set(Some(self));
        }
    }

    /// Bottom first.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    pub fn frames_mut(&mut self) -> &mut [Frame] {
        &mut self.frames
    }

    /// Top first.
    pub fn triggers(&self) -> impl Iterator<Item = &Trigger> {
        self.frames.iter().rev().map(|frame| &frame.trigger)
    }

    pub fn top(&mut self) -> Option<&mut Frame> {
        self.frames.last_mut()
    }

    pub fn is_atomic(&self) -> bool {
        self.atomic_frames > 0
    }

    /// The number of plans at which its spent ones are next dropped.
    #[inline(always)]
    pub fn tidied_at(&self) -> usize {
        FIRST_TIDIED_AT.max(self.tidied.0 * 2)
    }

    /// How many plans it can gain before it is tidied, or too deep.
    pub fn headroom(&self) -> u32 {
        self.tidied_at().min(MAX_FRAMES).saturating_sub(self.frames.len() + 1) as u32
    }

    /// Whether its events go to the library's plans in the usual way.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        !self.is_atomic() && self.frames.last().is_none_or(|top| top.scope.is_none())
    }

    #[inline(always)]
    pub fn push(&mut self, frame: Frame) {
        self.atomic_frames += usize::from(frame.plan.is_atomic);
        self.frames.push(frame);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Frame> {
        self.frames.pop().inspect(|frame| self.atomic_frames -= usize::from(frame.plan.is_atomic))
    }

    pub fn keep_only(&mut self, is_kept: &[bool]) {
        let below: Vec<usize> = is_kept
            .iter()
            .scan(0, |count, &it| Some(std::mem::replace(count, *count + usize::from(it))))
            .collect();
        let mut verdicts = is_kept.iter();
        self.frames.retain(|_| verdicts.next() == Some(&true));
        self.frames
            .iter_mut()
            .filter_map(|it| it.returns_to.as_mut())
            .for_each(|depth| *depth = below[*depth]);
        self.atomic_frames = self.frames.iter().filter(|it| it.plan.is_atomic).count();
        self.tidied = (self.frames.len(), self.tidied.1.wrapping_add(1));
    }

    /// The top plan, unless more than returning would have to be done for a plan that it calls.
    #[inline(always)]
    pub fn plain_caller(&mut self) -> Option<&mut Frame> {
        self.frames.last_mut().filter(|caller| caller.weak.is_none() && self.beside.is_none())
    }

    /// The top plan, and the one that it returns to, unless there is none or more than returning to be done.
    #[inline(always)]
    pub fn callee_and_caller(&mut self) -> Option<(&mut Frame, &mut Frame)> {
        let [.., caller, callee] = &mut self.frames[..] else { return None };
        let is_plain = callee.returns_to.is_none()
            && callee.first_bindings.is_none()
            && callee.weak.is_none()
            && caller.weak.is_none()
            && self.beside.is_none();
        is_plain.then_some((callee, caller))
    }

    #[inline]
    pub fn truncate(&mut self, depth: usize) {
        let gone = self.frames.get(depth..).unwrap_or_default();
        self.atomic_frames -= gone.iter().filter(|it| it.plan.is_atomic).count();
        self.frames.truncate(depth);
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        if let Some(top) = self.top() {
            top.advance();
        }
    }

    /// Not once it has forked again.
    pub fn is_in_fork(&self, fork: u64) -> bool {
        self.branch.is_some_and(|branch| branch.fork == fork)
            && self
                .frames
                .iter()
                .flat_map(|frame| &frame.blocks)
                .any(|block| matches!(block.kind, BlockKind::Branch(id) if id == fork))
    }
}
