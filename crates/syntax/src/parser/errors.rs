//! Reporting slips, and guessing at their causes.

use super::{LOOKAHEAD, MAX_ERRORS, Parser};
use crate::lexeme;
use crate::{SyntaxError, SyntaxKind};

fn quote(text: &str) -> String {
    let short: String = text.chars().take_while(|c| !c.is_control()).take(24).collect();
    if short.len() < text.len() { format!("`{short}…`") } else { format!("`{text}`") }
}

impl<'t> Parser<'t> {
    pub(super) fn report(&mut self, error: SyntaxError) {
        self.record(error);
        self.muted = true;
    }

    /// Reports a slip whose cure is certain, so the parse goes on as if it were cured.
    pub fn repaired(&mut self, error: SyntaxError) {
        if !self.muted && self.lost_quote().is_some() { self.error(error) } else { self.record(error) }
    }

    pub(super) fn record(&mut self, error: SyntaxError) {
        self.slips += 1;
        let is_repeated = self.errors.last().is_some_and(|last| last.range == error.range);
        if self.muted || is_repeated || self.silent_from.is_some() {
            return;
        }
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        } else {
            self.errors.push(SyntaxError::too_many(error.range));
            self.fall_silent();
        }
    }

    pub(super) fn fall_silent(&mut self) {
        self.silent_from.get_or_insert(self.range(0).start());
    }

    /// Reports a slip, and mutes. A malformed token at the cursor, or a lost quote later on
    /// the line, is the likelier cause and is reported instead.
    pub fn error(&mut self, error: SyntaxError) {
        let cause = if self.muted { None } else { self.lexical_cause() };
        self.report(cause.unwrap_or(error));
    }

    pub fn lexical_cause(&self) -> Option<SyntaxError> {
        lexeme::fault(self.token(self.lost_quote().unwrap_or(0)).lexeme, self.text)
    }

    fn rest_of_line(&self) -> impl Iterator<Item = usize> {
        (0..LOOKAHEAD).take_while(|&ahead| !self.starts_line(ahead))
    }

    fn lost_quote(&self) -> Option<usize> {
        self.rest_of_line().find(|&ahead| self.kind(ahead) == SyntaxKind::UnclosedString)
    }

    /// Called at a logical operator. After a bare argument, as in `at(X, Y & …`, one is rarely meant.
    pub fn note_logical_operator(&mut self) {
        let before = |back: usize| self.position.checked_sub(back).map(|index| self.tokens[index].lexeme);
        let (Some(name), Some(separator), Some(operand)) = (before(3), before(2), before(1)) else { return };
        let is_argument = match &self.text[separator.range] {
            "(" => name.kind == SyntaxKind::Atom,
            text => text == ",",
        };
        if is_argument && operand.kind != SyntaxKind::Punct {
            self.lost_parenthesis.get_or_insert(self.gap());
        }
    }

    /// Says that `what` should come next. If the line has ended, the place is its end.
    pub fn expected(&mut self, what: &str) {
        let error = self.expectation(what);
        self.error(error);
    }

    pub fn expectation(&self, what: &str) -> SyntaxError {
        if self.starts_line(0) && self.position > 0 {
            SyntaxError::new(self.gap(), format!("expected {what} after {}", quote(self.previous_text())))
        } else {
            SyntaxError::new(self.range(0), format!("expected {what}, but found {}", self.found()))
        }
    }

    pub fn found(&self) -> String {
        if self.at_end() { "the end of the file".to_owned() } else { quote(self.text(0)) }
    }

    pub fn expect(&mut self, text: &str) -> bool {
        let found = self.eat(text);
        if !found {
            self.expected(&format!("`{text}`"));
        }
        found
    }

    pub fn slips(&self) -> usize {
        self.slips
    }

    pub fn is_muted(&self) -> bool {
        self.muted
    }

    pub fn mute(&mut self) {
        self.muted = true;
    }

    pub fn unmute(&mut self) {
        (self.muted, self.lost_parenthesis) = (false, None);
    }

    /// Parses `element`s between commas, through `closer`. The opener is already taken.
    /// A token that `starts` an element where a comma belongs is taken as the next one.
    pub fn comma_separated<G: AsMut<Parser<'t>>>(
        grammar: &mut G,
        closer: &str,
        starts: impl Fn(&Parser<'t>) -> bool,
        mut element: impl FnMut(&mut G),
    ) {
        loop {
            let before = grammar.as_mut().position;
            element(grammar);
            let p = grammar.as_mut();
            if p.eat(",") {
                continue;
            }
            if p.eat(closer) {
                return;
            }
            let closes_later = if p.at(";") { p.line_closes_with(closer) } else { p.closes_with(closer) };
            if closes_later && starts(p) && p.position > before {
                p.error(SyntaxError::new(p.gap(), format!("missing `,` before {}", p.found())));
            } else if closes_later {
                p.error(SyntaxError::new(
                    p.range(0),
                    format!("expected `,` or `{closer}`, but found {}", p.found()),
                ));
                p.leaf(SyntaxKind::Error);
            } else {
                p.missing_closer(closer);
                return;
            }
        }
    }

    pub fn missing_closer(&mut self, closer: &str) {
        if self.at_any(&[")", "]"]) && !self.closes_with(closer) && !self.muted {
            self.error(SyntaxError::new(
                self.range(0),
                format!("expected `{closer}`, but found {}", self.found()),
            ));
        } else {
            let place = self.lost_parenthesis.filter(|_| closer == ")").unwrap_or(self.gap());
            self.error(SyntaxError::new(place, format!("missing `{closer}`")));
        }
    }

    pub fn line_closes_with(&self, closer: &str) -> bool {
        let mut depth = 0_isize;
        let unmatched = self.rest_of_line().map(|ahead| self.text(ahead)).find(|text| {
            depth +=
                isize::from(matches!(*text, "(" | "[" | "{")) - isize::from(matches!(*text, ")" | "]" | "}"));
            depth < 0
        });
        unmatched == Some(closer) && closer != "}"
    }

    /// Whether the innermost open bracket is closed by `closer` before its statement ends.
    pub fn closes_with(&self, closer: &str) -> bool {
        let mut ahead = 0;
        while ahead < LOOKAHEAD {
            ahead = match self.text(ahead) {
                "(" | "[" | "{" => self.after_group(ahead).unwrap_or(LOOKAHEAD),
                text if text == closer => return true,
                ")" | "]" | "}" | ";" | "<-" | "" => return false,
                "." if self.starts_line(ahead + 1) => return false,
                _ => ahead + 1,
            };
        }
        false
    }
}
