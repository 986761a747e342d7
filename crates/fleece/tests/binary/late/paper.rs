//! The four examples of the paper, in programs of our own that set up their contexts.

use super::{options, run};

#[test]
fn example_1_a_plan_s_context_is_the_event_s_restricted_by_its_condition() {
    let program = "from(berlin). from(prague).
        get_tm(prague, car). get_tm(berlin, airplane). get_tm(berlin, train). get_tm(paris, bus).
        !start. +!start : from(X) <- !transport_means(X, Y, M).
        +!transport_means(X, Y, M) : get_tm(X, M) <- .suspend.";
    assert_eq!(options(program), "{}\n[X,M] [[berlin,airplane],[berlin,train],[prague,car]]");
}

#[test]
fn example_2_an_action_keeps_the_substitutions_that_agree_with_it() {
    let with = |rule: &str| {
        format!(
            "{rule} trip(paris, car, mon). trip(rio, plane, tue). trip(brno, bicycle, std). trip(brno, bicycle, sun).
            !start. +!start : trip(A, B, X) <- +go(A, B); .suspend."
        )
    };
    let nth = |index| with(&format!("select__binding(Options, Choice) :- .nth({index}, Options, Choice)."));
    assert_eq!(options(&with("")), "{A:paris,B:car,X:mon}");
    assert_eq!(options(&nth(1)), "{A:rio,B:plane,X:tue}");
    assert_eq!(options(&nth(2)), "{A:brno,B:bicycle}\n[X] [[std],[sun]]");
    let count = with("select__binding(Options, _) :- .print(Options).");
    assert!(run(&count).starts_with("[go(paris,car),go(rio,plane),go(brno,bicycle)]\n"));
}

const GO: &str = "way(paris, car, mon). way(paris, train, tue). +!go(A, B, C) <- ?way(A, B, C).";

#[test]
fn example_3_a_plan_s_last_context_gives_the_answers() {
    let program =
        format!("city(paris). city(rio). !start. {GO} +!start : city(X) <- !go(X, Y, Z); .suspend.");
    assert_eq!(options(&program), "{X:paris}\n[Y,Z] [[car,mon],[train,tue]]");
}

#[test]
fn example_4_the_answers_are_joined_with_the_caller_s_context() {
    let program = format!(
        "lives(uncle, paris). lives(friend, rio). !visit(_, _). {GO}
        +!visit(V, X) : lives(V, X) <- !go(X, Y, Z); .suspend."
    );
    assert_eq!(options(&program), "{V:uncle,X:paris}\n[Y,Z] [[car,mon],[train,tue]]");
}
