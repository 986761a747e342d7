//! Carries what the nodes of one system say to each other, over NATS. Internal to fleece: this API may change.
//!
//! Each node has a JetStream stream of its own, which the others write to, so mail outlives a restart of the server.
//! Beside that, all send pulses on one plain subject. By those they find each other, notice a death, and learn that
//! nothing more can happen.

mod access;
mod counter;
mod heart;
mod inbox;
mod muster;
mod node;
mod outbox;
mod peers;
mod post;
mod radio;
mod server;
mod wire;

use std::time::Duration;

pub use access::Access;
use fleece_runtime::NodeId;
pub use node::Node;

/// How a user asks for one node of a system.
#[derive(Clone)]
pub struct NodeSettings {
    pub name: String,
    pub access: Access,
    /// In place of the project's name.
    pub system: Option<String>,
    /// A node that is silent for this long is dead.
    pub timeout: Duration,
}

/// Which system a node belongs to.
pub struct Membership {
    pub title: String,
    /// Of the project and its programs. Only nodes that have the same ones join.
    pub texts: Vec<String>,
    pub nodes: Vec<String>,
    pub own: NodeId,
}
