//! Linking the agents of one system, and noting what each include led to.

use std::sync::Arc;

use fleece_program::Format;
use fleece_program::agentspeak::libraries::Library;
use fleece_program::agentspeak::{
    Counter, Include, IncludeTarget, Linked, Linker, MAX_LOADS, Namespace, Outline, Refusal, link,
};
use fleece_program::project;
use fleece_program::search::{Found, SearchPath};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Agent, System, projects_above};
use crate::database::Probe;
use crate::nearby::nearby;
use crate::roster::Roster;
use crate::{Db, File, Problem, Site, file};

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

pub(super) struct Builder<'db> {
    db: &'db dyn Db,
    root: File,
    pub search: SearchPath,
    at_start: Counter,
    at_run_time: Counter,
    pub system: System,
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
    pub fn new(db: &'db dyn Db, root: File, search: SearchPath) -> Builder<'db> {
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

    pub fn finish(mut self) -> System {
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

    pub fn agent(&mut self, main: File, declaration: Option<project::Agent>) {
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

    pub fn find_include(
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
    pub fn accept(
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
