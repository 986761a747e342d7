//! Whether a step is worth trying in a dash. It decides only how quick a run is.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

const UNTRIED: u8 = 0;
const CLEAN: u8 = 1;
const GIVEN_UP: u8 = 34;

#[derive(Default)]
pub(crate) struct Record(AtomicU8);

impl Record {
    /// Not the first time, since what a dash gives up is done twice, and a step that runs once may be all of a program's work.
    #[inline(always)]
    pub fn admits(&self) -> bool {
        match self.0.load(Relaxed) {
            CLEAN => true,
            UNTRIED => {
                self.0.store(CLEAN, Relaxed);
                false
            }
            setbacks => setbacks < GIVEN_UP,
        }
    }

    #[inline(always)]
    pub fn note_success(&self) {
        // Threads share it, so it is written only if it changes.
        if self.0.load(Relaxed) != CLEAN {
            self.0.store(CLEAN, Relaxed);
        }
    }

    /// A few costly ones, such as a wasted search, are enough to give it up.
    pub fn note_setback(&self, is_costly: bool) {
        self.0.store((self.0.load(Relaxed) + if is_costly { 16 } else { 1 }).min(GIVEN_UP), Relaxed);
    }
}
