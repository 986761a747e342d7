//! Answers to `why b`, `why not b`, `why !g` and `why not !g`.

use std::fmt;

use fleece_logic::Sym;
use fleece_runtime::{Agent, Context, FrameId, Reason, System};

use crate::ledger::{Account, Ledger, story};
use crate::pattern::{Pattern, prefix_in};

const FORMS: &str =
    "ask `why BELIEF`, `why not BELIEF`, `why !GOAL` or `why not !GOAL`; it may start with `AGENT:`";
const MOST_AGENTS: usize = 10;
const MOST_BELIEFS: usize = 10;
/// For a belief that is only a step in a proof.
const LINKS_OF_A_PREMISE: usize = 1;

pub struct Question {
    agent: Option<String>,
    is_negative: bool,
    is_about_goal: bool,
    subject: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Explanation(pub Vec<Reason>);

/// One agent, as far as it can be asked. From a trace there is only its account.
struct Witness<'a> {
    name: &'a str,
    account: &'a Account,
    system: Option<&'a mut System>,
    at: Option<FrameId>,
}

impl Question {
    pub fn is_one(text: &str) -> bool {
        let is_why = |text: &str| text.split_whitespace().next() == Some("why");
        is_why(text) || text.split_once(':').is_some_and(|(_, rest)| is_why(rest))
    }

    pub fn new(text: &str) -> Result<Question, String> {
        let text = text.trim().trim_end_matches(['?', '.']);
        let named = text.split_once(':').filter(|(agent, _)| !agent.trim().contains(' '));
        let (agent, rest) =
            named.map_or((None, text), |(agent, rest)| (Some(agent.trim().to_owned()), rest.trim()));
        let rest = rest.strip_prefix("why ").ok_or(FORMS)?.trim();
        let negated = rest
            .strip_prefix("not ")
            .or(rest.strip_prefix("not").filter(|it| it.starts_with('!')))
            .map(str::trim);
        let subject = negated.unwrap_or(rest);
        let goal = subject.strip_prefix("+!").or(subject.strip_prefix('!'));
        let subject = goal.unwrap_or(subject).trim_start_matches(['+', '?']).trim().to_owned();
        let question =
            Question { agent, is_negative: negated.is_some(), is_about_goal: goal.is_some(), subject };
        if question.subject.is_empty() { Err(FORMS.to_owned()) } else { Ok(question) }
    }

    /// With no agent named and no `usual` one, all that have something to say are asked.
    pub(crate) fn answer(
        &self,
        ledger: &Ledger,
        mut system: Option<&mut System>,
        usual: Option<(&str, Option<FrameId>)>,
    ) -> Result<Explanation, String> {
        let named = self.agent.as_deref().or(usual.map(|(agent, _)| agent));
        if let Some(name) = named.filter(|name| !ledger.agents.contains_key(*name)) {
            let names: Vec<&str> = ledger.agents.keys().take(MOST_AGENTS).map(String::as_str).collect();
            return Err(format!("there is no agent `{name}`; there are {}", names.join(", ")));
        }
        let (mut lines, mut told) = (Vec::new(), 0);
        for (name, account) in
            ledger.agents.iter().filter(|(name, _)| named.is_none_or(|named| named == *name))
        {
            let at = usual.filter(|(agent, _)| agent == name).and_then(|(_, at)| at);
            let mut witness = Witness { name, account, system: system.as_deref_mut(), at };
            let own = match (self.is_about_goal, self.is_negative) {
                (true, false) => witness.why_goal(&self.subject)?,
                (true, true) => witness.why_not_goal(&self.subject)?,
                (false, _) => witness.why_belief(&self.subject, named.is_some(), self.is_negative)?,
            };
            told += usize::from(!own.is_empty());
            if !own.is_empty() && told <= MOST_AGENTS {
                let fate = account.died.map(|round| format!(", until it was killed in round {round}"));
                lines.push(Reason::new(0, format!("{name}{}:", fate.unwrap_or_default()), None));
                lines.extend(deeper(own));
            }
        }
        lines.extend((told > MOST_AGENTS).then(|| {
            Reason::new(
                0,
                format!("and {} more agents; ask one, as in `AGENT: why …`", told - MOST_AGENTS),
                None,
            )
        }));
        let (who, subject) =
            (named.map_or("no agent has".to_owned(), |name| format!("{name} has not")), &self.subject);
        let nothing = match (self.is_about_goal, self.is_negative) {
            (true, false) => format!("{who} had the goal !{subject}"),
            (true, true) if system.is_none() => format!(
                "{who} failed to find a plan for !{subject} in this trace; ask the program itself to weigh its plans"
            ),
            (true, true) => format!(
                "{} no plan for !{subject}",
                named.map_or("there is".to_owned(), |name| format!("{name} has"))
            ),
            (false, _) if system.is_none() => format!("{who} held the belief {subject}"),
            (false, _) => format!("{who} held a fact {subject}, nor does a rule give one now"),
        };
        Ok(Explanation(if told == 0 { vec![Reason::new(0, nothing, None)] } else { lines }))
    }
}

