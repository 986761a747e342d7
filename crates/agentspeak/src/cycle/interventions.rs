//! Dropping, ending, suspending and resuming goals from outside their own plans.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Context, Key, PureFunctions, Term};

use super::Cycle;
use crate::agenda::{Place, Wait, Waiting};
use crate::agent::Alarm;
use crate::failure::Failure;
use crate::intention::{Event, Frame, Intention, IntentionId, Trigger};

/// A pattern for goals, apart from any frame.
#[derive(Clone)]
pub(crate) struct Goal(Clause);

#[derive(Clone)]
pub(crate) enum Intervention {
    /// The intentions that pursue the goal.
    Drop(Goal),
    /// The intentions whose top plan has the goal as a step.
    DropFuture(Goal),
    DropEvents(Goal),
    DropById(IntentionId),
    /// All intentions but this one, and with `true` all goal events too.
    DropOthers(Option<IntentionId>, bool),
    DropAllEvents,
    Succeed(Goal),
    /// In this intention alone.
    Done(Goal, IntentionId),
    Fail(Goal, Option<Failure>),
    Suspend(Goal),
    SuspendById(IntentionId),
    Resume(Goal),
    /// Everything in these namespaces, but for this intention.
    Unload(Vec<Sym>, Option<IntentionId>),
}

impl Goal {
    /// From a resolved literal of any frame.
    pub fn new(literal: &Term) -> Goal {
        Goal(Clause::new(literal))
    }

    fn meets(&self, other: &Term, is_pattern: bool) -> bool {
        if Key::of(&self.0.head).zip(Key::of(other)).is_some_and(|(a, b)| a != b) {
            return false;
        }
        let other = Clause::new(other);
        let mut bindings = Bindings::new(self.0.slots + other.slots);
        match is_pattern {
            true => bindings.unify_at(&self.0.head, 0, &other.head, self.0.slots),
            false => bindings.unify_at(&other.head, self.0.slots, &self.0.head, 0),
        }
    }

    /// Whether `literal` unifies with this, which may have more annotations.
    pub fn is_described_by(&self, literal: &Term) -> bool {
        self.meets(literal, false)
    }

    pub fn covers(&self, trigger: &Trigger) -> bool {
        trigger.operator == symbol::ON_ACHIEVE && self.meets(&trigger.literal, true)
    }

    /// Under late binding, whether it covers the plan's goal under some option.
    pub fn covers_plan(&self, frame: &Frame) -> bool {
        self.covers(&frame.trigger)
            && frame
                .weak
                .as_ref()
                .is_none_or(|weak| self.is_among(&frame.trigger, &weak.context, frame.bindings.clone()))
    }

    pub fn covers_event(&self, event: &Event) -> bool {
        self.covers(&event.trigger)
            && (event.weak.as_ref())
                .is_none_or(|weak| self.is_among(&event.trigger, &weak.context, Bindings::new(event.slots)))
    }

    fn is_among(&self, trigger: &Trigger, options: &Context, mut bindings: Bindings) -> bool {
        let pattern = bindings.adopt(&self.0.head, self.0.slots);
        options.clone().unification(&pattern, &trigger.literal, &mut bindings) != Ok(false)
    }

    /// The depth of the lowest plan for it, once the highest has given its variables their values.
    pub fn depth_in(&self, intention: &Intention) -> Option<usize> {
        let highest = intention.frames().iter().rfind(|frame| self.covers_plan(frame))?;
        let highest = Clause::new(&highest.trigger.literal);
        let mut bindings = Bindings::new(self.0.slots + highest.slots);
        bindings.unify_at(&self.0.head, 0, &highest.head, self.0.slots);
        let narrowed = Goal::new(&bindings.resolve(&self.0.head, &mut PureFunctions));
        intention.frames().iter().position(|frame| narrowed.covers_plan(frame))
    }

    fn is_in_event(&self, event: &Event) -> bool {
        self.covers_event(event)
            || event.intention.as_ref().is_some_and(|intention| self.depth_in(intention).is_some())
    }
}

impl Cycle<'_, '_> {
    #[inline(always)]
    pub(super) fn intervene(&mut self) {
        while !self.interventions.is_empty() {
            self.carry_out_all();
        }
    }

    #[inline(never)]
    fn carry_out_all(&mut self) {
        for intervention in std::mem::take(&mut self.interventions) {
            self.carry_out(intervention);
        }
    }

