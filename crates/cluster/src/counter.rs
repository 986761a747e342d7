//! Where the node's thread leaves things for the run, and finds how far that is.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};

use fleece_runtime::{NodeId, Remote, Report, Tidings};

use crate::wire::Tally;

const MOST_MALFORMED_TOLD: usize = 5;
const LONGEST_CAUSE: usize = 120;

pub(crate) enum Arrival {
    Joined,
    /// Parcels, one to a line.
    Lines(NodeId, Vec<u8>),
    Tidings(Tidings),
    /// The last.
    Ended(Result<(), Report>),
}

#[derive(Clone)]
pub(crate) struct Counter {
    arrivals: mpsc::Sender<Arrival>,
    remote: Remote,
    rest: Arc<Mutex<Option<Tally>>>,
    malformed: Arc<AtomicUsize>,
}

impl Counter {
    pub fn new(remote: Remote) -> (Counter, mpsc::Receiver<Arrival>) {
        let (arrivals, receiver) = mpsc::channel();
        (Counter { arrivals, remote, rest: Arc::default(), malformed: Arc::default() }, receiver)
    }

    pub fn leave(&self, arrival: Arrival) {
        drop(self.arrivals.send(arrival));
        self.remote.nudge();
    }

    pub fn tell(&self, tidings: Tidings) {
        self.leave(Arrival::Tidings(tidings));
    }

    /// `source` is as in "from the node `a`".
    pub fn tell_of_malformed(&self, source: &str, cause: &dyn Display) {
        let count = self.malformed.fetch_add(1, Ordering::Relaxed) + 1;
        if count <= MOST_MALFORMED_TOLD {
            let cause: String =
                cause.to_string().chars().filter(|it| !it.is_control()).take(LONGEST_CAUSE).collect();
            let mut report = Report::error(format!("a malformed message {source} is ignored: {cause}"), None);
            report
                .notes
                .extend((count == MOST_MALFORMED_TOLD).then(|| "any more are ignored in silence".to_owned()));
            self.tell(Tidings::Report(report));
        }
    }

    pub fn rest(&self) -> Option<Tally> {
        self.rest.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn note_rest(&self, tally: &Tally) {
        *self.rest.lock().unwrap_or_else(PoisonError::into_inner) = Some(tally.clone());
    }
}
