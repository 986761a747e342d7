//! The language server: protocol translation. Internal to fleece: this API may change.

mod capabilities;
mod commands;
mod convert;
mod frames;
mod graph;
mod output_file;
mod page;
mod plain_editor;
mod progress;
mod publish;
mod requests;
mod run_hover;
mod runs;
mod server;
mod session;
mod show;
mod testing;
mod transport;
mod watch;

use std::io;

use tokio::runtime::{Builder, Runtime};
use tower_lsp::LspService;

fn runtime() -> io::Result<Runtime> {
    Builder::new_multi_thread().worker_threads(1).thread_stack_size(16 << 20).enable_time().build()
}

/// Serves on standard input and output. Says whether the client asked for a shutdown before it left.
pub fn serve() -> io::Result<bool> {
    let runtime = runtime()?;
    // On the worker, an edit and its diagnostics need no hop between threads, and the parser has a deep stack.
    let serving =
        runtime.spawn(transport::serve(LspService::new(server::Backend::new), io::stdin(), io::stdout()));
    let was_shut_down = runtime.block_on(serving).map_err(io::Error::other);
    // A query or a run may still be under way.
    runtime.shutdown_background();
    was_shut_down
}
