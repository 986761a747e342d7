use expect_test::{Expect, expect};

use crate::changed::changed;
use crate::fixture::{Fixture, counters, farm, greenhouse, office};

fn check(fixture: Fixture, name: &str, expected: Expect) {
    let (path, offset) = fixture.cursor();
    let renamed = fixture.snapshot.rename(path, offset, name);
    expected.assert_eq(&renamed.map_or_else(|refusal| refusal, |change| changed(&fixture, &change)));
}

#[test]
fn a_goal_in_all_its_forms() {
    check(
        Fixture::new(
            r#"
//- m.jcm
mas m { agent a { goals: go(1) } }
//- a.asl
+!g$0o(X) : .intend(go(_)) <- !!go(X); !go; .at("now +1 s", "+!go(2)"); .print(go(1)).
-!go(_).
^!go(_)[state(S)].
go(1).
"#,
        ),
        "run",
        expect![[r#"
            //- a.asl
            +!run(X) : .intend(run(_)) <- !!run(X); !go; .at("now +1 s", "+!run(2)"); .print(go(1)).
            -!run(_).
            ^!run(_)[state(S)].
            go(1).
            //- m.jcm
            mas m { agent a { goals: run(1) } }
        "#]],
    );
}

#[test]
fn a_message_takes_its_receiver_along_and_no_other() {
    check(
        office("true", "achieve, fi$0le"),
        "store",
        expect![[r#"
        //- boss.asl
        { include("lib/tax.asl", tax) }
        +!start(N) <- .send(clerk1, achieve, store(N)); .send(guard, tell, alarm(N)); true.
        //- clerk.asl
        /** Puts a paper away. */
        +!store(Paper) <- .print(Paper).
    "#]],
    );
}

#[test]
fn a_shared_module_links_the_agents_that_load_it() {
    check(
        Fixture::new(
            r#"
//- m.mas2j
MAS m { agents: a; b; }
//- a.asl
{ include("c.asl", x) } !x::ti$0ck. +!tick.
//- b.asl
+!g(N) <- .include("c.asl", N); !N::tick.
//- c.asl
+!tick.
"#,
        ),
        "tock",
        expect![[r#"
            //- a.asl
            { include("c.asl", x) } !x::tock. +!tick.
            //- b.asl
            +!g(N) <- .include("c.asl", N); !N::tock.
            //- c.asl
            +!tock.
        "#]],
    );
}

#[test]
fn a_belief_with_its_negation_and_answers() {
    check(
        Fixture::new(
            r#"
//- a.asl
pri$0ce(1). ~price(2).
+!g <- .count(price(_), N); .send(b, askOne, price(_), price(P)); -+price(P).
"#,
        ),
        "cost",
        expect![[r#"
            //- a.asl
            cost(1). ~cost(2).
            +!g <- .count(cost(_), N); .send(b, askOne, cost(_), cost(P)); -+cost(P).
        "#]],
    );
}

#[test]
fn data_that_becomes_a_goal() {
    check(
        Fixture::new(
            r#"
//- a.asl
todo([wash, dry]). mood(wash).
+!all : todo(L) <- for (.member(G, L)) { !do(G) }; !do(wash).
+!do(Goal) <- !Goal.
+!wa$0sh.
"#,
        ),
        "rinse",
        expect![[r#"
            //- a.asl
            todo([rinse, dry]). mood(wash).
            +!all : todo(L) <- for (.member(G, L)) { !do(G) }; !do(rinse).
            +!do(Goal) <- !Goal.
            +!rinse.
        "#]],
    );
}

#[test]
fn a_pattern_links_a_goal_and_a_belief() {
    check(
        Fixture::new(
            r#"
//- a.asl
{ begin dg(clean) } +!cle$0an <- +clean. { end }
"#,
        ),
        "tidy",
        expect![[r#"
            //- a.asl
            { begin dg(tidy) } +!tidy <- +tidy. { end }
        "#]],
    );
}

#[test]
fn variables_and_labels() {
    check(
        Fixture::new(
            r#"
//- a.asl
+!a(X$0) <- !X::b; .puts("at #{X}").
+!b(X).
"#,
        ),
        "Where",
        expect![[r#"
            //- a.asl
            +!a(Where) <- !Where::b; .puts("at #{Where}").
            +!b(X).
        "#]],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
@o$0ld +!a <- .remove_plan(old); .print(old).
"#,
        ),
        "new",
        expect![[r#"
            //- a.asl
            @new +!a <- .remove_plan(new); .print(old).
        "#]],
    );
}

#[test]
fn namespaces() {
    check(
        Fixture::new(
            r#"
//- m.jcm
mas m { agent a { focus: t::w.art } }
//- a.asl
{ include("b.asl", t) }
+!g <- !t$0::h; !with(t); .print(t).
+!with(N) <- !N::h.
//- b.asl
+!h <- ?::p; .print(this_ns).
"#,
        ),
        "tools",
        expect![[r#"
            //- a.asl
            { include("b.asl", tools) }
            +!g <- !tools::h; !with(tools); .print(t).
            +!with(N) <- !N::h.
            //- m.jcm
            mas m { agent a { focus: tools::w.art } }
        "#]],
    );
    check(
        counters("o$0wn::count(0)"),
        "mine",
        expect![[r#"
        //- counter.asl
        { namespace(mine, local) }
        mine::count(0).
        // Counts one more.
        +!tick : mine::count(N) <- -+mine::count(N + 1); .findall(X, seen(X), _); .print(this_ns, ::seen(1)).
        seen(0).
    "#]],
    );
}

#[test]
fn twoapl_through_interfaces_and_messages() {
    check(
        greenhouse("w$0et(roses)"),
        "damp",
        expect![[r#"
        //- gardener.2apl
        Include: pump, vent
        Interface: damp(Bed), level(tank, L)
        Goals: damp(roses)
        PC-rules: check() <- level(tank, Now) | { skip }
        //- pump.2apl
        Interface:
        /** The bed has had water today. */
        damp(Any),
        level(Where, Litres)
        Beliefs: level(tank, 9).
        BeliefUpdates: { true } Water(B) { damp(B) }
        PG-rules: damp(P) <- true | { Water(P) }
    "#]],
    );
    check(
        farm("Mo$0ve(home, field)", ""),
        "Walk",
        expect![[r#"
        //- boss.2apl
        Beliefs: at(home).
        BeliefUpdates: { at(From) } Walk(From, To) { not at(From), at(To) }
        Plans: send(hand, request, dig(3)); Walk(home, field)
        PC-rules: rest(Hours) <- true | { skip }
    "#]],
    );
    check(
        farm("skip", "request, d$0ig"),
        "plough",
        expect![[r#"
        //- boss.2apl
        Beliefs: at(home).
        BeliefUpdates: { at(From) } Move(From, To) { not at(From), at(To) }
        Plans: send(hand, request, plough(3)); skip
        PC-rules: rest(Hours) <- true | { skip }
        //- hand.2apl
        PC-rules: message(From, request, _, _, plough(Depth)) <- true | { print(Depth) }
    "#]],
    );
    check(
        Fixture::new(
            r#"
//- a.2apl
Beliefs:
:- dynamic seen/1.
se$0en(1).
ok :- assert(seen(2)).
"#,
        ),
        "met",
        expect![[r#"
            //- a.2apl
            Beliefs:
            :- dynamic met/1.
            met(1).
            ok :- assert(met(2)).
        "#]],
    );
}

#[test]
fn a_half_typed_file() {
    check(
        Fixture::new(
            r#"
//- a.asl
+!g$0o <- .print(
+!stop <- !go; if (x) { !go
"#,
        ),
        "run",
        expect![[r#"
            //- a.asl
            +!run <- .print(
            +!stop <- !run; if (x) { !run
        "#]],
    );
}

#[test]
fn a_clash_is_refused() {
    check(
        Fixture::new(
            r#"
//- a.asl
+!a$0. +!b.
"#,
        ),
        "b",
        expect!["there is already a goal `b/0`, at a.asl:1"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
+!a(X$0, Y).
"#,
        ),
        "Y",
        expect!["there is already a variable `Y`, at a.asl:1"],
    );
    check(counters("!ca$0rs::"), "bikes", expect!["there is already a namespace `bikes`, at gate.asl:1"]);
    check(
        greenhouse("w$0et(glass)"),
        "Wet",
        expect![
            "`Wet` cannot name a belief: start with a small letter, and use only letters, digits and `_`"
        ],
    );
    check(
        Fixture::new(
            r#"
//- a.2apl
BeliefUpdates: {} U$0p() {a} {} Down() {b}
"#,
        ),
        "Down",
        expect!["there is already a belief update `Down/0`, at a.2apl:1"],
    );
    check(
        Fixture::new(
            r#"
//- m.mas2j
MAS m { agents: a; b; }
//- a.asl
+!g <- .send(b, tell, p$0).
//- b.asl
q.
"#,
        ),
        "q",
        expect!["there is already a belief `q/0`, at b.asl:1"],
    );
}

#[test]
fn names_that_cannot_be_had_are_refused() {
    check(
        Fixture::new(
            r#"
//- a.asl
a$0.
"#,
        ),
        "if",
        expect!["`if` is a reserved or built-in name"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
a$0.
"#,
        ),
        "self",
        expect!["`self` is a reserved or built-in name"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
+!a(X$0) <- !X.
"#,
        ),
        "_X",
        expect!["each `_X` is a variable of its own, but this one is used more than once"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
+!a <- .pri$0nt(1).
"#,
        ),
        "say",
        expect!["`.print` is built in, or written in Java"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
+!a <- mo$0ve.
"#,
        ),
        "go",
        expect!["`move` is an action, and the environment gives it its name"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
+!a <- .print(wo$0rd).
"#,
        ),
        "go",
        expect!["`word` is only data here, so its other uses cannot be told"],
    );
    check(farm("re$0st(1)", ""), "print", expect!["`print` is a reserved or built-in name"]);
    check(
        Fixture::new(
            r#"
//- a.asl
{ include("$jasonJar/test/jason/inc/tester_agent.asl") }
+!t <- !assert_tr$0ue(a).
"#,
        ),
        "holds",
        expect![
            "`assert_true` is defined in `$jasonJar/test/jason/inc/tester_agent.asl`, which cannot be changed"
        ],
    );
}

#[test]
fn a_registered_function_a_clone_and_a_second_declaration_follow() {
    check(
        Fixture::new("//- a.asl\n{ register_function(\"my.rate\", 0, \"rate\") } ra$0te(3)."),
        "fee",
        expect![[r#"
            //- a.asl
            { register_function("my.rate", 0, "fee") } fee(3)."#]],
    );
    check(
        Fixture::new(
            "//- a.2apl\nPlans: create(b, one); clone(one, two); two.B(p)\n//- b.2apl\nBeliefs: p$0.",
        ),
        "q",
        expect![[r#"
            //- a.2apl
            Plans: create(b, one); clone(one, two); two.B(q)
            //- b.2apl
            Beliefs: q."#]],
    );
    check(
        Fixture::new("//- a.asl\n{ namespace(b$0ox, local) } box::a. { namespace(box, global) } box::b."),
        "bag",
        expect![[r#"
            //- a.asl
            { namespace(bag, local) } bag::a. { namespace(bag, global) } bag::b."#]],
    );
}
