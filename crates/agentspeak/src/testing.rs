//! What `fleece test` needs of the interpreter: starting tests in turn, and seeing what fails and what runs.

mod assertion;
mod coverage;
mod runner;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use coverage::{PlanCoverage, coverage};
use fleece_logic::Origin;
use fleece_runtime::Report;
pub(crate) use runner::Runner;
pub use runner::{manager, prepare, tests_of};
use rustc_hash::FxHashMap;

/// What the agents of one test file have done so far.
#[derive(Clone, Default)]
pub struct TestLog(Arc<Mutex<Findings>>);

#[derive(Default)]
pub struct Findings {
    /// Those that have started, in order.
    pub tests: Vec<TestRecord>,
    /// What was printed before the first.
    pub early_output: String,
    /// How often each plan was chosen and each step was run.
    hits: FxHashMap<Origin, u64>,
}

#[derive(Clone, Default)]
pub struct TestRecord {
    pub is_over: bool,
    pub assertions: usize,
    pub failures: Vec<Report>,
    pub output: String,
}

impl TestLog {
    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn hit(&self, origin: Origin) {
        *self.findings().hits.entry(origin).or_default() += 1;
    }

    /// With no index, it is about the latest test.
    fn note(&self, index: Option<usize>, change: impl FnOnce(&mut TestRecord)) {
        let tests = &mut self.findings().tests;
        let index = index.or(tests.len().checked_sub(1));
        if let Some(test) = index.and_then(|index| tests.get_mut(index)) {
            change(test);
        }
    }
}
