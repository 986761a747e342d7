//! Directives, beliefs, goals and plans.

use super::lookahead::{
    arrow_ahead, continues_body, is_short_item, starts_item, starts_literal, starts_statement,
};
use super::{Grammar, Place};
use crate::{Dialect, SyntaxError, SyntaxKind};

impl Grammar<'_> {
    pub(super) fn items(&mut self, in_block: bool) {
        while !(self.p.at_end() || (in_block && self.at_directive_end())) {
            self.item(Self::any_item);
        }
    }

    fn at_directive_end(&self) -> bool {
        (self.p.at("{") && self.p.text(1) == "end") || (self.p.at("end") && self.p.text(1) == "}")
    }

    /// Parses one item, and after a slip skips to where the next surely starts.
    fn item(&mut self, parse: fn(&mut Self)) {
        let (start, indent) = (self.p.position(), self.p.indent(0));
        self.p.unmute();
        (self.item_indent, self.item_is_damaged, self.lost_brace) = (indent, false, None);
        parse(self);
        if self.p.is_muted() {
            self.p.skip_until(|p| {
                let ended = matches!(p.previous_text(), "." | "}");
                let fresh_line = p.starts_line(0) && p.indent(0) <= indent;
                p.position() > start
                    && ((starts_item(p, 0) && (ended || p.starts_line(0)))
                        || (fresh_line && is_short_item(p, 0))
                        || (fresh_line && ended && !p.at("}") && !continues_body(p, 0)))
            });
        }
    }

    fn any_item(&mut self) {
        match self.p.text(0) {
            "{" => self.directive(),
            "!" => self.initial_goal(),
            "@" | "+" | "-" | "^" => self.plan(),
            _ if starts_literal(&self.p, 0) => self.belief(),
            _ if self.p.kind(0) == SyntaxKind::BadChar => self.p.leaf(SyntaxKind::Error),
            _ => {
                let message = format!("expected a belief, goal or plan, but found {}", self.p.found());
                let help = "a belief starts with a name, a goal with `!`, and a plan with `+`, `-` or `@`";
                self.p.error(SyntaxError::new(self.p.range(0), message).help(help));
            }
        }
    }

    fn directive(&mut self) {
        let checkpoint = self.p.checkpoint();
        let start = self.p.range(0).start();
        if self.at_directive_end() {
            self.directive_end();
            let error = SyntaxError::new(self.p.since(start).0, "this `{ end }` closes nothing");
            return self.p.repaired(error.help("remove it, or open a block with `{ begin … }`"));
        }
        self.p.open(SyntaxKind::Directive);
        self.p.bump();
        let opens_block = self.p.at("begin");
        if opens_block {
            self.p.bump_as(SyntaxKind::Keyword);
        }
        if self.p.kind(0) == SyntaxKind::Atom {
            self.literal();
        } else {
            self.p.expected("a directive, such as `include(\"file.asl\")`");
        }
        if !self.p.eat("}") {
            self.p.error(SyntaxError::new(self.p.gap(), "missing `}` at the end of this directive"));
        }
        self.p.close();
        let head = self.p.since(start).0;
        if self.p.at(".") || self.p.at(";") {
            let error = SyntaxError::new(
                self.p.range(0),
                format!("a directive takes no {} after it", self.p.found()),
            );
            self.p.repaired(error.help("remove it"));
            self.p.leaf(SyntaxKind::Error);
        }
        if opens_block && self.p.descend() {
            self.p.open_at(checkpoint, SyntaxKind::DirectiveBlock);
            if self.p.is_muted() {
                self.p.skip_until(|p| p.starts_line(0));
            }
            self.items(true);
            if self.p.at_end() {
                self.p.error(
                    SyntaxError::new(head, "this block is never closed")
                        .help("add `{ end }` after its last plan"),
                );
            } else {
                self.p.unmute();
                self.directive_end();
            }
            self.p.close();
            self.p.ascend();
        }
    }

    fn directive_end(&mut self) {
        self.p.open(SyntaxKind::DirectiveEnd);
        if !self.p.eat("{") {
            self.p.error(SyntaxError::new(self.p.range(0), "missing `{` before `end`"));
        }
        self.p.bump_as(SyntaxKind::Keyword);
        self.p.expect("}");
        self.p.close();
    }

    fn belief(&mut self) {
        self.p.open(SyntaxKind::Belief);
        self.literal();
        let is_rule = self.p.at(":-");
        if self.p.at_any(&["<-", ":"]) {
            let error =
                SyntaxError::new(self.p.range(0), format!("{} cannot follow a belief", self.p.found()));
            self.p.error(error.help("a plan starts with `+`, `-` or `+!`; a rule is written `head :- body`"));
        }
        if is_rule {
            self.p.bump();
            self.within(Place::Rule, Self::condition);
        }
        self.full_stop(if is_rule { "rule" } else { "belief" });
        self.p.close();
    }

    fn initial_goal(&mut self) {
        self.p.open(SyntaxKind::InitialGoal);
        self.p.bump();
        self.literal();
        if self.p.at_any(&["<-", ":"]) {
            let error = SyntaxError::new(
                self.p.range(0),
                format!("{} cannot follow an initial goal", self.p.found()),
            );
            self.p.error(error.help("a plan for this goal starts with `+!`"));
        }
        self.full_stop("goal");
        self.p.close();
    }

    fn plan(&mut self) {
        self.p.open(SyntaxKind::Plan);
        if self.p.at("@") {
            self.label(false);
        }
        self.trigger();
        self.within(Place::Context, Self::context);
        if self.p.at("<:") {
            self.p.open(SyntaxKind::GoalCondition);
            self.p.bump();
            self.within(Place::Context, Self::condition);
            self.p.close();
        }
        if self.arrow() {
            self.plan_body();
        }
        if self.item_is_damaged {
            self.p.mute();
        }
        self.full_stop("plan");
        if self.p.at("{") && matches!(self.p.text(1), "}" | "@" | "+" | "-" | "^") {
            self.sub_plans();
        }
        self.p.close();
    }

    /// Takes `<-`, or finds that it was lost. Says whether a body follows.
    fn arrow(&mut self) -> bool {
        if self.p.eat("<-") {
            return true;
        }
        if self.p.at(".") || self.p.at_end() || self.at_next_item() {
            return false;
        }
        if self.p.at("{") {
            let error = SyntaxError::new(self.p.range(0), "expected `<-` or `.` before `{`");
            self.p.error(error.help("a body follows `<-` without braces; sub-plans follow the plan's `.`"));
            self.p.skip_until({
                let end = self.p.position() + self.p.after_group(0).unwrap_or(1);
                move |p| p.position() >= end
            });
            return false;
        }
        let arrow = arrow_ahead(&self.p);
        if self.p.at(":-") {
            let cure = if arrow.is_some() { "`:` before its context" } else { "`<-` before its body" };
            self.p.error(
                SyntaxError::new(self.p.range(0), "`:-` belongs to rules").help(format!("a plan has {cure}")),
            );
        } else if arrow.is_none() && starts_statement(&self.p) {
            self.p.error(
                SyntaxError::new(self.p.gap(), "missing `<-` before the plan's body").replace_with(" <-"),
            );
            return true;
        } else if starts_literal(&self.p, 0) || self.p.at_any(&["not", "("]) {
            self.p.error(
                SyntaxError::new(self.p.gap(), "missing `:` before the plan's context").replace_with(" :"),
            );
        } else {
            self.p.error(SyntaxError::new(
                self.p.range(0),
                format!("expected `<-` or `.`, but found {}", self.p.found()),
            ));
        }
        let end = self.p.position() + arrow.unwrap_or(0);
        self.p.skip_until(|p| p.position() >= end);
        self.p.eat("<-");
        true
    }

    fn sub_plans(&mut self) {
        if !self.p.descend() {
            return;
        }
        let (opener, indent) = (self.p.range(0), self.item_indent);
        self.p.open(SyntaxKind::SubPlans);
        self.p.bump();
        while self.p.at_any(&["@", "+", "-", "^"]) {
            self.item(Self::plan);
        }
        if !self.p.eat("}") {
            self.p.error(
                SyntaxError::new(opener, "these sub-plans are never closed")
                    .help("add `}` after the last one"),
            );
        }
        self.p.close();
        self.p.ascend();
        self.item_indent = indent;
    }

    pub(super) fn label(&mut self, in_term: bool) {
        self.p.open(SyntaxKind::Label);
        self.p.bump();
        let named = self.p.kind(0) == SyntaxKind::Atom || (in_term && self.p.kind(0) == SyntaxKind::Variable);
        if self.p.at("[") {
            self.list();
        } else if named {
            if self.p.text(1) == "::" {
                let error = SyntaxError::new(
                    self.p.range(0).cover(self.p.range(1)),
                    "a label takes no namespace prefix",
                );
                self.p.repaired(error.help("it is in the namespace of the block or module around it"));
            } else if self.p.text(1) == "(" && self.dialect == Dialect::Jason3 {
                let error = SyntaxError::new(self.p.range(1), "since Jason 3, a label takes no arguments");
                self.p.repaired(error.help("give annotations instead, as in `@name[key(value)]`"));
            }
            self.literal();
        } else {
            self.p.expected("a label that starts with a small letter");
            if self.p.kind(0) == SyntaxKind::Variable {
                self.literal();
            }
        }
        self.p.close();
    }

    pub(super) fn trigger(&mut self) {
        self.p.open(SyntaxKind::Trigger);
        if self.p.at_any(&["+", "-", "^"]) {
            self.p.bump();
        } else {
            self.p.expected("a trigger, such as `+!goal` or `+belief`");
        }
        if self.p.at_any(&["!", "?"]) {
            self.p.bump();
        }
        self.literal();
        self.p.close();
    }

    pub(super) fn context(&mut self) {
        if self.p.at(":") {
            self.p.open(SyntaxKind::Context);
            self.p.bump();
            self.condition();
            self.p.close();
        }
    }

    /// Whether the cursor is surely past the current item.
    pub(super) fn at_next_item(&self) -> bool {
        let p = &self.p;
        starts_item(p, 0) || (p.starts_line(0) && p.indent(0) <= self.item_indent && is_short_item(p, 0))
    }

    fn full_stop(&mut self, item: &str) {
        let p = &mut self.p;
        if p.eat(".") {
            return;
        }
        if p.at_any(&[";", ","]) && (p.starts_line(1) || p.kind(1) == SyntaxKind::Atom) {
            let error = SyntaxError::new(p.range(0), format!("a {item} ends with `.`, not {}", p.found()))
                .replace_with(".");
            p.error(error);
            p.leaf(SyntaxKind::Error);
        } else if p.kind(0) == SyntaxKind::Atom && p.text(0).starts_with('.') && p.touches_previous(0) {
            let error = SyntaxError::new(p.range(0), format!("{} reads as one name", p.found()));
            p.error(error.help(format!("put a space after the `.` that ends the {item}")));
        } else if p.starts_line(0) || starts_item(p, 0) || is_short_item(p, 0) {
            p.error(
                SyntaxError::new(p.gap(), format!("missing `.` at the end of this {item}")).replace_with("."),
            );
        } else {
            p.expected(&format!("`.` at the end of this {item}"));
        }
    }
}
