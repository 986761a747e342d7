use expect_test::expect;

use super::{run, run_one};

const FACTS: &str = "p(1). p(2). p(3). q(a, 1). q(b, 2). q(a, 3).
    first(X) :- p(X), !.
    first(none).
    opaque(X) :- call((p(X), !)) ; X = after.
    branch(X) :- (p(X), X > 1 -> true ; X = none).
    inside(X) :- p(X), (X > 1, ! ; fail).
    negated(X) :- p(X), \\+ (p(Y), !, Y > 1).";

/// Each goal with all its answers for `X`.
fn answers(goals: &[&str]) -> String {
    let rules: String =
        goals.iter().enumerate().map(|(index, goal)| format!("t({index}, X) :- {goal}.\n")).collect();
    let steps: Vec<String> =
        (0..goals.len()).map(|it| format!("B(findall(X, t({it}, X), L{it})); print(L{it})")).collect();
    let printed = run_one(&format!("Beliefs: {FACTS}\n{rules}Plans: {}", steps.join("; ")));
    assert_eq!(printed.lines().count(), goals.len(), "{printed}");
    goals.iter().zip(printed.lines()).map(|(goal, line)| format!("{goal}  =>  {}\n", &line[4..])).collect()
}

#[test]
fn cut_and_control() {
    expect![[r#"
        first(X)  =>  [1]
        p(Y), first(Z), X = Y - Z  =>  [1-1,2-1,3-1]
        opaque(X)  =>  [1,after]
        branch(X)  =>  [2]
        inside(X)  =>  [2]
        negated(X)  =>  [1,2,3]
        (p(9) -> X = a)  =>  []
        (p(9) -> X = a ; p(1) -> X = b ; X = c)  =>  [b]
        G = (p(X), X < 3), G  =>  [1,2]
        call(q, a, X)  =>  [1,3]
        once(p(X))  =>  [1]
        forall(p(Y), Y > 0), X = yes  =>  [yes]
    "#]]
    .assert_eq(&answers(&[
        "first(X)",
        "p(Y), first(Z), X = Y - Z",
        "opaque(X)",
        "branch(X)",
        "inside(X)",
        "negated(X)",
        "(p(9) -> X = a)",
        "(p(9) -> X = a ; p(1) -> X = b ; X = c)",
        "G = (p(X), X < 3), G",
        "call(q, a, X)",
        "once(p(X))",
        "forall(p(Y), Y > 0), X = yes",
    ]));
}

#[test]
fn arithmetic() {
    expect![[r#"
        member(E, [2.5, 3.5, -2.7]), X is int(E)  =>  [2,4,-3]
        member(E, [-7 mod 3, 7 div 2, 2 ** 3 ** 2, 10 - 2 - 3, -(3), 6 /\ 3, 1 << 4]), X is E  =>  [-1,3,512,5,-3,2,16]
        X is floor(pi) + ceiling(0.1) + sign(-4) + truncate(1.9)  =>  [4]
        X = 1 + 2  =>  [1+2]
        1 + 2 =:= 3, \+ 1 + 2 = 3, X = yes  =>  [yes]
        R is random(4), R >= 0, R < 4, X = yes  =>  [yes]
        between(1, 3, X)  =>  [1,2,3]
    "#]].assert_eq(&answers(&[
        "member(E, [2.5, 3.5, -2.7]), X is int(E)",
        "member(E, [-7 mod 3, 7 div 2, 2 ** 3 ** 2, 10 - 2 - 3, -(3), 6 /\\ 3, 1 << 4]), X is E",
        "X is floor(pi) + ceiling(0.1) + sign(-4) + truncate(1.9)",
        "X = 1 + 2",
        "1 + 2 =:= 3, \\+ 1 + 2 = 3, X = yes",
        "R is random(4), R >= 0, R < 4, X = yes",
        "between(1, 3, X)",
    ]));
}

#[test]
fn terms_lists_and_solutions() {
    expect![[r#"
        sort([c, 1, f(x), a, c, [1], 0.5], X)  =>  [[0.5,1,a,c,f(x),[1]]]
        msort([b, a, b], X)  =>  [[a,b,b]]
        keysort([b-1, a-2, b-0], X)  =>  [[a-2,b-1,b-0]]
        bagof(N, q(K, N), L), X = K-L  =>  [a-[1,3],b-[2]]
        setof(K, N ^ q(K, N), X)  =>  [[a,b]]
        bagof(N, q(c, N), X)  =>  []
        append(A, B, [1, 2]), X = A/B  =>  [[]/[1,2],[1]/[2],[1,2]/[]]
        length(L, 2), L = [a|_], last(L, z), X = L  =>  [[a,z]]
        nth0(1, [a, b], X) ; nth1(X, [a, b, a], a)  =>  [b,1,3]
        select(X, [a, b], [b]) ; permutation([1, 2], X)  =>  [a,[1,2],[2,1]]
        delete([a, b, a], a, X) ; union([a, b], [b, c], X) ; intersection([a, b], [b, c], X)  =>  [[b],[a,b,c],[b]]
        flatten([a, [b, [c]], []], X) ; list_to_set([a, b, a], X) ; numlist(1, 3, X)  =>  [[a,b,c],[a,b],[1,2,3]]
        sum_list([1, 2], X) ; max_list([1, 5, 2], X) ; maplist(q(a), [1, 3]), X = yes  =>  [3,5,yes]
        f(a, b) =.. X ; X =.. [g, 1] ; functor(X, h, 0) ; arg(2, f(a, b), X)  =>  [[f,a,b],g(1),h,b]
        atom_concat(ab, 1, X) ; atom_concat(X, b, ab) ; atom_chars(X, [h, i]) ; atom_length('it''s', X)  =>  [ab1,a,hi,4]
        atom_codes(ab, X) ; atom_number('2.5', X) ; compare(X, 1, a)  =>  [[97,98],2.5,'<']
        X = '#1' ; X = 'Two words' ; X = (a :- b, c) ; X = 2 * (1 + 3)  =>  ['#1','Two words',(a :- b, c),2*(1+3)]
        copy_term(f(A, A), f(1, X)), var(A)  =>  [1]
    "#]].assert_eq(&answers(&[
        "sort([c, 1, f(x), a, c, [1], 0.5], X)",
        "msort([b, a, b], X)",
        "keysort([b-1, a-2, b-0], X)",
        "bagof(N, q(K, N), L), X = K-L",
        "setof(K, N ^ q(K, N), X)",
        "bagof(N, q(c, N), X)",
        "append(A, B, [1, 2]), X = A/B",
        "length(L, 2), L = [a|_], last(L, z), X = L",
        "nth0(1, [a, b], X) ; nth1(X, [a, b, a], a)",
        "select(X, [a, b], [b]) ; permutation([1, 2], X)",
        "delete([a, b, a], a, X) ; union([a, b], [b, c], X) ; intersection([a, b], [b, c], X)",
        "flatten([a, [b, [c]], []], X) ; list_to_set([a, b, a], X) ; numlist(1, 3, X)",
        "sum_list([1, 2], X) ; max_list([1, 5, 2], X) ; maplist(q(a), [1, 3]), X = yes",
        "f(a, b) =.. X ; X =.. [g, 1] ; functor(X, h, 0) ; arg(2, f(a, b), X)",
        "atom_concat(ab, 1, X) ; atom_concat(X, b, ab) ; atom_chars(X, [h, i]) ; atom_length('it''s', X)",
        "atom_codes(ab, X) ; atom_number('2.5', X) ; compare(X, 1, a)",
        "X = '#1' ; X = 'Two words' ; X = (a :- b, c) ; X = 2 * (1 + 3)",
        "copy_term(f(A, A), f(1, X)), var(A)",
    ]));
}

