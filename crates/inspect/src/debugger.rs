//! Moves a run forwards and backwards, by steps and between breakpoints.

mod breakpoints;
mod console;
mod timeline;

use fleece_logic::Sym;
use fleece_runtime::{End, IntentionView, Line, Mind, Moment, Record};

pub use self::breakpoints::{Breakpoints, Failures, LineBreakpoint, Watch};
pub use self::console::Reply;
pub use self::timeline::Timeline;

/// So many steps can be undone one by one. Further back, the way goes by the intention's own steps.
const LONGEST_TRAIL: usize = 1000;

/// All but the first three are of one agent, and follow the intention that it has stopped in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// To the first step of the run.
    Enter,
    Continue,
    Reverse,
    In,
    Over,
    Out,
    Back,
    /// To the same point of the agent's next reasoning cycle, or of its last.
    Cycle,
    CycleBack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Entry,
    Step,
    Pause,
    Breakpoint,
    Watch,
    Failure,
    /// A step has met the end of the run, from which it can go back.
    LastStep,
    Ended(End),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop {
    pub cause: Cause,
    /// `None` if the system has none.
    pub agent: Option<String>,
    pub intention: Option<u64>,
    /// The ids of those that were hit.
    pub breakpoints: Vec<u64>,
    /// Such as the belief that changed, or why the step fails.
    pub text: Option<String>,
}

/// A motion under way.
struct Course {
    motion: Motion,
    agent: Option<Sym>,
    /// With its depth at the start. It is `None` once the intention has ended.
    intention: Option<(u64, usize)>,
    has_ended_cycle: bool,
    /// Where it began.
    start: (u64, Stop),
    /// How far back a reverse continue had searched when it was disturbed.
    searched_to: Option<u64>,
}

pub struct Debugger {
    pub breakpoints: Breakpoints,
    timeline: Timeline,
    course: Option<Course>,
    stop: Stop,
    /// Where each of the latest steps forward began.
    trail: Vec<(u64, Stop)>,
    /// The positions on the trail from which the way back was taken.
    retraced: Vec<u64>,
    /// Where a step back began that had to leave its intention, so that the next step forward returns there.
    way_back: Option<(u64, Stop)>,
    /// The position of a failure that has been shown from the moment before it.
    shown_failure: Option<u64>,
    log: Vec<String>,
}

impl Stop {
    pub fn is_at_end(&self) -> bool {
        matches!(self.cause, Cause::LastStep | Cause::Ended(_))
    }

    fn new(cause: Cause, agent: Option<&str>, intention: Option<u64>) -> Stop {
        Stop { cause, agent: agent.map(str::to_owned), intention, breakpoints: Vec::new(), text: None }
    }

    fn with(self, text: String) -> Stop {
        Stop { text: Some(text).filter(|text| !text.is_empty()), ..self }
    }

    fn at(cause: Cause, moment: &Moment) -> Stop {
        Stop::new(cause, Some(moment.agent.as_str()), moment.step.as_ref().map(|step| step.intention))
    }
}

/// A step that the user can see, and that is not only tried again.
fn own_step(moment: &Moment, agent: Option<Sym>) -> Option<&fleece_runtime::Upcoming> {
    moment
        .step
        .as_ref()
        .filter(|step| step.place.is_some() && !step.is_retry && agent.is_none_or(|it| it == moment.agent))
}

