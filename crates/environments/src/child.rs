//! An environment in a child process, on the JSON Lines protocol.

mod pipes;
mod protocol;
mod terms;

use std::collections::{BTreeMap, VecDeque};
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fleece_logic::{Sym, Term};
use fleece_runtime::{Action, Link, News, Notice, Remote, Report, Request, Ticket, Turn, Usage};
use rustc_hash::FxHashSet;

use self::pipes::{Heard, LONGEST_LINE, Pipes};
pub use self::protocol::Greeting;
use self::protocol::Said;
use crate::process::Process;

/// While it waits for the child, it looks this often whether the run was stopped.
const POLL: Duration = Duration::from_millis(50);
const TIME_TO_END: Duration = Duration::from_secs(2);
const MOST_NEWS_PER_ROUND: usize = 100_000;
const LONGEST_QUOTE: usize = 300;

#[derive(Clone)]
pub struct Supervision {
    /// How long a child may stay silent while something waits for it.
    pub timeout: Duration,
    pub remote: Remote,
}

pub(crate) type Offers = Arc<dyn Fn(&str) -> bool + Send + Sync>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The round waits a little for it.
    New,
    Sent,
    /// The child has said that it takes time.
    Pending,
    /// And then that it is idle, so this waits for some other action.
    Parked,
}

pub struct Child {
    /// As reports name it.
    title: String,
    process: Process,
    pipes: Pipes,
    supervision: Supervision,
    offers: Offers,
    outbox: String,
    inbox: VecDeque<News>,
    /// How much of the inbox came before `ready`, and so is all perceived at once.
    opening: usize,
    unanswered: BTreeMap<Ticket, (Action, Stage)>,
    /// How many of those are new, and how many parked.
    new: usize,
    parked: usize,
    is_active: bool,
    silent_since: Instant,
    /// The call under way, and the number of the errand that it waits on.
    call: Option<(Action, Usage, Option<u64>)>,
    is_over: bool,
    /// Whether ending with status 0 is its way to stop the system, as `System.exit` is on Jason.
    may_exit: bool,
}

impl Child {
    /// Waits until it is ready. Its log so far goes to `log` if it fails.
    pub fn start(
        command: &mut Command,
        title: String,
        greeting: &Greeting,
        supervision: Supervision,
        log: &mut dyn FnMut(&str),
    ) -> Result<Child, Report> {
        let program = command.get_program().to_string_lossy().into_owned();
        let unstarted = |error: std::io::Error| {
            Report::error(format!("cannot start {title}: `{program}`: {error}"), None).help("a program is sought on the PATH, so a script needs its interpreter, as in `python3 world.py`")
        };
        let mut process = Process::start(command).map_err(unstarted)?;
        let pipes = Pipes::of(&mut process, &supervision.remote).map_err(unstarted)?;
        let (outbox, inbox, unanswered) =
            (protocol::start(greeting) + "\n", VecDeque::new(), BTreeMap::new());
        let mut child = Child {
            title,
            process,
            pipes,
            supervision,
            offers: Arc::new(|_| false),
            outbox,
            inbox,
            opening: 0,
            unanswered,
            new: 0,
            parked: 0,
            is_active: false,
            silent_since: Instant::now(),
            call: None,
            is_over: false,
            may_exit: false,
        };
        match child.await_ready() {
            Ok(()) => Ok(child),
            Err(report) => {
                child.close().iter().for_each(|line| log(line));
                Err(report.unwrap_or_else(|| {
                    Report::error(format!("the run was stopped before {} was ready", child.title), None)
                }))
            }
        }
    }

    pub(crate) fn into_jvm(mut self, offers: Offers) -> Child {
        (self.offers, self.may_exit) = (offers, true);
        self
    }

