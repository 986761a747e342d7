//! What a lint can ask about an AgentSpeak file and the agents that load it.

mod lookups;

use fleece_analysis::agents::{self, Agent, System};
use fleece_analysis::host::{Host, host};
use fleece_analysis::names::{self, ANY_NAME, Use};
use fleece_analysis::openings::{SystemOpenings, acts, openings};
use fleece_analysis::{Db, File, file, graph};
use fleece_program::agentspeak::{
    Expr, ExprKind, Literal, Load, Module, Namespace, NamespaceExpr, Openings, Part, Step, StepKind,
};
use fleece_program::{Format, Mention, Role, Sort, Subject, TextRange};
use fleece_workspace::Supplied;
use smol_str::SmolStr;

pub(crate) use self::lookups::Lookups;
use super::spelling;
use crate::{Change, Edit};

pub(crate) struct Context<'db> {
    pub db: &'db dyn Db,
    pub file: File,
    /// Those of a project file too.
    pub mentions: &'db [Mention],
    /// None for a project file.
    pub parts: Vec<Part<'db>>,
    /// Each load of the file. A project file has that of each of its agents' programs.
    pub loads: Vec<Place<'db>>,
    pub supplied: &'db Supplied,
}

/// One load, with its agent and system.
#[derive(Clone, Copy)]
pub(crate) struct Place<'db> {
    db: &'db dyn Db,
    lookups: &'db Lookups<'db>,
    host: &'db Host,
    openings: &'db SystemOpenings,
    pub root: File,
    pub system: &'db System,
    pub agent_index: usize,
    pub load_index: usize,
}

/// A use of a name that bears on some agent.
pub(crate) struct Known<'db> {
    pub file: File,
    pub it: &'db Use,
    /// `None` if it may be any but a local one.
    pub namespace: Option<Namespace>,
}

impl<'db> Context<'db> {
    /// If a module has more than `most_loads`, it takes them at even steps.
    pub fn new(db: &'db dyn Db, file: File, lookups: &'db Lookups<'db>, most_loads: usize) -> Context<'db> {
        let first_of = |root| {
            let (system, host, openings) = (agents::system(db, root), host(db, root), openings(db, root));
            Place { db, lookups, host, openings, root, system, agent_index: 0, load_index: 0 }
        };
        let (mut loads, mut parts) = (Vec::new(), Vec::new());
        if file::format(db, file) == Format::AgentSpeak {
            let all = &graph::setting(db, file).loads;
            let ids: Vec<_> = all.iter().step_by(all.len().div_ceil(most_loads).max(1)).collect();
            for ids in ids.chunk_by(|a, b| a.root == b.root) {
                let first = first_of(ids[0].root);
                loads.extend(ids.iter().map(|id| Place {
                    agent_index: id.agent,
                    load_index: id.load,
                    ..first
                }));
            }
            parts.extend(file::module(db, file).parts());
        } else {
            let first = first_of(file);
            loads.extend((0..first.system.agents.len()).map(|agent| first.main_of(agent)));
        }
        Context {
            db,
            file,
            mentions: file::mentions(db, file),
            parts,
            loads,
            supplied: &file::settings(db, file).host,
        }
    }

    pub fn module(&self) -> Option<&'db Module> {
        (file::format(self.db, self.file) == Format::AgentSpeak).then(|| file::module(self.db, self.file))
    }

