//! Messages, the directory, and starting and ending agents.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Answer, Term};
use fleece_runtime::{Listing, MAX_AGENTS, Message, Report};

use super::{Call, Group, Outcome};
use crate::agenda::{Question, Wait};
use crate::agent::AgentSpeakAgent;
use crate::cycle::{Sequel, is_shared_with};
use crate::failure::Failure;
use crate::options::Options;

pub(super) const ACTIONS: Group = &[
    (".all_names", |call| call.give(0, Term::list(call.cycle.context.agents().into_iter().map(Term::named)))),
    (".broadcast", broadcast),
    (".clone", |call| {
        let mut copy = call.cycle.agent.clone();
        copy.alarms.clear();
        (copy.runner, copy.keeping) = (None, None);
        copy.beliefs.stop_following();
        let name = call.text(0)?.to_owned();
        start(call, &name, true, copy).map(|_| Answer::Yes)
    }),
    (".create_agent", create_agent),
    (".df_deregister", |call| directory(call, Listing::Deregister)),
    (".df_register", |call| directory(call, Listing::Register)),
    (".df_search", |call| {
        let providers = call.cycle.context.providers(&call.plain(0));
        call.give(call.arity() - 1, Term::list(providers.into_iter().map(Term::named)))
    }),
    (".df_subscribe", |call| directory(call, Listing::Subscribe)),
    (".kill_agent", |call| {
        let (name, delay) = (Sym::new(&call.plain(0)), if call.arity() > 1 { call.number(1)? } else { 0.0 });
        Ok(call.cycle.context.kill(name, delay).into())
    }),
    (".my_name", |call| call.give(0, Term::named(call.cycle.context.name()))),
    (".save_agent", save_agent),
    (".send", send),
    (".stopMAS", |call| {
        let [delay, status] =
            [0, 1].map(|index| call.arguments.get(index).and_then(Term::as_number).unwrap_or(0.0));
        call.cycle.context.stop_system(delay, status as i32);
        Ok(Answer::Yes)
    }),
];

/// From the first entry on there is an agent that believes the entries.
fn directory(call: &mut Call<'_, '_, '_>, listing: Listing) -> Outcome {
    let service = call.plain(0);
    let news = call.cycle.context.list(listing, &service);
    if !call.cycle.context.send(news.sender, news.clone())
        && listing != Listing::Deregister
        && let Some(agent) =
            call.cycle.agent.program.agent(None, Options::default(), (&[], &[]), &mut Vec::new())
    {
        start(call, Listing::KEEPER, true, agent)?;
        call.cycle.context.send(news.sender, news);
    }
    Ok(Answer::Yes)
}

fn performative(call: &Call<'_, '_, '_>, index: usize) -> Result<Sym, Failure> {
    call.arguments[index].as_name().ok_or_else(|| call.wrong(index, "a performative, such as `tell`"))
}

fn broadcast(call: &mut Call<'_, '_, '_>) -> Outcome {
    let (performative, context) = (performative(call, 0)?, &mut *call.cycle.context);
    let message = context.message(performative, call.arguments[1].clone());
    for receiver in context.agents().into_iter().filter(|name| *name != message.sender) {
        context.send(receiver, message.clone());
    }
    Ok(Answer::Yes)
}

fn send(call: &mut Call<'_, '_, '_>) -> Outcome {
    let (receiver, performative, content) = match &mut call.arguments[..] {
        [Term::Atom(name, _), Term::Atom(performative, _), content] => (*name, *performative, content),
        [Term::Text(name), Term::Atom(performative, _), content] => (Sym::new(name), *performative, content),
        _ => return send_any(call),
    };
    let message = call.cycle.context.message(performative, std::mem::take(content));
    deliver(call, receiver, message).map(|()| Answer::Yes)
}

#[inline(always)]
fn deliver(call: &mut Call<'_, '_, '_>, receiver: Sym, mut message: Message) -> Result<(), Failure> {
    let name = if receiver == symbol::SELF { call.cycle.context.name() } else { receiver };
    if message.in_reply_to.is_some()
        && message.performative.as_str() == "tellHow"
        && message.content.is_list()
    {
        message.content =
            Term::list(message.content.items().filter(|plan| is_shared_with(plan, name)).cloned());
    }
    if call.cycle.context.send(name, message) {
        return Ok(());
    }
    let annotations = vec![Term::structure("agent_not_found", [Term::named(name)])];
    Err(Failure { annotations, ..Failure::new("receiver_not_found", format!("there is no agent `{name}`")) })
}

