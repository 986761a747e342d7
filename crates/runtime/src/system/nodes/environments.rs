//! The home node has the environments. It acts for the agents of the others, and sends them what they perceive.

use fleece_logic::{Sym, Term};

use super::Foreigner;
use crate::environment::Backing;
use crate::network::{Contents, Facade, HOME, NodeId};
use crate::{Acted, Manner, PerceptChange, Refusal, Reply, System, Ticket};

impl System {
    fn other_nodes(&self) -> Vec<NodeId> {
        self.nodes.iter().flat_map(|nodes| (0..nodes.names.len()).filter(|it| *it != nodes.own)).collect()
    }

    /// Once, on the home node, when the environments have said what there is to perceive at the start.
    pub(super) fn welcome(&mut self) {
        if !self.nodes.as_ref().is_some_and(|it| it.own == HOME && !it.is_welcomed) {
            return;
        }
        self.settle();
        self.nodes.iter_mut().for_each(|nodes| nodes.is_welcomed = true);
        // 2APL agents get events in place of percepts.
        let perceive = !self.world.common.environments.manner.announces_percepts;
        self.world.common.spread.iter_mut().for_each(|spread| spread.shares_percepts = perceive);
        for node in self.other_nodes() {
            let all = &self.world.common.environments;
            let agents = self.foreigners.values().filter(|it| it.node == node).map(|it| Some(it.name));
            let actors: Vec<Option<Sym>> = [None].into_iter().chain(agents).filter(|_| perceive).collect();
            let facades = all.entries.iter().map(|(name, it)| Facade {
                name: *name,
                actions: it.actions.to_vec(),
                percepts: actors.iter().map(|actor| (*actor, it.percepts.held(*actor).to_vec())).collect(),
            });
            self.post(Some(node), Contents::Welcome(all.manner, facades.collect()));
        }
    }

    pub(super) fn take_welcome(&mut self, manner: Manner, facades: Vec<Facade>) {
        self.nodes.iter_mut().for_each(|nodes| nodes.is_welcomed = true);
        let common = &mut self.world.common;
        let stubs_actions = manner.stubs_actions || common.environments.stubs_actions();
        common.environments.manner = Manner { stubs_actions, ..manner };
        for Facade { name, actions, percepts } in facades {
            common.environments.add(name.as_str(), Backing::Afar, false);
            common.environments.entries[&name].actions = actions.into();
            for (actor, percepts) in percepts {
                common.change_percepts(name, actor, PerceptChange::to(percepts));
            }
        }
    }

    pub(in crate::system) fn forward_percepts(
        &mut self,
        environment: Sym,
        actor: Option<Sym>,
        change: PerceptChange,
    ) {
        let contents = Contents::Percepts { actor, environment, change };
        match actor.map(|actor| self.world.common.names.get(&actor).copied()) {
            Some(seat) => seat.into_iter().zip([contents]).for_each(|(seat, it)| self.forward(seat, |_| it)),
            None => self.other_nodes().into_iter().for_each(|node| self.post(Some(node), contents.clone())),
        }
    }

    /// An environment may have had some for an agent before it was born.
    pub(super) fn forward_first_percepts(&mut self, name: Sym) {
        let common = &self.world.common;
        let first = common
            .environments
            .first()
            .filter(|_| common.spread.as_ref().is_some_and(|it| it.shares_percepts));
        if let Some((environment, held)) = first.map(|(own, it)| (own, it.percepts.held(Some(name)).to_vec()))
        {
            self.forward_percepts(environment, Some(name), PerceptChange::to(held));
        }
    }

    /// A built-in environment does not say whose percepts have changed.
    pub(in crate::system) fn forward_built_in_percepts(&mut self) {
        let (all, Some(nodes)) = (&self.world.common.environments, &mut self.nodes) else { return };
        let Some((environment, Backing::Own(own))) = all.first().map(|(name, it)| (name, &it.backing)) else {
            return;
        };
        let (told, changes) = &mut nodes.perceived;
        if !nodes.is_welcomed
            || all.manner.announces_percepts
            || std::mem::replace(changes, all.changes) == all.changes
        {
            return;
        }
        let mut news = Vec::new();
        for &Foreigner { name, .. } in self.foreigners.values() {
            let (now, before) = (own.percepts(name), told.entry(name).or_default());
            if now != *before {
                before.clone_from(&now);
                news.push((name, now));
            }
        }
        for (name, percepts) in news {
            self.forward_percepts(environment, Some(name), PerceptChange::to(percepts));
        }
    }

    pub(super) fn serve(
        &mut self,
        from: NodeId,
        (agent, actor): (Sym, Sym),
        environment: Sym,
        action: &Term,
        ticket: Ticket,
    ) {
        let Some(index) = self.seat_on(from, agent) else { return };
        match self.on_behalf(agent, index, |context| context.act(environment, actor, action)) {
            Acted::Now(outcome) => self.answer(index, ticket, outcome.map_err(Refusal::from)),
            Acted::Later(own) => self.nodes.iter_mut().for_each(|nodes| _ = nodes.served.insert(own, ticket)),
        }
    }

    pub(in crate::system) fn forward_outcome(&mut self, index: usize, own: Ticket) {
        let ticket = self.nodes.as_mut().and_then(|nodes| nodes.served.remove(&own));
        if let Some((ticket, &Foreigner { name, .. })) = ticket.zip(self.foreigners.get(&index))
            && let Some(outcome) = self.on_behalf(name, index, |context| context.take_outcome(own))
        {
            self.answer(index, ticket, outcome);
        }
    }

    /// The agent perceives what its action did before it hears that the action is over.
    fn answer(&mut self, index: usize, ticket: Ticket, outcome: Result<Reply, Refusal>) {
        self.forward_built_in_percepts();
        self.forward(index, |_| {
            Contents::Outcome(ticket, outcome.map(|it| (it.result, it.is_about_entities)))
        });
    }

    pub(super) fn take_outcome(&mut self, ticket: Ticket, outcome: Result<(Term, bool), Refusal>) {
        let reply = outcome.map(|(result, is_about_entities)| Reply {
            result,
            is_about_entities,
            ..Reply::default()
        });
        self.world.common.settle_reply(ticket, reply);
    }

    /// Actions fail from now on. The last percepts stay.
    pub(super) fn lose_environments(&mut self, outage: String) {
        let common = &mut self.world.common;
        let under_way = common.environments.awaited.iter().filter(|(_, it)| it.environment.is_some());
        for ticket in under_way.map(|(ticket, _)| *ticket).collect::<Vec<_>>() {
            common.settle_action(ticket, Err(outage.clone().into()));
        }
        common.spread.iter_mut().for_each(|spread| spread.outage = Some(outage.clone()));
    }
}
