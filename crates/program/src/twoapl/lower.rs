//! From the tree of a `.2apl` or `.pl` file to a [`Module`].

use fleece_syntax::ast::twoapl::{self as ast, SectionKind};
use fleece_syntax::ast::{View, children, term};
use fleece_syntax::{Format, Parse, SyntaxError, SyntaxKind, TextRange};
use smol_str::SmolStr;

use super::module::{Expr, ExprKind, Module, Query, Rule, RuleHead, Step, StepKind, TestKind, Update};
use crate::Spanned;

/// The module, and its syntax errors.
pub fn lower_source(text: &str, format: Format) -> (Module, Vec<SyntaxError>) {
    let parse = fleece_syntax::parse(text, format, Default::default());
    (lower(&parse), parse.errors)
}

pub fn lower(parse: &Parse) -> Module {
    let root = parse.root();
    let headers = children::<ast::Section>(&root).filter_map(|section| section.header());
    let mut module = Module {
        is_newer: ast::is_newer_dialect(headers.map(|header| header.to_string())),
        first_norm: root.descendants().find(|node| node.kind() == SyntaxKind::Norm).map(|it| it.text_range()),
        ..Module::default()
    };
    for section in children::<ast::Section>(&root) {
        let kind = section.kind();
        for entry in section.entries() {
            let range = entry.range();
            match entry {
                ast::Entry::FileName(name) => module.includes.push(Spanned::new(name.text().into(), range)),
                ast::Entry::InterfaceEntry(entry) => {
                    module.interface.extend(entry.literal().map(|it| literal(&it)))
                }
                ast::Entry::BeliefUpdate(update) => module.updates.push(Update {
                    precondition: update.precondition().map(|it| expr(&it)).collect(),
                    head: named(update.head(), range),
                    effects: update.effects().map(|it| expr(&it)).collect(),
                    range,
                }),
                ast::Entry::Belief(belief) if belief.text().starts_with([':', '?']) => {
                    module.directives.push(required(belief.body(), range))
                }
                ast::Entry::Belief(belief) => {
                    module.beliefs.push(Spanned::new(
                        (named(belief.head(), range), belief.body().map(|it| expr(&it))),
                        range,
                    ));
                }
                ast::Entry::Goal(goal) => module.goals.push(required(goal.formula(), range)),
                ast::Entry::Body(plan) => module.plans.push(Spanned::new(body(Some(plan)), range)),
                ast::Entry::Rule(it) => module.rules.push(rule(&it, kind)),
            }
        }
    }
    module
}

fn rule(rule: &ast::Rule, section: SectionKind) -> Rule {
    let (range, formula) = (rule.range(), rule.head().and_then(|head| head.formula()));
    let head = match section {
        SectionKind::PgRules => RuleHead::Goal(formula.map(|it| expr(&it))),
        SectionKind::PcRules => RuleHead::Call(required(formula, range)),
        _ => RuleHead::Repair(body(rule.head().and_then(|head| head.plan()))),
    };
    Rule { head, guard: required(rule.guard(), range), body: body(rule.body()), range }
}

fn body(sequence: Option<ast::Body>) -> Vec<Step> {
    let mut steps = Vec::new();
    for step in sequence.iter().flat_map(ast::Body::steps) {
        let (range, mut bodies) = (step.range(), step.bodies());
        let kind = match &step {
            ast::Step::Braced(_) => {
                steps.extend(body(bodies.next()));
                continue;
            }
            ast::Step::Atomic(_) => StepKind::Atomic(body(bodies.next())),
            ast::Step::If(_) => {
                StepKind::If(test(step.condition()), body(bodies.next()), body(bodies.next()))
            }
            ast::Step::While(_) => StepKind::While(test(step.condition()), body(bodies.next())),
            ast::Step::Action(action) => StepKind::Action {
                receiver: action.receiver().map(|it| literal(&it)),
                call: named(step.literal(), range),
                until: test(action.stopping_condition()),
            },
            ast::Step::ExternalAction(_) => StepKind::External(named(step.literal(), range)),
            ast::Step::DirectUpdate(update) => {
                StepKind::DirectUpdate { adds: update.adds(), belief: named(step.literal(), range) }
            }
            ast::Step::Test(it) => StepKind::Test(test(Some(it.clone()))),
        };
        steps.push(Step { kind, range });
    }
    steps
}

