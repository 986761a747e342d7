//! Completion in an `.asl` file.

use std::collections::BTreeSet;

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::actions::{self, ACTIONS, FUNCTIONS, PERFORMATIVES};
use fleece_program::agentspeak::{Include, IncludeTarget, Namespace, NamespaceExpr};
use fleece_program::{Mention, Role, Sort};
use fleece_syntax::{SyntaxKind, SyntaxToken};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{Completion, CompletionKind, Place, paths};
use crate::symbols::Reach;
use crate::symbols::agentspeak::{library_definitions, loads_of};
use crate::tree;

const DIRECTIVES: &[(&str, &str)] = &[
    ("include", "Loads a module, into this namespace or a given one."),
    ("namespace", "Declares a namespace as `local` or `global`."),
    ("begin", "Opens a namespace or a plan pattern."),
    ("end", "Closes the innermost block."),
    ("register_function", "Makes a predicate or a Java class usable in arithmetic."),
];
const PLAN_ANNOTATIONS: &[(&str, &str)] = &[
    ("atomic", "No other intention runs until this plan ends."),
    ("breakpoint", "A debugger stops at this plan."),
    ("all_unifs", "Each solution of the context is an option of its own."),
    ("test", "`fleece test` runs this plan."),
];
const FAILURE_ANNOTATIONS: [&str; 5] = ["error", "error_msg", "code", "code_src", "code_line"];

pub(super) fn complete(place: &mut Place<'_>, string: Option<SyntaxToken>) {
    if let Some(string) = string {
        return in_string(place, &string);
    }
    let text_before = &place.file.text(place.db)[..place.start().into()];
    match place.typed().rfind('.') {
        // The dot that ends a plan or belief starts no action.
        Some(_) if text_before.ends_with([')', ']', '}', '"']) => {}
        Some(dot) => {
            let package = &place.typed()[..=dot];
            by_meaning(place);
            place.found.items.retain(|item| item.label.starts_with(package));
        }
        None => by_meaning(place),
    }
}

fn in_string(place: &mut Place<'_>, string: &SyntaxToken) {
    place.enter(string);
    let Some(call) = tree::calls(&place.root, string.text_range().start()).next() else { return };
    if call.is_at(&[("include", 0), (".include", 0)]) {
        let include = Include {
            path: Default::default(),
            target: IncludeTarget::Namespace(NamespaceExpr::OWN),
            at_run_time: call.name.text() == ".include",
            in_block: place.is_within(SyntaxKind::DirectiveBlock),
        };
        paths::add(place, Some(&include), &["asl"], &str::to_owned);
        paths::add_libraries(place);
    } else if call.is_at(&[(".create_agent", 1)]) {
        paths::add(place, None, &["asl"], &str::to_owned);
    } else if call.is_at_agent() {
        place.add_agents();
    }
}

fn by_meaning(place: &mut Place<'_>) {
    let (call, mention) = (place.call(), place.mention());
    let is_at = |places: &[(&str, usize)]| call.as_ref().is_some_and(|call| call.is_at(places));
    if place.ancestors().nth(1).is_some_and(|node| node.kind() == SyntaxKind::Directive) {
        let offered = if place.previous(0) == "begin" { &DIRECTIVES[1..2] } else { DIRECTIVES };
        place.add_described(CompletionKind::Keyword, offered);
    } else if place.is_within(SyntaxKind::Prefix) {
        add_namespaces(place, "");
    } else if is_at(&[("namespace", 1)]) {
        place.add_words(CompletionKind::Keyword, &["local", "global"]);
    } else if is_at(&[
        ("namespace", 0),
        ("include", 1),
        (".include", 1),
        (".namespace", 0),
        ("fleece.unload", 0),
    ]) {
        add_namespaces(place, "");
        place.add_variables();
    } else if call.as_ref().is_some_and(tree::Call::is_at_performative) {
        place.add_described(CompletionKind::Value, &PERFORMATIVES);
        place.add_variables();
    } else if call.as_ref().is_some_and(tree::Call::is_at_agent) {
        place.add_agents();
        place.add_words(
            CompletionKind::Agent,
            if is_at(&[("source", 0)]) { &["self", "percept"] } else { &[] },
        );
        place.add_variables();
    } else if is_annotation(place) {
        annotations(place);
    } else if let Some(mention) = mention {
        for_mention(place, &mention);
    } else {
        place.add_variables();
    }
}

fn is_annotation(place: &Place<'_>) -> bool {
    let around: Vec<SyntaxKind> = place.ancestors().skip(1).take(2).map(|node| node.kind()).collect();
    matches!(around[..], [SyntaxKind::List, SyntaxKind::Literal | SyntaxKind::Label])
}

