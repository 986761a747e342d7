//! The sections of a module, and their entries.

use super::{Grammar, SectionKind, at_file_name, at_section_end, file_name};
use crate::parser::{LOOKAHEAD, Parser};
use crate::{SyntaxError, SyntaxKind};

impl Grammar<'_> {
    pub(super) fn section(&mut self) {
        self.p.unmute();
        let (written, range) = (self.p.text(0), self.p.range(0));
        let known =
            SectionKind::of_header(written, self.newer).filter(|_| self.p.kind(0) == SyntaxKind::Header);
        let Some((kind, spelling)) = known else {
            let error =
                SyntaxError::new(range, format!("expected a section header, but found {}", self.p.found()));
            self.p.error(error.help(if self.newer {
                "the sections are include, beliefs, beliefupdates, goals, plans, pgrules, pcrules and prrules"
            } else {
                "the sections are Include, Interface, Beliefs, BeliefUpdates, Goals, Plans, PG-rules, PC-rules and PR-rules"
            }));
            let start = self.p.position();
            return self.p.skip_until(|p| p.position() > start && at_section_end(p));
        };
        if spelling != written {
            self.p.repaired(SyntaxError::new(range, format!("this header is spelt `{spelling}`")));
        }
        self.p.open(SyntaxKind::Section);
        self.p.bump();
        self.entries(kind);
        self.p.close();
    }

    pub(super) fn entries(&mut self, kind: SectionKind) {
        self.prolog = kind == SectionKind::Beliefs;
        while !at_section_end(&self.p) {
            let (start, indent) = (self.p.position(), self.p.indent(0));
            self.p.unmute();
            match kind {
                SectionKind::Include => self.include(),
                SectionKind::Interface => self.interface_entry(),
                SectionKind::BeliefUpdates => self.belief_update(),
                SectionKind::Beliefs => self.clause(),
                SectionKind::Goals | SectionKind::Norms => self.goal(kind),
                SectionKind::Plans => self.initial_plan(),
                SectionKind::PgRules | SectionKind::PcRules | SectionKind::PrRules => self.rule(kind),
            }
            if self.p.is_muted() || self.p.position() == start {
                self.p.skip_until(|p| {
                    p.position() > start && (at_section_end(p) || starts_entry(p, kind, indent))
                });
            }
        }
    }

    fn include(&mut self) {
        if !at_file_name(&self.p) {
            return self.p.expected("the name of a module or file");
        }
        file_name(&mut self.p);
        // The thesis's grammar has no commas here, and its examples do.
        if self.p.at(",") {
            self.comma("modules");
        } else if self.newer && !self.p.eat(";") {
            self.p.error(
                SyntaxError::new(self.p.gap(), "missing `;` after the included files").replace_with(";"),
            );
        } else if self.p.at(";") {
            self.p.error(
                SyntaxError::new(self.p.range(0), "`Include:` takes no `;`")
                    .replace_with("")
                    .help("remove it"),
            );
        }
    }

    fn interface_entry(&mut self) {
        self.p.open(SyntaxKind::InterfaceEntry);
        self.atom("an interface entry, such as `at(Pos)`");
        self.p.close();
        self.comma("interface entries");
    }

    /// The comma between two entries of a section.
    fn comma(&mut self, entries: &str) {
        let p = &mut self.p;
        if p.eat(",") {
            if at_section_end(p) {
                p.error(
                    SyntaxError::new(p.previous_range(), "nothing follows this `,`")
                        .replace_with("")
                        .help("remove it"),
                );
            }
        } else if p.at_any(&[".", ";"]) {
            p.error(SyntaxError::new(
                p.range(0),
                format!("{entries} are separated by `,`, and nothing ends the last"),
            ));
        } else if p.starts_line(0) && !at_section_end(p) {
            p.error(SyntaxError::new(p.gap(), format!("missing `,` between these {entries}")));
        } else if !at_section_end(p) {
            p.expected("`,`");
        }
    }

    fn belief_update(&mut self) {
        self.p.open(SyntaxKind::BeliefUpdate);
        self.braced_formulas(SyntaxKind::Condition, "`{` and the update's precondition");
        if self.p.kind(0) == SyntaxKind::Atom {
            self.p.repaired(SyntaxError::new(
                self.p.range(0),
                "the name of a belief update starts with a capital",
            ));
        }
        if matches!(self.p.kind(0), SyntaxKind::Atom | SyntaxKind::Variable) {
            self.updates.extend(["B", "G", "P"].into_iter().filter(|letter| self.p.at(letter)));
            self.call();
        } else {
            self.p.expected("the update's name, such as `Move(X)`");
        }
        self.braced_formulas(SyntaxKind::Effects, "`{` and the update's effects");
        self.p.close();
    }

    fn braced_formulas(&mut self, kind: SyntaxKind, what: &str) {
        self.p.open(kind);
        if !self.p.eat("{") {
            self.p.expected(what);
        }
        if !self.p.eat("}") {
            Parser::comma_separated(self, "}", super::terms::starts_term, Self::formula);
        }
        self.p.close();
    }

    fn clause(&mut self) {
        let indent = self.p.indent(0);
        self.p.open(SyntaxKind::Belief);
        let mut is_rule = self.p.at_any(&[":-", "?-"]);
        if !is_rule {
            self.atom("a fact or rule");
            is_rule = self.p.at(":-");
        }
        if is_rule {
            self.p.bump();
            self.clause_body();
        }
        let p = &mut self.p;
        if p.at_any(&[",", ";"]) {
            p.error(
                SyntaxError::new(p.range(0), format!("a fact ends with `.`, not {}", p.found()))
                    .replace_with("."),
            );
        } else if is_rule && super::terms::starts_term(p) && (!p.starts_line(0) || p.indent(0) > indent) {
            p.error(SyntaxError::new(p.gap(), "missing `,` between these conditions"));
        } else if p.starts_line(0) && !p.at(".") {
            p.error(SyntaxError::new(p.gap(), "missing `.` at the end of this belief").replace_with("."));
        } else {
            p.expect(".");
        }
        p.close();
    }

    /// A declaration, such as `dynamic seen/1`, is a prefix operator.
    fn clause_body(&mut self) {
        if !self.p.at_any(&["dynamic", "discontiguous", "multifile"]) || self.p.kind(1) != SyntaxKind::Atom {
            return self.formula();
        }
        self.p.open(SyntaxKind::Unary);
        self.p.bump();
        self.formula();
        self.p.close();
    }

    fn goal(&mut self, section: SectionKind) {
        self.p.open(if section == SectionKind::Goals { SyntaxKind::Goal } else { SyntaxKind::Norm });
        self.formula();
        self.norm();
        self.p.close();
        if !self.newer {
            self.comma("goals");
        } else if !self.p.eat(",") && !self.p.eat(".") {
            self.p.error(SyntaxError::new(self.p.gap(), "missing `.` after this goal").replace_with("."));
        }
    }

    /// N-2APL's `: deadline`, `>> priority` and `-> sanction`.
    pub(super) fn norm(&mut self) {
        while !self.newer && self.p.at_any(&[":", "::", ">>", "->"]) {
            self.p.open(SyntaxKind::Norm);
            self.p.bump();
            self.formula();
            self.p.close();
        }
    }

    fn initial_plan(&mut self) {
        self.sequence(None);
        if !self.newer {
            self.comma("plans");
        } else if !at_section_end(&self.p) {
            self.p.error(SyntaxError::new(
                self.p.range(0),
                format!("expected an action, but found {}", self.p.found()),
            ));
        }
    }

    fn rule(&mut self, section: SectionKind) {
        self.p.open(SyntaxKind::Rule);
        if !(section == SectionKind::PgRules && self.p.at("<-")) {
            self.p.open(SyntaxKind::RuleHead);
            match section {
                SectionKind::PgRules => self.formula(),
                SectionKind::PcRules => self.atom("a rule, such as `go(X) <- true | { … }`"),
                _ => self.sequence(Some("<-")),
            }
            self.p.close();
        }
        if !self.p.eat("<-") {
            self.p.expected("`<-` and the rule's guard");
            self.skip_to_body();
        }
        if !self.p.at("{") && !self.p.at("|") {
            self.p.open(SyntaxKind::Condition);
            self.formula();
            self.p.close();
        } else {
            self.p.expected("a guard (such as `true`)");
        }
        if self.p.at(",") {
            self.p.error(
                SyntaxError::new(self.p.range(0), "conditions are joined by `and`, not `,`")
                    .replace_with(" and"),
            );
        } else if !self.p.at("|") {
            self.p.expected("`|` before the rule's plan");
        }
        self.skip_to_body();
        self.p.eat("|");
        if self.newer {
            self.branch_body();
        } else {
            self.sequence(None);
            self.norm();
        }
        self.p.close();
    }

    fn skip_to_body(&mut self) {
        self.p.skip_until(|p| p.at_any(&["|", "{"]) || at_section_end(p) || p.starts_line(0));
    }
}

