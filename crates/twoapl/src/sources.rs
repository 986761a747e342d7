//! The files of a run: found, compiled once, and able to say where a term was written.

mod dialect;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_logic::{Clause, Key, Kind, Origin, Shared, Term};
use fleece_program::agentspeak::{MAX_INCLUDE_DEPTH, MAX_LOADS};
use fleece_program::twoapl::code::Code;
use fleece_program::twoapl::{
    FileReference, ReferenceKind, Repeat, candidates, compile, lower_source, merge, prolog, references,
};
use fleece_program::{Format, Role, Sort, TextSize};
use fleece_runtime::{Place, Report};
use fleece_workspace::{Columns, FileSystem, Lines, ReadError};
use rustc_hash::FxHashMap;

use self::dialect::Signs;
use crate::print::show;
use crate::spec::Spec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SourceId(usize);

struct Source {
    path: PathBuf,
    start: Origin,
    lines: Lines,
    code: Code,
    includes: Vec<(FileReference, Origin)>,
    own_predicates: Vec<Key>,
    signs: Signs,
    errors: Vec<Report>,
}

pub(crate) struct Sources {
    files: Arc<dyn FileSystem>,
    root: PathBuf,
    /// Whether the project is the platform's, and no file so far is the thesis's.
    is_for_platform: bool,
    sources: Vec<Source>,
    by_path: FxHashMap<PathBuf, SourceId>,
    /// By the module's file, and then any belief files.
    specs: FxHashMap<Vec<SourceId>, Shared<Spec>>,
    /// Those of files that were read since they were last taken.
    pub warnings: Vec<Report>,
}

pub(crate) type Loaded<T> = Result<T, Vec<Report>>;

impl Sources {
    pub fn new(files: Arc<dyn FileSystem>, root: PathBuf, is_xml_project: bool) -> Sources {
        let (sources, by_path, specs, warnings) = Default::default();
        Sources { files, root, is_for_platform: is_xml_project, sources, by_path, specs, warnings }
    }

    pub fn emptied(&self) -> Sources {
        Sources::new(self.files.clone(), PathBuf::new(), self.is_for_platform)
    }

    fn at(&self, origin: Origin) -> Option<&Source> {
        self.sources.get(self.sources.partition_point(|source| source.start.0 <= origin.0).checked_sub(1)?)
    }

    fn name_of(&self, path: &Path) -> PathBuf {
        path.strip_prefix(&self.root).unwrap_or(path).to_owned()
    }

    pub fn place(&self, origin: Origin) -> Option<Place> {
        let source = self.at(origin)?;
        let position = source.lines.position(TextSize::new(origin.0 - source.start.0), Columns::Characters);
        Some(Place { file: self.name_of(&source.path), line: position.line + 1, column: position.column + 1 })
    }

    /// Rather than for the thesis's dialect.
    pub fn is_for_platform(&self, spec: &Spec) -> bool {
        spec.is_for_platform.unwrap_or(self.is_for_platform)
    }

    fn error(&self, message: String, origin: Origin) -> Vec<Report> {
        vec![Report::error(message, self.place(origin))]
    }

    /// A file that is named at `origin`, or with none by the project.
    pub fn open(&mut self, name: &str, origin: Origin) -> Loaded<SourceId> {
        let near = self.at(origin).and_then(|source| source.path.parent()).unwrap_or(&self.root);
        let mut failure = None;
        for path in candidates(name, near, &self.root) {
            let id = match self.by_path.get(&path).copied().ok_or_else(|| self.files.read(&path)) {
                Ok(id) => id,
                Err(Ok(text)) => self.add(path, &text),
                Err(Err(error)) => {
                    failure = failure.or(Some(error).filter(|it| !matches!(it, ReadError::Missing)));
                    continue;
                }
            };
            let errors = &self.sources[id.0].errors;
            return if errors.is_empty() { Ok(id) } else { Err(errors.clone()) };
        }
        Err(match failure {
            Some(error) => self.error(format!("cannot read `{name}`: {error}"), origin),
            None => vec![
                Report::error(format!("cannot find `{name}`"), self.place(origin))
                    .help("`fleece check` may know why"),
            ],
        })
    }

    fn add(&mut self, path: PathBuf, text: &str) -> SourceId {
        let end_of = |last: &Source| last.start.0.saturating_add(last.lines.text().len() as u32 + 1);
        let start = Origin(self.sources.last().map_or(1, end_of));
        let origin = |offset: TextSize| Origin(start.0.saturating_add(offset.into()));
        let format = Format::of_path(&path).filter(|it| *it == Format::Prolog).unwrap_or(Format::TwoApl);
        let (module, errors) = lower_source(text, format);
        let (code, id) = (compile(&module, start), SourceId(self.sources.len()));
        let mentions = references(&module).mentions.into_iter().filter(|it| it.receiver.is_none());
        let own = mentions.filter(|it| match it.sort {
            Sort::Belief => matches!(it.role, Role::Defines | Role::Adds | Role::Removes | Role::Lists),
            sort => sort == Sort::Goal && it.role == Role::Adds,
        });
        let include = |it: &fleece_program::Spanned<_>| {
            (FileReference::included(AsRef::<str>::as_ref(&it.value)), origin(it.range.start()))
        };
        let signs = Signs::of(&module, &code);
        self.is_for_platform &= signs.point_to_platform() != Some(false);
        self.by_path.insert(path.clone(), id);
        self.sources.push(Source {
            path,
            start,
            lines: Lines::new(text),
            includes: module.includes.iter().map(include).collect(),
            own_predicates: own.filter_map(|it| Key::of(it.pattern.as_ref()?)).collect(),
            signs,
            code,
            errors: Vec::new(),
        });
        for error in errors {
            let report = Report::error(error.message, self.place(origin(error.range.start())));
            self.sources[id.0].errors.push(error.help.into_iter().fold(report, Report::help));
        }
        if let Some(norm) = module.first_norm {
            let message = "N-2APL's norms, deadlines and priorities are ignored";
            self.warnings.push(Report::warning(message, self.place(origin(norm.start()))));
        }
        self.warn_of_directives(id);
        id
    }

