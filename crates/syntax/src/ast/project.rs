//! The parts of `.mas2j`, `.jcm` and `.mas` files.

use super::{View, child, children, tokens};
use crate::{SyntaxKind, SyntaxToken, TextRange, TextSize};

views! {
    /// `MAS name { … }` or `mas name { … }`
    System,
    /// An agent, or a JaCaMo workspace, artifact, organisation and so on.
    Declaration,
    /// A key and its values: a section, option or clause.
    Property,
    Name,
    Value,
    FileName,
    Element,
    Attribute,
}

/// What has a name, and holds properties and declarations.
pub trait Container: View {
    fn name(&self) -> Option<Name> {
        child(self.syntax())
    }

    fn properties(&self) -> impl Iterator<Item = Property> {
        children(self.syntax())
    }

    fn declarations(&self) -> impl Iterator<Item = Declaration> {
        children(self.syntax())
    }

    fn values(&self) -> impl Iterator<Item = Value> {
        children(self.syntax())
    }

    fn files(&self) -> impl Iterator<Item = FileName> {
        children(self.syntax())
    }
}

impl Container for System {}
impl Container for Declaration {}
impl Container for Property {}

impl Declaration {
    /// JaCaMo's `agent`, `workspace` and so on.
    pub fn keyword(&self) -> Option<SyntaxToken> {
        tokens(&self.0).next().filter(|token| token.kind() == SyntaxKind::Keyword)
    }
}

impl Property {
    pub fn key(&self) -> String {
        self.name().map(|name| name.text()).unwrap_or_default()
    }
}

/// Text that may stand in quotes.
pub trait Quotable: View {
    /// The text and range inside any quotes.
    fn unquoted(&self) -> (String, TextRange) {
        let (text, range) = (self.text(), self.range());
        let is_string = tokens(self.syntax()).map(|token| token.kind()).eq([SyntaxKind::String]);
        match text.get(1..text.len().saturating_sub(1)).filter(|_| is_string) {
            Some(inner) => {
                (inner.to_owned(), TextRange::at(range.start() + TextSize::new(1), TextSize::of(inner)))
            }
            None => (text, range),
        }
    }
}

impl Quotable for Name {}
impl Quotable for Value {}
impl Quotable for FileName {}

impl Element {
    pub fn tag(&self) -> String {
        child::<Name>(&self.0).map(|name| name.text()).unwrap_or_default()
    }

    pub fn attribute(&self, key: &str) -> Option<Value> {
        let named =
            |attribute: &Attribute| child::<Name>(&attribute.0).is_some_and(|name| name.text() == key);
        child(&children(&self.0).find(named)?.0)
    }

    pub fn elements(&self) -> impl Iterator<Item = Element> + use<> {
        children(&self.0)
    }
}
