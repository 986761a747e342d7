//! What one agent sends another.

use std::fmt;

use fleece_logic::{Series, Sym, Term};

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Message {
    pub sender: Sym,
    pub performative: Sym,
    /// Its variables count from zero.
    pub content: Term,
    #[serde(skip)]
    pub slots: u32,
    pub id: MessageId,
    pub in_reply_to: Option<Sym>,
    /// The part of the receiving agent that it is for.
    pub addressee: Option<Sym>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct MessageId {
    pub number: u64,
    /// Whether the sender waits for the reply.
    pub is_awaited: bool,
}

impl Message {
    /// The performative of what comes in place of a reply when the asked agent's node is gone. The content says so.
    pub const LOST: &str = "#lost";
}

impl MessageId {
    pub fn name(self) -> Sym {
        Sym::numbered(if self.is_awaited { Series::Awaited } else { Series::Message }, self.number)
    }

    pub fn names_awaited(name: Sym) -> bool {
        name.is_of(Series::Awaited)
    }
}

impl fmt::Display for MessageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(f)
    }
}
