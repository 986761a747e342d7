//! An editor that types, and waits for the server.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::workspace::Spot;

#[derive(Clone, Copy)]
pub enum Request {
    /// On a name that the shared modules define.
    Hover,
    /// At the cursor.
    Completion,
}

pub struct Client {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// Gives requests their ids and edits their versions.
    counter: u32,
}

fn uri(path: &Path) -> String {
    let path = path.to_string_lossy().replace('\\', "/").replace(' ', "%20");
    format!("file:///{}", path.trim_start_matches('/'))
}

impl Client {
    /// Returns when the server has checked the whole folder.
    pub fn start(fleece: &Path, folder: &Path) -> Result<Client> {
        let mut server =
            Command::new(fleece).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) =
            server.stdin.take().zip(server.stdout.take()).context("the server has no pipes")?;
        let mut client = Client { server, input, output: BufReader::new(output), counter: 0 };
        let capabilities = json!({
            "window": { "workDoneProgress": true },
            "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } },
            "textDocument": { "completion": { "completionItem": { "snippetSupport": true } } },
        });
        let params = json!({ "capabilities": capabilities, "rootUri": uri(folder) });
        client.send(json!({ "id": 0, "method": "initialize", "params": params }))?;
        client.receive()?;
        client.send(json!({ "method": "initialized", "params": {} }))?;
        while client.receive()?.0["params"]["value"]["kind"] != "end" {}
        Ok(client)
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = json!("2.0");
        let body = message.to_string();
        Ok(self.input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    /// With the time at which its last byte came.
    fn receive(&mut self) -> Result<(Value, Instant)> {
        let mut header = String::new();
        self.output.read_line(&mut header)?;
        let mut body =
            vec![0; header.strip_prefix("Content-Length:").context("the server is gone")?.trim().parse()?];
        self.output.read_line(&mut header)?;
        self.output.read_exact(&mut body)?;
        let time = Instant::now();
        let message: Value = serde_json::from_slice(&body)?;
        if let (Some(id), Some(_)) = (message.get("id"), message.get("method")) {
            self.send(json!({ "id": id, "result": null }))?;
        }
        Ok((message, time))
    }

    pub fn open(&mut self, path: &Path) -> Result<()> {
        self.counter += 1;
        let text = std::fs::read_to_string(path)?;
        let item = json!({ "uri": uri(path), "languageId": "", "version": self.counter, "text": text });
        self.send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": item } }))?;
        while self.receive()?.0["params"]["version"] != self.counter {}
        Ok(())
    }

    /// Makes `typed` the text of the spot's line. Gives the time until the request's answer, or else the diagnostics.
    pub fn type_and_ask(&mut self, spot: &Spot, typed: &str, request: Option<Request>) -> Result<Duration> {
        self.counter += 1;
        let (id, document) = (self.counter, json!({ "uri": uri(&spot.path), "version": self.counter }));
        let at = |(line, character): (usize, usize)| json!({ "line": line, "character": character });
        let change =
            json!({ "range": { "start": at((spot.line, 0)), "end": at((spot.line, 999)) }, "text": typed });
        let params = json!({ "textDocument": document, "contentChanges": [change] });
        let start = Instant::now();
        self.send(json!({ "method": "textDocument/didChange", "params": params }))?;
        if let Some(request) = request {
            let (method, position) = match request {
                Request::Hover => ("textDocument/hover", spot.shared_name),
                Request::Completion => ("textDocument/completion", (spot.line, typed.len())),
            };
            let params = json!({ "textDocument": document, "position": at(position) });
            self.send(json!({ "id": id, "method": method, "params": params }))?;
        }
        let (mut diagnosed, mut answered) = (None, None);
        loop {
            let (message, time) = self.receive()?;
            if message["params"]["version"] == id {
                diagnosed.get_or_insert(time);
            } else if message["id"] == id && message.get("method").is_none() {
                ensure!(!message["result"].is_null(), "there was no answer after `{typed}`: {message}");
                answered = Some(time);
            }
            if let (Some(time), None) | (Some(_), Some(time)) = (diagnosed, answered)
                && answered.is_some() == request.is_some()
            {
                return Ok(time - start);
            }
        }
    }

    /// The resident memory, where the system tells it.
    pub fn memory(&self) -> String {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).unwrap_or_default();
        let size = status
            .lines()
            .find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok());
        size.map_or("unknown".to_owned(), |kilobytes: f64| format!("{:.0} MB", kilobytes / 1024.0))
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.kill().and_then(|()| self.server.wait()));
    }
}
