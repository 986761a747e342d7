//! The one door between an agent and everything else.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::time::Duration;

use fleece_logic::{Renaming, Sym, Term};
use indexmap::IndexMap;
use jiff::civil::DateTime;
use rustc_hash::FxBuildHasher;

use crate::clock::{Clock, Timer};
use crate::directory::Directory;
use crate::hash_order::in_hash_order;
use crate::trace::{Record, Trace};
use crate::{Agent, Console, Environments, Event, MAX_AGENTS, Random, Remote, Report};

#[derive(Clone, Debug)]
pub struct Message {
    pub sender: Sym,
    pub performative: Sym,
    /// Its variables count from zero.
    pub content: Term,
    pub slots: u32,
    pub id: MessageId,
    pub in_reply_to: Option<Sym>,
    /// The part of the receiving agent that it is for.
    pub addressee: Option<Sym>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MessageId {
    pub number: u64,
    /// Whether the sender waits for the reply.
    pub is_awaited: bool,
}

/// What happens between two rounds, or when a timer rings.
pub(crate) enum Happening {
    Mail(usize, Message),
    Event(usize, Event),
    /// Something that agents share has changed.
    Change,
    Birth(Sym, Box<dyn Agent>),
    Ring(usize),
    /// Of one agent's end, or with `None` of the system's, in so many milliseconds.
    Notice(Option<usize>, f64),
    Death(usize),
    Stop(i32),
}

/// All that agents share.
pub(crate) struct World {
    /// The living, and those born in this round.
    pub names: IndexMap<Sym, usize, FxBuildHasher>,
    pub born: usize,
    pub clock: Clock,
    pub timers: BTreeMap<Timer, Happening>,
    pub after_round: Vec<Happening>,
    pub directory: Directory,
    pub environments: Environments,
    /// The agents that the next change wakes.
    pub watchers: BTreeSet<usize>,
    pub console: Box<dyn Console>,
    pub remote: Remote,
    pub serial: u64,
    pub round: u64,
    pub trace: Option<Trace>,
}

pub struct Context<'a> {
    pub(crate) world: &'a mut World,
    pub(crate) index: usize,
    pub(crate) name: Sym,
    pub random: &'a mut Random,
}

impl MessageId {
    const AWAITED_PREFIX: &str = "samid";

    pub fn names_awaited(name: Sym) -> bool {
        name.as_str().starts_with(Self::AWAITED_PREFIX)
    }
}

impl fmt::Display for MessageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_awaited { Self::AWAITED_PREFIX } else { "mid" }, self.number)
    }
}

impl World {
    pub fn record<'a>(&mut self, agent: Sym, record: impl FnOnce() -> Record<'a>) {
        if let Some(trace) = &mut self.trace {
            trace.add(self.round, agent, record());
        }
    }

    pub fn flush(&mut self) {
        self.console.flush();
        self.trace.iter_mut().for_each(Trace::flush);
    }

    fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    /// Enters an agent under `wanted`, or if that is taken under the first free `wanted_N`.
    pub fn admit(&mut self, wanted: &str, agent: Box<dyn Agent>) -> Option<Sym> {
        if self.names.len() >= MAX_AGENTS {
            return None;
        }
        let mut names = std::iter::once(Sym::new(wanted))
            .chain((1..).map(|number| Sym::new(&format!("{wanted}_{number}"))));
        let name = names.find(|name| !self.names.contains_key(name))?;
        self.names.insert(name, self.born);
        self.born += 1;
        self.after_round.push(Happening::Birth(name, agent));
        Some(name)
    }

    fn schedule(&mut self, milliseconds: f64, happening: Happening) -> Timer {
        let delay =
            Duration::try_from_secs_f64(milliseconds.max(0.0).trunc() / 1000.0).unwrap_or(Duration::MAX);
        let timer = Timer { due: self.clock.elapsed().saturating_add(delay), serial: self.next_serial() };
        self.timers.insert(timer, happening);
        timer
    }

    /// Ends one agent or the system, after a warning if there is a delay.
    fn end(&mut self, whom: Option<usize>, delay: f64, ending: Happening) {
        if delay >= 1.0 {
            self.after_round.push(Happening::Notice(whom, delay));
            self.schedule(delay, ending);
        } else {
            self.after_round.push(ending);
        }
    }
}

