//! Moves the selected steps into a plan, or a 2APL PC-rule, of their own.
//!
//! Each variable that they share with the rest is a parameter. Unification carries it in or out, whichever is needed.

use fleece_analysis::{Db, File, file};
use fleece_program::{Format, Mention, Sort, Subject, TextRange, TextSize};
use fleece_syntax::ast::twoapl::SectionKind;
use fleece_syntax::{SyntaxKind, SyntaxNode};

use super::placement::{self, INDENT};
use crate::symbols::mentions_in;
use crate::{Change, Edit, systems, tree};

pub(super) fn assist(db: &dyn Db, file: File, selection: TextRange) -> Option<Change> {
    let (text, format) = (file.text(db), file::format(db, file));
    let steps = selected_steps(db, file, selection)?;
    let (body, last) = (steps.first()?.parent()?, steps.last()?);
    let range = tree::trimmed(text, steps[0].text_range().cover(last.text_range()));
    if file::parse(db, file).errors.iter().any(|error| range.contains(error.range.start())) {
        return None;
    }
    let parameters = shared_variables(db, file, range, &body);
    let name =
        placement::fresh_name("subgoal", |name| is_taken(db, file, &Subject::new(name, parameters.len())));
    let column = tree::line_before(text, range.start()).chars().count();
    let ends_in_block = text[range].ends_with(['}', ';']) && last.kind() != SyntaxKind::Statement
        || last.kind() == SyntaxKind::Atomic;
    let edits = if format == Format::AgentSpeak {
        let (plan, head) = (plain_plan(&body)?, placement::call(&name, &parameters));
        // `.done` ends the goal of the plan that it stands in.
        if mentions_in(db, file, range).iter().any(|it| it.subject == Subject::new(".done", 0)) {
            return None;
        }
        let next = tree::next_token(&file::parse(db, file).root(), range.end());
        let separator = if ends_in_block && next.is_some_and(|it| !matches!(it.text(), ";" | "." | "}" | ")"))
        {
            ";"
        } else {
            ""
        };
        let moved = placement::moved_text(db, file, range, column, &format!("{INDENT}   "));
        let plan = placement::after(db, file, &plan, &format!("+!{head}\n{INDENT}<- {moved}."));
        [Edit::replace(db, file, range, &format!("!{head}{separator}")), plan]
    } else {
        let has_plan_variable = steps.iter().flat_map(SyntaxNode::descendants).any(|it| {
            it.kind() == SyntaxKind::Action && tree::is_word(&it.to_string(), char::is_ascii_uppercase)
        });
        if has_plan_variable || body.ancestors().any(|it| it.kind() == SyntaxKind::RuleHead) {
            return None;
        }
        // In the newer dialect a `;` ends a simple action, and none follows a block.
        let (in_call, in_rule) = match placement::is_newer(db, file) {
            true if ends_in_block => (";", ""),
            true => ("", ";"),
            false => ("", ""),
        };
        let head = format!("{name}({})", parameters.join(", "));
        let rule =
            placement::rule_with_body(&head, &(placement::moved_text(db, file, range, column, "") + in_rule));
        [
            Edit::replace(db, file, range, &format!("{head}{in_call}")),
            placement::in_section(db, file, SectionKind::PcRules, &rule),
        ]
    };
    let what = if format == Format::AgentSpeak { "subgoal" } else { "subgoal, as a PC-rule" };
    Some(Change::new(format!("Extract a {what}"), edits))
}

/// The whole steps that a selection touches, in the innermost body that holds it.
fn selected_steps(db: &dyn Db, file: File, selection: TextRange) -> Option<Vec<SyntaxNode>> {
    let selected = &file.text(db)[selection];
    let after_arrow = selected.strip_prefix("<-").unwrap_or(selected);
    let start = selection.end() - TextSize::of(after_arrow);
    let inner = TextRange::at(start, TextSize::of(after_arrow.trim_end_matches(['.', ';'])));
    let root = file::parse(db, file).root();
    // Comments at its ends stay where they are.
    let first = tree::next_token(&root, inner.start())?.text_range().start();
    let last = tree::tokens_before(&root, inner.end())
        .find(|it| !matches!(it.text(), "." | ";"))?
        .text_range()
        .end();
    let inner = (!inner.is_empty() && first < last).then(|| TextRange::new(first, last))?;
    let body = tree::ancestors(db, file, inner).find(|it| it.kind() == SyntaxKind::Body)?;
    let touches = |step: &SyntaxNode| step.text_range().intersect(inner).is_some_and(|it| !it.is_empty());
    let steps: Vec<SyntaxNode> = body.children().filter(touches).collect();
    match &steps[..] {
        [block] if block.kind() == SyntaxKind::Braced => Some(block.first_child()?.children().collect()),
        _ => Some(steps),
    }
}

/// The plan of a body, unless a new plan beside it would be in another namespace or scope.
fn plain_plan(body: &SyntaxNode) -> Option<SyntaxNode> {
    let plan = body.ancestors().find(|it| matches!(it.kind(), SyntaxKind::Plan | SyntaxKind::Braced))?;
    let has_sub_plans = plan.children().any(|it| it.kind() == SyntaxKind::SubPlans);
    (plan.kind() == SyntaxKind::Plan && !has_sub_plans && placement::holds_plain_items(&plan.parent()?))
        .then_some(plan)
}

fn shared_variables(db: &dyn Db, file: File, range: TextRange, body: &SyntaxNode) -> Vec<String> {
    let is_agentspeak = file::format(db, file) == Format::AgentSpeak;
    let is_named = |it: &&Mention| {
        it.sort == Sort::Variable
            && it.subject.name != "_"
            && !(is_agentspeak && it.subject.name.starts_with('_'))
    };
    let is_clause = |it: &SyntaxNode| {
        it.kind() == SyntaxKind::Plan || it.parent().is_some_and(|it| it.kind() == SyntaxKind::Section)
    };
    let clause = mentions_in(db, file, body.ancestors().find(is_clause).map_or(range, |it| it.text_range()));
    let (inside, outside): (Vec<&Mention>, Vec<&Mention>) =
        clause.iter().filter(is_named).partition(|it| range.contains_range(it.name_range));
    let mut shared = Vec::new();
    for name in inside.iter().map(|it| it.subject.name.to_string()) {
        if outside.iter().any(|it| it.subject.name == name) && !shared.contains(&name) {
            shared.push(name);
        }
    }
    shared
}

fn is_taken(db: &dyn Db, file: File, subject: &Subject) -> bool {
    let mut files =
        systems::roots(db, file).into_iter().flat_map(|root| systems::files(db, root)).chain([file]);
    files.any(|file| !file::mentions_of(db, file, subject).is_empty())
}
