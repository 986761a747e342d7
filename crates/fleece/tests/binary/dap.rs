//! `fleece dap`, driven as an editor drives it.

mod agentspeak;
pub mod editor;
mod protocol;
mod twoapl;
