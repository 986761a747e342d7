//! The grammar of `.asl` files. It accepts what Jason 3.3's parser accepts, but for the checks that
//! need to know the built-in actions, which lowering makes.

mod bodies;
mod items;
mod lexer;
mod lookahead;
mod terms;

use rowan::TextRange;

use crate::parser::Parser;
use crate::{Dialect, Parse};

pub(crate) struct Grammar<'t> {
    pub p: Parser<'t>,
    dialect: Dialect,
    place: Place,
    /// The indentation of the belief or plan being parsed.
    item_indent: u32,
    /// Set once this item has lost its footing. Its unbalanced brackets are then no news.
    item_is_damaged: bool,
    /// Where the indentation of this plan first suggests a lost `}`.
    lost_brace: Option<TextRange>,
}

/// Where an expression stands, which decides what a `+` or `-` after it may begin.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// Inside brackets: nothing but more arithmetic.
    Enclosed,
    /// At the top of a plan's context: its body, if the `<-` was lost.
    Context,
    /// At the top of a rule's body: the next plan, if the `.` was lost.
    Rule,
    /// At the top of a statement: also the next statement, if the `;` was lost.
    Statement,
}

impl<'t> Grammar<'t> {
    pub fn new(text: &'t str, dialect: Dialect) -> Grammar<'t> {
        let p = Parser::new(text, lexer::lex(text, dialect));
        Grammar {
            p,
            dialect,
            place: Place::Enclosed,
            item_indent: 0,
            item_is_damaged: false,
            lost_brace: None,
        }
    }

    fn within(&mut self, place: Place, parse: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.place, place);
        parse(self);
        self.place = outer;
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self)) {
        if self.p.descend() {
            self.within(Place::Enclosed, parse);
            self.p.ascend();
        }
    }
}

impl<'t> AsMut<Parser<'t>> for Grammar<'t> {
    fn as_mut(&mut self) -> &mut Parser<'t> {
        &mut self.p
    }
}

pub(crate) fn parse(text: &str, dialect: Dialect) -> Parse {
    let mut grammar = Grammar::new(text, dialect);
    grammar.items(false);
    grammar.p.finish()
}

pub(crate) fn parse_term(text: &str) -> Parse {
    let mut grammar = Grammar::new(text, Dialect::Jason3);
    grammar.expression();
    if !grammar.p.at_end() {
        grammar.p.expected("the end of the term");
    }
    grammar.p.finish()
}
