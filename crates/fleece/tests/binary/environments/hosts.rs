//! Java and Python. All but the first test need those, so `cargo xtask test-hosts` runs them.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use expect_test::expect;
use serde_json::json;

use super::child::{eventually, is_gone};
use crate::dap::editor::Editor;
use crate::folder::{Folder, test_data};
use crate::transcript::by_agent;

const IMPORTS: &str = "import jason.asSemantics.*; import jason.asSyntax.*; import jason.environment.*;";

fn environment(members: &str) -> String {
    format!("{IMPORTS}\npublic class Room extends Environment {{\n{members} }}")
}

fn acting(body: &str) -> String {
    environment(&format!("public boolean executeAction(String agent, Structure action) {{ {body} }}"))
}

fn internal_action(body: &str) -> String {
    format!(
        "package my; {IMPORTS} public class act extends DefaultInternalAction {{
        public Object execute(TransitionSystem ts, Unifier un, Term[] args) throws Exception {{ {body} }} }}"
    )
}

/// Its home has Jason's jar alone, and shares its cache with the other tests.
fn with_jason(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(&[
        ("m.mas2j", "MAS m { environment: Room agents: a; }"),
        ("a.asl", "!g. +!g <- go; .print(done)."),
    ]);
    files.iter().for_each(|(name, text)| folder.write(name, text));
    let [jar, jdk] = ["JASON_JAR", "JAVA_HOME"].map(|name| std::env::var(name).expect("the xtask sets this"));
    folder.write(
        ".home/.m2/repository/io/github/jason-lang/jason-interpreter/3.3.0/jason-interpreter-3.3.0.jar",
        fs::read(jar).unwrap(),
    );
    folder.write("fleece.toml", format!("[java]\nhome = {jdk:?}"));
    folder
}

