//! A run as JSON Lines. Users keep these files, so names may only be added. No record holds a time, so that one run
//! has one trace.

use std::io::{self, BufWriter, Write};

use fleece_logic::Sym;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{End, OptionsView, Place, Settings};

/// Raised only for a change that a reader of the earlier form would misread.
const FORMAT_VERSION: u32 = 1;

/// Something that one agent did.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Record<'a> {
    Birth,
    Death,
    /// It took an event. `intention` waits for that, and `cause` posted it.
    Event {
        trigger: String,
        intention: Option<u64>,
        cause: Option<u64>,
        plan: Option<Place>,
        /// In 2APL, the instance whose rule took it.
        #[serde(skip_serializing_if = "Option::is_none")]
        module: Option<&'a str>,
    },
    Step {
        intention: u64,
        depth: usize,
        step: String,
        place: Option<Place>,
        #[serde(skip_serializing_if = "Option::is_none")]
        module: Option<&'a str>,
        /// Why a step of a 2APL plan failed.
        #[serde(skip_serializing_if = "Option::is_none")]
        failure: Option<&'a str>,
    },
    /// A 2APL plan was given up, since its goal was reached or dropped.
    Discard {
        intention: u64,
        module: &'a str,
    },
    /// Under late binding, the plan at `depth` lost some options.
    Loss {
        intention: u64,
        depth: usize,
        reason: &'a str,
        cause: String,
        place: Option<Place>,
        options: OptionsView,
    },
    Action {
        environment: &'a str,
        actor: &'a str,
        action: String,
        result: Option<String>,
        failure: Option<&'a str>,
    },
    Message {
        /// In 2APL, the instance that is named as the sender.
        #[serde(skip_serializing_if = "Option::is_none")]
        from: Option<&'a str>,
        to: &'a str,
        performative: &'a str,
        content: String,
        id: String,
        in_reply_to: Option<&'a str>,
    },
    Print {
        text: &'a str,
    },
    Report {
        message: &'a str,
        place: Option<&'a Place>,
        notes: &'a [String],
    },
}

#[derive(Serialize)]
struct Line<'a> {
    round: u64,
    agent: &'a str,
    #[serde(flatten)]
    record: Record<'a>,
}

pub(crate) struct Trace {
    /// After an error nothing more is written, and the run goes on.
    out: io::Result<BufWriter<Box<dyn Write + Send>>>,
}

impl Trace {
    pub fn start(out: Box<dyn Write + Send>, launch: &Value, settings: Settings, agents: Vec<&str>) -> Trace {
        let mut trace = Trace { out: Ok(BufWriter::new(out)) };
        let own = json!({
            "seed": settings.seed,
            "clock": settings.clock,
            "max_cycles": settings.max_cycles,
            "agents": agents,
        });
        let parts = [&json!({ "kind": "start", "version": FORMAT_VERSION }), launch, &own];
        let fields = parts.into_iter().filter_map(Value::as_object).flatten();
        trace.write(&fields.map(|(key, value)| (key.clone(), value.clone())).collect::<Value>());
        trace
    }

    fn attempt(&mut self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if let Ok(Err(error)) = self.out.as_mut().map(|out| action(out)) {
            self.out = Err(error);
        }
    }

    fn write(&mut self, line: &impl Serialize) {
        self.attempt(|out| out.write_all((serde_json::to_string(line)? + "\n").as_bytes()));
    }

    pub fn add(&mut self, round: u64, agent: Sym, record: Record<'_>) {
        self.write(&Line { round, agent: agent.as_str(), record });
    }

    pub fn flush(&mut self) {
        self.attempt(|out| out.flush());
    }

    pub fn end(mut self, round: u64, end: End) -> io::Result<()> {
        self.write(&json!({ "round": round, "kind": "end", "status": end.name() }));
        self.out?.flush()
    }
}
