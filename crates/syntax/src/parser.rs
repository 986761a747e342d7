//! The cursor and tree builder that every grammar drives.
//!
//! One slip should give one error. So after an error the parser is *muted*: it reports nothing more
//! until the grammar has found its footing again and calls [`Parser::unmute`].

mod errors;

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

    #[inline]
    pub fn at(&self, text: &str) -> bool {
        self.text(0) == text
    }

    #[inline]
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
}

impl<'t> AsMut<Parser<'t>> for Parser<'t> {
    fn as_mut(&mut self) -> &mut Parser<'t> {
        self
    }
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
