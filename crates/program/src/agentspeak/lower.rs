//! From the tree of an `.asl` file to a [`Module`]. As in Jason, namespaces are settled while reading, in order.

mod checks;
mod directives;
mod terms;

use fleece_syntax::ast::agentspeak::{self as ast, Guarded, PlanParts};
use fleece_syntax::ast::term::{Braced, Expr as ExprView};
use fleece_syntax::ast::{View, child, children};
use fleece_syntax::{Dialect, Format, MAX_ERRORS, Parse, SyntaxError, TextRange};
use smol_str::SmolStr;

pub use self::terms::is_comparison;
use super::module::{Expr, ExprKind, Item, Literal, Module, Plan, Step, StepKind, Trigger};
use super::namespace::{LocalId, NamespaceExpr, Qualifier};

struct Lowering {
    module: Module,
    dialect: Dialect,
    /// The namespace of the file or of the innermost block: what `this_ns` and `::` mean.
    this: NamespaceExpr,
    /// The namespace of a literal with no prefix: `this`, but `default` inside arguments.
    current: NamespaceExpr,
    /// The names that are local from here on.
    locals: Vec<(SmolStr, LocalId)>,
    declared_locals: usize,
    open_blocks: usize,
    /// What `register_function` has named so far, with the arity unless it is a Java class.
    functions: Vec<(SmolStr, Option<usize>)>,
}

pub fn lower(parse: &Parse, dialect: Dialect) -> Module {
    lower_with_functions(parse, dialect, &[])
}

fn lower_with_functions(parse: &Parse, dialect: Dialect, functions: &[&str]) -> Module {
    let mut lowering = Lowering::new(dialect, NamespaceExpr::OWN);
    lowering.functions.extend(functions.iter().map(|name| (SmolStr::new(name), None)));
    let mut items = Vec::new();
    for item in children(&parse.root()) {
        lowering.item(&item, parse, &mut items);
    }
    if let Some(range) = lowering.module.errors.get(MAX_ERRORS).map(|error| error.range) {
        lowering.module.errors.splice(MAX_ERRORS.., [SyntaxError::too_many(range)]);
    }
    Module { items, ..lowering.module }
}

/// The module, and all the errors for which Jason's parser would reject it.
pub fn lower_source(text: &str, dialect: Dialect) -> (Module, Vec<SyntaxError>) {
    lower_source_with(text, dialect, &[])
}

/// `functions` are the names that Java functions give themselves, which no AgentSpeak source shows.
pub fn lower_source_with(text: &str, dialect: Dialect, functions: &[&str]) -> (Module, Vec<SyntaxError>) {
    let parse = fleece_syntax::parse(text, Format::AgentSpeak, dialect);
    let module = lower_with_functions(&parse, dialect, functions);
    let mut errors = [parse.errors, module.errors.clone()].concat();
    errors.sort_by_key(|error| error.range.start());
    (module, errors)
}

/// One term, in `default`.
pub fn lower_term(text: &str) -> Result<Expr, SyntaxError> {
    let parse = fleece_syntax::parse_term(text);
    let mut lowering = Lowering::new(Dialect::Jason3, NamespaceExpr::DEFAULT);
    let term = lowering.required(child(&parse.root()), TextRange::default());
    parse.errors.into_iter().chain(lowering.module.errors).next().map_or(Ok(term), Err)
}

impl Lowering {
    fn new(dialect: Dialect, this: NamespaceExpr) -> Lowering {
        Lowering {
            module: Module::default(),
            dialect,
            current: this.clone(),
            this,
            locals: Vec::new(),
            declared_locals: 0,
            open_blocks: 0,
            functions: Vec::new(),
        }
    }

    fn item(&mut self, item: &ast::Item, parse: &Parse, items: &mut Vec<Item>) {
        let (range, known_errors) = (item.range(), self.module.errors.len());
        match item {
            ast::Item::DirectiveBlock(block) => return self.directive_block(block, parse, items),
            ast::Item::Directive(directive) => items.extend(self.directive(directive)),
            ast::Item::Belief(belief) => {
                let head = self.literal_or_missing(belief.head(), range);
                self.check_not_variable(&head, "a belief");
                items.push(Item::Belief(match belief.body() {
                    Some(body) => Expr { kind: ExprKind::Rule(Box::new([head, self.formula(&body)])), range },
                    None => head,
                }));
            }
            ast::Item::InitialGoal(goal) => {
                let goal = self.literal_or_missing(goal.literal(), range);
                self.check_not_variable(&goal, "an initial goal");
                items.push(Item::Goal(goal));
            }
            ast::Item::Plan(plan) => {
                let plan = self.plan(plan);
                if let Some(label) = plan.named_label() {
                    self.module.outline.labels.push((label.qualifier.namespace.clone(), label.name.clone()));
                }
                items.push(Item::Plan(Box::new(plan)));
            }
        }
        // After a slip the tree is a guess, and what is wrong with a guess is not the user's fault.
        let first = parse.errors.partition_point(|error| error.range.start() < range.start());
        let reach =
            item.syntax().next_sibling().map_or(range, |next| range.cover_offset(next.text_range().start()));
        let slip = parse.errors.get(first).map(|error| error.range.start()).or(parse.silent_from);
        if slip.is_some_and(|slip| slip <= reach.end()) {
            self.module.errors.truncate(known_errors);
        }
    }

    fn plan(&mut self, plan: &ast::Plan) -> Plan {
        let label = plan.label().map(|label| self.label(&label, self.current.clone()));
        let mut lowered = self.plan_parts(plan, label);
        if let Some(context) = &lowered.context {
            self.check_context(context);
        }
        if matches!(lowered.body.first(), Some(Step { kind: StepKind::Formula(_, first), .. }) if first.as_name().is_some_and(|name| name == "true"))
        {
            lowered.body.remove(0);
        }
        lowered
    }