    fn carry_out(&mut self, intervention: Intervention) {
        match intervention {
            Intervention::Drop(goal) => self.drop_intentions(|intention| goal.depth_in(intention).is_some()),
            Intervention::DropFuture(goal) => {
                self.drop_intentions(|it| it.frames().last().is_some_and(|top| will_post(top, &goal)))
            }
            Intervention::DropEvents(goal) => self.drop_events(|event| goal.covers_event(event)),
            Intervention::DropById(id) => self.drop_intentions(|intention| intention.id == id),
            Intervention::DropOthers(caller, with_goals) => {
                self.drop_intentions(|intention| Some(intention.id) != caller);
                self.drop_events(|event| with_goals && event.trigger.is_goal());
                for (timer, _) in self.agent.alarms.extract_if(.., |_, alarm| matches!(alarm, Alarm::At(_))) {
                    self.context.cancel_timer(timer);
                }
            }
            Intervention::DropAllEvents => self.drop_events(|_| true),
            Intervention::Succeed(goal) => self.succeed(&goal),
            Intervention::Done(goal, caller) => self.done(&goal, caller),
            Intervention::Fail(goal, failure) => self.make_fail(&goal, failure),
            Intervention::Suspend(goal) => self.suspend(&goal),
            Intervention::SuspendById(id) => self.suspend_intention(id),
            Intervention::Resume(goal) => self.resume_goal(&goal),
            Intervention::Unload(namespaces, caller) => self.unload(&namespaces, caller),
        }
    }

    fn find<T>(&self, test: impl Fn(&Intention) -> Option<T>) -> Vec<(IntentionId, T)> {
        self.agent
            .agenda
            .intentions()
            .filter_map(|(intention, _)| Some((intention.id, test(intention)?)))
            .collect()
    }

    /// Takes an intention from wherever it is, and forgets what it was waiting for.
    fn seize(&mut self, id: IntentionId) -> Option<Box<Intention>> {
        if let Some((intention, _)) = self.stop_waiting(id) {
            return Some(intention);
        }
        self.agent.agenda.take_intention(id).map(|(intention, _)| intention)
    }

    pub fn drop_intentions(&mut self, unwanted: impl Fn(&Intention) -> bool) {
        for (id, ()) in self.find(|intention| unwanted(intention).then_some(())) {
            // Jason reports nothing of an intention that drops itself.
            if let Some(intention) = self.seize(id).filter(|_| self.stepped != Some(id)) {
                self.goals_are_dropped(&intention);
            }
        }
    }

    fn drop_events(&mut self, unwanted: impl Fn(&Event) -> bool) {
        for (event, _) in self.agent.agenda.take_events(unwanted) {
            event.intention.iter().for_each(|intention| self.goals_are_dropped(intention));
        }
    }

    /// Takes the plans from `depth` up off an intention. Of the branches of a fork above, only one lives on.
    fn unwind(&mut self, id: IntentionId, depth: usize) -> Option<(Box<Intention>, Trigger)> {
        let mut intention = self.seize(id)?;
        let trigger = intention.frames().get(depth)?.trigger.clone();
        intention.truncate(depth);
        intention.is_suspended = false;
        if let Some(branch) = intention.branch.filter(|branch| depth < branch.depth) {
            self.end_fork(branch.fork);
        }
        let is_copy = intention.beside.is_some_and(|(_, copied)| depth <= copied);
        (!is_copy).then_some((intention, trigger))
    }

    pub(super) fn succeed_at(&mut self, id: IntentionId, depth: usize) {
        if let Some((intention, goal)) = self.unwind(id, depth) {
            self.return_from(Some(intention), &goal);
        }
    }

    fn return_from(&mut self, caller: Option<Box<Intention>>, goal: &Trigger) {
        self.goal_has_ended(goal, Some("achieved"));
        let Some(mut caller) = caller else { return };
        caller.advance();
        caller.is_suspended = false;
        if let Some(caller) = self.leave_finished_plans(caller) {
            self.agent.agenda.push_running(caller);
        }
    }

    fn succeed(&mut self, goal: &Goal) {
        for (id, depth) in self.find(|intention| goal.depth_in(intention)) {
            self.succeed_at(id, depth);
        }
        for (event, _) in self.agent.agenda.take_events(|event| goal.covers_event(event)) {
            self.return_from(event.intention, &event.trigger);
        }
    }

    fn done(&mut self, goal: &Goal, caller: IntentionId) {
        let beside = self.find(|intention| intention.beside.filter(|_| intention.id == caller));
        let owner = beside.first().map_or(caller, |(_, (owner, _))| *owner);
        for (id, depth) in self.find(|intention| {
            goal.depth_in(intention).filter(|_| intention.id == owner || intention.id == caller)
        }) {
            self.succeed_at(id, depth);
            self.drop_intentions(|intention| {
                intention.beside.is_some_and(|(copied, _)| copied == id && owner == caller)
            });
        }
    }

