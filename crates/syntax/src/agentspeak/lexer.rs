use logos::Logos;

use crate::lexeme::{self, Lexeme, quoted, through};
use crate::{Dialect, SyntaxKind};

#[derive(Logos, Clone, Copy)]
enum Token {
    #[regex(r"[ \t\r\n]+")]
    Whitespace,
    #[regex(r"//[^\r\n]*", allow_greedy = true)]
    LineComment,
    #[token("/*", |lexer| through(lexer, "*/"))]
    BlockComment(bool),
    #[regex(r"#[^\r\n]*", allow_greedy = true)]
    HashComment,
    #[regex(r"[0-9]+|[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+", priority = 9)]
    Number,
    #[token("\"", |lexer| quoted(lexer, b'"'))]
    String(bool),
    // Dots belong to the name, as in `.print` and `math.abs`.
    #[regex(r"([a-z]|\.[a-zA-Z0-9_])(\.?[a-zA-Z0-9_])*")]
    Atom,
    #[token("'", quoted_atom)]
    QuotedAtom(bool),
    #[regex(r"[A-Z_][a-zA-Z0-9_]*")]
    Variable,
    #[regex(r"\|&\||\|\|\||<-|<:|:-|::|!!|<=|>=|==|\\==|=\.\.|\*\*|[-+*/()\[\]{}.,;:!?@~^&|<>=]")]
    Punct,
}

/// A quoted atom has no escapes, and may span lines.
fn quoted_atom(lexer: &mut logos::Lexer<'_, Token>) -> bool {
    if lexer.remainder().contains('\'') { through(lexer, "'") } else { quoted(lexer, b'\'') }
}

pub(super) fn lex(text: &str, dialect: Dialect) -> Vec<Lexeme> {
    lexeme::lex(text, |token, piece| match token {
        Token::Whitespace => SyntaxKind::Whitespace,
        Token::LineComment => SyntaxKind::Comment,
        Token::BlockComment(closed) => lexeme::comment_kind(closed),
        Token::HashComment if dialect == Dialect::Python => SyntaxKind::Comment,
        Token::HashComment => SyntaxKind::BadChar,
        Token::Number => SyntaxKind::Number,
        Token::String(closed) => lexeme::string_kind(closed),
        Token::Atom if is_keyword(piece) => SyntaxKind::Keyword,
        Token::Atom | Token::QuotedAtom(true) => SyntaxKind::Atom,
        Token::QuotedAtom(false) => SyntaxKind::UnclosedString,
        Token::Variable => SyntaxKind::Variable,
        Token::Punct => SyntaxKind::Punct,
    })
}

fn is_keyword(word: &str) -> bool {
    matches!(word, "true" | "false" | "not" | "div" | "mod" | "if" | "elif" | "else" | "for" | "while")
}
