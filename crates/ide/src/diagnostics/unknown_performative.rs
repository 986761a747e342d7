use fleece_program::agentspeak::Literal;
use fleece_program::agentspeak::actions::PERFORMATIVES;

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Place};
use crate::lints::{lint, spelling};

lint! {
    /// A message with a performative that Jason does not have, and that no `kqml_received` plan takes.
    ///
    /// The receiver has no plan for it, and the content is lost. `askIf` is gone: use `askOne`.
    ///
    /// ```
    /// // file: a.asl
    /// +!order <- .send(shop, acheive, deliver).
    /// ```
    LINT: "unknown-performative", Warning, agentspeak: check
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let known = PERFORMATIVES.map(|(name, _)| name);
    let finding = |call: &Literal| {
        let argument = match (call.name.as_str(), &call.arguments[..]) {
            (".send", [_, performative, _, ..]) | (".broadcast", [performative, _]) => performative,
            _ => return None,
        };
        let name = argument.as_word().filter(|name| !known.contains(name))?;
        let is_taken = |place: &Place<'_>| {
            let is_read =
                place.in_system("kqml_received").next().is_some() || place.system_openings().is_customised;
            is_read && spelling::closest(name, known).is_none() || place.host().names(name)
        };
        let meant = spelling::closest(name, known).or(matches!(name, "askIf" | "ask").then_some("askOne"));
        context.always(|place| !is_taken(place)).then(|| {
            let fix = |name: &str| context.replace(argument.range, name);
            LINT.at(argument.range, format!("there is no performative `{name}`")).suggest(
                meant,
                fix,
                format!("there are {}", known.join(", ")),
            )
        })
    };
    context.calls().filter_map(finding).collect()
}
