//! Internal actions and functions that are not built in, and what their code does to the agent.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Answer, Bindings, Choices, Clause, Fault, Kind, Node, Renaming, Term, Var};
use fleece_runtime::{Callee, Errand, Ticket, Turn, Usage};

use super::{Cycle, Sequel};
use crate::agenda::Wait;
use crate::agent::Task;
use crate::failure::Failure;
use crate::intention::Event;

/// The action behind the answers so far, which asks for more. No program can write this name.
const MORE: &str = "#more";

/// The open variables of a resolved call, in the order in which its answers give their values.
fn variables_of(call: &Term) -> Term {
    let mut renaming = Renaming::default();
    renaming.apply(call);
    Term::list(renaming.old_slots().map(|slot| Term::Var(Var::new(slot, symbol::UNDERSCORE))))
}

/// That the first variables have the values of an answer, which may leave out the last.
fn agreement(variables: &Term, answer: &Term, bindings: &mut Bindings) -> [Term; 2] {
    let answer = Clause::new(answer);
    let values = bindings.adopt(&answer.head, answer.slots);
    let (variables, values): (Vec<Term>, Vec<Term>) =
        variables.items().cloned().zip(values.items().cloned()).unzip();
    [Term::list(variables), Term::list(values)]
}

pub(super) fn take_answer(call: &Term, answer: &Term, bindings: &mut Bindings) {
    let [variables, values] = agreement(&variables_of(call), answer, bindings);
    bindings.unify(&variables, &values);
    bindings.commit();
}

impl Cycle<'_, '_> {
    pub(super) fn is_foreign(&self, name: Sym) -> bool {
        self.agent.program.extras.actions.contains_key(&name)
            || self.context.callee(name).is_some()
            || name.as_str() == MORE
    }

    pub(super) fn call_foreign(
        &mut self,
        node: &Node,
        base: u32,
        usage: Usage,
        bindings: &mut Bindings,
    ) -> Result<Answer, Failure> {
        let arguments: Vec<Term> =
            node.arguments.iter().map(|it| bindings.resolve_at(it, base, self)).collect();
        if bindings.has_fault() {
            return Ok(Answer::No);
        } else if let (MORE, [name, ticket, variables]) = (node.functor.as_str(), &arguments[..]) {
            let Some((name, callee)) = name.as_name().and_then(|it| Some((it, self.context.callee(it)?)))
            else {
                return Ok(Answer::No);
            };
            let turn = self.context.call_again(callee, ticket.as_number().unwrap_or_default() as Ticket);
            let turn = self.run_errands(callee, turn);
            return answers(name, variables, turn, bindings);
        }
        let call = Term::node(Kind::Action, node.functor, arguments);
        if let Some(action) = self.agent.program.extras.actions.get(&node.functor).cloned() {
            let rows = action(Clause::new(&call).head.arguments(), self).map_err(Failure::in_action)?;
            let rows: Vec<Term> =
                rows.iter().map(Clause::new).map(|it| bindings.adopt(&it.head, it.slots)).collect();
            return Ok(Answer::Each(
                Term::list(call.arguments().iter().cloned()),
                Choices::Items(Term::list(rows)),
            ));
        }
        let Some(callee) = self.context.callee(node.functor) else { return Ok(Answer::No) };
        let turn = self.context.call(callee, Clause::new(&call).head, usage);
        match self.run_errands(callee, turn) {
            Turn::Later(ticket) if usage == Usage::Step => {
                self.sequel = Some(Sequel::Wait(Wait::Action(call, Some(ticket)), None));
                Ok(Answer::Yes)
            }
            turn => answers(node.functor, &variables_of(&call), turn, bindings),
        }
    }

    pub(super) fn foreign_value(&mut self, class: Sym, arguments: &[Term]) -> Option<f64> {
        let callee = self.context.callee(class)?;
        let call = Clause::new(&Term::node(Kind::Action, class, arguments.iter().cloned())).head;
        let turn = self.context.call(callee, call, Usage::Function);
        match self.run_errands(callee, turn) {
            Turn::Answers(answers, _) => answers.first()?.items().next()?.as_number(),
            Turn::Refused(refusal) => {
                self.warn(format!("the function `{class}` failed: {}", refusal.reason));
                None
            }
            _ => None,
        }
    }

    /// Up to the turn that is none.
    fn run_errands(&mut self, callee: Callee, mut turn: Turn) -> Turn {
        while let Turn::Errand(errand) = &turn {
            let mut events = Vec::new();
            let answer = self.run_errand(errand, &mut events);
            events.into_iter().for_each(|event| self.post(event));
            turn = self.context.reply(callee, answer);
        }
        turn
    }

    /// Between two cycles.
    pub fn run_errand_alone(&mut self, errand: &Errand) -> Vec<Term> {
        let mut events = Vec::new();
        let answer = self.run_errand(errand, &mut events);
        self.agent.tasks.extend(events.into_iter().map(Task::Post));
        answer
    }

    fn run_errand(&mut self, errand: &Errand, events: &mut Vec<Event>) -> Vec<Term> {
        match errand {
            Errand::Beliefs(None) => return self.agent.beliefs.clauses().map(Clause::to_term).collect(),
            Errand::Beliefs(Some(pattern)) => {
                return self.agent.beliefs.matching(pattern).map(Clause::to_term).collect();
            }
            Errand::Believe(belief) => return self.store(Clause::new(belief), false).into_iter().collect(),
            Errand::Forget(belief) => {
                return self
                    .forget(belief, &mut Bindings::new(Clause::new(belief).slots))
                    .into_iter()
                    .collect();
            }
            Errand::Post(operator, literal) => events.push(Event::new(*operator, literal)),
            Errand::Send { receiver, performative, content } => {
                let message = self.context.message(*performative, content.clone());
                return self.context.send(*receiver, message).then_some(Term::TRUE).into_iter().collect();
            }
            Errand::Print(_) if self.agent.options.verbose == 0 => {}
            Errand::Print(text) => self.context.print(&format!("[{}] {text}\n", self.context.name())),
        }
        Vec::new()
    }
}

/// As a formula: one of the answers so far, or else one of those that the call has yet to give.
fn answers(name: Sym, variables: &Term, turn: Turn, bindings: &mut Bindings) -> Result<Answer, Failure> {
    let (answers, more) = match turn {
        Turn::Answers(answers, more) => (answers, more),
        Turn::Refused(refusal) => return Err(Failure::refused("internal_action", refusal)),
        Turn::Later(_) => {
            return Err(Failure::unknown(format!(
                "`{name}` takes time, so it cannot be used in a condition"
            )));
        }
        Turn::Errand(_) | Turn::Broken(_) => {
            bindings.fail_with(Fault::Interrupted);
            return Ok(Answer::No);
        }
    };
    let ask_again = |ticket| {
        Term::node(
            Kind::Action,
            Sym::new(MORE),
            [Term::named(name), Term::number(ticket as f64), variables.clone()],
        )
    };
    let known = answers
        .iter()
        .map(|it| Term::node(Kind::Relation, symbol::UNIFY, agreement(variables, it, bindings)));
    let ways: Vec<Term> = known.chain(more.map(ask_again)).collect();
    let formula = ways.into_iter().rev().reduce(|rest, way| Term::node(Kind::Logic, symbol::OR, [way, rest]));
    Ok(formula.map_or(Answer::No, |formula| Answer::Ask(formula, Default::default())))
}
