//! Completion in a `.2apl` or `.pl` file.

use fleece_analysis::file;
use fleece_program::blockworld;
use fleece_program::twoapl::prolog;
use fleece_program::{Format, Mention, Role, Sort};
use fleece_syntax::SyntaxKind;
use fleece_syntax::ast::View;
use fleece_syntax::ast::term::Expr;
use fleece_syntax::ast::twoapl::{ExternalAction, Section, SectionKind, Step};

use super::{Completion, CompletionKind, Place, STAND_IN, paths};
use crate::symbols::Reach;
use crate::symbols::twoapl::{instances_of, is_listed, is_state};
use crate::vocabulary::{
    TWOAPL_ACTIONS, TWOAPL_HEADS, TWOAPL_INSTANCE_ACTIONS, TWOAPL_PERFORMATIVES, TWOAPL_SECTIONS,
    TWOAPL_STATE_ACTIONS, TWOAPL_TESTS, twoapl_header,
};
use crate::{systems, tree};

pub(super) fn complete(place: &mut Place<'_>) {
    let section = place.ancestors().find_map(Section::cast).map(|it| it.kind());
    let is_newer = file::twoapl_module(place.db, place.file).is_newer;
    let line = tree::line_before(place.file.text(place.db), place.start()).trim();
    if matches!(line, "PG-" | "PC-" | "PR-") {
        place.widen(&['-']);
    } else if section == Some(SectionKind::Include) {
        place.widen(&['.', '/', '-']);
        // A bare name makes an instance, and a name with its ending a textual merge.
        paths::add(place, None, if is_newer { &[] } else { &["2apl"] }, &module_name);
        paths::add(place, None, &["2apl", "pl"], &str::to_owned);
    } else if section.is_some() {
        by_meaning(place);
    }
    let is_enclosed =
        [SyntaxKind::Braced, SyntaxKind::Atomic, SyntaxKind::Arguments].map(|kind| place.is_within(kind));
    if place.starts_line()
        && !is_enclosed.contains(&true)
        && file::format(place.db, place.file) == Format::TwoApl
    {
        let header = |&(kind, _, about): &(_, &str, &str)| {
            Completion::described(twoapl_header(kind, is_newer), CompletionKind::Keyword, about)
        };
        place.add(TWOAPL_SECTIONS.iter().map(header));
    }
}

pub(super) fn module_name(file: &str) -> String {
    file.trim_end_matches(".2apl").to_owned()
}

fn by_meaning(place: &mut Place<'_>) {
    let (call, mention) = (place.call(), place.mention());
    let is_call_of = |kind| {
        let name = call.as_ref().and_then(|call| call.name.parent()?.parent());
        name.is_some_and(|node| node.kind() == kind)
    };
    if place.previous(0) == "@" {
        environments(place);
    } else if let Some(call) =
        call.as_ref().filter(|it| it.position == 0 && is_call_of(SyntaxKind::ExternalAction))
    {
        environment_actions(place, call.name.text());
    } else if call.as_ref().is_some_and(|it| it.is_at(&[("create", 0)])) {
        paths::add(place, None, &["2apl"], &module_name);
        place.found.items.retain(|item| !item.label.contains('/'));
    } else if call.as_ref().is_some_and(|it| it.is_at_agent()) {
        place.add_agents();
    } else if call.as_ref().is_some_and(|it| it.is_at_performative()) {
        place.add_described(CompletionKind::Value, TWOAPL_PERFORMATIVES);
    } else if expects_test(place) {
        place.add(TWOAPL_TESTS.iter().map(Completion::built_in));
        return;
    } else if let Some(mention) = mention {
        for_mention(place, &mention);
        if mention.role == Role::Lists || place.previous(0) == "." {
            return;
        }
    }
    place.add_variables();
}

/// The parser takes a bare word in a condition for a query that has lost its `B(`.
fn expects_test(place: &Place<'_>) -> bool {
    let is_after = |words: &[&str]| words.contains(&place.previous(0).as_str());
    is_after(&["if", "while", "&", "&&"])
        || place.call().is_some_and(|it| it.is_at(&[("include", 1), ("seclude", 1), ("execute", 0)]))
        || (is_after(&["."]) && place.is_within(SyntaxKind::TestPart))
}