fn test(test: Option<ast::Test>) -> Vec<Query> {
    let lower = |part: ast::TestPart| {
        let receiver = part.receiver().map(|it| literal(&it));
        if let Some(nested) = part.nested() {
            let inherit = |query: Query| Query { receiver: query.receiver.or(receiver.clone()), ..query };
            return self::test(Some(nested)).into_iter().map(inherit).collect();
        }
        let kind = match part.letter().as_ref().map(|letter| letter.text()) {
            Some("G") if part.is_exact() => TestKind::WholeGoal,
            Some("G") => TestKind::Goal,
            Some("P") => TestKind::Plan,
            _ => TestKind::Belief,
        };
        vec![Query { receiver, kind, formula: required(part.query(), part.range()) }]
    };
    test.iter().flat_map(ast::Test::parts).flat_map(lower).collect()
}

fn required(view: Option<term::Expr>, parent: TextRange) -> Expr {
    view.map_or(Expr { kind: ExprKind::Missing, range: parent }, |it| expr(&it))
}

fn named(view: Option<term::Literal>, parent: TextRange) -> Expr {
    required(view.map(term::Expr::Literal), parent)
}

fn literal(literal: &term::Literal) -> Expr {
    let kind = match literal.name() {
        None => ExprKind::Missing,
        Some(name) if name.kind() == SyntaxKind::Variable && literal.argument_list().is_none() => {
            ExprKind::Variable(name.text().into())
        }
        Some(name) => {
            let quoted = name.text().strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
            let text = quoted.map_or(name.text().into(), |quoted| unescaped(&quoted.replace("''", "'")));
            ExprKind::Compound(
                Spanned::new(text, name.text_range()),
                literal.arguments().map(|it| expr(&it)).collect(),
            )
        }
    };
    Expr { kind, range: literal.range() }
}

/// A backslash that starts no known escape stays.
fn unescaped(text: &str) -> SmolStr {
    let mut characters = text.chars().peekable();
    std::iter::from_fn(|| {
        let character = characters.next()?;
        Some(match characters.next_if(|next| character == '\\' && "nt\\'\"".contains(*next)) {
            Some('n') => '\n',
            Some('t') => '\t',
            escaped => escaped.unwrap_or(character),
        })
    })
    .collect()
}

fn expr(view: &term::Expr) -> Expr {
    let range = view.range();
    let kind = match view {
        term::Expr::Literal(it) => return literal(it),
        term::Expr::Parenthesized(group) => return required(group.inner(), range),
        term::Expr::Braced(_) => ExprKind::Missing,
        term::Expr::Constant(constant) => match (constant.number(), constant.string()) {
            (Some(number), _) => ExprKind::Number(number),
            (_, text) => {
                ExprKind::Compound(Spanned::new(unescaped(&text.unwrap_or_default()), range), Vec::new())
            }
        },
        term::Expr::List(list) => ExprKind::List(
            list.items().map(|it| expr(&it)).collect(),
            list.tails().next().map(|tail| Box::new(expr(&tail))),
        ),
        term::Expr::Unary(unary) => match (unary.operator(), required(unary.operand(), range)) {
            (Some(sign), Expr { kind: ExprKind::Number(number), .. }) if sign.text() == "-" => {
                ExprKind::Number(-number)
            }
            (Some(operator), operand) => {
                ExprKind::Compound(Spanned::new(operator.text().into(), operator.text_range()), vec![operand])
            }
            (None, _) => ExprKind::Missing,
        },
        term::Expr::Chain(chain) => {
            let text = |operator: Option<fleece_syntax::SyntaxToken>| {
                operator.map(|it| SmolStr::new(it.text())).unwrap_or_default()
            };
            ExprKind::Chain(
                chain.links().map(|(operator, operand)| (text(operator), expr(&operand))).collect(),
            )
        }
    };
    Expr { kind, range }
}
