use fleece_program::{Mention, Role, Sort};

use super::Diagnostic;
use crate::lints::twoapl::Context;
use crate::lints::{Lint, lint, spelling};

lint! {
    /// In 2APL, a belief update that the module does not specify.
    ///
    /// The action fails, and its plan stays blocked there. Updates are not shared, so each module needs its own.
    ///
    /// ```
    /// // file: a.2apl
    /// BeliefUpdates: { true } Count(N) { count(N) }
    /// Plans: Cuont(1)
    /// ```
    LINT: "unknown-belief-update", Warning,
    twoapl: |context| undefined(context, &LINT, Sort::Update, "belief update")
}

/// The uses of an update or procedure that their module does not define.
pub(super) fn undefined(context: &Context<'_>, lint: &Lint, sort: Sort, noun: &str) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| {
        let subject = &mention.subject;
        let is_missing = context.always(|place| {
            !place.has(subject, sort, &[Role::Defines]) && !place.has_variable(sort, Role::Defines)
        });
        let place =
            context.instances.first().filter(|_| is_missing && !context.is_repaired(&subject.name))?;
        let defined: Vec<&Mention> =
            place.mentions().filter(|it| (it.sort, it.role) == (sort, Role::Defines)).collect();
        let diagnostic = lint.at(mention.name_range, format!("this module has no {noun} for `{subject}`"));
        if let Some(other) = defined.iter().find(|it| it.subject.name == subject.name) {
            return Some(
                diagnostic.help(format!("there is one for `{}`; check the arguments", other.subject)),
            );
        }
        let otherwise = match place.neighbours().find(|it| it.has(subject, sort, &[Role::Defines])) {
            Some(owner) => format!("{} has one, but modules share only beliefs and goals", owner.name()),
            None => "add one".to_owned(),
        };
        let meant = spelling::closest(&subject.name, defined.iter().map(|it| it.subject.name.as_str()));
        Some(diagnostic.suggest(meant, |name| context.replace(mention.name_range, name), otherwise))
    };
    context.own_mentions(sort).filter(|it| it.role == Role::Uses).filter_map(finding).collect()
}