    fn await_ready(&mut self) -> Result<(), Option<Report>> {
        loop {
            match self.await_line("that it is `ready`")? {
                Said::Ready(actions) => {
                    self.offers = Arc::new(move |name| actions.iter().any(|it| it == name));
                    self.opening = self.inbox.len();
                    return Ok(());
                }
                // No agent can answer yet.
                Said::News(News::Errand(_, Some(id), _)) => self.tell(Notice::Answer(id, Vec::new())),
                said => self.note(said)?,
            }
        }
    }

    fn error(&self, what: impl std::fmt::Display) -> Report {
        Report::error(format!("{} {what}", self.title), None)
    }

    fn hang(&self, awaited: &str) -> Report {
        let seconds = self.supervision.timeout.as_secs();
        self.error(format_args!("seems to hang: for {seconds} s it has not said {awaited}")).help(format!(
            "{}if it only needs longer, raise `--env-timeout`",
            if self.may_exit { "" } else { "it must flush each line that it writes; " }
        ))
    }

    fn has_asked_to_stop(&self) -> bool {
        self.inbox.iter().any(|it| matches!(it, News::Stop(..)))
    }

    fn flush(&mut self) {
        if !self.outbox.is_empty() {
            self.pipes.input.iter().for_each(|input| drop(input.send(std::mem::take(&mut self.outbox))));
        }
    }

    fn write(&mut self, line: &str) {
        self.outbox.extend([line, "\n"]);
    }

    /// `None` if no line of the protocol has come in this time.
    fn next_line(&mut self, time: Duration) -> Result<Option<Said>, Report> {
        let started = Instant::now();
        let line = loop {
            match self.pipes.output.recv_timeout(time.saturating_sub(started.elapsed())) {
                Ok(Heard::Line(line)) => break line,
                Ok(Heard::Log(text)) if self.inbox.len() < MOST_NEWS_PER_ROUND => {
                    self.inbox.push_back(News::Log(text))
                }
                Ok(Heard::Log(_)) => return Ok(None),
                // What it has started may hold its output open.
                Err(_) if time.is_zero() && self.silent_since.elapsed() < POLL => return Ok(None),
                Err(_) if !matches!(self.process.child.try_wait(), Ok(Some(_))) => return Ok(None),
                Ok(Heard::EndOfOutput) | Err(_) => {
                    let status = self.process.wait_up_to(TIME_TO_END);
                    self.inbox.extend(
                        status.filter(|it| it.success() && self.may_exit).map(|_| News::Stop(0.0, 0)),
                    );
                    return Err(match status {
                        Some(status) => self.error(format_args!("ended before the run did, with {status}")),
                        None => self.error("closed its standard output"),
                    });
                }
            }
        };
        self.silent_since = Instant::now();
        let said = match line.len() as u64 {
            LONGEST_LINE => Err(format!("it passes the limit of {} MiB", LONGEST_LINE >> 20)),
            _ => protocol::read(&line),
        };
        said.map(Some).map_err(|why| {
            let quote: String =
                String::from_utf8_lossy(line.trim_ascii()).chars().take(LONGEST_QUOTE).collect();
            let mut report = self.error(format_args!("wrote a line that is not of the protocol: {why}"));
            report.notes.push(format!("the line: {}", quote.replace(char::is_control, "\u{fffd}")));
            report.help(match why == protocol::NOT_JSON {
    true => "standard output is for the protocol alone; write all else to standard error",
    false => r#"docs/protocol.md has each line; a JSON string is read as source, and text is {"string":"…"}"#,
})
        })
    }

    /// With no report, the run was stopped.
    fn await_line(&mut self, awaited: &str) -> Result<Said, Option<Report>> {
        self.flush();
        let started = Instant::now();
        while !self.supervision.remote.is_stopped() {
            match self.next_line(POLL)? {
                Some(said) => return Ok(said),
                None if started.elapsed() > self.supervision.timeout => return Err(Some(self.hang(awaited))),
                None => {}
            }
        }
        Err(None)
    }

