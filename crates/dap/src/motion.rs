//! The requests that move a run, and the events that say where it has stopped.

use fleece_inspect::End;
use fleece_inspect::debugger::{Cause, Motion, Stop};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::session::Session;
use crate::stack::NO_AGENT;
use crate::wire::{Outcome, Request};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Arguments {
    thread_id: Option<u64>,
    granularity: Option<String>,
}

impl Session {
    pub fn is_moving(&self) -> bool {
        self.launched.as_ref().is_some_and(|it| it.debugger.is_moving())
    }

    pub fn step(&mut self, request: &Request) -> Outcome {
        let arguments: Arguments = request.parse()?;
        let is_of_cycle = arguments.granularity.as_deref() == Some("instruction");
        let motion = match request.command.as_str() {
            "continue" => Motion::Continue,
            "reverseContinue" => Motion::Reverse,
            "next" | "stepIn" if is_of_cycle => Motion::Cycle,
            "stepBack" if is_of_cycle => Motion::CycleBack,
            "next" => Motion::Over,
            "stepIn" => Motion::In,
            "stepOut" => Motion::Out,
            "stepBack" => Motion::Back,
            "stepCycle" => Motion::Cycle,
            "stepCycleBack" => Motion::CycleBack,
            other => return Err(format!("fleece has no request `{other}`")),
        };
        self.debugger()?;
        let agent = self.agent_of(arguments.thread_id);
        if let Some(id) = arguments.thread_id.filter(|id| {
            agent.is_none() && *id != NO_AGENT && !matches!(motion, Motion::Continue | Motion::Reverse)
        }) {
            return Err(format!("no living agent is thread {id}"));
        }
        self.begin(motion, agent)?;
        if request.command.starts_with("stepCycle") {
            self.announce_motion(agent);
        }
        Ok(if motion == Motion::Continue { json!({ "allThreadsContinued": true }) } else { Value::Null })
    }

    pub fn begin(&mut self, motion: Motion, agent: Option<&str>) -> Result<(), String> {
        self.debugger()?.begin(motion, agent);
        self.frames.clear();
        self.contents.clear();
        Ok(())
    }

    /// For a motion that the editor does not know to be one.
    pub fn announce_motion(&mut self, agent: Option<&str>) {
        let body = json!({ "threadId": self.thread_of(agent), "allThreadsContinued": true });
        self.afterwards.push(("continued", body));
    }

    pub fn pause(&mut self, arguments: Arguments) -> Outcome {
        let agent = self.agent_of(arguments.thread_id).map(str::to_owned);
        let stop = self.debugger()?.pause();
        self.announce(Stop { agent: agent.or(stop.agent), ..stop });
        Ok(Value::Null)
    }

    /// Moves until the run stops, or a request may have come.
    pub fn proceed(&mut self) {
        let Some(launched) = &mut self.launched else { return };
        let stop = launched.debugger.proceed();
        launched.debugger.take_log().iter().for_each(|line| self.outbox.say("console", line));
        match stop {
            None => {}
            // The request that has stopped the run ends it.
            Some(Stop { cause: Cause::Ended(End::Interrupted), .. }) => {}
            Some(Stop { cause: Cause::Breakpoint, .. }) if launched.is_plain => {
                launched.debugger.begin(Motion::Continue, None);
            }
            Some(stop @ Stop { cause: Cause::Ended(end), .. }) => {
                if self.last_stop.as_ref().is_none_or(|it| it.cause != stop.cause) {
                    launched.debugger.report_waiting();
                }
                let was_shown = self.last_stop.as_ref().is_some_and(Stop::is_at_end);
                if self.stops_at_end && !was_shown && !launched.is_plain {
                    self.announce(stop);
                } else {
                    self.announce_end(if let End::Stopped(status) = end {
                        status
                    } else {
                        i32::from(end == End::Failed)
                    });
                }
            }
            Some(stop) => self.announce(stop),
        }
        self.send_events();
    }

    fn announce(&mut self, stop: Stop) {
        let is_of_data = self.data_watches.iter().any(|watch| stop.breakpoints.contains(&watch.id));
        let reason = match stop.cause {
            Cause::Entry => "entry",
            Cause::Step | Cause::LastStep => "step",
            Cause::Pause | Cause::Ended(_) => "pause",
            Cause::Breakpoint => "breakpoint",
            Cause::Watch if is_of_data => "data breakpoint",
            Cause::Watch => "function breakpoint",
            Cause::Failure => "exception",
        };
        let body = json!({
            "reason": reason,
            "threadId": self.thread_of(stop.agent.as_deref()),
            "allThreadsStopped": true,
            "description": stop.text.as_ref().and_then(|text| text.lines().next()),
            "text": stop.text,
            "hitBreakpointIds": Some(&stop.breakpoints).filter(|ids| !ids.is_empty()),
        });
        self.afterwards.push(("stopped", body));
        self.last_stop = Some(stop);
    }

    pub fn describe_failure(&self) -> Outcome {
        let stop = self.last_stop.as_ref().filter(|stop| stop.cause == Cause::Failure);
        let text = &stop.ok_or("the run has not stopped for a failure")?.text;
        Ok(json!({ "exceptionId": "failure", "description": text, "breakMode": "always" }))
    }
}
