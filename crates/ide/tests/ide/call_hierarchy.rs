use expect_test::{Expect, expect};
use fleece_ide::Call;

use crate::fixture::{Fixture, farm, greenhouse, office};

fn check(fixture: Fixture, expected: Expect) {
    let (path, offset) = fixture.cursor();
    let show = |calls: Vec<Call>| {
        calls
            .iter()
            .map(|it| format!(" [{}, {}, {}×]", it.item.name, it.item.detail, it.ranges.len()))
            .collect::<String>()
    };
    let mut text = String::new();
    for item in fixture.snapshot.call_items(path, offset) {
        let (path, offset) = (&item.location.path, item.name_range.start());
        let [from, to] =
            [fixture.snapshot.incoming_calls(path, offset), fixture.snapshot.outgoing_calls(path, offset)]
                .map(show);
        text += &format!("{}\nfrom{from}\nto{to}\n", item.name);
    }
    expected.assert_eq(&text);
}

#[test]
fn calls_cross_projects_messages_and_namespaces() {
    check(
        office("!tax::pay(1, 2)", "+!st$0art"),
        expect![[r#"
        +!start
        from [m.mas2j, start/1 in m.mas2j, 1×]
        to [+!file, file/1 in clerk.asl, 1×] [+alarm, alarm/1 in guard.asl, 1×] [+!pay, pay/2 in tax.asl, 1×]
    "#]],
    );
}

#[test]
fn all_plans_of_a_goal_are_one_item() {
    check(
        Fixture::new(
            r#"
//- a.asl
!g.
+!g : a <- !h; !g$0.
+!g <- !h; !lost.
-!g <- !g.
+!h <- .print(
"#,
        ),
        expect![[r#"
            +!g
            from [a.asl, g/0 in a.asl, 1×] [+!g, g/0 in a.asl, 1×] [-!g, g/0 in a.asl, 1×]
            to [+!h, h/0 in a.asl, 2×] [+!g, g/0 in a.asl, 1×] [lost, lost/0 in a.asl, 1×]
        "#]],
    );
}

#[test]
fn twoapl() {
    check(
        greenhouse("w$0et(roses)"),
        expect![[r#"
        wet
        from [gardener.2apl, wet/1 in gardener.2apl, 1×]
        to [Water, Water/1 in pump.2apl, 1×]
    "#]],
    );
    check(
        farm("skip", "request, d$0ig"),
        expect![[r#"
        dig
        from [boss.2apl, dig/1 in boss.2apl, 1×]
        to
    "#]],
    );
}
