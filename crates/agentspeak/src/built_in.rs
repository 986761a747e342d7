//! The modules that ship inside fleece.

/// Stands for their folder in reports.
pub const FOLDER: &str = "<built-in>";

#[derive(Clone, Copy)]
pub(crate) struct BuiltIn {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! built_in {
    ($name:literal) => {
        BuiltIn { name: $name, text: include_str!(concat!("built_in/", $name)) }
    };
}

pub(crate) const KQML: BuiltIn = built_in!("kqml.asl");

/// These have the goals of Jason's test library, and the beliefs and messages by which its parts work together.
/// So a project may keep a copy of one of Jason's, and use ours for the rest.
const TEST_LIBRARY: [BuiltIn; 5] = [
    built_in!("mock_agent.asl"),
    built_in!("test_assert.asl"),
    built_in!("test_manager.asl"),
    built_in!("test_performance.asl"),
    built_in!("tester_agent.asl"),
];

/// `entry` is a path inside Jason's jar.
pub(crate) fn of_test_library(entry: &str) -> Option<BuiltIn> {
    let name = entry.strip_prefix("test/jason/inc/")?;
    TEST_LIBRARY.into_iter().find(|module| module.name == name)
}
