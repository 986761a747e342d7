//! Messages, and the headers that frame them.

use std::io::{self, BufRead, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};

use serde::Deserialize;
use serde_json::{Value, json};

const LONGEST_HEADER: u64 = 1024;
const LONGEST_BODY: u64 = 32 * 1024 * 1024;

#[derive(Deserialize)]
pub(crate) struct Request {
    seq: i64,
    pub command: String,
    #[serde(default)]
    pub arguments: Value,
}

pub(crate) enum Incoming {
    Request(Request),
    /// The next message can still be found.
    Unreadable(String),
}

/// The body of a response, or why the request failed.
pub(crate) type Outcome = Result<Value, String>;

#[derive(Clone)]
pub(crate) struct Outbox(Arc<Mutex<(u64, Box<dyn Write + Send>)>>);

impl Request {
    pub fn ends_run(&self) -> bool {
        matches!(self.command.as_str(), "disconnect" | "terminate")
    }

    pub fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T, String> {
        let parsed = match &self.arguments {
            Value::Null => T::deserialize(json!({})),
            arguments => T::deserialize(arguments),
        };
        parsed.map_err(|error| format!("the arguments of `{}` are wrong: {error}", self.command))
    }
}

/// `None` at the end of the input.
pub(crate) fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let mut length = None;
    let length: u64 = loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line);
        match (line.trim().split_once(':'), length) {
            (Some((name, value)), _) if name.eq_ignore_ascii_case("Content-Length") => {
                length = Some(
                    value.trim().parse().map_err(|_| io::Error::other("a `Content-Length` is no number"))?,
                );
            }
            (None, Some(length)) if line.trim().is_empty() => break length,
            (None, None) if line.trim().is_empty() => {}
            (Some((name, _)), _) if name.chars().all(|it| it.is_ascii_alphabetic() || it == '-') => {}
            _ => return Err(io::Error::other("a message lacks its `Content-Length` header")),
        }
    };
    // Such a length is likelier wrong than true, so skipping the body would not find the next message.
    if length > LONGEST_BODY {
        let limit = LONGEST_BODY >> 20;
        return Err(io::Error::other(format!("a message of {length} bytes passes the limit of {limit} MiB")));
    }
    let mut body = Vec::new();
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Ok(None);
    }
    Ok(Some(serde_json::from_slice(&body).map_or_else(
        |error| Incoming::Unreadable(format!("a message is no request: {error}")),
        Incoming::Request,
    )))
}

impl Outbox {
    pub fn new(out: Box<dyn Write + Send>) -> Outbox {
        Outbox(Arc::new(Mutex::new((0, out))))
    }

    /// If the editor is gone, the end of the input tells that.
    fn send(&self, mut message: Value) {
        let (count, out) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *count += 1;
        message["seq"] = json!(count);
        let body = without_nulls(message).to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        drop(out.write_all(framed.as_bytes()).and_then(|()| out.flush()));
    }

    pub fn respond(&self, request: &Request, outcome: Outcome) {
        let (is_success, message) = (outcome.is_ok(), outcome.as_ref().err().cloned());
        self.send(json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": is_success,
            "message": message,
            "body": outcome.ok(),
        }));
    }

    pub fn event(&self, event: &str, body: Value) {
        self.send(json!({ "type": "event", "event": event, "body": body }));
    }

    /// One line in the editor's console.
    pub fn say(&self, category: &str, line: &str) {
        self.event("output", json!({ "category": category, "output": format!("{line}\n") }));
    }
}

/// The protocol has optional fields, but no nulls. The exception is a `dataId`.
fn without_nulls(value: Value) -> Value {
    match value {
        Value::Object(fields) => {
            let kept = fields.into_iter().filter(|(name, it)| !it.is_null() || name == "dataId");
            Value::Object(kept.map(|(name, it)| (name, without_nulls(it))).collect())
        }
        Value::Array(items) => items.into_iter().map(without_nulls).collect(),
        other => other,
    }
}
