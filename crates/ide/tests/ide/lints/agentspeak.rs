use super::{check, check_fix};

const PAIR: &str = "//- main.mas2j\nMAS m { agents: a; b #2; }\n";

#[test]
fn no_plan_for_goal() {
    let code = "no-plan-for-goal";
    check(code, "!«g»(1). +!g <- !g; !!«h»; !x::«g»; .at(\"now\", {+!«i»}); .drop_desire(j); !G.");
    check_fix(code, "!strat. +!start.", "strat", "start");
    check_fix(code, "{ include(\"m.asl\", m) } !g.\n//- m.asl\n+!g.", "!g.\n", "!m::g.\n");
    check_fix(
        code,
        "{ include(\"m.asl\", m) } +!log.\n//- m.asl\n+!g <- !log.",
        "<- !log",
        "<- !default::log",
    );
    check(
        code,
        &format!(
            "{PAIR}//- a.asl\n+!g <- .send(b2, achieve, «g»); .send(b1, achieve, h); .broadcast(achieve, «i»).\n//- b.asl\n+!h."
        ),
    );
    check(code, "//- main.mas2j\nMAS m { agents: a [goals=\"g(\\\"x\\\"), «h»\"]; }\n//- a.asl\n+!g(_).");
}

#[test]
fn a_goal_may_get_its_plan_from_elsewhere() {
    for text in [
        "{ include(\"m.asl\") } +!g.\n//- m.asl\n!g.",
        "!g. +!G : true.",
        "!g. +!h(P) <- .add_plan(P).",
        "!g. +!h <- .add_plan({ +!g <- true }).",
        "!g. +!h <- .add_plan(\"+!g <- true.\").",
        "!g. +!h(File) <- .include(File).",
        "!g. -!g.",
        "!g. { include(\"$other/x.asl\") }",
        "!assert_true(a). { include(\"$jasonJar/test/jason/inc/tester_agent.asl\") }",
        "!g. { begin own_directive } { end }",
        "+!h <- !fail.",
        "+!h <- .print({ !g; !g }); .send(b, tellHow, { +!i <- !g }).",
        "+!h(N) <- .include(\"m.asl\", N); !N::g; !some::g.\n//- m.asl\n+!g.",
        "!g.\n//- other.asl\n+!g.",
        "!g.\n//- fleece.toml\n[host]\ngoals = [\"g/0\"]",
        "!g. +!h <- .print(\"half typed\n+!g.",
        "// half typed\n+!h <- !g(.",
    ] {
        check("no-plan-for-goal", text);
    }
    check(
        "no-plan-for-goal",
        &format!("{PAIR}//- a.asl\n!g.\n//- b.asl\n+!h <- .send(a, tellHow, {{ +!g <- true }})."),
    );
}

#[test]
fn unknown_action() {
    let code = "unknown-action";
    check_fix(code, "+!g <- .myName(N); .print(N).", "myName", "my_name");
    check(code, "+!g <- «.frobnicate»; jia.anything; move.");
    check(code, "+!g <- .aim; .shoot; .reload; «.prnt»(a).");
    check(code, "+!g <- .aim.\n//- host.py\nimport agentspeak");
    check(code, "+!g <- jia.dist; «jia.dost».\n//- jia/dist.java\nclass dist {}");
    check(code, "+!g <- .aim; go(1); «go»; «stop».\n//- fleece.toml\n[host]\nactions = [\".a*\", \"go/1\"]");
    let project = "//- main.mas2j\nMAS m { agents: a; }\n//- a.asl\n";
    check_fix(code, &format!("{project}+!g <- h. +!h."), "<- h", "<- !h");
    check_fix(code, &format!("{project}+!g <- print(a)."), "print", ".print");
    check(code, "//- main.mas2j\nMAS m { environment: Grid agents: a; }\n//- a.asl\n+!g <- move.");
}

#[test]
fn wrong_arguments() {
    check(
        "wrong-arguments",
        "+!g(L) <- «.send»(b, hi); .member(_, «tea»); .length(«3», _); .drop_desire(«\"g\"»); .nth(0, L, _); .print.",
    );
    check("wrong-arguments", "+!g <- .send(b, hi).\n//- fleece.toml\ndialect = \"python\"");
}

#[test]
fn messages() {
    check_fix(
        "unknown-performative",
        "+!g(P) <- .send(b, acheive, g); .send(b, P, g).",
        "acheive",
        "achieve",
    );
    check("unknown-performative", "+!g <- .broadcast(«askIf», g).");
    check("unknown-performative", "+!g <- .send(b, cfp, g). +!kqml_received(_, cfp, _, _).");
    let sends = "+!g <- .send([a, b1, «b3», «b», «\"c\"», self], tell, x).\n//- b.asl\n";
    check("unknown-receiver", &format!("{PAIR}//- a.asl\n{sends}"));
    check(
        "unknown-receiver",
        &format!(
            "{PAIR}//- a.asl\n+!g <- .create_agent(c); .send(c, tell, x); .send(«d», tell, x).\n//- b.asl\n"
        ),
    );
    check(
        "unknown-receiver",
        &format!("{PAIR}//- a.asl\n+!g(N) <- .create_agent(N); .send(c, tell, x).\n//- b.asl\n"),
    );
    check("unknown-receiver", "+!g <- .send(anyone, tell, x).");
}