    pub fn text(&self, range: TextRange) -> &'db str {
        &self.file.text(self.db)[range]
    }

    /// The mentions outside the plans and bodies in braces, which may be mere data, or run in another agent.
    pub fn live_mentions(&self) -> impl Iterator<Item = &'db Mention> + use<'db> {
        let quoted = self.parts.iter().filter_map(|part| match part {
            Part::Expr(Expr { kind: ExprKind::Plan(_) | ExprKind::Rule(_), range }) => Some(*range),
            Part::Expr(Expr { kind: ExprKind::Body(steps), range }) if !is_event(steps) => Some(*range),
            _ => None,
        });
        let mut quoted = quoted
            .filter(|range| self.text(*range).starts_with('{'))
            .collect::<Vec<_>>()
            .into_iter()
            .peekable();
        self.mentions.iter().filter(move |mention| {
            while quoted.next_if(|range| range.end() <= mention.name_range.start()).is_some() {}
            quoted.peek().is_none_or(|range| !range.contains_range(mention.name_range))
        })
    }

    pub fn calls(&self) -> impl Iterator<Item = &'db Literal> {
        self.parts.iter().filter_map(|part| part.call())
    }

    /// Whether something is so wherever the file is loaded. A fault in some loads alone may lie in plans that they never run.
    pub fn always(&self, holds: impl FnMut(&Place<'db>) -> bool) -> bool {
        let mut loads = self.loads.iter().inspect(|_| self.db.unwind_if_revision_cancelled());
        !self.loads.is_empty() && loads.all(holds)
    }

    pub fn replace(&self, range: TextRange, text: &str) -> Change {
        Change::new(format!("Write `{text}`"), [Edit::replace(self.db, self.file, range, text)])
    }

    /// Gives a mention this prefix, in place of any that it has.
    pub fn prefix(&self, mention: &Mention, prefix: &str) -> Change {
        let before = self.text(TextRange::up_to(mention.name_range.start()));
        let start = before.trim_end().strip_suffix('~').filter(|_| mention.subject.negated).unwrap_or(before);
        let range = mention.qualifier.prefix.unwrap_or(TextRange::empty(fleece_program::TextSize::of(start)));
        let title = format!("Write `{prefix}{}`", mention.subject.name);
        Change::new(title, [Edit::replace(self.db, self.file, range, prefix)])
    }
}

