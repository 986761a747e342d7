use expect_test::{Expect, expect};
use fleece_workspace::Columns;

use crate::fixture::Fixture;

fn check(fixture: Fixture, expected: Expect) {
    let path = fixture.cursor().0;
    let lines = fixture.snapshot.lines(path);
    let line = |offset| lines.position(offset, Columns::Bytes).line + 1;
    let show =
        |it: &fleece_ide::Fold| format!("{:?} {}-{}", it.kind, line(it.range.start()), line(it.range.end()));
    expected.assert_eq(&fixture.snapshot.folds(path).iter().map(show).collect::<Vec<_>>().join(", "));
}

#[test]
fn plans_blocks_comments_and_includes() {
    check(
        Fixture::new(
            r#"
//- a.asl
$0{ include("b.asl") }
{ include("c.asl") }
// One
// Two
+!g
<- if (a) {
  b
} else {
  c
}.
+!h <-
  .print(
"#,
        ),
        expect!["Includes 1-2, Comment 3-4, Code 5-10, Code 6-7, Code 8-10, Code 11-12"],
    );
}

#[test]
fn sections_and_projects() {
    check(
        Fixture::new(
            r#"
//- a.2apl
$0Beliefs:
 a.
PC-rules:
 go() <- true | {
  skip
 }
"#,
        ),
        expect!["Code 1-2, Code 3-6, Code 4-6"],
    );
    check(
        Fixture::new(
            r#"
//- m.jcm
$0mas m {
 agent a {
  goals: g
 }
}
"#,
        ),
        expect!["Code 1-5, Code 2-4"],
    );
}
