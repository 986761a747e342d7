//! The requests that set breakpoints.

use std::path::PathBuf;
use std::sync::Arc;

use fleece_inspect::debugger::{Breakpoints, Failures, LineBreakpoint, Watch};
use fleece_workspace::{Disk, Searcher};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::session::Session;
use crate::wire::Outcome;

#[derive(Deserialize)]
pub(crate) struct Lines {
    source: Source,
    breakpoints: Option<Vec<Line>>,
    /// The protocol's older form.
    lines: Option<Vec<u32>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Source {
    path: Option<PathBuf>,
    source_reference: Option<usize>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Line {
    line: u32,
    condition: Option<String>,
    log_message: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct Watches {
    breakpoints: Vec<Watched>,
}

#[derive(Deserialize)]
struct Watched {
    /// A data breakpoint's id is the text that a function breakpoint would have.
    #[serde(alias = "dataId")]
    name: String,
    condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Data {
    variables_reference: Option<u64>,
    name: String,
}

#[derive(Deserialize)]
pub(crate) struct Filters {
    filters: Vec<String>,
}

pub(crate) fn filters() -> Value {
    json!([
        { "filter": "uncaught", "label": "Failures that no plan handles", "default": true },
        { "filter": "all", "label": "All failures", "default": false },
        { "filter": "end", "label": "The end of the run", "default": false },
    ])
}

/// Editors send an empty text for a field that was cleared.
fn given(text: Option<String>) -> Option<String> {
    text.filter(|text| !text.trim().is_empty())
}

fn refusal(id: u64, why: &str) -> Value {
    json!({ "id": id, "verified": false, "reason": "failed", "message": why })
}

impl Session {
    pub fn share_breakpoints(&mut self) {
        self.breakpoints.watches = [&self.function_watches[..], &self.data_watches].concat();
        if let Some(launched) = self.launched.as_mut().filter(|it| !it.is_plain) {
            launched.debugger.breakpoints.clone_from(&self.breakpoints);
        }
    }

    fn new_id(&mut self) -> u64 {
        self.breakpoint_count += 1;
        self.breakpoint_count
    }

    pub fn set_lines(&mut self, Lines { source, breakpoints, lines }: Lines) -> Outcome {
        let packed =
            source.source_reference.and_then(|it| self.packed_sources.get(it.checked_sub(1)?).cloned());
        let path = Breakpoints::identity(&packed.or(source.path).ok_or("the source has no `path`")?);
        let plain = || lines.into_iter().flatten().map(|line| Line { line, ..Line::default() }).collect();
        let wanted: Vec<Line> = breakpoints.unwrap_or_else(plain);
        let numbers: Vec<u32> = wanted.iter().map(|it| it.line.saturating_add(self.origin.line)).collect();
        let (mut set, mut answers) = (Vec::new(), Vec::new());
        let found = LineBreakpoint::near(&path, &numbers, &Searcher(Arc::new(Disk::default())));
        for (wanted, found) in wanted.into_iter().zip(found) {
            let id = self.new_id();
            answers.push(match found {
                Ok(mut it) => {
                    (it.id, it.condition, it.log_message) =
                        (id, given(wanted.condition), given(wanted.log_message));
                    let line = it.line - self.origin.line;
                    set.push(it);
                    json!({ "id": id, "verified": true, "line": line })
                }
                Err(why) => {
                    let mut refused = refusal(id, &why);
                    refused["line"] = json!(wanted.line);
                    refused
                }
            });
        }
        self.breakpoints.lines.insert(path, set);
        self.share_breakpoints();
        Ok(json!({ "breakpoints": answers }))
    }

    fn set_watches(&mut self, watches: Watches, kind: fn(&mut Session) -> &mut Vec<Watch>) -> Outcome {
        kind(self).clear();
        let mut answers = Vec::new();
        for wanted in watches.breakpoints {
            let id = self.new_id();
            answers.push(match Watch::new(id, &wanted.name, given(wanted.condition)) {
                Ok(watch) => {
                    kind(self).push(watch);
                    json!({ "id": id, "verified": true })
                }
                Err(why) => refusal(id, &why),
            });
        }
        self.share_breakpoints();
        Ok(json!({ "breakpoints": answers }))
    }

    pub fn set_function_watches(&mut self, watches: Watches) -> Outcome {
        self.set_watches(watches, |session| &mut session.function_watches)
    }

    pub fn set_data_watches(&mut self, watches: Watches) -> Outcome {
        self.set_watches(watches, |session| &mut session.data_watches)
    }

    pub fn describe_data(&mut self, data: Data) -> Outcome {
        let text = match data.variables_reference.filter(|reference| *reference > 0) {
            Some(reference) => self.contents.get(reference)?.watch_on(&data.name),
            None => Some(data.name),
        };
        let text = text.ok_or_else(|| "only a belief can be watched".to_owned());
        Ok(match text.and_then(|text| Watch::new(0, &text, None).map(|_| text)) {
            Ok(text) => {
                json!({ "dataId": text, "description": text, "accessTypes": ["write"], "canPersist": true })
            }
            Err(why) => json!({ "dataId": null, "description": why }),
        })
    }

    pub fn set_filters(&mut self, Filters { filters }: Filters) -> Outcome {
        let has = |name: &str| filters.iter().any(|it| it == name);
        let levels = [("all", Failures::All), ("uncaught", Failures::Unhandled)];
        self.breakpoints.failures =
            levels.iter().find(|(name, _)| has(name)).map_or(Failures::None, |it| it.1);
        self.stops_at_end = has("end");
        self.share_breakpoints();
        Ok(json!({}))
    }
}
