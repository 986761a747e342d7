//! Stops or pauses a run from another thread.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

#[derive(Clone, Default)]
pub struct Remote(Arc<Signals>);

#[derive(Default)]
struct Signals {
    stop: AtomicBool,
    pause: AtomicBool,
    nudge: AtomicBool,
    lock: Mutex<()>,
    changed: Condvar,
}

impl Remote {
    /// Ends the run, even in the middle of a query.
    pub fn stop(&self) {
        self.raise(&self.0.stop);
    }

    /// Makes [`crate::System::run`] return after this round. Calling it again goes on.
    pub fn pause(&self) {
        self.raise(&self.0.pause);
    }

    /// Ends the run's sleep, or its next, since a link has news.
    pub fn nudge(&self) {
        if !self.0.nudge.load(Ordering::SeqCst) {
            self.raise(&self.0.nudge);
        }
    }

    fn raise(&self, flag: &AtomicBool) {
        let _guard = self.0.lock.lock().unwrap_or_else(PoisonError::into_inner);
        flag.store(true, Ordering::Relaxed);
        self.0.changed.notify_all();
    }

    pub fn is_stopped(&self) -> bool {
        self.0.stop.load(Ordering::Relaxed)
    }

    /// Whether the run is asked to stop or to pause.
    #[inline]
    pub(crate) fn is_raised(&self) -> bool {
        self.0.stop.load(Ordering::Relaxed) || self.0.pause.load(Ordering::Relaxed)
    }

    pub(crate) fn take_pause(&self) -> bool {
        self.0.pause.load(Ordering::Relaxed) && self.0.pause.swap(false, Ordering::Relaxed)
    }

    /// Sleeps, but wakes for a stop, a pause or a nudge.
    pub(crate) fn sleep(&self, time: Duration) {
        let guard = self.0.lock.lock().unwrap_or_else(PoisonError::into_inner);
        drop(self.0.changed.wait_timeout_while(guard, time, |()| {
            !self.is_stopped()
                && !self.0.pause.load(Ordering::Relaxed)
                && !self.0.nudge.swap(false, Ordering::SeqCst)
        }));
    }
}
