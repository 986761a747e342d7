//! The children here are shell scripts, so that these tests need no other tool.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use expect_test::expect;
use serde_json::json;

use crate::dap::editor::Editor;
use crate::folder::Folder;

/// `say TYPE MEMBERS` writes a line, and `next` reads one, setting `$line` and `$id`.
const PRELUDE: &str = r#"say() { printf '{"type":"%s"%s}\n' "$1" "${2:+,$2}"; }
next() { read -r line || exit 0; case $line in *'"stop"'*) exit 0;; esac; id=${line#*'"id":'}; id='"id":'${id%%,*}; }
next
"#;

fn system(script: &str, agent: &str) -> Folder {
    Folder::with(&[
        ("fleece.toml", "[environments]\nworld = [\"/bin/sh\", \"world.sh\"]"),
        ("m.mas2j", "MAS m { environment: world(1, \"b c\") agents: a; }"),
        ("world.sh", &format!("{PRELUDE}{script}")),
        ("a.asl", agent),
    ])
}

pub fn eventually(what: &str, holds: impl Fn() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "it is not so that {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// One that no parent has collected yet counts as gone.
pub fn is_gone(pid: &str) -> bool {
    let state = Command::new("ps").args(["-o", "stat=", "-p", pid.trim()]).output().unwrap().stdout;
    matches!(state.trim_ascii().first(), None | Some(b'Z'))
}

#[test]
fn the_lines_of_fleece_are_as_documented() {
    let script = r#"echo "$line" >&2; say ready '"actions":["my.pick"]'
        while next; do echo "$line" >&2; case $line in
            *'"act"'*) say percepts '"agent":"a","add":["p(-1, \"s\")", {"name":"Q","args":[[1]],"negated":true}]'; say done "$id";;
            *'"call"'*) say answers "$id"',"answers":[[1],[2]],"more":true';;
            *'"more"'*) say answers "$id"',"answers":[[{"string":"x"}]]';;
        esac; done"#;
    let agent = r#"!g. +!g <- go(1.5, north, "s", [a|T], ns::~f(x)[y]); .findall(X, my.pick(X), Xs); .print(Xs); .create_agent(b).
        +p(N, S) <- .print(N, S)."#;
    expect![[r#"
        [a] -1s
        [a] [1,2,"x"]
        --- stderr
        {"type":"start","version":1,"name":"world","args":["1","b c"],"parameters":{"size":"9"},"agents":["a"],"seed":0}
        {"type":"act","id":1,"agent":"a","name":"go","args":[1.5,"north",{"string":"s"},{"list":["a"],"tail":{"var":0,"called":"T"}},{"name":"f","args":["x"],"annots":["y"],"ns":"ns","negated":true}],"text":"go(1.5,north,\"s\",[a|T],ns::~f(x)[y])"}
        {"type":"call","id":2,"agent":"a","name":"my.pick","args":[{"var":0,"called":"X"}],"usage":"condition","vars":["X"]}
        {"type":"more","id":2,"agent":"a"}
        {"type":"joined","agent":"b"}
        --- exit 0
    "#]].assert_eq(&system(script, agent).fleece("run m.mas2j --set world.size=9 --seed 0"));
}

#[test]
fn a_pending_action_holds_one_intention_and_an_active_child_keeps_the_run_alive() {
    let script = r#"say ready; next; slow=$id; say pending "$id"; next; say done "$id"; say active; say failed "$slow"',"reason":"no"'
        sleep 0.2; for n in 1 2 3; do say percepts '"set":["tick('$n')"]'; done; say idle; next"#;
    let agent = "!a. !b. +!a <- slow. -!a[error_msg(M)] <- .print(M). +!b <- .print(meanwhile); quick. +tick(N) <- .print(N).";
    expect![[r#"
        [a] meanwhile
        [a] no
        [a] 1
        [a] 2
        [a] 3
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&system(script, agent).fleece("run m.mas2j --clock virtual"));
}

#[test]
fn a_child_that_crashes_hangs_or_writes_nonsense_is_named_with_its_output() {
    let scripts = [
        "echo 'no licence' >&2; exit 3",
        "say ready; next; echo 'out of ink' >&2; exit 4",
        "echo 'still loading' >&2; sleep 100",
        "say ready; next; next",
        "say ready; next; echo Hello; next",
        r#"say ready; next; say percepts '"add":["p("]'; next"#,
        r#"say ready; next; say done '"id":99'; next"#,
        "say ready; next; say done; next",
    ];
    let outcomes = std::thread::scope(|scope| {
        let run =
            |script| system(script, "!g. +!g <- go; .print(never).").fleece("run m.mas2j --env-timeout 2");
        scripts.map(|script| scope.spawn(move || run(script))).map(|thread| thread.join().unwrap())
    });
    expect![[r#"
        --- stderr
        no licence
        error: the environment `world` ended before the run did, with exit status: 3
          --> m.mas2j:1:9
        --- exit 1
        --- stderr
        out of ink
        error: the environment `world` ended before the run did, with exit status: 4
        --- exit 1
        --- stderr
        still loading
        error: the environment `world` seems to hang: for 2 s it has not said that it is `ready`
          --> m.mas2j:1:9
          help: it must flush each line that it writes; if it only needs longer, raise `--env-timeout`
        --- exit 1
        --- stderr
        error: the environment `world` seems to hang: for 2 s it has not said how `go` of a went
          help: it must flush each line that it writes; if it only needs longer, raise `--env-timeout`
        --- exit 1
        --- stderr
        error: the environment `world` wrote a line that is not of the protocol: it is not JSON
          the line: Hello
          help: standard output is for the protocol alone; write all else to standard error
        --- exit 1
        --- stderr
        error: the environment `world` wrote a line that is not of the protocol: `p(` is not a term: expected a term after `(`
          the line: {"type":"percepts","add":["p("]}
          help: docs/protocol.md has each line; a JSON string is read as source, and text is {"string":"…"}
        --- exit 1
        --- stderr
        error: the environment `world` spoke of the id 99, which no action under way has
        --- exit 1
        --- stderr
        error: the environment `world` wrote a line that is not of the protocol: missing field `id`
          the line: {"type":"done"}
          help: docs/protocol.md has each line; a JSON string is read as source, and text is {"string":"…"}
        --- exit 1
    "#]].assert_eq(&outcomes.concat());
    assert!(
        system("", "")
            .fleece("run m.mas2j --env no-such-program")
            .contains("cannot start the environment `world`")
    );
}

#[test]
fn no_process_is_left_however_fleece_ends() {
    let script = "trap '' INT TERM; sleep 1000 & echo $! $$ > new; mv new pids; say ready; say active; while :; do sleep 1; done";
    for signal in ["INT", "TERM", "KILL"] {
        let folder = system(script, "");
        let mut fleece = folder.command("run m.mas2j").stderr(Stdio::null()).spawn().unwrap();
        eventually("the child has started", || folder.path("pids").exists());
        assert!(
            Command::new("/bin/sh")
                .args(["-c", &format!("kill -s {signal} {}", fleece.id())])
                .status()
                .unwrap()
                .success()
        );
        fleece.wait().unwrap();
        eventually("its processes are gone", || folder.read("pids").split(' ').all(is_gone));
    }
}

#[test]
fn stepping_back_asks_the_child_nothing_again() {
    let script = r#"say ready '"actions":["my.draw"]'; n=0; while next; do n=$((n + 1)); echo $n >> asked; case $line in
        *'"act"'*) say pending "$id"; sleep 0.05; say percepts '"set":["n('$n')"]'; say done "$id";;
        *) say answers "$id"',"answers":[['$n']]';;
    esac; done"#;
    let folder =
        system(script, "!g. +!g <- go; my.draw(D); ?n(N);\n.print(N, D);\ngo; .wait(10); ?n(M);\n.print(M).");
    let mut editor = Editor::launch(&folder, "m.mas2j", json!({}));
    editor.break_at("a.asl", json!([{ "line": 2 }, { "line": 4 }]));
    editor.walk("configurationDone continue reverseContinue");
    assert_eq!(editor.say("N + D * 10"), "21");
    assert!(editor.say("+x").contains("cannot go back with the agents"));
    editor.walk("reverseContinue continue continue");
    assert_eq!(editor.say("M"), "3");
    assert_eq!(editor.step("continue"), "exit 0");
    assert_eq!((folder.read("asked").as_str(), editor.output.matches("[a] 12").count()), ("1\n2\n3\n", 1));
}

#[test]
fn checking_and_listing_start_nothing() {
    let folder = system("touch started; say ready; next", "");
    folder.write(
        "fleece.toml",
        "[environments]\nworld = [\"/bin/sh\", \"world.sh\"]\nx_test = [\"/bin/sh\", \"world.sh\"]",
    );
    folder.write("x_test.2apl", "Beliefs: a.");
    ["check", "test --list", "graph m.mas2j", "fmt"].iter().for_each(|command| drop(folder.fleece(command)));
    assert!(!folder.path("started").exists());
    folder.fleece("test");
    assert!(folder.path("started").exists());
}

#[test]
fn a_quiet_percept_waits_until_something_else_wakes_the_agent() {
    let script = r#"say ready; next; say pending "$id"; sleep 0.3; say percepts '"add":["half"],"quiet":true'; sleep 0.1
        say percepts '"set":["whole"],"quiet":true'; say done "$id"; next"#;
    let output = system(script, "!g. +!g <- go. +P[source(percept)] <- .print(P).")
        .fleece("run m.mas2j --clock virtual");
    assert_eq!(output.replace("[source(percept)]", ""), "[a] whole\n--- stderr\n--- exit 0\n");
}
