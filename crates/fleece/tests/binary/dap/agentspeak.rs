use expect_test::expect;
use serde_json::json;

use super::editor::Editor;
use crate::folder::Folder;

const COUNTER: &str = "count(0).
!main.
!hum.
+!main
  <- !add(2);
     !add(3);
     .print(done).
+!add(N) : count(C)
  <- -+count(C + N);
     .print(C + N).
+!hum <- for (.range(I, 1, 30)) { -+tune(I) }.";

#[test]
fn steps_follow_one_intention_both_ways() {
    let folder = Folder::with(&[("a.asl", COUNTER)]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({ "stopOnEntry": true }));
    expect!["entry in a: +!main a.asl:5:6"].assert_eq(&editor.go());
    expect![[r#"
        stepIn: step in a: +!add(2) a.asl:9:6 < +!main a.asl:5:6
        next: step in a: +!add(2) a.asl:10:6 < +!main a.asl:5:6
        stepOut: step in a: +!main a.asl:6:6
        next: step in a: +!main a.asl:7:6
        stepBack: step in a: +!main a.asl:6:6
        stepBack: step in a: +!add(2) a.asl:10:6 < +!main a.asl:5:6
        stepBack: step in a: +!add(2) a.asl:9:6 < +!main a.asl:5:6
        stepBack: step in a: +!main a.asl:5:6
        stepBack: entry (this is the start of the run) in a: +!main a.asl:5:6
        stepBack: entry (this is the start of the run) in a: +!main a.asl:5:6
        next: step in a: +!main a.asl:6:6
        next: step in a: +!main a.asl:7:6
        continue: exit 0
    "#]]
    .assert_eq(&editor.walk(
        "stepIn next stepOut next stepBack stepBack stepBack stepBack stepBack stepBack next next continue",
    ));
    assert_eq!(editor.output, "[a] 2\n[a] 5\n[a] done\n");
    editor.disconnect();
}

#[test]
fn a_step_back_and_one_forward_restore_the_mind() {
    let folder = Folder::with(&[("a.asl", COUNTER)]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({}));
    editor.break_at("a.asl", json!([{ "line": 10, "condition": "N == 3" }]));
    let (stop, mind) = (editor.go(), editor.mind());
    expect![[r#"
        breakpoint in a: +!add(3) a.asl:10:6 < +!main a.asl:6:6
        Bindings
          N = 3
          C = 2
        Beliefs
          default = count(5)[source(self)], tune(3)[source(self)]
            count/1 = count(5)[source(self)]
            tune/1 = tune(3)[source(self)]
        Goals
          1 = main
          2 = add(3)
          3 = hum
        Events
        Intentions
          1 = +!add(3)
            +!add(3) = .print((C+N)) at a.asl:10:6
              N = 3
              C = 2
            +!main = !add(3) at a.asl:6:6
          2 = +!hum
            +!hum = .foreach(.range(I,1,30),-+tune(I)) at a.asl:11:10
              I = 3
        Mail
        Modules
          default = a.asl
    "#]]
    .assert_eq(&format!("{stop}\n{mind}"));
    editor.step("stepBack");
    assert_eq!(editor.say("count(X)"), "X = 2");
    editor.step("next");
    assert_eq!(editor.mind(), mind);
}

#[test]
fn a_breakpoint_waits_for_a_module_and_can_log() {
    let main = "!go.\n+!go <- .include(\"pump.asl\", left); .include(\"pump.asl\", right);\n  !left::fill(1); !right::fill(2).";
    let pump = "{begin namespace(own, local)}\nlitres(0).\n{end}\n+!fill(N)\n  // Tops it up.\n  <- -+own::litres(N);\n     .print(full).\n";
    let folder = Folder::with(&[("a.asl", main), ("pump.asl", pump)]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({}));
    let set = editor.break_at("pump.asl", json!([{ "line": 2 }, { "line": 4, "logMessage": "fill {N * 10}" }, { "line": 7, "condition": "own::litres(2)" }]));
    expect![[r#"[{"id":1,"verified":false,"reason":"failed","message":"no step of a plan is on this line, or follows in its plan","line":2},{"id":2,"verified":true,"line":6},{"id":3,"verified":true,"line":7}]"#]].assert_eq(&set.to_string());
    expect![[r#"
        breakpoint in a: +!right::fill(2) pump.asl:7:6 < +!go a.asl:3:19
        fill 10
        [a] full
        fill 20
        Bindings
          N = 2
        Beliefs
          #1own (of pump.asl as left) = #1own::litres(1)[source(self)]
            litres/1 = #1own::litres(1)[source(self)]
          #2own (of pump.asl as right) = #2own::litres(2)[source(self)]
            litres/1 = #2own::litres(2)[source(self)]
        Goals
          1 = go
          2 = right::fill(2)
        Events
        Intentions
          1 = +!right::fill(2)
            +!right::fill(2) = .print(full) at pump.asl:7:6
              N = 2
            +!go = !right::fill(2) at a.asl:3:19
        Mail
        Modules
          default = a.asl
          left = pump.asl
          right = pump.asl
    "#]]
    .assert_eq(&format!("{}\n{}{}", editor.go(), editor.output.clone(), editor.mind()));
}

#[test]
fn a_belief_is_watched_forwards_and_backwards() {
    let folder = Folder::with(&[("a.asl", COUNTER)]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({ "stopOnEntry": true }));
    editor.go();
    let beliefs = editor.scopes(0).into_iter().find(|scope| scope["name"] == "Beliefs").unwrap();
    let default = editor.members(&beliefs).remove(0);
    let name = editor.members(&default)[0]["name"].clone();
    let data = editor.request(
        "dataBreakpointInfo",
        json!({ "variablesReference": default["variablesReference"], "name": name }),
    );
    editor.request("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": data["dataId"] }] }));
    let set = editor.request(
        "setFunctionBreakpoints",
        json!({ "breakpoints": [{ "name": "+tune(20)" }, { "name": "!add(3)" }, { "name": "(" }] }),
    );
    assert_eq!(set["breakpoints"][2]["verified"], false);
    expect![[r#"
        continue: data breakpoint (-count(0)[source(self)], +count(2)[source(self)]) in a: +!add(2) a.asl:9:6 < +!main a.asl:5:6
        continue: function breakpoint (+!add(3)[source(self)]) in a: +!add(3) a.asl:9:6 < +!main a.asl:6:6
        continue: data breakpoint (-count(2)[source(self)], +count(5)[source(self)]) in a: +!add(3) a.asl:9:6 < +!main a.asl:6:6
        continue: function breakpoint (+tune(20)[source(self)]) in a: +!hum a.asl:11:35
        reverseContinue: data breakpoint (-count(2)[source(self)], +count(5)[source(self)]) in a: +!add(3) a.asl:9:6 < +!main a.asl:6:6
        reverseContinue: function breakpoint (+!add(3)[source(self)]) in a: +!add(3) a.asl:9:6 < +!main a.asl:6:6
        reverseContinue: data breakpoint (-count(0)[source(self)], +count(2)[source(self)]) in a: +!add(2) a.asl:9:6 < +!main a.asl:5:6
        reverseContinue: entry (this is the start of the run) in a: +!main a.asl:5:6
    "#]].assert_eq(&editor.walk("continue continue continue continue reverseContinue reverseContinue reverseContinue reverseContinue"));
}

#[test]
fn it_stops_on_failures_and_marked_plans() {
    let program =
        "!a.\n+!a <- !b; !c; !fly.\n+!b <- .fail.\n-!b.\n@c[breakpoint] +!c <- .print(c).\n+!fly : 2 > 10.";
    let folder = Folder::with(&[("a.asl", program)]);
    let walk = |filter: &str, steps: &str| {
        let mut editor = Editor::launch(&folder, "a.asl", json!({}));
        editor.request("setExceptionBreakpoints", json!({ "filters": [filter] }));
        editor.walk(steps)
    };
    expect![[r#"
        configurationDone: breakpoint (this plan is marked `[breakpoint]`) in a: +!c a.asl:5:23 < +!a a.asl:2:12
        continue: exception (no plan for +!fly applies) in a: +!a a.asl:2:16
        continue: exit 0
    "#]].assert_eq(&walk("uncaught", "configurationDone continue continue"));
    expect![[r#"
        configurationDone: exception (`.fail` failed) in a: +!b a.asl:3:8 < +!a a.asl:2:8
        continue: breakpoint (this plan is marked `[breakpoint]`) in a: +!c a.asl:5:23 < +!a a.asl:2:12
        continue: exception (no plan for +!fly applies) in a: +!a a.asl:2:16
        reverseContinue: breakpoint (this plan is marked `[breakpoint]`) in a: +!c a.asl:5:23 < +!a a.asl:2:12
        reverseContinue: exception (`.fail` failed) in a: +!b a.asl:3:8 < +!a a.asl:2:8
    "#]]
    .assert_eq(&walk("all", "configurationDone continue continue reverseContinue reverseContinue"));
    expect![[r#"
        configurationDone: breakpoint (this plan is marked `[breakpoint]`) in a: +!c a.asl:5:23 < +!a a.asl:2:12
        continue: pause (the run has ended) in a: (no intention)
        stepBack: step in a: +!a a.asl:2:16
        continue: pause (the run has ended) in a: (no intention)
        continue: exit 0
    "#]].assert_eq(&walk("end", "configurationDone continue stepBack continue continue"));
    assert_eq!(Editor::launch(&folder, "a.asl", json!({ "noDebug": true })).go(), "exit 0");
}

#[test]
fn the_console_asks_explains_and_changes() {
    let program = "fuel(2). stop(rome). stop(oslo).\n!go(3).\n+!go(N) <- .print(N).\n+!fly : fuel(F) & F > 10 <- .print(flying).";
    let folder = Folder::with(&[("a.asl", program)]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({ "stopOnEntry": true }));
    editor.go();
    let lines = [
        "stop(X)",
        "fuel(N)",
        "N * 2",
        "stop(",
        "why not !fly",
        "why !go",
        "+fuel(50)",
        "why fuel(50)",
        "!fly",
    ];
    expect![[r#"
        > stop(X)
        X = rome
        X = oslo
        > fuel(N)
        false
        > N * 2
        6
        > stop(
        error: cannot read `stop(`: expected a term after `(`
        > why not !fly
        a:
          for !fly now,
            not this plan: `F > 10` is false with F = 2 (a.asl:4:1)
        > why !go
        a:
          in round 1, a took +!go(3)[source(self)] with the plan (a.asl:3:1)
          it is an initial goal (a.asl:2:2)
        > +fuel(50)
        done
        > why fuel(50)
        a:
          fuel(50)[source(self)]
            in round 1, it was typed into the debugger's console
        > !fly
        done
    "#]]
    .assert_eq(&editor.talk(&lines));
    let watched = editor.attempt("evaluate", json!({ "expression": "+oops", "context": "watch" }));
    assert_eq!(watched.unwrap_err(), "only the console can change an agent");
    assert_eq!(editor.step("continue"), "exit 0");
    assert_eq!(editor.output, "[a] 3\n[a] flying\n");
}

#[test]
fn late_binding_shows_its_options() {
    let folder = Folder::with(&[(
        "a.asl",
        "offer(x, 1). offer(y, 2).\n!buy.\n+!buy : offer(S, P)\n <- ?P > 0;\n .print(S).",
    )]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({ "bindings": "late", "stopOnEntry": true }));
    editor.go();
    expect![[r#"
        Bindings
          S, P = 2 options: x, 1 | y, 2
            1 = S = x, P = 1
            2 = S = y, P = 2
    "#]]
    .assert_eq(editor.mind().split("Beliefs").next().unwrap());
}

#[test]
fn agents_are_threads_and_a_cycle_is_a_step() {
    let folder = Folder::with(&[
        ("m.mas2j", "MAS m { agents: ann; bob; }"),
        ("ann.asl", "!go.\n+!go <- .send(bob, tell, one);\n .send(bob, tell, two);\n .print(sent)."),
        ("bob.asl", "+two <- .print(got)."),
    ]);
    let mut editor = Editor::launch(&folder, "m.mas2j", json!({ "stopOnEntry": true }));
    editor.break_at("bob.asl", json!([{ "line": 1 }]));
    editor.go();
    expect![[r#"
        stepCycle: step in ann: +!go ann.asl:3:2
        stepCycleBack: step in ann: +!go ann.asl:2:9
        continue: breakpoint in bob: +two[source(ann)] bob.asl:1:9
    "#]]
    .assert_eq(&editor.walk("stepCycle stepCycleBack continue"));
    expect![[r#"
        > why two
        bob:
          two[source(ann)]
            in round 2, ann sent `tell two` to bob (ann.asl:3:2)
            in round 1, ann took +!go[source(self)] with the plan (ann.asl:2:1)
            it is an initial goal (ann.asl:1:2)
        > ann: .intend(go)
        false
    "#]]
    .assert_eq(&editor.talk(&["why two", "ann: .intend(go)"]));
    editor.thread = json!(1);
    editor.request("stepBack", json!({ "threadId": 1, "granularity": "instruction" }));
    expect!["step in ann: +!go ann.asl:3:2"].assert_eq(&editor.stop());
}

#[test]
fn a_busy_run_pauses_and_goes_back_to_its_start() {
    let folder = Folder::with(&[("a.asl", "!go(0).\n+!go(N) <- -+n(N);\n !!go(N + 1).")]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({}));
    editor.break_at("a.asl", json!([{ "line": 3, "condition": "N == 20000", "logMessage": "far" }, { "line": 2, "condition": "N == 7" }]));
    editor.go();
    editor.request("continue", json!({ "threadId": 1 }));
    editor.event(&["output"]);
    assert!(editor.step("pause").starts_with("pause in a"));
    assert_eq!(editor.say("n(K) & K >= 20000").get(..4), Some("K = "));
    editor.step("reverseContinue");
    assert_eq!(editor.say("n(K)"), "K = 6");
    editor.disconnect();
}

#[test]
fn a_debugged_run_leaves_the_trace_of_a_plain_one() {
    let folder = Folder::with(&[("a.asl", COUNTER)]);
    folder.fleece("run a.asl --trace plain.jsonl --seed 3 --clock virtual");
    let mut editor = Editor::start(&folder);
    let arguments = json!({ "program": "a.asl", "trace": "debugged.jsonl", "seed": 3, "clock": "virtual", "stopOnEntry": true });
    editor.request("launch", arguments);
    editor.walk("configurationDone next next stepBack reverseContinue stepIn");
    editor.talk(&["count(X)", ".random(X)", "why count(_)"]);
    assert_eq!(editor.step("continue"), "exit 0");
    assert_eq!(folder.read("debugged.jsonl"), folder.read("plain.jsonl"));
}

#[test]
fn conditions_and_the_console_go_through_the_options() {
    let folder = Folder::with(&[("a.asl", "p(1). p(2). !g.\n+!g : p(X) <- ?true;\n ?p(_);\n .print(X).")]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({ "bindings": "late" }));
    editor.break_at(
        "a.asl",
        json!([{ "line": 2, "condition": "X > 100" }, { "line": 3, "condition": "X == 2" }]),
    );
    assert_eq!(editor.go(), "breakpoint in a: +!g a.asl:3:2");
    expect![[r#"
        > X * 10
        10 | 20
        > X < 2
        X = 1
    "#]]
    .assert_eq(&editor.talk(&["X * 10", "X < 2"]));
}

#[test]
fn a_fork_stops_once_and_a_change_in_the_past_ends_the_trace() {
    let folder =
        Folder::with(&[("a.asl", "!m.\n+!m <-\n !p |&| !q;\n .print(x).\n+!p. +!q. +!r <- .print(r).")]);
    let mut editor = Editor::launch(&folder, "a.asl", json!({ "trace": "t.jsonl" }));
    editor.break_at("a.asl", json!([{ "line": 3 }, { "line": 4 }]));
    expect![[r#"
        configurationDone: breakpoint in a: +!m a.asl:3:2
        continue: breakpoint in a: +!m a.asl:4:2
        reverseContinue: breakpoint in a: +!m a.asl:3:2
    "#]]
    .assert_eq(&editor.walk("configurationDone continue reverseContinue"));
    editor.break_at("a.asl", json!([]));
    assert_eq!(editor.say("!r"), "done; the run goes on anew from here");
    assert_eq!(editor.step("continue"), "exit 0");
    assert_eq!(editor.output, "[a] r\n[a] x\n");
    assert!(folder.read("t.jsonl").ends_with("\"status\":\"interrupted\"}\n"));
}
