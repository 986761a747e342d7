//! A dash must land in the state that the general way is in, at whichever cycle. A traced run has no dashes.

use fleece_runtime::Random;

use crate::folder::Folder;
use crate::shortcuts::outcome;

const VARIABLES: &str = "A;A;B;R;R;S;X;Y";
const VALUES: &str = "0;1;2;-0.5;a;b;a[k];\"s\";[];[1];[2, a, 3];[[1], f(2)];f(1);f(a)[k];ns::f(1);0 / 0";
const ARGUMENTS: &str = "N;N;A;A;A;N + 1;N * 2 mod 3;math.abs(N - 2);math.max(-N, A);[N | A];f(N);f($v);$v;$v;$c;$c;$c;_;.count(m(_))";
const PARAMETERS: &str = "A;A;A;A;A;A;N;_;$c;[X | A];[X | A];[X, Y | A];f(A);[X | X];R;N + 1";
const RESULTS: &str = "R;R;R;R;R;N;A;$c;[N | R];[X | R];f(R, S);_;N + 1;N * A;S + 1";
const TESTS: &str = "N > 1;N mod 2 == 0;N \\== 2;N <= A;A == a;n(X);n(X);n(X) & X > N;m(Y);m(Y) & Y < N;not m(N);not flag;\
    twice(N, Y);open(Y);loud(N);.member(Y, [1, 2]) & Y >= N;.list(A);R = N * 3;X = N + 1;$v = $v;m(N) | N < 2;\
    1 div (N - 1) > 0;N + A > 0;.intend(g1(_, _, _));math.random < 0.5;.concat(\"\", $v, Y);ns::m(Y);~m(N)";
const STEPS: &str = "!$g(N - 1, $a, $r);!$g(N - 1, $a, $r);!$g(N - 1, $a, $r);!$g(N - 1, A, S);!$g(N - 2, $a, Y);!tick;\
    R = N + 1;R = $a;S = N * N;$v = $a;?n(X);?m(Y);?twice(N, S);-+n(N);-+n(N + 1);-+m(N);+m(N);-m(N);-m(_);-m(X);-k(_, Y);-heard(S);+flag;-flag;\
    +~m(N);-+heard(N);+heard(N);-heard(N);+ns::m(N);-+k($a, N);.length([N, 1], X);.concat([N], [1], Y);.member(X, [N, 2]);\
    .findall(Z, m(Z), S);.max([N, 1], R);.print(N, $v);.findall(G, .desire(G), Y);!!tick;!Space::tick;.fail";
const LOOPS: &str = "for (.range(I, 1, 3));for (.member(p(I), [p(1), q, p(2), p(f(3))]));for (m(I));\
    -+w(0)# while (w(W) & W < 3)";
const FIXED: &str = "n(0). m(1). m(3). m(2)[source(other)]. w(0).
    twice(X, Y) :- Y = 2 * X. open(f(_)). loud(X) :- X > 1 & .print(loud).
    +!tick : n(X) <- -+ticks(X). +!tick. +!ns::tick <- +ns::m(9).
    +heard(N) : N > 1 & n(X) <- -+n(X + 1). +heard(0) <- .print(zero). -heard(2) <- +flag.
    !go. -!try(_)[error(E)] <- .print(E).";

struct Writer {
    random: Random,
    seed: u64,
}

impl Writer {
    fn one_in(&mut self, count: usize) -> bool {
        self.random.below(count) == 0
    }

    /// One of the choices, with each `$` and its letter replaced by a further choice.
    fn pick(&mut self, choices: &str) -> String {
        // Each program leaves out most kinds of step, or few would get far before one that ends a dash.
        let is_kept = |(at, it): &(usize, &str)| *at < 3 || Random::for_name(self.seed, it).below(3) == 0;
        let choices: Vec<&str> = choices.split(';').enumerate().filter(is_kept).map(|(_, it)| it).collect();
        let mut parts = choices[self.random.below(choices.len())].trim().split('$');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            text += &self.pick(match &part[..1] {
                "v" => VARIABLES,
                "c" => VALUES,
                "a" => ARGUMENTS,
                "r" => "R;R;S;X;Y;_;$a",
                _ => "g0;g1;g2",
            });
            text += &part[1..];
        }
        text.replace('#', ";")
    }

    fn body(&mut self, depth: usize) -> String {
        let steps =
            (0..=self.random.below(3)).map(|_| match self.random.below(if depth == 0 { 1 } else { 14 }) {
                1 => format!("if ({}) {{ {} }}", self.pick(TESTS), self.body(depth - 1)),
                2 => format!(
                    "if ({}) {{ {} }} else {{ {} }}",
                    self.pick(TESTS),
                    self.body(depth - 1),
                    self.body(0)
                ),
                3 => format!("{} {{ ?w(V); -+w(V + 1); {} }}", self.pick(LOOPS), self.body(depth - 1)),
                _ => self.pick(STEPS),
            });
        steps.collect::<Vec<_>>().join("; ")
    }

    fn plans(&mut self, goal: &str) -> String {
        let mut text = format!("+!{goal}(N, A, {}) : N <= 0.\n", self.pick("N;A;$c;R;[]"));
        for _ in 0..self.random.below(3) {
            let (parameter, result, context) = (self.pick(PARAMETERS), self.pick(RESULTS), self.pick(TESTS));
            let label = if self.one_in(15) { "@[atomic] " } else { "" };
            text += &format!("{label}+!{goal}(N, {parameter}, {result}) : {context} <- {}.\n", self.body(2));
        }
        let last = if self.one_in(2) {
            self.pick(&format!("# !{goal}(N - 1, $a, R);# !{goal}(N - 1, A, $r)"))
        } else {
            String::new()
        };
        text += &format!("+!{goal}(N, A, {}) <- Space = ns; {}{last}.\n", self.pick(RESULTS), self.body(2));
        if self.one_in(2) {
            text += &format!("-!{goal}(_, _, {}).\n", self.pick("_;failed"));
        }
        text
    }

    fn program(&mut self) -> String {
        let plans = ["g0", "g1", "g2"].map(|goal| self.plans(goal)).concat();
        let calls = [(); 3].map(|()| self.pick("!$g(N mod 3 + 2, $c, R);!$g(3, [1, 2, 3], R);!$g(4, N, R)"));
        let tries =
            (0..).zip(calls).map(|(at, call)| format!("+!try(N) : N mod 3 == {at} <- {call}; .print(R).\n"));
        format!(
            "{FIXED}\n+!go <- for (.range(N, 1, 60)) {{ !try(N) }}.\n{}{plans}",
            tries.collect::<String>()
        )
    }
}

