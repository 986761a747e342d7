//! One deliberation cycle. Each phase visits the agent's instances breadth first.

mod external;
mod goal_rules;
mod mail;
mod modules;
mod queries;
mod repair;
mod steps;
mod tracing;
mod updates;

use fleece_logic::{Origin, Sym};
use fleece_runtime::{Context, Report};

use crate::agent::TwoAplAgent;
use crate::instance::Instance;
use crate::plan::PlanId;
use crate::prolog::Effects;
use crate::registry::Shelf;
use crate::society::Commons;
use crate::tree::Tree;

/// A test that draws a random number may hold next time, so an agent with nothing else to do tries this often.
const MOST_IDLE_DRAWS: u32 = 1000;

pub(crate) struct Cycle<'a, 'w> {
    agent: &'a mut TwoAplAgent,
    commons: &'a mut Commons,
    context: &'a mut Context<'w>,
    effects: Effects,
    has_changed: bool,
    /// Whether it met an environment or an instance, which another agent could change.
    looked_outside: bool,
}

/// Where an instance is. It holds until a tree changes.
#[derive(Clone, Copy)]
struct Locus {
    /// `None` for the agent's own tree.
    shelf: Option<Shelf>,
    index: usize,
}

impl Locus {
    fn own(index: usize) -> Locus {
        Locus { shelf: None, index }
    }
}

impl<'a, 'w> Cycle<'a, 'w> {
    pub fn new(
        agent: &'a mut TwoAplAgent,
        commons: &'a mut Commons,
        context: &'a mut Context<'w>,
    ) -> Cycle<'a, 'w> {
        Cycle {
            agent,
            commons,
            context,
            effects: Effects::default(),
            has_changed: false,
            looked_outside: false,
        }
    }

    /// Says whether there is more to do.
    pub fn run(mut self) -> bool {
        if self.agent.turns.is_empty() {
            self.begin();
        }
        while let Some(&(instance, plan)) = self.agent.turns.front() {
            // A long atomic block is spread over cycles, so that the run can be paused. Nothing else steps meanwhile.
            if !self.take_turn(instance, plan) {
                return true;
            }
            self.agent.turns.pop_front();
        }
        self.read_mail("event");
        self.repair_plans();
        self.read_mail("message");
        if self.effects.changed_beliefs {
            self.drop_all_reached_goals();
        }
        self.agent.idle_draws = if self.has_changed { 0 } else { self.agent.idle_draws.saturating_add(1) };
        if self.looked_outside && !self.has_changed {
            self.context.wake_on_change();
        }
        self.has_changed || (self.effects.drew_number && self.agent.idle_draws < MOST_IDLE_DRAWS)
    }

    fn begin(&mut self) {
        self.agent.resting.clear();
        self.sort_arrivals();
        if !std::mem::replace(&mut self.agent.has_started, true) {
            self.drop_all_reached_goals();
        }
        for index in 0..self.agent.tree.size() {
            if self.runs(index) {
                self.apply_goal_rules(index);
            }
        }
        self.check_stopping_conditions();
        let turns =
            |instance: &Instance| instance.plans.keys().map(|plan| (instance.id, *plan)).collect::<Vec<_>>();
        self.agent.turns.extend(self.agent.tree.members().flat_map(turns));
    }

    fn runs(&self, index: usize) -> bool {
        let tree = &self.agent.tree;
        tree.runs(index) && !self.agent.resting.contains(&tree[tree.scope(index)[0]].id)
    }

    /// The index of an instance that is still the agent's, and takes part in this cycle.
    fn running(&self, id: Sym) -> Option<usize> {
        self.agent.tree.find(id).filter(|&index| self.runs(index))
    }

    fn tree(&self, at: Locus) -> &Tree {
        at.shelf.and_then(|shelf| self.commons.registry.inactive.get(&shelf)).unwrap_or(&self.agent.tree)
    }

    fn instance(&mut self, at: Locus) -> &mut Instance {
        let shelved = at.shelf.and_then(|shelf| self.commons.registry.inactive.get_mut(&shelf));
        &mut shelved.unwrap_or(&mut self.agent.tree)[at.index]
    }

    fn next_plan(&mut self) -> PlanId {
        self.has_changed = true;
        self.commons.registry.next_plan()
    }

    /// Once for each place.
    fn warn(&mut self, origin: Origin, message: impl FnOnce() -> String) {
        if self.agent.warned.insert(origin) {
            self.context.report(Report::warning(message(), self.commons.sources.place(origin)));
        }
    }

    fn print(&mut self, line: impl std::fmt::Display) {
        let text = format!("[{}] {line}\n", self.context.name());
        self.context.print(&text);
    }
}
