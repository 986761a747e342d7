//! What led to each belief and goal, kept up as a trace goes by. It grows with the system's state, not with the run.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use fleece_runtime::{BeliefChange, Cause, Line, Place, Reason, Record};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::pattern::{Pattern, name_in};
use crate::trace::{Listener, Start};

/// A longer chain is cut back to its latest links.
const LONGEST_CHAIN: usize = 120;
const LINKS_KEPT: usize = 40;
/// Of the goals, failures and removed beliefs of one name.
const MOST_REMEMBERED: usize = 16;
/// Of the messages and events that an agent has yet to take.
const MOST_PENDING: usize = 4096;

/// Of the agents that were killed.
const MOST_DEAD: usize = 100;

/// Something that happened, and what led to it.
pub(crate) struct Link {
    text: String,
    place: Option<Place>,
    round: Option<u64>,
    before: Chain,
    length: usize,
}

type Chain = Option<Arc<Link>>;

/// The latest things of each name, each with its text.
#[derive(Clone)]
struct Recent<T>(FxHashMap<String, VecDeque<(String, T)>>);

#[derive(Clone, Default)]
struct Intention {
    /// What led to each of its plans, with that plan's depth and any goal.
    plans: Vec<(usize, Chain, Option<Arc<str>>)>,
    /// Its latest step, with the round.
    step: Option<(String, Option<Place>, u64)>,
}

#[derive(Clone)]
pub(crate) struct Held {
    pub text: String,
    pub is_rule: bool,
    pub chain: Chain,
}

#[derive(Clone, Default)]
pub(crate) struct Account {
    /// The round in which the agent was killed.
    pub died: Option<u64>,
    /// By 2APL instance and rank.
    pub beliefs: BTreeMap<(Option<String>, i64), Held>,
    intentions: FxHashMap<u64, Intention>,
    latest_stepped: u64,
    /// Each with its id and content.
    mail: VecDeque<(String, String, Chain)>,
    message_at_hand: Chain,
    /// Each with its trigger.
    posts: VecDeque<(String, Chain)>,
    goals: Recent<Chain>,
    removals: Recent<Chain>,
    failures: Recent<Vec<Reason>>,
}

#[derive(Clone, Default)]
pub struct Ledger {
    pub(crate) agents: IndexMap<String, Account>,
    /// The agent of each 2APL instance.
    holders: FxHashMap<String, String>,
    dead: VecDeque<String>,
}

fn link(text: String, place: Option<Place>, round: Option<u64>, mut before: Chain) -> Chain {
    // The plans that handle messages are no part of the user's story.
    if place.as_ref().is_some_and(|place| place.file.starts_with(fleece_agentspeak::BUILT_IN_FOLDER)) {
        return before;
    }
    if before.as_ref().is_some_and(|it| it.length >= LONGEST_CHAIN) {
        let latest: Vec<&Link> = links(&before).take(LINKS_KEPT).collect();
        let cut = root("earlier causes are forgotten");
        before = latest
            .into_iter()
            .rfold(cut, |before, it| link(it.text.clone(), it.place.clone(), it.round, before));
    }
    Some(Arc::new(Link { text, place, round, length: before.as_ref().map_or(1, |it| it.length + 1), before }))
}

fn root(text: &str) -> Chain {
    link(text.to_owned(), None, None, None)
}

fn links(chain: &Chain) -> impl Iterator<Item = &Link> {
    std::iter::successors(chain.as_deref(), |it| it.before.as_deref())
}

/// The latest first.
pub(crate) fn story(chain: &Chain, depth: usize) -> Vec<Reason> {
    let line = |it: &Link| {
        Reason::new(
            depth,
            it.round.map_or(it.text.clone(), |round| format!("in round {round}, {}", it.text)),
            it.place.clone(),
        )
    };
    links(chain).map(line).collect()
}

fn push_bounded<T>(queue: &mut VecDeque<T>, item: T, most: usize) {
    queue.push_back(item);
    queue.drain(..queue.len().saturating_sub(most));
}

impl<T> Default for Recent<T> {
    fn default() -> Recent<T> {
        Recent(FxHashMap::default())
    }
}

impl<T: Clone> Recent<T> {
    fn add(&mut self, text: &str, item: T) {
        for atom in text.split(" and ") {
            push_bounded(
                self.0.entry(name_in(atom).to_owned()).or_default(),
                (text.to_owned(), item.clone()),
                MOST_REMEMBERED,
            );
        }
    }

    fn latest(&self, pattern: &Pattern) -> Option<&(String, T)> {
        self.0.get(pattern.name())?.iter().rfind(|(text, _)| pattern.matches(text))
    }
}

impl Account {
    /// What led to the latest goal that matches.
    pub fn goal(&self, pattern: &Pattern) -> Option<&Chain> {
        self.goals.latest(pattern).map(|(_, chain)| chain)
    }

