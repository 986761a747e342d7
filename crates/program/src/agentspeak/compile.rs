//! From lowered clauses to the terms that the interpreter runs.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Node, Origin, Term, Var};
use fleece_syntax::TextRange;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::module::{Expr, ExprKind, Literal, Plan, Step, StepKind, Trigger};
use super::namespace::{NamespaceExpr, Namespaces};

/// A clause as a term. The namespaces that a load fills in are variables, so that all loads share it.
#[derive(Clone)]
pub struct Compiled {
    pub term: Term,
    pub slots: u32,
    open_namespaces: Vec<(u32, NamespaceExpr)>,
}

/// Compiles one clause.
#[derive(Default)]
pub struct Compiler {
    /// The origin of the file's first byte.
    start: Option<Origin>,
    variables: FxHashMap<SmolStr, u32>,
    slots: u32,
    open_namespaces: Vec<(u32, NamespaceExpr)>,
}

impl Compiled {
    /// A term that belongs to no load, with its variables counted from zero.
    pub fn closed(term: Term, slots: u32) -> Compiled {
        Compiled { term, slots, open_namespaces: Vec::new() }
    }

    /// The value that a load gives each namespace slot.
    pub fn namespace_slots(&self, namespaces: &Namespaces) -> impl Iterator<Item = (u32, Sym)> {
        self.open_namespaces
            .iter()
            .map(|(slot, expr)| (*slot, Sym::new(&namespaces.resolve(expr).to_string())))
    }

    /// The term as one load has it.
    pub fn filled(&self, namespaces: &Namespaces) -> Term {
        fill_slots(&self.term, &self.namespace_slots(namespaces).collect::<Vec<_>>())
    }
}

/// A part of a compiled clause, with the values of [`Compiled::namespace_slots`] put in.
pub fn fill_slots(term: &Term, values: &[(u32, Sym)]) -> Term {
    term.replace_variables(&mut |variable| {
        values
            .iter()
            .find(|(slot, _)| *slot == variable.slot())
            .map_or(Term::Var(variable), |(_, name)| Term::named(*name))
    })
}

/// Whether Jason takes two filled plans for one: the same trigger, context and body, variable names too.
/// Each `_` is a variable of its own, so a plan that has one equals no other.
pub fn same_plan(old: &Term, new: &Term) -> bool {
    let by_name = |part: &Term| {
        part.replace_variables(&mut |variable| match variable.name() {
            name if variable.is_renamed() || is_anonymous(name.as_str()) => Term::number(f64::NAN),
            name => Term::named(name),
        })
    };
    let same = |part: usize| by_name(&old.arguments()[part]) == by_name(&new.arguments()[part]);
    same(1) && (same(2) || old.arguments()[2].is_atom(symbol::TRUE)) && same(3)
}

/// `_12` is one variable wherever it stands, as it is how a variable prints. Every other `_name` is new.
fn is_anonymous(name: &str) -> bool {
    name.strip_prefix('_').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
}

impl Compiler {
    pub fn in_file(start: Origin) -> Compiler {
        Compiler { start: Some(start), ..Compiler::default() }
    }

    pub fn compile(mut self, expr: &Expr) -> Compiled {
        let term = self.expr(expr);
        self.finish(term)
    }

    pub fn compile_plan(mut self, plan: &Plan) -> Compiled {
        let term = self.plan(plan);
        self.finish(term)
    }

    pub fn compile_call(mut self, call: &Literal) -> Compiled {
        let term = self.literal(call, call.name_range).with(|node| node.namespace = Term::DEFAULT);
        self.finish(term)
    }

    fn finish(self, term: Term) -> Compiled {
        Compiled { term, slots: self.slots, open_namespaces: self.open_namespaces }
    }

    fn node(
        &self,
        kind: Kind,
        functor: Sym,
        arguments: impl IntoIterator<Item = Term>,
        range: TextRange,
    ) -> Node {
        Node::new(kind, functor, arguments).at(self.origin(range))
    }

    fn origin(&self, range: TextRange) -> Origin {
        self.start.map_or(Origin::default(), |start| Origin(start.0.saturating_add(range.start().into())))
    }

    fn new_slot(&mut self) -> u32 {
        self.slots += 1;
        self.slots - 1
    }

