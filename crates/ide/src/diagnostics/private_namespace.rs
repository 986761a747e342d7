use fleece_analysis::File;
use fleece_program::agentspeak::Namespace;
use fleece_program::{Mention, Role, Sort};

use super::Diagnostic;
use crate::lints::agentspeak::{Context, Place, has_global_prefix};
use crate::lints::lint;

lint! {
    /// A prefix that reaches for another file's local namespace.
    ///
    /// A local name is known only in the file that declares it, not even in the files which that includes. Anywhere else
    /// it names an empty global namespace. Have the module offer a goal or rule for what is wanted.
    ///
    /// ```
    /// // file: a.asl
    /// { include("counter.asl", cars) }
    /// +!report : own::count(N) <- .print(N).
    /// // file: counter.asl
    /// { namespace(own, local) }
    /// own::count(0).
    /// ```
    LINT: "private-namespace", Warning, agentspeak: check
}

/// The file that keeps the mention's belief or goal in a local namespace of this name, if the global one lacks it.
fn owner(place: &Place<'_>, own: File, mention: &Mention, name: &str) -> Option<File> {
    let global = place.namespace_of(mention);
    let is_private = |namespace: &Namespace| matches!(namespace, Namespace::Local(_, local) if local == name);
    let mut known = place.known(&mention.subject.name).filter(|it| it.is_of(mention) && it.provides());
    let owner = known.find(|it| it.file != own && it.namespace.as_ref().is_some_and(is_private))?;
    (!place.same(mention, global).any(|it| it.it.role == Role::Defines)).then_some(owner.file)
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let finding = |mention: &Mention| {
        let name = has_global_prefix(mention, context.file.text(context.db))?;
        let mut found = None;
        let is_always = context.always(|place| {
            found = owner(place, context.file, mention, name);
            found.is_some()
        });
        let owner = found.filter(|_| is_always)?.name(context.db);
        let message = format!("`{name}` is local to {owner}, so `{}` is out of reach here", mention.subject);
        Some(
            LINT.at(mention.name_range, message)
                .help(format!("have {owner} offer a goal or rule for it, or keep it outside `{name}`")),
        )
    };
    let named =
        context.mentions.iter().filter(|it| matches!(it.sort, Sort::Belief | Sort::Goal) && !it.is_sent);
    named.filter_map(finding).collect()
}
