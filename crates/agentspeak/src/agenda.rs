//! An agent's events and intentions. Each intention is in exactly one place.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use fleece_logic::{Sym, Term};
use fleece_runtime::{Ticket, Timer};

use crate::intention::{Event, Intention, IntentionId, Trigger};

#[derive(Clone, Default)]
pub(crate) struct Agenda {
    pub events: VecDeque<Event>,
    /// The event of the atomic intention, which goes before all others.
    pub atomic_event: Option<Event>,
    pub suspended_events: Vec<Event>,
    pub running: VecDeque<Box<Intention>>,
    pub atomic: Option<Box<Intention>>,
    waiting: BTreeMap<IntentionId, Waiting>,
    /// How many of the waiting are atomic. While one is, nothing else runs.
    atomic_waiting: usize,
    /// Those of the waiting that wait for an event or a condition.
    pub watchers: Vec<IntentionId>,
}

#[derive(Clone)]
pub(crate) struct Waiting {
    pub intention: Box<Intention>,
    pub wait: Wait,
    pub timer: Option<Timer>,
}

/// What an intention waits for. The terms belong to its top plan.
#[derive(Clone)]
pub(crate) enum Wait {
    /// `.wait`, since a time, with the argument that takes the time spent.
    Until {
        until: Until,
        since: Duration,
        elapsed: Option<Term>,
    },
    Answer(Box<Question>),
    /// With a ticket if it was not done at once.
    Action(Term, Option<Ticket>),
    /// `.resume`
    Resume,
    GoalCondition,
}

#[derive(Clone)]
pub(crate) enum Until {
    Time(f64),
    Event(Trigger),
    Condition(Term),
}

#[derive(Clone)]
pub(crate) struct Question {
    pub id: Sym,
    pub performative: Sym,
    pub receivers: Term,
    pub answer: Term,
    /// The replies so far, if a list of agents was asked.
    pub replies: Vec<Term>,
}

/// Where an intention was taken from.
pub(crate) enum Place {
    Event(Event),
    SuspendedEvent(Event),
    Waiting(Wait, Option<Timer>),
    Running,
}

impl Agenda {
    #[inline]
    pub fn push_event(&mut self, event: Event) {
        if event.intention.as_ref().is_some_and(|intention| intention.is_atomic())
            && self.atomic_event.is_none()
        {
            self.atomic_event = Some(event);
        } else {
            self.events.push_back(event);
        }
    }

    #[inline]
    pub fn push_running(&mut self, intention: Box<Intention>) {
        if intention.is_atomic() && self.atomic.is_none() {
            self.atomic = Some(intention);
        } else {
            self.running.push_back(intention);
        }
    }

    pub fn push_waiting(&mut self, waiting: Waiting) {
        if matches!(waiting.wait, Wait::Until { until: Until::Event(_) | Until::Condition(_), .. }) {
            self.watchers.push(waiting.intention.id);
        }
        self.atomic_waiting += usize::from(waiting.intention.is_atomic());
        self.waiting.insert(waiting.intention.id, waiting);
    }

    pub fn take_waiting(&mut self, id: IntentionId) -> Option<Waiting> {
        self.watchers.retain(|watcher| *watcher != id);
        self.waiting
            .remove(&id)
            .inspect(|waiting| self.atomic_waiting -= usize::from(waiting.intention.is_atomic()))
    }

    pub fn waiting(&self) -> impl Iterator<Item = &Waiting> {
        self.waiting.values()
    }

    pub fn waiting_mut(&mut self, id: IntentionId) -> Option<&mut Waiting> {
        self.waiting.get_mut(&id)
    }

    pub fn is_held_by_atomic(&self) -> bool {
        self.atomic_waiting > 0
    }

    #[inline(always)]
    pub fn can_proceed(&self) -> bool {
        !self.is_held_by_atomic()
            && (self.atomic_event.is_some()
                || !self.events.is_empty()
                || self.atomic.is_some()
                || !self.running.is_empty())
    }

    pub fn queued_events(&self) -> impl Iterator<Item = &Event> {
        self.atomic_event.iter().chain(&self.events)
    }

    pub fn all_events(&self) -> impl Iterator<Item = &Event> {
        self.queued_events().chain(&self.suspended_events)
    }

    /// In Jason's order, each with what it waits for if it is in no event and cannot run.
    pub fn intentions(&self) -> impl Iterator<Item = (&Intention, Option<&Wait>)> {
        let in_events = self
            .all_events()
            .filter_map(|event| event.intention.as_deref())
            .map(|intention| (intention, None));
        let waiting = self.waiting.values().map(|waiting| (&*waiting.intention, Some(&waiting.wait)));
        in_events
            .chain(waiting)
            .chain(self.atomic.iter().chain(&self.running).map(|intention| (&**intention, None)))
    }

    /// Takes out the events that are wanted, in order, each with whether it was suspended.
    pub fn take_events(&mut self, mut wanted: impl FnMut(&Event) -> bool) -> Vec<(Event, bool)> {
        let mut taken: Vec<(Event, bool)> = self
            .atomic_event
            .take_if(|event| wanted(event))
            .map(|event| (event, false))
            .into_iter()
            .collect();
        if self.events.iter().any(&mut wanted) {
            for event in std::mem::take(&mut self.events) {
                if wanted(&event) { taken.push((event, false)) } else { self.events.push_back(event) }
            }
        }
        taken.extend(self.suspended_events.extract_if(.., |event| wanted(event)).map(|event| (event, true)));
        taken
    }

    pub fn take_intention(&mut self, id: IntentionId) -> Option<(Box<Intention>, Place)> {
        if let Some(waiting) = self.take_waiting(id) {
            return Some((waiting.intention, Place::Waiting(waiting.wait, waiting.timer)));
        }
        // From both ends, since it has either just stepped or is one of many that are taken in order.
        let count = self.running.len();
        let position =
            (0..count.div_ceil(2)).flat_map(|at| [count - 1 - at, at]).find(|&at| self.running[at].id == id);
        if let Some(intention) =
            self.atomic.take_if(|it| it.id == id).or_else(|| self.running.remove(position?))
        {
            return Some((intention, Place::Running));
        }
        let (mut event, is_suspended) =
            self.take_events(|event| event.intention.as_ref().is_some_and(|it| it.id == id)).pop()?;
        Some((
            event.intention.take()?,
            if is_suspended { Place::SuspendedEvent(event) } else { Place::Event(event) },
        ))
    }
}
