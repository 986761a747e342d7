//! Which plans post which goals. An item stands for all the plans of one file that have one trigger.

use fleece_analysis::{Db, File, file};
use fleece_program::{Mention, Role, Sort, TextRange, TextSize};
use fleece_syntax::{SyntaxKind, SyntaxNode};

use crate::symbols::{Cursor, Occurrence, mentions_in};
use crate::{Location, SymbolKind, tree};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallItem {
    pub name: String,
    pub detail: String,
    pub kind: SymbolKind,
    /// The first of its plans.
    pub location: Location,
    pub name_range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// The other end.
    pub item: CallItem,
    /// Where the calls are, in the caller's file.
    pub ranges: Vec<TextRange>,
}

pub(crate) fn items(db: &dyn Db, file: File, offset: TextSize) -> Vec<CallItem> {
    let Some(cursor) = Cursor::at(db, file, offset).filter(|it| !it.on_namespace) else { return Vec::new() };
    let here = Occurrence::of(file, cursor.mention);
    match is_head(db, &here) {
        true => vec![item_of_head(db, &here)],
        false => callees(db, cursor),
    }
}

pub(crate) fn incoming(db: &dyn Db, file: File, offset: TextSize) -> Vec<Call> {
    let cursor = Cursor::at(db, file, offset).filter(|it| is_head(db, &Occurrence::of(file, it.mention)));
    let Some(cursor) = cursor else { return Vec::new() };
    let operator = Occurrence::of(file, cursor.mention).trigger_operator(db);
    let role = match (cursor.mention.sort, operator.as_deref()) {
        (Sort::Procedure | Sort::Update, _) | (_, Some("+?")) => Role::Uses,
        (_, Some("-")) => Role::Removes,
        _ => Role::Adds,
    };
    let mut calls = Vec::new();
    for call in cursor.occurrences(db) {
        if (call.mention.sort, call.mention.role) == (cursor.mention.sort, role) {
            record(&mut calls, caller(db, &call), call.range);
        }
    }
    calls
}

pub(crate) fn outgoing(db: &dyn Db, file: File, offset: TextSize) -> Vec<Call> {
    let Some(cursor) = Cursor::at(db, file, offset) else { return Vec::new() };
    let here = Occurrence::of(file, cursor.mention);
    let owners: Vec<Option<SyntaxNode>> = match is_head(db, &here) {
        true => fellow_heads(db, &here).map(|head| owner(db, &head)).collect(),
        false => vec![owner(db, &here)],
    };
    let mut calls = Vec::new();
    for node in owners {
        for mention in
            mentions_in(db, file, node.as_ref().map_or(here.mention.clause, SyntaxNode::text_range))
        {
            let is_call = match mention.sort {
                Sort::Goal | Sort::Belief | Sort::Message => {
                    matches!(mention.role, Role::Adds | Role::Removes)
                }
                _ => mention.role == Role::Uses && matches!(mention.sort, Sort::Procedure | Sort::Update),
            };
            let drops_goal = (mention.sort, mention.role) == (Sort::Goal, Role::Removes);
            if is_call && !drops_goal && owner(db, &Occurrence::of(file, mention)) == node {
                let callees = callees(db, Cursor::on(file, mention));
                callees.into_iter().for_each(|callee| record(&mut calls, callee, mention.name_range));
            }
        }
    }
    calls
}

fn record(calls: &mut Vec<Call>, item: CallItem, range: TextRange) {
    match calls.iter_mut().find(|call| call.item == item) {
        Some(call) => call.ranges.push(range),
        None => calls.push(Call { item, ranges: vec![range] }),
    }
}

/// The plans that a use leads to. A goal that has none stands for itself.
fn callees(db: &dyn Db, cursor: Cursor<'_>) -> Vec<CallItem> {
    let mut items: Vec<CallItem> = Vec::new();
    for head in cursor.definitions(db).iter().filter(|it| is_head(db, it)) {
        let item = item_of_head(db, head);
        items.extend((!items.contains(&item)).then_some(item));
    }
    if items.is_empty() && matches!(cursor.mention.sort, Sort::Goal | Sort::Procedure) {
        let here = Occurrence::of(cursor.file, cursor.mention);
        items.push(item(db, &here, "", SymbolKind::Goal, here.range));
    }
    items
}

/// The plan, rule or initial goal that a name stands in.
fn owner(db: &dyn Db, occurrence: &Occurrence<'_>) -> Option<SyntaxNode> {
    use SyntaxKind::{InitialGoal, Plan, Section};
    tree::ancestors(db, occurrence.file, occurrence.range).find(|node| {
        matches!(node.kind(), Plan | InitialGoal)
            || node.parent().is_some_and(|parent| parent.kind() == Section)
    })
}

fn is_head(db: &dyn Db, occurrence: &Occurrence<'_>) -> bool {
    match occurrence.mention.sort {
        Sort::Goal | Sort::Procedure | Sort::Update | Sort::Message
            if occurrence.mention.role == Role::Defines =>
        {
            true
        }
        Sort::Goal | Sort::Belief => occurrence.trigger_operator(db).is_some(),
        _ => false,
    }
}

/// The heads in its file that have the same trigger, itself among them.
fn fellow_heads<'db>(db: &'db dyn Db, head: &Occurrence<'db>) -> impl Iterator<Item = Occurrence<'db>> {
    let (file, mention, operator) = (head.file, head.mention, head.trigger_operator(db));
    let is_alike = move |it: &&Mention| {
        (it.sort, it.role, &it.qualifier.namespace)
            == (mention.sort, mention.role, &mention.qualifier.namespace)
    };
    let alike = file::mentions_of(db, file, &mention.subject).into_iter().filter(is_alike);
    alike.map(move |it| Occurrence::of(file, it)).filter(move |it| it.trigger_operator(db) == operator)
}

fn item_of_head<'db>(db: &'db dyn Db, head: &Occurrence<'db>) -> CallItem {
    let first = fellow_heads(db, head).next().unwrap_or(*head);
    let range = owner(db, &first).map_or(first.range, |node| node.text_range());
    let kind = if first.mention.sort == Sort::Update { SymbolKind::Update } else { SymbolKind::Plan };
    item(db, &first, &first.trigger_operator(db).unwrap_or_default(), kind, range)
}

fn caller(db: &dyn Db, call: &Occurrence<'_>) -> CallItem {
    let range = owner(db, call).map_or(call.range, |node| node.text_range());
    let inside = mentions_in(db, call.file, TextRange::new(range.start(), call.range.start())).iter();
    let heads = inside.map(|it| Occurrence::of(call.file, it)).filter(|it| is_head(db, it));
    // The rule for a message goes by its content.
    match heads.take(2).min_by_key(|it| it.mention.sort != Sort::Message) {
        Some(head) => item_of_head(db, &head),
        None => CallItem { name: call.file.name(db), ..item(db, call, "", SymbolKind::Include, range) },
    }
}

fn item(db: &dyn Db, named: &Occurrence<'_>, operator: &str, kind: SymbolKind, range: TextRange) -> CallItem {
    let Mention { subject, qualifier, .. } = named.mention;
    let prefix = qualifier.prefix.map_or("", |prefix| &named.file.text(db)[prefix]);
    CallItem {
        name: format!("{operator}{prefix}{}{}", if subject.negated { "~" } else { "" }, subject.name),
        detail: format!("{subject} in {}", named.file.name(db)),
        kind,
        location: Location::new(db, named.file, range),
        name_range: named.range,
    }
}
