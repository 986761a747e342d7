use fleece_program::Sort;

use super::unknown_belief_update::undefined;
use crate::lints::lint;

lint! {
    /// In 2APL, a call for which the module has no PC-rule.
    ///
    /// The action fails, and its plan stays blocked there. A call that a PR-rule repairs is not reported.
    ///
    /// ```
    /// // file: a.2apl
    /// Plans: greet()
    /// PC-rules: greet(Name) <- true | { print(Name) }
    /// ```
    LINT: "no-pc-rule", Warning, twoapl: |context| undefined(context, &LINT, Sort::Procedure, "PC-rule")
}
