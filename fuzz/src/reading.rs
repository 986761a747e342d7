//! Any text parses losslessly and lowers, and every place that comes out lies in the text.

use std::ops::Range;

use fleece_program::agentspeak::{self, Compiler, Item, Openings};
use fleece_program::project::Project;
use fleece_program::{Mention, twoapl};
use fleece_syntax::{Format, Parse, TextRange};

use crate::dialect_of;

pub fn read_agentspeak(text: &str) {
    let parse = parse_losslessly(text, Format::AgentSpeak);
    let module = agentspeak::lower(&parse, dialect_of(text));
    assert_inside(text, module.errors.iter().map(|error| error.range));
    assert_inside(text, module.include_ranges.iter().copied());
    assert_mentions_inside(text, &agentspeak::mentions(&module));
    Openings::of(&module);
    for plan in module.plans() {
        Compiler::default().compile_plan(plan);
    }
    for item in &module.items {
        if let Item::Belief(term) | Item::Goal(term) = item {
            Compiler::default().compile(term);
        }
    }
    // A running agent can turn any string into a term.
    match agentspeak::lower_term(text) {
        Ok(term) => drop(Compiler::default().compile(&term)),
        Err(error) => assert_inside(text, [error.range]),
    }
}

pub fn read_twoapl(text: &str, format: Format) {
    let module = twoapl::lower(&parse_losslessly(text, format));
    let references = twoapl::references(&module);
    assert_mentions_inside(text, &references.mentions);
    assert_inside(text, references.file_ranges);
    twoapl::compile(&module, Default::default());
}

pub fn read_project(text: &str, format: Format) {
    let project = Project::lower(&parse_losslessly(text, format), format);
    assert_mentions_inside(text, &project.mentions(text));
    for agent in &project.agents {
        assert_inside(text, [agent.name.range, agent.source().range]);
        assert_inside(text, agent.options.iter().map(|(_, value)| value.range));
        if let Some(last) = agent.count().checked_sub(1) {
            assert!(agent.answers_to(&agent.instance_name(last)), "{agent:?}");
        }
    }
    for part in &project.parts {
        assert_inside(text, [part.range]);
        part.arguments();
    }
}

fn parse_losslessly(text: &str, format: Format) -> Parse {
    let parse = fleece_syntax::parse(text, format, dialect_of(text));
    assert_eq!(parse.root().to_string(), text);
    assert_inside(text, parse.errors.iter().map(|error| error.range));
    parse
}

fn assert_mentions_inside(text: &str, mentions: &[Mention]) {
    assert_inside(text, mentions.iter().flat_map(|mention| [mention.name_range, mention.clause]));
}

fn assert_inside(text: &str, ranges: impl IntoIterator<Item = TextRange>) {
    for range in ranges {
        assert!(text.get(Range::from(range)).is_some(), "{range:?} is no part of {text:?}");
    }
}
