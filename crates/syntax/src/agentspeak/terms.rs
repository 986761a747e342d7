//! Formulas and terms.

use super::bodies::End;
use super::lookahead::{
    starts_belief_update, starts_body_without_arrow, starts_expression, starts_literal, starts_plan,
};
use super::{Grammar, Place};
use crate::parser::Parser;
use crate::{Dialect, SyntaxError, SyntaxKind, lexeme};

const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "==", "\\==", "=", "=.."];

/// Operators that other languages have, and Jason's spelling.
const FOREIGN: &[(&str, &str)] = &[
    ("&&", "&"),
    ("||", "|"),
    ("and", "&"),
    ("or", "|"),
    ("!=", "\\=="),
    ("!==", "\\=="),
    ("\\=", "\\=="),
    ("<>", "\\=="),
    ("=<", "<="),
    ("=>", ">="),
    ("===", "=="),
    ("is", "="),
];

impl Grammar<'_> {
    /// A formula where no comma can follow, so that a lost `&` can be told.
    pub(super) fn condition(&mut self) {
        let checkpoint = self.p.checkpoint();
        self.expression();
        if !self.at_lost_conjunction() {
            return;
        }
        self.p.open_at(checkpoint, SyntaxKind::Chain);
        while self.at_lost_conjunction() {
            if self.p.at(",") {
                self.p.error(
                    SyntaxError::new(self.p.range(0), "conditions are joined by `&`, not `,`")
                        .replace_with(" &"),
                );
                self.p.leaf(SyntaxKind::Error);
            } else {
                self.p.error(SyntaxError::new(self.p.gap(), "missing `&` or `|` between these conditions"));
            }
            self.expression();
        }
        self.p.close();
    }

    fn at_lost_conjunction(&self) -> bool {
        let p = &self.p;
        if p.at(",") {
            return starts_literal(p, 1) || p.text(1) == "not";
        }
        if !(starts_literal(p, 0) || p.at("not")) || self.at_next_item() {
            return false;
        }
        if self.place == Place::Rule {
            return !p.starts_line(0) || p.indent(0) > self.item_indent;
        }
        // In a context, a lost `<-` looks the same until the real one shows.
        let mut ahead = 0;
        while ahead < crate::parser::LOOKAHEAD && !starts_plan(p, ahead) {
            ahead = match p.text(ahead) {
                "<-" | ")" => return true,
                "." | ";" | "{" | "}" | "" => return false,
                "(" | "[" => p.after_group(ahead).unwrap_or(usize::MAX),
                _ => ahead + 1,
            };
        }
        false
    }

    pub(super) fn expression(&mut self) {
        self.chain(&["|"], |grammar| grammar.chain(&["&"], Self::negation));
    }

    fn chain(&mut self, operators: &[&str], operand: impl Fn(&mut Self)) {
        let checkpoint = self.p.checkpoint();
        operand(self);
        let mut links = 0_usize;
        while let Some(length) = self.operator(operators) {
            if links == 0 {
                self.p.open_at(checkpoint, SyntaxKind::Chain);
            } else if operators == COMPARISONS && self.dialect != Dialect::Python {
                let error = SyntaxError::new(self.p.range(0), "comparisons cannot be chained");
                self.p.error(error.help("join two with `&`, as in `A < B & B < C`"));
            }
            if self.p.at_any(&["&", "|"]) {
                self.p.note_logical_operator();
            }
            (0..length).for_each(|_| self.p.bump());
            operand(self);
            links += 1;
        }
        if links > 0 {
            self.p.close();
        }
    }

    /// The number of tokens in the operator at the cursor, if it is one of `operators` or a misspelling of one.
    fn operator(&mut self, operators: &[&str]) -> Option<usize> {
        let p = &self.p;
        if let Some((written, meant, length)) = foreign_operator(p, self.place) {
            if !operators.contains(&meant) {
                return None;
            }
            let error = SyntaxError::new(
                p.range(0).cover(p.range(length - 1)),
                format!("AgentSpeak has no `{written}`"),
            );
            self.p.repaired(error.help(format!("write `{meant}`")));
            // The backslash of `\=` would be reported again as a bad character.
            if written == "\\=" {
                self.p.mute();
            }
            return Some(length);
        }
        let starts_next = || match self.place {
            Place::Context if starts_body_without_arrow(p) => true,
            Place::Enclosed | Place::Context => p.starts_line(0) && matches!(p.text(1), "!" | "?"),
            Place::Rule => starts_plan(p, 0),
            Place::Statement => starts_plan(p, 0) || starts_belief_update(p),
        };
        (p.at_any(operators) && !(p.at_any(&["+", "-"]) && starts_next())).then_some(1)
    }

    fn negation(&mut self) {
        if self.p.at("not") {
            self.unary(&["not"], Self::comparison);
        } else {
            self.comparison();
        }
    }

    fn comparison(&mut self) {
        self.chain(COMPARISONS, Self::sum);
    }

    fn sum(&mut self) {
        self.chain(&["+", "-"], |grammar| {
            grammar.chain(&["*", "/", "div", "mod"], |grammar| grammar.chain(&["**"], Self::signed));
        });
    }

    fn signed(&mut self) {
        if self.p.at_any(&["+", "-"]) && !(self.p.starts_line(0) && matches!(self.p.text(1), "!" | "?")) {
            self.unary(&["+", "-"], Self::primary);
        } else {
            self.primary();
        }
    }

    fn unary(&mut self, operators: &[&str], operand: fn(&mut Self)) {
        self.p.open(SyntaxKind::Unary);
        self.p.bump();
        if self.p.at_any(operators) {
            if self.dialect == Dialect::Jason3 {
                let (first, second) = (self.p.previous_text(), self.p.text(0));
                let error = SyntaxError::new(
                    self.p.range(0),
                    format!("since Jason 3, `{second}` cannot follow `{first}`"),
                );
                self.p.error(error.help(format!("add parentheses: `{first} ({second} …)`")));
            }
            self.nested(|grammar| grammar.unary(operators, operand));
        } else {
            operand(self);
        }
        self.p.close();
    }

    fn primary(&mut self) {
        match (self.p.kind(0), self.p.text(0)) {
            (SyntaxKind::Number, _) => self.p.leaf(SyntaxKind::Constant),
            (SyntaxKind::String, string) => {
                if self.dialect != Dialect::Python
                    && let Some(error) = lexeme::bad_escape(self.p.range(0), string)
                {
                    self.p.repaired(error);
                }
                self.p.leaf(SyntaxKind::Constant);
            }
            (SyntaxKind::UnclosedString | SyntaxKind::BadChar, _) => self.p.leaf(SyntaxKind::Error),
            (_, "(") => self.nested(|grammar| {
                grammar.p.open(SyntaxKind::Parenthesized);
                grammar.p.bump();
                grammar.condition();
                if !grammar.p.eat(")") {
                    grammar.p.missing_closer(")");
                }
                grammar.p.close();
            }),
            (_, "[") => self.list(),
            (_, "{") => self.nested(Self::braced),
            (_, "not") => {
                let error = SyntaxError::new(self.p.range(0), "`not` needs parentheses here");
                self.p.error(error.help("write `(not …)`"));
                self.nested(Self::negation);
            }
            (_, "!") if starts_literal(&self.p, 1) && !self.p.starts_line(0) => {
                let error = SyntaxError::new(self.p.range(0), "`!` starts a goal, which cannot stand here");
                self.p.error(error.help("negation is `not`; a goal as a term goes in braces: `{ !goal }`"));
                self.p.leaf(SyntaxKind::Error);
                self.literal();
            }
            _ if starts_literal(&self.p, 0) => self.literal(),
            _ => self.missing_name("a term"),
        }
    }

    fn missing_name(&mut self, what: &str) {
        if self.p.kind(0) == SyntaxKind::Keyword && !self.p.starts_line(0) {
            let error = SyntaxError::new(self.p.range(0), format!("{} is a reserved word", self.p.found()));
            self.p.error(error.help("choose another name"));
            self.p.leaf(SyntaxKind::Error);
        } else {
            self.p.expected(what);
        }
    }

    pub(crate) fn literal(&mut self) {
        if !starts_literal(&self.p, 0) {
            return self.missing_name("a name");
        }
        self.p.open(SyntaxKind::Literal);
        if self.p.at_any(&["true", "false"]) {
            self.p.bump();
            return self.p.close();
        }
        if self.p.at("::") || (self.p.text(1) == "::" && !self.p.at_any(&["~", "begin", "end"])) {
            self.p.open(SyntaxKind::Prefix);
            if !self.p.at("::") {
                self.p.bump();
            }
            self.p.bump();
            self.p.close();
        }
        self.p.eat("~");
        let (kind, name) = (self.p.kind(0), self.p.text(0));
        if matches!(kind, SyntaxKind::Atom | SyntaxKind::Variable) {
            self.p.bump();
        } else {
            self.missing_name("a name");
        }
        // Under Jason 2 a `(` after a variable may start the next statement.
        if self.p.at("(") && (kind != SyntaxKind::Variable || self.p.touches_previous(0)) {
            if kind == SyntaxKind::Variable {
                let error = SyntaxError::new(
                    self.p.previous_range(),
                    format!("`{name}` is a variable, so it takes no arguments"),
                );
                self.p.repaired(error.help("start the name with a small letter"));
            }
            self.nested(Self::arguments);
        }
        if self.p.at("[") {
            self.list();
        }
        self.p.close();
    }

    fn arguments(&mut self) {
        self.p.open(SyntaxKind::Arguments);
        self.p.bump();
        if self.p.at(")") {
            let error = SyntaxError::new(
                self.p.previous_range().cover(self.p.range(0)),
                "parentheses cannot be empty",
            );
            self.p.repaired(error.help("with no arguments, write the name alone"));
            self.p.bump();
        } else {
            Parser::comma_separated(self, ")", starts_expression, Self::expression);
        }
        self.p.close();
    }

    pub(super) fn list(&mut self) {
        self.nested(|grammar| {
            grammar.p.open(SyntaxKind::List);
            grammar.p.bump();
            if grammar.p.at("|") {
                grammar.list_tail();
            }
            if !grammar.p.eat("]") {
                Parser::comma_separated(grammar, "]", starts_expression, Self::list_item);
            }
            grammar.p.close();
        });
    }

    fn list_item(&mut self) {
        if self.dialect == Dialect::Python {
            self.chain(&["&"], Self::negation);
        } else {
            self.sum();
            if self.p.at_any(COMPARISONS) || (self.p.at("&") && self.p.closes_with("]")) {
                let error = SyntaxError::new(self.p.range(0), "in a list, a formula needs parentheses");
                self.p.error(error.help("write `[(A = B)]`"));
            }
        }
        if self.p.at("|") {
            self.list_tail();
        }
    }

    fn list_tail(&mut self) {
        self.p.open(SyntaxKind::ListTail);
        self.p.bump();
        if self.dialect == Dialect::Python {
            self.negation();
            while self.p.eat("|") {
                self.negation();
            }
            return self.p.close();
        }
        let numbered = self
            .p
            .text(0)
            .strip_prefix('_')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        if self.p.at("[") {
            self.list();
        } else if self.p.kind(0) == SyntaxKind::Variable && !numbered {
            self.p.leaf(SyntaxKind::Literal);
        } else {
            self.p.expected("a variable or a list as the tail");
        }
        if self.p.at_any(&["|", ","]) && self.p.closes_with("]") {
            let error = SyntaxError::new(self.p.range(0), "a list has one tail, at its end");
            self.p.error(error.help("separate the first items with commas: `[A, B | Rest]`"));
        }
        self.p.close();
    }

    /// A plan, trigger, body or rule as a term.
    fn braced(&mut self) {
        self.p.open(SyntaxKind::Braced);
        self.p.bump();
        let p = &self.p;
        let is_goal = matches!(p.text(1), "!" | "?");
        if p.at("@") || (p.at_any(&["+", "-", "^"]) && (is_goal || starts_literal(p, 1))) {
            let mut is_plan = is_goal || p.at("@");
            if self.p.at("@") {
                self.label(true);
            }
            self.trigger();
            is_plan |= self.p.at(":");
            self.context();
            if self.p.at(";") && is_plan {
                self.p.error(SyntaxError::new(
                    self.p.range(0),
                    "expected `<-` before the plan's body, but found `;`",
                ));
            } else if self.p.at("<-") && self.p.text(1) == "}" {
                self.p.error(SyntaxError::new(self.p.range(0), "`<-` has no body after it"));
            }
            if self.p.eat(";") || self.p.eat("<-") {
                self.body(End::Term);
            }
        } else if !self.p.at("}") {
            self.body(End::Term);
            if self.p.eat(":-") {
                self.condition();
            }
        }
        if self.p.at(".") && self.p.text(1) == "}" {
            self.p.error(
                SyntaxError::new(self.p.range(0), "a plan in braces takes no `.`")
                    .replace_with("")
                    .help("remove it"),
            );
            self.p.leaf(SyntaxKind::Error);
        }
        if !self.p.eat("}") {
            self.p.missing_closer("}");
        }
        self.p.close();
    }
}

/// The foreign operator at the cursor, Jason's spelling of it, and its length in tokens.
fn foreign_operator(p: &Parser<'_>, place: Place) -> Option<(&'static str, &'static str, usize)> {
    let first = p.text(0);
    if !matches!(first, "&" | "|" | "!" | "\\" | "<" | "=" | "==" | "and" | "or" | "is") {
        return None;
    }
    let is_word = p.kind(0) == SyntaxKind::Atom;
    // Under Jason 2 the word may be the next statement.
    if is_word && place == Place::Statement && (p.starts_line(0) || matches!(p.text(1), ";" | "." | "}")) {
        return None;
    }
    let second = if !is_word && p.touches_previous(1) { p.text(1) } else { "" };
    let &(written, meant) =
        FOREIGN.iter().find(|(written, _)| written.strip_prefix(first) == Some(second))?;
    Some((written, meant, 2 - usize::from(is_word)))
}
