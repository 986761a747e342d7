//! The one door between an agent and everything else.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::time::{Duration, Instant};

use fleece_logic::{Collection, Renaming, Sym, Term, WeakCollection};
use indexmap::IndexMap;
use jiff::civil::DateTime;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::clock::{Clock, Timer};
use crate::directory::Directory;
use crate::hash_order::in_hash_order;
use crate::link::{Action, Ticket};
use crate::network::{Contents, NodeId, Share};
use crate::outside::{Outside, Progress};
use crate::system::Told;
use crate::{
    Agent, Console, Environments, Event, Line, MAX_AGENTS, Observer, PerceptChange, Random, Record, Remote,
    Report, Upcoming,
};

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

/// What happens between two rounds, or when a timer rings.
#[derive(Clone)]
pub(crate) enum Happening {
    Mail(usize, Message),
    Event(usize, Event),
    Outcome(usize, Ticket),
    /// An action for the keeper of its environment.
    Serve(usize, Action),
    Wake(usize),
    /// Something that agents share has changed.
    Change,
    Birth(Sym, Box<dyn Agent>),
    Ring(usize),
    /// Of one agent's end, or with `None` of the system's, in so many milliseconds.
    Notice(Option<usize>, f64),
    Death(usize),
    Stop(i32),
    /// For another node, or with `None` for all.
    Afar(Option<NodeId>, Box<Contents>),
    /// For the nodes of those whom it concerns.
    Percepts(Sym, Option<Sym>, Box<PerceptChange>),
}

/// All that agents share, and that a checkpoint holds.
#[derive(Clone)]
pub(crate) struct Common {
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
    pub serial: u64,
    pub round: u64,
    /// Set while an agent has stopped in the middle of its cycle.
    pub upcoming: Option<Upcoming>,
    pub news: Told,
    pub progress: Progress,
    /// Whether an environment has broken down.
    pub has_failed: bool,
    /// Whether a set, map or queue has been made. Agents may share those, so none can then run ahead.
    pub has_collections: bool,
    /// Set if the system runs on several nodes.
    pub spread: Option<Box<Spread>>,
}

#[derive(Clone)]
pub(crate) struct Spread {
    pub share: Share,
    /// The 2APL instances that were made on other nodes, each with the agent that takes its mail, and its node's name.
    pub instances: FxHashMap<Sym, (Sym, Sym)>,
    /// Whether the other nodes have been told the percepts, and so need each change.
    pub shares_percepts: bool,
    /// Why the environments are out of reach, if they are.
    pub outage: Option<String>,
}

/// That, and the ways out of the run.
pub(crate) struct World {
    pub common: Common,
    pub console: Box<dyn Console>,
    pub remote: Remote,
    pub observer: Option<Box<dyn Observer>>,
    pub is_stepped: bool,
    pub is_replaying: bool,
    /// For a question.
    pub deadline: Option<Instant>,
    /// Only in a stepped run.
    pub collections: Vec<WeakCollection>,
    pub outside: Outside,
    /// How many more cycles the agent at hand may run before any other has a turn, and how many such it has run.
    pub spare_cycles: u64,
    pub extra_cycles: u64,
    /// Set in a world that only stands in for the real one, while an agent runs ahead.
    pub apart: Option<Apart>,
}

pub(crate) struct Apart {
    /// Whether the agent has tried to reach the world, so that its latest cycle is void.
    pub has_reached_out: Cell<bool>,
    pub until: Instant,
}

pub struct Context<'a> {
    pub(crate) world: &'a mut World,
    pub(crate) index: usize,
    pub(crate) name: Sym,
    pub random: &'a mut Random,
}

impl Message {
    /// The performative of what comes in place of a reply when the asked agent's node is gone. The content says so.
    pub const LOST: &str = "#lost";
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
    pub fn new(common: Common, console: Box<dyn Console>, remote: Remote) -> World {
        World {
            common,
            console,
            remote,
            observer: None,
            is_stepped: false,
            is_replaying: false,
            deadline: None,
            collections: Vec::new(),
            outside: Outside::default(),
            spare_cycles: 0,
            extra_cycles: 0,
            apart: None,
        }
    }

