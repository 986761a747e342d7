//! One node's part in a system of several.
//!
//! An agent of another node has a name here, and an empty seat. Whatever reaches that seat goes to its node.

mod arrivals;
mod environments;

use fleece_logic::{Sym, Term};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{End, System};
use crate::network::{Contents, HOME, Network, NodeId, Parcel, Share};
use crate::world::Spread;
use crate::{Listing, Message, Ticket};

#[derive(Clone, Copy)]
pub(super) struct Foreigner {
    pub name: Sym,
    node: NodeId,
}

/// A question to another node's agent, whose asker waits for the reply.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Ask {
    asker: Sym,
    asked: Sym,
    id: Sym,
}

pub(super) struct Nodes {
    network: Box<dyn Network>,
    names: Vec<String>,
    own: NodeId,
    /// Whether the project has an agent with the name of the directory's keeper, so that nodes keep none of their own.
    has_one_keeper: bool,
    asks: IndexSet<Ask, FxBuildHasher>,
    /// The actions of other nodes that are under way here, each with its ticket there.
    served: FxHashMap<Ticket, Ticket>,
    /// What their agents perceive of a built-in environment, and after how many of its changes that was.
    perceived: (FxHashMap<Sym, Vec<Term>>, u64),
    is_welcomed: bool,
    /// By this round, the agents have had the time to act on all that has come.
    busy_until: u64,
    /// The status with which another node has stopped the system, and the round from which that counts here.
    stop: Option<(i32, u64)>,
    has_told_of_cycles: bool,
    is_all_quiet: bool,
}

impl System {
    /// Like [`System::add`], for an agent of another node.
    pub fn add_afar(&mut self, name: &str, node: NodeId) -> bool {
        self.seat_foreigner(name, node).is_some()
    }

    /// Only when no birth is pending, since seats are given in order.
    fn seat_foreigner(&mut self, wanted: &str, node: NodeId) -> Option<Sym> {
        let name = self.world.common.enrol(wanted, true)?;
        self.foreigners.insert(self.schedule.seats.len(), Foreigner { name, node });
        self.schedule.seats.push(None);
        Some(name)
    }

    /// Makes this one of the named nodes. Call it after adding the project's agents, and before the environments.
    pub fn spread(&mut self, network: Box<dyn Network>, names: Vec<String>, own: NodeId) {
        let (common, share) = (&mut self.world.common, Share { own, count: names.len() });
        let (instances, asks, served, perceived) = Default::default();
        common.spread = Some(Box::new(Spread { share, instances, shares_percepts: false, outage: None }));
        common.serial += own as u64;
        self.nodes = Some(Box::new(Nodes {
            network,
            names,
            own,
            has_one_keeper: common.names.contains_key(&Sym::new(Listing::KEEPER)),
            asks,
            served,
            perceived,
            is_welcomed: false,
            busy_until: 0,
            stop: None,
            has_told_of_cycles: false,
            is_all_quiet: false,
        }));
    }

    /// To one node, or with `None` to all others.
    pub(super) fn post(&mut self, to: Option<NodeId>, contents: Contents) {
        if let Some(nodes) = &mut self.nodes {
            nodes.network.send(to, &Parcel(contents));
        }
    }

    /// If the seat is that of another node's agent.
    pub(super) fn forward(&mut self, index: usize, contents: impl FnOnce(Sym) -> Contents) {
        if let Some(&Foreigner { name, node }) = self.foreigners.get(&index) {
            self.post(Some(node), contents(name));
        }
    }

    pub(super) fn forward_mail(&mut self, index: usize, message: Message) {
        if let Some((nodes, asked)) = self.nodes.as_mut().zip(self.foreigners.get(&index))
            && message.id.is_awaited
        {
            nodes.asks.insert(Ask { asker: message.sender, asked: asked.name, id: message.id.name() });
        }
        self.forward(index, |name| Contents::Mail(name, message));
    }

    /// Whether an agent here is one that other nodes know of.
    fn is_public(&self, name: Sym, index: usize) -> bool {
        self.nodes.as_ref().is_some_and(|nodes| nodes.has_one_keeper || name.as_str() != Listing::KEEPER)
            && self.world.common.environments.keepers().all(|keeper| keeper != index)
    }

    pub(super) fn announce_birth(&mut self, name: Sym, index: usize) {
        if self.is_public(name, index) {
            self.post(None, Contents::Birth(name));
        }
    }

    pub(super) fn announce_death(&mut self, index: usize) {
        let Some(own) = self.nodes.as_ref().map(|nodes| nodes.own) else { return };
        let local = self.schedule.seats[index].as_ref().map(|seat| Foreigner { name: seat.name, node: own });
        let local = local.filter(|it| self.is_public(it.name, index));
        if let Some(Foreigner { name, node }) = local.or(self.foreigners.get(&index).copied()) {
            self.post(None, Contents::Death(name, node));
        }
    }

    /// No agent steps before it can perceive.
    #[inline]
    pub(super) fn awaits_welcome(&self) -> bool {
        self.nodes.as_ref().is_some_and(|nodes| !nodes.is_welcomed && nodes.own != HOME)
    }

    /// Nothing is left to do here. Says whether another node may still bring something.
    pub(super) fn rest_among_nodes(&mut self) -> bool {
        let Some(nodes) = self.nodes.as_mut().filter(|nodes| !nodes.is_all_quiet) else { return false };
        if self.schedule.ran_out_of_cycles && !std::mem::replace(&mut nodes.has_told_of_cycles, true) {
            nodes.network.send(None, &Parcel(Contents::OutOfCycles));
        }
        nodes.network.rest();
        true
    }

    /// Gives the end, which is a failure if the others could not be told.
    pub(super) fn leave_nodes(&mut self, end: End) -> End {
        match self.nodes.take().map(|mut nodes| nodes.network.close(end)) {
            Some(Err(report)) if end != End::Failed => {
                self.world.report(report);
                End::Failed
            }
            _ => end,
        }
    }
}
