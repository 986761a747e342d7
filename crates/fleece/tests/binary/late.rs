//! Late binding, beyond what `test-data/cases/late-binding` pins.

mod features;
mod inspection;
mod lemma_4;
mod paper;

use crate::folder::Folder;

/// What one agent prints, without its name, and then any reports.
fn run(program: &str) -> String {
    let text = Folder::with(&[("a.asl", program)]).fleece("run a.asl --bindings late --clock virtual");
    text.replace("[a] ", "").replace("--- stderr\n--- exit 0\n", "").replace("--- exit 0\n", "")
}

/// The options of the top plan of an agent's first intention when the run ends, as one line for each table.
fn options(program: &str) -> String {
    let folder = Folder::with(&[("a.asl", program)]);
    folder.fleece("run a.asl --bindings late --dump-state state.json");
    let state: serde_json::Value = serde_json::from_str(&folder.read("state.json")).unwrap();
    let plan = &state["agents"]["a"]["intentions"][0]["plans"][0];
    let tables = plan["options"].as_array().into_iter().flatten();
    let lines = [plan["bindings"].to_string()]
        .into_iter()
        .chain(tables.map(|it| format!("{} {}", it["variables"], it["rows"])));
    lines.collect::<Vec<_>>().join("\n").replace('"', "")
}
