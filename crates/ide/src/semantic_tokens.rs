//! What each word of a file is, for colouring. A grammar cannot tell a belief from a goal or from data.

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::actions;
use fleece_program::twoapl::prolog;
use fleece_program::{Format, Mention, Role, Sort, TextRange};
use fleece_syntax::{SyntaxKind, SyntaxToken};

use crate::symbols::{is_agentspeak, namespace_range};
use crate::{highlights, tree, vocabulary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// Also a 2APL module or instance.
    Namespace,
    /// Also a 2APL procedure.
    Goal,
    Belief,
    /// Also a 2APL belief update.
    Action,
    InternalAction,
    Message,
    Data,
    Variable,
    Label,
    Agent,
    Keyword,
    String,
    Number,
    Comment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub range: TextRange,
    pub kind: TokenKind,
    pub is_definition: bool,
    pub is_modification: bool,
    pub is_built_in: bool,
}

impl SemanticToken {
    fn new(range: TextRange, kind: TokenKind) -> SemanticToken {
        SemanticToken { range, kind, is_definition: false, is_modification: false, is_built_in: false }
    }
}

/// In the order of the text. They do not overlap.
pub(crate) fn semantic_tokens(db: &dyn Db, file: File) -> Vec<SemanticToken> {
    let mut named = Vec::new();
    for mention in file::mentions(db, file) {
        let prefix = mention.qualifier.prefix.map(|_| tree::trimmed(file.text(db), namespace_range(mention)));
        let prefix = prefix.filter(|&it| mention.qualifier.variable.is_none() && &file.text(db)[it] != "::");
        named.extend(prefix.map(|range| SemanticToken::new(range, TokenKind::Namespace)));
        named.push(of_mention(db, file, mention));
    }
    named.sort_by_key(|token| token.range.start());
    named.dedup_by(|next, earlier| next.range.start() < earlier.range.end());
    let (mut named, mut all) = (named.into_iter().peekable(), Vec::new());
    for token in tree::tokens(&file::parse(db, file).root()) {
        let known = all.len();
        all.extend(std::iter::from_fn(|| named.next_if(|it| it.range.start() < token.text_range().end())));
        let is_taken =
            all.last().is_some_and(|last: &SemanticToken| last.range.end() > token.text_range().start());
        if all.len() == known && !is_taken {
            all.extend(of_token(file::format(db, file), &token));
        }
    }
    all
}

fn of_mention(db: &dyn Db, file: File, mention: &Mention) -> SemanticToken {
    let (name, is_definition) = (&mention.subject.name, mention.role == Role::Defines);
    let kind = match mention.sort {
        Sort::Belief => TokenKind::Belief,
        Sort::Goal | Sort::Procedure => TokenKind::Goal,
        Sort::Term => TokenKind::Data,
        Sort::Action | Sort::Update => TokenKind::Action,
        Sort::InternalAction | Sort::Function => TokenKind::InternalAction,
        Sort::Label => TokenKind::Label,
        Sort::Variable => TokenKind::Variable,
        Sort::Namespace | Sort::Instance => TokenKind::Namespace,
        Sort::Message => TokenKind::Message,
    };
    let is_built_in = match kind {
        TokenKind::InternalAction => actions::action(name).or(actions::function(name)).is_some(),
        TokenKind::Belief => !is_agentspeak(db, file) && prolog::is_built_in(name, mention.subject.arity),
        _ => false,
    };
    let is_modification = !is_definition && highlights::writes(db, file, mention);
    SemanticToken { range: mention.name_range, kind, is_definition, is_modification, is_built_in }
}

fn of_token(format: Format, token: &SyntaxToken) -> Option<SemanticToken> {
    use SyntaxKind::*;
    let parent = token.parent()?;
    let is_built_in = format == Format::TwoApl && vocabulary::twoapl_action(token).is_some();
    let kind = match (token.kind(), parent.kind(), parent.parent().map(|it| it.kind())) {
        (Comment | UnclosedComment, ..) => TokenKind::Comment,
        (Whitespace, ..) => return None,
        (_, FileName, _) if format == Format::TwoApl => TokenKind::Namespace,
        (String | UnclosedString, ..) | (_, FileName, _) => TokenKind::String,
        (Number, ..) => TokenKind::Number,
        (Keyword | Header, ..) | (Atom, Literal, Some(Directive)) => TokenKind::Keyword,
        (Atom, Name, Some(Property | Element | Attribute)) => TokenKind::Keyword,
        (Atom, Name, Some(Declaration)) => TokenKind::Agent,
        (Atom, ..) if is_built_in => TokenKind::InternalAction,
        (Atom, Literal, Some(ExternalAction)) => TokenKind::Action,
        (Atom, Chain | Unary, _) => TokenKind::Keyword,
        (Atom, Literal, _) => TokenKind::Data,
        (Variable, ..) if !format.is_project() => TokenKind::Variable,
        _ => return None,
    };
    Some(SemanticToken { is_built_in, ..SemanticToken::new(token.text_range(), kind) })
}
