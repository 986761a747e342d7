//! Terms that are data where they stand, but reach a place such as `!Goal` or `Namespace::p` through variables.

use std::collections::{HashMap, HashSet};

use fleece_analysis::{Db, File, file};
use fleece_program::{Mention, Sort, TextRange, TextSize};
use fleece_syntax::ast::View;
use fleece_syntax::ast::term::{Chain, Literal};
use fleece_syntax::{SyntaxKind, SyntaxNode};

use super::extent::Extent;
use crate::symbols::agentspeak::loads_of;
use crate::symbols::twoapl::{instances_of, is_state};
use crate::symbols::{Occurrence, is_agentspeak, mentions_in};
use crate::{systems, tree};

/// Something that can hold a term, alone or in a list.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Holder {
    /// By its clause and name.
    Variable(File, TextSize, String),
    /// One argument of all the literals with this name.
    Argument(String, usize),
    /// All the operands of one `=`, or of one action on lists.
    Operands(File, TextSize),
}

/// The actions that hand terms from one argument to another.
const LIST_ACTIONS: [&str; 18] = [
    ".member",
    ".nth",
    ".concat",
    ".findall",
    ".setof",
    ".reverse",
    ".sort",
    ".shuffle",
    ".random",
    ".delete",
    ".union",
    ".add_annot",
    "member",
    "append",
    "nth0",
    "nth1",
    "findall",
    "reverse",
];

/// The arguments that are taken as a thing of this sort without any variable in the program's text showing it.
fn taking_arguments(sort: Sort) -> &'static [(&'static str, usize)] {
    match sort {
        Sort::Goal => &[(".send", 2), (".broadcast", 1), ("kqml_received", 2), ("check_performance", 0)],
        Sort::Belief => &[
            (".send", 2),
            (".send", 3),
            (".broadcast", 1),
            ("kqml_received", 2),
            ("assert_true", 0),
            ("assert_false", 0),
            ("clause", 0),
        ],
        Sort::Label => &[(".remove_plan", 0), (".plan_label", 1), (".send", 2)],
        Sort::Namespace => {
            &[(".namespace", 0), (".namespace_get_prop", 0), (".namespace_set_prop", 0), ("fleece.unload", 0)]
        }
        _ => &[],
    }
}

pub(super) fn carried(db: &dyn Db, extent: &Extent<'_>, name: &str) -> Vec<(File, TextRange)> {
    let cursor = extent.cursor;
    let (sort, arity) = if cursor.on_namespace {
        (Sort::Namespace, 0)
    } else {
        (cursor.mention.sort, cursor.mention.subject.arity)
    };
    let (homes, all) = files_around(db, extent);
    let is_taken = |file: &File, holder: &Holder| {
        homes.contains(file)
            && matches!(holder, Holder::Argument(name, at) if taking_arguments(sort).contains(&(name, *at)))
    };
    let (mut found, mut terms) = (Vec::new(), Vec::new());
    for &file in &all {
        let written = file.text(db).match_indices(name);
        let tokens = written
            .filter_map(|(at, _)| tree::token_at(&file::parse(db, file).root(), TextSize::new(at as u32)));
        for token in tokens.filter(|token| token.text() == name) {
            let (range, Some(literal)) = (token.text_range(), token.parent().and_then(Literal::cast)) else {
                continue;
            };
            if homes.contains(&file) && is_state(cursor.mention) && declares_arity(&literal, arity) {
                found.push((file, range));
            } else if literal.arguments().count() == arity
                && mentions_in(db, file, range).iter().all(|it| matches!(it.sort, Sort::Term | Sort::Message))
            {
                terms.extend(holder(file, literal.syntax()).map(|holder| (file, range, holder)));
            }
        }
    }
    if terms.is_empty() {
        return found;
    }
    let (mut links, mut pending): (HashMap<Holder, Vec<Holder>>, Vec<Holder>) = Default::default();
    for &file in &all {
        let of =
            |mention: &Mention, name: &str| Holder::Variable(file, mention.clause.start(), name.to_owned());
        for mention in file::mentions(db, file) {
            let is_home = homes.contains(&file);
            let prefix = mention.qualifier.variable.as_ref().filter(|_| is_home && sort == Sort::Namespace);
            pending.extend(prefix.map(|name| of(mention, name)));
            if mention.sort != Sort::Variable || mention.subject.name == "_" {
                continue;
            }
            let variable = of(mention, &mention.subject.name);
            let place = Occurrence::of(file, mention).literal(db).and_then(|it| holder(file, it.syntax()));
            // In 2APL a goal is achieved by the belief of the same name.
            let is_alike = |used: Sort| {
                used == sort
                    || (!is_agentspeak(db, file)
                        && is_state(cursor.mention)
                        && matches!(used, Sort::Belief | Sort::Goal))
            };
            if (is_home && mention.stands_for.is_some_and(|(used, _)| is_alike(used)))
                || place.as_ref().is_some_and(|it| is_taken(&file, it))
            {
                pending.push(variable.clone());
            }
            // An argument of `.print` hands nothing to another `.print`.
            if let Some(place) = place.filter(
                |it| !matches!(it, Holder::Argument(name, _) if name.contains('.') || name == "print"),
            ) {
                links.entry(place.clone()).or_default().push(variable.clone());
                links.entry(variable).or_default().push(place);
            }
        }
    }
    let mut reached = HashSet::new();
    while let Some(next) = pending.pop() {
        pending.extend(links.remove(&next).unwrap_or_default());
        reached.insert(next);
    }
    terms.retain(|(file, _, holder)| reached.contains(holder) || is_taken(file, holder));
    found.extend(terms.into_iter().map(|(file, range, _)| (file, range)));
    found
}

