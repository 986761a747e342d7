//! Using all cores without changing the run.
//!
//! A busy agent that nothing has disturbed for a while runs many cycles ahead, apart from the world and on any thread, up to
//! the first step that needs the world. Its turns then only count those cycles off. If something reaches it before they are used
//! up, it goes back to a copy of itself and runs just those whose turns have passed.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::{Seat, System};
use crate::clock::{Clock, ClockKind};
use crate::context::Context;
use crate::world::{Apart, Common, World};
use crate::{Agent, Console, Random, Remote, Report};

/// Doubled by each setback.
pub(super) const CALM_CYCLES: u64 = 4;
const MOST_SETBACKS: u8 = 40;
/// A lead may be this many times the cycles that the agent has run so far, and no less than `SHORTEST_LEAD`.
const LEAD_PER_CYCLE: u64 = 4;
const SHORTEST_LEAD: u64 = 4096;
/// No agent starts another cycle of its lead after this long, so that timers and output are not held up.
const LONGEST_STRIDE: Duration = Duration::from_millis(20);
/// After a stride that gained nothing, the rounds get this many times as long as it took.
const REST_PER_WASTE: u32 = 50;
/// But for the first few, since one cycle of a young agent may be all its work.
const FREE_STRIDES: u32 = 8;
const WORTHWHILE: Duration = Duration::from_micros(400);
/// With so many agents a stride in vain costs too much to be free.
const CROWD: usize = 512;
const CYCLES_PER_LOOK: usize = 32;

#[derive(Clone)]
pub(super) struct Lead {
    /// The agent and its random numbers before it.
    start: (Box<dyn Agent>, Random),
    cycles: u64,
    used: u64,
    /// Whether the last of them left it busy. `None` if it has begun one more, and stands before that one's step.
    is_busy: Option<bool>,
    /// How many cycles of that speed fit in half the time that it had.
    pace: u64,
}

/// Decides when to try. It goes by the wall clock, which is why nothing of the run may depend on it.
#[derive(Default)]
pub(super) struct Pacer {
    threads: Option<usize>,
    wasted: u32,
    rests_until: Option<Instant>,
    cycles_since_look: usize,
    /// What the slower agents of the last stride can safely do in time. Leads that the clock cuts short end in different rounds,
    /// and the first agent to run out has none to share a stride with.
    longest_lead: Option<u64>,
}

struct Mute;

impl Console for Mute {
    fn print(&mut self, _: &str) {}
    fn report(&mut self, _: Report) {}
    fn flush(&mut self) {}
}

fn world_apart(remote: Remote) -> World {
    World {
        is_replaying: true,
        ..World::new(Common::new(Clock::start(ClockKind::Virtual)), Box::new(Mute), remote)
    }
}

impl Seat {
    /// Runs at most `most` cycles. Gives how many ended well, whether it is then busy, and whether one more is void.
    fn run_apart(&mut self, world: &mut World, most: u64, until: Instant) -> (u64, Option<bool>, bool) {
        world.apart = Some(Apart { has_reached_out: Cell::new(false), until });
        (world.spare_cycles, world.extra_cycles, world.common.upcoming) = (most - 1, 0, None);
        let mut context = Context { world, index: 0, name: self.name, random: &mut self.random };
        let is_busy = self.agent.cycle(&mut context);
        let is_void = context.is_interrupted();
        let is_whole = !is_void && world.common.upcoming.is_none();
        if is_void {
            world.common = Common::new(Clock::start(ClockKind::Virtual));
        }
        (world.extra_cycles + u64::from(is_whole), is_whole.then_some(is_busy), is_void)
    }

    /// Puts it at so many cycles after `start`. Nothing interrupts that, or it would be left in the wrong place.
    fn run_again(&mut self, start: (Box<dyn Agent>, Random), cycles: u64) {
        (self.agent, self.random) = start;
        if cycles > 0 {
            let never = Instant::now() + Duration::from_secs(1 << 24);
            self.run_apart(&mut world_apart(Remote::default()), cycles, never);
        }
    }

    fn gain_lead(&mut self, world: &mut World, most: u64, time: Duration) {
        let (start, started) = ((self.agent.clone(), self.random.clone()), Instant::now());
        let (cycles, is_busy, is_void) = self.run_apart(world, most, started + time);
        let pace = (cycles as f64 * time.div_duration_f64(started.elapsed() * 2)) as u64;
        if is_void {
            self.run_again(start.clone(), cycles);
            self.setbacks = (self.setbacks + 1).min(MOST_SETBACKS);
        }
        if is_void || is_busy.is_none() {
            self.calm_at = self.cycles + cycles + 1 + if is_void { CALM_CYCLES << self.setbacks } else { 0 };
        }
        self.lead = Some(Box::new(Lead { start, cycles, used: 0, is_busy, pace }));
    }

    /// Whether it is busy after this turn, unless the turn needs a real cycle.
    #[inline]
    pub(super) fn take_turn_from_lead(&mut self) -> Option<bool> {
        let lead = self.lead.as_mut()?;
        lead.used += 1;
        match lead.is_busy {
            _ if lead.used < lead.cycles => Some(true),
            None if lead.used == lead.cycles => Some(true),
            _ => self.lead.take()?.is_busy,
        }
    }
}

impl System {
    /// Before anything reaches an agent, or looks at it.
    #[inline]
    pub(super) fn give_up_lead(&mut self, index: usize) {
        if let Some(seat) = self.schedule.seats.get_mut(index).and_then(Option::as_mut)
            && let Some(lead) = seat.lead.take()
        {
            seat.run_again(lead.start, lead.used);
            seat.setbacks = (seat.setbacks + 1).min(MOST_SETBACKS);
        }
    }

