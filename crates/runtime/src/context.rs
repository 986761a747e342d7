//! The one door between an agent and everything else.

use std::time::{Duration, Instant};

use fleece_logic::{Collection, Renaming, Sym, Term};
use jiff::civil::DateTime;

use crate::clock::Timer;
use crate::hash_order::in_hash_order;
use crate::network::Contents;
use crate::world::{Apart, Happening, World};
use crate::{Agent, Message, MessageId, Random, Record, Report, Upcoming};

/// So often the end of the time for running ahead is heeded.
const CYCLES_PER_LOOK: u64 = 64;

pub struct Context<'a> {
    pub(crate) world: &'a mut World,
    pub(crate) index: usize,
    pub(crate) name: Sym,
    pub random: &'a mut Random,
}

impl Context<'_> {
    #[inline]
    pub fn name(&self) -> Sym {
        self.name
    }

    /// All that reads or changes what agents share must call this first. Says whether the agent runs ahead, and so may not.
    #[inline]
    pub fn reach_out(&self) -> bool {
        self.world.apart.as_ref().inspect(|apart| apart.has_reached_out.set(true)).is_some()
    }

    /// Whether the agent is to stop before a step that would reach out.
    #[inline]
    pub fn runs_ahead(&self) -> bool {
        self.world.apart.is_some()
    }

    /// Whether this call has run several cycles already.
    #[inline]
    pub fn has_gone_on(&self) -> bool {
        self.world.extra_cycles > 0
    }

    /// For an agent to which one round is more than one cycle.
    pub fn forgo_spare_cycles(&mut self) {
        self.world.spare_cycles = 0;
    }

    /// Whether a busy agent may go straight on to its next cycle, as no other has a turn before that.
    #[inline(always)]
    pub fn may_go_on(&self) -> bool {
        let world = &*self.world;
        if world.extra_cycles >= world.spare_cycles || !world.common.after_round.is_empty() {
            return false;
        }
        let looks = world.extra_cycles % CYCLES_PER_LOOK == CYCLES_PER_LOOK - 1;
        let is_over = |apart: &Apart| apart.has_reached_out.get() || (looks && Instant::now() > apart.until);
        !world.remote.is_raised() && !world.common.has_failed && !world.apart.as_ref().is_some_and(is_over)
    }

    /// How many such cycles it may begin without asking again, if none of them reaches out.
    #[inline(always)]
    pub fn cycles_at_hand(&self) -> u32 {
        let (spare, extra) = (self.world.spare_cycles, self.world.extra_cycles);
        let before_look = CYCLES_PER_LOOK - (extra + 1) % CYCLES_PER_LOOK;
        if self.may_go_on() { before_look.min(spare - extra) as u32 } else { 0 }
    }

    /// Begins the next cycle.
    #[inline(always)]
    pub fn go_on(&mut self) {
        self.go_on_by(1);
    }

    #[inline(always)]
    pub fn go_on_by(&mut self, cycles: u32) {
        self.world.extra_cycles += u64::from(cycles);
        self.world.common.round += u64::from(cycles);
        self.world.common.clock.end_rounds(cycles);
    }

    pub fn agents(&self) -> Vec<Sym> {
        self.reach_out();
        in_hash_order(self.world.common.agents(), true)
    }

    /// A message from this agent. The content is a resolved term of any frame.
    #[inline(always)]
    pub fn message(&mut self, performative: Sym, mut content: Term) -> Message {
        self.reach_out();
        let mut slots = 0;
        if !content.is_ground() {
            let mut renaming = Renaming::default();
            (content, slots) = (renaming.apply_keeping_names(&content), renaming.size());
        }
        let id = MessageId { number: self.world.common.next_serial(), is_awaited: false };
        Message { sender: self.name, performative, content, slots, id, in_reply_to: None, addressee: None }
    }

    /// Says whether there is such an agent.
    #[inline(always)]
    pub fn send(&mut self, receiver: Sym, message: Message) -> bool {
        if self.world.observer.is_some() && self.world.common.names.contains_key(&receiver) {
            self.record(Record::of_message(receiver, &message));
        }
        self.send_unrecorded(receiver, message)
    }

    #[inline(always)]
    pub fn send_unrecorded(&mut self, receiver: Sym, message: Message) -> bool {
        self.reach_out();
        let Some(&index) = self.world.common.names.get(&receiver) else { return false };
        self.world.common.after_round.push(Happening::Mail(index, message));
        true
    }

    /// Asks for a cycle after the next change to an environment, or to anything else that agents share.
    pub fn wake_on_change(&mut self) {
        self.reach_out();
        self.world.common.watchers.insert(self.index);
    }

    pub fn announce_change(&mut self) {
        self.reach_out();
        if !matches!(self.world.common.after_round.last(), Some(Happening::Change)) {
            self.world.common.after_round.push(Happening::Change);
        }
    }

    /// Returns the name that it got, or `None` if the system is full. One that the program has not given is only a stem.
    pub fn create(&mut self, name: &str, is_given: bool, agent: Box<dyn Agent>) -> Option<Sym> {
        self.reach_out();
        self.world.common.admit(name, is_given, agent)
    }

    /// Tells any other nodes that this agent has made a 2APL instance, or released one.
    pub fn announce_instance(&mut self, id: Sym, exists: bool) {
        let keeper = exists.then_some(self.name);
        self.world.common.tell_nodes(None, || Contents::Instance(id, keeper));
    }

    /// For an instance that was made on another node: the agent that takes its mail, and the node's name.
    pub fn instance_afar(&self, id: Sym) -> Option<(Sym, Sym)> {
        self.world.common.spread.as_ref()?.instances.get(&id).copied()
    }

    /// Says whether there is such an agent.
    pub fn kill(&mut self, name: Sym, delay: f64) -> bool {
        self.reach_out();
        let index = self.world.common.names.get(&name).copied();
        index.inspect(|&index| self.world.common.end(Some(index), delay, Happening::Death(index))).is_some()
    }

    pub fn stop_system(&mut self, delay: f64, status: i32) {
        self.reach_out();
        self.world.common.end(None, delay, Happening::Stop(status));
    }

    pub fn start_timer(&mut self, milliseconds: f64) -> Timer {
        self.reach_out();
        self.world.spare_cycles = 0;
        self.world.common.schedule(milliseconds, Happening::Ring(self.index))
    }

    pub fn cancel_timer(&mut self, timer: Timer) {
        self.reach_out();
        self.world.common.timers.remove(&timer);
    }

    /// Since the run began.
    pub fn elapsed(&self) -> Duration {
        self.reach_out();
        self.world.common.clock.elapsed()
    }

    pub fn milliseconds_since_1970(&self) -> i64 {
        self.reach_out();
        self.world.common.clock.timestamp().as_millisecond()
    }

    pub fn date_time(&self) -> DateTime {
        self.reach_out();
        self.world.common.clock.date_time()
    }

    pub fn print(&mut self, text: &str) {
        self.reach_out();
        self.world.record(self.name, || Record::Print { text: text.to_owned() });
        if !self.world.is_replaying {
            self.world.output().print(text);
        }
    }

    pub fn report(&mut self, report: Report) {
        self.reach_out();
        self.world.record(self.name, || Record::Report {
            message: report.message.clone(),
            place: report.place.clone(),
            notes: report.notes.clone(),
        });
        if !self.world.is_replaying {
            self.world.output().report(Report { agent: Some(self.name.to_string()), ..report });
        }
    }

    /// For a fault that would only come again and again.
    pub fn end_run_with(&mut self, report: Report) {
        self.report(report);
        self.world.common.has_failed = true;
    }

    #[inline]
    pub fn is_traced(&self) -> bool {
        self.world.observer.is_some()
    }

    pub fn record(&mut self, record: Record) {
        self.world.record(self.name, || record);
    }

    /// Whether the agent is to stop before each step.
    #[inline]
    pub fn is_stepped(&self) -> bool {
        self.world.is_stepped
    }

    /// The agent then returns from its cycle, and goes on from there when it is called again.
    pub fn stop_before(&mut self, step: Upcoming) {
        self.world.common.upcoming = Some(step);
    }

    /// The same, for an agent that runs ahead.
    pub fn stop_short(&mut self) {
        self.stop_before(Upcoming { intention: 0, depth: 0, place: None, is_marked: false, is_retry: false });
        self.world.spare_cycles = 0;
    }

    /// Whether this has all happened before, so that nothing outside the run may be touched.
    pub fn is_replaying(&self) -> bool {
        self.world.is_replaying
    }

    /// One that a checkpoint knows of.
    pub fn collection(&mut self, contents: fleece_logic::Contents) -> Collection {
        self.reach_out();
        self.world.common.has_collections = true;
        let collection = Collection::new(contents);
        self.world.collections.extend(self.world.is_stepped.then(|| collection.downgrade()));
        collection
    }

    pub fn is_interrupted(&self) -> bool {
        self.world.remote.is_stopped()
            || self.world.common.has_failed
            || self.world.apart.as_ref().is_some_and(|it| it.has_reached_out.get())
            || self.world.deadline.is_some_and(|it| Instant::now() > it)
    }
}
