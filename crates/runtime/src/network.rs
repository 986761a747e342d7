//! What the nodes of one system say to each other, and what carries that.

use fleece_logic::{Sym, Term};
use serde::{Deserialize, Serialize};

use crate::directory::Listing;
use crate::link::{Refusal, Ticket};
use crate::{End, Event, Manner, Message, PerceptChange, Report};

/// A node's place among those that the project names.
pub type NodeId = usize;

/// The node with the environments.
pub const HOME: NodeId = 0;

/// One node of so many.
#[derive(Clone, Copy)]
pub struct Share {
    pub own: NodeId,
    pub count: usize,
}

/// It delivers the parcels from one node to another once, and in order.
pub trait Network: Send {
    /// With `None`, to all others, and each has it before any has what is sent next.
    fn send(&mut self, to: Option<NodeId>, parcel: &Parcel);
    /// It nudges the run's [`crate::Remote`] when there is something.
    fn receive(&mut self) -> Vec<Tidings>;
    /// Hears that this node has done all that it received, and will do nothing unless it receives more.
    fn rest(&mut self);
    /// Delivers what is left, if it can, and tells the others of the end.
    fn close(&mut self, end: End) -> Result<(), Report>;
}

pub enum Tidings {
    Parcel(NodeId, Parcel),
    /// The system goes on without a node. The text says why, as in "has left".
    Gone(NodeId, String),
    /// All nodes rest, and nothing is on its way.
    AllQuiet,
    Log(String),
    /// The run goes on, even after an error.
    Report(Report),
    Broken(Report),
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Parcel(pub(crate) Contents);

/// Each names the agent that it is for, or about, first.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Contents {
    Mail(Sym, Message),
    Birth(Sym),
    /// With its node, since another may have made a namesake.
    Death(Sym, NodeId),
    /// Of one agent's end, or with `None` of the system's, in so many milliseconds.
    Notice(Option<Sym>, u64),
    Stop(i32),
    OutOfCycles,
    Listing(Sym, Listing, String),
    /// A 2APL instance, with an agent that takes its mail, or with `None` once it is released.
    Instance(Sym, Option<Sym>),
    /// From the home node, which the others wait for.
    Welcome(Manner, Vec<Facade>),
    Act {
        agent: Sym,
        actor: Sym,
        environment: Sym,
        action: Term,
        ticket: Ticket,
    },
    /// With whether the result is about entities.
    Outcome(Ticket, Result<(Term, bool), Refusal>),
    Percepts {
        actor: Option<Sym>,
        environment: Sym,
        change: PerceptChange,
    },
    Event(Sym, Event),
}

/// What other nodes know of an environment.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Facade {
    pub name: Sym,
    /// Those of a built-in one, each with its arity.
    pub actions: Vec<(String, usize)>,
    pub percepts: Vec<(Option<Sym>, Vec<Term>)>,
}
