//! A trace: its first and last line, those who listen to it, and its file.

mod minds;
mod reading;

use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fleece_runtime::{ClockKind, Line, ModuleView, Observer, Picture};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use self::reading::{Opened, is_trace, read};
use crate::BindingTime;

/// Raised only for a change that a reader of the earlier form would misread.
pub(crate) const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, tag = "kind", rename = "start")]
pub struct Start {
    pub version: u32,
    pub program: String,
    pub bindings: Option<BindingTime>,
    pub set: Vec<String>,
    pub seed: u64,
    pub clock: ClockKind,
    pub max_cycles: Option<u64>,
    pub agents: Vec<String>,
    /// The state of each.
    pub environments: IndexMap<String, Value>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, tag = "kind", rename = "end")]
pub struct Ending {
    pub round: u64,
    pub cycles: IndexMap<String, u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub inactive: Vec<ModuleView>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub pictures: IndexMap<String, Vec<String>>,
    pub status: String,
}

/// It hears a run as it goes, or from a file. A trace that was cut off has no end.
pub trait Listener: Send {
    fn start(&mut self, _: &Start) {}

    fn see(&mut self, line: &Line);

    fn flush(&mut self) {}

    fn end(&mut self, _: &Ending) {}

    /// Whether it needs the lines from which each mind can be put together.
    fn follows_minds(&self) -> bool {
        true
    }
}

/// The run has one handle, and whoever wants the outcome another.
#[derive(Default)]
pub struct Shared<L: ?Sized>(Arc<Mutex<L>>);

#[derive(Clone, Default)]
pub struct Listeners {
    all: Vec<Arc<Mutex<dyn Listener>>>,
    follows_minds: bool,
}

pub struct TraceFile {
    /// After an error nothing more is written, and the run goes on.
    out: io::Result<BufWriter<Box<dyn Write + Send>>>,
}

pub(crate) fn plain_lines(picture: &Picture) -> Vec<String> {
    picture
        .iter()
        .map(|line| line.iter().map(|stroke| stroke.text.as_str()).collect::<String>().trim_end().to_owned())
        .collect()
}

impl<L: ?Sized> Shared<L> {
    pub fn get(&self) -> MutexGuard<'_, L> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Listeners {
    pub fn add<L: Listener + 'static>(&mut self, listener: L) -> Shared<L> {
        self.follows_minds |= listener.follows_minds();
        let shared = Arc::new(Mutex::new(listener));
        self.all.push(shared.clone());
        Shared(shared)
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(crate) fn tell(&self, tell: impl Fn(&mut dyn Listener)) {
        self.all
            .iter()
            .for_each(|listener| tell(&mut *listener.lock().unwrap_or_else(PoisonError::into_inner)));
    }
}

impl Observer for Listeners {
    fn see(&mut self, line: Line) {
        self.tell(|listener| listener.see(&line));
    }

    fn flush(&mut self) {
        self.tell(|listener| listener.flush());
    }

    fn follows_minds(&self) -> bool {
        self.follows_minds
    }
}

impl TraceFile {
    pub fn new(out: Box<dyn Write + Send>) -> TraceFile {
        TraceFile { out: Ok(BufWriter::new(out)) }
    }

    /// The first that writing met.
    pub fn error(&self) -> Option<&io::Error> {
        self.out.as_ref().err()
    }

    fn attempt(&mut self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if let Ok(Err(error)) = self.out.as_mut().map(|out| action(out)) {
            self.out = Err(error);
        }
    }

    fn write(&mut self, line: &impl Serialize) {
        self.attempt(|out| out.write_all((serde_json::to_string(line)? + "\n").as_bytes()));
    }
}

impl Listener for TraceFile {
    fn start(&mut self, start: &Start) {
        self.write(start);
    }

    fn see(&mut self, line: &Line) {
        self.write(line);
    }

    fn flush(&mut self) {
        self.attempt(|out| out.flush());
    }

    fn end(&mut self, ending: &Ending) {
        self.write(ending);
        self.flush();
    }
}