    fn plan_parts(&mut self, plan: &impl PlanParts, label: Option<Expr>) -> Plan {
        Plan {
            label,
            trigger: self.trigger(plan.trigger(), plan.range()),
            context: plan.context().map(|context| self.formula(&context)),
            goal_condition: plan.goal_condition().map(|condition| self.formula(&condition)),
            body: self.body(plan.body()),
            sub_plans: plan.sub_plans().map(|plans| plans.iter().map(|plan| self.plan(plan)).collect()),
            range: plan.range(),
        }
    }

    /// A label is never mangled by a forward declaration, and one with no name gets Jason's stand-in.
    fn label(&mut self, label: &ast::Label, namespace: NamespaceExpr) -> Expr {
        let range = label.range();
        let mut lowered = match label.literal() {
            Some(literal) => self.literal(&literal),
            None => {
                let annotations = label.annotations().map(|list| self.expr(&ExprView::List(list)));
                let (name, name_range) = ("undefined".into(), TextRange::empty(range.start()));
                let (kind, qualifier) = (fleece_logic::Kind::Literal, Qualifier::default());
                let literal = Literal {
                    kind,
                    qualifier,
                    negated: false,
                    name,
                    name_range,
                    arguments: Vec::new(),
                    annotations,
                };
                Expr { kind: ExprKind::Literal(Box::new(literal)), range }
            }
        };
        if let ExprKind::Literal(literal) = &mut lowered.kind {
            literal.qualifier.namespace =
                if literal.name_range.is_empty() { NamespaceExpr::DEFAULT } else { namespace };
        }
        lowered
    }

    fn trigger(&mut self, trigger: Option<ast::Trigger>, plan: TextRange) -> Trigger {
        let operator = trigger.as_ref().map(ast::Trigger::operator).unwrap_or_default().into();
        Trigger {
            operator,
            literal: self.literal_or_missing(trigger.and_then(|trigger| trigger.literal()), plan),
        }
    }

    fn body(&mut self, body: Option<ast::Body>) -> Vec<Step> {
        let mut steps = Vec::new();
        for step in body.iter().flat_map(ast::Body::steps) {
            match self.step(&step) {
                Step { kind: StepKind::Formula(_, Expr { kind: ExprKind::Body(group), .. }), .. } if matches!(&step, ast::Step::Statement(statement) if statement.group().is_some()) =>
                {
                    steps.extend(group);
                }
                step => steps.push(step),
            }
        }
        steps
    }

    fn step(&mut self, step: &ast::Step) -> Step {
        let range = step.range();
        let kind = match step {
            ast::Step::Statement(statement) => self.statement(statement),
            ast::Step::Fork(fork) => {
                let branches = fork.branches().map(|branch| self.step(&branch)).collect();
                StepKind::Fork { waits_for_all: fork.waits_for_all(), branches }
            }
            ast::Step::If(conditional) => {
                let lower = |branch: ast::Branch| {
                    (branch.condition().map(|it| self.expr(&it)), self.body(branch.body()))
                };
                StepKind::If(conditional.branches().map(lower).collect())
            }
            ast::Step::For(each) => {
                StepKind::For(self.required(each.condition(), range), self.body(each.body()))
            }
            ast::Step::While(repeat) => {
                StepKind::While(self.required(repeat.condition(), range), self.body(repeat.body()))
            }
        };
        Step { kind, range }
    }

    fn statement(&mut self, statement: &ast::Statement) -> StepKind {
        let (operator, range) = (statement.operator(), statement.range());
        let formula = match (statement.group(), statement.expr()) {
            (Some(group), _) => Expr { kind: ExprKind::Body(self.body(Some(group))), range },
            (_, Some(ExprView::Literal(goal))) if operator.starts_with('!') => self.literal(&goal),
            (_, formula) => self.required(formula, range),
        };
        self.check_statement(&operator, &formula);
        StepKind::Formula(if operator == "+<" { "+".into() } else { operator.into() }, formula)
    }

    fn braced(&mut self, braced: &Braced) -> ExprKind {
        let range = braced.range();
        if let Some(condition) = braced.rule_body() {
            let head = match <[Step; 1]>::try_from(self.body(braced.body())) {
                Ok([Step { kind: StepKind::Formula(_, head), .. }]) => head,
                _ => {
                    self.module.errors.push(SyntaxError::new(range, "the head of a rule is one literal"));
                    Expr { kind: ExprKind::Missing, range }
                }
            };
            return ExprKind::Rule(Box::new([head, self.formula(&condition)]));
        }
        let Some(trigger) = braced.trigger() else { return ExprKind::Body(self.body(braced.body())) };
        let label = braced.label().map(|label| self.label(&label, NamespaceExpr::DEFAULT));
        let mut plan = self.plan_parts(braced, label);
        if plan.label.is_some() || plan.context.is_some() || braced.has_arrow() {
            ExprKind::Plan(Box::new(plan))
        } else if plan.trigger.operator.len() > 1 {
            ExprKind::Trigger(Box::new(plan.trigger))
        } else {
            // `{ +b }` is a body, which the actions that want an event take for one.
            let operator = if plan.trigger.operator == "+" { "+" } else { "-" };
            plan.body.insert(
                0,
                Step {
                    kind: StepKind::Formula(operator.into(), plan.trigger.literal),
                    range: trigger.range(),
                },
            );
            ExprKind::Body(plan.body)
        }
    }
}
