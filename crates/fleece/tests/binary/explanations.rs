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
          old[source(self)] was removed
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
