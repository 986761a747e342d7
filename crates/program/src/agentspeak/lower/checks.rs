//! What fits the grammar, and is still rejected by Jason's parser.

use fleece_logic::Kind;
use fleece_syntax::{Dialect, SyntaxError, TextRange};

use super::Lowering;
use crate::agentspeak::actions;
use crate::agentspeak::module::{Expr, ExprKind, Literal};

fn is_logical(operator: &str) -> bool {
    matches!(operator, "&" | "|" | "not")
}

impl Lowering {
    /// python-agentspeak has its own actions and its own idea of types, and leaves all this to run time.
    fn reject(&mut self, range: TextRange, message: String, help: &str) {
        if self.dialect != Dialect::Python {
            self.module.errors.push(SyntaxError::new(range, message).help(help));
        }
    }

    pub(super) fn check_not_variable(&mut self, expr: &Expr, what: &str) {
        if let Some(variable) = expr.as_literal().filter(|literal| literal.kind == Kind::Variable) {
            let error = SyntaxError::new(
                variable.name_range,
                format!("`{}` is a variable, so it cannot be {what}", variable.name),
            );
            self.module.errors.push(error.help("start the name with a small letter"));
        }
    }

    pub(super) fn check_formula(&mut self, expr: &Expr) {
        let what = match expr.kind {
            ExprKind::Number(_) => "number",
            ExprKind::Text(_) => "string",
            _ => return,
        };
        self.reject(expr.range, format!("a {what} is not a condition"), "write a literal or a comparison");
    }

    pub(super) fn check_number(&mut self, operator: &str, operand: &Expr) {
        let (what, help) = match &operand.kind {
            ExprKind::Missing | ExprKind::Number(_) => return,
            ExprKind::Unary(operator, _) if !is_logical(operator) => return,
            ExprKind::Chain(links)
                if links.iter().all(|(it, _)| !is_logical(it) && !super::terms::is_comparison(it)) =>
            {
                return;
            }
            ExprKind::Literal(literal) => match literal.kind {
                Kind::Variable | Kind::Function => return,
                // Java code can register a function that no source shows.
                Kind::Action if !literal.name.starts_with('.') && !literal.name.starts_with("math.") => {
                    return;
                }
                Kind::Action if literal.name.starts_with("math.") => {
                    let what = format!(
                        "`{}` with {} arguments is no function, so it",
                        literal.name,
                        literal.arguments.len()
                    );
                    (what, "check its name and its arguments")
                }
                _ => (
                    format!("`{}`", literal.name),
                    "a variable starts with a capital; between statements, add `;`",
                ),
            },
            ExprKind::Text(_) => {
                ("a string".to_owned(), "join strings with `.concat`, or give `.print` several arguments")
            }
            ExprKind::List(..) => ("a list".to_owned(), "join lists with `.concat`"),
            _ => ("this".to_owned(), "arithmetic takes numbers, variables and functions"),
        };
        self.reject(operand.range, format!("{what} is not a number, and `{operator}` needs one"), help);
    }

    pub(super) fn check_action(&mut self, action: &Literal) {
        let help =
            "a name with a `.` in it is an internal action; if the `.` ends a clause, put a space after it";
        let is_empty = |list: &Expr| matches!(&list.kind, ExprKind::List(items, None) if items.is_empty());
        if let Some(annotations) = action.annotations.as_ref().filter(|list| !is_empty(list)) {
            self.reject(
                annotations.range,
                format!("the internal action `{}` cannot have annotations", action.name),
                help,
            );
        } else if action.negated {
            self.reject(
                action.name_range,
                "an internal action cannot be negated with `~`".to_owned(),
                "use `not`",
            );
        }
    }

    pub(super) fn check_statement(&mut self, operator: &str, formula: &Expr) {
        match &formula.kind {
            ExprKind::Number(_) | ExprKind::Text(_) => {
                self.reject(
                    formula.range,
                    "a number or string is not a statement".to_owned(),
                    "to show it, write `.print(…)`",
                );
            }
            ExprKind::Literal(it)
                if it.kind == Kind::Action && !operator.is_empty() && actions::action(&it.name).is_some() =>
            {
                let message = format!("`{operator}` cannot stand before the internal action `{}`", it.name);
                self.reject(it.name_range, message, &format!("remove the `{operator}`"));
            }
            _ => {}
        }
    }

    pub(super) fn check_context(&mut self, context: &Expr) {
        match &context.kind {
            ExprKind::Unary(operator, operand) if is_logical(operator) => self.check_context(operand),
            ExprKind::Chain(links) => {
                links
                    .iter()
                    .filter(|(operator, _)| is_logical(operator))
                    .for_each(|(_, operand)| self.check_context(operand));
            }
            ExprKind::Literal(it) if it.kind == Kind::Action && actions::is_for_bodies_only(&it.name) => {
                self.reject(
                    it.name_range,
                    format!("`{}` cannot be used in a plan's context", it.name),
                    "move it into the body",
                );
            }
            _ => {}
        }
    }
}
