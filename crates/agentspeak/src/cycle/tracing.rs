//! What the cycle adds to a trace.

use fleece_runtime::Record;

use super::Cycle;
use crate::intention::{Event, Frame, Intention};
use crate::view;

impl Cycle<'_, '_> {
    pub(super) fn trace_choice(&mut self, event: &Event, chosen: Option<&Frame>) {
        if self.context.is_traced() {
            self.context.record(Record::Event {
                trigger: event.trigger.to_string(),
                intention: event.intention.as_ref().map(|intention| intention.id),
                cause: Some(event.cause).filter(|id| *id != 0),
                plan: chosen.and_then(|frame| self.agent.program.place(frame.plan.source().origin())),
                module: None,
            });
        }
    }

    pub(super) fn trace_step(&mut self, intention: &Intention) {
        let frame = intention.frames().last().filter(|_| self.context.is_traced());
        if let Some((frame, (operator, formula))) = frame.zip(frame.and_then(Frame::step)) {
            self.context.record(Record::Step {
                intention: intention.id,
                depth: intention.frames().len(),
                step: format!("{operator}{}", view::as_written(formula)),
                place: self.agent.program.place(frame.body.origin()),
                module: None,
                failure: None,
            });
        }
    }
}
