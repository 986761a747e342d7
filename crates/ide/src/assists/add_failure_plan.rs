//! Adds a `-!` plan for a goal, or in 2APL a PR-rule for an action.

use fleece_analysis::{Db, File, file};
use fleece_program::{Format, Role, Sort, TextRange};
use fleece_syntax::ast::View;
use fleece_syntax::ast::agentspeak::{Plan, PlanParts};
use fleece_syntax::ast::twoapl::{SectionKind, Step};
use fleece_syntax::{SyntaxKind, SyntaxNode};

use super::placement::{self, INDENT};
use crate::symbols::{Cursor, Occurrence};
use crate::{Change, tree};

pub(super) fn assist(db: &dyn Db, file: File, range: TextRange) -> Option<Change> {
    match file::format(db, file) {
        Format::AgentSpeak => failure_plan(db, file, range),
        Format::TwoApl => repair_rule(db, file, range),
        _ => None,
    }
}

fn failure_plan(db: &dyn Db, file: File, range: TextRange) -> Option<Change> {
    let plan = tree::ancestors(db, file, TextRange::empty(range.start())).find_map(Plan::cast)?;
    let goal = plan.trigger().filter(|trigger| trigger.operator() == "+!")?.literal()?;
    let name = goal.name()?.text_range();
    let cursor = Cursor::at(db, file, name.start()).filter(|it| it.mention.sort == Sort::Goal)?;
    let all = cursor.near().occurrences(db);
    if all.iter().any(|it| it.is_certain && it.trigger_operator(db).is_some_and(|operator| operator == "-!"))
    {
        return None;
    }
    // It goes after the goal's last plan in the same block.
    let item = placement::item_around(db, file, name)?;
    let plans = all.iter().filter(|it| it.file == file && it.mention.role == Role::Defines);
    let last = plans
        .filter_map(|it| placement::item_around(db, file, it.range))
        .rfind(|it| it.parent() == item.parent())?;
    let written = &file.text(db)[TextRange::new(goal.range().start(), name.end())];
    let parameters = Occurrence::of(file, cursor.mention).parameters(db);
    let [error, message] = ["Error", "Message"]
        .map(|stem| placement::fresh_name(stem, |name| parameters.iter().any(|it| it == name)));
    let (head, shown) =
        (placement::call(written, &parameters), placement::call(&file.text(db)[name], &parameters));
    let text = format!(
        "-!{head}[error({error}), error_msg({message})]\n{INDENT}<- .print({shown}, \" failed with \", {error}, \": \", {message})."
    );
    let title = format!("Add a failure plan for `{}`", cursor.mention.subject);
    Some(Change::new(title, [placement::after(db, file, &last, &text)]))
}

fn repair_rule(db: &dyn Db, file: File, range: TextRange) -> Option<Change> {
    let mut around = tree::ancestors(db, file, range);
    let step = around.find(|it| matches!(it.kind(), SyntaxKind::Action | SyntaxKind::ExternalAction))?;
    let literal = Step::cast(step.clone())?.literal().filter(|it| it.argument_list().is_some())?;
    let (name, action) = (literal.name()?, tree::one_line(&step.to_string()));
    let has_rule = |head: SyntaxNode| {
        head.kind() == SyntaxKind::RuleHead && tree::one_line(&head.to_string()).starts_with(&action)
    };
    let mut repairs = placement::sections(db, file).filter(|it| it.kind() == SectionKind::PrRules);
    let cannot_fail =
        matches!(name.text(), "print" | "send" | "dropgoal" | "dropsubgoals" | "dropsupergoals");
    if cannot_fail
        || !action.ends_with(')')
        || around.any(|it| it.kind() == SyntaxKind::RuleHead)
        || repairs.any(|it| it.syntax().descendants().any(has_rule))
    {
        return None;
    }
    let rest = placement::fresh_name("REST", |name| action.contains(name));
    let head = format!("{action}; {rest}{}", if placement::is_newer(db, file) { ";" } else { "" });
    let report = format!("print(failed('{}'))", name.text().trim_matches('\''));
    let rule = placement::rule(db, file, &head, &[&report, &rest]);
    let title = format!("Add a failure plan, a PR-rule, for `{}`", name.text());
    Some(Change::new(title, [placement::in_section(db, file, SectionKind::PrRules, &rule)]))
}
