//! The loads of AgentSpeak agents: which file each reads into which namespace.

mod builder;

use std::path::PathBuf;

use fleece_program::agentspeak::libraries::Library;
use fleece_program::agentspeak::{Linked, Namespace};
use fleece_program::project::{self, Project};
use fleece_program::search::{Found, SearchPath};
use fleece_program::{Format, search};
use rustc_hash::FxHashMap;

use self::builder::Builder;
use crate::database::Probe;
use crate::graph::Edges;
use crate::roster::Roster;
use crate::{Db, File, Site, Workspace, file};

/// The agents of one project, or of a file that no project names.
#[derive(Debug, Default, PartialEq)]
pub struct System {
    pub agents: Vec<Agent>,
    pub edges: Edges,
    /// What its project needs besides the agents' programs.
    pub parts: Vec<project::Part>,
    /// Its project file, and those that it uses.
    pub project_files: Vec<File>,
    /// Those that its project declares, also if their programs were not found.
    pub declared: Vec<project::Agent>,
    /// Whether each of those has its program.
    pub has_all_programs: bool,
    /// The files that its agents load, in the order of their first loads.
    pub modules: Vec<File>,
    /// Of `agents`.
    pub roster: Roster,
    declared_roster: Roster,
    /// Each is an agent and one of its loads, in order.
    loads_by_file: FxHashMap<File, Vec<(usize, usize)>>,
}

fn goes_by(agent: &project::Agent, name: &str) -> bool {
    agent.answers_to(name) || agent.name.value == name
}

impl System {
    /// The declarations of that name, or with an instance of that name.
    pub fn declared_as(&self, name: &str) -> impl Iterator<Item = &project::Agent> {
        self.declared_roster
            .candidates(name)
            .map(|index| &self.declared[index])
            .filter(move |it| goes_by(it, name))
    }

    /// The agents that a message reaches, in order. `None` if it may be any, as when its receiver is not declared.
    pub fn receivers(&self, receiver: Option<&str>) -> Option<Vec<usize>> {
        let name = receiver.filter(|name| self.declared_as(name).next().is_some())?;
        let is_named =
            |index: &usize| self.agents[*index].declaration.as_ref().is_some_and(|it| goes_by(it, name));
        let mut named: Vec<usize> = self.roster.candidates(name).filter(is_named).collect();
        named.sort_unstable();
        named.dedup();
        Some(named)
    }

    /// The indexes of a file's loads, each after that of its agent. With an agent, only those of that one.
    pub fn loads_of(&self, file: File, agent: Option<usize>) -> &[(usize, usize)] {
        let all = self.loads_by_file.get(&file).map_or(&[][..], Vec::as_slice);
        agent.map_or(all, |agent| {
            &all[all.partition_point(|it| it.0 < agent)..all.partition_point(|it| it.0 <= agent)]
        })
    }
}

#[derive(Debug, PartialEq)]
pub struct Agent {
    /// `None` for one that `.create_agent` starts.
    pub declaration: Option<project::Agent>,
    /// The loads of its first instance: those at start-up, then those that `.include` can make.
    pub linked: Linked<File>,
    /// For each load, the one that it is read together with: the main file's, or that of an `.include`.
    pub batches: Vec<usize>,
    /// How far each instance moves the counter on.
    pub numbers_per_instance: u32,
    /// The well-known modules that it loads from jars that are not at hand.
    pub libraries: Vec<(Namespace, &'static Library)>,
    /// Whether it includes a file that is missing or out of sight.
    pub is_incomplete: bool,
}

impl Agent {
    pub fn main_file(&self) -> File {
        self.linked.loads[0].file
    }

    pub fn name(&self, db: &dyn Db) -> String {
        let created = || format!("an agent created from {}", self.main_file().name(db));
        self.declaration.as_ref().map_or_else(created, |declaration| declaration.name.value.clone())
    }
}

/// The nearest project files above a file that none of them names. It may be started by one of their agents.
fn projects_above(db: &dyn Db, file: File) -> &[File] {
    let by_folder = projects_by_folder(db);
    file.path(db).ancestors().find_map(|folder| by_folder.get(folder)).map_or(&[], Vec::as_slice)
}

#[salsa::tracked]
fn projects_by_folder(db: &dyn Db) -> FxHashMap<PathBuf, Vec<File>> {
    let mut by_folder: FxHashMap<PathBuf, Vec<File>> = FxHashMap::default();
    for &member in Workspace::get(db).members(db) {
        if matches!(file::format(db, member), Format::Mas2j | Format::Jcm) {
            by_folder.entry(member.folder(db).to_owned()).or_default().push(member);
        }
    }
    by_folder
}

#[salsa::tracked]
fn guessed_search_path(db: &dyn Db, root: File) -> SearchPath {
    let mut search = SearchPath::around(root.path(db));
    for &project in projects_above(db, root) {
        search.also(&file::project(db, project).search_path(project.path(db), &Probe(db)));
    }
    search
}

/// The files that a file includes, were it an agent of its own.
#[salsa::tracked(returns(deref))]
pub(crate) fn direct_includes(db: &dyn Db, root: File) -> Vec<File> {
    let includes = &file::outline(db, root).includes;
    if includes.is_empty() {
        return Vec::new();
    }
    let mut builder = Builder::new(db, root, guessed_search_path(db, root).clone());
    includes
        .iter()
        .enumerate()
        .filter_map(|(index, include)| builder.find_include(root, None, index, include))
        .collect()
}

/// `root` is a project file, or a module to be taken as one agent.
#[salsa::tracked]
pub fn system(db: &dyn Db, root: File) -> System {
    if !file::format(db, root).is_project() {
        let mut builder = Builder::new(db, root, guessed_search_path(db, root).clone());
        let name = root.path(db).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        builder.agent(
            root,
            Some(project::Agent::new(fleece_program::Spanned::new(name, Default::default()), None)),
        );
        return builder.finish();
    }
    let read = |path: &std::path::Path| {
        Some(db.file(path)).filter(|it| it.exists(db)).map(|it| file::project(db, it).clone())
    };
    let (project, paths) = Project::with_uses(root.path(db), read).unwrap_or_default();
    let mut builder = Builder::new(db, root, project.search_path(root.path(db), &Probe(db)));
    builder.system.parts = project.parts;
    builder.system.declared.clone_from(&project.agents);
    builder.system.project_files = paths.iter().map(|path| db.file(path)).collect();
    for used in &file::project(db, root).uses {
        let found = db.file(&search::join(root.folder(db), &used.value));
        let found = if found.exists(db) { Found::File(found.path(db).to_owned()) } else { Found::Nothing };
        builder.accept(found, &used.value, (root, Site::InProject(used.range)), false, false);
    }
    for agent in project.agents.into_iter().filter(|agent| agent.count() > 0) {
        let source = agent.source();
        let place = (db.file(&paths[agent.declared_in]), Site::InProject(source.range));
        let found = builder.search.find(&source.value, None, &Probe(db));
        let is_guess = found == Found::Nothing;
        if let Some(main) = builder.accept(found, &source.value, place, true, false) {
            // The includes of a file that was only guessed would fail for the same one reason.
            builder.search.is_guessed = is_guess;
            builder.agent(main, Some(agent));
            builder.search.is_guessed = false;
        }
    }
    builder.finish()
}
