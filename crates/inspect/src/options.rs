//! The options of a run, as an editor gives them.

use serde::Deserialize;

use crate::{BindingTime, ClockKind, Launch, Settings};

#[derive(Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "camelCase")]
pub struct Options {
    seed: Option<u64>,
    max_cycles: Option<u64>,
    clock: Option<ClockKind>,
    bindings: Option<BindingTime>,
    /// As for `--set`.
    set: Option<Vec<String>>,
}

impl Options {
    pub fn launch(&self, usual: ClockKind) -> Result<Launch, String> {
        let parameters: Result<_, String> = self.set.iter().flatten().map(|text| text.parse()).collect();
        let (seed, clock) = (self.seed.unwrap_or(0), self.clock.unwrap_or(usual));
        Ok(Launch {
            settings: Settings { seed, max_cycles: self.max_cycles, clock },
            bindings: self.bindings,
            parameters: parameters.map_err(|error| format!("in `set`, {error}"))?,
        })
    }
}
