use fleece_analysis::{File, file};
use fleece_program::TextRange;
use fleece_program::agentspeak::{Namespace, Plan};

use super::Diagnostic;
use super::unreachable_plan::{always_applies, covers};
use crate::Location;
use crate::lints::agentspeak::{Context, Place};
use crate::lints::lint;

lint! {
    /// Two modules, or two loads of one, with a plan for the same change of a belief in `default`.
    ///
    /// An event goes to one plan alone, so the module that is loaded later never hears of the percept or message. Let one
    /// plan take it and tell each module, or give the plans contexts that tell them apart.
    ///
    /// ```
    /// // file: a.asl
    /// { include("alarm.asl", alarm) }
    /// { include("log.asl", log) }
    /// // file: alarm.asl
    /// +default::smoke <- .print(ring).
    /// // file: log.asl
    /// +default::smoke <- .print(noted).
    /// ```
    LINT: "competing-modules", Warning, agentspeak: check
}

/// The trigger of a plan that always goes first, in a load into another namespace.
fn winner(context: &Context<'_>, place: &Place<'_>, plan: &Plan) -> Option<(File, TextRange)> {
    let (linked, name) = (&place.agent().linked, &plan.trigger.literal.as_literal()?.name);
    let own = &place.load().namespaces;
    if place.openings().picks_plans || own.own == Namespace::DEFAULT {
        return None;
    }
    let rivals: Vec<File> =
        place.known(name).filter(|it| it.it.role == fleece_program::Role::Reacts).map(|it| it.file).collect();
    // Jason reads an includer's plans after those of its includes, and `.include` may never run.
    let earlier = linked.loads[..place.load_index].iter().enumerate().filter(|(index, load)| {
        rivals.contains(&load.file)
            && place.agent().batches[*index] == 0
            && load.namespaces.own != own.own
            && !linked.ancestry(place.load_index).any(|above| above == *index)
    });
    earlier.into_iter().find_map(|(_, load)| {
        let is_in_default = |it: &Plan| {
            it.trigger
                .literal
                .as_literal()
                .is_some_and(|it| load.namespaces.resolve(&it.qualifier.namespace) == Namespace::DEFAULT)
        };
        let plans = file::module(context.db, load.file).plans();
        let winner =
            plans.into_iter().find(|it| is_in_default(it) && always_applies(it) && covers(it, plan))?;
        Some((load.file, winner.trigger.literal.range))
    })
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |plan: &Plan| {
        let literal = plan.trigger.literal.as_literal().filter(|_| plan.trigger.operator.len() == 1)?;
        literal.qualifier.prefix.filter(|prefix| context.text(*prefix) == "default::")?;
        let (place, (file, range)) =
            context.loads.iter().find_map(|place| Some((place, winner(context, place, plan)?)))?;
        let rival = if file == context.file {
            "an earlier load of this module".to_owned()
        } else {
            file.name(context.db)
        };
        let message =
            format!("in agent {}, {rival} always takes this event first", place.agent().name(context.db));
        let diagnostic = LINT
            .at(literal.name_range, message)
            .help("let one plan take the event and pass it on to each module");
        Some(if file == context.file {
            diagnostic
        } else {
            diagnostic.see(Location::new(context.db, file, range), "the plan that takes it")
        })
    };
    context.module().into_iter().flat_map(|module| module.plans()).filter_map(finding).collect()
}
