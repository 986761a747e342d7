use expect_test::expect;
use serde_json::json;

use crate::dap::editor::Editor;
use crate::folder::Folder;

const TANK: &str = "level(0).
own::secret.
percept(Agent, mine(N)) :- own::poured(Agent, N).
+!pour(N)[source(Agent)] : level(L) & setup::argument(0, Most) & L + N <= Most
    <- -+level(L + N); +own::poured(Agent, N).
+!soak <- .wait(100).
+!gauge[result(L)] : level(L).";

#[test]
fn actions_change_percepts_fail_with_reasons_and_hold_only_their_intention() {
    let folder = Folder::with(&[
        ("m.mas2j", "MAS m { environment: tank(5) agents: a; b; }"),
        ("tank.env.asl", TANK),
        (
            "a.asl",
            "!g. +!g : level(0) <- pour(3); ?mine(N); .print(N); !!h; soak; .print(soaked); pour(3).
            +!h <- .all_names(All); .print(All).
            -level(L)[source(S)] <- .print(was(L, S)).
            -!g[error(E), error_msg(M)] <- .print(E, \": \", M).",
        ),
        ("b.asl", "+level(L) : not mine(_) & not _::secret <- .print(L)."),
    ]);
    expect![[r#"
        [b] 0
        [a] was(0,percept)
        [b] 3
        [a] 3
        [a] [a,b]
        [a] soaked
        [a] action_failed: in the environment, no plan for +!pour(3) applies; not the plan at tank.env.asl:4:1: `(L+N) <= Most` is false with L = 3, N = 3, Most = 5
        --- stderr
        --- exit 0
    "#]].assert_eq(&folder.fleece("run m.mas2j --clock virtual --dump-state s.json --trace t.jsonl"));
    let state: serde_json::Value = serde_json::from_str(&folder.read("s.json")).unwrap();
    assert_eq!(
        state["environments"],
        json!({ "tank": { "percepts": ["level(3)"], "percepts_of": { "a": ["mine(3)"] } } })
    );
    folder.fleece("inspect t.jsonl --dump-state again.json");
    assert_eq!(folder.read("s.json"), folder.read("again.json"));
    assert!(
        folder.fleece("check").ends_with("0 errors, 0 warnings\n--- exit 0\n"),
        "{}",
        folder.fleece("check")
    );
}

#[test]
fn a_2apl_agent_gets_results_failures_and_events() {
    let folder = Folder::with(&[
        ("m.mas", "a : a.2apl @tank"),
        ("tank.env.asl", &TANK.replace("argument(0,", "parameter(most,")),
        (
            "a.2apl",
            "Plans: { @tank(pour(2), _); @tank(gauge(), L); print(L); @tank(pour(9), _); print(never) }
            PC-rules: event(E, tank) <- true | print(E)
            PR-rules: @tank(pour(9), R); Rest <- true | print(too_much)",
        ),
    ]);
    expect![[r#"
        [a] level(0)
        [a] level(2)
        [a] mine(2)
        [a] [actionresult(2)]
        [a] too_much
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("run m.mas --set tank.most=4"));
}

#[test]
fn a_test_has_the_environment_that_is_named_after_it() {
    let folder = Folder::with(&[
        ("door_test.env.asl", "+!open <- +ajar."),
        (
            "door_test.asl",
            r#"{ include("$jasonJar/test/jason/inc/tester_agent.asl") } @[test] +!opens <- open; !assert_true(ajar)."#,
        ),
        ("gate_test.env.asl", "+!lift[result(up)]."),
        ("gate_test.2apl", "Plans: { @any(lift(), R); B(R = [actionresult(up)]) }"),
    ]);
    assert!(folder.fleece("test").contains("2 passed"), "{}", folder.fleece("test"));
    folder.write("stuck.asl", "");
    assert!(folder.fleece("test --env stuck.asl").contains("2 failed"));
}

#[test]
fn only_unknown_actions_are_stubbed() {
    let folder = Folder::with(&[
        ("a.asl", "!g. +!g : my.test(1) <- wave(2); .blink; known. -!g <- .print(failed)."),
        ("w.asl", "+!known : false."),
        ("m.mas2j", "MAS m { environment: Missing agents: a; }"),
        ("b.2apl", "Plans: { @sea(dive(), R); @blockworld(dance(), _); print(R) }"),
    ]);
    let runs = ["a.asl", "a.asl --env w.asl", "m.mas2j", "b.2apl"]
        .map(|it| folder.fleece(&format!("run {it} --stub-actions")));
    expect![[r#"
        --- stderr
        [a] stubbed: my.test(1)
        [a] stubbed: wave(2)
        [a] stubbed: .blink
        [a] stubbed: known
        --- exit 0
        [a] failed
        --- stderr
        [a] stubbed: my.test(1)
        [a] stubbed: wave(2)
        [a] stubbed: .blink
        --- exit 0
        --- stderr
        warning: cannot find the environment `Missing` among the project's Java sources and jars; its actions are stubbed
          --> m.mas2j:1:9
        [a] stubbed: my.test(1)
        [a] stubbed: wave(2)
        [a] stubbed: .blink
        [a] stubbed: known
        --- exit 0
        [b] [actionresult(true)]
        --- stderr
        [b] stubbed: dive
        [b] stubbed: dance
        --- exit 0
    "#]].assert_eq(&runs.concat());
}

#[test]
fn the_debugger_stops_in_the_environment_and_goes_back() {
    let folder = Folder::with(&[
        ("a.env.asl", "n(0).\n+!tick : n(N) <-\n-+n(N + 1)."),
        ("a.asl", "!g. +!g <- tick; tick."),
    ]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({}));
    editor.break_at("a.env.asl", json!([{ "line": 3 }]));
    let seen = ["configurationDone", "continue", "reverseContinue", "continue"].map(|step| {
        assert!(editor.step(step).contains("in environment: +!tick"));
        editor.say("N")
    });
    assert_eq!(seen, ["0", "1", "0", "1"]);
}