impl<'db> Place<'db> {
    pub fn agent(&self) -> &'db Agent {
        &self.system.agents[self.agent_index]
    }

    pub fn load(&self) -> &'db Load<File> {
        &self.agent().linked.loads[self.load_index]
    }

    /// Whether its agent is only a guess, made of a file that no project names.
    pub fn is_loose(&self) -> bool {
        self.system.project_files.is_empty()
    }

    pub fn host(&self) -> &'db Host {
        self.host
    }

    /// Whether its Java supplies an internal action, or may replace a built-in one.
    pub fn has_own_action(&self, name: &str) -> bool {
        let class = if name.starts_with('.') { format!("jason.stdlib{name}") } else { name.to_owned() };
        // Jason's own sources replace nothing.
        let replaces = || self.host().names("setIA") && self.host().names(name.trim_start_matches('.'));
        self.host().class(self.db, "jason.asSemantics.Agent").is_empty()
            && (replaces() || !self.host().class(self.db, &class).is_empty())
    }

    pub fn system_openings(&self) -> &'db SystemOpenings {
        self.openings
    }

    pub fn openings(&self) -> &'db Openings {
        &self.system_openings().agents[self.agent_index]
    }

    /// Whether code that is not at hand may give agents beliefs and goals.
    pub fn has_unseen_host(&self) -> bool {
        self.openings.has_unseen_host || (self.openings.has_unseen_environment && acts(self.db, self.root))
    }

    /// The main load of each agent that a message to `receiver`, or to anyone, may reach.
    pub fn receivers(&self, receiver: Option<&str>) -> impl Iterator<Item = Place<'db>> + Clone + use<'db> {
        let (own, named) = (*self, self.system.receivers(receiver));
        let any = 0..if named.is_some() { 0 } else { self.system.agents.len() };
        named.into_iter().flatten().chain(any).map(move |agent| own.main_of(agent))
    }

    fn main_of(&self, agent_index: usize) -> Place<'db> {
        Place { agent_index, load_index: 0, ..*self }
    }

    /// Some agent of its system that has a plan for a goal of this name.
    pub fn planner(&self, name: &str) -> Option<Place<'db>> {
        let mut kinds = self.lookups.exact(Some(self.root), name).kinds();
        let (file, _) = kinds.find(|(_, it)| (it.sort, it.role) == (Sort::Goal, Role::Defines))?;
        Some(self.main_of(self.system.loads_of(*file, None).first()?.0))
    }

    fn may_receive(&self, receiver: Option<&str>) -> bool {
        self.system.receivers(receiver).is_none_or(|agents| agents.contains(&self.agent_index))
    }

    /// `None` if a variable gives it.
    pub fn namespace_of(&self, mention: &Mention) -> Option<Namespace> {
        mention
            .qualifier
            .variable
            .is_none()
            .then(|| self.load().namespaces.resolve(&mention.qualifier.namespace))
    }

    /// How the file writes a namespace, if it can.
    pub fn prefix_for(&self, namespace: &Namespace) -> Option<String> {
        let own = &self.load().namespaces;
        match namespace {
            _ if *namespace == own.own && *namespace != Namespace::DEFAULT => Some("::".to_owned()),
            Namespace::Local(_, name) if own.locals.contains(namespace) => Some(format!("{name}::")),
            Namespace::Global(name) => Some(format!("{name}::")),
            _ => None,
        }
    }

    /// The uses of a name in its agent, and in the messages that may reach that.
    pub fn known(&self, name: &str) -> impl Iterator<Item = Known<'db>> + use<'db> {
        let own = *self;
        own.lookups.at_least(own.root, name).near(own.system, own.agent_index).flat_map(
            move |&(file, ref it)| {
                let loads = own.system.loads_of(file, (!it.is_sent).then_some(own.agent_index));
                let is_in_project = it.is_sent && own.system.project_files.contains(&file);
                let is_here = (!loads.is_empty() || is_in_project)
                    && (!it.is_sent || own.may_receive(it.receiver.as_deref()));
                // What is sent with a fixed namespace is the same from each of its file's loads.
                let is_fixed = it.has_fixed_namespace();
                let loads = loads.iter().copied().chain(is_in_project.then_some((own.agent_index, 0)));
                loads.take(if is_here { if is_fixed { 1 } else { usize::MAX } } else { 0 }).map(
                    move |(agent, load)| {
                        let namespaces = &own.system.agents[agent].linked.loads[load].namespaces;
                        Known { file, it, namespace: it.namespace.as_ref().map(|it| namespaces.resolve(it)) }
                    },
                )
            },
        )
    }

    /// Whether a library that its agent loads from a jar not at hand defines it.
    pub fn is_in_library(&self, sort: Sort, subject: &Subject) -> bool {
        let mut definitions = self.agent().libraries.iter().flat_map(|(_, library)| library.definitions());
        definitions.any(|(_, own_sort, own)| own_sort == sort && own == *subject)
    }

    /// The uses that are of the mention's own belief or goal.
    pub fn same<'m>(
        &self,
        mention: &'m Mention,
        namespace: Option<Namespace>,
    ) -> impl Iterator<Item = Known<'db>> + use<'db, 'm> {
        self.known(&mention.subject.name)
            .filter(move |known| known.is_of(mention) && known.is_in(namespace.as_ref()))
    }

    /// Whether its agent has a variable in this role, which may be any belief or goal of the namespace.
    pub fn has_variable(&self, sort: Sort, role: Role, namespace: Option<&Namespace>) -> bool {
        self.known(ANY_NAME)
            .any(|known| (known.it.sort, known.it.role) == (sort, role) && known.is_in(namespace))
    }

    /// The uses of a name anywhere in its system. If that is a guess, they are those of all files near it.
    fn all_in_system(&self, name: &str) -> impl Iterator<Item = &'db (File, Use)> + use<'db> {
        let (db, is_loose) = (self.db, self.is_loose());
        let vicinity = self.root.folder(db).ancestors().take(fleece_program::search::LEVELS_ABOVE).last();
        let parts = self.lookups.exact((!is_loose).then_some(self.root), name).parts();
        parts.flat_map(move |part| {
            let Some(vicinity) = vicinity.filter(|_| is_loose) else { return part };
            let rest = &part[part.partition_point(|(file, _)| file.path(db) < vicinity)..];
            &rest[..rest.partition_point(|(file, _)| file.path(db).starts_with(vicinity))]
        })
    }

    /// Of those, at least one with each arity, sort and role, both sent and not.
    pub fn in_system(&self, name: &str) -> impl Iterator<Item = &'db Use> + use<'db> {
        let system = self.system;
        let is_inside = move |(file, _): &&(File, Use)| {
            !system.loads_of(*file, None).is_empty() || system.project_files.contains(file)
        };
        let kinds =
            (!self.is_loose()).then(|| self.lookups.at_least(self.root, name).kinds().filter(is_inside));
        let otherwise = self.is_loose().then(|| self.all_in_system(name)).into_iter().flatten();
        kinds.into_iter().flatten().chain(otherwise).map(|(_, it)| it)
    }

    /// Whether such a use is in its system, outside its own agent's files.
    pub fn is_in_other_files(&self, name: &str, is_wanted: impl Fn(&Use) -> bool) -> bool {
        let is_other = |file| self.system.loads_of(file, Some(self.agent_index)).is_empty();
        self.in_system(name).any(&is_wanted)
            && self.all_in_system(name).any(|(file, it)| is_wanted(it) && is_other(*file))
    }

    /// The names that its agent's files [offer](names::offered).
    pub fn names(&self, sort: Sort) -> impl Iterator<Item = &'db str> + use<'db> {
        let (db, loads) = (self.db, self.agent().linked.loads.iter());
        loads.flat_map(move |load| names::offered(db, load.file, sort)).map(|(name, _)| name.as_str())
    }

    /// Those with a spelling near the mention's, and its sort and arity. `is_wanted` is told the namespace, if that is known.
    pub fn names_like(
        &self,
        mention: &Mention,
        is_wanted: impl Fn(Option<&Namespace>) -> bool,
    ) -> Vec<&'db str> {
        let all = offered_like(self.db, self.root, self.agent_index, mention.sort, mention.subject.clone());
        all.iter()
            .filter(|(_, namespace)| is_wanted(namespace.as_ref()))
            .map(|(name, _)| name.as_str())
            .collect()
    }
}

