//! The 2APL interpreter, with belief and goal sharing modules. Internal to fleece: this API may change.
//!
//! An agent owns its tree of module instances. Inactive trees belong to no agent, and lie in the [`Society`].

mod agent;
mod cycle;
mod inspection;
mod instance;
mod plan;
mod print;
mod prolog;
mod registry;
mod society;
mod sources;
mod spec;
mod tree;
mod view;

pub use agent::TwoAplAgent;
pub use cycle::FALSE_TEST;
pub use society::{Recipe, Society};