    fn make_fail(&mut self, goal: &Goal, failure: Option<Failure>) {
        let target = |intention: &Intention| {
            goal.depth_in(intention)
                .map(|depth| (depth, Cycle::options_of_trigger(&intention.frames()[depth])))
        };
        for (id, (depth, options)) in self.find(target) {
            if let Some((intention, failed)) = self.unwind(id, depth) {
                self.fail_goal(intention, &failed, options, failure.clone());
            }
        }
        // A goal that has no plan yet becomes its own failure, in its place in the queue.
        let agenda = &mut self.agent.agenda;
        let events =
            agenda.atomic_event.iter_mut().chain(&mut agenda.events).chain(&mut agenda.suspended_events);
        let turn = |event: &mut Event| {
            let failed = Trigger { operator: symbol::ON_FAILURE, literal: event.trigger.literal.clone() };
            std::mem::replace(&mut event.trigger, failed)
        };
        for failed in events.filter(|event| goal.covers_event(event)).map(turn).collect::<Vec<_>>() {
            self.goal_is(&failed, "failed", Some(Term::atom("drop_by_fail_goal")));
        }
    }

    fn suspend(&mut self, goal: &Goal) {
        for (mut event, _) in self.agent.agenda.take_events(|event| goal.is_in_event(event)) {
            self.goal_is(&event.trigger, "suspended", Some(Term::atom("suspend_ia")));
            event.intention.iter_mut().for_each(|intention| intention.is_suspended = true);
            self.agent.agenda.suspended_events.push(event);
        }
        for (id, _) in self.find(|intention| goal.depth_in(intention).filter(|_| !intention.is_suspended)) {
            self.suspend_intention(id);
        }
    }

    fn suspend_intention(&mut self, id: IntentionId) {
        let Some((mut intention, place)) = self.agent.agenda.take_intention(id) else { return };
        intention.is_suspended = true;
        self.top_goal_is(&intention, "suspended", Some(Term::atom("suspend_ia")));
        match place {
            Place::Event(event) | Place::SuspendedEvent(event) => {
                self.agent.agenda.suspended_events.push(Event { intention: Some(intention), ..event })
            }
            Place::Waiting(wait, timer) => self.agent.agenda.push_waiting(Waiting { intention, wait, timer }),
            Place::Running => {
                self.agent.agenda.push_waiting(Waiting { intention, wait: Wait::Resume, timer: None })
            }
        }
    }

    fn resume_goal(&mut self, goal: &Goal) {
        let is_due = |waiting: &&Waiting| {
            waiting.intention.is_suspended && goal.depth_in(&waiting.intention).is_some()
        };
        for id in
            self.agent.agenda.waiting().filter(is_due).map(|waiting| waiting.intention.id).collect::<Vec<_>>()
        {
            let Some(mut waiting) = self.agent.agenda.take_waiting(id) else { continue };
            waiting.intention.is_suspended = false;
            self.top_goal_is(&waiting.intention, "resumed", Some(Term::atom("resume_ia")));
            if matches!(waiting.wait, Wait::Resume) {
                self.resume(waiting.intention, None);
            } else {
                self.top_goal_is(&waiting.intention, "waiting", Some(waiting.wait.reason(id)));
                self.agent.agenda.push_waiting(waiting);
            }
        }
        for mut event in self
            .agent
            .agenda
            .suspended_events
            .extract_if(.., |event| goal.is_in_event(event))
            .collect::<Vec<_>>()
        {
            match &mut event.intention {
                Some(intention) => {
                    intention.is_suspended = false;
                    self.top_goal_is(intention, "resumed", Some(Term::atom("resume_ia")));
                }
                None => self.goal_is(&event.trigger, "resumed", Some(Term::atom("resume_ia"))),
            }
            self.post(event);
        }
    }

    /// An intention that only called into the namespaces is not theirs. Its call fails, so that it can recover.
    fn unload(&mut self, namespaces: &[Sym], caller: Option<IntentionId>) {
        let is_inside = |trigger: &Trigger| {
            Key::of(&trigger.literal).is_some_and(|key| namespaces.contains(&key.namespace))
        };
        let failure = || Failure::new("unloaded", "its module was unloaded");
        let entry = |it: &Intention| {
            it.frames().iter().position(|frame| is_inside(&frame.trigger)).filter(|_| Some(it.id) != caller)
        };
        for (id, depth) in self.find(entry) {
            if let Some((intention, _)) = self.unwind(id, depth) {
                self.fail(intention, failure());
            }
        }
        for (event, _) in self.agent.agenda.take_events(|event| is_inside(&event.trigger)) {
            event.intention.into_iter().for_each(|intention| self.fail(intention, failure()));
        }
        for (timer, _) in self
            .agent
            .alarms
            .extract_if(.., |_, alarm| matches!(alarm, Alarm::At(event) if is_inside(&event.trigger)))
        {
            self.context.cancel_timer(timer);
        }
    }
}

fn will_post(frame: &Frame, goal: &Goal) -> bool {
    let body = frame.plan.term().arguments()[3].clone();
    let posts = |cell: &Term| {
        cell.as_compound().is_some_and(|it| it.functor == symbol::ACHIEVE || it.functor == symbol::SPAWN)
    };
    body.cells().any(|cell| posts(cell) && goal.is_described_by(&cell.arguments()[0]))
}
