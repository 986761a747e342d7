//! The subjects, and what goes over them. Only nodes of one release join, so it may change.

use std::collections::BTreeSet;
use std::time::SystemTime;

use fleece_runtime::NodeId;
use ring::digest;
use ring::rand::{self, SystemRandom};
use serde::{Deserialize, Serialize};

/// One process. Older ones sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Id(pub u64);

impl Id {
    pub fn new() -> Id {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let random = rand::generate(&SystemRandom::new()).map(|it| u32::from_le_bytes(it.expose()));
        Id((now.as_millis() as u64) << 20 | u64::from(random.unwrap_or(std::process::id()) & 0xf_ffff))
    }
}

/// The names of a system on the server.
pub(crate) struct Names(String);

impl Names {
    const LONGEST_TITLE: usize = 64;

    pub fn new(title: &str) -> Names {
        let plain = |it: char| if it.is_ascii_alphanumeric() || it == '-' { it } else { '_' };
        let title: String = title.chars().take(Names::LONGEST_TITLE).map(plain).collect();
        Names(if title.is_empty() { "_".to_owned() } else { title })
    }

    pub fn pulses(&self) -> String {
        format!("fleece.{}.pulse", self.0)
    }

    pub fn mail(&self, id: Id) -> String {
        format!("fleece.{}.{:x}", self.0, id.0)
    }

    pub fn stream(&self, id: Id) -> String {
        format!("fleece-{}-{:x}", self.0, id.0)
    }
}

/// White space does not count, since line ends differ between machines.
pub(crate) fn digest_of(title: &str, texts: &[String]) -> String {
    let mut texts: Vec<String> = texts.iter().map(|text| text.split_whitespace().collect()).collect();
    texts.sort();
    let whole = format!("{}\n{title}\n{}", env!("CARGO_PKG_VERSION"), texts.join("\n"));
    digest::digest(&digest::SHA256, whole.as_bytes()).as_ref()[..8]
        .iter()
        .map(|it| format!("{it:02x}"))
        .collect()
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Pulse {
    pub id: Id,
    pub digest: String,
    pub node: NodeId,
    pub stage: Stage,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Stage {
    /// The home node makes the call, and the others repeat it.
    Waiting(Option<Call>),
    Running {
        /// The process of each node.
        roll: Vec<Id>,
        /// Those that it has given up for their silence.
        dead: BTreeSet<NodeId>,
        /// When it last had nothing to do.
        rest: Option<Tally>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Call {
    pub home: Id,
    pub number: u64,
}

/// The parcels that a node has sent to each other and taken from each, and the nodes that it knows to be gone.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub sent: Vec<u64>,
    pub taken: Vec<u64>,
    pub lost: BTreeSet<NodeId>,
}

/// The first line of a batch. The rest is parcels, one to a line, and the last may go on in the next batch.
#[derive(Serialize, Deserialize)]
pub(crate) struct Header {
    pub from: Id,
    /// From 0, for each sender and receiver.
    pub number: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub farewell: Option<Farewell>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Farewell {
    AllQuiet,
    /// An agent has stopped the system, and its node has told all.
    Stopped,
    Interrupted,
    Failed,
}

/// As one line.
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(value).unwrap_or_default();
    line.push(b'\n');
    line
}
