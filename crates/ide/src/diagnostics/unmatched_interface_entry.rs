use fleece_program::{Mention, Role, Sort};

use super::Diagnostic;
use crate::lints::twoapl::{Context, meet};
use crate::lints::{lint, spelling};

lint! {
    /// In 2APL, an interface entry that unifies with no entry of another module in its sharing scope.
    ///
    /// Nothing passes through it. It may be misspelt, or the other module may lack its own.
    ///
    /// ```
    /// // file: main.mas
    /// g : gardener
    /// // file: gardener.2apl
    /// Include: pump
    /// Interface: level(tank, L)
    /// // file: pump.2apl
    /// Interface: level(L)
    /// ```
    LINT: "unmatched-interface-entry", Hint, twoapl: check
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |entry: &Mention| {
        let is_alone = context.always(|place| {
            let mut theirs = place.neighbours().flat_map(|it| it.mentions_of(&entry.subject));
            !place.is_open() && !theirs.any(|it| it.role == Role::Lists && meet(it, entry))
        });
        let place = context.instances.first().filter(|_| is_alone)?;
        let entries: Vec<&Mention> =
            place.neighbours().flat_map(|it| it.mentions()).filter(|it| it.role == Role::Lists).collect();
        let diagnostic = LINT
            .at(entry.name_range, format!("no other module of the sharing scope lists `{}`", entry.subject));
        if let Some(other) = entries.iter().find(|it| it.subject.name == entry.subject.name) {
            return Some(diagnostic.help(format!(
                "one lists `{}`, with arguments that do not unify with these",
                other.subject
            )));
        }
        let meant = spelling::closest(&entry.subject.name, entries.iter().map(|it| it.subject.name.as_str()));
        Some(diagnostic.suggest(
            meant,
            |name| context.replace(entry.name_range, name),
            "list it in the module that is to share it, or remove it",
        ))
    };
    context.own_mentions(Sort::Belief).filter(|it| it.role == Role::Lists).filter_map(finding).collect()
}
