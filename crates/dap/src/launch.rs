//! The start and the end of a debugged run.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

use fleece_inspect::debugger::{Debugger, Motion, Timeline};
use fleece_inspect::trace::{Listeners, Shared, TraceFile};
use fleece_inspect::{ClockKind, Options, Run};
use fleece_workspace::{Disk, discover};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::output::DebugConsole;
use crate::session::Session;
use crate::wire::{Outcome, Request};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Arguments {
    program: Option<PathBuf>,
    cwd: Option<PathBuf>,
    stop_on_entry: Option<bool>,
    no_debug: Option<bool>,
    trace: Option<PathBuf>,
}

pub(crate) struct Launched {
    pub debugger: Debugger,
    /// It stops for nothing but a pause.
    pub is_plain: bool,
    /// Until it has been made.
    first_motion: Option<Motion>,
    trace: Option<Shared<TraceFile>>,
    is_terminated: bool,
}

fn create_trace(path: PathBuf) -> Result<TraceFile, String> {
    let refuse = |why: &str| format!("cannot write {}: {why}", path.display());
    if discover::is_known_kind(&path) {
        return Err(refuse("that is the name of a program or project, which this would overwrite"));
    }
    Ok(TraceFile::new(Box::new(File::create(&path).map_err(|error| refuse(&error.to_string()))?)))
}

impl Session {
    pub fn launch(&mut self, request: &Request) -> Outcome {
        if self.launched.is_some() {
            return Err("a program is launched already; start another `fleece dap`".to_owned());
        }
        let (arguments, options): (Arguments, Options) = (request.parse()?, request.parse()?);
        let program = arguments.program.ok_or("`launch` needs a `program`: a project file, or one agent")?;
        let folder = arguments.cwd.unwrap_or_default();
        let path = discover::absolute(&folder.join(&program));
        let console = DebugConsole::new(self.outbox.clone(), self.origin, path.parent().unwrap_or(&path));
        let (files, launch) =
            (Arc::new(Disk::default()), options.launch(ClockKind::Real, path.parent().unwrap_or(&path))?);
        let run =
            Run::start(&path, files, launch, Box::new(console), self.remote.clone()).map_err(|error| {
                self.outbox.say("stderr", &error.to_string());
                error.to_string()
            })?;
        let mut audience = Listeners::default();
        let trace = arguments
            .trace
            .map(|path| create_trace(folder.join(path)))
            .transpose()?
            .map(|it| audience.add(it));
        let is_plain = arguments.no_debug == Some(true);
        let stops_on_entry = arguments.stop_on_entry == Some(true) && !is_plain;
        self.launched = Some(Launched {
            debugger: Debugger::new(Timeline::new(run, &program.to_string_lossy(), audience)),
            is_plain,
            first_motion: Some(if stops_on_entry { Motion::Enter } else { Motion::Continue }),
            trace,
            is_terminated: false,
        });
        self.share_breakpoints();
        self.start_if_ready();
        Ok(Value::Null)
    }

    pub fn finish_configuration(&mut self) -> Outcome {
        self.is_configured = true;
        self.start_if_ready();
        Ok(Value::Null)
    }

    /// Editors send `launch` and `configurationDone` in either order.
    fn start_if_ready(&mut self) {
        if let Some(launched) = self.launched.as_mut().filter(|_| self.is_configured)
            && let Some(motion) = launched.first_motion.take()
        {
            launched.debugger.begin(motion, None);
        }
    }

    pub fn end_trace(&mut self) {
        let Some(launched) = &mut self.launched else { return };
        launched.debugger.end_trace();
        if let Some(error) = launched.trace.take().and_then(|it| it.get().error().map(ToString::to_string)) {
            self.outbox.say("stderr", &format!("error: cannot write the trace: {error}"));
        }
    }

    /// The run can still be stepped back from here, for an editor that stays.
    pub fn announce_end(&mut self, status: i32) {
        self.end_trace();
        self.launched.iter_mut().for_each(|it| it.is_terminated = true);
        self.afterwards.extend([("exited", json!({ "exitCode": status })), ("terminated", Value::Null)]);
    }

    pub fn terminate(&mut self) -> Value {
        if self.launched.as_ref().is_none_or(|it| !it.is_terminated) {
            self.announce_end(0);
        }
        self.launched = None;
        Value::Null
    }
}
