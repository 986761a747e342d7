//! Each case and example prints what it should.

use std::fs;
use std::path::Path;

use crate::folder::{Folder, test_data};
use crate::transcript::by_agent;

fn fault(case: &Path, options: &str, expected: &str) -> Option<String> {
    let project = ["main.mas2j", "main.mas"].map(|name| case.join(name)).into_iter().find(|it| it.exists());
    let output = Folder::with(&[]).command(&format!("run {options}")).arg(project.unwrap()).output().unwrap();
    let (expected, printed) =
        (fs::read_to_string(case.join(expected)).unwrap(), String::from_utf8(output.stdout).unwrap());
    (!output.status.success() || by_agent(&printed) != by_agent(&expected)).then(|| {
        format!("{} ({})\n--- expected\n{expected}--- printed\n{printed}", case.display(), output.status)
    })
}

fn check_all(folder: &str, options: &str) {
    check_against("expected.txt", folder, options);
}

fn check_against(expected: &str, folder: &str, options: &str) {
    let all = fs::read_dir(test_data().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    // What the trader prints depends on the seed. It has a test of its own.
    let cases: Vec<_> = all.filter(|case| !case.ends_with("examples/trader")).collect();
    assert!(!cases.is_empty());
    // Cases spend their time waiting, so there can be more threads than cores.
    let faults: Vec<String> = std::thread::scope(|scope| {
        let check = |some: &[_]| {
            some.iter()
                .filter_map(|case: &std::path::PathBuf| fault(case, options, expected))
                .collect::<Vec<_>>()
        };
        let threads: Vec<_> = cases.chunks(30).map(|some| scope.spawn(move || check(some))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_agentspeak_cases() {
    check_all("cases/agentspeak", "--clock virtual");
}

#[test]
fn the_late_binding_cases_in_both_modes() {
    check_all("cases/late-binding", "--bindings late");
    check_against("expected-early.txt", "cases/late-binding", "");
}

#[test]
fn the_2apl_cases_in_two_orders() {
    check_all("cases/2apl", "");
    check_all("cases/2apl", "--seed 5");
}

#[test]
fn the_examples_on_the_real_clock_and_in_another_order() {
    check_all("examples", "");
    check_all("examples", "--seed 3");
}

#[test]
fn the_test_data_checks_without_errors() {
    let output = Folder::with(&[]).command("check").arg(test_data()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}
