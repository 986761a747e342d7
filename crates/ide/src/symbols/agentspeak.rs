//! In AgentSpeak two mentions are of one thing if some agent has both in one namespace, or one is sent to the other.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};

use fleece_analysis::agents::{self, Agent};
use fleece_analysis::graph::{self, LoadId};
use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::libraries::Library;
use fleece_program::agentspeak::{Load, Namespace, NamespaceExpr, Namespaces};
use fleece_program::project::Instances;
use fleece_program::{Mention, Role, Sort, Subject};

use super::{Cursor, Known, Occurrence, Reach, namespace_range};
use crate::systems::project_files;

/// A load, with the agent that makes it.
pub(crate) struct AgentLoad<'db> {
    pub id: LoadId,
    pub agent: &'db Agent,
    pub load: &'db Load<File>,
}

pub(crate) fn loads_of(db: &dyn Db, file: File) -> impl Iterator<Item = AgentLoad<'_>> {
    graph::setting(db, file).loads.iter().map(move |&id| {
        let agent = &agents::system(db, id.root).agents[id.agent];
        AgentLoad { id, agent, load: &agent.linked.loads[id.load] }
    })
}

/// The namespace of a mention in one load.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Space {
    namespace: Namespace,
    /// Whether the prefix is a variable, which may also be `default`.
    is_variable: bool,
}

impl Space {
    fn of(mention: &Mention, namespaces: &Namespaces) -> Space {
        match &mention.qualifier.variable {
            Some(variable) => Space { namespace: Namespace::Chosen(variable.clone()), is_variable: true },
            None => Space { namespace: namespaces.resolve(&mention.qualifier.namespace), is_variable: false },
        }
    }

    /// The one that its prefix names, even where it is an operand and so loses that.
    fn written(mention: &Mention, namespaces: &Namespaces) -> Space {
        match &mention.qualifier.namespace {
            NamespaceExpr::Operand(pair) if mention.qualifier.variable.is_none() => {
                Space { namespace: namespaces.resolve(&pair[0]), is_variable: false }
            }
            _ => Space::of(mention, namespaces),
        }
    }

    /// `Some(true)` if they are the same, and `Some(false)` if a run may make them so.
    fn meets(&self, other: &Space) -> Option<bool> {
        let is_default =
            |open: &Space, known: &Space| open.is_variable && known.namespace == Namespace::DEFAULT;
        let may_be =
            self.namespace.may_be(&other.namespace) || is_default(self, other) || is_default(other, self);
        may_be.then_some(self.namespace == other.namespace)
    }
}

/// A load, or a project file, which belongs to no one agent.
#[derive(Clone, Copy)]
struct Reading<'db> {
    file: File,
    agent: Option<usize>,
    namespaces: &'db Namespaces,
}

impl<'db> Reading<'db> {
    fn of_load(agent: usize, load: &'db Load<File>) -> Reading<'db> {
        Reading { file: load.file, agent: Some(agent), namespaces: &load.namespaces }
    }

    fn of_project(file: File) -> Reading<'db> {
        static IN_DEFAULT: Namespaces = Namespaces { own: Namespace::DEFAULT, locals: Vec::new() };
        Reading { file, agent: None, namespaces: &IN_DEFAULT }
    }

    /// The agents in whose minds a mention means something. `false` marks an asker, who may get the answer.
    fn homes(&self, names: &Names<'_>, mention: &Mention) -> Vec<(usize, bool)> {
        let agents = names.agents;
        let own = |is_receiver| self.agent.map(|own| (own, is_receiver));
        if !mention.is_sent || mention.receiver.as_ref().is_some_and(|name| name == "self") {
            return own(true).into_iter().collect();
        }
        let is_named = |index: &usize| {
            let both = agents[*index].declaration.as_ref().zip(mention.receiver.as_deref());
            both.is_some_and(|(agent, name)| match self.agent {
                Some(_) => agent.answers_to(name),
                None => agent.name.value == name,
            })
        };
        let mut homes: Vec<(usize, bool)> =
            names.candidates(mention.receiver.as_deref()).filter(is_named).map(|it| (it, true)).collect();
        if homes.is_empty() && self.agent.is_some() {
            // A name that the project does not declare may be given to any program in a run.
            return (0..agents.len()).map(|it| (it, true)).collect();
        }
        homes.extend(own(false).filter(|_| (mention.sort, mention.role) == (Sort::Belief, Role::Uses)));
        homes
    }
}

/// Finds a system's agents by name, without asking each of them for each message.
struct Names<'db> {
    agents: &'db [Agent],
    by_stem: OnceCell<HashMap<&'db str, Vec<usize>>>,
}

