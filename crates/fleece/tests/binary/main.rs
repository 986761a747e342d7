//! The real binary, used as a user or an editor uses it.

mod cases;
mod check;
mod client;
mod fmt;
mod folder;
mod late;
mod lsp;
mod new;
mod lsp_editing;
mod lsp_features;
mod run;
mod testing;
#[path = "../../../../xtask/src/transcript.rs"]
mod transcript;
mod twoapl;
mod unload;
