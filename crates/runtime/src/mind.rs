//! An agent's state as plain data. These names are those of `--dump-state`, so they may only be added to.

use indexmap::IndexMap;
use serde::Serialize;

use crate::Place;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Mind {
    pub beliefs: Vec<BeliefView>,
    pub rules: Vec<BeliefView>,
    /// Those that wait in an event, and those that a plan pursues.
    pub goals: Vec<String>,
    pub events: Vec<String>,
    pub intentions: Vec<IntentionView>,
    pub mail: Vec<String>,
    pub loads: Vec<LoadView>,
    pub cycles: u64,
}

/// It is stored as its text alone, which shows the namespace.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct BeliefView {
    pub text: String,
    #[serde(skip)]
    pub namespace: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct IntentionView {
    pub id: u64,
    /// `None` while it can run.
    pub waits_for: Option<String>,
    /// Innermost first.
    pub plans: Vec<FrameView>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FrameView {
    pub trigger: String,
    /// The step under way, and its place.
    pub step: Option<String>,
    pub place: Option<Place>,
    pub bindings: IndexMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LoadView {
    pub file: String,
    pub namespace: String,
    /// The mangled names of its local namespaces.
    pub locals: Vec<String>,
}

impl std::fmt::Display for FrameView {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.trigger)?;
        self.place.iter().try_for_each(|place| write!(f, " at {place}"))?;
        for (index, (name, value)) in self.bindings.iter().enumerate() {
            write!(f, "{}{name} = {value}", if index == 0 { " with " } else { ", " })?;
        }
        Ok(())
    }
}
