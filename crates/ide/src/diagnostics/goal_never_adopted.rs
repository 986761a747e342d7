use fleece_program::{Mention, Role, Sort};

use super::Diagnostic;
use crate::lints::twoapl::Context;
use crate::lints::{lint, spelling};

lint! {
    /// In 2APL, a goal that a rule pursues, a test asks for or an action drops, but that nothing adopts.
    ///
    /// The rule never fires, the test is always false, and the action drops nothing. A goal that another module adopts
    /// counts only if both list it.
    ///
    /// ```
    /// // file: a.2apl
    /// Goals: cleaned(hall)
    /// PG-rules: cleaned(Room) <- true | { dropgoal(clean(Room)) }
    /// ```
    LINT: "goal-never-adopted", Warning, twoapl: check
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| {
        let subject = &mention.subject;
        let is_lost = !context.supplied.goals.has(&subject.name, subject.arity)
            && context.always(|place| {
                !place.shares(mention, Sort::Goal, &[Role::Adds])
                    && !place.has_variable(Sort::Goal, Role::Adds)
                    && !place.is_library()
            });
        let place = context.instances.first().filter(|_| is_lost)?;
        let consequence = match mention.role {
            Role::Defines => "this rule never fires",
            Role::Removes => "this drops nothing",
            _ => "this test never holds",
        };
        let diagnostic =
            LINT.at(mention.name_range, format!("nothing adopts the goal `{subject}`, so {consequence}"));
        let adopted: Vec<&Mention> =
            place.mentions().filter(|it| (it.sort, it.role) == (Sort::Goal, Role::Adds)).collect();
        if let Some(other) = adopted.iter().find(|it| it.subject.name == subject.name) {
            return Some(
                diagnostic.help(format!("there is a goal `{}`; check the arguments", other.subject)),
            );
        }
        let meant = spelling::closest(&subject.name, adopted.iter().map(|it| it.subject.name.as_str()));
        let otherwise = "adopt it, or list it in the interfaces of this module and of one that does";
        Some(diagnostic.suggest(meant, |name| context.replace(mention.name_range, name), otherwise))
    };
    context
        .own_mentions(Sort::Goal)
        .filter(|it| matches!(it.role, Role::Defines | Role::Uses | Role::Removes))
        .filter_map(finding)
        .collect()
}
