use fleece_analysis::host::PREFIX_WORD;
use fleece_program::agentspeak::{Expr, ExprKind, Namespace, NamespaceExpr, Part};
use fleece_program::{Mention, Role, Sort};

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Known, Place, provides};
use crate::lints::lint;

lint! {
    /// A belief or goal with no prefix, in a namespace that lacks it, while another namespace has it.
    ///
    /// Arguments do not take a module's namespace, so `.findall`, `.count`, `.abolish`, `.intend` and the like look in
    /// `default` unless `::` is written. The other way round, percepts and messages arrive in `default`, where a
    /// module sees them only with `default::`.
    ///
    /// ```
    /// // file: a.asl
    /// { include("auction.asl", art) }
    /// // file: auction.asl
    /// offer(ann, 10).
    /// +!close <- .findall(P, offer(_, P), Prices); .print(Prices).
    /// ```
    LINT: "missing-namespace-prefix", Warning, agentspeak: check
}

fn is_argument(mention: &Mention) -> bool {
    mention.qualifier.namespace == NamespaceExpr::DEFAULT
}

/// Then the program works as it is, and the prefix would reverse its test.
fn is_negated(context: &Context<'_>, mention: &Mention) -> bool {
    context.parts.iter().any(|part| matches!(part, Part::Expr(Expr { kind: ExprKind::Unary(operator, _), range, .. }) if operator == "not" && range.contains_range(mention.name_range)))
}

/// The one namespace that was probably meant.
fn meant(context: &Context<'_>, place: &Place<'_>, mention: &Mention) -> Option<Namespace> {
    let (namespace, name) = (place.namespace_of(mention)?, &mention.subject.name);
    let is_provider = provides(mention.sort, mention.role);
    let answers =
        |known: &Known<'_>| known.provides() != is_provider || (is_provider && known.it.role != mention.role);
    let is_percept = context.supplied.percepts.has(name, mention.subject.arity);
    if place.same(mention, Some(namespace.clone())).any(|known| answers(&known))
        || place.is_in_library(mention.sort, &mention.subject)
        || (namespace == Namespace::DEFAULT
            && (is_percept || (!is_argument(mention) && place.host().names(name))))
    {
        return None;
    }
    // What a module keeps for others need not be read. But its own file would not write one name in two ways.
    let is_telling = |known: &Known<'_>| {
        if is_provider {
            let is_starved = || !place.same(mention, known.namespace.clone()).any(|it| it.provides());
            let is_private = known.namespace.as_ref().is_some_and(Namespace::is_local);
            known.file == context.file && is_private && (mention.role == Role::Adds || is_starved())
        } else {
            known.provides()
        }
    };
    let others = place.known(name).filter(|known| known.is_of(mention) && is_telling(known));
    let mut others: Vec<Namespace> =
        others.filter_map(|known| known.namespace).filter(|it| *it != namespace).collect();
    let own = &place.load().namespaces;
    let is_own = |it: &Namespace| *it != Namespace::DEFAULT && (*it == own.own || own.locals.contains(it));
    if let Some(found) = others.iter().find(|it| is_own(it)) {
        return Some(found.clone());
    }
    let is_closed = !place.has_unseen_host();
    let is_perceived = is_percept
        || (place.host().names(name) && place.system.parts.iter().any(|it| it.kind == "environment"));
    if mention.sort == Sort::Belief
        && namespace != Namespace::DEFAULT
        && !is_provider
        && is_perceived
        && !place.host().names(PREFIX_WORD)
    {
        return Some(Namespace::DEFAULT);
    }
    others.retain(|it| place.prefix_for(it).is_some());
    others.dedup();
    let is_sure = !place.host().names(name)
        && (is_closed || mention.sort == Sort::Goal || is_provider)
        && !place.has_variable(mention.sort, Role::Adds, Some(&namespace));
    others.first().filter(|_| is_sure).cloned()
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    // Most programs have none, and need not pay for the search.
    let has_namespaces = context.loads.first().is_some_and(|place| place.openings().has_namespaces);
    let finding = |mention: &Mention| {
        let place = context.loads.first().filter(|_| has_namespaces)?;
        let namespace = meant(context, place, mention)?;
        let prefix = place.prefix_for(&namespace)?;
        if !context.always(|place| meant(context, place, mention).is_some()) {
            return None;
        }
        let (subject, written) = (&mention.subject, place.namespace_of(mention)?);
        let verb = if provides(mention.sort, mention.role) { "goes into" } else { "is looked up in" };
        let here = if written == Namespace::DEFAULT { "`default`" } else { "this module's namespace" };
        let there = match &namespace {
            _ if prefix == "::" => "this module keeps it in its own namespace".to_owned(),
            _ => format!("it is kept in `{}`", prefix.trim_end_matches(':')),
        };
        let why = if is_argument(mention) { "; arguments do not take the module's namespace" } else { "" };
        let mut diagnostic = LINT.at(mention.name_range, format!("`{subject}` {verb} {here}, but {there}"));
        diagnostic.is_guess = prefix != "::" && !namespace.is_local() && is_negated(context, mention);
        let mut rivals = place.known(&subject.name).filter(|it| it.is_of(mention) && it.provides());
        let is_clear = prefix == "::"
            || namespace.is_local()
            || rivals.all(|it| it.namespace.is_none_or(|it| it == namespace || it == written));
        Some(
            diagnostic
                .help(format!("write `{prefix}{}`{why}", subject.name))
                .fix(is_clear.then(|| context.prefix(mention, &prefix))),
        )
    };
    // A posted goal is `no-plan-for-goal`'s, and a plan may be there for others to call.
    let is_checked = |it: &&Mention| match it.sort {
        Sort::Belief => true,
        Sort::Goal => it.role == Role::Uses || it.role == Role::Reacts,
        _ => false,
    };
    context
        .live_mentions()
        .filter(|it| it.qualifier.prefix.is_none() && !it.is_sent)
        .filter(is_checked)
        .filter_map(finding)
        .collect()
}
