//! `cargo xtask test-page`

use std::path::Path;

use anyhow::{Error, Result};
use fleece_inspect::Line;
use fleece_inspect::page::{Cursor, Page, Update};
use fleece_inspect::trace::{self, Ending, Listener, Listeners, Start};
use serde_json::json;
use xshell::{Shell, cmd};

use crate::{Profile, build_fleece, repository, tools};

/// So small that the contract net is folded several times.
const LIVE_LIMIT: usize = 200;
/// So few that updates fall in the middle of cycles.
const LINES_PER_UPDATE: usize = 7;

/// Does what an editor does with a live run: takes the page early, and then updates.
struct Follower {
    page: Page,
    first: Option<(String, Cursor)>,
    updates: Vec<Update>,
    lines: usize,
}

pub fn run() -> Result<()> {
    let (shell, fleece) = (tools::with_node(&Shell::new()?, 20..)?, build_fleece(Profile::Debug)?);
    shell.change_dir(repository().join("xtask/browser"));
    tools::add_chromium(&shell)?;
    tools::npm_packages(&shell)?;
    let folder = repository().join("target/test-page");
    shell.remove_path(&folder)?;
    shell.create_dir(&folder)?;
    record_live_run(&shell, &fleece, &folder)?;
    let tests =
        shell.read_dir("page")?.into_iter().filter(|path| path.to_string_lossy().ends_with(".test.js"));
    // One at a time, so that the figures are not measured beside another browser.
    for test in tests {
        cmd!(shell, "node --test-reporter spec {test}").env("FLEECE", &fleece).env("PAGES", &folder).run()?;
    }
    println!("The pages and screenshots are in {}", folder.display());
    Ok(())
}

fn record_live_run(shell: &Shell, fleece: &Path, folder: &Path) -> Result<()> {
    let project = repository().join("test-data/examples/contract-net/main.mas2j");
    let (trace, state) = (folder.join("live.jsonl"), folder.join("live.state.json"));
    cmd!(shell, "{fleece} run {project} --clock virtual --trace {trace} --dump-state {state}")
        .quiet()
        .read()?;
    let mut listeners = Listeners::default();
    let follower =
        listeners.add(Follower { page: Page::new(LIVE_LIMIT), first: None, updates: Vec::new(), lines: 0 });
    trace::read(shell.read_binary_file(trace)?.as_slice(), &listeners).map_err(Error::msg)?;
    let follower = follower.get();
    let (html, cursor) = follower.first.clone().unzip();
    shell.write_file(folder.join("live.html"), html.unwrap_or_default())?;
    let messages = json!({ "updates": follower.updates, "reset": follower.page.update(cursor) });
    Ok(shell.write_file(folder.join("live.updates.json"), messages.to_string())?)
}

impl Follower {
    fn look(&mut self) {
        match &self.first {
            None => self.first = Some((self.page.html(None), self.page.cursor())),
            Some((_, first)) => {
                let cursor = self.updates.last().map_or(*first, |update| update.cursor);
                self.updates.push(self.page.update(Some(cursor)));
            }
        }
    }
}

impl Listener for Follower {
    fn start(&mut self, start: &Start) {
        self.page.start(start);
    }

    fn see(&mut self, line: &Line) {
        self.page.see(line);
        self.lines += 1;
        if self.lines.is_multiple_of(LINES_PER_UPDATE) {
            self.look();
        }
    }

    fn end(&mut self, ending: &Ending) {
        self.page.end(ending);
        self.look();
    }
}
