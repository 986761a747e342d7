//! The directory facilitator: who provides which service, and who wants to hear of it.

use fleece_logic::{Sym, Term};
use indexmap::IndexSet;

use crate::Message;
use crate::context::Context;
use crate::hash_order::in_hash_order;
use crate::network::Contents;

#[derive(Clone, Default)]
pub(crate) struct Directory {
    providers: IndexSet<(Sym, String)>,
    subscribers: IndexSet<(Sym, String)>,
}

fn for_service(entries: &IndexSet<(Sym, String)>, service: &str) -> Vec<Sym> {
    entries.iter().filter(|(_, offered)| offered == service).map(|(agent, _)| *agent).collect()
}

impl Directory {
    pub fn forget(&mut self, agent: Sym) {
        self.providers.retain(|(name, _)| *name != agent);
        self.subscribers.retain(|(name, _)| *name != agent);
    }
}

/// A change to the directory.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Listing {
    Register,
    Deregister,
    Subscribe,
}

impl Listing {
    /// The agent that believes the entries, and can be asked about them. Each node has its own.
    pub const KEEPER: &str = "df";
}

impl Context<'_> {
    /// Gives the message that tells the keeper of it.
    pub fn list(&mut self, listing: Listing, service: &str) -> Message {
        self.reach_out();
        let name = self.name;
        self.world.common.tell_nodes(None, || Contents::Listing(name, listing, service.to_owned()));
        if listing == Listing::Subscribe {
            self.world.common.directory.subscribers.insert((name, service.to_owned()));
            for provider in self.providers(service) {
                self.announce(name, provider, service);
            }
        }
        self.note_listing(listing, service)
    }

    /// What every node does about it.
    pub(crate) fn note_listing(&mut self, listing: Listing, service: &str) -> Message {
        let (directory, entry) = (&mut self.world.common.directory, (self.name, service.to_owned()));
        let (performative, predicate) = match listing {
            Listing::Register => {
                directory.providers.insert(entry);
                for subscriber in for_service(&directory.subscribers, service) {
                    self.announce(subscriber, self.name, service);
                }
                ("tell", "provider")
            }
            Listing::Deregister => {
                directory.providers.shift_remove(&entry);
                ("untell", "provider")
            }
            Listing::Subscribe => ("tell", "subscribe"),
        };
        let belief = Term::structure(predicate, [Term::named(self.name), Term::atom(service)]);
        Message { sender: Sym::new(Listing::KEEPER), ..self.message(Sym::new(performative), belief) }
    }

    pub fn providers(&self, service: &str) -> Vec<Sym> {
        self.reach_out();
        in_hash_order(for_service(&self.world.common.directory.providers, service), false)
    }

    fn announce(&mut self, subscriber: Sym, provider: Sym, service: &str) {
        let content = Term::structure("provider", [Term::named(provider), Term::text(service)]);
        let message = self.message(Sym::new("tell"), content);
        self.send(subscriber, Message { sender: Sym::new(Listing::KEEPER), ..message });
    }
}