impl Course {
    fn has_arrived(&mut self, moment: &Moment, lines: &[Line]) -> bool {
        let is_own = |line: &&Line| self.agent.is_some_and(|agent| agent.as_str() == line.agent);
        for line in lines.iter().filter(is_own).collect::<Vec<_>>() {
            match line.record {
                Record::Finish { intention } => drop(self.intention.take_if(|(own, _)| *own == intention)),
                Record::Death => (self.agent, self.intention) = (None, None),
                _ => {}
            }
        }
        if self.motion == Motion::Cycle && self.agent.is_none_or(|agent| agent == moment.agent) {
            return std::mem::replace(&mut self.has_ended_cycle, moment.step.is_none());
        }
        let Some(step) =
            own_step(moment, self.agent).filter(|_| !matches!(self.motion, Motion::Continue | Motion::Cycle))
        else {
            return false;
        };
        self.intention.is_none_or(|(intention, depth)| {
            step.intention == intention
                && match self.motion {
                    Motion::Over => step.depth <= depth,
                    Motion::Out => step.depth < depth,
                    _ => true,
                }
        })
    }
}

impl Debugger {
    pub fn new(timeline: Timeline) -> Debugger {
        let (breakpoints, course, trail, retraced, way_back, shown_failure, log) = Default::default();
        Debugger {
            breakpoints,
            timeline,
            course,
            stop: Stop::new(Cause::Entry, None, None),
            trail,
            retraced,
            way_back,
            shown_failure,
            log,
        }
    }

    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    pub fn end_trace(&mut self) {
        self.timeline.end_trace();
    }

    /// At the end of the run, says what its intentions were left waiting for.
    pub fn report_waiting(&mut self) {
        self.timeline.run.report_waiting();
    }

    /// Each living agent, with a number that is its own for the whole run.
    pub fn agents(&self) -> Vec<(usize, &'static str)> {
        self.timeline.run.system.roll().map(|(index, name)| (index, name.as_str())).collect()
    }

    pub fn mind(&self, agent: &str) -> Option<Mind> {
        let system = &self.timeline.run.system;
        let (name, cycles) = system.cycles().find(|(name, _)| name.as_str() == agent)?;
        Some(Mind { cycles, ..system.agent(name)?.mind() })
    }

    /// The one that the run has stopped in, or else the one that is next to run, or else any.
    pub fn intention(&self, agent: &str) -> Option<IntentionView> {
        let own = self.timeline.run.system.agent(Sym::new(agent))?;
        let stopped_in = self.stop.intention.filter(|_| self.stop.agent.as_deref() == Some(agent));
        stopped_in
            .and_then(|id| Some(own.intention(id, 0)?.1))
            .or_else(|| own.intentions().into_iter().min_by_key(|it| it.waits_for.is_some()))
    }

    /// What log breakpoints have said since the last call.
    pub fn take_log(&mut self) -> Vec<String> {
        std::mem::take(&mut self.log)
    }

    pub fn is_moving(&self) -> bool {
        self.course.is_some()
    }

    /// [`Debugger::proceed`] carries it out.
    pub fn begin(&mut self, motion: Motion, agent: Option<&str>) {
        let (name, moment) = (agent.or(self.stop.agent.as_deref()).map(Sym::new), self.timeline.moment());
        let followed = name.filter(|_| !matches!(motion, Motion::Enter | Motion::Continue | Motion::Reverse));
        let upcoming = moment
            .filter(|it| Some(it.agent) == followed && !self.timeline.is_between())
            .map(|it| it.step.as_ref());
        let intention = followed.and_then(|agent| self.intention(agent.as_str())).map(|view| {
            let step = upcoming.flatten().filter(|step| step.intention == view.id);
            (view.id, step.map_or(view.plans.len(), |step| step.depth))
        });
        // Only before a step is an agent inside a cycle.
        self.course = Some(Course {
            motion,
            agent: followed,
            intention,
            has_ended_cycle: upcoming.flatten().is_none(),
            start: (self.timeline.position(), self.stop.clone()),
            searched_to: None,
        });
    }

    /// Ends the motion under way where it is.
    pub fn pause(&mut self) -> Stop {
        self.trail.clear();
        let stop = self
            .timeline
            .moment()
            .map_or(Stop::new(Cause::Pause, None, None), |it| Stop::at(Cause::Pause, it));
        self.arrive(stop)
    }

