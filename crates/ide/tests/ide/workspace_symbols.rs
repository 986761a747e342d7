use expect_test::{Expect, expect};

use crate::fixture::{Fixture, greenhouse, office};

fn check(fixture: Fixture, query: &str, expected: Expect) {
    let show = |it: &fleece_ide::WorkspaceSymbol| {
        format!("{}: {}", it.detail, fixture.show(&it.location.path, it.location.range))
    };
    expected.assert_eq(&fixture.snapshot.workspace_symbols(query).iter().map(show).collect::<String>());
}

#[test]
fn the_closest_names_come_first() {
    check(
        office("true", ""),
        "ar",
        expect![[r#"
        goal start/1: boss.asl:2: +!«start»(N) <- .send(clerk1, achieve, file(N)); .send(guard, tell, alarm(N)); true.
        belief alarm/1: guard.asl:2: +«alarm»(Level) <- .print(Level).
        agent: m.mas2j:1: MAS m { agents: boss [goals="start(1)"]; clerk #2; «guard»; }
    "#]],
    );
    check(
        office("true", ""),
        "+!fle",
        expect![[r#"
        goal file/1: clerk.asl:2: +!«file»(Paper) <- .print(Paper).
        goal file/1: guard.asl:1: +!«file»(Nails).
    "#]],
    );
    check(
        greenhouse("w$0et(roses)"),
        "wat",
        expect![[r#"
        belief update Water/1: pump.2apl:6: BeliefUpdates: { true } «Water»(B) { wet(B) }
    "#]],
    );
}
