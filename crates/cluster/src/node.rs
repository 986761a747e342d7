//! The run's side of a node. Parcels are written and read here, since their terms belong to the run's thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use fleece_runtime::{End, Network, NodeId, Parcel, Remote, Report, Tidings};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio::sync::oneshot;

use crate::counter::{Arrival, Counter};
use crate::outbox::Order;
use crate::wire::{Farewell, Tally, encode};
use crate::{Membership, NodeSettings, post};

/// How often a wait looks whether the user has stopped the run.
const GLANCE: Duration = Duration::from_millis(50);
/// How long a run that the user has stopped still tries to tell the others.
const HASTY_FAREWELL: Duration = Duration::from_secs(1);

pub struct Node {
    orders: UnboundedSender<Order>,
    arrivals: Receiver<Arrival>,
    /// Dropping it ends the thread.
    abandon: Option<oneshot::Sender<()>>,
    counter: Counter,
    remote: Remote,
    names: Vec<String>,
    own: NodeId,
    tally: Tally,
    has_ended: bool,
}

impl Node {
    /// Waits until all nodes are there. `tell` gets what there is to say meanwhile.
    pub fn join(
        settings: NodeSettings,
        membership: Membership,
        remote: Remote,
        tell: &mut dyn FnMut(Tidings),
    ) -> Result<Node, Report> {
        let ((counter, arrivals), (orders, ordered)) = (Counter::new(remote.clone()), unbounded_channel());
        let (abandon, abandoned) = oneshot::channel();
        let (names, own, its_counter) = (membership.nodes.clone(), membership.own, counter.clone());
        let cannot_start = |error| Report::error(format!("cannot start the node: {error}"), None);
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(cannot_start)?;
        let work = move || {
            let serving = post::serve(settings, membership, its_counter.clone(), ordered, abandoned);
            let outcome = catch_unwind(AssertUnwindSafe(|| runtime.block_on(serving)));
            let broken = |_| Err(Report::error("the node has broken down, which is a fault of fleece", None));
            its_counter.leave(Arrival::Ended(outcome.unwrap_or_else(broken)));
        };
        std::thread::Builder::new().name("node".to_owned()).spawn(work).map_err(cannot_start)?;
        let tally = Tally { sent: vec![0; names.len()], taken: vec![0; names.len()], ..Tally::default() };
        let mut node = Node {
            orders,
            arrivals,
            abandon: Some(abandon),
            counter,
            remote,
            names,
            own,
            tally,
            has_ended: false,
        };
        loop {
            match node.wait(Instant::now()) {
                Arrival::Joined => return Ok(node),
                Arrival::Tidings(tidings) => tell(tidings),
                Arrival::Lines(..) => {}
                Arrival::Ended(outcome) => {
                    outcome?;
                    return Err(Report::error("interrupted before all nodes were there", None));
                }
            }
        }
    }

    /// If the user has stopped the run, the thread is ended at `deadline`.
    fn wait(&mut self, deadline: Instant) -> Arrival {
        loop {
            if self.remote.is_stopped() && Instant::now() >= deadline {
                self.abandon = None;
            }
            if let Ok(arrival) = self.arrivals.recv_timeout(GLANCE) {
                self.has_ended |= matches!(arrival, Arrival::Ended(_));
                return arrival;
            }
        }
    }

    fn read(&mut self, from: NodeId, lines: &[u8], all: &mut Vec<Tidings>) {
        for line in lines.split_inclusive(|it| *it == b'\n') {
            self.tally.taken[from] += 1;
            match serde_json::from_slice(line) {
                Ok(parcel) => all.push(Tidings::Parcel(from, parcel)),
                Err(error) => {
                    self.counter.tell_of_malformed(&format!("from the node `{}`", self.names[from]), &error)
                }
            }
        }
    }
}

impl Network for Node {
    fn send(&mut self, to: Option<NodeId>, parcel: &Parcel) {
        for (node, sent) in self.tally.sent.iter_mut().enumerate() {
            *sent += u64::from(node != self.own && to.is_none_or(|to| to == node));
        }
        drop(self.orders.send(Order::Send(to, encode(parcel))));
    }

    fn receive(&mut self) -> Vec<Tidings> {
        let mut all = Vec::new();
        // What comes meanwhile is left for the next call, or a flood would keep the agents from their turns.
        for arrival in self.arrivals.try_iter().collect::<Vec<_>>() {
            match arrival {
                Arrival::Joined => {}
                Arrival::Lines(from, lines) => self.read(from, &lines, &mut all),
                Arrival::Tidings(tidings) => {
                    if let Tidings::Gone(node, _) = tidings {
                        self.tally.lost.insert(node);
                    }
                    all.push(tidings);
                }
                Arrival::Ended(outcome) => {
                    self.has_ended = true;
                    all.extend(outcome.err().map(Tidings::Broken));
                }
            }
        }
        all
    }

    fn rest(&mut self) {
        self.counter.note_rest(&self.tally);
    }

    fn close(&mut self, end: End) -> Result<(), Report> {
        drop(self.orders.send(Order::Leave(match end {
            End::Quiet | End::OutOfCycles => Farewell::AllQuiet,
            End::Stopped(_) => Farewell::Stopped,
            End::Interrupted | End::Paused => Farewell::Interrupted,
            End::Failed => Farewell::Failed,
        })));
        let deadline = Instant::now() + HASTY_FAREWELL;
        while !self.has_ended {
            if let Arrival::Ended(outcome) = self.wait(deadline) {
                return outcome;
            }
        }
        Ok(())
    }
}

/// For a run that joined, and then could not start.
impl Drop for Node {
    fn drop(&mut self) {
        drop(self.close(End::Failed));
    }
}
