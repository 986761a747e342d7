//! What a user types while the run stands still.

use fleece_logic::Sym;
use fleece_runtime::{Answer, FrameId};

use super::{Cause, Debugger};
use crate::explain::{Explanation, Question};

const MOST_ANSWERS: usize = 50;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// None if the query is false. `has_more` is set if the list is cut.
    Answers {
        answers: Vec<Answer>,
        has_more: bool,
    },
    Value(String),
    Explanation(Explanation),
    /// The agent has changed. If that was in the past, the later run is forgotten, and any trace ends.
    Changed {
        was_in_past: bool,
    },
}

impl Debugger {
    /// A query, a term, a `why` question, or a change such as `+b` or `!g`. It may start with `AGENT:`.
    pub fn read(
        &mut self,
        text: &str,
        agent: Option<&str>,
        at: Option<FrameId>,
        may_change: bool,
    ) -> Result<Reply, String> {
        let named = text.split_once(':').filter(|(name, rest)| {
            !rest.starts_with(':') && self.timeline.ledger.agents.contains_key(name.trim())
        });
        let usual = agent.or(self.stop.agent.as_deref()).or(self.agents().first().map(|(_, name)| *name));
        let name = Sym::new(named.map(|(name, _)| name.trim()).or(usual).ok_or("there is no agent to ask")?);
        let in_focus = || {
            self.intention(name.as_str())
                .filter(|_| Some(name.as_str()) == usual)
                .map(|it| FrameId { intention: it.id, height: 0 })
        };
        let (at, text) = (
            at.filter(|_| Some(name.as_str()) == usual).or_else(in_focus),
            named.map_or(text, |(_, rest)| rest).trim(),
        );
        let system = &mut self.timeline.run.system;
        if Question::is_one(text) {
            return Question::new(text)?
                .answer(&self.timeline.ledger, Some(system), Some((name.as_str(), at)))
                .map(Reply::Explanation);
        } else if text.trim_start_matches(['+', '-', '!']).starts_with(|it: char| !it.is_ascii_digit())
            && text.starts_with(['+', '-', '!'])
        {
            if !may_change {
                return Err("only the console can change an agent".to_owned());
            }
            self.way_back = None;
            if self.stop.is_at_end() {
                self.stop.cause = Cause::Pause;
            }
            return self.timeline.edit(name, text, at).map(|was_in_past| Reply::Changed { was_in_past });
        }
        let query = text.strip_prefix('?').unwrap_or(text);
        let reply = system.question(name, |agent, context| {
            // What holds a variable or a number, and no name or comparison, is wanted for its value.
            let is_term = !text.starts_with('?')
                && !query.contains(['=', '<', '>', '&'])
                && !query
                    .trim_start_matches('(')
                    .starts_with(|it: char| it.is_lowercase() || ".#~:".contains(it));
            if (is_term
                && !["B(", "G("].iter().any(|it| query.starts_with(it))
                && !query.contains("::")
                && !query.contains(" is "))
                || (query.starts_with("math.") && !query.contains(['=', '<', '>']))
            {
                return agent.evaluate(query, at, context).map(Reply::Value);
            }
            let mut answers = agent.ask(query, at, MOST_ANSWERS + 1, context)?;
            Ok(Reply::Answers {
                has_more: answers.drain(answers.len().min(MOST_ANSWERS)..).count() > 0,
                answers,
            })
        });
        reply.unwrap_or_else(|| Err(format!("the agent `{name}` is no more")))
    }
}

impl std::fmt::Display for Reply {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Reply::Answers { answers, .. } if answers.is_empty() => f.write_str("false"),
            Reply::Answers { answers, .. } if answers.iter().all(Vec::is_empty) => f.write_str("true"),
            Reply::Answers { answers, has_more } => {
                let line = |answer: &Answer| {
                    answer
                        .iter()
                        .map(|(name, value)| format!("{name} = {value}"))
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                f.write_str(
                    &answers
                        .iter()
                        .map(line)
                        .chain(has_more.then(|| "and more".to_owned()))
                        .collect::<Vec<_>>()
                        .join("\n"),
                )
            }
            Reply::Value(value) => f.write_str(value),
            Reply::Explanation(explanation) => f.write_str(explanation.to_string().trim_end()),
            Reply::Changed { was_in_past: false } => f.write_str("done"),
            Reply::Changed { was_in_past: true } => f.write_str("done; the run goes on anew from here"),
        }
    }
}
