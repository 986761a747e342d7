use fleece_program::agentspeak::NamespaceExpr;
use fleece_program::{Mention, Sort, TextSize};

use super::Diagnostic;
use crate::lints::agentspeak::{Context, has_global_prefix};
use crate::lints::lint;
use crate::{Change, Edit, Location};

lint! {
    /// A prefix that stands before its name is declared local.
    ///
    /// A declaration counts from where it stands. Above it the name is a global namespace, which has nothing of the
    /// local one. Declare the name at the top of the file.
    ///
    /// ```
    /// // file: a.asl
    /// +!tick : own::count(N) <- .print(N).
    /// { begin namespace(own, local) } count(0). { end }
    /// ```
    LINT: "local-before-declaration", Warning, agentspeak: check
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let (db, file) = (context.db, context.file);
    let declarations: Vec<&Mention> =
        context.mentions.iter().filter(|it| it.sort == Sort::Namespace).collect();
    let finding = |mention: &Mention| {
        let (name, prefix) = has_global_prefix(mention, file.text(db)).zip(mention.qualifier.prefix)?;
        // If the name is first declared global, or included into, both are meant.
        let first = declarations.iter().find(|it| it.subject.name == name)?;
        let is_later = matches!(first.qualifier.namespace, NamespaceExpr::Local(_))
            && first.name_range.start() > prefix.start();
        let declaration =
            Edit::insert(db, file, TextSize::new(0), &format!("{{ namespace({name}, local) }}\n"));
        is_later.then(|| {
            LINT.at(
                mention.name_range,
                format!("`{name}` is not yet local here, so this is in the global `{name}`"),
            )
            .see(Location::new(db, file, first.name_range), "it is local from here on")
            .help(format!("put `{{ namespace({name}, local) }}` at the top of the file"))
            .fix(Change::new(format!("Declare `{name}` local at the top"), [declaration]))
        })
    };
    context.mentions.iter().filter_map(finding).collect()
}
