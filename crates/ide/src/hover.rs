//! Hover: what the name under the cursor is, in each load of its file.

mod interface;
mod namespaces;

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::actions;
use fleece_program::{Format, Mention, Role, Sort, TextRange, TextSize, search};
use fleece_syntax::ast::{View, agentspeak, twoapl};

use crate::site;
use crate::symbols::{Cursor, Occurrence};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
}

/// The most lines that a list in a hover has.
const MOST_LINES: usize = 12;

pub(crate) fn hover(db: &dyn Db, file: File, offset: TextSize) -> Option<Hover> {
    let targets = site::targets_at(db, file, offset);
    if let Some(&(range, _)) = targets.first() {
        let paths = targets.iter().map(|(_, target)| match search::split_jar(target.path(db)) {
            Some((jar, entry)) => format!("`{entry}` in `{}`", jar.display()),
            None => format!("`{}`", site::relative(target.path(db), file.folder(db))),
        });
        return Some(Hover { range, markdown: paths.collect::<Vec<_>>().join("\n\n") });
    }
    let cursor = Cursor::at(db, file, offset)?;
    // A variable that stands before `::` is of interest as a namespace.
    let cursor = Cursor::on_prefix(db, file, offset)
        .filter(|_| cursor.mention.sort == Sort::Variable)
        .unwrap_or(cursor);
    let paragraphs = match file::format(db, file) {
        Format::AgentSpeak => agentspeak_paragraphs(db, cursor)?,
        _ if cursor.mention.sort == Sort::Variable => return None,
        _ => [Some(title(cursor.mention)), documentation(db, cursor)]
            .into_iter()
            .chain(interface::paragraphs(db, cursor))
            .collect(),
    };
    Some(Hover {
        range: cursor.range(),
        markdown: paragraphs.into_iter().flatten().collect::<Vec<_>>().join("\n\n"),
    })
}

fn agentspeak_paragraphs(db: &dyn Db, cursor: Cursor<'_>) -> Option<Vec<Option<String>>> {
    let mention = cursor.mention;
    if cursor.on_namespace {
        return Some(vec![Some(namespaces::title(db, cursor)), namespaces::per_load(db, cursor)]);
    }
    let builtin = match mention.sort {
        Sort::InternalAction => actions::action(&mention.subject.name),
        Sort::Function => actions::function(&mention.subject.name),
        Sort::Variable if mention.qualifier == Default::default() => return None,
        _ => {
            let notes = [
                documentation(db, cursor),
                namespaces::library(db, cursor),
                namespaces::per_load(db, cursor),
            ];
            return Some(std::iter::once(Some(title(mention))).chain(notes).collect());
        }
    };
    Some(match builtin {
        Some(builtin) => {
            let signatures = builtin.signatures().collect::<Vec<_>>().join("\n");
            vec![Some(format!("```\n{signatures}\n```")), Some(builtin.description().to_owned())]
        }
        None => vec![Some(title(mention))],
    })
}

fn title(mention: &Mention) -> String {
    let noun = match mention.sort {
        _ if mention.role == Role::Lists => "interface entry",
        Sort::Belief => "belief",
        Sort::Goal => "goal",
        Sort::Term => "term",
        Sort::Action => "action",
        Sort::InternalAction => "internal action",
        Sort::Function => "function",
        Sort::Update => "belief update",
        Sort::Procedure => "procedure",
        Sort::Label => return format!("label `{}`", mention.subject.name),
        Sort::Variable => return format!("variable `{}`", mention.subject.name),
        Sort::Namespace => return format!("namespace `{}`", mention.subject.name),
        Sort::Instance => return format!("module instance `{}`", mention.subject.name),
    };
    format!("{noun} `{}`", mention.subject)
}

/// The comment above the thing's definition, or above an interface entry for it.
fn documentation(db: &dyn Db, cursor: Cursor<'_>) -> Option<String> {
    if matches!(cursor.mention.sort, Sort::Variable | Sort::Term) {
        return None;
    }
    let mut entries: Vec<Occurrence<'_>> =
        cursor.occurrences(db).into_iter().filter(|it| it.mention.role == Role::Lists).collect();
    // `/* from module x */` above an entry is a heading. The provider's `/** … */` says more.
    let is_doc = |it: &Occurrence<'_>| {
        it.file.text(db)[..it.range.start().into()]
            .rsplit_once("/*")
            .is_some_and(|(_, rest)| rest.starts_with('*'))
    };
    entries.sort_by_key(|it| (!is_doc(it), it.file != cursor.file));
    let definitions = cursor.definitions(db).into_iter().filter(|it| it.mention.role == Role::Defines);
    let comment = entries.into_iter().chain(definitions).find_map(|it| {
        let token = file::parse(db, it.file).root().token_at_offset(it.range.start()).right_biased()?;
        token.parent_ancestors().find_map(|node| match file::format(db, it.file) {
            Format::AgentSpeak => agentspeak::Item::cast(node).map(|item| item.doc_comment()),
            _ => twoapl::Entry::cast(node).map(|entry| entry.doc_comment()),
        })?
    })?;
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

fn list(mut lines: Vec<String>) -> Option<String> {
    if lines.len() > MOST_LINES {
        let left_out = lines.split_off(MOST_LINES - 1).len();
        lines.push(format!("and {left_out} more"));
    }
    lines.into_iter().map(|line| format!("- {line}")).reduce(|all, line| format!("{all}\n{line}"))
}

fn push_new<T: PartialEq>(items: &mut Vec<T>, item: T) {
    if !items.contains(&item) {
        items.push(item);
    }
}
