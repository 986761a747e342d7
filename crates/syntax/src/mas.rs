//! The grammar of 2APL's `.mas` project files, in line form and in XML.

mod xml;

use crate::parser::Parser;
use crate::{Parse, SyntaxError, SyntaxKind, twoapl};

pub(crate) fn parse(text: &str) -> Parse {
    if text.trim_start_matches('\u{feff}').trim_start().starts_with('<') || text.contains("apaplmas>") {
        return xml::parse(text);
    }
    let mut p = Parser::new(text, twoapl::lex(text));
    while !p.at_end() {
        let start = p.position();
        p.unmute();
        agent(&mut p);
        if p.is_muted() {
            p.skip_until(|p| p.position() > start && p.starts_line(0));
        }
    }
    p.finish()
}

fn at_word(p: &Parser<'_>) -> bool {
    matches!(p.kind(0), SyntaxKind::Atom | SyntaxKind::Variable)
}

/// `name : module [count] [@environment, …] [at "node"]`
fn agent(p: &mut Parser<'_>) {
    if !at_word(p) {
        let error = SyntaxError::new(p.range(0), format!("expected an agent, but found {}", p.found()));
        return p.error(error.help("write `name : module`"));
    }
    p.open(SyntaxKind::Declaration);
    p.leaf(SyntaxKind::Name);
    p.expect(":");
    // A number on its own is a count, but `2nd.2apl` and `../lib/scout` are modules.
    if twoapl::at_file_name(p) && (at_word(p) || p.touches_previous(1)) && p.text(1) != ":" {
        twoapl::file_name(p);
    } else {
        p.expected("the agent's module");
    }
    if p.kind(0) == SyntaxKind::Number {
        if !p.text(0).parse::<u32>().is_ok_and(|count| count > 0) {
            p.expected("a number of agents, from 1 up");
        }
        p.leaf(SyntaxKind::Value);
    }
    if p.at("@") {
        p.open(SyntaxKind::Property);
        p.leaf(SyntaxKind::Name);
        loop {
            if at_word(p) && p.text(1) != ":" {
                p.leaf(SyntaxKind::Value);
            } else {
                p.expected("the name of an environment");
            }
            if !p.eat(",") {
                break;
            }
        }
        p.close();
    }
    if p.at("at") && p.text(1) != ":" {
        p.open(SyntaxKind::Property);
        p.leaf(SyntaxKind::Name);
        if p.kind(0) == SyntaxKind::String {
            p.leaf(SyntaxKind::Value);
        } else {
            p.expected("the name of a node, in quotes");
        }
        p.close();
    }
    if !p.starts_line(0) && p.text(1) != ":" {
        p.expected("a number, `@environment`, `at` or a new line");
    }
    p.close();
}
