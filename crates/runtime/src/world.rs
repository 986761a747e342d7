//! All of a run but its agents: what they share, and the ways out.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use fleece_logic::{Sym, WeakCollection};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Message;
use crate::clock::{Clock, Timer};
use crate::directory::Directory;
use crate::link::{Action, Ticket};
use crate::network::{Contents, NodeId, Share};
use crate::outside::{Outside, Progress};
use crate::system::Told;
use crate::{
    Agent, Console, Environments, Event, Line, MAX_AGENTS, Observer, PerceptChange, Record, Remote, Report,
    Upcoming,
};

/// Output is flushed after this many cycles, so that a busy run still shows it.
pub(crate) const CYCLES_PER_FLUSH: u64 = 2048;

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
    /// Whether an error has ended the run, as when an environment breaks down.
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
    /// Whether the console has been given something since it was flushed.
    pub has_output: bool,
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

impl World {
    pub fn new(common: Common, console: Box<dyn Console>, remote: Remote) -> World {
        World {
            common,
            console,
            remote,
            observer: None,
            is_stepped: false,
            is_replaying: false,
            has_output: false,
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

    /// The console, for something that is to be shown soon.
    pub fn output(&mut self) -> &mut dyn Console {
        (self.has_output, self.spare_cycles) =
            (true, self.spare_cycles.min(self.extra_cycles + CYCLES_PER_FLUSH));
        &mut *self.console
    }

    pub fn log(&mut self, line: &str) {
        if !self.is_replaying {
            self.output().log(line);
        }
    }

    /// Of something outside the agents. An error ends the run.
    pub fn report(&mut self, report: Report) {
        self.common.has_failed |= report.is_error;
        if !self.is_replaying {
            self.output().report(report);
        }
    }

    pub fn follows_minds(&self) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.follows_minds())
    }

    pub fn flush(&mut self) {
        self.has_output = false;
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

    pub fn schedule(&mut self, milliseconds: f64, happening: Happening) -> Timer {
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
