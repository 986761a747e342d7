//! The cursor and tree builder that every grammar drives.
//!
//! One slip should give one error. So after an error the parser is *muted*: it reports nothing more
//! until the grammar has found its footing again and calls [`Parser::unmute`].

use rowan::{Checkpoint, GreenNodeBuilder, Language as _, TextRange, TextSize};

use crate::kind::Language;
use crate::lexeme::{self, Lexeme};
use crate::{Parse, SyntaxError, SyntaxKind};

/// How deep brackets and blocks may nest. It bounds the depth of every tree, and so all recursion over one.
pub const MAX_NESTING: usize = 100;

/// How many syntax errors of one file are reported.
pub const MAX_ERRORS: usize = 1000;

/// How far a grammar may look ahead to judge a slip, so that broken text still parses in linear time.
pub(crate) const LOOKAHEAD: usize = 400;

/// A token that is not trivia, with its place in the layout. Only error recovery reads the layout.
#[derive(Clone, Copy)]
struct Token {
    lexeme: Lexeme,
    starts_line: bool,
    /// The column of the first token on this token's line.
    indent: u32,
}

pub(crate) struct Parser<'t> {
    text: &'t str,
    lexemes: Vec<Lexeme>,
    /// How many lexemes are in the tree.
    emitted: usize,
    tokens: Vec<Token>,
    position: usize,
    builder: GreenNodeBuilder<'static>,
    errors: Vec<SyntaxError>,
    /// Every error so far, reported or not.
    slips: usize,
    muted: bool,
    silent_from: Option<TextSize>,
    nesting: usize,
    /// Where a `)` was probably lost, should one turn out to be missing.
    lost_parenthesis: Option<TextRange>,
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str, lexemes: Vec<Lexeme>) -> Parser<'t> {
        let mut builder = GreenNodeBuilder::new();
        builder.start_node(Language::kind_to_raw(SyntaxKind::Root));
        let tokens = lay_out(text, &lexemes);
        let errors = Vec::new();
        Parser {
            text,
            lexemes,
            emitted: 0,
            tokens,
            position: 0,
            builder,
            errors,
            slips: 0,
            muted: false,
            silent_from: None,
            nesting: 0,
            lost_parenthesis: None,
        }
    }

    pub fn finish(mut self) -> Parse {
        self.skip_until(|_| false);
        self.emit_trivia();
        self.builder.finish_node();
        self.errors.sort_by_key(|error| error.range.start());
        Parse { green: self.builder.finish(), errors: self.errors, silent_from: self.silent_from }
    }

    fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn kind(&self, ahead: usize) -> SyntaxKind {
        self.token(ahead).lexeme.kind
    }

    pub fn text(&self, ahead: usize) -> &'t str {
        &self.text[self.range(ahead)]
    }

    pub fn range(&self, ahead: usize) -> TextRange {
        self.token(ahead).lexeme.range
    }

    pub fn starts_line(&self, ahead: usize) -> bool {
        self.token(ahead).starts_line
    }

    pub fn indent(&self, ahead: usize) -> u32 {
        self.token(ahead).indent
    }

    /// Whether nothing stands between this token and the one before it.
    pub fn touches_previous(&self, ahead: usize) -> bool {
        let index = self.position + ahead;
        (1..self.tokens.len() - 1).contains(&index)
            && self.tokens[index - 1].lexeme.range.end() == self.range(ahead).start()
    }

    pub fn at(&self, text: &str) -> bool {
        self.text(0) == text
    }

    pub fn at_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text(0))
    }

    pub fn at_end(&self) -> bool {
        self.kind(0) == SyntaxKind::Eof
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn previous_range(&self) -> TextRange {
        self.position.checked_sub(1).map_or(TextRange::default(), |index| self.tokens[index].lexeme.range)
    }

    pub fn previous_text(&self) -> &'t str {
        &self.text[self.previous_range()]
    }

    /// The range from `start` through the last token taken, and its text.
    pub fn since(&self, start: TextSize) -> (TextRange, &'t str) {
        let range = TextRange::new(start, self.previous_range().end().max(start));
        (range, &self.text[range])
    }

    /// Where something is missing: right after the last token taken.
    pub fn gap(&self) -> TextRange {
        TextRange::empty(self.previous_range().end())
    }

    /// The offset of the token after the bracket group that opens at `ahead`.
    pub fn after_group(&self, ahead: usize) -> Option<usize> {
        let mut depth = 0_usize;
        for at in ahead..ahead + LOOKAHEAD {
            match self.text(at) {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.checked_sub(1)?,
                "" => return None,
                _ => {}
            }
            if depth == 0 {
                return Some(at + 1);
            }
        }
        None
    }

    fn emit(&mut self, kind: SyntaxKind) {
        self.builder.token(Language::kind_to_raw(kind), &self.text[self.lexemes[self.emitted].range]);
        self.emitted += 1;
    }

    fn emit_trivia(&mut self) {
        while let Some(lexeme) = self.lexemes.get(self.emitted).filter(|lexeme| lexeme.kind.is_trivia()) {
            self.emit(lexeme.kind);
        }
    }

    pub fn bump(&mut self) {
        self.bump_as(self.kind(0));
    }

    /// Takes a word that is a keyword only in this place.
    pub fn bump_as(&mut self, kind: SyntaxKind) {
        if self.at_end() {
            return;
        }
        if let Some(fault) = lexeme::fault(self.token(0).lexeme, self.text) {
            self.report(fault);
        }
        self.emit_trivia();
        self.emit(kind);
        self.position += 1;
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.bump();
        }
        found
    }

    pub fn open(&mut self, kind: SyntaxKind) {
        self.emit_trivia();
        self.builder.start_node(Language::kind_to_raw(kind));
    }

    pub fn close(&mut self) {
        self.builder.finish_node();
    }

    pub fn checkpoint(&mut self) -> Checkpoint {
        self.emit_trivia();
        self.builder.checkpoint()
    }

    pub fn open_at(&mut self, checkpoint: Checkpoint, kind: SyntaxKind) {
        self.builder.start_node_at(checkpoint, Language::kind_to_raw(kind));
    }

    /// A node of one token.
    pub fn leaf(&mut self, kind: SyntaxKind) {
        self.open(kind);
        self.bump();
        self.close();
    }

    /// Puts tokens into an error node until `stop` holds.
    pub fn skip_until(&mut self, mut stop: impl FnMut(&Parser<'t>) -> bool) {
        if self.at_end() || stop(self) {
            return;
        }
        self.open(SyntaxKind::Error);
        self.bump();
        while !self.at_end() && !stop(self) {
            self.bump();
        }
        self.close();
    }

    /// Enters a level of nesting. Past the limit it skips the construct instead, and says no.
    pub fn descend(&mut self) -> bool {
        if self.nesting < MAX_NESTING {
            self.nesting += 1;
            return true;
        }
        let message = format!("this is nested more than {MAX_NESTING} levels deep");
        let is_heard = !self.muted;
        self.report(SyntaxError::new(self.range(0), message).help("split it into smaller parts"));
        // Not every construct is skipped whole, and what is left of it would give an error for each level.
        if is_heard {
            self.fall_silent();
        }
        let (start, mut depth) = (self.position, 0_isize);
        self.skip_until(|p| {
            let done = p.position > start && depth <= 0;
            depth += isize::from(p.at_any(&["(", "[", "{"])) - isize::from(p.at_any(&[")", "]", "}"]));
            done
        });
        false
    }

    pub fn ascend(&mut self) {
        self.nesting -= 1;
    }

    fn report(&mut self, error: SyntaxError) {
        self.record(error);
        self.muted = true;
    }

    /// Reports a slip whose cure is certain, so the parse goes on as if it were cured.
    pub fn repaired(&mut self, error: SyntaxError) {
        if !self.muted && self.lost_quote().is_some() { self.error(error) } else { self.record(error) }
    }

    fn record(&mut self, error: SyntaxError) {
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

    fn fall_silent(&mut self) {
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

impl<'t> AsMut<Parser<'t>> for Parser<'t> {
    fn as_mut(&mut self) -> &mut Parser<'t> {
        self
    }
}

fn quote(text: &str) -> String {
    let short: String = text.chars().take_while(|c| !c.is_control()).take(24).collect();
    if short.len() < text.len() { format!("`{short}…`") } else { format!("`{text}`") }
}

fn lay_out(text: &str, lexemes: &[Lexeme]) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(lexemes.len() / 2 + 1);
    let (mut starts_line, mut indent) = (true, 0_u32);
    for &lexeme in lexemes {
        if !lexeme.kind.is_trivia() {
            tokens.push(Token { lexeme, starts_line, indent });
            starts_line = false;
            continue;
        }
        for byte in text[lexeme.range].bytes() {
            match byte {
                b'\n' | b'\r' => (starts_line, indent) = (true, 0),
                b'\t' if starts_line => indent = indent.saturating_add(4),
                _ if starts_line => indent = indent.saturating_add(1),
                _ => {}
            }
        }
    }
    let end = Lexeme { kind: SyntaxKind::Eof, range: TextRange::empty(TextSize::of(text)) };
    tokens.push(Token { lexeme: end, starts_line: true, indent: 0 });
    tokens
}
