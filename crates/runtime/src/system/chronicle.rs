//! Turns the changes of a mind into lines of the trace, at a cost that goes with the change and not with the mind.

use rustc_hash::FxHashMap;

use crate::{Agent, LoadView, ModuleView, Record, Sketch};

/// Listing so many of an agent's imports is worth one cycle. One with more has them listed less often.
const IMPORTS_PER_CYCLE: usize = 200;

/// What the trace has last said of one agent.
#[derive(Clone, Default)]
pub(super) struct Chronicle {
    sketches: FxHashMap<u64, Sketch>,
    queues: (Vec<String>, Vec<String>),
    structure_mark: Option<u64>,
    loads: Vec<LoadView>,
    modules: Vec<ModuleView>,
    /// The cycles since a change of beliefs that the imports do not show yet.
    stale_for: Option<usize>,
}

/// What the lines of the cycle at hand have told.
#[derive(Clone, Default)]
pub(crate) struct Told {
    /// The intentions that took a step or a plan.
    pub intentions: Vec<u64>,
    pub has_beliefs: bool,
}

impl Chronicle {
    pub fn update(&mut self, agent: &dyn Agent, news: Told, follows_minds: bool) -> Vec<Record> {
        let (mut records, sketches) = (Vec::new(), agent.sketches());
        let mut known =
            std::mem::replace(&mut self.sketches, sketches.iter().map(|it| (it.id, *it)).collect());
        for sketch in sketches {
            let old = known.remove(&sketch.id);
            if follows_minds && (old != Some(sketch) || news.intentions.contains(&sketch.id)) {
                // A plan that was returned to has moved on, even if another is on top of it again.
                let touched = |old: Sketch| {
                    old.depth.min(sketch.depth).saturating_sub(if old.depth > sketch.depth { 2 } else { 1 })
                };
                let changed = agent
                    .intention(sketch.id, old.filter(|old| old.epoch == sketch.epoch).map_or(0, touched));
                records.extend(changed.map(|(kept, view)| Record::Intention { kept, view }));
            }
        }
        let mut ended: Vec<u64> =
            known.into_keys().chain(news.intentions).filter(|id| !self.sketches.contains_key(id)).collect();
        ended.sort_unstable();
        ended.dedup();
        records.extend(ended.into_iter().map(|intention| Record::Finish { intention }));
        if follows_minds {
            let queues = agent.queues();
            if queues != self.queues {
                self.queues.clone_from(&queues);
                records.push(Record::Queues { events: queues.0, mail: queues.1 });
            }
            let has_news = news.has_beliefs && !self.modules.is_empty();
            self.stale_for = self.stale_for.map(|cycles| cycles + 1).or(has_news.then_some(1));
            let imports: usize = self.modules.iter().map(|it| it.imported_beliefs.len()).sum();
            if self.structure_mark != Some(agent.structure_mark())
                || self.stale_for.is_some_and(|it| it * IMPORTS_PER_CYCLE >= imports)
            {
                records.extend(self.structure(agent));
            }
        }
        records
    }

    pub fn structure(&mut self, agent: &dyn Agent) -> Vec<Record> {
        let ((loads, modules), mut records) = (agent.structure(), Vec::new());
        if loads != self.loads {
            records.push(Record::Loads { loads: loads.clone() });
        }
        let known: FxHashMap<&str, &ModuleView> =
            self.modules.iter().map(|it| (it.id.as_str(), it)).collect();
        let changed = modules.iter().filter(|it| known.get(it.id.as_str()) != Some(it));
        records.extend(changed.map(|it| Record::Module(Box::new(it.clone()))));
        if !modules.iter().map(|it| &it.id).eq(self.modules.iter().map(|it| &it.id)) {
            records.push(Record::Tree { modules: modules.iter().map(|it| it.id.clone()).collect() });
        }
        (self.loads, self.modules) = (loads, modules);
        (self.structure_mark, self.stale_for) = (Some(agent.structure_mark()), None);
        records
    }
}
