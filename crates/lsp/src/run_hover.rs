//! The paragraph of a hover that tells what a run has made of the name.

use std::path::Path;

use fleece_ide::{Home, Named};
use fleece_inspect::{self as inspect, Sighting};
use fleece_workspace::discover;

use crate::runs::Snapshot;

const MOST_LOADS: usize = 8;
const MOST_BELIEFS: usize = 5;
const LONGEST_BELIEF: usize = 100;

/// As a code span, whatever it holds.
fn code(text: &str) -> String {
    let mut shown: String =
        text.chars().take(LONGEST_BELIEF).map(|it| if it == '\n' { ' ' } else { it }).collect();
    shown.extend(text.chars().nth(LONGEST_BELIEF).map(|_| '…'));
    let fence = "`".repeat(shown.split(|it| it != '`').map(str::len).max().unwrap_or(0) + 1);
    let space = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{space}{shown}{space}{fence}")
}

fn line(sighting: &Sighting<'_>, is_belief: bool) -> String {
    let namespace =
        sighting.namespace.filter(|it| *it != sighting.agent).map(|it| format!(", in {}", code(it)));
    let load = sighting.loaded_as.map(|it| format!(" of the load as {}", code(it)));
    let mut beliefs: Vec<String> = sighting.beliefs.iter().take(MOST_BELIEFS).map(|it| code(it)).collect();
    beliefs.extend(
        sighting
            .beliefs
            .get(MOST_BELIEFS)
            .map(|_| format!("and {} more", sighting.beliefs.len() - MOST_BELIEFS)),
    );
    let held = is_belief.then(|| {
        if beliefs.is_empty() { ": no such fact".to_owned() } else { format!(": {}", beliefs.join(", ")) }
    });
    [Some(format!("- {}", sighting.agent)), namespace, load, held].into_iter().flatten().collect()
}

/// `None` if the run of `program` has not loaded `file`.
pub(crate) fn paragraph(program: &Path, run: &Snapshot, file: &Path, named: &Named) -> Option<String> {
    let home = match &named.home {
        Home::Own => inspect::Home::Own,
        Home::Local(name) => inspect::Home::Local(name),
        Home::Global(name) => inspect::Home::Global(name),
        Home::Any => inspect::Home::Any,
    };
    let is_file = |own: &str| discover::absolute(&run.root.join(own)) == file;
    let mut sightings = run.state.sightings(&is_file, &home, named.belief.as_deref());
    sightings.sort_by_key(|it| it.beliefs.is_empty());
    let rest = sightings.get(MOST_LOADS).map(|_| format!("- and {} more", sightings.len() - MOST_LOADS));
    let lines: Vec<String> =
        sightings.iter().take(MOST_LOADS).map(|it| line(it, named.belief.is_some())).chain(rest).collect();
    let (when, name) =
        (if run.is_over { "At the end of" } else { "Now, in" }, program.file_name()?.to_string_lossy());
    (!lines.is_empty()).then(|| format!("{when} the run of {}:\n{}", code(&name), lines.join("\n")))
}
