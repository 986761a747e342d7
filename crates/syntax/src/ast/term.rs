//! Terms and formulas, which have the same shape in both languages.

use super::{View, child, children, has_token, tokens};
use crate::{SyntaxKind, SyntaxToken};

views! {
    /// A name or variable, with any prefix, negation, arguments and annotations.
    Literal,
    /// `name::`, `Variable::` or `::`
    Prefix,
    Arguments,
    List,
    ListTail,
    /// A number or string.
    Constant,
    Parenthesized,
    Unary,
    Chain,
    /// In AgentSpeak a plan, trigger, body or rule as a term; in 2APL a block.
    Braced,
}

view_choice!(Expr: Literal | List | Constant | Parenthesized | Unary | Chain | Braced);

impl Literal {
    pub fn prefix(&self) -> Option<Prefix> {
        child(&self.0)
    }

    pub fn is_negated(&self) -> bool {
        has_token(&self.0, "~")
    }

    pub fn name(&self) -> Option<SyntaxToken> {
        tokens(&self.0).find(|token| token.text() != "~")
    }

    pub fn argument_list(&self) -> Option<Arguments> {
        child(&self.0)
    }

    pub fn arguments(&self) -> impl Iterator<Item = Expr> + use<> {
        self.argument_list().into_iter().flat_map(|list| children(&list.0))
    }

    pub fn annotations(&self) -> Option<List> {
        child(&self.0)
    }
}

impl Prefix {
    pub fn name(&self) -> Option<SyntaxToken> {
        tokens(&self.0).find(|token| token.kind() != SyntaxKind::Punct)
    }
}

impl List {
    pub fn items(&self) -> impl Iterator<Item = Expr> + use<> {
        children(&self.0)
    }

    /// What follows `|`. Only python-agentspeak has more than one.
    pub fn tails(&self) -> impl Iterator<Item = Expr> + use<> {
        child::<ListTail>(&self.0).into_iter().flat_map(|tail| children(&tail.0))
    }
}

impl Constant {
    pub fn number(&self) -> Option<f64> {
        tokens(&self.0)
            .last()
            .filter(|token| token.kind() == SyntaxKind::Number)
            .and_then(|_| self.text().parse().ok())
    }

    /// The text between the quotes, with its escapes as written.
    pub fn string(&self) -> Option<String> {
        let token = tokens(&self.0).find(|token| token.kind() == SyntaxKind::String)?;
        token.text().get(1..token.text().len() - 1).map(str::to_owned)
    }
}

impl Parenthesized {
    pub fn inner(&self) -> Option<Expr> {
        child(&self.0)
    }
}

impl Unary {
    pub fn operator(&self) -> Option<SyntaxToken> {
        tokens(&self.0).next()
    }

    pub fn operand(&self) -> Option<Expr> {
        child(&self.0)
    }
}

impl Chain {
    /// Each operand, with the operator before it.
    pub fn links(&self) -> impl Iterator<Item = (Option<SyntaxToken>, Expr)> + use<> {
        let mut operator = None;
        self.0.children_with_tokens().filter_map(move |element| match element {
            rowan::NodeOrToken::Node(node) => Expr::cast(node).map(|operand| (operator.take(), operand)),
            rowan::NodeOrToken::Token(token) => {
                if !token.kind().is_trivia() {
                    operator = Some(token);
                }
                None
            }
        })
    }
}
