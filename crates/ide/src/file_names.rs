//! The names by which files lead to other files: where each is sought, and how to write one that is found there.

use std::path::{Path, PathBuf};

use fleece_analysis::{Db, File, file, graph};
use fleece_program::agentspeak::Include;
use fleece_program::agentspeak::libraries::Jar;
use fleece_program::search::{Files, Found, SearchPath};
use fleece_program::{Format, TextRange, search};
use fleece_syntax::ast::View;
use fleece_syntax::ast::term::{Expr, Literal};

use crate::site::relative;
use crate::symbols::agentspeak::loads_of;
use crate::symbols::{Reach, is_agentspeak};
use crate::systems;

/// Which files exist, as a function says. Jars are left out, since nothing in them moves.
pub(crate) struct Existing<'a>(pub &'a dyn Fn(&Path) -> bool);

impl Files for Existing<'_> {
    fn exists(&self, path: &Path) -> bool {
        (self.0)(path)
    }

    fn jar(&self, _: Jar, _: &Path) -> Option<PathBuf> {
        None
    }
}

/// Where one system seeks a name.
#[derive(Clone, PartialEq)]
pub(crate) struct Lookup {
    pub root: File,
    pub search: SearchPath,
    /// The file beside which it is sought too.
    pub beside: Option<PathBuf>,
}

impl Lookup {
    /// For an agent's program, or with `beside` for a 2APL module.
    pub fn new(db: &dyn Db, root: File, beside: Option<File>) -> Lookup {
        let search = match file::format(db, root) {
            Format::Mas2j | Format::Jcm => {
                let exists = |path: &Path| db.file(path).exists(db);
                file::project(db, root).search_path(root.path(db), &Existing(&exists))
            }
            Format::AgentSpeak => SearchPath::around(root.path(db)),
            _ => SearchPath { root: root.folder(db).to_owned(), folders: Vec::new(), is_guessed: true },
        };
        Lookup { root, search, beside: beside.map(|it| it.path(db).to_owned()) }
    }

    /// Those for an include in a file, or with `None` for any other name there.
    pub fn all(db: &dyn Db, file: File, include: Option<&Include>, reach: Reach) -> Vec<Lookup> {
        let Some(include) = include else {
            let roots = systems::roots(db, file).into_iter().take(reach.most_starts());
            return roots
                .map(|root| Lookup::new(db, root, (!is_agentspeak(db, file)).then_some(file)))
                .collect();
        };
        let mut all: Vec<Lookup> = Vec::new();
        for load in loads_of(db, file).take(reach.most_starts()) {
            let known = all.last().filter(|last| last.root == load.id.root).cloned();
            let lookup = known.unwrap_or_else(|| Lookup::new(db, load.id.root, None));
            let (main, own) = (load.agent.main_file().path(db), file.path(db));
            let near = lookup.search.near(include, main, (load.id.load > 0).then_some(own));
            let beside = [own, main].into_iter().find(|it| near.is_some() && it.parent() == near);
            all.push(Lookup { beside: beside.map(Path::to_owned), ..lookup });
        }
        all.dedup();
        all
    }

    pub fn near(&self) -> Option<&Path> {
        self.beside.as_deref()?.parent()
    }

    pub fn find(&self, name: &str, files: &Existing<'_>) -> Option<PathBuf> {
        if let Found::File(path) = self.search.find(name, self.near(), files) { Some(path) } else { None }
    }

    /// The folders that a name may count from.
    pub fn folders(&self) -> Vec<PathBuf> {
        let listed = self.search.folders.iter().filter(|folder| !folder.starts_with('$'));
        let own = self.near().into_iter().chain([&*self.search.root]).map(Path::to_owned);
        own.chain(listed.map(|folder| search::join(&self.search.root, folder))).collect()
    }

    /// Without a project the usual folders are only guessed, and no name that is written should count on them.
    pub fn without_guesses(mut self) -> Lookup {
        if self.search.is_guessed {
            self.search.folders.clear();
        }
        self
    }
}

/// The name that leads to `target` in the most lookups: `written` if that does, or else the plainest.
pub(crate) fn name_for(
    target: &Path,
    written: Option<&str>,
    lookups: &[Lookup],
    files: &Existing<'_>,
) -> Option<String> {
    let mut names: Vec<String> =
        lookups.iter().flat_map(Lookup::folders).map(|it| relative(target, &it)).collect();
    // Without a project, a name from the file's own folder is the one that is sure to work.
    let is_guessed = lookups.iter().all(|it| it.search.is_guessed);
    names.sort_by_key(|name| (name.starts_with(".."), if is_guessed { 0 } else { name.len() }));
    names.dedup();
    let misses =
        |name: &String| lookups.iter().filter(|it| it.find(name, files).as_deref() != Some(target)).count();
    written
        .map(str::to_owned)
        .into_iter()
        .chain(names)
        .min_by_key(misses)
        .filter(|it| misses(it) < lookups.len())
}

/// The program that a `.create_agent` names.
pub(crate) struct CreatedAgent {
    /// With the quotes.
    pub range: TextRange,
    pub name: String,
    pub target: File,
}

pub(crate) fn created_agents(db: &dyn Db, file: File) -> Vec<CreatedAgent> {
    if file::format(db, file) != Format::AgentSpeak || file::outline(db, file).created_agents.is_empty() {
        return Vec::new();
    }
    let (lookups, exists) =
        (Lookup::all(db, file, None, Reach::Near), |path: &Path| db.file(path).exists(db));
    let created = |call: Literal| {
        call.name().filter(|name| name.text() == ".create_agent")?;
        let Expr::Constant(program) = call.arguments().nth(1)? else { return None };
        let name = program.string()?;
        let path = lookups.iter().find_map(|lookup| lookup.find(&name, &Existing(&exists)))?;
        Some(CreatedAgent { range: program.range(), name, target: db.file(&path) })
    };
    file::parse(db, file).root().descendants().filter_map(Literal::cast).filter_map(created).collect()
}

/// The files of the workspace below a folder.
pub(crate) fn files_below<'db>(db: &'db dyn Db, folder: &Path) -> &'db [File] {
    let all = graph::all_files(db);
    let rest = &all[all.partition_point(|file| file.path(db) < folder)..];
    &rest[..rest.partition_point(|file| file.path(db).starts_with(folder))]
}

/// As a `.mas2j` file must write it.
pub(crate) fn in_mas2j(name: &str) -> String {
    if name.contains('/') && !name.starts_with(['.', '/']) { format!("./{name}") } else { name.to_owned() }
}
