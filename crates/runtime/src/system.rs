//! The scheduler. An agent with nothing to do is on no list, and costs nothing.

mod ahead;
mod chronicle;
mod happenings;
mod nodes;
mod stepping;
mod surroundings;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use fleece_logic::Sym;

use self::ahead::{Lead, Pacer};
use self::chronicle::Chronicle;
pub(crate) use self::chronicle::Told;
use self::nodes::{Foreigner, Nodes};
pub use self::stepping::Checkpoint;
pub use self::surroundings::Factory;
use crate::clock::{Clock, ClockKind};
use crate::context::Context;
use crate::world::{CYCLES_PER_FLUSH, Common, World};
use crate::{Agent, Console, IntentionView, Mind, Observer, Random, Remote, Report};

/// The most agents that can live at once.
pub const MAX_AGENTS: usize = 1_000_000;
/// A link is asked this often while the run waits for it, so that it can find that its child hangs.
const LONGEST_NAP: Duration = Duration::from_millis(100);
/// Once an agent is out of cycles, a link that wakes no other for this long no longer keeps the run alive.
const LONGEST_LULL: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// Seeds the agents' random numbers. Any but 0 also shuffles them in each round, and has some sit it out.
    pub seed: u64,
    /// For each agent.
    pub max_cycles: Option<u64>,
    pub clock: ClockKind,
    /// The most that busy agents may use. With `None`, one for each core. It does not change the run.
    pub threads: Option<NonZeroUsize>,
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
    /// An environment broke down, or a limit was passed. That has been reported.
    Failed,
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
            End::Failed => "failed",
            End::Interrupted => "interrupted",
            End::Paused => "running",
        }
    }
}

#[derive(Clone)]
struct Seat {
    name: Sym,
    agent: Box<dyn Agent>,
    random: Random,
    cycles: u64,
    is_ready: bool,
    /// Only while the run is observed.
    chronicle: Option<Box<Chronicle>>,
    /// The cycles that it has run before their turns.
    lead: Option<Box<Lead>>,
    /// From this cycle on it may run ahead, since nothing has disturbed it for a while.
    calm_at: u64,
    /// How often it has had to go back.
    setbacks: u8,
}

#[derive(Clone)]
struct Schedule {
    /// By index. The dead leave an empty one.
    seats: Vec<Option<Seat>>,
    /// For the next round.
    ready: Vec<usize>,
    /// Those left in this round, the last first.
    turns: Vec<usize>,
    is_in_round: bool,
    order: Random,
    stopped: Option<i32>,
    ran_out_of_cycles: bool,
}

pub struct System {
    settings: Settings,
    world: World,
    schedule: Schedule,
    unflushed_cycles: u64,
    changes_shown: Option<u64>,
    /// How much of the wait at hand a clock that is not the real one has behind it.
    slept: Duration,
    factory: Option<Factory>,
    pacer: Pacer,
    /// The seat of the latest cycle.
    latest: usize,
    /// The agents of other nodes, by their seats, which are empty here.
    foreigners: BTreeMap<usize, Foreigner>,
    nodes: Option<Box<Nodes>>,
}

impl System {
    pub fn new(settings: Settings, console: Box<dyn Console>, remote: Remote) -> System {
        let (seats, ready, turns, stopped) = Default::default();
        let order = Random::for_name(settings.seed, "");
        System {
            settings,
            world: World::new(Common::new(Clock::start(settings.clock)), console, remote),
            schedule: Schedule {
                seats,
                ready,
                turns,
                is_in_round: false,
                order,
                stopped,
                ran_out_of_cycles: false,
            },
            unflushed_cycles: 0,
            changes_shown: None,
            slept: Duration::ZERO,
            factory: None,
            pacer: Pacer::default(),
            latest: 0,
            foreigners: BTreeMap::new(),
            nodes: None,
        }
    }

    /// Says whether there was room.
    pub fn add(&mut self, name: &str, agent: Box<dyn Agent>) -> bool {
        let admitted = self.world.common.admit(name, true, agent).is_some();
        self.settle();
        admitted
    }

    /// Call it before the first round.
    pub fn observe(&mut self, observer: Box<dyn Observer>) {
        self.world.observer = Some(observer);
    }

    /// Tells the observer what it has not been told yet, and lets it go.
    pub fn stop_observing(&mut self) {
        let follows_minds = self.world.follows_minds();
        for seat in self.schedule.seats.iter_mut().flatten().filter(|_| follows_minds) {
            self.world.record_environments(seat.name);
            let chronicle = seat.chronicle.get_or_insert_default();
            let changes = chronicle.update(&*seat.agent, Told::default(), true);
            for record in changes.into_iter().chain(chronicle.structure(&*seat.agent)) {
                self.world.record(seat.name, || record);
            }
        }
        self.world.flush();
        self.world.observer = None;
    }

