//! Typed views of the tree. Any part may be missing, since any text parses.

/// Declares views, each over the node kind of the same name.
macro_rules! views {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name($crate::SyntaxNode);

        impl $crate::ast::View for $name {
            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                (node.kind() == $crate::SyntaxKind::$name).then_some(Self(node))
            }

            fn syntax(&self) -> &$crate::SyntaxNode {
                &self.0
            }
        }
    )*};
}

/// Declares a view that is one of several.
macro_rules! view_choice {
    ($(#[$doc:meta])* $name:ident: $($variant:ident)|*) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant($variant),)* }

        impl $crate::ast::View for $name {
            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $($crate::SyntaxKind::$variant => $variant::cast(node).map(Self::$variant),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &$crate::SyntaxNode {
                match self { $(Self::$variant(view) => view.syntax(),)* }
            }
        }
    };
}

pub mod agentspeak;
pub mod project;
pub mod term;
pub mod twoapl;

use crate::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

pub trait View: Sized {
    fn cast(node: SyntaxNode) -> Option<Self>;

    fn syntax(&self) -> &SyntaxNode;

    fn range(&self) -> TextRange {
        self.syntax().text_range()
    }

    fn text(&self) -> String {
        self.syntax().text().to_string()
    }

    /// The comments that stand right above this node, without their marks.
    fn doc_comment(&self) -> Option<String> {
        let mut comments = Vec::new();
        let mut token = self.syntax().first_token()?.prev_token();
        while let Some(trivia) = token.filter(|token| token.kind().is_trivia()) {
            token = trivia.prev_token();
            if trivia.kind() == SyntaxKind::Whitespace {
                if line_breaks(trivia.text()) > 1 {
                    break;
                }
            } else if comments.is_empty() && trivia.text().starts_with("/**") || starts_line(&trivia) {
                comments.push(trivia);
            }
        }
        let lines: Vec<&str> =
            comments.iter().rev().flat_map(|comment| comment_lines(comment.text())).collect();
        Some(lines.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
    }
}

fn line_breaks(text: &str) -> usize {
    text.matches('\n').count().max(text.matches('\r').count())
}

fn starts_line(token: &SyntaxToken) -> bool {
    token.prev_token().is_none_or(|before| {
        before.kind() == SyntaxKind::Whitespace
            && (line_breaks(before.text()) > 0 || before.prev_token().is_none())
    })
}

fn comment_lines(comment: &str) -> impl Iterator<Item = &str> {
    let inner = comment.strip_prefix("/*").map_or(comment, |inner| inner.strip_suffix("*/").unwrap_or(inner));
    inner
        .split("\r\n")
        .flat_map(|part| part.split(['\n', '\r']))
        .map(|line| line.trim().trim_start_matches(['/', '*', '%', '#']).trim())
}

pub fn children<V: View>(node: &SyntaxNode) -> impl Iterator<Item = V> + use<V> {
    node.children().filter_map(V::cast)
}

pub fn child<V: View>(node: &SyntaxNode) -> Option<V> {
    children(node).next()
}

/// The node's own tokens, without trivia.
fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens()
        .filter_map(|element| element.into_token())
        .filter(|token| !token.kind().is_trivia())
}

fn has_token(node: &SyntaxNode, text: &str) -> bool {
    tokens(node).any(|token| token.text() == text)
}
