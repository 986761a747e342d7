//! The loads of AgentSpeak agents: which file each reads into which namespace.

use std::path::PathBuf;
use std::sync::Arc;

use fleece_program::agentspeak::libraries::Library;
use fleece_program::agentspeak::{
    Counter, Include, IncludeTarget, Linked, Linker, MAX_LOADS, Namespace, Outline, Refusal, link,
};
use fleece_program::project::{self, Project};
use fleece_program::search::{Found, SearchPath};
use fleece_program::{Format, search};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::database::Probe;
use crate::graph::Edges;
use crate::nearby::nearby;
use crate::roster::Roster;
use crate::{Db, File, Problem, Site, Workspace, file};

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

/// All that decides where an include leads, within one system.
#[derive(PartialEq, Eq, Hash)]
struct Sought {
    file: File,
    index: usize,
    has_includer: bool,
    is_guessed: bool,
    /// For `.include`, which looks beside the agent's main file.
    main: Option<File>,
}

struct Builder<'db> {
    db: &'db dyn Db,
    root: File,
    search: SearchPath,
    at_start: Counter,
    at_run_time: Counter,
    system: System,
    /// The main file of the agent being linked, and whether the link under way starts there.
    main: (File, bool),
    /// The libraries that the link under way has met: the load, the index of the include, and the library.
    libraries: Vec<(usize, usize, &'static Library)>,
    library_found: Option<&'static Library>,
    /// Whether an include of the agent being linked has led nowhere.
    has_missed: bool,
    /// So that a module that many agents share has its includes sought once.
    found: FxHashMap<Sought, (Option<File>, Option<&'static Library>)>,
}

impl<'db> Builder<'db> {
    fn new(db: &'db dyn Db, root: File, search: SearchPath) -> Builder<'db> {
        let (at_start, at_run_time) =
            (Counter::default(), Counter { used: 0, at_run_time: true, ..Counter::default() });
        let (system, libraries) = (System::default(), Vec::new());
        Builder {
            db,
            root,
            search,
            at_start,
            at_run_time,
            system,
            main: (root, true),
            libraries,
            library_found: None,
            has_missed: false,
            found: FxHashMap::default(),
        }
    }

    fn finish(mut self) -> System {
        let mut seen: FxHashSet<File> = self.system.agents.iter().map(Agent::main_file).collect();
        let mut next = 0;
        while let Some(&creator) = self.system.modules.get(next) {
            for name in &file::outline(self.db, creator).created_agents {
                if let Found::File(path) = self.search.find(name, None, &Probe(self.db))
                    && seen.insert(self.db.file(&path))
                {
                    self.agent(self.db.file(&path), None);
                }
            }
            next += 1;
        }
        let (agents, declared) = (&self.system.agents, &self.system.declared);
        let declarations =
            || agents.iter().enumerate().filter_map(|(index, it)| Some((index, it.declaration.as_ref()?)));
        self.system.roster = Roster::of(declarations());
        self.system.declared_roster = Roster::of(declared.iter().enumerate());
        self.system.has_all_programs =
            declarations().count() == declared.iter().filter(|it| it.count() > 0).count();
        // A file that `.save_agent` writes need not be there yet.
        let saved: FxHashSet<&str> = (self.system.modules.iter())
            .flat_map(|&module| &file::outline(self.db, module).saved_files)
            .map(|name| name.as_str())
            .collect();
        self.system.edges.problems.retain(|(_, it)| !matches!(it, Problem::NotFound { name, is_module: false, .. } if saved.contains(name.as_str())));
        self.system
    }

    fn agent(&mut self, main: File, declaration: Option<project::Agent>) {
        if file::format(self.db, main) != Format::AgentSpeak {
            return;
        }
        let (before, instances) = (self.at_start.used, declaration.as_ref().map_or(0, project::Agent::count));
        let (linked, batches, libraries) = Default::default();
        let mut agent =
            Agent { declaration, linked, batches, numbers_per_instance: 0, libraries, is_incomplete: false };
        self.main = (main, true);
        self.link_into(&mut agent, main, Namespace::DEFAULT, None);
        agent.numbers_per_instance = self.at_start.used - before;
        self.at_start.used = before.saturating_add(agent.numbers_per_instance.saturating_mul(instances));
        self.main = (main, false);
        self.follow_actions(&mut agent);
        agent.is_incomplete = std::mem::take(&mut self.has_missed);
        for (index, load) in agent.linked.loads.iter().enumerate() {
            let loads = self.system.loads_by_file.entry(load.file).or_default();
            self.system.modules.extend(loads.is_empty().then_some(load.file));
            loads.push((self.system.agents.len(), index));
        }
        self.system.agents.push(agent);
    }

    /// Adds what each `.include` loads, once for each namespace that it can name.
    fn follow_actions(&mut self, agent: &mut Agent) {
        let mut followed: FxHashSet<(File, usize, String)> = FxHashSet::default();
        let mut load = 0;
        while load < agent.linked.loads.len().min(MAX_LOADS) {
            let includer = agent.linked.loads[load].file;
            for (index, include) in
                file::outline(self.db, includer).includes.iter().enumerate().filter(|(_, it)| it.at_run_time)
            {
                let namespace = match &include.target {
                    IncludeTarget::Namespace(namespace) => {
                        agent.linked.loads[load].namespaces.resolve(namespace)
                    }
                    IncludeTarget::Variable(name) => Namespace::Chosen(name.clone()),
                };
                if !followed.insert((includer, index, namespace.to_string())) {
                    continue;
                }
                if let Some(file) = self.find_include(includer, Some(includer), index, include) {
                    self.link_into(agent, file, namespace, Some((load, index)));
                } else {
                    agent.libraries.extend(self.library_found.map(|library| (namespace, library)));
                }
            }
            load += 1;
        }
    }

    fn link_into(
        &mut self,
        agent: &mut Agent,
        file: File,
        namespace: Namespace,
        parent: Option<(usize, usize)>,
    ) {
        let at_start = parent.is_none() && agent.declaration.is_some();
        let mut counter = if at_start { self.at_start.clone() } else { self.at_run_time.clone() };
        let linked = link(file, namespace, &mut counter, self);
        *(if at_start { &mut self.at_start } else { &mut self.at_run_time }) = counter;
        for &(load, index, refusal) in &linked.refused {
            self.refuse(&linked, load, index, refusal);
        }
        for (load, index, library) in std::mem::take(&mut self.libraries) {
            let load = &linked.loads[load];
            if let IncludeTarget::Namespace(namespace) =
                &file::outline(self.db, load.file).includes[index].target
            {
                agent.libraries.push((load.namespaces.resolve(namespace), library));
            }
        }
        let first = agent.linked.loads.len();
        for mut load in linked.loads {
            load.parent = load.parent.map(|(load, index)| (first + load, index)).or(parent);
            agent.linked.loads.push(load);
            agent.batches.push(first);
        }
    }

    fn refuse(&mut self, linked: &Linked<File>, load: usize, index: usize, refusal: Refusal) {
        let place = (linked.loads[load].file, Site::Include(index));
        match refusal {
            Refusal::TooDeep => self.system.edges.problems.push((place, Problem::TooDeep)),
            Refusal::TooMany => self.system.edges.problems.push((place, Problem::TooManyLoads)),
            Refusal::Cycle(open) => {
                let inner = linked
                    .ancestry(load)
                    .take_while(|&load| load != open)
                    .filter_map(|load| linked.loads[load].parent);
                let mut sites: Vec<(File, Site)> =
                    inner.map(|(load, index)| (linked.loads[load].file, Site::Include(index))).collect();
                sites.reverse();
                sites.push(place);
                if !self.is_artefact_of_guess(&sites) {
                    self.system.edges.cycle(&sites);
                }
            }
        }
    }

    /// Whether a project that the file may belong to would lead an include of this cycle to another file.
    fn is_artefact_of_guess(&self, sites: &[(File, Site)]) -> bool {
        let db = self.db;
        let leads_elsewhere = |search: SearchPath| {
            sites.iter().zip(sites.iter().cycle().skip(1)).any(|(&(from, site), (next, _))| {
                let Site::Include(index) = site else { return false };
                let found = search.find(&file::outline(db, from).includes[index].path, None, &Probe(db));
                matches!(found, Found::File(path) if path != next.path(db))
            })
        };
        self.search.is_guessed
            && projects_above(db, self.root)
                .iter()
                .map(|&it| file::project(db, it).search_path(it.path(db), &Probe(db)))
                .any(leads_elsewhere)
    }

    fn find_include(
        &mut self,
        file: File,
        includer: Option<File>,
        index: usize,
        include: &Include,
    ) -> Option<File> {
        let (db, is_guessed, main) =
            (self.db, self.search.is_guessed, include.at_run_time.then_some(self.main.0));
        let sought = Sought { file, index, has_includer: includer.is_some(), is_guessed, main };
        let (included, library) = self.found.get(&sought).copied().unwrap_or_else(|| {
            let near = self.search.near(include, self.main.0.path(db), includer.map(|it| it.path(db)));
            let found = self.search.find(&include.path, near, &Probe(db));
            let included =
                self.accept(found, &include.path, (file, Site::Include(index)), false, include.in_block);
            let included = included.filter(|it| file::format(db, *it) == Format::AgentSpeak);
            *self.found.entry(sought).or_insert((included, self.library_found))
        });
        self.library_found = library;
        self.has_missed |= included.is_none() && self.library_found.is_none();
        included
    }

    /// Records where a name leads, or that it leads nowhere. Analysis goes on with a file that was probably meant.
    fn accept(
        &mut self,
        found: Found,
        name: &str,
        place: (File, Site),
        is_module: bool,
        in_block: bool,
    ) -> Option<File> {
        self.library_found = None;
        let file = match found {
            Found::File(path) => self.db.file(&path),
            Found::Elsewhere => return None,
            Found::Library(library) => {
                self.library_found = Some(library);
                return None;
            }
            Found::Nothing => {
                let nearby = nearby(self.db, name, place.0, &self.search, in_block);
                if self.search.is_guessed && nearby.is_none() {
                    self.library_found = Library::named(name);
                }
                // With no project, the source path is unknown, and may well lead there.
                if !self.search.is_guessed || (nearby.is_none() && self.library_found.is_none()) {
                    let project = (!self.search.is_guessed).then(|| (self.root, self.search.root.clone()));
                    self.system.edges.problems.push((
                        place,
                        Problem::NotFound { name: name.to_owned(), is_module, project, nearby },
                    ));
                }
                nearby?.0
            }
        };
        self.system.edges.targets.push((place, file));
        Some(file)
    }
}

impl Linker for Builder<'_> {
    type File = File;

    fn outline(&mut self, file: File) -> Arc<Outline> {
        file::outline(self.db, file).clone()
    }

    fn find(&mut self, load: usize, includer: File, index: usize, include: &Include) -> Option<File> {
        let is_main = load == 0 && self.main.1;
        let found = self.find_include(includer, (!is_main).then_some(includer), index, include);
        self.libraries.extend(self.library_found.map(|library| (load, index, library)));
        found
    }
}
