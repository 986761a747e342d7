//! The doc comments of beliefs, plans, rules and interface entries, as Markdown.

use fleece_analysis::{Db, file};
use fleece_program::{Format, Role, Sort};
use fleece_syntax::ast::{View, agentspeak, twoapl};

use crate::symbols::{Cursor, Occurrence};
use crate::tree;

/// The comment above the thing's definition, or above an interface entry for it.
pub(crate) fn documentation(db: &dyn Db, cursor: Cursor<'_>) -> Option<String> {
    if matches!(cursor.mention.sort, Sort::Variable | Sort::Term) {
        return None;
    }
    let all = cursor.occurrences(db);
    let mut entries: Vec<Occurrence<'_>> =
        all.iter().copied().filter(|it| it.mention.role == Role::Lists).collect();
    // `/* from module x */` above an entry is a heading. The provider's `/** … */` says more.
    let is_doc = |it: &Occurrence<'_>| {
        it.file.text(db)[..it.range.start().into()]
            .rsplit_once("/*")
            .is_some_and(|(_, rest)| rest.starts_with('*'))
    };
    entries.sort_by_key(|it| (!is_doc(it), it.file != cursor.file));
    // On the head of one plan among several, that plan's own comment comes first.
    let is_head = |it: &Occurrence<'_>| matches!(it.mention.role, Role::Defines | Role::Reacts);
    let own = Some(Occurrence::of(cursor.file, cursor.mention)).filter(is_head);
    let definitions = cursor.definitions_among(db, all).into_iter().filter(is_head);
    entries.into_iter().chain(own).chain(definitions).find_map(|it| comment_above(db, &it))
}

pub(crate) fn comment_above(db: &dyn Db, occurrence: &Occurrence<'_>) -> Option<String> {
    let comment =
        tree::ancestors(db, occurrence.file, occurrence.range).find_map(|node| {
            match file::format(db, occurrence.file) {
                Format::AgentSpeak => agentspeak::Item::cast(node).map(|item| item.doc_comment()),
                _ => twoapl::Entry::cast(node).map(|entry| entry.doc_comment()),
            }
        })??;
    // Each `@tag` starts a paragraph.
    let line = |line: &str| match line.strip_prefix('@') {
        Some(tagged) => {
            let (tag, rest) = tagged.split_once(' ').unwrap_or((tagged, ""));
            format!("\n*@{tag}* {rest}").trim_end().to_owned()
        }
        None => line.to_owned(),
    };
    let text = comment.lines().map(line).collect::<Vec<_>>().join("\n");
    let paragraphs = text.split("\n\n").map(|it| it.trim_matches('\n')).filter(|it| !it.is_empty());
    Some(paragraphs.collect::<Vec<_>>().join("\n\n"))
}
