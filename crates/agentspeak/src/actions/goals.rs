//! Looking at and changing goals, events and intentions.

use fleece_logic::{Answer, Kind, Term, symbol};

use super::{Call, Group, Outcome, import};
use crate::agenda::{Until, Wait};
use crate::agent::Alarm;
use crate::cycle::{Goal, Intervention, Sequel};
use crate::failure::Failure;
use crate::intention::{Event, Frame, Intention, IntentionId, Trigger};
use crate::loading::with_own_source;

pub(super) const ACTIONS: Group = &[
    (".at", at),
    (".current_intention", |call| match call.cycle.current.clone() {
        Some(current) => {
            let stack = stack(call, &current, true);
            call.give(0, Term::structure("intention", [Term::number(current.id as f64), stack]))
        }
        None => Ok(Answer::No),
    }),
    (".desire", |call| goals(call, true)),
    (".done", done),
    (".drop_all_desires", |call| call.intervene([Intervention::DropOthers(call.caller(), true)])),
    (".drop_all_events", |call| call.intervene([Intervention::DropAllEvents])),
    (".drop_all_intentions", |call| call.intervene([Intervention::DropOthers(call.caller(), false)])),
    (".drop_desire", |call| match call.arity() {
        0 => call.intervene(call.caller().map(Intervention::DropById)),
        _ => {
            let goal = call.goal()?;
            call.bind_to_first_match(Search::All);
            call.intervene([Intervention::Drop(goal.clone()), Intervention::DropEvents(goal)])
        }
    }),
    (".drop_event", |call| call.intervene([Intervention::DropEvents(call.goal()?)])),
    (".drop_future_intention", |call| {
        call.intervene([Intervention::DropFuture(call.named_goal()?), Intervention::DropEvents(call.goal()?)])
    }),
    (".drop_intention", |call| match call.arity() {
        0 => call.intervene(call.caller().map(Intervention::DropById)),
        _ => {
            let goal = call.goal()?;
            call.bind_to_first_match(Search::Intentions);
            call.intervene([Intervention::Drop(goal)])
        }
    }),
    (".fail", fail),
    (".fail_goal", |call| {
        let goal = call.named_goal()?;
        call.bind_to_first_match(Search::All);
        call.intervene([Intervention::Fail(goal, None)])
    }),
    (".intend", |call| goals(call, false)),
    (".intention", intention),
    // With no environment there is nothing to perceive.
    (".perceive", |_| Ok(Answer::Yes)),
    (".resume", |call| {
        call.bind_to_first_match(Search::Suspended);
        call.intervene([Intervention::Resume(call.named_goal()?)])
    }),
    (".signal", signal),
    (".succeed_goal", |call| {
        let goal = call.named_goal()?;
        call.bind_to_first_match(Search::All);
        call.intervene([Intervention::Succeed(goal)])
    }),
    (".suspend", |call| match call.arity() {
        0 => call.intervene(call.caller().map(Intervention::SuspendById)),
        _ => {
            call.bind_to_first_match(Search::WaitingFirst);
            call.intervene([Intervention::Suspend(call.named_goal()?)])
        }
    }),
    (".suspended", suspended),
    (".wait", wait),
];

/// Where an action looks for its goal, in Jason's order.
#[derive(Clone, Copy)]
enum Search {
    Intentions,
    All,
    WaitingFirst,
    Suspended,
}

impl Call<'_, '_, '_> {
    /// On Jason the first goal that matches binds the argument's variables, `_` too. So `.resume(g(_))` resumes one goal.
    fn bind_to_first_match(&mut self, search: Search) {
        if self.arguments[0].is_ground() {
            return;
        }
        let (agenda, current) = (&self.cycle.agent.agenda, self.cycle.current.as_deref());
        let waiting = || agenda.waiting().map(|waiting| &*waiting.intention);
        let all = || self.cycle.all_intentions().into_iter().map(|(intention, _)| intention);
        let (intentions, events): (Vec<&Intention>, Vec<&Event>) = match search {
            Search::Intentions => (all().collect(), Vec::new()),
            Search::All => (all().collect(), agenda.all_events().collect()),
            Search::WaitingFirst => {
                let running = agenda.atomic.iter().chain(&agenda.running).map(Box::as_ref);
                (waiting().chain(running).chain(current).collect(), agenda.queued_events().collect())
            }
            Search::Suspended => {
                (waiting().filter(|it| it.is_suspended).collect(), agenda.suspended_events.iter().collect())
            }
        };
        let in_events = events.into_iter().flat_map(|it| {
            std::iter::once(&it.trigger).chain(it.intention.iter().flat_map(|it| it.triggers()))
        });
        let goal = Goal::new(&self.arguments[0]);
        let first =
            intentions.into_iter().flat_map(Intention::triggers).chain(in_events).find(|it| goal.covers(it));
        if let Some(first) = first.map(|trigger| import(&trigger.literal, self.bindings)) {
            self.bindings.unify(&self.arguments[0], &first);
            self.arguments[0] = self.bindings.resolve(&self.arguments[0], self.cycle);
        }
    }

    fn caller(&self) -> Option<IntentionId> {
        self.cycle.current.as_ref().map(|intention| intention.id)
    }

    fn goal(&self) -> Result<Goal, Failure> {
        Ok(Goal::new(&self.literal_or_variable(0)?))
    }

    fn named_goal(&self) -> Result<Goal, Failure> {
        Ok(Goal::new(&self.literal(0)?))
    }

    fn intervene(&mut self, interventions: impl IntoIterator<Item = Intervention>) -> Outcome {
        self.cycle.interventions.extend(interventions);
        Ok(Answer::Yes)
    }

    fn event(&mut self, index: usize) -> Result<Trigger, Failure> {
        self.trigger(index)?.ok_or_else(|| self.unusable(index, "an event, such as `{ +!goal }`"))
    }
}

