use fleece_analysis::{Db, File, Site};
use fleece_program::TextRange;

use super::Diagnostic;
use crate::lints::lint;
use crate::{Location, site};

lint! {
    /// Two different plans with one label, in one namespace of an agent.
    ///
    /// Jason refuses to start the agent.
    ///
    /// ```
    /// // file: a.asl
    /// @go +!walk.
    /// @go +!run.
    /// ```
    LINT: "duplicate-label", Error
}

fn location(db: &dyn Db, (file, place): (File, Site)) -> Location {
    Location::new(db, file, site::range(db, file, place))
}

pub(super) fn taken(
    db: &dyn Db,
    file: File,
    range: TextRange,
    label: &str,
    agent: &str,
    first: (File, Site),
) -> Diagnostic {
    let (message, help) = if first.0 == file {
        (format!("another plan already has the label `{label}`"), "rename one of them")
    } else {
        let message =
            format!("in agent {agent}, a plan of {} also has the label `{label}`", first.0.name(db));
        (message, "rename one of them, or load the files into different namespaces")
    };
    let related = Some((location(db, first), "the other plan".to_owned()));
    Diagnostic { related, ..LINT.at(range, message).help(help) }
}

pub(super) fn loaded_twice(
    db: &dyn Db,
    range: TextRange,
    label: &str,
    agent: &str,
    plan: (File, Site),
) -> Diagnostic {
    let message = format!(
        "agent {agent} loads {} a second time here, and its plan `{label}` clashes with itself",
        plan.0.name(db)
    );
    let help = "a plan with `_` or a local namespace differs in each load; include the file once, or remove the label";
    Diagnostic {
        related: Some((location(db, plan), "the plan".to_owned())),
        ..LINT.at(range, message).help(help)
    }
}
