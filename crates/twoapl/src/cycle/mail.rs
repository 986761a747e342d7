//! Messages and events. The instances of a sharing scope have one pool of them.

use fleece_logic::{Bindings, Key, Origin, Sym, Term};
use fleece_program::twoapl::prolog;
use fleece_runtime::{Message, Record};

use super::Cycle;
use super::steps::{Outcome, Step};
use crate::plan::{Plan, Scope};
use crate::print::show;
use crate::registry::Holder;

fn is_of_kind(item: &Term, kind: &str) -> bool {
    item.as_literal().is_some_and(|it| it.functor.as_str() == kind)
}

impl Cycle<'_, '_> {
    /// The arguments are the receiver, performative, language, ontology and content.
    pub(super) fn send(&mut self, step: &Step<'_>, arguments: &[Term]) -> Outcome {
        self.context.reach_out();
        if !arguments.iter().all(Term::is_ground) {
            return Err("a variable in the message has no value".into());
        }
        let (tree, receiver) = (&self.agent.tree, arguments[0].as_name());
        let sender = tree[tree.scope(step.me)[0]].id;
        let Some((receiver, carrier)) = receiver.and_then(|id| Some((id, self.carrier_for(id)?))) else {
            let lost = || {
                format!("there is no agent or instance `{}`, so this message is lost", show(&arguments[0]))
            };
            self.warn(step.instruction.origin, lost);
            return Ok(());
        };
        let item =
            Term::structure("message", [Term::named(sender)].into_iter().chain(arguments[1..].to_vec()));
        let message = self.envelope(receiver, &item);
        if self.context.is_traced() {
            self.deeds.push(Record::Message {
                from: Some(prolog::name(sender).to_owned()),
                to: prolog::name(receiver).to_owned(),
                performative: show(&arguments[1]).to_string(),
                content: show(&arguments[4]).to_string(),
                id: message.id.to_string(),
                in_reply_to: None,
            });
        }
        if !self.context.send_unrecorded(carrier, message) {
            let lost = || format!("the node of `{}` is gone, so this message is lost", show(&arguments[0]));
            self.warn(step.instruction.origin, lost);
        }
        Ok(())
    }

    /// The agent that takes an instance's mail.
    fn carrier_for(&self, id: Sym) -> Option<Sym> {
        match self.commons.registry.holder(id) {
            Some(Holder::Agent(agent)) => Some(agent),
            // Mail for an inactive instance takes a round too, so that it cannot overtake what was sent before.
            Some(Holder::Shelf(_)) => Some(self.context.name()),
            None => self.context.instance_afar(id).map(|(keeper, _)| keeper),
        }
    }

    fn envelope(&mut self, addressee: Sym, item: &Term) -> Message {
        let performative = item.arguments().get(1).and_then(Term::as_name).unwrap_or(addressee);
        Message { addressee: Some(addressee), ..self.context.message(performative, item.clone()) }
    }

    /// Gives what has arrived to its instances, wherever they are by now.
    pub(super) fn sort_arrivals(&mut self) {
        for (addressee, item) in std::mem::take(&mut self.agent.arrivals) {
            let (mut reader, serial) = (self.agent.tree.find(addressee), self.commons.registry.next_serial());
            match self.commons.registry.holder(addressee).filter(|_| reader.is_none()) {
                Some(Holder::Agent(agent)) => {
                    let message = self.envelope(addressee, &item);
                    self.context.send_unrecorded(agent, message);
                }
                Some(Holder::Shelf(shelf)) => {
                    let tree = self.commons.registry.inactive.get_mut(&shelf);
                    if let Some((index, tree)) = tree.and_then(|tree| Some((tree.find(addressee)?, tree))) {
                        tree[index].mail.push((serial, item.clone()));
                    }
                }
                None => {}
            }
            // An executed instance acts with its owner's body, so it hears that body's events too.
            while let Some(index) = reader {
                let tree = &mut self.agent.tree;
                tree[index].mail.push((serial, item.clone()));
                let executed = tree.scope(index).iter().find_map(|&member| tree.executed_by(member));
                reader = executed.filter(|_| is_of_kind(&item, "event")).and_then(|id| tree.find(id));
            }
        }
    }

    /// Each `message` or `event` goes to the first instance of its scope that has a rule for it, or is thrown away.
    pub(super) fn read_mail(&mut self, kind: &str) {
        let mut pool = Vec::new();
        for holder in 0..self.agent.tree.size() {
            if !self.agent.tree[holder].mail.is_empty() && self.runs(holder) {
                let own = self.agent.tree[holder].mail.extract_if(.., |(_, item)| is_of_kind(item, kind));
                pool.extend(own.map(|(serial, item)| (serial, holder, item)));
            }
        }
        pool.sort_by_key(|(serial, ..)| *serial);
        for (_, holder, item) in pool {
            let taken = (0..self.agent.tree.scope(holder).len()).find_map(|position| {
                let reader = Some(self.agent.tree.scope(holder)[position]).filter(|&it| self.runs(it))?;
                Some((reader, self.plan_for(reader, &item)?))
            });
            match taken {
                Some((reader, (plan, rule))) => self.add_plan(reader, plan, rule),
                None => self.trace_unread(&item),
            }
        }
    }

    /// A plan from the first PC-rule that applies to a ground atom, and where that rule is.
    pub(super) fn plan_for(&mut self, me: usize, cause: &Term) -> Option<(Box<Plan>, Origin)> {
        let (spec, mut bindings) = (self.agent.tree[me].spec.clone(), Bindings::default());
        let (rule, base) = self.choose(me, spec.procedures.get(&Key::of(cause)?)?, cause, &mut bindings)?;
        let scope = Scope::new(&rule.variables, base, &mut bindings);
        Some((Plan::new(cause.clone(), &rule.body, scope, bindings), rule.origin))
    }
}
