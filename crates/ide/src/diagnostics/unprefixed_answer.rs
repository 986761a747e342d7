use fleece_program::agentspeak::{Literal, Namespace};

use super::Diagnostic;
use crate::lints::agentspeak::Context;
use crate::lints::lint;

lint! {
    /// An `askOne` about a namespace, whose answer argument has no prefix.
    ///
    /// The answer is in that namespace, and cannot unify with a term in `default`. So the ask fails with `ask_failed`
    /// just when the receiver knows the answer. Give the argument the question's prefix.
    ///
    /// ```
    /// // file: a.asl
    /// +!ask <- .send(shop, askOne, stock::left(_), Answer); .print(Answer).
    /// ```
    LINT: "unprefixed-answer", Warning, agentspeak: check
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |call: &Literal| {
        let [_, performative, question, answer, ..] = &call.arguments[..] else { return None };
        let (asked, answered) = (&question.as_literal()?.qualifier, answer.as_literal()?);
        let prefix = context.text(asked.prefix.filter(|_| asked.variable.is_none())?);
        let is_wrong = performative.as_word() == Some("askOne")
            && answered.qualifier.prefix.is_none()
            && context
                .always(|place| place.load().namespaces.resolve(&asked.namespace) != Namespace::DEFAULT);
        let written = format!("{prefix}{}", context.text(answer.range));
        is_wrong.then(|| {
            LINT.at(answer.range, "the answer will be in the question's namespace, but this is in `default`")
                .help(format!("write `{written}`"))
                .fix(answer.as_variable().is_none().then(|| context.replace(answer.range, &written)))
        })
    };
    context.calls().filter(|call| call.name == ".send").filter_map(finding).collect()
}
