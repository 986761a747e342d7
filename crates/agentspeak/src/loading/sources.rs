//! The files of a run: found, compiled once, and able to say where a term was written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Origin, Term};
use fleece_program::agentspeak::libraries::{Jar, Library};
use fleece_program::agentspeak::{
    Compiled, Compiler, ExprKind, Include, Item, Literal, Module, Outline, actions, lower_source, mentions,
};
use fleece_program::search::{Files, Found, SearchPath, join, split_jar};
use fleece_program::{Dialect, Sort, TextRange, TextSize};
use fleece_runtime::{Place, Report};
use fleece_workspace::{Columns, FileSystem, Lines, Searcher};
use rustc_hash::FxHashMap;

use super::RuleFunction;
use crate::built_in::{self, BuiltIn};

/// Where projects keep their Java sources.
const JAVA_FOLDERS: [&str; 6] = ["", "src", "src/java", "src/main/java", "src/agt", "src/env"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SourceId(usize);

pub(super) struct Source {
    pub path: PathBuf,
    /// From the project's folder.
    pub name: Arc<str>,
    /// As programs see it in `code_src`.
    pub url: Term,
    pub outline: Arc<Outline>,
    pub parts: Vec<Part>,
    pub label_annotations: Arc<[Term]>,
    start: Origin,
    lines: Lines,
    include_ranges: Vec<TextRange>,
    errors: Vec<Report>,
}

pub(super) enum Part {
    Belief(Compiled),
    Goal(Compiled),
    Plan(Arc<Compiled>),
    Include(usize),
    Function(RuleFunction),
    Pattern {
        call: Compiled,
        place: Origin,
        parts: Vec<Part>,
    },
    /// Something that needs Java.
    Refused(Report),
}

pub(super) struct Sources {
    disk: Searcher,
    search: SearchPath,
    is_for_tests: bool,
    sources: Vec<Source>,
    by_path: FxHashMap<PathBuf, SourceId>,
    /// A search asks the disk, so its answer is kept for the next instance of an agent or module.
    found: FxHashMap<(String, Option<PathBuf>), Found>,
}

impl Sources {
    pub const KQML: SourceId = SourceId(0);

    pub fn new(files: Arc<dyn FileSystem>, search: SearchPath, is_for_tests: bool) -> Sources {
        let (by_path, found) = Default::default();
        let mut sources =
            Sources { disk: Searcher(files), search, is_for_tests, sources: Vec::new(), by_path, found };
        sources.add_built_in(built_in::KQML);
        sources
    }

    pub fn get(&self, id: SourceId) -> &Source {
        &self.sources[id.0]
    }

    pub fn all(&self) -> &[Source] {
        &self.sources
    }

    pub fn at(&self, origin: Origin) -> Option<&Source> {
        self.sources.get(self.sources.partition_point(|source| source.start.0 <= origin.0).checked_sub(1)?)
    }

    pub fn place(&self, origin: Origin) -> Option<Place> {
        let source = self.at(origin)?;
        Some(place_in(&source.name, &source.lines, TextSize::new(origin.0 - source.start.0)))
    }

    pub fn include_place(&self, file: SourceId, index: usize) -> Option<Place> {
        let source = self.get(file);
        Some(place_in(&source.name, &source.lines, source.include_ranges.get(index)?.start()))
    }

    pub fn find(&mut self, name: &str, near: Option<&Path>) -> Found {
        let key = (name.replace('\\', "/"), near.map(Path::to_owned));
        let found =
            self.found.get(&key).cloned().unwrap_or_else(|| self.search.find(&key.0, near, &self.disk));
        // A file that is missing now may be written later in the run.
        if found != Found::Nothing {
            self.found.insert(key, found.clone());
        }
        found
    }

    pub fn find_include(&mut self, include: &Include, main: &Path, includer: Option<SourceId>) -> Found {
        let includer = includer.map(|id| self.get(id).path.clone());
        let near = self.search.near(include, main, includer.as_deref());
        self.find(&include.path, near)
    }

    /// An agent's program, without which it cannot start.
    pub fn open_main(&mut self, name: &str, reports: &mut Vec<Report>) -> Option<SourceId> {
        let found = self.find(name, None);
        self.try_open(found, name).map_err(|errors| reports.extend(errors)).ok()
    }

    /// An included file. As on Jason, the run goes on without one that is missing or wrong.
    pub fn open(
        &mut self,
        found: Found,
        name: &str,
        place: Option<Place>,
        reports: &mut Vec<Report>,
    ) -> Option<SourceId> {
        // What these define matters only with artifacts and organisations, and a project with those does not start.
        if matches!(found, Found::Library(library) if library.jar != Jar::Jason) {
            return None;
        }
        let as_warning = |error: Report| {
            let mut warning = Report { is_error: false, place: error.place.or(place.clone()), ..error };
            warning.notes.push(format!("as on Jason, the run goes on without `{name}`"));
            warning
        };
        self.try_open(found, name).map_err(|errors| reports.extend(errors.into_iter().map(as_warning))).ok()
    }

    fn try_open(&mut self, found: Found, name: &str) -> Result<SourceId, Vec<Report>> {
        if let Some(own) = self.stand_in(&found, name) {
            return Ok(self.add_built_in(own));
        }
        let path = match found {
            Found::File(path) => path,
            Found::Elsewhere if !name.contains(['$', ':']) => {
                return Err(vec![Report::error(
                    format!("cannot find `{name}`, unless it is in a jar that is not at hand"),
                    None,
                )]);
            }
            Found::Nothing => {
                return Err(vec![
                    Report::error(format!("cannot find `{name}`"), None).help("`fleece check` may know why"),
                ]);
            }
            Found::Library(_) | Found::Elsewhere => {
                let error = Report::error(format!("`{name}` is not at hand"), None);
                return Err(vec![error.help("name its jar under `[jars]` in fleece.toml")]);
            }
        };
        let id = match self.by_path.get(&path) {
            Some(&id) => id,
            None => {
                let text =
                    self.disk.0.read(&path).map_err(|error| {
                        vec![Report::error(format!("cannot read `{name}`: {error}"), None)]
                    })?;
                let dialect = self.disk.config(path.parent().unwrap_or(&path)).dialect;
                let url = self.url(&path, name);
                self.add(path, url, &text, dialect)
            }
        };
        if self.get(id).errors.is_empty() { Ok(id) } else { Err(self.get(id).errors.clone()) }
    }

    /// Our own module in place of one of Jason's test library. A plain run prefers the user's jar.
    fn stand_in(&self, found: &Found, name: &str) -> Option<BuiltIn> {
        let entry = match found {
            Found::Library(library) if library.jar == Jar::Jason => library.entry.to_owned(),
            Found::File(path) if self.is_for_tests => split_jar(path)?.1,
            Found::Nothing if self.search.is_guessed => Library::named(name)?.entry.to_owned(),
            _ => return None,
        };
        built_in::of_test_library(&entry)
    }

    /// Jason keeps the name as it was written if that leads to the file from the project's folder.
    fn url(&self, path: &Path, name: &str) -> String {
        match split_jar(path) {
            Some(_) => format!("jar:file:{}", path.display()),
            None if join(&self.search.root, name) == path => {
                format!("file:{}", name.trim_start_matches("file:"))
            }
            None => format!("file:{}", self.name_of(path)),
        }
    }

    fn name_of(&self, path: &Path) -> String {
        path.strip_prefix(&self.search.root).unwrap_or(path).to_string_lossy().replace('\\', "/")
    }

    fn add_built_in(&mut self, BuiltIn { name, text }: BuiltIn) -> SourceId {
        let path = Path::new(built_in::FOLDER).join(name);
        let known = self.by_path.get(&path).copied();
        known.unwrap_or_else(|| {
            self.add(path, format!("file:{}/{name}", built_in::FOLDER), text, Dialect::Jason3)
        })
    }

    fn add(&mut self, path: PathBuf, url: String, text: &str, dialect: Dialect) -> SourceId {
        let start = Origin(
            self.sources
                .last()
                .map_or(1, |last| last.start.0.saturating_add(last.lines.text().len() as u32 + 1)),
        );
        let name: Arc<str> = self.name_of(&path).into();
        let ((module, errors), lines) = (lower_source(text, dialect), Lines::new(text));
        let place = |range: TextRange| Some(place_in(&name, &lines, range.start()));
        let report = |error: fleece_program::SyntaxError| {
            error
                .help
                .iter()
                .fold(Report::error(&error.message, place(error.range)), |report, help| report.help(help))
        };
        let errors: Vec<Report> = errors.into_iter().map(report).collect();
        let mut parts = if errors.is_empty() { compile(&module.items, start, &place) } else { Vec::new() };
        parts.extend(self.java_actions(&module, &place).map(Part::Refused));
        let url = Term::text(url);
        let label_annotations =
            [Term::source(Term::named(symbol::SELF)), Term::structure("url", [url.clone()])].into();
        let (id, outline, include_ranges) =
            (SourceId(self.sources.len()), Arc::new(module.outline), module.include_ranges);
        self.by_path.insert(path.clone(), id);
        self.sources.push(Source {
            path,
            name,
            url,
            outline,
            parts,
            label_annotations,
            start,
            lines,
            include_ranges,
            errors,
        });
        id
    }

    /// The first call of an action that the project writes in Java. One with no class fails when it is reached, as on Jason.
    fn java_actions(&self, module: &Module, place: &impl Fn(TextRange) -> Option<Place>) -> Option<Report> {
        let calls = mentions(module)
            .into_iter()
            .filter(|it| it.sort == Sort::InternalAction && !it.subject.name.starts_with('.'));
        let mut unknown = calls.filter(|call| actions::action(&call.subject.name).is_none());
        let call = unknown.find(|call| {
            let class = format!("{}.java", call.subject.name.replace('.', "/"));
            JAVA_FOLDERS.iter().any(|folder| self.disk.exists(&join(&self.search.root.join(folder), &class)))
        })?;
        Some(needs_java(&format!("the internal action `{}`", call.subject.name), place(call.name_range)))
    }
}

fn place_in(name: &str, lines: &Lines, offset: TextSize) -> Place {
    let position = lines.position(offset, Columns::Characters);
    Place { file: name.into(), line: position.line + 1, column: position.column + 1 }
}

fn needs_java(what: &str, place: Option<Place>) -> Report {
    Report::error(format!("{what} is written in Java, which fleece does not run"), place)
        .help("run this project on Jason")
}

fn compile(items: &[Item], start: Origin, place: &impl Fn(TextRange) -> Option<Place>) -> Vec<Part> {
    let compiler = || Compiler::in_file(start);
    let part = |item: &Item| {
        Some(match item {
            Item::Belief(belief) => Part::Belief(compiler().compile(belief)),
            Item::Goal(goal) => Part::Goal(compiler().compile(goal)),
            Item::Plan(plan) => Part::Plan(Arc::new(compiler().compile_plan(plan))),
            Item::Include { index, .. } => Part::Include(*index),
            Item::Namespace(_) => return None,
            Item::Directive { call, range, .. } if call.name == "register_function" => rule_function(call)
                .map_or_else(|| Part::Refused(needs_java("this function", place(*range))), Part::Function),
            Item::Directive { call, range, items }
                if call.kind == Kind::Literal
                    && fleece_program::agentspeak::PATTERNS.contains(&call.name.as_str()) =>
            {
                let (call, origin) =
                    (compiler().compile_call(call), Origin(start.0.saturating_add(range.start().into())));
                Part::Pattern { call, place: origin, parts: compile(items, start, place) }
            }
            Item::Directive { call, range, .. } => {
                let error = Report::error(format!("Jason has no directive `{}`", call.name), place(*range));
                Part::Refused(
                    error.help("check its name; fleece does not run directives that are written in Java"),
                )
            }
        })
    };
    items.iter().filter_map(part).collect()
}

fn rule_function(call: &Literal) -> Option<RuleFunction> {
    let [name, arity, rule] = &call.arguments[..] else { return None };
    let ExprKind::Number(arity) = arity.kind else { return None };
    Some(RuleFunction {
        name: Sym::new(name.as_text()?),
        arity: arity as usize,
        rule: Sym::new(rule.as_text()?),
    })
}