impl<'db> Names<'db> {
    fn new(agents: &'db [Agent]) -> Names<'db> {
        Names { agents, by_stem: OnceCell::new() }
    }

    /// Those whose name, or that of an instance, is this one but for a number at its end.
    fn candidates(&self, name: Option<&str>) -> impl Iterator<Item = usize> {
        fn stem(name: &str) -> &str {
            name.trim_end_matches(|c: char| c.is_ascii_digit())
        }
        let index = || {
            let mut by_stem: HashMap<&str, Vec<usize>> = HashMap::new();
            for (index, agent) in self.agents.iter().enumerate() {
                let Some(agent) = &agent.declaration else { continue };
                let listed = if let Instances::Named(names) = &agent.instances { &names[..] } else { &[] };
                for name in listed.iter().chain([&agent.name.value]) {
                    by_stem.entry(stem(name)).or_default().push(index);
                }
            }
            by_stem
        };
        name.and_then(|name| self.by_stem.get_or_init(index).get(stem(name))).into_iter().flatten().copied()
    }
}

/// A namespace of one agent that a mention is in, and the load that puts it there.
struct Sought<'db> {
    space: Space,
    from: Reading<'db>,
    is_receiver: bool,
}

/// What earlier searches have sought in which agents, so that a series of them visits each once.
#[derive(Default)]
pub(crate) struct Searched(HashSet<(File, usize, Space, Sort, Subject)>);

/// Where a mention means something in one system.
struct Search<'db> {
    root: File,
    agents: &'db [Agent],
    names: Names<'db>,
    by_agent: BTreeMap<usize, Vec<Sought<'db>>>,
    reach: Reach,
}

impl<'db> Search<'db> {
    fn all(
        db: &'db dyn Db,
        file: File,
        mention: &Mention,
        space_of: fn(&Mention, &Namespaces) -> Space,
        reach: Reach,
    ) -> Vec<Search<'db>> {
        let loads = loads_of(db, file).map(|it| (it.id.root, Reading::of_load(it.id.agent, it.load)));
        let as_project = file::format(db, file).is_project().then(|| (file, Reading::of_project(file)));
        let mut searches: Vec<Search<'db>> = Vec::new();
        for (root, from) in loads.chain(as_project).take(reach.most_starts()) {
            let mut search = searches.pop_if(|last| last.root == root).unwrap_or_else(|| Search {
                root,
                agents: &agents::system(db, root).agents,
                names: Names::new(&agents::system(db, root).agents),
                by_agent: BTreeMap::new(),
                reach,
            });
            let space = space_of(mention, from.namespaces);
            for (home, is_receiver) in from.homes(&search.names, mention) {
                let known = search.by_agent.entry(home).or_default();
                if !known.iter().any(|it| it.space == space && it.is_receiver == is_receiver) {
                    known.push(Sought { space: space.clone(), from, is_receiver });
                }
            }
            searches.push(search);
        }
        searches
    }

    fn readings(&self, db: &'db dyn Db) -> impl Iterator<Item = Reading<'db>> {
        let (homes, others): (Vec<usize>, Vec<usize>) =
            (0..self.agents.len()).partition(|agent| self.by_agent.contains_key(agent));
        let agents = self.agents;
        let loads =
            move |agent: usize| agents[agent].linked.loads.iter().map(move |it| Reading::of_load(agent, it));
        (homes.into_iter().take(self.reach.most_others()).flat_map(loads))
            .chain(others.into_iter().flat_map(loads).take(self.reach.most_others()))
            .chain(project_files(db, self.root).into_iter().map(Reading::of_project))
    }

    /// What is sought in the agents that another mention means something to.
    fn sought_at(&self, reading: &Reading<'db>, other: &Mention) -> impl Iterator<Item = &Sought<'db>> {
        // With no receiver it means something to all, and listing those for each mention would be slow.
        let is_for_all = other.is_sent && other.receiver.is_none();
        let homes = if is_for_all { Vec::new() } else { reading.homes(&self.names, other) };
        let named = homes.into_iter().filter_map(|(home, _)| self.by_agent.get(&home));
        named.chain(self.by_agent.values().filter(move |_| is_for_all)).flatten()
    }
}

pub(super) fn occurrences<'db>(
    db: &'db dyn Db,
    cursor: Cursor<'db>,
    wanted: &Mention,
    searched: &mut Searched,
) -> Vec<Occurrence<'db>> {
    let space_of = if cursor.on_namespace { Space::written } else { Space::of };
    let mut found = Vec::new();
    for mut search in Search::all(db, cursor.file, wanted, space_of, cursor.reach) {
        let (sort, subject) = match cursor.on_namespace {
            true => (Sort::Namespace, Subject::new("", 0)),
            false => (wanted.sort, wanted.subject.clone()),
        };
        search.by_agent.retain(|&agent, sought| {
            let key = |it: &Sought<'_>| (search.root, agent, it.space.clone(), sort, subject.clone());
            sought.retain(|it| !searched.0.contains(&key(it)));
            searched.0.extend(sought.iter().map(key));
            !sought.is_empty()
        });
        if search.by_agent.is_empty() {
            continue;
        }
        for reading in search.readings(db) {
            found.extend(match cursor.on_namespace {
                true => same_namespace(db, &search, reading),
                false => same_name(db, wanted, &search, reading),
            });
        }
    }
    found
}