    fn arrive(&mut self, mut stop: Stop) -> Stop {
        let agents = self.agents();
        if agents.iter().all(|(_, name)| Some(*name) != stop.agent.as_deref()) {
            (stop.agent, stop.intention) = (agents.first().map(|(_, name)| (*name).to_owned()), None);
        }
        self.timeline.flush();
        (self.course, self.stop) = (None, stop.clone());
        stop
    }

    /// `None` if the remote's pause has disturbed it, so that requests can be served. Call it again to go on.
    pub fn proceed(&mut self) -> Option<Stop> {
        let mut course = self.course.take()?;
        let stop = match (course.motion, self.way_back.take()) {
            (Motion::Back | Motion::CycleBack | Motion::Reverse, _) => self.go_back(&mut course),
            (Motion::In | Motion::Over, Some((position, stop)))
                if course.agent.map(Sym::as_str) == stop.agent.as_deref() =>
            {
                self.timeline.seek(position);
                self.retraced.push(course.start.0);
                Some(Stop::new(Cause::Step, stop.agent.as_deref(), stop.intention))
            }
            _ => self.go_forward(&mut course),
        };
        let Some(stop) = stop else {
            self.course = Some(course);
            self.timeline.flush();
            return None;
        };
        match course.motion {
            Motion::In | Motion::Over | Motion::Out => self.trail.push(course.start),
            Motion::Back => {}
            _ => self.trail.clear(),
        }
        self.trail.drain(..self.trail.len().saturating_sub(LONGEST_TRAIL));
        self.retraced.retain(|position| self.trail.iter().any(|(own, _)| own == position));
        Some(self.arrive(stop))
    }

    fn hit(&mut self, lines: &[Line]) -> Option<Stop> {
        let (moment, run) = (self.timeline.moment()?.clone(), &mut self.timeline.run);
        self.breakpoints.hit(&mut run.system, &run.root, (&moment, lines), &mut self.log)
    }

    fn go_forward(&mut self, course: &mut Course) -> Option<Stop> {
        loop {
            let lines = match self.timeline.advance() {
                Ok(lines) => lines,
                Err(End::Paused) => return None,
                Err(end) => {
                    let is_step = !matches!(course.motion, Motion::Continue | Motion::Enter)
                        && !self.stop.is_at_end()
                        && end != End::Interrupted;
                    let cause = if is_step { Cause::LastStep } else { Cause::Ended(end) };
                    return Some(
                        Stop::new(cause, course.agent.map(Sym::as_str), None)
                            .with("the run has ended".to_owned()),
                    );
                }
            };
            let position = self.timeline.position();
            if let Some(stop) =
                self.breakpoints.failure(&lines).filter(|_| self.shown_failure != Some(position))
            {
                self.shown_failure = Some(position);
                self.timeline.seek(position - 1);
                return Some(stop);
            }
            let (hit, moment) = (self.hit(&lines), self.timeline.moment()?);
            let cause = if course.motion == Motion::Enter { Cause::Entry } else { Cause::Step };
            let arrival = course.has_arrived(moment, &lines).then(|| Stop::at(cause, moment));
            if let Some(stop) = if cause == Cause::Entry { arrival.or(hit) } else { hit.or(arrival) } {
                return Some(stop);
            } else if !self.log.is_empty() {
                return None;
            }
        }
    }

