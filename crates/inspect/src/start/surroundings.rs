//! Finding and starting a system's environments.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use fleece_agentspeak::{Options, Program};
use fleece_environments::java::Host;
use fleece_environments::{Blockworld, Child, Greeting};
use fleece_logic::Term;
use fleece_program::Format;
use fleece_program::agentspeak::{Compiler, lower_term};
use fleece_program::project::{Part, Project};
use fleece_runtime::{MAX_AGENTS, Manner, Place, Report, System};
use fleece_workspace::{EnvironmentSource, ReadError, SCRIPT_ENDING};

use super::requests::{LinkMaker, Parameter};
use super::{StartError, Starter, blockworld, unsupported};

/// For one that no project names.
const UNNAMED: &str = "environment";
/// The namespace in which a script finds its arguments and parameters.
const SETUP: &str = "setup";

/// An environment that the system is to have.
struct Wanted<'p> {
    name: String,
    part: Option<&'p Part>,
    source: Option<EnvironmentSource>,
}

/// A number or atom if it reads as one.
fn setup_value(text: &str) -> Term {
    let term = lower_term(text).map(|it| Compiler::default().compile(&it).term).ok().filter(Term::is_ground);
    term.unwrap_or_else(|| Term::text(text))
}

impl Starter<'_> {
    fn source_named(&self, name: &str) -> Option<EnvironmentSource> {
        let script = self.root.join(format!("{name}{SCRIPT_ENDING}"));
        let beside = || {
            (self.files.read(&script) != Err(ReadError::Missing)).then_some(EnvironmentSource::Script(script))
        };
        self.config.environments.get(name).cloned().or_else(beside)
    }

    /// Also says whether the one environment answers to any name.
    fn wanted<'p>(&self, path: &Path, project: &'p Project, is_embedded: bool) -> (Vec<Wanted<'p>>, bool) {
        let mut all: Vec<Wanted<'p>> = Vec::new();
        let given = self.launch.surroundings.environment.clone();
        for part in project.parts.iter().filter(|it| it.kind == "environment") {
            let source = given.clone().or_else(|| self.source_named(part.class()));
            if all.iter().all(|it| it.name != part.class())
                && (source.is_some() || is_embedded || unsupported::is_supported(part))
            {
                all.push(Wanted { name: part.class().to_owned(), part: Some(part), source });
            }
        }
        let format = Format::of_path(path);
        let is_alone = format.is_some_and(|it| !it.is_project());
        let own =
            given.or_else(|| self.source_named(&path.file_stem().filter(|_| is_alone)?.to_string_lossy()));
        if own.is_some() || is_embedded {
            all.push(Wanted { name: UNNAMED.to_owned(), part: None, source: own });
            all.truncate(1);
            return (all, true);
        }
        // With no project there is nowhere to name the blockworld. An AgentSpeak agent has none unless it is asked for.
        if format == Some(Format::TwoApl) || (is_alone && !self.launch.parameters.is_empty()) {
            all.push(Wanted { name: Blockworld::NAME.to_owned(), part: None, source: None });
        }
        (all, false)
    }

    /// Call it once the agents are there. Nothing is started for a system that has an error.
    pub(crate) fn surround(
        &mut self,
        system: &mut System,
        path: &Path,
        project: &Project,
        (program, java): (&Arc<Program>, Host),
        embedded: Option<LinkMaker>,
    ) -> Result<(), StartError> {
        let (wanted, is_any_name) = self.wanted(path, project, embedded.is_some());
        let is_twoapl = matches!(Format::of_path(path), Some(Format::TwoApl | Format::Mas));
        let stubs_actions = self.launch.surroundings.stubs_actions || self.config.run.stub_actions;
        system.set_manner(Manner { stubs_actions, is_any_name, announces_percepts: is_twoapl });
        if self.placement.as_ref().is_some_and(|placement| !placement.is_home()) {
            self.add_java(system, program, java, None);
            return Ok(());
        }
        let given = &self.launch.parameters;
        if let Some(Parameter { environment, key, .. }) =
            given.iter().find(|it| !is_any_name && wanted.iter().all(|own| own.name != it.environment))
        {
            let known: Vec<String> = wanted.iter().map(|it| format!("`{}`", it.name)).collect();
            let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
            return Err(StartError::Unusable(format!(
                "cannot set {environment}.{key}: the system has no environment `{environment}`; it has {known}"
            )));
        }
        let agents = |system: &System| system.agents().iter().map(ToString::to_string).collect();
        let (mut embedded, mut java_environment) = (embedded, None);
        for Wanted { name, part, source } in wanted {
            let own: Vec<&Parameter> =
                given.iter().filter(|it| is_any_name || it.environment == name).collect();
            let place = part.and_then(|part| self.declared_at(part.declared_in, part.range));
            let greeting = |system: &System| {
                let written =
                    part.iter().flat_map(|it| &it.parameters).map(|(key, value)| (key, &value.value));
                let parameters = written.chain(own.iter().map(|it| (&it.key, &it.value)));
                Greeting {
                    name: name.clone(),
                    args: part.map(Part::arguments).unwrap_or_default(),
                    parameters: parameters.map(|(key, value)| (key.clone(), value.as_str().into())).collect(),
                    agents: agents(system),
                    seed: self.launch.settings.seed,
                }
            };
            let greeting = greeting(system);
            match (embedded.take(), source) {
                (Some(make), _) => system.add_link(Some(&name), make(greeting.args, greeting.agents)),
                (_, Some(EnvironmentSource::Script(file))) => {
                    self.add_script(system, program, &file, &greeting, place)
                }
                (_, Some(EnvironmentSource::Command(words, folder))) => {
                    self.add_child(system, (&words, folder), &greeting, &java, place)
                }
                _ if part.is_none_or(blockworld::is_built_in) => {
                    if let Some(world) = self.blockworld(part, &own)? {
                        system.add_environment(&name, Box::new(world), part.is_some() || !own.is_empty());
                    }
                }
                _ if is_twoapl || !(name.starts_with("jason.") || java.classes.has(&name)) => {
                    self.miss(&name, part, stubs_actions, is_twoapl, place)
                }
                _ if !own.is_empty() => {
                    return Err(StartError::Unusable(format!(
                        "cannot set {}: a Java environment has only the arguments in its project",
                        own[0]
                    )));
                }
                _ => java_environment = Some((greeting, place)),
            }
        }
        self.add_java(system, program, java, java_environment);
        Ok(())
    }

    fn miss(
        &mut self,
        name: &str,
        part: Option<&Part>,
        stubs_actions: bool,
        is_twoapl: bool,
        place: Option<Place>,
    ) {
        let message = match part.and_then(|part| part.file.as_ref()) {
            Some(file) => format!(
                "the environment `{name}` is in `{file}`, and those of the 2APL platform are not supported"
            ),
            None if is_twoapl => format!("cannot find the environment `{name}`"),
            None => format!("cannot find the environment `{name}` among the project's Java sources and jars"),
        };
        match stubs_actions {
            true => self.reports.push(Report::warning(format!("{message}; its actions are stubbed"), place)),
            false => self.go_without(Report::error(message, place).help(format!(
                "write it as `{name}{SCRIPT_ENDING}`, name its program under `[environments]` in fleece.toml, or pass `--stub-actions`"
            ))),
        }
    }

    fn add_script(
        &mut self,
        system: &mut System,
        program: &Arc<Program>,
        file: &Path,
        greeting: &Greeting,
        place: Option<Place>,
    ) {
        let setup = |name, arguments: [Term; 2]| {
            Term::structure(name, arguments).with(|it| it.namespace = Term::atom(SETUP))
        };
        let arguments = greeting
            .args
            .iter()
            .enumerate()
            .map(|(index, it)| setup("argument", [Term::count(index), setup_value(it)]));
        let parameters = greeting.parameters.iter().map(|(key, value)| {
            setup("parameter", [Term::atom(key), setup_value(value.as_str().unwrap_or_default())])
        });
        let (beliefs, mut reports) = (arguments.chain(parameters).collect::<Vec<Term>>(), Vec::new());
        let keeper =
            program.agent(Some(&file.to_string_lossy()), Options::default(), (&beliefs, &[]), &mut reports);
        if keeper.is_some_and(|keeper| {
            !system.add_kept_environment(&greeting.name, Box::new(keeper.into_keeper()))
        }) {
            reports.push(Report::error(format!("a system has at most {MAX_AGENTS} agents"), None));
        }
        self.reports.extend(reports.into_iter().map(|it| Report { place: it.place.or(place.clone()), ..it }));
    }

    pub(super) fn may_start(&self) -> bool {
        !self.has_error() && !self.launch.surroundings.is_dry
    }

    fn add_child(
        &mut self,
        system: &mut System,
        (words, folder): (&[String], PathBuf),
        greeting: &Greeting,
        java: &Host,
        place: Option<Place>,
    ) {
        let title = format!("the environment `{}`", greeting.name);
        let Some((program, arguments)) = words.split_first() else {
            return self.reports.push(Report::error(format!("the command of {title} is empty"), place));
        };
        if self.may_start() {
            // A bare name is sought on the PATH.
            let mut command = Command::new(if program.contains(['/', '\\']) {
                folder.join(program)
            } else {
                program.into()
            });
            command.args(arguments).current_dir(folder).env("PYTHONUNBUFFERED", "1");
            match Child::start(&mut command, title, greeting, java.supervision.clone(), &mut |line| {
                system.log(line)
            }) {
                Ok(child) => system.add_link(Some(&greeting.name), Box::new(child)),
                Err(report) => self.reports.push(Report { place, ..report }),
            }
        }
    }
}
