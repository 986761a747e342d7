//! What formatting must leave as it is.

use fleece_syntax::{Parse, SyntaxElement, SyntaxKind};

use crate::source::lines;

/// Whether two trees have the same nodes, tokens and comments. The lines of a comment may be indented differently.
pub fn have_same_shape(one: &Parse, other: &Parse) -> bool {
    let elements = |parse: &Parse| {
        parse.root().descendants_with_tokens().filter(|it| it.kind() != SyntaxKind::Whitespace)
    };
    let mut others = elements(other);
    elements(one).all(|one| others.next().is_some_and(|other| are_alike(&one, &other)))
        && others.next().is_none()
}

fn are_alike(one: &SyntaxElement, other: &SyntaxElement) -> bool {
    one.kind() == other.kind()
        && match (one, other) {
            (SyntaxElement::Node(one), SyntaxElement::Node(other)) => {
                let size = |node: &fleece_syntax::SyntaxNode| {
                    node.children_with_tokens().filter(|it| !it.kind().is_trivia()).count()
                };
                size(one) == size(other)
            }
            (SyntaxElement::Token(one), SyntaxElement::Token(other)) => match one.kind() {
                SyntaxKind::Comment | SyntaxKind::UnclosedComment => {
                    let [one, other] = [one, other].map(|it| lines(it.text().trim_end()).map(str::trim));
                    one.eq(other)
                }
                _ => one.text() == other.text(),
            },
            _ => false,
        }
}
