//! The environments in which agents act.

use dyn_clone::DynClone;
use fleece_logic::{Sym, Term};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::context::{Context, Happening};
use crate::trace::Record;

/// An actor is an agent, or a part of one that acts under a name of its own. A debugger goes back to a clone, and has it
/// do the same actions again.
pub trait Environment: DynClone + Send {
    /// The error says why the action failed.
    fn act(&mut self, actor: Sym, action: &Term) -> Result<Reply, String>;

    /// How many arguments an action has, if it is one of this environment's.
    fn arity(&self, action: &str) -> Option<usize>;

    fn percepts(&self, actor: Sym) -> Vec<Term>;

    /// As `--dump-state` stores it.
    fn state(&self) -> serde_json::Value;

    /// Lines of at most so many columns. What does not fit is cut off.
    fn picture(&self, columns: usize, lines: usize) -> Picture;
}

dyn_clone::clone_trait_object!(Environment);

#[derive(Default)]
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
#[derive(Clone)]
pub struct Event {
    pub actor: Sym,
    pub environment: Sym,
    pub content: Term,
}

#[derive(Clone)]
struct Entry {
    environment: Box<dyn Environment>,
    /// One that no project asked for is left out of views until it is used.
    is_shown: bool,
    /// The agent through which each actor last acted.
    agents: FxHashMap<Sym, usize>,
}

#[derive(Clone, Default)]
pub struct Environments {
    entries: IndexMap<Sym, Entry, FxBuildHasher>,
    changes: u64,
}

impl Environments {
    pub(crate) fn add(&mut self, name: &str, environment: Box<dyn Environment>, is_shown: bool) {
        self.entries.insert(Sym::new(name), Entry { environment, is_shown, agents: FxHashMap::default() });
    }

    pub fn shown(&self) -> impl Iterator<Item = (Sym, &dyn Environment)> {
        self.entries.iter().filter(|(_, it)| it.is_shown).map(|(name, it)| (*name, &*it.environment))
    }

    pub fn first(&self) -> Option<(Sym, &dyn Environment)> {
        self.entries.first().map(|(name, entry)| (*name, &*entry.environment))
    }

    /// How many actions have changed any of them.
    pub fn changes(&self) -> u64 {
        self.changes
    }
}

impl Context<'_> {
    pub fn environments(&self) -> &Environments {
        &self.world.common.environments
    }

    /// `action` is resolved. Its events arrive after the round.
    pub fn act(&mut self, environment: Sym, actor: Sym, action: &Term) -> Result<Reply, String> {
        let Some(entry) = self.world.common.environments.entries.get_mut(&environment) else {
            return Err(format!("the project has no environment `{environment}`"));
        };
        let was_shown = std::mem::replace(&mut entry.is_shown, true);
        entry.agents.insert(actor, self.index);
        let mut outcome = entry.environment.act(actor, action);
        if let Ok(reply) = &mut outcome {
            for (actor, content) in reply.events.drain(..) {
                let event = |&agent| Happening::Event(agent, Event { actor, environment, content });
                self.world.common.after_round.extend(entry.agents.get(&actor).map(event));
            }
            if reply.changed_state {
                self.world.common.environments.changes += 1;
                self.announce_change();
            }
        }
        self.world.record(self.name, || Record::Action {
            environment: environment.to_string(),
            actor: actor.to_string(),
            action: action.to_string(),
            result: outcome.as_ref().ok().map(|reply| reply.result.to_string()),
            failure: outcome.as_ref().err().cloned(),
        });
        if self.world.follows_minds()
            && (!was_shown || outcome.as_ref().is_ok_and(|reply| reply.changed_state))
        {
            let state = self.world.common.environments.entries[&environment].environment.state();
            self.record(Record::Environment { environment: environment.to_string(), state });
        }
        outcome
    }
}
