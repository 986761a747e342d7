//! `fleece inspect` on a trace.

use expect_test::expect;

use crate::folder::Folder;

fn recorded() -> Folder {
    let folder = Folder::with(&[("a.asl", "!go.\n+!go <- +one; +two; .wait(never).")]);
    folder.fleece("run a.asl --trace t.jsonl --dump-state run.json");
    folder
}

#[test]
fn a_trace_opens_as_the_state_of_its_run() {
    let folder = recorded();
    expect![[r#"
        agent a, after 3 cycles
          modules
            a.asl as default
          beliefs in default
            one[source(self)]
            two[source(self)]
          intention 1, waiting for `never` to hold
            +!go at a.asl:2:21
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("inspect t.jsonl --dump-state opened.json"));
    assert_eq!(folder.read("opened.json"), folder.read("run.json"));
}

#[test]
fn a_trace_that_is_cut_anywhere_opens_as_far_as_it_goes() {
    let folder = recorded();
    let trace = folder.read("t.jsonl");
    let [one, two] = ["one", "two"].map(|name| trace.find(&format!(r#""text":"{name}"#)).unwrap());
    folder.write("cut.jsonl", &trace[..two]);
    expect![[r#"
        agent a, after 2 cycles
          modules
            a.asl as default
          beliefs in default
            one[source(self)]
          events
            +one[source(self)]
          intention 1
            +!go at a.asl:2:9
        --- stderr
        warning: the trace is cut off: it goes as far as round 2, and the run went on or was killed
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("inspect cut.jsonl"));
    for end in (one..trace.len() - 2).step_by(61) {
        folder.write("cut.jsonl", &trace[..end]);
        let shown = folder.fleece("inspect cut.jsonl");
        assert!(shown.contains("cut off") && shown.ends_with("exit 0\n"), "{shown}");
    }
}

#[test]
fn what_a_later_release_adds_is_passed_over() {
    let folder = recorded();
    let later =
        folder.read("t.jsonl").replacen('\n', "\n{\"round\":1,\"agent\":\"a\",\"kind\":\"dream\"}\n", 1);
    folder.write("later.jsonl", later.replace("\"by\":", "\"mood\":3,\"by\":"));
    assert_eq!(folder.fleece("inspect later.jsonl"), folder.fleece("inspect t.jsonl"));
}

#[test]
fn what_is_no_trace_of_this_release_is_refused() {
    let folder = recorded();
    folder.write("new.jsonl", folder.read("t.jsonl").replacen("\"version\":1", "\"version\":2", 1));
    folder.write("empty.jsonl", "");
    let commands = ["new.jsonl", "empty.jsonl", "run.json", "gone.jsonl", "t.jsonl --dump-state t.jsonl"];
    expect![[r#"
        --- stderr
        error: cannot open new.jsonl: it is a trace of version 2, and this fleece reads up to version 1; use a newer one
        --- exit 2
        --- stderr
        error: cannot open empty.jsonl: it is cut off before the end of its first line
        --- exit 2
        --- stderr
        error: cannot open run.json: it is neither a trace, nor a .mas2j, .jcm, .mas, .asl or .2apl file
        --- exit 2
        --- stderr
        error: cannot open gone.jsonl: there is no such file
        --- exit 2
        --- stderr
        error: cannot write t.jsonl: that is the trace itself
        --- exit 2
    "#]].assert_eq(&commands.map(|it| folder.fleece(&format!("inspect {it}"))).concat());
}