/// A query, so that a finding is not made again for each new name in its agent.
#[salsa::tracked(returns(deref))]
fn offered_like(
    db: &dyn Db,
    root: File,
    agent: usize,
    sort: Sort,
    subject: Subject,
) -> Vec<(SmolStr, Option<Namespace>)> {
    let mut found = Vec::new();
    for load in agents::system(db, root).agents.get(agent).into_iter().flat_map(|it| &it.linked.loads) {
        let offered =
            || names::offered(db, load.file, sort).iter().filter(|(_, it)| it.arity == Some(subject.arity));
        for (_, near) in spelling::near(&subject.name, offered().map(|(name, _)| name.as_str())) {
            let namespaces = offered().filter(|(name, _)| name == near).map(|(_, it)| it.namespace.as_ref());
            found.extend(namespaces.map(|it| (near.into(), it.map(|it| load.namespaces.resolve(it)))));
        }
    }
    found
}

impl Known<'_> {
    /// Whatever its namespace.
    pub fn is_of(&self, mention: &Mention) -> bool {
        let Subject { arity, negated, .. } = mention.subject;
        self.it.sort == mention.sort
            && self.it.arity.is_none_or(|own| own == arity && self.it.negated == negated)
    }

    pub fn is_in(&self, namespace: Option<&Namespace>) -> bool {
        match (&self.namespace, namespace) {
            (Some(own), Some(other)) => own.may_be(other),
            (None, _) if self.it.arity.is_none() => true,
            (known, other) => !known.iter().chain(other).any(Namespace::is_local),
        }
    }

    /// Whether it makes the belief hold, or gives the goal a plan.
    pub fn provides(&self) -> bool {
        provides(self.it.sort, self.it.role)
    }
}

/// As in `.wait({ +b })`.
fn is_event(body: &[Step]) -> bool {
    matches!(body, [Step { kind: StepKind::Formula(operator, _), .. }] if operator == "+" || operator == "-")
}

pub(crate) fn provides(sort: Sort, role: Role) -> bool {
    role == Role::Defines || (sort, role) == (Sort::Belief, Role::Adds)
}

/// Whether a prefix of this name is written.
pub(crate) fn has_global_prefix<'m>(mention: &'m Mention, text: &str) -> Option<&'m str> {
    let NamespaceExpr::Global(name) = &mention.qualifier.namespace else { return None };
    let written = text[mention.qualifier.prefix?].trim_end_matches(':').trim_end();
    (written == name).then_some(name)
}
