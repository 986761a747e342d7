//! The parts of an `.asl` file.

use super::term::{Braced, Expr, List, Literal};
use super::{View, child, children, has_token, tokens};

views! {
    Directive,
    /// `{ begin … } items { end }`
    DirectiveBlock,
    /// A fact or rule.
    Belief,
    InitialGoal,
    Plan,
    Label,
    Trigger,
    Context,
    GoalCondition,
    SubPlans,
    Body,
    /// A formula with its operator, such as `!go`, `-+count(1)` or `.print(X)`.
    Statement,
    Fork,
    If,
    Branch,
    For,
    While,
}

view_choice!(Item: Directive | DirectiveBlock | Belief | InitialGoal | Plan);
view_choice!(Step: Statement | Fork | If | For | While);

impl Directive {
    pub fn call(&self) -> Option<Literal> {
        child(&self.0)
    }
}

impl DirectiveBlock {
    pub fn head(&self) -> Option<Directive> {
        child(&self.0)
    }

    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        children(&self.0).skip(1)
    }
}

impl Belief {
    pub fn head(&self) -> Option<Literal> {
        self.0.first_child().and_then(Literal::cast)
    }

    pub fn body(&self) -> Option<Expr> {
        let neck = tokens(&self.0).find(|token| matches!(token.text(), ":-" | "?-"))?;
        children::<Expr>(&self.0).find(|expr| expr.range().start() >= neck.text_range().end())
    }
}

impl InitialGoal {
    pub fn literal(&self) -> Option<Literal> {
        child(&self.0)
    }
}

/// What a plan and a plan term have in common.
pub trait PlanParts: View {
    fn label(&self) -> Option<Label> {
        child(self.syntax())
    }

    fn trigger(&self) -> Option<Trigger> {
        child(self.syntax())
    }

    fn context(&self) -> Option<Expr> {
        child(&child::<Context>(self.syntax())?.0)
    }

    fn goal_condition(&self) -> Option<Expr> {
        child(&child::<GoalCondition>(self.syntax())?.0)
    }

    fn body(&self) -> Option<Body> {
        child(self.syntax())
    }

    fn sub_plans(&self) -> Option<Vec<Plan>> {
        child::<SubPlans>(self.syntax()).map(|block| children(&block.0).collect())
    }
}

impl PlanParts for Plan {}
impl PlanParts for Braced {}

impl Braced {
    pub fn has_arrow(&self) -> bool {
        has_token(self.syntax(), "<-")
    }

    /// What follows `:-` in a rule term.
    pub fn rule_body(&self) -> Option<Expr> {
        child(self.syntax())
    }
}

impl Label {
    pub fn literal(&self) -> Option<Literal> {
        child(&self.0)
    }

    /// The annotations of a label with no name.
    pub fn annotations(&self) -> Option<List> {
        child(&self.0)
    }
}

/// The operator's tokens, joined, since Jason allows space between them.
fn operator(node: &crate::SyntaxNode) -> String {
    tokens(node).take_while(|token| token.text() != "(").map(|token| token.text().to_owned()).collect()
}

impl Trigger {
    pub fn operator(&self) -> String {
        operator(&self.0)
    }

    pub fn literal(&self) -> Option<Literal> {
        child(&self.0)
    }
}

impl Body {
    pub fn steps(&self) -> impl Iterator<Item = Step> + use<> {
        children(&self.0)
    }
}

impl Statement {
    pub fn operator(&self) -> String {
        operator(&self.0)
    }

    pub fn expr(&self) -> Option<Expr> {
        child(&self.0)
    }

    /// A body in parentheses, in place of the expression.
    pub fn group(&self) -> Option<Body> {
        child(&self.0)
    }
}

impl Fork {
    pub fn waits_for_all(&self) -> bool {
        has_token(&self.0, "|&|")
    }

    pub fn branches(&self) -> impl Iterator<Item = Step> + use<> {
        children(&self.0)
    }
}

impl If {
    pub fn branches(&self) -> impl Iterator<Item = Branch> + use<> {
        children(&self.0)
    }
}

/// A block under a condition. An `else` has none.
pub trait Guarded: View {
    fn condition(&self) -> Option<Expr> {
        child(self.syntax())
    }

    fn body(&self) -> Option<Body> {
        child(self.syntax())
    }
}

impl Guarded for Branch {}
impl Guarded for For {}
impl Guarded for While {}
