//! `fleece inspect --ask`

use expect_test::expect;

use crate::folder::Folder;

fn ask(folder: &Folder, arguments: &str, questions: &[&str]) -> String {
    let mut command = folder.command(&format!("inspect {arguments}"));
    let output = command.args(questions.iter().flat_map(|it| ["--ask", it])).output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

fn airport() -> Folder {
    let pilot = r#"{ include("tank.asl", tank) }
fuel(2).
low :- fuel(F) & F < 5.
!start.
+!start <- .send(tower, achieve, clear(1)); !fly(paris).
+!fly(X) : fuel(F) & F > 10 <- .print(X).
+!fly(rome).
+cleared(N) <- !taxi(N).
+!taxi(N) <- +rolling(N)."#;
    Folder::with(&[
        ("m.mas2j", "MAS m { agents: pilot; tower; }"),
        ("pilot.asl", pilot),
        ("tank.asl", "+!refuel."),
        ("tower.asl", "+!clear(N)[source(S)] <- .send(S, tell, cleared(N + 1))."),
    ])
}

#[test]
fn why_not_weighs_each_plan_and_finds_another_namespace() {
    expect![[r#"
        pilot:
          in round 3, no plan for +!fly(paris) applies (pilot.asl:5:45)
            not the plan at pilot.asl:6:1: `F > 10` is false with F = 2
            not the plan at pilot.asl:7:1: its trigger is +!fly(rome)
            in +!start at pilot.asl:5:45
          for !fly(paris) now,
            not this plan: `F > 10` is false with F = 2 (pilot.asl:6:1)
            not this plan: its trigger is +!fly(rome) (pilot.asl:7:1)

        pilot:
          for !refuel now,
            there is a plan for +!tank::refuel/0 (tank.asl:1:1)

        there is no plan for !swim
    "#]]
    .assert_eq(&ask(
        &airport(),
        "m.mas2j",
        &["why not !fly(paris)", "pilot: why not !refuel", "why not !swim"],
    ));
}

#[test]
fn why_follows_rules_plans_and_messages() {
    expect![[r#"
        pilot:
          low follows from the rule (pilot.asl:3:1)
            fuel(2)[source(self)]
              it is an initial belief (pilot.asl:2:1)
            2 < 5 holds

        pilot:
          rolling(2)[source(self)]
            in round 5, pilot ran `+rolling(N)` (pilot.asl:9:14)
            in round 5, pilot took +!taxi(2)[source(self)] with the plan (pilot.asl:9:1)
            in round 4, pilot ran `!taxi(N)` (pilot.asl:8:16)
            in round 4, pilot took +cleared(2)[source(tower)] with the plan (pilot.asl:8:1)
            in round 2, tower sent `tell cleared(2)` to pilot (tower.asl:1:26)
            in round 2, tower took +!clear(1)[source(pilot)] with the plan (tower.asl:1:1)
            in round 1, pilot sent `achieve clear(1)` to tower (pilot.asl:5:12)
            in round 1, pilot took +!start[source(self)] with the plan (pilot.asl:5:1)
            it is an initial goal (pilot.asl:4:2)

        tower:
          in round 2, tower took +!clear(1)[source(pilot)] with the plan (tower.asl:1:1)
          in round 1, pilot sent `achieve clear(1)` to tower (pilot.asl:5:12)
          in round 1, pilot took +!start[source(self)] with the plan (pilot.asl:5:1)
          it is an initial goal (pilot.asl:4:2)
    "#]]
    .assert_eq(&ask(&airport(), "m.mas2j", &["why low", "why rolling(N)", "tower: why !clear(_)"]));
}

#[test]
fn a_trace_answers_as_its_run_does() {
    let folder = airport();
    let live = ask(&folder, "m.mas2j --trace t.jsonl", &["why !taxi(2)"]);
    assert!(live.contains("tower sent"), "{live}");
    assert_eq!(ask(&folder, "t.jsonl", &["why !taxi(2)"]), live);
}

#[test]
fn a_percept_and_a_removal_are_explained() {
    let folder = Folder::with(&[
        ("m.mas2j", "MAS m { environment: blockworld agents: a; }"),
        ("a.asl", "old.\n!go.\n+!go <- enter(1, 2, red); -old."),
    ]);
    expect![[r#"
        a:
          position(1,2)[source(percept)]
            in round 2, a perceived it

        a:
          old[source(self)] is no longer held
            in round 2, a ran `-old` (a.asl:3:27)
            in round 1, a took +!go[source(self)] with the plan (a.asl:3:1)
            it is an initial goal (a.asl:2:2)
    "#]]
    .assert_eq(&ask(&folder, "m.mas2j", &["why position(X, Y)", "why not old"]));
}

#[test]
fn a_wrong_question_is_refused() {
    expect![[r#"
        error: ask `why BELIEF`, `why not BELIEF`, `why !GOAL` or `why not !GOAL`; it may start with `AGENT:`
        error: there is no agent `nobody`; there are pilot, tower
        error: cannot read `low(`: expected a term after `(`
    "#]]
    .assert_eq(
        &["how come", "nobody: why low", "why low("].map(|it| ask(&airport(), "m.mas2j", &[it])).concat(),
    );
}

#[test]
fn failed_bodies_forks_killed_agents_and_other_namespaces_are_explained() {
    let program = "ns::y. ns::s :- ns::y.\n!m. !g.\n+!m <- .create_agent(kid, \"kid.asl\"); !p |&| !q; .kill_agent(kid).\n+!p <- +b.\n+!q.\n+!g <- ?missing.";
    let folder = Folder::with(&[("a.asl", program), ("kid.asl", "!k. +!k <- +v(1).")]);
    expect![[r#"
        a:
          b[source(self)]
            in round 6, a ran `+b` (a.asl:4:8)
            in round 5, a took +!p[source(self)] with the plan (a.asl:4:1)
            in round 4, a ran `!p` (a.asl:3:39)
            in round 1, a took +!m[source(self)] with the plan (a.asl:3:1)
            it is an initial goal (a.asl:2:2)

        a:
          in round 3, the plan for !g[source(self)] failed: `missing` is not believed (a.asl:6:8)
            in +!g at a.asl:6:8
          for !g now,
            this plan applies (a.asl:6:1)

        kid, until it was killed in round 11:
          v(1)[source(self)]
            in round 2, kid ran `+v(1)` (kid.asl:1:12)
            in round 2, kid took +!k[source(self)] with the plan (kid.asl:1:5)
            it is an initial goal (kid.asl:1:2)

        a:
          it does hold:
          ns::s follows from the rule (a.asl:1:8)
            ns::y[source(self)]
              it is an initial belief (a.asl:1:1)
    "#]]
    .assert_eq(&ask(&folder, "a.asl", &["why b", "why not !g", "why v(X)", "why not s"]));
}

#[test]
fn twoapl_explains_idle_goals_calls_errors_and_changed_instances() {
    let program = "Interface: k(_)\nBeliefs: got(a). ok(X) :- got(X), X > 5.\nGoals: near and far\nPlans: create(lib, m); m.updateBB(k(1)); include(m); exclude(m); p(1)\nPC-rules: p(X) <- X > 3 | { skip }";
    let folder = Folder::with(&[("a.2apl", program), ("lib.2apl", "Interface: k(_)")]);
    let live = ask(&folder, "a.2apl --trace t.jsonl", &["why !far", "why not !p(1)", "why not ok(X)"]);
    expect![[r#"
        a:
          it is an initial goal (a.2apl:3:8)

        a:
          for !p(1) now,
            not this PC-rule: `X > 3` is false with X = 1 (a.2apl:5:11)

        a:
          ok(X) fails with an error: `a` is not a number, in `a > 5`
        a:
          k(1) is no longer held
            in round 4, the instance m, which held it, left the agent
            in round 3, the instance had been given it when it became active (a.2apl:4:35)
    "#]]
    .assert_eq(&(live + &ask(&folder, "t.jsonl", &["why k(1)"])));
}