    fn move_to(&mut self, ticket: Ticket, stage: Option<Stage>) -> Result<(), Report> {
        let Some((action, was)) = self.unanswered.remove(&ticket) else {
            return Err(self.error(format_args!("spoke of the id {ticket}, which no action under way has")));
        };
        self.new -= usize::from(was == Stage::New);
        self.parked -= usize::from(was == Stage::Parked);
        self.unanswered.extend(stage.map(|stage| (ticket, (action, stage))));
        Ok(())
    }

    fn move_all(&mut self, from: Stage, to: Stage) -> usize {
        self.unanswered.values_mut().filter(|(_, stage)| *stage == from).map(|(_, stage)| *stage = to).count()
    }

    fn note(&mut self, said: Said) -> Result<(), Report> {
        match said {
            Said::Ready(_) => return Err(self.error("said `ready` twice")),
            Said::Answers(id, ..) => {
                return Err(
                    self.error(format_args!("gave `answers` for the id {id}, which no call under way has"))
                );
            }
            Said::Pending(ticket) => self.move_to(ticket, Some(Stage::Pending))?,
            Said::Alive => {}
            Said::Activity(is_active) => {
                self.is_active = is_active;
                self.parked += if is_active { 0 } else { self.move_all(Stage::Pending, Stage::Parked) };
            }
            Said::News(News::Report(report)) if report.is_error => return Err(report),
            Said::News(news) => {
                if let News::Outcome(ticket, _) = &news {
                    self.move_to(*ticket, None)?;
                }
                self.inbox.push_back(news);
            }
        }
        Ok(())
    }

    fn gather(&mut self, grace: Duration) -> Result<(), Report> {
        self.flush();
        let mut started = Instant::now();
        while self.inbox.len() < MOST_NEWS_PER_ROUND {
            let (time, new) = (
                if self.new > 0 { grace.saturating_sub(started.elapsed()) } else { Duration::ZERO },
                self.new,
            );
            let Some(said) = self.next_line(time)? else { break };
            self.note(said)?;
            started = if self.new < new { Instant::now() } else { started };
        }
        if std::mem::take(&mut self.new) > 0 {
            self.move_all(Stage::New, Stage::Sent);
        }
        let is_late =
            self.unanswered.len() > self.parked && self.silent_since.elapsed() > self.supervision.timeout;
        match is_late.then(|| self.unanswered.values().find(|(_, stage)| *stage != Stage::Parked)).flatten() {
            Some((action, _)) => Err(self.hang(&format!("how `{}` of {} went", action.term, action.actor))),
            None => Ok(()),
        }
    }

    /// It stops before percepts are taken away that no agent has had a round to see.
    fn hand_out(&mut self) -> Vec<News> {
        let (mut changed, opening) = (FxHashSet::<Option<Sym>>::default(), std::mem::take(&mut self.opening));
        let mut overwrites = |news: &News| match news {
            News::Percepts(actor, change) => {
                !changed.insert(*actor) && (change.set.is_some() || !change.remove.is_empty())
            }
            _ => false,
        };
        let mut ends =
            self.inbox.iter().enumerate().filter(|(index, news)| overwrites(news) && *index >= opening);
        let count = ends.next().map_or(self.inbox.len(), |(index, _)| index);
        if count < self.inbox.len() {
            self.supervision.remote.nudge();
        }
        self.inbox.drain(..count).collect()
    }

    fn next_turn(&mut self) -> Result<Turn, Option<Report>> {
        let Some((action, usage, _)) = self.call.clone() else { return Err(None) };
        let awaited = format!("how the call of `{}` by {} went", action.term, action.actor);
        loop {
            return Ok(match self.await_line(&awaited)? {
                Said::Answers(id, answers, more) if id == action.ticket => {
                    Turn::Answers(answers, more.then_some(id))
                }
                Said::Pending(id) if id == action.ticket => {
                    self.unanswered.insert(id, (action, Stage::Pending));
                    Turn::Later(id)
                }
                Said::News(News::Outcome(id, outcome)) if id == action.ticket => match outcome {
                    Ok(result) if usage == Usage::Function => Turn::Answers(vec![Term::list([result])], None),
                    Ok(result) => Turn::Answers(vec![result], None),
                    Err(refusal) => Turn::Refused(refusal),
                },
                Said::News(News::Errand(agent, id, errand)) if agent == action.actor => {
                    self.call = Some((action, usage, id));
                    Turn::Errand(errand)
                }
                said => {
                    self.note(said)?;
                    continue;
                }
            });
        }
    }
}

