//! `evaluate`: the debug console, watch expressions and hovers.

use fleece_inspect::debugger::{Motion, Reply};
use serde::Deserialize;
use serde_json::json;

use crate::session::Session;
use crate::wire::Outcome;

const HELP: &str = "\
count(N) & N > 2    answer a query
N + 1               give a value
+b   -b   !g        add a belief, remove one, or adopt a goal
why b   why not b   why !g   why not !g
step cycle          go one cycle of the selected agent on; `step cycle back` goes one back
Start a line with `AGENT:` to address another agent.";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Arguments {
    expression: String,
    frame_id: Option<u64>,
    context: Option<String>,
}

impl Session {
    pub fn evaluate(&mut self, arguments: Arguments) -> Outcome {
        let frame = arguments.frame_id.and_then(|id| self.frames.get(id).ok());
        let (agent, at) = (frame.map(|it| it.agent), frame.and_then(|it| Some(it.plan.as_ref()?.0)));
        // An editor repeats a watch expression at each stop, and sends a hover unasked.
        let is_typed = arguments.context.is_none_or(|context| context == "repl");
        let result = match arguments.expression.trim() {
            "help" | "" if is_typed => HELP.to_owned(),
            text @ ("step cycle" | "step cycle back") if is_typed => {
                self.begin(if text == "step cycle" { Motion::Cycle } else { Motion::CycleBack }, agent)?;
                self.announce_motion(agent);
                String::new()
            }
            text => {
                let reply = self.debugger()?.read(text, agent, at, is_typed)?;
                if matches!(reply, Reply::Changed { .. }) {
                    // The run is no longer at its end, if it was.
                    self.last_stop.take_if(|stop| stop.is_at_end());
                    let areas = json!({ "areas": ["variables", "stacks"] });
                    self.afterwards.extend(self.takes_invalidations.then_some(("invalidated", areas)));
                }
                reply.to_string()
            }
        };
        Ok(json!({ "result": result, "variablesReference": 0 }))
    }
}
