use expect_test::{Expect, expect};
use fleece_ide::{TextRange, TextSize};

use crate::changed::changed;
use crate::fixture::Fixture;

/// Applies the assist whose title starts so. A selection goes from `$0` to `$1`.
fn check(text: &str, title: &str, expected: Expect) {
    let length = text.split_once("$0").and_then(|(_, rest)| rest.find("$1")).unwrap_or(0);
    let fixture = Fixture::new(&text.replace("$1", ""));
    let (path, offset) = fixture.cursor();
    let assists = fixture.snapshot.assists(path, TextRange::at(offset, TextSize::new(length as u32)));
    let assist = assists.iter().find(|it| it.change.title.starts_with(title));
    expected.assert_eq(&assist.map_or("not offered".to_owned(), |it| changed(&fixture, &it.change)));
}

#[test]
fn create_the_missing_plan() {
    check(
        r#"
//- a.asl
+!g(X) <- $0!fetch(X, 2). // soon
+!h.
"#,
        "Create",
        expect![[r#"
            //- a.asl
            +!g(X) <- !fetch(X, 2). // soon

            +!fetch(X, Arg2)
                <- true.
            +!h.
        "#]],
    );
    check(
        r#"
//- a.asl
{ include("b.asl", m) }
!m::st$0art.
//- b.asl
ready.
"#,
        "Create",
        expect![[r#"
            //- b.asl
            ready.

            +!start
                <- true.
        "#]],
    );
    check(
        r#"
//- m.mas2j
MAS m { agents: a; b; }
//- a.asl
+!g <- .send(b, achieve, wo$0rk).
//- b.asl
ready.
"#,
        "Create",
        expect![[r#"
            //- b.asl
            ready.

            +!work
                <- true.
        "#]],
    );
    check(
        r#"
//- a.asl
+!g <- !$0g.
"#,
        "Create",
        expect!["not offered"],
    );
    check(
        r#"
//- a.asl
+!g <- !ne$0xt(X); .print(
"#,
        "Create",
        expect![[r#"
            //- a.asl
            +!g <- !next(X); .print(

            +!next(X)
                <- true.
        "#]],
    );
}

#[test]
fn create_the_missing_2apl_rule() {
    check(
        r#"
//- a.2apl
Plans: g$0o(1)
"#,
        "Create",
        expect![[r#"
            //- a.2apl
            Plans: go(1)

            PC-rules:
                go(Arg1) <- true | {
                    skip
                }
        "#]],
    );
    check(
        r#"
//- a.2apl
goals: ri$0ch.
pgrules:
  poor <- true | skip;
"#,
        "Create",
        expect![[r#"
            //- a.2apl
            goals: rich.
            pgrules:
              poor <- true | skip;

              rich <- true | {
                  skip;
              }
        "#]],
    );
    check(
        r#"
//- a.2apl
Plans: M$0ove(X)
"#,
        "Create",
        expect![[r#"
            //- a.2apl
            Plans: Move(X)

            BeliefUpdates:
                { true } Move(X) { }
        "#]],
    );
}

#[test]
fn add_a_failure_plan() {
    check(
        r#"
//- a.asl
+!g$0o(X, 1) <- a.
+!go(_, _).
+!stop.
"#,
        "Add a failure",
        expect![[r#"
            //- a.asl
            +!go(X, 1) <- a.
            +!go(_, _).

            -!go(X, Arg2)[error(Error), error_msg(Message)]
                <- .print(go(X, Arg2), " failed with ", Error, ": ", Message).
            +!stop.
        "#]],
    );
    check(
        r#"
//- a.asl
+!g$0o.
-!go.
"#,
        "Add a failure",
        expect!["not offered"],
    );
    check(
        r#"
//- a.2apl
Plans: @world(no$0rth(), R)
"#,
        "Add a failure",
        expect![[r#"
            //- a.2apl
            Plans: @world(north(), R)

            PR-rules:
                @world(north(), R); REST <- true | {
                    print(failed('world'));
                    REST
                }
        "#]],
    );
    check(
        r#"
//- a.2apl
plans: g$0o();
"#,
        "Add a failure",
        expect![[r#"
            //- a.2apl
            plans: go();

            prrules:
                go(); REST; <- true | {
                    print(failed('go'));
                    REST;
                }
        "#]],
    );
}

#[test]
fn add_an_interface_entry() {
    check(
        r#"
//- a.2apl
Include: b
Beliefs: a$0t(home).
"#,
        "Add `",
        expect![[r#"
            //- a.2apl
            Include: b
            Interface: at(Arg1)

            Beliefs: at(home).
        "#]],
    );
    check(
        r#"
//- a.2apl
Interface:
  p // first
Goals: q$0(1)
"#,
        "Add `",
        expect![[r#"
            //- a.2apl
            Interface:
              p,
              q(Arg1) // first
            Goals: q(1)
        "#]],
    );
    check(
        r#"
//- a.2apl
Interface: p(X)
Goals: p$0(1)
"#,
        "Add `",
        expect!["not offered"],
    );
}

#[test]
fn make_private() {
    check(
        r#"
//- a.asl
{ include("b.asl", m) } !m::g.
//- b.asl
cou$0nt(0).
+!g <- -+count(1); .findall(X, ::count(X), _); +~count(2).
"#,
        "Make",
        expect![[r#"
            //- b.asl
            { namespace(priv, local) }

            priv::count(0).
            +!g <- -+priv::count(1); .findall(X, priv::count(X), _); +priv::~count(2).
        "#]],
    );
    check(
        r#"
//- a.asl
{ namespace(own, local) }
+!g <- !h.
+!h$0.
"#,
        "Make",
        expect![[r#"
            //- a.asl
            { namespace(own, local) }
            +!g <- !own::h.
            +!own::h.
        "#]],
    );
    check(
        r#"
//- a.asl
{ include("b.asl", m) } !m::g.
//- b.asl
+!g$0.
"#,
        "Make",
        expect!["not offered"],
    );
    check(
        r#"
//- a.asl
+se$0en(X) <- .print(X).
"#,
        "Make",
        expect!["not offered"],
    );
    check(
        r#"
//- a.2apl
Interface: p$0(X), q
Beliefs: p(1).
"#,
        "Make",
        expect![[r#"
            //- a.2apl
            Interface: q
            Beliefs: p(1).
        "#]],
    );
}

#[test]
fn extract_a_subgoal() {
    check(
        r#"
//- a.asl
+!g(A)
   <- $0B = A + 1;
      C = B * 2;$1
      .print(C).
"#,
        "Extract a",
        expect![[r#"
            //- a.asl
            +!g(A)
               <- !subgoal(A, C);
                  .print(C).

            +!subgoal(A, C)
                <- B = A + 1;
                   C = B * 2.
        "#]],
    );
    check(
        r#"
//- a.asl
+!g(A) <- $0if (A > 1) { .print(A) }$1 .print(done).
+!subgoal(1).
"#,
        "Extract a",
        expect![[r#"
            //- a.asl
            +!g(A) <- !subgoal2(A); .print(done).

            +!subgoal2(A)
                <- if (A > 1) { .print(A) }.
            +!subgoal(1).
        "#]],
    );
    check(
        r#"
//- a.asl
+!g <- .add_plan({ +!h <- $0a$1 }).
"#,
        "Extract a",
        expect!["not offered"],
    );
    check(
        r#"
//- a.2apl
PC-rules:
  go(X) <- true | { $0B(p(X, Y)); print(X)$1; print(Y) }
"#,
        "Extract a",
        expect![[r#"
            //- a.2apl
            PC-rules:
              go(X) <- true | { subgoal(X, Y); print(Y) }

              subgoal(X, Y) <- true | {
                  B(p(X, Y)); print(X)
              }
        "#]],
    );
    check(
        r#"
//- a.2apl
plans: $0print(1); print(2);$1 print(3);
"#,
        "Extract a",
        expect![[r#"
            //- a.2apl
            plans: subgoal(); print(3);

            pcrules:
                subgoal() <- true | {
                    print(1); print(2);
                }
        "#]],
    );
}

#[test]
fn extract_plans_into_a_module() {
    check(
        r#"
//- m.mas2j
MAS m { agents: a; aslSourcePath: "src"; }
//- src/a.asl
!g.
$0// Starts.
+!g <- !h.
ready.
+!h.$1
+!i.
"#,
        "Extract into",
        expect![[r#"
            //- a.asl
            !g.
            { include("g_plans.asl") }
            ready.
            +!i.
            //- g_plans.asl
            // Starts.
            +!g <- !h.

            +!h.
        "#]],
    );
    check(
        r#"
//- a.asl
{ namespace(own, local) }
$0+!g <- +own::p.$1
"#,
        "Extract into",
        expect!["not offered"],
    );
    check(
        r#"
//- a.2apl
Plans: go()
PC-rules:
  $0go() <- true | { stay() }$1
  stay() <- true | { skip }
"#,
        "Extract into",
        expect![[r#"
            //- a.2apl
            Include: go_rules.2apl

            Plans: go()
            PC-rules:
              stay() <- true | { skip }
            //- go_rules.2apl
            PC-rules:
                go() <- true | { stay() }
        "#]],
    );
}
