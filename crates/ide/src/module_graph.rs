//! A system's agents, their loads or instances, and what passes between them.

mod notation;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use fleece_analysis::instances::{self, Instance, Link};
use fleece_analysis::{Db, File, agents, file};
use fleece_program::agentspeak::{Namespace, Number};
use fleece_program::twoapl::{Id, overlap};
use fleece_program::{Format, Role, Sort};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ModuleGraph {
    pub groups: Vec<Group>,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

/// An agent, or a sharing scope inside one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub title: String,
    pub parent: Option<usize>,
}

/// A load, an instance, a library or an environment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub lines: Vec<String>,
    pub group: Option<usize>,
    pub path: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeKind {
    Loads,
    Sends,
    Shares,
}

/// The most names on one edge.
const MOST_NAMES: usize = 8;

fn listed(names: BTreeSet<String>) -> String {
    let rest = names.len().checked_sub(MOST_NAMES + 1).map(|rest| format!("and {} more", rest + 1));
    names.into_iter().take(MOST_NAMES).chain(rest).collect::<Vec<_>>().join(", ")
}

/// With the number of a name that is known only at run time left out.
fn shown(namespace: &Namespace) -> String {
    match namespace {
        Namespace::Fresh(Number::AtRunTime(_)) => "a new namespace".to_owned(),
        other => other.to_string(),
    }
}

impl ModuleGraph {
    fn group(&mut self, title: String, parent: Option<usize>) -> usize {
        self.groups.push(Group { title, parent });
        self.groups.len() - 1
    }

    fn node(&mut self, lines: Vec<String>, group: Option<usize>, path: Option<&std::path::Path>) -> usize {
        self.nodes.push(Node { lines, group, path: path.map(PathBuf::from) });
        self.nodes.len() - 1
    }

    fn edge(&mut self, from: usize, to: usize, kind: EdgeKind, label: impl Into<String>) {
        self.edges.push(Edge { from, to, kind, label: label.into() });
    }

    fn add_agentspeak(&mut self, db: &dyn Db, root: File) {
        let (system, mut firsts) = (agents::system(db, root), Vec::new());
        for agent in &system.agents {
            let count = agent.declaration.as_ref().map_or(1, |it| it.count());
            let title = agent.name(db) + &if count > 1 { format!(" ×{count}") } else { String::new() };
            let (group, first) = (Some(self.group(title, None)), self.nodes.len());
            for load in &agent.linked.loads {
                let locals: BTreeSet<String> = load.namespaces.locals.iter().map(shown).collect();
                let locals = (!locals.is_empty()).then(|| format!("local: {}", listed(locals)));
                let lines = [load.file.name(db), format!("in {}", shown(&load.namespaces.own))];
                let node =
                    self.node(lines.into_iter().chain(locals).collect(), group, Some(load.file.path(db)));
                if let Some((parent, index)) = load.parent {
                    let at_run_time =
                        file::outline(db, agent.linked.loads[parent].file).includes[index].at_run_time;
                    self.edge(
                        first + parent,
                        node,
                        EdgeKind::Loads,
                        if at_run_time { ".include" } else { "" },
                    );
                }
            }
            for (namespace, library) in &agent.libraries {
                let node = self.node(vec![library.path(), format!("in {}", shown(namespace))], group, None);
                self.edge(first, node, EdgeKind::Loads, "");
            }
            firsts.push(first);
        }
        let mut receivers = BTreeMap::new();
        let mut messages: BTreeMap<(usize, usize), BTreeSet<String>> = BTreeMap::new();
        for (agent, first) in system.agents.iter().zip(&firsts) {
            for (index, load) in agent.linked.loads.iter().enumerate() {
                for sent in
                    file::mentions(db, load.file).iter().filter(|it| it.is_sent && it.sort != Sort::Variable)
                {
                    let is_receiver = |it: &agents::Agent| {
                        it.declaration.iter().zip(&sent.receiver).any(|(it, name)| it.answers_to(name))
                    };
                    let receiver = receivers
                        .entry(&sent.receiver)
                        .or_insert_with(|| system.agents.iter().position(is_receiver));
                    let Some(receiver) = *receiver else { continue };
                    let sign = if sent.sort == Sort::Goal {
                        "!"
                    } else if sent.role == Role::Uses {
                        "?"
                    } else {
                        ""
                    };
                    messages
                        .entry((first + index, firsts[receiver]))
                        .or_default()
                        .insert(format!("{sign}{}", sent.subject));
                }
            }
        }
        messages
            .into_iter()
            .for_each(|((from, to), names)| self.edge(from, to, EdgeKind::Sends, listed(names)));
    }

