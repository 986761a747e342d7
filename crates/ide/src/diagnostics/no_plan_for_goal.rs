use fleece_analysis::names::Use;
use fleece_program::agentspeak::Namespace;
use fleece_program::{Mention, Role, Sort};

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Place};
use crate::lints::{lint, spelling};

lint! {
    /// A goal that is posted, sent or given by the project, to an agent that has no plan for it.
    ///
    /// The goal fails with `no_relevant`. The cause is mostly its spelling, its number of arguments or its namespace.
    /// An agent that may get plans at run time is not checked. If a host supplies the plans, list the goal under
    /// `[host] goals`.
    ///
    /// ```
    /// // file: a.asl
    /// !strat.
    /// +!start <- .print(hello).
    /// ```
    LINT: "no-plan-for-goal", Warning, agentspeak: check
}

fn is_plan(it: &Use) -> bool {
    it.sort == Sort::Goal && it.role == Role::Defines
}

/// `agent` is a load of the agent that gets the goal.
fn lacks_plan(agent: &Place<'_>, mention: &Mention, namespace: Option<Namespace>) -> bool {
    let is_plan_elsewhere =
        |it: &Use| is_plan(it) && it.arity.is_none_or(|arity| arity == mention.subject.arity);
    // A loose file may be a module whose includer is out of sight, and the includer's plans are then near it.
    let may_borrow = agent.is_loose() || agent.system_openings().all.teaches;
    let has_plan =
        agent.same(mention, namespace.clone()).any(|known| known.provides() || known.it.role == Role::Reacts)
            || agent.has_variable(Sort::Goal, Role::Defines, namespace.as_ref())
            || agent.is_in_library(Sort::Goal, &mention.subject);
    let is_open = || {
        agent.openings().gets_plans
            || (mention.is_sent
                && (agent.openings().reads_mail
                    || agent.system_openings().is_customised && agent.host().names(&mention.subject.name)))
            || (may_borrow && agent.is_in_other_files(&mention.subject.name, is_plan_elsewhere))
    };
    !has_plan && !is_open() && mention.subject.name != "kqml_received"
}

/// The agents that may get the goal in one load. There is none if that cannot be told.
fn takers<'db>(place: &Place<'db>, mention: &Mention) -> impl Iterator<Item = Place<'db>> + use<'db> {
    let receiver = mention.receiver.as_deref();
    let are_known = mention.is_sent
        && match receiver {
            Some(name) => place.system.declared_as(name).next().is_some(),
            None => {
                !place.is_loose()
                    && place.system.has_all_programs
                    && !place.system_openings().is_customised
                    && !place.host().names("createAgent")
            }
        };
    let receivers = are_known.then(|| place.receivers(receiver));
    (!mention.is_sent).then_some(*place).into_iter().chain(receivers.into_iter().flatten())
}

fn describe(context: &Context<'_>, place: &Place<'_>, agent: &Place<'_>, mention: &Mention) -> Diagnostic {
    let (subject, namespace) = (&mention.subject, place.namespace_of(mention));
    let whose = match (&mention.receiver, &namespace) {
        (Some(receiver), _) => format!("{receiver} has no plan"),
        _ if mention.is_sent => "no agent has a plan".to_owned(),
        _ => "there is no plan".to_owned(),
    };
    let written = mention.qualifier.prefix.map_or("", |prefix| context.text(prefix));
    let diagnostic = LINT.at(mention.name_range, format!("{whose} for the goal `{written}{subject}`"));
    let plans: Vec<_> = agent.known(&subject.name).filter(|known| is_plan(known.it)).collect();
    let elsewhere = plans.iter().filter(|known| known.is_of(mention));
    let mut prefixes: Vec<String> = elsewhere
        .filter_map(|known| match (mention.is_sent, known.namespace.as_ref()?) {
            (true, Namespace::Global(name)) => Some(format!("{name}::")),
            (true, _) => None,
            (false, namespace) => place.prefix_for(namespace),
        })
        .collect();
    prefixes.sort();
    prefixes.dedup();
    if !prefixes.is_empty() {
        let goals: Vec<String> =
            prefixes.iter().map(|prefix| format!("`{prefix}{}`", subject.name)).collect();
        let diagnostic =
            diagnostic.help(format!("its plans are in another namespace; write {}", goals.join(" or ")));
        return prefixes
            .iter()
            .fold(diagnostic, |diagnostic, prefix| diagnostic.fix(context.prefix(mention, prefix)));
    }
    if let Some(hidden) = plans.iter().find(|known| known.is_of(mention)) {
        return diagnostic.help(format!(
            "{} has one, in a namespace that cannot be named here",
            hidden.file.name(context.db)
        ));
    }
    if let Some(arity) =
        plans.iter().filter_map(|known| known.it.arity).min_by_key(|it| it.abs_diff(subject.arity))
    {
        return diagnostic.help(format!("there is one for `{}/{arity}`; check the arguments", subject.name));
    }
    let names = agent.names_like(mention, |own| {
        own.zip(namespace.as_ref()).is_none_or(|(own, wanted)| own.may_be(wanted))
    });
    let fix = |name: &str| context.replace(mention.name_range, name);
    diagnostic.suggest(
        spelling::closest(&subject.name, names),
        fix,
        format!("add a plan `+!{}`, or include the file that has one", subject.name),
    )
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| {
        let is_lost = context.always(|place| {
            let mut takers = takers(place, mention).peekable();
            // Among all agents, the likeliest to have a plan is asked first.
            let is_for_any = mention.is_sent && mention.receiver.is_none();
            let planner = is_for_any.then(|| place.planner(&mention.subject.name)).flatten();
            takers.peek().is_some()
                && planner
                    .into_iter()
                    .chain(takers)
                    .all(|agent| lacks_plan(&agent, mention, place.namespace_of(mention)))
        });
        let place = context.loads.first().filter(|_| is_lost)?;
        let found = describe(context, place, &takers(place, mention).next()?, mention);
        // A goal such as `!fail` with no plan is a common way to fail.
        Some(found).filter(|it| !it.fixes.is_empty() || !mention.subject.name.starts_with("fail"))
    };
    let is_posted = |it: &&Mention| {
        (it.sort, it.role) == (Sort::Goal, Role::Adds)
            && !context.supplied.goals.has(&it.subject.name, it.subject.arity)
    };
    context.live_mentions().filter(is_posted).filter_map(finding).collect()
}
