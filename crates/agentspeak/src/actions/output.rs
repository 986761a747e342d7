//! Printing.

use std::fmt::Write;

use fleece_logic::{Answer, Term};

use super::{Call, Group, Outcome, format, plain};
use crate::view;

pub(super) const ACTIONS: Group = &[
    (".log", log),
    (".print", |call| call.print(&joined(&call.arguments), "")),
    (".print_unifier", |call| {
        for (name, value) in call.variables() {
            call.log(&format!("{name}={value}"));
        }
        call.log("done");
        Ok(Answer::Yes)
    }),
    (".printf", |call| {
        let template = call.require(0, "a string", |it| it.as_text().is_some())?;
        call.print(&format::format(&plain(&template), &call.arguments[1..])?, "\n")
    }),
    (".println", |call| call.print(&joined(&call.arguments), "\n")),
    (".puts", puts),
    (".verbose", |call| {
        call.cycle.agent.options.verbose = call.number(0)? as i32;
        Ok(Answer::Yes)
    }),
];

impl Call<'_, '_, '_> {
    /// A line after the agent's name, unless the agent is silenced.
    pub(super) fn log(&mut self, text: &str) {
        if self.cycle.agent.options.verbose != 0 {
            self.announce(text);
        }
    }

    fn announce(&mut self, text: &str) {
        let line = format!("[{}] {text}\n", self.cycle.context.name());
        self.cycle.context.print(&line);
    }

    /// A silenced agent prints the bare text, and then `end`.
    fn print(&mut self, text: &str, end: &str) -> Outcome {
        match self.cycle.agent.options.verbose {
            0 => self.cycle.context.print(&format!("{text}{end}")),
            _ => self.announce(text),
        }
        Ok(Answer::Yes)
    }

    /// The bound variables of the plan whose step this is.
    fn variables(&mut self) -> Vec<(fleece_logic::Sym, Term)> {
        let running = self.running_plan().map(|plan| plan.source().clone());
        running.map(|plan| view::values_in(&plan, self.bindings)).unwrap_or_default()
    }
}

fn joined(terms: &[Term]) -> String {
    let mut text = String::new();
    for term in terms {
        // Writing to a string cannot fail.
        let _ = match term {
            Term::Text(own) => text.write_str(own),
            open if open.is_variable() => write!(text, "{open}<no-value>"),
            other => write!(text, "{other}"),
        };
    }
    text
}

fn log(call: &mut Call<'_, '_, '_>) -> Outcome {
    let level = call.arguments[0].as_name().ok_or_else(|| call.wrong(0, "a level, such as `info`"))?;
    let is_shown = match (level.as_str(), call.cycle.agent.options.verbose) {
        ("severe" | "warning", _) | ("fine", 2) => true,
        ("fine" | "finer" | "finest", _) => false,
        (_, verbose) => verbose != 0,
    };
    // `fleece test` reports for the test library.
    let program = &call.cycle.agent.program;
    if is_shown && !(program.log.is_some() && program.is_built_in(call.cycle.origin)) {
        call.announce(&joined(&call.arguments[1..]));
    }
    Ok(Answer::Yes)
}

fn puts(call: &mut Call<'_, '_, '_>) -> Outcome {
    call.require(0, "a string", |it| it.as_text().is_some())?;
    let (variables, mut text) = (call.variables(), String::new());
    for mut rest in call.arguments.iter().filter_map(Term::as_text) {
        while let Some((before, after)) = rest.split_once("#{") {
            let name = after.split_once('}').filter(|(name, _)| {
                !name.is_empty() && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
            });
            let value = name.map(|(name, _)| {
                variables
                    .iter()
                    .find(|(own, _)| own.as_str() == name)
                    .map_or(name.to_owned(), |(_, it)| plain(it).into_owned())
            });
            text.extend([before, value.as_deref().unwrap_or("#{")]);
            rest = name.map_or(after, |(_, rest)| rest);
        }
        text += rest;
    }
    if call.arguments[call.arity() - 1].is_variable() {
        return call.give(call.arity() - 1, Term::text(text));
    }
    call.log(&text);
    Ok(Answer::Yes)
}
