use expect_test::expect;

use super::check;
use crate::fixture::Fixture;

#[test]
fn a_comment_counts_for_its_line_or_the_next() {
    let text = "!a. // fleece: allow(no-plan-for-goal)\n!«b».\n/* fleece: allow(early-binding, no-plan-for-goal) */\n\n!c.\n!«d». // fleece: see (elsewhere)";
    check("no-plan-for-goal", text);
    check("no-plan-for-goal", "!a.\n// fleece: allow-file(no-plan-for-goal)");
    check("no-pc-rule", "//- a.2apl\nPlans: a(); % fleece: allow(no-pc-rule)\n «b»()");
}

#[test]
fn a_comment_outweighs_the_settings_and_mistakes_in_both_are_reported() {
    let fixture = Fixture::new(
        "//- fleece.toml\n[lints]\nno-plan-for-goal = \"error\"\nsingleton-variable = \"allow\"\nunknwon-action = \"off\"\nsyntax = \"allow\"
//- a.asl\n!a.\n!b(X). // fleece: hint(no-plan-for-goal)\n// fleece: allow(nothing)\n// fleece: ignore(syntax)\n",
    );
    let found = fixture.paths.iter().flat_map(|path| fixture.snapshot.diagnostics(path));
    expect![[r#"
        warning[config] the level of `syntax` cannot be set
        warning[config] there is no lint `unknwon-action`; did you mean `unknown-action`?
        error[no-plan-for-goal] there is no plan for the goal `a/0`
        hint[no-plan-for-goal] there is no plan for the goal `b/1`
        warning[config] there is no lint `nothing`; `fleece explain` lists them
        warning[config] write `fleece: allow(code)`, or `hint`, `warning` or `error` in place of `allow`
    "#]]
    .assert_eq(
        &found.map(|it| format!("{}[{}] {}\n", it.severity.name(), it.code, it.message)).collect::<String>(),
    );
}