    pub fn report(&mut self, report: Report) {
        self.world.console.report(report);
        self.world.flush();
    }

    pub fn log(&mut self, line: &str) {
        self.world.log(line);
        self.world.flush();
    }

    pub fn remote(&self) -> &Remote {
        &self.world.remote
    }

    pub fn minds(&self) -> impl Iterator<Item = (Sym, Mind)> {
        self.schedule
            .seats
            .iter()
            .flatten()
            .map(|seat| (seat.name, Mind { cycles: seat.cycles, ..seat.agent.mind() }))
    }

    pub fn cycles(&self) -> impl Iterator<Item = (Sym, u64)> {
        self.schedule.seats.iter().flatten().map(|seat| (seat.name, seat.cycles))
    }

    /// The intentions that cannot run, each with its agent.
    pub fn waiting_intentions(&self) -> impl Iterator<Item = (Sym, IntentionView)> {
        let seats = self.schedule.seats.iter().flatten();
        let all = seats.flat_map(|seat| std::iter::repeat(seat.name).zip(seat.agent.intentions()));
        all.filter(|(_, intention)| intention.waits_for.is_some())
    }

    pub fn run(&mut self) -> End {
        let mut end = loop {
            if let Err(end) = self.begin_round() {
                break end;
            }
            if self.schedule.turns.len() > 1 {
                self.run_ahead_if_worthwhile();
            }
            self.world.spare_cycles =
                if self.schedule.turns.len() == 1 { self.uneventful_rounds() } else { 0 };
            while let Some(index) = self.schedule.turns.pop() {
                self.cycle(index);
            }
            self.end_round();
        };
        (0..self.schedule.seats.len()).for_each(|index| self.give_up_lead(index));
        if end != End::Paused {
            self.world.flush();
            end = self.leave_nodes(end);
            self.close_links();
        }
        self.world.flush();
        self.world.console.show(&self.world.common.environments, true);
        end
    }

    /// How many rounds after this one surely bring no timer, no news and no other order of agents.
    fn uneventful_rounds(&self) -> u64 {
        /// News of a link waits for so many.
        const WITH_LINKS: u64 = 64;
        const WITH_NOTHING_TO_SHOW: u64 = 1 << 16;
        if self.settings.seed != 0 || self.world.observer.is_some() {
            return 0;
        }
        let common = &self.world.common;
        let before_timer =
            common.timers.keys().next().map_or(u64::MAX, |timer| common.clock.rounds_before(timer.due));
        before_timer.min(match () {
            () if self.has_links() || self.nodes.is_some() => WITH_LINKS,
            () if self.world.has_output || common.environments.first().is_some() => CYCLES_PER_FLUSH,
            () => WITH_NOTHING_TO_SHOW,
        })
    }

    /// The agent that ran last, and its intentions.
    pub fn latest_agent(&self) -> Option<(Sym, Vec<IntentionView>)> {
        self.schedule.seats.get(self.latest)?.as_ref().map(|seat| (seat.name, seat.agent.intentions()))
    }

    /// Waits until some agent has something to do.
    fn begin_round(&mut self) -> Result<(), End> {
        let mut lull = None;
        loop {
            let changes = Some(self.world.common.environments.changes());
            if std::mem::replace(&mut self.changes_shown, changes) != changes {
                self.world.console.show(&self.world.common.environments, false);
            }
            self.reason_to_return().map_or(Ok(()), Err)?;
            if self.has_links() {
                self.take_news();
            }
            if self.nodes.is_some() && self.hear_nodes() {
                lull = None;
            }
            self.world.common.has_failed.then_some(End::Failed).map_or(Ok(()), Err)?;
            if self.awaits_welcome() {
                self.wait_until(Duration::MAX, true);
                continue;
            }
            self.ring_timers();
            if !self.schedule.ready.is_empty() || self.schedule.stopped.is_some() {
                break;
            }
            let rest = if self.schedule.ran_out_of_cycles { End::OutOfCycles } else { End::Quiet };
            let timer = self.world.common.timers.keys().next().map(|timer| timer.due);
            let due = timer.into_iter().chain(self.known_arrival()).min();
            let is_over =
                rest == End::OutOfCycles && lull.get_or_insert_with(Instant::now).elapsed() > LONGEST_LULL;
            let expects_news = self.expects_news() && !is_over;
            match due.or(expects_news.then_some(Duration::MAX)) {
                Some(due) => self.wait_until(due, expects_news || self.nodes.is_some()),
                None if self.rest_among_nodes() => self.wait_until(Duration::MAX, true),
                None => return Err(rest),
            }
        }
        let Schedule { ready, turns, order, .. } = &mut self.schedule;
        std::mem::swap(turns, ready);
        turns.sort_unstable();
        if self.settings.seed != 0 {
            order.shuffle(turns);
            // Jason's agents are threads of any speed. With order alone, one that is a step ahead would stay ahead.
            ready.extend(turns.extract_if(.., |_| order.below(3) == 0));
        }
        turns.reverse();
        self.unflushed_cycles += turns.len() as u64;
        self.schedule.is_in_round = true;
        self.world.common.round += 1;
        Ok(())
    }

