//! A program in a tmux of its own: keys in, screen out.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use xshell::{Cmd, Shell, cmd};

/// Only there to turn a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(50);
/// How long to wait before an action that may have come too early is repeated.
const RETRY: Duration = Duration::from_secs(2);

pub struct Terminal<'a> {
    shell: &'a Shell,
    socket: PathBuf,
}

impl<'a> Terminal<'a> {
    pub fn start(shell: &'a Shell, socket: PathBuf, program: &Path, argument: &str) -> Result<Terminal<'a>> {
        let terminal = Terminal { shell, socket };
        terminal
            .tmux()
            .args(["new-session", "-d", "-x", "140", "-y", "45"])
            .arg(program)
            .arg(argument)
            .run()?;
        Ok(terminal)
    }

    fn tmux(&self) -> Cmd<'a> {
        let socket = &self.socket;
        cmd!(self.shell, "tmux -u -f /dev/null -S {socket}").quiet()
    }

    /// A `\r` is Enter.
    pub fn send(&self, keys: &str) -> Result<()> {
        // As text, a final `;` would end tmux's own command.
        Ok(self.tmux().args(["send-keys", "-H"]).args(keys.bytes().map(|byte| format!("{byte:x}"))).run()?)
    }

    fn screen(&self) -> Result<String> {
        Ok(self.tmux().args(["capture-pane", "-p"]).read()?)
    }

    fn holds_within(&self, time: Duration, holds: impl Fn(&str) -> bool) -> Result<bool> {
        let start = Instant::now();
        while !holds(&self.screen()?) {
            if start.elapsed() > time {
                return Ok(false);
            }
            std::thread::sleep(POLL);
        }
        Ok(true)
    }

    pub fn wait_until(&self, what: &str, holds: impl Fn(&str) -> bool) -> Result<()> {
        if !self.holds_within(PATIENCE, holds)? {
            bail!("the screen never showed {what}:\n{}", self.screen()?);
        }
        Ok(())
    }

    pub fn wait_for(&self, text: &str) -> Result<()> {
        self.wait_until(&format!("`{text}`"), |screen| screen.contains(text))
    }

    pub fn wait_for_no(&self, text: &str) -> Result<()> {
        self.wait_until(&format!("the end of `{text}`"), |screen| !screen.contains(text))
    }

    /// For keys that do nothing until something that the screen does not show is ready.
    pub fn repeat_until(&self, keys: &str, text: &str) -> Result<()> {
        for _ in 0..PATIENCE.as_secs() / RETRY.as_secs() {
            self.send(keys)?;
            if self.holds_within(RETRY, |screen| screen.contains(text))? {
                return Ok(());
            }
        }
        bail!("the screen never showed `{text}`:\n{}", self.screen()?)
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        drop(self.tmux().arg("kill-server").ignore_stderr().run());
    }
}
