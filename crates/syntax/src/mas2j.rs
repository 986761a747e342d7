//! The grammar of Jason's `.mas2j` project files.

use logos::Logos;

use crate::lexeme::{self, quoted, through};
use crate::parser::Parser;
use crate::{Parse, SyntaxError, SyntaxKind};

#[derive(Logos, Clone, Copy)]
enum Token {
    #[regex(r"[ \t\r\n]+")]
    Whitespace,
    #[regex(r"//[^\r\n]*", allow_greedy = true)]
    LineComment,
    #[token("/*", |lexer| through(lexer, "*/"))]
    BlockComment(bool),
    #[regex(r"[0-9]+|[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+")]
    Number,
    #[token("\"", |lexer| quoted(lexer, b'"'))]
    String(bool),
    #[regex(r"[a-z][a-zA-Z0-9_]*")]
    Small,
    #[regex(r"[A-Z][a-zA-Z0-9_]*")]
    Capitalised,
    /// One token, so that a `//` in it starts no comment.
    #[regex(r"(\./|[A-Za-z]:[/\\]|/[A-Za-z0-9_]+/)([A-Za-z0-9_]*[/\\])*")]
    Folders,
    #[regex(r"[-_/\\(){}\[\].,;:=#]")]
    Punct,
}

/// In the order that Jason demands.
const SECTIONS: [&str; 7] = [
    "infrastructure",
    "environment",
    "executionControl",
    "agents",
    "directives",
    "classpath",
    "aslSourcePath",
];
const CLASS_CLAUSES: [&str; 3] = ["agentArchClass", "agentClass", "beliefBaseClass"];
/// The options that Jason knows, with their values. One with no values takes a number.
const OPTIONS: [(&str, &[&str]); 5] = [
    ("events", &["discard", "requeue", "retrieve"]),
    ("intBels", &["sameFocus", "newFocus"]),
    ("synchronised", &["true", "false"]),
    ("nrcbp", &[]),
    ("verbose", &[]),
];

fn is_keyword(word: &str) -> bool {
    matches!(word, "MAS" | "at")
        || SECTIONS.contains(&word)
        || CLASS_CLAUSES.contains(&word)
        || OPTIONS.iter().any(|(name, values)| *name == word || values.contains(&word))
}

pub(crate) fn parse(text: &str) -> Parse {
    let lexemes = lexeme::lex(text, |token, piece| match token {
        Token::Whitespace => SyntaxKind::Whitespace,
        Token::LineComment => SyntaxKind::Comment,
        Token::BlockComment(closed) => lexeme::comment_kind(closed),
        Token::Number => SyntaxKind::Number,
        Token::String(closed) => lexeme::string_kind(closed),
        Token::Small | Token::Capitalised if is_keyword(piece) => SyntaxKind::Keyword,
        Token::Small => SyntaxKind::Atom,
        Token::Capitalised => SyntaxKind::Variable,
        Token::Folders | Token::Punct => SyntaxKind::Punct,
    });
    let mut p = Parser::new(text, lexemes);
    system(&mut p);
    // Jason stops reading at the closing brace.
    p.mute();
    p.finish()
}

fn system(p: &mut Parser<'_>) {
    p.open(SyntaxKind::System);
    if p.at("MAS") {
        p.bump();
        name(p, "the system");
    } else {
        p.error(SyntaxError::new(p.range(0), "a project starts with `MAS name {`"));
    }
    if !p.at("{") {
        p.expected("`{`");
        p.skip_until(|p| p.at("{") || at_section(p));
    }
    p.eat("{");
    let mut latest = None;
    while !p.at("}") && !p.at_end() {
        if at_section(p) {
            p.unmute();
            section(p, &mut latest);
        } else {
            let error =
                SyntaxError::new(p.range(0), format!("expected a section or `}}`, but found {}", p.found()));
            p.error(if p.at(";") { error.help("remove it") } else { error });
            p.skip_until(|p| p.at("}") || at_section(p));
        }
    }
    if !p.eat("}") {
        p.error(SyntaxError::new(p.gap(), "missing `}` at the end of the project"));
    }
    p.close();
}

