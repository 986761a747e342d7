//! What a project file can set for an agent.

use fleece_program::project;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// `events=requeue`: keep the external belief events that have no plan.
    pub(crate) requeue: bool,
    /// `events=retrieve`: ask trusted agents for plans.
    pub(crate) retrieves: bool,
    /// Unset by `intBels=newFocus`: a plan waits for the plan of its own `+b`.
    pub(crate) same_focus: bool,
    pub(crate) verbose: i32,
    /// Under execution control every message goes through `kqml_received`.
    pub(crate) synchronised: bool,
    /// Whether a goal that ends a plan for the same goal takes that plan's place.
    pub(crate) tail_calls: bool,
    /// `bindings=late`: a plan keeps every substitution until it acts.
    pub binds_late: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            requeue: false,
            retrieves: false,
            same_focus: true,
            verbose: 1,
            synchronised: false,
            tail_calls: true,
            binds_late: false,
        }
    }
}

impl Options {
    pub fn of(agent: &project::Agent, is_controlled: bool) -> Options {
        let option = |key: &str| agent.options(key).next_back().map(|value| value.value.as_str());
        Options {
            requeue: option("events") == Some("requeue"),
            retrieves: option("events") == Some("retrieve"),
            same_focus: option("intBels") != Some("newFocus"),
            verbose: option("verbose").and_then(|level| level.parse().ok()).unwrap_or(1),
            synchronised: is_controlled || option("synchronised") == Some("true"),
            tail_calls: option("tro").is_none_or(|value| value == "true"),
            binds_late: option("bindings") == Some("late"),
        }
    }

    /// For an agent that no project declares.
    pub fn binding_late(binds_late: bool) -> Options {
        Options { binds_late, ..Options::default() }
    }
}
