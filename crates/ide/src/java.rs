//! From an action or a class name to its Java source, which is searched as text.

use fleece_analysis::host::host;
use fleece_analysis::{Db, File, agents, file, graph};
use fleece_program::{Format, Sort, TextRange, TextSize};

use crate::Location;
use crate::symbols::Cursor;

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Each place where `name` stands as a whole word, after and before what `fits` accepts.
fn places(db: &dyn Db, file: File, name: &str, fits: impl Fn(&str, &str) -> bool) -> Vec<Location> {
    let text = file.text(db);
    let found = text.match_indices(name).filter(|(at, _)| {
        let (before, after) = (&text[..*at], &text[at + name.len()..]);
        !before.ends_with(is_in_name) && !after.starts_with(is_in_name) && fits(before, after)
    });
    found
        .map(|(at, _)| Location::new(db, file, TextRange::at(TextSize::new(at as u32), TextSize::of(name))))
        .collect()
}

fn class(db: &dyn Db, root: File, name: &str) -> Vec<Location> {
    let short = name.rsplit('.').next().unwrap_or(name);
    let declaration = |file| {
        let found = places(db, file, short, |before, _| before.trim_end().ends_with("class"));
        found.into_iter().next().unwrap_or_else(|| Location::new(db, file, TextRange::default()))
    };
    host(db, root).class(db, name).into_iter().map(declaration).collect()
}

/// An artifact's operation, or else where the project's environment has the name in a string.
fn action(db: &dyn Db, root: File, name: &str) -> Vec<Location> {
    let is_operation = |before: &str, _: &str| {
        before.trim_end().ends_with("void")
            && before.rsplit([';', '}']).next().is_some_and(|head| head.contains("OPERATION"))
    };
    let host = host(db, root);
    let operations: Vec<Location> =
        host.java_naming(db, name).flat_map(|file| places(db, file, name, is_operation)).collect();
    let classes = agents::system(db, root).parts.iter().flat_map(|part| host.class(db, part.class()));
    let strings = classes.flat_map(|file| {
        places(db, file, name, |before, after| before.ends_with('"') && after.starts_with(['"', '(']))
    });
    if operations.is_empty() { strings.collect() } else { operations }
}

pub(crate) fn definitions(db: &dyn Db, file: File, offset: TextSize) -> Vec<Location> {
    if matches!(file::format(db, file), Format::Mas2j | Format::Jcm) {
        let (text, at) = (file.text(db), usize::from(offset));
        let is_in_class = |it: char| is_in_name(it) || it == '.';
        let name = &text[text[..at].trim_end_matches(is_in_class).len()
            ..text.len() - text[at..].trim_start_matches(is_in_class).len()];
        return class(db, file, name);
    }
    let Some(mention) = Cursor::at(db, file, offset).map(|cursor| cursor.mention) else { return Vec::new() };
    let name = mention.subject.name.as_str();
    let mut roots: Vec<File> = graph::setting(db, file).loads.iter().map(|load| load.root).collect();
    roots.dedup();
    let in_system = |root| match mention.sort {
        Sort::InternalAction if name.starts_with('.') => class(db, root, &format!("jason.stdlib{name}")),
        Sort::InternalAction | Sort::Function => class(db, root, name),
        Sort::Action => action(db, root, name),
        _ => Vec::new(),
    };
    roots.into_iter().map(in_system).find(|found| !found.is_empty()).unwrap_or_default()
}