fn for_mention(place: &mut Place<'_>, mention: &Mention) {
    let (db, file) = (place.db, place.file);
    let is_program = |it: &Mention| is_state(it) && !is_built_in(it);
    match (mention.sort, mention.role) {
        (Sort::Belief, Role::Lists) => {
            let is_new = |it: &Mention| it.pattern.is_some() && !is_listed(db, file, it);
            place.add_known(mention, &|it| is_program(it) && is_new(it));
        }
        (Sort::Belief | Sort::Goal, _) => {
            place.add_known(mention, &|it| is_program(it) && it.sort == mention.sort);
            // A goal is achieved by the belief of its name.
            let known: Vec<String> = place.found.items.iter().map(|it| it.label.clone()).collect();
            place.add_known(mention, &|it| {
                is_program(it) && !known.iter().any(|label| *label == it.subject.name)
            });
            if (mention.sort, mention.role) == (Sort::Belief, Role::Uses) {
                place.add_words(CompletionKind::Keyword, &["true", "not"]);
                let built_in = |&(name, arity, _): &(&str, _, _)| {
                    Completion::new(name, CompletionKind::BuiltIn).with_arity(arity)
                };
                place.add(prolog::BUILT_INS.iter().map(built_in));
            }
        }
        (Sort::Procedure, Role::Defines) => {
            place.add(TWOAPL_HEADS.iter().map(Completion::built_in));
            place.add_known(mention, &|it| it.sort == Sort::Procedure && !is_for_mail(it));
        }
        (Sort::Procedure, _) if mention.receiver.is_some() => {
            let actions = [TWOAPL_TESTS, TWOAPL_INSTANCE_ACTIONS, TWOAPL_STATE_ACTIONS];
            place.add(actions.into_iter().flatten().map(Completion::built_in));
        }
        (Sort::Procedure, _) => {
            let is_callable =
                |it: &Mention| matches!(it.sort, Sort::Procedure | Sort::Update) && !is_for_mail(it);
            place.add_known(mention, &|it| is_callable(it) && it.role == Role::Defines);
            place.add_known(mention, &|it| it.sort == Sort::Instance);
            place.add(
                [TWOAPL_ACTIONS, TWOAPL_STATE_ACTIONS, TWOAPL_TESTS]
                    .into_iter()
                    .flatten()
                    .map(Completion::built_in),
            );
            place.add_words(
                CompletionKind::Keyword,
                if place.previous(0) == "}" { &["else"] } else { &["if", "while"] },
            );
        }
        (Sort::Message, role) => place.add_known(mention, &|it| it.sort == Sort::Message && it.role != role),
        (Sort::Instance, Role::Uses) => place.add_known(mention, &|it| it.sort == Sort::Instance),
        _ => {}
    }
}

fn is_built_in(mention: &Mention) -> bool {
    let name = &*mention.subject.name;
    mention.role == Role::Uses
        && (prolog::is_built_in(name, mention.subject.arity) || prolog::RELATIONS.contains(&name))
}

fn is_for_mail(mention: &Mention) -> bool {
    TWOAPL_HEADS.iter().any(|head| head.name() == mention.subject.name)
}

/// Each as its environment and its action, in the modules of the same agent.
fn external_actions(place: &Place<'_>) -> Vec<(String, Option<Completion>)> {
    let agents = instances_of(place.db, place.file).take(1);
    let instances = agents.flat_map(|(all, own)| all.iter().filter(move |it| it.agent == all[own].agent));
    let mut roots = vec![place.root.clone()];
    let files =
        instances.take(Reach::Near.most_starts()).flat_map(|it| &it.files).filter(|&&it| it != place.file);
    roots.extend(files.map(|&file| file::parse(place.db, file).root()));
    let describe = |action: ExternalAction| {
        let call = Step::ExternalAction(action).literal()?;
        let action = match call.arguments().next() {
            Some(Expr::Literal(action)) => action
                .name()
                .filter(|name| name.kind() == SyntaxKind::Atom && name.text() != STAND_IN)
                .map(|name| called(name.text(), action.arguments().count())),
            _ => None,
        };
        Some((call.name()?.text().to_owned(), action)).filter(|(name, _)| name != STAND_IN)
    };
    roots
        .iter()
        .flat_map(|root| root.descendants())
        .filter_map(ExternalAction::cast)
        .filter_map(describe)
        .collect()
}

/// 2APL wants parentheses even if they are empty.
fn called(name: &str, arity: usize) -> Completion {
    let item = Completion::new(name, CompletionKind::Action).with_arity(arity);
    Completion { parameters: Some(item.parameters.clone().unwrap_or_default()), ..item }
}

fn environments(place: &mut Place<'_>) {
    let db = place.db;
    let roots = systems::roots(db, place.file).into_iter().take(Reach::Near.most_starts());
    let projects = roots.filter(|&root| file::format(db, root).is_project());
    let declared = projects.flat_map(|root| &file::project(db, root).parts).map(|part| part.name.clone());
    let mut names: Vec<String> =
        declared.chain(external_actions(place).into_iter().map(|(name, _)| name)).collect();
    names.extend(names.is_empty().then(|| "blockworld".to_owned()));
    place.add(names.into_iter().map(|name| Completion::new(name, CompletionKind::Namespace)));
}

fn environment_actions(place: &mut Place<'_>, environment: &str) {
    let used = external_actions(place).into_iter().filter(|(name, _)| name == environment);
    place.add(used.filter_map(|(_, action)| action));
    if environment == "blockworld" {
        place.add(blockworld::signatures().map(|(name, arity)| called(name, arity)));
    }
}
