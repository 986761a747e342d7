//! The grammar of `.2apl` modules and `.pl` belief files: one tolerant grammar for the thesis's dialect
//! and both of the platform's. A lower-case header selects the newer dialect.

mod lexer;
mod plans;
mod sections;
mod terms;

pub use lexer::SectionKind;
pub(crate) use lexer::lex;

use crate::parser::Parser;
use crate::{Parse, SyntaxKind};

struct Grammar<'t> {
    p: Parser<'t>,
    /// The newer dialect, where `;` ends an action instead of separating two.
    newer: bool,
    /// Inside beliefs, where `,` and `;` are operators.
    prolog: bool,
    open_braces: isize,
    /// Which of the letters that start a test are also names of belief updates.
    updates: Vec<&'static str>,
}

impl<'t> Grammar<'t> {
    fn new(text: &'t str) -> Grammar<'t> {
        let lexemes = lexer::lex_module(text);
        let headers = lexemes.iter().filter(|lexeme| lexeme.kind == SyntaxKind::Header);
        let newer = is_newer_dialect(headers.map(|header| &text[header.range]));
        Grammar { p: Parser::new(text, lexemes), newer, prolog: false, open_braces: 0, updates: Vec::new() }
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self)) {
        if self.p.descend() {
            parse(self);
            self.p.ascend();
        }
    }
}

impl<'t> AsMut<Parser<'t>> for Grammar<'t> {
    fn as_mut(&mut self) -> &mut Parser<'t> {
        &mut self.p
    }
}

/// The majority of a file's headers decides, so that a mistyped one does not change the dialect.
pub fn is_newer_dialect(headers: impl Iterator<Item = impl AsRef<str>>) -> bool {
    headers.map(|header| if header.as_ref().starts_with(char::is_lowercase) { 1 } else { -1 }).sum::<i64>()
        > 0
}

fn at_section_end(p: &Parser<'_>) -> bool {
    matches!(p.kind(0), SyntaxKind::Header | SyntaxKind::Eof)
}

pub(crate) fn at_file_name(p: &Parser<'_>) -> bool {
    matches!(p.kind(0), SyntaxKind::Atom | SyntaxKind::Variable | SyntaxKind::Number) || p.at(".")
}

/// A name such as `worker`, `lib/moves.2apl` or `facts.pl`: tokens with no space between them.
pub(crate) fn file_name(p: &mut Parser<'_>) {
    p.open(SyntaxKind::FileName);
    p.bump();
    while p.touches_previous(0) && !p.at_any(&[",", ";", "@"]) && !at_section_end(p) {
        p.bump();
    }
    p.close();
}

pub(crate) fn parse(text: &str) -> Parse {
    let mut grammar = Grammar::new(text);
    while !grammar.p.at_end() {
        grammar.section();
    }
    grammar.p.finish()
}

pub(crate) fn parse_prolog(text: &str) -> Parse {
    let mut grammar = Grammar::new(text);
    while !grammar.p.at_end() {
        // The platform reads a belief file as a module too, so it may start with a header.
        if grammar.p.kind(0) == SyntaxKind::Header {
            grammar.section();
        } else {
            grammar.p.open(SyntaxKind::Section);
            grammar.entries(SectionKind::Beliefs);
            grammar.p.close();
        }
    }
    grammar.p.finish()
}
