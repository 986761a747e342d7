use fleece_analysis::file;
use fleece_program::twoapl::{ExprKind, Step, StepKind};

use super::Diagnostic;
use crate::lints::twoapl::{Context, Place, all_steps};
use crate::lints::{lint, spelling};

lint! {
    /// In 2APL, an external action in an environment that the `.mas` file does not give the agent.
    ///
    /// The action fails, and its plan stays blocked there.
    ///
    /// ```
    /// // file: main.mas
    /// a : a @blockworld
    /// // file: a.2apl
    /// Plans: @blockwrld(north())
    /// ```
    LINT: "unknown-environment", Warning, twoapl: check
}

fn environments<'db>(context: &Context<'db>, place: &Place<'db>) -> Vec<&'db str> {
    let project = file::project(context.db, place.root);
    let agent = project.agents.iter().find(|it| it.name.value == place.instance().agent);
    match agent.and_then(|it| it.environments.as_ref()) {
        Some(own) => own.iter().map(String::as_str).collect(),
        None => project.parts.iter().map(|part| part.name.as_str()).collect(),
    }
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |step: &Step| {
        let StepKind::External(call) = &step.kind else { return None };
        let ExprKind::Compound(name, _) = &call.kind else { return None };
        let is_unknown = name.value.starts_with(char::is_lowercase)
            && context.always(|place| {
                !place.is_loose() && !environments(context, place).contains(&name.value.as_str())
            });
        let place = context.instances.first().filter(|_| is_unknown)?;
        let message = format!(
            "{} gives agent {} no environment `{}`",
            place.root.name(context.db),
            place.instance().agent,
            name.value
        );
        let meant = spelling::closest(&name.value, environments(context, place));
        Some(LINT.at(name.range, message).suggest(
            meant,
            |it| context.replace(name.range, it),
            "add it there, or check the name",
        ))
    };
    context.bodies().flat_map(all_steps).filter_map(finding).collect()
}
