//! Plan bodies: statements, forks and control flow.

use super::lookahead::{continues_body, parenthesis_holds_body, starts_item, starts_statement};
use super::{Grammar, Place};
use crate::{Dialect, SyntaxError, SyntaxKind};

/// What ends a body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    FullStop,
    /// `}`, of a block whose first line has this indentation.
    Block(u32),
    /// `}` or `:-`
    Term,
    Parenthesis,
}

impl Grammar<'_> {
    pub(super) fn plan_body(&mut self) {
        if self.p.at(".") || self.p.at_end() || starts_item(&self.p, 0) {
            let error = SyntaxError::new(self.p.previous_range(), "`<-` has no body after it");
            return self.p.error(error.help("add a statement, or end the plan with `.` and no `<-`"));
        }
        self.body(End::FullStop);
    }

    pub(super) fn body(&mut self, end: End) {
        self.p.open(SyntaxKind::Body);
        let mut is_indented = false;
        while !self.at_body_end(end) {
            if let End::Block(indent) = end
                && self.p.starts_line(0)
            {
                if is_indented && self.p.indent(0) <= indent {
                    self.lost_brace.get_or_insert(self.p.gap());
                }
                is_indented |= self.p.indent(0) > indent;
            }
            let (start, slips) = (self.p.position(), self.p.slips());
            let is_separated = matches!(self.p.previous_text(), ";" | "<-" | "{" | "}");
            let is_block = self.statement();
            if self.p.position() == start {
                self.p.leaf(SyntaxKind::Error);
            }
            self.item_is_damaged |= self.p.is_muted();
            // A statement that is whole again shows that the parser has recovered.
            if is_separated
                && self.p.slips() == slips
                && self.p.at(";")
                && matches!(end, End::FullStop | End::Block(_))
            {
                self.p.unmute();
            }
            if !self.separator(end, is_block) {
                break;
            }
        }
        self.p.close();
    }

    fn at_body_end(&self, end: End) -> bool {
        let p = &self.p;
        let closes = match end {
            End::FullStop => false,
            End::Block(_) => p.at("}"),
            End::Term => p.at_any(&["}", ":-", ")"]),
            End::Parenthesis => p.at_any(&[")", "}"]),
        };
        closes || p.at(".") || p.at_end() || starts_item(p, 0)
    }

    /// Takes what stands between two statements. Says whether the body goes on.
    fn separator(&mut self, end: End, after_block: bool) -> bool {
        let p = &mut self.p;
        if p.at(";") {
            if end == End::FullStop && (starts_item(p, 1) || p.kind(1) == SyntaxKind::Eof) {
                return false;
            }
            p.bump();
            return true;
        }
        if p.at(".") {
            let in_block = end != End::FullStop && p.text(1) == "}";
            let indented = !p.starts_line(1) || p.indent(1) > self.item_indent;
            if !(in_block || (indented && (continues_body(p, 1) || self.block_goes_on(end)))) {
                return false;
            }
            let error = SyntaxError::new(self.p.range(0), "this `.` ends the plan, but its body goes on")
                .replace_with(";");
            self.p.repaired(error.replace_with(";").help("separate statements with `;`"));
            self.p.leaf(SyntaxKind::Error);
            return true;
        }
        if self.at_body_end(end) || (end == End::FullStop && !after_block && self.at_next_item()) {
            return false;
        }
        if after_block {
            return true;
        }
        if starts_statement(&self.p) {
            self.missing_semicolon();
        } else {
            self.stray_token(end);
        }
        true
    }

    /// Whether, after the `.` at the cursor, the open block is closed before another plan starts.
    fn block_goes_on(&self, end: End) -> bool {
        let p = &self.p;
        let rest = (1..crate::parser::LOOKAHEAD).take_while(|&ahead| !starts_item(p, ahead));
        end != End::FullStop
            && rest.map(|ahead| p.text(ahead)).find(|text| matches!(*text, "}" | "." | "")) == Some("}")
    }

    fn missing_semicolon(&mut self) {
        let p = &mut self.p;
        // Jason 2 too reads `a +b` as a sum.
        if self.dialect == Dialect::Jason2 && !p.at_any(&["+", "-"]) {
            return;
        }
        if p.line_closes_with("]") {
            return p.error(SyntaxError::new(p.gap(), "missing `[` before these annotations"));
        }
        let error = SyntaxError::new(p.gap(), "missing `;` after this statement");
        if p.lexical_cause().is_some()
            || p.at_any(&["(", "[", "{"])
            || (!p.starts_line(0) && p.previous_text() != ")")
        {
            p.error(error);
        } else if self.dialect == Dialect::Jason3 && !p.at_any(&["+", "-"]) {
            p.repaired(error.replace_with(";").help(
                "add `;`. Jason 2 did without it: for such code, put `dialect = \"jason2\"` in fleece.toml",
            ));
        } else {
            p.repaired(error.replace_with(";"));
        }
    }

    fn stray_token(&mut self, end: End) {
        let p = &mut self.p;
        if p.at(",") {
            let error =
                SyntaxError::new(p.range(0), "statements are separated by `;`, not `,`").replace_with(";");
            p.error(error);
            return p.leaf(SyntaxKind::Error);
        }
        if p.at_any(&[")", "]", "}"]) {
            if self.item_is_damaged {
                p.mute();
            }
            p.error(SyntaxError::new(p.range(0), format!("this {} closes nothing", p.found())));
        } else {
            p.error(SyntaxError::new(p.range(0), format!("expected `;` or `.`, but found {}", p.found())));
        }
        self.item_is_damaged = true;
        let start = p.position();
        p.skip_until(|p| {
            let closes = (p.at("}") && end != End::FullStop) || (p.at(")") && end == End::Parenthesis);
            p.position() > start && (closes || p.at_any(&[";", ".", "{"]) || p.starts_line(0))
        });
        if p.at(";") && !starts_item(p, 1) {
            p.bump();
        }
    }

    /// Says whether it ended in a block, after which `;` is optional.
    fn statement(&mut self) -> bool {
        match self.p.text(0) {
            "if" => self.if_statement(),
            "for" => self.guarded_block(SyntaxKind::For),
            "while" => self.guarded_block(SyntaxKind::While),
            "else" | "elif" => {
                if self.item_is_damaged {
                    self.p.mute();
                }
                let error = SyntaxError::new(
                    self.p.range(0),
                    format!("{} must come right after the `}}` of an `if`", self.p.found()),
                );
                self.p.error(if self.p.previous_text() == ";" {
                    error.help("remove the `;` before it")
                } else {
                    error
                });
                self.p.open(SyntaxKind::If);
                self.branch();
                self.p.close();
            }
            _ => {
                self.fork("|||", |grammar| grammar.fork("|&|", Self::formula));
                return false;
            }
        }
        true
    }

    fn fork(&mut self, operator: &str, branch: impl Fn(&mut Self)) {
        let checkpoint = self.p.checkpoint();
        branch(self);
        if self.p.at(operator) {
            self.p.open_at(checkpoint, SyntaxKind::Fork);
            while self.p.eat(operator) {
                branch(self);
            }
            self.p.close();
        }
    }

    fn formula(&mut self) {
        if !starts_statement(&self.p) {
            if self.item_is_damaged {
                self.p.mute();
            }
            let error = SyntaxError::new(
                self.p.range(0),
                format!("expected a statement, but found {}", self.p.found()),
            );
            return self.p.error(if self.p.at(";") { error.help("remove it") } else { error });
        }
        self.p.open(SyntaxKind::Statement);
        if self.p.eat("!") || self.p.eat("!!") {
            self.literal();
        } else {
            let second: &[&str] = match self.p.text(0) {
                "+" => &["+", "<", ">"],
                "-" => &["+", "-"],
                _ => &[],
            };
            if self.p.at_any(&["?", "+", "-"]) {
                self.p.bump();
            }
            if self.p.at_any(second) {
                self.p.bump();
            }
            if self.p.at("(") && parenthesis_holds_body(&self.p) {
                self.nested(|grammar| {
                    grammar.p.bump();
                    grammar.body(End::Parenthesis);
                    if !grammar.p.eat(")") {
                        grammar.p.missing_closer(")");
                    }
                });
            } else {
                self.within(Place::Statement, Self::expression);
            }
        }
        self.p.close();
    }

    fn if_statement(&mut self) {
        self.p.open(SyntaxKind::If);
        self.branch();
        while self.p.at("elif") || (self.p.at("else") && self.p.text(1) == "if") {
            self.branch();
        }
        if self.p.at("else") {
            self.branch();
        }
        self.p.close();
    }

    fn branch(&mut self) {
        if self.p.at("else") && self.p.text(1) == "if" {
            let error =
                SyntaxError::new(self.p.range(0).cover(self.p.range(1)), "AgentSpeak has no `else if`");
            self.p.repaired(error.help("write `elif`"));
            self.p.leaf(SyntaxKind::Error);
        }
        self.guarded_block(SyntaxKind::Branch);
    }

    /// A keyword, a condition in parentheses unless the keyword is `else`, and a block.
    fn guarded_block(&mut self, kind: SyntaxKind) {
        let (keyword, indent) = (self.p.text(0), self.p.indent(0));
        self.p.open(kind);
        self.p.bump();
        self.nested(|grammar| {
            if keyword != "else" {
                let opened = grammar.p.eat("(");
                if !opened {
                    grammar.p.expected(&format!("`(` around the condition of `{keyword}`"));
                }
                grammar.condition();
                if !grammar.p.eat(")") && opened {
                    grammar.p.missing_closer(")");
                }
            }
            grammar.block(indent);
        });
        self.p.close();
    }

    fn block(&mut self, indent: u32) {
        if !self.p.at("{") {
            self.p.expected("`{`");
            self.p.skip_until(|p| p.at_any(&["{", ";", ".", "}"]) || p.starts_line(0));
            self.item_is_damaged = true;
        }
        let opener = self.p.range(0);
        if !self.p.eat("{") {
            return;
        }
        self.body(End::Block(indent));
        if self.p.at("}") {
            if self.p.starts_line(0) && self.p.indent(0) < indent {
                self.lost_brace.get_or_insert(self.p.gap());
            }
            return self.p.bump();
        }
        if self.item_is_damaged {
            self.p.mute();
        }
        self.p.error(match self.lost_brace {
            Some(gap) => SyntaxError::new(gap, "missing `}` to close this block"),
            None if self.p.at(".") => {
                SyntaxError::new(self.p.gap(), "missing `}` before the `.` that ends the plan")
            }
            None => SyntaxError::new(opener, "this `{` is never closed"),
        });
    }
}