/// Whether a rule's `<-` comes before anything that only a plan holds.
pub(super) fn starts_rule(p: &Parser<'_>) -> bool {
    let mut ahead = 0;
    while ahead < LOOKAHEAD && (ahead == 0 || !p.starts_line(ahead) || p.text(ahead) == "<-") {
        ahead = match p.text(ahead) {
            "<-" => return true,
            "(" | "[" => p.after_group(ahead).unwrap_or(LOOKAHEAD),
            "{" | "}" | "|" | ")" | "]" | "" => return false,
            _ => ahead + 1,
        };
    }
    false
}

/// Where parsing can surely go on after a slip in an entry with this indentation.
fn starts_entry(p: &Parser<'_>, section: SectionKind, indent: u32) -> bool {
    let at_margin = p.starts_line(0) && p.indent(0) <= indent;
    match section {
        SectionKind::Include | SectionKind::Plans => false,
        SectionKind::BeliefUpdates => {
            let name = p.after_group(0).filter(|_| p.starts_line(0) && p.at("{"));
            name.is_some_and(|name| p.kind(name) == SyntaxKind::Variable)
        }
        SectionKind::Beliefs => at_margin && p.kind(0) == SyntaxKind::Atom,
        SectionKind::Interface | SectionKind::Goals | SectionKind::Norms => {
            at_margin && p.kind(0) == SyntaxKind::Atom
        }
        SectionKind::PgRules | SectionKind::PcRules | SectionKind::PrRules => {
            p.starts_line(0) && starts_rule(p) && (!p.at("<-") || p.previous_text() == "}")
        }
    }
}
