//! Terms and formulas, and the namespace that each literal gets.

use fleece_logic::Kind;
use fleece_syntax::ast::{View, term as ast};
use fleece_syntax::{SyntaxKind, TextRange};
use smol_str::SmolStr;

use super::Lowering;
use crate::agentspeak::actions;
use crate::agentspeak::module::{Expr, ExprKind, Literal};
use crate::agentspeak::namespace::{NamespaceExpr, Qualifier};

/// Reserved words are in `default`, whatever their prefix.
fn is_reserved(name: &str, arity: usize) -> bool {
    match name {
        "source" => arity == 1,
        "self" | "percept" | "atomic" | "breakpoint" | "all_unifs" | "default" | "this_ns" | "tell"
        | "untell" | "achieve" | "unachieve" | "askOne" | "askAll" | "askHow" | "tellHow" | "untellHow"
        | "true" | "false" => arity == 0,
        _ => false,
    }
}

pub fn is_comparison(operator: &str) -> bool {
    matches!(operator, "<" | "<=" | ">" | ">=" | "==" | "\\==" | "=" | "=..")
}

impl Lowering {
    pub(super) fn required(&mut self, expr: Option<ast::Expr>, parent: TextRange) -> Expr {
        expr.map_or(Expr { kind: ExprKind::Missing, range: parent }, |expr| self.expr(&expr))
    }

    pub(super) fn literal_or_missing(&mut self, literal: Option<ast::Literal>, parent: TextRange) -> Expr {
        literal.map_or(Expr { kind: ExprKind::Missing, range: parent }, |literal| self.literal(&literal))
    }

    pub(super) fn formula(&mut self, expr: &ast::Expr) -> Expr {
        let formula = self.expr(expr);
        self.check_formula(&formula);
        formula
    }

    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Expr {
        let range = expr.range();
        let kind = match expr {
            ast::Expr::Literal(literal) => return self.literal_or_function(literal),
            ast::Expr::Parenthesized(group) => return self.required(group.inner(), range),
            ast::Expr::Constant(constant) => match (constant.number(), constant.string()) {
                (Some(number), _) => ExprKind::Number(number),
                // Jason translates these two escapes, one after the other, and no others.
                (_, Some(text)) => ExprKind::Text(text.replace("\\n", "\n").replace("\\\"", "\"").into()),
                _ => ExprKind::Missing,
            },
            ast::Expr::List(list) => self.in_default(|this| {
                let mut items: Vec<Expr> = list.items().map(|item| this.argument(&item)).collect();
                let mut tails: Vec<Expr> = list.tails().map(|tail| this.expr(&tail)).collect();
                let tail = tails.pop().map(Box::new);
                items.append(&mut tails);
                ExprKind::List(items, tail)
            }),
            ast::Expr::Unary(unary) => {
                let operator = unary.operator().map(|token| SmolStr::new(token.text())).unwrap_or_default();
                let operand = self.required(unary.operand(), range);
                ExprKind::Unary(operator.clone(), Box::new(self.operand(&operator, operand)))
            }
            ast::Expr::Chain(chain) => self.chain(chain),
            ast::Expr::Braced(braced) => self.braced(braced),
        };
        Expr { kind, range }
    }

    fn chain(&mut self, chain: &ast::Chain) -> ExprKind {
        let links: Vec<_> = chain
            .links()
            .map(|(operator, operand)| (operator.map(|it| SmolStr::new(it.text())), operand))
            .collect();
        // Only a lost `&` leaves operands with no operator between them.
        let family = links.iter().find_map(|(operator, _)| operator.clone()).unwrap_or("&".into());
        let links: Vec<_> = links
            .into_iter()
            .map(|(operator, it)| (operator.unwrap_or(family.clone()), self.expr(&it)))
            .collect();
        let known_errors = self.module.errors.len();
        let links =
            links.into_iter().map(|(operator, it)| (operator.clone(), self.operand(&operator, it))).collect();
        // `"a" + "b"` is one mistake.
        self.module.errors.truncate(known_errors + 1);
        ExprKind::Chain(links)
    }

    fn operand(&mut self, operator: &str, mut operand: Expr) -> Expr {
        let is_arithmetic = !is_comparison(operator) && !matches!(operator, "&" | "|" | "not");
        if is_arithmetic {
            self.check_number(operator, &operand);
        } else if !is_comparison(operator) {
            self.check_formula(&operand);
            return operand;
        }
        if let ExprKind::Literal(literal) = &mut operand.kind {
            let namespace = &mut literal.qualifier.namespace;
            *namespace = match (std::mem::take(namespace), &self.current) {
                (written, current) if is_arithmetic || written == *current => NamespaceExpr::DEFAULT,
                (written, current)
                    if written == NamespaceExpr::DEFAULT || *current == NamespaceExpr::DEFAULT =>
                {
                    written
                }
                (written, current) => NamespaceExpr::Operand(Box::new([written, current.clone()])),
            };
        }
        operand
    }

