use logos::Logos;

use crate::SyntaxKind;
use crate::lexeme::{self, Lexeme, quoted, through};

#[derive(Logos, Clone, Copy)]
enum Token {
    #[regex(r"[ \t\r\n\x0c]+")]
    Whitespace,
    #[regex(r"(//|%)[^\r\n]*", allow_greedy = true)]
    LineComment,
    #[token("/*", |lexer| through(lexer, "*/"))]
    BlockComment(bool),
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?)?")]
    Number,
    #[token("\"", |lexer| quoted(lexer, b'"'))]
    String(bool),
    #[token("'", quoted_atom)]
    QuotedAtom(bool),
    #[regex(r"[a-z][a-zA-Z0-9_]*")]
    Atom,
    #[regex(r"[A-Z_][a-zA-Z0-9_]*")]
    Variable,
    #[regex(r"<-|:-|\?-|->|&&|::|<=|=<|>=|==|\\==|\\=|=:=|=\\=|=\.\.|\\\+|\*\*|<<|>>|/\\|\\/")]
    #[regex(r"@<|@>|@=<|@>=|[-+*/()\[\]{}.,;:!?@^&|<>=]")]
    Punct,
}

/// Says whether it is closed. Two quotes in a row stand for one.
fn quoted_atom(lexer: &mut logos::Lexer<'_, Token>) -> bool {
    while quoted(lexer, b'\'') {
        if !lexer.remainder().starts_with('\'') {
            return true;
        }
        lexer.bump(1);
    }
    false
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SectionKind {
    Include,
    Interface,
    BeliefUpdates,
    Beliefs,
    Goals,
    Plans,
    PgRules,
    PcRules,
    PrRules,
    /// The sanctions, obligations and prohibitions of N-2APL.
    Norms,
}

/// Each header as the older dialect spells it. The newer one drops the capitals and the hyphen.
const HEADERS: [(&str, SectionKind); 12] = [
    ("Include:", SectionKind::Include),
    ("Interface:", SectionKind::Interface),
    ("BeliefUpdates:", SectionKind::BeliefUpdates),
    ("Beliefs:", SectionKind::Beliefs),
    ("Goals:", SectionKind::Goals),
    ("Plans:", SectionKind::Plans),
    ("PG-rules:", SectionKind::PgRules),
    ("PC-rules:", SectionKind::PcRules),
    ("PR-rules:", SectionKind::PrRules),
    ("Sanctions:", SectionKind::Norms),
    ("Obligations:", SectionKind::Norms),
    ("Prohibitions:", SectionKind::Norms),
];

fn newer_spelling(header: &str) -> String {
    header.replace(['-', '_', ' ', '\t'], "").to_ascii_lowercase()
}

impl SectionKind {
    /// The section that `header` means, even if its case, hyphen or final `s` is wrong,
    /// and how the given dialect spells it.
    pub(crate) fn of_header(header: &str, newer: bool) -> Option<(SectionKind, String)> {
        let stem = |text: &str| newer_spelling(text).trim_end_matches([':', 's']).to_owned();
        let written = stem(header);
        let (older, kind) = HEADERS.iter().find(|(known, _)| stem(known) == written)?;
        Some((*kind, if newer { newer_spelling(older) } else { (*older).to_owned() }))
    }
}

pub(crate) fn lex(text: &str) -> Vec<Lexeme> {
    lexeme::lex(text, |token, _| match token {
        Token::Whitespace => SyntaxKind::Whitespace,
        Token::LineComment => SyntaxKind::Comment,
        Token::BlockComment(closed) => lexeme::comment_kind(closed),
        Token::Number => SyntaxKind::Number,
        Token::String(closed) => lexeme::string_kind(closed),
        Token::Atom | Token::QuotedAtom(true) => SyntaxKind::Atom,
        Token::QuotedAtom(false) => SyntaxKind::UnclosedString,
        Token::Variable => SyntaxKind::Variable,
        Token::Punct => SyntaxKind::Punct,
    })
}

/// Like [`lex`], with each section header as one token.
pub(super) fn lex_module(text: &str) -> Vec<Lexeme> {
    let lexemes = lex(text);
    let mut merged = Vec::with_capacity(lexemes.len());
    let mut index = 0;
    while let Some(&first) = lexemes.get(index) {
        let length = header_length(text, &lexemes[index..]);
        merged.push(match length {
            Some(length) => Lexeme {
                kind: SyntaxKind::Header,
                range: first.range.cover(lexemes[index + length - 1].range),
            },
            None => first,
        });
        index += length.unwrap_or(1);
    }
    merged
}

fn header_length(text: &str, lexemes: &[Lexeme]) -> Option<usize> {
    let piece = |index: usize| lexemes.get(index).map_or("", |lexeme| &text[lexeme.range]);
    if !matches!(lexemes[0].kind, SyntaxKind::Atom | SyntaxKind::Variable) {
        return None;
    }
    let words = if piece(1) == "-" { 3 } else { 1 };
    let has_colon = piece(words) == ":";
    if !has_colon && !matches!(piece(words).bytes().next(), Some(b'\n' | b'\r' | b' ')) {
        return None;
    }
    let length = words + usize::from(has_colon);
    let range = lexemes[0].range.cover(lexemes.get(length - 1)?.range);
    let is_exact = |colon: &str| {
        let written = || text[range].bytes().chain(colon.bytes());
        HEADERS.iter().any(|(known, _)| {
            known.bytes().eq(written())
                || known.bytes().filter(|&b| b != b'-').map(|b| b.to_ascii_lowercase()).eq(written())
        })
    };
    let starts_line =
        text[..usize::from(range.start())].trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
            || range.start() == 0.into();
    let ends_line =
        || text[usize::from(range.end())..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r']);
    let is_header = if has_colon {
        is_exact("")
            || (starts_line && (ends_line() || SectionKind::of_header(&text[range], false).is_some()))
    } else {
        // Alone on its line and at the margin, the word is a header that lost its colon.
        (range.start() == 0.into() || text[..usize::from(range.start())].ends_with(['\n', '\r']))
            && ends_line()
            && is_exact(":")
    };
    is_header.then_some(length)
}
