//! From files to agents, and from files into a running agent.

mod assembly;
mod patterns;
mod sight;
mod sources;

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{BeliefBase, Bindings, Clause, Kind, Origin, PureFunctions, Sum, Term};
use fleece_program::agentspeak::{
    Counter, Include, Linker, MAX_INCLUDE_DEPTH, MAX_LOADS, Namespace, Outline, Refusal, link,
};
use fleece_program::search::{Found, SearchPath, split_jar};
use fleece_runtime::{Place, Report, Share};
use fleece_workspace::FileSystem;
use rustc_hash::FxHashMap;

use self::assembly::assemble;
pub(crate) use self::sight::Sight;
use self::sources::{Part, SourceId, Sources};
use crate::agent::{AgentSpeakAgent, Modules};
use crate::customs::Extras;
use crate::intention::Event;
use crate::library::{Labels, Library, Plan};
use crate::options::Options;
use crate::testing::TestLog;

/// The files of one system, each read and compiled once, and the counter that mangles its local namespaces.
pub struct Program {
    shared: Mutex<Loader>,
    pub(crate) root: PathBuf,
    /// Set under `fleece test`.
    pub(crate) log: Option<TestLog>,
    pub(crate) extras: Extras,
}

struct Loader {
    sources: Sources,
    counter: Counter,
    labels: Arc<Labels>,
    /// The starts that took no number from the counter, and so are the same for every instance.
    templates: FxHashMap<Option<SourceId>, Arc<Template>>,
}

/// One load of an agent.
#[derive(Clone)]
pub(crate) struct Loaded {
    pub file: Arc<str>,
    pub namespace: Sym,
    pub locals: Vec<Sym>,
    source: SourceId,
}

/// What `register_function` defines.
#[derive(Clone)]
pub(crate) struct Function {
    name: Sym,
    pub definition: Definition,
}

#[derive(Clone, Copy)]
pub(crate) enum Definition {
    /// With the function's arity.
    Rule(usize, Sym),
    Class(Sym),
}

impl Function {
    pub fn hides_arithmetic(&self) -> bool {
        Sum::knows(self.name)
    }

    pub fn takes(&self, name: Sym, arity: usize) -> bool {
        self.name == name && !matches!(self.definition, Definition::Rule(own, _) if own != arity)
    }
}

/// What a file and its includes bring, in the order of the text.
#[derive(Default)]
pub(crate) struct Contents {
    pub beliefs: Vec<Term>,
    pub goals: Vec<Term>,
    /// Each with the annotations that its label gets.
    pub plans: Vec<(Plan, Arc<[Term]>)>,
    pub modules: Modules,
}

struct Template {
    /// In the order in which they are added.
    clauses: Vec<Clause>,
    /// Those, added, and the events that this raised.
    beliefs: (BeliefBase, Vec<Event>),
    goals: Vec<Event>,
    library: Arc<Library>,
    modules: Arc<Modules>,
}

impl Program {
    pub fn new(
        files: Arc<dyn FileSystem>,
        search: SearchPath,
        log: Option<TestLog>,
        extras: Extras,
    ) -> Arc<Program> {
        let root = search.root.clone();
        let shared = Loader {
            sources: Sources::new(files, search, log.is_some(), extras.clone()),
            counter: Counter::default(),
            labels: Arc::default(),
            templates: FxHashMap::default(),
        };
        Arc::new(Program { shared: Mutex::new(shared), root, log, extras })
    }

    fn shared(&self) -> MutexGuard<'_, Loader> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// From now on it takes no number for a namespace or label that another node takes. All have loaded the same so far.
    pub fn spread(&self, Share { own, count }: Share) {
        let mut shared = self.shared();
        (shared.counter.used, shared.counter.skipped) = (shared.counter.used + own as u32, count as u32 - 1);
        shared.labels.used.fetch_add(own as u64, Ordering::Relaxed);
        shared.labels.skipped.store(count as u64 - 1, Ordering::Relaxed);
    }

    /// Calling the result puts the counters back to what they are now.
    pub fn checkpoint(self: &Arc<Program>) -> impl Fn() + Send + use<> {
        let (program, shared) = (self.clone(), self.shared());
        let (counter, labels, templates) =
            (shared.counter.clone(), shared.labels.used.load(Ordering::Relaxed), shared.templates.clone());
        move || {
            let mut shared = program.shared();
            (shared.counter, shared.templates) = (counter.clone(), templates.clone());
            shared.labels.used.store(labels, Ordering::Relaxed);
        }
    }

    pub(crate) fn place(&self, origin: Origin) -> Option<Place> {
        self.shared().sources.place(origin)
    }

    /// The internal actions and classes of functions that the files read so far use, and that are not built in.
    pub fn foreign_names(&self) -> Vec<(String, Option<Place>)> {
        self.shared().sources.all().iter().flat_map(|source| source.foreign.clone()).collect()
    }

