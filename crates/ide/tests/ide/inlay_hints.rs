use expect_test::{Expect, expect};
use fleece_ide::{TextRange, TextSize};

use crate::fixture::{Fixture, counters, greenhouse};

fn check(fixture: Fixture, expected: Expect) {
    let path = fixture.cursor().0;
    let lines = fixture.snapshot.lines(path);
    let mut text = lines.text().to_owned();
    for hint in fixture.snapshot.inlay_hints(path, TextRange::up_to(TextSize::of(&text))).iter().rev() {
        text.insert_str(hint.offset.into(), &format!("‹{}›", hint.label));
    }
    expected.assert_eq(&text);
}

#[test]
fn a_module_shows_the_namespaces_of_its_loads() {
    check(
        counters("se$0en(0)"),
        expect![[r#"
        { namespace(‹#1|#2|#<n>›own, local) }
        ‹#1|#2|#<n>›own::count(0).
        // Counts one more.
        +!‹bikes|cars|Kind::›tick : ‹#1|#2|#<n>›own::count(N) <- -+‹#1|#2|#<n>›own::count(N + 1); .findall(X, ‹default::›seen(X), _); .print(‹bikes|cars|Kind=›this_ns, ‹bikes|cars|Kind›::seen(1)).
        ‹bikes|cars|Kind::›seen(0).
    "#]],
    );
}

#[test]
fn plain_default_needs_no_hint() {
    check(
        counters("!bikes::ti$0ck"),
        expect![[r#"
        { include("counter.asl", bikes) }
        { include("counter.asl", cars) }
        +!watch <- !bikes::tick; !cars::tick; !tick.
        +!tick.
    "#]],
    );
}

#[test]
fn a_shared_name_shows_its_provider() {
    check(
        greenhouse("w$0et(roses)"),
        expect![[r#"
        Include: pump, vent
        Interface: wet(Bed), level(tank, L)
        Goals: ‹pump::›wet(roses)
        PC-rules: check() <- ‹pump::›level(tank, Now) | { skip }
    "#]],
    );
}
