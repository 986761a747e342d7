//! Joins the page's files and its data into one document.

use std::hash::{BuildHasher, RandomState};

use super::Update;
use crate::State;

const STYLES: [&str; 3] = [
    include_str!("../../page/theme.css"),
    include_str!("../../page/layout.css"),
    include_str!("../../page/views.css"),
];

/// They become one module, so each comes after those that it imports, and no two declare the same name.
const SCRIPTS: [&str; 15] = [
    include_str!("../../page/dom.js"),
    include_str!("../../page/editor.js"),
    include_str!("../../page/theme.js"),
    include_str!("../../page/run.js"),
    include_str!("../../page/virtual-list.js"),
    include_str!("../../page/happenings.js"),
    include_str!("../../page/summary.js"),
    include_str!("../../page/agents.js"),
    include_str!("../../page/outline.js"),
    include_str!("../../page/mind.js"),
    include_str!("../../page/sequence.js"),
    include_str!("../../page/world.js"),
    include_str!("../../page/log.js"),
    include_str!("../../page/timeline.js"),
    include_str!("../../page/main.js"),
];

pub(super) fn html(data: &Update, state: Option<&State>) -> String {
    let lines = SCRIPTS.iter().flat_map(|script| script.split_inclusive('\n'));
    let random = RandomState::new();
    format!(
        include_str!("../../page/page.html"),
        nonce = format!("{:016x}{:016x}", random.hash_one(0), random.hash_one(1)),
        style = STYLES.concat(),
        script = lines.filter(|line| !line.starts_with("import ")).collect::<String>(),
        // Only `<` can end a script element, and in JSON it stands only in strings.
        data = serde_json::to_string(data).unwrap_or_default().replace('<', "\\u003c"),
        state = state.map(State::to_string).unwrap_or_default().replace('&', "&amp;").replace('<', "&lt;"),
    )
}
