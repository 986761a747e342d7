//! The links of a run, and the journal from which a debugger's replay hears them again.

use std::time::Duration;

use fleece_logic::{Sym, Term};

use crate::context::Context;
use crate::link::{Action, Link, News, Notice, Request, Supplier, Ticket, Turn, Usage};
use crate::world::World;

#[derive(Default)]
pub(crate) struct Outside {
    pub links: Vec<Box<dyn Link>>,
    pub supplier: Option<Box<dyn Supplier>>,
    /// Only in a stepped run.
    pub journal: Vec<Entry>,
    /// The most notices that have ever been given.
    told: u64,
}

/// How far a run has come in its dealings with the outside. A checkpoint holds this.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    pub heard: usize,
    told: u64,
}

#[derive(Clone)]
pub(crate) enum Entry {
    /// What came after a round, at a time, each with the index of its link.
    Arrival {
        round: u64,
        at: Duration,
        news: Vec<(usize, News)>,
    },
    Turn(Turn),
}

/// An internal action or function that some link has.
#[derive(Clone, Copy)]
pub struct Callee(Sym);

impl World {
    /// To one link, or with `None` to all.
    pub fn tell(&mut self, link: Option<usize>, notice: Notice) {
        self.common.progress.told += 1;
        if self.common.progress.told > self.outside.told {
            self.outside.told = self.common.progress.told;
            let links = self.outside.links.iter_mut().enumerate();
            for (_, it) in links.filter(|(index, _)| link.is_none_or(|link| link == *index)) {
                it.tell(notice.clone());
            }
        }
    }

    pub fn keep(&mut self, entry: impl FnOnce() -> Entry) {
        if self.is_stepped {
            self.outside.journal.push(entry());
            self.common.progress.heard = self.outside.journal.len();
        }
    }

    fn ask(&mut self, name: &str, request: Request) -> Turn {
        if let Some(link) = self.outside.links.iter_mut().find(|link| link.offers(name)) {
            self.console.flush();
            return link.ask(request);
        }
        let Some(supplier) = self.outside.supplier.take() else { return Turn::Broken(None) };
        match supplier.open(name, &self.common.agents(), &mut |line| self.console.log(line)) {
            Ok(link) => self.outside.links.push(link),
            Err(report) => return Turn::Broken(Some(report)),
        }
        self.ask(name, request)
    }
}

impl Context<'_> {
    pub fn callee(&self, name: Sym) -> Option<Callee> {
        self.reach_out();
        let Outside { links, supplier, .. } = &self.world.outside;
        let is_offered = links.iter().any(|it| it.offers(name.as_str()))
            || supplier.as_ref().is_some_and(|it| it.offers(name.as_str()));
        is_offered.then_some(Callee(name))
    }

    /// The variables of `term` count from zero.
    pub fn call(&mut self, callee: Callee, term: Term, usage: Usage) -> Turn {
        let ticket = self.world.common.environments.next_ticket();
        let action = Action { ticket, actor: self.name, term };
        let turn = self.converse(callee, Request::Call(action.clone(), usage));
        if !matches!(turn, Turn::Answers(..) | Turn::Refused(_)) {
            self.world.common.environments.expect(None, self.index, action);
        }
        turn
    }

    pub fn call_again(&mut self, callee: Callee, ticket: Ticket) -> Turn {
        self.converse(callee, Request::More(self.name, ticket))
    }

    /// Answers the errand that a call has given.
    pub fn reply(&mut self, callee: Callee, answer: Vec<Term>) -> Turn {
        let turn = self.converse(callee, Request::Reply(answer));
        if matches!(turn, Turn::Answers(..) | Turn::Refused(_)) {
            self.world.common.environments.forget_latest_call();
        }
        turn
    }

    fn converse(&mut self, Callee(name): Callee, request: Request) -> Turn {
        let world = &mut *self.world;
        let turn = match world.outside.journal.get(world.common.progress.heard).cloned() {
            Some(Entry::Turn(turn)) => {
                world.common.progress.heard += 1;
                turn
            }
            _ if world.is_replaying || world.common.has_failed => return Turn::Broken(None),
            _ => {
                let turn = world.ask(name.as_str(), request);
                world.keep(|| Entry::Turn(turn.clone()));
                turn
            }
        };
        if let Turn::Broken(Some(report)) = &turn {
            world.report(report.clone());
        }
        turn
    }
}