#[test]
fn a_missing_jason_or_jdk_comes_with_the_command_that_gets_it() {
    let folder = Folder::with(&[
        ("m.mas2j", "MAS m { environment: Room agents: a; }"),
        ("a.asl", "!g. +!g <- go."),
        ("Room.java", ""),
    ]);
    expect![[r#"
        --- stderr
        error: the project's Java classes need the jar of Jason 3, and there is none in JASON_HOME, or in the caches of Maven and Gradle
          --> m.mas2j:1:9
          help: get it with `mvn dependency:get -Dartifact=io.github.jason-lang:jason-interpreter:3.3.0`, or name yours as `jason` under `[jars]` in fleece.toml
          help: `--stub-actions` runs the agents without them
        --- exit 1
        --- stderr
        warning: the project's Java classes need the jar of Jason 3, and there is none in JASON_HOME, or in the caches of Maven and Gradle
          --> m.mas2j:1:9
          help: get it with `mvn dependency:get -Dartifact=io.github.jason-lang:jason-interpreter:3.3.0`, or name yours as `jason` under `[jars]` in fleece.toml
          their actions are stubbed
        [a] stubbed: go
        --- exit 0
    "#]].assert_eq(&(folder.fleece("run m.mas2j") + &folder.fleece("run m.mas2j --stub-actions")));
    let mut jar = zip::ZipWriter::new(fs::File::create(folder.path("jason.jar")).unwrap());
    jar.start_file("jason/infra/local/RunLocalMAS.class", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut jar, &[0xCA, 0xFE, 0xBA, 0xBE, 0, 0, 0, 143]).unwrap();
    jar.finish().unwrap();
    folder.write("fleece.toml", "[jars]\njason = \"jason.jar\"");
    let output = folder.fleece("run m.mas2j");
    assert!(
        output.contains("need a JDK of version 99 or later") && output.contains("get one with `"),
        "{output}"
    );
}

fn files_below(folder: &Path) -> usize {
    folder
        .read_dir()
        .unwrap()
        .map(|it| it.unwrap().path())
        .map(|it| if it.is_dir() { files_below(&it) } else { 1 })
        .sum()
}

#[test]
#[ignore = "needs Java: cargo xtask test-hosts"]
fn the_java_cases_print_what_they_print_on_jason() {
    let (home, cases) = (with_jason(&[]), test_data().join("java"));
    let files = files_below(&cases);
    for case in cases.read_dir().unwrap().map(|it| it.unwrap().path()) {
        let mut command = home.command("run");
        command.envs(["DISPLAY", "XAUTHORITY", "JAVA_HOME"].map(|name| (name, std::env::var(name).unwrap())));
        let output = command.arg(case.join("main.mas2j")).output().unwrap();
        let [printed, log] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert_eq!(
            by_agent(&printed),
            by_agent(&fs::read_to_string(case.join("expected.txt")).unwrap()),
            "{case:?}\n{log}"
        );
    }
    assert_eq!(files_below(&cases), files);
}

#[test]
#[ignore = "needs Java: cargo xtask test-hosts"]
fn logs_find_their_stream_and_a_build_is_kept_until_a_source_changes() {
    let folder = with_jason(&[
        ("Room.java", &acting(r#"System.out.println("out"); getLogger().info("é"); return true;"#)),
        ("my/act.java", &internal_action(r#"ts.getLogger().info("hello " + args[0]); return true;"#)),
        ("Broken.java", "class Broken extends NotAtHand {}"),
        ("a.asl", "!g. +!g <- my.act(you); go."),
    ]);
    expect![[r#"
        [a] hello you
        --- stderr
        compiling the project's Java classes
        out
        [Environment] é
        --- exit 0
        [a] hello you
        --- stderr
        compiling the project's Java classes
        warning: a: there is no environment to do `go`
          --> a.asl:1:25
          in +!g at a.asl:1:25
          no failure plan takes this, so the intention is dropped
        --- exit 0
    "#]]
    .assert_eq(&(folder.fleece("run m.mas2j") + &folder.fleece("run a.asl")));
    assert!(!folder.fleece("run m.mas2j").contains("compiling"));
    folder.write("Room.java", acting("return 1;"));
    expect![[r#"
        --- stderr
        compiling the project's Java classes
        error: the project's Java classes do not compile
          --> m.mas2j:1:9
          Room.java:3: error: incompatible types: int cannot be converted to boolean
          public boolean executeAction(String agent, Structure action) { return 1; } }
                                                                                ^
          1 error
          help: a jar that they need goes in `lib`, or in `classpath` under `[java]` in fleece.toml
        --- exit 1
    "#]]
    .assert_eq(&folder.fleece("run m.mas2j"));
}

#[test]
#[ignore = "needs Java: cargo xtask test-hosts"]
fn what_is_unsupported_is_named_when_it_is_reached_and_can_be_skipped() {
    let folder = with_jason(&[
        ("my/act.java", &internal_action("return args.length == 0 || ts.getAg().getPL().size() > 0;")),
        ("a.asl", r#"!g. +!g <- .include("b.asl"); !h. -!g[error_msg(M)] <- .print(M)."#),
        ("b.asl", "+!h <- my.act; .print(fine); my.act(plans)."),
    ]);
    expect![[r#"
        [a] fine
        --- stderr
        compiling the project's Java classes
        error: act.java:2 calls `Agent.getPL`, a part of Jason's insides that fleece does not support
          help: `--skip-unsupported`, or `skip-unsupported = true` under `[run]` in fleece.toml, lets only its action fail
        --- exit 1
        [a] fine
        [a] `Agent.getPL` is not supported
        --- stderr
        warning: act.java:2 calls `Agent.getPL`, a part of Jason's insides that fleece does not support; its action fails
        --- exit 0
    "#]].assert_eq(&(folder.fleece("run a.asl") + &folder.fleece("run a.asl --skip-unsupported")));
}

#[test]
#[ignore = "needs Java: cargo xtask test-hosts"]
fn an_environment_that_throws_exits_or_hangs_says_where() {
    let folder = with_jason(&[]);
    let sources = [
        environment(r#"public void init(String[] args) { throw new IllegalStateException("no map"); }"#),
        environment("public void init(String[] args) { new javax.swing.JFrame(); }"),
        acting("return 1 / action.getArity() > 0;"),
        acting(r#"System.err.println("bye"); System.exit(7); return true;"#),
        acting("while (true) { Thread.onSpinWait(); }"),
        acting("System.exit(0); return true;"),
    ];
    let [throws, has_no_display, divides, exits, hangs, stops] = sources.map(|source| {
        folder.write("Room.java", source);
        folder.fleece("run m.mas2j --env-timeout 5")
    });
    for (output, parts) in [
        (
            throws,
            ["could not start: java.lang.IllegalStateException: no map", "Room.init(Room.java:3)", "exit 1"],
        ),
        (has_no_display, ["HeadlessException", "xvfb-run", "exit 1"]),
        (divides, ["ArithmeticException", "waited for the result of `go`", "exit 0"]),
        (exits, ["bye", "ended before the run did, with exit status: 7", "exit 1"]),
        (hangs, ["seems to hang", "Room.executeAction(Room.java:3)", "exit 1"]),
        (stops, ["--- stderr\ncompiling the project's Java classes\n--- exit 0"; 3]),
    ] {
        assert!(parts.iter().all(|part| output.contains(part)), "{output}");
    }
}

#[test]
#[ignore = "needs Java: cargo xtask test-hosts"]
fn the_jvm_ends_with_fleece() {
    let folder = with_jason(&[(
        "Room.java",
        &acting(
            r#"try { java.nio.file.Files.writeString(java.nio.file.Path.of("pid"), ProcessHandle.current().pid() + "\n");
        Thread.sleep(100000); } catch (Exception e) {} return true;"#,
        ),
    )]);
    let mut fleece = folder.command("run m.mas2j").stderr(Stdio::null()).spawn().unwrap();
    eventually("the action has begun", || {
        fs::read_to_string(folder.path("pid")).is_ok_and(|it| it.ends_with('\n'))
    });
    assert!(!is_gone(&folder.read("pid")));
    fleece.kill().and_then(|()| fleece.wait()).unwrap();
    eventually("the JVM is gone", || is_gone(&folder.read("pid")));
}

#[test]
#[ignore = "needs Java: cargo xtask test-hosts"]
fn the_debugger_goes_back_over_java_without_running_it_again() {
    let folder = with_jason(&[
        (
            "Room.java",
            &acting(r#"System.out.println("acted"); addPercept(Literal.parseLiteral("seen")); return true;"#),
        ),
        (
            "my/act.java",
            &internal_action("return un.unifies(args[0], ASSyntax.createNumber(Math.random()));"),
        ),
        ("a.asl", "!g. +!g <- go; ?seen; my.act(R);\n.print(R)."),
    ]);
    let mut editor = Editor::launch(&folder, "m.mas2j", json!({}));
    editor.break_at("a.asl", json!([{ "line": 2 }]));
    editor.go();
    let drawn = editor.say("R");
    editor.walk("reverseContinue continue");
    assert_eq!((editor.say("R"), editor.step("continue")), (drawn, "exit 0".to_owned()));
    assert_eq!(editor.output.matches("acted").count(), 1);
}

#[test]
#[ignore = "needs Python: cargo xtask test-hosts"]
fn the_python_example_runs() {
    let mut command = Folder::with(&[]).command("run");
    let (example, path) = (test_data().join("python-lift"), std::env::var("PATH").unwrap());
    let output = command.current_dir(&example).env("PATH", path).arg("main.mas2j").output().unwrap();
    assert_eq!(
        String::from_utf8(output.stdout).unwrap(),
        fs::read_to_string(example.join("expected.txt")).unwrap()
    );
}
