use fleece_analysis::file;
use fleece_program::agentspeak::actions::{self, ACTIONS, FUNCTIONS};
use fleece_program::{Dialect, Mention, Role, Sort};
use rustc_hash::FxHashSet;

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Place};
use crate::lints::{lint, spelling};

lint! {
    /// An action that nothing carries out.
    ///
    /// That is an internal action which neither Jason nor the project's Java has, or any other action in a project with no
    /// environment. It fails with `action_failed`. If a host supplies it, list it under `[host] actions`. Once that list has
    /// an environment's actions, all others are reported too.
    ///
    /// ```
    /// // file: a.asl
    /// +!greet <- .myName(Me); .print(Me).
    /// ```
    LINT: "unknown-action", Warning, agentspeak: check
}

/// The names of earlier releases that spelling does not lead from.
const RENAMED: [(&str, &str); 3] = [
    (".dropGoal", ".succeed_goal"),
    (".drop_goal", ".succeed_goal"),
    (".getRelevantPlans", ".relevant_plans"),
];
/// With so many unknown internal actions, an agent is written for a host that has them.
const FEWEST_OF_A_HOST: usize = 3;

fn meant(name: &str) -> Option<&'static str> {
    let builtins = ACTIONS.iter().flat_map(|(_, group)| *group).chain(FUNCTIONS).map(|it| it.name());
    spelling::closest(name, builtins).or(RENAMED.iter().find(|(old, _)| *old == name).map(|(_, new)| *new))
}

fn is_builtin(name: &str) -> bool {
    actions::action(name).or(actions::function(name)).is_some()
}

fn has_own_actions(context: &Context<'_>, place: &Place<'_>) -> bool {
    let is_foreign = |name: &&str| name.starts_with('.') && !is_builtin(name) && meant(name).is_none();
    let count_foreign = || {
        let names = place.names(Sort::InternalAction);
        names.filter(is_foreign).collect::<FxHashSet<_>>().len()
    };
    let host = place.host();
    file::dialect(context.db, context.file) == Dialect::Python
        || host.has_python
        || (place.is_loose() || host.has_jars) && count_foreign() >= FEWEST_OF_A_HOST
}

fn internal(context: &Context<'_>, mention: &Mention) -> Option<Diagnostic> {
    let name = mention.subject.name.as_str();
    let (package, class) = name.rsplit_once('.')?;
    let diagnostic = LINT.at(mention.name_range, format!("there is no internal action `{name}`"));
    let fix = |name: &str| context.replace(mention.name_range, name);
    if name.starts_with('.') || package == "math" {
        let meant = meant(name);
        let is_unknown = context.always(|place| {
            let is_typo = meant.is_some()
                && !place.host().has_python
                && file::dialect(context.db, context.file) != Dialect::Python;
            !place.has_own_action(name) && (is_typo || !has_own_actions(context, place))
        });
        return is_unknown.then(|| {
            diagnostic.suggest(
                meant,
                fix,
                "if a host supplies it, list it under `[host] actions` in fleece.toml",
            )
        });
    }
    let is_missing =
        context.always(|place| place.host().class(context.db, name).is_empty() && !place.host().names(class));
    let classes = context.loads.first().filter(|_| is_missing)?.host().package(context.db, package);
    let meant = spelling::closest(class, classes.iter().map(String::as_str))
        .map(|class| format!("{package}.{class}"));
    (!classes.is_empty()).then(|| {
        diagnostic.suggest(meant.as_deref(), fix, format!("the package `{package}` has no `{class}.java`"))
    })
}

fn external(context: &Context<'_>, mention: &Mention) -> Option<Diagnostic> {
    let (subject, declared) = (&mention.subject, &context.supplied.actions);
    let has_list = declared.names().any(|name| !name.contains('.'));
    if !has_list && !context.always(|place| !place.system_openings().has_environment) {
        return None;
    }
    let cause = if has_list { "fleece.toml does not list it" } else { "the project has no environment" };
    let diagnostic =
        LINT.at(mention.name_range, format!("nothing carries out the action `{subject}`: {cause}"));
    let has_plan = context.loads.iter().any(|place| {
        place.known(&subject.name).any(|it| {
            (it.it.sort, it.it.role, it.it.arity) == (Sort::Goal, Role::Defines, Some(subject.arity))
        })
    });
    let is_belief = context.mentions.iter().any(|it| it.sort == Sort::Belief && it.subject == *subject);
    let (as_goal, as_internal) = (format!("!{}", subject.name), format!(".{}", subject.name));
    let meant = match () {
        () if mention.qualifier.prefix.is_some() => None,
        () if has_plan => Some(as_goal.as_str()),
        () if actions::action(&as_internal).is_some() => Some(as_internal.as_str()),
        () => spelling::closest(&subject.name, declared.names()),
    };
    let otherwise = if is_belief {
        "to test or add the belief, write `?` or `+` before it"
    } else {
        "give the project an environment that has it"
    };
    Some(diagnostic.suggest(meant, |name| context.replace(mention.name_range, name), otherwise))
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| match mention.sort {
        _ if context.supplied.actions.has(&mention.subject.name, mention.subject.arity) => None,
        Sort::InternalAction if !is_builtin(&mention.subject.name) => internal(context, mention),
        Sort::Action if mention.role == Role::Uses => external(context, mention),
        _ => None,
    };
    context.live_mentions().filter_map(finding).collect()
}
