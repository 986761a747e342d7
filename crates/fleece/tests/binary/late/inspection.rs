use expect_test::expect;

use crate::folder::Folder;

const SHOP: &str =
    "offer(ann, lamp, 35). offer(bo, lamp, 18). offer(bo, desk, 90). offer(cy, lamp, 12). day(mon). day(tue).
!buy.
+!buy : offer(Seller, Item, Price) & day(Day) <-
    !afford(Price);
    .print(Day);
    !visit(Seller).
+!afford(Cost) : Cost < 50 <- Cost < 20.
+!visit(Whom) : day(When) <- .wait(open).
";

#[test]
fn inspect_shows_the_options_as_tables() {
    expect![[r#"
        [a] mon

        agent a, after 5 cycles
          modules
            a.asl as default
          beliefs in default
            day(mon)[source(self)]
            day(tue)[source(self)]
            offer(ann,lamp,35)[source(self)]
            offer(bo,lamp,18)[source(self)]
            offer(bo,desk,90)[source(self)]
            offer(cy,lamp,12)[source(self)]
          intention 1, waiting for `open` to hold
            +!visit(Whom) at a.asl:8:30 with 2 options for Whom, 2 options for When
              | Whom |
              |------|
              | bo   |
              | cy   |
              each with any of
              | When |
              |------|
              | mon  |
              | tue  |
            +!buy at a.asl:6:5 with Item = lamp, Day = mon, 2 options for Seller/Price
              | Seller | Price |
              |--------|-------|
              | bo     | 18    |
              | cy     | 12    |
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&Folder::with(&[("a.asl", SHOP)]).fleece("inspect a.asl --bindings late"));
}

#[test]
fn the_trace_says_where_each_option_was_lost() {
    let folder = Folder::with(&[("a.asl", SHOP)]);
    folder.fleece("run a.asl --bindings late --trace t.jsonl");
    let trace = folder.read("t.jsonl");
    expect![[r#"
        {"round":2,"agent":"a","kind":"loss","intention":1,"depth":2,"reason":"query","cause":"Cost < 50","place":{"file":"a.asl","line":7,"column":1},"options":{"variables":["Cost"],"rows":[["90"]],"count":1}}
        {"round":2,"agent":"a","kind":"loss","intention":1,"depth":1,"reason":"subgoal","cause":"afford(Price)","place":{"file":"a.asl","line":7,"column":1},"options":{"variables":["Seller","Item","Price"],"rows":[["bo","desk","90"]],"count":1}}
        {"round":2,"agent":"a","kind":"loss","intention":1,"depth":2,"reason":"query","cause":"Cost < 20","place":{"file":"a.asl","line":7,"column":31},"options":{"variables":["Cost"],"rows":[["35"]],"count":1}}
        {"round":2,"agent":"a","kind":"loss","intention":1,"depth":1,"reason":"subgoal","cause":"afford(Price)","place":{"file":"a.asl","line":7,"column":31},"options":{"variables":["Seller","Price"],"rows":[["ann","35"]],"count":1}}
        {"round":3,"agent":"a","kind":"loss","intention":1,"depth":1,"reason":"decision","cause":".print(Day)","place":{"file":"a.asl","line":5,"column":5},"options":{"variables":["Day"],"rows":[["tue"]],"count":1}}"#]]
        .assert_eq(&trace.lines().filter(|line| line.contains("\"loss\"")).collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_failure_is_explained_in_terms_of_options() {
    let program = "n(1). n(2). !go.\n+!go : n(X) <- !use(X).\n+!use(3).\n+!use(Y) : Y > 0 & Y > 2.";
    expect![[r#"
        --- stderr
        warning: a: no plan for +!use(X) applies
          --> a.asl:2:16
          not the plan at a.asl:3:1: its trigger is +!use(3)
          not the plan at a.asl:4:1: `Y > 2` is false for each option
          in +!go at a.asl:2:16 with 2 options for X
          no failure plan takes this, so the intention is dropped
        --- exit 0
    "#]]
    .assert_eq(&Folder::with(&[("a.asl", program)]).fleece("run a.asl --bindings late"));
}
