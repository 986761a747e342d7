//! The rest of the language under late binding.

use expect_test::expect;

use super::{options, run};
use crate::folder::{Folder, test_data};

const N: &str = "n(1). n(2). n(3).";
const HUNDRED: &str = "n(X) :- .range(X, 1, 100). !go.";

#[test]
fn unrelated_variables_stay_apart_through_goals_lists_rules_and_branches() {
    let program = format!(
        "five(A, B, C, D, E) :- n(A) & n(B) & n(C) & n(D) & n(E). {HUNDRED}
        +!go : five(A, B, C, D, E) <- L = [A, B + 1, C, D, E]; !pass(L, A * 2, R);
            if (A > 90 & C > 80) {{ ?(not n(D + 95) & n(_) & n(_) & n(_) & n(_)) }}; .print(R).
        +!pass([_, B | T], Twice, r(B, T, Twice, F, G, H, I)) : n(F) & n(G) & n(H) & n(I) <- B > 50; I > 7."
    );
    assert_eq!(run(&program), "r(51,[81,6,1],182,1,1,1,8)\n");
}

#[test]
fn a_context_past_the_limit_fails_its_plan_and_names_the_query() {
    let program = format!(
        "nat(0). nat(N) :- nat(M) & N = M + 1. {HUNDRED}
+!go <- !step; !choose; !endless.
+!step : n(A) & n(B) & n(C) & n(D) <- A + B + C + D == 400.
+!choose : .range(X, 1, 2000000).
+!choose <- .print(unreached).
+!endless <- ?nat(N).
-!_[error(Kind)] <- .print(Kind)."
    );
    expect![[r#"
        context_too_large
        context_too_large
        context_too_large
        --- stderr
        warning: a: `(((A+B)+C)+D) == 400` passes late binding's limit of 1000000 substitutions
          --> a.asl:3:39
        warning: a: `.range(X,1,2000000)` passes late binding's limit of 1000000 substitutions
          --> a.asl:4:12
        warning: a: `nat(N)` passes late binding's limit of 20000000 steps in search of further answers
          --> a.asl:6:15
    "#]]
    .assert_eq(&run(&program));
}

#[test]
fn a_test_with_nothing_to_bind_takes_one_answer() {
    assert_eq!(
        run(&format!(
            "{N} loop(_). loop(X) :- loop(X). !go. +!go : n(X) & loop(X) & loop(_) <- X > 2; .print(X)."
        )),
        "3\n"
    );
}

#[test]
fn annotations_and_namespaces_are_options_too() {
    let program = "price(4)[source(ann)]. price(4)[source(bo)]. price(9)[source(cy)]. a::kept(1). b::kept(2). trusted(bo).
        !go. +!go : price(P)[source(S)] & .member(Ns, [a, b]) <- !vet(P)[from(S)]; ?Ns::kept(2); !Ns::greet; .print(P, S).
        +!vet(_)[from(Who)] <- ?trusted(Who).
        +!b::greet <- .print(in_b).";
    assert_eq!(run(program), "in_b\n4bo\n");
}

#[test]
fn a_failure_plan_gets_what_was_decided_and_the_options_that_were_left() {
    let program = format!(
        "{N} !go.
        +!go : n(X) & n(Y) <- !outer(X, Y, Z); Y > 2; ?n(Z); .print([X, Y, Z]); !none(W).
        +!outer(X, Y, Z) : n(Z) & Z > 1 <- !inner(X).
        +!inner(X) <- X > 1; .print(acted(X)); .fail.
        -!outer(X, Y, _) <- Y > 1; .print(repaired(X)).
        -!none(_)[error(E)] <- .print(E)."
    );
    assert_eq!(run(&program), "acted(2)\nrepaired(2)\n[2,3,1]\nno_relevant\n");
}

#[test]
fn a_goal_with_no_plan_keeps_its_options_for_its_failure_plan() {
    let program = format!("{N} !go. +!go : n(X) <- !fly(X); .print(X). -!fly(X) <- X > 1.");
    assert_eq!(run(&program), "2\n");
}

#[test]
fn a_goal_that_is_ended_from_outside_has_still_decided() {
    let program = format!(
        "{N} !go. !end. +!go : n(X) <- !hold(X); .print(X). +!hold(X) <- X > 2; +held(X); .wait(never).
        +!end <- .wait(held(_)); .wait(1); .succeed_goal(hold(3))."
    );
    assert_eq!(run(&program), "3\n");
}

#[test]
fn a_loop_keeps_what_a_round_decided_and_forgets_the_round_s_own() {
    let program = format!(
        "{N} todo(1). todo(2). !go.
        +!go : n(X) & n(Y) <- for (.range(I, 1, 2)) {{ X > I; ?n(Own); Own >= I; .print(Own) }};
            while (todo(T)) {{ T >= .count(todo(_)); -todo(T); .print(T) }}; .print(X); for (n(Y)) {{ .print(Y) }}."
    );
    assert_eq!(run(&program), "1\n2\n2\n1\n3\n1\n");
}

#[test]
fn an_effect_in_a_condition_happens_as_often_as_under_early_binding() {
    let program = format!(
        "{N} noisy(X) :- .print(try(X)). !go.
        +!go : n(X) & n(Y) & noisy(X) & X > 1 & .random(R, 0) & R < 0.01 <- Y > 2; D = Y + math.random; D >= 3; .puts(\"#{{X}}#{{Y}}\")."
    );
    assert_eq!(run(&program), "try(1)\ntry(2)\n23\n");
}

#[test]
fn an_error_loses_only_its_own_substitution() {
    let program = "d(0). d(2). l([]). l([7]). !go. !bad.
        +!go : d(D) & l(L) <- Q = 8 div D; .nth(0, L, I); .print(Q, I).
        +!bad : d(D) <- .wait(1); .length(D, _, _).
        -!bad[error(E)] <- .print(E).";
    assert_eq!(run(program), "47\nwrong_arguments\n");
}

#[test]
fn a_fork_sub_plans_and_a_new_goal_decide_first() {
    let program = format!(
        "{N} !go. +!go : n(X) & n(Y) & n(Z) <- (.print(X) |&| .wait(1)); !!say(Y); !with; Z > 1; .wait(1); .print([X, Y, Z]).
        +!say(Y) <- .print(Y). +!with : n(W) & W > 1 <- !part. {{ +!part <- .print(W). }}"
    );
    assert_eq!(run(&program), "1\n1\n2\n[1,1,2]\n");
}

#[test]
fn a_message_decides_its_own_variables_and_a_reply_meets_the_rest() {
    let folder = Folder::with(&[
        ("m.mas2j", "MAS m { agents: a [bindings=late]; b [bindings=late]; }"),
        (
            "a.asl",
            "deal(b, tea, 3). deal(b, tea, 5). deal(b, jam, 1). !go.
            +!go : deal(To, What, P) <- .send(To, askOne, cost(What, _), cost(_, C)); P >= C; .print(P).",
        ),
        ("b.asl", "cost(tea, 4). cost(tea, 9)."),
    ]);
    assert_eq!(folder.fleece("run m.mas2j"), "[a] 5\n--- stderr\n--- exit 0\n");
    assert!(folder.fleece("run m.mas2j --bindings early").contains("`(3 >= 4)` does not hold"));
}

#[test]
fn a_tail_call_carries_the_options_and_leaves_no_frame() {
    let program = "n(X) :- .range(X, 1, 9). !go. +!go : n(X) <- !down(3000, X, R); .suspend.
        +!down(0, X, R) : n(R) & R > 7 <- .intention(_, _, Stack, current); .length(Stack, Depth); Depth < 3.
        +!down(N, X, R) : n(Unused) <- X \\== 2 * N; !down(N - 1, X + 0, R).";
    assert_eq!(options(program), "{}\n[X] [[1],[3],[5],[7],[9]]\n[R] [[8],[9]]");
}

#[test]
fn select_option_filters_the_options() {
    let program = format!(
        "{N} select__option(_, _, _, Values) :- not .member(map(_, 1), Values). !go. +!go : n(X) <- X < 3; .print(X)."
    );
    assert_eq!(run(&program), "2\n");
}

#[test]
fn a_wrong_mode_in_a_project_is_an_error() {
    let folder = Folder::with(&[("m.mas2j", "MAS m { agents: a [bindings=lazy]; }"), ("a.asl", "")]);
    assert!(
        folder
            .fleece("run m.mas2j")
            .contains("error: `bindings` is `early` or `late`, not `lazy`\n  --> m.mas2j:1:29")
    );
}

#[test]
fn the_trader_misses_fewer_deals_late() {
    let missed = |options: &str| -> u32 {
        let project = test_data().join("examples/trader/main.mas2j");
        let output = Folder::with(&[])
            .command(&format!("run --clock virtual {options}"))
            .arg(project)
            .output()
            .unwrap();
        String::from_utf8(output.stdout).unwrap().trim().rsplit(' ').next().unwrap().parse().unwrap()
    };
    for seed in 1..4 {
        assert!(missed(&format!("--seed {seed}")) * 2 < missed(&format!("--seed {seed} --bindings early")));
    }
}

#[test]
fn an_option_that_leaves_a_variable_unbound_is_decided_like_any_other() {
    let program = format!(
        "{N} q(2). r(A, A). r(1, 2). !go. +!go <- !print; !loop; !alias.
        +!print : n(Z) | q(W) <- .print(W); if (W == 2) {{ .print(wrong) }}.
        +!loop : n(Z) | q(W) <- for (n(I)) {{ W = I; .print(Z, W) }}.
        +!alias : r(Z, W) & n(K) & K + 0 > 0 <- for (n(W)) {{ .print(Z) }}; .print(W)."
    );
    assert_eq!(run(&program), "W<no-value>\n11\n12\n13\n1\n2\n3\nW<no-value>\n");
}

#[test]
fn a_decided_value_may_have_a_hole() {
    let program = format!(
        "{N} v(f(_)). v(g). !go. +!go : n(Z) | v(W) <- ?v(W); +seen(W); ?seen(f(1)); .print(ok).
        +seen(W) : .structure(W) & not .var(W) <- .print(structure)."
    );
    assert_eq!(run(&program), "structure\nok\n");
}

#[test]
fn an_option_may_hold_nan() {
    let program = format!(
        "{N} !go. +!go : n(X) <- Y = math.sqrt(X - 2); !say(f(Y)); .print(X). +!say(F) <- .print(F)."
    );
    assert_eq!(run(&program), "f(NaN)\n1\n");
}

#[test]
fn a_goal_is_seen_from_outside_by_its_options() {
    let program = format!(
        "{N} !go. !watch. +!go : n(X) <- !slow(X); !timed[hard_deadline(X * 50)].
        +!slow(X) <- X > 1; .wait(100). -!slow(X) <- .print(failed(X)).
        +!timed <- .wait(1000). -!timed <- .print(timeout).
        +!watch <- .wait(10); ?(not .intend(slow(1))); .intend(slow(3)); .drop_intention(slow(9)); .fail_goal(slow(_))."
    );
    assert_eq!(run(&program), "failed(2)\ntimeout\n");
}
