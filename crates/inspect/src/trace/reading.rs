//! Opens a trace file, as far as it goes.

use std::io::BufRead;
use std::path::Path;

use fleece_runtime::Line;
use serde::Deserialize;

use super::minds::Minds;
use super::{Ending, FORMAT_VERSION, Listener, Listeners, Start};
use crate::State;

pub struct Opened {
    /// As the last line leaves it.
    pub state: State,
    /// Why it is not whole, if it is not.
    pub notice: Option<String>,
}

#[derive(Deserialize)]
struct Kind {
    kind: String,
    version: Option<u32>,
}

/// Any file that is no program or project is tried as one.
pub fn is_trace(path: &Path) -> bool {
    fleece_program::Format::of_path(path).is_none()
}

fn start(line: &[u8]) -> Result<Start, String> {
    let is_no_trace = || "it is neither a trace, nor a .mas2j, .jcm, .mas, .asl or .2apl file".to_owned();
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    match serde_json::from_slice(line) {
        Ok(Kind { kind, version: Some(version) }) if kind == "start" && version > FORMAT_VERSION => {
            Err(format!(
                "it is a trace of version {version}, and this fleece reads up to version {FORMAT_VERSION}; use a newer one"
            ))
        }
        Ok(Kind { kind, version: Some(_) }) if kind == "start" => {
            serde_json::from_slice(line).map_err(|error| format!("its first line is damaged: {error}"))
        }
        Err(error)
            if error.is_eof() && (line.is_empty() || line.starts_with(b"{") && !line.ends_with(b"\n")) =>
        {
            Err("it is cut off before the end of its first line".to_owned())
        }
        _ => Err(is_no_trace()),
    }
}

/// A damaged line ends it, since later lines build on that.
pub fn read(mut source: impl BufRead, listeners: &Listeners) -> Result<Opened, String> {
    let (mut text, mut minds) = (Vec::new(), Minds::default());
    source.read_until(b'\n', &mut text).map_err(|error| error.to_string())?;
    let first = start(&text)?;
    minds.start(&first);
    listeners.tell(|listener| listener.start(&first));
    let (mut number, mut round) = (1, 0);
    let flaw = loop {
        text.clear();
        number += 1;
        match source.read_until(b'\n', &mut text) {
            Ok(0) => break "is cut off".to_owned(),
            Ok(_) if text.trim_ascii().is_empty() => continue,
            Ok(_) => {}
            Err(error) => break format!("cannot be read at line {number} ({error})"),
        }
        if let Ok(line) = serde_json::from_slice::<Line>(&text) {
            round = line.round;
            minds.see(&line);
            listeners.tell(|listener| listener.see(&line));
            continue;
        }
        match (serde_json::from_slice::<Kind>(&text), serde_json::from_slice::<Ending>(&text)) {
            (Ok(Kind { kind, .. }), Ok(ending)) if kind == "end" => {
                minds.end(&ending);
                listeners.tell(|listener| listener.end(&ending));
                return Ok(Opened { state: minds.into_state(), notice: None });
            }
            _ if !text.ends_with(b"\n") => break "is cut off".to_owned(),
            _ => break format!("is damaged at line {number}, and is cut off there"),
        }
    };
    let notice =
        format!("the trace {flaw}: it goes as far as round {round}, and the run went on or was killed");
    Ok(Opened { state: minds.into_state(), notice: Some(notice) })
}
