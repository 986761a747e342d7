//! An environment in Rust.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fleece_logic::Sym;
use fleece_runtime::{Link, News, Notice, Outcome, PerceptChange, Remote, Ticket};

use crate::Term;

/// What agents perceive and act in. Its methods are called on the run's thread, and should be quick.
#[allow(unused_variables)]
pub trait Environment: Send {
    /// Before any agent has stepped. `arguments` are those that the project gives its environment.
    fn start(&mut self, arguments: &[String], world: &World) {}

    /// The action goes on until it is told to [succeed](Action::succeed) or [fail](Action::fail), which any thread may do
    /// later. Only its own intention waits for that.
    fn act(&mut self, action: Action, world: &World);
}

#[derive(Default)]
struct Shared {
    news: Vec<News>,
    agents: Vec<String>,
    /// The clones of the world that can be used without a call from the run.
    holders: usize,
}

/// Where an environment puts its percepts. A clone may go to another thread, and keeps the run alive until it is dropped.
pub struct World {
    shared: Arc<Mutex<Shared>>,
    remote: Remote,
    is_holder: bool,
}

/// An action under way. Dropping it fails it. It does not keep the run alive, so a thread that is to end it needs a [`World`].
pub struct Action {
    agent: &'static str,
    term: Term,
    ticket: Option<Ticket>,
    world: World,
}

impl World {
    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn tell(&self, news: News) {
        self.shared().news.push(news);
        self.remote.nudge();
    }

    fn change(&self, agent: Option<&str>, change: PerceptChange) {
        self.tell(News::Percepts(agent.map(Sym::new), change));
    }

    /// The names of the living agents.
    pub fn agents(&self) -> Vec<String> {
        self.shared().agents.clone()
    }

    /// For one agent, or with `None` for all.
    pub fn add_percept(&self, agent: Option<&str>, percept: Term) {
        self.change(agent, PerceptChange { add: vec![percept.0], ..PerceptChange::default() });
    }

    /// Takes away all that unify with the pattern, of those that were added for the same audience.
    pub fn remove_percepts(&self, agent: Option<&str>, pattern: Term) {
        self.change(agent, PerceptChange { remove: vec![pattern.0], ..PerceptChange::default() });
    }

    /// Replaces, at one stroke, those of one audience.
    pub fn set_percepts(&self, agent: Option<&str>, percepts: impl IntoIterator<Item = Term>) {
        let set = Some(percepts.into_iter().map(|it| it.0).collect());
        self.change(agent, PerceptChange { set, ..PerceptChange::default() });
    }

    /// Ends the run, as `.stopMAS` does.
    pub fn stop(&self, status: i32) {
        self.tell(News::Stop(0.0, status));
    }

    fn copy(&self, is_holder: bool) -> World {
        self.shared().holders += usize::from(is_holder);
        World { shared: self.shared.clone(), remote: self.remote.clone(), is_holder }
    }
}

impl Clone for World {
    fn clone(&self) -> World {
        self.copy(true)
    }
}

impl Drop for World {
    fn drop(&mut self) {
        if self.is_holder {
            self.shared().holders -= 1;
            self.remote.nudge();
        }
    }
}

impl Action {
    /// Who does it.
    pub fn agent(&self) -> &str {
        self.agent
    }

    /// Such as `move(3, 4)`.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// Its agent perceives first what was changed before this.
    pub fn succeed(self) {
        self.succeed_with(Term::atom("true"));
    }

    /// The result is for a 2APL agent.
    pub fn succeed_with(mut self, result: Term) {
        self.end(Ok(result.0));
    }

    /// The reason is the `error_msg` of the failure.
    pub fn fail(mut self, reason: impl Into<String>) {
        self.end(Err(reason.into().into()));
    }

    fn end(&mut self, outcome: Outcome) {
        if let Some(ticket) = self.ticket.take() {
            self.world.tell(News::Outcome(ticket, outcome));
        }
    }
}

impl Drop for Action {
    fn drop(&mut self) {
        self.end(Err(format!("the environment does not do `{}`", self.term).into()));
    }
}

pub(crate) struct Adapter {
    environment: Box<dyn Environment>,
    world: World,
}

impl Adapter {
    pub fn start(
        mut environment: Box<dyn Environment>,
        arguments: &[String],
        agents: Vec<String>,
        remote: Remote,
    ) -> Adapter {
        let world = World {
            shared: Arc::new(Mutex::new(Shared { agents, ..Shared::default() })),
            remote,
            is_holder: false,
        };
        environment.start(arguments, &world);
        Adapter { environment, world }
    }
}

impl Link for Adapter {
    fn tell(&mut self, notice: Notice) {
        match notice {
            Notice::Act(it) => {
                let (agent, term, ticket) = (it.actor.as_str(), Term(it.term), Some(it.ticket));
                self.environment
                    .act(Action { agent, term, ticket, world: self.world.copy(false) }, &self.world);
            }
            Notice::Joined(agent) => self.world.shared().agents.push(agent.to_string()),
            Notice::Left(agent) => self.world.shared().agents.retain(|it| it != agent.as_str()),
            Notice::Answer(..) => {}
        }
    }

    fn receive(&mut self, _: Duration) -> Vec<News> {
        std::mem::take(&mut self.world.shared().news)
    }

    fn is_active(&self) -> bool {
        let shared = self.world.shared();
        shared.holders > 0 || !shared.news.is_empty()
    }

    fn close(&mut self) -> Vec<String> {
        Vec::new()
    }
}
