//! A run that can be put at any of its moments, by going back to a checkpoint and running on from there.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use fleece_logic::Sym;
use fleece_runtime::{Checkpoint, End, FrameId, Line, Moment, Record};

use crate::Run;
use crate::ledger::Ledger;
use crate::trace::{Listener, Listeners, Shared, Start};

const MOST_CHECKPOINTS: usize = 40;
const FEWEST_MOMENTS_APART: u64 = 200;
/// Running takes at least so many times as long as making checkpoints.
const RUNNING_PER_SAVING: u32 = 8;

struct Saved {
    system: Checkpoint,
    restore_shared: Box<dyn Fn() + Send>,
    ledger: Ledger,
    moment: Option<Moment>,
}

/// A change from the console, which is part of the run from then on.
struct Edit {
    agent: Sym,
    text: String,
    at: Option<FrameId>,
}

/// Takes the lines of one moment.
struct Inbox {
    start: Start,
    lines: Vec<Line>,
    follows_minds: bool,
}

pub struct Timeline {
    pub(super) run: Run,
    pub(super) ledger: Ledger,
    inbox: Shared<Inbox>,
    /// They hear each line once.
    audience: Listeners,
    /// How many moments lie behind, and the latest of them.
    position: u64,
    moment: Option<Moment>,
    /// The furthest position so far.
    frontier: u64,
    /// Whether the system has gone on from the moment without reaching the next, as at the end.
    is_between: bool,
    /// Of the births and deaths after a moment, which a pause or the end can show before the next is reached: how many
    /// lie behind, and how many the audience has heard past the frontier.
    passed_between: usize,
    heard_between: usize,
    /// How the run has ended at the frontier.
    end: Option<End>,
    checkpoints: BTreeMap<u64, Saved>,
    save_after: Instant,
    edits: BTreeMap<u64, Vec<Edit>>,
}

impl Listener for Inbox {
    fn start(&mut self, start: &Start) {
        self.start.clone_from(start);
    }

    fn see(&mut self, line: &Line) {
        self.lines.push(line.clone());
    }

    fn follows_minds(&self) -> bool {
        self.follows_minds
    }
}