    fn variable(&mut self, name: &SmolStr) -> Term {
        let slot = self
            .variables
            .get(name)
            .copied()
            .filter(|_| !is_anonymous(name))
            .unwrap_or_else(|| self.new_slot());
        self.variables.insert(name.clone(), slot);
        Term::Var(Var::new(slot, Sym::new(name)))
    }

    fn namespace(&mut self, namespace: &NamespaceExpr) -> Term {
        if let NamespaceExpr::Global(name) = namespace {
            return Term::atom(name);
        }
        let known = self.open_namespaces.iter().find(|(_, open)| open == namespace).map(|(slot, _)| *slot);
        let slot = known.unwrap_or_else(|| {
            let slot = self.new_slot();
            self.open_namespaces.push((slot, namespace.clone()));
            slot
        });
        Term::Var(Var::new(slot, symbol::EMPTY))
    }

    fn expr(&mut self, expr: &Expr) -> Term {
        let range = expr.range;
        match &expr.kind {
            ExprKind::Missing => Term::FALSE,
            ExprKind::Number(number) => Term::Number(*number, self.origin(range)),
            ExprKind::Text(text) => Term::text(text.as_str()),
            ExprKind::Literal(literal) => self.literal(literal, range),
            ExprKind::Namespace(_, namespace) => self.namespace(namespace),
            ExprKind::List(items, tail) => {
                let items: Vec<Term> = items.iter().map(|item| self.expr(item).into_argument()).collect();
                Term::list_with_tail(items, tail.as_ref().map_or(Term::Nil, |tail| self.expr(tail)))
            }
            ExprKind::Unary(operator, operand) => match (operator.as_str(), self.expr(operand)) {
                ("-", Term::Number(number, _)) => Term::number(-number),
                (_, operand) => self.operation(operator, [operand], range),
            },
            ExprKind::Chain(links) => self.chain(links),
            ExprKind::Trigger(trigger) => self.trigger(trigger).with(|node| node.is_braced = true),
            ExprKind::Body(steps) => self.body_as(steps, true),
            ExprKind::Plan(plan) => self.plan(plan),
            ExprKind::Rule(parts) => {
                let parts = [self.expr(&parts[0]), self.expr(&parts[1])];
                self.node(Kind::Rule, symbol::NECK, parts, range).into_term()
            }
        }
    }

    fn operation(&self, operator: &str, operands: impl IntoIterator<Item = Term>, range: TextRange) -> Term {
        let kind = match operator {
            "&" | "|" | "not" => Kind::Logic,
            _ if super::lower::is_comparison(operator) => Kind::Relation,
            _ => Kind::Arithmetic,
        };
        self.node(kind, Sym::new(operator), operands, range).into_term()
    }

    fn chain(&mut self, links: &[(SmolStr, Expr)]) -> Term {
        let operands: Vec<(&str, Term, TextRange)> =
            links.iter().map(|(operator, it)| (operator.as_str(), self.expr(it), it.range)).collect();
        let joined = if links.iter().all(|(operator, _)| matches!(operator.as_str(), "&" | "|" | "**")) {
            operands.into_iter().rev().reduce(|(operator, right, _), (before, left, range)| {
                (before, self.operation(operator, [left, right], range), range)
            })
        } else {
            operands.into_iter().reduce(|(_, left, range), (operator, right, _)| {
                (operator, self.operation(operator, [left, right], range), range)
            })
        };
        joined.map_or(Term::FALSE, |(_, term, _)| term)
    }

    fn literal(&mut self, literal: &Literal, range: TextRange) -> Term {
        let namespace = match &literal.qualifier.variable {
            Some(variable) => self.variable(variable),
            None => self.namespace(&literal.qualifier.namespace),
        };
        let (functor, arguments) = match literal.kind {
            Kind::Variable => (symbol::EMPTY, vec![self.variable(&literal.name)]),
            _ => (
                Sym::new(&literal.name),
                literal.arguments.iter().map(|argument| self.expr(argument).into_argument()).collect(),
            ),
        };
        let mut node = self.node(literal.kind, functor, arguments, range);
        (node.namespace, node.negated) = (namespace, literal.negated);
        if let Some(annotations) = &literal.annotations {
            node.annotate(&self.expr(annotations));
        }
        node.into_term()
    }

    fn trigger(&mut self, trigger: &Trigger) -> Term {
        let literal = self.expr(&trigger.literal);
        self.node(Kind::Trigger, Sym::new(&trigger.operator), [literal], trigger.literal.range).into_term()
    }

