//! Acting on what other nodes say.

use fleece_logic::{Renaming, Sym, Term};

use super::{Ask, Nodes};
use crate::context::Context;
use crate::network::{Contents, HOME, NodeId, Parcel, Tidings};
use crate::world::Happening;
use crate::{Listing, Message, MessageId, Order, Random, Record, Report, System};

/// A stop that comes right behind messages leaves each so many rounds to be read and acted on.
const ROUNDS_PER_PARCEL: u64 = 16;
const MOST_NAMES_SHOWN: usize = 8;

impl System {
    /// Says whether anything came.
    pub(in crate::system) fn hear_nodes(&mut self) -> bool {
        self.welcome();
        self.forward_built_in_percepts();
        let all = self.nodes.as_mut().map(|nodes| nodes.network.receive()).unwrap_or_default();
        let has_heard = !all.is_empty();
        if has_heard {
            self.count_sleep();
        }
        for tidings in all {
            match tidings {
                Tidings::Parcel(from, Parcel(contents)) => self.open(from, contents),
                Tidings::Gone(node, why) => self.lose(node, &why),
                Tidings::AllQuiet => self.with_nodes(|nodes| nodes.is_all_quiet = true),
                Tidings::Log(line) => self.log(&line),
                Tidings::Report(report) => self.report(report),
                Tidings::Broken(report) => self.world.report(report),
            }
            self.settle();
        }
        if let Some((status, round)) = self.nodes.as_ref().and_then(|nodes| nodes.stop)
            && (self.schedule.ready.is_empty() || self.world.common.round >= round)
        {
            self.schedule.stopped.get_or_insert(status);
        }
        has_heard
    }

    fn with_nodes(&mut self, change: impl FnOnce(&mut Nodes)) {
        self.nodes.as_deref_mut().into_iter().zip([change]).for_each(|(nodes, change)| change(nodes));
    }

    fn name_of(&self, node: NodeId) -> String {
        self.nodes.as_ref().and_then(|nodes| nodes.names.get(node).cloned()).unwrap_or_default()
    }

    /// The seat of an agent, if it is that node's.
    pub(super) fn seat_on(&self, node: NodeId, name: Sym) -> Option<usize> {
        let index = *self.world.common.names.get(&name)?;
        let home = self.foreigners.get(&index).map(|it| it.node).or(self.nodes.as_ref().map(|it| it.own));
        (home == Some(node)).then_some(index)
    }

    fn own_seat(&self, name: Sym) -> Option<usize> {
        self.seat_on(self.nodes.as_ref()?.own, name)
    }

