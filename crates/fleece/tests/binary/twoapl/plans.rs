use expect_test::expect;

use super::{run, run_one, run_with, state};

#[test]
fn arithmetic_is_done_where_the_platform_does_it() {
    expect![[r#"
        [a] 5+2
        [a] f(7)
        [a] g(-10)
        [a] [5+1]
        [a] 1-2
        [a] found
    "#]]
    .assert_eq(&run_one(
        "Beliefs: n(6). pair(1 - 2).
        Plans: B(X = 5); print(X + 2); print(f(X + 2)); go(g(-X * 2)); go([X + 1]); B(pair(P)); go(P);
            if B(X + 1 = 6) then print(unified); B(Y = 4) & B(n(Y + 2)); print(found)
        PC-rules: go(A) <- true | print(A)",
    ));
}

#[test]
fn a_call_binds_its_arguments_and_an_update_does_not() {
    expect![[r#"
        [a] [h,1,b,D]
    "#]]
    .assert_eq(&run_one(
        "BeliefUpdates: { n(N) } Look(N) { looked }
        Beliefs: n(1).
        Plans: head(A); guard(B); body(C); Look(D); print([A, B, C, D])
        PC-rules: head(h) <- true | skip
            guard(X) <- n(X) | skip
            body(X) <- true | B(X = b)",
    ));
}

#[test]
fn plan_variables_take_as_little_as_they_can_and_the_last_takes_all() {
    expect![[r#"
        [a] three
        [a] alone
        [a] d
        [a] kept
        [a] 7
        [a] b
        [a] 7
        [a] four
        [a] one
        [a] two
    "#]].assert_eq(&run_one(
        "Plans: a(); print(one); print(two); b(); print(three); b(); print(four), c(), [ d(); print(dropped) ]; print(kept),
            e(X); if B(2 > 1) then { print(X) } else { print(no) }
        PR-rules:
            a(); MID; b(); REST <- true | { REST; MID }
            b() <- true | print(b)
            c(); REST <- true | { print(alone); REST }
            [ d() ] <- true | print(d)
            e(Y); if B(Q > 1) then { YES } else { NO } <- Y = 7 | { if B(Q > 5) then { NO } else { YES; YES } }",
    ));
}

#[test]
fn a_repair_through_brackets_ends_atomicity() {
    expect![[r#"
        [a] a1
        [a] b1
        [a] b2
        [a] a2
    "#]]
    .assert_eq(&run_one(
        "Plans: [ a(); print(a1); print(a2) ], [ b(); print(b1); print(b2) ]
        PR-rules: a(); REST <- true | { REST }
            [ b(); REST ] <- true | [ REST ]",
    ));
}

#[test]
fn whole_goal_and_plan_tests() {
    expect![[r#"
        [a] [1,2]
        [a] a
    "#]]
    .assert_eq(&run(&[
        (
            "a.2apl",
            "Goals: red(1) and blue(2)
            Plans: if !G(red(_)) then print(part); !G(blue(B) and red(R)); print([R, B]);
                create(b, m); m.P(sendaction(To, _, _, _, _)); print(To)",
        ),
        ("b.2apl", "Plans: send(a, inform, hello(1))"),
    ]));
}

#[test]
fn a_run_says_where_each_plan_is_blocked() {
    expect![[r#"
        --- stderr
        warning: a: the run ended with a plan blocked at `B(stock(tea))`: the test is false
          --> a.2apl:12:24
          in fetch(tea) at a.2apl:12:24 with X = tea
          in an initial plan at a.2apl:4:3
        warning: a: the run ended with a plan blocked at `Pay(2)`: no precondition of this update holds
          --> a.2apl:5:3
          in an initial plan at a.2apl:5:3
        warning: a: the run ended with a plan blocked at `Tip()`: no belief update has this name and number of arguments
          --> a.2apl:6:3
          in an initial plan at a.2apl:6:3
        warning: a: the run ended with a plan blocked at `wave()`: no PC-rule has this name and number of arguments
          --> a.2apl:7:3
          in an initial plan at a.2apl:7:3
        warning: a: the run ended with a plan blocked at `send(a, inform, price(Unknown))`: a variable in the message has no value
          --> a.2apl:8:3
          in an initial plan at a.2apl:8:3
        warning: a: the run ended with a plan blocked at `ghost.B(true)`: there is no instance `ghost`
          --> a.2apl:9:3
          in an initial plan at a.2apl:9:3
        warning: a: the run ended with a plan blocked at `@moon(jump(), _)`: the project has no environment `moon`
          --> a.2apl:10:3
          in an initial plan at a.2apl:10:3
        warning: a: the run ended with a plan blocked at `adopta(open(_))`: a variable in the goal has no value
          --> part.2apl:1:8
          in an initial plan at part.2apl:1:8
          in the instance part#1
    "#]].assert_eq(&run(&[
        (
            "a.2apl",
            "Include: part
BeliefUpdates: { coins(N) } Pay(N) { paid }
Plans:
  fetch(tea); print(never),
  Pay(2),
  Tip(),
  wave(),
  send(a, inform, price(Unknown)),
  ghost.B(true),
  @moon(jump())
PC-rules:
  fetch(X) <- true | { B(stock(X)); print(never) }",
        ),
        ("part.2apl", "Plans: adopta(open(_))"),
    ]));
}

#[test]
fn a_test_that_draws_on_chance_is_tried_again() {
    let program = "Beliefs: lucky :- rand < 0.05. Plans: B(lucky); print(won); B(rand > 1)";
    assert!(
        run_one(program).starts_with(
            "[a] won\n--- stderr\nwarning: a: the run ended with a plan blocked at `B(rand > 1)`"
        )
    );
}

#[test]
fn an_endless_atomic_block_counts_as_cycles_and_stays_atomic() {
    let program = "Plans: [ print(in); while B(true) do skip ], print(never)";
    expect![[r#"
        [a] in
    "#]]
    .assert_eq(&run_with("--max-cycles 3", &[("a.2apl", program)]));
}

#[test]
fn a_tail_call_leaves_no_frame_behind() {
    let program = "Plans: count(0) PC-rules: count(N) <- true | { B(M = N); if B(true) then count(M + 1) }";
    let state = state("--max-cycles 30000", &[("a.2apl", program)]);
    expect![[r#"[{"id":1,"waits_for":null,"plans":[{"trigger":"count(9999)","step":"count(10000)","place":{"file":"a.2apl","line":1,"column":74},"bindings":{"M":"9999","N":"9999"}},{"trigger":"an initial plan","step":null,"place":{"file":"a.2apl","line":1,"column":8},"bindings":{}}],"module":"a"}]"#]].assert_eq(&state["agents"]["a"]["intentions"].to_string());
}

#[test]
fn a_rule_that_doubles_its_plan_is_stopped() {
    let printed = run_one("Plans: a(); skip PR-rules: a(); REST <- true | { a(); [ if B(true) then REST ] }");
    assert!(printed.contains("its plan has grown too large"), "{printed}");
}

#[test]
fn a_blocked_test_that_asserts_lets_the_run_end() {
    assert!(run_one("Plans: B(assert(seen) and ready)").contains("blocked at"));
}
