//! The modules that ship inside the jars of Jason, JaCaMo and Moise, and the names that the well-known ones define.

use crate::{Sort, Subject};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Jar {
    Jason,
    Jacamo,
    Moise,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Library {
    pub jar: Jar,
    pub entry: &'static str,
    /// Goals start with `!`. Each may have a namespace prefix, and ends in its arity.
    defines: &'static [&'static [&'static str]],
}

const ASSERTIONS: &[&str] = &[
    "!assert_between/3",
    "!assert_contains/2",
    "!assert_equals/2",
    "!assert_equals/3",
    "!assert_false/1",
    "!assert_greater_than/2",
    "!assert_greater_than_equals/2",
    "!assert_not_contains/2",
    "!assert_not_equals/2",
    "!assert_true/1",
    "!force_failure/1",
    "!force_pass/0",
];
const PERFORMANCE: &[&str] = &["!check_performance/3"];
const TESTER: &[&str] = &[
    "!create_mock_agent/1",
    "!wait_idle/1",
    "!execute_test_plans/0",
    "!execute_test_plan/1",
    "auto_create_fail_plan/0",
];
const CARTAGO: &[&str] = &["!jcm::focus_env_art/2", "focused/3", "joined/2"];
const MOISE: &[&str] = &["!jcm::initial_roles/2", "!jcm::focus_orgBoard/2"];
const OBEDIENT: &[&str] = &["!fulfill_obligation/4"];
const ROLES: &[&str] = &["role/2", "role/3", "role_mission/3", "mission_goal/2"];

const LIBRARIES: &[Library] = &[
    Library { jar: Jar::Jason, entry: "test/jason/inc/test_assert.asl", defines: &[ASSERTIONS] },
    Library { jar: Jar::Jason, entry: "test/jason/inc/test_performance.asl", defines: &[PERFORMANCE] },
    Library {
        jar: Jar::Jason,
        entry: "test/jason/inc/tester_agent.asl",
        defines: &[ASSERTIONS, PERFORMANCE, TESTER],
    },
    Library { jar: Jar::Jason, entry: "test/jason/inc/test_manager.asl", defines: &[] },
    Library { jar: Jar::Jason, entry: "test/jason/inc/mock_agent.asl", defines: &[] },
    Library { jar: Jar::Jacamo, entry: "templates/common-cartago.asl", defines: &[CARTAGO] },
    Library { jar: Jar::Jacamo, entry: "templates/common-moise.asl", defines: &[MOISE] },
    Library { jar: Jar::Jacamo, entry: "templates/org-obedient.asl", defines: &[OBEDIENT] },
    Library { jar: Jar::Moise, entry: "asl/org-obedient.asl", defines: &[OBEDIENT] },
    Library { jar: Jar::Moise, entry: "asl/org-rules.asl", defines: &[ROLES] },
];

impl Jar {
    pub const ALL: [Jar; 3] = [Jar::Jason, Jar::Jacamo, Jar::Moise];

    pub fn name(self) -> &'static str {
        match self {
            Jar::Jason => "jason",
            Jar::Jacamo => "jacamo",
            Jar::Moise => "moise",
        }
    }

    /// The jar and the entry of a path such as `$jasonJar/x.asl` or `$jason/x.asl`.
    pub fn of_path(path: &str) -> Option<(Jar, &str)> {
        let (prefix, entry) = path.strip_prefix('$')?.split_once('/')?;
        let name = prefix.strip_suffix("Jar").unwrap_or(prefix);
        Some((Jar::ALL.into_iter().find(|jar| jar.name() == name)?, entry))
    }
}

impl Library {
    pub fn at(jar: Jar, entry: &str) -> Option<&'static Library> {
        LIBRARIES.iter().find(|library| library.jar == jar && library.entry == entry)
    }

    /// A library by its file name alone, as tests name them when the jar's folder is on the source path.
    pub fn named(name: &str) -> Option<&'static Library> {
        LIBRARIES.iter().find(|library| library.entry.rsplit('/').next() == Some(name))
    }

    pub fn path(&self) -> String {
        format!("${}Jar/{}", self.jar.name(), self.entry)
    }

    /// Each name with its namespace. With none, it is in the one that the library is loaded into.
    pub fn definitions(&self) -> impl Iterator<Item = (Option<&'static str>, Sort, Subject)> {
        self.defines.iter().copied().flatten().filter_map(|definition| {
            let (sort, rest) =
                definition.strip_prefix('!').map_or((Sort::Belief, *definition), |goal| (Sort::Goal, goal));
            let (namespace, rest) =
                rest.split_once("::").map_or((None, rest), |(namespace, rest)| (Some(namespace), rest));
            let (name, arity) = rest.split_once('/')?;
            Some((namespace, sort, Subject::new(name, arity.parse().ok()?)))
        })
    }
}
