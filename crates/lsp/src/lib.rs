//! The language server: protocol translation. Internal to fleece: this API may change.

mod capabilities;
mod commands;
mod convert;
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
mod watch;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::sync::Notify;
use tower::ServiceExt;
use tower_lsp::jsonrpc::Request;
use tower_lsp::{LspService, Server};

/// High, so that commands that wait for a run leave room for edits.
const MOST_REQUESTS_AT_ONCE: usize = 256;
/// Time for the last replies to get out after `exit`.
const FAREWELL: Duration = Duration::from_millis(50);

/// Serves on standard input and output. Says whether the client asked for a shutdown before it left.
pub fn serve() -> std::io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(1)
        .thread_stack_size(16 << 20)
        .enable_time()
        .build()?;
    let (exit, was_shut_down) = (Arc::new(Notify::new()), Arc::new(AtomicBool::new(false)));
    let (heard_exit, heard_shutdown) = (exit.clone(), was_shut_down.clone());
    runtime.block_on(async {
        let (service, socket) = LspService::new(server::Backend::new);
        // tower-lsp goes on reading after `exit`, and refuses the empty parameters that some clients send with `shutdown`.
        let service = service.map_request(move |request: Request| match (request.method(), request.id()) {
            ("shutdown", Some(id)) => {
                heard_shutdown.store(true, Ordering::Relaxed);
                Request::build("shutdown").id(id.clone()).finish()
            }
            ("exit", _) => {
                heard_exit.notify_one();
                request
            }
            _ => request,
        });
        let server = Server::new(tokio::io::stdin(), tokio::io::stdout(), socket)
            .concurrency_level(MOST_REQUESTS_AT_ONCE);
        tokio::select! {
            () = server.serve(service) => {}
            () = async { exit.notified().await; tokio::time::sleep(FAREWELL).await } => {}
        }
    });
    // A read of standard input cannot be cancelled, so do not wait for it.
    runtime.shutdown_background();
    Ok(was_shut_down.load(Ordering::Relaxed))
}
