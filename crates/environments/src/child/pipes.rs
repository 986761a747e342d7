//! A child's streams, each on a thread of its own, so that no child can block the run.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread;

use fleece_runtime::Remote;

use crate::process::Process;

pub(super) const LONGEST_LINE: u64 = 32 << 20;
const LONGEST_LOG_LINE: u64 = 64 << 10;
/// A child that is further ahead than this has to wait, as while a debugger stands still.
const MOST_LINES_AHEAD: usize = 1024;

pub(super) enum Heard {
    Line(Vec<u8>),
    Log(String),
    EndOfOutput,
}

pub(super) struct Pipes {
    /// Dropping it closes the child's input.
    pub input: Option<Sender<String>>,
    pub output: Receiver<Heard>,
}

fn read_lines(stream: impl Read, most: u64, mut take: impl FnMut(Vec<u8>) -> bool) {
    let mut stream = BufReader::new(stream);
    loop {
        let mut line = Vec::new();
        if !matches!((&mut stream).take(most).read_until(b'\n', &mut line), Ok(1..)) || !take(line) {
            return;
        }
    }
}

impl Pipes {
    pub fn of(process: &mut Process, remote: &Remote) -> io::Result<Pipes> {
        let child = &mut process.child;
        let ((mut stdin, stdout), stderr) = child
            .stdin
            .take()
            .zip(child.stdout.take())
            .zip(child.stderr.take())
            .ok_or(io::ErrorKind::BrokenPipe)?;
        let ((input, texts), (heard, output)) =
            (mpsc::channel::<String>(), mpsc::sync_channel(MOST_LINES_AHEAD));
        let passer = |heard: SyncSender<Heard>, remote: Remote| {
            move |it| heard.send(it).map(|()| remote.nudge()).is_ok()
        };
        let (pass, pass_log) = (passer(heard.clone(), remote.clone()), passer(heard, remote.clone()));
        thread::Builder::new()
            .spawn(move || texts.iter().try_for_each(|text| stdin.write_all(text.as_bytes())))?;
        thread::Builder::new().spawn(move || {
            read_lines(stdout, LONGEST_LINE, |line| line.trim_ascii().is_empty() || pass(Heard::Line(line)));
            pass(Heard::EndOfOutput)
        })?;
        thread::Builder::new().spawn(move || {
            read_lines(stderr, LONGEST_LOG_LINE, |line| {
                pass_log(Heard::Log(String::from_utf8_lossy(&line).trim_end().to_owned()))
            });
        })?;
        Ok(Pipes { input: Some(input), output })
    }
}
