//! Giving a system its environments and links, and hearing from those between rounds.

use std::time::Duration;

use fleece_logic::Sym;

use super::System;
use crate::context::Context;
use crate::environment::Backing;
use crate::link::{Errand, Link, News, Notice, Order, Supplier};
use crate::outside::Entry;
use crate::world::Happening;
use crate::{Agent, ClockKind, Environment, Environments, MAX_AGENTS, Manner, Report};

/// How long a round waits for its actions. One that ends within this gives the same run each time.
const GRACE: Duration = Duration::from_millis(20);
const VIRTUAL_GRACE: Duration = Duration::from_millis(250);

/// Makes the agents that links ask for, and adds what goes wrong to the reports.
pub type Factory = Box<dyn Fn(&Order, &mut Vec<Report>) -> Option<Box<dyn Agent>> + Send>;

impl System {
    /// One that is not `asked_for` stays out of views until an agent uses it.
    pub fn add_environment(&mut self, name: &str, environment: Box<dyn Environment>, asked_for: bool) {
        self.world.common.environments.add(name, Backing::Own(environment), asked_for);
    }

    /// An environment that an agent plays. Add the others first. Says whether there was room.
    pub fn add_kept_environment(&mut self, name: &str, keeper: Box<dyn Agent>) -> bool {
        let Some(own_name) = self.world.common.admit(name, true, keeper) else { return false };
        self.world.common.environments.add(name, Backing::Keeper(self.world.common.born - 1), true);
        self.settle();
        self.intervene(own_name, |keeper, context| keeper.publish(context));
        self.settle();
        true
    }

    /// With a name, it is an environment.
    pub fn add_link(&mut self, environment: Option<&str>, link: Box<dyn Link>) {
        let backing = Backing::Link(self.world.outside.links.len());
        environment
            .into_iter()
            .for_each(|name| self.world.common.environments.add(name, backing.clone(), true));
        self.world.outside.links.push(link);
    }

    pub fn set_supplier(&mut self, supplier: Box<dyn Supplier>) {
        self.world.outside.supplier = Some(supplier);
    }

    pub fn set_factory(&mut self, factory: Factory) {
        self.factory = Some(factory);
    }

    pub fn set_manner(&mut self, manner: Manner) {
        self.world.common.environments.manner = manner;
    }

    pub fn environments(&self) -> &Environments {
        &self.world.common.environments
    }

    /// The agents, without the keepers of environments.
    pub fn agents(&self) -> Vec<Sym> {
        self.world.common.agents()
    }

    /// Whether part of the run is outside it, and so cannot be taken back.
    pub fn has_links(&self) -> bool {
        !self.world.outside.links.is_empty()
    }

    pub(super) fn close_links(&mut self) {
        for line in self.world.outside.links.iter_mut().flat_map(|link| link.close()).collect::<Vec<_>>() {
            self.world.log(&line);
        }
    }

    /// When news came after this round, if the run has been here before.
    pub(super) fn known_arrival(&self) -> Option<Duration> {
        match self.world.outside.journal.get(self.world.common.progress.heard)? {
            Entry::Arrival { round, at, .. } if *round == self.world.common.round => Some(*at),
            _ => None,
        }
    }

    fn is_live(&self) -> bool {
        !self.world.is_replaying && self.world.common.progress.heard == self.world.outside.journal.len()
    }

    pub(super) fn expects_news(&self) -> bool {
        self.is_live() && self.world.outside.links.iter().any(|link| link.is_active())
    }

    pub(super) fn take_news(&mut self) {
        if self.known_arrival().is_some_and(|at| at <= self.world.common.clock.elapsed()) {
            let entry = self.world.outside.journal[self.world.common.progress.heard].clone();
            self.world.common.progress.heard += 1;
            let was_replaying = std::mem::replace(&mut self.world.is_replaying, true);
            if let Entry::Arrival { news, .. } = entry {
                self.hear(news);
            }
            self.world.is_replaying = was_replaying;
            return;
        }
        if !self.is_live() {
            return;
        }
        let grace = if self.settings.clock == ClockKind::Virtual { VIRTUAL_GRACE } else { GRACE };
        let links = self.world.outside.links.iter_mut().enumerate();
        let news: Vec<(usize, News)> =
            links.flat_map(|(index, link)| std::iter::repeat(index).zip(link.receive(grace))).collect();
        if !news.is_empty() {
            let (round, at) = (self.world.common.round, self.count_sleep());
            self.world.keep(|| Entry::Arrival { round, at, news: news.clone() });
            self.hear(news);
        }
    }

    /// News has cut a wait short. Gives the time.
    pub(super) fn count_sleep(&mut self) -> Duration {
        let clock = &mut self.world.common.clock;
        let now = clock.elapsed().saturating_add(std::mem::take(&mut self.slept));
        clock.skip_to(now);
        now
    }

    fn hear(&mut self, news: Vec<(usize, News)>) {
        for (link, news) in news {
            let common = &mut self.world.common;
            let environment =
                common.environments.backed_by(|it| matches!(it, Backing::Link(own) if *own == link));
            match news {
                News::Percepts(actor, change) => {
                    environment
                        .into_iter()
                        .zip([change])
                        .for_each(|(name, it)| common.change_percepts(name, actor, it));
                }
                News::Outcome(ticket, outcome) => common.settle_action(ticket, outcome),
                News::State(state) => {
                    if let Some(entry) =
                        environment.and_then(|name| common.environments.entries.get_mut(&name))
                    {
                        (entry.told_state, entry.is_unrecorded) = (Some(state), true);
                    }
                }
                News::Errand(agent, number, errand) => {
                    let answer = self.run_errand(agent, &errand).unwrap_or_default();
                    number
                        .into_iter()
                        .zip([answer])
                        .for_each(|(number, it)| self.world.tell(Some(link), Notice::Answer(number, it)));
                }
                News::Create(order) => self.create(&order),
                News::Kill(name) => {
                    common.after_round.extend(common.names.get(&name).copied().map(Happening::Death))
                }
                News::Stop(delay, status) => common.end(None, delay, Happening::Stop(status)),
                News::Log(line) => self.world.log(&line),
                News::Report(report) => self.world.report(report),
            }
        }
        self.settle();
    }

    fn run_errand(&mut self, name: Sym, errand: &Errand) -> Option<Vec<fleece_logic::Term>> {
        let index = *self.world.common.names.get(&name)?;
        self.give_up_lead(index);
        let seat = self.schedule.seats.get_mut(index)?.as_mut()?;
        let mut context = Context { world: &mut self.world, index, name, random: &mut seat.random };
        let answer = seat.agent.run_errand(errand, &mut context);
        if !matches!(errand, Errand::Beliefs(_) | Errand::Print(_)) {
            self.wake(index);
        }
        Some(answer)
    }

    pub(super) fn create(&mut self, order: &Order) {
        let mut reports = Vec::new();
        match self.factory.as_ref().map(|make| make(order, &mut reports)) {
            Some(Some(agent)) => {
                let is_full = !self.add(&order.name, agent);
                reports.extend(
                    is_full.then(|| Report::error(format!("a system has at most {MAX_AGENTS} agents"), None)),
                );
            }
            Some(None) => {}
            None => reports.push(Report::error("an environment can create only AgentSpeak agents", None)),
        }
        let note = format!("while creating the agent `{}`", order.name);
        for mut report in reports {
            report.notes.push(note.clone());
            self.world.report(Report { is_error: false, ..report });
        }
    }
}