    pub(super) fn run_ahead_if_worthwhile(&mut self) {
        self.skip_rounds_in_lead();
        let (pacer, common) = (&mut self.pacer, &self.world.common);
        pacer.cycles_since_look += self.schedule.turns.len();
        if pacer.rests_until.is_some() && pacer.cycles_since_look < CYCLES_PER_LOOK {
            return;
        }
        pacer.cycles_since_look = 0;
        let is_shared = common.has_collections
            || common.environments.first().is_some()
            || common.environments.stubs_actions();
        if is_shared || self.world.observer.is_some() || !self.world.outside.links.is_empty() {
            return;
        }
        let started = Instant::now();
        if pacer.rests_until.take_if(|until| started > *until).is_none() && pacer.rests_until.is_some() {
            return;
        }
        let is_young = pacer.wasted < FREE_STRIDES;
        let is_fit = |seat: &Seat| {
            seat.lead.is_none()
                && (seat.cycles >= seat.calm_at || (is_young && seat.setbacks == 0))
                && seat.agent.may_run_ahead()
        };
        let mut fit: Vec<usize> = self.schedule.turns.iter().chain(&self.schedule.ready).copied().collect();
        fit.retain(|&index| self.schedule.seats[index].as_ref().is_some_and(is_fit));
        if fit.len() < 2 {
            return pacer.rests_until = (!is_young).then_some(started + WORTHWHILE / 4);
        }
        let cores = || {
            self.settings
                .threads
                .or_else(|| std::thread::available_parallelism().ok())
                .map_or(1, NonZeroUsize::get)
        };
        let threads = *pacer.threads.get_or_insert_with(cores);
        let (count, gained) = (fit.len() as u32, self.stride(fit, threads));
        let (pacer, took) = (&mut self.pacer, started.elapsed());
        // Each copy of an agent costs about as much as a few cycles.
        if took < WORTHWHILE || (gained < u64::from(count) * CALM_CYCLES && took < WORTHWHILE * count) {
            pacer.wasted = pacer.wasted.saturating_add(1);
            pacer.rests_until = (pacer.wasted >= FREE_STRIDES || count as usize >= CROWD)
                .then(|| Instant::now() + took.min(WORTHWHILE * count) * REST_PER_WASTE);
        }
    }

    /// Gives how many cycles the agents have gained.
    fn stride(&mut self, mut indexes: Vec<usize>, threads: usize) -> u64 {
        indexes.sort_unstable();
        let (mut all, mut next) = (self.schedule.seats.iter_mut(), 0);
        let mut seats: Vec<&mut Seat> = indexes
            .iter()
            .filter_map(|&index| all.nth(index - std::mem::replace(&mut next, index + 1))?.as_mut())
            .collect();
        let (threads, most_cycles, remote) =
            (threads.min(seats.len()), self.settings.max_cycles, &self.world.remote);
        let common = &self.world.common;
        let timer = common.timers.keys().next().filter(|_| common.clock.is_real());
        let time = timer.map_or(LONGEST_STRIDE, |it| {
            it.due.saturating_sub(common.clock.elapsed()).clamp(WORTHWHILE * 2, LONGEST_STRIDE)
        });
        let share = (time / seats.len().div_ceil(threads) as u32).max(WORTHWHILE / 8);
        let (batch, longest) =
            (seats.len().div_ceil(threads * 16), self.pacer.longest_lead.unwrap_or(u64::MAX));
        let queue = Mutex::new(seats.chunks_mut(batch));
        let work = || {
            let mut world = world_apart(remote.clone());
            let take = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
            for seat in std::iter::from_fn(take).flatten().take_while(|_| !remote.is_stopped()) {
                let left = most_cycles.map_or(u64::MAX, |most| most.saturating_sub(seat.cycles));
                let earned = seat.cycles.saturating_mul(LEAD_PER_CYCLE).max(SHORTEST_LEAD);
                seat.gain_lead(&mut world, earned.min(longest).min(left).max(1), share);
            }
        };
        std::thread::scope(|scope| {
            // If no thread can be had, this one does all.
            (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
            work();
        });
        let leads = || seats.iter().filter_map(|seat| seat.lead.as_ref());
        let mut paces: Vec<u64> = leads().filter(|it| it.is_busy == Some(true)).map(|it| it.pace).collect();
        paces.sort_unstable();
        self.pacer.longest_lead = paces.get(paces.len().saturating_sub(1) / 4).copied();
        leads().map(|lead| lead.cycles).sum()
    }

    /// Passes over the rounds in which every turn would only count a cycle off.
    fn skip_rounds_in_lead(&mut self) {
        let (seats, turns) = (&self.schedule.seats, &self.schedule.turns);
        let spare = |index: &usize| {
            seats[*index].as_ref()?.lead.as_ref().map(|it| (it.cycles - it.used).saturating_sub(1))
        };
        let least = turns
            .iter()
            .try_fold(u64::MAX, |least, index| spare(index).filter(|it| *it > 0).map(|it| it.min(least)));
        let Some(rounds) = least.map(|least| least.min(self.uneventful_rounds())).filter(|it| *it > 0) else {
            return;
        };
        for &index in &self.schedule.turns {
            if let Some(Seat { lead: Some(lead), cycles, .. }) = &mut self.schedule.seats[index] {
                lead.used += rounds;
                *cycles += rounds;
            }
        }
        self.unflushed_cycles += rounds;
        self.world.common.round += rounds;
        self.world.common.clock.end_rounds(rounds as u32);
    }
}
