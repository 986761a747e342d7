//! An agent's whole state.

use std::collections::VecDeque;

use fleece_logic::{Origin, Sym, Term};
use fleece_runtime::{Agent, Context, Event, Message, Timer};
use rustc_hash::FxHashSet;

use crate::cycle::{Cycle, Midway};
use crate::plan::{Numbering, PlanId};

use crate::society::{Commons, Society};
use crate::tree::Tree;

#[derive(Clone)]
pub struct TwoAplAgent {
    pub(crate) society: Society,
    pub(crate) tree: Tree,
    /// Those that it may use, if not all.
    pub(crate) environments: Option<Vec<Sym>>,
    /// Messages and events, each with the instance that it is for.
    pub(crate) arrivals: Vec<(Sym, Term)>,
    /// The plans that have yet to step in this deliberation cycle. `None` is an instance's look at its goals.
    pub(crate) turns: VecDeque<(Sym, Option<PlanId>)>,
    /// The instances that sit out the rest of this deliberation cycle, since `execute` has just given them control.
    pub(crate) resting: Vec<Sym>,
    /// How often an instance has lost a goal, of its own or imported.
    pub(crate) goals_lost: u64,
    pub(crate) plans: Numbering,
    /// How many cycles in a row changed nothing.
    pub(crate) idle_cycles: u32,
    /// The places that were warned about. A blocked step is retried in each cycle, and would warn in each.
    pub(crate) warned: FxHashSet<Origin>,
    pub(crate) midway: Option<Midway>,
}

impl TwoAplAgent {
    pub(crate) fn new(
        society: Society,
        tree: Tree,
        plans: Numbering,
        environments: Option<Vec<Sym>>,
    ) -> TwoAplAgent {
        let (arrivals, turns, resting, warned) = Default::default();
        TwoAplAgent {
            society,
            tree,
            environments,
            arrivals,
            turns,
            resting,
            goals_lost: 0,
            plans,
            idle_cycles: 0,
            warned,
            midway: None,
        }
    }

    /// Runs as many cycles as the context allows. Says whether there is more to do.
    fn run_on(&mut self, commons: &mut Commons, context: &mut Context<'_>) -> bool {
        loop {
            let is_busy = Cycle::new(self, commons, context).run();
            if !is_busy || !context.may_go_on() {
                return is_busy;
            }
            context.go_on();
        }
    }
}

impl Agent for TwoAplAgent {
    fn cycle(&mut self, context: &mut Context<'_>) -> bool {
        let society = self.society.clone();
        if context.runs_ahead() {
            let mut stand_in = society.lock().stand_in();
            self.run_on(&mut stand_in, context)
        } else {
            self.run_on(&mut society.lock(), context)
        }
    }

    fn may_run_ahead(&self) -> bool {
        self.arrivals.is_empty() && self.midway.is_none()
    }

    fn receive(&mut self, message: Message) {
        self.arrivals.push((message.addressee.unwrap_or(self.tree[0].id), message.content));
    }

    fn notice(&mut self, event: Event) {
        if self.environments.as_ref().is_some_and(|allowed| !allowed.contains(&event.environment)) {
            return;
        }
        self.arrivals
            .push((event.actor, Term::structure("event", [event.content, Term::named(event.environment)])));
    }

    /// A timer is there only to start a cycle, in which a plan finds that its patience is over.
    fn ring(&mut self, _: Timer) {}

    /// No action of 2APL ends an agent, so it has no way to hear of that.
    fn warn_of_end(&mut self, _: f64) {}
}
