//! Agents as threads, and the plans of an intention as stack frames.

use fleece_inspect::{FrameId, FrameView, Place};
use fleece_workspace::{Disk, FileSystem};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::session::Session;
use crate::wire::Outcome;

/// The thread of a system without agents. An editor needs one to step back with.
pub(crate) const NO_AGENT: u64 = i32::MAX as u64;

#[derive(Clone)]
pub(crate) struct Frame {
    pub agent: &'static str,
    /// `None` for an agent that has no intention.
    pub plan: Option<(FrameId, FrameView)>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct StackArguments {
    thread_id: u64,
    start_frame: Option<usize>,
    levels: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SourceArguments {
    source_reference: usize,
}

impl Session {
    fn roll(&self) -> impl Iterator<Item = (u64, &'static str)> {
        self.launched.iter().flat_map(|it| it.debugger.agents()).map(|(index, name)| (index as u64 + 1, name))
    }

    pub fn agent_of(&self, thread: Option<u64>) -> Option<&'static str> {
        self.roll().find(|(id, _)| Some(*id) == thread).map(|(_, name)| name)
    }

    pub fn thread_of(&self, agent: Option<&str>) -> u64 {
        let named = self.roll().find(|(_, name)| Some(*name) == agent);
        named.or_else(|| self.roll().next()).map_or(NO_AGENT, |(id, _)| id)
    }

    pub fn threads(&self) -> Value {
        let none =
            (self.launched.is_some() && self.roll().next().is_none()).then_some((NO_AGENT, "(no agents)"));
        let threads: Vec<Value> =
            self.roll().chain(none).map(|(id, name)| json!({ "id": id, "name": name })).collect();
        json!({ "threads": threads })
    }

    pub fn stack_trace(&mut self, arguments: StackArguments) -> Outcome {
        let Some(agent) = self.agent_of(Some(arguments.thread_id)) else {
            return match arguments.thread_id {
                NO_AGENT => Ok(json!({ "stackFrames": [], "totalFrames": 0 })),
                id => Err(format!("no living agent is thread {id}")),
            };
        };
        let intention = self.debugger()?.intention(agent).filter(|it| !it.plans.is_empty());
        let mut frames = Vec::new();
        match intention {
            None => frames.push(("(no intention)".to_owned(), Frame { agent, plan: None })),
            Some(intention) => {
                frames.extend(intention.plans.into_iter().enumerate().map(|(height, plan)| {
                    let within =
                        intention.module.as_ref().filter(|it| *it != agent).map(|it| format!(" in {it}"));
                    let waiting = intention
                        .waits_for
                        .as_ref()
                        .filter(|_| height == 0)
                        .map(|it| format!(" (waits: {it})"));
                    let name = [Some(plan.trigger.clone()), within, waiting].into_iter().flatten().collect();
                    (name, Frame { agent, plan: Some((FrameId { intention: intention.id, height }, plan)) })
                }))
            }
        }
        let (total, most) = (frames.len(), arguments.levels.filter(|it| *it > 0).unwrap_or(usize::MAX));
        let mut shown = Vec::new();
        for (name, frame) in frames.into_iter().skip(arguments.start_frame.unwrap_or(0)).take(most) {
            let place = frame.plan.as_ref().and_then(|(_, plan)| plan.place.clone());
            let found = place.and_then(|place| Some((self.source_of(&place)?, place)));
            let id = self.frames.add(frame);
            shown.push(match found {
                Some((source, Place { line, column, .. })) => json!({
                    "id": id,
                    "name": name,
                    "source": source,
                    "line": line - self.origin.line,
                    "column": column - self.origin.column,
                }),
                None => {
                    json!({ "id": id, "name": name, "line": 0, "column": 0, "presentationHint": "subtle" })
                }
            });
        }
        Ok(json!({ "stackFrames": shown, "totalFrames": total }))
    }

    /// The editor asks for the text of a file that is in a jar. A built-in plan has no source.
    fn source_of(&mut self, place: &Place) -> Option<Value> {
        let path = self.debugger().ok()?.timeline().run().path_of(place);
        let name = path.file_name()?.to_string_lossy().into_owned();
        if path.is_file() {
            return Some(json!({ "name": name, "path": path.to_string_lossy() }));
        } else if !self.packed_sources.contains(&path) {
            Disk::default().read(&path).ok()?;
            self.packed_sources.push(path.clone());
        }
        Some(
            json!({ "name": name, "sourceReference": self.packed_sources.iter().position(|it| *it == path)? + 1 }),
        )
    }

    pub fn source_text(&self, arguments: SourceArguments) -> Outcome {
        let path = arguments.source_reference.checked_sub(1).and_then(|index| self.packed_sources.get(index));
        let text = Disk::default().read(path.ok_or("no source has this reference")?);
        Ok(json!({ "content": &*text.map_err(|error| error.to_string())? }))
    }
}
