//! Which AgentSpeak files use a name, and how. Nothing here holds a position, so an edit disturbs only the names that it
//! brings in or takes out.

mod index;
mod part;
mod uses;

use std::sync::Arc;

use fleece_program::agentspeak::{ExprKind, NamespaceExpr, Part};
use fleece_program::{Format, Mention, Role, Sort};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

pub use self::uses::{Uses, uses};
use crate::host::words_in;
use crate::{Db, File, file, openings};

/// The name under which variables count that stand for a whole belief or goal.
pub const ANY_NAME: &str = "";
/// The name that a file is taken to use if it has actions that an environment or a host must carry out.
pub(crate) const ACTS: &str = "<acts>";

/// How one file uses each name.
pub type Usage = FxHashMap<SmolStr, Vec<Use>>;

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
    /// Whether it is the same in each load of its file.
    pub fn has_fixed_namespace(&self) -> bool {
        matches!(self.namespace, None | Some(NamespaceExpr::Global(_)))
    }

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
fn triggers_in(text: &str) -> impl Iterator<Item = &str> {
    text.split("+!").skip(1).filter_map(|rest| {
        let head = rest.trim_start().split(|it: char| !it.is_alphanumeric() && !"_:".contains(it)).next()?;
        words_in(head.rsplit("::").next()?).next()
    })
}

/// A slip can swallow the plans after it, and make an action of a fact. What was read as a belief or goal needs no guess,
/// and one would make other files' lints run again each time that a statement is half typed.
fn unparsed(db: &dyn Db, file: File) -> impl Iterator<Item = (SmolStr, Use)> {
    let (text, mentions) = (file.text(db), file::mentions(db, file));
    let read_as = move |word: &str| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        let at = mentions.binary_search_by_key(&start, |it| it.name_range.start().into()).ok()?;
        Some((mentions[at].sort, mentions[at].role))
    };
    let plans = triggers_in(text).filter(move |name| read_as(name) != Some((Sort::Goal, Role::Defines)));
    let words = words_in(text).filter(move |word| read_as(word).is_none_or(|(sort, _)| sort == Sort::Action));
    guesses(plans, words)
}

fn guesses<'a>(
    plans: impl Iterator<Item = &'a str>,
    words: impl Iterator<Item = &'a str>,
) -> impl Iterator<Item = (SmolStr, Use)> {
    let plans = plans.map(|name| Use::guessed(name, Sort::Goal, Role::Defines));
    plans.chain(words.map(|word| Use::guessed(word, Sort::Term, Role::Uses)))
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
pub(crate) fn usage(db: &dyn Db, file: File) -> Arc<Usage> {
    let mut by_name = Usage::default();
    let mut add = |(name, it): (SmolStr, Use)| {
        let known = by_name.entry(name).or_insert_with(|| Vec::with_capacity(1));
        if !known.contains(&it) {
            known.push(it);
        }
    };
    let format = file::format(db, file);
    if matches!(format, Format::AgentSpeak | Format::Mas2j | Format::Jcm) {
        file::mentions(db, file).iter().filter_map(Use::of).for_each(&mut add);
    }
    if format == Format::AgentSpeak {
        for text in strings(db, file) {
            guesses(triggers_in(text), words_in(text)).for_each(&mut add);
        }
        if !file::parse(db, file).errors.is_empty() {
            unparsed(db, file).for_each(&mut add);
        }
        if openings::of_text(db, file).acts {
            add(Use::guessed(ACTS, Sort::Action, Role::Uses));
        }
    }
    Arc::new(by_name)
}

/// What a misspelt name may have been meant as: the goals that a file has plans for, the beliefs that it gives, or the
/// internal actions that it calls.
#[salsa::tracked(returns(deref))]
pub fn offered(db: &dyn Db, file: File, sort: Sort) -> Vec<(SmolStr, Use)> {
    let is_offered = |it: &&Use| match sort {
        _ if it.sort != sort => false,
        Sort::Goal => it.role == Role::Defines,
        Sort::Belief => matches!(it.role, Role::Defines | Role::Adds),
        _ => true,
    };
    let mut offered: Vec<(SmolStr, Use)> = (usage(db, file).iter())
        .flat_map(|(name, uses)| uses.iter().filter(is_offered).map(|it| (name.clone(), it.clone())))
        .collect();
    offered.sort_by(|a, b| a.0.cmp(&b.0));
    offered
}

/// Does the work on one file that needs no other, so that threads can share out a workspace.
pub fn prepare(db: &dyn Db, file: File) {
    usage(db, file);
    if file::format(db, file) == Format::TwoApl {
        file::twoapl_outline(db, file);
    }
}
