//! In AgentSpeak two mentions are of one thing if some agent has both in one namespace, or one is sent to the other.

use std::collections::BTreeMap;

use fleece_analysis::agents::{self, Agent, System};
use fleece_analysis::graph::{self, LoadId};
use fleece_analysis::{Db, File, file, names};
use fleece_program::agentspeak::libraries::Library;
use fleece_program::agentspeak::{Load, Namespace, NamespaceExpr, Namespaces, Number};
use fleece_program::{Mention, Role, Sort, Subject};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cursor, Known, Occurrence, Reach, namespace_range};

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

    /// The same for a local namespace in each of a file's loads.
    fn unnumbered(&self) -> Namespace {
        match &self.namespace {
            Namespace::Local(_, name) => Namespace::Local(Number::Known(0), name.clone()),
            other => other.clone(),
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
    /// `None` stands for all, since a name that the project does not declare may be given to any program in a run.
    fn homes(&self, system: &System, mention: &Mention) -> Option<Vec<(usize, bool)>> {
        let own = |is_receiver| self.agent.map(|own| (own, is_receiver));
        if !mention.is_sent || mention.receiver.as_ref().is_some_and(|name| name == "self") {
            return Some(own(true).into_iter().collect());
        }
        let mut homes = Vec::new();
        if let Some(name) = mention.receiver.as_deref() {
            let is_named = |index: &usize| {
                system.agents[*index].declaration.as_ref().is_some_and(|agent| match self.agent {
                    Some(_) => agent.answers_to(name),
                    None => agent.name.value == name,
                })
            };
            homes.extend(system.roster.candidates(name).filter(is_named).map(|it| (it, true)));
        }
        if homes.is_empty() && self.agent.is_some() {
            return None;
        }
        homes.extend(own(false).filter(|_| (mention.sort, mention.role) == (Sort::Belief, Role::Uses)));
        Some(homes)
    }
}

/// A namespace of one agent that a mention is in, and the load that puts it there.
#[derive(Clone)]
struct Sought<'db> {
    space: Space,
    from: Reading<'db>,
    is_receiver: bool,
}

/// What earlier searches have sought in which agents, so that a series of them visits each once.
#[derive(Default)]
pub(crate) struct Searched(FxHashSet<(File, usize, Space, Sort, Subject)>);

/// Where a mention means something in one system.
struct Search<'db> {
    root: File,
    system: &'db System,
    by_agent: BTreeMap<usize, Vec<Sought<'db>>>,
    /// What is sought in any agent, each once.
    anywhere: Vec<Sought<'db>>,
    /// How many agents' loads, and how many other loads, it may read.
    most_read: usize,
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
        let starts: Vec<(File, Reading<'db>)> = loads.chain(as_project).take(reach.most_starts()).collect();
        let systems = || starts.chunk_by(|a, b| a.0 == b.0);
        let most_read = reach.most_others() / systems().count().max(1);
        let search = |starts: &[(File, Reading<'db>)]| {
            let (root, system) = (starts[0].0, agents::system(db, starts[0].0));
            let mut search =
                Search { root, system, by_agent: BTreeMap::new(), anywhere: Vec::new(), most_read };
            let mut sought_in_all = FxHashSet::default();
            for &(_, from) in starts {
                let space = space_of(mention, from.namespaces);
                let homes = from.homes(system, mention).unwrap_or_else(|| {
                    let count = if sought_in_all.insert(space.clone()) { system.agents.len() } else { 0 };
                    let own = from.agent.filter(|&own| own >= most_read);
                    (0..count.min(most_read)).chain(own).map(|it| (it, true)).collect()
                });
                for (home, is_receiver) in homes {
                    let known = search.by_agent.entry(home).or_default();
                    if !known.iter().any(|it| it.space == space && it.is_receiver == is_receiver) {
                        known.push(Sought { space: space.clone(), from, is_receiver });
                    }
                }
            }
            search.gather();
            search
        };
        systems().map(search).collect()
    }

    fn gather(&mut self) {
        let mut seen = FxHashSet::default();
        let all = self.by_agent.values().flatten();
        self.anywhere = all.filter(|it| seen.insert((&it.space, it.is_receiver))).cloned().collect();
    }

    fn loads(&self, agent: usize) -> impl Iterator<Item = Reading<'db>> + use<'db> {
        self.system.agents[agent].linked.loads.iter().map(move |it| Reading::of_load(agent, it))
    }

    fn is_home(&self, agent: usize) -> bool {
        self.by_agent.contains_key(&agent)
    }

    /// Those of the agents that something is sought in, then `others`, then the project files.
    fn readings_with(
        &self,
        others: impl Iterator<Item = Reading<'db>>,
    ) -> impl Iterator<Item = Reading<'db>> {
        (self.by_agent.keys().flat_map(|&agent| self.loads(agent)))
            .chain(others.take(self.most_read))
            .chain(self.system.project_files.iter().copied().map(Reading::of_project))
    }

    fn readings(&self) -> impl Iterator<Item = Reading<'db>> {
        let others = (0..self.system.agents.len()).filter(|&agent| !self.is_home(agent));
        self.readings_with(others.flat_map(|agent| self.loads(agent)))
    }

    /// Of other agents' loads, only those whose files send something of this name.
    fn readings_of(&self, db: &'db dyn Db, name: &str) -> impl Iterator<Item = Reading<'db>> {
        let uses =
            names::uses(db, Some(self.root), name).parts().flat_map(|part| part.chunk_by(|a, b| a.0 == b.0));
        let senders = uses.filter(|uses| uses.iter().any(|(_, it)| it.is_sent)).map(|uses| uses[0].0);
        let loads =
            senders.flat_map(|file| self.system.loads_of(file, None)).filter(|it| !self.is_home(it.0));
        self.readings_with(
            loads
                .map(|&(agent, load)| Reading::of_load(agent, &self.system.agents[agent].linked.loads[load])),
        )
    }

    /// What is sought in the agents that another mention means something to.
    fn sought_at(&self, reading: &Reading<'db>, other: &Mention) -> impl Iterator<Item = &Sought<'db>> {
        let is_for_all = other.is_sent && other.receiver.is_none();
        let homes = if is_for_all { None } else { reading.homes(self.system, other) };
        let anywhere = if homes.is_some() { &[] } else { &self.anywhere[..] };
        homes.into_iter().flatten().filter_map(|(home, _)| self.by_agent.get(&home)).flatten().chain(anywhere)
    }
}

pub(super) fn occurrences<'db>(
    db: &'db dyn Db,
    cursor: Cursor<'db>,
    wanted: &Mention,
    searched: &mut Searched,
) -> Vec<Occurrence<'db>> {
    let space_of = if cursor.on_namespace { Space::written } else { Space::of };
    let (mut found, mut by_file) = (Vec::new(), FxHashMap::default());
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
        search.gather();
        let readings: Vec<Reading<'db>> = match cursor.reach {
            Reach::All if !cursor.on_namespace => search.readings_of(db, &wanted.subject.name).collect(),
            _ => search.readings().collect(),
        };
        for reading in readings {
            let candidates =
                by_file.entry(reading.file).or_insert_with(|| candidates(db, reading.file, cursor, wanted));
            match cursor.on_namespace {
                true => candidates.retain(|it| {
                    let same = same_namespace(&search, reading, it);
                    found.extend(same);
                    same.is_none()
                }),
                false => candidates.retain(|it| {
                    let same = same_name(&search, reading, it);
                    found.extend(same);
                    // A later load may yet make it certain.
                    !same.is_some_and(|it| it.is_certain && it.is_at_receiver)
                }),
            }
        }
    }
    found
}

