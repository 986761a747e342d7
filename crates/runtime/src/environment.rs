//! The environments in which agents act.

use std::collections::BTreeMap;
use std::sync::Arc;

use dyn_clone::DynClone;
use fleece_logic::{Sym, Term};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde_json::Value;

use crate::link::{Action, Refusal, Ticket};
use crate::percepts::Percepts;

/// An actor is an agent, or a part of one that acts under a name of its own. A debugger goes back to a clone, and has it
/// do the same actions again.
pub trait Environment: DynClone + Send {
    /// The error says why the action failed.
    fn act(&mut self, actor: Sym, action: &Term) -> Result<Reply, String>;

    /// Each with how many arguments it has.
    fn actions(&self) -> Vec<(&'static str, usize)>;

    fn percepts(&self, actor: Sym) -> Vec<Term>;

    /// As `--dump-state` stores it.
    fn state(&self) -> Value;

    /// Lines of at most so many columns. What does not fit is cut off.
    fn picture(&self, columns: usize, lines: usize) -> Picture;
}

dyn_clone::clone_trait_object!(Environment);

#[derive(Clone, Default)]
pub struct Reply {
    pub result: Term,
    /// Whether it concerns who controls which body. 2APL never wraps such a result.
    pub is_about_entities: bool,
    pub changed_state: bool,
    /// Each with the actor that it is for.
    pub events: Vec<(Sym, Term)>,
}

pub type Picture = Vec<Vec<Stroke>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stroke {
    pub text: String,
    /// One of a terminal's 256.
    pub colour: Option<u8>,
}

/// News from an environment, for one actor.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Event {
    pub actor: Sym,
    pub environment: Sym,
    pub content: Term,
}

/// Who carries out an environment's actions.
#[derive(Clone)]
pub(crate) enum Backing {
    Own(Box<dyn Environment>),
    /// The agent at this seat, which is no part of the society.
    Keeper(usize),
    Link(usize),
    /// The home node.
    Afar,
}

/// An environment as a run holds it.
#[derive(Clone)]
pub struct Hosted {
    pub(crate) backing: Backing,
    /// Those of a built-in one, each with its arity.
    pub(crate) actions: Arc<[(String, usize)]>,
    /// One that no project asked for is left out of views until it is used.
    pub(crate) is_shown: bool,
    /// The agent through which each actor last acted.
    pub(crate) agents: FxHashMap<Sym, usize>,
    pub(crate) percepts: Percepts,
    /// What a link has said of itself.
    pub(crate) told_state: Option<Value>,
    /// Whether the trace lacks its latest state.
    pub(crate) is_unrecorded: bool,
}

/// An action or call whose agent has not taken its outcome yet.
#[derive(Clone)]
pub(crate) struct Awaited {
    /// `None` for a call.
    pub environment: Option<Sym>,
    pub agent: usize,
    pub action: Action,
    pub outcome: Option<Result<Reply, Refusal>>,
}

#[derive(Clone, Default)]
pub struct Environments {
    pub(crate) entries: IndexMap<Sym, Hosted, FxBuildHasher>,
    pub(crate) changes: u64,
    pub(crate) awaited: BTreeMap<Ticket, Awaited>,
    tickets: Ticket,
    pub(crate) manner: Manner,
}

#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub struct Manner {
    /// An action that no environment has is logged, and succeeds.
    pub stubs_actions: bool,
    /// The first environment answers to any name.
    pub is_any_name: bool,
    /// A new percept is also an event, for agents that do not perceive.
    pub announces_percepts: bool,
}

impl Hosted {
    /// How many arguments an action has, if the environment is built in and has it.
    pub fn arity(&self, action: &str) -> Option<usize> {
        self.actions.iter().find(|(name, _)| name == action).map(|(_, arity)| *arity)
    }

    pub fn percepts(&self, actor: Sym) -> Vec<Term> {
        if let Backing::Own(own) = &self.backing { own.percepts(actor) } else { self.percepts.of(actor) }
    }

    /// As `--dump-state` stores it.
    pub fn state(&self) -> Value {
        if let Backing::Own(own) = &self.backing {
            return own.state();
        }
        let mut state = self.percepts.state();
        self.told_state.iter().for_each(|told| state["state"] = told.clone());
        state
    }

    pub fn picture(&self, columns: usize, lines: usize) -> Picture {
        if let Backing::Own(own) = &self.backing { own.picture(columns, lines) } else { Picture::new() }
    }
}

impl Environments {
    pub(crate) fn add(&mut self, name: &str, backing: Backing, is_shown: bool) {
        let (agents, percepts, told_state, is_unrecorded) = Default::default();
        let actions = if let Backing::Own(own) = &backing { own.actions() } else { Vec::new() };
        let actions = actions.into_iter().map(|(name, arity)| (name.to_owned(), arity)).collect();
        self.entries.insert(
            Sym::new(name),
            Hosted { backing, actions, is_shown, agents, percepts, told_state, is_unrecorded },
        );
    }

    pub fn shown(&self) -> impl Iterator<Item = (Sym, &Hosted)> {
        self.entries.iter().filter(|(_, it)| it.is_shown).map(|(name, it)| (*name, it))
    }

    #[inline]
    pub fn first(&self) -> Option<(Sym, &Hosted)> {
        self.entries.first().map(|(name, entry)| (*name, entry))
    }

    /// How often any of them has changed for all to see.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    /// It grows whenever an actor may perceive something else in the first environment.
    pub fn changes_for(&self, actor: Sym) -> u64 {
        self.changes + self.first().map_or(0, |(_, it)| it.percepts.own_changes(actor))
    }

    pub fn stubs_actions(&self) -> bool {
        self.manner.stubs_actions
    }

    pub(crate) fn keepers(&self) -> impl Iterator<Item = usize> {
        self.entries
            .values()
            .filter_map(|it| if let Backing::Keeper(seat) = it.backing { Some(seat) } else { None })
    }

    pub(crate) fn backed_by(&self, is_it: impl Fn(&Backing) -> bool) -> Option<Sym> {
        self.entries.iter().find(|(_, it)| is_it(&it.backing)).map(|(name, _)| *name)
    }

    pub(crate) fn next_ticket(&mut self) -> Ticket {
        self.tickets += 1;
        self.tickets
    }

    pub(crate) fn expect(&mut self, environment: Option<Sym>, agent: usize, action: Action) {
        self.awaited.insert(action.ticket, Awaited { environment, agent, action, outcome: None });
    }

    pub(crate) fn forget_latest_call(&mut self) {
        self.awaited.remove(&self.tickets);
    }
}