impl Timeline {
    /// No agent of `run` has stepped yet.
    pub fn new(mut run: Run, program: &str, audience: Listeners) -> Timeline {
        let (mut own, mut ledger) = (Listeners::default(), Ledger::default());
        let inbox = own.add(Inbox {
            start: Start::default(),
            lines: Vec::new(),
            follows_minds: !audience.is_empty(),
        });
        run.observe(program, own);
        run.system.start_stepping();
        let start = inbox.get().start.clone();
        ledger.start(&start);
        audience.tell(|listener| listener.start(&start));
        let (checkpoints, edits, save_after) = (BTreeMap::new(), BTreeMap::new(), Instant::now());
        let mut timeline = Timeline {
            run,
            ledger,
            inbox,
            audience,
            position: 0,
            moment: None,
            frontier: 0,
            is_between: false,
            passed_between: 0,
            heard_between: 0,
            end: None,
            checkpoints,
            save_after,
            edits,
        };
        timeline.save();
        timeline
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// `None` at the start.
    pub fn moment(&self) -> Option<&Moment> {
        self.moment.as_ref()
    }

    pub fn is_in_past(&self) -> bool {
        self.position < self.frontier
    }

    pub fn is_between(&self) -> bool {
        self.is_between
    }

    pub fn run(&self) -> &Run {
        &self.run
    }

    fn save(&mut self) {
        let started = Instant::now();
        let (system, restore_shared) = (self.run.system.checkpoint(), self.run.shared.checkpoint());
        self.checkpoints.insert(
            self.position,
            Saved { system, restore_shared, ledger: self.ledger.clone(), moment: self.moment.clone() },
        );
        if self.checkpoints.len() > MOST_CHECKPOINTS {
            // They lie the closer together, the nearer they are to where the user is.
            let positions: Vec<u64> = self.checkpoints.keys().copied().collect();
            let worth = |it: &&[u64]| {
                (it[2] - it[0]) as f64 / (it[1].abs_diff(self.position) + FEWEST_MOMENTS_APART) as f64
            };
            let least = positions
                .windows(3)
                .filter(|it| it[1] != self.position)
                .min_by(|a, b| worth(a).total_cmp(&worth(b)));
            least.into_iter().for_each(|it| drop(self.checkpoints.remove(&it[1])));
        }
        self.save_after =
            Instant::now() + started.elapsed().max(Duration::from_micros(1)) * RUNNING_PER_SAVING;
    }

    /// The position of the latest checkpoint up to `position`.
    pub fn checkpoint_before(&self, position: u64) -> u64 {
        self.checkpoints.range(..=position).next_back().map_or(0, |(position, _)| *position)
    }

    fn take_lines(&mut self, is_new: bool) -> Vec<Line> {
        let lines = std::mem::take(&mut self.inbox.get().lines);
        for line in &lines {
            self.ledger.see(line);
            let is_between = matches!(line.record, Record::Birth | Record::Death);
            self.passed_between += usize::from(is_between);
            if is_new && (!is_between || self.passed_between > self.heard_between) {
                self.heard_between = self.heard_between.max(self.passed_between);
                self.audience.tell(|listener| listener.see(line));
            }
        }
        lines
    }

    fn apply(&mut self, edit: &Edit) -> Result<(), String> {
        let outcome = self
            .run
            .system
            .intervene(edit.agent, |agent, context| agent.change(&edit.text, edit.at, context));
        outcome.unwrap_or_else(|| Err(format!("there is no agent `{}`", edit.agent)))
    }

    /// A checkpoint holds the state before the edits of its moment.
    fn repeat_edits(&mut self) {
        if let Some(edits) = self.edits.remove(&self.position) {
            edits.iter().for_each(|edit| drop(self.apply(edit)));
            self.edits.insert(self.position, edits);
            self.take_lines(false);
        }
    }

    /// Goes to the next moment, and gives what happened on the way. [`End::Paused`] only means that it was disturbed.
    pub fn advance(&mut self) -> Result<Vec<Line>, End> {
        let is_new = !self.is_in_past();
        self.run.system.set_replaying(!is_new);
        let reached = self.run.system.advance();
        (self.is_between, self.run.end) =
            (reached.is_err(), reached.as_ref().err().copied().unwrap_or(End::Paused));
        let lines = self.take_lines(is_new);
        self.end = reached.as_ref().err().copied().filter(|end| is_new && *end != End::Paused).or(self.end);
        (self.moment, self.position, self.passed_between) = (Some(reached?), self.position + 1, 0);
        if is_new {
            (self.frontier, self.heard_between) = (self.position, 0);
        }
        if self.position.is_multiple_of(FEWEST_MOMENTS_APART)
            && !self.checkpoints.contains_key(&self.position)
            && Instant::now() >= self.save_after
        {
            self.save();
        }
        self.repeat_edits();
        Ok(lines)
    }

    /// `target` has been reached before. It falls short only if the run is stopped meanwhile.
    pub fn seek(&mut self, target: u64) {
        let from = self.checkpoint_before(target);
        if self.is_between || self.position > target || self.position < from {
            let saved = &self.checkpoints[&from];
            (saved.restore_shared)();
            self.run.system.restore(&saved.system);
            (self.ledger, self.moment) = (saved.ledger.clone(), saved.moment.clone());
            (self.position, self.is_between, self.run.end) = (from, false, End::Paused);
            self.passed_between = 0;
            self.run.system.set_replaying(true);
            self.repeat_edits();
        }
        while self.position < target && matches!(self.advance(), Ok(_) | Err(End::Paused)) {}
    }

    /// In the past, this starts another future. Says whether it did, and then the audience hears no more.
    pub fn edit(&mut self, agent: Sym, text: &str, at: Option<FrameId>) -> Result<bool, String> {
        if !self.is_in_past() && matches!(self.end, Some(End::Stopped(_))) {
            return Err("an agent has stopped the system; step back first".to_owned());
        }
        if self.is_in_past() && self.run.system.has_links() {
            return Err("the environment runs in another process, and cannot go back with the agents; continue to the present first".to_owned());
        }
        self.seek(self.position);
        let edit = Edit { agent, text: text.to_owned(), at };
        if let Err(error) = self.apply(&edit) {
            // Even a refused change has woken the agent.
            self.is_between = true;
            self.inbox.get().lines.clear();
            self.seek(self.position);
            return Err(error);
        }
        let is_in_past = self.is_in_past();
        if is_in_past && !self.audience.is_empty() {
            let position = self.position;
            self.inbox.get().lines.clear();
            self.is_between = true;
            self.end_trace();
            self.seek(position);
            self.apply(&edit)?;
        }
        self.checkpoints.retain(|position, _| *position <= self.position);
        self.edits.retain(|position, _| *position <= self.position);
        self.edits.entry(self.position).or_default().push(edit);
        (self.frontier, self.end) = (self.position, None);
        self.take_lines(true);
        Ok(is_in_past)
    }

    pub fn flush(&mut self) {
        self.run.system.flush();
        self.audience.tell(|listener| listener.flush());
    }

    /// Ends the trace at the furthest moment.
    pub fn end_trace(&mut self) {
        if self.audience.is_empty() {
            return;
        } else if self.is_in_past() {
            self.seek(self.frontier);
        }
        while self.end.is_some() && self.advance().is_err_and(|end| end == End::Paused) {}
        // If the run was stopped on the way there, the trace stays cut off.
        if !self.is_in_past() {
            self.run.end = self.end.unwrap_or(End::Interrupted);
            self.run.system.stop_observing();
            self.take_lines(true);
            let ending = self.run.ending();
            self.audience.tell(|listener| listener.end(&ending));
            // Breakpoints and explanations still need the lines, from a moment that is whole.
            self.run.system.observe(Box::new(self.run.listeners.clone()));
            self.is_between = true;
        }
        self.audience = Listeners::default();
    }
}
