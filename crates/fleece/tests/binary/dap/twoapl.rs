use expect_test::expect;
use serde_json::json;

use super::editor::Editor;
use crate::folder::Folder;

const WALKER: &str = "Include: map
Interface: road(_)
BeliefUpdates: { at(X) } Move(Y) { not at(X), at(Y) }
Beliefs: at(0).
Goals: at(2)
PG-rules: at(Y) <- road(Y) | {
  @blockworld(enter(0, 0, red));
  walk(1);
  walk(Y);
  print(there) }
PC-rules: walk(Y) <- true | {
  @blockworld(east());
  Move(Y) }";

fn walker() -> Folder {
    Folder::with(&[("a.2apl", WALKER), ("map.2apl", "Interface: road(_)\nBeliefs: road(2).")])
}

#[test]
fn steps_go_into_calls_and_back_without_acting_twice() {
    let folder = walker();
    let mut editor = Editor::launch(&folder, "a.2apl", json!({ "stopOnEntry": true, "trace": "t.jsonl" }));
    expect![[r#"
        configurationDone: entry in a: the goal at(2) a.2apl:7:3
        next: step in a: the goal at(2) a.2apl:8:3
        stepIn: step in a: walk(1) a.2apl:12:3 < the goal at(2) a.2apl:8:3
        next: step in a: walk(1) a.2apl:13:3 < the goal at(2) a.2apl:8:3
        stepBack: step in a: walk(1) a.2apl:12:3 < the goal at(2) a.2apl:8:3
        stepBack: step in a: the goal at(2) a.2apl:8:3
        stepBack: step in a: the goal at(2) a.2apl:7:3
        next: step in a: the goal at(2) a.2apl:8:3
        stepIn: step in a: walk(1) a.2apl:12:3 < the goal at(2) a.2apl:8:3
        stepOut: step in a: the goal at(2) a.2apl:9:3
        continue: exit 0
    "#]]
    .assert_eq(
        &editor.walk(
            "configurationDone next stepIn next stepBack stepBack stepBack next stepIn stepOut continue",
        ),
    );
    folder.fleece("run a.2apl --trace plain.jsonl");
    let [debugged, plain] = ["t.jsonl", "plain.jsonl"].map(|name| folder.read(name));
    assert!(debugged.lines().skip(1).eq(plain.lines().skip(1)));
    assert_eq!(debugged.matches(r#""action":"east""#).count(), 2);
}

#[test]
fn scopes_show_instances_and_the_console_names_the_exporter() {
    let folder = walker();
    let mut editor = Editor::launch(&folder, "a.2apl", json!({}));
    editor.break_at("a.2apl", json!([{ "line": 13, "condition": "Y = 2" }]));
    expect![[r#"
        breakpoint in a: walk(2) a.2apl:13:3 < the goal at(2) a.2apl:9:3
        Bindings
          Y = 2
        Beliefs
          a = at(1), road(2) (from map#1)
            at/1 = at(1)
            road/1 = road(2) (from map#1)
          map#1 = road(2)
            road/1 = road(2)
        Goals
          a = at(2)
            1 = at(2)
        Events
        Intentions
          1 = walk(2), in a
            walk(2) = Move(2) at a.2apl:13:3
              Y = 2
            the goal at(2) = walk(2) at a.2apl:9:3
              Y = 2
        Mail
        Modules
          a = a.2apl, main, in the sharing scope of a
          map#1 = map.2apl, section under a, in the sharing scope of a
    "#]]
    .assert_eq(&format!("{}\n{}", editor.go(), editor.mind()));
    let lines = [
        "at(X)",
        "Y",
        "why road(2)",
        "why at(1)",
        "why !at(2)",
        "why not !at(5)",
        "+road(5)",
        "!at(5)",
        "G(at(X))",
    ];
    expect![[r#"
        > at(X)
        X = 1
        > Y
        2
        > why road(2)
        a:
          road(2) is exported by the instance map#1
            road(2)
              it is an initial belief (map.2apl:2:10)
        > why at(1)
        a:
          at(1)
            in round 4, a ran `Move(1)` (a.2apl:13:3)
            in round 1, a took the goal at(2) with the rule (a.2apl:6:11)
            it is an initial goal (a.2apl:5:8)
        > why !at(2)
        a:
          it is an initial goal (a.2apl:5:8)
        > why not !at(5)
        a:
          for !at(5) now,
            no instance has this goal now
            not this rule: `road(Y)` is false with Y = 5 (a.2apl:6:11)
        > +road(5)
        done
        > !at(5)
        done
        > G(at(X))
        X = 2
        X = 5
    "#]]
    .assert_eq(&editor.talk(&lines));
}

#[test]
fn it_stops_on_a_belief_and_on_a_failed_action() {
    let folder = walker();
    folder.write("a.2apl", WALKER.replace("walk(Y);", "@blockworld(north());"));
    let mut editor = Editor::launch(&folder, "a.2apl", json!({ "maxCycles": 20 }));
    editor.request("setFunctionBreakpoints", json!({ "breakpoints": [{ "name": "-at(0)" }] }));
    editor.request("setExceptionBreakpoints", json!({ "filters": ["all"] }));
    expect![[r#"
        configurationDone: function breakpoint (-at(0)) in a: the goal at(2) a.2apl:9:3
        continue: exception (`@blockworld(north(), _)` failed: 1,-1 is off the grid) in a: the goal at(2) a.2apl:9:3
    "#]].assert_eq(&editor.walk("configurationDone continue"));
    let failure = editor.request("exceptionInfo", json!({ "threadId": 1 }));
    assert!(failure["description"].as_str().unwrap().contains("north"));
}