    pub fn record(&mut self, agent: Sym, record: impl FnOnce() -> Record) {
        let Some(observer) = &mut self.observer else { return };
        let (record, news) = (record(), &mut self.common.news);
        match &record {
            Record::Step { intention, .. } | Record::Event { runs_in: Some(intention), .. } => {
                news.intentions.push(*intention)
            }
            Record::Belief(_) => news.has_beliefs = true,
            _ => {}
        }
        observer.see(Line { round: self.common.round, agent: agent.to_string(), record });
    }

    pub fn log(&mut self, line: &str) {
        if !self.is_replaying {
            self.console.log(line);
        }
    }

    /// Of something outside the agents. An error ends the run.
    pub fn report(&mut self, report: Report) {
        self.common.has_failed |= report.is_error;
        if !self.is_replaying {
            self.console.report(report);
        }
    }

    pub fn follows_minds(&self) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.follows_minds())
    }

    pub fn flush(&mut self) {
        self.console.flush();
        self.observer.iter_mut().for_each(|observer| observer.flush());
    }
}

impl Common {
    pub fn new(clock: Clock) -> Common {
        let (names, timers, after_round, directory, environments, watchers, upcoming, news) =
            Default::default();
        Common {
            names,
            born: 0,
            clock,
            timers,
            after_round,
            directory,
            environments,
            watchers,
            serial: 0,
            round: 0,
            upcoming,
            news,
            progress: Progress::default(),
            has_failed: false,
            has_collections: false,
            spread: None,
        }
    }

    /// In the order of their births, without the keepers of environments.
    pub fn agents(&self) -> Vec<Sym> {
        let is_agent =
            |(_, seat): &(&Sym, &usize)| self.environments.keepers().all(|keeper| keeper != **seat);
        let mut living: Vec<(&Sym, &usize)> = self.names.iter().filter(is_agent).collect();
        living.sort_by_key(|(_, seat)| **seat);
        living.into_iter().map(|(name, _)| *name).collect()
    }

    fn share(&self) -> Share {
        self.spread.as_ref().map_or(Share { own: 0, count: 1 }, |spread| spread.share)
    }

    /// After the round, if there are other nodes.
    pub fn tell_nodes(&mut self, to: Option<NodeId>, contents: impl FnOnce() -> Contents) {
        if self.spread.is_some() {
            self.after_round.push(Happening::Afar(to, Box::new(contents())));
        }
    }

    /// No other node has it.
    pub fn next_serial(&mut self) -> u64 {
        self.serial += self.share().count as u64;
        self.serial
    }

    /// `wanted`, or if that is taken the first free `wanted_N`. No two nodes try the same N.
    fn free_name(&self, wanted: &str, is_wanted_as_it_is: bool) -> Option<Sym> {
        let Share { own, count } = self.share();
        let numbered = (own + 1..).step_by(count).map(|number| Sym::new(&format!("{wanted}_{number}")));
        let mut names =
            (is_wanted_as_it_is || own == 0).then(|| Sym::new(wanted)).into_iter().chain(numbered);
        names.find(|name| !self.names.contains_key(name))
    }

    /// Gives it the next seat, if there is room.
    pub fn enrol(&mut self, wanted: &str, is_wanted_as_it_is: bool) -> Option<Sym> {
        let name = self.free_name(wanted, is_wanted_as_it_is).filter(|_| self.names.len() < MAX_AGENTS)?;
        self.names.insert(name, self.born);
        self.born += 1;
        Some(name)
    }

