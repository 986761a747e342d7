//! `fleece test`

use expect_test::expect;

use crate::folder::Folder;

const TESTER: &str = "{ include(\"$jasonJar/test/jason/inc/tester_agent.asl\") }\n";
const TILL: &str = "money(3).\n!open.\n+!open <- +lit; +unlocked; +ready.\n\
    +!pay(N) : money(M) & M >= N\n  <- -+money(M - N).\n+!refund(N)\n  <- .print(N).\n";

fn project(tests: &str) -> Folder {
    let file = format!("{TESTER}{{ include(\"till.asl\") }}\n{tests}");
    Folder::with(&[("src/agt/till.asl", TILL), ("src/test/jason/asl/test_till.asl", &file)])
}

pub fn test(folder: &Folder, arguments: &str) -> String {
    let without_time = |line: &str| format!("{}\n", line.split("; finished in").next().unwrap());
    folder.fleece(&format!("test {arguments}")).lines().map(without_time).collect()
}

#[test]
fn each_assertion_passes_and_fails_as_it_should() {
    let pairs = [
        ("assert_equals(a, a)", "assert_equals(a, b)"),
        ("assert_equals([1, 2], [2, 1, 1])", "assert_equals([1], [1, 2])"),
        ("assert_equals(1, 1.2, 0.3)", "assert_equals(1, 1.4, 0.3)"),
        ("assert_not_equals(a, b)", "assert_not_equals(a, a)"),
        ("assert_true(ready)", "assert_true(money(0))"),
        ("assert_false(money(0))", "assert_false(money(_))"),
        ("assert_contains([a], a)", "assert_contains(a, a)"),
        ("assert_not_contains([a], b)", "assert_not_contains([a], a)"),
        ("assert_greater_than(2, 1)", "assert_greater_than(word, 1)"),
        ("assert_greater_than_equals(1, 1)", "assert_greater_than_equals(0, 1)"),
        ("assert_between(1, 1, 2)", "assert_between(3, 1, 2)"),
        ("force_pass", "force_failure(why)"),
        ("check_performance(refund(1), 2, _)", "check_performance(pay(9), 2, _)"),
    ];
    let plans = pairs
        .iter()
        .enumerate()
        .map(|(n, (good, bad))| format!("@[test] +!good{n} <- !{good}. @[test] +!bad{n} <- !{bad}.\n"));
    let report = test(&project(&plans.collect::<String>()), "");
    for n in 0..pairs.len() {
        assert!(
            report.contains(&format!("::good{n} ... ok")) && report.contains(&format!("::bad{n} ... FAILED")),
            "{report}"
        );
    }
}

