//! The scheduler. An agent with nothing to do is on no list, and costs nothing.

use std::io::{self, Write};

use fleece_logic::Sym;

use crate::clock::{Clock, ClockKind, Timer};
use crate::context::{Context, Happening, World};
use crate::trace::{Record, Trace};
use crate::{Agent, Console, Environment, Environments, IntentionView, Mind, Random, Remote, Report};

/// The most agents that can live at once.
pub const MAX_AGENTS: usize = 1_000_000;
/// Output is flushed after this many cycles, so that a busy run still shows it.
const CYCLES_PER_FLUSH: u64 = 2048;

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// Seeds the agents' random numbers. Any but 0 also shuffles them in each round, and has some sit it out.
    pub seed: u64,
    /// For each agent.
    pub max_cycles: Option<u64>,
    pub clock: ClockKind,
}

/// Why [`System::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Nothing more can happen.
    Quiet,
    /// Some agent used up its cycles, and nothing more can happen.
    OutOfCycles,
    /// An agent stopped the system, with this exit status.
    Stopped(i32),
    Interrupted,
    Paused,
}

impl End {
    /// As state files and traces have it.
    pub fn name(self) -> &'static str {
        match self {
            End::Quiet => "quiet",
            End::OutOfCycles => "out-of-cycles",
            End::Stopped(_) => "stopped",
            End::Interrupted => "interrupted",
            End::Paused => "running",
        }
    }
}

struct Seat {
    name: Sym,
    agent: Box<dyn Agent>,
    random: Random,
    cycles: u64,
    is_ready: bool,
}

pub struct System {
    settings: Settings,
    world: World,
    /// By index. The dead leave an empty one.
    seats: Vec<Option<Seat>>,
    ready: Vec<usize>,
    order: Random,
    stopped: Option<i32>,
    ran_out_of_cycles: bool,
}

impl System {
    pub fn new(settings: Settings, console: Box<dyn Console>, remote: Remote) -> System {
        let (names, timers, after_round, directory, environments, watchers) = Default::default();
        let world = World {
            names,
            born: 0,
            clock: Clock::start(settings.clock),
            timers,
            after_round,
            directory,
            environments,
            watchers,
            console,
            remote,
            serial: 0,
            round: 0,
            trace: None,
        };
        let order = Random::for_name(settings.seed, "");
        System {
            settings,
            world,
            seats: Vec::new(),
            ready: Vec::new(),
            order,
            stopped: None,
            ran_out_of_cycles: false,
        }
    }

    /// Says whether there was room.
    pub fn add(&mut self, name: &str, agent: Box<dyn Agent>) -> bool {
        let admitted = self.world.admit(name, agent).is_some();
        self.settle();
        admitted
    }

    /// One that is not `asked_for` stays out of views until an agent uses it.
    pub fn add_environment(&mut self, name: &str, environment: Box<dyn Environment>, asked_for: bool) {
        self.world.environments.add(name, environment, asked_for);
    }

    pub fn environments(&self) -> &Environments {
        &self.world.environments
    }

    /// Records the run from here on. The fields of `launch` say what it was started from.
    pub fn start_trace(&mut self, out: Box<dyn Write + Send>, launch: &serde_json::Value) {
        self.world.trace = Some(Trace::start(
            out,
            launch,
            self.settings,
            self.world.names.keys().map(|name| name.as_str()).collect(),
        ));
    }

    /// Gives the first error that writing the trace met.
    pub fn end_trace(&mut self, end: End) -> io::Result<()> {
        self.world.trace.take().map_or(Ok(()), |trace| trace.end(self.world.round, end))
    }

    pub fn report(&mut self, report: Report) {
        self.world.console.report(report);
        self.world.flush();
    }

    pub fn minds(&self) -> impl Iterator<Item = (Sym, Mind)> {
        self.seats.iter().flatten().map(|seat| (seat.name, Mind { cycles: seat.cycles, ..seat.agent.mind() }))
    }

    /// The intentions that cannot run, each with its agent.
    pub fn waiting_intentions(&self) -> impl Iterator<Item = (Sym, IntentionView)> {
        let all = self
            .seats
            .iter()
            .flatten()
            .flat_map(|seat| std::iter::repeat(seat.name).zip(seat.agent.intentions()));
        all.filter(|(_, intention)| intention.waits_for.is_some())
    }

