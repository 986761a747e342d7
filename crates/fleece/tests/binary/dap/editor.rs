//! As much of an editor as the tests of the debugger need. What it sees comes as short lines of text.

use std::collections::VecDeque;
use std::process::{Child, Stdio};
use std::sync::mpsc::Receiver;

use serde_json::{Value, json};

use crate::client::{PATIENCE, listen, write_message};
use crate::folder::Folder;

pub struct Editor<'a> {
    folder: &'a Folder,
    pub adapter: Child,
    incoming: Receiver<Value>,
    events: VecDeque<Value>,
    seq: u64,
    /// That of the last stop.
    pub thread: Value,
    pub output: String,
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

impl<'a> Editor<'a> {
    pub fn start(folder: &'a Folder) -> Editor<'a> {
        let mut adapter = folder.command("dap").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (incoming, events) = (listen(&mut adapter), VecDeque::new());
        let mut editor =
            Editor { folder, adapter, incoming, events, seq: 0, thread: json!(1), output: String::new() };
        editor.request("initialize", json!({ "adapterID": "fleece" }));
        editor.event(&["initialized"]);
        editor
    }

    /// Nothing runs before [`Editor::go`].
    pub fn launch(folder: &'a Folder, program: &str, mut arguments: Value) -> Editor<'a> {
        let mut editor = Editor::start(folder);
        arguments["program"] = json!(folder.path(program));
        editor.request("launch", arguments);
        editor
    }

    fn receive(&mut self) -> Value {
        let message = self.incoming.recv_timeout(PATIENCE).unwrap();
        self.output += text(&message["body"]["output"]);
        message
    }

    pub fn attempt(&mut self, command: &str, arguments: Value) -> Result<Value, String> {
        self.seq += 1;
        let request =
            json!({ "seq": self.seq, "type": "request", "command": command, "arguments": arguments });
        write_message(&self.adapter, &request.to_string());
        loop {
            match self.receive() {
                it if it["request_seq"] != self.seq => self.events.push_back(it),
                it if it["success"] == true => return Ok(it["body"].clone()),
                it => return Err(text(&it["message"]).to_owned()),
            }
        }
    }

    pub fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.attempt(command, arguments).unwrap()
    }

    pub fn event(&mut self, names: &[&str]) -> Value {
        loop {
            let message = self.events.pop_front().unwrap_or_else(|| self.receive());
            if names.contains(&text(&message["event"])) {
                return message;
            }
        }
    }

    pub fn break_at(&mut self, file: &str, breakpoints: Value) -> Value {
        let source = json!({ "path": self.folder.path(file) });
        self.request("setBreakpoints", json!({ "source": source, "breakpoints": breakpoints }))["breakpoints"]
            .clone()
    }

    pub fn go(&mut self) -> String {
        self.step("configurationDone")
    }

    pub fn step(&mut self, command: &str) -> String {
        self.request(command, json!({ "threadId": self.thread }));
        self.stop()
    }

    /// Why, in which agent, and where.
    pub fn stop(&mut self) -> String {
        let body = self.event(&["stopped", "exited"])["body"].clone();
        if let Some(code) = body.get("exitCode") {
            self.event(&["terminated"]);
            return format!("exit {code}");
        }
        self.thread = body["threadId"].clone();
        let threads = self.request("threads", Value::Null)["threads"].clone();
        let agent = threads.as_array().unwrap().iter().find(|it| it["id"] == self.thread).unwrap();
        let frame = |it: &Value| match text(&it["source"]["name"]) {
            "" => text(&it["name"]).to_owned(),
            file => format!("{} {file}:{}:{}", text(&it["name"]), it["line"], it["column"]),
        };
        let stack: Vec<String> = self.frames().iter().map(frame).collect();
        let why = body.get("description").map(|it| format!(" ({})", text(it))).unwrap_or_default();
        format!("{}{why} in {}: {}", text(&body["reason"]), text(&agent["name"]), stack.join(" < "))
    }

    /// Makes each step, and gives a line for each.
    pub fn walk(&mut self, commands: &str) -> String {
        commands.split(' ').map(|command| format!("{command}: {}\n", self.step(command))).collect()
    }

    pub fn frames(&mut self) -> Vec<Value> {
        self.request("stackTrace", json!({ "threadId": self.thread }))["stackFrames"]
            .as_array()
            .unwrap()
            .clone()
    }

    pub fn scopes(&mut self, height: usize) -> Vec<Value> {
        let frame = self.frames()[height]["id"].clone();
        self.request("scopes", json!({ "frameId": frame }))["scopes"].as_array().unwrap().clone()
    }

    pub fn members(&mut self, of: &Value) -> Vec<Value> {
        let found = self.request("variables", json!({ "variablesReference": of["variablesReference"] }));
        found["variables"].as_array().unwrap().clone()
    }

    fn outline(&mut self, item: &Value, depth: usize) -> String {
        let value = item.get("value").map(|it| format!(" = {}", text(it))).unwrap_or_default();
        let members = if item["variablesReference"] == 0 { Vec::new() } else { self.members(item) };
        let line = format!("{}{}{value}\n", "  ".repeat(depth), text(&item["name"]));
        members.iter().fold(line, |lines, member| lines + &self.outline(member, depth + 1))
    }

    /// All the scopes of the top frame, opened.
    pub fn mind(&mut self) -> String {
        self.scopes(0).iter().map(|scope| self.outline(scope, 0)).collect()
    }

    pub fn say(&mut self, expression: &str) -> String {
        let frame = self.frames()[0]["id"].clone();
        let reply = self
            .attempt("evaluate", json!({ "expression": expression, "frameId": frame, "context": "repl" }));
        reply.map_or_else(|error| format!("error: {error}"), |body| text(&body["result"]).to_owned())
    }

    pub fn talk(&mut self, expressions: &[&str]) -> String {
        expressions.iter().map(|it| format!("> {it}\n{}\n", self.say(it))).collect()
    }

    pub fn disconnect(mut self) {
        self.request("disconnect", json!({}));
        assert!(self.adapter.wait().unwrap().success());
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        drop(self.adapter.kill().and_then(|()| self.adapter.wait()));
    }
}
