//! Renames and assists through the server. After each, the program must print what it did before.

use lsp_types::{DocumentChangeOperation, DocumentChanges, OneOf, TextEdit, Url, WorkspaceEdit};
use serde_json::{Value, json};

use crate::client::Client;
use crate::folder::Folder;

fn shop() -> Folder {
    Folder::with(&[
        ("main.mas2j", "MAS shop { agents: buyer [goals=\"order(3)\"]; seller; }"),
        ("buyer.asl", "+!order(N) <- .send(seller, achieve, till::sell(N)).\n+bill(Sum) <- .print(Sum).\n"),
        ("seller.asl", "{ include(\"till.asl\", till) }\n"),
        (
            "till.asl",
            "price(5).\n+!sell(N)[source(Who)] <- ?price(P); Net = N * P; Sum = Net + 1; !charge(Who, Sum).\n\
             +!charge(Who, Sum) <- .count(::price(_), C); .send(Who, tell, bill(Sum + C)).\n",
        ),
    ])
}

/// Changes the files on disk, which hold only ASCII and LF.
fn apply(edit: &Value) {
    let edit: WorkspaceEdit = serde_json::from_value(edit.clone()).unwrap();
    let mut by_file: Vec<(Url, Vec<TextEdit>)> = edit.changes.into_iter().flatten().collect();
    if let Some(DocumentChanges::Operations(operations)) = edit.document_changes {
        for operation in operations {
            let DocumentChangeOperation::Edit(it) = operation else { continue };
            let plain =
                it.edits.into_iter().filter_map(|it| if let OneOf::Left(it) = it { Some(it) } else { None });
            by_file.push((it.text_document.uri, plain.collect()));
        }
    }
    assert!(!by_file.is_empty());
    for (uri, mut edits) in by_file {
        let path = uri.to_file_path().unwrap();
        let mut text = std::fs::read_to_string(&path).unwrap_or_default();
        edits.sort_by_key(|edit| std::cmp::Reverse(edit.range.start));
        for edit in edits {
            let [start, end] = [edit.range.start, edit.range.end].map(|at| {
                text.split_inclusive('\n').take(at.line as usize).map(str::len).sum::<usize>()
                    + at.character as usize
            });
            text.replace_range(start..end, &edit.new_text);
        }
        std::fs::write(path, text).unwrap();
    }
}

/// The range of the first `piece` in a file.
fn place(client: &Client<'_>, folder: &Folder, name: &str, piece: &str) -> Value {
    let text = folder.read(name);
    let (line, column) =
        text.lines().enumerate().find_map(|(line, it)| Some((line, it.find(piece)?))).unwrap();
    let [start, end] =
        [column, column + piece.len()].map(|column| json!({ "line": line, "character": column }));
    json!({ "textDocument": { "uri": client.uri(name) }, "position": start, "range": { "start": start, "end": end } })
}

fn actions(folder: &Folder, name: &str, piece: &str, only: Value) -> Vec<Value> {
    let mut client = Client::start(folder, &[""], json!({}));
    let mut params = place(&client, folder, name, piece);
    params["context"] = json!({ "diagnostics": [], "only": only });
    client.request("textDocument/codeAction", params).as_array().unwrap().clone()
}

fn assist(folder: &Folder, name: &str, piece: &str, title: &str) {
    let actions = actions(folder, name, piece, Value::Null);
    apply(&actions.iter().find(|it| it["title"].as_str().unwrap().starts_with(title)).unwrap()["edit"]);
}

#[test]
fn renames_keep_the_meaning() {
    let folder = shop();
    let before = folder.fleece("run main.mas2j");
    assert!(before.starts_with("[buyer] 17\n"), "{before}");
    for (name, old, new) in [
        ("till.asl", "sell", "vend"),
        ("buyer.asl", "order", "buy"),
        ("buyer.asl", "bill", "invoice"),
        ("till.asl", "price", "cost"),
        ("till.asl", "Net", "Base"),
        ("buyer.asl", "till", "desk"),
    ] {
        let mut client = Client::start(&folder, &[""], json!({}));
        let mut params = place(&client, &folder, name, old);
        assert_eq!(client.request("textDocument/prepareRename", params.clone()), params["range"]);
        params["newName"] = json!(new);
        apply(&client.request("textDocument/rename", params));
        assert_eq!(folder.fleece("run main.mas2j"), before, "after renaming {old}");
    }
}