    fn in_default<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.current);
        let lowered = lower(self);
        self.current = outer;
        lowered
    }

    /// Only as a whole argument or list item does `this_ns` stand for the namespace.
    fn argument(&mut self, argument: &ast::Expr) -> Expr {
        let mut lowered = self.expr(argument);
        if let Some(name) = lowered.as_name().filter(|name| *name == "this_ns") {
            lowered.kind = ExprKind::Namespace(name.clone(), self.this.clone());
        }
        lowered
    }

    /// The namespace with any local of its name in its place.
    pub(super) fn localised(&self, namespace: NamespaceExpr) -> NamespaceExpr {
        match namespace {
            NamespaceExpr::Global(ref name) => self
                .locals
                .iter()
                .find(|(local, _)| local == name)
                .map_or(namespace, |(_, id)| NamespaceExpr::Local(*id)),
            NamespaceExpr::Abstract(_) => {
                NamespaceExpr::Abstract(self.locals.iter().map(|(_, id)| *id).collect())
            }
            other => other,
        }
    }

    fn qualifier(&self, prefix: Option<ast::Prefix>) -> Qualifier {
        let Some(prefix) = prefix else {
            return Qualifier { namespace: self.current.clone(), ..Qualifier::default() };
        };
        let mut qualifier = Qualifier { prefix: Some(prefix.range()), ..Qualifier::default() };
        match prefix.name() {
            Some(name) if name.kind() == SyntaxKind::Variable => {
                qualifier.variable = Some(name.text().into())
            }
            Some(name) if name.text() != "this_ns" => {
                qualifier.namespace = NamespaceExpr::Global(name.text().into())
            }
            _ => qualifier.namespace = self.this.clone(),
        }
        qualifier
    }

    fn literal_or_function(&mut self, literal: &ast::Literal) -> Expr {
        let mut lowered = self.literal(literal);
        if let ExprKind::Literal(call) = &mut lowered.kind
            && call.kind == Kind::Action
        {
            let arity = call.arguments.len();
            if actions::function(&call.name).is_some_and(|function| function.takes(arity))
                || self
                    .functions
                    .iter()
                    .any(|(name, registered)| *name == call.name && registered.is_none_or(|it| it == arity))
            {
                call.kind = Kind::Function;
            }
        }
        lowered
    }

    pub(super) fn literal(&mut self, literal: &ast::Literal) -> Expr {
        let range = literal.range();
        let Some(token) = literal.name() else { return Expr { kind: ExprKind::Missing, range } };
        let name = token.text();
        let kind = match token.kind() {
            SyntaxKind::Variable => Kind::Variable,
            _ if name.contains('.') && !name.starts_with('\'') => Kind::Action,
            _ => Kind::Literal,
        };
        let arguments: Vec<Expr> =
            self.in_default(|this| literal.arguments().map(|argument| this.argument(&argument)).collect());
        let mut qualifier = self.qualifier(literal.prefix());
        if (kind == Kind::Action && name != ".include") || is_reserved(name, arguments.len()) {
            (qualifier.namespace, qualifier.variable) = (NamespaceExpr::DEFAULT, None);
        } else if kind != Kind::Variable {
            // Jason does not mangle the prefix of a variable.
            qualifier.namespace = self.localised(qualifier.namespace);
        }
        let annotations = literal.annotations().map(|list| self.expr(&ast::Expr::List(list)));
        let (negated, name_range) = (literal.is_negated(), token.text_range());
        let mut lowered =
            Literal { kind, qualifier, negated, name: name.into(), name_range, arguments, annotations };
        if kind == Kind::Action {
            self.action(&mut lowered);
        }
        Expr { kind: ExprKind::Literal(Box::new(lowered)), range }
    }

    fn action(&mut self, action: &mut Literal) {
        self.check_action(action);
        if action.name == ".include" {
            self.include(action, action.qualifier.namespace.clone(), true);
        } else if action.name == ".save_agent" {
            self.module.outline.saved_files.extend(action.arguments.first().and_then(Expr::as_text).cloned());
        } else if action.name == ".create_agent" {
            self.module
                .outline
                .created_agents
                .extend(action.arguments.get(1).and_then(Expr::as_text).cloned());
        }
    }
}