/// The files of the agents that have the thing, and those of their whole systems, which may send them terms.
fn files_around(db: &dyn Db, extent: &Extent<'_>) -> (HashSet<File>, HashSet<File>) {
    let (mut homes, mut roots) = (HashSet::new(), HashSet::new());
    for file in extent.starts.iter().map(|it| it.file).collect::<HashSet<_>>() {
        homes.extend(loads_of(db, file).flat_map(|it| &it.agent.linked.loads).map(|load| load.file));
        homes.extend(instances_of(db, file).flat_map(|(instances, own)| &instances[own].files));
        roots.extend(systems::roots(db, file));
    }
    (homes, roots.into_iter().flat_map(|root| systems::files(db, root)).collect())
}

fn holder(file: File, term: &SyntaxNode) -> Option<Holder> {
    use SyntaxKind::{List, ListTail, Parenthesized};
    let is_wrapped = |node: &SyntaxNode| {
        node.parent().is_some_and(|it| matches!(it.kind(), List | ListTail | Parenthesized))
    };
    let whole = term.ancestors().find(|node| !is_wrapped(node))?;
    let parent = whole.parent()?;
    if let Some(chain) = Chain::cast(parent.clone()) {
        let unifies = chain
            .links()
            .filter_map(|(operator, _)| operator)
            .all(|it| matches!(it.text(), "=" | "==" | "\\==" | "\\="));
        return unifies.then(|| Holder::Operands(file, chain.range().start()));
    }
    let call = Literal::cast(parent.parent().filter(|_| parent.kind() == SyntaxKind::Arguments)?)?;
    let (name, position) = (call.name()?, parent.children().position(|it| it == whole)?);
    Some(match name.text() {
        name if LIST_ACTIONS.contains(&name) => Holder::Operands(file, call.range().start()),
        // What 2APL sends last arrives last.
        "send" | "message" if whole.next_sibling().is_none() => {
            Holder::Argument("message".to_owned(), usize::MAX)
        }
        name => Holder::Argument(name.to_owned(), position),
    })
}

/// Whether it is the `seen` of Prolog's `:- dynamic seen/1`.
fn declares_arity(name: &Literal, arity: usize) -> bool {
    let is_directive =
        |node: SyntaxNode| node.kind() == SyntaxKind::Belief && node.text().char_at(0.into()) == Some(':');
    let indicator = name.syntax().parent().map(|it| it.to_string().replace(char::is_whitespace, ""));
    indicator == Some(format!("{}/{arity}", name.text())) && name.syntax().ancestors().any(is_directive)
}
