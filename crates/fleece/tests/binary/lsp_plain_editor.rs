//! The commands in an editor that has no lenses and shows no log.

use std::path::PathBuf;

use lsp_types::Url;
use serde_json::{Value, json};

use crate::client::Client;
use crate::folder::Folder;

fn start(folder: &Folder) -> Client<'_> {
    Client::start_with(folder, &[""], json!({}), json!({ "plainEditor": true }))
}

fn execute(client: &mut Client<'_>, command: &str) -> Value {
    let id = client.begin("workspace/executeCommand", json!({ "command": command }));
    client.reply(id)
}

fn actions(client: &mut Client<'_>, file: &str, line: u32) -> Vec<Value> {
    let place = json!({ "line": line, "character": 0 });
    let params = json!({
        "textDocument": { "uri": client.uri(file) },
        "range": { "start": place, "end": place },
        "context": { "diagnostics": [] },
    });
    let all = client.request("textDocument/codeAction", params);
    all.as_array().unwrap().iter().filter_map(|it| it.get("command").cloned()).collect()
}

fn titles(actions: &[Value]) -> Vec<&str> {
    actions.iter().map(|it| it["title"].as_str().unwrap()).collect()
}

fn shown_file(client: &mut Client<'_>) -> PathBuf {
    let request = client.wait_for(|it| it["method"] == "window/showDocument");
    Url::parse(request["params"]["uri"].as_str().unwrap()).unwrap().to_file_path().unwrap()
}

fn shown_text(client: &mut Client<'_>) -> String {
    std::fs::read_to_string(shown_file(client)).unwrap()
}

fn message(client: &mut Client<'_>) -> String {
    client.wait_for(|it| it["method"] == "window/showMessage")["params"]["message"].to_string()
}

#[test]
fn a_command_with_no_file_takes_the_project_of_the_last_document() {
    let folder =
        Folder::with(&[("m.mas2j", "MAS m { agents: bob a.asl; }"), ("a.asl", "!go. +!go <- .print(hi).")]);
    let mut client = start(&folder);
    execute(&mut client, "fleece.run");
    assert!(message(&mut client).contains("no program is in use"));
    client.open("a.asl");
    execute(&mut client, "fleece.run");
    client.logged("the run of m.mas2j has ended");
    let text = shown_text(&mut client);
    assert!(text.starts_with("-- The output of m.mas2j\n") && text.contains("[bob] hi\n"), "{text}");
    assert!(text.contains("-- The run has ended.\n"), "{text}");
    execute(&mut client, "fleece.inspect");
    assert!(shown_text(&mut client).contains("agent bob"));
}

#[test]
fn an_endless_run_has_bounded_output_and_can_be_stopped() {
    let program = format!("!go. +!go <- .print(\"{}\"); !go.", "x".repeat(20_000));
    let folder = Folder::with(&[("a.asl", &program)]);
    let mut client = start(&folder);
    let offered = actions(&mut client, "a.asl", 0);
    assert_eq!(titles(&offered), ["Run a.asl", "Inspect a.asl"]);
    client.request("workspace/executeCommand", offered[0].clone());
    let file = shown_file(&mut client);
    for _ in 0..100 {
        client.wait_for(|it| it["method"] == "window/logMessage");
    }
    let offered = actions(&mut client, "a.asl", 0);
    assert_eq!(titles(&offered)[2], "Stop all runs");
    client.request("workspace/executeCommand", offered[2].clone());
    assert!(message(&mut client).contains("The run of a.asl has ended"));
    let text = std::fs::read_to_string(file).unwrap();
    assert!(
        text.len() < 1_100_000 && text.contains("The run goes on") && text.contains("The rest is left out")
    );
    execute(&mut client, "fleece.stop");
    assert!(message(&mut client).contains("Nothing is running"));
}

#[test]
fn failed_tests_and_errors_open_as_documents() {
    let tests = "@[test] +!good.\n@[test] +!bad <- .fail.\n";
    let folder = Folder::with(&[("t.asl", tests), ("broken.asl", "+!go <- (.")]);
    let mut client = start(&folder);
    let offered = actions(&mut client, "t.asl", 1);
    assert!(titles(&offered).ends_with(&["Run all tests", "Run test bad"]), "{offered:?}");
    execute(&mut client, "fleece.test");
    let text = shown_text(&mut client);
    assert!(text.starts_with("test bad ... FAILED") && text.ends_with("1 passed, 1 failed\n"), "{text}");
    client.open("broken.asl");
    execute(&mut client, "fleece.run");
    assert!(shown_text(&mut client).contains("broken.asl:1"));
}

#[test]
fn other_editors_get_no_commands_among_their_code_actions() {
    let folder = Folder::with(&[("a.asl", "b.")]);
    assert!(actions(&mut Client::start(&folder, &[""], json!({})), "a.asl", 0).is_empty());
}
