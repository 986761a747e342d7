//! A lowered `.2apl` module or `.pl` belief file.

use fleece_syntax::TextRange;
use smol_str::SmolStr;

use crate::Spanned;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    /// Whether it is written for the platform's newer release.
    pub is_newer: bool,
    /// Where it first uses N-2APL's norms, deadlines or priorities, which are not lowered.
    pub first_norm: Option<TextRange>,
    pub includes: Vec<Spanned<SmolStr>>,
    pub interface: Vec<Expr>,
    pub updates: Vec<Update>,
    /// Each head, with the body if it is a rule.
    pub beliefs: Vec<Spanned<(Expr, Option<Expr>)>>,
    /// Prolog's `:- goal.`
    pub directives: Vec<Expr>,
    pub goals: Vec<Expr>,
    pub plans: Vec<Spanned<Vec<Step>>>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// Lost to a syntax error.
    Missing,
    Number(f64),
    Variable(SmolStr),
    /// An atom, quoted text, a structure, or a prefix operator with its operand.
    Compound(Spanned<SmolStr>, Vec<Expr>),
    List(Vec<Expr>, Option<Box<Expr>>),
    /// Operands of one precedence, each but the first with the operator before it.
    Chain(Vec<(SmolStr, Expr)>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Update {
    pub precondition: Vec<Expr>,
    pub head: Expr,
    pub effects: Vec<Expr>,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub head: RuleHead,
    pub guard: Expr,
    pub body: Vec<Step>,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq)]
pub enum RuleHead {
    /// A PG-rule, which may have no goal.
    Goal(Option<Expr>),
    /// A PC-rule.
    Call(Expr),
    /// A PR-rule.
    Repair(Vec<Step>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub kind: StepKind,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StepKind {
    /// A built-in action, a call, a belief update or a plan variable, perhaps on another instance.
    Action {
        receiver: Option<Expr>,
        call: Expr,
        until: Vec<Query>,
    },
    /// `@environment(action, …)`, as a term named for the environment.
    External(Expr),
    DirectUpdate {
        adds: bool,
        belief: Expr,
    },
    Test(Vec<Query>),
    If(Vec<Query>, Vec<Step>, Vec<Step>),
    While(Vec<Query>, Vec<Step>),
    Atomic(Vec<Step>),
}

/// One part of a test.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub receiver: Option<Expr>,
    pub kind: TestKind,
    pub formula: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestKind {
    Belief,
    Goal,
    WholeGoal,
    Plan,
}

impl Expr {
    pub fn as_compound(&self) -> Option<(&str, &[Expr])> {
        if let ExprKind::Compound(name, arguments) = &self.kind {
            Some((&name.value, arguments))
        } else {
            None
        }
    }
}
