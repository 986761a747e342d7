//! An agent's state as plain data. These names are those of `--dump-state`, so they may only be added to.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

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
    /// A 2APL agent's tree, breadth first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub modules: Vec<ModuleView>,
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct IntentionView {
    pub id: u64,
    /// `None` while it can run.
    pub waits_for: Option<String>,
    /// Innermost first.
    pub plans: Vec<FrameView>,
    /// The instance that a 2APL plan is in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub module: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FrameView {
    pub trigger: String,
    /// The step under way, and its place.
    pub step: Option<String>,
    pub place: Option<Place>,
    pub bindings: IndexMap<String, String>,
    /// Under late binding. Any row of one table goes with any row of another.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub options: Vec<OptionsView>,
}

/// Substitutions for some variables, as a table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OptionsView {
    pub variables: Vec<String>,
    /// The first ones, in order.
    pub rows: Vec<Vec<String>>,
    pub count: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoadView {
    pub file: String,
    pub namespace: String,
    /// The mangled names of its local namespaces.
    pub locals: Vec<String>,
}

/// An instance of a 2APL module.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModuleView {
    pub id: String,
    /// `None` for one that was created empty.
    pub file: Option<String>,
    pub parent: Option<String>,
    /// `main`, `inactive`, or how it came under its parent: `section`, `included`, `secluded` or `executed`.
    pub link: String,
    /// The root of its sharing scope.
    pub scope: String,
    /// Its stopping condition.
    pub until: Option<String>,
    pub interface: Vec<String>,
    pub beliefs: Vec<String>,
    pub rules: Vec<String>,
    pub goals: Vec<String>,
    pub imported_beliefs: Vec<ImportView>,
    pub imported_goals: Vec<ImportView>,
    pub plans: Vec<IntentionView>,
    /// Messages and events that no rule has seen yet.
    pub mail: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ImportView {
    pub text: String,
    pub from: String,
    /// Whether it stands for beliefs that cannot be listed, since they depend on the query or on chance.
    pub on_demand: bool,
}

impl Mind {
    /// Fills in the goals of an AgentSpeak agent from its intentions and events.
    pub fn with_goals(mut self) -> Mind {
        let pursued = self.intentions.iter().flat_map(|it| it.plans.iter().rev()).map(|plan| &plan.trigger);
        self.goals =
            pursued.chain(&self.events).filter_map(|it| it.strip_prefix("+!")).map(str::to_owned).collect();
        self
    }

    /// The load that has this local namespace.
    pub fn owner_of(&self, namespace: &str) -> Option<&LoadView> {
        self.loads.iter().find(|load| load.locals.iter().any(|local| local == namespace))
    }
}

impl std::fmt::Display for FrameView {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.trigger)?;
        self.place.iter().try_for_each(|place| write!(f, " at {place}"))?;
        for (index, (name, value)) in self.bindings.iter().enumerate() {
            write!(f, "{}{name} = {value}", if index == 0 { " with " } else { ", " })?;
        }
        for (index, table) in self.options.iter().enumerate() {
            let before = if index == 0 && self.bindings.is_empty() { " with" } else { "," };
            write!(f, "{before} {} options for {}", table.count, table.variables.join("/"))?;
        }
        Ok(())
    }
}
