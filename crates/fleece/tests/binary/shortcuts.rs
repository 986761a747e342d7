//! What makes a run quick or small must not change it. A traced run takes one cycle at a time, on one thread.

use std::fs;

use crate::folder::{Folder, test_data};

/// All that it prints, and its final state.
pub fn outcome(folder: &Folder, arguments: &str) -> String {
    folder.fleece(&format!("run {arguments} --clock virtual --dump-state state.json"))
        + &folder.read("state.json")
}

#[test]
fn each_agentspeak_case_ends_as_it_does_when_traced() {
    let cases: Vec<_> =
        fs::read_dir(test_data().join("cases/agentspeak")).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(cases.len() > 50);
    let folder = Folder::with(&[]);
    for case in cases {
        let run = |options: &str| {
            let mut command = folder
                .command(&format!("run --clock virtual --max-cycles 3000 --dump-state state.json {options}"));
            (command.arg(case.join("main.mas2j")).output().unwrap(), folder.read("state.json"))
        };
        assert_eq!(run("--threads 2"), run("--trace trace.jsonl"), "{}", case.display());
    }
}

const WORKER: &str = "!work.
+!work <- .my_name(Me); for (.range(Round, 1, 3)) { !fib(9 + math.floor(math.random(4)), F); .print(F); .send(boss, tell, got(Me, Round)) }; !spin(0).
+!fib(N, N) : N < 2.
+!fib(N, F) : not stop <- !fib(N - 1, A); !fib(N - 2, B); F = A + B.
+!spin(N) : N mod 700 == 699 & .print(N) & false.
+!spin(N) <- -+count(N); !spin(N + 1).
+poke : count(N) <- .print(poked(N)).";

const BOSS: &str = "!watch.
+!watch <- .wait(23); .broadcast(tell, poke); .wait(30); .kill_agent(worker1); .broadcast(untell, poke); .wait(9); .broadcast(tell, poke); .wait(7); .stopMAS.
+got(Who, 2) <- .send(Who, tell, poke).";

#[test]
fn busy_agents_give_one_run_on_any_number_of_threads() {
    let folder = Folder::with(&[
        ("m.mas2j", "MAS m { agents: worker #4; boss; }"),
        ("worker.asl", WORKER),
        ("boss.asl", BOSS),
    ]);
    for options in ["", "--seed 3", "--max-cycles 2500", "--bindings late"] {
        let traced = outcome(&folder, &format!("m.mas2j {options} --trace trace.jsonl"));
        assert!(traced.contains("poked(") || !options.is_empty(), "{traced}");
        for threads in [1, 2, 3, 8] {
            assert_eq!(
                outcome(&folder, &format!("m.mas2j {options} --threads {threads}")),
                traced,
                "{options} on {threads}"
            );
        }
    }
}

const COUNTER: &str = "
BeliefUpdates: { n(N) } Up() { not n(N), n(N + 1) }
Beliefs: n(0).
Goals: n(6000)
PG-rules: n(_) <- n(N) and 0 is N mod 2500 | { send(boss, inform, at(N)); Up() }
  n(_) <- n(N) and N mod 2500 > 0 | { Up() }
PC-rules: message(_, request, _, _, help(Id)) <- n(N) | { print(asked(N)); include(Id, B(helped)) }
";

#[test]
fn busy_twoapl_agents_give_one_run_on_any_number_of_threads() {
    let folder = Folder::with(&[
        ("m.mas", "counter : counter.2apl 3\nboss : boss.2apl"),
        ("counter.2apl", COUNTER),
        ("helper.2apl", "BeliefUpdates: { true } Done() { helped }\nPlans: { print(helping); Done() }"),
        (
            "boss.2apl",
            "PC-rules: message(Who, inform, _, _, at(2500)) <- true | { create(helper, Id); send(Who, request, help(Id)) }",
        ),
    ]);
    let traced = outcome(&folder, "m.mas --trace trace.jsonl");
    assert_eq!(traced.matches("] helping").count(), 3, "{traced}");
    for threads in [1, 2, 8] {
        assert_eq!(outcome(&folder, &format!("m.mas --threads {threads}")), traced, "on {threads}");
    }
}

fn printed(program: &str) -> String {
    Folder::with(&[("a.asl", program)]).fleece("run a.asl --clock virtual")
}

#[test]
fn endless_chains_of_last_steps_pass_the_limit_on_plans() {
    let programs = [
        "!a(0). +!a(510000) : .intend(a(_)) <- .print(done). +!a(N) <- !b(N + 1). +!b(N) <- !a(N).",
        "!a(0). +!a(510000) <- .print(done). +!a(N) <- 1 > 2; .print(never). -!a(N) <- !a(N + 1).",
        "n(0). +n(1010000) <- .print(done). +n(N) <- -+n(N + 1).",
    ];
    for program in programs {
        assert_eq!(printed(program), "[a] done\n--- stderr\n--- exit 0\n", "{program}");
    }
}

