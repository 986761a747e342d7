//! What one editor has set up, and which handler takes each request.

use std::path::PathBuf;

use fleece_inspect::Remote;
use fleece_inspect::debugger::{Breakpoints, Debugger, Stop, Watch};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::breakpoints;
use crate::launch::Launched;
use crate::output::Origin;
use crate::stack::Frame;
use crate::variables::Contents;
use crate::wire::{Outbox, Outcome, Request};

pub(crate) struct Session {
    pub outbox: Outbox,
    pub remote: Remote,
    pub origin: Origin,
    pub takes_invalidations: bool,
    pub is_configured: bool,
    pub launched: Option<Launched>,
    /// The debugger gets a copy, since they may be set before it exists.
    pub breakpoints: Breakpoints,
    pub function_watches: Vec<Watch>,
    pub data_watches: Vec<Watch>,
    pub breakpoint_count: u64,
    pub stops_at_end: bool,
    pub last_stop: Option<Stop>,
    pub frames: Handles<Frame>,
    pub contents: Handles<Contents>,
    /// The sources that are in no file of their own, by reference, from 1.
    pub packed_sources: Vec<PathBuf>,
    /// The events that must follow the response at hand.
    pub afterwards: Vec<(&'static str, Value)>,
}

/// Things that the editor names by number, until the run moves. A stale number names nothing.
pub(crate) struct Handles<T> {
    items: Vec<T>,
    forgotten: u64,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Editor {
    lines_start_at1: Option<bool>,
    columns_start_at1: Option<bool>,
    path_format: Option<String>,
    supports_invalidated_event: Option<bool>,
}

impl<T> Handles<T> {
    fn new() -> Handles<T> {
        Handles { items: Vec::new(), forgotten: 0 }
    }

    pub fn add(&mut self, item: T) -> u64 {
        self.items.push(item);
        self.forgotten + self.items.len() as u64
    }

    pub fn get(&self, id: u64) -> Result<&T, String> {
        let item = id.checked_sub(self.forgotten + 1).and_then(|index| self.items.get(index as usize));
        item.ok_or_else(|| format!("nothing has the id {id}; the run may have moved on"))
    }

    pub fn clear(&mut self) {
        self.forgotten += self.items.drain(..).count() as u64;
    }
}

impl Session {
    pub fn new(outbox: Outbox, remote: Remote) -> Session {
        Session {
            outbox,
            remote,
            origin: Origin::default(),
            takes_invalidations: false,
            is_configured: false,
            launched: None,
            breakpoints: Breakpoints::default(),
            function_watches: Vec::new(),
            data_watches: Vec::new(),
            breakpoint_count: 0,
            stops_at_end: false,
            last_stop: None,
            frames: Handles::new(),
            contents: Handles::new(),
            packed_sources: Vec::new(),
            afterwards: Vec::new(),
        }
    }

    pub fn debugger(&mut self) -> Result<&mut Debugger, String> {
        self.launched.as_mut().map(|it| &mut it.debugger).ok_or_else(|| "no program is launched".to_owned())
    }

    pub fn answer(&mut self, request: &Request) {
        let outcome = self.handle(request);
        self.outbox.respond(request, outcome);
        self.send_events();
    }

    pub fn send_events(&mut self) {
        self.afterwards.drain(..).for_each(|(event, body)| self.outbox.event(event, body));
    }

    fn handle(&mut self, request: &Request) -> Outcome {
        match request.command.as_str() {
            "initialize" => self.initialize(request.parse()?),
            "launch" => self.launch(request),
            "attach" => Err("fleece cannot attach to a run; use `launch`".to_owned()),
            "configurationDone" => self.finish_configuration(),
            "setBreakpoints" => self.set_lines(request.parse()?),
            "setFunctionBreakpoints" => self.set_function_watches(request.parse()?),
            "dataBreakpointInfo" => self.describe_data(request.parse()?),
            "setDataBreakpoints" => self.set_data_watches(request.parse()?),
            "setExceptionBreakpoints" => self.set_filters(request.parse()?),
            "threads" => Ok(self.threads()),
            "stackTrace" => self.stack_trace(request.parse()?),
            "source" => self.source_text(request.parse()?),
            "scopes" => self.scopes(request.parse()?),
            "variables" => self.variables(request.parse()?),
            "evaluate" => self.evaluate(request.parse()?),
            "exceptionInfo" => self.describe_failure(),
            "pause" => self.pause(request.parse()?),
            "terminate" | "disconnect" => Ok(self.terminate()),
            _ => self.step(request),
        }
    }

    fn initialize(&mut self, editor: Editor) -> Outcome {
        if editor.path_format.is_some_and(|format| format != "path") {
            return Err("fleece takes paths, so `pathFormat` must be `path`".to_owned());
        }
        let lacking = |starts_at_1: Option<bool>| u32::from(starts_at_1 == Some(false));
        self.origin =
            Origin { line: lacking(editor.lines_start_at1), column: lacking(editor.columns_start_at1) };
        self.takes_invalidations = editor.supports_invalidated_event == Some(true);
        self.afterwards.push(("initialized", Value::Null));
        Ok(json!({
            "supportsConfigurationDoneRequest": true,
            "supportsConditionalBreakpoints": true,
            "supportsLogPoints": true,
            "supportsFunctionBreakpoints": true,
            "supportsDataBreakpoints": true,
            "supportsStepBack": true,
            "supportsSteppingGranularity": true,
            "supportsEvaluateForHovers": true,
            "supportsExceptionInfoRequest": true,
            "supportsDelayedStackTraceLoading": true,
            "supportsTerminateRequest": true,
            "exceptionBreakpointFilters": breakpoints::filters(),
        }))
    }
}
