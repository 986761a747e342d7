//! As much of XML as a `.mas` file needs. An XML library would not keep every byte, nor go on after a slip.

use logos::Logos;

use crate::lexeme::{self, through};
use crate::parser::Parser;
use crate::{Parse, SyntaxError, SyntaxKind};

#[derive(Logos, Clone, Copy)]
enum Token {
    #[regex(r"[ \t\r\n]+")]
    Whitespace,
    #[token("<!--", |lexer| through(lexer, "-->"))]
    #[token("<?", |lexer| through(lexer, "?>"))]
    #[token("<!DOCTYPE", |lexer| through(lexer, ">"))]
    Comment(bool),
    #[regex(r#""[^"<]*"|'[^'<]*'"#)]
    String,
    #[regex(r#"["'][^"'<>\r\n]*"#)]
    UnclosedString,
    #[regex(r#"[^ \t\r\n<>/="'\u{feff}]+"#)]
    Word,
    #[regex(r"</|/>|[<>=/]")]
    Punct,
}

pub(super) fn parse(text: &str) -> Parse {
    let lexemes = lexeme::lex(text, |token, _| match token {
        Token::Whitespace => SyntaxKind::Whitespace,
        Token::Comment(closed) => lexeme::comment_kind(closed),
        Token::String => SyntaxKind::String,
        Token::UnclosedString => SyntaxKind::UnclosedString,
        Token::Word => SyntaxKind::Atom,
        Token::Punct => SyntaxKind::Punct,
    });
    let mut p = Parser::new(text, lexemes);
    if p.at("<") {
        if p.text(1) != "apaplmas" {
            p.error(SyntaxError::new(p.range(1), "the outer element of a 2APL project is `<apaplmas>`"));
        }
        element(&mut p, "");
    } else {
        p.expected("`<apaplmas>`");
    }
    if !p.at_end() {
        p.error(SyntaxError::new(p.range(0), "nothing may follow `</apaplmas>`"));
    }
    p.finish()
}

fn required_attributes(element: &str) -> &'static [&'static str] {
    match element {
        "agent" | "environment" => &["name", "file"],
        "beliefs" => &["file"],
        "parameter" => &["key"],
        _ => &[],
    }
}

fn element(p: &mut Parser<'_>, parent: &str) {
    if !p.descend() {
        return;
    }
    p.open(SyntaxKind::Element);
    p.bump();
    let (name, name_range) = (p.text(0), p.range(0));
    if p.kind(0) == SyntaxKind::Atom {
        p.leaf(SyntaxKind::Name);
    } else {
        p.expected("the name of an element");
    }
    let given = attributes(p);
    if !p.at_any(&[">", "/>"]) {
        p.expected("`/>` or `>`");
        p.skip_until(|p| p.at_any(&[">", "/>", "<", "</"]));
    }
    if let Some(missing) = required_attributes(name).iter().find(|required| !given.contains(required)) {
        p.repaired(SyntaxError::new(name_range, format!("`<{name}>` needs `{missing}=\"…\"`")));
    }
    if !p.eat("/>") && (p.eat(">") || parent.is_empty() || p.text(1) == name) {
        let closed = content(p, name, parent);
        if !closed {
            let error = SyntaxError::new(name_range, format!("`<{name}>` is never closed"));
            p.error(error.help(format!("end it with `/>`, or add `</{name}>`")));
        }
    }
    p.close();
    p.ascend();
}

fn attributes<'t>(p: &mut Parser<'t>) -> Vec<&'t str> {
    let mut given = Vec::new();
    while p.kind(0) == SyntaxKind::Atom {
        given.push(p.text(0));
        p.open(SyntaxKind::Attribute);
        p.leaf(SyntaxKind::Name);
        p.expect("=");
        if p.kind(0) == SyntaxKind::String {
            p.leaf(SyntaxKind::Value);
        } else {
            p.expected("a value in quotes");
        }
        p.close();
    }
    given
}

/// Parses children through the closing tag. Says whether there was one.
fn content(p: &mut Parser<'_>, name: &str, parent: &str) -> bool {
    while !p.at_end() {
        let is_sibling = matches!(p.text(1), "agent" | "environment") && !parent.is_empty();
        match p.text(0) {
            "<" if is_sibling => return false,
            "<" => {
                if parent.is_empty() {
                    p.unmute();
                }
                element(p, name);
            }
            "</" if p.text(1) == parent && parent != name => return false,
            "</" => {
                let closes = p.text(1) == name;
                if !closes {
                    p.error(SyntaxError::new(p.range(1), format!("expected `</{name}>`")));
                }
                p.bump();
                p.bump();
                p.expect(">");
                if closes || !parent.is_empty() {
                    return true;
                }
            }
            // The platform ignores text between elements.
            _ if p.kind(0) == SyntaxKind::UnclosedString => p.leaf(SyntaxKind::Error),
            _ => p.bump(),
        }
    }
    false
}
