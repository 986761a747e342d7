use fleece_program::{Mention, Role, Sort};

use super::Diagnostic;
use crate::lints::twoapl::Context;
use crate::lints::{lint, spelling};

lint! {
    /// In 2APL, a goal that is adopted, but that no PG-rule pursues, no test or action names and no update achieves.
    ///
    /// It stays in the goal base for ever. Another module's rule counts only if both modules list the goal.
    ///
    /// ```
    /// // file: a.2apl
    /// Goals: cleaned(hall)
    /// ```
    LINT: "goal-never-pursued", Warning, twoapl: check
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| {
        let is_idle = context.always(|place| {
            !place.shares(mention, Sort::Goal, &[Role::Defines, Role::Uses, Role::Removes])
                && !place.shares(mention, Sort::Belief, &[Role::Defines, Role::Adds])
                && !place.has_variable(Sort::Goal, Role::Defines)
                && !place.has_variable(Sort::Goal, Role::Uses)
        });
        let (place, subject) = (context.instances.first().filter(|_| is_idle)?, &mention.subject);
        let diagnostic = LINT.at(mention.name_range, format!("no PG-rule pursues the goal `{subject}`"));
        let known: Vec<&Mention> = place
            .mentions()
            .filter(|it| (it.sort, it.role) == (Sort::Goal, Role::Defines) || it.role == Role::Lists)
            .collect();
        if let Some(other) = known.iter().find(|it| it.subject.name == subject.name && it.subject != *subject)
        {
            return Some(
                diagnostic.help(format!("there is a goal `{}`; check the arguments", other.subject)),
            );
        }
        let meant = spelling::closest(&subject.name, known.iter().map(|it| it.subject.name.as_str()));
        let otherwise =
            "add a rule, or list the goal in the interfaces of this module and of one that has a rule";
        Some(diagnostic.suggest(meant, |name| context.replace(mention.name_range, name), otherwise))
    };
    context.own_mentions(Sort::Goal).filter(|it| it.role == Role::Adds).filter_map(finding).collect()
}
