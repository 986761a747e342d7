use fleece_analysis::names::Use;
use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::{Item, Part, Plan};
use fleece_program::{Mention, Role, Sort};

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Place};
use crate::lints::lint;

lint! {
    /// A plan or failure plan for a goal that no plan, message, project, organisation or host posts.
    ///
    /// It is dead code, or its caller is misspelt. A file that no project names is checked only if it has an initial goal,
    /// since it may be a library. If a host posts the goal, list it under `[host] goals`.
    ///
    /// ```
    /// // file: a.asl
    /// !start.
    /// +!start <- .print(hello).
    /// +!stop <- .print(bye).
    /// ```
    LINT: "plan-never-triggered", Hint, agentspeak: check
}

/// The goals that Jason or fleece posts.
const HOOKS: [&str; 2] = ["kqml_received", "on_unload"];

fn is_never_posted(context: &Context<'_>, place: &Place<'_>, mention: &Mention) -> bool {
    let name = &mention.subject.name;
    let may_post = |it: &Use| {
        it.sort == Sort::Term || (it.sort == Sort::Goal && matches!(it.role, Role::Adds | Role::Uses))
    };
    let shares_plans =
        || place.is_loose() || place.system_openings().all.teaches || place.system_openings().all.gets_plans;
    let has_organisation =
        place.system.parts.iter().any(|it| it.kind == "organisation") && !place.host().names("scheme");
    !place
        .same(mention, place.namespace_of(mention))
        .any(|known| matches!(known.it.role, Role::Adds | Role::Uses))
        && (!place.is_loose() || has_initial_goals(context.db, place.agent().main_file()))
        && !place.agent().is_incomplete
        && !has_organisation
        && !place.host().names(name)
        && !place.in_system(name).any(|it| it.sort == Sort::Term)
        && !(shares_plans() && place.is_in_other_files(name, may_post))
}

#[salsa::tracked(returns(copy))]
fn has_initial_goals(db: &dyn Db, file: File) -> bool {
    file::module(db, file).items.iter().any(|item| matches!(item, Item::Goal(_)))
}

fn is_test(plan: &Plan) -> bool {
    let label = plan.label.iter().flat_map(|label| Part::Expr(label).descendants());
    label.filter_map(Part::literal).any(|it| it.name.starts_with("test"))
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |plan: &Plan| {
        let range = plan.trigger.literal.as_literal()?.name_range;
        let at = context.mentions.partition_point(|it| it.name_range.start() < range.start());
        let mention = context.mentions.get(at).filter(|it| it.sort == Sort::Goal)?;
        let subject = &mention.subject;
        let is_dead = !HOOKS.contains(&subject.name.as_str())
            && !context.supplied.goals.has(&subject.name, subject.arity)
            && context.always(|place| is_never_posted(context, place, mention));
        is_dead.then(|| LINT.at(range, format!("nothing posts the goal `{subject}`")))
    };
    context
        .module()
        .into_iter()
        .flat_map(|module| module.plans())
        .filter(|plan| !is_test(plan))
        .filter_map(finding)
        .collect()
}
