//! Which agents of a project run in this process, and joining the nodes that run the others.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use fleece_cluster::{Membership, Node};
use fleece_program::Format;
use fleece_program::agentspeak::libraries::Jar;
use fleece_program::project::{Agent, Project};
use fleece_runtime::{HOME, NodeId, Share, System, Tidings};
use fleece_workspace::{FileSystem, ReadError};

use super::{Shared, StartError, Starter};

pub(super) struct Placement {
    nodes: Vec<String>,
    own: NodeId,
}

impl Placement {
    pub fn new(project: &Project, name: &str) -> Result<Placement, StartError> {
        let nodes: Vec<String> = project.nodes().into_iter().map(str::to_owned).collect();
        let Some(own) = nodes.iter().position(|it| it == name) else {
            let known = match nodes.is_empty() {
                true => format!("it has no nodes; in a project file, write `at \"{name}\"` after an agent"),
                false => format!("it has `{}`", nodes.join("`, `")),
            };
            return Err(StartError::Unusable(format!("the system has no node `{name}`: {known}")));
        };
        Ok(Placement { nodes, own })
    }

    pub fn is_home(&self) -> bool {
        self.own == HOME
    }

    /// The agent's node, unless it is this one.
    pub fn afar(&self, agent: &Agent) -> Option<NodeId> {
        let node = agent.node().and_then(|name| self.nodes.iter().position(|it| it == name));
        Some(node.unwrap_or(HOME)).filter(|node| *node != self.own)
    }
}

/// Keeps the programs and projects that are read, by which the nodes of one system know each other.
pub(super) struct Witness {
    beneath: Arc<dyn FileSystem>,
    texts: Mutex<BTreeMap<PathBuf, Arc<str>>>,
}

impl Witness {
    pub fn over(beneath: Arc<dyn FileSystem>) -> Arc<Witness> {
        Arc::new(Witness { beneath, texts: Mutex::default() })
    }

    fn texts(&self) -> Vec<String> {
        self.texts.lock().unwrap_or_else(PoisonError::into_inner).values().map(|it| it.to_string()).collect()
    }
}

impl FileSystem for Witness {
    fn read(&self, path: &Path) -> Result<Arc<str>, ReadError> {
        let text = self.beneath.read(path)?;
        if Format::of_path(path).is_some() {
            self.texts.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned(), text.clone());
        }
        Ok(text)
    }

    fn jar(&self, jar: Jar, root: &Path) -> Option<PathBuf> {
        self.beneath.jar(jar, root)
    }

    fn host_folder(&self, folder: &Path) -> PathBuf {
        self.beneath.host_folder(folder)
    }

    fn host_sources(&self, host_folder: &Path) -> Vec<PathBuf> {
        self.beneath.host_sources(host_folder)
    }
}

impl Starter<'_> {
    /// Call it once the agents are there. It waits for the other nodes.
    pub(super) fn join_nodes(
        &mut self,
        system: &mut System,
        path: &Path,
        witness: &Witness,
        shared: &Shared,
    ) {
        let Some((settings, Placement { nodes, own })) =
            self.launch.node.as_ref().zip(self.placement.as_ref())
        else {
            return;
        };
        let title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let membership = Membership { title, texts: witness.texts(), nodes: nodes.clone(), own: *own };
        let joined =
            Node::join(settings.clone(), membership, system.remote().clone(), &mut |tidings| match tidings {
                Tidings::Log(line) => system.log(&line),
                Tidings::Report(report) => system.report(report),
                _ => {}
            });
        match joined {
            Ok(node) => {
                let share = Share { own: *own, count: nodes.len() };
                shared.program.spread(share);
                shared.society.iter().for_each(|society| society.spread(share));
                system.spread(Box::new(node), nodes.clone(), *own);
            }
            Err(report) => self.reports.push(report),
        }
    }
}
