//! The built-in environments. Internal to fleece: this API may change.

mod blockworld;

pub use blockworld::{Blockworld, Parameters};
