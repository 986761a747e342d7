//! Every part of a module, for searches that need no regard for where they are.

use fleece_logic::Kind;

use super::module::{Expr, ExprKind, Item, Literal, Module, Plan, Step, StepKind};

#[derive(Clone, Copy)]
pub enum Part<'m> {
    Item(&'m Item),
    Plan(&'m Plan),
    Step(&'m Step),
    Expr(&'m Expr),
}

impl<'m> Part<'m> {
    /// It and all that it holds, in the order of the text.
    pub fn descendants(self) -> impl Iterator<Item = Part<'m>> {
        walk(vec![self])
    }

    pub fn literal(self) -> Option<&'m Literal> {
        if let Part::Expr(expr) = self { expr.as_literal() } else { None }
    }

    /// An internal action.
    pub fn call(self) -> Option<&'m Literal> {
        self.literal().filter(|literal| literal.kind == Kind::Action)
    }

    fn push_children(self, found: &mut Vec<Part<'m>>) {
        let steps = |steps: &'m [Step]| steps.iter().map(Part::Step);
        match self {
            Part::Item(Item::Belief(expr) | Item::Goal(expr) | Item::Namespace(expr)) => {
                found.push(Part::Expr(expr))
            }
            Part::Item(Item::Plan(plan)) => found.push(Part::Plan(plan)),
            Part::Item(Item::Include { namespace, .. }) => found.extend(namespace.iter().map(Part::Expr)),
            Part::Item(Item::Directive { call, items, .. }) => {
                found.extend(call.arguments.iter().map(Part::Expr).chain(items.iter().map(Part::Item)));
            }
            Part::Plan(plan) => {
                let head = plan.label.iter().chain([&plan.trigger.literal]);
                found.extend(head.chain(&plan.context).chain(&plan.goal_condition).map(Part::Expr));
                found.extend(steps(&plan.body).chain(plan.sub_plans.iter().flatten().map(Part::Plan)));
            }
            Part::Step(step) => match &step.kind {
                StepKind::Formula(_, formula) => found.push(Part::Expr(formula)),
                StepKind::If(branches) => {
                    for (condition, body) in branches {
                        found.extend(condition.iter().map(Part::Expr).chain(steps(body)));
                    }
                }
                StepKind::For(condition, body) | StepKind::While(condition, body) => {
                    found.extend([Part::Expr(condition)].into_iter().chain(steps(body)));
                }
                StepKind::Fork { branches, .. } => found.extend(steps(branches)),
            },
            Part::Expr(expr) => match &expr.kind {
                ExprKind::Missing | ExprKind::Number(_) | ExprKind::Text(_) | ExprKind::Namespace(..) => {}
                ExprKind::Literal(it) => {
                    found.extend(it.arguments.iter().chain(&it.annotations).map(Part::Expr))
                }
                ExprKind::List(items, tail) => {
                    found.extend(items.iter().chain(tail.as_deref()).map(Part::Expr))
                }
                ExprKind::Unary(_, operand) => found.push(Part::Expr(operand)),
                ExprKind::Chain(links) => found.extend(links.iter().map(|(_, operand)| Part::Expr(operand))),
                ExprKind::Trigger(trigger) => found.push(Part::Expr(&trigger.literal)),
                ExprKind::Body(body) => found.extend(steps(body)),
                ExprKind::Plan(plan) => found.push(Part::Plan(plan)),
                ExprKind::Rule(parts) => found.extend(parts.iter().map(Part::Expr)),
            },
        }
    }
}

/// `pending` has the last part first.
fn walk(mut pending: Vec<Part<'_>>) -> impl Iterator<Item = Part<'_>> {
    std::iter::from_fn(move || {
        let (part, known) = (pending.pop()?, pending.len());
        part.push_children(&mut pending);
        pending[known..].reverse();
        Some(part)
    })
}

impl Module {
    /// In the order of the text.
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        walk(self.items.iter().rev().map(Part::Item).collect())
    }
}

impl Expr {
    pub fn as_variable(&self) -> Option<&Literal> {
        self.as_literal().filter(|literal| literal.kind == Kind::Variable)
    }

    /// The name of an agent or a performative, which may also be written as a string.
    pub fn as_word(&self) -> Option<&str> {
        self.as_name().or(self.as_text()).map(|word| word.as_str())
    }
}
