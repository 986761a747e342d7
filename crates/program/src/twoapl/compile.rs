//! From a lowered module to [`Code`].

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Clause, Kind, Node, Origin, Term, Var};
use fleece_syntax::TextRange;

use super::Action;
use super::code::{Block, Code, Instruction, Operation, Rule, USUAL_ENVELOPE};
use super::module::{Expr, ExprKind, Module, Query, RuleHead, Step, StepKind};
use super::prolog::{RELATIONS, as_formula, conjuncts, symbol as name_symbol};

/// `start` is the origin of the file's first byte.
pub fn compile(module: &Module, start: Origin) -> Code {
    let compiler = || Compiler { start, is_newer: module.is_newer, variables: Vec::new() };
    let mut code = Code {
        interface: module.interface.iter().map(|entry| compiler().clause(entry, None)).collect(),
        beliefs: module
            .beliefs
            .iter()
            .map(|it| compiler().clause(&it.value.0, it.value.1.as_ref()))
            .collect(),
        directives: module.directives.iter().map(|goal| compiler().clause(goal, None)).collect(),
        goals: module.goals.iter().map(|it| (compiler().formula(it), compiler().origin(it.range))).collect(),
        ..Code::default()
    };
    for update in &module.updates {
        let mut own = compiler();
        let head = own.data(&update.head);
        let conditions: Vec<Term> = update.precondition.iter().map(|it| own.formula(it)).collect();
        let join = |right, left| Term::node(Kind::Logic, symbol::AND_WORD, [left, right]);
        let guard = conditions.into_iter().rev().reduce(join).unwrap_or(Term::TRUE);
        let effects = update.effects.iter().flat_map(|it| conjuncts(&own.formula(it))).collect();
        code.updates.push(own.rule(head, guard, effects, update.range));
    }
    for plan in &module.plans {
        let mut own = compiler();
        let body = own.block(&plan.value);
        code.plans.push(own.rule((), Term::TRUE, body, plan.range));
    }
    for rule in &module.rules {
        let mut own = compiler();
        let (guard, body) = (own.formula(&rule.guard), own.block(&rule.body));
        match &rule.head {
            RuleHead::Goal(goal) => {
                let head = goal.as_ref().map_or(Term::TRUE, |goal| as_formula(&own.data(goal)));
                code.goal_rules.push(own.rule(head, guard, body, rule.range));
            }
            RuleHead::Call(call) => {
                let head = own.data(call);
                code.procedures.push(own.rule(head, guard, body, rule.range));
            }
            RuleHead::Repair(plan) => {
                let head = own.block(plan);
                code.repairs.push(own.rule(head, guard, body, rule.range));
            }
        }
    }
    code
}

/// For one clause or rule.
struct Compiler {
    start: Origin,
    is_newer: bool,
    variables: Vec<Sym>,
}

impl Compiler {
    fn origin(&self, range: TextRange) -> Origin {
        Origin(if self.start == Origin(0) { 0 } else { self.start.0.saturating_add(range.start().into()) })
    }

    fn rule<H, B>(self, head: H, guard: Term, body: B, range: TextRange) -> Rule<H, B> {
        Rule { head, guard, body, origin: self.origin(range), variables: self.variables.into() }
    }

    fn clause(mut self, head: &Expr, body: Option<&Expr>) -> Clause {
        let (head, body) = (self.data(head), body.map(|body| as_formula(&self.data(body))));
        Clause { head, body, slots: self.variables.len() as u32 }
    }

    fn block(&mut self, steps: &[Step]) -> Block {
        steps.iter().map(|step| self.step(step)).collect()
    }

    fn step(&mut self, step: &Step) -> Instruction {
        let origin = self.origin(step.range);
        let new = |operation| Instruction::new(operation, origin);
        match &step.kind {
            StepKind::Action { receiver, call, until } => {
                let Some((name, arguments)) = call.as_compound() else {
                    let name = if let ExprKind::Variable(name) = &call.kind { name } else { "" };
                    return Instruction { call: Term::atom(name), ..new(Operation::PlanVariable) };
                };
                let action = Action::of(name, arguments.len(), receiver.is_some());
                Instruction {
                    receiver: self.receiver(receiver.as_ref()),
                    call: self.call(action, call, arguments),
                    test: self.test(until),
                    ..new(Operation::Named(action))
                }
            }
            StepKind::External(call) => {
                let usual = [self.variable("_"), Term::number(0.0)];
                let call = self.term(call, true).with(|node| {
                    let given = node.arguments.len().wrapping_sub(1);
                    node.arguments.extend(usual.into_iter().skip(given));
                });
                Instruction { call, ..new(Operation::External { wraps_result: !self.is_newer }) }
            }
            StepKind::DirectUpdate { adds, belief } => {
                Instruction { call: self.term(belief, true), ..new(Operation::DirectUpdate { adds: *adds }) }
            }
            StepKind::Test(test) => Instruction { test: self.test(test), ..new(Operation::Test) },
            StepKind::If(test, then, otherwise) => Instruction {
                test: self.test(test),
                bodies: vec![self.block(then), self.block(otherwise)],
                ..new(Operation::If)
            },
            StepKind::While(test, body) => {
                Instruction { test: self.test(test), bodies: vec![self.block(body)], ..new(Operation::While) }
            }
            StepKind::Atomic(body) => {
                Instruction { bodies: vec![self.block(body)], ..new(Operation::Atomic) }
            }
        }
    }