fn same_name<'db>(
    db: &'db dyn Db,
    wanted: &Mention,
    search: &Search<'db>,
    reading: Reading<'db>,
) -> Vec<Occurrence<'db>> {
    // Data may be on its way to become a belief or goal, but is no use of one.
    let fits = |other: &&Mention| {
        other.sort == wanted.sort
            || (wanted.sort == Sort::Term && matches!(other.sort, Sort::Belief | Sort::Goal))
    };
    let occurrence = |mention: &'db Mention| {
        let space = Space::of(mention, reading.namespaces);
        let meetings = search.sought_at(&reading, mention);
        let (is_at_receiver, is_certain) =
            meetings.filter_map(|it| Some((it.is_receiver, it.space.meets(&space)?))).max()?;
        Some(Occurrence { is_certain, is_at_receiver, ..Occurrence::of(reading.file, mention) })
    };
    file::mentions_of(db, reading.file, &wanted.subject)
        .into_iter()
        .filter(fits)
        .filter_map(occurrence)
        .collect()
}

fn same_namespace<'db>(db: &'db dyn Db, search: &Search<'db>, reading: Reading<'db>) -> Vec<Occurrence<'db>> {
    let names_it = |mention: &&Mention| {
        (mention.sort == Sort::Namespace || mention.qualifier.prefix.is_some())
            && search
                .sought_at(&reading, mention)
                .any(|it| it.space == Space::written(mention, reading.namespaces))
    };
    let occurrence = |mention: &'db Mention| Occurrence {
        range: namespace_range(mention),
        ..Occurrence::of(reading.file, mention)
    };
    file::mentions(db, reading.file).iter().filter(names_it).map(occurrence).collect()
}

pub(super) fn known<'db>(
    db: &'db dyn Db,
    file: File,
    place: &Mention,
    is_wanted: &dyn Fn(&Mention) -> bool,
) -> Vec<Known<'db>> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for search in Search::all(db, file, place, Space::of, Reach::Near) {
        for reading in search.readings(db) {
            let sought = reading.agent.and_then(|agent| search.by_agent.get(&agent));
            let spaces: Vec<Namespace> =
                sought.into_iter().flatten().map(|it| it.space.namespace.clone()).collect();
            if !seen.insert((reading.file, reading.namespaces, spaces)) {
                continue;
            }
            let is_candidate = |it: &&Mention| (sought.is_some() || it.is_sent) && is_wanted(it);
            for mention in file::mentions(db, reading.file).iter().filter(is_candidate) {
                let space = Space::of(mention, reading.namespaces);
                let prefixes =
                    search.sought_at(&reading, mention).filter_map(|it| it.prefix_for(place, &space));
                let occurrence = Occurrence::of(reading.file, mention);
                found.extend(prefixes.min_by_key(String::len).map(|prefix| Known { occurrence, prefix }));
            }
        }
    }
    found
}

impl Sought<'_> {
    /// What leads from `place` to a namespace. Nothing does to another file's local one, nor past a written prefix.
    fn prefix_for(&self, place: &Mention, space: &Space) -> Option<String> {
        let meeting = self.space.meets(space).filter(|&is_certain| is_certain || self.space.is_variable);
        match &space.namespace {
            _ if !self.is_receiver => None,
            _ if meeting.is_some() => Some(String::new()),
            _ if place.qualifier.prefix.is_some() || space.is_variable => None,
            own if *own == self.from.namespaces.own && *own != Namespace::DEFAULT => Some("::".to_owned()),
            Namespace::Global(name) => Some(format!("{name}::")),
            local @ Namespace::Local(_, name) if self.from.namespaces.locals.contains(local) => {
                Some(format!("{name}::"))
            }
            _ => None,
        }
    }
}

/// The agents that a mention means something to: those that load its file, or those that it is sent to.
pub(crate) fn receivers<'db>(db: &'db dyn Db, file: File, mention: &Mention) -> Vec<(&'db Agent, Namespace)> {
    let mut found = Vec::new();
    for search in Search::all(db, file, mention, Space::of, Reach::Near) {
        for (&index, sought) in &search.by_agent {
            let sought = sought.iter().filter(|it| it.is_receiver);
            found.extend(sought.map(|it| (&search.agents[index], it.space.namespace.clone())));
        }
    }
    found
}

/// What the modules of jars that are not at hand define in the namespace of a mention.
pub(crate) fn library_definitions(
    db: &dyn Db,
    file: File,
    mention: &Mention,
) -> Vec<(&'static Library, Subject)> {
    let mut found = Vec::new();
    for (agent, wanted) in receivers(db, file, mention) {
        for (loaded_into, library) in &agent.libraries {
            for (prefix, sort, subject) in library.definitions() {
                let namespace = prefix.map_or(loaded_into.clone(), |name| Namespace::Global(name.into()));
                found.extend((sort == mention.sort && namespace == wanted).then_some((*library, subject)));
            }
        }
    }
    found
}

/// The module that defines the thing, if it is in a jar that is not at hand.
pub(crate) fn library_of(db: &dyn Db, file: File, mention: &Mention) -> Option<&'static Library> {
    let mut definitions = library_definitions(db, file, mention).into_iter();
    definitions.find(|(_, subject)| *subject == mention.subject).map(|(library, _)| library)
}