    pub fn removal(&self, pattern: &Pattern) -> Option<&(String, Chain)> {
        self.removals.latest(pattern)
    }

    pub fn failure(&self, pattern: &Pattern) -> Option<&[Reason]> {
        self.failures.latest(pattern).map(|(_, reasons)| &reasons[..])
    }

    fn plan_of(&self, intention: u64) -> (Chain, Option<Place>) {
        let Some(it) = self.intentions.get(&intention) else { return (None, None) };
        (
            it.plans.last().and_then(|(_, chain, _)| chain.clone()),
            it.step.as_ref().and_then(|(_, place, _)| place.clone()),
        )
    }

    fn step_of(&self, agent: &str, intention: u64) -> Chain {
        let ((step, place, round), (plan, _)) =
            (self.intentions.get(&intention)?.step.as_ref()?, self.plan_of(intention));
        link(format!("{agent} ran `{step}`"), place.clone(), Some(*round), plan)
    }

    fn source(&self, line: &Line, by: Cause) -> Chain {
        let happened = |text: String| link(text, None, Some(line.round), None);
        match by {
            Cause::Step => self.step_of(&line.agent, self.latest_stepped),
            Cause::Message => self.message_at_hand.clone(),
            Cause::Percept => happened(format!("{} perceived it", line.agent)),
            Cause::Console => happened("it was typed into the debugger's console".to_owned()),
            Cause::Start => root("it is there from the start"),
            Cause::Other => happened(format!("a condition of {} had that effect", line.agent)),
        }
    }

    fn change_belief(&mut self, line: &Line, change: &BeliefChange) {
        let key = (change.module.clone(), change.rank);
        let chain = match change.by {
            Cause::Start => link("it is an initial belief".to_owned(), change.place.clone(), None, None),
            Cause::Other if change.module.is_some() && change.place.is_some() => link(
                "the instance had been given it when it became active".to_owned(),
                change.place.clone(),
                Some(line.round),
                None,
            ),
            by => self.source(line, by),
        };
        match (&change.text, &change.was) {
            // Losing an annotation does not explain a belief.
            (Some(text), Some(was)) if text.len() < was.len() => {
                self.beliefs.get_mut(&key).into_iter().for_each(|it| it.text.clone_from(text))
            }
            (Some(text), _) => {
                drop(self.beliefs.insert(key, Held { text: text.clone(), is_rule: change.is_rule, chain }))
            }
            (None, was) => {
                self.beliefs.remove(&key);
                was.iter().for_each(|was| self.removals.add(was, chain.clone()));
            }
        }
    }

    /// What led to an event that no intention waits for.
    fn origin(&mut self, trigger: &str, has_poster: bool, initial: impl Fn() -> Chain) -> Chain {
        if let Some(index) = self.posts.iter().position(|(posted, _)| posted == trigger) {
            return self.posts.remove(index)?.1;
        } else if let Some(goal) = trigger.strip_prefix("the goal ") {
            let adoption = Pattern::new(goal.split(" and ").next().unwrap_or(goal))
                .ok()
                .and_then(|it| self.goal(&it).cloned());
            return adoption.unwrap_or_else(initial);
        } else if trigger.starts_with("message(") {
            let index = self.mail.iter().position(|(_, content, _)| {
                trigger.strip_suffix(')').is_some_and(|it| it.ends_with(content))
            })?;
            return self.mail.remove(index)?.2;
        }
        match trigger {
            _ if has_poster => root("a timer or a failure posted it"),
            _ if trigger.starts_with("+!") => initial(),
            _ => None,
        }
    }

    /// One that no plan handles fails each goal of the intention.
    fn take_failure(&mut self, line: &Line) {
        let Record::Failure { intention, goal, message, place, notes, is_handled } = &line.record else {
            return;
        };
        let account_of = |text: String| {
            let first = Reason::new(0, format!("in round {}, {text}", line.round), place.clone());
            [first].into_iter().chain(notes.iter().map(|note| Reason::new(1, note, None))).collect::<Vec<_>>()
        };
        let plans = intention.and_then(|id| self.intentions.get(&id)).map_or(&[][..], |it| &it.plans);
        let failed = if *is_handled { usize::from(goal.is_none()) } else { MOST_REMEMBERED };
        for (.., own) in &plans[plans.len().saturating_sub(failed)..] {
            own.iter().for_each(|own| {
                self.failures.add(own, account_of(format!("the plan for !{own} failed: {message}")))
            });
        }
        goal.iter().for_each(|goal| self.failures.add(goal, account_of(message.clone())));
    }

