//! As much of an editor as the tests of the server need.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_types::Url;
use serde_json::{Value, json};

use crate::folder::Folder;

/// Only there to turn a hang into a failure.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client<'a> {
    folder: &'a Folder,
    server: Child,
    incoming: Receiver<Value>,
    unread: VecDeque<Value>,
    /// Gives requests their ids and edits their versions.
    counter: u32,
}

fn read_message(stream: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    stream.read_line(&mut header).ok()?;
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().ok()?];
    stream.read_line(&mut header).ok()?;
    stream.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// Both protocols frame their messages alike.
pub fn listen(server: &mut Child) -> Receiver<Value> {
    let (mut stream, (sender, incoming)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
    std::thread::spawn(move || {
        std::iter::from_fn(|| read_message(&mut stream)).try_for_each(|it| sender.send(it))
    });
    incoming
}

pub fn write_message(server: &Child, body: &str) {
    write!(server.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
}

impl<'a> Client<'a> {
    pub fn start(folder: &'a Folder, roots: &[&str], capabilities: Value) -> Client<'a> {
        Client::start_with(folder, roots, capabilities, Value::Null)
    }

    pub fn start_with(folder: &'a Folder, roots: &[&str], capabilities: Value, options: Value) -> Client<'a> {
        let mut server = folder.command("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let incoming = listen(&mut server);
        let mut client = Client { folder, server, incoming, unread: VecDeque::new(), counter: 0 };
        let roots: Vec<Value> =
            roots.iter().map(|root| json!({ "uri": client.uri(root), "name": root })).collect();
        let params = json!({ "capabilities": capabilities, "workspaceFolders": roots, "initializationOptions": options });
        client.request("initialize", params);
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> Value {
        json!(Url::from_file_path(self.folder.path(name)).unwrap())
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        write_message(&self.server, &message.to_string());
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_ref().unwrap().write_all(bytes).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index).unwrap();
            }
            self.unread.push_back(self.incoming.recv_timeout(PATIENCE).unwrap());
        }
    }

    pub fn begin(&mut self, method: &str, params: Value) -> u32 {
        self.counter += 1;
        self.send(json!({ "id": self.counter, "method": method, "params": params }));
        self.counter
    }

    pub fn reply(&mut self, id: u32) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        let reply = self.reply(id);
        reply.get("result").unwrap_or_else(|| panic!("{reply}")).clone()
    }

    pub fn ask(&mut self, method: &str, name: &str, line: u32, character: u32) -> Value {
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": { "line": line, "character": character },
            "context": { "includeDeclaration": true },
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn command(&mut self, command: &str, name: &str) -> Value {
        self.request("workspace/executeCommand", json!({ "command": command, "arguments": [self.uri(name)] }))
    }

    pub fn open(&mut self, name: &str) {
        let item = json!({ "uri": self.uri(name), "languageId": "agentspeak", "version": 0, "text": self.folder.read(name) });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn edit(&mut self, name: &str, line: u32, [start, end]: [u32; 2], text: &str) {
        self.counter += 1;
        let range = json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } });
        let params = json!({
            "textDocument": { "uri": self.uri(name), "version": self.counter },
            "contentChanges": [{ "range": range, "text": text }],
        });
        self.notify("textDocument/didChange", params);
    }

    /// Waits until the file is given diagnostics with just these codes.
    pub fn diagnostics(&mut self, name: &str, codes: &[&str]) -> Value {
        let uri = self.uri(name);
        loop {
            let message = self.wait_for(|it| {
                it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri
            });
            let diagnostics = &message["params"]["diagnostics"];
            if diagnostics.as_array().unwrap().iter().map(|it| &it["code"]).eq(codes) {
                return diagnostics.clone();
            }
        }
    }

    pub fn logged(&mut self, text: &str) {
        self.wait_for(|it| it["method"] == "window/logMessage" && it["params"]["message"] == text);
    }

    pub fn shut_down(mut self) {
        self.request("shutdown", Value::Null);
        self.send(json!({ "method": "exit" }));
        assert!(self.server.wait().unwrap().success());
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        drop(self.server.kill().and_then(|()| self.server.wait()));
    }
}