    fn warn_of_directives(&mut self, id: SourceId) {
        let declarations = ["dynamic", "discontiguous", "multifile", "use_module"];
        for Clause { head, .. } in &self.sources[id.0].code.directives {
            if head.as_literal().is_none_or(|it| !declarations.contains(&it.functor.as_str())) {
                let message = format!("the directive `{}` is not run", show(head));
                self.warnings.push(Report::warning(message, self.place(head.origin())));
            }
        }
    }

    /// The specification of a module, with more beliefs from other files.
    pub fn spec(&mut self, module: SourceId, belief_files: &[SourceId]) -> Loaded<Shared<Spec>> {
        self.build([&[module], belief_files].concat(), &mut Vec::new())
    }

    /// `above` has the modules whose `Include:` sections lead here.
    fn build(&mut self, key: Vec<SourceId>, above: &mut Vec<SourceId>) -> Loaded<Shared<Spec>> {
        if let Some(spec) = self.specs.get(&key) {
            return Ok(spec.clone());
        }
        let files = [self.merged(key[0])?, key[1..].to_vec()].concat();
        above.push(key[0]);
        let includes = self.instances(&files, above)?;
        above.pop();
        let (mut code, mut signs) = (Code::default(), Signs::default());
        for file in &files {
            code.append(self.sources[file.0].code.clone());
            signs.add(self.sources[file.0].signs);
        }
        let goals = self.goals(&code)?;
        let spec = Shared::new(Spec {
            file: Some(self.name_of(&self.sources[key[0].0].path)),
            own_predicates: files.iter().flat_map(|it| &self.sources[it.0].own_predicates).copied().collect(),
            is_for_platform: signs.point_to_platform(),
            ..Spec::new(code, goals, includes)
        });
        if fleece_logic::may_keep_for_ever(spec.clauses()) {
            Spec::make_permanent(&spec);
        }
        self.specs.insert(key, spec.clone());
        Ok(spec)
    }

    fn included(&self, file: SourceId, kind: ReferenceKind) -> Vec<(usize, (FileReference, Origin))> {
        let includes = self.sources[file.0].includes.iter().cloned().enumerate();
        includes.filter(|(_, (reference, _))| reference.kind == kind).collect()
    }

    fn merged(&mut self, module: SourceId) -> Loaded<Vec<SourceId>> {
        let mut errors = Vec::new();
        let (files, repeats) = merge(module, |from| {
            let references = self.included(from, ReferenceKind::Merge).into_iter();
            let open = |(index, (file, origin)): (usize, (FileReference, Origin))| {
                Some((index, self.open(&file.path, origin).map_err(|it| errors.extend(it)).ok()?))
            };
            references.filter_map(open).collect()
        });
        for repeat in repeats {
            let ((from, index), fault) = match repeat {
                Repeat::Cycle(sites) => (sites[sites.len() - 1], "includes itself"),
                Repeat::Twice { site, .. } => (site, "is merged into this module twice"),
            };
            let (file, origin) = &self.sources[from.0].includes[index];
            errors.extend(self.error(format!("`{}` {fault}", file.path), *origin));
        }
        if errors.is_empty() { Ok(files) } else { Err(errors) }
    }

    fn instances(&mut self, files: &[SourceId], above: &mut Vec<SourceId>) -> Loaded<Vec<Shared<Spec>>> {
        let (mut specs, mut size) = (Vec::new(), 1);
        let references: Vec<_> =
            files.iter().flat_map(|&it| self.included(it, ReferenceKind::Instance)).collect();
        for (_, (file, origin)) in references {
            let module = self.open(&file.path, origin)?;
            let too_deep = format!("`Include:` sections nest more than {MAX_INCLUDE_DEPTH} deep here");
            if above.contains(&module) {
                return Err(self.error(format!("`{}` includes itself", file.path), origin));
            } else if above.len() >= MAX_INCLUDE_DEPTH {
                return Err(self.error(too_deep, origin));
            }
            let spec = self.build(vec![module], above)?;
            size += spec.size;
            if spec.depth >= MAX_INCLUDE_DEPTH {
                return Err(self.error(too_deep, origin));
            } else if size > MAX_LOADS {
                return Err(
                    self.error(format!("`Include:` sections make more than {MAX_LOADS} instances"), origin)
                );
            }
            specs.push(spec);
        }
        Ok(specs)
    }

    fn goals(&self, code: &Code) -> Loaded<Vec<Term>> {
        let goal = |(written, origin): &(Term, Origin)| {
            let goal = crate::plan::fill(written, &Term::Var, &mut Default::default());
            let atoms = prolog::conjuncts(&goal);
            let is_fact = |atom: &Term| {
                atom.is_ground() && atom.as_literal().is_some_and(|it| it.kind == Kind::Literal)
            };
            match atoms.iter().all(is_fact) {
                true => Ok(Term::list(atoms)),
                false => Err(self.error(
                    format!(
                        "`{}` is no goal: a goal is atoms without variables, joined by `and`",
                        show(&goal)
                    ),
                    *origin,
                )),
            }
        };
        code.goals.iter().map(goal).collect()
    }
}