    fn take_event(&mut self, line: &Line) {
        let Record::Event { trigger, intention, cause, plan, runs_in, depth, module, written } = &line.record
        else {
            return;
        };
        let initial = || link("it is an initial goal".to_owned(), written.clone(), None, None);
        let before = match intention.filter(|id| self.intentions.contains_key(id)) {
            Some(id) => self.step_of(&line.agent, id),
            None => self.origin(trigger, cause.is_some(), initial),
        };
        let (who, means) = module.as_ref().map_or((&line.agent, "plan"), |module| (module, "rule"));
        let text = if trigger == "a reactive rule" {
            format!("{who} applied {trigger}")
        } else if plan.is_some() {
            format!("{who} took {trigger} with the {means}")
        } else {
            format!("{who} found no {means} for {trigger}")
        };
        let chain = link(text, plan.clone(), Some(line.round), before);
        trigger.strip_prefix("+!").into_iter().for_each(|goal| self.goals.add(goal, chain.clone()));
        if let Some(plans) = runs_in.map(|id| &mut self.intentions.entry(id).or_default().plans) {
            let depth = depth.unwrap_or(0);
            plans.truncate(plans.partition_point(|(own, ..)| *own < depth));
            plans.push((depth, chain, trigger.strip_prefix("+!").map(Arc::from)));
        }
    }
}

impl Listener for Ledger {
    fn start(&mut self, start: &Start) {
        self.agents = start.agents.iter().map(|name| (name.clone(), Account::default())).collect();
    }

    fn see(&mut self, line: &Line) {
        if !self.agents.contains_key(&line.agent) {
            self.agents.insert(line.agent.clone(), Account::default());
        }
        let account = &mut self.agents[&line.agent];
        match &line.record {
            Record::Birth if account.died.is_some() => *account = Account::default(),
            Record::Death => {
                (account.died, account.intentions) = (Some(line.round), FxHashMap::default());
                self.dead.push_back(line.agent.clone());
                if self.dead.len() > MOST_DEAD
                    && let Some(name) = self
                        .dead
                        .pop_front()
                        .filter(|name| self.agents.get(name).is_some_and(|it| it.died.is_some()))
                {
                    self.agents.shift_remove(&name);
                }
            }
            Record::Fork { intention, branch } => {
                let own = account.intentions.get(intention).cloned().unwrap_or_default();
                account.intentions.insert(*branch, own);
            }
            Record::Post { trigger, by: Cause::Start, place } => account
                .goals
                .add(trigger, link("it is an initial goal".to_owned(), place.clone(), None, None)),
            Record::Event { .. } => account.take_event(line),
            Record::Post { trigger, by, .. } if trigger.starts_with(['+', '-', '^']) => {
                let chain = account.source(line, *by);
                trigger
                    .strip_prefix("+!")
                    .into_iter()
                    .for_each(|goal| account.goals.add(goal, chain.clone()));
                push_bounded(&mut account.posts, (trigger.clone(), chain), MOST_PENDING);
            }
            Record::Post { trigger, by, .. } => account.goals.add(trigger, account.source(line, *by)),
            Record::Step { intention, depth, step, place, module, .. } => {
                let own = account.intentions.entry(*intention).or_default();
                own.plans.truncate(own.plans.partition_point(|(own, ..)| own <= depth));
                (own.step, account.latest_stepped) =
                    (Some((step.clone(), place.clone(), line.round)), *intention);
                if let Some(module) = module.as_ref().filter(|it| self.holders.get(*it) != Some(&line.agent))
                {
                    self.holders.insert(module.clone(), line.agent.clone());
                }
            }
            Record::Finish { intention } => drop(account.intentions.remove(intention)),
            Record::Belief(change) => account.change_belief(line, change),
            Record::Tree { modules } => {
                let has_left = |(id, _): &(Option<String>, i64), _: &mut Held| {
                    id.as_ref().is_some_and(|id| !modules.contains(id))
                };
                for ((id, _), held) in account.beliefs.extract_if(.., has_left) {
                    let text =
                        format!("the instance {}, which held it, left the agent", id.unwrap_or_default());
                    account.removals.add(&held.text, link(text, None, Some(line.round), held.chain));
                }
            }
            Record::Receive { id } => {
                let index = account.mail.iter().position(|(own, ..)| own == id);
                account.message_at_hand = index
                    .and_then(|index| account.mail.remove(index)?.2)
                    .or_else(|| root("a message brought it"));
            }
            Record::Message { from, to, performative, content, id, .. } => {
                let (plan, place) = account.plan_of(account.latest_stepped);
                let text = format!(
                    "{} sent `{performative} {content}` to {to}",
                    from.as_ref().unwrap_or(&line.agent)
                );
                let place = place.filter(|it| !it.file.starts_with(fleece_agentspeak::BUILT_IN_FOLDER));
                let message = (id.clone(), content.clone(), link(text, place, Some(line.round), plan));
                let receiver = self.agents.entry(self.holders.get(to).unwrap_or(to).clone()).or_default();
                push_bounded(&mut receiver.mail, message, MOST_PENDING);
            }
            Record::Failure { .. } => account.take_failure(line),
            _ => {}
        }
    }

    fn follows_minds(&self) -> bool {
        false
    }
}
