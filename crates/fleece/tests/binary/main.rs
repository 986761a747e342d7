//! The real binary, used as a user or an editor uses it.

mod bad_input;
mod cases;
mod check;
mod client;
mod dap;
mod dashes;
mod environments;
mod explanations;
mod fmt;
mod folder;
mod late;
mod lints;
mod lsp;
mod lsp_bad_input;
mod lsp_editing;
mod lsp_features;
mod lsp_plain_editor;
mod lsp_runs;
mod new;
mod nodes;
mod page;
mod run;
mod shortcuts;
mod testing;
mod traces;
#[path = "../../../../xtask/src/transcript.rs"]
mod transcript;
mod twoapl;
mod unload;
