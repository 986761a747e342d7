//! The files of a run: found, compiled once, and able to say where a term was written.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Origin, Term};
use fleece_program::agentspeak::libraries::{Jar, Library};
use fleece_program::agentspeak::{
    Compiled, Compiler, ExprKind, Include, Item, Literal, Module, Outline, actions, lower_source,
    lower_source_with, mentions,
};
use fleece_program::search::{Found, SearchPath, join, split_jar};
use fleece_program::{Dialect, Sort, TextRange, TextSize};
use fleece_runtime::{Place, Report};
use fleece_workspace::{Columns, FileSystem, Lines, Searcher};
use rustc_hash::FxHashMap;

use super::{Definition, Function, Sight};
use crate::built_in::{self, BuiltIn};
use crate::customs::Extras;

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
    /// The internal actions and classes of functions that are not built in, each where it is first named.
    pub foreign: Vec<(String, Option<Place>)>,
    start: Origin,
    lines: Lines,
    include_ranges: Vec<TextRange>,
    errors: Vec<Report>,
}

pub(super) enum Part {
    Belief(Compiled),
    Goal(Compiled),
    /// And, once it is loaded into `default`, with that put in for its namespaces.
    Plan(Arc<Compiled>, OnceLock<Arc<Compiled>>),
    Include(usize),
    Function(Function),
    Pattern {
        call: Compiled,
        place: Origin,
        parts: Vec<Part>,
    },
    Refused(Report),
    /// A directive that is left out, and what it encloses.
    Skipped(Report, Vec<Part>),
}

pub(super) struct Sources {
    disk: Searcher,
    search: SearchPath,
    is_for_tests: bool,
    extras: Extras,
    sources: Vec<Source>,
    by_path: FxHashMap<PathBuf, SourceId>,
    /// A search asks the disk, so its answer is kept for the next instance of an agent or module.
    found: FxHashMap<(String, Option<PathBuf>), Found>,
    pub sight: Sight,
}

impl Sources {
    pub const KQML: SourceId = SourceId(0);

    pub fn new(
        files: Arc<dyn FileSystem>,
        search: SearchPath,
        is_for_tests: bool,
        extras: Extras,
    ) -> Sources {
        let (by_path, found) = Default::default();
        let mut sources = Sources {
            disk: Searcher(files),
            search,
            is_for_tests,
            extras,
            sources: Vec::new(),
            by_path,
            found,
            sight: Sight::default(),
        };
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
        let ((mut module, mut errors), lines) = (lower_source(text, dialect), Lines::new(text));
        let classes: Vec<(String, TextRange)> = module.items.iter().filter_map(function_class).collect();
        let functions: Vec<String> =
            classes.iter().filter_map(|(class, _)| self.extras.function_name(class)).collect();
        if functions.iter().any(|name| classes.iter().all(|(class, _)| class != name)) {
            (module, errors) =
                lower_source_with(text, dialect, &functions.iter().map(String::as_str).collect::<Vec<_>>());
        }
        let place = |range: TextRange| Some(place_in(&name, &lines, range.start()));
        let report = |error: fleece_program::SyntaxError| {
            error
                .help
                .iter()
                .fold(Report::error(&error.message, place(error.range)), |report, help| report.help(help))
        };
        let errors: Vec<Report> = errors.into_iter().map(report).collect();
        let parts =
            if errors.is_empty() { compile(&module.items, start, &self.extras, &place) } else { Vec::new() };
        if !path.starts_with(built_in::FOLDER) {
            self.sight.add(&parts);
        }
        if fleece_logic::may_keep_for_ever(parts.len()) {
            for part in &parts {
                if let Part::Plan(plan, _) = part {
                    plan.term.make_permanent();
                }
            }
        }
        let mut foreign: Vec<(String, Option<Place>)> = Vec::new();
        for (name, range) in classes.into_iter().chain(unknown_actions(&module)) {
            if foreign.iter().all(|(known, _)| *known != name) {
                foreign.push((name, place(range)));
            }
        }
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
            foreign,
            start,
            lines,
            include_ranges,
            errors,
        });
        id
    }
}

fn unknown_actions(module: &Module) -> impl Iterator<Item = (String, TextRange)> {
    let calls = mentions(module).into_iter().filter(|it| it.sort == Sort::InternalAction);
    calls
        .filter(|it| actions::action(&it.subject.name).is_none())
        .map(|it| (it.subject.name.to_string(), it.name_range))
}

fn function_class(item: &Item) -> Option<(String, TextRange)> {
    let Item::Directive { call, range, .. } = item else { return None };
    let [class] = &call.arguments[..] else { return None };
    Some((class.as_text().filter(|_| call.name == "register_function")?.to_string(), *range))
}

fn place_in(name: &str, lines: &Lines, offset: TextSize) -> Place {
    let position = lines.position(offset, Columns::Characters);
    Place { file: name.into(), line: position.line + 1, column: position.column + 1 }
}

fn compile(
    items: &[Item],
    start: Origin,
    extras: &Extras,
    place: &impl Fn(TextRange) -> Option<Place>,
) -> Vec<Part> {
    let compiler = || Compiler::in_file(start);
    let part = |item: &Item| {
        Some(match item {
            Item::Belief(belief) => Part::Belief(compiler().compile(belief)),
            Item::Goal(goal) => Part::Goal(compiler().compile(goal)),
            Item::Plan(plan) => Part::Plan(Arc::new(compiler().compile_plan(plan)), OnceLock::new()),
            Item::Include { index, .. } => Part::Include(*index),
            Item::Namespace(_) => return None,
            Item::Directive { call, range, .. } if call.name == "register_function" => {
                match function(call, extras) {
                    Ok(function) => Part::Function(function),
                    Err(message) => Part::Skipped(Report::warning(message, place(*range)), Vec::new()),
                }
            }
            Item::Directive { call, range, items }
                if call.kind == Kind::Literal
                    && fleece_program::agentspeak::PATTERNS.contains(&call.name.as_str()) =>
            {
                let (call, origin) =
                    (compiler().compile_call(call), Origin(start.0.saturating_add(range.start().into())));
                Part::Pattern { call, place: origin, parts: compile(items, start, extras, place) }
            }
            Item::Directive { call, range, items } if extras.skips_unsupported => {
                let warning =
                    Report::warning(format!("the directive `{}` is left out", call.name), place(*range));
                Part::Skipped(warning, compile(items, start, extras, place))
            }
            Item::Directive { call, range, .. } => {
                let error = Report::error(format!("Jason has no directive `{}`", call.name), place(*range));
                Part::Refused(error.help("check its name. One in Java is not supported, and `--skip-unsupported` goes on without it"))
            }
        })
    };
    items.iter().filter_map(part).collect()
}

fn function(call: &Literal, extras: &Extras) -> Result<Function, String> {
    let texts: Vec<Option<&str>> =
        call.arguments.iter().map(|it| it.as_text().map(|text| text.as_str())).collect();
    match (&texts[..], call.arguments.get(1).map(|it| &it.kind)) {
        ([Some(class)], _) => {
            let name = extras
                .function_name(class)
                .ok_or(format!("cannot find the class `{class}` of this function"))?;
            Ok(Function { name: Sym::new(&name), definition: Definition::Class(Sym::new(class)) })
        }
        ([Some(name), _, Some(rule)], Some(ExprKind::Number(arity))) => Ok(Function {
            name: Sym::new(name),
            definition: Definition::Rule(*arity as usize, Sym::new(rule)),
        }),
        _ => Err("`register_function` takes a class, or else a name, an arity and a rule".to_owned()),
    }
}
