//! The salsa database: files, projects, loads and the symbol index. Internal to fleece: this API may change.
//!
//! Queries about the workspace read only outlines, which hold no positions. So typing in a plan's body
//! re-reads that file and no other.

pub mod agents;
mod database;
mod edits;
pub mod file;
pub mod graph;
pub mod host;
pub mod instances;
pub mod labels;
pub mod names;
mod nearby;
pub mod openings;
mod problem;
pub mod roster;
pub mod twoapl_names;

pub use database::{Database, Db, File, Work, Workspace};
pub use problem::{Miss, Problem, Site};
pub use salsa::Cancelled;
