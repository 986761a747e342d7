//! Which AgentSpeak files use a name, and how. Nothing here holds a position, so an edit disturbs only the names that it
//! brings in or takes out.

use fleece_program::agentspeak::{ExprKind, NamespaceExpr, Part};
use fleece_program::{Format, Mention, Role, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::host::words_in;
use crate::{Db, File, Workspace, agents, file, graph};

/// The name under which variables count that stand for a whole belief or goal.
pub const ANY_NAME: &str = "";
/// An edit indexes so many files anew, and a name is then sought in each such shelf.
const FILES_PER_SHELF: usize = 128;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    /// `None` if it may be any.
    pub arity: Option<usize>,
    pub negated: bool,
    pub sort: Sort,
    pub role: Role,
    /// `None` if it may be any.
    pub namespace: Option<NamespaceExpr>,
    pub is_sent: bool,
    pub receiver: Option<SmolStr>,
}

impl Use {
    fn of(mention: &Mention) -> Option<(SmolStr, Use)> {
        let Mention { subject, qualifier, .. } = mention;
        let (name, arity, (sort, role)) = match (mention.sort, mention.stands_for) {
            (Sort::Variable, stands_for) => (ANY_NAME.into(), None, stands_for?),
            (sort, _) => (subject.name.clone(), Some(subject.arity), (sort, mention.role)),
        };
        let namespace = qualifier.variable.is_none().then(|| qualifier.namespace.clone());
        let (is_sent, receiver) = (mention.is_sent, mention.receiver.clone());
        Some((name, Use { arity, negated: subject.negated, sort, role, namespace, is_sent, receiver }))
    }

    /// For a name in text that was not parsed.
    fn guessed(name: &str, sort: Sort, role: Role) -> (SmolStr, Use) {
        (
            name.into(),
            Use { arity: None, negated: false, sort, role, namespace: None, is_sent: false, receiver: None },
        )
    }
}

/// The names after each `+!`.
fn triggers_in(text: &str) -> impl Iterator<Item = (SmolStr, Use)> {
    let names = text.split("+!").skip(1).filter_map(|rest| {
        let head = rest.trim_start().split(|it: char| !it.is_alphanumeric() && !"_:".contains(it)).next()?;
        words_in(head.rsplit("::").next()?).next()
    });
    names.map(|name| Use::guessed(name, Sort::Goal, Role::Defines))
}

/// The strings that a program may turn into terms or plans.
fn strings(db: &dyn Db, file: File) -> Vec<&str> {
    let (mut printed, mut found) = (Vec::new(), Vec::new());
    for part in file::module(db, file).parts() {
        if let Some(call) =
            part.call().filter(|it| matches!(it.name.as_str(), ".print" | ".println" | ".log"))
        {
            printed = call.arguments.iter().map(|argument| argument.range).collect();
        } else if let Part::Expr(expr) = part
            && let ExprKind::Text(text) = &expr.kind
            && !printed.contains(&expr.range)
        {
            found.push(text.as_str());
        }
    }
    found
}

#[salsa::tracked]
pub fn usage(db: &dyn Db, file: File) -> FxHashMap<SmolStr, Vec<Use>> {
    let mut by_name: FxHashMap<SmolStr, Vec<Use>> = FxHashMap::default();
    let mut add = |(name, it): (SmolStr, Use)| {
        let known = by_name.entry(name).or_default();
        if !known.contains(&it) {
            known.push(it);
        }
    };
    let format = file::format(db, file);
    if matches!(format, Format::AgentSpeak | Format::Mas2j | Format::Jcm) {
        file::mentions(db, file).iter().filter_map(Use::of).for_each(&mut add);
    }
    if format == Format::AgentSpeak {
        // A slip can swallow the plans after it.
        let unparsed = (!file::parse(db, file).errors.is_empty()).then(|| file.text(db));
        for text in strings(db, file).into_iter().chain(unparsed) {
            let words = words_in(text).map(|word| Use::guessed(word, Sort::Term, Role::Uses));
            triggers_in(text).chain(words).for_each(&mut add);
        }
    }
    by_name
}

/// Those of the system of `root`, or else of the workspace.
#[salsa::tracked(returns(deref))]
fn files(db: &dyn Db, _: Workspace, root: Option<File>) -> Vec<File> {
    let Some(root) = root else { return graph::all_files(db).to_vec() };
    let (system, mut seen) = (agents::system(db, root), FxHashSet::default());
    let loaded = system.agents.iter().flat_map(|agent| &agent.linked.loads).map(|load| load.file);
    system.project_files.iter().copied().chain(loaded).filter(|file| seen.insert(*file)).collect()
}

#[salsa::tracked]
fn shelf(
    db: &dyn Db,
    workspace: Workspace,
    root: Option<File>,
    index: usize,
) -> FxHashMap<SmolStr, Vec<File>> {
    let mut by_name: FxHashMap<SmolStr, Vec<File>> = FxHashMap::default();
    for &file in files(db, workspace, root).chunks(FILES_PER_SHELF).nth(index).unwrap_or_default() {
        usage(db, file).keys().for_each(|name| by_name.entry(name.clone()).or_default().push(file));
    }
    by_name
}

#[salsa::tracked(returns(deref))]
fn uses_of(db: &dyn Db, workspace: Workspace, root: Option<File>, name: SmolStr) -> Vec<(File, Use)> {
    let shelves = 0..files(db, workspace, root).len().div_ceil(FILES_PER_SHELF);
    let files = shelves.flat_map(|index| shelf(db, workspace, root, index).get(&name)).flatten();
    files.flat_map(|&file| usage(db, file)[&name].iter().map(move |it| (file, it.clone()))).collect()
}

/// In the system of `root`, or else in the whole workspace.
pub fn uses<'db>(db: &'db dyn Db, root: Option<File>, name: &str) -> &'db [(File, Use)] {
    uses_of(db, Workspace::get(db), root, name.into())
}
