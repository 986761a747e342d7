//! What the server shows of a run.

use expect_test::expect;
use lsp_types::Url;
use serde_json::json;

use crate::client::Client;
use crate::folder::Folder;

fn pumps() -> Folder {
    Folder::with(&[
        (
            "a.asl",
            "!go.\n+!go <- for (.member(N, [left, right])) { .include(\"pump.asl\", N); !N::fill(N) }.",
        ),
        (
            "pump.asl",
            "{begin namespace(own, local)}\nlitres(0).\n{end}\n+!fill(N) <- -+own::litres(N); +full.",
        ),
    ])
}

fn after_run(client: &mut Client<'_>, file: &str, line: u32, character: u32) -> String {
    let hover = client.ask("hover", file, line, character);
    hover["contents"]["value"].as_str().unwrap().rsplit("\n\n").next().unwrap().to_owned()
}

#[test]
fn a_hover_gives_the_mangled_names_and_beliefs_of_the_run() {
    let folder = pumps();
    let mut client = Client::start(&folder, &[""], json!({}));
    assert!(!after_run(&mut client, "pump.asl", 1, 1).contains("the run of"));
    client.command("fleece.inspect", "a.asl");
    let places = [(1, 1), (3, 16), (3, 33)];
    expect![[r#"
        At the end of the run of `a.asl`:
        - a, in `#1own` of the load as `left`: `#1own::litres(left)[source(self)]`
        - a, in `#2own` of the load as `right`: `#2own::litres(right)[source(self)]`
        At the end of the run of `a.asl`:
        - a, in `#1own` of the load as `left`
        - a, in `#2own` of the load as `right`
        At the end of the run of `a.asl`:
        - a, in `left`: `left::full[source(self)]`
        - a, in `right`: `right::full[source(self)]`"#]]
    .assert_eq(&places.map(|(line, column)| after_run(&mut client, "pump.asl", line, column)).join("\n"));
}

#[test]
fn a_hover_follows_a_live_run_of_2apl() {
    let folder = Folder::with(&[
        ("a.2apl", "Include: map\nInterface: road(_)\nBeliefs: road(1).\nPlans: while B(true) do skip"),
        ("map.2apl", "Interface: road(_)\nBeliefs: road(2)."),
    ]);
    let mut client = Client::start(&folder, &[""], json!({}));
    assert_eq!(client.command("fleece.run", "a.2apl")["status"], "running");
    // A hover does not wait long for a busy machine.
    let live = (0..100).map(|_| after_run(&mut client, "a.2apl", 2, 10)).find(|it| it.contains("the run of"));
    expect![[r#"
        Now, in the run of `a.2apl`:
        - a: `road(1)`, `road(2) from map#1`"#]]
    .assert_eq(&live.unwrap());
    client.shut_down();
}

#[test]
fn inspect_opens_the_minds_as_a_document_or_logs_them() {
    let folder = pumps();
    let mut client =
        Client::start(&folder, &[""], json!({ "window": { "showDocument": { "support": true } } }));
    assert_eq!(client.command("fleece.inspect", "a.asl")["status"], "quiet");
    let shown = client.wait_for(|it| it["method"] == "window/showDocument");
    let path = Url::parse(shown["params"]["uri"].as_str().unwrap()).unwrap().to_file_path().unwrap();
    let text = std::fs::read_to_string(&path).unwrap();
    assert!(text.contains("beliefs in #2own, local to pump.asl as right"), "{text}");
    client.shut_down();
    assert!(!path.exists());

    let mut plain = Client::start(&folder, &[""], json!({}));
    plain.command("fleece.inspect", "a.asl");
    plain.logged(&text);
}

#[test]
fn the_module_graph_comes_as_data() {
    let folder = Folder::with(&[("a.asl", "{ include(\"m.asl\", one) }"), ("m.asl", "b.")]);
    let mut client = Client::start(&folder, &[""], json!({}));
    let mut graph = client.command("fleece.graph", "a.asl");
    assert_eq!(
        [0, 1].map(|index| graph["nodes"][index]["uri"].take()),
        [client.uri("a.asl"), client.uri("m.asl")]
    );
    expect![[r#"{"groups":[{"title":"a","parent":null}],"nodes":[{"lines":["a.asl","in default"],"group":0,"uri":null},{"lines":["m.asl","in one"],"group":0,"uri":null}],"edges":[{"from":0,"to":1,"kind":"loads","label":""}]}"#]].assert_eq(&graph.to_string());
}

#[test]
fn uris_with_a_drive_letter_work_however_they_are_spelt() {
    let folder = Folder::with(&[]);
    let mut client = Client::start(&folder, &[], json!({}));
    let (main, module) = ("file:///c%3A/Zo%C3%AB%20s/a.asl", "file:///c:/Zo%C3%AB%20s/m.asl");
    for (uri, text) in [(module, "+!go <- .print(went)."), (main, "{ include(\"m.asl\") } !go.")] {
        let item = json!({ "uri": uri, "languageId": "agentspeak", "version": 0, "text": text });
        client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }
    let place = json!({ "textDocument": { "uri": main }, "position": { "line": 0, "character": 23 } });
    assert_eq!(client.request("textDocument/definition", place)[0]["uri"], module);
    let state = client
        .request("workspace/executeCommand", json!({ "command": "fleece.inspect", "arguments": [main] }));
    assert_eq!(state["agents"]["a"]["loads"][1]["file"], "m.asl");
}

#[test]
fn the_page_of_a_live_run_is_followed_by_updates_until_another_run_replaces_it() {
    let folder = Folder::with(&[("a.asl", "!go. +!go <- +began; .wait(600000).")]);
    let mut client = Client::start_with(&folder, &[""], json!({}), json!({ "recordRuns": true }));
    let follow = |client: &mut Client<'_>, cursor: &serde_json::Value| {
        let arguments = json!([client.uri("a.asl"), { "since": cursor }]);
        client
            .request("workspace/executeCommand", json!({ "command": "fleece.page", "arguments": arguments }))
    };
    client.command("fleece.run", "a.asl");
    let first = client.command("fleece.page", "a.asl");
    assert!(
        first["status"] == "running" && first["html"].as_str().unwrap().contains("Content-Security-Policy")
    );
    client.command("fleece.stop", "a.asl");
    let last = follow(&mut client, &first["cursor"]);
    assert!(
        last["html"].is_null() && last["status"] != "running" && last["update"]["status"] == last["status"]
    );
    client.command("fleece.run", "a.asl");
    assert!(follow(&mut client, &last["cursor"])["html"].is_string());
}