fn deeper(lines: Vec<Reason>) -> impl Iterator<Item = Reason> {
    lines.into_iter().map(|line| Reason { depth: line.depth + 1, ..line })
}

impl Witness<'_> {
    fn ask<T>(
        &mut self,
        ask: impl FnOnce(&mut dyn Agent, Option<FrameId>, &mut Context<'_>) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        let at = self.at;
        self.system
            .as_mut()
            .and_then(|system| system.question(Sym::new(self.name), |agent, context| ask(agent, at, context)))
            .transpose()
    }

    fn why_goal(&mut self, goal: &str) -> Result<Vec<Reason>, String> {
        Ok(self.account.goal(&Pattern::new(goal)?).map(|chain| story(chain, 0)).unwrap_or_default())
    }

    fn why_not_goal(&mut self, goal: &str) -> Result<Vec<Reason>, String> {
        let mut lines = self.account.failure(&Pattern::new(goal)?).unwrap_or_default().to_vec();
        let plans = self.ask(|agent, at, context| agent.weigh_plans(goal, at, context))?.unwrap_or_default();
        if !plans.is_empty() {
            lines.push(Reason::new(0, format!("for !{goal} now,"), None));
            lines.extend(deeper(plans));
        }
        Ok(lines)
    }

    /// Puts under each fact of a proof where it came from.
    fn with_sources(&self, proof: Vec<Reason>) -> Vec<Reason> {
        let most = if proof.iter().filter(|it| it.fact.is_some()).count() > 1 {
            LINKS_OF_A_PREMISE
        } else {
            usize::MAX
        };
        let sourced = |line: Reason| {
            let mut held = self.account.beliefs.iter();
            let found = line
                .fact
                .as_ref()
                .and_then(|(text, module)| held.find(|((own, _), it)| own == module && it.text == *text));
            let sources = found.map(|(_, it)| story(&it.chain, line.depth + 1)).unwrap_or_default();
            [line].into_iter().chain(sources.into_iter().take(most))
        };
        proof.into_iter().flat_map(sourced).collect()
    }

    /// It answers `why not` too, since the user may be wrong about which is so.
    fn why_belief(&mut self, query: &str, is_named: bool, is_doubted: bool) -> Result<Vec<Reason>, String> {
        // Any error comes again with the derivation, which may explain it.
        let answers = self.ask(|agent, at, context| agent.ask(query, at, 1, context));
        let (holds, is_faulty) =
            (answers.as_ref().is_ok_and(|it| it.as_ref().is_some_and(|it| !it.is_empty())), answers.is_err());
        let derivation = self.ask(|agent, at, context| agent.derive(query, at, context))?;
        if holds || is_faulty {
            let correction = (holds && is_doubted).then(|| Reason::new(0, "it does hold:", None));
            return Ok(correction
                .into_iter()
                .chain(self.with_sources(derivation.unwrap_or_default()))
                .collect());
        }
        let pattern = match Pattern::new(query) {
            Ok(pattern) => pattern,
            Err(error) => return derivation.ok_or(error),
        };
        let mut rules = self.account.beliefs.values().filter(|it| it.is_rule && pattern.matches(&it.text));
        if let Some(prefix) =
            rules.find_map(|it| prefix_in(&it.text)).filter(|_| derivation.is_some() && !query.contains("::"))
        {
            return self.why_belief(&format!("{prefix}::{query}"), true, is_doubted);
        }
        // It may be in another namespace or instance, or there may be no agent to ask.
        let is_told = |is_rule: bool| !is_rule || derivation.is_none();
        let held = self
            .account
            .beliefs
            .iter()
            .filter(|(_, it)| is_told(it.is_rule) && pattern.matches(&it.text))
            .take(MOST_BELIEFS);
        let mut lines = Vec::new();
        for ((module, _), it) in held {
            let within =
                module.as_ref().map(|module| format!(", in the instance {module}")).unwrap_or_default();
            lines.push(Reason::new(
                0,
                format!("{}{}{within}", if it.is_rule { "it may follow from " } else { "" }, it.text),
                None,
            ));
            lines.extend(story(&it.chain, 1));
        }
        if let Some((text, chain)) = self.account.removal(&pattern).filter(|_| lines.is_empty()) {
            lines.push(Reason::new(0, format!("{text} is no longer held"), None));
            lines.extend(story(chain, 1));
        }
        // That it is simply not believed is no news among many agents, nor beside the place where it is.
        let refutation = derivation.filter(|it| {
            if lines.is_empty() {
                is_named || it.len() > 1
            } else {
                it.iter().any(|it| it.text.contains("interface"))
            }
        });
        Ok(refutation.into_iter().flatten().chain(lines).collect())
    }
}

impl Ledger {
    /// From a trace alone.
    pub fn explain(&self, question: &Question) -> Result<Explanation, String> {
        question.answer(self, None, None)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Reason { depth, text, place, .. } in &self.0 {
            let place = place.as_ref().map(|place| format!(" ({place})")).unwrap_or_default();
            writeln!(f, "{}{text}{place}", "  ".repeat(*depth))?;
        }
        Ok(())
    }
}
