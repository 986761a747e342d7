//! Test results as JUnit XML.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::Suite;
use crate::render::shown;

fn failure(kind: NonSuccessKind, message: &str, description: String) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(message).set_description(description);
    status
}

fn cases(suite: &Suite) -> Vec<TestCase> {
    let mut cases = Vec::new();
    for error in suite.load_errors().take(1) {
        cases.push(TestCase::new(
            "(loading)",
            failure(NonSuccessKind::Error, &error.message, suite.placed(error).to_string()),
        ));
    }
    for (goal, result @ (record, seed)) in suite.goals.iter().zip(&suite.results) {
        let failed = |first: &fleece_inspect::Report| {
            failure(NonSuccessKind::Failure, &first.message, suite.explanation(result, *seed != 0))
        };
        let mut case = TestCase::new(goal, record.failures.first().map_or(TestCaseStatus::success(), failed));
        case.set_assertions(record.assertions);
        if !record.output.is_empty() {
            case.set_system_out(&record.output);
        }
        cases.push(case);
    }
    for case in &mut cases {
        case.set_classname(&suite.name).extra.insert("file".into(), shown(&suite.file.path).into());
    }
    cases
}

pub(super) fn report(suites: &[Suite]) -> std::io::Result<String> {
    let mut report = Report::new("fleece");
    for (suite, cases) in
        suites.iter().map(|suite| (suite, cases(suite))).filter(|(_, cases)| !cases.is_empty())
    {
        let mut entry = TestSuite::new(&suite.name);
        entry.set_time(suite.time).add_test_cases(cases);
        report.add_test_suite(entry);
    }
    report.to_string().map_err(std::io::Error::other)
}
