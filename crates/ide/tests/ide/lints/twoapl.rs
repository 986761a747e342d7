use super::{check, check_fix};

fn agent(text: &str) -> String {
    format!("//- main.mas\na : a @blockworld\n//- a.2apl\n{text}")
}

#[test]
fn calls_and_updates() {
    let updates = "BeliefUpdates: { } Count(N) { count(N) }\n";
    check_fix("unknown-belief-update", &agent(&format!("{updates}Plans: Cuont(1)")), "Cuont", "Count");
    check("unknown-belief-update", &agent(&format!("Include: m\nPlans: «Count»(1)\n//- m.2apl\n{updates}")));
    check(
        "unknown-belief-update",
        &agent(&format!("Include: m.2apl\nPlans: Count(1); «Count»()\n//- m.2apl\n{updates}")),
    );
    check(
        "no-pc-rule",
        &agent(
            "Plans: «go»(); go(1); odd()\nPC-rules: go(X) <- true | { skip }\nPR-rules: odd(); REST <- true | { REST }",
        ),
    );
    check_fix(
        "unknown-environment",
        &agent("Plans: @blockwrld(north()); @blockworld(south())"),
        "wrld",
        "world",
    );
    check("unknown-environment", "//- a.2apl\nPlans: @anything(go())");
}

#[test]
fn unbound_variable() {
    let rules = "PC-rules: go(A) <- b(B) and not c(C) and «D» > 1 | { adopta(g(A, B, «C»)); while B(b(E)) do skip; print(«E»); @blockworld(go(«F»), R); go(G); print([R, G]) }";
    check(
        "unbound-variable",
        &agent(&format!(
            "BeliefUpdates: {{ b(X) }} Up(Y) {{ b(X, Y, «Z»), not c(W) }}\nBeliefs: n(M) :- M is «N» + 1.\n{rules}"
        )),
    );
}

const PUMP: &str = "//- pump.2apl\nInterface: level(L), wet(B)\nBeliefs: level(9).\nBeliefUpdates: { } Wet(B) { wet(B) }\nPG-rules: wet(B) <- true | { Wet(B) }\n";

#[test]
fn interfaces() {
    let text =
        agent(&format!("Include: pump\nGoals: «wet»(rose)\nPlans: B(«level»(L)); B(level(L))\n{PUMP}"));
    check("not-in-interface", &text);
    check_fix(
        "not-in-interface",
        &agent(&format!("Include: pump\nInterface: wet(B)\nPlans: B(level(L))\n{PUMP}")),
        "wet(B)\nPlans",
        "wet(B), level(_)\nPlans",
    );
    check(
        "not-in-interface",
        &agent("Include: pump\nInterface: level(L)\nPlans: B(level(L))\n//- pump.2apl\nBeliefs: «level»(9)."),
    );
    check(
        "not-in-interface",
        &agent(&format!("Include: pump\nBeliefs: level(1).\nPlans: B(level(L))\n{PUMP}")),
    );
    let entries =
        "Include: m\nInterface: at(X), «level»(tank), «own»\n//- m.2apl\nInterface: at(1), «level»(roof)";
    check("unmatched-interface-entry", &agent(entries));
    check("unmatched-interface-entry", "//- m.2apl\nInterface: level(roof)");
}

#[test]
fn goals_and_arities() {
    let shared = agent(&format!(
        "Include: pump\nInterface: wet(B)\nGoals: wet(rose), «dry», flag\nPlans: G(flag); dropgoal(«wt»(rose))\n{PUMP}"
    ));
    check("goal-never-pursued", &shared.replace("«wt»", "wt"));
    check("goal-never-adopted", &shared.replace("«dry»", "dry"));
    check(
        "goal-never-adopted",
        &agent(
            "Plans: create(m, i); i.adopta(g)\n//- m.2apl\nPG-rules: g <- true | { skip }\n«h» <- true | { skip }",
        ),
    );
    check(
        "goal-never-adopted",
        &agent("PG-rules: g <- true | { skip }\nPC-rules: message(_, _, _, _, C) <- true | { adopta(C) }"),
    );
    check(
        "wrong-arity",
        &agent(
            "Beliefs: at(1, 2). «at»(3). member(a, b, c). ok :- at(_, _), member(_, []), not «at».\nGoals: ok(1)",
        ),
    );
    check("belief-never-added", &agent("Beliefs: ok :- «lost», kept, length([], _), assert(kept)."));
}

#[test]
fn active_instance() {
    let module = "\n//- m.2apl\nBeliefs: b.";
    check(
        "active-instance",
        &agent(&format!(
            "Plans: create(m, i); i.adopta(g); seclude(i); «i».B(b); release(«i»); exclude(i); i.B(b){module}"
        )),
    );
    check("active-instance", &agent(&format!("Plans: create(m, i); include(i, B(b)); i.B(b){module}")));
    check(
        "active-instance",
        &agent(&format!("Plans: {{ create(m, i); include(i); i.B(b) }}, exclude(i){module}")),
    );
}

#[test]
fn a_receiver_is_an_agent_or_an_instance() {
    check(
        "unknown-receiver",
        "//- m.mas\na : a\n//- a.2apl\nPlans: create(b, m); send(m, inform, x(1)); send(a, inform, x(1)); send(«bb», inform, x(1))\n//- b.2apl\n",
    );
}
