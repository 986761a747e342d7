//! Cuts the input into messages. After one that is malformed it goes on with the next header.

use std::io::{BufRead, Read};

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

/// Room for the largest file that is read, with each of its bytes escaped.
const MAX_MESSAGE_SIZE: u64 = 8 * fleece_workspace::MAX_FILE_SIZE;
const LENGTH: &str = "content-length:";

pub(crate) enum Incoming {
    Request(Request),
    Response(Response),
    /// With the answer to it.
    Malformed(Response),
}

fn unreadable(message: String) -> Incoming {
    Incoming::Malformed(Response::from_error(
        Id::Null,
        Error { message: message.into(), ..Error::parse_error() },
    ))
}

/// `None` at the end of the input.
pub(crate) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(MAX_MESSAGE_SIZE).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // The body of a message that had no length stands before it on the line.
        length = line.rsplit_once(LENGTH).map_or(length, |(_, number)| number.trim().parse::<u64>().ok());
    }
    Some(match length {
        None => unreadable("the header has no `Content-Length` with a number".to_owned()),
        Some(length) if length > MAX_MESSAGE_SIZE => {
            unreadable(format!("the message is larger than the limit of {} MiB", MAX_MESSAGE_SIZE >> 20))
        }
        Some(length) => {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
            serde_json::from_slice(&body)
                .map_or_else(|it| unreadable(format!("the message is not JSON: {it}")), sort)
        }
    })
}

fn sort(message: Value) -> Incoming {
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    let sorted = match message.get("result").or(message.get("error")) {
        Some(_) => serde_json::from_value(message).map(Incoming::Response).map_err(|it| (Id::Null, it)),
        // A request with no method would be taken for one with an empty name.
        None if message.get("method").is_none() => Err((id, serde::de::Error::missing_field("method"))),
        None => serde_json::from_value(message).map(Incoming::Request).map_err(|it| (id, it)),
    };
    sorted.unwrap_or_else(|(id, cause)| {
        let message = format!("the message is not JSON-RPC 2.0: {cause}").into();
        Incoming::Malformed(Response::from_error(id, Error { message, ..Error::invalid_request() }))
    })
}
