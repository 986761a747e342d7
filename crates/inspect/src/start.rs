//! From a project file, or a single program, to agents.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_agentspeak::{Options, Program};
use fleece_logic::Term;
use fleece_program::agentspeak::{Compiler, lower_term};
use fleece_program::project::{self, Part, Project};
use fleece_program::search::{SearchPath, join};
use fleece_program::{Format, Spanned, SyntaxError, TextRange};
use fleece_runtime::{MAX_AGENTS, Place, Report, System};
use fleece_workspace::{Columns, Config, FileSystem, Lines, Searcher, discover};

pub enum StartError {
    /// The file that was asked for is not one that can be run.
    Unusable(String),
    /// The system has errors, or needs what fleece cannot give.
    Refused(Vec<Report>),
}

impl fmt::Display for StartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            StartError::Unusable(reason) => write!(f, "error: {reason}"),
            StartError::Refused(reports) => {
                f.write_str(&reports.iter().map(Report::to_string).collect::<Vec<_>>().join("\n"))
            }
        }
    }
}

struct Starter<'a> {
    files: Arc<dyn FileSystem>,
    root: &'a Path,
    /// The project file and those that it uses.
    project_files: Vec<PathBuf>,
    reports: Vec<Report>,
}

pub(crate) fn populate(
    system: &mut System,
    path: &Path,
    files: Arc<dyn FileSystem>,
) -> Result<(), StartError> {
    let unusable =
        |reason: &dyn fmt::Display| StartError::Unusable(format!("cannot run {}: {reason}", path.display()));
    let format = match Format::of_path(path) {
        Some(format @ (Format::AgentSpeak | Format::Mas2j | Format::Jcm)) => format,
        Some(Format::TwoApl | Format::Mas) => {
            return Err(unusable(&"fleece checks 2APL programs, but does not run them"));
        }
        _ => return Err(unusable(&"name a .mas2j or .jcm project, or an .asl file")),
    };
    files.read(path).map_err(|error| unusable(&error))?;
    let mut starter = Starter {
        files,
        root: path.parent().unwrap_or(path),
        project_files: Vec::new(),
        reports: Vec::new(),
    };
    if let Some((path, text)) = Config::read_for(starter.root, &*starter.files) {
        starter.report_syntax(&path, Config::parse(&text, &path).err());
    }
    let (project, search) =
        if format.is_project() { starter.project(path, format) } else { starter.single_agent(path) };
    if starter.reports.iter().all(|report| !report.is_error) {
        starter.add_agents(system, &project, search);
    }
    if starter.reports.iter().any(|report| report.is_error) {
        return Err(StartError::Refused(starter.reports));
    }
    starter.reports.into_iter().for_each(|report| system.report(report));
    Ok(())
}