    /// While news may come, even the virtual clock takes its time.
    fn wait_until(&mut self, due: Duration, expects_news: bool) {
        let clock = &self.world.common.clock;
        let mut left = due.saturating_sub(clock.elapsed()).saturating_sub(self.slept);
        let is_known = self.world.is_replaying || self.known_arrival().is_some();
        if (clock.takes_time() || expects_news) && !is_known && !left.is_zero() {
            let (started, is_real) = (Instant::now(), clock.is_real());
            self.world.flush();
            self.world.remote.sleep(if expects_news { left.min(LONGEST_NAP) } else { left });
            self.slept += if is_real { Duration::ZERO } else { started.elapsed().min(left) };
            left = left.saturating_sub(started.elapsed());
            if !left.is_zero() {
                return;
            }
        }
        self.slept = Duration::ZERO;
        self.world.common.clock.skip_to(due);
    }

    fn end_round(&mut self) {
        self.world.common.clock.end_rounds(1);
        self.settle();
        if self.unflushed_cycles >= CYCLES_PER_FLUSH {
            self.unflushed_cycles = 0;
            self.world.flush();
        }
    }

    fn reason_to_return(&self) -> Option<End> {
        let remote = &self.world.remote;
        (self.schedule.stopped.map(End::Stopped))
            .or(self.world.common.has_failed.then_some(End::Failed))
            .or(remote.is_stopped().then_some(End::Interrupted))
            .or_else(|| remote.take_pause().then_some(End::Paused))
    }

    /// Under a debugger, it runs only up to the next step, and the next call goes on from there.
    #[inline]
    fn cycle(&mut self, index: usize) {
        let Some(seat) = &mut self.schedule.seats[index] else { return };
        if !self.world.is_stepped || self.world.common.upcoming.take().is_none() {
            seat.is_ready = false;
            seat.cycles += 1;
        }
        if self.world.observer.is_some() {
            self.world.record_environments(seat.name);
        }
        let is_busy = match seat.take_turn_from_lead() {
            Some(is_busy) => is_busy,
            None if self.world.remote.is_stopped() && !self.world.is_stepped => true,
            None => {
                let left = self.settings.max_cycles.map_or(u64::MAX, |most| most.saturating_sub(seat.cycles));
                (self.latest, self.world.spare_cycles) = (index, self.world.spare_cycles.min(left));
                let is_busy = seat.agent.cycle(&mut Context {
                    world: &mut self.world,
                    index,
                    name: seat.name,
                    random: &mut seat.random,
                });
                let extra = std::mem::take(&mut self.world.extra_cycles);
                seat.cycles += extra;
                self.unflushed_cycles += extra;
                is_busy
            }
        };
        if self.world.is_stepped && self.world.common.upcoming.is_some() {
            return;
        }
        if self.world.observer.is_some() {
            let (news, follows_minds) =
                (std::mem::take(&mut self.world.common.news), self.world.follows_minds());
            for record in seat.chronicle.get_or_insert_default().update(&*seat.agent, news, follows_minds) {
                self.world.record(seat.name, || record);
            }
        }
        if Some(seat.cycles) == self.settings.max_cycles {
            self.schedule.ran_out_of_cycles = true;
            self.drop_timers_of(index);
        } else if is_busy && !std::mem::replace(&mut seat.is_ready, true) {
            self.schedule.ready.push(index);
        }
    }

    /// Readies an agent, unless it is dead or out of cycles, and lets it be told why.
    #[inline]
    fn wake(&mut self, index: usize) -> Option<&mut dyn Agent> {
        self.give_up_lead(index);
        let seat = self.schedule.seats.get_mut(index)?.as_mut()?;
        seat.calm_at = seat.cycles + (ahead::CALM_CYCLES << seat.setbacks);
        if self.settings.max_cycles.is_some_and(|most| seat.cycles >= most) {
            self.schedule.ran_out_of_cycles = true;
            return None;
        }
        if !std::mem::replace(&mut seat.is_ready, true) {
            self.schedule.ready.push(index);
        }
        Some(&mut *seat.agent)
    }
}
