//! What each numbered example of Cap's thesis shows, in programs of our own.

use expect_test::expect;
use serde_json::json;

use super::{run, run_with, state};

#[test]
fn example_1_a_project_numbers_agents_and_grants_environments() {
    let program = "Plans: @blockworld(getWorldSize(), _); print(allowed)
        PR-rules: @blockworld(_, _); REST <- true | print(refused)";
    expect![[r#"
        [desk] refused
        [van1] allowed
        [van2] allowed
        [van3] allowed
    "#]]
    .assert_eq(&run(&[("m.mas", "desk : crew\nvan : crew 3 @blockworld"), ("crew.2apl", program)]));
}

#[test]
fn example_2_a_module_starts_with_beliefs_a_goal_and_a_rule_for_it() {
    let program = "BeliefUpdates: { shelf(Old) } Climb(New) { not shelf(Old), shelf(New) }
        Beliefs: shelf(1).
        Goals: shelf(4)
        PG-rules: shelf(Wanted) <- true | Climb(Wanted)";
    let mind = &state("", &[("cat.2apl", program)])["agents"]["cat"];
    assert_eq!((&mind["beliefs"], &mind["goals"]), (&json!(["shelf(4)"]), &json!([])));
}

#[test]
fn example_3_a_generated_id_serves_to_update_test_and_release() {
    let main = "Plans: create(kettle, K); print(K); K.updateBB(water(2)); K.B(cups(N)); print(N); release(K);
        if K.B(true) then print(kept) else print(gone)";
    expect![[r#"
        [a] kettle#1
        [a] 8
        [a] gone
    "#]]
    .assert_eq(&run(&[("a.2apl", main), ("kettle.2apl", "Beliefs: cups(N) :- water(L), N is L * 4.")]));
}

#[test]
fn example_4_an_interface_passes_beliefs_and_the_listed_part_of_a_goal() {
    let main = "Include: garden Interface: plant(_), watered(_), pruned(_)
        Plans: B(findall(P, plant(P), Plants)); print(Plants); G(watered(W)); print(W);
            if G(pruned(_)) then print(leaked)";
    let garden = "Interface: plant(_), watered(_) Beliefs: plant(fern). plant(42).
        Goals: watered(fern) and pruned(42)";
    expect![[r#"
        [a] [fern,42]
        [a] fern
    "#]]
    .assert_eq(&run(&[("a.2apl", main), ("garden.2apl", garden)]));
}

#[test]
fn example_5_a_goal_triggers_a_rule_of_an_included_module() {
    let main = "Include: oven Interface: baked([_, _]) Plans: adopta(baked([rye, 2]))";
    let oven = "Interface: baked(_) BeliefUpdates: { } Bake(X) { baked(X) }
        PG-rules: baked(X) <- true | { print(baking(X)); Bake(X) }";
    expect![[r#"
        [cook1] baking([rye,2])
        [cook2] baking([rye,2])
    "#]]
    .assert_eq(&run(&[("m.mas", "cook : main 2"), ("main.2apl", main), ("oven.2apl", oven)]));
}

#[test]
fn example_6_only_inclusion_extends_a_sharing_scope() {
    let node = "Plans: while B(child(How, Id)) do {
            create(node, Id); [ while B(edge(P, H, C)) do { Id.updateBB(edge(P, H, C)); Sent(P, H, C) } ];
            [ while B(sent(P, H, C)) do Back(P, H, C) ]; Id.updateBB(me(Id));
            if B(How = in) then include(Id) else seclude(Id); Done(Id) }
        BeliefUpdates:
            { } Sent(P, H, C) { not edge(P, H, C), sent(P, H, C) }
            { } Back(P, H, C) { not sent(P, H, C), edge(P, H, C) }
            { } Done(C) { not edge(_, _, C) }
        Beliefs: child(How, Id) :- me(Me), edge(Me, How, Id).";
    let top = "Include: node.2apl Beliefs: me(top). edge(top, in, p). edge(top, apart, q). edge(p, in, r).
        edge(p, apart, s). edge(q, in, t). edge(q, in, u). edge(r, in, v). Interface: unused";
    let state = state("", &[("top.2apl", top), ("node.2apl", node)]);
    let modules = state["agents"]["top"]["modules"].as_array().unwrap();
    let scopes: Vec<String> =
        modules.iter().map(|it| format!("{}:{}", it["id"], it["scope"]).replace('"', "")).collect();
    assert_eq!(scopes, ["top:top", "p:top", "q:q", "r:top", "s:s", "t:q", "u:q", "v:top"]);
}

#[test]
fn example_7_each_goal_is_cut_down_to_its_listed_atoms() {
    let main = "Include: list Interface: tea, jam, oil";
    let state = state(
        "",
        &[("a.2apl", main), ("list.2apl", "Interface: tea, jam Goals: oil and tea and jam, tea, oil")],
    );
    let imported = state["agents"]["a"]["modules"][0]["imported_goals"].as_array().unwrap();
    assert_eq!(imported.iter().map(|it| &it["text"]).collect::<Vec<_>>(), ["tea and jam", "tea"]);
}

#[test]
fn a_scope_acts_as_its_root_and_shares_that_body_s_events() {
    let main = "Include: hands Plans: create(twin, other); seclude(other)";
    let hands = "Plans: skip; skip; skip; skip; @blockworld(enter(1, 1, red)); @blockworld(pickup())
        PC-rules: event(E, blockworld) <- true | print(hands(E))";
    let twin = "Plans: @blockworld(enter(2, 2, blue))
        PC-rules: event(E, _) <- true | { @blockworld(senseAgent(), R); print(twin(E, R)) }";
    let files = [("a.2apl", main), ("hands.2apl", hands), ("twin.2apl", twin)];
    expect![[r#"
        [a] hands(bombRemovedAt(1, 1))
        [a] twin(bombRemovedAt(1, 1), [actionresult([[a,1,1]])])
    "#]]
    .assert_eq(&run_with("--set blockworld.bombs=1,1", &files));
}
