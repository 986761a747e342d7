//! All that must keep one name for the program to keep its meaning.
//!
//! That is more than one search finds: a module links the agents that load it, and a message its receivers.

use std::collections::HashSet;

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::NamespaceExpr;
use fleece_program::{Format, Mention, Role, Sort, Subject, TextRange};
use fleece_syntax::SyntaxKind;
use fleece_syntax::ast::View;
use fleece_syntax::ast::agentspeak::Directive;

use super::carried::carried;
use crate::symbols::agentspeak::loads_of;
use crate::symbols::{Cursor, Occurrence, Searched, in_order, is_agentspeak, namespace_range};
use crate::tree;

pub(crate) struct Extent<'db> {
    pub cursor: Cursor<'db>,
    pub occurrences: Vec<Occurrence<'db>>,
    /// One of each group of occurrences from which a search finds the same.
    pub starts: Vec<Occurrence<'db>>,
    /// Where the name is data, but on its way to become the thing.
    pub carried: Vec<(File, TextRange)>,
}

impl<'db> Extent<'db> {
    pub fn of(db: &'db dyn Db, cursor: Cursor<'db>) -> Extent<'db> {
        let mut extent = Extent { cursor, occurrences: Vec::new(), starts: Vec::new(), carried: Vec::new() };
        if cursor.mention.sort == Sort::Variable && !cursor.on_namespace {
            return Extent { occurrences: cursor.occurrences(db), ..extent };
        }
        let name = cursor.file.text(db)[cursor.range()].trim();
        let mut pending =
            vec![Occurrence { range: cursor.range(), ..Occurrence::of(cursor.file, cursor.mention) }];
        let (mut visited, mut groups, mut searched) = (HashSet::new(), HashSet::new(), Searched::default());
        while let Some(next) = pending.pop() {
            // `::` and `this_ns` name the namespace too, but need no change.
            if (cursor.on_namespace && next.file.text(db)[next.range].trim() != name)
                || !visited.insert((next.file, next.range))
            {
                continue;
            }
            extent.occurrences.push(next);
            let Mention { sort, role, qualifier, is_sent, receiver, pattern, .. } = next.mention;
            let (namespace, pattern) =
                ((&qualifier.namespace, &qualifier.variable), pattern.as_ref().map(ToString::to_string));
            if groups.insert((next.file, sort, role, namespace, is_sent, receiver, pattern)) {
                extent.starts.push(next);
                pending.extend(extent.linked(db, &next, name, &mut searched));
            }
        }
        extent.occurrences = in_order(db, extent.occurrences);
        extent.carried = carried(db, &extent, name);
        if cursor.on_namespace {
            extent.carried.extend(extent.starts.iter().flat_map(|start| in_focus_lines(db, start, name)));
        }
        extent
    }

    fn linked(
        &self,
        db: &'db dyn Db,
        from: &Occurrence<'db>,
        name: &str,
        searched: &mut Searched,
    ) -> Vec<Occurrence<'db>> {
        let cursor = Cursor { file: from.file, mention: from.mention, ..self.cursor };
        let mut linked = cursor.occurrences_of(db, from.mention, searched);
        if cursor.on_namespace {
            // An operand or a reserved word drops the prefix that it has, but only while that is the block's own.
            let is_dropped = |it: &Occurrence<'_>| it.mention.qualifier.namespace == NamespaceExpr::DEFAULT;
            linked.retain(|_| !is_dropped(from));
            linked.extend(written_namespaces(db, from.file, name).filter(is_dropped));
            // A name stays local until the file declares it again.
            if is_declaration(db, from) {
                linked.extend(written_namespaces(db, from.file, name).filter(|it| is_declaration(db, it)));
            }
        } else if is_agentspeak(db, from.file) {
            let subject = Subject { negated: !from.mention.subject.negated, ..from.mention.subject.clone() };
            linked.extend(cursor.occurrences_of(db, &Mention { subject, ..from.mention.clone() }, searched));
            linked.extend(in_patterns(db, from));
        }
        linked
    }

    /// Whether it is of an AgentSpeak belief, goal or label.
    pub fn is_of_literal(&self, db: &dyn Db) -> bool {
        !self.cursor.on_namespace
            && self.cursor.mention.sort != Sort::Variable
            && is_agentspeak(db, self.cursor.file)
    }

    pub fn is_defined(&self) -> bool {
        self.occurrences.iter().any(|it| it.mention.role == Role::Defines)
    }

    /// By path and position, each once.
    pub fn places(&self, db: &dyn Db) -> Vec<(File, TextRange)> {
        let named = self.occurrences.iter().map(|it| (it.file, tree::trimmed(it.file.text(db), it.range)));
        let mut places: Vec<_> = named.chain(self.carried.iter().copied()).collect();
        places.sort_by_key(|(file, range)| (file.path(db), range.start()));
        places.dedup();
        places
    }
}

/// Where a file writes this name as a namespace.
pub(crate) fn written_namespaces<'db>(
    db: &'db dyn Db,
    file: File,
    name: &str,
) -> impl Iterator<Item = Occurrence<'db>> {
    let named = file::mentions(db, file)
        .iter()
        .filter(|it| it.sort == Sort::Namespace || it.qualifier.prefix.is_some());
    let occurrences =
        named.map(move |it| Occurrence { range: namespace_range(it), ..Occurrence::of(file, it) });
    occurrences.filter(move |it| file.text(db)[it.range].trim() == name)
}

fn is_declaration(db: &dyn Db, namespace: &Occurrence<'_>) -> bool {
    let directive = tree::ancestors(db, namespace.file, namespace.range).find_map(Directive::cast);
    directive.and_then(|it| it.call()?.name()).is_some_and(|name| name.text() == "namespace")
}

/// The argument of a pattern such as `{ begin dg(g) }` is both a goal and a belief, and so links the two.
fn in_patterns<'db>(db: &'db dyn Db, from: &Occurrence<'db>) -> impl Iterator<Item = Occurrence<'db>> {
    let file = from.file;
    let is_argument = move |it: &&Mention| {
        it.sort == Sort::Term
            && tree::ancestors(db, file, it.name_range).any(|it| it.kind() == SyntaxKind::Directive)
    };
    file::mentions_of(db, file, &from.mention.subject)
        .into_iter()
        .filter(is_argument)
        .map(move |it| Occurrence::of(file, it))
}

/// A JaCaMo project can put an artifact into a namespace of an agent, by `focus: name::workspace.artifact`.
fn in_focus_lines(db: &dyn Db, start: &Occurrence<'_>, name: &str) -> Vec<(File, TextRange)> {
    let mut found = Vec::new();
    let is_global = matches!(start.mention.qualifier.namespace, NamespaceExpr::Global(_));
    for load in loads_of(db, start.file).filter(|it| is_global && file::format(db, it.id.root) == Format::Jcm)
    {
        let (project, Some(agent)) = (load.id.root, &load.agent.declaration) else { continue };
        let mut around = tree::ancestors(db, project, agent.name.range).filter(|_| agent.declared_in == 0);
        let Some(declaration) = around.find(|node| node.kind() == SyntaxKind::Declaration) else { continue };
        let is_prefix = |range: &TextRange| project.text(db)[range.end().into()..].starts_with("::");
        let words = tree::tokens(&declaration).filter(|it| it.text() == name).map(|it| it.text_range());
        found.extend(words.filter(is_prefix).map(|range| (project, range)));
    }
    found
}