    pub fn admit(&mut self, wanted: &str, is_wanted_as_it_is: bool, agent: Box<dyn Agent>) -> Option<Sym> {
        let name = self.enrol(wanted, is_wanted_as_it_is)?;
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
    pub fn end(&mut self, whom: Option<usize>, delay: f64, ending: Happening) {
        if delay >= 1.0 {
            self.after_round.push(Happening::Notice(whom, delay));
            self.schedule(delay, ending);
        } else {
            self.after_round.push(ending);
        }
    }
}

impl Context<'_> {
    #[inline]
    pub fn name(&self) -> Sym {
        self.name
    }

    /// All that reads or changes what agents share must call this first. Says whether the agent runs ahead, and so may not.
    #[inline]
    pub fn reach_out(&self) -> bool {
        self.world.apart.as_ref().inspect(|apart| apart.has_reached_out.set(true)).is_some()
    }

    /// Whether the agent is to stop before a step that would reach out.
    #[inline]
    pub fn runs_ahead(&self) -> bool {
        self.world.apart.is_some()
    }

    /// Whether this call has run several cycles already.
    #[inline]
    pub fn has_gone_on(&self) -> bool {
        self.world.extra_cycles > 0
    }

    /// For an agent to which one round is more than one cycle.
    pub fn forgo_spare_cycles(&mut self) {
        self.world.spare_cycles = 0;
    }

    /// Whether a busy agent may go straight on to its next cycle, as no other has a turn before that.
    #[inline(always)]
    pub fn may_go_on(&self) -> bool {
        /// So often the end of the time for running ahead is heeded.
        const CYCLES_PER_LOOK: u64 = 64;
        let world = &*self.world;
        if world.extra_cycles >= world.spare_cycles || !world.common.after_round.is_empty() {
            return false;
        }
        let looks = world.extra_cycles % CYCLES_PER_LOOK == CYCLES_PER_LOOK - 1;
        let is_over = |apart: &Apart| apart.has_reached_out.get() || (looks && Instant::now() > apart.until);
        !world.remote.is_raised() && !world.common.has_failed && !world.apart.as_ref().is_some_and(is_over)
    }

    /// Begins that cycle.
    #[inline(always)]
    pub fn go_on(&mut self) {
        self.world.extra_cycles += 1;
        self.world.common.round += 1;
        self.world.common.clock.end_rounds(1);
    }

    pub fn agents(&self) -> Vec<Sym> {
        self.reach_out();
        in_hash_order(self.world.common.agents(), true)
    }

