//! A process that cannot outlive fleece, and whose own children cannot either.

use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(2);

pub(crate) struct Process {
    pub child: Child,
    /// It leads the child's process group, and kills that when its input closes, which it does however fleece ends.
    guard: Option<Child>,
}

impl Process {
    /// Its three streams are pipes.
    pub fn start(command: &mut Command) -> io::Result<Process> {
        let mut guard = guard(command);
        match command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn() {
            Ok(child) => Ok(Process { child, guard }),
            Err(error) => {
                guard.iter_mut().for_each(|guard| drop(guard.wait()));
                Err(error)
            }
        }
    }

    pub fn wait_up_to(&mut self, time: Duration) -> Option<ExitStatus> {
        let started = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if started.elapsed() < time => std::thread::sleep(POLL),
                status => return status.ok().flatten(),
            }
        }
    }

    pub fn kill(&mut self) {
        // Waiting closes the guard's input.
        self.guard.iter_mut().for_each(|guard| drop(guard.wait()));
        drop(self.child.kill().and_then(|()| self.child.wait()));
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// A group of its own also keeps a terminal's Ctrl-C from the child, so that fleece can end it in good order.
#[cfg(unix)]
fn guard(command: &mut Command) -> Option<Child> {
    use std::os::unix::process::CommandExt;

    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "trap '' HUP INT TERM; read -r _; kill -s KILL 0"]).process_group(0);
    let guard = shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?;
    command.process_group(guard.id() as i32);
    Some(guard)
}

#[cfg(not(unix))]
fn guard(_: &mut Command) -> Option<Child> {
    None
}