    fn call(&mut self, action: Action, call: &Expr, arguments: &[Expr]) -> Term {
        match (action, arguments) {
            // The platform prints a sum as it is written, unless it stands in a structure.
            (Action::Print, [Expr { kind: ExprKind::Chain(_), .. }]) => self.data(call),
            (Action::Send, [_, _, _]) => self
                .term(call, true)
                .with(|node| node.arguments.insert_many(2, USUAL_ENVELOPE.map(Term::atom))),
            _ => self.term(call, true),
        }
    }

    fn receiver(&mut self, receiver: Option<&Expr>) -> Term {
        receiver.map(|it| self.data(it)).unwrap_or_default()
    }

    fn test(&mut self, test: &[Query]) -> Term {
        Term::list(test.iter().map(|query| {
            let arguments = [self.receiver(query.receiver.as_ref()), self.formula(&query.formula)];
            Term::structure(query.kind.letter(), arguments)
        }))
    }

    fn formula(&mut self, formula: &Expr) -> Term {
        as_formula(&self.term(formula, true))
    }

    fn data(&mut self, expr: &Expr) -> Term {
        self.term(expr, false)
    }

    fn variable(&mut self, name: &str) -> Term {
        let name = Sym::new(name);
        let known = self.variables.iter().position(|known| *known == name && name != symbol::UNDERSCORE);
        let slot = known.unwrap_or_else(|| {
            self.variables.push(name);
            self.variables.len() - 1
        });
        Term::Var(Var::new(slot as u32, name))
    }

    /// With `computes`, arithmetic is marked to be done, except where the platform leaves it: in lists and relations.
    fn term(&mut self, expr: &Expr, computes: bool) -> Term {
        match &expr.kind {
            ExprKind::Missing => Term::FALSE,
            ExprKind::Number(number) => Term::number(*number),
            ExprKind::Variable(name) => self.variable(name),
            ExprKind::List(items, tail) => {
                let items: Vec<Term> = items.iter().map(|item| self.data(item)).collect();
                Term::list_with_tail(items, tail.as_ref().map(|tail| self.data(tail)).unwrap_or_default())
            }
            ExprKind::Compound(name, arguments) => {
                let computes = computes && !RELATIONS.contains(&name.value.as_str());
                let kind = if computes && name.value == "-" && arguments.len() == 1 {
                    Kind::Arithmetic
                } else {
                    Kind::Literal
                };
                let arguments = arguments.iter().map(|it| self.term(it, computes));
                Node::new(kind, name_symbol(&name.value), arguments).at(self.origin(expr.range)).into_term()
            }
            ExprKind::Chain(links) => self.chain(links, computes),
        }
    }

    fn chain(&mut self, links: &[(smol_str::SmolStr, Expr)], computes: bool) -> Term {
        let level = links.get(1).map_or("", |(operator, _)| operator.as_str());
        let computes = computes && !RELATIONS.contains(&level);
        let kind = match level {
            "and" | "or" => Kind::Logic,
            _ if computes => Kind::Arithmetic,
            _ => Kind::Literal,
        };
        let mut operands: Vec<Term> = links.iter().map(|(_, operand)| self.term(operand, computes)).collect();
        if kind == Kind::Logic {
            operands.iter_mut().for_each(|operand| *operand = as_formula(operand));
        }
        let join = |at: usize, operator: usize, left: Term, right: Term| {
            let node = Node::new(kind, Sym::new(&links[operator].0), [left, right]);
            node.at(self.origin(links[at].1.range)).into_term()
        };
        let operands = operands.into_iter().enumerate();
        let joined = if matches!(level, "and" | "or" | "," | ";" | "->" | "**" | "^" | ":") {
            operands.rev().reduce(|(next, right), (at, left)| (at, join(at, next, left, right)))
        } else {
            operands.reduce(|(at, left), (next, right)| (at, join(at, next, left, right)))
        };
        joined.map_or(Term::FALSE, |(_, term)| term)
    }
}
