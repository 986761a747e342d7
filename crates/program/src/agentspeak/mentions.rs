//! What each name in a module means where it stands.

use fleece_logic::Kind;
use fleece_syntax::{TextRange, TextSize};

use smol_str::SmolStr;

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
const NEW_GOAL: Meaning = meaning(Sort::Goal, Role::Adds);
const NEW_BELIEF: Meaning = meaning(Sort::Belief, Role::Adds);

#[derive(Default)]
struct Collector {
    mentions: Vec<Mention>,
    clause: TextRange,
    /// Of the message at hand.
    receiver: Option<SmolStr>,
}

/// In the order of the text.
pub fn mentions(module: &Module) -> Vec<Mention> {
    let mut collector = Collector::default();
    collector.items(&module.items);
    collector.mentions.sort_by_key(|mention| mention.name_range.start());
    collector.mentions
}

/// Those of the `beliefs` or `goals` that a project gives an agent. `text` is their list, from `start` in its file.
pub(crate) fn initial_mentions(agent: &str, are_goals: bool, text: &str, start: TextSize) -> Vec<Mention> {
    let collector = Collector { receiver: Some(agent.into()), ..Collector::default() };
    let meant = if are_goals { NEW_GOAL } else { NEW_BELIEF };
    // The space keeps each name at its offset.
    let bracketed = format!("[{}]", text.replace("\\\"", " \""));
    let mentions = collector.embedded(&bracketed, start, Meaning { is_sent: true, ..meant });
    // Without quotes around the text, the added brackets stand for nothing in the file.
    let clause = TextRange::at(start, TextSize::of(text));
    mentions.into_iter().map(|mention| Mention { clause, ..mention }).collect()
}

impl Collector {
    /// The mentions in a term that a file holds as text, from `start`, without the brackets that `bracketed` has.
    fn embedded(mut self, bracketed: &str, start: TextSize, meant: Meaning) -> Vec<Mention> {
        let Ok(term) = super::lower_term(bracketed) else { return Vec::new() };
        self.clause(&term, meant);
        let moved = |range: TextRange| (range + start).checked_sub(TextSize::of('[')).unwrap_or_default();
        for mention in &mut self.mentions {
            (mention.name_range, mention.clause) = (moved(mention.name_range), moved(mention.clause));
            mention.qualifier.prefix = mention.qualifier.prefix.map(moved);
        }
        self.mentions
    }

    /// Older programs give events and plans as strings, and `.puts` reads the variables in its `#{…}`.
    fn text(&mut self, action: &str, position: usize, argument: &Expr, meant: Meaning) {
        let Some(text) = argument.as_text() else { return };
        // The spaces stand for the backslashes, and keep each name at its offset.
        let (text, start) =
            (text.replace('"', " \"").replace('\n', "  "), argument.range.start() + TextSize::of('"'));
        if TextSize::of(&text) + TextSize::of("\"\"") != argument.range.len() {
            return;
        }
        let is_code =
            matches!((action, position), (".wait" | ".add_plan" | ".relevant_plans", 0) | (".at", 1))
                || (meant.is_sent && meant.sort == Sort::Term && text.starts_with(['+', '-', '@']));
        if is_code {
            let code = format!("{{{}}}", text.trim_end().trim_end_matches('.'));
            self.mentions.extend(Collector::default().embedded(&code, start, meant));
        } else if action == ".puts" {
            for (at, opener) in text.match_indices("#{") {
                let Some((term, _)) = text[at + opener.len()..].split_once('}') else { continue };
                let start = start + TextSize::of(&text[..at + opener.len()]);
                let found = Collector::default().embedded(&format!("[{term}]"), start, DATA);
                self.mentions.extend(found.into_iter().map(|it| Mention { clause: self.clause, ..it }));
            }
        }
    }

    fn items(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::Belief(belief) => self.clause(belief, meaning(Sort::Belief, Role::Defines)),
                Item::Goal(goal) => self.clause(goal, NEW_GOAL),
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
                    self.registered_function(call);
                    self.items(items);
                }
            }
        }
    }

    /// `register_function("my.twice", 1, "twice")` queries `twice/2`, whose last argument is the result.
    fn registered_function(&mut self, call: &Literal) {
        if let ("register_function", [_, Expr { kind: ExprKind::Number(arity), .. }, predicate]) =
            (call.name.as_str(), &*call.arguments)
            && let Some(name) = predicate.as_text().filter(|name| !name.is_empty() && name.is_ascii())
        {
            let range =
                TextRange::at(predicate.range.start() + TextSize::of('"'), TextSize::of(name.as_str()));
            let subject = Subject::new(name.clone(), (*arity as usize).min(usize::from(u8::MAX)) + 1);
            self.mentions.push(Mention::new(Sort::Belief, Role::Uses, subject, range, self.clause));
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
                        "!" | "!!" => NEW_GOAL,
                        "?" => QUERY,
                        "-" | "--" => meaning(Sort::Belief, Role::Removes),
                        _ => NEW_BELIEF,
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
                let goal = if outer.role == Role::Adds && trigger.operator == "+!" { NEW_GOAL } else { GOAL };
                self.expr(&trigger.literal, if trigger.operator.ends_with('!') { goal } else { QUERY })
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
            let is_whole = literal.kind == Kind::Variable && (outer.sort != Sort::Term || outer.is_sent);
            self.mentions.push(Mention {
                qualifier: qualifier.clone(),
                is_sent: outer.is_sent,
                receiver: self.receiver.clone().filter(|_| outer.is_sent),
                stands_for: is_whole.then_some((outer.sort, outer.role)),
                ..mention
            });
        }
        if name.ends_with(".send") || name.ends_with(".broadcast") {
            let receiver = arguments.first().filter(|_| name.ends_with(".send"));
            self.receiver = receiver.and_then(|it| it.as_name().or(it.as_text())).cloned();
        }
        let builtin = match literal.kind {
            Kind::Action => actions::action(name),
            Kind::Function => actions::function(name),
            _ => None,
        };
        // A call that is half typed lacks its last arguments.
        let arity =
            (arguments.len()..arguments.len() + 3).find(|&arity| builtin.is_some_and(|it| it.takes(arity)));
        for (position, argument) in arguments.iter().enumerate() {
            let inner = match builtin.zip(arity).map(|(builtin, arity)| builtin.mode(arity, position)) {
                Some(Mode::Query) => QUERY,
                Some(Mode::Goal) => GOAL,
                Some(Mode::Added) => NEW_BELIEF,
                Some(Mode::Removed) => meaning(Sort::Belief, Role::Removes),
                Some(Mode::Content) => {
                    content(arguments[..position].last().and_then(Expr::as_name).map_or("", |name| name))
                }
                _ if matches!((name.as_str(), position), (".at", 1) | (".signal", 0)) => {
                    meaning(Sort::Term, Role::Adds)
                }
                _ if name == ".include" && position == 1 => meaning(Sort::Namespace, Role::Defines),
                _ => DATA,
            };
            self.expr(argument, inner);
            self.text(name, position, argument, inner);
        }
        literal.annotations.iter().for_each(|annotations| self.expr(annotations, DATA));
    }
}

fn content(performative: &str) -> Meaning {
    let meant = match performative {
        "tell" | "signal" => NEW_BELIEF,
        "untell" => meaning(Sort::Belief, Role::Removes),
        "achieve" => NEW_GOAL,
        "unachieve" => GOAL,
        "askOne" | "askAll" => QUERY,
        _ => DATA,
    };
    Meaning { is_sent: true, ..meant }
}
