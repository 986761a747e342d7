use fleece_analysis::{Db, File, Site, file};
use fleece_program::agentspeak::Item;
use rustc_hash::FxHashSet;

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Place};
use crate::lints::lint;
use crate::site;

lint! {
    /// An include of a file that the agent has already loaded into that namespace.
    ///
    /// Jason reads it again. Its rules then give each answer twice, its initial goals run twice, and each load has its own
    /// local namespaces.
    ///
    /// ```
    /// // file: a.asl
    /// { include("m.asl") }
    /// { include("m.asl") }
    /// // file: m.asl
    /// !greet.
    /// +!greet <- .print(hello).
    /// ```
    LINT: "duplicate-load", Hint, agentspeak: check
}

/// The includes of a load that bring a file a second time, where that shows.
fn repeats(context: &Context<'_>, place: &Place<'_>) -> Vec<(usize, String)> {
    let (agent, mut seen) = (place.agent(), FxHashSet::default());
    let at_start = agent.linked.loads.iter().zip(&agent.batches).filter(|(_, batch)| **batch == 0);
    let repeated =
        at_start.map(|(load, _)| load).filter(|load| !seen.insert((load.file, &load.namespaces.own)));
    let own = repeated.filter_map(|load| {
        Some((load.parent.filter(|(parent, _)| *parent == place.load_index)?.1, load.file))
    });
    own.filter(|(_, file)| shows_twice(context.db, *file))
        .map(|(index, file)| (index, file.name(context.db)))
        .collect()
}

/// Whether it has rules or initial goals.
#[salsa::tracked(returns(copy))]
fn shows_twice(db: &dyn Db, file: File) -> bool {
    file::module(db, file).items.iter().any(|item| match item {
        Item::Belief(belief) => belief.as_literal().is_none(),
        item => matches!(item, Item::Goal(_)),
    })
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let has_includes = context.module().is_some_and(|module| !module.outline.includes.is_empty());
    let Some(place) = context.loads.first().filter(|_| has_includes) else { return Vec::new() };
    let finding = |(index, name): (usize, String)| {
        let message =
            format!("agent {} has already loaded {name} into this namespace", place.agent().name(context.db));
        LINT.at(site::range(context.db, context.file, Site::Include(index)), message)
            .help("its rules and initial goals count twice; include it once")
    };
    repeats(context, place).into_iter().map(finding).collect()
}