    /// Runs the stretches between checkpoints again, the latest first, until one has what is sought.
    fn go_back(&mut self, course: &mut Course) -> Option<Stop> {
        let (here, was) = (course.searched_to.unwrap_or(self.timeline.position()), self.stop.clone());
        let is_of_agent =
            |(_, stop): &mut (u64, Stop)| stop.agent.as_deref() == course.agent.map(Sym::as_str);
        if let Some((position, stop)) =
            self.trail.pop_if(|it| course.motion == Motion::Back && is_of_agent(it))
        {
            self.way_back = self.retraced.contains(&position).then_some((here, was));
            self.timeline.seek(position);
            self.shown_failure = (stop.cause == Cause::Failure).then_some(position + 1);
            return Some(Stop::new(Cause::Step, stop.agent.as_deref(), stop.intention));
        }
        // Past the last moment, that one is behind too.
        let before = here + u64::from(self.timeline.is_between() || course.searched_to.is_some());
        let mut is_disturbed = false;
        let cycles = |timeline: &Timeline| {
            timeline
                .run
                .system
                .cycles()
                .find(|(name, _)| Some(*name) == course.agent)
                .map(|(_, cycles)| cycles)
        };
        let (cycle, mut until, mut fallback) = (cycles(&self.timeline), here, None);
        let found = loop {
            let from = self.timeline.checkpoint_before(until.saturating_sub(1));
            self.timeline.seek(from);
            let agent = course.agent.and_then(|agent| self.timeline.run.system.agent(agent));
            let is_older = course
                .intention
                .zip(agent)
                .is_some_and(|((id, _), agent)| agent.sketches().iter().any(|it| it.id == id));
            let (mut best, mut any_step, mut was_inside) = (None, None, false);
            while self.timeline.position() < until {
                let lines = match self.timeline.advance() {
                    Ok(lines) => lines,
                    Err(End::Paused) => {
                        is_disturbed = true;
                        continue;
                    }
                    Err(end) => return Some(Stop::new(Cause::Ended(end), None, None)),
                };
                let (position, Some(moment)) = (self.timeline.position(), self.timeline.moment().cloned())
                else {
                    continue;
                };
                let here =
                    |stop: Option<Stop>| stop.filter(|_| position < before).map(|stop| (position, stop));
                let (step, stop) = (own_step(&moment, course.agent), Stop::at(Cause::Step, &moment));
                best = match course.motion {
                    Motion::Reverse => {
                        let failure = self.breakpoints.failure(&lines).map(|stop| (position - 1, stop));
                        here(self.hit(&lines)).or(failure)
                    }
                    Motion::CycleBack if Some(moment.agent) == course.agent => {
                        let is_first = !std::mem::replace(&mut was_inside, moment.step.is_some());
                        here((is_first && cycles(&self.timeline) < cycle).then(|| stop.clone()))
                    }
                    Motion::Back => here(
                        step.filter(|it| course.intention.is_some_and(|(id, _)| id == it.intention))
                            .map(|_| stop.clone()),
                    ),
                    _ => None,
                }
                .or(best);
                any_step = here(step.filter(|_| course.motion == Motion::Back).map(|_| stop)).or(any_step);
            }
            fallback = fallback.or(any_step);
            if best.is_some() {
                break best;
            } else if from == 0 || (!is_older && fallback.is_some()) {
                self.way_back = Some((here, was.clone())).filter(|_| fallback.is_some() && before == here);
                break fallback;
            } else if is_disturbed && course.motion == Motion::Reverse {
                self.log.clear();
                self.timeline.seek(from);
                course.searched_to = Some(from);
                return None;
            }
            until = from;
        };
        self.log.clear();
        let Some((position, stop)) = found else { return Some(self.go_to_start()) };
        self.shown_failure = (stop.cause == Cause::Failure).then_some(position + 1);
        self.timeline.seek(position);
        Some(stop)
    }

    /// To the first step, if the run has got that far.
    fn go_to_start(&mut self) -> Stop {
        self.timeline.seek(0);
        self.shown_failure = None;
        while self.timeline.is_in_past()
            && self.timeline.moment().is_none_or(|it| own_step(it, None).is_none())
        {
            if !matches!(self.timeline.advance(), Ok(_) | Err(End::Paused)) {
                break;
            }
        }
        let stop = self
            .timeline
            .moment()
            .map_or(Stop::new(Cause::Entry, None, None), |it| Stop::at(Cause::Entry, it));
        stop.with("this is the start of the run".to_owned())
    }
}
