//! An action's way from an agent to its environment, and the way back of its outcome and of percepts.

use fleece_logic::{Sym, Term};

use crate::context::Context;
use crate::environment::{Awaited, Backing};
use crate::link::{Action, Notice, Outcome, Refusal, Ticket};
use crate::network::{Contents, HOME};
use crate::world::{Common, Happening, World};
use crate::{Environments, Event, PerceptChange, Record, Reply};

pub enum Acted {
    Now(Result<Reply, String>),
    /// The agent will [hear](crate::Agent::hear) when there is an outcome.
    Later(Ticket),
}

impl Common {
    /// It takes effect at once, and wakes those whom it concerns after the round.
    pub fn change_percepts(&mut self, environment: Sym, actor: Option<Sym>, change: PerceptChange) {
        let Some(entry) = self.environments.entries.get_mut(&environment) else { return };
        entry.is_unrecorded = true;
        if self.spread.as_ref().is_some_and(|it| it.shares_percepts) {
            self.after_round.push(Happening::Percepts(environment, actor, Box::new(change.clone())));
        }
        let is_quiet = change.is_quiet;
        let new = entry.percepts.change(actor, change);
        let seat = actor.map(|actor| entry.agents.get(&actor).or(self.names.get(&actor)).copied());
        if self.environments.manner.announces_percepts {
            let all = || self.names.iter().map(|(name, seat)| (*name, *seat)).collect();
            let hearers: Vec<(Sym, usize)> =
                seat.map_or_else(all, |seat| actor.zip(seat).into_iter().collect());
            for (actor, seat) in hearers {
                let event = |content: &Term| Event { actor, environment, content: content.clone() };
                self.after_round.extend(new.iter().map(|it| Happening::Event(seat, event(it))));
            }
        }
        self.environments.changes += u64::from(seat.is_none());
        self.after_round.extend(
            seat.map_or(Some(Happening::Change), |seat| seat.map(Happening::Wake)).filter(|_| !is_quiet),
        );
    }

    pub fn settle_action(&mut self, ticket: Ticket, outcome: Outcome) {
        self.settle_reply(ticket, outcome.map(|result| Reply { result, ..Reply::default() }));
    }

    pub fn settle_reply(&mut self, ticket: Ticket, outcome: Result<Reply, Refusal>) {
        if let Some(awaited) = self.environments.awaited.get_mut(&ticket).filter(|it| it.outcome.is_none()) {
            awaited.outcome = Some(outcome);
            self.after_round.push(Happening::Outcome(awaited.agent, ticket));
        }
    }
}

impl World {
    /// Tells the trace the state of each environment that has changed.
    pub fn record_environments(&mut self, agent: Sym) {
        for index in 0..self.common.environments.entries.len() {
            let Some((&name, entry)) = self.common.environments.entries.get_index_mut(index) else { return };
            if std::mem::take(&mut entry.is_unrecorded)
                && self.observer.as_ref().is_some_and(|it| it.follows_minds())
            {
                let state = entry.state();
                self.record(agent, || Record::Environment { environment: name.to_string(), state });
            }
        }
    }
}