/// The mentions of a file that are of the wanted thing in a load with the right namespaces.
fn candidates<'db>(db: &'db dyn Db, file: File, cursor: Cursor<'_>, wanted: &Mention) -> Vec<&'db Mention> {
    if cursor.on_namespace {
        let all = file::mentions(db, file).iter();
        return all.filter(|it| it.sort == Sort::Namespace || it.qualifier.prefix.is_some()).collect();
    }
    let mut named = file::mentions_of(db, file, &wanted.subject);
    // Data may be on its way to become a belief or goal, but is no use of one.
    named.retain(|it| {
        it.sort == wanted.sort || (wanted.sort == Sort::Term && matches!(it.sort, Sort::Belief | Sort::Goal))
    });
    named
}

fn same_name<'db>(
    search: &Search<'db>,
    reading: Reading<'db>,
    mention: &'db Mention,
) -> Option<Occurrence<'db>> {
    let (space, meetings) = (Space::of(mention, reading.namespaces), search.sought_at(&reading, mention));
    let (is_at_receiver, is_certain) =
        meetings.filter_map(|it| Some((it.is_receiver, it.space.meets(&space)?))).max()?;
    Some(Occurrence { is_certain, is_at_receiver, ..Occurrence::of(reading.file, mention) })
}

fn same_namespace<'db>(
    search: &Search<'db>,
    reading: Reading<'db>,
    mention: &'db Mention,
) -> Option<Occurrence<'db>> {
    let space = Space::written(mention, reading.namespaces);
    let is_same = search.sought_at(&reading, mention).any(|it| it.space == space);
    is_same.then(|| Occurrence { range: namespace_range(mention), ..Occurrence::of(reading.file, mention) })
}

pub(super) fn known<'db>(
    db: &'db dyn Db,
    file: File,
    place: &Mention,
    is_wanted: &dyn Fn(&Mention) -> bool,
) -> Vec<Known<'db>> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for search in Search::all(db, file, place, Space::of, Reach::Near) {
        for reading in search.readings() {
            let sought =
                reading.agent.and_then(|agent| search.by_agent.get(&agent)).map_or(&[][..], Vec::as_slice);
            // A load's local namespaces matter only to that load.
            let is_start = sought.iter().any(|it| std::ptr::eq(it.from.namespaces, reading.namespaces));
            let spaces: Vec<Namespace> = sought.iter().map(|it| it.space.unnumbered()).collect();
            if !seen.insert((reading.file, &reading.namespaces.own, is_start, spaces)) {
                continue;
            }
            let mentions = if sought.is_empty() { file::sent_mentions } else { file::mentions };
            for mention in mentions(db, reading.file).iter().filter(|it| is_wanted(it)) {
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
            found.extend(sought.map(|it| (&search.system.agents[index], it.space.namespace.clone())));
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