    pub fn run(&mut self) -> End {
        let (mut round, mut unflushed) = (Vec::new(), 0);
        let mut changes_shown = None;
        let end = loop {
            let changes = Some(self.world.environments.changes());
            if std::mem::replace(&mut changes_shown, changes) != changes {
                self.world.console.show(&self.world.environments, false);
            }
            if let Some(end) = self.reason_to_return() {
                break end;
            }
            self.ring_timers();
            if self.ready.is_empty() && self.stopped.is_none() {
                let Some(next) = self.world.timers.keys().next() else {
                    break if self.ran_out_of_cycles { End::OutOfCycles } else { End::Quiet };
                };
                let sleep = self.world.clock.skip_to(next.due);
                if !sleep.is_zero() {
                    self.world.flush();
                    self.world.remote.sleep(sleep);
                }
                continue;
            }
            std::mem::swap(&mut round, &mut self.ready);
            round.sort_unstable();
            if self.settings.seed != 0 {
                self.order.shuffle(&mut round);
                // Jason's agents are threads of any speed. With order alone, one that is a step ahead would stay ahead.
                self.ready.extend(round.extract_if(.., |_| self.order.below(3) == 0));
            }
            self.world.round += 1;
            unflushed += round.len() as u64;
            round.drain(..).for_each(|index| self.cycle(index));
            self.world.clock.end_round();
            self.settle();
            if unflushed >= CYCLES_PER_FLUSH {
                unflushed = 0;
                self.world.flush();
            }
        };
        self.world.flush();
        self.world.console.show(&self.world.environments, true);
        end
    }

    fn reason_to_return(&self) -> Option<End> {
        let remote = &self.world.remote;
        (self.stopped.map(End::Stopped))
            .or(remote.is_stopped().then_some(End::Interrupted))
            .or_else(|| remote.take_pause().then_some(End::Paused))
    }

    fn cycle(&mut self, index: usize) {
        let Some(seat) = &mut self.seats[index] else { return };
        seat.is_ready = false;
        seat.cycles += 1;
        let mut context =
            Context { world: &mut self.world, index, name: seat.name, random: &mut seat.random };
        let is_busy = seat.agent.cycle(&mut context);
        if Some(seat.cycles) == self.settings.max_cycles {
            self.ran_out_of_cycles = true;
            self.drop_timers_of(index);
        } else if is_busy {
            self.wake(index);
        }
    }

    /// Readies an agent, unless it is dead or out of cycles, and lets it be told why.
    fn wake(&mut self, index: usize) -> Option<&mut dyn Agent> {
        let seat = self.seats.get_mut(index)?.as_mut()?;
        if self.settings.max_cycles.is_some_and(|most| seat.cycles >= most) {
            self.ran_out_of_cycles = true;
            return None;
        }
        if !std::mem::replace(&mut seat.is_ready, true) {
            self.ready.push(index);
        }
        Some(&mut *seat.agent)
    }

    fn drop_timers_of(&mut self, index: usize) {
        self.world
            .timers
            .retain(|_, happening| !matches!(happening, Happening::Ring(owner) if *owner == index));
    }

    fn ring_timers(&mut self) {
        while let Some(entry) =
            self.world.timers.first_entry().filter(|entry| entry.key().due <= self.world.clock.elapsed())
        {
            let (timer, happening) = entry.remove_entry();
            self.carry_out(happening, Some(timer));
        }
    }

    fn settle(&mut self) {
        if !self.world.after_round.is_empty() {
            let mut happenings = std::mem::take(&mut self.world.after_round);
            happenings.drain(..).for_each(|happening| self.carry_out(happening, None));
            self.world.after_round = happenings;
        }
    }

    fn carry_out(&mut self, happening: Happening, timer: Option<Timer>) {
        match happening {
            Happening::Mail(index, message) => {
                self.wake(index).into_iter().zip([message]).for_each(|(agent, it)| agent.receive(it))
            }
            Happening::Event(index, event) => {
                self.wake(index).into_iter().zip([event]).for_each(|(agent, event)| agent.notice(event))
            }
            Happening::Change => {
                for index in std::mem::take(&mut self.world.watchers) {
                    self.wake(index);
                }
            }
            Happening::Ring(index) => {
                self.wake(index).into_iter().zip(timer).for_each(|(agent, timer)| agent.ring(timer))
            }
            Happening::Birth(name, agent) => {
                self.world.record(name, || Record::Birth);
                let random = Random::for_name(self.settings.seed, name.as_str());
                self.seats.push(Some(Seat { name, agent, random, cycles: 0, is_ready: false }));
                self.wake(self.seats.len() - 1);
            }
            Happening::Notice(whom, delay) => {
                for index in whom.map_or(0..self.seats.len(), |index| index..index + 1) {
                    self.wake(index).into_iter().for_each(|agent| agent.warn_of_end(delay));
                }
            }
            Happening::Death(index) => {
                if let Some(seat) = self.seats[index].take() {
                    self.world.record(seat.name, || Record::Death);
                    self.world.names.shift_remove(&seat.name);
                    self.world.directory.forget(seat.name);
                    self.drop_timers_of(index);
                }
            }
            Happening::Stop(status) => self.stopped = self.stopped.or(Some(status)),
        }
    }
}
