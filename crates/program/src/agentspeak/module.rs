//! A lowered `.asl` file.

use fleece_logic::Kind;
use fleece_syntax::{SyntaxError, TextRange};
use smol_str::SmolStr;

use super::namespace::{NamespaceExpr, Qualifier};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    pub items: Vec<Item>,
    pub outline: Outline,
    /// For each of the outline's includes, its file name with the quotes.
    pub include_ranges: Vec<TextRange>,
    /// What Jason's parser rejects although it fits the grammar.
    pub errors: Vec<SyntaxError>,
}

/// What a load needs of a file. It holds no positions, so most edits leave it as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    pub steps: Vec<LoadStep>,
    pub includes: Vec<Include>,
    /// The label of each plan that has one, in order.
    pub labels: Vec<(NamespaceExpr, SmolStr)>,
    /// The files that `.create_agent` names.
    pub created_agents: Vec<SmolStr>,
    /// The files that `.save_agent` writes.
    pub saved_files: Vec<SmolStr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoadStep {
    DeclareLocal(SmolStr),
    /// A directive, by its index in [`Outline::includes`].
    Include(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Include {
    pub path: SmolStr,
    pub target: IncludeTarget,
    /// `.include` rather than the directive.
    pub at_run_time: bool,
    /// Inside `{ begin … }`, where Jason forgets which file it is reading.
    pub in_block: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IncludeTarget {
    Namespace(NamespaceExpr),
    Variable(SmolStr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    /// A literal or a rule.
    Belief(Expr),
    Goal(Expr),
    Plan(Box<Plan>),
    /// By its index in [`Outline::includes`].
    Include {
        index: usize,
        namespace: Option<Expr>,
    },
    /// `{ namespace(…) }`, or the head of a namespace block, whose items follow.
    Namespace(Expr),
    /// Any other directive: a plan pattern, `register_function`, or one written in Java.
    Directive {
        call: Box<Literal>,
        range: TextRange,
        items: Vec<Item>,
    },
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
    Text(SmolStr),
    Literal(Box<Literal>),
    /// A namespace as a term: `this_ns`, or the argument of a directive.
    Namespace(SmolStr, NamespaceExpr),
    List(Vec<Expr>, Option<Box<Expr>>),
    Unary(SmolStr, Box<Expr>),
    /// Operands of one precedence, each but the first with the operator before it.
    Chain(Vec<(SmolStr, Expr)>),
    Trigger(Box<Trigger>),
    Body(Vec<Step>),
    Plan(Box<Plan>),
    Rule(Box<[Expr; 2]>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    /// A literal, variable, internal action or function.
    pub kind: Kind,
    pub qualifier: Qualifier,
    pub negated: bool,
    pub name: SmolStr,
    pub name_range: TextRange,
    pub arguments: Vec<Expr>,
    pub annotations: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trigger {
    pub operator: SmolStr,
    pub literal: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub label: Option<Expr>,
    pub trigger: Trigger,
    pub context: Option<Expr>,
    pub goal_condition: Option<Expr>,
    pub body: Vec<Step>,
    pub sub_plans: Option<Vec<Plan>>,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub kind: StepKind,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StepKind {
    /// An operator, which is empty for an action or a constraint, and its formula.
    Formula(SmolStr, Expr),
    /// Each branch with its condition. An `else` has none.
    If(Vec<(Option<Expr>, Vec<Step>)>),
    For(Expr, Vec<Step>),
    While(Expr, Vec<Step>),
    Fork {
        waits_for_all: bool,
        branches: Vec<Step>,
    },
}

impl Expr {
    pub fn as_literal(&self) -> Option<&Literal> {
        if let ExprKind::Literal(literal) = &self.kind { Some(literal) } else { None }
    }

    pub fn as_text(&self) -> Option<&SmolStr> {
        if let ExprKind::Text(text) = &self.kind { Some(text) } else { None }
    }

    /// The name of a plain atom.
    pub fn as_name(&self) -> Option<&SmolStr> {
        let is_plain = |it: &&Literal| {
            it.kind == Kind::Literal && it.arguments.is_empty() && it.annotations.is_none() && !it.negated
        };
        self.as_literal().filter(is_plain).map(|literal| &literal.name)
    }
}

impl Plan {
    /// The label, unless it has no name.
    pub fn named_label(&self) -> Option<&Literal> {
        self.label.as_ref()?.as_literal().filter(|label| !label.name_range.is_empty())
    }
}

impl Module {
    /// The plan of the n-th of [`Outline::labels`].
    pub fn labelled_plan(&self, nth: usize) -> Option<&Plan> {
        self.plans().into_iter().filter(|plan| plan.named_label().is_some()).nth(nth)
    }

    /// The plans outside any other, in order. Those of directives that rewrite them are among them.
    pub fn plans(&self) -> Vec<&Plan> {
        fn collect<'a>(items: &'a [Item], plans: &mut Vec<&'a Plan>) {
            for item in items {
                match item {
                    Item::Plan(plan) => plans.push(plan),
                    Item::Directive { items, .. } => collect(items, plans),
                    _ => {}
                }
            }
        }
        let mut plans = Vec::new();
        collect(&self.items, &mut plans);
        plans
    }
}
