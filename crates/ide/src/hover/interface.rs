//! Who provides and who uses a 2APL belief or goal.

use fleece_analysis::Db;
use fleece_program::{Role, Sort};

use super::{list, push_new};
use crate::symbols::twoapl::instances_of;
use crate::symbols::{Cursor, Occurrence};

pub(super) fn paragraphs(db: &dyn Db, cursor: Cursor<'_>) -> Vec<Option<String>> {
    let all = cursor.occurrences(db);
    if !all.iter().any(|it| it.mention.role == Role::Lists) {
        return Vec::new();
    }
    let heading = |heading: &str, lines: Vec<String>| match list(lines) {
        Some(lines) => format!("{heading}\n{lines}"),
        None => format!("{heading} no module."),
    };
    vec![
        Some(heading("Provided by", by_module(db, &all, provision))),
        Some(heading("Used by", by_module(db, &all, usage))),
        scopes(db, cursor),
    ]
}

fn provision(sort: Sort, role: Role) -> Option<&'static str> {
    match (sort, role) {
        (Sort::Belief, Role::Defines) => Some("believes it"),
        (Sort::Belief, Role::Adds) => Some("updates the belief"),
        (Sort::Goal, Role::Defines) => Some("pursues the goal"),
        _ => None,
    }
}

fn usage(sort: Sort, role: Role) -> Option<&'static str> {
    match (sort, role) {
        (Sort::Belief, Role::Uses) => Some("queries the belief"),
        (Sort::Goal, Role::Adds) => Some("adopts the goal"),
        (Sort::Goal, Role::Uses) => Some("tests the goal"),
        (Sort::Goal, Role::Removes) => Some("drops the goal"),
        _ => None,
    }
}

fn by_module(
    db: &dyn Db,
    occurrences: &[Occurrence<'_>],
    deed: fn(Sort, Role) -> Option<&'static str>,
) -> Vec<String> {
    let line = |in_file: &[Occurrence<'_>]| {
        let mut deeds = Vec::new();
        in_file
            .iter()
            .filter_map(|it| deed(it.mention.sort, it.mention.role))
            .for_each(|deed| push_new(&mut deeds, deed));
        (!deeds.is_empty()).then(|| format!("`{}`: {}", in_file[0].file.name(db), deeds.join(", ")))
    };
    occurrences.chunk_by(|a, b| a.file == b.file).filter_map(line).collect()
}

fn scopes(db: &dyn Db, cursor: Cursor<'_>) -> Option<String> {
    let mut lines = Vec::new();
    for (instances, own) in instances_of(db, cursor.file).take(cursor.reach.most_starts()) {
        let mut members = Vec::new();
        for member in instances.iter().filter(|it| it.scope == instances[own].scope) {
            push_new(
                &mut members,
                member.files[0].path(db).file_stem().unwrap_or_default().to_string_lossy(),
            );
        }
        push_new(&mut lines, format!("in agent {}: {}", instances[own].agent, members.join(", ")));
    }
    list(lines).map(|lines| format!("Sharing scope\n{lines}"))
}
