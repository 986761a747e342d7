//! `fleece test` on 2APL modules.

use expect_test::expect;

use crate::folder::Folder;
use crate::testing::test;

#[test]
fn a_test_passes_only_if_it_leaves_nothing_undone() {
    let folder = Folder::with(&[
        (
            "lamp.2apl",
            "Interface: lit\nBeliefUpdates: { true } Light() { lit }\nPG-rules: lit <- true | Light()",
        ),
        ("lit_test.2apl", "Include: lamp\nInterface: lit\nGoals: lit\nPlans: B(lit)"),
        ("blocked_test.2apl", "Plans:\n  print(looking);\n  B(lit)"),
        ("goal_test.2apl", "Goals: lit"),
        ("fault_test.2apl", "Beliefs: big(X) :- X > 1.\nPlans: if B(big(_)) then skip else skip"),
        ("broken_test.2apl", "Plans: skip;"),
    ]);
    expect![[r#"

        running 4 tests
        test blocked_test::main ... FAILED
        test fault_test::main ... FAILED
        test goal_test::main ... FAILED
        test lit_test::main ... ok

        failures:

        ---- blocked_test::main ----
        [blocked_test] looking
        error: blocked_test: the run ended with a plan blocked at `B(lit)`: the test is false
          --> blocked_test.2apl:3:3
          in an initial plan at blocked_test.2apl:3:3

        ---- fault_test::main ----
        error: fault_test: Prolog error, so this fails: `X` has no value, in `X > 1`
          --> fault_test.2apl:1:20

        ---- goal_test::main ----
        error: the goal `lit` was not achieved
          in the instance goal_test, of goal_test.2apl

        failures:
            blocked_test::main
            fault_test::main
            goal_test::main

        test result: FAILED. 1 passed; 3 failed; 0 filtered out; 1 file could not be loaded; 0 assertions

        --- stderr
        error: no action follows this `;`
          --> broken_test.2apl:1:12
          help: remove it: here `;` stands between actions
        --- exit 1
    "#]]
    .assert_eq(&test(&folder, ""));
    assert!(test(&folder, "lit_test.2apl --seeds 5").ends_with("exit 0\n"));
}

#[test]
fn a_test_that_never_rests_fails() {
    let folder = Folder::with(&[("busy_test.2apl", "Plans: while B(true) do skip")]);
    expect![[r#"

        running 1 test
        test busy_test::main ... FAILED

        failures:

        ---- busy_test::main ----
        error: the test did not come to rest within the `--timeout` of 1 s

        failures:
            busy_test::main

        test result: FAILED. 0 passed; 1 failed; 0 filtered out; 0 assertions

        --- stderr
        --- exit 1
    "#]]
    .assert_eq(&test(&folder, "--timeout 1"));
}
