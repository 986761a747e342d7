use expect_test::expect;

use super::state;
use crate::folder::Folder;

const SHOP: [(&str, &str); 3] = [
    (
        "a.2apl",
        "Include: stock
Interface: item(_), price(_, _), sold(_)
Goals: sold(jam) and counted
Plans:
  create(till, t); seclude(t, B(closed)); create(till, spare); send(spare, inform, note(1)); serve(jam)
PC-rules:
  serve(X) <- true | { B(paid(X)); skip }",
    ),
    (
        "stock.2apl",
        "Interface: item(_), price(_, _), sold(_) Beliefs: item(jam). secret. price(N, P) :- P is N * 2.",
    ),
    ("till.2apl", "Beliefs: cash(0)."),
];

#[test]
fn inspect_shows_the_tree_the_scopes_imports_and_inactive_instances() {
    expect![[r#"

        agent a, after 6 cycles
          module tree
            a: a.2apl
              stock#1: stock.2apl, from `Include:`
              t: till.2apl, secluded until B(closed)
          sharing scopes
            a, stock#1
            t
          instance a
            interface
              item(_), price(_, _), sold(_)
            imported beliefs
              item(jam) from stock#1
              price(_, _) from stock#1, on demand
            goals
              sold(jam) and counted
            plan 1, blocked: the test is false
              B(paid(jam)) at a.2apl:7:24, in serve(jam)
              in an initial plan
          instance stock#1
            interface
              item(_), price(_, _), sold(_)
            beliefs
              item(jam)
              secret
              price(N, P) :- P is N*2
            imported goals
              sold(jam) from a
          instance t
            beliefs
              cash(0)

        inactive instances
          module tree
            spare: till.2apl
          sharing scopes
            spare
          instance spare
            beliefs
              cash(0)
            mail
              message(a, inform, prolog, aplFunction, note(1))
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&Folder::with(&SHOP).fleece("inspect a.2apl"));
}

#[test]
fn the_state_file_has_each_instance() {
    let state = state("", &SHOP);
    let (mind, inactive) = (&state["agents"]["a"], &state["inactive"]);
    expect![[r#"
        ["item(jam)","secret","cash(0)"]
        {"id":"a","file":"a.2apl","parent":null,"link":"main","scope":"a","until":null,"interface":["item(_)","price(_, _)","sold(_)"],"beliefs":[],"rules":[],"goals":["sold(jam) and counted"],"imported_beliefs":[{"text":"item(jam)","from":"stock#1","on_demand":false},{"text":"price(_, _)","from":"stock#1","on_demand":true}],"imported_goals":[],"plans":[{"id":1,"waits_for":"the test is false","plans":[{"trigger":"serve(jam)","step":"B(paid(jam))","place":{"file":"a.2apl","line":7,"column":24},"bindings":{"X":"jam"}},{"trigger":"an initial plan","step":null,"place":{"file":"a.2apl","line":5,"column":94},"bindings":{}}],"module":"a"}],"mail":[]}
        [{"id":"spare","file":"till.2apl","parent":null,"link":"inactive","scope":"spare","until":null,"interface":[],"beliefs":["cash(0)"],"rules":[],"goals":[],"imported_beliefs":[],"imported_goals":[],"plans":[],"mail":["message(a, inform, prolog, aplFunction, note(1))"]}]
        {}"#]].assert_eq(&format!(
        "{}\n{}\n{inactive}\n{}",
        mind["beliefs"], mind["modules"][0], state["environments"]
    ));
}

#[test]
fn endless_exports_are_not_listed() {
    let part = "Interface: n(_), spin Beliefs: n(0). n(N) :- n(M), N is M + 1. spin :- repeat, fail.";
    let state = state("", &[("a.2apl", "Include: part Interface: n(_), spin"), ("part.2apl", part)]);
    expect![[r#"[{"text":"n(0)","from":"part#1","on_demand":false},{"text":"n(_)","from":"part#1","on_demand":true},{"text":"spin","from":"part#1","on_demand":true}]"#]].assert_eq(&state["agents"]["a"]["modules"][0]["imported_beliefs"].to_string());
}

#[test]
fn the_trace_has_plans_steps_failures_mail_and_actions() {
    let program = "BeliefUpdates: { } Done() { done }
Goals: done
PG-rules: done <- true | { @blockworld(north()); send(a, inform, hi(1, 2)); Done(); skip }
PR-rules: @blockworld(north()) <- true | skip";
    let folder = Folder::with(&[("a.2apl", program)]);
    folder.fleece("run a.2apl --trace t.jsonl");
    expect![[r#"
        {"kind":"start","version":1,"program":"a.2apl","bindings":null,"set":[],"seed":0,"clock":"real","max_cycles":null,"agents":["a"],"environments":{}}
        {"round":1,"agent":"a","kind":"post","trigger":"done","by":"start","place":{"file":"a.2apl","line":2,"column":8}}
        {"round":1,"agent":"a","kind":"event","trigger":"the goal done","intention":1,"cause":null,"plan":{"file":"a.2apl","line":3,"column":11},"runs_in":1,"module":"a"}
        {"round":1,"agent":"a","kind":"action","environment":"blockworld","actor":"a","action":"north","result":null,"failure":"a has not entered the grid"}
        {"round":1,"agent":"a","kind":"environment","environment":"blockworld","state":{"width":16,"height":16,"bombs":[],"traps":[],"walls":[],"bodies":{},"destroyed":0}}
        {"round":1,"agent":"a","kind":"step","intention":1,"depth":1,"step":"@blockworld(north(), _)","place":{"file":"a.2apl","line":3,"column":28},"module":"a","failure":"a has not entered the grid"}
        {"round":1,"agent":"a","kind":"event","trigger":"failure of @blockworld(north(), _)","intention":1,"cause":null,"plan":{"file":"a.2apl","line":4,"column":11},"runs_in":1,"module":"a"}
        {"round":1,"agent":"a","kind":"intention","kept":0,"id":1,"waits_for":null,"plans":[{"trigger":"the goal done","step":"skip","place":{"file":"a.2apl","line":4,"column":42},"bindings":{}}],"module":"a"}
        {"round":1,"agent":"a","kind":"module","id":"a","file":"a.2apl","parent":null,"link":"main","scope":"a","until":null,"interface":[],"beliefs":[],"rules":[],"goals":["done"],"imported_beliefs":[],"imported_goals":[],"plans":[],"mail":[]}
        {"round":1,"agent":"a","kind":"tree","modules":["a"]}
        {"round":2,"agent":"a","kind":"step","intention":1,"depth":1,"step":"skip","place":{"file":"a.2apl","line":4,"column":42},"module":"a"}
        {"round":2,"agent":"a","kind":"intention","kept":0,"id":1,"waits_for":null,"plans":[{"trigger":"the goal done","step":"send(a, inform, hi(1, 2))","place":{"file":"a.2apl","line":3,"column":50},"bindings":{}}],"module":"a"}
        {"round":3,"agent":"a","kind":"step","intention":1,"depth":1,"step":"send(a, inform, hi(1, 2))","place":{"file":"a.2apl","line":3,"column":50},"module":"a"}
        {"round":3,"agent":"a","kind":"message","from":"a","to":"a","performative":"inform","content":"hi(1, 2)","id":"mid1","in_reply_to":null}
        {"round":3,"agent":"a","kind":"intention","kept":0,"id":1,"waits_for":null,"plans":[{"trigger":"the goal done","step":"Done()","place":{"file":"a.2apl","line":3,"column":77},"bindings":{}}],"module":"a"}
        {"round":4,"agent":"a","kind":"step","intention":1,"depth":1,"step":"Done()","place":{"file":"a.2apl","line":3,"column":77},"module":"a"}
        {"round":4,"agent":"a","kind":"belief","text":"done","was":null,"namespace":"","predicate":"done/0","rank":1,"by":"step","module":"a"}
        {"round":4,"agent":"a","kind":"event","trigger":"message(a, inform, prolog, aplFunction, hi(1, 2))","intention":null,"cause":null,"plan":null}
        {"round":4,"agent":"a","kind":"intention","kept":0,"id":1,"waits_for":null,"plans":[{"trigger":"the goal done","step":"skip","place":{"file":"a.2apl","line":3,"column":85},"bindings":{}}],"module":"a"}
        {"round":4,"agent":"a","kind":"module","id":"a","file":"a.2apl","parent":null,"link":"main","scope":"a","until":null,"interface":[],"beliefs":[],"rules":[],"goals":[],"imported_beliefs":[],"imported_goals":[],"plans":[],"mail":[]}
        {"round":5,"agent":"a","kind":"discard","intention":1,"module":"a"}
        {"round":5,"agent":"a","kind":"finish","intention":1}
        {"kind":"end","round":6,"cycles":{"a":6},"pictures":{"blockworld":[". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .",". . . . . . . . . . . . . . . .","* 0 left, 0 destroyed  O trap  ## wall"]},"status":"quiet"}
    "#]].assert_eq(&folder.read("t.jsonl"));
}
