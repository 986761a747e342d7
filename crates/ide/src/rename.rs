//! Renames a goal, belief, label, variable, namespace, belief update, procedure or message, or says why not.

mod carried;
pub(crate) mod extent;
pub(crate) mod names;

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::{Namespace, NamespaceExpr};
use fleece_program::{Mention, Role, Sort, Subject, TextRange, TextSize, search};
use fleece_workspace::Columns;

use self::extent::Extent;
use crate::symbols::agentspeak::{library_of, loads_of};
use crate::symbols::{self, Cursor, Occurrence, Searched, is_agentspeak};
use crate::{Change, Edit, tree};

pub(crate) fn prepare(db: &dyn Db, file: File, offset: TextSize) -> Result<TextRange, String> {
    Ok(extent_at(db, file, offset)?.0)
}

pub(crate) fn rename(db: &dyn Db, file: File, offset: TextSize, new: &str) -> Result<Change, String> {
    let (range, extent) = extent_at(db, file, offset)?;
    let (old, new) = (&file.text(db)[range], new.trim());
    let title = format!("Rename `{old}` to `{new}`");
    if old == new {
        return Ok(Change::new(title, []));
    }
    names::check(db, &extent, new)?;
    if let Some(clash) = clash(db, &extent, new) {
        return Err(clash);
    }
    Ok(Change::new(
        title,
        extent.places(db).into_iter().map(|(file, range)| Edit::replace(db, file, range, new)),
    ))
}

/// The name at `offset`, and all that must change with it.
fn extent_at(db: &dyn Db, file: File, offset: TextSize) -> Result<(TextRange, Extent<'_>), String> {
    let mut cursor = Cursor::at(db, file, offset).ok_or("there is nothing here that can be renamed")?;
    let range = tree::trimmed(file.text(db), cursor.range());
    let old = &file.text(db)[range];
    let only_data = || format!("`{old}` is only data here, so its other uses cannot be told");
    if cursor.mention.sort == Sort::Term && !cursor.on_namespace {
        let meant = cursor
            .occurrences(db)
            .into_iter()
            .find(|it| it.mention.sort != Sort::Term)
            .ok_or_else(only_data)?;
        cursor = Cursor::on(meant.file, meant.mention);
    }
    match cursor.mention.sort {
        _ if cursor.on_namespace && matches!(old, "::" | "this_ns") => {
            return Err(format!("`{old}` stands for whichever namespace the module is loaded into"));
        }
        _ if cursor.on_namespace => {}
        Sort::Action => return Err(format!("`{old}` is an action, and the environment gives it its name")),
        Sort::InternalAction | Sort::Function => {
            return Err(format!("`{old}` is built in, or written in Java"));
        }
        Sort::Instance => {
            return Err(format!("the id `{old}` can be passed to any module, so its uses cannot be told"));
        }
        _ => {}
    }
    let extent = Extent::of(db, cursor);
    let places = extent.places(db);
    if !places.contains(&(file, range)) {
        return Err(only_data());
    }
    names::check_old(db, &extent, old)?;
    if let Some((jar, entry)) = places.iter().find_map(|(file, _)| search::split_jar(file.path(db))) {
        return Err(format!("`{old}` is also in `{entry}` of {}, which cannot be changed", jar.display()));
    }
    let in_library = |it: &Occurrence<'_>| library_of(db, it.file, it.mention);
    if let Some(library) = extent.starts.iter().filter(|_| extent.is_of_literal(db)).find_map(in_library) {
        return Err(format!("`{old}` is defined in `{}`, which cannot be changed", library.path()));
    }
    Ok((range, extent))
}

/// Says what already has the new name where one of the occurrences would meet it.
fn clash(db: &dyn Db, extent: &Extent<'_>, new: &str) -> Option<String> {
    let cursor = extent.cursor;
    let taken = |other: &Occurrence<'_>| {
        let line = file::lines(db, other.file).position(other.range.start(), Columns::Bytes).line + 1;
        let what = match cursor.mention.sort {
            _ if cursor.on_namespace => format!("namespace `{new}`"),
            Sort::Variable => format!("variable `{new}`"),
            _ => format!("{} `{}`", symbols::noun(other.mention.sort), other.mention.subject),
        };
        format!("there is already a {what}, at {}:{line}", other.file.name(db))
    };
    if cursor.mention.sort == Sort::Variable && !cursor.on_namespace {
        let is_it = |it: &&Mention| {
            it.sort == Sort::Variable && it.clause == cursor.mention.clause && it.subject.name == new
        };
        let is_anonymous = new == "_" || (new.starts_with('_') && is_agentspeak(db, cursor.file));
        let other = file::mentions(db, cursor.file).iter().find(is_it).filter(|_| !is_anonymous);
        return other.map(|it| taken(&Occurrence::of(cursor.file, it)));
    }
    let searched = &mut Searched::default();
    extent.starts.iter().find_map(|start| {
        if cursor.on_namespace {
            return namespace_clash(db, start, new, searched).map(|other| taken(&other));
        }
        [false, true].into_iter().find_map(|negated| {
            let subject = Subject { name: new.into(), negated, ..start.mention.subject.clone() };
            // An interface entry would meet only what unifies with it.
            let role = if start.mention.role == Role::Lists { Role::Uses } else { start.mention.role };
            let renamed = Mention { subject, role, ..start.mention.clone() };
            let library = extent.is_of_literal(db).then(|| library_of(db, start.file, &renamed)).flatten();
            let others = Cursor::on(start.file, start.mention).occurrences_of(db, &renamed, searched);
            (others.first().map(taken)).or_else(|| {
                library.map(|it| format!("`{}` already defines `{}`", it.path(), renamed.subject))
            })
        })
    })
}

fn namespace_clash<'db>(
    db: &'db dyn Db,
    start: &Occurrence<'db>,
    new: &str,
    searched: &mut Searched,
) -> Option<Occurrence<'db>> {
    let cursor = Cursor { on_namespace: true, ..Cursor::on(start.file, start.mention) };
    // Within a file a local name hides a global one, so there any use of the name clashes.
    let mut in_file = extent::written_namespaces(db, start.file, new);
    let is_loaded_into_it =
        || loads_of(db, start.file).any(|it| it.load.namespaces.own == Namespace::Global(new.into()));
    let is_local = matches!(start.mention.qualifier.namespace, NamespaceExpr::Local(_));
    let mut renamed = start.mention.clone();
    renamed.qualifier.namespace = NamespaceExpr::Global(new.into());
    let in_agents = || {
        (!is_local || is_loaded_into_it())
            .then(|| cursor.occurrences_of(db, &renamed, searched))?
            .into_iter()
            .next()
    };
    in_file.next().or_else(in_agents)
}
