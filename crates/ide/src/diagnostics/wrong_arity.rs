use fleece_program::twoapl::prolog::is_built_in;
use fleece_program::{Mention, Role, Sort, Subject};

use super::Diagnostic;
use super::belief_never_added::{is_never_added, is_unprovided};
use crate::Severity;
use crate::lints::agentspeak::{self, Known, provides};
use crate::lints::{lint, twoapl};

lint! {
    /// A belief that the rest of the program knows only with another number of arguments.
    ///
    /// They are two predicates. So a query of it never holds, removing it removes nothing, and adding it goes unnoticed.
    /// An initial AgentSpeak belief that is merely unused gets a hint.
    ///
    /// ```
    /// // file: a.2apl
    /// Beliefs:
    ///   done(wash, well).
    ///   open(Task) :- not done(Task).
    /// ```
    LINT: "wrong-arity", Warning, agentspeak: check, twoapl: check_twoapl
}

fn describe(mention: &Mention, arity: usize) -> Diagnostic {
    let (subject, other) = (&mention.subject, Subject { arity, ..mention.subject.clone() });
    let message = match provides(mention.sort, mention.role) {
        true => format!("nothing asks for `{subject}`, but only for `{other}`"),
        false => format!("there is no belief `{subject}`, but only `{other}`"),
    };
    LINT.at(mention.name_range, message)
        .help("give it the same arguments, with `_` for any that do not matter")
}

/// The arity under which the agent has what the mention lacks. `agent` is the load of one that it is about.
fn other_arity(
    agent: &agentspeak::Place<'_>,
    place: &agentspeak::Place<'_>,
    mention: &Mention,
) -> Option<usize> {
    let (namespace, is_provider) = (place.namespace_of(mention), provides(mention.sort, mention.role));
    let all = || {
        agent
            .known(&mention.subject.name)
            .filter(|it| it.it.sort == Sort::Belief && it.is_in(namespace.as_ref()))
    };
    let is_reader = |it: &Known<'_>| matches!(it.it.role, Role::Uses | Role::Reacts);
    if all().any(|it| {
        it.is_of(mention)
            && if is_provider { is_reader(&it) || it.it.role == Role::Removes } else { it.provides() }
    }) {
        return None;
    }
    let counterparts = all().filter(|it| {
        it.it.negated == mention.subject.negated && if is_provider { is_reader(it) } else { it.provides() }
    });
    counterparts.filter_map(|it| it.it.arity).min_by_key(|arity| arity.abs_diff(mention.subject.arity))
}

fn check(context: &agentspeak::Context<'_>) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| {
        let (name, mut arity) = (&mention.subject.name, None);
        let is_wrong = context.always(|place| {
            let receivers = mention.is_sent.then(|| place.receivers(mention.receiver.as_deref()));
            let mut agents =
                (!mention.is_sent).then_some(*place).into_iter().chain(receivers.into_iter().flatten());
            let found: Option<Vec<usize>> =
                agents.clone().map(|agent| other_arity(&agent, place, mention)).collect();
            arity = found.and_then(|found| found.first().copied());
            // Java, another agent or a plan that takes it as data may be what reads it.
            let is_private = || {
                let is_read_elsewhere = |it: &fleece_analysis::names::Use| {
                    it.arity == Some(mention.subject.arity) && !provides(it.sort, it.role)
                };
                !place.host().names(name) && !place.in_system(name).any(is_read_elsewhere)
            };
            arity.is_some()
                && !(mention.is_sent && place.is_loose())
                && if provides(mention.sort, mention.role) {
                    is_private()
                } else {
                    agents.all(|agent| is_never_added(context, &agent, mention))
                }
        });
        let arity = arity.filter(|_| is_wrong)?;
        // A fact beside others that do answer the queries is only unused.
        let is_answered = |place: &agentspeak::Place<'_>| {
            place
                .known(name)
                .any(|it| it.it.arity == Some(arity) && it.it.sort == Sort::Belief && it.provides())
        };
        let is_unused = mention.role == Role::Defines && context.always(is_answered);
        Some(Diagnostic {
            severity: if is_unused { Severity::Hint } else { LINT.severity },
            ..describe(mention, arity)
        })
    };
    // A rule or `+?` plan that nothing calls may be a spare form. Any caller that it misses is reported.
    let is_spare = |it: &Mention| {
        it.role == Role::Defines
            && (context.text(it.clause).contains(":-") || context.text(it.clause).starts_with(['+', '@']))
    };
    let is_own = |it: &&Mention| {
        it.sort == Sort::Belief
            && !is_spare(it)
            && !context.supplied.percepts.has(&it.subject.name, it.subject.arity)
    };
    context.live_mentions().filter(is_own).filter_map(finding).collect()
}

fn check_twoapl(context: &twoapl::Context<'_>) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| {
        let is_provider = provides(mention.sort, mention.role);
        let is_other = |it: &&Mention| {
            let completes = if is_provider {
                it.role == Role::Uses
            } else {
                !matches!(it.role, Role::Uses | Role::Removes)
            };
            it.sort == Sort::Belief
                && (completes || it.role == Role::Lists)
                && it.subject.name == mention.subject.name
                && it.subject != mention.subject
                && !is_built_in(&it.subject.name, it.subject.arity)
        };
        let is_wrong = match mention.role {
            Role::Uses | Role::Removes => is_unprovided(context, mention),
            _ => {
                is_provider
                    && context.always(|place| {
                        let is_read = |it: &&Mention| it.sort == Sort::Goal || !provides(it.sort, it.role);
                        !place.is_library() && !place.mentions_of(&mention.subject).iter().any(is_read)
                    })
            }
        };
        let other = context.instances.first().filter(|_| is_wrong)?.mentions().find(is_other)?;
        Some(describe(mention, other.subject.arity))
    };
    context.own_mentions(Sort::Belief).filter_map(finding).collect()
}