#[test]
fn a_long_chain_returns_and_fails_as_a_short_one_does() {
    let chain = "+!b(N) <- !a(N - 1). +!a(N) : N > 0 <- !b(N).";
    for (rest, expected) in [
        ("+!g <- !a(5000); .print(back). +!a(0).", "back"),
        ("+!g <- !a(5000); .print(never). -!g <- .print(caught).", "caught"),
        ("+!g <- !a(5000); .print(back). +!a(0) <- .succeed_goal(b(_)).", "back"),
        ("+!g <- !a(5000). +!a(0) : .intend(b(2500)) <- .print(seen).", "seen"),
        ("+!g <- !a(5000). +!a(0) <- .print(.count(.intend(b(_)))).", "5000"),
        ("+!g <- !a(5000). -!b(N) <- N >= 4000; .print(N).", "4000"),
    ] {
        assert_eq!(
            printed(&format!("!g. {chain} {rest}")),
            format!("[a] {expected}\n--- stderr\n--- exit 0\n"),
            "{rest}"
        );
    }
}

#[test]
fn a_run_that_takes_too_much_memory_is_ended_at_its_step() {
    let output = Folder::with(&[("a.asl", "!g(0). +!g(N) <- +seen(N); !g(N + 1).")])
        .fleece("run a.asl --max-memory 60");
    assert!(
        output.contains("a: the run passed its limit of 60 MiB of memory\n  --> a.asl:1:")
            && output.ends_with("exit 1\n"),
        "{output}"
    );
}

#[test]
fn a_test_that_takes_too_much_memory_fails() {
    let folder = Folder::with(&[("a.asl", "@[test] +!t <- !g(0). +!g(N) <- +seen(N); !g(N + 1).")]);
    let output = folder.fleece("test a.asl --max-memory 60");
    assert!(output.contains("did not finish: the run passed its limit of 60 MiB"), "{output}");
}

#[test]
fn a_plan_with_no_body_returns_as_it_does_when_traced() {
    let program = "!go.
        +!go <- !pair(A, B); !same(C, D); C = 1; !wrap(f(E), F); E = 2; !sum(G + 1, G); !last(H); !held(I);
            !none(1, J); .print([A, B, D, F, G, H, I, J]); !pair(1, 1); .print(unreached).
        +!pair(1, [2 | _]). +!same(X, X). +!wrap(X, g(X)). +!sum(_, 3). +!last(X) <- !same(X, 4).
        @[atomic] +!held(5). +!none(X, _) : X > 1. -!none(_, caught).
        -!go[error(E)] <- .print(E).";
    let folder = Folder::with(&[("a.asl", program)]);
    assert!(outcome(&folder, "a.asl").starts_with("[a] [1,[2|_"), "{}", outcome(&folder, "a.asl"));
    for cycles in 1..25 {
        let arguments = format!("a.asl --max-cycles {cycles}");
        assert_eq!(
            outcome(&folder, &arguments),
            outcome(&folder, &format!("{arguments} --trace trace.jsonl"))
        );
    }
}

#[test]
fn numbers_choose_a_subgoal_s_plan_as_they_do_when_traced() {
    let heads = ["<", "<=", "==", "\\==", ">=", ">", "="]
        .into_iter()
        .flat_map(|test| {
            [
                format!("(yes, N) : N {test} 2"),
                format!("(yes, N) : N {test} 2 & true | N == 3"),
                format!("(yes, N) : N {test} 2 & N < 9"),
            ]
        })
        .chain(["(yes, 2)".to_owned(), "(yes, 0)".to_owned()]);
    let mut program = String::new();
    for (index, head) in heads.enumerate() {
        let calls = ["1", "2", "3", "0 / 0", "-1 * 0", "a", "_"].iter().enumerate();
        let calls: String = calls.map(|(at, value)| format!("!g{index}(R{at}, {value}); ")).collect();
        program += &format!(
            "+!try({index}) <- {calls} .print([R0, R1, R2, R3, R4, R5, R6]); !try({index} + 1).
            +!g{index}{head}. +!g{index}(no, _).\n"
        );
    }
    let folder = Folder::with(&[("a.asl", &format!("!try(0). {program} +!try(_)."))]);
    let plain = outcome(&folder, "a.asl");
    assert!(plain.starts_with("[a] [yes,no,no,") && plain.matches("[a] [").count() == 23, "{plain}");
    assert_eq!(plain, outcome(&folder, "a.asl --trace trace.jsonl"));
}