impl Starter<'_> {
    fn place(&self, path: &Path, range: TextRange) -> Option<Place> {
        let position = Lines::new(&self.files.read(path).ok()?).position(range.start(), Columns::Characters);
        Some(Place {
            file: path.strip_prefix(self.root).unwrap_or(path).to_owned(),
            line: position.line + 1,
            column: position.column + 1,
        })
    }

    fn declared_at(&self, file: usize, range: TextRange) -> Option<Place> {
        self.place(self.project_files.get(file)?, range)
    }

    fn report_syntax(&mut self, path: &Path, errors: impl IntoIterator<Item = SyntaxError>) {
        for error in errors {
            let report = Report::error(error.message, self.place(path, error.range));
            self.reports.push(error.help.into_iter().fold(report, Report::help));
        }
    }

    fn project(&mut self, path: &Path, format: Format) -> (Project, SearchPath) {
        let read = |path: &Path| {
            let (project, errors) = Project::from_source(&self.files.read(path).ok()?, format);
            self.report_syntax(path, errors);
            for used in project
                .uses
                .iter()
                .filter(|used| self.files.read(&join(self.root, &used.value)).is_err())
                .collect::<Vec<_>>()
            {
                self.reports.push(Report::error(
                    format!("cannot find `{}`", used.value),
                    self.place(path, used.range),
                ));
            }
            Some(project)
        };
        let project;
        (project, self.project_files) = Project::with_uses(path, read).unwrap_or_default();
        for part in &project.parts {
            self.reports.extend(
                refusal(part)
                    .map(|report| Report { place: self.declared_at(part.declared_in, part.range), ..report }),
            );
        }
        let search = project.search_path(path, &Searcher(self.files.clone()));
        (project, search)
    }

    fn single_agent(&self, path: &Path) -> (Project, SearchPath) {
        let search = guessed_search_path(path, &self.files);
        let [name, file] = [path.file_stem(), path.file_name()].map(|it| {
            Spanned::new(it.unwrap_or_default().to_string_lossy().into_owned(), TextRange::default())
        });
        (Project { agents: vec![project::Agent::new(name, Some(file))], ..Project::default() }, search)
    }

    fn add_agents(&mut self, system: &mut System, project: &Project, search: SearchPath) {
        let program = Program::new(self.files.clone(), search, None);
        let is_controlled = project.parts.iter().any(|part| part.kind == "executionControl");
        for agent in &project.agents {
            let (source, beliefs, goals) =
                (agent.source(), self.literals(agent, "beliefs"), self.literals(agent, "goals"));
            for instance in 0..agent.count() {
                let mut reports = Vec::new();
                let made = program.agent(
                    Some(&source.value),
                    Options::of(agent, is_controlled),
                    (&beliefs, &goals),
                    &mut reports,
                );
                let is_added = made.map(|made| system.add(&agent.instance_name(instance), Box::new(made)));
                reports.extend(
                    (is_added == Some(false))
                        .then(|| Report::error(format!("a system has at most {MAX_AGENTS} agents"), None)),
                );
                for mut report in reports {
                    report.place = report.place.or_else(|| self.declared_at(agent.declared_in, source.range));
                    if !self.reports.contains(&report) {
                        self.reports.push(report);
                    }
                }
                if is_added != Some(true) {
                    break;
                }
            }
        }
    }

    /// The initial beliefs or goals that a project gives an agent. As on Jason, wrong ones are left out.
    fn literals(&mut self, agent: &project::Agent, key: &str) -> Vec<Term> {
        let mut literals = Vec::new();
        for option in agent.options(key) {
            let list = lower_term(&format!("[{}]", option.value))
                .map(|list| Compiler::default().compile(&list).term);
            match list {
                Ok(list) if list.items().all(|item| item.as_literal().is_some()) => {
                    literals.extend(list.items().cloned())
                }
                other => {
                    let why = other.err().map_or("they must be literals".to_owned(), |error| error.message);
                    self.reports.push(Report::warning(
                        format!("these {key} are left out: {why}"),
                        self.declared_at(agent.declared_in, option.range),
                    ));
                }
            }
        }
        literals
    }
}

/// Where the editor seeks the includes of a file that no project names.
pub(crate) fn guessed_search_path(path: &Path, files: &Arc<dyn FileSystem>) -> SearchPath {
    let mut search = SearchPath::around(path);
    for above in discover::projects_above(path) {
        if let (Ok(text), Some(format)) = (files.read(&above), Format::of_path(&above)) {
            search.also(&Project::from_source(&text, format).0.search_path(&above, &Searcher(files.clone())));
        }
    }
    search
}

/// Why a part of a project keeps it from running, or is left aside.
fn refusal(part: &Part) -> Option<Report> {
    let Part { kind, name, .. } = part;
    let class = name.split('(').next().unwrap_or(name).trim();
    Some(match (kind.as_str(), class) {
        ("infrastructure", "Local" | "Centralised")
        | ("executionControl", "jason.control.ExecutionControl") => return None,
        ("infrastructure" | "node", _) => {
            Report::warning(format!("`{kind} {class}` is ignored: all agents run in this process"), None)
        }
        ("workspace" | "focus" | "join" | "organisation" | "roles" | "institution" | "platform", _) => {
            Report::error(
                format!(
                    "`{kind} {class}` needs JaCaMo's artifacts or organisations, which fleece does not have"
                ),
                None,
            )
            .help("run this project on JaCaMo, or take this out to run the agents alone")
        }
        _ => Report::error(format!("`{kind} {class}` is written in Java, which fleece does not run"), None)
            .help("run this project on Jason, or take this out to run without it"),
    })
}
