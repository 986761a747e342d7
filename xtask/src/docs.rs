//! `cargo xtask docs`

use std::path::PathBuf;

use crate::{actions_page, lints_page};

fn pages() -> [(PathBuf, String); 2] {
    [("docs/actions.md", actions_page::page()), ("docs/lints.md", lints_page::page())]
        .map(|(name, text)| (crate::repository().join(name), text))
}

pub fn write() -> anyhow::Result<()> {
    Ok(pages().into_iter().try_for_each(|(path, text)| std::fs::write(path, text))?)
}

#[test]
fn the_pages_are_up_to_date() {
    for (path, text) in pages() {
        let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        assert!(written == text, "run `cargo xtask docs`");
    }
}