#[test]
fn the_database_keeps_the_view_that_a_goal_started_with() {
    expect![[r#"
        p(X), Y is X + 10, assertz(p(Y))  =>  [1,2,3]
        retract(p(X)), X > 11  =>  [12,13]
        p(X)  =>  []
        assert((double(A, B) :- B is A * 2)), double(4, X)  =>  [8]
        retract((double(_, _) :- _)), \+ double(1, _), X = gone  =>  [gone]
        asserta(q(z, 0)), retractall(q(a, _)), clause(q(X, _), true)  =>  [z,b]
    "#]]
    .assert_eq(&answers(&[
        "p(X), Y is X + 10, assertz(p(Y))",
        "retract(p(X)), X > 11",
        "p(X)",
        "assert((double(A, B) :- B is A * 2)), double(4, X)",
        "retract((double(_, _) :- _)), \\+ double(1, _), X = gone",
        "asserta(q(z, 0)), retractall(q(a, _)), clause(q(X, _), true)",
    ]));
}

#[test]
fn a_module_s_own_predicate_hides_the_library_s_even_while_it_is_empty() {
    expect![[r#"
        [a] empty
        [a] [mine,seven,b]
    "#]]
    .assert_eq(&run_one(
        "BeliefUpdates: { } Note(A, B, C) { between(A, B, C) }
        Beliefs: member(mine, _). number(seven).
        Plans: if B(between(_, _, _)) then print(library) else print(empty);
            B(member(X, [a]) and number(N) and memberchk(Y, [b])); print([X, N, Y])",
    ));
}

#[test]
fn an_error_is_reported_once_at_its_place_and_fails_only_the_query() {
    expect![[r#"
        [a] first
        [a] second
        [a] third
        [a] fourth
        --- stderr
        warning: a: Prolog error, so this fails: `Limit` has no value, in `9 > Limit`
          --> a.2apl:2:28
        warning: a: Prolog error, so this fails: `a` is not a number, in `Next is 0+a`
          --> a.2apl:4:13
        warning: a: Prolog error, so this fails: a variable cannot be bound to a term that holds it
          --> a.2apl:5:14
        warning: a: Prolog error, so this fails: this arithmetic has no finite value
          --> a.2apl:11:3
        warning: a: the run ended with a plan blocked at `go(1/0)`: its arithmetic has no value
          --> a.2apl:11:3
          in an initial plan at a.2apl:11:3
    "#]]
    .assert_eq(&run_one(
        "Beliefs:
  tall(X) :- height(X, H), H > Limit.
  height(elm, 9).
  odd(L) :- sum_list(L, _).
  loop(X) :- X = f(X).
Plans:
  if B(tall(_)) then print(tall) else print(first);
  if B(not tall(_)) then print(not_tall) else print(second);
  if B(odd([a]) or true) then skip else print(third);
  if B(loop(_)) then skip else print(fourth);
  go(1 / 0)",
    ));
}

#[test]
fn imports_stand_behind_own_clauses_and_come_once() {
    let main = "Include: left, right Interface: tool(_)
        Beliefs: tool(awl). sole(X) :- tool(X), !.
        Plans: B(findall(T, tool(T), All) and findall(S, sole(S), One)); print(All); print(One)";
    let left =
        "Interface: tool(_) Beliefs: tool(saw). tool(awl). tool(_). tool(X) :- X = saw, !. tool(cut_off).";
    let right = "Interface: tool(adze), tool(saw) Beliefs: tool(file). tool(adze). tool(saw).";
    expect![[r#"
        [a] [awl,saw,adze]
        [a] [awl]
    "#]]
    .assert_eq(&run(&[("a.2apl", main), ("left.2apl", left), ("right.2apl", right)]));
}

#[test]
fn what_a_rule_writes_is_printed_under_the_agent_s_name() {
    expect![[r#"
        [a] Two words
        [a] f(1)
    "#]]
    .assert_eq(&run_one("Beliefs: say :- write('Two words'), nl, write(f(1)). Plans: B(say)"));
}
