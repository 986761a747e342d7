//! The kinds of tokens and nodes, shared by all formats.
//!
//! Keywords and punctuation have one kind each, and are told apart by their text.

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind { $($(#[$doc])* $name,)* }

        const ALL: &[SyntaxKind] = &[$(SyntaxKind::$name,)*];
    };
}

syntax_kinds! {
    // Tokens
    Whitespace,
    Comment,
    Atom,
    Variable,
    Number,
    String,
    Keyword,
    Punct,
    /// A 2APL section header, with its colon.
    Header,
    BadChar,
    UnclosedString,
    UnclosedComment,
    /// The end of the input. No tree holds one.
    Eof,

    // Any format
    Root,
    Error,
    FileName,

    // Terms
    Literal,
    Prefix,
    Arguments,
    List,
    ListTail,
    Constant,
    Parenthesized,
    Unary,
    /// Operands joined by operators of one precedence. It is flat, so a long chain is not deep.
    Chain,
    Braced,

    // AgentSpeak
    Directive,
    DirectiveBlock,
    DirectiveEnd,
    Belief,
    InitialGoal,
    Plan,
    Label,
    Trigger,
    Context,
    GoalCondition,
    SubPlans,
    Body,
    Statement,
    Fork,
    If,
    Branch,
    For,
    While,

    // 2APL
    Section,
    InterfaceEntry,
    BeliefUpdate,
    Condition,
    Effects,
    Goal,
    Rule,
    RuleHead,
    Atomic,
    Action,
    ExternalAction,
    DirectUpdate,
    Test,
    TestPart,
    /// The instance in `m.action(..)`.
    Receiver,
    /// A deadline, priority or sanction of N-2APL.
    Norm,

    // Project files
    System,
    Declaration,
    Property,
    Name,
    Value,
    Element,
    Attribute,
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        matches!(self, SyntaxKind::Whitespace | SyntaxKind::Comment)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Language {}

impl rowan::Language for Language {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Language>;
pub type SyntaxToken = rowan::SyntaxToken<Language>;
pub type SyntaxElement = rowan::SyntaxElement<Language>;