fn goals(call: &mut Call<'_, '_, '_>, with_desires: bool) -> Outcome {
    let (wanted, cycle) = (call.goal()?, &*call.cycle);
    let mut found: Vec<(&Trigger, Option<IntentionId>)> = Vec::new();
    if with_desires {
        found.extend(cycle.considered.iter().map(|trigger| (trigger, call.caller())));
        found.extend(
            cycle.taken.iter().filter(|_| cycle.considered.is_none()).map(|(trigger, id)| (trigger, *id)),
        );
        found.extend(
            cycle
                .agent
                .agenda
                .all_events()
                .filter(|event| event.weak.is_none() || wanted.covers_event(event))
                .map(|event| (&event.trigger, event.intention.as_ref().map(|it| it.id))),
        );
    }
    for intention in cycle
        .all_intentions()
        .into_iter()
        .map(|(intention, _)| intention)
        .filter(|intention| with_desires || !intention.is_suspended)
    {
        let frames = intention.frames().iter().rev().filter(|it| it.weak.is_none() || wanted.covers_plan(it));
        found.extend(frames.map(|frame| (&frame.trigger, Some(intention.id))));
    }
    let row = |(trigger, id): (&Trigger, Option<IntentionId>)| {
        let id = id.map_or_else(|| call.bindings.fresh(symbol::UNDERSCORE), |id| Term::number(id as f64));
        vec![import(&trigger.literal, call.bindings), id]
    };
    let rows: Vec<Vec<Term>> =
        found.into_iter().filter(|(trigger, _)| wanted.covers(trigger)).map(row).collect();
    call.each_row(0, rows)
}

/// The plans of an intention, top first, each as `im(Label, Trigger, Rest, Bindings)`.
fn stack(call: &mut Call<'_, '_, '_>, intention: &Intention, is_current: bool) -> Term {
    let is_running = is_current && call.cycle.considered.is_none() && call.base == 0;
    let describe = |(height, frame): (usize, &Frame)| {
        // The running plan has lent its bindings to this call.
        let mut bindings =
            if is_running && height == 0 { call.bindings.clone() } else { frame.bindings.clone() };
        let label = frame.plan.label.annotated(call.cycle.source_annotations(frame.plan.source().origin()));
        let rest = frame
            .blocks
            .iter()
            .rev()
            .skip(usize::from(frame.is_back))
            .fold(frame.body.clone(), |rest, block| {
                Term::join_bodies(&rest, &block.statement.arguments()[1])
            });
        let parts =
            [label, frame.trigger.term(), frame.plan.with_namespaces(&rest).with(|it| it.is_braced = true)]
                .map(|part| call.import(&part));
        let values = call.import(&crate::view::bindings_term(&frame.plan, &mut bindings));
        Term::structure("im", parts.into_iter().chain([values]))
    };
    Term::list(intention.frames().iter().rev().enumerate().map(describe))
}

fn intention(call: &mut Call<'_, '_, '_>) -> Outcome {
    let only_current =
        call.arguments.get(3).and_then(Term::as_name).is_some_and(|name| name.as_str() == "current");
    let state = |intention: &Intention, wait: Option<&Wait>| match wait {
        _ if intention.is_suspended => Term::atom("suspended"),
        Some(Wait::Action(action, _)) => {
            Term::atom("waiting").annotated([Term::structure("action", [action.clone()])])
        }
        Some(wait) => {
            Term::atom("waiting").annotated([Term::structure("reason", [wait.reason(intention.id)])])
        }
        None => Term::atom("running"),
    };
    let all = call
        .cycle
        .all_intentions()
        .into_iter()
        .filter(|(it, _)| !only_current || Some(it.id) == call.caller());
    let is_wanted = |id: IntentionId| call.arguments[0].as_number().is_none_or(|wanted| wanted == id as f64);
    let found: Vec<(Intention, Term)> =
        all.filter(|(it, _)| is_wanted(it.id)).map(|(it, wait)| (it.clone(), state(it, wait))).collect();
    let row = |(intention, state): (Intention, Term)| {
        let stack = (call.arity() > 2).then(|| stack(call, &intention, Some(intention.id) == call.caller()));
        [Term::number(intention.id as f64), call.import(&state)]
            .into_iter()
            .chain(stack)
            .chain(call.arguments.get(3).cloned())
            .collect()
    };
    let rows: Vec<Vec<Term>> = found.into_iter().map(row).collect();
    call.each_row(0, rows)
}

