//! What the cycle adds to a trace, and tells a debugger.

use fleece_logic::{Clause, Origin, Sym, Term};
use fleece_program::twoapl::prolog;
use fleece_runtime::{BeliefChange, Cause, Record, Upcoming};
use rustc_hash::FxHashSet;

use super::{Cycle, Midway};
use crate::plan::{Hitch, Plan, PlanId};
use crate::print::{show, show_clause, show_goal};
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
                runs_in: taker.map(|(_, plan, _)| plan),
                depth: None,
                written: None,
                module: taker.map(|(me, ..)| prolog::name(self.agent.tree[me].id).to_owned()),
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
        self.context
            .record(Record::Discard { intention, module: prolog::name(self.agent.tree[me].id).to_owned() });
    }

    /// It goes into the trace with the step that adopts it.
    pub(super) fn trace_goal(&mut self, goal: &Term) {
        if self.context.is_traced() {
            self.deeds.push(Record::Post { trigger: show_goal(goal), by: Cause::Step, place: None });
        }
    }

    /// The beliefs that have changed, the goals that were adopted and the messages that were sent since the last call.
    pub(super) fn trace_beliefs(&mut self, by: Cause) {
        for index in (0..self.agent.tree.size()).take_while(|_| self.context.is_traced()).collect::<Vec<_>>()
        {
            let instance = &mut self.agent.tree[index];
            let (by, module) =
                (if instance.beliefs.is_followed() { by } else { Cause::Start }, prolog::name(instance.id));
            let show = |clause: &Clause| (show_clause(clause), clause.body.is_some());
            for (written, origin) in instance.spec.written_goals.iter().filter(|_| by == Cause::Start) {
                let goal = Term::list(prolog::conjuncts(written));
                let (trigger, place) = (show_goal(&goal), self.commons.sources.place(*origin));
                self.context.record(Record::Post { trigger, by, place });
            }
            let initial: FxHashSet<Origin> = instance
                .spec
                .beliefs
                .clauses()
                .take_while(|_| by == Cause::Start)
                .map(|it| it.head.origin())
                .collect();
            for change in instance.beliefs.take_changes() {
                let first = change.now.as_ref().filter(|_| by == Cause::Start);
                let place = first.and_then(|it| self.commons.sources.place(it.head.origin()));
                // An instance may have been changed while it was inactive.
                let is_given = |it: &Clause| index > 0 && !initial.contains(&it.head.origin());
                let by = if first.is_some_and(is_given) { Cause::Other } else { by };
                let (module, namespace) = (Some(module.to_owned()), String::new());
                self.context.record(Record::Belief(BeliefChange {
                    place,
                    module,
                    namespace,
                    ..BeliefChange::of(&change, by, show)
                }));
            }
        }
        for deed in self.deeds.drain(..) {
            self.context.record(if let Record::Post { trigger, .. } = deed {
                Record::Post { trigger, by, place: None }
            } else {
                deed
            });
        }
    }

    pub(super) fn stop_before(&mut self, intention: PlanId, plan: &Plan, steps_left: usize) {
        let (has_changed, looked_outside) = (self.has_changed, self.looked_outside);
        let (drew_number, changed_beliefs) = (self.effects.drew_number, self.effects.changed_beliefs);
        self.agent.midway =
            Some(Midway { has_changed, looked_outside, drew_number, changed_beliefs, steps_left });
        let place = plan.first_origin().and_then(|origin| self.commons.sources.place(origin));
        let (depth, is_retry) = (plan.calls().len(), plan.hitch.is_some());
        self.context.stop_before(Upcoming { intention, depth, place, is_marked: false, is_retry });
    }

    pub(super) fn describe_step(&self, me: usize, plan: &Plan) -> Option<Described> {
        let origin = plan.front().filter(|_| self.context.is_traced())?.origin;
        Some(Described {
            instance: self.agent.tree[me].id,
            text: front_of(plan)?,
            depth: plan.calls().len(),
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
                module: Some(prolog::name(instance).to_owned()),
                failure: hitch.map(|hitch| hitch.reason().to_owned()),
            });
        }
    }
}
