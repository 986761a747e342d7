use expect_test::{Expect, expect};

use crate::fixture::{Fixture, counters, farm, greenhouse, office};

fn check(fixture: Fixture, expected: Expect) {
    let (path, offset) = fixture.cursor();
    expected.assert_eq(&fixture.show_all(&fixture.snapshot.definition(path, offset)));
}

#[test]
fn a_prefix_chooses_between_plans_of_one_name() {
    check(
        counters("bikes::ti$0ck"),
        expect![[r#"
        counter.asl:4: +!«tick» : own::count(N) <- -+own::count(N + 1); .findall(X, seen(X), _); .print(this_ns, ::seen(1)).
    "#]],
    );
    check(
        counters("; !ti$0ck."),
        expect![[r#"
        gate.asl:4: +!«tick».
    "#]],
    );
}

#[test]
fn a_namespace_leads_to_where_it_is_named() {
    check(
        counters("!ca$0rs::"),
        expect![[r#"
        gate.asl:2: { include("counter.asl", «cars») }
    "#]],
    );
    check(
        counters("o$0wn::count(0)"),
        expect![[r#"
        counter.asl:1: { namespace(«own», local) }
    "#]],
    );
}

#[test]
fn a_file_name_leads_to_the_file() {
    check(
        counters(r#""coun$0ter.asl", Kind"#),
        expect![[r#"
        counter.asl:1: «»{ namespace(own, local) }
    "#]],
    );
    check(
        counters("sco$0ut;"),
        expect![[r#"
        scout.asl:1: «»+!watch(Kind) <- .include("counter.asl", Kind).
    "#]],
    );
    check(
        greenhouse("pu$0mp, vent"),
        expect![[r#"
        pump.2apl:1: «»Interface:
    "#]],
    );
}

#[test]
fn a_sent_goal_leads_to_the_plan_of_another_agent() {
    check(
        Fixture::new(
            r#"
//- main.jcm
mas m { agent boss agent clerk }
//- src/agt/boss.asl
+!go <- .send(clerk, achieve, fi$0le(tax)).
//- src/agt/clerk.asl
+!file(What).
"#,
        ),
        expect![[r#"
    src/agt/clerk.asl:1: +!«file»(What).
"#]],
    );
}

#[test]
fn the_source_path_comes_before_the_folder_of_the_includer() {
    check(
        Fixture::new(
            r#"
//- main.mas2j
MAS m { agents: a; aslSourcePath: "lib"; }
//- a.asl
{ include("inner/b.asl") }
//- inner/b.asl
{ include("c$0.asl") }
//- inner/c.asl
beside.
//- lib/c.asl
on_the_path.
"#,
        ),
        expect![[r#"
    lib/c.asl:1: «»on_the_path.
"#]],
    );
}

#[test]
fn a_goal_leads_through_the_interface_to_its_rule() {
    check(
        greenhouse("w$0et(roses)"),
        expect![[r#"
        pump.2apl:7: PG-rules: «wet»(P) <- true | { Water(P) }
    "#]],
    );
}

#[test]
fn only_entries_that_unify_let_a_belief_through() {
    check(
        greenhouse("lev$0el(tank, Now)"),
        expect![[r#"
        pump.2apl:5: Beliefs: «level»(tank, 9).
    "#]],
    );
}

#[test]
fn a_belief_leads_into_the_prolog_file_that_the_project_names() {
    check(
        Fixture::new(
            r#"
//- p.mas
<apaplmas><agent name="a" file="a.2apl"><beliefs file="facts.pl"/></agent></apaplmas>
//- a.2apl
pgrules: <- co$0ld(X) | { skip }
//- facts.pl
cold(ice).
"#,
        ),
        expect![[r#"
    facts.pl:1: «cold»(ice).
"#]],
    );
}

#[test]
fn a_message_leads_to_its_receiver_alone() {
    check(
        office("true", "achieve, fi$0le"),
        expect![[r#"
        clerk.asl:2: +!«file»(Paper) <- .print(Paper).
    "#]],
    );
    check(
        office("true", ".se$0nd(guard"),
        expect![[r#"
        guard.asl:2: +«alarm»(Level) <- .print(Level).
    "#]],
    );
    check(
        office("true", "cle$0rk1"),
        expect![[r#"
        m.mas2j:1: MAS m { agents: boss [goals="start(1)"]; «clerk» #2; guard; }
    "#]],
    );
    check(
        farm("skip", "request, d$0ig"),
        expect![[r#"
        hand.2apl:1: PC-rules: message(From, request, _, _, «dig»(Depth)) <- true | { print(Depth) }
    "#]],
    );
    check(
        farm("skip", "send(ha$0nd"),
        expect![[r#"
        m.mas:2: «hand» : hand
    "#]],
    );
}

#[test]
fn a_goal_in_a_project_leads_to_its_plan() {
    check(
        office("true", "st$0art(1)"),
        expect![[r#"
        boss.asl:2: +!«start»(N) <- .send(clerk1, achieve, file(N)); .send(guard, tell, alarm(N)); true.
    "#]],
    );
}

#[test]
fn actions_and_classes_lead_to_their_java() {
    let text = "//- main.mas2j\nMAS m { environment: env.Grid(3) agents: a; }\n//- a.asl\n+!g <- jia.dist(1); move; inc.
//- env/Grid.java\npublic class Grid { String remove, m = \"move\"; }\n//- jia/dist.java\n/** dist */ class dist {}
//- Counter.java\nclass Counter { void init() { inc(); } @OPERATION public void inc() {} }";
    let found = ["env.Gr", "jia.d", "; mo", "move; i"].map(|start| {
        let fixture = crate::fixture::Fixture::new(&text.replacen(start, &format!("{start}$0"), 1));
        let (path, offset) = fixture.cursor();
        fixture.show_all(&fixture.snapshot.definition(path, offset))
    });
    expect![[r#"
        env/Grid.java:1: public class «Grid» { String remove, m = "move"; }
        jia/dist.java:1: /** dist */ class «dist» {}
        env/Grid.java:1: public class Grid { String remove, m = "«move»"; }
        Counter.java:1: class Counter { void init() { inc(); } @OPERATION public void «inc»() {} }
    "#]]
    .assert_eq(&found.concat());
}
