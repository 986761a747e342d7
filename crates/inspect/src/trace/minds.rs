//! Puts the state of a system together from the lines of its trace.

use std::collections::BTreeMap;

use fleece_runtime::{BeliefChange, BeliefView, IntentionView, Line, Mind, ModuleView, Record};
use indexmap::{IndexMap, IndexSet};
use serde_json::Value;

use super::{Ending, Listener, Start};
use crate::State;

/// By namespace and predicate, and then by rank. Each is its text, and whether it is a rule.
type Beliefs = IndexMap<(String, String), BTreeMap<i64, (String, bool)>>;

#[derive(Default)]
struct Traced {
    /// What needs no putting together.
    mind: Mind,
    /// By 2APL instance.
    beliefs: IndexMap<Option<String>, Beliefs>,
    intentions: BTreeMap<u64, IntentionView>,
    modules: IndexMap<String, ModuleView>,
    last_round: u64,
}

#[derive(Default)]
pub(super) struct Minds {
    agents: IndexMap<String, Traced>,
    environments: IndexMap<String, Value>,
    ending: Option<Ending>,
}

impl Traced {
    fn change_belief(&mut self, change: &BeliefChange) {
        let beliefs = self.beliefs.entry(change.module.clone()).or_default();
        let clauses = beliefs.entry((change.namespace.clone(), change.predicate.clone())).or_default();
        match &change.text {
            Some(text) => clauses.insert(change.rank, (text.clone(), change.is_rule)),
            None => clauses.remove(&change.rank),
        };
    }

    fn listed(&self, module: Option<&String>, are_rules: bool) -> Vec<BeliefView> {
        let predicates = self.beliefs.get(&module.cloned()).into_iter().flatten();
        let clauses = predicates
            .flat_map(|((namespace, _), clauses)| clauses.values().map(move |clause| (namespace, clause)));
        let wanted = clauses.filter(|(_, (_, is_rule))| *is_rule == are_rules);
        wanted
            .map(|(namespace, (text, _))| BeliefView { text: text.clone(), namespace: namespace.clone() })
            .collect()
    }

    fn into_mind(mut self) -> Mind {
        let mut mind = std::mem::take(&mut self.mind);
        let texts =
            |id: &String, are_rules| self.listed(Some(id), are_rules).into_iter().map(|it| it.text).collect();
        for (id, outline) in &self.modules {
            let plans =
                self.intentions.values().filter(|it| it.module.as_ref() == Some(id)).cloned().collect();
            mind.modules.push(ModuleView {
                beliefs: texts(id, false),
                rules: texts(id, true),
                plans,
                ..outline.clone()
            });
        }
        if mind.modules.is_empty() {
            (mind.beliefs, mind.rules) = (self.listed(None, false), self.listed(None, true));
            mind.intentions = self.intentions.into_values().collect();
            mind = mind.with_goals();
        } else {
            let joined = |part: fn(&ModuleView) -> &Vec<String>| {
                let texts: IndexSet<String> = mind.modules.iter().flat_map(part).cloned().collect();
                texts.into_iter().map(|text| BeliefView { text, namespace: String::new() }).collect()
            };
            (mind.beliefs, mind.rules) = (joined(|it| &it.beliefs), joined(|it| &it.rules));
            mind.goals = mind.modules.iter().flat_map(|it| it.goals.clone()).collect();
            mind.intentions = mind.modules.iter().flat_map(|it| it.plans.clone()).collect();
        }
        mind
    }
}

impl Minds {
    pub fn into_state(self) -> State {
        let Ending { cycles, inactive, mut pictures, status, .. } =
            self.ending.unwrap_or(Ending { status: "cut-off".to_owned(), ..Ending::default() });
        let agents = self.agents.into_iter().map(|(name, traced)| {
            let mind = traced.into_mind();
            let cycles = cycles.get(&name).copied().unwrap_or(mind.cycles);
            (name, Mind { cycles, ..mind })
        });
        let environments = self
            .environments
            .into_iter()
            .map(|(name, state)| (pictures.shift_remove(&name).unwrap_or_default(), name, state));
        State::of_parts(status, agents.collect(), environments, inactive)
    }
}

impl Listener for Minds {
    fn start(&mut self, start: &Start) {
        self.agents = start.agents.iter().map(|name| (name.clone(), Traced::default())).collect();
        self.environments.clone_from(&start.environments);
    }

    fn see(&mut self, line: &Line) {
        if line.record == Record::Death {
            return drop(self.agents.shift_remove(&line.agent));
        }
        let agent = self.agents.entry(line.agent.clone()).or_default();
        // A cycle that changes nothing leaves no line, so only the last line has the true count.
        agent.mind.cycles += u64::from(std::mem::replace(&mut agent.last_round, line.round) != line.round);
        match &line.record {
            Record::Belief(change) => agent.change_belief(change),
            Record::Intention { kept, view } => {
                let mut plans = agent.intentions.remove(&view.id).map(|old| old.plans).unwrap_or_default();
                plans.splice(..plans.len().saturating_sub(*kept), view.plans.iter().cloned());
                agent.intentions.insert(view.id, IntentionView { plans, ..view.clone() });
            }
            Record::Finish { intention } => drop(agent.intentions.remove(intention)),
            Record::Queues { events, mail } => {
                (agent.mind.events, agent.mind.mail) = (events.clone(), mail.clone())
            }
            Record::Loads { loads } => agent.mind.loads.clone_from(loads),
            Record::Module(module) => {
                drop(agent.modules.insert(module.id.clone(), ModuleView::clone(module)))
            }
            Record::Tree { modules } => {
                agent.modules = modules.iter().filter_map(|id| agent.modules.swap_remove_entry(id)).collect();
                agent.beliefs.retain(|id, _| id.as_ref().is_some_and(|id| agent.modules.contains_key(id)));
            }
            Record::Environment { environment, state } => {
                drop(self.environments.insert(environment.clone(), state.clone()))
            }
            _ => {}
        }
    }

    fn end(&mut self, ending: &Ending) {
        self.ending = Some(ending.clone());
    }
}