#[test]
fn a_subgoal_s_variables_stay_shared_inside_and_outside_structures() {
    let program = "!go. +!go <- E = A; !g(A, f(B, A), B, [C | E], C, D); .print([A, B, C, D, E]).
        +!g(1, f(2, X), Y, [3 | Z], W, [X, Y, Z, W]).";
    assert_eq!(printed(program), "[a] [1,2,3,[1,2,1,3],1]\n--- stderr\n--- exit 0\n");
}

#[test]
fn a_lone_intention_takes_the_cycles_that_it_takes_when_traced() {
    let program = "n(0). c(1). c(2). half(X, [Y | _]) :- c(X) & Y = X / 2.
        !go.
        +!go <- -+n(1); +n(1); -+c(2); -c(K); -missing(U); +flag; -flag; +heard(K);
            while (n(N) & N < 3) { -+n(N + 1); W = N; if (N > 1) { +big(W) } else { +small(W) } }
            L = [A | _];
            for (.range(A, 1, 2)) { for (half(B, H) | .member(B, [7, f(_)])) { Z = B; .print(L, H, Z) } .print(L, Z) }
            !look; if (math.abs(K) div 0 > 1) { .print(never) }.
        +!look <- .findall(G, .desire(G), Gs); .print(Gs); +last(1).
        +heard(K) <- -+echo(K).
        -!go[error_msg(M)] <- .print(M); -+n(9).";
    let folder = Folder::with(&[("a.asl", program)]);
    let whole = outcome(&folder, "a.asl");
    assert!(whole.contains("[a] `div` by zero") && whole.contains("n(9)"), "{whole}");
    for cycles in 1..70 {
        let arguments = format!("a.asl --max-cycles {cycles}");
        let traced = outcome(&folder, &format!("{arguments} --trace trace.jsonl"));
        assert_eq!(outcome(&folder, &arguments), traced, "after {cycles} cycles");
    }
}

/// Each expectation is what Jason 3.3 prints.
#[test]
fn quick_ways_through_queries_and_actions_give_all_answers_in_order() {
    let facts = "o(1)[k(1), k(2), m(1), m(2)]. o(2)[k(3), m(3), z].
        down(0, []). down(N, [N | T]) :- N > 0 & down(N - 1, T).
        +!copy([], []). +!copy([H | T], [p(H, _) | R]) <- !copy(T, R).";
    for (steps, expected) in [
        (".findall(X-K, o(X)[k(K)], A)", "[0,-1,-1]"),
        (".findall([K, M], o(_)[k(K), m(M)], A)", "[[1,1],[1,2],[2,1],[2,2],[3,3]]"),
        (".findall(K, o(_)[k(K), m(2)], A)", "[1,2]"),
        ("for (.range(I, 1, 99)) { +v(I) } .findall(V, v(V) & V mod 40 == 0, A)", "[80,40]"),
        (
            "for (.range(I, 1, 40)) { +v(I) } for (v(V) & V > 36) { -v(V - 1); +s(V) } .findall(S, s(S), A)",
            "[37,38,39,40]",
        ),
        (
            "+v(a, 0); for (.range(I, 1, 30)) { +v(I, I mod 9) } +v(b, 9); .findall(I, v(I, P) & not (v(_, Q) & P > Q + 0), A)",
            "[27,18,9,a]",
        ),
        (
            "for (.range(I, 1, 20)) { +v(I, a); +v(b, I) } K = 19; .findall(I, v(I, _) & I >= K & I \\== b, A)",
            "[20,19]",
        ),
        ("?down(1 + 2, A)", "[3,2,1]"),
        ("A = .count(.member(a, [a, b, a])) + .count(not .member(1, [2, a]))", "3"),
        ("!copy([1, 2], L); L = [p(_, a), p(_, b)]; .ground(L); A = L", "[p(1,a),p(2,b)]"),
        (".union([3, 1, a], [2, 3], U); .difference(U, [2, b], D); .intersection(D, [a, 1], A)", "[1,a]"),
        (".findall(X, .sublist([X, _], [1, 2, 3]), A)", "[1,2]"),
        (
            r#".replace("a.b-c", "-", "+", B); .replace(B, ".", "x", C); .replace(B, "(b)", "$1$1", D); A = [C, D]"#,
            r#"["xxxxx","a.bb+c"]"#,
        ),
        (r#".term2string(B, "007"); .term2string(C, "r2_d2"); .atom(C); A = [B + 1, C]"#, "[8,r2_d2]"),
    ] {
        let output = printed(&format!("{facts} !go. +!go <- {steps}; .print(A)."));
        assert_eq!(output, format!("[a] {expected}\n--- stderr\n--- exit 0\n"), "{steps}");
    }
}
