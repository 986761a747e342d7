//! The Debug Adapter Protocol, over standard input and output. Internal to fleece: this API may change.

mod breakpoints;
mod console;
mod launch;
mod motion;
mod output;
mod session;
mod stack;
mod variables;
mod wire;

use std::io;
use std::sync::mpsc::{self, TryRecvError};
use std::time::Duration;

use fleece_inspect::Remote;

use crate::session::Session;
use crate::wire::{Incoming, Outbox};

/// How long a run that is to end may take to pause. An endless query would not.
const PATIENCE: Duration = Duration::from_secs(2);

fn disturb(remote: &Remote, ends_run: bool) {
    remote.pause();
    if ends_run {
        let remote = remote.clone();
        drop(std::thread::Builder::new().spawn(move || {
            std::thread::sleep(PATIENCE);
            remote.stop();
        }));
    }
}

/// Serves one editor, until it disconnects or its input ends.
pub fn serve() -> io::Result<()> {
    let (remote, (sender, requests)) = (Remote::default(), mpsc::channel());
    let mut session = Session::new(Outbox::new(Box::new(io::stdout())), remote.clone());
    let listen = move || {
        let mut input = io::stdin().lock();
        while let Some(message) = wire::read(&mut input).transpose() {
            let is_last = message.is_err();
            let ends_run = matches!(&message, Ok(Incoming::Request(it)) if it.ends_run());
            // The run is disturbed only once the request can be found, or it might go to sleep before it.
            if sender.send(message).is_err() || is_last {
                break;
            }
            disturb(&remote, ends_run);
        }
        drop(sender);
        disturb(&remote, true);
    };
    std::thread::Builder::new().name("requests".to_owned()).spawn(listen)?;
    let outcome = loop {
        let next = if session.is_moving() {
            requests.try_recv()
        } else {
            requests.recv().map_err(|_| TryRecvError::Disconnected)
        };
        match next {
            Ok(Ok(Incoming::Request(request))) if request.command == "disconnect" => {
                session.answer(&request);
                break Ok(());
            }
            Ok(Ok(Incoming::Request(request))) => session.answer(&request),
            Ok(Ok(Incoming::Unreadable(why))) => session.outbox.say("stderr", &format!("error: {why}")),
            Ok(Err(error)) => break Err(error),
            Err(TryRecvError::Empty) => session.proceed(),
            Err(TryRecvError::Disconnected) => break Ok(()),
        }
    };
    session.end_trace();
    outcome
}
