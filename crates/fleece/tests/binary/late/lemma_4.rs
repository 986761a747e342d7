//! Lemma 4 of the paper: whatever succeeds late would succeed early for some one first choice. Each random program runs
//! once late with all the choices, and once early for each.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::folder::Folder;

/// `@` stands for a variable, and `#` for a number.
const QUERIES: &[&str] = &[
    "?p(@)",
    "?q(@, @)",
    "?r(@)",
    "?(not q(@, #))",
    "?(p(@) | q(@, @))",
    "?q(@, _)",
    "@ <= @",
    "@ + @ > #",
    "@ \\== #",
    "[@, #] = [#, @]",
    ".member(@, [#, #])",
    "!only(@, @)",
    "!only(@ + 1, #)",
    "!wrap(f(@), [@])",
    "!down(#, @)",
];
const DEEDS: &[&str] = &[
    ".print(@)",
    ".print(@, @)",
    "+p(@)",
    "-p(@)",
    "!say(@)",
    "!pick(@)",
    "!risk(@, @)",
    "?seen(@)",
    "if (q(@, @)) { .print(@) } else { ?p(@) }",
    "for (q(@, I)) { .print(I); @ >= I }",
    "for (.range(I, 1, 2)) { !say(@) }",
    "while (p(@) & not mark) { +mark; .print(@) }",
    "?(p(@) & .print(asked))",
];
const PLANS: &str = "+!only(A, B) : p(A) <- A >= B.
    +!wrap(f(A), [B]) <- ?q(B, A).
    +!down(N, A) : N > 0 <- A > N - 2; !down(N - 1, A).
    +!down(0, _).
    +!say(A) <- .print(said(A)).
    +!pick(2) <- .print(two).
    +!pick(A) : p(A) <- .print(some).
    +!risk(A, B) <- ?p(B); .print(risked(A)); ?q(A, B).
    -!risk(A, _) <- .print(recovered(A)).
    +?seen(A) <- ?p(A).
    -!main <- .print(failed).";

fn body(steps: Vec<&'static str>) -> impl Strategy<Value = String> {
    let step = (select(steps), prop::collection::vec(0..3_usize, 6)).prop_map(|(step, picks)| {
        let mut picks = picks.into_iter();
        let fill = |character| match character {
            '@' => ['X', 'Y', 'Z'][picks.next().unwrap()],
            '#' => ['1', '2', '3'][picks.next().unwrap()],
            other => other,
        };
        step.chars().map(fill).collect::<String>()
    });
    prop::collection::vec(step, 1..6).prop_map(|steps| steps.join("; "))
}

fn facts() -> impl Strategy<Value = String> {
    let all: Vec<String> = (1..4)
        .flat_map(|a| (1..4).map(move |b| format!("q({a}, {b}). ")).chain([format!("p({a}). ")]))
        .collect();
    prop::sample::subsequence(all, 6..11).prop_shuffle().prop_map(|facts| facts.concat())
}

/// The lines of the late agent, and of each early one by its choice, in the order of backtracking.
fn outputs(facts: &str, body: &str) -> (Vec<String>, BTreeMap<String, Vec<String>>) {
    let program = format!(
        "{facts} r(A) :- q(A, B) & p(B). !main. +!main : x(X) & y(Y) & z(Z) <- !try(X, Y, Z); .print(done, X, Y, Z). +!try(X, Y, Z) <- {body}. {PLANS}"
    );
    let choices: Vec<[u32; 3]> = (0..27).map(|it| [it / 9 + 1, it / 3 % 3 + 1, it % 3 + 1]).collect();
    let early: String = choices
        .iter()
        .map(|[x, y, z]| format!("done{x}{y}{z} a.asl [beliefs=\"x({x}), y({y}), z({z})\"]; "))
        .collect();
    let project = format!("MAS m {{ agents: late b.asl [bindings=late]; {early} }}");
    let late = format!("x(1). x(2). x(3). y(1). y(2). y(3). z(1). z(2). z(3). {program}");
    let printed =
        Folder::with(&[("m.mas2j", &project), ("a.asl", &program), ("b.asl", &late)]).fleece("run m.mas2j");
    assert!(printed.ends_with("--- stderr\n--- exit 0\n"), "{printed}");
    let mut lines: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (agent, line) in printed.lines().filter_map(|line| line.strip_prefix('[')?.split_once("] ")) {
        lines.entry(agent.to_owned()).or_default().push(line.to_owned());
    }
    (lines.remove("late").unwrap(), lines)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_late_success_is_the_early_run_of_the_choice_that_it_ends_with(facts in facts(), body in body([QUERIES, DEEDS].concat())) {
        let (late, early) = outputs(&facts, &body);
        let last = late.last().unwrap();
        prop_assume!(last != "failed");
        prop_assert_eq!(&late, &early[last]);
    }

    #[test]
    fn with_queries_alone_it_ends_with_the_first_choice_that_succeeds(facts in facts(), body in body(QUERIES.to_vec())) {
        let (late, early) = outputs(&facts, &body);
        let first = early.values().find(|lines| lines[0] != "failed").unwrap_or(&early["done111"]);
        prop_assert_eq!(&late, first);
    }
}
