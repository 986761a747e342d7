//! Carries messages between the editor and the handlers.
//!
//! tower-lsp's own loop ends at the first malformed message, and with the first handler that panics.

use std::io::{BufReader, Read, Write};
use std::panic::AssertUnwindSafe;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt, future, stream};
use serde::Serialize;
use tokio::sync::mpsc;
use tower::{Service, ServiceExt};
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use crate::frames::{self, Incoming};

/// High, so that commands that wait for a run leave room for edits.
const MOST_REQUESTS_AT_ONCE: usize = 256;
/// Of the messages that wait in each direction.
const MOST_WAITING: usize = 64;
/// Time for the last replies to get out.
const FAREWELL: Duration = Duration::from_millis(50);

#[derive(Serialize)]
#[serde(untagged)]
enum Outgoing {
    Request(Request),
    Response(Response),
}

fn read_on_thread(input: impl Read + Send + 'static) -> mpsc::Receiver<Incoming> {
    let (sender, incoming) = mpsc::channel(MOST_WAITING);
    let mut input = BufReader::new(input);
    std::thread::spawn(move || {
        std::iter::from_fn(|| frames::read(&mut input)).try_for_each(|it| sender.blocking_send(it).ok())
    });
    incoming
}

fn write_on_thread(mut output: impl Write + Send + 'static) -> mpsc::Sender<Outgoing> {
    let (sender, mut outgoing) = mpsc::channel::<Outgoing>(MOST_WAITING);
    std::thread::spawn(move || -> std::io::Result<()> {
        while let Some(message) = outgoing.blocking_recv() {
            let body = serde_json::to_string(&message)?;
            output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
            output.flush()?;
        }
        Ok(())
    });
    sender
}

/// Serves until `exit`, or until either stream closes. Says whether the client asked for a shutdown first.
pub(crate) async fn serve(
    (mut service, socket): (LspService<impl LanguageServer>, ClientSocket),
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
) -> bool {
    let (mut incoming, outgoing) = (read_on_thread(input), write_on_thread(output));
    let (mut own_requests, mut their_responses) = socket.split();
    let (start, mut started) = mpsc::channel(MOST_WAITING);
    let mut was_shut_down = false;
    let read = async {
        while let Some(message) = incoming.recv().await {
            match message {
                Incoming::Malformed(answer) => drop(outgoing.send(Outgoing::Response(answer)).await),
                Incoming::Response(response) => drop(their_responses.send(response).await),
                Incoming::Request(request) if request.method() == "exit" => break,
                Incoming::Request(mut request) => {
                    let id = request.id().cloned();
                    // tower-lsp refuses the empty parameters that some clients send.
                    if let ("shutdown", Some(id)) = (request.method(), &id) {
                        (request, was_shut_down) = (Request::build("shutdown").id(id.clone()).finish(), true);
                    }
                    let Ok(service) = service.ready().await else { break };
                    let handled = AssertUnwindSafe(service.call(request)).catch_unwind().map(|it| match it {
                        Ok(Ok(Some(response))) => Some(response),
                        // It leaves a request that starts with `$/` unanswered.
                        Ok(_) => Some(Response::from_error(id?, Error::method_not_found())),
                        Err(_) => Some(Response::from_error(id?, Error::internal_error())),
                    });
                    drop(start.send(handled).await);
                }
            }
        }
        tokio::time::sleep(FAREWELL).await;
    };
    let handle = async {
        let handled =
            stream::poll_fn(|context| started.poll_recv(context)).buffer_unordered(MOST_REQUESTS_AT_ONCE);
        let mut responses = handled.filter_map(future::ready).map(Outgoing::Response);
        loop {
            // What a handler has said goes out before its answer.
            let message = tokio::select! {
                biased;
                Some(request) = own_requests.next() => Outgoing::Request(request),
                Some(response) = responses.next() => response,
                else => break,
            };
            drop(outgoing.send(message).await);
        }
    };
    tokio::select! {
        () = read => {}
        () = handle => {}
        () = outgoing.closed() => {}
    }
    was_shut_down
}

#[cfg(test)]
mod tests {
    use lsp_types::*;
    use serde_json::{Value, json};
    use tower_lsp::jsonrpc::Result;

    use super::*;
    use crate::session::Shared;

    /// Panics in a handler, in a query and in a change.
    struct Faulty(Shared);

    #[tower_lsp::async_trait]
    impl LanguageServer for Faulty {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }

        async fn initialized(&self, _: InitializedParams) {
            self.0.change(|_| panic!("in a change"));
        }

        async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
            assert_ne!(params.command, "handler");
            let answer = move |_: &_, _: &_| {
                assert_ne!(params.command, "query");
                Some(json!("served"))
            };
            // This would wait for ever if a snapshot outlived its panic.
            self.0.change(|session| session.close(&Url::parse("untitled:a").unwrap()));
            self.0.change(|session| {
                session.open(TextDocumentItem::new(
                    Url::parse("untitled:a").unwrap(),
                    String::new(),
                    0,
                    "p.".into(),
                ))
            });
            self.0.ask_workspace(answer).await
        }
    }

    #[test]
    fn a_panic_leaves_the_server_serving() {
        let ((input, mut to_server), (from_server, output)) =
            (std::io::pipe().unwrap(), std::io::pipe().unwrap());
        let server = std::thread::spawn(|| {
            let service = LspService::new(|_| Faulty(Shared::new()));
            crate::runtime().unwrap().block_on(serve(service, input, output))
        });
        let mut send = |mut message: Value| {
            message["jsonrpc"] = json!("2.0");
            write!(to_server, "Content-Length: {}\r\n\r\n{message}", message.to_string().len()).unwrap();
        };
        let mut from_server = BufReader::new(from_server);
        let mut reply = || match frames::read(&mut from_server) {
            Some(Incoming::Response(response)) => response.into_parts().1,
            _ => panic!("there was no reply"),
        };
        send(json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }));
        assert!(reply().is_ok());
        send(json!({ "method": "initialized", "params": {} }));
        let failed = Err(Error::internal_error());
        for (command, answer) in
            [("handler", failed.clone()), ("query", failed), ("sound", Ok(json!("served")))]
        {
            send(
                json!({ "id": command, "method": "workspace/executeCommand", "params": { "command": command } }),
            );
            assert_eq!(reply(), answer);
        }
        send(json!({ "id": 1, "method": "shutdown" }));
        send(json!({ "method": "exit" }));
        assert!(server.join().unwrap());
    }
}
