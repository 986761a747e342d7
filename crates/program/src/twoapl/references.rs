//! What a 2APL module names: its beliefs, goals and procedures, and the other modules that it loads.

use fleece_logic::Term;
use fleece_syntax::TextRange;
use smol_str::SmolStr;

use super::interface::pattern;
use super::module::{Expr, ExprKind, Module, Query, RuleHead, Step, StepKind, TestKind};
use super::{Action, FileReference};
use crate::{Mention, Role, Sort, Subject};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct References {
    /// In the order of the text.
    pub mentions: Vec<Mention>,
    pub outline: Outline,
    /// Where each of the outline's files is named.
    pub file_ranges: Vec<TextRange>,
}

/// What an instance needs of a file. It holds no positions, so most edits leave it as it is.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline {
    pub files: Vec<FileReference>,
    pub interface: Vec<Term>,
    pub creations: Vec<Creation>,
    pub activations: Vec<Activation>,
}

/// How a plan names an instance.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Id {
    Name(SmolStr),
    /// A variable of the n-th plan or rule that creates or activates anything.
    Variable(usize, SmolStr),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Creation {
    /// An index into [`Outline::files`].
    pub file: usize,
    pub id: Id,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Activation {
    pub id: Id,
    /// `include`, rather than `seclude` or `execute`.
    pub shares: bool,
}

#[derive(Default)]
struct Collector {
    found: References,
    clause: TextRange,
    /// The clauses that have named an instance by a variable.
    managing_clauses: Vec<TextRange>,
    receiver: Option<SmolStr>,
}

pub fn references(module: &Module) -> References {
    let mut collector = Collector::default();
    collector.module(module);
    collector.found.mentions.sort_by_key(|mention| mention.name_range.start());
    collector.found
}

impl Collector {
    fn module(&mut self, module: &Module) {
        for include in &module.includes {
            self.file(FileReference::included(&include.value), include.range);
        }
        for entry in &module.interface {
            self.clause = entry.range;
            self.formula(entry, Sort::Belief, Role::Lists);
            self.found.outline.interface.push(pattern(entry));
        }
        for update in &module.updates {
            self.clause = update.range;
            update
                .precondition
                .iter()
                .for_each(|condition| self.formula(condition, Sort::Belief, Role::Uses));
            self.atom(&update.head, Sort::Update, Role::Defines);
            update.effects.iter().for_each(|effect| self.formula(effect, Sort::Belief, Role::Adds));
        }
        for belief in &module.beliefs {
            self.clause = belief.range;
            self.atom(&belief.value.0, Sort::Belief, Role::Defines);
            belief.value.1.iter().for_each(|body| self.formula(body, Sort::Belief, Role::Uses));
        }
        for directive in &module.directives {
            self.clause = directive.range;
            self.formula(directive, Sort::Belief, Role::Uses);
        }
        for goal in &module.goals {
            self.clause = goal.range;
            self.formula(goal, Sort::Goal, Role::Adds);
        }
        for plan in &module.plans {
            self.clause = plan.range;
            self.steps(&plan.value);
        }
        for rule in &module.rules {
            self.clause = rule.range;
            match &rule.head {
                RuleHead::Goal(goal) => {
                    goal.iter().for_each(|goal| self.formula(goal, Sort::Goal, Role::Defines))
                }
                RuleHead::Call(call) => {
                    self.atom(call, Sort::Procedure, Role::Defines);
                    if let Some(("message", [_, _, .., content])) = call.as_compound() {
                        self.message(content, Role::Defines, None);
                    }
                }
                RuleHead::Repair(plan) => {
                    // A pattern does nothing, so it only mentions.
                    let (outline, ranges, known) =
                        (self.found.outline.clone(), self.found.file_ranges.len(), self.found.mentions.len());
                    self.steps(plan);
                    self.found.mentions[known..].iter_mut().for_each(|mention| mention.role = Role::Reacts);
                    self.found.outline = outline;
                    self.found.file_ranges.truncate(ranges);
                }
            }
            self.formula(&rule.guard, Sort::Belief, Role::Uses);
            self.steps(&rule.body);
        }
    }

    fn file(&mut self, file: FileReference, range: TextRange) -> usize {
        self.found.outline.files.push(file);
        self.found.file_ranges.push(range);
        self.found.file_ranges.len() - 1
    }

    fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            match &step.kind {
                StepKind::Action { receiver, call, until } => self.action(receiver.as_ref(), call, until),
                StepKind::External(call) => self.data(call),
                StepKind::DirectUpdate { adds, belief } => {
                    self.atom(belief, Sort::Belief, if *adds { Role::Adds } else { Role::Removes })
                }
                StepKind::Test(test) => self.test(test, None),
                StepKind::If(test, then, otherwise) => {
                    self.test(test, None);
                    self.steps(then);
                    self.steps(otherwise);
                }
                StepKind::While(test, body) => {
                    self.test(test, None);
                    self.steps(body);
                }
                StepKind::Atomic(body) => self.steps(body),
            }
        }
    }

    /// `instance` is whom a stopping condition asks.
    fn test(&mut self, test: &[Query], instance: Option<&Expr>) {
        for query in test {
            query.receiver.iter().for_each(|receiver| self.instance(receiver, Role::Uses));
            self.receiver = query.receiver.as_ref().or(instance).and_then(name_of);
            match query.kind {
                TestKind::Belief => self.formula(&query.formula, Sort::Belief, Role::Uses),
                TestKind::Goal | TestKind::WholeGoal => self.formula(&query.formula, Sort::Goal, Role::Uses),
                TestKind::Plan => self.data(&query.formula),
            }
            self.receiver = None;
        }
    }

    fn action(&mut self, receiver: Option<&Expr>, call: &Expr, until: &[Query]) {
        receiver.iter().for_each(|receiver| self.instance(receiver, Role::Uses));
        let Some((name, arguments)) = call.as_compound() else { return self.data(call) };
        self.receiver = receiver.and_then(name_of);
        let action = Action::of(name, arguments.len(), receiver.is_some());
        let mut formulas = |sort, role| arguments.iter().for_each(|it| self.formula(it, sort, role));
        match action {
            Action::AdoptFirst | Action::AdoptLast => formulas(Sort::Goal, Role::Adds),
            Action::DropGoal | Action::DropSubgoals | Action::DropSupergoals => {
                formulas(Sort::Goal, Role::Removes)
            }
            Action::UpdateBeliefs => formulas(Sort::Belief, Role::Adds),
            Action::Create => self.creation(arguments),
            Action::Clone => arguments
                .iter()
                .zip([Role::Uses, Role::Defines])
                .for_each(|(it, role)| self.instance(it, role)),
            Action::Include | Action::Seclude | Action::Exclude | Action::Release => {
                arguments.iter().for_each(|instance| self.instance(instance, Role::Uses))
            }
            Action::Send => {
                self.data(call);
                if let [receiver, .., content] = arguments {
                    self.message(content, Role::Adds, receiver.as_compound().map(|(name, _)| name.into()));
                }
            }
            Action::Skip | Action::Print | Action::Execute => self.data(call),
            Action::Update => self.atom(call, Sort::Update, Role::Uses),
            Action::Call => self.atom(call, Sort::Procedure, Role::Uses),
        }
        self.receiver = None;
        let activated = match action {
            Action::Include | Action::Seclude => arguments.first(),
            Action::Execute => receiver,
            _ => None,
        };
        if let Some(id) = activated.and_then(|instance| self.id(instance)) {
            self.found.outline.activations.push(Activation { id, shares: action == Action::Include });
        }
        self.test(until, activated);
    }

    fn message(&mut self, content: &Expr, role: Role, receiver: Option<SmolStr>) {
        let ExprKind::Compound(name, arguments) = &content.kind else { return };
        let subject = Subject::new(name.value.clone(), arguments.len());
        let mention = Mention::new(Sort::Message, role, subject, name.range, self.clause);
        self.found.mentions.push(Mention { is_sent: role == Role::Adds, receiver, ..mention });
    }

    fn creation(&mut self, arguments: &[Expr]) {
        arguments.last().into_iter().for_each(|instance| self.instance(instance, Role::Defines));
        let [module, instance] = arguments else { return };
        self.data(module);
        if let (Some((name, [])), Some(id)) = (module.as_compound(), self.id(instance)) {
            let file = self.file(FileReference::created(name), module.range);
            self.found.outline.creations.push(Creation { file, id });
        }
    }

    fn id(&mut self, instance: &Expr) -> Option<Id> {
        let ExprKind::Variable(name) = &instance.kind else { return name_of(instance).map(Id::Name) };
        if self.managing_clauses.last() != Some(&self.clause) {
            self.managing_clauses.push(self.clause);
        }
        Some(Id::Variable(self.managing_clauses.len(), name.clone()))
    }

    fn instance(&mut self, instance: &Expr, role: Role) {
        self.atom(instance, Sort::Instance, role);
    }

    fn formula(&mut self, formula: &Expr, sort: Sort, role: Role) {
        match &formula.kind {
            ExprKind::Chain(links)
                if links
                    .iter()
                    .all(|(it, _)| matches!(it.as_str(), "" | "and" | "or" | "," | ";" | "->")) =>
            {
                links.iter().for_each(|(_, operand)| self.formula(operand, sort, role));
            }
            _ => match formula.as_compound() {
                Some(("true" | "!", [])) => {}
                Some(("not" | "\\+", [operand])) => {
                    self.formula(operand, sort, if role == Role::Adds { Role::Removes } else { role })
                }
                Some(("once" | "ignore" | "call" | "forall", queries)) if role == Role::Uses => {
                    queries.iter().for_each(|query| self.formula(query, sort, role))
                }
                Some(("assert" | "asserta" | "assertz", [clause])) => match &clause.kind {
                    ExprKind::Chain(links) if links.len() == 2 && links[1].0 == ":-" => {
                        self.formula(&links[0].1, sort, Role::Adds);
                        self.formula(&links[1].1, sort, Role::Uses);
                    }
                    _ => self.formula(clause, sort, Role::Adds),
                },
                Some(("retract" | "retractall", [fact])) => self.formula(fact, sort, Role::Removes),
                Some(("findall" | "bagof" | "setof", [template, query, list])) => {
                    self.data(template);
                    self.formula(query, sort, role);
                    self.data(list);
                }
                _ => self.atom(formula, sort, role),
            },
        }
    }

    fn atom(&mut self, atom: &Expr, sort: Sort, role: Role) {
        if let ExprKind::Compound(name, arguments) = &atom.kind {
            let mention = Mention::new(
                sort,
                role,
                Subject::new(name.value.clone(), arguments.len()),
                name.range,
                self.clause,
            );
            self.found.mentions.push(Mention {
                pattern: Some(pattern(atom)),
                receiver: self.receiver.clone(),
                ..mention
            });
        }
        self.data(atom);
        if let (ExprKind::Variable(_), Some(variable)) = (&atom.kind, self.found.mentions.last_mut()) {
            variable.stands_for = Some((sort, role));
        }
    }

    /// Only the variables of a term mean something.
    fn data(&mut self, term: &Expr) {
        match &term.kind {
            ExprKind::Variable(name) => {
                self.found.mentions.push(Mention::new(
                    Sort::Variable,
                    Role::Uses,
                    Subject::new(name.clone(), 0),
                    term.range,
                    self.clause,
                ));
            }
            ExprKind::Compound(_, arguments) => arguments.iter().for_each(|argument| self.data(argument)),
            ExprKind::List(items, tail) => {
                items.iter().chain(tail.as_deref()).for_each(|item| self.data(item))
            }
            ExprKind::Chain(links) => links.iter().for_each(|(_, operand)| self.data(operand)),
            ExprKind::Missing | ExprKind::Number(_) => {}
        }
    }
}

fn name_of(instance: &Expr) -> Option<SmolStr> {
    match &instance.kind {
        ExprKind::Variable(name) => Some(name.clone()),
        ExprKind::Compound(name, _) => Some(name.value.clone()),
        _ => None,
    }
}