fn annotations(place: &mut Place<'_>) {
    if place.is_within(SyntaxKind::Label) {
        return place.add_described(CompletionKind::Keyword, PLAN_ANNOTATIONS);
    }
    let trigger =
        place.ancestors().find(|node| node.kind() == SyntaxKind::Trigger).map(|node| node.to_string());
    let own: &[&str] = match trigger.as_deref().and_then(|trigger| trigger.get(..2)) {
        Some("-!" | "-?") => &FAILURE_ANNOTATIONS,
        Some("^!") => &["state"],
        _ => &[],
    };
    place.add(
        own.iter().chain(&["source"]).map(|name| Completion::new(*name, CompletionKind::Value).with_arity(1)),
    );
    place.add_variables();
}

pub(super) fn for_mention(place: &mut Place<'_>, mention: &Mention) {
    let is_bare = mention.qualifier.prefix.is_none() && !mention.subject.negated;
    let is_head = matches!(mention.role, Role::Defines | Role::Reacts);
    match mention.sort {
        Sort::Goal if is_head => place.add_known(mention, &|it| it.sort == Sort::Goal),
        Sort::Goal => place.add_known(mention, &|it| it.sort == Sort::Goal && it.role == Role::Defines),
        Sort::Belief => place.add_known(mention, &|it| it.sort == Sort::Belief),
        Sort::Action => {
            let is_in_java =
                |it: &Mention| it.sort == Sort::InternalAction && actions::action(&it.subject.name).is_none();
            place.add_known(mention, &|it| it.sort == Sort::Action || is_in_java(it));
        }
        Sort::Term if is_bare => {
            place.add_variables();
            place.add_known(mention, &|it| it.sort == Sort::Term);
            place.add(FUNCTIONS.iter().map(Completion::built_in));
            return place.add_words(CompletionKind::Keyword, &["true", "false", "this_ns"]);
        }
        Sort::Term => {}
        _ => return,
    }
    // After `name::` with nothing before it, the user is looking for what the namespace has.
    if !is_bare && matches!(mention.sort, Sort::Term | Sort::Action) {
        place.add_known(mention, &|it| {
            it.sort == Sort::Belief || (it.sort, it.role) == (Sort::Goal, Role::Defines)
        });
    }
    let kind = if mention.sort == Sort::Goal { CompletionKind::Goal } else { CompletionKind::Belief };
    for (library, subject) in library_definitions(place.db, place.file, mention) {
        let item = Completion::described(&*subject.name, kind, &format!("Defined in `{}`.", library.path()));
        place.add([item.with_arity(subject.arity)]);
    }
    if !is_bare {
        return;
    }
    place.add_variables();
    add_namespaces(place, "::");
    let built_in = ACTIONS.iter().flat_map(|(_, group)| *group);
    if mention.sort == Sort::Action {
        place.add_words(
            CompletionKind::Keyword,
            if place.previous(0) == "}" { &["else", "elif"] } else { &[] },
        );
        place.add_words(CompletionKind::Keyword, &["if", "for", "while"]);
        place.add(built_in.map(Completion::built_in));
    } else if (mention.sort, mention.role) == (Sort::Belief, Role::Uses) && !mention.is_sent {
        place.add_words(CompletionKind::Keyword, &["not", "true", "false"]);
        let usable = built_in.filter(|it| !actions::is_for_bodies_only(it.name())).chain(FUNCTIONS);
        place.add(usable.map(Completion::built_in));
    }
}

/// The file's local namespaces, and the global ones that its agents load modules into or name.
fn add_namespaces(place: &mut Place<'_>, suffix: &str) {
    let (db, mut names) = (place.db, BTreeSet::new());
    let mut files = FxHashSet::default();
    for load in loads_of(db, place.file).take(Reach::Near.most_starts()) {
        for other in &load.agent.linked.loads {
            files.extend((other.file != place.file).then_some(other.file));
            names.extend(if let Namespace::Global(name) = &other.namespaces.own {
                Some(name.clone())
            } else {
                None
            });
        }
    }
    names.extend(files.into_iter().flat_map(|file| global_namespaces(db, file)).cloned());
    for mention in
        file::mentions(db, place.file).iter().filter(|it| !it.name_range.contains_inclusive(place.start()))
    {
        match &mention.qualifier.namespace {
            NamespaceExpr::Global(name) if name != "default" => names.insert(name.clone()),
            NamespaceExpr::Local(_) if mention.sort == Sort::Namespace => {
                names.insert(mention.subject.name.clone())
            }
            _ => false,
        };
    }
    let is_module = loads_of(db, place.file)
        .take(Reach::Near.most_starts())
        .any(|it| it.load.namespaces.own != Namespace::DEFAULT);
    names.retain(|name| is_module || name != "default");
    place.add(names.iter().map(|name| Completion::new(format!("{name}{suffix}"), CompletionKind::Namespace)));
}

#[salsa::tracked]
fn global_namespaces(db: &dyn Db, file: File) -> BTreeSet<SmolStr> {
    let named = file::mentions(db, file).iter().filter_map(|mention| match &mention.qualifier.namespace {
        NamespaceExpr::Global(name) if name != "default" => Some(name.clone()),
        _ => None,
    });
    named.collect()
}
