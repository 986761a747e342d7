//! Keeps the names of files right when files or folders move.

use std::path::{Path, PathBuf};

use fleece_analysis::{Db, File, Site, file, graph};
use fleece_program::twoapl::ReferenceKind;
use fleece_program::{Format, TextRange, search};
use fleece_syntax::ast::View;
use fleece_syntax::ast::project::{Container, Property, Quotable};

use crate::file_names::{Existing, Lookup, created_agents, in_mas2j, name_for};
use crate::site::{self, relative};
use crate::symbols::Reach;
use crate::{Change, Edit, systems, tree};

struct Moves<'db> {
    db: &'db dyn Db,
    moves: &'db [(PathBuf, PathBuf)],
}

pub(crate) fn move_files(db: &dyn Db, moves: &[(PathBuf, PathBuf)]) -> Change {
    let (moves, mut edits) = (Moves { db, moves }, Vec::new());
    for &file in graph::all_files(db).iter().filter(|it| search::split_jar(it.path(db)).is_none()) {
        let is_displaced =
            moves.takes(file) || systems::roots(db, file).into_iter().any(|root| moves.takes(root));
        for &(site, target) in &graph::setting(db, file).targets {
            if is_displaced || moves.takes(target) {
                edits.extend(moves.edit(file, site, target));
            }
        }
        for created in created_agents(db, file).iter().filter(|it| is_displaced || moves.takes(it.target)) {
            let name = moves.new_name(&created.name, created.target, Lookup::all(db, file, None, Reach::All));
            edits.extend(name.map(|name| Edit::replace(db, file, created.range, &format!("\"{name}\""))));
        }
        for (range, old, new) in moves.source_path(file) {
            edits.extend((old != new).then(|| Edit::replace(db, file, range, &new)));
        }
    }
    // A name may lead to another file in each project, but can follow only one.
    edits.sort_by(|a, b| (&a.path, a.range.start()).cmp(&(&b.path, b.range.start())));
    edits.dedup_by(|a, b| (&a.path, a.range) == (&b.path, b.range));
    Change::new("Follow the moved files", edits)
}

fn rebased(path: &Path, from: &Path, to: &Path) -> Option<PathBuf> {
    Some(search::normalize(&to.join(path.strip_prefix(from).ok()?)))
}

