//! What the lexers share: their output, and the errors of malformed tokens.

use logos::{Lexer, Logos};
use rowan::{TextRange, TextSize};

use crate::{SyntaxError, SyntaxKind};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub kind: SyntaxKind,
    pub range: TextRange,
}

/// Splits all of `text`. What no rule matches becomes a bad character.
pub(crate) fn lex<'t, T>(text: &'t str, kind_of: impl Fn(T, &str) -> SyntaxKind) -> Vec<Lexeme>
where
    T: Logos<'t, Source = str, Extras = ()>,
{
    let mut lexemes: Vec<Lexeme> = Vec::new();
    for (token, span) in T::lexer(text).spanned() {
        let piece = text.get(span.clone()).unwrap_or_default();
        let kind = match token {
            Ok(token) => kind_of(token, piece),
            Err(_) if span.start == 0 && piece == "\u{feff}" => SyntaxKind::Whitespace,
            Err(_) => SyntaxKind::BadChar,
        };
        let range = TextRange::new(TextSize::new(span.start as u32), TextSize::new(span.end as u32));
        match lexemes.last_mut() {
            Some(last) if kind == SyntaxKind::BadChar && last.kind == kind => {
                last.range = last.range.cover(range)
            }
            _ => lexemes.push(Lexeme { kind, range }),
        }
    }
    lexemes
}

/// Extends the token through `closer`, or to the end of the text. Says whether it was closed.
pub(crate) fn through<'t, T: Logos<'t, Source = str>>(lexer: &mut Lexer<'t, T>, closer: &str) -> bool {
    let found = lexer.remainder().find(closer);
    lexer.bump(found.map_or(lexer.remainder().len(), |at| at + closer.len()));
    found.is_some()
}

/// Extends the token through the closing quote, or to the end of the line. Says whether it was closed.
pub(crate) fn quoted<'t, T: Logos<'t, Source = str>>(lexer: &mut Lexer<'t, T>, quote: u8) -> bool {
    let rest = lexer.remainder().as_bytes();
    let mut escaped = false;
    let end = rest.iter().position(|&byte| {
        let ends = matches!(byte, b'\n' | b'\r') || (byte == quote && !escaped);
        escaped = byte == b'\\' && !escaped;
        ends
    });
    let closed = end.is_some_and(|at| rest[at] == quote);
    lexer.bump(end.unwrap_or(rest.len()) + usize::from(closed));
    closed
}

pub(crate) fn comment_kind(closed: bool) -> SyntaxKind {
    if closed { SyntaxKind::Comment } else { SyntaxKind::UnclosedComment }
}

pub(crate) fn string_kind(closed: bool) -> SyntaxKind {
    if closed { SyntaxKind::String } else { SyntaxKind::UnclosedString }
}

/// The error that a malformed token is, wherever it stands.
pub(crate) fn fault(lexeme: Lexeme, text: &str) -> Option<SyntaxError> {
    let first = text[lexeme.range].chars().next()?;
    let head = TextRange::at(lexeme.range.start(), TextSize::of(first));
    Some(match lexeme.kind {
        SyntaxKind::UnclosedString => SyntaxError::new(lexeme.range, "this quoted text is never closed")
            .help(format!("add the missing `{first}` on this line")),
        SyntaxKind::UnclosedComment => {
            let closer = if first == '<' { "-->" } else { "*/" };
            SyntaxError::new(TextRange::at(head.start(), 2.into()), "this comment is never closed")
                .help(format!("end it with `{closer}`"))
        }
        SyntaxKind::BadChar => bad_character(head, first),
        _ => return None,
    })
}

fn bad_character(range: TextRange, character: char) -> SyntaxError {
    if character.is_whitespace() || character.is_control() || matches!(character, '\u{200b}' | '\u{feff}') {
        return SyntaxError::new(range, format!("invisible character U+{:04X}", u32::from(character)))
            .help("delete it, or type a plain space in its place");
    }
    let error = SyntaxError::new(range, format!("`{character}` cannot be used here"));
    match character {
        '“' | '”' | '„' | '‘' | '’' => error.help("use a straight quote: `\"`"),
        '–' | '—' | '−' => error.help("use a plain hyphen: `-`"),
        '#' => error.help(
            "comments start with `//`; for python-agentspeak, put `dialect = \"python\"` in fleece.toml",
        ),
        '%' => error.help("comments start with `//`, and the remainder of a division is `mod`"),
        '\\' => error.help("\"is different from\" is written `\\==`"),
        _ if character.is_alphabetic() => error.help("names hold only a to z, A to Z, digits and `_`"),
        _ => error,
    }
}

/// Jason knows Java's escapes, without `\u`.
pub(crate) fn bad_escape(range: TextRange, string: &str) -> Option<SyntaxError> {
    let mut characters = string.char_indices();
    while let Some((at, character)) = characters.next() {
        if character == '\\'
            && let Some((_, escaped)) = characters.next()
            && !"ntbrf\\'\"01234567".contains(escaped)
        {
            let place = TextRange::at(
                range.start() + TextSize::new(at as u32),
                TextSize::of(escaped) + TextSize::new(1),
            );
            return Some(
                SyntaxError::new(place, format!("`\\{escaped}` means nothing in a string"))
                    .help("write `\\\\` for a backslash, or `/` in a path"),
            );
        }
    }
    None
}