impl Link for Child {
    fn tell(&mut self, notice: Notice) {
        self.write(&protocol::notice(&notice));
        if let Notice::Act(action) = notice {
            if self.unanswered.len() == self.parked {
                self.silent_since = Instant::now();
            }
            self.unanswered.insert(action.ticket, (action, Stage::New));
            self.new += 1;
        }
    }

    fn receive(&mut self, grace: Duration) -> Vec<News> {
        match if self.is_over { Ok(()) } else { self.gather(grace) } {
            Ok(()) if self.inbox.is_empty() => Vec::new(),
            Ok(()) => self.hand_out(),
            // One that asks for the end may go before it is told to.
            Err(_) if self.has_asked_to_stop() => {
                self.is_over = true;
                self.inbox.drain(..).collect()
            }
            Err(report) => self.close().into_iter().map(News::Log).chain([News::Report(report)]).collect(),
        }
    }

    fn is_active(&self) -> bool {
        !self.inbox.is_empty() || (!self.is_over && (self.is_active || self.unanswered.len() > self.parked))
    }

    fn offers(&self, name: &str) -> bool {
        (self.offers)(name)
    }

    fn ask(&mut self, request: Request) -> Turn {
        match request {
            Request::Call(action, usage) => {
                self.write(&protocol::call(&action, usage));
                self.call = Some((action, usage, None));
            }
            Request::More(actor, ticket) => {
                self.write(&protocol::more(actor, ticket));
                self.call =
                    Some((Action { ticket, actor, term: Term::atom("more") }, Usage::Condition, None));
            }
            Request::Reply(terms) => {
                let id = self.call.as_ref().and_then(|(.., id)| *id);
                id.into_iter().zip([terms]).for_each(|(id, terms)| self.tell(Notice::Answer(id, terms)));
            }
        }
        self.next_turn().unwrap_or_else(|mut report| {
            if let Some((action, usage, _)) = self.call.as_ref().filter(|_| self.has_asked_to_stop()) {
                return if *usage == Usage::Step {
                    Turn::Later(action.ticket)
                } else {
                    Turn::Answers(Vec::new(), None)
                };
            }
            report.iter_mut().for_each(|report| report.notes.splice(..0, self.close()).for_each(drop));
            Turn::Broken(report)
        })
    }

    fn close(&mut self) -> Vec<String> {
        self.is_over = true;
        self.write(protocol::STOP);
        self.flush();
        let (started, was_open) = (Instant::now(), self.pipes.input.take().is_some());
        let mut is_killed = !was_open;
        // The channel ends once no process holds the child's streams.
        while started.elapsed() < TIME_TO_END + POLL * 4 {
            match self.pipes.output.recv_timeout(POLL / 10) {
                Ok(Heard::Log(text)) => self.inbox.push_back(News::Log(text)),
                Ok(Heard::Line(line)) => {
                    self.inbox.extend(protocol::read(&line).ok().and_then(Said::into_log))
                }
                Err(std::sync::mpsc::RecvTimeoutError::Disconnected) => break,
                Ok(Heard::EndOfOutput) | Err(_) => {}
            }
            if !is_killed
                && (started.elapsed() > TIME_TO_END || self.process.wait_up_to(Duration::ZERO).is_some())
            {
                self.process.kill();
                is_killed = true;
            }
        }
        self.process.wait_up_to(TIME_TO_END.saturating_sub(started.elapsed()));
        self.process.kill();
        self.inbox
            .drain(..)
            .filter_map(|news| if let News::Log(text) = news { Some(text) } else { None })
            .collect()
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.close();
    }
}