    fn plan(&mut self, plan: &Plan) -> Term {
        let parts = [
            plan.label.as_ref().map_or(Term::named(symbol::NO_LABEL), |label| self.expr(label)),
            self.trigger(&plan.trigger),
            plan.context.as_ref().map_or(Term::TRUE, |context| self.expr(context)),
            self.body(&plan.body),
            Term::list(plan.goal_condition.as_ref().map(|condition| self.expr(condition))),
            plan.sub_plans
                .as_ref()
                .map_or(Term::FALSE, |plans| Term::list(plans.iter().map(|plan| self.plan(plan)))),
        ];
        self.node(Kind::Plan, symbol::PLAN, parts, plan.range).into_term().with(|node| node.is_braced = true)
    }

    fn body(&mut self, steps: &[Step]) -> Term {
        self.body_as(steps, false)
    }

    fn body_as(&mut self, steps: &[Step], is_braced: bool) -> Term {
        let end = Term::empty_body().with(|node| node.is_braced = is_braced);
        let cells: Vec<(Sym, Term, TextRange)> = steps.iter().map(|step| self.step(step)).collect();
        cells
            .into_iter()
            .rfold(end, |rest, (operator, formula, range)| self.cell(operator, formula, rest, range))
    }

    fn cell(&self, operator: Sym, formula: Term, rest: Term, range: TextRange) -> Term {
        let is_braced = rest.of_kind(Kind::Body).is_some_and(|rest| rest.is_braced);
        let mut cell = self.node(Kind::Body, operator, [formula, rest], range);
        cell.is_braced = is_braced;
        cell.into_term()
    }

    /// Control flow becomes the internal actions that Jason makes of it, which programs can see.
    fn step(&mut self, step: &Step) -> (Sym, Term, TextRange) {
        let range = step.range;
        let (action, arguments) = match &step.kind {
            StepKind::Formula(operator, formula) => match (operator.as_str(), self.expr(formula)) {
                (operator @ ("+" | "+>"), plan) if plan.of_kind(Kind::Plan).is_some() => {
                    let place = Term::atom(if operator == "+" { "begin" } else { "end" });
                    (Sym::new(".add_plan"), vec![plan, Term::named(symbol::SELF), place])
                }
                ("-", plan) if plan.of_kind(Kind::Plan).is_some() => (Sym::new(".remove_plan"), vec![plan]),
                (operator, formula) => return (Sym::new(operator), formula, range),
            },
            StepKind::If(branches) => (symbol::IF, self.conditional(branches)),
            StepKind::For(condition, body) => (symbol::FOR, vec![self.expr(condition), self.body(body)]),
            StepKind::While(condition, body) => (symbol::WHILE, vec![self.expr(condition), self.body(body)]),
            StepKind::Fork { waits_for_all, branches } => {
                let bodies = branches.iter().map(|branch| match &branch.kind {
                    StepKind::Formula(_, Expr { kind: ExprKind::Body(group), .. }) => self.body(group),
                    _ => self.body(std::slice::from_ref(branch)),
                });
                (
                    symbol::FORK,
                    std::iter::once(Term::atom(if *waits_for_all { "and" } else { "or" }))
                        .chain(bodies)
                        .collect(),
                )
            }
        };
        (symbol::EMPTY, self.node(Kind::Action, action, arguments, range).into_term(), range)
    }

    /// The arguments of the first `if`. Each `elif` is an `if` in the `else` of the one before.
    fn conditional(&mut self, branches: &[(Option<Expr>, Vec<Step>)]) -> Vec<Term> {
        let compiled: Vec<_> = branches
            .iter()
            .map(|(condition, body)| {
                (condition.as_ref().map(|it| (self.expr(it), it.range)), self.body(body))
            })
            .collect();
        let (mut arguments, mut otherwise) = (Vec::new(), None);
        for (condition, body) in compiled.into_iter().rev() {
            let Some((condition, range)) = condition else {
                otherwise = Some(body).filter(|body| !body.arguments().is_empty());
                continue;
            };
            arguments = [condition, body].into_iter().chain(otherwise).collect();
            let action = self.node(Kind::Action, symbol::IF, arguments.clone(), range).into_term();
            otherwise = Some(self.cell(symbol::EMPTY, action, Term::empty_body(), range));
        }
        arguments
    }
}
