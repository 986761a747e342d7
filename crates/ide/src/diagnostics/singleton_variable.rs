use fleece_analysis::{Db, File};
use fleece_program::{Mention, Role, Sort};
use rustc_hash::FxHashSet;

use super::Diagnostic;
use crate::lints::lint;
use crate::{Change, Edit};

lint! {
    /// A variable that stands only once in its plan or rule.
    ///
    /// Its value goes nowhere, so it may be misspelt. If it is meant to be unused, start its name with `_`.
    ///
    /// ```
    /// // file: a.asl
    /// +offer(Seller, Price) <- .print(Price).
    /// ```
    LINT: "singleton-variable", Hint,
    agentspeak: |context| check(context.db, context.file, context.mentions, |name| format!("_{name}")),
    twoapl: |context| check(context.db, context.file, context.mentions, |_| "_".to_owned())
}

fn check(db: &dyn Db, file: File, mentions: &[Mention], unused: fn(&str) -> String) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    // The variables of an interface entry only say what its arguments are for.
    for clause in mentions
        .chunk_by(|a, b| a.clause == b.clause)
        .filter(|it| it[0].role != Role::Lists && !it[0].is_sent)
    {
        let mut variables: Vec<&Mention> = clause.iter().filter(|it| it.sort == Sort::Variable).collect();
        // `.puts` names variables inside its string.
        let in_strings: FxHashSet<&str> = (file.text(db)[clause[0].clause].split("#{").skip(1))
            .filter_map(|rest| Some(rest.split_once('}')?.0))
            .collect();
        variables.sort_by_key(|it| &it.subject.name);
        for same in variables.chunk_by(|a, b| a.subject.name == b.subject.name) {
            let [Mention { subject, name_range, role, .. }] = same else { continue };
            let name = &subject.name;
            // A PR-rule's head has plan variables.
            if !name.starts_with('_') && *role != Role::Reacts && !in_strings.contains(&**name) {
                let fix = Change::new(
                    format!("Write `{}`", unused(name)),
                    [Edit::replace(db, file, *name_range, &unused(name))],
                );
                let diagnostic = LINT.at(*name_range, format!("`{name}` is used only here"));
                found.push(diagnostic.help(format!("if that is meant, write `{}`", unused(name))).fix(fix));
            }
        }
    }
    found
}