    fn add_twoapl(&mut self, db: &dyn Db, root: File) {
        let system = instances::system(db, root);
        let all = &system.instances;
        let (mut agents, mut scopes) = (BTreeMap::new(), BTreeMap::new());
        for (index, instance) in all.iter().enumerate() {
            let agent =
                *agents.entry(&instance.agent).or_insert_with(|| self.group(instance.agent.clone(), None));
            let is_shared = system.scope_of(index).len() > 1;
            let scope = is_shared.then(|| {
                *scopes
                    .entry(instance.scope)
                    .or_insert_with(|| self.group("sharing scope".to_owned(), Some(agent)))
            });
            let merged: BTreeSet<String> = instance.files[1..].iter().map(|it| it.name(db)).collect();
            let merged = (!merged.is_empty()).then(|| format!("with {}", listed(merged)));
            let entries = shared_entries(db, instance, instance);
            let interface = (!entries.is_empty()).then(|| format!("interface: {}", listed(entries)));
            let lines = [instance.files[0].name(db)].into_iter().chain(merged).chain(interface).collect();
            self.node(lines, scope.or(Some(agent)), Some(instance.files[0].path(db)));
        }
        for (index, instance) in all.iter().enumerate() {
            let named = |verb: &str, (Id::Name(name) | Id::Variable(_, name)): &Id| format!("{verb} {name}");
            let label = match &instance.link {
                Link::Main | Link::Section(..) => String::new(),
                Link::Included(id) => named("include", id),
                Link::Secluded(id) => named("seclude", id),
                Link::Inactive(id) => named("create", id),
            };
            instance.parent.into_iter().for_each(|parent| self.edge(parent, index, EdgeKind::Loads, &label));
            if instance.is_spare || shared_entries(db, instance, instance).is_empty() {
                continue;
            }
            for &other in system.scope_of(index).iter().filter(|&&other| other < index) {
                let entries = shared_entries(db, instance, &all[other]);
                if !entries.is_empty() {
                    self.edge(other, index, EdgeKind::Shares, listed(entries));
                }
            }
        }
    }
}

/// The entries of one interface that meet one of the other.
fn shared_entries(db: &dyn Db, a: &Instance, b: &Instance) -> BTreeSet<String> {
    let entries = |it: &Instance| {
        it.files.iter().flat_map(|&file| &file::twoapl_outline(db, file).interface).collect::<Vec<_>>()
    };
    let (ours, theirs) = (entries(a), entries(b));
    let met = ours.into_iter().filter(|ours| theirs.iter().any(|theirs| overlap(&[ours, theirs])));
    met.filter_map(|entry| Some(format!("{}/{}", entry.as_literal()?.functor, entry.arguments().len())))
        .collect()
}

/// `root` is a project file, or a module to be taken as one agent.
pub(crate) fn module_graph(db: &dyn Db, root: File) -> ModuleGraph {
    let (mut graph, format) = (ModuleGraph::default(), file::format(db, root));
    match format {
        Format::Mas | Format::TwoApl | Format::Prolog => graph.add_twoapl(db, root),
        Format::AgentSpeak | Format::Mas2j | Format::Jcm => graph.add_agentspeak(db, root),
    }
    if format.is_project() {
        let parts = file::project(db, root).parts.iter();
        let worlds =
            parts.filter(|it| matches!(it.kind.as_str(), "environment" | "workspace" | "organisation"));
        for (kind, name) in worlds.map(|it| (it.kind.clone(), it.class().to_owned())).collect::<BTreeSet<_>>()
        {
            graph.node(vec![kind, name], None, None);
        }
    }
    graph
}
