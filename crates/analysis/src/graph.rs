//! The whole workspace: its systems, and for each file the loads that it has in them.
//!
//! Projects are walked once per change to an outline, and each file then looks up its own part.

use fleece_program::Format;
use fleece_workspace::CONFIG_FILE;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::labels::label_clashes;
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
    pub loads: Vec<LoadId>,
    pub instances: Vec<InstanceId>,
    pub targets: Vec<(Site, File)>,
    pub problems: Vec<(Site, Problem)>,
}

#[derive(Debug, Default, PartialEq)]
struct Graph {
    settings: FxHashMap<File, Setting>,
    agentspeak_roots: Vec<File>,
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
        self.settings.entry(root).or_default();
        let edges = if matches!(file::format(db, root), Format::Mas | Format::TwoApl) {
            let system = instances::system(db, root);
            for (instance, it) in system.instances.iter().enumerate() {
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
            self.agentspeak_roots.push(root);
            &system.edges
        };
        for &((file, site), target) in &edges.targets {
            let targets = &mut self.settings.entry(file).or_default().targets;
            if !targets.contains(&(site, target)) {
                targets.push((site, target));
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

#[salsa::tracked]
fn graph(db: &dyn Db) -> Graph {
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
    graph
}

#[salsa::tracked]
fn all_label_clashes(db: &dyn Db) -> FxHashMap<File, Vec<(Site, Problem)>> {
    let mut by_file: FxHashMap<File, Vec<(Site, Problem)>> = FxHashMap::default();
    for ((file, site), problem) in graph(db).agentspeak_roots.iter().flat_map(|&root| label_clashes(db, root))
    {
        by_file.entry(*file).or_default().push((*site, problem.clone()));
    }
    by_file
}

#[salsa::tracked]
pub fn setting(db: &dyn Db, file: File) -> Setting {
    let mut setting = graph(db).settings.get(&file).cloned().unwrap_or_default();
    all_label_clashes(db)
        .get(&file)
        .into_iter()
        .flatten()
        .for_each(|(site, problem)| setting.add_problem(*site, problem));
    setting
}

/// The members and all that they load, by path.
#[salsa::tracked(returns(deref))]
pub fn all_files(db: &dyn Db) -> Vec<File> {
    let mut files: Vec<File> =
        graph(db).settings.keys().chain(Workspace::get(db).members(db)).copied().collect();
    files.sort_by_key(|file| file.path(db));
    files.dedup();
    files
}
