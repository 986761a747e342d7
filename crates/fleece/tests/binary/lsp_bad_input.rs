//! The server answers a bad message with an error, and goes on.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::client::Client;
use crate::folder::Folder;

const PARSE_ERROR: i32 = -32700;
const INVALID_REQUEST: i32 = -32600;
const METHOD_NOT_FOUND: i32 = -32601;
const INVALID_PARAMS: i32 = -32602;

fn framed(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

fn assert_serves(client: &mut Client<'_>) {
    assert_eq!(client.ask("documentSymbol", "a.asl", 0, 0)[0]["name"], "+!go");
}

#[test]
fn a_malformed_message_gets_an_error() {
    let folder = Folder::with(&[("a.asl", "+!go.")]);
    let mut client = Client::start(&folder, &[""], json!({}));
    let messages = [
        (b"Content-Length: many\r\n\r\n{}".to_vec(), PARSE_ERROR),
        (b"Content-Length: -1\r\n\r\n".to_vec(), PARSE_ERROR),
        (b"Content-Length: 99999999999999\r\n\r\n".to_vec(), PARSE_ERROR),
        (b"Content-Type: text\r\n\r\n{}".to_vec(), PARSE_ERROR),
        (b"\xff\x00 no header\n\n".to_vec(), PARSE_ERROR),
        (framed(""), PARSE_ERROR),
        (framed("{\"id\": "), PARSE_ERROR),
        (framed(b"\"\xff\""), PARSE_ERROR),
        (framed("[".repeat(200_000)), PARSE_ERROR),
        (framed("[]"), INVALID_REQUEST),
        (framed(r#"{"jsonrpc": "2.0", "id": "x"}"#), INVALID_REQUEST),
        (framed(r#"{"jsonrpc": "1.0", "id": "x", "method": "shutdown"}"#), INVALID_REQUEST),
        (framed(r#"{"jsonrpc": "2.0", "id": {}, "method": "shutdown"}"#), INVALID_REQUEST),
    ];
    for (bytes, code) in messages {
        client.send_bytes(&bytes);
        let reply = client.wait_for(|it| it.get("error").is_some());
        assert_eq!(reply["error"]["code"], code, "{}", String::from_utf8_lossy(&bytes));
        assert_serves(&mut client);
    }
    client.send_bytes(&framed(r#"{"jsonrpc": "2.0", "id": 12345, "result": "to no request"}"#));
    client.shut_down();
}

#[test]
fn unknown_methods_and_wrong_parameters_are_refused() {
    let folder = Folder::with(&[("a.asl", "+!go.")]);
    let mut client = Client::start(&folder, &[""], json!({}));
    let before_start =
        json!({ "textDocument": { "uri": client.uri("a.asl") }, "position": { "line": -1, "character": 0 } });
    let requests = [
        ("textDocument/nothing", json!({}), METHOD_NOT_FOUND),
        ("$/nothing", json!({}), METHOD_NOT_FOUND),
        ("textDocument/hover", Value::Null, INVALID_PARAMS),
        ("textDocument/hover", before_start, INVALID_PARAMS),
        ("textDocument/foldingRange", json!({ "textDocument": { "uri": "no uri" } }), INVALID_PARAMS),
        ("workspace/executeCommand", json!({ "command": "fleece.run", "arguments": [7] }), INVALID_PARAMS),
        ("initialize", json!({ "capabilities": {} }), INVALID_REQUEST),
    ];
    for (method, params, code) in requests {
        let id = client.begin(method, params);
        assert_eq!(client.reply(id)["error"]["code"], code, "{method}");
    }
    for method in ["nothing", "textDocument/didChange", "textDocument/didOpen", "$/cancelRequest"] {
        client.notify(method, json!({ "textDocument": 7 }));
    }
    assert_serves(&mut client);
    client.shut_down();
}

#[test]
fn an_edit_out_of_range_goes_to_the_nearest_place() {
    let folder = Folder::with(&[("a.asl", "p(\"🐑\").\r\nq.")]);
    let mut client = Client::start(&folder, &[""], json!({}));
    client.edit("a.asl", 0, [0, 0], "not open");
    client.open("a.asl");
    client.edit("a.asl", 0, [u32::MAX, u32::MAX], " line_end.");
    client.edit("a.asl", u32::MAX, [3, 9], " text_end.");
    client.edit("a.asl", 1, [1, 0], "backwards");
    // Between the halves of a surrogate pair.
    client.edit("a.asl", 0, [4, 4], "x");
    let symbols = client.ask("documentSymbol", "a.asl", 0, 0);
    let names: Vec<&str> =
        symbols.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["p(\"x🐑\")", "line_end", "backwards", "text_end"]);
    for method in ["hover", "definition", "references", "completion", "signatureHelp", "documentHighlight"] {
        let params = json!({ "textDocument": { "uri": client.uri("a.asl") }, "context": { "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false }, "position": { "line": u32::MAX, "character": u32::MAX } });
        let id = client.begin(&format!("textDocument/{method}"), params);
        assert_eq!(client.reply(id).get("error"), None, "{method}");
    }
    client.shut_down();
}

#[test]
fn input_that_ends_inside_a_message_ends_the_server() {
    let folder = Folder::with(&[]);
    let mut server = folder.command("lsp").stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    server.stdin.take().unwrap().write_all(b"Content-Length: 100\r\n\r\n{").unwrap();
    let output = server.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}
