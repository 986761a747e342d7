//! Labels that two plans of one agent claim.

use fleece_program::agentspeak::{Compiler, Namespace, Namespaces, same_plan};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::agents::{Agent, system};
use crate::{Db, File, Problem, Site, file, graph};

/// A label that an agent meets twice. That is a problem unless the two plans are the same.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Repeat {
    pub blamed: (File, Site),
    problem: Problem,
    /// Each is a load and its n-th labelled plan.
    plans: [(File, Namespaces, usize); 2],
}

/// This reads no plan, so that the graph does not depend on their bodies.
#[salsa::tracked(returns(deref))]
pub(crate) fn repeats(db: &dyn Db, root: File) -> Vec<Repeat> {
    let (mut repeats, mut seen) = (Vec::new(), FxHashSet::default());
    for agent in &system(db, root).agents {
        let loads = &agent.linked.loads;
        // What an `.include` meets depends on the run, so each batch is judged alone.
        let mut taken: FxHashMap<(usize, Namespace, &str), (usize, usize)> = FxHashMap::default();
        for (id, load) in loads.iter().enumerate() {
            for (nth, (namespace, name)) in file::outline(db, load.file).labels.iter().enumerate() {
                let namespace = load.namespaces.resolve(namespace);
                let first = *taken.entry((agent.batches[id], namespace.clone(), name)).or_insert((id, nth));
                let plans = [first, (id, nth)].map(|(id, nth)| (loads[id].file, &loads[id].namespaces, nth));
                if plans[0] == plans[1] {
                    continue;
                }
                let label = if namespace == Namespace::DEFAULT {
                    name.to_string()
                } else {
                    format!("{namespace}::{name}")
                };
                let (blamed, problem) = clash(db, agent, label, first, (id, nth));
                // From agent to agent only the numbers of the local namespaces differ.
                if seen.insert((blamed, plans.map(|(file, namespaces, nth)| (file, &namespaces.own, nth)))) {
                    let plans = plans.map(|(file, namespaces, nth)| (file, namespaces.clone(), nth));
                    repeats.push(Repeat { blamed, problem, plans });
                }
            }
        }
    }
    repeats
}

/// Those that a file is blamed for, one of a kind for each place.
#[salsa::tracked(returns(deref))]
pub fn clashes(db: &dyn Db, file: File) -> Vec<(Site, Problem)> {
    let (mut clashes, mut blamed) = (Vec::new(), FxHashSet::default());
    for repeat in &graph::setting(db, file).repeated_labels {
        let key = (repeat.blamed.1, std::mem::discriminant(&repeat.problem));
        if !blamed.contains(&key) && !is_same(db, repeat) {
            blamed.insert(key);
            clashes.push((repeat.blamed.1, repeat.problem.clone()));
        }
    }
    clashes
}

fn is_same(db: &dyn Db, repeat: &Repeat) -> bool {
    let [first, second] = repeat.plans.each_ref().map(|(file, namespaces, nth)| {
        let plan = file::module(db, *file).labelled_plan(*nth)?;
        Some(Compiler::default().compile_plan(plan).filled(namespaces))
    });
    first.zip(second).is_none_or(|(first, second)| same_plan(&first, &second))
}

fn clash(
    db: &dyn Db,
    agent: &Agent,
    label: String,
    first: (usize, usize),
    second: (usize, usize),
) -> ((File, Site), Problem) {
    let loads = &agent.linked.loads;
    let place = |(load, nth): (usize, usize)| (loads[load].file, Site::Label(nth));
    let is_in_jar = fleece_program::search::split_jar(loads[second.0].file.path(db)).is_some();
    let (first_place, second_place, agent_name) = (place(first), place(second), agent.name(db));
    if first_place != second_place {
        let (blamed, first) =
            if is_in_jar { (first_place, second_place) } else { (second_place, first_place) };
        return (blamed, Problem::LabelTaken { label, agent: agent_name, first });
    }
    // The include to blame is the one where the two routes to the file part.
    let shared: Vec<usize> = agent.linked.ancestry(first.0).collect();
    let mut route = agent.linked.ancestry(second.0).filter_map(|load| loads[load].parent);
    let include = route
        .find(|(load, _)| shared.contains(load))
        .map(|(load, index)| (loads[load].file, Site::Include(index)));
    (
        include.unwrap_or(second_place),
        Problem::LabelLoadedTwice { label, agent: agent_name, plan: second_place },
    )
}
