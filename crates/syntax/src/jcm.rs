//! The grammar of JaCaMo's `.jcm` project files.
//!
//! JaCaMo's releases differ in their keys and in the order that they demand, so this grammar knows
//! the shape alone: declarations, which hold declarations and `key: values` lines.

use crate::agentspeak::Grammar;
use crate::parser::Parser;
use crate::{Dialect, Parse, SyntaxError, SyntaxKind};

/// The keywords that declare something inside a block that starts with `parent`.
fn declarations_in(parent: &str) -> &'static [&'static str] {
    match parent {
        "mas" => &["agent", "workspace", "organisation", "institution", "node"],
        "workspace" => &["artifact"],
        "organisation" => &["group", "scheme"],
        "group" => &["group"],
        _ => &[],
    }
}

pub(crate) fn parse(text: &str) -> Parse {
    let mut grammar = Grammar::new(text, Dialect::Jason3);
    let p = &mut grammar.p;
    p.open(SyntaxKind::System);
    if p.at("mas") {
        p.bump_as(SyntaxKind::Keyword);
        name(p);
    } else {
        p.error(SyntaxError::new(p.range(0), "a JaCaMo project starts with `mas name {`"));
    }
    if p.at("uses") {
        p.open(SyntaxKind::Property);
        p.leaf(SyntaxKind::Name);
        run(p, SyntaxKind::FileName);
        while p.eat(",") {
            run(p, SyntaxKind::FileName);
        }
        p.close();
    }
    if !p.at("{") {
        p.expected("`{`");
        p.skip_until(|p| p.at("{") || at_declaration(p));
    }
    block(&mut grammar, "mas");
    let p = &mut grammar.p;
    p.close();
    if !p.at_end() {
        p.error(SyntaxError::new(p.previous_range(), "this `}` ends the project, but more text follows"));
    }
    grammar.p.finish()
}

fn at_declaration(p: &Parser<'_>) -> bool {
    ["mas", "workspace", "organisation"].iter().any(|parent| p.at_any(declarations_in(parent)))
        && matches!(p.kind(1), SyntaxKind::Atom | SyntaxKind::Variable)
        && !p.starts_line(1)
        && p.text(1) != "in"
}

/// The number of tokens in a key such as `asl-path`, if one stands here with its colon.
fn key_length(p: &Parser<'_>) -> Option<usize> {
    let mut length = 1 + usize::from(p.at("uses") && p.text(1) == "package");
    while p.text(length) == "-" && p.touches_previous(length) && length < 9 {
        length += 2;
    }
    let is_address = p.touches_previous(length + 1) && p.text(length + 1) == "/";
    (p.kind(0) == SyntaxKind::Atom && p.text(length) == ":" && !is_address).then_some(length)
}

fn at_entry(p: &Parser<'_>) -> bool {
    key_length(p).is_some()
        || at_declaration(p)
        || p.at("}")
        || p.at_end()
        || (p.at("debug") && p.starts_line(1))
}

fn name(p: &mut Parser<'_>) {
    match p.kind(0) {
        SyntaxKind::Atom | SyntaxKind::Keyword => p.leaf(SyntaxKind::Name),
        SyntaxKind::Variable => {
            p.repaired(SyntaxError::new(p.range(0), "this name must start with a small letter"));
            p.leaf(SyntaxKind::Name);
        }
        _ => p.expected("a name"),
    }
}

fn block(grammar: &mut Grammar<'_>, parent: &str) {
    if !grammar.p.descend() {
        return;
    }
    grammar.p.eat("{");
    while !grammar.p.at("}") && !grammar.p.at_end() {
        let p = &mut grammar.p;
        let is_project_key = p.text(1) == "-" && p.text(2) == "path" || p.at("platform");
        if parent != "mas" && (is_project_key || (at_declaration(p) && !p.at_any(declarations_in(parent)))) {
            break;
        }
        if at_declaration(p) {
            if p.at_any(declarations_in(parent)) {
                p.unmute();
            } else {
                p.error(SyntaxError::new(p.range(0), format!("{} must be inside another block", p.found())));
            }
            declaration(grammar);
        } else if at_entry(p) {
            property(grammar);
        } else {
            let mut allowed: Vec<String> =
                declarations_in(parent).iter().map(|word| format!("`{word} name`")).collect();
            allowed.push("`key: value`".to_owned());
            p.error(SyntaxError::new(
                p.range(0),
                format!("expected {}, but found {}", allowed.join(" or "), p.found()),
            ));
            let start = p.position();
            p.skip_until(|p| {
                p.position() > start && (p.at("{") || ((p.starts_line(0) || p.at("}")) && at_entry(p)))
            });
            if p.at("{") {
                block(grammar, "");
            }
        }
    }
    if !grammar.p.eat("}") {
        grammar
            .p
            .error(SyntaxError::new(grammar.p.gap(), format!("missing `}}` at the end of this `{parent}`")));
    }
    grammar.p.ascend();
}

