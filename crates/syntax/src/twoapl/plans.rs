//! Plans: actions, tests and control flow.

use super::sections::starts_rule;
use super::{Grammar, at_section_end};
use crate::parser::{LOOKAHEAD, Parser};
use crate::{SyntaxError, SyntaxKind};

fn starts_action(p: &Parser<'_>) -> bool {
    (matches!(p.kind(0), SyntaxKind::Atom | SyntaxKind::Variable) && !p.at_any(&["else", "then", "do"]))
        || p.at_any(&["@", "[", "{", "(", "!", "+", "-"])
}

/// `B(`, `G(`, `P(` or `!G(`, perhaps after `instance.`
fn starts_test(p: &Parser<'_>) -> bool {
    let letter = if p.text(1) == "." { 2 } else { 0 };
    match p.text(letter) {
        "B" | "G" | "P" => p.text(letter + 1) == "(",
        "!" => p.text(letter + 1) == "G",
        _ => false,
    }
}

/// The older dialect's `query?`
fn starts_question(p: &Parser<'_>) -> bool {
    let mut ahead = 0;
    while ahead < LOOKAHEAD {
        ahead = match p.text(ahead) {
            "?" => return true,
            "(" | "[" => p.after_group(ahead).unwrap_or(LOOKAHEAD),
            ";" | "{" | "}" | "]" | "," | "<-" | "" => return false,
            _ => ahead + 1,
        };
    }
    false
}

/// The head of a PR-rule that has branches, or that goes on in further lines.
fn starts_long_head(p: &Parser<'_>) -> bool {
    let mut ahead = 0;
    while ahead < LOOKAHEAD {
        let before = ahead.checked_sub(1).map(|before| p.text(before));
        let is_branch = matches!(before, Some("then" | "else" | "do"));
        ahead = match p.text(ahead) {
            "<-" => return ahead > 0,
            "{" if !is_branch => return false,
            "(" | "[" | "{" => p.after_group(ahead).unwrap_or(LOOKAHEAD),
            "}" | "|" | ")" | "]" | "" => return false,
            "then" | "else" | "do" => ahead + 1,
            _ if p.starts_line(ahead) && !is_branch && !matches!(before, None | Some(";")) => return false,
            _ => ahead + 1,
        };
    }
    false
}

