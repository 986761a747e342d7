//! Running a system from moment to moment, and putting it back to an earlier one.

use std::time::{Duration, Instant};

use fleece_logic::{Collection, Contents, Sym};

use super::{End, Schedule, System};
use crate::context::Context;
use crate::world::Common;
use crate::{Agent, Moment};

const LONGEST_QUESTION: Duration = Duration::from_secs(2);

/// A system as it was at one moment.
pub struct Checkpoint {
    schedule: Schedule,
    common: Common,
    /// Terms share these, so they get their old contents back in place.
    collections: Vec<(Collection, Contents)>,
}

impl System {
    /// Makes [`System::advance`] the way to run it. A real clock becomes one that stands still between moments.
    pub fn start_stepping(&mut self) {
        self.world.is_stepped = true;
        self.world.common.clock.pace();
    }

    /// While set, nothing is printed or written, and no time is really waited.
    pub fn set_replaying(&mut self, is_replaying: bool) {
        self.world.is_replaying = is_replaying;
    }

    pub fn advance(&mut self) -> Result<Moment, End> {
        loop {
            let Some(&index) = self.schedule.turns.last() else {
                if std::mem::take(&mut self.schedule.is_in_round) {
                    self.end_round();
                }
                self.begin_round().inspect_err(|_| self.world.flush())?;
                continue;
            };
            self.cycle(index);
            let step = self.world.common.upcoming.clone();
            self.schedule.turns.pop_if(|_| step.is_none());
            if let Some(seat) = &self.schedule.seats[index] {
                return Ok(Moment { agent: seat.name, step });
            }
        }
    }

    pub fn flush(&mut self) {
        self.world.flush();
    }

    pub fn checkpoint(&mut self) -> Checkpoint {
        self.world.collections.retain(|it| it.upgrade().is_some());
        let living = self.world.collections.iter().filter_map(|it| it.upgrade());
        let collections = living.map(|it| (it.clone(), it.with(|contents| contents.clone()))).collect();
        Checkpoint { schedule: self.schedule.clone(), common: self.world.common.clone(), collections }
    }

    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        (self.schedule, self.world.common) = (checkpoint.schedule.clone(), checkpoint.common.clone());
        self.slept = Default::default();
        self.world.collections = checkpoint.collections.iter().map(|(it, _)| it.downgrade()).collect();
        checkpoint.collections.iter().for_each(|(it, old)| it.with(|contents| contents.clone_from(old)));
    }

    pub fn agent(&self, name: Sym) -> Option<&dyn Agent> {
        Some(&*self.schedule.seats.get(*self.world.common.names.get(&name)?)?.as_ref()?.agent)
    }

    /// Each living agent, with a number that no other of this run has had.
    pub fn roll(&self) -> impl Iterator<Item = (usize, Sym)> {
        self.schedule.seats.iter().enumerate().filter_map(|(index, seat)| Some((index, seat.as_ref()?.name)))
    }

    pub fn round(&self) -> u64 {
        self.world.common.round
    }

    /// Lets a question be put to an agent. It leaves no line in the trace, and draws on no one's random numbers.
    pub fn question<T>(
        &mut self,
        name: Sym,
        ask: impl FnOnce(&mut dyn Agent, &mut Context<'_>) -> T,
    ) -> Option<T> {
        let index = *self.world.common.names.get(&name)?;
        let seat = self.schedule.seats.get_mut(index)?.as_mut()?;
        let (observer, was_replaying) =
            (self.world.observer.take(), std::mem::replace(&mut self.world.is_replaying, true));
        self.world.deadline = Some(Instant::now() + LONGEST_QUESTION);
        let answer = ask(
            &mut *seat.agent,
            &mut Context { world: &mut self.world, index, name, random: &mut seat.random.clone() },
        );
        (self.world.observer, self.world.is_replaying, self.world.deadline) = (observer, was_replaying, None);
        Some(answer)
    }

    /// Lets an agent be changed from outside, and gives it a cycle to see to that.
    pub fn intervene<T>(
        &mut self,
        name: Sym,
        change: impl FnOnce(&mut dyn Agent, &mut Context<'_>) -> T,
    ) -> Option<T> {
        let index = *self.world.common.names.get(&name)?;
        let seat = self.schedule.seats.get_mut(index)?.as_mut()?;
        let outcome = change(
            &mut *seat.agent,
            &mut Context { world: &mut self.world, index, name, random: &mut seat.random },
        );
        self.wake(index);
        Some(outcome)
    }
}
