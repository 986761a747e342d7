//! The options of a run, as an editor gives them.

use std::num::NonZeroU64;
use std::path::Path;
use std::time::Duration;

use serde::Deserialize;

use crate::{BindingTime, ClockKind, Launch, Settings, Surroundings};

#[derive(Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "camelCase")]
pub struct Options {
    seed: Option<u64>,
    max_cycles: Option<u64>,
    clock: Option<ClockKind>,
    bindings: Option<BindingTime>,
    /// As for `--set`.
    set: Option<Vec<String>>,
    /// As for `--env`.
    environment: Option<String>,
    stub_actions: Option<bool>,
    skip_unsupported: Option<bool>,
    env_timeout: Option<NonZeroU64>,
}

impl Options {
    /// `folder` is that of the program.
    pub fn launch(&self, usual: ClockKind, folder: &Path) -> Result<Launch, String> {
        let parameters: Result<_, String> = self.set.iter().flatten().map(|text| text.parse()).collect();
        let (seed, clock) = (self.seed.unwrap_or(0), self.clock.unwrap_or(usual));
        let environment =
            self.environment.as_ref().map(|text| Surroundings::source(text, folder)).transpose();
        Ok(Launch {
            surroundings: Surroundings {
                environment: environment.map_err(|error| format!("in `environment`, {error}"))?,
                stubs_actions: self.stub_actions == Some(true),
                skips_unsupported: self.skip_unsupported == Some(true),
                timeout: self.env_timeout.map(|seconds| Duration::from_secs(seconds.get())),
                is_dry: false,
            },
            settings: Settings { seed, max_cycles: self.max_cycles, clock, threads: None },
            bindings: self.bindings,
            memory: Default::default(),
            node: None,
            parameters: parameters.map_err(|error| format!("in `set`, {error}"))?,
        })
    }
}
