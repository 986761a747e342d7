//! Terms, unification, the indexed belief store, the solver and sets of substitutions. Internal to fleece: this API may change.
//!
//! A variable is a slot of some [`Bindings`]. Terms are immutable and shared, and may be of any
//! depth: whatever recurses over one grows its stack on the heap.

mod annotations;
pub mod arithmetic;
mod beliefs;
mod bindings;
mod collection;
mod context;
mod flat;
mod host;
mod order;
mod outline;
mod print;
mod ranked;
mod relations;
mod renaming;
mod resolve;
mod shared;
mod solver;
mod sum;
pub mod symbol;
mod term;
mod unify;

pub use beliefs::{BeliefBase, Change, Clause, Key};
pub use bindings::{Bindings, Fault, Mark};
pub use collection::{Collection, Contents, Sorted, WeakCollection};
pub use context::{Answers, Context, Halt, InstanceSet, MOST_SUBSTITUTIONS, Outcome, UnifierSet};
pub use host::{Answer, Choices, Host, Store};
pub use outline::Outline;
pub use print::Number;
pub use renaming::Renaming;
pub use resolve::{Functions, PureFunctions};
pub use shared::{Shared, may_keep_for_ever};
pub use solver::Query;
pub use sum::{Comparison, Sum};
pub use symbol::{Series, Sym, SymFilter};
pub use term::{Kind, Literal, Node, Origin, Term, Var};

/// Runs `step` of a recursion, on a new stack segment if this one is nearly full.
#[inline(always)]
pub fn deeper<R>(step: impl FnOnce() -> R) -> R {
    /// Looking at the stack costs more than most steps do.
    const LEVELS_PER_LOOK: u32 = 8;
    thread_local!(static DEPTH: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });
    #[cold]
    #[inline(never)]
    fn with_room<R>(step: impl FnOnce() -> R) -> R {
        stacker::maybe_grow(384 * 1024, 4 * 1024 * 1024, step)
    }
    let depth = DEPTH.get();
    DEPTH.set(depth.wrapping_add(1));
    let result = if depth % LEVELS_PER_LOOK == LEVELS_PER_LOOK - 1 { with_room(step) } else { step() };
    DEPTH.set(depth);
    result
}