impl Context<'_> {
    #[inline]
    pub fn environments(&self) -> &Environments {
        &self.world.common.environments
    }

    /// `action` is resolved. Its events arrive after the round.
    pub fn act(&mut self, environment: Sym, actor: Sym, action: &Term) -> Acted {
        self.reach_out();
        let all = &mut self.world.common.environments;
        let (index, stubs) = (all.entries.get_index_of(&environment), all.manner.stubs_actions);
        let request = Action { ticket: all.next_ticket(), actor, term: action.clone() };
        let found =
            index.or(all.manner.is_any_name.then_some(0)).and_then(|it| all.entries.get_index_mut(it));
        let Some((&environment, entry)) = found else {
            let missing = format!("the project has no environment `{environment}`");
            return Acted::Now(if stubs { Ok(self.stub(action)) } else { Err(missing) });
        };
        entry.agents.insert(actor, self.index);
        let name = action.as_literal().map_or("", |it| it.functor.as_str());
        let is_stubbed = stubs && entry.arity(name).is_none();
        match &mut entry.backing {
            Backing::Own(_) if is_stubbed => return Acted::Now(Ok(self.stub(action))),
            Backing::Afar => {
                let common = &mut self.world.common;
                if let Some(outage) = common.spread.as_ref().and_then(|it| it.outage.clone()) {
                    return Acted::Now(Err(outage));
                }
                let (agent, action, ticket) = (self.name, action.clone(), request.ticket);
                common.tell_nodes(Some(HOME), || Contents::Act { agent, actor, environment, action, ticket });
            }
            Backing::Own(own) => {
                let outcome = own.act(actor, action);
                return Acted::Now(self.acted_at_once(environment, &request, outcome));
            }
            &mut Backing::Keeper(seat) => {
                self.world.common.after_round.push(Happening::Serve(seat, request.clone()))
            }
            &mut Backing::Link(link) => self.world.tell(Some(link), Notice::Act(request.clone())),
        }
        let ticket = request.ticket;
        self.world.common.environments.expect(Some(environment), self.index, request);
        Acted::Later(ticket)
    }

    fn acted_at_once(
        &mut self,
        environment: Sym,
        action: &Action,
        mut outcome: Result<Reply, String>,
    ) -> Result<Reply, String> {
        let common = &mut self.world.common;
        let entry = &mut common.environments.entries[&environment];
        entry.is_unrecorded |= !std::mem::replace(&mut entry.is_shown, true);
        if let Ok(reply) = &mut outcome {
            for (actor, content) in reply.events.drain(..) {
                let event = |&agent| Happening::Event(agent, Event { actor, environment, content });
                common.after_round.extend(entry.agents.get(&actor).map(event));
            }
            if reply.changed_state {
                entry.is_unrecorded = true;
                common.environments.changes += 1;
                self.announce_change();
            }
        }
        self.record_action(environment, action, outcome.as_ref().map(|it| &it.result));
        self.world.record_environments(self.name);
        outcome
    }

    fn record_action(&mut self, environment: Sym, action: &Action, outcome: Result<&Term, &String>) {
        self.world.record(self.name, || Record::Action {
            environment: environment.to_string(),
            actor: action.actor.to_string(),
            action: action.term.to_string(),
            result: outcome.ok().map(Term::to_string),
            failure: outcome.err().cloned(),
        });
    }

    /// Logs an action in place of doing it.
    pub fn stub(&mut self, action: &Term) -> Reply {
        self.reach_out();
        self.world.log(&format!("[{}] stubbed: {action}", self.name));
        Reply { result: Term::TRUE, ..Reply::default() }
    }

    /// `None` while the action or call is under way.
    pub fn take_outcome(&mut self, ticket: Ticket) -> Option<Result<Reply, Refusal>> {
        self.reach_out();
        let all = &mut self.world.common.environments;
        all.awaited.get(&ticket)?.outcome.as_ref()?;
        let Awaited { environment, action, outcome, .. } = all.awaited.remove(&ticket)?;
        let outcome = match outcome? {
            Err(Refusal { is_unknown: true, .. }) if all.manner.stubs_actions => Ok(self.stub(&action.term)),
            outcome => outcome,
        };
        if let Some(environment) = environment {
            self.record_action(
                environment,
                &action,
                outcome.as_ref().map(|it| &it.result).map_err(|it| &it.reason),
            );
        }
        Some(outcome)
    }

    /// For the keeper of an environment. Its agent hears of it after the round.
    pub fn settle_action(&mut self, ticket: Ticket, outcome: Outcome) {
        self.world.common.settle_action(ticket, outcome);
    }

    /// For the keeper of an environment: these are now the percepts of one actor, or of all.
    pub fn publish(&mut self, actor: Option<Sym>, percepts: Vec<Term>) {
        let common = &mut self.world.common;
        let kept =
            common.environments.backed_by(|it| matches!(it, Backing::Keeper(seat) if *seat == self.index));
        if let Some(name) =
            kept.filter(|name| common.environments.entries[name].percepts.held(actor) != percepts)
        {
            common.change_percepts(name, actor, PerceptChange::to(percepts));
        }
    }
}