    pub(crate) fn sight(&self) -> Sight {
        self.shared().sources.sight.clone()
    }

    pub(crate) fn url(&self, origin: Origin) -> Option<Term> {
        Some(self.shared().sources.at(origin)?.url.clone())
    }

    pub(crate) fn is_built_in(&self, origin: Origin) -> bool {
        self.shared()
            .sources
            .at(origin)
            .is_some_and(|source| source.path.starts_with(crate::built_in::FOLDER))
    }

    /// Each plan of the user's files that have been read, with the path of its file.
    pub(crate) fn written_plans(&self) -> Vec<(PathBuf, Term)> {
        fn plans_in(parts: &[Part]) -> Vec<Term> {
            let of_part = |part: &Part| match part {
                Part::Plan(plan, _) => vec![plan.term.clone()],
                Part::Pattern { parts, .. } | Part::Skipped(_, parts) => plans_in(parts),
                _ => Vec::new(),
            };
            parts.iter().flat_map(of_part).collect()
        }
        let shared = self.shared();
        let own =
            shared.sources.all().iter().filter(|it| it.path.is_absolute() && split_jar(&it.path).is_none());
        own.flat_map(|source| plans_in(&source.parts).into_iter().map(|plan| (source.path.clone(), plan)))
            .collect()
    }

    /// Makes an agent of a file, or with `None` one that only answers messages. `first` are the initial beliefs and
    /// goals that its project gives. Whatever goes wrong is added to `reports`.
    pub fn agent(
        self: &Arc<Program>,
        file: Option<&str>,
        options: Options,
        first: (&[Term], &[Term]),
        reports: &mut Vec<Report>,
    ) -> Option<AgentSpeakAgent> {
        let template = self.shared().template(file, reports)?;
        let mut agent =
            AgentSpeakAgent::blank(self.clone(), template.library.clone(), template.modules.clone());
        agent.options = options;
        if first.0.is_empty() {
            agent.beliefs = template.beliefs.0.clone();
            agent.agenda.events.extend(template.beliefs.1.iter().cloned());
        } else {
            let own = first.0.iter().filter_map(|belief| initial_belief(belief, &mut PureFunctions));
            let clauses = own.chain(template.clauses.iter().cloned());
            agent.agenda.events.extend(clauses.filter_map(|clause| believe(&mut agent.beliefs, clause)));
        }
        let goals = first.1.iter().map(initial_goal).chain(template.goals.iter().cloned());
        agent.tasks = goals.map(crate::agent::Task::Post).collect();
        Some(agent)
    }

    /// What `.include` loads. With no namespace it makes one. Returns the namespace too.
    pub(crate) fn include(
        &self,
        name: &str,
        modules: &Modules,
        namespace: Option<Sym>,
        reports: &mut Vec<Report>,
    ) -> Option<(Contents, Sym)> {
        let mut shared = self.shared();
        let main = modules.loads.first().map(|load| shared.sources.get(load.source).path.clone());
        let found = shared.sources.find(name, main.as_deref().and_then(Path::parent));
        let file = shared.sources.open(found, name, None, reports)?;
        let namespace = namespace.map_or_else(
            || Namespace::Fresh(shared.counter.take()),
            |name| Namespace::Global(name.as_str().into()),
        );
        let name = Sym::new(&namespace.to_string());
        Some((shared.load(file, namespace, main, reports)?, name))
    }
}

impl Loader {
    fn template(&mut self, file: Option<&str>, reports: &mut Vec<Report>) -> Option<Arc<Template>> {
        let main = match file {
            Some(name) => Some(self.sources.open_main(name, reports)?),
            None => None,
        };
        if let Some(template) = self.templates.get(&main) {
            return Some(template.clone());
        }
        let numbers_before = self.counter.used;
        let own = main
            .map_or(Some(Contents::default()), |main| self.load(main, Namespace::DEFAULT, None, reports))?;
        let mut library = Library::new(self.labels.clone());
        let built_in = self.load(Sources::KQML, Namespace::DEFAULT, None, reports)?;
        for (plans, is_own) in [(own.plans, true), (built_in.plans, false)] {
            let has_own_kqml = library.has_own_kqml;
            if let Err(report) = add_plans(&mut library, plans, |origin| self.sources.place(origin)) {
                reports.push(report);
                return None;
            }
            library.has_own_kqml = if is_own { library.has_own_kqml } else { has_own_kqml };
        }
        let written = built_in.beliefs.iter().chain(&own.beliefs).rev();
        let clauses: Vec<Clause> =
            written.filter_map(|belief| initial_belief(belief, &mut PureFunctions)).collect();
        let mut beliefs = BeliefBase::default();
        let events = clauses.iter().filter_map(|clause| believe(&mut beliefs, clause.clone())).collect();
        let (goals, library, modules) =
            (own.goals.iter().map(initial_goal).collect(), Arc::new(library), Arc::new(own.modules));
        let template = Arc::new(Template { clauses, beliefs: (beliefs, events), goals, library, modules });
        if self.counter.used == numbers_before {
            if fleece_logic::may_keep_for_ever(template.clauses.len() + template.library.plans().len()) {
                template.library.make_permanent();
                template
                    .clauses
                    .iter()
                    .flat_map(|it| it.body.iter().chain([&it.head]))
                    .for_each(Term::make_permanent);
            }
            self.templates.insert(main, template.clone());
        }
        Some(template)
    }

