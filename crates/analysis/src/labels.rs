//! Labels that two plans of one agent claim.

use fleece_program::agentspeak::{Compiler, Load, Namespace, same_plan};
use rustc_hash::FxHashMap;

use crate::agents::{Agent, system};
use crate::{Db, File, Problem, Site, file};

/// Only a label that occurs twice makes this read plans, and so depend on their bodies.
#[salsa::tracked(returns(deref))]
pub(crate) fn label_clashes(db: &dyn Db, root: File) -> Vec<((File, Site), Problem)> {
    let mut clashes = Vec::new();
    for agent in &system(db, root).agents {
        // What an `.include` meets depends on the run, so each batch is judged alone.
        let mut taken: FxHashMap<(usize, Namespace, &str), (usize, usize)> = FxHashMap::default();
        for (id, load) in agent.linked.loads.iter().enumerate() {
            for (nth, (namespace, name)) in file::outline(db, load.file).labels.iter().enumerate() {
                let namespace = load.namespaces.resolve(namespace);
                let first = *taken.entry((agent.batches[id], namespace.clone(), name)).or_insert((id, nth));
                if first != (id, nth) && !is_same(db, (&agent.linked.loads[first.0], first.1), (load, nth)) {
                    let label = if namespace == Namespace::DEFAULT {
                        name.to_string()
                    } else {
                        format!("{namespace}::{name}")
                    };
                    clashes.push(clash(db, agent, label, first, (id, nth)));
                }
            }
        }
    }
    clashes
}

fn is_same(db: &dyn Db, first: (&Load<File>, usize), second: (&Load<File>, usize)) -> bool {
    let plan = |(load, nth): (&Load<File>, usize)| {
        let plan = file::module(db, load.file).labelled_plan(nth)?;
        Some(Compiler::default().compile_plan(plan).filled(&load.namespaces))
    };
    plan(first).zip(plan(second)).is_none_or(|(first, second)| same_plan(&first, &second))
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
