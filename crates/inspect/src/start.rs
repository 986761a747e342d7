//! From a project file, or a single program, to agents and environments.

mod agents;
mod blockworld;
mod java;
mod nodes;
mod requests;
mod surroundings;
mod unsupported;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_agentspeak::Program;
use fleece_program::project::{self, Project};
use fleece_program::search::{SearchPath, join};
use fleece_program::{Format, Spanned, SyntaxError, TextRange};
use fleece_runtime::{ModuleView, Place, Report, System};
use fleece_twoapl::Society;
use fleece_workspace::{Columns, Config, FileSystem, Lines, Searcher, discover};

use self::nodes::{Placement, Witness};
pub use self::requests::{Additions, Parameter, Surroundings};
use crate::{BindingTime, Launch};

pub enum StartError {
    /// The file or the parameters that were asked for cannot be used.
    Unusable(String),
    /// The system has errors, or needs what fleece cannot give.
    Refused(Vec<Report>),
}

impl StartError {
    pub fn into_reports(self) -> Vec<Report> {
        match self {
            StartError::Unusable(reason) => vec![Report::error(reason, None)],
            StartError::Refused(reports) => reports,
        }
    }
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

pub(crate) struct Starter<'a> {
    files: Arc<dyn FileSystem>,
    root: &'a Path,
    launch: &'a Launch,
    config: Config,
    /// The project file and those that it uses.
    project_files: Vec<PathBuf>,
    /// Only for one node of several.
    placement: Option<Placement>,
    reports: Vec<Report>,
}

/// What a system's agents share beside the runtime.
pub(crate) struct Shared {
    /// In a 2APL system it has only the environments that are written in AgentSpeak.
    program: Arc<Program>,
    pub society: Option<Society>,
}

impl Shared {
    /// Calling the result puts it back to what it is now.
    pub fn checkpoint(&self) -> Box<dyn Fn() + Send> {
        let (program, society) = (self.program.checkpoint(), self.society.as_ref().map(Society::checkpoint));
        Box::new(move || {
            program();
            society.iter().for_each(|restore| restore());
        })
    }

    pub fn inactive(&self) -> Vec<ModuleView> {
        self.society.as_ref().map(Society::inactive).unwrap_or_default()
    }
}

/// Also gives the folder that places count from.
pub(crate) fn populate(
    system: &mut System,
    path: &Path,
    files: Arc<dyn FileSystem>,
    launch: &Launch,
    additions: Additions,
) -> Result<(Shared, PathBuf), StartError> {
    let unusable =
        |reason: &dyn fmt::Display| StartError::Unusable(format!("cannot run {}: {reason}", path.display()));
    let Some(format) = Format::of_path(path).filter(|format| *format != Format::Prolog) else {
        return Err(unusable(&"name a .mas2j, .jcm or .mas project, or an .asl or .2apl file"));
    };
    files.read(path).map_err(|error| unusable(&error))?;
    if !format.is_project() && path.file_name().is_some_and(|name| name.to_str().is_none()) {
        return Err(unusable(&"the agent takes its name from the file, so rename that in UTF-8"));
    }
    let witness = launch.node.as_ref().map(|_| Witness::over(files.clone()));
    let mut starter = Starter::new(path, witness.clone().map_or(files, |it| it), launch);
    let (project, mut search) =
        if format.is_project() { starter.project(path, format) } else { starter.single_agent(path) };
    let is_twoapl = matches!(format, Format::TwoApl | Format::Mas);
    let society =
        is_twoapl.then(|| Society::new(starter.files.clone(), starter.root.to_owned(), project.is_xml));
    search.root = if is_twoapl { starter.root.to_owned() } else { search.root };
    let (root, java) = (search.root.clone(), starter.java(system, &project, &search.root));
    let program = Program::new(starter.files.clone(), search, None, starter.extras(&java, additions.extras));
    let shared = Shared { program, society };
    if !starter.has_error() {
        starter.placement =
            launch.node.as_ref().map(|node| Placement::new(&project, &node.name)).transpose()?;
        if project.agents.is_empty() {
            starter.reports.push(Report::warning("the project has no agents", None));
        }
        if is_twoapl && launch.bindings == Some(BindingTime::Late) {
            starter
                .reports
                .push(Report::warning("late binding is for AgentSpeak, so this run binds early", None));
        }
        match &shared.society {
            Some(society) => starter.add_twoapl_agents(system, &project, society),
            None => starter.add_agentspeak_agents(system, &project, &shared.program, launch.bindings),
        }
        if let Some(witness) = witness.filter(|_| !starter.has_error()) {
            starter.join_nodes(system, path, &witness, &shared);
        }
        starter.surround(system, path, &project, (&shared.program, java), additions.environment)?;
    }
    starter.finish(system)?;
    Ok((shared, root))
}

impl<'a> Starter<'a> {
    pub fn new(path: &'a Path, files: Arc<dyn FileSystem>, launch: &'a Launch) -> Starter<'a> {
        let (root, config, project_files, reports) =
            (path.parent().unwrap_or(path), Config::default(), Vec::new(), Vec::new());
        let mut starter = Starter { files, root, launch, config, project_files, placement: None, reports };
        if let Some((path, text)) = Config::read_for(root, &*starter.files) {
            match text.map(|text| Config::parse(&text, &path)) {
                Ok(Ok(config)) => starter.config = config,
                Ok(Err(error)) => starter.report_syntax(&path, [error]),
                Err(error) => starter
                    .reports
                    .push(Report::error(format!("cannot read {}: {error}", path.display()), None)),
            }
        }
        starter
    }

    /// Gives the warnings, unless there is an error.
    pub fn finish(self, system: &mut System) -> Result<(), StartError> {
        if self.has_error() {
            return Err(StartError::Refused(self.reports));
        }
        self.reports.into_iter().for_each(|report| system.report(report));
        Ok(())
    }

    fn has_error(&self) -> bool {
        self.reports.iter().any(|report| report.is_error)
    }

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
        self.refuse_unsupported(&project);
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
