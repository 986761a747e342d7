//! What the cycle adds to a trace.

use fleece_logic::{Origin, Sym, Term};
use fleece_program::twoapl::prolog;
use fleece_runtime::Record;

use super::Cycle;
use crate::plan::{Hitch, Plan, PlanId};
use crate::print::show;
use crate::view::{cause_of, front_of};

/// A step as it was before it ran.
pub(super) struct Described {
    instance: Sym,
    text: String,
    depth: usize,
    origin: Origin,
}

impl Cycle<'_, '_> {
    fn trace_event(&mut self, trigger: impl FnOnce() -> String, taker: Option<(usize, PlanId, Origin)>) {
        if self.context.is_traced() {
            self.context.record(Record::Event {
                trigger: trigger(),
                intention: taker.map(|(_, plan, _)| plan),
                cause: None,
                plan: taker.and_then(|(.., rule)| self.commons.sources.place(rule)),
                module: taker.map(|(me, ..)| prolog::name(self.agent.tree[me].id)),
            });
        }
    }

    pub(super) fn trace_plan(&mut self, me: usize, id: PlanId, plan: &Plan, rule: Origin) {
        self.trace_event(|| cause_of(plan), Some((me, id, rule)));
    }

    pub(super) fn trace_unread(&mut self, item: &Term) {
        self.trace_event(|| show(item).to_string(), None);
    }

    pub(super) fn trace_repair(&mut self, me: usize, id: PlanId, plan: &Plan, rule: Origin) {
        self.trace_event(
            || format!("failure of {}", front_of(plan).unwrap_or_default()),
            Some((me, id, rule)),
        );
    }

    pub(super) fn trace_discard(&mut self, me: usize, intention: PlanId) {
        self.context.record(Record::Discard { intention, module: prolog::name(self.agent.tree[me].id) });
    }

    pub(super) fn describe_step(&self, me: usize, plan: &Plan) -> Option<Described> {
        let origin = plan.front().filter(|_| self.context.is_traced())?.origin;
        Some(Described {
            instance: self.agent.tree[me].id,
            text: front_of(plan)?,
            depth: plan.frames().len(),
            origin,
        })
    }

    pub(super) fn trace_step(&mut self, step: Option<Described>, intention: PlanId, hitch: Option<&Hitch>) {
        if let Some(Described { instance, text, depth, origin }) = step {
            self.context.record(Record::Step {
                intention,
                depth,
                step: text,
                place: self.commons.sources.place(origin),
                module: Some(prolog::name(instance)),
                failure: hitch.map(Hitch::reason),
            });
        }
    }
}