#[test]
fn a_refused_rename_says_why() {
    let folder = shop();
    let mut client = Client::start(&folder, &[""], json!({}));
    let mut params = place(&client, &folder, "till.asl", "Net");
    params["newName"] = json!("Sum");
    let id = client.begin("textDocument/rename", params);
    assert_eq!(client.reply(id)["error"]["message"], "there is already a variable `Sum`, at till.asl:2");
}

#[test]
fn names_follow_files_that_move() {
    let folder = shop();
    let before = folder.fleece("run main.mas2j");
    let mut client = Client::start(&folder, &[""], json!({}));
    let moves = [("till.asl", "lib/desk.asl"), ("seller.asl", "lib/vendor.asl")];
    let files = moves.map(|(old, new)| json!({ "oldUri": client.uri(old), "newUri": client.uri(new) }));
    apply(&client.request("workspace/willRenameFiles", json!({ "files": files })));
    for (old, new) in moves {
        folder.write(new, folder.read(old));
        std::fs::remove_file(folder.path(old)).unwrap();
    }
    assert_eq!(folder.fleece("run main.mas2j"), before);
}

#[test]
fn assists_keep_the_meaning() {
    let folder = shop();
    let before = folder.fleece("run main.mas2j");
    for (piece, title) in [
        ("?price(P); Net = N * P;", "Extract a subgoal"),
        ("+!charge", "Add a failure plan"),
        ("+!sell", "Extract into"),
        ("price(5)", "Make"),
    ] {
        assist(&folder, "till.asl", piece, title);
        assert_eq!(folder.fleece("run main.mas2j"), before, "after `{title}`");
    }
}

#[test]
fn twoapl_assists_keep_the_meaning() {
    for text in [
        "Beliefs: p(1, 2).\nPlans: go(1)\nPC-rules:\ngo(X) <- true | { B(p(X, Y)); print(X); print(Y) }\n",
        "beliefs: p(1, 2).\nplans: go(1);\npcrules:\ngo(X) <- true | { B(p(X, Y)); print(X); print(Y); }\n",
    ] {
        let folder = Folder::with(&[("a.2apl", text)]);
        for (piece, title) in [
            ("B(p(X, Y)); print(X)", "Extract a subgoal"),
            ("go(1)", "Add a failure plan"),
            ("p(1, 2)", "Add `"),
            ("go(X)", "Extract into"),
        ] {
            assist(&folder, "a.2apl", piece, title);
            assert_eq!(
                folder.fleece("run a.2apl"),
                "[a] 1\n[a] 2\n--- stderr\n--- exit 0\n",
                "after `{title}`"
            );
        }
    }
}

#[test]
fn only_the_kinds_that_are_asked_for_come() {
    let folder = Folder::with(&[("a.asl", "!g.\n+!g <- !lost.\n")]);
    let kinds = |only| {
        let mut kinds: Vec<Value> =
            actions(&folder, "a.asl", "!lost", only).iter().map(|it| it["kind"].clone()).collect();
        kinds.dedup();
        kinds
    };
    assert_eq!(kinds(json!(["quickfix"])), ["quickfix"]);
    assert_eq!(kinds(json!(["refactor"])), ["refactor.rewrite", "refactor.extract"]);
}

#[test]
fn a_quick_fix_and_formatting_mend_a_file() {
    let folder = Folder::with(&[("a.asl", "!strat.\n+!start<-\n.print( hello );\n          .print(world).")]);
    let fixes = actions(&folder, "a.asl", "strat", json!(["quickfix"]));
    assert_eq!(fixes[0]["diagnostics"][0]["code"], "no-plan-for-goal");
    apply(&fixes[0]["edit"]);
    let mut client = Client::start(&folder, &[""], json!({}));
    let uri = client.uri("a.asl");
    let params = json!({ "textDocument": { "uri": uri }, "options": { "tabSize": 2, "insertSpaces": true } });
    apply(
        &json!({ "changes": { uri.as_str().unwrap(): client.request("textDocument/formatting", params) } }),
    );
    assert_eq!(folder.read("a.asl"), "!start.\n+!start\n    <- .print(hello);\n       .print(world).\n");
}
