//! What takes effect between rounds, or when a timer rings.

use fleece_logic::Sym;

use super::{Seat, System, ahead};
use crate::clock::Timer;
use crate::network::Contents;
use crate::world::Happening;
use crate::{Agent, Message, Notice, Random, Record};

impl System {
    pub(super) fn drop_timers_of(&mut self, index: usize) {
        let is_own = |happening: &Happening| matches!(happening, Happening::Ring(owner) if *owner == index);
        self.world.common.timers.retain(|_, happening| !is_own(happening));
    }

    pub(super) fn ring_timers(&mut self) {
        while let Some(entry) = self
            .world
            .common
            .timers
            .first_entry()
            .filter(|entry| entry.key().due <= self.world.common.clock.elapsed())
        {
            let (timer, happening) = entry.remove_entry();
            self.carry_out(happening, Some(timer));
        }
    }

    #[inline]
    pub(super) fn settle(&mut self) {
        if let [Happening::Mail(..)] = self.world.common.after_round[..]
            && self.nodes.is_none()
            && let Some(Happening::Mail(index, message)) = self.world.common.after_round.pop()
        {
            self.hand_mail(index, message);
        } else if !self.world.common.after_round.is_empty() {
            let mut happenings = std::mem::take(&mut self.world.common.after_round);
            if self.nodes.is_some() {
                // As in one process, an agent perceives all of a round's changes before it hears anything of that round.
                self.forward_built_in_percepts();
                happenings.sort_by_key(|happening| !matches!(happening, Happening::Percepts(..)));
            }
            happenings.drain(..).for_each(|happening| self.carry_out(happening, None));
            self.world.common.after_round = happenings;
        }
    }

    #[inline(always)]
    fn hand_mail(&mut self, index: usize, message: Message) {
        match self.wake(index) {
            Some(agent) => agent.receive(message),
            None => self.forward_mail(index, message),
        }
    }

    pub(super) fn carry_out(&mut self, happening: Happening, timer: Option<Timer>) {
        match happening {
            Happening::Mail(index, message) => self.hand_mail(index, message),
            Happening::Event(index, event) => match self.wake(index) {
                Some(agent) => agent.notice(event),
                None => self.forward(index, |name| Contents::Event(name, event)),
            },
            Happening::Outcome(index, ticket) => match self.wake(index) {
                Some(agent) => agent.hear(ticket),
                None => self.forward_outcome(index, ticket),
            },
            Happening::Serve(index, action) => {
                self.wake(index).into_iter().zip([action]).for_each(|(keeper, it)| keeper.serve(it))
            }
            Happening::Wake(index) => drop(self.wake(index)),
            Happening::Change => {
                for index in std::mem::take(&mut self.world.common.watchers) {
                    self.wake(index);
                }
            }
            Happening::Ring(index) => {
                self.wake(index).into_iter().zip(timer).for_each(|(agent, timer)| agent.ring(timer))
            }
            Happening::Birth(name, agent) => self.seat(name, agent),
            Happening::Notice(whom, delay) => {
                match whom {
                    Some(index) => self.forward(index, |name| Contents::Notice(Some(name), delay as u64)),
                    None => self.post(None, Contents::Notice(None, delay as u64)),
                }
                self.warn_of_end(whom, delay);
            }
            Happening::Death(index) => {
                self.announce_death(index);
                self.bury(index);
            }
            Happening::Stop(status) if self.schedule.stopped.is_none() => {
                self.schedule.stopped = Some(status);
                self.post(None, Contents::Stop(status));
            }
            Happening::Stop(_) => {}
            Happening::Afar(to, contents) => self.post(to, *contents),
            Happening::Percepts(environment, actor, change) => {
                self.forward_percepts(environment, actor, *change)
            }
        }
    }

    fn seat(&mut self, name: Sym, agent: Box<dyn Agent>) {
        self.world.record(name, || Record::Birth);
        let index = self.schedule.seats.len();
        self.schedule.seats.push(Some(Seat {
            name,
            agent,
            random: Random::for_name(self.settings.seed, name.as_str()),
            cycles: 0,
            is_ready: false,
            chronicle: None,
            lead: None,
            calm_at: ahead::CALM_CYCLES,
            setbacks: 0,
        }));
        self.wake(index);
        self.announce_birth(name, index);
        self.introduce(name);
    }

    /// To the environments.
    pub(super) fn introduce(&mut self, name: Sym) {
        self.world.tell(None, Notice::Joined(name));
        // They may have percepts for it.
        for keeper in self.world.common.environments.keepers().collect::<Vec<_>>() {
            self.wake(keeper);
        }
    }

    /// One agent, or with `None` all.
    pub(super) fn warn_of_end(&mut self, whom: Option<usize>, delay: f64) {
        for index in whom.map_or(0..self.schedule.seats.len(), |index| index..index + 1) {
            self.wake(index).into_iter().for_each(|agent| agent.warn_of_end(delay));
        }
    }

    pub(super) fn bury(&mut self, index: usize) {
        let own = self.schedule.seats[index].take().map(|seat| seat.name);
        own.into_iter().for_each(|name| self.world.record(name, || Record::Death));
        let Some(name) = own.or_else(|| Some(self.foreigners.remove(&index)?.name)) else { return };
        self.world.common.names.swap_remove(&name);
        self.world.common.directory.forget(name);
        self.world.tell(None, Notice::Left(name));
        for environment in self.world.common.environments.entries.values_mut() {
            environment.percepts.forget(name);
            environment.agents.remove(&name);
        }
        self.drop_timers_of(index);
    }
}
