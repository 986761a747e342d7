use expect_test::expect;
use serde_json::json;

use crate::client::Client;
use crate::folder::Folder;

#[test]
fn open_edit_diagnostics_hover_definition_and_inspect() {
    let folder = Folder::with(&[
        ("main.mas2j", "MAS town { agents: gate; }"),
        ("gate.asl", "{ include(\"count.asl\", bikes) }\n{ include(\"count.asl\", cars) }\n!cars::tick.\n"),
        ("count.asl", "{ namespace(own, local) }\n+!tick <- +own::count(1).\n"),
    ]);
    let mut client = Client::start(&folder, &[""], json!({}));
    client.open("count.asl");
    client.diagnostics("count.asl", &[]);
    client.edit("count.asl", 1, [24, 24], " .print(ticked)");
    let slip = client.diagnostics("count.asl", &["syntax"]);
    assert_eq!(slip[0]["range"]["start"]["line"], 1);
    client.edit("count.asl", 1, [22, 24], "7);");
    client.diagnostics("count.asl", &[]);

    expect![[r#"
        local namespace `own`

        - `#1own` where gate loads it as `bikes`
        - `#2own` where gate loads it as `cars`"#]]
    .assert_eq(client.ask("hover", "count.asl", 1, 12)["contents"]["value"].as_str().unwrap());
    let range = json!({ "start": { "line": 1, "character": 2 }, "end": { "line": 1, "character": 6 } });
    assert_eq!(
        client.ask("definition", "gate.asl", 2, 8),
        json!([{ "uri": client.uri("count.asl"), "range": range }])
    );
    assert_eq!(client.ask("references", "count.asl", 1, 3)[1]["uri"], client.uri("gate.asl"));
    assert_eq!(client.ask("documentSymbol", "count.asl", 0, 0)[1]["name"], "+!tick");
    assert_eq!(client.ask("documentLink", "gate.asl", 0, 0)[0]["target"], client.uri("count.asl"));

    // The 7 and the print are in the buffer alone.
    let state = client.command("fleece.inspect", "main.mas2j");
    assert_eq!(state["agents"]["gate"]["beliefs"], json!(["#2own::count(7)[source(self)]"]));
    client.command("fleece.run", "main.mas2j");
    client.logged("[gate] ticked");
    client.shut_down();
}

#[test]
fn columns_count_in_the_encoding_that_the_editor_offers() {
    for (encodings, column) in [(json!(null), 8), (json!(["utf-8"]), 10), (json!(["utf-32", "utf-16"]), 7)] {
        let folder = Folder::with(&[("a.asl", "p(\"🐑\", a).")]);
        let mut client =
            Client::start(&folder, &[""], json!({ "general": { "positionEncodings": encodings } }));
        client.open("a.asl");
        client.edit("a.asl", 0, [column, column + 1], "]");
        assert_eq!(client.diagnostics("a.asl", &["syntax"])[0]["range"]["start"]["character"], column);
    }
}

#[test]
fn files_that_are_not_open_follow_the_disk() {
    for editor_watches in [false, true] {
        let folder = Folder::with(&[("a.asl", "{ include(\"b.asl\") }")]);
        let capabilities =
            json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": editor_watches } } });
        let mut client = Client::start(&folder, &[""], capabilities);
        client.diagnostics("a.asl", &["unresolved-include"]);
        folder.write("b.asl", "oops");
        if editor_watches {
            client.notify(
                "workspace/didChangeWatchedFiles",
                json!({ "changes": [{ "uri": client.uri("b.asl"), "type": 1 }] }),
            );
        }
        client.diagnostics("a.asl", &[]);
        client.diagnostics("b.asl", &["syntax"]);
    }
}

#[test]
fn folders_come_and_go() {
    let folder = Folder::with(&[("one/a.asl", "oops"), ("two/b.asl", "oops"), ("three/c.asl", "oops")]);
    let mut client = Client::start(&folder, &["one", "two"], json!({}));
    client.diagnostics("one/a.asl", &["syntax"]);
    client.diagnostics("two/b.asl", &["syntax"]);
    let [added, removed] = ["three", "one"].map(|name| json!([{ "uri": client.uri(name), "name": name }]));
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": added, "removed": removed } }),
    );
    client.diagnostics("one/a.asl", &[]);
    client.diagnostics("three/c.asl", &["syntax"]);
}

#[test]
fn a_lone_module_is_seen_as_its_project_loads_it() {
    let folder = Folder::with(&[
        ("main.mas2j", "MAS m { agents: a; aslSourcePath: \"src\"; }"),
        ("src/a.asl", "{ include(\"inc/m.asl\", tools) }"),
        ("src/inc/m.asl", "hammer."),
    ]);
    let mut client = Client::start(&folder, &[], json!({}));
    client.open("src/inc/m.asl");
    assert!(client.ask("hover", "src/inc/m.asl", 0, 1).to_string().contains("`tools` where a loads it"));
}

#[test]
fn an_endless_run_leaves_the_editor_working_and_can_be_stopped() {
    let folder = Folder::with(&[("a.asl", "!g. +!g <- .print(again); !!g.")]);
    let mut client = Client::start(&folder, &[""], json!({}));
    client.open("a.asl");
    assert_eq!(client.command("fleece.run", "a.asl")["status"], "running");
    client.edit("a.asl", 0, [2, 3], "");
    client.diagnostics("a.asl", &["syntax"]);
    assert_eq!(client.command("fleece.inspect", "a.asl")["status"], "running");
    assert_eq!(client.command("fleece.stop", "a.asl"), json!({ "stopped": 1 }));
    assert_eq!(client.command("fleece.stop", "a.asl"), json!({ "stopped": 0 }));
    client.shut_down();
}

#[test]
fn a_2apl_system_runs_from_unsaved_buffers_with_parameters() {
    let folder = Folder::with(&[
        ("m.mas", "a : a @blockworld"),
        ("a.2apl", "Plans: print(x); @blockworld(senseAllBombs(), R); print(R); create(Spare)"),
    ]);
    let mut client = Client::start(&folder, &[""], json!({}));
    client.open("a.2apl");
    client.edit("a.2apl", 0, [13, 14], "unsaved");
    let arguments = json!([client.uri("m.mas"), { "set": ["blockworld.bombs=1,2"] }]);
    let id =
        client.begin("workspace/executeCommand", json!({ "command": "fleece.run", "arguments": arguments }));
    assert_eq!(
        client.reply(id)["result"]["output"],
        json!(["[a] unsaved", "[a] [actionresult([[default,1,2]])]"])
    );
    let state = client.command("fleece.inspect", "m.mas");
    assert_eq!(state["environments"]["blockworld"]["bombs"], json!([[1, 2]]));
    assert_eq!(state["inactive"][0]["id"], "module#1");
    client.shut_down();
}

#[test]
fn a_request_can_be_cancelled() {
    let folder = Folder::with(&[("a.asl", "!g. +!g <- !!g.")]);
    let mut client = Client::start(&folder, &[""], json!({}));
    let id = client.begin(
        "workspace/executeCommand",
        json!({ "command": "fleece.inspect", "arguments": [client.uri("a.asl")] }),
    );
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.reply(id)["error"]["code"], -32800);
    client.shut_down();
}