fn at_section(p: &Parser<'_>) -> bool {
    let is_drive = p.text(0).len() == 1;
    (is_word(p, 0) && p.text(1) == ":" && !is_drive)
        || (p.at_any(&SECTIONS) && (p.starts_line(0) || p.kind(1) == SyntaxKind::String) && p.text(1) != ";")
}

fn is_word(p: &Parser<'_>, ahead: usize) -> bool {
    matches!(p.kind(ahead), SyntaxKind::Atom | SyntaxKind::Variable | SyntaxKind::Keyword)
}

fn name(p: &mut Parser<'_>, owner: &str) {
    if !is_word(p, 0) && p.kind(0) != SyntaxKind::Number && !p.at("_") {
        return p.expected(&format!("the name of {owner}"));
    }
    let (start, first, position) = (p.range(0).start(), p.kind(0), p.position());
    p.open(SyntaxKind::Name);
    p.bump();
    while p.touches_previous(0) && (is_word(p, 0) || p.at_any(&["-", "_"]) || p.kind(0) == SyntaxKind::Number)
    {
        p.bump();
    }
    p.close();
    let (range, written) = p.since(start);
    if first == SyntaxKind::Keyword && p.position() == position + 1 {
        p.repaired(
            SyntaxError::new(range, format!("`{written}` is a reserved word")).help("choose another name"),
        );
    } else if first != SyntaxKind::Atom || p.position() > position + 1 {
        let message =
            format!("the name of {owner} starts with a small letter, and holds only letters, digits and `_`");
        let cure = format!("{}{}", written[..1].to_ascii_lowercase(), written[1..].replace('-', "_"));
        let error = SyntaxError::new(range, message);
        p.repaired(if cure.starts_with(char::is_alphabetic) {
            error.help(format!("write `{cure}`"))
        } else {
            error
        });
    }
}

fn section(p: &mut Parser<'_>, latest: &mut Option<usize>) {
    let (written, range) = (p.text(0), p.range(0));
    let key = if written == "architecture" { "infrastructure" } else { written };
    let rank = SECTIONS.iter().position(|known| known.eq_ignore_ascii_case(key));
    match (rank, *latest) {
        (None, _) => {
            let error = SyntaxError::new(range, format!("a project has no section `{written}`"));
            p.error(error.help(format!("the sections are {}", SECTIONS.join(", "))));
        }
        (Some(rank), _) if SECTIONS[rank] != written => {
            let cure = if written == "architecture" { "infrastructure: Local" } else { SECTIONS[rank] };
            let error = SyntaxError::new(range, format!("`{written}` is now spelt `{}`", SECTIONS[rank]));
            p.repaired(error.help(format!("write `{cure}`")));
        }
        (Some(rank), Some(latest)) if rank == latest => {
            p.repaired(SyntaxError::new(range, format!("`{written}:` is given twice")).help("merge the two"));
        }
        (Some(rank), Some(latest)) if rank < latest => {
            let error =
                SyntaxError::new(range, format!("`{written}:` must come before `{}:`", SECTIONS[latest]));
            p.repaired(error.help(format!("the order is {}", SECTIONS.join(", "))));
        }
        _ => {}
    }
    *latest = rank.or(*latest);
    p.open(SyntaxKind::Property);
    p.leaf(SyntaxKind::Name);
    p.expect(":");
    match rank.map(|rank| SECTIONS[rank]) {
        Some("infrastructure") => class_value(p),
        Some("environment" | "executionControl") => {
            class_value(p);
            if p.at("at") {
                host(p);
            }
        }
        Some("agents") => entries(p, "an agent", agent),
        Some("directives") => entries(p, "a directive", |p| {
            p.open(SyntaxKind::Property);
            name(p, "a directive");
            p.expect("=");
            class_value(p);
            p.close();
        }),
        Some(_) => entries(p, "a path in quotes", |p| string_value(p, "a path in quotes")),
        None => p.skip_until(|p| p.at("}") || at_section(p)),
    }
    p.close();
}