fn assert_as_traced(folder: &Folder, cycles: usize) {
    let arguments = format!("a.asl --max-cycles {cycles}");
    let (plain, traced) =
        (outcome(folder, &arguments), outcome(folder, &format!("{arguments} --trace trace.jsonl")));
    let difference = plain.lines().zip(traced.lines()).find(|(ours, theirs)| ours != theirs);
    assert!(plain == traced, "after {cycles} cycles: {difference:#?}\n{}", folder.read("a.asl"));
}

#[test]
fn generated_programs_are_at_any_cycle_where_they_are_when_traced() {
    let programs = std::env::var("FLEECE_PROGRAMS").map_or(60, |count| count.parse().unwrap());
    for seed in 0..programs {
        let mut writer = Writer { random: Random::for_name(seed, ""), seed };
        let program = writer.program();
        let folder = Folder::with(&[("a.asl", &program)]);
        for most in [300, 1000, 2500] {
            assert_as_traced(&folder, 50 + writer.random.below(most));
        }
    }
}

/// Each has its `!t(N)` run in a loop, since a step that runs once is never part of a dash.
const CORNERS: [&str; 12] = [
    // A goal shows what its choice has bound, and not what its steps have.
    "+!t(N) <- !p(N, _, _). +!p(N, R, [R | T]) : R = N + 1 <- T = []; .intend(p(A, B, C)); .print(A, B, C).",
    // In the cycle of its choice it is desired twice.
    "+!t(N) <- M = N + 1; !p(M, _). +!p(_, 1) <- .findall(G, .desire(G), L); .print(L).",
    // A last call leaves the arithmetic of its caller's result with no operands.
    "+!t(N) <- !sum([N], S); .print(S). +!sum([], 0). +!sum([H | T], S + H) <- !sum(T, S).",
    "+!t(N) <- +m(N); +m(0); -+m(N); -m(X); -m(X, _); -+heard(X). @[atomic] +heard(X) <- +last(X).",
    "+!t(N) <- !p(N, S); .print(S). +!p(N, S) <- M = N + 1; .concat(\"\", M, _, S).",
    "+!t(N) <- !p(N mod 2, R); .print(R). +!p(N, 1 div N) : N > 0. +!p(_, none).",
    "+!t(N) <- !p(N mod 2, R); .print(R). +!p(N, 1 div N). +!p(_, none).",
    "+!t(N) <- M = N + 1; !p(M, R); .print(R). +!p(_, R) <- if (.substring(\"3\", _)) { R = yes } else { R = no }.",
    "+!t(N) <- !a(N * 40). +!a(0) <- .fail. +!a(N) <- !b(N - 1). +!b(N) <- !a(N).",
    "+!t(N) <- for (.member([I], [[1], a, [2]])) { if (I > 1) { for (.range(J, 1, 2)) { +s(N, J) } +e(N) } K = I + 1 }.",
    "{ register_function(\"math.abs\", 1, \"same\") } same(X, X). +!t(N) <- !p(math.abs(0 - N)). +!p(M) <- +seen(M).",
    "+!t(N) <- !split([1, N, 9], L, H); .print(L, H). +!split([], [], _).
        +!split([X | T], [X | L], H) : X < 5 <- !split(T, L, H). +!split([X | T], L, [X | H]) <- !split(T, L, H).",
];

#[test]
fn corners_are_at_each_cycle_of_a_round_where_they_are_when_traced() {
    for plans in CORNERS {
        let program =
            format!("{plans} !go. +!go <- for (.range(N, 1, 12)) {{ !t(N) }}. -!t(_) <- .print(failed).");
        let folder = Folder::with(&[("a.asl", &program)]);
        (50..66).chain([9000]).for_each(|cycles| assert_as_traced(&folder, cycles));
    }
}