#[test]
fn the_first_check_reports_its_progress() {
    let folder = Folder::with(&[("a.asl", "oops")]);
    let mut client = Client::start(&folder, &[""], json!({ "window": { "workDoneProgress": true } }));
    let create = client.wait_for(|it| it["method"] == "window/workDoneProgress/create");
    client.send(json!({ "id": create["id"], "result": null }));
    let mut next = || client.wait_for(|it| it["method"] == "$/progress")["params"].take();
    let begin = next();
    assert_eq!((&begin["token"], &begin["value"]["kind"]), (&create["params"]["token"], &json!("begin")));
    while next()["value"]["kind"] != "end" {}
    client.diagnostics("a.asl", &["syntax"]);
}

#[test]
fn a_module_with_many_loads_ends_up_judged_by_all_of_them() {
    let agents: String =
        (0..40).map(|it| format!("a{it} {}.asl; ", if it == 1 { "able" } else { "plain" })).collect();
    let folder = Folder::with(&[
        ("main.mas2j", &format!("MAS m {{ agents: {agents} }}")),
        ("plain.asl", "{ include(\"m.asl\") }"),
        ("able.asl", "{ include(\"m.asl\") } +!rare. -!rare <- !rare."),
        ("m.asl", "!go. +!go <- true.\n"),
    ]);
    let mut client = Client::start(&folder, &[""], json!({}));
    client.open("m.asl");
    client.diagnostics("m.asl", &[]);
    client.edit("m.asl", 0, [13, 17], "!rare; !absent");
    assert_eq!(client.diagnostics("m.asl", &["no-plan-for-goal"])[0]["range"]["start"]["character"], 21);
}
