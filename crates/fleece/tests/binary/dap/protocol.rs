use std::io::Write;

use expect_test::expect;
use serde_json::json;

use super::editor::Editor;
use crate::client::write_message;
use crate::folder::Folder;

#[test]
fn wrong_requests_are_refused_and_the_adapter_goes_on() {
    let folder = Folder::with(&[("a.asl", "!a.\n+!a <- .stopMAS(0, 3)."), ("bad.asl", "+!a <- .")]);
    let mut editor = Editor::start(&folder);
    write_message(&editor.adapter, "{ no json");
    let requests = [
        ("launch", json!({})),
        ("launch", json!({ "program": "gone.asl" })),
        ("launch", json!({ "program": "bad.asl" })),
        ("launch", json!({ "program": "a.asl", "bindings": "soon" })),
        ("launch", json!({ "program": "a.asl", "trace": "a.asl" })),
        ("next", json!({ "threadId": 1 })),
        ("scopes", json!({ "frameId": 0 })),
        ("variables", json!({ "variablesReference": 99 })),
        ("stackTrace", json!({ "threadId": 7 })),
        ("teleport", json!({})),
    ];
    let refusals = requests.map(|(command, arguments)| editor.attempt(command, arguments).unwrap_err());
    expect![[r#"
        `launch` needs a `program`: a project file, or one agent
        error: cannot run gone.asl: there is no such file
        error: `<-` has no body after it
          --> bad.asl:1:5
          help: add a statement, or end the plan with `.` and no `<-`
        the arguments of `launch` are wrong: unknown variant `soon`, expected `early` or `late`
        cannot write a.asl: that is the name of a program or project, which this would overwrite
        no program is launched
        nothing has the id 0; the run may have moved on
        nothing has the id 99; the run may have moved on
        no living agent is thread 7
        fleece has no request `teleport`"#]]
    .assert_eq(&refusals.join("\n").replace(folder.path("").to_str().unwrap(), ""));
    editor.request("configurationDone", json!({}));
    editor.request("launch", json!({ "program": "a.asl" }));
    assert_eq!(editor.stop(), "exit 3");
    editor.disconnect();
}

#[test]
fn a_disconnect_ends_an_endless_query() {
    let folder = Folder::with(&[("a.asl", "!a.\n+!a <- .print(in); ?(.range(X, 1, 999999999999) & X < 0).")]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({ "stopOnEntry": true }));
    editor.walk("configurationDone next");
    editor.request("continue", json!({ "threadId": 1 }));
    editor.disconnect();
}

#[test]
fn input_that_is_not_the_protocol_ends_it_with_an_error() {
    let folder = Folder::with(&[]);
    let mut editor = Editor::start(&folder);
    writeln!(editor.adapter.stdin.as_ref().unwrap(), "hello there").unwrap();
    assert_eq!(editor.adapter.wait().unwrap().code(), Some(2));
}

#[test]
fn a_long_list_comes_in_pages() {
    let facts: String = (0..300).map(|number| format!("n({number}). ")).collect();
    let folder = Folder::with(&[("a.asl", &format!("{facts} !a. +!a <- true; .print(x)."))]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({ "stopOnEntry": true }));
    editor.go();
    let beliefs = editor.scopes(0).remove(1);
    let default = editor.members(&beliefs).remove(0);
    assert_eq!(default["indexedVariables"], 300);
    let page = json!({ "variablesReference": default["variablesReference"], "filter": "indexed", "start": 200, "count": 1 });
    expect![[r#"{"variables":[{"name":"n/1","value":"n(200)[source(self)]","variablesReference":0}]}"#]]
        .assert_eq(&editor.request("variables", page).to_string());
}

#[cfg(unix)]
#[test]
fn a_breakpoint_holds_through_a_link() {
    let folder = Folder::with(&[("real/a.asl", "!a.\n+!a <- .print(x).")]);
    std::os::unix::fs::symlink(folder.path("real"), folder.path("link")).unwrap();
    let mut editor = Editor::launch(&folder, "link/a.asl", json!({}));
    editor.break_at("real/a.asl", json!([{ "line": 2 }]));
    assert_eq!(editor.go(), "breakpoint in a: +!a a.asl:2:8");
}