fn declaration(grammar: &mut Grammar<'_>) {
    let p = &mut grammar.p;
    let (keyword, indent) = (p.text(0), p.indent(0));
    p.open(SyntaxKind::Declaration);
    p.bump_as(SyntaxKind::Keyword);
    name(p);
    if p.eat(":") {
        let names_file = matches!(keyword, "agent" | "organisation" | "institution");
        run(p, if names_file { SyntaxKind::FileName } else { SyntaxKind::Value });
    } else if keyword == "node" && !p.starts_line(0) {
        run(p, SyntaxKind::Value);
    }
    if p.at("{") {
        block(grammar, keyword);
    } else if !p.starts_line(0) && !at_entry(p) {
        p.expected("`:`, `{` or a new line");
        p.skip_until(|p| p.at("{") || p.starts_line(0));
        if p.at("{") {
            block(grammar, keyword);
        }
    } else if lost_its_opener(p, keyword, indent) {
        p.error(SyntaxError::new(p.gap(), "missing `{`"));
        block(grammar, keyword);
    }
    grammar.p.close();
}

fn lost_its_opener(p: &Parser<'_>, keyword: &str, indent: u32) -> bool {
    let belongs_inside = match keyword {
        "workspace" | "organisation" | "institution" => return true,
        "agent" => p.at_any(&["beliefs", "goals", "focus", "join", "roles", "instances", "ag"]),
        _ => p.at_any(&["focused", "players", "responsible"]),
    };
    belongs_inside && p.indent(0) >= indent
}

fn property(grammar: &mut Grammar<'_>) {
    let p = &mut grammar.p;
    let start = p.range(0).start();
    p.open(SyntaxKind::Property);
    p.open(SyntaxKind::Name);
    (0..key_length(p).unwrap_or(1)).for_each(|_| p.bump());
    p.close();
    let key = p.since(start).1;
    let has_values = p.eat(":");
    while has_values && !at_entry(&grammar.p) {
        let before = grammar.p.position();
        if matches!(key, "beliefs" | "goals") {
            grammar.p.open(SyntaxKind::Value);
            grammar.literal();
            grammar.p.close();
        } else {
            run(
                &mut grammar.p,
                if key.ends_with("-path") { SyntaxKind::FileName } else { SyntaxKind::Value },
            );
        }
        let p = &mut grammar.p;
        if p.position() == before || !(p.starts_line(0) || p.at(",") || at_entry(p)) {
            p.expected("`,` or a new line");
            p.skip_until(|p| p.position() > before && (p.starts_line(0) || p.at("}")));
        }
        while p.eat(",") {}
    }
    grammar.p.close();
}

/// Any tokens with balanced brackets, up to a comma, a brace or the end of the line.
fn run(p: &mut Parser<'_>, kind: SyntaxKind) {
    if p.at_any(&[",", "{", "}", ""]) {
        return p.expected(if kind == SyntaxKind::FileName { "a file name" } else { "a value" });
    }
    p.open(kind);
    let mut closers: Vec<&str> = Vec::new();
    loop {
        match p.text(0) {
            "(" => closers.push(")"),
            "[" => closers.push("]"),
            text @ (")" | "]") if closers.pop() != Some(text) => {
                p.error(SyntaxError::new(p.range(0), format!("this `{text}` closes nothing")));
            }
            ";" => p.error(
                SyntaxError::new(p.range(0), "a JaCaMo project has no `;`")
                    .replace_with("")
                    .help("remove it"),
            ),
            _ => {}
        }
        p.bump();
        let goes_on = match closers.last() {
            Some(_) => !(p.starts_line(0) && at_entry(p)),
            None => !(p.at(",") || p.starts_line(0) || (!p.touches_previous(0) && at_entry(p))),
        };
        if !goes_on || p.at_any(&["{", "}", ""]) {
            break;
        }
    }
    if let Some(closer) = closers.last() {
        p.missing_closer(closer);
    }
    p.close();
}
