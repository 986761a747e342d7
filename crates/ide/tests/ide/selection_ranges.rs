use expect_test::{Expect, expect};

use crate::fixture::Fixture;

fn check(fixture: Fixture, expected: Expect) {
    let (path, offset) = fixture.cursor();
    let lines = fixture.snapshot.lines(path);
    let pieces: Vec<&str> =
        fixture.snapshot.selection_ranges(path, offset).into_iter().map(|it| &lines.text()[it]).collect();
    expected.assert_eq(&pieces.join("\n"));
}

#[test]
fn each_range_holds_the_one_before() {
    check(
        Fixture::new(
            r#"
//- a.asl
b. +!g <- a; !go(ho$0me, 2).
"#,
        ),
        expect![[r#"
            home
            home, 2
            (home, 2)
            go(home, 2)
            !go(home, 2)
            a; !go(home, 2)
            +!g <- a; !go(home, 2).
            b. +!g <- a; !go(home, 2).
            b. +!g <- a; !go(home, 2).
        "#]],
    );
    check(
        Fixture::new(
            r#"
//- a.2apl
Plans: go(X$0
"#,
        ),
        expect![[r#"
            X
            (X
            go(X
            Plans: go(X
            Plans: go(X
        "#]],
    );
}
