//! AgentSpeak modules: lowered once with their namespaces open, then linked into loads.

pub mod actions;
mod compile;
pub mod libraries;
mod link;
mod lower;
mod mentions;
mod module;
mod namespace;
mod openings;
mod walk;

pub use compile::{Compiled, Compiler, fill_slots, same_plan};
pub use link::{Linked, Linker, Load, MAX_INCLUDE_DEPTH, MAX_LOADS, Refusal, link};
pub use lower::{is_comparison, lower, lower_source, lower_source_with, lower_term};
pub(crate) use mentions::initial_mentions;
pub use mentions::mentions;
pub use module::{
    Expr, ExprKind, Include, IncludeTarget, Item, Literal, LoadStep, Module, Outline, Plan, Step, StepKind,
    Trigger,
};
pub use namespace::{Counter, LocalId, Namespace, NamespaceExpr, Namespaces, Number, Qualifier};
pub use openings::{Openings, PATTERNS};
pub use walk::Part;
