use fleece_analysis::names::Use;
use fleece_program::twoapl::prolog::is_built_in;
use fleece_program::{Mention, Role, Sort};

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Place, provides};
use crate::lints::{lint, spelling, twoapl};

lint! {
    /// A belief that is tested or awaited, but that no fact, rule, plan, message or host gives the agent.
    ///
    /// The test is always false. A system with an environment whose source is not at hand is not checked, unless
    /// `[host] percepts` lists what it gives.
    ///
    /// ```
    /// // file: a.asl
    /// hungry.
    /// +!eat : hungy <- .print(eating).
    /// ```
    LINT: "belief-never-added", Hint, agentspeak: check, twoapl: check_twoapl
}

/// What Jason itself adds.
const OF_JASON: [&str; 4] = ["jag_shutting_down", "jag_sleeping", "jag_awaking", "provider"];

pub(super) fn is_never_added(context: &Context<'_>, place: &Place<'_>, mention: &Mention) -> bool {
    let (name, namespace) = (&mention.subject.name, place.namespace_of(mention));
    // Data may become a belief, as in `+B`.
    let may_give =
        |it: &Use| it.sort == Sort::Term || (it.sort == Sort::Belief && provides(it.sort, it.role));
    !place.same(mention, namespace.clone()).any(|known| known.provides())
        && (!place.has_unseen_host() || !context.supplied.percepts.is_empty())
        && !place.host().names(name)
        && !place.is_in_library(Sort::Belief, &mention.subject)
        && !place.in_system(name).any(|it| {
            it.sort == Sort::Term
                && (it.arity != Some(0)
                    || mention.subject.arity == 0
                    || place.has_variable(Sort::Belief, Role::Adds, None))
        })
        && !((place.is_loose() || place.system_openings().all.teaches)
            && place.is_in_other_files(name, may_give))
}

/// The answer to an ask that does not wait comes as a belief.
fn is_asked_for(place: &Place<'_>, mention: &Mention) -> bool {
    place
        .in_system(&mention.subject.name)
        .any(|it| it.is_sent && it.role == Role::Uses && it.arity == Some(mention.subject.arity))
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| {
        let place = context.loads.first().filter(|_| {
            context.always(|place| is_never_added(context, place, mention) && !is_asked_for(place, mention))
        })?;
        let subject = &mention.subject;
        let diagnostic = LINT.at(mention.name_range, format!("nothing adds the belief `{subject}`"));
        let mut kept =
            place.known(&subject.name).filter(|known| known.it.sort == Sort::Belief && known.provides());
        if let Some(arity) = kept.find_map(|known| known.it.arity.filter(|arity| *arity != subject.arity)) {
            return Some(
                diagnostic.help(format!("there is `{}/{arity}`; check the arguments", subject.name)),
            );
        }
        let names = place.names_like(mention, |_| true);
        let meant =
            spelling::closest(&subject.name, names.into_iter().chain(context.supplied.percepts.names()));
        let fix = |name: &str| context.replace(mention.name_range, name);
        Some(diagnostic.suggest(
            meant,
            fix,
            "if it is a percept, list it under `[host] percepts` in fleece.toml",
        ))
    };
    let is_tested = |it: &&Mention| {
        (it.sort == Sort::Belief && matches!(it.role, Role::Uses | Role::Reacts) && !it.is_sent)
            && !OF_JASON.contains(&it.subject.name.as_str())
            && !context.supplied.percepts.has(&it.subject.name, it.subject.arity)
    };
    context.live_mentions().filter(is_tested).filter_map(finding).collect()
}

/// Whether a 2APL module asks for a belief that it can never have.
pub(super) fn is_unprovided(context: &twoapl::Context<'_>, mention: &Mention) -> bool {
    let subject = &mention.subject;
    matches!(mention.role, Role::Uses | Role::Removes)
        && subject.name.starts_with(char::is_alphabetic)
        && !matches!(subject.name.as_str(), "is" | "true")
        && !is_built_in(&subject.name, subject.arity)
        && !context.supplied.percepts.has(&subject.name, subject.arity)
        && context.always(|place| {
            !place.shares(mention, Sort::Belief, &[Role::Defines, Role::Adds])
                && !place.has_variable(Sort::Belief, Role::Adds)
        })
}

fn check_twoapl(context: &twoapl::Context<'_>) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| {
        let kept = context.instances.iter().take(1).flat_map(|place| place.mentions());
        let names = kept
            .filter(|it| it.sort == Sort::Belief && it.role != Role::Uses)
            .map(|it| it.subject.name.as_str());
        let fix = |name: &str| context.replace(mention.name_range, name);
        LINT.at(mention.name_range, format!("nothing adds the belief `{}`", mention.subject)).suggest(
            spelling::closest(&mention.subject.name, names),
            fix,
            "add a fact, a rule or a belief update for it",
        )
    };
    context
        .own_mentions(Sort::Belief)
        .filter(|it| it.role == Role::Uses && is_unprovided(context, it))
        .map(finding)
        .collect()
}
