use expect_test::expect;

use super::{run, run_one};

#[test]
fn a_wrong_include_keeps_the_system_from_starting() {
    let outcome = |a, b| run(&[("a.2apl", a), ("b.2apl", b), ("c.2apl", "")]);
    let outcomes = [
        outcome("Include: nowhere", ""),
        outcome("Include: b", "Include: a"),
        outcome("Include: b.2apl", "Include: a.2apl"),
        outcome("Include: b.2apl, c.2apl", "Include: c.2apl"),
        outcome("Include: b", "Plans: skip skip"),
        outcome("Goals: at(X)", ""),
    ];
    expect![[r#"
        --- stderr
        error: cannot find `nowhere.2apl`
          --> a.2apl:1:10
          help: `fleece check` may know why
        --- exit 1
        --- stderr
        error: `a.2apl` includes itself
          --> b.2apl:1:10
        --- exit 1
        --- stderr
        error: `a.2apl` includes itself
          --> b.2apl:1:10
        --- exit 1
        --- stderr
        error: `c.2apl` is merged into this module twice
          --> b.2apl:1:10
        --- exit 1
        --- stderr
        error: missing `;` after this action
          --> b.2apl:1:12
        --- exit 1
        --- stderr
        error: `at(X)` is no goal: a goal is atoms without variables, joined by `and`
          --> a.2apl:1:8
        --- exit 1
    "#]]
    .assert_eq(&outcomes.concat());
}

#[test]
fn a_module_that_cannot_be_created_fails_the_action() {
    let main = "Plans: create(b, m), create(nowhere, n) PR-rules: create(X, _) <- true | print(X)";
    expect![[r#"
        [a] b
        [a] nowhere
        --- stderr
        warning: a: missing `.` at the end of this belief
          --> b.2apl:1:14
        warning: a: cannot find `nowhere.2apl`
          --> a.2apl:1:22
          help: `fleece check` may know why
    "#]]
    .assert_eq(&run(&[("a.2apl", main), ("b.2apl", "Beliefs: oops")]));
}

#[test]
fn belief_files_join_the_agent_s_beliefs() {
    let project =
        r#"<apaplmas><agent name="a" file="src/a.2apl"><beliefs file="more.pl"/></agent></apaplmas>"#;
    expect![[r#"
        [a] [1,2,3]
        --- stderr
        warning: the directive `initialization(main)` is not run
          --> more.pl:1:4
    "#]]
    .assert_eq(&run(&[
        ("m.mas", project),
        ("src/a.2apl", "Include: near.pl Beliefs: n(1). Plans: B(findall(N, n(N), All)); print(All)"),
        ("src/near.pl", ":- dynamic n/1, m/2.\nn(2). n(1)."),
        ("more.pl", ":- initialization(main).\nn(3)."),
    ]));
}

#[test]
fn a_project_is_refused_for_what_fleece_cannot_give() {
    let outcome = |project| run(&[("m.mas", project), ("a.2apl", "")]);
    let outcomes = [
        outcome("a : a @ocean"),
        outcome(r#"<apaplmas><environment name="env" file="env.jar"/></apaplmas>"#),
        outcome("a1 : a\na : a 2"),
    ];
    expect![[r#"
        --- stderr
        error: cannot find the environment `ocean`
          --> m.mas:1:8
          help: write it as `ocean.env.asl`, name its program under `[environments]` in fleece.toml, or pass `--stub-actions`
          help: to go on without it, pass `--skip-unsupported`, or set `skip-unsupported = true` under `[run]` in fleece.toml
        --- exit 1
        --- stderr
        warning: the project has no agents
        error: the environment `env` is in `env.jar`, and those of the 2APL platform are not supported
          --> m.mas:1:30
          help: write it as `env.env.asl`, name its program under `[environments]` in fleece.toml, or pass `--stub-actions`
          help: to go on without it, pass `--skip-unsupported`, or set `skip-unsupported = true` under `[run]` in fleece.toml
        --- exit 1
        --- stderr
        error: there are two agents named `a1`
          --> m.mas:2:5
        --- exit 1
    "#]]
    .assert_eq(&outcomes.concat());
}

#[test]
fn norms_and_lost_mail_are_warned_of() {
    expect![[r#"
        --- stderr
        warning: N-2APL's norms, deadlines and priorities are ignored
          --> a.2apl:1:12
        warning: a: there is no agent or instance `nobody`, so this message is lost
          --> a.2apl:1:24
    "#]]
    .assert_eq(&run_one("Goals: fed : 10 Plans: send(nobody, inform, hello)"));
}

#[test]
fn a_module_of_a_project_may_start_with_a_digit_or_a_dot() {
    let files = [("m.mas", "a : 2nd.2apl\nb : ./2nd 2"), ("2nd.2apl", "Plans: print(here)")];
    assert_eq!(run(&files), "[a] here\n[b1] here\n[b2] here\n");
}
