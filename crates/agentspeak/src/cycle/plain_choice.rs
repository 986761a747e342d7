//! Choosing a plan where only the library's order counts. A traced run never comes here, which lets the tests compare.

use fleece_logic::symbol;
use fleece_logic::{Bindings, Key, Kind, Shared, Term};

use super::Cycle;
use super::deliberation::{NoPlan, Reached};
use crate::intention::{Activation, Event, Frame, Trigger};
use crate::library::Plan;

impl Cycle<'_, '_> {
    /// Whether nothing but the first applicable plan of its library could take an event.
    #[inline(always)]
    pub(super) fn chooses_plainly(&self) -> bool {
        let (agent, options) = (&*self.agent, &self.agent.options);
        let has_options = options.binds_late | options.retrieves | options.requeue | (options.verbose == 2);
        let has_special_plans = agent.library.watches_goals | agent.library.has_sub_plans;
        !(has_options || has_special_plans || agent.customs.is_some() || self.has_option_rule())
    }

    /// The first of the plans that applies to the trigger of a vacant frame, which then has its bindings.
    #[inline(always)]
    pub(super) fn first_to_apply<'p>(
        &mut self,
        plans: &'p [Shared<Plan>],
        frame: &mut Frame,
        slots: u32,
    ) -> Option<&'p Shared<Plan>> {
        let Activation { trigger, bindings, .. } = &mut **frame;
        let mut untried = plans.iter();
        loop {
            let arguments = trigger.literal.arguments();
            let plan = untried.find(
                #[inline(always)]
                |plan| !plan.is_ruled_out(arguments),
            )?;
            bindings.resize(plan.slots() + slots);
            plan.fill_namespaces(bindings);
            if plan.takes(&trigger.literal, plan.slots(), bindings) && self.applies(plan, trigger, bindings) {
                return Some(plan);
            }
            bindings.clear();
        }
    }

    #[inline(always)]
    fn applies(&mut self, plan: &Plan, trigger: &mut Trigger, bindings: &mut Bindings) -> bool {
        self.origin = plan.source().origin();
        match plan.context() {
            always if always.is_atom(symbol::TRUE) => !(bindings.has_fault() && self.warn_of_fault(bindings)),
            Term::Node(test) if test.kind == Kind::Relation && !self.may_ask(plan.context()) => {
                let holds = bindings.relation(test, 0, self);
                !(bindings.has_fault() && self.warn_of_fault(bindings)) && holds
            }
            context => {
                self.considered = Some(Trigger { literal: std::mem::take(&mut trigger.literal), ..*trigger });
                let holds = self.holds_or_warn(context, bindings);
                self.considered.take().into_iter().for_each(|lent| trigger.literal.assign(lent.literal));
                holds
            }
        }
    }

    /// Makes the frame that of the plan that [`Cycle::first_to_apply`] gave.
    #[inline(always)]
    pub(super) fn begin_plan(&mut self, plan: &Shared<Plan>, frame: &mut Frame, slots: u32) {
        let (Activation { trigger, bindings, .. }, base) = (&mut **frame, plan.slots());
        bindings.resolve_in_place(&mut trigger.literal, base, self);
        self.expect_results(frame, base..base + slots);
        frame.begin(plan);
    }

    /// Says whether that is all for this cycle, which it is unless the event is news that no plan takes.
    #[inline(always)]
    pub(super) fn take_plain_event(&mut self, mut event: Event, key: Key) -> bool {
        let id = event.intention.as_ref().map(|intention| intention.id);
        let plans = self.agent.library.list(event.trigger.operator, key).cloned();
        if let Some(plans) = &plans {
            let mut frame = Frame::vacant();
            frame.trigger.operator = event.trigger.operator;
            frame.trigger.literal.clone_from(&event.trigger.literal);
            self.current = event.intention.take();
            let plan = self.first_to_apply(plans, &mut frame, event.slots);
            plan.into_iter().for_each(|plan| self.begin_plan(plan, &mut frame, event.slots));
            event.intention = self.current.take();
            if plan.is_some() {
                self.intend(&mut event, frame);
                self.taken = Some((event.trigger, id));
                return true;
            }
            frame.recycle();
        }
        if event.trigger.is_goal() && !event.trigger.is_meta() {
            self.fail_for_want_of_plan(event, plans.is_some_and(|it| !it.is_empty()));
            return true;
        }
        self.taken = Some((event.trigger, id));
        let Some(mut intention) = event.intention else { return false };
        intention.advance();
        self.agent.agenda.push_running(intention);
        true
    }

    #[cold]
    pub(super) fn fail_for_want_of_plan(&mut self, event: Event, has_plans: bool) {
        self.taken = Some((event.trigger.clone(), event.intention.as_ref().map(|it| it.id)));
        let reached = Reached { is_relevant: has_plans, is_applicable: false };
        let failure = NoPlan(None, reached).into_failure(&event.trigger);
        self.fail_event(event, failure);
    }
}
