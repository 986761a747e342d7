//! Scheduler, clock and mail for agents of any language. Internal to fleece: this API may change.
//!
//! Agents step in rounds, and mail is delivered between rounds in the order that it was sent. Time, chance and
//! environments reach an agent only through its [`Context`], so a program and a seed give one run.

mod acting;
mod clock;
mod console;
mod context;
mod directory;
mod environment;
mod hash_order;
mod inspection;
mod link;
mod message;
mod mind;
mod network;
mod outside;
mod percepts;
mod random;
mod remote;
mod system;
mod trace;
mod world;

pub use acting::Acted;
pub use clock::{ClockKind, Timer};
pub use console::{Console, Place, Report};
pub use context::Context;
pub use directory::Listing;
pub use environment::{Environment, Environments, Event, Hosted, Manner, Picture, Reply, Stroke};
pub use inspection::{Answer, FrameId, Inspect, MOST_QUEUED, Moment, Reason, Sketch, Upcoming};
pub use link::{
    Action, Errand, Link, News, Notice, Order, Outcome, Refusal, Request, Supplier, Ticket, Turn, Usage,
};
pub use message::{Message, MessageId};
pub use mind::{BeliefView, FrameView, ImportView, IntentionView, LoadView, Mind, ModuleView, OptionsView};
pub use network::{HOME, Network, NodeId, Parcel, Share, Tidings};
pub use outside::Callee;
pub use percepts::PerceptChange;
pub use random::Random;
pub use remote::Remote;
pub use system::{Checkpoint, End, Factory, MAX_AGENTS, Settings, System};
pub use trace::{BeliefChange, Cause, Line, Observer, Record};

pub trait Agent: Inspect + dyn_clone::DynClone + Send {
    /// Runs one reasoning cycle. Says whether there is more to do without mail or a timer.
    fn cycle(&mut self, context: &mut Context<'_>) -> bool;

    fn receive(&mut self, message: Message);

    /// An agent that perceives its environment has no use for events.
    fn notice(&mut self, _: Event) {}

    fn ring(&mut self, timer: Timer);
    /// Whether its cycles touch nothing but itself and its context, so that it can run on another thread.
    fn may_run_ahead(&self) -> bool {
        false
    }
    /// An action or call of its own has an outcome, for [`Context::take_outcome`].
    fn hear(&mut self, _: Ticket) {}
    fn run_errand(&mut self, _: &Errand, _: &mut Context<'_>) -> Vec<fleece_logic::Term> {
        Vec::new()
    }
    /// As the keeper of an environment, it gets an action to carry out.
    fn serve(&mut self, _: Action) {}
    /// As the keeper of an environment, it says what can be perceived before the first round.
    fn publish(&mut self, _: &mut Context<'_>) {}

    /// Hears that it will be ended in so many milliseconds.
    fn warn_of_end(&mut self, delay: f64);
}

dyn_clone::clone_trait_object!(Agent);
