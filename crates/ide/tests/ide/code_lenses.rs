use expect_test::{Expect, expect};

use crate::fixture::{Fixture, counters, greenhouse, office};

fn check(fixture: Fixture, expected: Expect) {
    let show = |it: &fleece_ide::CodeLens| {
        format!("{}: {:?} {}\n", it.title, it.action, it.target.file_name().unwrap().display())
    };
    expected
        .assert_eq(&fixture.snapshot.code_lenses(fixture.cursor().0).iter().map(show).collect::<String>());
}

#[test]
fn an_agent_runs_its_project_and_a_module_nothing() {
    check(
        office("$0", ""),
        expect![[r#"
        Run m.mas2j: Run m.mas2j
        Debug m.mas2j: Debug m.mas2j
        Inspect m.mas2j: Inspect m.mas2j
    "#]],
    );
    check(
        greenhouse("w$0et(roses)"),
        expect![[r#"
        Run house.mas: Run house.mas
        Debug house.mas: Debug house.mas
        Inspect house.mas: Inspect house.mas
    "#]],
    );
    check(counters("se$0en(0)"), expect![[""]]);
}

#[test]
fn each_test_has_a_lens() {
    check(
        Fixture::new(
            r#"
//- a.asl
$0@[test] +!adds.
@other +!helps.
"#,
        ),
        expect![[r#"
            Run: Run a.asl
            Debug: Debug a.asl
            Inspect: Inspect a.asl
            Run all tests: Test(None) a.asl
            Run test: Test(Some("adds")) a.asl
        "#]],
    );
}
