//! 2APL modules: what they define and use, what they include and create, and what their interfaces share.

mod interface;
mod lower;
mod module;
mod references;

pub use interface::{lists, overlap};
pub use lower::lower;
pub use module::{Expr, ExprKind, Module, Query, Rule, RuleHead, Step, StepKind, TestKind, Update};
pub use references::{
    Activation, Creation, FileReference, Id, Outline, ReferenceKind, References, references,
};
