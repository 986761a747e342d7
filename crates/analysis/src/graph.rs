//! The whole workspace: its systems, and for each file the loads that it has in them.
//!
//! Projects are walked once per change to an outline, and each file then looks up its own part.

use fleece_program::Format;
use fleece_workspace::CONFIG_FILE;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::labels::{Repeat, repeats};
use crate::{Db, File, Problem, Site, Workspace, agents, file, instances};

/// Where the names of files lead, and what goes wrong on the way.
#[derive(Debug, Default, PartialEq)]
pub struct Edges {
    pub targets: Vec<((File, Site), File)>,
    pub problems: Vec<((File, Site), Problem)>,
}

/// One load of an AgentSpeak file: indexes into the system of `root`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoadId {
    pub root: File,
    pub agent: usize,
    pub load: usize,
}

/// One instance that a 2APL file is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstanceId {
    pub root: File,
    pub instance: usize,
}

/// A file's part in the workspace.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setting {
    /// Whether it is one of the workspace's projects, or a module that is taken as one agent.
    pub is_root: bool,
    pub loads: Vec<LoadId>,
    pub instances: Vec<InstanceId>,
    pub targets: Vec<(Site, File)>,
    pub problems: Vec<(Site, Problem)>,
    pub(crate) repeated_labels: Vec<Repeat>,
}

#[derive(Default)]
struct Graph {
    settings: FxHashMap<File, Setting>,
    targets: FxHashSet<((File, Site), File)>,
}

impl Edges {
    /// Blames each include of a cycle, since any of them may be the wrong one.
    pub(crate) fn cycle(&mut self, sites: &[(File, Site)]) {
        for (start, &place) in sites.iter().enumerate() {
            let files = sites.iter().cycle().skip(start).take(sites.len()).map(|(file, _)| *file).collect();
            self.problems.push((place, Problem::Cycle(files)));
        }
    }
}

impl Graph {
    fn add_system(&mut self, db: &dyn Db, root: File) {
        self.settings.entry(root).or_default().is_root = true;
        let edges = if matches!(file::format(db, root), Format::Mas | Format::TwoApl) {
            let system = instances::system(db, root);
            for (instance, it) in system.instances.iter().enumerate().filter(|(_, it)| !it.is_spare) {
                it.files.iter().for_each(|&file| {
                    self.settings.entry(file).or_default().instances.push(InstanceId { root, instance })
                });
            }
            &system.edges
        } else {
            let system = agents::system(db, root);
            for (agent, it) in system.agents.iter().enumerate() {
                for (load, it) in it.linked.loads.iter().enumerate() {
                    self.settings.entry(it.file).or_default().loads.push(LoadId { root, agent, load });
                }
            }
            for &used in &system.project_files {
                self.settings.entry(used).or_default();
            }
            for repeat in repeats(db, root) {
                self.settings.entry(repeat.blamed.0).or_default().repeated_labels.push(repeat.clone());
            }
            &system.edges
        };
        for &((file, site), target) in &edges.targets {
            if self.targets.insert(((file, site), target)) {
                self.settings.entry(file).or_default().targets.push((site, target));
            }
        }
        edges.problems.iter().for_each(|((file, site), problem)| {
            self.settings.entry(*file).or_default().add_problem(*site, problem)
        });
    }

    fn is_loaded(&self, file: File) -> bool {
        self.settings
            .get(&file)
            .is_some_and(|setting| !setting.loads.is_empty() || !setting.instances.is_empty())
    }
}

impl Setting {
    /// One problem of a kind for each place. Projects come first, so theirs is the one kept.
    fn add_problem(&mut self, site: Site, problem: &Problem) {
        // A guess at the source path does not outweigh a load that found the file.
        let is_outweighed = matches!(problem, Problem::NotFound { project: None, nearby: None, .. })
            && self.targets.iter().any(|(found, _)| *found == site);
        let is_known = |(known_site, known): &(Site, Problem)| {
            *known_site == site && std::mem::discriminant(known) == std::mem::discriminant(problem)
        };
        if !is_outweighed && !self.problems.iter().any(is_known) {
            self.problems.push((site, problem.clone()));
        }
    }
}

#[salsa::tracked(no_eq)]
fn graph(db: &dyn Db) -> FxHashMap<File, Setting> {
    let mut graph = Graph::default();
    let members = || {
        Workspace::get(db)
            .members(db)
            .iter()
            .copied()
            .filter(|it| it.exists(db) && !it.path(db).ends_with(CONFIG_FILE))
    };
    members()
        .filter(|&member| file::format(db, member).is_project())
        .for_each(|project| graph.add_system(db, project));
    // A file that no project loads is an agent of its own, unless another such file includes it.
    let is_module = |member: &File| matches!(file::format(db, *member), Format::AgentSpeak | Format::TwoApl);
    let loose: Vec<File> =
        members().filter(|member| is_module(member) && !graph.is_loaded(*member)).collect();
    let included: FxHashSet<File> = (loose.iter())
        .flat_map(|&it| {
            if file::format(db, it) == Format::TwoApl {
                instances::direct_references(db, it)
            } else {
                agents::direct_includes(db, it)
            }
        })
        .copied()
        .collect();
    let (tops, rest): (Vec<File>, Vec<File>) = loose.into_iter().partition(|file| !included.contains(file));
    for root in tops.into_iter().chain(rest) {
        if !graph.is_loaded(root) {
            graph.add_system(db, root);
        }
    }
    graph.settings
}

#[salsa::tracked]
pub fn setting(db: &dyn Db, file: File) -> Setting {
    graph(db).get(&file).cloned().unwrap_or_default()
}

/// The members and all that they load, by path.
#[salsa::tracked(returns(deref))]
pub fn all_files(db: &dyn Db) -> Vec<File> {
    let members = Workspace::get(db).members(db);
    let listed: FxHashSet<&File> = members.iter().collect();
    // Members come sorted as a rule, which the sort is quick to see.
    let mut files: Vec<File> =
        members.iter().chain(graph(db).keys().filter(|it| !listed.contains(it))).copied().collect();
    files.sort_by_key(|file| file.path(db));
    files.dedup();
    files
}