    /// A message from this agent. The content is a resolved term of any frame.
    pub fn message(&mut self, performative: Sym, content: &Term) -> Message {
        self.reach_out();
        let mut renaming = Renaming::default();
        let (content, id) = (
            renaming.apply_keeping_names(content),
            MessageId { number: self.world.common.next_serial(), is_awaited: false },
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
        if self.world.observer.is_some() && self.world.common.names.contains_key(&receiver) {
            self.record(Record::of_message(receiver, &message));
        }
        self.send_unrecorded(receiver, message)
    }

    pub fn send_unrecorded(&mut self, receiver: Sym, message: Message) -> bool {
        self.reach_out();
        let index = self.world.common.names.get(&receiver).copied();
        self.world.common.after_round.extend(index.map(|index| Happening::Mail(index, message)));
        index.is_some()
    }

    /// Asks for a cycle after the next change to an environment, or to anything else that agents share.
    pub fn wake_on_change(&mut self) {
        self.reach_out();
        self.world.common.watchers.insert(self.index);
    }

    pub fn announce_change(&mut self) {
        self.reach_out();
        if !matches!(self.world.common.after_round.last(), Some(Happening::Change)) {
            self.world.common.after_round.push(Happening::Change);
        }
    }

    /// Returns the name that it got, or `None` if the system is full. One that the program has not given is only a stem.
    pub fn create(&mut self, name: &str, is_given: bool, agent: Box<dyn Agent>) -> Option<Sym> {
        self.reach_out();
        self.world.common.admit(name, is_given, agent)
    }

    /// Tells any other nodes that this agent has made a 2APL instance, or released one.
    pub fn announce_instance(&mut self, id: Sym, exists: bool) {
        let keeper = exists.then_some(self.name);
        self.world.common.tell_nodes(None, || Contents::Instance(id, keeper));
    }

    /// For an instance that was made on another node: the agent that takes its mail, and the node's name.
    pub fn instance_afar(&self, id: Sym) -> Option<(Sym, Sym)> {
        self.world.common.spread.as_ref()?.instances.get(&id).copied()
    }

    /// Says whether there is such an agent.
    pub fn kill(&mut self, name: Sym, delay: f64) -> bool {
        self.reach_out();
        let index = self.world.common.names.get(&name).copied();
        index.inspect(|&index| self.world.common.end(Some(index), delay, Happening::Death(index))).is_some()
    }

    pub fn stop_system(&mut self, delay: f64, status: i32) {
        self.reach_out();
        self.world.common.end(None, delay, Happening::Stop(status));
    }

    pub fn start_timer(&mut self, milliseconds: f64) -> Timer {
        self.reach_out();
        self.world.spare_cycles = 0;
        self.world.common.schedule(milliseconds, Happening::Ring(self.index))
    }

    pub fn cancel_timer(&mut self, timer: Timer) {
        self.reach_out();
        self.world.common.timers.remove(&timer);
    }

    /// Since the run began.
    pub fn elapsed(&self) -> Duration {
        self.reach_out();
        self.world.common.clock.elapsed()
    }

    pub fn milliseconds_since_1970(&self) -> i64 {
        self.reach_out();
        self.world.common.clock.timestamp().as_millisecond()
    }

    pub fn date_time(&self) -> DateTime {
        self.reach_out();
        self.world.common.clock.date_time()
    }

    pub fn print(&mut self, text: &str) {
        self.reach_out();
        self.world.record(self.name, || Record::Print { text: text.to_owned() });
        if !self.world.is_replaying {
            self.world.console.print(text);
        }
    }

    pub fn report(&mut self, report: Report) {
        self.reach_out();
        self.world.record(self.name, || Record::Report {
            message: report.message.clone(),
            place: report.place.clone(),
            notes: report.notes.clone(),
        });
        if !self.world.is_replaying {
            self.world.console.report(Report { agent: Some(self.name.to_string()), ..report });
        }
    }

    #[inline]
    pub fn is_traced(&self) -> bool {
        self.world.observer.is_some()
    }

    pub fn record(&mut self, record: Record) {
        self.world.record(self.name, || record);
    }

    /// Whether the agent is to stop before each step.
    #[inline]
    pub fn is_stepped(&self) -> bool {
        self.world.is_stepped
    }

    /// The agent then returns from its cycle, and goes on from there when it is called again.
    pub fn stop_before(&mut self, step: Upcoming) {
        self.world.common.upcoming = Some(step);
    }

    /// The same, for an agent that runs ahead.
    pub fn stop_short(&mut self) {
        self.stop_before(Upcoming { intention: 0, depth: 0, place: None, is_marked: false, is_retry: false });
        self.world.spare_cycles = 0;
    }

    /// Whether this has all happened before, so that nothing outside the run may be touched.
    pub fn is_replaying(&self) -> bool {
        self.world.is_replaying
    }

    /// One that a checkpoint knows of.
    pub fn collection(&mut self, contents: fleece_logic::Contents) -> Collection {
        self.reach_out();
        self.world.common.has_collections = true;
        let collection = Collection::new(contents);
        self.world.collections.extend(self.world.is_stepped.then(|| collection.downgrade()));
        collection
    }

    pub fn is_interrupted(&self) -> bool {
        self.world.remote.is_stopped()
            || self.world.common.has_failed
            || self.world.apart.as_ref().is_some_and(|it| it.has_reached_out.get())
            || self.world.deadline.is_some_and(|it| Instant::now() > it)
    }
}
