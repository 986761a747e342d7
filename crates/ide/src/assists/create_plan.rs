//! Creates the plan for a goal that has none, or in 2APL the rule or belief update for a call, goal or message.

use fleece_analysis::{Db, File, file, graph, instances};
use fleece_program::agentspeak::Namespace;
use fleece_program::{Role, Sort};
use fleece_syntax::SyntaxKind;
use fleece_syntax::ast::twoapl::SectionKind;

use super::placement::{self, INDENT};
use crate::symbols::agentspeak::{library_of, loads_of, receivers};
use crate::symbols::twoapl::mailboxes;
use crate::symbols::{Cursor, Occurrence, is_agentspeak};
use crate::{Change, Edit, tree};

pub(super) fn assist(db: &dyn Db, cursor: Cursor<'_>) -> Option<Change> {
    let (file, mention) = (cursor.file, cursor.mention);
    let what = match (mention.sort, mention.role) {
        (Sort::Goal, Role::Adds) if is_agentspeak(db, file) => "a plan",
        (Sort::Goal, Role::Adds) if mention.receiver.is_none() => "a PG-rule",
        (Sort::Procedure, Role::Uses) | (Sort::Message, Role::Adds) => "a PC-rule",
        (Sort::Update, Role::Uses) => "a belief update",
        _ => return None,
    };
    let defines = |it: &Occurrence<'_>| (it.mention.sort, it.mention.role) == (mention.sort, Role::Defines);
    if cursor.near().occurrences(db).iter().any(defines) {
        return None;
    }
    let parameters = Occurrence::of(file, mention).parameters(db);
    let head = placement::call(&file.text(db)[mention.name_range], &parameters);
    let edit = if is_agentspeak(db, file) { plan(db, cursor, &head)? } else { rule(db, cursor, &head)? };
    let place = if edit.path == file.path(db) {
        String::new()
    } else {
        format!(" in {}", db.file(&edit.path).name(db))
    };
    Some(Change::new(format!("Create {what} for `{}`{place}", mention.subject), [edit]))
}

fn plan(db: &dyn Db, cursor: Cursor<'_>, head: &str) -> Option<Edit> {
    let (file, mention) = (cursor.file, cursor.mention);
    if mention.qualifier.variable.is_some() || library_of(db, file, mention).is_some() {
        return None;
    }
    let negation = if mention.subject.negated { "~" } else { "" };
    let text = |prefix: &str| format!("+!{prefix}{negation}{head}\n{INDENT}<- true.");
    let receivers = receivers(db, file, mention);
    let (agent, namespace) = receivers.first()?;
    // A module that is loaded into the goal's namespace is where its plan belongs.
    let is_elsewhere =
        mention.is_sent || (mention.qualifier.prefix.is_some() && *namespace != Namespace::DEFAULT);
    let module =
        agent.linked.loads.iter().find(|load| load.namespaces.own == *namespace).map(|load| load.file);
    let is_own = loads_of(db, file).any(|it| it.load.namespaces.own == *namespace);
    if mention.is_sent && receivers.iter().any(|(other, _)| other.main_file() != agent.main_file()) {
        return None;
    } else if let Some(module) = module.filter(|_| is_elsewhere && (mention.is_sent || !is_own)) {
        return Some(placement::at_end(db, module, &text("")));
    } else if mention.is_sent {
        return (!namespace.is_local())
            .then(|| placement::at_end(db, agent.main_file(), &text(&format!("{namespace}::"))));
    }
    let item = placement::item_around(db, file, mention.name_range)?;
    let is_in_block = item.parent().is_some_and(|parent| parent.kind() != SyntaxKind::Root);
    let is_argument =
        tree::ancestors(db, file, mention.name_range).any(|it| it.kind() == SyntaxKind::Arguments);
    let prefix = match mention.qualifier.prefix {
        Some(prefix) => &file.text(db)[prefix],
        None if is_argument && (is_in_block || !is_own) => "default::",
        None => "",
    };
    Some(match item.kind() {
        SyntaxKind::InitialGoal if !is_in_block => placement::at_end(db, file, &text(prefix)),
        _ => placement::after(db, file, &item, &text(prefix)),
    })
}

fn rule(db: &dyn Db, cursor: Cursor<'_>, head: &str) -> Option<Edit> {
    let called = if head.ends_with(')') { head.to_owned() } else { format!("{head}()") };
    let (file, kind, head) = match cursor.mention.sort {
        Sort::Update => {
            let update = format!("{{ true }} {called} {{ }}");
            return Some(placement::in_section(db, cursor.file, SectionKind::BeliefUpdates, &update));
        }
        Sort::Goal => (cursor.file, SectionKind::PgRules, head.to_owned()),
        Sort::Message => {
            (receiver(db, cursor)?, SectionKind::PcRules, format!("message(_, _, _, _, {head})"))
        }
        _ => (cursor.file, SectionKind::PcRules, called),
    };
    Some(placement::in_section(db, file, kind, &placement::rule(db, file, &head, &["skip"])))
}

/// The main module of the one agent that a message goes to.
fn receiver(db: &dyn Db, cursor: Cursor<'_>) -> Option<File> {
    let id = graph::setting(db, cursor.file)
        .instances
        .first()
        .filter(|id| file::format(db, id.root).is_project())?;
    let all = &instances::system(db, id.root).instances;
    let mailboxes = mailboxes(db, id.root, id.instance, cursor.mention).into_iter().map(|index| &all[index]);
    let mains: Vec<File> = mailboxes.filter(|it| it.parent.is_none()).map(|it| it.files[0]).collect();
    mains.first().copied().filter(|first| mains.iter().all(|main| main == first))
}
