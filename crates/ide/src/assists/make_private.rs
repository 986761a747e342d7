//! Moves a goal or belief that only its own file uses into a local namespace, or takes it out of a 2APL interface.

use std::collections::HashSet;

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::{Namespace, NamespaceExpr};
use fleece_program::{Format, Mention, Role, Sort, TextRange, TextSize};
use fleece_syntax::SyntaxKind;
use fleece_syntax::ast::agentspeak::Item;
use fleece_syntax::ast::twoapl::{InterfaceEntry, Section};
use fleece_syntax::ast::{View, children};

use super::placement;
use crate::rename::extent::{Extent, written_namespaces};
use crate::symbols::agentspeak::{library_of, loads_of};
use crate::symbols::{Cursor, Occurrence};
use crate::{Change, Edit, code_lenses, rename, tree};

pub(super) fn assist(db: &dyn Db, cursor: Cursor<'_>) -> Option<Change> {
    match file::format(db, cursor.file) {
        Format::AgentSpeak => into_local_namespace(db, cursor),
        Format::TwoApl => out_of_interface(db, cursor),
        _ => None,
    }
}

fn into_local_namespace(db: &dyn Db, cursor: Cursor<'_>) -> Option<Change> {
    let (file, mention) = (cursor.file, cursor.mention);
    let is_movable = |it: &Occurrence<'_>| {
        let Mention { sort, is_sent, qualifier, .. } = it.mention;
        let is_local = matches!(qualifier.namespace, NamespaceExpr::Local(_));
        // Each load gets its own local namespace, so `a::p` and a plain `p` would not stay one thing in all of them.
        let may_differ = qualifier.namespace != mention.qualifier.namespace
            && loads_of(db, file).any(|it| {
                it.load.namespaces.resolve(&qualifier.namespace)
                    != it.load.namespaces.resolve(&mention.qualifier.namespace)
            });
        it.file == file
            && *sort == mention.sort
            && !is_sent
            && qualifier.variable.is_none()
            && !is_local
            && !may_differ
    };
    // The cheap search comes first, since this is asked at each move of the cursor.
    if !cursor.near().occurrences(db).iter().all(is_movable) || !has_one_copy_per_namespace(db, file, mention)
    {
        return None;
    }
    // A trigger or query that is a variable matches only within its own namespace.
    let matches_any = |(sort, role)| sort == mention.sort && role != Role::Adds;
    if file::mentions(db, file).iter().any(|it| it.stands_for.is_some_and(matches_any)) {
        return None;
    }
    let extent = Extent::of(db, cursor);
    // What nothing here defines or adds comes from the environment, which knows no local namespace.
    let is_provided = extent.occurrences.iter().any(|it| {
        it.mention.role == Role::Defines || (it.mention.sort, it.mention.role) == (Sort::Belief, Role::Adds)
    });
    let is_named_elsewhere = !extent.carried.is_empty()
        || library_of(db, file, mention).is_some()
        || rename::names::check_old(db, &extent, &mention.subject.name).is_err();
    if !is_provided
        || is_named_elsewhere
        || !extent.occurrences.iter().all(is_movable)
        || extent.occurrences.iter().any(|it| is_test(db, it))
    {
        return None;
    }
    // A plan or event that is a term can be sent to an agent that has no such namespace.
    let is_in_term =
        |it: &Occurrence<'_>| tree::ancestors(db, file, it.range).any(|it| it.kind() == SyntaxKind::Braced);
    if extent.occurrences.iter().any(is_in_term) {
        return None;
    }
    let first = extent.occurrences.first()?.range.start();
    let (namespace, declaration) = local_namespace(db, file, mention, first)?;
    let mut edits = Vec::from_iter(declaration);
    for occurrence in &extent.occurrences {
        let start = TextRange::empty(occurrence.literal(db)?.range().start());
        let mut edit = Edit::replace(
            db,
            file,
            occurrence.mention.qualifier.prefix.unwrap_or(start),
            &format!("{namespace}::"),
        );
        // Two edits at one place have no order.
        if let Some(earlier) = edits.pop_if(|earlier| earlier.range.start() == edit.range.start()) {
            edit.text.insert_str(0, &earlier.text);
        }
        edits.push(edit);
    }
    Some(Change::new(
        format!("Make `{}` private, in the local namespace `{namespace}`", mention.subject),
        edits,
    ))
}