#[test]
fn unbound_variable() {
    let code = "unbound-variable";
    check_fix(code, "+!g(Name) <- .print(Nmae).", "Nmae", "Name");
    check(
        code,
        "+!g : «A» > 1 & b(A) <- .wait(«B» * 1000); +b(«C»); .send(«D», tell, b(«E»)); F = «G» + 1; !«H»; .print(F).",
    );
    check(
        code,
        "+!g : not b(A) <- for (b(B)) { ?b(C) }; .findall(«T», b(D), _); .print(«A», «B», «C», «D»).",
    );
    check(code, "+!g <- if (b(A)) { B = 1 } else { .print(«A») }; .print(B). r(X) :- X < «Y».");
    check(
        code,
        "+!g(A)[source(S)] : b(B) | c(C) <- ?d(D); !h(E); act(F); jia.f(G); .send(S, askOne, q(H), q(H)); .print(A, B, C, D, E, F, G, H).",
    );
    check(
        code,
        "+!g(A) <- +hole(X, Y); -b(Z); .add_plan({ +!h(V) <- .print(V) }); .wait(b(W)); .wait(\"+b(S)\"); .print(W, S, .count(b(U))). { +!h <- .print(A). }",
    );
}

#[test]
fn unreachable_plan() {
    let code = "unreachable-plan";
    check(
        code,
        "+!g(X). +!«g(1)». +!«g(f(Y))[a]» : b. -!g(1). +!h([_|_]). +!«h([1, 2])». +!h([]). +!i : a & b. +!«i» : a &  b.",
    );
    check(
        code,
        "+!g(X, X). +!g(1, 2). +b[a]. +b. +!h : a. +!h. +!i(X). +!i(ns::a). +!x::j. +!j. +!k : .random(R) & R < 0.5. +!k : .random(R) & R < 0.5.",
    );
    check(code, "+!g. +!g. select__option(_, _, _, _).");
    check(code, "@first +!g <- .remove_plan(first). +!g.");
}

#[test]
fn missing_semicolon() {
    check_fix("missing-semicolon", "+!g(B) <-\n  X = (1)\n  -+B;\n  .print(X).", "(1)", "(1);");
    check("missing-semicolon", "+!g(B) : B <- X = 1 «-B»; Y = 1 - B; Z = 1-B.");
    check("missing-semicolon", "+!g(B) <-\n  X = 1 -B;\n  Y = 1\n      -B;\n  Z = 1\n  - B.");
}

#[test]
fn wrong_arity() {
    check(
        "wrong-arity",
        "at(1, 2). +!g : «at»(1) & at(_, _) <- -«at»; +«at»(1, 2, 3). spare(X) :- at(X, X). spare. +!h : spare.",
    );
    check(
        "wrong-arity",
        &format!("{PAIR}//- a.asl\n+!g <- .send(b1, tell, «at»(1)).\n//- b.asl\nat(0, 0). +at(_, _)."),
    );
}

#[test]
fn hints() {
    check_fix("singleton-variable", "+!g(A, B, _C) <- .puts(\"#{B}\").", "A", "_A");
    check_fix("belief-never-added", "hungry. +!g : hungy.", "hungy", "hungry");
    check(
        "belief-never-added",
        &format!(
            "{PAIR}//- a.asl\n+told. +«untold». +!g : data(_) <- B = data(1); +B.\n//- b.asl\n+!g <- .send(a, tell, told)."
        ),
    );
    check(
        "belief-never-added",
        "//- main.mas2j\nMAS m { environment: Grid agents: a; }\n//- a.asl\n+pos. +«lost».\n//- Grid.java\nPOS",
    );
    check("belief-never-added", "//- main.mas2j\nMAS m { environment: Grid agents: a; }\n//- a.asl\n+pos.");
    check(
        "plan-never-triggered",
        "!a. +!a <- G = b; !G. +!b. +!«c». -!«d». @[test] +!e. +!goal_of_org.\n//- org.xml\n<goal id=\"goal_of_org\"/>",
    );
    check("plan-never-triggered", "+!library_goal.");
    check("early-binding", "n(1). n(2). m(1). +!g(A) : n(X) & m(Y) <- A > 0; Y > 0; ?n(Z); «X» > Z.");
    check(
        "early-binding",
        "//- main.mas2j\nMAS m { agents: a [bindings=late]; }\n//- a.asl\nn(1). n(2). +!g : n(X) <- X > 1.",
    );
}

#[test]
fn programs_that_only_look_wrong_are_left_alone() {
    check("missing-semicolon", "+!s <- X = 5; Y = 2; Z = X\n  +Y; .print(Z).");
    check("unbound-variable", "+!s <- W = V + 1; V = 1; .print(W); +likes(me, _Anything).");
    check("unbound-variable", "+!s <- W = «V» + 1; .print(W); V = 1.\n+!t <- W = «V» + 1; .print(V, W).");
    check(
        "belief-never-added",
        "//- m.mas2j\nMAS m { agents: a; b; }\n//- a.asl\n!s. +!s <- .send(b, askOne, p(_)). +p(V) <- .print(V).\n//- b.asl\np(1).",
    );
}

#[test]
fn a_narrower_context_and_a_kill_are_checked_too() {
    check("unreachable-plan", "+!g(X) : X > 0. +!«g(X)» : X > 0 & X < 5. +!g(X) : X > 0 | X < 5.");
    check(
        "unknown-receiver",
        "//- m.mas2j\nMAS m { agents: a; }\n//- a.asl\n+!s <- .kill_agent(«bb»); .kill_agent(a).",
    );
}
