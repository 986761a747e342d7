//! Hover: what the name under the cursor is, in each load of its file.

mod interface;
mod namespaces;

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::actions::{self, Builtin};
use fleece_program::project::Agent;
use fleece_program::{Format, Mention, Role, Sort, Subject, TextRange, TextSize, search};

use crate::documentation::documentation;
use crate::symbols::agentspeak::library_of;
use crate::symbols::{self, Cursor};
use crate::{site, systems, tree, vocabulary};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
    pub named: Option<Named>,
}

/// What to look for in a run, to say more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Named {
    pub home: Home,
    /// As `count/1`.
    pub belief: Option<String>,
}

/// The namespace of a name, as far as its file says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Home {
    /// The one that the file is loaded into, or in 2APL the instance.
    Own,
    Local(String),
    Global(String),
    /// A variable decides it.
    Any,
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
        return Some(Hover { range, markdown: paths.collect::<Vec<_>>().join("\n\n"), named: None });
    }
    if let Some(hover) = on_word(db, file, offset) {
        return Some(hover);
    }
    let cursor = Cursor::at(db, file, offset)?;
    // A variable that stands before `::` is of interest as a namespace.
    let cursor = Cursor::on_prefix(db, file, offset)
        .filter(|_| cursor.mention.sort == Sort::Variable)
        .unwrap_or(cursor)
        .near();
    let paragraphs = match file::format(db, file) {
        _ if symbols::is_agentspeak(db, file) => agentspeak_paragraphs(db, cursor)?,
        _ if cursor.mention.sort == Sort::Variable => return None,
        _ => [Some(title(cursor.mention)), documentation(db, cursor)]
            .into_iter()
            .chain(interface::paragraphs(db, cursor))
            .collect(),
    };
    Some(Hover {
        range: cursor.range(),
        markdown: paragraphs.into_iter().flatten().collect::<Vec<_>>().join("\n\n"),
        named: named(db, cursor),
    })
}

fn named(db: &dyn Db, cursor: Cursor<'_>) -> Option<Named> {
    let Subject { name, arity, negated } = &cursor.mention.subject;
    let is_belief = matches!(cursor.mention.sort, Sort::Belief | Sort::Term) && !cursor.on_namespace;
    let belief = is_belief.then(|| format!("{}{name}/{arity}", if *negated { "~" } else { "" }));
    let home =
        if symbols::is_agentspeak(db, cursor.file) { namespaces::home(db, cursor)? } else { Home::Own };
    let is_mangled = matches!(home, Home::Local(_));
    let is_news = cursor.mention.sort == Sort::Belief && is_belief
        || is_mangled
        || cursor.on_namespace && home == Home::Own;
    is_news.then_some(Named { home, belief })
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
                library_of(db, cursor.file, mention).map(|it| format!("Defined in `{}`.", it.path())),
                namespaces::per_load(db, cursor),
            ];
            return Some(std::iter::once(Some(title(mention))).chain(notes).collect());
        }
    };
    Some(match builtin {
        Some(builtin) => builtin_paragraphs(builtin).map(Some).into(),
        None => vec![Some(title(mention))],
    })
}

fn title(mention: &Mention) -> String {
    let noun = if mention.role == Role::Lists { "interface entry" } else { symbols::noun(mention.sort) };
    match mention.sort {
        Sort::Label | Sort::Variable | Sort::Namespace | Sort::Instance => {
            format!("{noun} `{}`", mention.subject.name)
        }
        _ => format!("{noun} `{}`", mention.subject),
    }
}

/// On an agent's name, a performative or one of 2APL's own actions.
fn on_word(db: &dyn Db, file: File, offset: TextSize) -> Option<Hover> {
    let root = file::parse(db, file).root();
    let word = tree::word_at(&root, offset)?;
    let agents = systems::agents_named(db, file, &word);
    let markdown = if !agents.is_empty() {
        let line =
            |(project, agent): &(File, &Agent)| format!("`{}` in {}", agent.source().value, project.name(db));
        let mut lines = Vec::new();
        agents.iter().for_each(|it| push_new(&mut lines, line(it)));
        format!("agent `{}`, which runs\n{}", word.text().trim_matches('"'), list(lines)?)
    } else if file::format(db, file) == Format::AgentSpeak {
        tree::calls(&root, word.text_range().start()).next().filter(tree::Call::is_at_performative)?;
        let (name, effect) = actions::PERFORMATIVES.iter().find(|(name, _)| *name == word.text())?;
        format!("performative `{name}`\n\n{effect}")
    } else {
        builtin_paragraphs(vocabulary::twoapl_action(&word)?).join("\n\n")
    };
    Some(Hover { range: word.text_range(), markdown, named: None })
}

fn builtin_paragraphs(builtin: &Builtin) -> [String; 2] {
    let signatures = builtin.signatures().collect::<Vec<_>>().join("\n");
    [format!("```\n{signatures}\n```"), builtin.description().to_owned()]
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
