use expect_test::expect;

use crate::folder::Folder;

fn counter() -> Folder {
    Folder::with(&[
        ("a.asl", "{ include(\"count.asl\", c) }\n!c::tick.\n!idle.\n+!idle <- .wait(never).\n"),
        ("count.asl", "{ namespace(own, local) }\n+!tick <- +own::count(1); .print(ticked).\n"),
    ])
}

#[test]
fn inspect_shows_beliefs_by_namespace_and_what_waits() {
    expect![[r#"
        [a] ticked

        agent a, after 3 cycles
          modules
            a.asl as default
            count.asl as c
          beliefs in #1own, local to count.asl as c
            #1own::count(1)[source(self)]
          intention 2, waiting for `never` to hold
            +!idle at a.asl:4:11
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&counter().fleece("inspect a.asl"));
}

#[test]
fn a_run_says_what_still_waits_and_dumps_its_state() {
    let folder = counter();
    expect![[r#"
        [a] ticked
        --- stderr
        warning: a: the run ended while an intention waited for `never` to hold
          --> a.asl:4:11
          in +!idle at a.asl:4:11
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("run a.asl --dump-state state.json"));
    expect![[r##"
        {
          "version": 1,
          "status": "quiet",
          "agents": {
            "a": {
              "beliefs": [
                "#1own::count(1)[source(self)]"
              ],
              "rules": [],
              "goals": [
                "idle"
              ],
              "events": [],
              "intentions": [
                {
                  "id": 2,
                  "waits_for": "`never` to hold",
                  "plans": [
                    {
                      "trigger": "+!idle",
                      "step": ".wait(never)",
                      "place": {
                        "file": "a.asl",
                        "line": 4,
                        "column": 11
                      },
                      "bindings": {}
                    }
                  ]
                }
              ],
              "mail": [],
              "loads": [
                {
                  "file": "a.asl",
                  "namespace": "default",
                  "locals": []
                },
                {
                  "file": "count.asl",
                  "namespace": "c",
                  "locals": [
                    "#1own"
                  ]
                }
              ],
              "cycles": 3
            }
          },
          "environments": {}
        }
    "##]]
    .assert_eq(&folder.read("state.json"));
}

#[test]
fn a_program_with_a_syntax_error_does_not_start() {
    let folder = Folder::with(&[("a.asl", "!g.\n+!g <- .print(a) .print(b).")]);
    expect![[r#"
        --- stderr
        error: missing `;` after this statement
          --> a.asl:2:17
          help: add `;`. Jason 2 did without it: for such code, put `dialect = "jason2"` in fleece.toml
        --- exit 1
    "#]]
    .assert_eq(&folder.fleece("run a.asl"));
}

#[test]
fn the_limit_on_cycles_is_a_normal_end() {
    let folder = Folder::with(&[("a.asl", "!g(1). +!g(N) <- .print(N); !g(N + 1).")]);
    expect![[r#"
        [a] 1
        [a] 2
        [a] 3
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("run a.asl --max-cycles 5"));
}

#[test]
fn an_unhandled_failure_shows_the_stack_and_why_no_plan_applied() {
    let program = "fuel(2).\n!trip(coast).\n+!trip(To) <- ?fuel(Left); !drive(To, Left * 10).\n\
        +!drive(To, Range) : fuel(F) & F > 10 <- .print(To).\n+!drive(home, _).\n";
    expect![[r#"
        --- stderr
        warning: a: no plan for +!drive(coast,20) applies
          --> a.asl:3:28
          not the plan at a.asl:4:1: `F > 10` is false with F = 2
          not the plan at a.asl:5:1: its trigger is +!drive(home,_)
          in +!trip(coast) at a.asl:3:28 with To = coast, Left = 2
          no failure plan takes this, so the intention is dropped
        --- exit 0
    "#]]
    .assert_eq(&Folder::with(&[("a.asl", program)]).fleece("run a.asl"));
}

#[test]
fn explaining_a_failure_repeats_no_effect() {
    let program = "n(1). n(2). loud(X) :- .print(X). !go. +!go : n(X) & loud(X) & X > 2.";
    for mode in ["early", "late"] {
        let text = Folder::with(&[("a.asl", program)]).fleece(&format!("run a.asl --bindings {mode}"));
        assert!(text.starts_with("[a] 1\n[a] 2\n--- stderr"), "{text}");
        assert!(text.contains("`n(X) & loud(X) & X > 2` is false"), "{text}");
    }
}

#[test]
fn the_agents_of_a_jacamo_project_run() {
    let folder = Folder::with(&[
        (
            "p.jcm",
            "mas m {\n  agent w : worker.asl {\n    instances: 2\n    beliefs: pay(3)\n    goals: work\n  }\n}\n",
        ),
        (
            "src/agt/worker.asl",
            "+!work : pay(P) <- .print(P).\n{ include(\"$jacamoJar/templates/common-cartago.asl\") }",
        ),
    ]);
    expect![[r#"
        [w1] 3
        [w2] 3
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("run p.jcm"));
}

#[test]
fn what_is_unsupported_is_refused_before_the_start_with_an_offer_to_go_on() {
    let folder = Folder::with(&[
        ("p.jcm", "mas m {\n  agent a\n  workspace w {\n    artifact c: tools.Counter\n  }\n}\n"),
        ("p.mas2j", "MAS m {\n  environment: Room\n  agents: a agentClass my.Agent;\n}\n"),
        ("a.asl", "!g. +!g <- .print(started)."),
    ]);
    expect![[r#"
        --- stderr
        error: `workspace w` is not supported: it needs JaCaMo's artifacts or organisations
          --> p.jcm:3:3
          help: to go on without it, pass `--skip-unsupported`, or set `skip-unsupported = true` under `[run]` in fleece.toml
        --- exit 1
    "#]]
    .assert_eq(&folder.fleece("run p.jcm"));
    expect![[r#"
        --- stderr
        error: `agentClass my.Agent` is not supported: it replaces a part of Jason's interpreter, and the agents run in fleece
          --> p.mas2j:3:13
          help: to go on without it, pass `--skip-unsupported`, or set `skip-unsupported = true` under `[run]` in fleece.toml
        --- exit 1
        [a] started
        --- stderr
        warning: `agentClass my.Agent` is not supported: it replaces a part of Jason's interpreter, and the agents run in fleece
          --> p.mas2j:3:13
          the run goes on without it
        warning: cannot find the environment `Room` among the project's Java sources and jars
          --> p.mas2j:2:3
          help: write it as `Room.env.asl`, name its program under `[environments]` in fleece.toml, or pass `--stub-actions`
          the run goes on without it
        --- exit 0
    "#]]
    .assert_eq(&(folder.fleece("run p.mas2j") + &folder.fleece("run p.mas2j --skip-unsupported")));
}

#[test]
fn a_year_passes_on_the_virtual_clock() {
    let program =
        "!g. +!g <- .at(\"now +365 days\", { +!late }). +!late <- .date(Y, M, D); .print([Y, M, D]).";
    expect![[r#"
        [a] [2000,12,31]
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&Folder::with(&[("a.asl", program)]).fleece("run a.asl --clock virtual"));
}

#[test]
fn a_seed_gives_one_run_and_one_trace() {
    let folder = Folder::with(&[
        ("p.mas2j", "MAS m { agents: a #4; }"),
        ("a.asl", "!g. +!g <- .broadcast(tell, n(math.random)). +n(N)[source(S)] <- .print(S, N)."),
    ]);
    let run = |seed: u32| {
        folder.fleece(&format!("run p.mas2j --seed {seed} --trace t.jsonl")) + &folder.read("t.jsonl")
    };
    assert_eq!(run(0), run(0));
    assert_eq!(run(7), run(7));
    assert_ne!(run(7), run(8));
}

#[test]
fn a_trace_has_a_line_for_each_thing_that_happens() {
    let program = "!g.\n+!g <- .create_agent(b); .send(b, tell, hi); .print(sent); .kill_agent(b); .fail.";
    let folder = Folder::with(&[("a.asl", program)]);
    folder.fleece("run a.asl --trace t.jsonl");
    expect![[r#"
        {"kind":"start","version":1,"program":"a.asl","bindings":null,"set":[],"seed":0,"clock":"real","max_cycles":null,"agents":["a"],"environments":{}}
        {"round":1,"agent":"a","kind":"event","trigger":"+!g[source(self)]","intention":null,"cause":null,"plan":{"file":"a.asl","line":2,"column":1},"runs_in":1,"depth":1,"written":{"file":"a.asl","line":1,"column":2}}
        {"round":1,"agent":"a","kind":"step","intention":1,"depth":1,"step":".create_agent(b)","place":{"file":"a.asl","line":2,"column":8}}
        {"round":1,"agent":"a","kind":"intention","kept":0,"id":1,"waits_for":null,"plans":[{"trigger":"+!g","step":".send(b,tell,hi)","place":{"file":"a.asl","line":2,"column":26},"bindings":{}}]}
        {"round":1,"agent":"a","kind":"loads","loads":[{"file":"a.asl","namespace":"default","locals":[]}]}
        {"round":1,"agent":"b","kind":"birth"}
        {"round":2,"agent":"a","kind":"step","intention":1,"depth":1,"step":".send(b,tell,hi)","place":{"file":"a.asl","line":2,"column":26}}
        {"round":2,"agent":"a","kind":"message","to":"b","performative":"tell","content":"hi","id":"mid1","in_reply_to":null}
        {"round":2,"agent":"a","kind":"intention","kept":0,"id":1,"waits_for":null,"plans":[{"trigger":"+!g","step":".print(sent)","place":{"file":"a.asl","line":2,"column":46},"bindings":{}}]}
        {"round":3,"agent":"a","kind":"step","intention":1,"depth":1,"step":".print(sent)","place":{"file":"a.asl","line":2,"column":46}}
        {"round":3,"agent":"a","kind":"print","text":"[a] sent\n"}
        {"round":3,"agent":"a","kind":"intention","kept":0,"id":1,"waits_for":null,"plans":[{"trigger":"+!g","step":".kill_agent(b)","place":{"file":"a.asl","line":2,"column":60},"bindings":{}}]}
        {"round":3,"agent":"b","kind":"receive","id":"mid1"}
        {"round":3,"agent":"b","kind":"post","trigger":"+hi[source(a)]","by":"message"}
        {"round":3,"agent":"b","kind":"belief","text":"hi[source(a)]","was":null,"namespace":"default","predicate":"hi/0","rank":-2,"by":"message"}
        {"round":3,"agent":"b","kind":"event","trigger":"+hi[source(a)]","intention":null,"cause":null,"plan":null}
        {"round":4,"agent":"a","kind":"step","intention":1,"depth":1,"step":".kill_agent(b)","place":{"file":"a.asl","line":2,"column":60}}
        {"round":4,"agent":"a","kind":"intention","kept":0,"id":1,"waits_for":null,"plans":[{"trigger":"+!g","step":".fail","place":{"file":"a.asl","line":2,"column":76},"bindings":{}}]}
        {"round":4,"agent":"b","kind":"death"}
        {"round":5,"agent":"a","kind":"step","intention":1,"depth":1,"step":".fail","place":{"file":"a.asl","line":2,"column":76}}
        {"round":5,"agent":"a","kind":"failure","intention":1,"goal":null,"message":"`.fail` failed","place":{"file":"a.asl","line":2,"column":76},"notes":["in +!g at a.asl:2:76"],"is_handled":false}
        {"round":5,"agent":"a","kind":"report","message":"`.fail` failed","place":{"file":"a.asl","line":2,"column":76},"notes":["in +!g at a.asl:2:76","no failure plan takes this, so the intention is dropped"]}
        {"round":5,"agent":"a","kind":"finish","intention":1}
        {"kind":"end","round":5,"cycles":{"a":5},"status":"quiet"}
    "#]].assert_eq(&folder.read("t.jsonl"));
}

#[test]
fn an_output_file_never_replaces_a_program() {
    let folder = Folder::with(&[("a.asl", "kept.")]);
    expect![[r#"
        --- stderr
        error: cannot write a.asl: that is the name of a program or project, which this would overwrite
        --- exit 2
    "#]]
    .assert_eq(&folder.fleece("run a.asl --trace a.asl"));
    assert_eq!(folder.read("a.asl"), "kept.");
}

#[cfg(unix)]
#[test]
fn ctrl_c_still_writes_the_trace_and_the_state() {
    use std::io::BufRead;
    let folder = Folder::with(&[("a.asl", "!g. +!g <- +began; .print(ready); .wait(3600000).")]);
    let mut command = folder.command("run a.asl --trace t.jsonl --dump-state s.json");
    let mut run = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    std::io::BufReader::new(run.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", run.id())]).status().unwrap();
    assert!(run.wait().unwrap().success());
    let last: serde_json::Value =
        serde_json::from_str(folder.read("t.jsonl").lines().last().unwrap()).unwrap();
    assert_eq!((&last["kind"], &last["status"]), (&"end".into(), &"interrupted".into()));
    assert!(folder.read("s.json").contains("began[source(self)]"));
}
