//! Reading mail.

use fleece_logic::symbol;
use fleece_logic::{Bindings, Clause, Kind, Renaming, Term};
use fleece_runtime::{Cause, Message, MessageId, Record};

use super::Cycle;
use crate::agenda::Wait;
use crate::failure::Failure;
use crate::intention::{Event, IntentionId};

/// A literal, or each in a list, with `source` as its one source, which carries the earlier ones.
pub(crate) fn with_nested_source(content: &Term, source: &Term) -> Term {
    if content.is_list() {
        return fleece_logic::deeper(|| {
            Term::list(content.items().map(|item| with_nested_source(item, source)))
        });
    }
    match content.as_literal().map(|literal| literal.kind) {
        Some(Kind::Plan) => content
            .with(|plan| plan.arguments[0] = plan.arguments[0].annotated([Term::source(source.clone())])),
        Some(Kind::Rule) => {
            content.with(|rule| rule.arguments[0] = with_nested_source(&rule.arguments[0], source))
        }
        Some(Kind::Literal) if content.as_compound().is_some_and(|it| it.annotations.is_nil()) => {
            content.with_annotations(Term::cons(Term::source(source.clone()), Term::Nil))
        }
        Some(Kind::Literal) => {
            let earlier = content.annotations().filter(|annotation| annotation.is_source()).cloned();
            content
                .without_annotations(Term::is_source)
                .annotated([Term::source(source.clone()).annotated(earlier)])
        }
        _ => content.clone(),
    }
}

fn is_from_mock(content: &Term) -> bool {
    content.is_ground() && content.as_literal().is_some_and(|it| it.functor.as_str() == "sleeping")
}

impl Cycle<'_, '_> {
    pub(super) fn read_message(&mut self) {
        self.select_message();
        let Some(message) = self.agent.mail.pop_front() else { return };
        if self.context.is_traced() {
            self.context.record(Record::Receive { id: message.id.to_string() });
        }
        self.now_by(Cause::Message);
        match message.in_reply_to.filter(|id| MessageId::names_awaited(*id)) {
            Some(id) => {
                let asks = |wait: &Wait| matches!(wait, Wait::Answer(question) if question.id == id);
                // A reply that comes after the timeout finds no one.
                let asker = self
                    .agent
                    .agenda
                    .waiting()
                    .find(|waiting| asks(&waiting.wait))
                    .map(|waiting| waiting.intention.id);
                match asker {
                    Some(asker) => self.take_reply(asker, &message),
                    None => self.take_plans(id, &message),
                }
            }
            None if self.customary(|customs, cycle| customs.accepts(&message, cycle)) == Some(false) => {}
            None => self.take_message(message),
        }
        self.now_by(Cause::Other);
    }

    /// Like [`with_nested_source`], for a literal that may be changed.
    #[inline(always)]
    fn with_sender(&mut self, mut content: Term, sender: &Term) -> Term {
        if content.of_kind(Kind::Literal).is_none_or(|it| !it.annotations.is_nil()) {
            return with_nested_source(&content, sender);
        }
        let source = &mut self.agent.latest_source;
        if source.items().next().is_none_or(|source| source.arguments().first() != Some(sender)) {
            *source = Term::cons(Term::source(sender.clone()), Term::Nil);
        }
        content.change(|literal| literal.annotations.assign(source.clone()));
        content
    }

    fn take_message(&mut self, message: Message) {
        let sender =
            Term::named(if message.sender == self.context.name() { symbol::SELF } else { message.sender });
        let is_direct = !self.agent.options.synchronised
            && !self.agent.library.has_own_kqml
            && message.content.as_literal().is_some();
        match message.performative.as_str() {
            "achieve" if is_direct => {
                let goal = self.with_sender(message.content, &sender);
                self.post(Event::taking(symbol::ON_ACHIEVE, goal, &mut Renaming::default()))
            }
            "signal" if is_direct => {
                let news = self.with_sender(message.content, &sender);
                self.post(Event::new(symbol::PLUS, &news.annotated([Term::atom("signal")])))
            }
            // Through a plan, a mock's word that it woke could be overtaken by its word that it sleeps again.
            "untell" if is_direct && self.agent.runner.is_some() && is_from_mock(&message.content) => {
                let belief = self.with_sender(message.content, &sender);
                if let Some(gone) = self.forget(&belief, &mut Bindings::default()) {
                    self.post(Event::new(symbol::MINUS, &gone));
                }
            }
            "tell" if is_direct => {
                let belief = self.with_sender(message.content, &sender);
                if let Some(news) = self.store(Clause::taking(belief), false) {
                    self.post(Event::taking(symbol::PLUS, news, &mut Renaming::default()));
                }
            }
            _ => {
                let parts = [
                    sender,
                    Term::named(message.performative),
                    message.content,
                    Term::named(message.id.name()),
                ];
                self.post(Event::new(
                    symbol::ON_ACHIEVE,
                    &Term::node(Kind::Literal, symbol::KQML_RECEIVED, parts),
                ));
            }
        }
    }

    fn take_reply(&mut self, asker: IntentionId, reply: &Message) {
        if reply.performative.as_str() == Message::LOST {
            let Some((intention, _)) = self.stop_waiting(asker) else { return };
            return self
                .fail(intention, Failure::new("ask_failed", reply.content.as_text().unwrap_or_default()));
        }
        let Some(waiting) = self.agent.agenda.waiting_mut(asker) else { return };
        let (Wait::Answer(question), Some(frame)) = (&mut waiting.wait, waiting.intention.top()) else {
            return;
        };
        let content = frame.bindings.adopt(&reply.content, reply.slots);
        let answer = match question.performative.as_str() {
            "askOne" if reply.performative.as_str().starts_with("untell") => Term::FALSE,
            "askAll" | "askHow" => with_nested_source(&content, &Term::named(reply.sender)),
            _ if content.is_list() => content,
            _ => with_nested_source(&content, &Term::named(reply.sender)),
        };
        if !question.receivers.is_list() {
            return self.answer(asker, answer, true);
        }
        question.replies.push(answer);
        if question.replies.len() == question.receivers.items().count() {
            let answers = Term::list(question.replies.drain(..));
            self.answer(asker, answers, true);
        }
    }

    /// Ends the wait of a synchronous ask. Only a real reply must fit the argument that takes it.
    pub(super) fn answer(&mut self, asker: IntentionId, answer: Term, must_fit: bool) {
        let Some((mut intention, Wait::Answer(question))) = self.stop_waiting(asker) else { return };
        let fits = intention.top().is_some_and(|frame| frame.bindings.unify(&question.answer, &answer));
        if fits || !must_fit {
            intention.advance();
            let reason = || match must_fit {
                true => Term::structure("ask_answer", [Term::text(question.id.to_string())]),
                false => Term::atom("send_ask_msg_timeout"),
            };
            self.resume(intention, self.agent.library.watches_goals.then(reason));
        } else {
            self.fail(
                intention,
                Failure::new(
                    "ask_failed",
                    format!("the reply `{answer}` does not unify with `{}`", question.answer),
                ),
            );
        }
    }
}
