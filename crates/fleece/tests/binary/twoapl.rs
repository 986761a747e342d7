//! 2APL, beyond what `test-data/cases/2apl` pins.

mod blockworld;
mod inspection;
mod loading;
mod modules;
mod plans;
mod prolog;
mod testing;
mod thesis;

use serde_json::Value;

use crate::folder::Folder;

/// Runs the first file, and leaves out what says that all went well.
fn run_with(options: &str, files: &[(&str, &str)]) -> String {
    let text = Folder::with(files).fleece(&format!("run {} {options}", files[0].0));
    text.replace("--- stderr\n--- exit 0\n", "").replace("--- exit 0\n", "")
}

fn run(files: &[(&str, &str)]) -> String {
    run_with("", files)
}

fn run_one(program: &str) -> String {
    run(&[("a.2apl", program)])
}

fn state(options: &str, files: &[(&str, &str)]) -> Value {
    let folder = Folder::with(files);
    let text = folder.fleece(&format!("run {} --dump-state state.json {options}", files[0].0));
    assert!(text.ends_with("exit 0\n"), "{text}");
    serde_json::from_str(&folder.read("state.json")).unwrap()
}