/// One or more entries, each ended by `;`.
fn entries(p: &mut Parser<'_>, what: &str, entry: fn(&mut Parser<'_>)) {
    let at_end = |p: &Parser<'_>| p.at("}") || p.at_end() || at_section(p);
    if at_end(p) {
        p.expected(what);
    }
    while !at_end(p) {
        let start = p.position();
        entry(p);
        if !p.at(";") {
            if p.starts_line(0) || at_end(p) {
                p.error(SyntaxError::new(p.gap(), "missing `;`").replace_with(";"));
            } else {
                p.expected("`;`");
            }
            p.skip_until(|p| {
                p.position() > start
                    && (p.at(";") || at_end(p) || (p.starts_line(0) && p.previous_text() != ","))
            });
        }
        if p.eat(";") {
            p.unmute();
        }
    }
}

fn agent(p: &mut Parser<'_>) {
    p.open(SyntaxKind::Declaration);
    name(p, "an agent");
    let is_clause = p.at("at") || p.at_any(&CLASS_CLAUSES);
    let names_file = (is_word(p, 0) && !is_clause && !at_section(p))
        || p.at(".")
        || (p.kind(0) == SyntaxKind::Punct && p.text(0).ends_with(['/', '\\']))
        || p.kind(0) == SyntaxKind::String;
    if names_file && !at_full_stop(p) {
        file_name(p);
    }
    if p.at("[") {
        options(p);
    }
    loop {
        if p.at("at") {
            host(p);
        } else if p.at_any(&CLASS_CLAUSES) || p.at("#") {
            let is_count = p.at("#");
            p.open(SyntaxKind::Property);
            p.leaf(SyntaxKind::Name);
            if !is_count {
                class_value(p);
            } else if p.text(0).parse::<i32>().is_ok() {
                p.leaf(SyntaxKind::Value);
            } else {
                p.expected("the number of instances");
            }
            p.close();
        } else if p.at("[") {
            p.repaired(SyntaxError::new(
                p.range(0),
                "options must come right after the agent's name and file",
            ));
            options(p);
        } else {
            break;
        }
    }
    p.close();
}

fn at_full_stop(p: &Parser<'_>) -> bool {
    p.at(".") && (p.starts_line(1) || p.text(1) == "}")
}

fn file_name(p: &mut Parser<'_>) {
    let start = p.range(0).start();
    p.open(SyntaxKind::FileName);
    p.bump();
    while (p.touches_previous(0) || p.at(".") || p.previous_text() == ".")
        && !p.at_any(&[";", "[", "#", "}", ""])
        && !at_full_stop(p)
    {
        p.bump();
    }
    p.close();
    let (range, written) = p.since(start);
    if let Some(help) = file_name_fault(&written.replace(char::is_whitespace, "")) {
        p.repaired(SyntaxError::new(range, "Jason cannot read this file name").help(help));
    }
}

fn file_name_fault(written: &str) -> Option<String> {
    let is_plain = |word: &str| word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_small = |word: &str| {
        is_plain(word) && word.starts_with(|c: char| c.is_ascii_lowercase()) && !is_keyword(word)
    };
    if written.starts_with('"') {
        return Some("write it without quotes".to_owned());
    }
    let has_drive = written.starts_with(|c: char| c.is_ascii_alphabetic()) && written.get(1..2) == Some(":");
    let rooted = if has_drive {
        written.get(2..)
    } else {
        written.strip_prefix("./").or(written.strip_prefix(['/', '\\']))
    };
    let rest = rooted.unwrap_or(written);
    let (folders, file) =
        rest.rsplit_once(['/', '\\']).map_or((None, rest), |(folders, file)| (Some(folders), file));
    if folders.is_some_and(|folders| !folders.split(['/', '\\']).all(is_plain)) {
        Some("name the folder in `aslSourcePath`, and only the file here".to_owned())
    } else if folders.is_some() && rooted.is_none() {
        Some(format!("a path starts with `./`: write `./{written}`"))
    } else if !file.splitn(2, '.').all(is_small) {
        Some(
            "it must start with a small letter, hold only letters, digits and `_`, and be no reserved word"
                .to_owned(),
        )
    } else {
        None
    }
}