impl Context<'_> {
    pub fn name(&self) -> Sym {
        self.name
    }

    pub fn agents(&self) -> Vec<Sym> {
        in_hash_order(self.world.names.keys().copied().collect(), true)
    }

    /// A message from this agent. The content is a resolved term of any frame.
    pub fn message(&mut self, performative: Sym, content: &Term) -> Message {
        let mut renaming = Renaming::default();
        let (content, id) = (
            renaming.apply_keeping_names(content),
            MessageId { number: self.world.next_serial(), is_awaited: false },
        );
        Message {
            sender: self.name,
            performative,
            content,
            slots: renaming.size(),
            id,
            in_reply_to: None,
            addressee: None,
        }
    }

    /// Says whether there is such an agent.
    pub fn send(&mut self, receiver: Sym, message: Message) -> bool {
        if self.world.trace.is_some() && self.world.names.contains_key(&receiver) {
            self.record(Record::Message {
                from: None,
                to: receiver.as_str(),
                performative: message.performative.as_str(),
                content: message.content.to_string(),
                id: message.id.to_string(),
                in_reply_to: message.in_reply_to.map(Sym::as_str),
            });
        }
        self.send_unrecorded(receiver, message)
    }

    pub fn send_unrecorded(&mut self, receiver: Sym, message: Message) -> bool {
        let index = self.world.names.get(&receiver).copied();
        self.world.after_round.extend(index.map(|index| Happening::Mail(index, message)));
        index.is_some()
    }

    /// Asks for a cycle after the next change to an environment, or to anything else that agents share.
    pub fn wake_on_change(&mut self) {
        self.world.watchers.insert(self.index);
    }

    pub fn announce_change(&mut self) {
        if !matches!(self.world.after_round.last(), Some(Happening::Change)) {
            self.world.after_round.push(Happening::Change);
        }
    }

    /// Returns the name that it got, or `None` if the system is full.
    pub fn create(&mut self, name: &str, agent: Box<dyn Agent>) -> Option<Sym> {
        self.world.admit(name, agent)
    }

    /// Says whether there is such an agent.
    pub fn kill(&mut self, name: Sym, delay: f64) -> bool {
        let index = self.world.names.get(&name).copied();
        index.inspect(|&index| self.world.end(Some(index), delay, Happening::Death(index))).is_some()
    }

    pub fn stop_system(&mut self, delay: f64, status: i32) {
        self.world.end(None, delay, Happening::Stop(status));
    }

    pub fn start_timer(&mut self, milliseconds: f64) -> Timer {
        self.world.schedule(milliseconds, Happening::Ring(self.index))
    }

    pub fn cancel_timer(&mut self, timer: Timer) {
        self.world.timers.remove(&timer);
    }

    /// Since the run began.
    pub fn elapsed(&self) -> Duration {
        self.world.clock.elapsed()
    }

    pub fn milliseconds_since_1970(&self) -> i64 {
        self.world.clock.timestamp().as_millisecond()
    }

    pub fn date_time(&self) -> DateTime {
        self.world.clock.date_time()
    }

    pub fn print(&mut self, text: &str) {
        self.world.record(self.name, || Record::Print { text });
        self.world.console.print(text);
    }

    pub fn report(&mut self, report: Report) {
        self.world.record(self.name, || Record::Report {
            message: &report.message,
            place: report.place.as_ref(),
            notes: &report.notes,
        });
        self.world.console.report(Report { agent: Some(self.name.to_string()), ..report });
    }

    pub fn is_traced(&self) -> bool {
        self.world.trace.is_some()
    }

    pub fn record(&mut self, record: Record<'_>) {
        self.world.record(self.name, || record);
    }

    pub fn is_interrupted(&self) -> bool {
        self.world.remote.is_stopped()
    }
}
