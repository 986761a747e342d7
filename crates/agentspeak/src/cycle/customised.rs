//! Asking an agent's customs, at each point where it has a choice.

use std::collections::VecDeque;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Term};

use super::Cycle;
use super::deliberation::{Candidate, Reached};
use crate::customs::{Beliefs, Change, Customised, Customs};
use crate::failure::Failure;
use crate::intention::{Event, Frame, Intention};
use crate::loading::with_own_source;

fn move_to_front<T>(queue: &mut VecDeque<T>, index: Option<usize>) {
    index.and_then(|index| queue.remove(index)).into_iter().for_each(|chosen| queue.push_front(chosen));
}

impl Beliefs for Cycle<'_, '_> {
    fn agent(&self) -> Sym {
        self.context.name()
    }

    fn ask(&mut self, query: &Term) -> Vec<Term> {
        let (Clause { head: query, slots, .. }, mut answers) = (Clause::new(query), Vec::new());
        let mut bindings = Bindings::new(slots);
        self.for_each_answer(&query, &mut bindings, |cycle, bindings| {
            answers.push(Clause::new(&bindings.resolve(&query, cycle)).head);
        });
        self.warn_of_fault(&mut bindings);
        answers
    }
}

impl Cycle<'_, '_> {
    #[inline]
    pub(super) fn find_customs(&mut self) {
        if matches!(self.agent.customs, Customised::Unknown) {
            let customiser =
                self.agent.program.extras.customiser.as_ref().filter(|_| self.agent.keeping.is_none());
            let customs = customiser.and_then(|make| make(self.context.name().as_str()));
            self.agent.customs = customs.map_or(Customised::No, Customised::Yes);
        }
    }

    /// `None` if the agent has no customs. Meanwhile it has none, so that they never call themselves.
    #[inline]
    pub(super) fn customary<T>(&mut self, ask: impl FnOnce(&mut dyn Customs, &mut Self) -> T) -> Option<T> {
        if !self.agent.customs.is_some() {
            return None;
        }
        let Customised::Yes(mut customs) = std::mem::replace(&mut self.agent.customs, Customised::No) else {
            return None;
        };
        let answer = ask(&mut *customs, self);
        self.agent.customs = Customised::Yes(customs);
        Some(answer)
    }

    pub(super) fn select_message(&mut self) {
        if self.agent.mail.len() > 1 {
            let index = self.customary(|customs, cycle| {
                customs.select_message(&Vec::from(cycle.agent.mail.clone()), cycle)
            });
            move_to_front(&mut self.agent.mail, index);
        }
    }

    pub(super) fn select_event(&mut self) {
        if self.agent.agenda.events.len() > 1 {
            let index = self.customary(|customs, cycle| {
                let events: Vec<Term> =
                    cycle.agent.agenda.events.iter().map(|it| it.trigger.term()).collect();
                customs.select_event(&events, cycle)
            });
            move_to_front(&mut self.agent.agenda.events, index);
        }
    }

    pub(super) fn select_intention(&mut self) {
        if self.agent.agenda.running.len() > 1 {
            let plan = |frame: &Frame| (Clause::new(&frame.trigger.term()).head, frame.plan.label.clone());
            let plans = |intention: &Intention| intention.frames().iter().rev().map(plan).collect();
            let index = self.customary(|customs, cycle| {
                let intentions: Vec<Vec<(Term, Term)>> =
                    cycle.agent.agenda.running.iter().map(|it| plans(it)).collect();
                customs.select_intention(&intentions, cycle)
            });
            move_to_front(&mut self.agent.agenda.running, index);
        }
    }

    /// Tries every plan, and lets the customs choose among those that apply.
    pub(super) fn select_option(
        &mut self,
        candidates: &[Candidate],
        event: &Event,
        has_rule: bool,
        reached: &mut Reached,
    ) -> Result<Frame, Option<Box<Failure>>> {
        let mut options = Vec::new();
        for candidate in candidates {
            match self.first_applicable(std::slice::from_ref(candidate), event, has_rule, reached) {
                Ok(frame) => options.push(frame),
                Err(None) => {}
                halted => return halted,
            }
        }
        let label = |it: &mut Frame| Clause::new(&it.bindings.expand(&it.plan.label)).head;
        let labels: Vec<Term> = options.iter_mut().map(label).collect();
        if labels.is_empty() {
            return Err(None);
        }
        reached.is_applicable = true;
        let index =
            self.customary(|customs, cycle| customs.select_option(&event.trigger.term(), &labels, cycle));
        index.flatten().and_then(|index| options.into_iter().nth(index)).ok_or(None)
    }

    /// Makes the other changes that the customs want with this one, and says whether they want it too.
    #[inline]
    pub(super) fn is_revision_accepted(&mut self, change: impl FnOnce() -> Change) -> bool {
        let is_accepted = self.customary(|customs, cycle| {
            let change = match change() {
                Change::Add(belief) => Change::Add(Clause::new(&belief).to_term()),
                Change::Remove(belief) => Change::Remove(Clause::new(&belief).to_term()),
            };
            let changes = customs.revise(&change, cycle);
            changes.iter().filter(|it| **it != change).for_each(|other| cycle.revise(other));
            changes.contains(&change)
        });
        is_accepted.unwrap_or(true)
    }

    fn revise(&mut self, change: &Change) {
        let (sign, changed) = match change {
            Change::Add(belief) => (symbol::PLUS, self.store(Clause::new(&with_own_source(belief)), false)),
            Change::Remove(belief) => {
                let Clause { head, slots, .. } = Clause::new(&with_own_source(belief));
                (symbol::MINUS, self.forget(&head, &mut Bindings::new(slots)))
            }
        };
        changed.into_iter().for_each(|literal| self.post(Event::new(sign, &literal)));
    }
}