fn options(p: &mut Parser<'_>) {
    p.bump();
    Parser::comma_separated(p, "]", |p| is_word(p, 0), option);
}

fn option(p: &mut Parser<'_>) {
    let key = p.text(0);
    let known = OPTIONS.iter().find(|(name, _)| *name == key);
    if known.is_none() && p.kind(0) != SyntaxKind::Atom {
        return p.expected("an option such as `verbose=2`");
    }
    p.open(SyntaxKind::Property);
    p.leaf(SyntaxKind::Name);
    p.expect("=");
    match known {
        Some((_, [])) if p.kind(0) != SyntaxKind::Number => p.expected("a number"),
        Some((_, values @ [_, ..])) if !p.at_any(values) => {
            p.expected(&format!("`{}`", values.join("` or `")))
        }
        None if p.kind(0) == SyntaxKind::Keyword && !p.at_any(&["true", "false"]) => reserved(p),
        _ => {}
    }
    if p.kind(0) == SyntaxKind::String {
        string_value(p, "a value");
    } else if is_word(p, 0) || p.kind(0) == SyntaxKind::Number {
        p.leaf(SyntaxKind::Value);
    } else {
        p.expected("a value");
    }
    p.close();
}

fn reserved(p: &mut Parser<'_>) {
    let error = SyntaxError::new(p.range(0), format!("{} is a reserved word in a project file", p.found()));
    p.error(error.help("put a value in quotes; a Java package needs another name"));
}

fn host(p: &mut Parser<'_>) {
    p.open(SyntaxKind::Property);
    p.leaf(SyntaxKind::Name);
    if is_word(p, 0) && !p.starts_line(0) {
        let start = p.range(0).start();
        p.open(SyntaxKind::Value);
        p.bump();
        while p.touches_previous(0) && !p.at_any(&[";", "}"]) {
            p.bump();
        }
        p.close();
        let (range, written) = p.since(start);
        p.repaired(
            SyntaxError::new(range, "a host is now given in quotes")
                .help(format!("write `at \"{written}\"`")),
        );
    } else {
        string_value(p, "a host in quotes");
    }
    p.close();
}

fn string_value(p: &mut Parser<'_>, what: &str) {
    if p.kind(0) != SyntaxKind::String {
        return p.expected(what);
    }
    if let Some(error) = lexeme::bad_escape(p.range(0), p.text(0)) {
        p.repaired(error);
    }
    p.leaf(SyntaxKind::Value);
}

fn class_value(p: &mut Parser<'_>) {
    p.open(SyntaxKind::Value);
    class(p);
    p.close();
}

fn class(p: &mut Parser<'_>) {
    loop {
        if !is_word(p, 0) || at_section(p) {
            return p.expected("the name of a Java class");
        }
        if p.kind(0) == SyntaxKind::Keyword {
            reserved(p);
        }
        p.bump();
        if (p.text(1) == "}" && at_full_stop(p)) || !p.eat(".") {
            break;
        }
    }
    if p.at("(") && p.text(1) == ")" {
        p.bump();
        p.bump();
    } else if p.at("(") {
        parameters(p, ")");
    }
}

fn parameters(p: &mut Parser<'_>, closer: &str) {
    if !p.descend() {
        return;
    }
    p.bump();
    let starts =
        |p: &Parser<'_>| is_word(p, 0) || matches!(p.kind(0), SyntaxKind::Number | SyntaxKind::String);
    Parser::comma_separated(p, closer, starts, |p| match p.kind(0) {
        SyntaxKind::Number => p.bump(),
        SyntaxKind::String => string_value(p, "a parameter"),
        _ if p.at("[") => parameters(p, "]"),
        _ if is_word(p, 0) => class(p),
        _ if p.at("-") => {
            p.error(
                SyntaxError::new(p.range(0), "a parameter cannot be negative")
                    .help("put the number in quotes"),
            );
        }
        _ => p.expected("a parameter"),
    });
    p.ascend();
}
