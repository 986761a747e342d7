use expect_test::expect;
use serde_json::json;

use super::{run, state};

const TWO: &str = r#"<apaplmas><agent name="x" file="a.2apl"/><agent name="y" file="a.2apl"/></apaplmas>"#;
const TAKEN: &str = "PR-rules: create(_, _); REST <- true | print(taken)";

#[test]
fn ids_are_the_owner_s_on_the_platform_and_the_system_s_in_the_thesis() {
    let either = format!("Plans: create(b, m); print(made) {TAKEN}");
    let thesis = format!("Interface: unused {either}");
    let platform = format!("Plans: create(b, m); m.execute(B(true)); print(made) {TAKEN}");
    let outcome = |project, program| run(&[("m.mas", project), ("a.2apl", program), ("b.2apl", "")]);
    let (local, global) = ("[x] made\n[y] made\n", "[x] made\n[y] taken\n");
    assert_eq!(outcome(TWO, &either), local);
    assert_eq!(outcome(TWO, &thesis), global);
    assert_eq!(outcome("x : a\ny : a", &either), global);
    assert_eq!(outcome("x : a\ny : a", &platform), local);
}

#[test]
fn an_executed_instance_has_its_own_name_and_mail_and_a_last_word() {
    let main = "Plans: create(b, m); m.execute(B(heard(X))); print(back(X)), skip; skip; print(sibling)
        PC-rules: message(_, _, _, _, C) <- true | print(owner(C))";
    let child = "BeliefUpdates: { } Hear(X) { heard(X) }
        Plans: send(echo, inform, ping(1))
        PC-rules: message(_, _, _, _, pong(X)) <- true | Hear(X)
            stop() <- true | { print(stopping); print(stopped) }";
    let echo = "PC-rules: message(From, _, _, _, _) <- true | { print(From); send(a, inform, early(1)); send(From, inform, pong(2)) }";
    expect![[r#"
        [echo] 'a.m'
        [a] stopping
        [a] stopped
        [a] back(2)
        [a] sibling
        [a] owner(early(1))
    "#]]
    .assert_eq(&run(&[
        ("m.mas", "a : a\necho : echo"),
        ("a.2apl", main),
        ("b.2apl", child),
        ("echo.2apl", echo),
    ]));
}

#[test]
fn a_goal_that_holds_by_default_survives_until_its_instance_is_set_up() {
    let main =
        "plans: create(b, m); m.updateBB(note); m.updateBB(dirt); m.execute(B(not dirt)); print(done);";
    let child =
        "beliefs: clean :- not dirt. goals: clean. pgrules: clean <- true | { print(wiping); -dirt; }";
    expect![[r#"
        [a] wiping
        [a] done
    "#]]
    .assert_eq(&run(&[("a.2apl", main), ("b.2apl", child)]));
}

#[test]
fn mail_waits_in_an_inactive_instance_and_follows_it_to_another_agent() {
    let main = "Plans: create(box, b); send(b, inform, note(1)); send(b, inform, note(2)); skip; skip; send(other, request, take(b))";
    let other = "PC-rules: message(_, _, _, _, take(Id)) <- true | seclude(Id)";
    let held = "PC-rules: message(From, _, _, _, C) <- true | print(got(From, C))";
    expect![[r#"
        [other] got(a, note(1))
        [other] got(a, note(2))
    "#]]
    .assert_eq(&run(&[
        ("m.mas", "a : a\nother : other"),
        ("a.2apl", main),
        ("other.2apl", other),
        ("box.2apl", held),
    ]));
}

#[test]
fn a_sleeping_agent_wakes_when_another_changes_an_instance() {
    let waiter = "Plans: board.B(posted(X)); print(X)";
    let poster = "Plans: skip; skip; skip; create(board); skip; skip; skip; board.updateBB(posted(late))";
    expect![[r#"
        [w] late
    "#]]
    .assert_eq(&run(&[("m.mas", "w : w\np : p"), ("w.2apl", waiter), ("p.2apl", poster)]));
}

#[test]
fn release_takes_the_include_section_along_and_leaves_other_children() {
    let main = "Plans: create(mid, m); include(m, B(true) & B(ready)); m.B(ready); release(m)";
    let mid =
        "Include: leaf BeliefUpdates: { } Ready() { ready } Plans: create(leaf, own); include(own); Ready()";
    let state = state("", &[("a.2apl", main), ("mid.2apl", mid), ("leaf.2apl", "")]);
    let left: Vec<_> =
        state["inactive"].as_array().unwrap().iter().map(|it| [&it["id"], &it["parent"]]).collect();
    assert_eq!(json!(left), json!([["own", null]]));
}

#[test]
fn the_child_of_an_inactive_instance_can_be_taken_from_it() {
    let main = "Interface: gem Plans: create(mid, m); seclude(m, B(gem)); m.B(gem); include(own); B(gem);
        if m.B(gem) then print(shared_twice) else print(moved); exclude(m)";
    let mid = "Interface: gem Plans: create(leaf, own); include(own)";
    expect![[r#"
        [a] moved
        --- stderr
        warning: a: the run ended with a plan blocked at `exclude(m)`: this instance neither includes nor secludes `m`
          --> a.2apl:2:65
          in an initial plan at a.2apl:2:65
    "#]].assert_eq(&run(&[
        ("a.2apl", main),
        ("mid.2apl", mid),
        ("leaf.2apl", "Interface: gem Beliefs: gem."),
    ]));
}

#[test]
fn a_clone_copies_plans_and_included_instances() {
    let main = "Plans: create(mid, m); clone(m, Copy); release(m); include(Copy)";
    let mid = "Include: leaf Interface: gem Plans: B(gem); print(shines)";
    expect![[r#"
        [a] shines
    "#]]
    .assert_eq(&run(&[("a.2apl", main), ("mid.2apl", mid), ("leaf.2apl", "Interface: gem Beliefs: gem.")]));
}

#[test]
fn the_thesis_s_words_are_free_for_a_rule() {
    expect![[r#"
        [a] milk
    "#]]
    .assert_eq(&run(&[("a.2apl", "Plans: include(milk) PC-rules: include(X) <- true | print(X)")]));
}

#[test]
fn a_goal_stays_unless_its_owner_can_see_it_reached() {
    let main = "Include: walker Interface: at(_) Plans: adopta(at(2)); B(at(2)); print(arrived)";
    let walker = "Interface: at(_) BeliefUpdates: { at(N) } Go(M) { not at(N), at(M) } Beliefs: at(0).
        Plans: [ Go(2); Go(3) ] PG-rules: at(N) <- at(3) | { print(again); Go(N) }";
    assert_eq!(run(&[("a.2apl", main), ("walker.2apl", walker)]), "[a] again\n[a] arrived\n");
}

#[test]
fn the_pool_of_a_scope_is_in_the_order_of_arrival() {
    let main = "Plans: create(m); include(m); [ send(m, inform, one); send(a, inform, two) ]
        PC-rules: message(_, _, _, _, C) <- true | print(C)";
    assert_eq!(run(&[("a.2apl", main)]), "[a] one\n[a] two\n");
}

#[test]
fn an_instance_is_stopped_even_while_it_executes_another() {
    let main = "Interface: s BeliefUpdates: { } S() { s }
        Plans: create(b, k); include(k, B(s)); skip; skip; skip; S(); k.B(true); print(stopped)";
    let inner = "Interface: s Plans: create(m); m.execute(B(never))";
    assert_eq!(run(&[("a.2apl", main), ("b.2apl", inner)]), "[a] stopped\n");
}

#[test]
fn a_stop_rule_that_cannot_end_is_reported() {
    let files = [
        ("a.2apl", "Plans: create(b, m); m.execute(B(true))"),
        ("b.2apl", "PC-rules: stop() <- true | B(tidy)"),
    ];
    assert!(run(&files).contains("`stop()` was given up at `B(tidy)`: the test is false"));
}

#[test]
fn on_the_platform_a_blank_in_a_head_stands_for_any_goal() {
    let program = "Goals: a(1), a(2) PG-rules: a(_) <- true | { print(x); B(no) }";
    let plans = |project| run(&[("m.mas", project), ("a.2apl", program)]).matches("[x] x").count();
    assert_eq!((plans(TWO), plans("x : a")), (1, 2));
}
