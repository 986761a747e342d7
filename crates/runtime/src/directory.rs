//! The directory facilitator: who provides which service, and who wants to hear of it.

use fleece_logic::{Sym, Term};
use indexmap::IndexSet;

use crate::context::{Context, Message};
use crate::hash_order::in_hash_order;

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

impl Context<'_> {
    pub fn register(&mut self, service: &str) {
        self.reach_out();
        self.world.common.directory.providers.insert((self.name(), service.to_owned()));
        for subscriber in for_service(&self.world.common.directory.subscribers, service) {
            self.announce(subscriber, self.name(), service);
        }
    }

    pub fn deregister(&mut self, service: &str) {
        self.reach_out();
        self.world.common.directory.providers.shift_remove(&(self.name(), service.to_owned()));
    }

    pub fn providers(&self, service: &str) -> Vec<Sym> {
        self.reach_out();
        in_hash_order(for_service(&self.world.common.directory.providers, service), false)
    }

    pub fn subscribe(&mut self, service: &str) {
        self.reach_out();
        self.world.common.directory.subscribers.insert((self.name(), service.to_owned()));
        for provider in self.providers(service) {
            self.announce(self.name(), provider, service);
        }
    }

    fn announce(&mut self, subscriber: Sym, provider: Sym, service: &str) {
        let content = Term::structure("provider", [Term::named(provider), Term::text(service)]);
        let message = self.message(Sym::new("tell"), &content);
        self.send(subscriber, Message { sender: Sym::new("df"), ..message });
    }
}
