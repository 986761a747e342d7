//! One deliberation cycle. Each phase visits the agent's instances breadth first.

mod console;
mod explanations;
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
use fleece_runtime::{Cause, Context, Record, Report};

use self::goal_rules::Pursued;
pub use self::steps::FALSE_TEST;
use crate::agent::TwoAplAgent;
use crate::instance::Instance;
use crate::plan::PlanId;
use crate::prolog::Effects;
use crate::registry::Shelf;
use crate::society::Commons;
use crate::tree::Tree;

/// A test that draws a random number or asserts may hold next time, so an agent with nothing else to do tries this often.
const MOST_IDLE_CYCLES: u32 = 1000;

pub(crate) struct Cycle<'a, 'w> {
    agent: &'a mut TwoAplAgent,
    commons: &'a mut Commons,
    context: &'a mut Context<'w>,
    effects: Effects,
    has_changed: bool,
    /// Whether it met an environment or an instance, which another agent could change.
    looked_outside: bool,
    /// Set while a turn is to go on from where a debugger stopped it, with the steps that it had left.
    resumed: Option<usize>,
    /// What the step at hand has done, which goes into the trace after it.
    deeds: Vec<Record>,
    /// Of the step at hand.
    origin: Origin,
    /// The latest Prolog error.
    fault: Option<String>,
}

/// What a cycle that a debugger has stopped before a step goes on with.
#[derive(Clone, Copy)]
pub(crate) struct Midway {
    has_changed: bool,
    looked_outside: bool,
    drew_number: bool,
    changed_beliefs: bool,
    steps_left: usize,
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
            resumed: None,
            deeds: Vec::new(),
            origin: Origin::default(),
            fault: None,
        }
    }

    /// Says whether there is more to do.
    pub fn run(mut self) -> bool {
        if let Some(it) = self.agent.midway.take() {
            (self.has_changed, self.looked_outside, self.resumed) =
                (it.has_changed, it.looked_outside, Some(it.steps_left));
            (self.effects.drew_number, self.effects.changed_beliefs) = (it.drew_number, it.changed_beliefs);
        } else if self.agent.turns.is_empty() {
            self.trace_beliefs(Cause::Other);
            self.begin();
            self.trace_beliefs(Cause::Other);
        }
        while let Some(&(instance, plan)) = self.agent.turns.front() {
            match plan {
                None => self.running(instance).into_iter().for_each(|me| self.drop_reached_goals(me)),
                // A long atomic block is spread over cycles, so that the run can be paused. Nothing else steps meanwhile.
                Some(plan) if !self.take_turn(instance, plan) => return true,
                Some(_) => {}
            }
            self.resumed = None;
            self.agent.turns.pop_front();
        }
        self.read_mail("event");
        self.repair_plans();
        self.read_mail("message");
        self.trace_beliefs(Cause::Other);
        self.agent.idle_cycles = if self.has_changed { 0 } else { self.agent.idle_cycles.saturating_add(1) };
        if self.looked_outside && !self.has_changed {
            self.context.wake_on_change();
        }
        let may_change = self.effects.drew_number || self.effects.changed_beliefs;
        self.has_changed || (may_change && self.agent.idle_cycles < MOST_IDLE_CYCLES)
    }

    fn begin(&mut self) {
        self.agent.resting.clear();
        self.sort_arrivals();
        let mut pursued = Pursued::in_tree(&self.agent.tree);
        for index in 0..self.agent.tree.size() {
            if self.runs(index) {
                if self.agent.tree[index].has_unchecked_goals {
                    self.drop_reached_goals(index);
                }
                self.apply_goal_rules(index, &mut pursued);
            }
        }
        self.check_stopping_conditions();
        for instance in self.agent.tree.members() {
            // An import reaches a goal only when the goal's owner has its turn. So the owner's plans see each belief
            // that took a goal from them, even one that would not have lasted.
            self.agent.turns.extend((!instance.spec.interface.is_empty()).then_some((instance.id, None)));
            self.agent.turns.extend(instance.plans.keys().map(|plan| (instance.id, Some(*plan))));
        }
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
        self.agent.plans.take()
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
