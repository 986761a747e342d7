//! Terms and formulas, inside beliefs (Prolog) and outside them.

use super::Grammar;
use crate::parser::Parser;
use crate::{SyntaxError, SyntaxKind};

const COMPARISONS: &[&str] = &[
    "=", "\\=", "==", "\\==", "<", ">", "=<", "<=", ">=", "=:=", "=\\=", "=..", "is", "@<", "@>", "@=<",
    "@>=",
];

/// Infix operators, loosest first. Negation sits just above the comparisons.
const PROLOG_LEVELS: &[&[&str]] = &[
    &[";"],
    &["->"],
    &[","],
    COMPARISONS,
    &["+", "-", "/\\", "\\/", "xor"],
    &["*", "/", "mod", "rem", "div", "<<", ">>"],
    &["**", "^", ":"],
];
const QUERY_LEVELS: &[&[&str]] = &[&["or"], &["and"], COMPARISONS, &["+", "-"], &["*", "/", "mod"]];

pub(super) fn starts_term(p: &Parser<'_>) -> bool {
    matches!(p.kind(0), SyntaxKind::Atom | SyntaxKind::Variable | SyntaxKind::Number | SyntaxKind::String)
        || p.at_any(&["(", "[", "\\+", "!"])
}

impl Grammar<'_> {
    fn levels(&self) -> &'static [&'static [&'static str]] {
        if self.prolog { PROLOG_LEVELS } else { QUERY_LEVELS }
    }

    pub(super) fn formula(&mut self) {
        self.level(0, true);
    }

    /// In parentheses a rule is a term, as for `assert`.
    fn formula_or_rule(&mut self) {
        let checkpoint = self.p.checkpoint();
        self.formula();
        if self.prolog && self.p.at(":-") {
            self.p.open_at(checkpoint, SyntaxKind::Chain);
            self.p.bump();
            self.formula();
            self.p.close();
        }
    }

    fn argument(&mut self) {
        self.level(0, false);
    }

    fn level(&mut self, level: usize, comma_joins: bool) {
        let Some(&operators) = self.levels().get(level) else { return self.primary() };
        if operators == COMPARISONS
            && self.p.at_any(&["not", "\\+"])
            && !matches!(self.p.text(1), "," | ")" | "]")
        {
            return self.nested(|grammar| {
                grammar.p.open(SyntaxKind::Unary);
                grammar.p.bump();
                grammar.level(level, comma_joins);
                grammar.p.close();
            });
        }
        let checkpoint = self.p.checkpoint();
        self.level(level + 1, comma_joins);
        let at_operator = |p: &Parser<'_>| p.at_any(operators) && (comma_joins || !p.at(","));
        if at_operator(&self.p) {
            self.p.open_at(checkpoint, SyntaxKind::Chain);
            while at_operator(&self.p) {
                if self.p.at_any(&["and", "or"]) {
                    self.p.note_logical_operator();
                }
                self.p.bump();
                self.level(level + 1, comma_joins);
            }
            self.p.close();
        }
    }

    fn primary(&mut self) {
        let p = &self.p;
        let is_operator_call = p.text(1) == "(" && p.touches_previous(1) && p.at_any(COMPARISONS);
        match (p.kind(0), p.text(0)) {
            (SyntaxKind::Number | SyntaxKind::String, _) => self.p.leaf(SyntaxKind::Constant),
            (SyntaxKind::UnclosedString | SyntaxKind::BadChar, _) => self.p.leaf(SyntaxKind::Error),
            (SyntaxKind::Variable, name) if p.text(1) == "(" && p.touches_previous(1) => {
                let error =
                    SyntaxError::new(p.range(0), format!("`{name}` is a variable, so it takes no arguments"));
                self.p.repaired(error.help("start the name with a small letter"));
                self.call();
            }
            (SyntaxKind::Variable, _) => self.p.leaf(SyntaxKind::Literal),
            (SyntaxKind::Atom, "and" | "or") if !self.prolog => self.p.expected("a term"),
            (SyntaxKind::Atom, _) => self.atom("a term"),
            (_, "!") if self.prolog => self.p.leaf(SyntaxKind::Literal),
            (_, ".") if p.kind(1) == SyntaxKind::Number && p.touches_previous(1) => {
                self.p.open(SyntaxKind::Constant);
                self.p.bump();
                self.p.bump();
                self.p.close();
            }
            (_, "-" | "+") => self.nested(|grammar| {
                grammar.p.open(SyntaxKind::Unary);
                grammar.p.bump();
                grammar.primary();
                grammar.p.close();
            }),
            (_, "(") => self.nested(|grammar| {
                grammar.p.open(SyntaxKind::Parenthesized);
                grammar.p.bump();
                grammar.formula_or_rule();
                if !grammar.p.eat(")") {
                    grammar.p.missing_closer(")");
                }
                grammar.p.close();
            }),
            (_, "[") => self.nested(Self::list),
            _ if is_operator_call => self.call(),
            _ => self.p.expected("a term"),
        }
    }

    /// A name with or without arguments.
    pub(super) fn atom(&mut self, what: &str) {
        match self.p.kind(0) {
            SyntaxKind::Atom if self.p.text(1) == "(" => self.call(),
            SyntaxKind::Atom => self.p.leaf(SyntaxKind::Literal),
            SyntaxKind::Variable => {
                let error = SyntaxError::new(
                    self.p.range(0),
                    format!("{} is a variable, but {what} belongs here", self.p.found()),
                );
                self.p.error(error.help("start the name with a small letter"));
            }
            _ => self.p.error(SyntaxError::new(
                self.p.range(0),
                format!("expected {what}, but found {}", self.p.found()),
            )),
        }
    }

    /// The token at the cursor as a name, and its arguments.
    pub(super) fn call(&mut self) {
        self.call_with(Self::argument);
    }

    pub(super) fn call_with(&mut self, argument: impl Fn(&mut Self)) {
        self.p.open(SyntaxKind::Literal);
        self.p.bump();
        if self.p.at("(") {
            self.nested(|grammar| {
                grammar.p.open(SyntaxKind::Arguments);
                grammar.p.bump();
                if !grammar.p.eat(")") {
                    Parser::comma_separated(grammar, ")", starts_term, &argument);
                }
                grammar.p.close();
            });
        } else {
            let error =
                SyntaxError::new(self.p.gap(), format!("missing `(` after `{}`", self.p.previous_text()));
            self.p.error(error.help("calls and updates need parentheses, even empty ones"));
        }
        self.p.close();
    }

    fn list(&mut self) {
        self.p.open(SyntaxKind::List);
        self.p.bump();
        if !self.p.eat("]") {
            Parser::comma_separated(self, "]", starts_term, |grammar| {
                grammar.argument();
                if grammar.p.at("|") {
                    grammar.p.open(SyntaxKind::ListTail);
                    grammar.p.bump();
                    grammar.argument();
                    grammar.p.close();
                }
            });
        }
        self.p.close();
    }
}
