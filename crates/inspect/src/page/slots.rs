//! The state of a system as numbered slots. A record only fills and empties slots, so the page can undo it.

use fleece_runtime::Record;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::pool::{Node, Pool};
use super::tuples::{self, ToNode, tuple};

pub(super) struct Change {
    pub slot: u64,
    /// `Null` empties the slot for good.
    pub item: Node,
    /// Whether the slot is an environment's, and not the acting agent's.
    pub is_of_world: bool,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Agent,
    Belief { namespace: Node, predicate: Node, rank: i64 },
    Intention(u64),
    Frame { intention: u64, level: usize },
    Queues,
    Loads,
    Module,
    Tree,
    Environment(Node),
}

/// Each key's slot, and the item in it.
type Shelf = FxHashMap<Key, (u64, Node)>;

#[derive(Default)]
pub(super) struct Slots {
    /// By agent, and then by 2APL instance. `Null` stands for the world, and for no instance.
    shelves: FxHashMap<Node, FxHashMap<Node, Shelf>>,
    count: u64,
    changes: Vec<Change>,
}

impl Slots {
    pub fn admit(&mut self, agent: &Node, pool: &mut Pool) -> Vec<Change> {
        self.fill(agent, Node::Null, Key::Agent, tuple![pool; "agent"]);
        std::mem::take(&mut self.changes)
    }

    pub fn set_environment(&mut self, name: &str, state: &Value, pool: &mut Pool) -> Vec<Change> {
        let item = tuple![pool; "environment", name, state];
        self.fill(&Node::Null, Node::Null, Key::Environment(pool.text(name)), item);
        std::mem::take(&mut self.changes)
    }

    /// The agent that a message to `name` reaches, since in 2APL that may be an instance.
    pub fn holder(&self, name: &Node) -> Node {
        if self.shelves.contains_key(name) {
            return name.clone();
        }
        let holder = self.shelves.iter().find(|(_, shelves)| shelves.contains_key(name));
        holder.map_or(name, |(agent, _)| agent).clone()
    }

    pub fn follow(&mut self, agent: &Node, record: &Record, pool: &mut Pool) -> Vec<Change> {
        match record {
            Record::Birth => return self.admit(agent, pool),
            Record::Environment { environment, state } => {
                return self.set_environment(environment, state, pool);
            }
            Record::Death => {
                let shelves = self.shelves.remove(agent).unwrap_or_default();
                self.clear(shelves.into_values().collect());
            }
            Record::Belief(change) => {
                let (namespace, predicate) = (pool.text(&change.namespace), pool.text(&change.predicate));
                let (module, key) =
                    (change.module.node(pool), Key::Belief { namespace, predicate, rank: change.rank });
                if change.text.is_some() {
                    self.fill(agent, module, key, tuples::belief(change, pool));
                } else {
                    self.empty(agent, &module, &key);
                }
            }
            Record::Intention { kept, view } => {
                self.fill(agent, Node::Null, Key::Intention(view.id), tuples::intention(view, pool));
                let mut level = *kept;
                for plan in view.plans.iter().rev() {
                    let item = tuples::frame(view.id, level, plan, pool);
                    self.fill(agent, Node::Null, Key::Frame { intention: view.id, level }, item);
                    level = level.wrapping_add(1);
                }
                self.empty_frames(agent, view.id, level);
            }
            Record::Finish { intention } => {
                self.empty(agent, &Node::Null, &Key::Intention(*intention));
                self.empty_frames(agent, *intention, 0);
            }
            Record::Queues { events, mail } => {
                self.fill(agent, Node::Null, Key::Queues, tuple![pool; "queues", events, mail]);
            }
            Record::Loads { loads } => self.fill(agent, Node::Null, Key::Loads, tuple![pool; "loads", loads]),
            Record::Module(module) => {
                self.fill(agent, pool.text(&module.id), Key::Module, tuples::module(module, pool));
            }
            Record::Tree { modules } => {
                self.fill(agent, Node::Null, Key::Tree, tuple![pool; "tree", modules]);
                let staying: FxHashSet<Node> =
                    modules.iter().map(|id| pool.text(id)).chain([Node::Null]).collect();
                let shelves = self.shelves.entry(agent.clone()).or_default();
                let gone =
                    shelves.extract_if(|id, _| !staying.contains(id)).map(|(_, shelf)| shelf).collect();
                self.clear(gone);
            }
            _ => {}
        }
        std::mem::take(&mut self.changes)
    }

    fn fill(&mut self, owner: &Node, module: Node, key: Key, item: Node) {
        let shelf = self.shelves.entry(owner.clone()).or_default().entry(module).or_default();
        let (slot, held) = shelf.entry(key).or_insert_with(|| {
            self.count += 1;
            (self.count, Node::Null)
        });
        if *held != item {
            *held = item.clone();
            self.changes.push(Change { slot: *slot, item, is_of_world: *owner == Node::Null });
        }
    }

    /// Says whether there was such a slot.
    fn empty(&mut self, agent: &Node, module: &Node, key: &Key) -> bool {
        let gone = self.shelves.get_mut(agent).and_then(|shelves| shelves.get_mut(module)?.remove(key));
        self.changes.extend(gone.as_ref().map(|(slot, _)| emptied(*slot)));
        gone.is_some()
    }

    fn empty_frames(&mut self, agent: &Node, intention: u64, mut level: usize) {
        while self.empty(agent, &Node::Null, &Key::Frame { intention, level }) {
            level = level.wrapping_add(1);
        }
    }

    fn clear(&mut self, shelves: Vec<Shelf>) {
        let mut slots: Vec<u64> = shelves.into_iter().flatten().map(|(_, (slot, _))| slot).collect();
        // The maps are ordered by address, and one run must give one page.
        slots.sort_unstable();
        self.changes.extend(slots.into_iter().map(emptied));
    }
}

fn emptied(slot: u64) -> Change {
    Change { slot, item: Node::Null, is_of_world: false }
}