    /// Does something in the name of another node's agent.
    pub(super) fn on_behalf<T>(
        &mut self,
        name: Sym,
        index: usize,
        deed: impl FnOnce(&mut Context<'_>) -> T,
    ) -> T {
        deed(&mut Context { world: &mut self.world, index, name, random: &mut Random::for_name(0, "") })
    }

    fn open(&mut self, from: NodeId, contents: Contents) {
        let round = self.world.common.round;
        self.with_nodes(|nodes| nodes.busy_until = nodes.busy_until.max(round) + ROUNDS_PER_PARCEL);
        match contents {
            Contents::Mail(name, message) => self.deliver(name, message),
            Contents::Birth(name) => self.hear_of_birth(from, name),
            Contents::Death(name, node) => self.seat_on(node, name).into_iter().for_each(|it| self.bury(it)),
            Contents::Notice(None, delay) => self.warn_of_end(None, delay as f64),
            Contents::Notice(Some(name), delay) => {
                self.own_seat(name).into_iter().for_each(|it| self.warn_of_end(Some(it), delay as f64))
            }
            Contents::Stop(status) => {
                self.with_nodes(|nodes| nodes.stop = nodes.stop.or(Some((status, nodes.busy_until))))
            }
            Contents::OutOfCycles => self.schedule.ran_out_of_cycles = true,
            Contents::Listing(name, listing, service) => self.hear_of_listing(from, name, listing, &service),
            Contents::Instance(id, keeper) => {
                let node = Sym::new(&self.name_of(from));
                let Some(spread) = &mut self.world.common.spread else { return };
                match keeper {
                    Some(keeper) => drop(spread.instances.insert(id, (keeper, node))),
                    None => drop(spread.instances.remove(&id)),
                }
                self.world.common.after_round.push(Happening::Change);
            }
            Contents::Welcome(manner, facades) => self.take_welcome(manner, facades),
            Contents::Act { agent, actor, environment, action, ticket } => {
                self.serve(from, (agent, actor), environment, &action, ticket)
            }
            Contents::Outcome(ticket, outcome) => self.take_outcome(ticket, outcome),
            Contents::Percepts { actor, environment, change } => {
                self.world.common.change_percepts(environment, actor, change)
            }
            Contents::Event(name, event) => self
                .world
                .common
                .after_round
                .extend(self.own_seat(name).map(|it| Happening::Event(it, event))),
        }
    }

    fn deliver(&mut self, name: Sym, mut message: Message) {
        if let Some(id) = message.in_reply_to {
            let ask = Ask { asker: name, asked: message.sender, id };
            self.with_nodes(|nodes| _ = nodes.asks.swap_remove(&ask));
        }
        let Some(index) = self.own_seat(name) else { return };
        let mut renaming = Renaming::default();
        message.content = renaming.apply_keeping_names(&message.content);
        message.slots = renaming.size();
        self.world.common.has_collections |= message.content.holds_collection();
        if message.addressee.is_none() {
            self.world.record(message.sender, || Record::of_message(name, &message));
        }
        self.carry_out(Happening::Mail(index, message), None);
    }

    fn hear_of_birth(&mut self, from: NodeId, name: Sym) {
        if self.world.common.names.contains_key(&name) {
            let message = format!("the node `{}` has made a second agent named `{name}`", self.name_of(from));
            let help =
                "this node knows only the first; give them different names, or let `.create_agent` choose";
            self.report(Report::warning(message, None).help(help));
        } else if self.seat_foreigner(name.as_str(), from).is_some() {
            self.introduce(name);
            self.forward_first_percepts(name);
        }
    }

    fn hear_of_listing(&mut self, from: NodeId, name: Sym, listing: Listing, service: &str) {
        let Some(index) = self.seat_on(from, name) else { return };
        let news = self.on_behalf(name, index, |context| context.note_listing(listing, service));
        if self.nodes.as_ref().is_some_and(|nodes| nodes.has_one_keeper) {
            return;
        }
        if listing != Listing::Deregister && self.own_seat(news.sender).is_none() {
            let (beliefs, goals) = Default::default();
            self.create(&Order { name: Listing::KEEPER.to_owned(), file: None, beliefs, goals });
        }
        self.deliver(news.sender, news);
    }

    /// Its agents die, and all that waits for them fails.
    fn lose(&mut self, node: NodeId, why: &str) {
        let cause = format!("the node `{}` {why}", self.name_of(node));
        if self.awaits_welcome() && node == HOME {
            return self.world.report(Report::error(format!("{cause} before the run began"), None));
        }
        let lost: Vec<(usize, Sym)> = self
            .foreigners
            .iter()
            .filter(|(_, it)| it.node == node)
            .map(|(seat, it)| (*seat, it.name))
            .collect();
        let mut shown: Vec<String> =
            lost.iter().take(MOST_NAMES_SHOWN).map(|(_, it)| it.to_string()).collect();
        shown.extend((lost.len() > shown.len()).then(|| format!("and {} more", lost.len() - shown.len())));
        let mut report = Report::warning(&cause, None);
        report
            .notes
            .extend((!lost.is_empty()).then(|| format!("the run goes on without {}", shown.join(", "))));
        self.report(report);
        let asks = self.nodes.as_ref().map(|nodes| nodes.asks.clone()).unwrap_or_default();
        for ask in asks.into_iter().filter(|it| self.seat_on(node, it.asked).is_some()).collect::<Vec<_>>() {
            self.bounce(ask, &cause);
        }
        lost.into_iter().for_each(|(index, _)| self.bury(index));
        if node == HOME {
            self.lose_environments(format!("there is no environment any more, since {cause}"));
        }
    }

    fn bounce(&mut self, Ask { asker, asked, id }: Ask, cause: &str) {
        let message = Message {
            sender: asked,
            performative: Sym::new(Message::LOST),
            content: Term::text(format!("`{asked}` cannot answer, since {cause}")),
            slots: 0,
            id: MessageId { number: self.world.common.next_serial(), is_awaited: false },
            in_reply_to: Some(id),
            addressee: None,
        };
        self.deliver(asker, message);
    }
}