#[test]
fn each_kind_of_failure_is_explained_and_blamed_on_its_test() {
    let folder = project(
        "@[test] +!sums <- ?money(M); .print(counting); !assert_equals(4, M).
@[test] +!spawns <- !!later.
+!later <- .wait(300); !assert_true(money(7)).
@[test] +!overdraws <- !pay(10).
@[test] +!recovers <- .fail.
-!recovers.
@[test] +!hangs <- .wait(never).
@[test] +!stops <- .stopMAS; .wait(9).
@[test] +!last.",
    );
    expect![[r#"

        running 7 tests
        test test_till::sums ... FAILED
        test test_till::spawns ... FAILED
        test test_till::overdraws ... FAILED
        test test_till::recovers ... ok
        test test_till::hangs ... FAILED
        test test_till::stops ... FAILED
        test test_till::last ... FAILED

        failures:

        ---- test_till::sums ----
        [test_till] counting
        error: assertion failed: !assert_equals(4,M)
          --> src/test/jason/asl/test_till.asl:3:48
          expected: 4
            actual: 3
          in +!sums at src/test/jason/asl/test_till.asl:3:48 with M = 3

        ---- test_till::spawns ----
        error: assertion failed: !assert_true(money(7))
          --> src/test/jason/asl/test_till.asl:5:24
          formula: money(7)
          in +!later at src/test/jason/asl/test_till.asl:5:24

        ---- test_till::overdraws ----
        error: no plan for +!pay(10) applies
          --> src/test/jason/asl/test_till.asl:6:24
          not the plan at src/agt/till.asl:4:1: `M >= N` is false with M = 3, N = 10
          in +!overdraws at src/test/jason/asl/test_till.asl:6:24

        ---- test_till::hangs ----
        error: after 600 seconds of the run's clock, the test still waited for `never` to hold
          --> src/test/jason/asl/test_till.asl:9:20
          in +!hangs at src/test/jason/asl/test_till.asl:9:20

        ---- test_till::stops ----
        error: the test did not finish: an agent called `.stopMAS`

        ---- test_till::last ----
        error: the test did not start: an agent called `.stopMAS`

        failures:
            test_till::sums
            test_till::spawns
            test_till::overdraws
            test_till::hangs
            test_till::stops
            test_till::last

        test result: FAILED. 1 passed; 6 failed; 0 filtered out; 2 assertions

        --- stderr
        --- exit 1
    "#]]
    .assert_eq(&test(&folder, ""));
}

#[test]
fn a_mock_agent_works_under_any_order() {
    let folder = project(
        "@[test] +!greets <- !create_mock_agent(m); .send(m, tellHow, \"+!hi[source(S)] <- .send(S, tell, hello).\");
         !wait_idle(m); .send(m, achieve, hi); !wait_idle(m); !assert_true(hello).",
    );
    expect![[r#"

        running 1 test under 30 seeds
        test test_till::greets ... ok

        test result: ok. 1 passed; 0 failed; 0 filtered out; 1 assertion

        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&test(&folder, "--seeds 30"));
}

#[test]
fn seeds_find_a_race_and_the_seed_repeats_it() {
    let folder = project(
        "@[test] +!race <- .create_agent(x); .create_agent(y); .send([x, y], tellHow, \"+!go[source(S)] <- .send(S, tell, came).\");
         .wait(10); .send(x, achieve, go); .send(y, achieve, go); .wait(came[source(First)]); !assert_equals(x, First).",
    );
    assert!(test(&folder, "").ends_with("exit 0\n"));
    let report = test(&folder, "--seeds 40");
    let hint = report.split('`').find(|part| part.starts_with("--seed ")).unwrap();
    assert!(test(&folder, hint).contains("actual: y"));
}

#[test]
fn a_filter_and_the_reports_for_other_tools() {
    let folder =
        project("@[test] +!pays <- !pay(1); !assert_equals(\"<1>\", 2).\n@[test] +!other <- !refund(1).");
    expect![[r#"
        test_till::pays: test
        test_till::other: test
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&test(&folder, "--list"));
    assert!(
        test(&folder, "--filter pays --junit j.xml --lcov l.info")
            .contains("0 passed; 1 failed; 1 filtered out")
    );
    let without_time = |line: &str| format!("{}\n", line.split(" time=").next().unwrap());
    expect![[r#"
        <?xml version="1.0" encoding="UTF-8"?>
        <testsuites name="fleece" tests="1" skipped="0" failures="1" errors="0">
            <testsuite name="test_till" tests="1" skipped="0" errors="0" failures="1"
                <testcase name="pays" classname="test_till" assertions="1" file="src/test/jason/asl/test_till.asl">
                    <failure message="assertion failed: !assert_equals(&quot;&lt;1&gt;&quot;,2)">error: assertion failed: !assert_equals(&quot;&lt;1&gt;&quot;,2)
          --&gt; src/test/jason/asl/test_till.asl:3:28
          expected: &quot;&lt;1&gt;&quot;
            actual: 2
          in +!pays at src/test/jason/asl/test_till.asl:3:28
        </failure>
                </testcase>
            </testsuite>
        </testsuites>
    "#]].assert_eq(&folder.read("j.xml").lines().map(without_time).collect::<String>());
    expect![[r#"
        TN:
        SF:src/agt/till.asl
        FN:3,+!open at 3:1
        FN:4,+!pay(N) at 4:1
        FN:6,+!refund(N) at 6:1
        FNDA:1,+!open at 3:1
        FNDA:1,+!pay(N) at 4:1
        FNDA:0,+!refund(N) at 6:1
        FNF:3
        FNH:2
        DA:3,1
        DA:4,1
        DA:5,1
        DA:6,0
        DA:7,0
        LF:5
        LH:3
    "#]]
    .assert_eq(folder.read("l.info").split("end_of_record").next().unwrap());
}

#[test]
fn a_file_that_does_not_load_and_a_query_that_does_not_end_fail() {
    let folder = Folder::with(&[
        ("broken.asl", "@[test] +!t <- a b."),
        ("endless.asl", "@[test] +!t <- ?(.range(_, 1, 1e9) & .range(_, 1, 1e9) & false)."),
    ]);
    expect![[r#"

        running 1 test
        test endless::t ... FAILED

        failures:

        ---- endless::t ----
        error: the test did not finish: this file's tests passed the `--timeout` of 1 s

        failures:
            endless::t

        test result: FAILED. 0 passed; 1 failed; 0 filtered out; 1 file could not be loaded; 0 assertions

        --- stderr
        error: missing `;` after this statement
          --> broken.asl:1:17
        --- exit 1
    "#]]
    .assert_eq(&test(&folder, "--timeout 1"));
}

#[test]
fn a_project_with_a_test_manager_runs_with_no_jar() {
    let folder = project("@[test] +!pays <- !pay(1); !assert_true(money(2)); !assert_true(money(3)).");
    let project = r#"MAS tests {
        agents: test_manager [goals="create_tester_agents(\"./src/test/jason\", \".*.asl\")"];
        aslSourcePath: "src/agt"; "$jasonJar/test/jason/inc";
    }"#;
    folder.write("tests.mas2j", project);
    expect![[r#"
        [test_till] passed: assert_true(money(2)) in the plan at file:./src/test/jason/asl/test_till.asl:3
        [test_till] failed: assert_true(money(3)) in the plan at file:./src/test/jason/asl/test_till.asl:3
        [test_manager] assertions: 1 passed, 1 failed
        --- stderr
        --- exit 1
    "#]]
    .assert_eq(&folder.fleece("run tests.mas2j --clock virtual"));
}
