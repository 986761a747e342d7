use expect_test::{Expect, expect};

use crate::fixture::{Fixture, counters, greenhouse};

fn check(fixture: Fixture, expected: Expect) {
    let (path, offset) = fixture.cursor();
    expected.assert_eq(&fixture.show_all(&fixture.snapshot.references(path, offset, true)));
}

#[test]
fn a_plan_of_a_module_is_used_through_each_prefix() {
    check(
        counters("+!ti$0ck :"),
        expect![[r#"
        counter.asl:4: +!«tick» : own::count(N) <- -+own::count(N + 1); .findall(X, seen(X), _); .print(this_ns, ::seen(1)).
        gate.asl:3: +!watch <- !bikes::«tick»; !cars::tick; !tick.
        gate.asl:3: +!watch <- !bikes::tick; !cars::«tick»; !tick.
    "#]],
    );
}

#[test]
fn a_belief_of_a_module_is_not_its_namesake_in_default() {
    check(
        counters("se$0en(0)"),
        expect![[r#"
        counter.asl:5: «seen»(0).
    "#]],
    );
}

#[test]
fn a_file_is_used_by_directives_and_actions() {
    check(
        counters(r#""coun$0ter.asl", cars"#),
        expect![[r#"
        gate.asl:1: { include(«"counter.asl"», bikes) }
        gate.asl:2: { include(«"counter.asl"», cars) }
        scout.asl:1: +!watch(Kind) <- .include(«"counter.asl"», Kind).
    "#]],
    );
}

#[test]
fn a_variable_belongs_to_its_plan() {
    check(
        Fixture::new(
            r#"
//- a.asl
+!a(X$0) <- .print(X).
+!b(X).
"#,
        ),
        expect![[r#"
    a.asl:1: +!a(«X») <- .print(X).
    a.asl:1: +!a(X) <- .print(«X»).
"#]],
    );
}

#[test]
fn a_module_that_lists_no_entry_keeps_its_belief_private() {
    check(
        greenhouse("w$0et(Any)"),
        expect![[r#"
        gardener.2apl:2: Interface: «wet»(Bed), level(tank, L)
        gardener.2apl:3: Goals: «wet»(roses)
        pump.2apl:3: «wet»(Any),
        pump.2apl:6: BeliefUpdates: { true } Water(B) { «wet»(B) }
        pump.2apl:7: PG-rules: «wet»(P) <- true | { Water(P) }
    "#]],
    );
    check(
        greenhouse("w$0et(glass)"),
        expect![[r#"
        vent.2apl:2: Beliefs: level(roof, 2). «wet»(glass).
    "#]],
    );
}

#[test]
fn a_secluded_module_shares_nothing() {
    check(
        Fixture::new(
            r#"
//- a.2apl
Interface: p(X)
Plans: create(b, near); include(near); create(c, far); seclude(far); B(p$0(Y))
//- b.2apl
Interface: p(X)
Beliefs: p(1).
//- c.2apl
Interface: p(X)
Beliefs: p(2).
"#,
        ),
        expect![[r#"
    a.2apl:1: Interface: «p»(X)
    a.2apl:2: Plans: create(b, near); include(near); create(c, far); seclude(far); B(«p»(Y))
    b.2apl:1: Interface: «p»(X)
    b.2apl:2: Beliefs: «p»(1).
"#]],
    );
}
