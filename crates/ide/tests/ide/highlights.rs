use expect_test::{Expect, expect};

use crate::fixture::{Fixture, farm};

fn check(fixture: Fixture, expected: Expect) {
    let (path, offset) = fixture.cursor();
    let show = |it: &fleece_ide::Highlight| format!("{:?} {}", it.access, fixture.show(path, it.range));
    expected.assert_eq(&fixture.snapshot.highlights(path, offset).iter().map(show).collect::<String>());
}

#[test]
fn reads_and_writes() {
    check(
        Fixture::new(
            r#"
//- a.asl
n$0(0).
+n(X) : n(1)
<- -+n(2);
.abolish(n(_));
?n(
"#,
        ),
        expect![[r#"
            Write a.asl:1: «n»(0).
            Read a.asl:2: +«n»(X) : n(1)
            Read a.asl:2: +n(X) : «n»(1)
            Write a.asl:3: <- -+«n»(2);
            Write a.asl:4: .abolish(«n»(_));
        "#]],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
+!g(X)
<- .print(X$0).
"#,
        ),
        expect![[r#"
            Write a.asl:1: +!g(«X»)
            Read a.asl:2: <- .print(«X»).
        "#]],
    );
    check(
        farm("B(a$0t(X))", ""),
        expect![[r#"
        Write boss.2apl:1: Beliefs: «at»(home).
        Read boss.2apl:2: BeliefUpdates: { «at»(From) } Move(From, To) { not at(From), at(To) }
        Write boss.2apl:2: BeliefUpdates: { at(From) } Move(From, To) { not «at»(From), at(To) }
        Write boss.2apl:2: BeliefUpdates: { at(From) } Move(From, To) { not at(From), «at»(To) }
        Read boss.2apl:3: Plans: send(hand, request, dig(3)); B(«at»(X))
    "#]],
    );
}
