//! `fleece inspect --html`, as far as it can be tested without a browser. `cargo xtask test-page` does the rest.

use std::fs;

use expect_test::expect;
use fleece_inspect::page::Page;
use fleece_inspect::trace::Listener;
use fleece_inspect::{Line, Record};
use serde_json::{Value, json};

use crate::folder::Folder;

const GREETER: (&str, &str) = ("a.asl", "!g. +!g <- +began; .print(hello); +ended.");

fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    text.split_once(before).unwrap().1.split_once(after).unwrap().0
}

fn data(page: &str) -> Value {
    serde_json::from_str(between(page, r#"type="application/json">"#, "</script>")).unwrap()
}

fn has_text(data: &Value, text: &str) -> bool {
    data["pool"].as_array().unwrap().contains(&json!(text))
}

#[test]
fn a_run_and_its_trace_give_the_same_page() {
    let folder = Folder::with(&[GREETER]);
    expect![[r#"
        [a] hello
        --- stderr
        wrote run.html
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("inspect a.asl --html run.html --trace t.jsonl --dump-state s.json"));
    folder.fleece("inspect t.jsonl --html trace.html");
    let page = folder.read("run.html");
    assert_eq!(data(&page), data(&folder.read("trace.html")));
    assert!(has_text(&data(&page), "ended[source(self)]"));
    assert!(between(&page, "<noscript>", "</noscript>").contains("ended[source(self)]"));
    assert!(folder.read("s.json").contains("ended[source(self)]"));
}

#[test]
fn a_question_is_answered_beside_the_page() {
    let folder = Folder::with(&[GREETER]);
    let output = folder.command("inspect a.asl --html p.html --ask").arg("why began").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("began"));
    assert_eq!(data(&folder.read("p.html"))["status"], "quiet");
}

#[test]
fn program_text_is_never_markup() {
    let folder = Folder::with(&[("a.asl", r#"said("</script></noscript><img src=x><!--")."#)]);
    folder.fleece("inspect a.asl --html p.html");
    let page = folder.read("p.html");
    assert!(!page.contains("<img") && !page.contains("<!--"));
    assert!(has_text(&data(&page), r#"said("</script></noscript><img src=x><!--")[source(self)]"#));
}

#[test]
fn a_cut_off_trace_opens_as_far_as_it_goes() {
    let folder = Folder::with(&[GREETER]);
    folder.fleece("run a.asl --trace t.jsonl");
    let trace = folder.read("t.jsonl");
    folder.write("t.jsonl", &trace[..trace.find("+ended").unwrap()]);
    assert!(folder.fleece("inspect t.jsonl --html p.html").ends_with("wrote p.html\n--- exit 0\n"));
    let data = data(&folder.read("p.html"));
    assert_eq!(data["status"], "cut-off");
    assert!(data["notice"].as_str().unwrap().starts_with("the trace is cut off"));
    assert!(has_text(&data, "began[source(self)]") && !has_text(&data, "ended[source(self)]"));
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_the_run() {
    let output = Folder::with(&[GREETER]).fleece("inspect a.asl --html missing/p.html");
    assert!(output.starts_with("--- stderr\nerror: cannot write missing/p.html: "), "{output}");
    assert!(output.ends_with("--- exit 2\n"));
}

#[test]
fn the_page_replaces_nothing_that_the_command_needs() {
    let folder = Folder::with(&[GREETER]);
    folder.fleece("run a.asl --trace t.jsonl");
    let trace = folder.read("t.jsonl");
    let refusals = [
        "a.asl --html a.asl",
        "t.jsonl --html ./t.jsonl",
        "a.asl --html x --trace x",
        "a.asl --html x --dump-state x",
    ]
    .map(|arguments| folder.fleece(&format!("inspect {arguments}")));
    expect![[r#"
        error: cannot write a.asl: that is the name of a program or project, which this would overwrite
        error: cannot write ./t.jsonl: that is the file to inspect
        error: cannot write x: `--trace` writes that file too
        error: cannot write x: `--dump-state` writes that file too
    "#]]
    .assert_eq(&refusals.concat().replace("--- stderr\n", "").replace("--- exit 2\n", ""));
    assert_eq!((folder.read("a.asl").as_str(), folder.read("t.jsonl")), (GREETER.1, trace));
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_the_page_onto_a_program() {
    let folder = Folder::with(&[GREETER, ("b.asl", "kept.")]);
    std::os::unix::fs::symlink("b.asl", folder.path("soft.html")).unwrap();
    fs::hard_link(folder.path("a.asl"), folder.path("hard.html")).unwrap();
    for link in ["soft.html", "hard.html"] {
        assert!(folder.fleece(&format!("inspect a.asl --html {link}")).ends_with("--- exit 2\n"));
    }
    assert_eq!([folder.read("a.asl"), folder.read("b.asl")], [GREETER.1, "kept."]);
}

#[test]
fn a_program_that_does_not_start_leaves_the_page_as_it_was() {
    let folder = Folder::with(&[("a.asl", "+!g <- (."), ("old.html", "old")]);
    for page in ["new.html", "old.html"] {
        assert!(folder.fleece(&format!("inspect a.asl --html {page}")).ends_with("--- exit 1\n"));
    }
    assert!(!fs::exists(folder.path("new.html")).unwrap());
    assert_eq!(folder.read("old.html"), "old");
}

#[cfg(unix)]
#[test]
fn ctrl_c_still_writes_the_page() {
    use std::io::BufRead;
    use std::process::Stdio;
    let folder = Folder::with(&[("a.asl", "!g. +!g <- +began; .print(ready); .wait(3600000).")]);
    let mut run = folder
        .command("inspect a.asl --html p.html")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    std::io::BufReader::new(run.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", run.id())]).status().unwrap();
    assert!(run.wait().unwrap().success());
    let data = data(&folder.read("p.html"));
    assert_eq!(data["status"], "interrupted");
    assert!(has_text(&data, "began[source(self)]"));
}

fn print_in(page: &mut Page, rounds: std::ops::Range<u64>, padding: usize) {
    for round in rounds {
        let record = Record::Print { text: format!("{round}{}", " ".repeat(padding)) };
        page.see(&Line { round, agent: "a".to_owned(), record });
    }
}

#[test]
fn an_update_has_only_the_news_until_its_cursor_is_folded_away() {
    let mut page = Page::new(100);
    print_in(&mut page, 0..50, 0);
    assert_eq!(data(&page.html(None))["status"], "running");
    let cursor = page.cursor();
    print_in(&mut page, 50..60, 0);
    let news = json!(page.update(Some(cursor)));
    assert!(news["base"].is_null() && has_text(&news, "59") && !has_text(&news, "48"));
    print_in(&mut page, 60..1000, 0);
    let reset = json!(page.update(Some(cursor)));
    assert!(reset["base"].is_array() && has_text(&reset, "999"));
    assert!((75..=100).contains(&reset["moments"].as_array().unwrap().len()));
}

#[test]
fn long_lines_reach_the_limit_sooner() {
    let mut page = Page::new(100);
    print_in(&mut page, 0..90, 5000);
    assert!(json!(page.update(None))["moments"].as_array().unwrap().len() <= 10);
}
