//! What the server shows, in the protocol's forms.

use serde_json::{Value, json};

use crate::client::Client;
use crate::folder::Folder;

fn town() -> Folder {
    Folder::with(&[
        ("main.mas2j", "MAS town { agents: gate; }"),
        ("gate.asl", "{ include(\"count.asl\", cars) }\n!watch.\n+!watch <- !cars::add(2).\n"),
        ("count.asl", "/* é\n🐑 */ n(0).\n+!add(More) : n(N)\n  <- -+n(N + More).\n"),
    ])
}

fn about(client: &mut Client<'_>, method: &str, name: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": client.uri(name) });
    client.request(&format!("textDocument/{method}"), params)
}

#[test]
fn completion_and_signatures_in_a_line_that_is_half_typed() {
    let folder = town();
    for (takes_snippets, text) in [(false, "add"), (true, "add(${1:More})")] {
        let capabilities = json!({ "textDocument": { "completion": { "completionItem": { "snippetSupport": takes_snippets } } } });
        let mut client = Client::start(&folder, &[""], capabilities);
        client.open("gate.asl");
        client.edit("gate.asl", 2, [19, 25], "");
        let place = json!({ "position": { "line": 2, "character": 19 } });
        let edit = about(&mut client, "completion", "gate.asl", place)["items"][0]["textEdit"].clone();
        assert_eq!((&edit["newText"], &edit["range"]["start"]["character"]), (&json!(text), &json!(18)));
        client.edit("gate.asl", 2, [19, 19], "dd(");
        let help = about(
            &mut client,
            "signatureHelp",
            "gate.asl",
            json!({ "position": { "line": 2, "character": 22 } }),
        );
        assert_eq!(
            (&help["signatures"][0]["label"], &help["activeParameter"]),
            (&json!("add(More)"), &json!(0))
        );
    }
}

#[test]
fn highlights_symbols_and_calls() {
    let folder = town();
    let mut client = Client::start(&folder, &[""], json!({}));
    let highlights = client.ask("documentHighlight", "count.asl", 2, 14);
    assert!(highlights.as_array().unwrap().iter().map(|it| &it["kind"]).eq(&[3, 2, 3]));
    assert_eq!(client.request("workspace/symbol", json!({ "query": "wtch" }))[0]["name"], "watch");
    let item = client.ask("prepareCallHierarchy", "gate.asl", 2, 19)[0].clone();
    assert_eq!(item["uri"], client.uri("count.asl"));
    let caller = client.request("callHierarchy/incomingCalls", json!({ "item": item }))[0]["from"].clone();
    assert_eq!(caller["name"], "+!watch");
    assert_eq!(client.request("callHierarchy/outgoingCalls", json!({ "item": caller }))[0]["to"], item);
}

#[test]
fn tokens_hints_folds_and_selections() {
    let folder = town();
    let mut client = Client::start(&folder, &[""], json!({}));
    let tokens = about(&mut client, "semanticTokens/full", "count.asl", json!({}));
    // The comment is cut at its line end, and the sheep counts twice.
    assert!(
        tokens["data"].as_array().unwrap()[..15].iter().eq(&[0, 0, 4, 13, 0, 1, 0, 5, 13, 0, 0, 6, 1, 2, 1])
    );
    let range =
        json!({ "range": { "start": { "line": 2, "character": 0 }, "end": { "line": 3, "character": 0 } } });
    assert_eq!(about(&mut client, "semanticTokens/range", "count.asl", range.clone())["data"][0], 2);
    let hint = about(&mut client, "inlayHint", "count.asl", range)[0].clone();
    assert_eq!(
        (&hint["label"], &hint["position"]),
        (&json!("cars::"), &json!({ "line": 2, "character": 2 }))
    );
    assert_eq!(
        about(&mut client, "foldingRange", "count.asl", json!({})),
        json!([{ "startLine": 0, "endLine": 1, "kind": "comment" }, { "startLine": 2, "endLine": 3 }])
    );
    let selections = about(
        &mut client,
        "selectionRange",
        "count.asl",
        json!({ "positions": [{ "line": 2, "character": 3 }] }),
    );
    assert_eq!(selections[0]["parent"]["range"]["end"]["character"], 11);
}

#[test]
fn lenses_run_debug_and_test() {
    let folder = town();
    folder.write("sums.asl", "{ include(\"$jasonJar/test/jason/inc/tester_agent.asl\") }\n@[test] +!adds <- !assert_equals(2, 1 + 1).\n@[test] +!doubles <- !assert_equals(4, 2 * 2).\n");
    let mut client = Client::start(&folder, &[""], json!({}));
    let press = |client: &mut Client<'_>, name: &str, title: &str| {
        let lenses = about(client, "codeLens", name, json!({}));
        let lens = lenses.as_array().unwrap().iter().find(|it| it["command"]["title"] == title).unwrap();
        client.request("workspace/executeCommand", lens["command"].clone())
    };
    assert_eq!(press(&mut client, "gate.asl", "Run main.mas2j")["output"], json!([]));
    assert_eq!(
        press(&mut client, "gate.asl", "Debug main.mas2j")["program"],
        json!(folder.path("main.mas2j"))
    );
    assert_eq!(press(&mut client, "sums.asl", "Run all tests")["passed"], 2);
    client.open("sums.asl");
    client.edit("sums.asl", 1, [33, 34], "3");
    let results = press(&mut client, "sums.asl", "Run test");
    assert_eq!(
        (&results["passed"], &results["failed"], &results["tests"][0]["name"]),
        (&json!(0), &json!(1), &json!("adds"))
    );
    client.shut_down();
}