impl Moves<'_> {
    fn after(&self, path: &Path) -> PathBuf {
        self.moves.iter().find_map(|(from, to)| rebased(path, from, to)).unwrap_or_else(|| path.to_owned())
    }

    fn takes(&self, file: File) -> bool {
        self.moves.iter().any(|(from, _)| file.path(self.db).starts_with(from))
    }

    fn exists_after(&self, path: &Path) -> bool {
        let exists = |path: &Path| self.db.file(path).exists(self.db);
        let mut origins = self.moves.iter().filter_map(|(from, to)| rebased(path, to, from));
        origins.any(|origin| exists(&origin)) || (self.after(path) == path && exists(path))
    }

    /// The folder that a system's names count from, after the moves.
    fn root_after(&self, lookup: &Lookup) -> PathBuf {
        match self.after(lookup.root.path(self.db)).parent() {
            Some(folder) if lookup.search.root == lookup.root.folder(self.db) => folder.to_owned(),
            _ => self.after(&lookup.search.root),
        }
    }

    /// Each folder that a project lists for its sources: where it is written, and its name before and after.
    fn source_path(&self, project: File) -> Vec<(TextRange, String, String)> {
        let db = self.db;
        if !matches!(file::format(db, project), Format::Mas2j | Format::Jcm) {
            return Vec::new();
        }
        let lookup = Lookup::new(db, project, None);
        let root = self.root_after(&lookup);
        let properties = file::parse(db, project).root().descendants().filter_map(Property::cast);
        let mut folders = Vec::new();
        for property in properties.filter(|it| matches!(it.key().as_str(), "aslSourcePath" | "asl-path")) {
            folders.extend(
                property.values().map(|it| it.unquoted()).chain(property.files().map(|it| it.unquoted())),
            );
        }
        let renamed = |(old, range): (String, TextRange)| {
            let folder = self.after(&search::join(&lookup.search.root, &old));
            let stays = old.starts_with('$') || search::join(&root, &old) == folder;
            (range, old.clone(), if stays { old } else { relative(&folder, &root) })
        };
        folders.into_iter().map(renamed).collect()
    }

    fn lookup_after(&self, lookup: Lookup, name: &str, target: &Path) -> Lookup {
        let mut after = lookup.clone().without_guesses();
        (after.search.root, after.beside) =
            (self.root_after(&lookup), lookup.beside.as_ref().map(|it| self.after(it)));
        let renamed = self.source_path(lookup.root);
        for folder in &mut after.search.folders {
            if let Some((.., new)) = renamed.iter().find(|(_, old, _)| old == folder) {
                folder.clone_from(new);
            }
        }
        // A guessed folder that has led to the file is taken to be on the real path.
        let proven = lookup.folders().into_iter().find(|folder| search::join(folder, name) == target);
        if let Some(folder) = proven
            .filter(|it| lookup.search.is_guessed && !lookup.clone().without_guesses().folders().contains(it))
        {
            after.search.folders.push(self.after(&folder).to_string_lossy().into_owned());
        }
        after
    }

    /// `None` if the name still does, or if none can.
    fn new_name(&self, name: &str, target: File, lookups: Vec<Lookup>) -> Option<String> {
        let (db, path) = (self.db, target.path(self.db));
        let exists = |path: &Path| db.file(path).exists(db);
        // A name that analysis has only guessed at is changed only for the sake of its own file.
        let led_there =
            |it: &Lookup| it.find(name, &Existing(&exists)).map_or(self.takes(target), |it| it == path);
        let lookups: Vec<Lookup> =
            lookups.into_iter().filter(led_there).map(|it| self.lookup_after(it, name, path)).collect();
        let new =
            name_for(&self.after(path), Some(name), &lookups, &Existing(&|path| self.exists_after(path)));
        new.filter(|new| new != name && search::split_jar(path).is_none())
    }

    fn edit(&self, file: File, site: Site, target: File) -> Option<Edit> {
        let (db, range) = (self.db, site::range(self.db, file, site));
        let text = match site {
            Site::Include(index) => {
                let include = &file::outline(db, file).includes[index];
                let lookups = Lookup::all(db, file, Some(include), Reach::All);
                format!("\"{}\"", self.new_name(&include.path, target, lookups)?)
            }
            Site::Reference(index) => {
                let reference = &file::twoapl_outline(db, file).files[index];
                let name = self.new_name(&reference.path, target, Lookup::all(db, file, None, Reach::All))?;
                let module = name.trim_end_matches(".2apl");
                match reference.kind {
                    ReferenceKind::Merge => name,
                    // With a dot in it, the name would mean a textual merge.
                    ReferenceKind::Instance if module.contains('.') => return None,
                    ReferenceKind::Creation if !tree::is_word(module, char::is_ascii_lowercase) => {
                        format!("'{module}'")
                    }
                    _ => module.to_owned(),
                }
            }
            Site::InProject(_) => return self.edit_in_project(file, range, target),
            Site::Label(_) => return None,
        };
        Some(Edit::replace(db, file, range, &text))
    }

    fn edit_in_project(&self, project: File, range: TextRange, target: File) -> Option<Edit> {
        let (db, format) = (self.db, file::format(self.db, project));
        let (lowered, written) = (file::project(db, project), &project.text(db)[range]);
        let sources = lowered
            .agents
            .iter()
            .flat_map(|agent| agent.belief_files.iter().cloned().chain([agent.source()]));
        let old = sources.chain(lowered.uses.iter().cloned()).find(|name| name.range == range)?.value;
        let mut lookup = Lookup::new(db, project, None);
        if file::format(db, target).is_project() {
            (lookup.search.root, lookup.search.folders) = (project.folder(db).to_owned(), Vec::new());
        }
        let name = self.new_name(&old, target, vec![lookup])?;
        let name = if format == Format::Mas2j { in_mas2j(&name) } else { name };
        if lowered.agents.iter().any(|agent| agent.file.is_none() && agent.name.range == range) {
            let separator = if format == Format::Jcm { " : " } else { " " };
            return Some(Edit::insert(db, project, range.end(), &format!("{separator}{name}")));
        }
        // An ending that was left out stays so, unless a dot in the path would pass for one.
        let bare = name
            .rsplit_once('.')
            .map(|(bare, _)| bare)
            .filter(|it| !written.contains('.') && !it.contains('.'));
        Some(Edit::replace(db, project, range, bare.unwrap_or(&name)))
    }
}