/// Two loads into one namespace share a belief, but each would get a local namespace of its own.
fn has_one_copy_per_namespace(db: &dyn Db, file: File, mention: &Mention) -> bool {
    let mut seen = HashSet::new();
    loads_of(db, file).all(|it| {
        seen.insert((it.id.root, it.id.agent, it.load.namespaces.resolve(&mention.qualifier.namespace)))
    })
}

/// The tester posts its goals by name.
fn is_test(db: &dyn Db, occurrence: &Occurrence<'_>) -> bool {
    let plans = file::module(db, occurrence.file).plans();
    let plan = plans.iter().find(|plan| plan.trigger.literal.range.contains_range(occurrence.range));
    plan.is_some_and(|plan| code_lenses::test_name(plan).is_some())
}

/// One that is declared before `first` and has no such name yet, or a new one with the edit that declares it.
fn local_namespace(
    db: &dyn Db,
    file: File,
    moved: &Mention,
    first: TextSize,
) -> Option<(String, Option<Edit>)> {
    let has_namesake = |local: &NamespaceExpr| {
        file::mentions_of(db, file, &moved.subject).iter().any(|it| it.qualifier.namespace == *local)
    };
    let is_usable = |it: &&Mention| {
        (it.sort, it.role) == (Sort::Namespace, Role::Defines)
            && it.name_range.end() < first
            && !has_namesake(&it.qualifier.namespace)
            // The name may be declared again further on.
            && matches!(it.qualifier.namespace, NamespaceExpr::Local(_))
            && written_namespaces(db, file, &it.subject.name).all(|other| other.mention.qualifier.namespace == it.qualifier.namespace)
    };
    if let Some(declared) = file::mentions(db, file).iter().find(is_usable) {
        return Some((declared.subject.name.to_string(), None));
    }
    let name = placement::fresh_name("priv", |name| {
        written_namespaces(db, file, name).next().is_some()
            || loads_of(db, file).any(|it| it.load.namespaces.own == Namespace::Global(name.into()))
    });
    let top = children::<Item>(&file::parse(db, file).root()).next()?;
    let offset = placement::start_of(db, file, top.syntax());
    Some((name.clone(), Some(Edit::insert(db, file, offset, &format!("{{ namespace({name}, local) }}\n\n")))))
}

fn out_of_interface(db: &dyn Db, cursor: Cursor<'_>) -> Option<Change> {
    let file = cursor.file;
    let entry = tree::ancestors(db, file, cursor.range()).find_map(InterfaceEntry::cast)?;
    if cursor.occurrences(db).iter().any(|it| it.file != file) {
        return None;
    }
    let (root, section) = (file::parse(db, file).root(), Section::cast(entry.syntax().parent()?)?);
    let comma_before = tree::tokens_before(&root, entry.range().start()).next().filter(|it| it.text() == ",");
    let next = entry.syntax().next_sibling().filter(|it| it.kind() == SyntaxKind::InterfaceEntry);
    let range = match (next, comma_before) {
        (Some(next), _) => TextRange::new(
            placement::start_of(db, file, entry.syntax()),
            placement::start_of(db, file, &next),
        ),
        (None, Some(comma)) => comma.text_range().cover(entry.range()),
        (None, None) => section.range(),
    };
    let title = format!("Make `{}` private, by taking it out of the interface", cursor.mention.subject);
    Some(Change::new(title, [Edit::replace(db, file, range, "")]))
}
