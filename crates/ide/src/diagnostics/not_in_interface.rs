use fleece_program::{Mention, Role, Sort};
use rustc_hash::FxHashSet;

use super::Diagnostic;
use crate::Change;
use crate::assists::add_interface_entry::interface_entry_edit;
use crate::lints::lint;
use crate::lints::twoapl::{Context, Place};

lint! {
    /// In 2APL, a belief or goal that a neighbour's interface has, and that this module needs to list too.
    ///
    /// Two modules share only what both list. Without the entry a query finds nothing, and a goal reaches no rule.
    ///
    /// ```
    /// // file: main.mas
    /// g : gardener
    /// // file: gardener.2apl
    /// Include: pump
    /// Plans: { B(level(L)); print(L) }
    /// // file: pump.2apl
    /// Interface: level(Litres)
    /// Beliefs: level(9).
    /// ```
    LINT: "not-in-interface", Warning, twoapl: check
}

/// The roles in which something completes a mention: the one is of no use without the other.
fn counterparts(mention: &Mention) -> Option<&'static [Role]> {
    Some(match (mention.sort, mention.role) {
        (Sort::Belief, Role::Uses) => &[Role::Defines, Role::Adds],
        (Sort::Belief, Role::Defines | Role::Adds) => &[Role::Uses],
        (Sort::Goal, Role::Adds) => &[Role::Defines],
        (Sort::Goal, Role::Defines | Role::Uses) => &[Role::Adds],
        _ => return None,
    })
}

/// The neighbour that lists the mention's atom and has its counterpart, where one of the two goes without.
fn neighbour<'db>(place: &Place<'db>, mention: &Mention) -> Option<Place<'db>> {
    let (sort, roles) = (mention.sort, counterparts(mention)?);
    if place.lists(mention) {
        return None;
    }
    let mut listing =
        place.neighbours().filter(|it| it.lists(mention) && it.has(&mention.subject, sort, roles));
    match (sort, mention.role) {
        (Sort::Belief, Role::Defines | Role::Adds) => {
            listing.find(|it| !it.shares(mention, sort, &[Role::Defines, Role::Adds]))
        }
        (Sort::Goal, Role::Defines) if place.has(&mention.subject, sort, roles) => {
            listing.find(|it| !it.shares(mention, sort, &[Role::Defines]))
        }
        _ => listing.next().filter(|_| !place.has(&mention.subject, sort, roles)),
    }
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let mut reported = FxHashSet::default();
    let finding = |mention: &Mention| {
        let other = context.instances.iter().find_map(|place| neighbour(place, mention))?;
        let is_needed = mention.sort == Sort::Belief && mention.role != Role::Uses
            || context.always(|place| neighbour(place, mention).is_some());
        if !is_needed || !reported.insert(mention.subject.clone()) {
            return None;
        }
        let (subject, arguments) = (&mention.subject, vec!["_"; mention.subject.arity].join(", "));
        let entry = if arguments.is_empty() {
            subject.name.to_string()
        } else {
            format!("{}({arguments})", subject.name)
        };
        let message =
            format!("`{subject}` is in the interface of {}, but not in this module's", other.name());
        let fix = Change::new(
            format!("Add `{entry}` to the interface"),
            [interface_entry_edit(context.db, context.file, &entry)],
        );
        Some(LINT.at(mention.name_range, message).help(format!("add `{entry}` to `Interface:`")).fix(fix))
    };
    context.mentions.iter().filter(|it| it.receiver.is_none()).filter_map(finding).collect()
}
