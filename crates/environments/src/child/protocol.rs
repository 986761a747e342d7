//! The lines of the protocol, which docs/protocol.md describes. They may only be added to.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Clause, Term};
use fleece_runtime::{Action, Errand, News, Notice, Order, PerceptChange, Refusal, Report, Ticket, Usage};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::terms::{self, Writer};

const VERSION: u32 = 1;
pub(super) const NOT_JSON: &str = "it is not JSON";

/// What a child is told first.
#[derive(Clone, Default, Serialize)]
pub struct Greeting {
    pub name: String,
    pub args: Vec<String>,
    pub parameters: Map<String, Value>,
    pub agents: Vec<String>,
    pub seed: u64,
}

pub(super) fn start(greeting: &Greeting) -> String {
    let mut line = json!({ "type": "start", "version": VERSION });
    if let (Some(line), Value::Object(rest)) = (line.as_object_mut(), json!(greeting)) {
        line.extend(rest);
    }
    line.to_string()
}

pub(super) const STOP: &str = r#"{"type":"stop"}"#;

fn request(kind: &str, action: &Action, rest: &str) -> String {
    let mut line = Writer::default();
    line.raw(format_args!(r#"{{"type":"{kind}","id":{},"agent":"#, action.ticket))
        .text(action.actor.as_str());
    line.raw(',').literal(&Clause::new(&action.term).head).raw(rest).raw('}');
    line.0
}

pub(super) fn call(action: &Action, usage: Usage) -> String {
    let usage = match usage {
        Usage::Step => "step",
        Usage::Condition => "condition",
        Usage::Function => "function",
    };
    request(
        "call",
        action,
        &format!(r#","usage":"{usage}","vars":{}"#, json!(terms::variable_names(&action.term))),
    )
}

pub(super) fn more(agent: Sym, ticket: Ticket) -> String {
    json!({ "type": "more", "id": ticket, "agent": agent.as_str() }).to_string()
}

pub(super) fn notice(notice: &Notice) -> String {
    match notice {
        Notice::Act(action) => {
            request("act", action, &format!(r#","text":{}"#, json!(action.term.to_string())))
        }
        Notice::Joined(agent) => json!({ "type": "joined", "agent": agent.as_str() }).to_string(),
        Notice::Left(agent) => json!({ "type": "left", "agent": agent.as_str() }).to_string(),
        Notice::Answer(id, terms) => {
            let mut line = Writer::default();
            line.raw(format_args!(r#"{{"type":"answer","id":{id},"terms":"#)).terms(terms).raw('}');
            line.0
        }
    }
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Written {
    Ready {
        #[serde(default)]
        actions: Vec<String>,
    },
    Percepts {
        agent: Option<String>,
        set: Option<Vec<Value>>,
        #[serde(default)]
        remove: Vec<Value>,
        #[serde(default)]
        add: Vec<Value>,
        #[serde(default)]
        quiet: bool,
    },
    Done {
        id: Ticket,
        result: Option<Value>,
    },
    Failed {
        id: Ticket,
        #[serde(default)]
        reason: String,
        error: Option<String>,
        #[serde(default)]
        annots: Vec<Value>,
        #[serde(default)]
        unknown: bool,
    },
    Pending {
        id: Ticket,
    },
    Answers {
        id: Ticket,
        answers: Vec<Vec<Value>>,
        #[serde(default)]
        more: bool,
    },
    Active,
    Alive,
    Idle,
    State {
        value: Value,
    },
    Log {
        text: String,
    },
    Warning {
        message: String,
        help: Option<String>,
    },
    Error {
        message: String,
        help: Option<String>,
    },
    Stop {
        #[serde(default)]
        delay: f64,
        #[serde(default)]
        status: i32,
    },
    Create {
        agent: String,
        file: Option<String>,
        #[serde(default)]
        beliefs: Vec<Value>,
        #[serde(default)]
        goals: Vec<Value>,
    },
    Kill {
        agent: String,
    },
    Beliefs {
        id: u64,
        agent: String,
        pattern: Option<Value>,
    },
    Believe {
        id: Option<u64>,
        agent: String,
        belief: Value,
    },
    Forget {
        id: Option<u64>,
        agent: String,
        belief: Value,
    },
    Event {
        agent: String,
        operator: String,
        literal: Value,
    },
    Send {
        id: Option<u64>,
        agent: String,
        to: String,
        performative: String,
        content: Value,
    },
    Print {
        agent: String,
        text: String,
    },
}

/// A line of a child, understood.
pub(super) enum Said {
    Ready(Vec<String>),
    Pending(Ticket),
    Answers(Ticket, Vec<Term>, bool),
    Activity(bool),
    Alive,
    News(News),
}

impl Said {
    pub fn into_log(self) -> Option<News> {
        if let Said::News(log @ News::Log(_)) = self { Some(log) } else { None }
    }
}

fn literals(values: &[Value]) -> Result<Vec<Term>, String> {
    values.iter().map(terms::read_literal).collect()
}

fn report(report: Report, help: Option<String>) -> News {
    News::Report(help.into_iter().fold(report, Report::help))
}

pub(super) fn read(line: &[u8]) -> Result<Said, String> {
    let written = serde_json::from_slice(line).map_err(|error| match error.is_data() {
        true => error.to_string().split(" at line ").next().unwrap_or_default().to_owned(),
        false => NOT_JSON.to_owned(),
    })?;
    let errand = |agent: String, id, errand| News::Errand(Sym::new(&agent), id, errand);
    Ok(Said::News(match written {
        Written::Ready { actions } => return Ok(Said::Ready(actions)),
        Written::Pending { id } => return Ok(Said::Pending(id)),
        Written::Alive => return Ok(Said::Alive),
        Written::Active => return Ok(Said::Activity(true)),
        Written::Idle => return Ok(Said::Activity(false)),
        Written::Answers { id, answers, more } => {
            let answers: Result<_, _> =
                answers.into_iter().map(|values| terms::read(&Value::Array(values))).collect();
            return Ok(Said::Answers(id, answers?, more));
        }
        Written::Percepts { agent, set, remove, add, quiet } => News::Percepts(
            agent.map(|agent| Sym::new(&agent)),
            PerceptChange {
                set: set.as_deref().map(literals).transpose()?,
                remove: literals(&remove)?,
                add: literals(&add)?,
                is_quiet: quiet,
            },
        ),
        Written::Done { id, result } => {
            News::Outcome(id, Ok(result.as_ref().map_or(Ok(Term::TRUE), terms::read)?))
        }
        Written::Failed { id, reason, error, annots, unknown } => {
            let (kind, annotations) = (
                error.map(|kind| Sym::new(&kind)),
                annots.iter().map(terms::read).collect::<Result<_, _>>()?,
            );
            News::Outcome(id, Err(Refusal { reason, kind, annotations, is_unknown: unknown }))
        }
        Written::State { value } => News::State(value),
        Written::Log { text } => News::Log(text),
        Written::Warning { message, help } => report(Report::warning(message, None), help),
        Written::Error { message, help } => report(Report::error(message, None), help),
        Written::Stop { delay, status } => News::Stop(delay, status),
        Written::Create { agent, file, beliefs, goals } => {
            News::Create(Order { name: agent, file, beliefs: literals(&beliefs)?, goals: literals(&goals)? })
        }
        Written::Kill { agent } => News::Kill(Sym::new(&agent)),
        Written::Beliefs { id, agent, pattern } => {
            errand(agent, Some(id), Errand::Beliefs(pattern.as_ref().map(terms::read).transpose()?))
        }
        Written::Believe { id, agent, belief } => {
            errand(agent, id, Errand::Believe(terms::read_literal(&belief)?))
        }
        Written::Forget { id, agent, belief } => {
            errand(agent, id, Errand::Forget(terms::read_literal(&belief)?))
        }
        Written::Event { agent, operator, literal } => {
            let known =
                [symbol::PLUS, symbol::MINUS, symbol::ON_ACHIEVE, symbol::ON_FAILURE, symbol::ON_TEST];
            let operator = known
                .into_iter()
                .find(|it| it.as_str() == operator)
                .ok_or(format!("`{operator}` starts no event"))?;
            errand(agent, None, Errand::Post(operator, terms::read_literal(&literal)?))
        }
        Written::Send { id, agent, to, performative, content } => {
            let (receiver, performative) = (Sym::new(&to), Sym::new(&performative));
            errand(agent, id, Errand::Send { receiver, performative, content: terms::read(&content)? })
        }
        Written::Print { agent, text } => errand(agent, None, Errand::Print(text)),
    }))
}