/// To several agents, or as a question or a reply.
#[inline(never)]
fn send_any(call: &mut Call<'_, '_, '_>) -> Outcome {
    let receivers = call.require(0, "an agent's name, or a list of them", |it| {
        it.as_name().is_some() || it.is_list() || it.as_text().is_some()
    })?;
    let performative = performative(call, 1)?;
    let mut message = call.cycle.context.message(performative, call.arguments[2].clone());
    let name = performative.as_str();
    let timeout = (call.arity() > 4)
        .then(|| call.arguments[4].as_number().ok_or_else(|| Failure::in_action(call.needs(4, "a number"))))
        .transpose()?;
    if call.arity() > 3 && name.starts_with("ask") {
        message.id.is_awaited = true;
    } else if call.arity() > 3 && !matches!(name, "achieve" | "unachieve") {
        message.in_reply_to = Some(
            call.arguments[3]
                .as_name()
                .ok_or_else(|| Failure::in_action(call.needs(3, "the id of a message")))?,
        );
    }
    let id = message.id;
    for receiver in receivers.items().chain(Some(&receivers).filter(|it| !it.is_list())) {
        let name = receiver.as_name().or_else(|| receiver.as_text().map(Sym::new));
        let name =
            name.ok_or_else(|| Failure::in_action(format!("`{receiver}` is not the name of an agent")))?;
        deliver(call, name, message.clone())?;
    }
    if id.is_awaited {
        let question = Question {
            id: id.name(),
            performative,
            receivers,
            answer: call.argument(3),
            replies: Vec::new(),
        };
        call.cycle.sequel = Some(Sequel::Wait(Wait::Answer(Box::new(question)), timeout));
    }
    Ok(Answer::Yes)
}

fn start(
    call: &mut Call<'_, '_, '_>,
    name: &str,
    is_given: bool,
    agent: AgentSpeakAgent,
) -> Result<Sym, Failure> {
    call.cycle
        .context
        .create(name, is_given, Box::new(agent))
        .ok_or_else(|| Failure::in_action(format!("a system has at most {MAX_AGENTS} agents")))
}

fn create_agent(call: &mut Call<'_, '_, '_>) -> Outcome {
    let file =
        (call.arity() > 1).then(|| call.require(1, "a string", |it| it.as_text().is_some())).transpose()?;
    let is_class =
        |option: &&Term| option.as_literal().is_some_and(|it| it.functor.as_str().ends_with("Class"));
    if let Some(class) = (call.arity() > 2)
        .then(|| call.list(2))
        .transpose()?
        .as_ref()
        .and_then(|options| options.items().find(is_class))
    {
        let message = format!("`{class}` is not supported, since it replaces a part of Jason's interpreter");
        if !call.cycle.agent.program.extras.skips_unsupported {
            return Err(Failure::in_action(format!("{message}; `--skip-unsupported` goes on without it")));
        }
        call.cycle.warn(format!("{message}; the agent runs without it"));
    }
    let (program, mut reports) = (call.cycle.agent.program.clone(), Vec::new());
    let agent = program.agent(
        file.as_ref().and_then(Term::as_text),
        Options::binding_late(call.cycle.agent.options.binds_late),
        (&[], &[]),
        &mut reports,
    );
    let refusal = reports.iter().find(|report| report.is_error).map(|report| report.message.clone());
    for report in reports {
        call.cycle
            .context
            .report(Report { place: report.place.or_else(|| program.place(call.cycle.origin)), ..report });
    }
    let agent = agent.ok_or_else(|| {
        Failure::unknown(format!("the agent could not start: {}", refusal.unwrap_or_default()))
    })?;
    let mut name = call.plain(0);
    if !call.arguments[0].is_variable() {
        return start(call, &name, true, agent).map(|_| Answer::Yes);
    }
    name[..1].make_ascii_lowercase();
    let name = start(call, &name, false, agent)?;
    call.give(0, Term::text(name.as_str()))
}

fn save_agent(call: &mut Call<'_, '_, '_>) -> Outcome {
    let own = Term::source(Term::named(symbol::SELF));
    let mut text = String::new();
    for clause in call
        .cycle
        .agent
        .beliefs
        .clauses()
        .filter(|it| fleece_logic::Key::of(&it.head).is_some_and(|key| key.namespace.as_str() != "kqml"))
    {
        let clause =
            fleece_logic::Clause { head: clause.head.without_annotations(|it| *it == own), ..clause.clone() };
        text += &format!("{}.\n", clause.to_term().unbraced());
    }
    text.extend(call.arguments.get(1).into_iter().flat_map(Term::items).map(|goal| format!("!{goal}.\n")));
    let path = fleece_program::search::join(&call.cycle.agent.program.root, &call.plain(0));
    let written = if call.cycle.context.is_replaying() {
        Ok(())
    } else {
        std::fs::write(&path, text + &super::plans::program_text(call))
    };
    written
        .map(|()| Answer::Yes)
        .map_err(|error| Failure::unknown(format!("cannot write {}: {error}", path.display())))
}
