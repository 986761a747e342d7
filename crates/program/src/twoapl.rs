//! 2APL modules: what they define and use, what they include and create, what their interfaces share, and their code.

mod actions;
pub mod code;
mod compile;
mod files;
mod interface;
mod lower;
mod module;
pub mod prolog;
mod references;

pub use actions::Action;
pub use compile::compile;
pub use files::{FileReference, ReferenceKind, Repeat, candidates, merge};
pub use interface::{lists, overlap};
pub use lower::{lower, lower_source};
pub use module::{Expr, ExprKind, Module, Query, Rule, RuleHead, Step, StepKind, TestKind, Update};
pub use references::{Activation, Creation, Id, Outline, References, references};