    /// `main` is the agent's main file, unless that is the one being loaded.
    fn load(
        &mut self,
        file: SourceId,
        namespace: Namespace,
        main: Option<PathBuf>,
        reports: &mut Vec<Report>,
    ) -> Option<Contents> {
        let linked = link(
            file,
            namespace,
            &mut self.counter,
            &mut Finder { sources: &mut self.sources, main, first: file, reports },
        );
        if let Some(&(load, index, refusal)) = linked.refused.first() {
            let message = match refusal {
                Refusal::Cycle(_) => "this include leads back to its own file".to_owned(),
                Refusal::TooDeep => format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep here"),
                Refusal::TooMany => format!("with this include, more than {MAX_LOADS} modules are loaded"),
            };
            let place = self.sources.include_place(linked.loads[load].file, index);
            reports
                .push(Report::error(message, place).help("`fleece check` shows the files that are involved"));
            return None;
        }
        assemble(&self.sources, &linked, reports)
    }
}

struct Finder<'a> {
    sources: &'a mut Sources,
    main: Option<PathBuf>,
    first: SourceId,
    reports: &'a mut Vec<Report>,
}

impl Linker for Finder<'_> {
    type File = SourceId;

    fn outline(&mut self, file: SourceId) -> Arc<Outline> {
        self.sources.get(file).outline.clone()
    }

    fn find(&mut self, load: usize, includer: SourceId, index: usize, include: &Include) -> Option<SourceId> {
        let is_main = load == 0 && self.main.is_none();
        let main = self.main.clone().unwrap_or_else(|| self.sources.get(self.first).path.clone());
        let found: Found = self.sources.find_include(include, &main, (!is_main).then_some(includer));
        let place = self.sources.include_place(includer, index);
        self.sources.open(found, &include.path, place, self.reports)
    }
}

pub(crate) fn add_plans(
    library: &mut Library,
    plans: Vec<(Plan, Arc<[Term]>)>,
    place: impl Fn(Origin) -> Option<Place>,
) -> Result<(), Report> {
    for (plan, annotations) in plans {
        let origin = plan.source().origin();
        library.add(plan, &annotations, false).map_err(|label| {
            Report::error(format!("another plan already has the label `{label}`"), place(origin))
                .help("rename one of them")
        })?;
    }
    Ok(())
}

/// A belief of a file as the store holds it. One with a variable is a rule whose body is `true`.
pub(crate) fn initial_belief(belief: &Term, functions: &mut impl fleece_logic::Functions) -> Option<Clause> {
    let mut clause = Clause::new(belief);
    if clause.body.is_none() && clause.slots > 0 {
        clause.body = Some(Term::TRUE);
    } else if clause.body.is_none() {
        clause.head = Bindings::default().resolve(&clause.head, functions);
    }
    clause.head = with_own_source(&clause.head);
    (clause.head.as_literal()?.kind == Kind::Literal).then_some(clause)
}

/// Adds a clause in front, and returns the event that this raises.
pub(crate) fn believe(beliefs: &mut BeliefBase, clause: Clause) -> Option<Event> {
    let is_fact = clause.body.is_none();
    beliefs.add(clause, false).filter(|_| is_fact).map(|news| Event::new(symbol::PLUS, &news))
}

pub(crate) fn initial_goal(goal: &Term) -> Event {
    Event::new(symbol::ON_ACHIEVE, &with_own_source(goal))
}

/// `[source(self)]`
pub(crate) static OWN_SOURCE: LazyLock<Term> = LazyLock::new(|| {
    let list = Term::list([Term::source(Term::named(symbol::SELF))]);
    list.make_permanent();
    list
});

pub(crate) fn with_own_source(literal: &Term) -> Term {
    match literal.as_compound() {
        Some(it) if it.kind == Kind::Rule => {
            literal.with(|rule| rule.arguments[0] = with_own_source(&rule.arguments[0]))
        }
        Some(it) if it.annotations.is_nil() => literal.with(|node| node.annotations = OWN_SOURCE.clone()),
        _ if literal.has_source() => literal.clone(),
        _ => literal.annotated([Term::source(Term::named(symbol::SELF))]),
    }
}
