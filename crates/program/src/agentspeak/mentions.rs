//! What each name in a module means where it stands.

use fleece_logic::Kind;
use fleece_syntax::{TextRange, TextSize};

use super::actions::{self, Mode};
use super::module::{Expr, ExprKind, Item, Literal, Module, Plan, Step, StepKind, Trigger};
use crate::{Mention, Role, Sort, Subject};

/// What a literal means in some position.
#[derive(Clone, Copy)]
struct Meaning {
    sort: Sort,
    role: Role,
    is_sent: bool,
}

const fn meaning(sort: Sort, role: Role) -> Meaning {
    Meaning { sort, role, is_sent: false }
}

const DATA: Meaning = meaning(Sort::Term, Role::Uses);
const QUERY: Meaning = meaning(Sort::Belief, Role::Uses);
const GOAL: Meaning = meaning(Sort::Goal, Role::Uses);

#[derive(Default)]
struct Collector {
    mentions: Vec<Mention>,
    clause: TextRange,
}

/// In the order of the text.
pub fn mentions(module: &Module) -> Vec<Mention> {
    let mut collector = Collector::default();
    collector.items(&module.items);
    collector.mentions.sort_by_key(|mention| mention.name_range.start());
    collector.mentions
}

impl Collector {
    fn items(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::Belief(belief) => self.clause(belief, meaning(Sort::Belief, Role::Defines)),
                Item::Goal(goal) => self.clause(goal, GOAL),
                Item::Namespace(name) | Item::Include { namespace: Some(name), .. } => {
                    self.clause(name, meaning(Sort::Namespace, Role::Defines));
                }
                Item::Include { .. } => {}
                Item::Plan(plan) => {
                    self.clause = plan.range;
                    self.plan(plan);
                }
                Item::Directive { call, range, items } => {
                    self.clause = *range;
                    call.arguments.iter().for_each(|argument| self.expr(argument, DATA));
                    self.items(items);
                }
            }
        }
    }

    fn clause(&mut self, expr: &Expr, meaning: Meaning) {
        self.clause = expr.range;
        self.expr(expr, meaning);
    }

    fn plan(&mut self, plan: &Plan) {
        if let Some(label) = &plan.label {
            self.expr(label, meaning(Sort::Label, Role::Defines));
        }
        let Trigger { operator, literal } = &plan.trigger;
        let sort = if operator.ends_with('!') { Sort::Goal } else { Sort::Belief };
        self.expr(
            literal,
            meaning(
                sort,
                if matches!(operator.as_str(), "+!" | "+?") { Role::Defines } else { Role::Reacts },
            ),
        );
        plan.context.iter().chain(&plan.goal_condition).for_each(|condition| self.expr(condition, QUERY));
        self.body(&plan.body);
        plan.sub_plans.iter().flatten().for_each(|plan| self.plan(plan));
    }

    fn body(&mut self, steps: &[Step]) {
        for step in steps {
            match &step.kind {
                StepKind::Formula(operator, formula) => self.expr(
                    formula,
                    match operator.as_str() {
                        "" => meaning(Sort::Action, Role::Uses),
                        "!" | "!!" => GOAL,
                        "?" => QUERY,
                        "-" | "--" => meaning(Sort::Belief, Role::Removes),
                        _ => meaning(Sort::Belief, Role::Adds),
                    },
                ),
                StepKind::If(branches) => {
                    for (condition, body) in branches {
                        condition.iter().for_each(|condition| self.expr(condition, QUERY));
                        self.body(body);
                    }
                }
                StepKind::For(condition, body) | StepKind::While(condition, body) => {
                    self.expr(condition, QUERY);
                    self.body(body);
                }
                StepKind::Fork { branches, .. } => self.body(branches),
            }
        }
    }

    fn expr(&mut self, expr: &Expr, outer: Meaning) {
        match &expr.kind {
            ExprKind::Missing | ExprKind::Number(_) | ExprKind::Text(_) => {}
            ExprKind::Literal(literal) => self.literal(literal, outer),
            ExprKind::Namespace(name, namespace) => {
                let role = if outer.sort == Sort::Namespace && name != "this_ns" {
                    Role::Defines
                } else {
                    Role::Uses
                };
                let mut mention = Mention::new(
                    Sort::Namespace,
                    role,
                    Subject::new(name.clone(), 0),
                    expr.range,
                    self.clause,
                );
                mention.qualifier.namespace = namespace.clone();
                self.mentions.push(mention);
            }
            ExprKind::List(items, tail) => {
                items
                    .iter()
                    .chain(tail.as_deref())
                    .for_each(|item| self.expr(item, if outer.is_sent { outer } else { DATA }));
            }
            ExprKind::Unary(operator, operand) => {
                self.expr(operand, if operator == "not" { outer } else { DATA })
            }
            ExprKind::Chain(links) => {
                for (operator, operand) in links {
                    self.expr(operand, if matches!(operator.as_str(), "&" | "|") { outer } else { DATA });
                }
            }
            ExprKind::Trigger(trigger) => {
                self.expr(&trigger.literal, if trigger.operator.ends_with('!') { GOAL } else { QUERY })
            }
            ExprKind::Body(steps) => match &steps[..] {
                // Where an event is waited for, `{ +b }` adds nothing.
                [Step { kind: StepKind::Formula(_, event), .. }] if outer.sort == Sort::Belief => {
                    self.expr(event, outer)
                }
                steps => self.body(steps),
            },
            ExprKind::Plan(plan) => self.plan(plan),
            ExprKind::Rule(parts) => {
                self.expr(&parts[0], meaning(Sort::Belief, Role::Defines));
                self.expr(&parts[1], QUERY);
            }
        }
    }

    fn literal(&mut self, literal: &Literal, outer: Meaning) {
        let Literal { name, qualifier, arguments, .. } = literal;
        if let (Some(variable), Some(prefix)) = (&qualifier.variable, qualifier.prefix) {
            let range = TextRange::at(prefix.start(), TextSize::of(variable.as_str()));
            self.mentions.push(Mention::new(
                Sort::Variable,
                Role::Uses,
                Subject::new(variable.clone(), 0),
                range,
                self.clause,
            ));
        }
        let own = match literal.kind {
            Kind::Variable => meaning(Sort::Variable, Role::Uses),
            Kind::Action => meaning(Sort::InternalAction, Role::Uses),
            Kind::Function => meaning(Sort::Function, Role::Uses),
            _ => outer,
        };
        if !literal.name_range.is_empty() && !matches!(name.as_str(), "true" | "false") {
            let subject = Subject { name: name.clone(), arity: arguments.len(), negated: literal.negated };
            let mention = Mention::new(own.sort, own.role, subject, literal.name_range, self.clause);
            self.mentions.push(Mention { qualifier: qualifier.clone(), is_sent: own.is_sent, ..mention });
        }
        let builtin = match literal.kind {
            Kind::Action => actions::action(name),
            Kind::Function => actions::function(name),
            _ => None,
        };
        for (position, argument) in arguments.iter().enumerate() {
            let inner = match builtin.map(|builtin| builtin.mode(arguments.len(), position)) {
                Some(Mode::Query) => QUERY,
                Some(Mode::Goal) => GOAL,
                Some(Mode::Added) => meaning(Sort::Belief, Role::Adds),
                Some(Mode::Removed) => meaning(Sort::Belief, Role::Removes),
                Some(Mode::Content) => {
                    content(arguments[..position].last().and_then(Expr::as_name).map_or("", |name| name))
                }
                _ if name == ".include" && position == 1 => meaning(Sort::Namespace, Role::Defines),
                _ => DATA,
            };
            self.expr(argument, inner);
        }
        literal.annotations.iter().for_each(|annotations| self.expr(annotations, DATA));
    }
}

fn content(performative: &str) -> Meaning {
    let meant = match performative {
        "tell" | "signal" => meaning(Sort::Belief, Role::Adds),
        "untell" => meaning(Sort::Belief, Role::Removes),
        "achieve" | "unachieve" => GOAL,
        "askOne" | "askAll" => QUERY,
        _ => return DATA,
    };
    Meaning { is_sent: true, ..meant }
}