fn suspended(call: &mut Call<'_, '_, '_>) -> Outcome {
    let goal = call.named_goal()?;
    let found = call.cycle.agent.agenda.waiting().find_map(|waiting| {
        let reason = if matches!(waiting.wait, Wait::Action(_, _)) {
            Term::atom("act")
        } else {
            waiting.wait.reason(waiting.intention.id)
        };
        Some([waiting.intention.frames()[goal.depth_in(&waiting.intention)?].trigger.literal.clone(), reason])
    });
    match found.map(|parts| parts.map(|part| call.import(&part))) {
        Some(parts) => call.give_all(parts),
        None => Ok(Answer::No),
    }
}

fn done(call: &mut Call<'_, '_, '_>) -> Outcome {
    let Some(current) = &call.cycle.current else { return Ok(Answer::Yes) };
    let own = current
        .frames()
        .get(current.beside.map_or(current.frames().len(), |(_, copied)| copied).saturating_sub(1));
    let goal = if call.arity() == 0 {
        own.map(|frame| Goal::new(&frame.trigger.literal))
    } else {
        Some(call.named_goal()?)
    };
    call.intervene(goal.zip(call.caller()).map(|(goal, caller)| Intervention::Done(goal, caller)))
}

fn fail(call: &mut Call<'_, '_, '_>) -> Outcome {
    if call.arity() == 0 {
        return Ok(Answer::No);
    }
    let mut annotations = call.arguments.to_vec();
    let is_message = |it: &Term| {
        it.of_kind(Kind::Literal)
            .is_some_and(|it| it.functor.as_str() == "error_msg" && !it.arguments.is_empty())
    };
    let message = annotations
        .iter()
        .position(is_message)
        .map(|at| super::plain(&annotations.remove(at).arguments()[0]).into_owned());
    Err(Failure { annotations, ..Failure::in_action(message.unwrap_or("fail".to_owned())) })
}

fn signal(call: &mut Call<'_, '_, '_>) -> Outcome {
    let Trigger { operator, mut literal } = call.event(0)?;
    if call.arguments.get(1).and_then(Term::as_name).is_some_and(|name| name.as_str() == "type_signal") {
        literal = literal.annotated([Term::atom("signal")]);
    }
    call.cycle.post(Event::new(operator, &with_own_source(&literal)));
    Ok(Answer::Yes)
}

fn at(call: &mut Call<'_, '_, '_>) -> Outcome {
    let when = call.text(0)?;
    let delay = when.strip_prefix("now").and_then(|rest| rest.trim().strip_prefix('+')).and_then(|rest| {
        let (amount, unit) = rest.trim().split_once(' ').unwrap_or((rest.trim(), ""));
        let units = [("s", "second", 1e3), ("m", "minute", 6e4), ("h", "hour", 3.6e6), ("d", "day", 8.64e7)];
        let scale = units
            .iter()
            .find(|(short, long, _)| unit.trim() == *short || unit.trim().starts_with(long))
            .map_or(1.0, |it| it.2);
        Some(f64::from(amount.parse::<i32>().ok()?) * scale)
    });
    let delay = delay.ok_or_else(|| {
        let failure = call.unusable(0, "a time in whole numbers, such as \"now +3 seconds\"");
        if when.starts_with("now") && when.contains('+') {
            failure
        } else {
            Failure::in_action(failure.message)
        }
    })?;
    let event = call.event(1)?;
    let event = Event { cause: call.caller().unwrap_or(0), ..Event::new(event.operator, &event.literal) };
    let timer = call.cycle.context.start_timer(delay);
    call.cycle.agent.alarms.insert(timer, Alarm::At(event));
    Ok(Answer::Yes)
}

fn wait(call: &mut Call<'_, '_, '_>) -> Outcome {
    let first = call.argument(0);
    let (until, timeout) = if first.as_number().is_some()
        || first.of_kind(Kind::Arithmetic).or(first.of_kind(Kind::Function)).is_some()
    {
        (Until::Time(call.number(0)?), Some(call.number(0)?))
    } else {
        let until = match call.trigger(0)? {
            Some(trigger) => Until::Event(trigger),
            None if call.cycle.holds(&first, call.bindings) => return Ok(Answer::Yes),
            None => Until::Condition(first),
        };
        (until, (call.arity() > 1).then(|| call.number(1)).transpose()?)
    };
    let elapsed = call.arguments.get(2).filter(|_| !matches!(until, Until::Time(_))).cloned();
    let wait = Wait::Until { until, since: call.cycle.context.elapsed(), elapsed };
    // A negative time is no limit.
    call.cycle.sequel = Some(Sequel::Wait(
        wait,
        timeout.filter(|milliseconds| *milliseconds > -1.0 || milliseconds.is_nan()),
    ));
    Ok(Answer::Yes)
}
