//! The parts of a `.2apl` module or `.pl` belief file.

pub use super::agentspeak::Belief;
pub use super::project::FileName;
use super::term::{Braced, Expr, Literal};
use super::{View, child, children, has_token, tokens};
pub use crate::twoapl::{SectionKind, is_newer_dialect};
use crate::{SyntaxKind, SyntaxToken};

views! {
    Section,
    InterfaceEntry,
    BeliefUpdate,
    Condition,
    Effects,
    Goal,
    Rule,
    RuleHead,
    /// A sequence of actions.
    Body,
    Atomic,
    If,
    While,
    /// A call, update, built-in action or plan variable.
    Action,
    ExternalAction,
    DirectUpdate,
    Test,
    TestPart,
    Receiver,
}

view_choice!(Entry: FileName | InterfaceEntry | BeliefUpdate | Belief | Goal | Body | Rule);
view_choice!(Step: Braced | Atomic | If | While | Action | ExternalAction | DirectUpdate | Test);

impl Section {
    pub fn header(&self) -> Option<SyntaxToken> {
        tokens(&self.0).find(|token| token.kind() == SyntaxKind::Header)
    }

    /// A belief file has no header, and holds beliefs.
    pub fn kind(&self) -> SectionKind {
        let known = self.header().and_then(|header| SectionKind::of_header(header.text(), false));
        known.map_or(SectionKind::Beliefs, |(kind, _)| kind)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> + use<> {
        children(&self.0)
    }
}

impl InterfaceEntry {
    pub fn literal(&self) -> Option<Literal> {
        child(&self.0)
    }
}

impl BeliefUpdate {
    pub fn precondition(&self) -> impl Iterator<Item = Expr> + use<> {
        child::<Condition>(&self.0).into_iter().flat_map(|condition| children(&condition.0))
    }

    pub fn head(&self) -> Option<Literal> {
        child(&self.0)
    }

    pub fn effects(&self) -> impl Iterator<Item = Expr> + use<> {
        child::<Effects>(&self.0).into_iter().flat_map(|effects| children(&effects.0))
    }
}

impl Goal {
    pub fn formula(&self) -> Option<Expr> {
        child(&self.0)
    }
}

impl Rule {
    pub fn head(&self) -> Option<RuleHead> {
        child(&self.0)
    }

    pub fn guard(&self) -> Option<Expr> {
        child(&child::<Condition>(&self.0)?.0)
    }

    pub fn body(&self) -> Option<Body> {
        child(&self.0)
    }
}

impl RuleHead {
    /// The head of a PG- or PC-rule.
    pub fn formula(&self) -> Option<Expr> {
        child(&self.0)
    }

    /// The head of a PR-rule.
    pub fn plan(&self) -> Option<Body> {
        child(&self.0)
    }
}

impl Body {
    pub fn steps(&self) -> impl Iterator<Item = Step> + use<> {
        children(&self.0)
    }
}

impl Step {
    /// The condition of an `if` or `while`.
    pub fn condition(&self) -> Option<Test> {
        child(self.syntax())
    }

    /// The contents of a block or loop, or the branches of an `if`.
    pub fn bodies(&self) -> impl Iterator<Item = Body> + use<> {
        children(self.syntax())
    }

    /// What an action calls or updates.
    pub fn literal(&self) -> Option<Literal> {
        match self {
            // Its belief may be in parentheses.
            Step::DirectUpdate(_) => self.syntax().descendants().find_map(Literal::cast),
            _ => child(self.syntax()),
        }
    }
}

fn receiver(node: &crate::SyntaxNode) -> Option<Literal> {
    child(&child::<Receiver>(node)?.0)
}

impl Action {
    pub fn receiver(&self) -> Option<Literal> {
        receiver(&self.0)
    }

    /// The test among the arguments of `include`, `seclude` or `execute`.
    pub fn stopping_condition(&self) -> Option<Test> {
        child(child::<Literal>(&self.0)?.argument_list()?.syntax())
    }
}

impl DirectUpdate {
    pub fn adds(&self) -> bool {
        has_token(&self.0, "+")
    }
}

impl Test {
    pub fn parts(&self) -> impl Iterator<Item = TestPart> + use<> {
        children(&self.0)
    }
}

impl TestPart {
    pub fn receiver(&self) -> Option<Literal> {
        receiver(&self.0)
    }

    /// `B`, `G` or `P`. A bare query has none, and means `B`.
    pub fn letter(&self) -> Option<SyntaxToken> {
        tokens(&self.0).find(|token| token.kind() == SyntaxKind::Keyword)
    }

    /// Whether it is `!G`, which must match a whole goal.
    pub fn is_exact(&self) -> bool {
        has_token(&self.0, "!")
    }

    pub fn query(&self) -> Option<Expr> {
        child(&self.0)
    }

    /// A whole test in parentheses, in place of the query.
    pub fn nested(&self) -> Option<Test> {
        child(&self.0)
    }
}
