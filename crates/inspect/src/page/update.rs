//! The data of a page, whole or since a cursor. `page/types.d.ts` describes it from the other side.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::history::Moment;
use super::pool::{Node, Pool};
use super::{Page, tuples};
use crate::trace::Start;

/// How far a page has come. It means something only to the `Page` that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Cursor(pub(super) usize);

/// The message that brings a page up to date. Texts and tuples are in `pool`, and are given by their index in it.
#[derive(Serialize)]
#[serde(tag = "kind", rename = "update")]
pub struct Update {
    /// Where the next update starts.
    pub cursor: Cursor,
    start: Start,
    status: String,
    notice: Option<String>,
    cycles: IndexMap<String, u64>,
    inactive: usize,
    limit: usize,
    folded: usize,
    /// The number of the first of `moments`.
    from: usize,
    /// Each slot, owner and item. If it is there, the page starts afresh.
    base: Option<Vec<(u64, usize, usize)>>,
    moments: Vec<PooledMoment>,
    pool: Vec<Entry>,
}

/// The round, the agent, the happenings, and each change as a slot and then an item.
#[derive(Serialize)]
struct PooledMoment(u64, usize, Vec<usize>, Vec<u64>);

#[derive(Serialize)]
#[serde(untagged)]
enum Entry {
    Null,
    Flag(bool),
    Number(i64),
    Text(#[serde(serialize_with = "serialize_text")] Arc<str>),
    /// Of earlier entries.
    List(Vec<usize>),
}

#[derive(Default)]
struct Table {
    indices: FxHashMap<Node, usize>,
    entries: Vec<Entry>,
}

fn serialize_text<S: serde::Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(text)
}

impl Update {
    pub(super) fn of(page: &Page, cursor: Option<Cursor>) -> Update {
        let (history, ending, mut table) = (&page.history, page.ending.as_ref(), Table::default());
        // A page at 0 may have been made before the run began, and lack the base.
        let known = cursor.map(|it| it.0).filter(|it| (history.folded.max(1)..=history.end()).contains(it));
        let from = known.unwrap_or(history.folded);
        let base =
            history.base.iter().map(|(slot, (owner, item))| (*slot, table.index(owner), table.index(item)));
        let base = known.is_none().then(|| base.collect());
        let inactive = tuples::instances(ending.map_or(&[], |it| &it.inactive), &mut Pool::default());
        Update {
            cursor: page.cursor(),
            start: Start { agents: Vec::new(), environments: IndexMap::new(), ..page.start.clone() },
            status: page.status.clone(),
            notice: page.notice.clone(),
            cycles: ending.map(|it| it.cycles.clone()).unwrap_or_default(),
            inactive: table.index(&inactive),
            limit: history.limit,
            folded: history.folded,
            from,
            base,
            moments: history.moments.range(from - history.folded..).map(|it| table.moment(it)).collect(),
            pool: table.entries,
        }
    }
}

impl Table {
    fn index(&mut self, node: &Node) -> usize {
        if let Some(index) = self.indices.get(node) {
            return *index;
        }
        let entry = match node {
            Node::Null => Entry::Null,
            Node::Flag(flag) => Entry::Flag(*flag),
            Node::Number(number) => Entry::Number(*number),
            Node::Text(text) => Entry::Text(text.clone()),
            Node::List(list) => Entry::List(list.iter().map(|node| self.index(node)).collect()),
        };
        self.indices.insert(node.clone(), self.entries.len());
        self.entries.push(entry);
        self.entries.len() - 1
    }

    fn moment(&mut self, moment: &Moment) -> PooledMoment {
        let happenings = moment.happenings.iter().map(|it| self.index(it)).collect();
        let changes = moment.changes.iter().flat_map(|it| [it.slot, self.index(&it.item) as u64]).collect();
        PooledMoment(moment.round, self.index(&moment.agent), happenings, changes)
    }
}
