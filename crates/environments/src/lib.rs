//! The blockworld, environments in child processes, and the Java host. Internal to fleece: this API may change.

mod blockworld;
mod child;
pub mod java;
mod process;

pub use blockworld::{Blockworld, Parameters};
pub use child::{Child, Greeting, Supervision};
