//! A run as one web page. The page's own files are in `page/`, beside `src/`.

mod document;
mod history;
mod pool;
mod slots;
mod tuples;
mod update;

use fleece_runtime::Line;

use self::history::History;
use self::pool::{Node, Pool};
use self::slots::Slots;
pub use self::update::{Cursor, Update};
use crate::State;
use crate::trace::{Ending, Listener, Start};

/// How many lines of a trace `fleece inspect` keeps in a page.
pub const DEFAULT_LIMIT: usize = 1_000_000;

/// It listens to a run or a trace, and gives the page, or the news for one that is open.
pub struct Page {
    pool: Pool,
    slots: Slots,
    history: History,
    start: Start,
    status: String,
    notice: Option<String>,
    ending: Option<Ending>,
}

impl Page {
    /// Past `limit` lines, the oldest are folded into the starting state. A line with much text counts as several.
    pub fn new(limit: usize) -> Page {
        Page {
            pool: Pool::default(),
            slots: Slots::default(),
            history: History::new(limit),
            start: Start::default(),
            status: "running".to_owned(),
            notice: None,
            ending: None,
        }
    }

    /// Says why no end will come.
    pub fn cut_off(&mut self, notice: &str) {
        (self.status, self.notice) = ("cut-off".to_owned(), Some(notice.to_owned()));
    }

    /// The whole page, as far as the run has come. `state` is shown where scripts are off.
    pub fn html(&self, state: Option<&State>) -> String {
        document::html(&self.update(None), state)
    }

    /// Where a page that is made now will go on from.
    pub fn cursor(&self) -> Cursor {
        // The latest moment may still grow, so it is sent again.
        Cursor(self.history.end().saturating_sub(1).max(self.history.folded))
    }

    /// What a page at `cursor` lacks. That is everything if there is no cursor, or if it has been folded away.
    pub fn update(&self, cursor: Option<Cursor>) -> Update {
        Update::of(self, cursor)
    }
}

impl Listener for Page {
    fn start(&mut self, start: &Start) {
        for name in &start.agents {
            let agent = self.pool.text(name);
            self.history.apply_to_base(&agent, self.slots.admit(&agent, &mut self.pool));
        }
        for (name, state) in &start.environments {
            self.history.apply_to_base(&Node::Null, self.slots.set_environment(name, state, &mut self.pool));
        }
        self.pool.take_growth();
        self.start = start.clone();
    }

    fn see(&mut self, line: &Line) {
        let agent = self.pool.text(&line.agent);
        let happening = tuples::happening(&line.record, &self.slots, &mut self.pool);
        let changes = self.slots.follow(&agent, &line.record, &mut self.pool);
        self.history.add(line.round, agent, happening, changes, self.pool.take_growth());
        if self.history.fold() {
            self.pool.sweep();
        }
    }

    fn end(&mut self, ending: &Ending) {
        (self.status, self.ending) = (ending.status.clone(), Some(ending.clone()));
    }
}
