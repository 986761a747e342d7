use fleece_analysis::file;
use fleece_logic::Kind;
use fleece_program::Dialect;
use fleece_program::agentspeak::actions::{self, Builtin};
use fleece_program::agentspeak::{Expr, ExprKind, Literal};

use super::Diagnostic;
use crate::lints::agentspeak::Context;
use crate::lints::lint;

lint! {
    /// A built-in action with the wrong number of arguments, or with one of a kind that it cannot take.
    ///
    /// The action fails when it is reached, though a few ignore arguments that are left over. The help gives the ways to call it.
    ///
    /// ```
    /// // file: a.asl
    /// +!greet <- .send(bob, hello).
    /// ```
    LINT: "wrong-arguments", Warning, agentspeak: check
}

/// What a parameter needs, if the argument cannot be that.
fn need(action: &str, parameter: &str, argument: &Expr) -> Option<&'static str> {
    let is_number = matches!(argument.kind, ExprKind::Number(_));
    let is_text = matches!(argument.kind, ExprKind::Text(_));
    let is_list = matches!(argument.kind, ExprKind::List(..));
    let is_literal = argument.as_literal().is_some_and(|it| it.kind == Kind::Literal);
    match (action, parameter) {
        (_, "+List" | "+Other") if is_number || is_text || is_literal => Some("a list"),
        (_, "+Sequence") if is_number => Some("a list or a string"),
        (_, "!Goal" | "<Pattern" | ">Belief") if is_number || is_text || is_list => Some("a literal"),
        (".findall" | ".count" | ".setof", ":Query") if is_number || is_text => Some("a query"),
        (_, "+Timeout" | "+Delay" | "+First" | "+Last" | "+Step" | "?Index")
            if is_text || is_list || is_literal =>
        {
            Some("a number")
        }
        (".include" | ".create_agent" | ".save_agent", "+File") | (".at", "+When")
            if is_number || is_list || is_literal =>
        {
            Some("a string")
        }
        (".send", "+To") if is_number => Some("the name of an agent"),
        _ => None,
    }
}

fn finding(call: &Literal, builtin: &Builtin) -> Option<Diagnostic> {
    let forms = || format!("it is called as `{}`", builtin.signatures().collect::<Vec<_>>().join("` or `"));
    let Some(parameters) = builtin.parameters_for(call.arguments.len()) else {
        let (count, ending) = (call.arguments.len(), if call.arguments.len() == 1 { "" } else { "s" });
        return Some(
            LINT.at(call.name_range, format!("`{}` does not take {count} argument{ending}", call.name))
                .help(forms()),
        );
    };
    parameters.zip(&call.arguments).find_map(|(parameter, argument)| {
        let need = need(builtin.name(), parameter, argument)?;
        Some(LINT.at(argument.range, format!("`{}` needs {need} here", call.name)).help(forms()))
    })
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    // python-agentspeak has actions of the same names.
    if file::dialect(context.db, context.file) == Dialect::Python
        || context.loads.iter().any(|place| place.is_loose() && place.host().has_python)
    {
        return Vec::new();
    }
    let own = context.calls().filter(|call| !context.supplied.actions.has(&call.name, call.arguments.len()));
    own.filter_map(|call| {
        let found = finding(call, actions::action(&call.name).or(actions::function(&call.name))?)?;
        context.always(|place| !place.has_own_action(&call.name)).then_some(found)
    })
    .collect()
}
