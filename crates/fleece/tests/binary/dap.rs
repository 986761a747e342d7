//! `fleece dap`, driven as an editor drives it.

mod agentspeak;
mod editor;
mod protocol;
mod twoapl;