impl Grammar<'_> {
    /// Actions up to `closer`. With none, up to the next rule, plan or section.
    pub(super) fn sequence(&mut self, closer: Option<&str>) {
        self.p.open(SyntaxKind::Body);
        let in_head = closer == Some("<-");
        let ends = |p: &Parser<'_>| {
            at_section_end(p)
                || p.at_any(&["}", "]", "<-"])
                || (!in_head && p.starts_line(0) && starts_rule(p))
        };
        if ends(&self.p) {
            self.p.expected("an action (such as `skip`)");
        }
        while !ends(&self.p) {
            let start = self.p.position();
            let is_rule_block = closer.is_none() && (self.p.at("{") || self.lost_brace());
            self.action();
            let p = &mut self.p;
            if !self.newer && p.eat(";") {
                if at_section_end(p)
                    || p.at_any(&["}", "]", "<-"])
                    || (closer.is_none() && p.starts_line(0) && starts_rule(p))
                {
                    let error =
                        SyntaxError::new(p.previous_range(), "no action follows this `;`").replace_with("");
                    p.repaired(error.help("remove it: here `;` stands between actions"));
                }
            } else if ends(p)
                || (closer.is_none()
                    && !self.newer
                    && (is_rule_block || p.at_any(&[",", ":"]) || starts_rule(p) || starts_long_head(p)))
            {
                break;
            } else if p.position() == start || !starts_action(p) {
                let error = SyntaxError::new(p.range(0), format!("{} cannot stand here", p.found()));
                p.error(match p.text(0) {
                    "else" if p.previous_text() == ";" => error.help("remove the `;` before it"),
                    "," => error.help("actions are separated by `;`"),
                    ";" => error.help("remove it"),
                    _ => error,
                });
                let stray = p.position();
                p.skip_until(|p| {
                    p.position() > stray && (ends(p) || p.previous_text() == ";" || p.at_any(&["{", "["]))
                });
            } else if !self.newer {
                self.missing_semicolon();
            }
        }
        self.p.close();
    }

    fn missing_semicolon(&mut self) {
        let error = SyntaxError::new(self.p.gap(), "missing `;` after this action").replace_with(";");
        let next_is_whole = self.p.starts_line(0) && !self.p.at_any(&["(", "{"]) && !starts_rule(&self.p);
        if self.p.lexical_cause().is_none() && (next_is_whole || self.p.at("}")) {
            self.p.repaired(error);
        } else {
            self.p.error(error);
        }
    }

    /// A block, or one action.
    pub(super) fn branch_body(&mut self) {
        self.p.open(SyntaxKind::Body);
        self.action();
        self.p.close();
    }

    /// Whether a body starts here without the `{` that a `}` further on needs.
    fn lost_brace(&self) -> bool {
        let p = &self.p;
        if p.at("{") || !matches!(p.previous_text(), "|" | "then" | "else" | "do" | ")") || p.is_muted() {
            return false;
        }
        let rule =
            (0..LOOKAHEAD).take_while(|&ahead| p.text(ahead) != "<-" && p.kind(ahead) != SyntaxKind::Header);
        let mut depth = self.open_braces;
        rule.map(|ahead| p.text(ahead)).any(|text| {
            depth += isize::from(text == "{") - isize::from(text == "}");
            depth < 0
        })
    }

    fn action(&mut self) {
        match self.p.text(0) {
            _ if self.lost_brace() => self.nested(|grammar| grammar.block(SyntaxKind::Braced, "}")),
            "{" => self.nested(|grammar| grammar.block(SyntaxKind::Braced, "}")),
            "[" => self.nested(|grammar| grammar.block(SyntaxKind::Atomic, "]")),
            "if" => self.nested(|grammar| grammar.control(SyntaxKind::If, "then")),
            "while" => self.nested(|grammar| grammar.control(SyntaxKind::While, "do")),
            _ if !starts_action(&self.p) => self.p.expected("an action"),
            _ => {
                let is_update = self.p.at_any(&["+", "-"]);
                self.simple_action();
                // One statement may hold several updates.
                let goes_on = is_update && self.p.at_any(&["+", "-"]);
                if self.newer && !goes_on && !self.p.eat(";") {
                    self.missing_semicolon();
                }
            }
        }
    }

    fn block(&mut self, kind: SyntaxKind, closer: &str) {
        self.p.open(kind);
        if !self.p.eat(if closer == "}" { "{" } else { "[" }) {
            self.p.error(SyntaxError::new(self.p.gap(), "missing `{`"));
        }
        self.open_braces += isize::from(closer == "}");
        self.sequence(Some(closer));
        self.open_braces -= isize::from(closer == "}");
        if !self.p.eat(closer) {
            self.p.missing_closer(closer);
        }
        self.p.close();
    }

    fn control(&mut self, kind: SyntaxKind, keyword: &str) {
        self.p.open(kind);
        self.p.bump_as(SyntaxKind::Keyword);
        self.test();
        if self.p.at(keyword) {
            self.p.bump_as(SyntaxKind::Keyword);
        } else if !self.newer {
            self.p.expected(&format!("`{keyword}`"));
        }
        self.branch_body();
        if kind == SyntaxKind::If && self.p.at("else") {
            self.p.bump_as(SyntaxKind::Keyword);
            self.branch_body();
        }
        self.p.close();
    }

    fn simple_action(&mut self) {
        if self.p.at("@") {
            self.external_action();
        } else if self.p.at_any(&["+", "-"]) {
            if !self.newer {
                let error =
                    SyntaxError::new(self.p.range(0), "only the newer 2APL dialect updates beliefs directly");
                self.p.repaired(error.help("declare an update under `BeliefUpdates:` and call it"));
            }
            self.p.open(SyntaxKind::DirectUpdate);
            self.p.bump();
            self.updated_belief();
            self.p.close();
        } else if !self.newer && starts_question(&self.p) {
            self.p.open(SyntaxKind::Test);
            self.p.open(SyntaxKind::TestPart);
            self.formula();
            self.p.expect("?");
            self.p.close();
            self.p.close();
        } else if (starts_test(&self.p) && !self.calls_update()) || self.p.at_any(&["(", "!"]) {
            self.test();
        } else {
            self.p.open(SyntaxKind::Action);
            self.receiver();
            self.named_action();
            self.p.close();
        }
    }

    /// `-(wet)` is `-wet`.
    fn updated_belief(&mut self) {
        if !self.p.at("(") {
            return self.atom("a belief");
        }
        self.nested(|grammar| {
            grammar.p.open(SyntaxKind::Parenthesized);
            grammar.p.bump();
            grammar.updated_belief();
            if !grammar.p.eat(")") {
                grammar.p.missing_closer(")");
            }
            grammar.p.close();
        });
    }

    /// A belief update may be named `B`, `G` or `P`. Its call is told from a test by not having one argument.
    fn calls_update(&self) -> bool {
        let p = &self.p;
        let mut ahead = 2;
        while ahead < LOOKAHEAD && !matches!(p.text(ahead), "," | ")" | "") {
            ahead = if matches!(p.text(ahead), "(" | "[") {
                p.after_group(ahead).unwrap_or(LOOKAHEAD)
            } else {
                ahead + 1
            };
        }
        self.updates.iter().any(|name| p.at(name)) && (ahead == 2 || p.text(ahead) == ",")
    }

    fn receiver(&mut self) {
        let goes_on = self.p.touches_previous(2) || (!self.p.starts_line(2) && self.p.text(3) == "(");
        if self.p.text(1) == "." && goes_on && self.p.kind(0) != SyntaxKind::Punct {
            self.p.open(SyntaxKind::Receiver);
            self.p.leaf(SyntaxKind::Literal);
            self.p.bump();
            self.p.close();
        }
    }

    fn named_action(&mut self) {
        let name = self.p.text(0);
        let is_plan_variable = self.p.kind(0) == SyntaxKind::Variable && self.p.text(1) != "(";
        if name == "skip" || is_plan_variable {
            return self.p.leaf(SyntaxKind::Literal);
        }
        let takes_test = matches!(name, "include" | "seclude" | "execute");
        self.call_with(|grammar| {
            if takes_test && starts_test(&grammar.p) {
                grammar.test();
            } else {
                grammar.formula();
                grammar.norm();
            }
        });
    }

    fn external_action(&mut self) {
        self.p.open(SyntaxKind::ExternalAction);
        self.p.bump();
        if self.p.kind(0) == SyntaxKind::Atom {
            self.call();
        } else {
            self.p.expected("the name of an environment");
        }
        self.p.close();
    }

    fn test(&mut self) {
        self.p.open(SyntaxKind::Test);
        self.test_part();
        while self.p.at_any(&["&", "&&", "and"]) {
            let proper = if self.newer { "&&" } else { "&" };
            if !self.p.at(proper) {
                self.p.repaired(SyntaxError::new(
                    self.p.range(0),
                    format!("here tests are joined by `{proper}`"),
                ));
            }
            self.p.bump();
            self.test_part();
        }
        self.p.close();
    }

    fn test_part(&mut self) {
        self.p.open(SyntaxKind::TestPart);
        self.receiver();
        let has_letter = starts_test(&self.p);
        if has_letter {
            self.p.eat("!");
            self.p.bump_as(SyntaxKind::Keyword);
        } else if !(self.newer && self.p.at("(")) {
            self.p.expected("a test, such as `B(query)` or `G(query)`");
        }
        if self.p.at("(") {
            self.nested(|grammar| {
                grammar.p.bump();
                if !has_letter && starts_test(&grammar.p) {
                    grammar.test();
                } else {
                    grammar.formula();
                }
                if grammar.p.at(",") && grammar.p.closes_with(")") {
                    grammar.p.error(SyntaxError::new(
                        grammar.p.range(0),
                        "conditions are joined by `and`, not `,`",
                    ));
                    while grammar.p.eat(",") {
                        grammar.formula();
                    }
                }
                if !grammar.p.eat(")") {
                    grammar.p.missing_closer(")");
                }
            });
        } else if has_letter {
            self.p.expected("`(`");
        } else if super::terms::starts_term(&self.p) {
            self.formula();
        }
        self.p.close();
    }
}
