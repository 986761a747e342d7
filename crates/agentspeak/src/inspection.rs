//! What an agent shows to a trace or a debugger. Questions go to a copy, so that they leave no mark.

use std::hash::{Hash, Hasher};

use fleece_runtime::{
    Answer, Context, FrameId, Inspect, IntentionView, LoadView, MOST_QUEUED, Mind, ModuleView, Reason, Sketch,
};
use rustc_hash::FxHasher;

use crate::agent::AgentSpeakAgent;
use crate::cycle::Cycle;

impl Inspect for AgentSpeakAgent {
    fn mind(&self) -> Mind {
        self.view()
    }

    fn intentions(&self) -> Vec<IntentionView> {
        let mut views: Vec<IntentionView> = self
            .agenda
            .intentions()
            .map(|(intention, wait)| self.intention_view(intention, wait, 0))
            .collect();
        views.sort_by_key(|view| view.id);
        views
    }

    fn sketches(&self) -> Vec<Sketch> {
        let sketches = self.agenda.intentions().map(|(intention, wait)| {
            let (mut hasher, top) = (FxHasher::default(), intention.frames().last());
            (
                top.map(|it| (it.body.origin(), it.is_back)),
                wait.map(std::mem::discriminant),
                intention.is_suspended,
            )
                .hash(&mut hasher);
            Sketch {
                id: intention.id,
                depth: intention.frames().len(),
                mark: hasher.finish(),
                epoch: intention.tidied.1,
            }
        });
        sketches.collect()
    }

    fn intention(&self, id: u64, unchanged: usize) -> Option<(usize, IntentionView)> {
        let (intention, wait) = self.agenda.intentions().find(|(it, _)| it.id == id)?;
        // Under late binding a plan's callers lose options with it.
        let view = self.intention_view(intention, wait, if self.options.binds_late { 0 } else { unchanged });
        Some((intention.frames().len() - view.plans.len(), view))
    }

    fn queues(&self) -> (Vec<String>, Vec<String>) {
        (self.event_texts().take(MOST_QUEUED).collect(), self.mail_texts().take(MOST_QUEUED).collect())
    }

    fn structure_mark(&self) -> u64 {
        let (mut hasher, loads) = (FxHasher::default(), &self.modules.loads);
        (
            loads.len(),
            loads.last().map(|it| (&it.file, it.namespace.as_str(), it.locals.first().map(|it| it.as_str()))),
        )
            .hash(&mut hasher);
        hasher.finish()
    }

    fn structure(&self) -> (Vec<LoadView>, Vec<ModuleView>) {
        (self.load_views(), Vec::new())
    }

    fn ask(
        &mut self,
        query: &str,
        at: Option<FrameId>,
        most: usize,
        context: &mut Context<'_>,
    ) -> Result<Vec<Answer>, String> {
        Cycle::new(&mut self.clone(), context).answers(query, at, most)
    }

    fn evaluate(
        &mut self,
        term: &str,
        at: Option<FrameId>,
        context: &mut Context<'_>,
    ) -> Result<String, String> {
        Cycle::new(&mut self.clone(), context).value_of(term, at)
    }

    fn change(&mut self, change: &str, at: Option<FrameId>, context: &mut Context<'_>) -> Result<(), String> {
        Cycle::new(self, context).carry_out_typed(change, at)
    }

    fn derive(
        &mut self,
        query: &str,
        at: Option<FrameId>,
        context: &mut Context<'_>,
    ) -> Result<Vec<Reason>, String> {
        Cycle::new(&mut self.clone(), context).derive(query, at)
    }

    fn weigh_plans(
        &mut self,
        goal: &str,
        at: Option<FrameId>,
        context: &mut Context<'_>,
    ) -> Result<Vec<Reason>, String> {
        Cycle::new(&mut self.clone(), context).weigh_plans(goal, at)
    }
}
