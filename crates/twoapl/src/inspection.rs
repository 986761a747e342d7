//! What an agent shows to a trace or a debugger. Questions go to a copy, so that they leave no mark.

use std::hash::{Hash, Hasher};

use fleece_runtime::{
    Answer, Context, FrameId, Inspect, IntentionView, LoadView, MOST_QUEUED, Mind, ModuleView, Reason, Sketch,
};
use rustc_hash::FxHasher;

use crate::agent::TwoAplAgent;
use crate::cycle::Cycle;
use crate::view::{self, Viewer};

impl TwoAplAgent {
    fn question<T>(&self, context: &mut Context<'_>, ask: impl FnOnce(&mut Cycle<'_, '_>) -> T) -> T {
        ask(&mut Cycle::new(&mut self.clone(), &mut self.society.lock(), context))
    }
}

impl Inspect for TwoAplAgent {
    fn mind(&self) -> Mind {
        Viewer::new(&self.society.lock(), &self.tree).mind(&self.arrivals)
    }

    fn intentions(&self) -> Vec<IntentionView> {
        Viewer::new(&self.society.lock(), &self.tree).intentions()
    }

    fn sketches(&self) -> Vec<Sketch> {
        let of_instance = |index: usize| {
            self.tree[index].plans.iter().map(move |(id, plan)| {
                let mut hasher = FxHasher::default();
                (
                    plan.front().map(|it| it.origin),
                    plan.hitch.as_ref().map(|it| it.reason()),
                    self.tree.runs(index),
                )
                    .hash(&mut hasher);
                Sketch { id: *id, depth: plan.frames().len(), epoch: 0, mark: hasher.finish() }
            })
        };
        (0..self.tree.size()).flat_map(of_instance).collect()
    }

    fn intention(&self, id: u64, _: usize) -> Option<(usize, IntentionView)> {
        let index = (0..self.tree.size()).find(|&index| self.tree[index].plans.contains_key(&id))?;
        Some((0, Viewer::new(&self.society.lock(), &self.tree).plan(index, id, &self.tree[index].plans[&id])))
    }

    fn queues(&self) -> (Vec<String>, Vec<String>) {
        let (mut events, mut mail) = view::queues(&self.tree, &self.arrivals);
        events.truncate(MOST_QUEUED);
        mail.truncate(MOST_QUEUED);
        (events, mail)
    }

    fn structure_mark(&self) -> u64 {
        let mut hasher = FxHasher::default();
        for member in self.tree.members() {
            let goals: Vec<String> = member.goals.iter().map(crate::print::show_goal).collect();
            (member.id.as_str(), std::mem::discriminant(&member.link), member.mail.len(), goals)
                .hash(&mut hasher);
        }
        hasher.finish()
    }

    fn structure(&self) -> (Vec<LoadView>, Vec<ModuleView>) {
        (Vec::new(), Viewer::new(&self.society.lock(), &self.tree).outlines("main"))
    }

    fn ask(
        &mut self,
        query: &str,
        at: Option<FrameId>,
        most: usize,
        context: &mut Context<'_>,
    ) -> Result<Vec<Answer>, String> {
        self.question(context, |cycle| cycle.answers(query, at, most))
    }

    fn evaluate(
        &mut self,
        term: &str,
        at: Option<FrameId>,
        context: &mut Context<'_>,
    ) -> Result<String, String> {
        self.question(context, |cycle| cycle.value_of(term, at))
    }

    fn change(&mut self, change: &str, at: Option<FrameId>, context: &mut Context<'_>) -> Result<(), String> {
        let society = self.society.clone();
        Cycle::new(self, &mut society.lock(), context).carry_out_typed(change, at)
    }

    fn derive(
        &mut self,
        query: &str,
        at: Option<FrameId>,
        context: &mut Context<'_>,
    ) -> Result<Vec<Reason>, String> {
        self.question(context, |cycle| cycle.derive(query, at))
    }

    fn weigh_plans(
        &mut self,
        goal: &str,
        at: Option<FrameId>,
        context: &mut Context<'_>,
    ) -> Result<Vec<Reason>, String> {
        self.question(context, |cycle| cycle.weigh_rules(goal, at))
    }
}
