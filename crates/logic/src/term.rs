//! The representation of terms.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::symbol::{self, Sym};
use crate::{Collection, deeper};

#[derive(Clone, Default)]
pub enum Term {
    /// With where it was written, if it was, since Jason reports a failed comparison at that line.
    Number(f64, Origin),
    /// A name in `default`, with no arguments, annotations or negation.
    Atom(Sym, Written),
    Text(Arc<String>),
    Var(Var),
    #[default]
    Nil,
    Cons(Arc<Cons>),
    Node(Arc<Node>),
    Collection(Collection),
}

/// How an atom came about. It plays no part in equality or order.
#[derive(Clone, Copy)]
pub struct Written {
    origin: Origin,
    /// Jason counts an atom as a structure unless it was written as an argument or a list item.
    is_structure: bool,
}

/// Packed, so that a term is two words.
#[derive(Clone, Copy)]
#[repr(Rust, packed)]
pub struct Var {
    slot: u32,
    name: Sym,
    /// Whether it was copied out of the clause that named it.
    renamed: bool,
}

pub struct Cons {
    pub(crate) head: Term,
    pub(crate) tail: Term,
    flags: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Literal,
    /// An internal action.
    Action,
    /// A variable with a prefix, negation or annotations. Its argument is the bare variable.
    Variable,
    Arithmetic,
    Function,
    /// A conjunction, disjunction, negation or `->`. With no operands it is Prolog's cut.
    Logic,
    Relation,
    /// The functor is the operator, such as `+!`, and the argument is the literal.
    Trigger,
    /// The functor is the operator, and the arguments are a formula and the rest. The empty body has none.
    Body,
    /// Label, trigger, context, body, a list of at most one goal condition, and a list of sub-plans or `false`.
    Plan,
    /// Head and body.
    Rule,
    /// Something that lives in another process. The arguments are its number there and its text.
    Object,
}

/// Where a node was written, as an offset into all the sources of a run laid end to end. Zero is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin(pub u32);

pub type Arguments = SmallVec<[Term; 2]>;

#[derive(Clone)]
pub struct Node {
    pub kind: Kind,
    pub negated: bool,
    /// Whether a trigger, body or plan prints in braces. One that is part of a plan does not, even once taken out.
    pub is_braced: bool,
    pub origin: Origin,
    pub functor: Sym,
    /// An atom or a variable.
    pub namespace: Term,
    pub arguments: Arguments,
    /// A list, in the order of terms.
    pub annotations: Term,
    flags: u8,
}

const HAS_VARIABLE: u8 = 1;
/// Holds something that substitution rewrites: arithmetic, or a variable with a prefix or annotations.
const EVALUABLE: u8 = 2;

/// An atom or node, seen as a literal.
#[derive(Clone, Copy)]
pub struct Literal<'a> {
    pub kind: Kind,
    pub negated: bool,
    pub functor: Sym,
    pub namespace: &'a Term,
    pub arguments: &'a [Term],
    pub annotations: &'a Term,
}

static DEFAULT_NAMESPACE: Term = Term::named(symbol::DEFAULT);
static NIL: Term = Term::Nil;

impl Var {
    pub fn new(slot: u32, name: Sym) -> Var {
        Var { slot, name, renamed: false }
    }

    pub fn slot(self) -> u32 {
        self.slot
    }

    pub fn name(self) -> Sym {
        self.name
    }

    pub fn is_renamed(self) -> bool {
        self.renamed
    }

    pub(crate) fn at(self, slot: u32) -> Var {
        Var { slot, ..self }
    }

    pub(crate) fn renamed_to(self, slot: u32) -> Var {
        Var { slot, renamed: true, ..self }
    }
}

impl Node {
    pub fn new(kind: Kind, functor: Sym, arguments: impl IntoIterator<Item = Term>) -> Node {
        let (namespace, arguments) = (Term::DEFAULT, arguments.into_iter().collect());
        Node {
            kind,
            negated: false,
            is_braced: false,
            origin: Origin(0),
            functor,
            namespace,
            arguments,
            annotations: Term::Nil,
            flags: 0,
        }
    }

    pub fn at(mut self, origin: Origin) -> Node {
        self.origin = origin;
        self
    }

    /// A copy with `change` applied to the namespace, the arguments and the annotations.
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Node {
        let namespace = change(&self.namespace);
        let arguments = self.arguments.iter().map(&mut change).collect();
        Node { namespace, arguments, annotations: change(&self.annotations), ..*self }
    }

    /// The term in its one canonical form.
    pub fn into_term(mut self) -> Term {
        let is_bare = !self.negated && self.namespace.is_atom(symbol::DEFAULT) && self.annotations.is_nil();
        match (self.kind, &*self.arguments) {
            (Kind::Literal, []) if is_bare => {
                return Term::Atom(self.functor, Written { origin: self.origin, is_structure: true });
            }
            (Kind::Variable, [variable]) if is_bare => return variable.clone(),
            _ => {}
        }
        let own = if matches!(self.kind, Kind::Arithmetic | Kind::Function | Kind::Variable) {
            EVALUABLE
        } else {
            0
        };
        let decorations = own | self.namespace.flags() | self.annotations.flags();
        self.flags = self.arguments.iter().fold(decorations, |flags, argument| flags | argument.flags());
        Term::Node(Arc::new(self))
    }
}

impl Term {
    pub const DEFAULT: Term = Term::named(symbol::DEFAULT);
    pub const TRUE: Term = Term::named(symbol::TRUE);
    pub const FALSE: Term = Term::named(symbol::FALSE);

    pub const fn named(name: Sym) -> Term {
        Term::Atom(name, Written { origin: Origin(0), is_structure: false })
    }

    /// The term as it is where it is written as an argument.
    pub fn into_argument(mut self) -> Term {
        if let Term::Atom(_, written) = &mut self {
            written.is_structure = false;
        }
        self
    }

    pub fn atom(name: &str) -> Term {
        Term::named(Sym::new(name))
    }

    pub fn text(text: impl Into<String>) -> Term {
        Term::Text(Arc::new(text.into()))
    }

    pub fn number(number: f64) -> Term {
        Term::Number(number, Origin(0))
    }

    pub fn count(count: usize) -> Term {
        Term::number(count as f64)
    }

    pub fn structure(functor: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term::node(Kind::Literal, Sym::new(functor), arguments)
    }

    pub fn node(kind: Kind, functor: Sym, arguments: impl IntoIterator<Item = Term>) -> Term {
        Node::new(kind, functor, arguments).into_term()
    }

    pub fn empty_body() -> Term {
        Term::node(Kind::Body, symbol::EMPTY, [])
    }

    pub fn cons(head: Term, tail: Term) -> Term {
        let flags = head.flags() | tail.flags();
        Term::Cons(Arc::new(Cons { head, tail, flags }))
    }

    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::list_with_tail(items, Term::Nil)
    }

    pub fn list_with_tail(items: impl IntoIterator<Item = Term>, tail: Term) -> Term {
        let items: SmallVec<[Term; 8]> = items.into_iter().collect();
        items.into_iter().rfold(tail, |tail, head| Term::cons(head, tail))
    }

    fn flags(&self) -> u8 {
        match self {
            Term::Var(_) => HAS_VARIABLE,
            Term::Cons(cons) => cons.flags,
            Term::Node(node) => node.flags,
            _ => 0,
        }
    }

    pub fn is_ground(&self) -> bool {
        self.flags() & HAS_VARIABLE == 0
    }

    /// Whether no bindings or evaluation could change it.
    pub fn is_settled(&self) -> bool {
        self.flags() == 0
    }

    pub fn is_evaluable(&self) -> bool {
        self.flags() & EVALUABLE != 0
    }

    pub fn is_nil(&self) -> bool {
        matches!(self, Term::Nil)
    }

    pub fn is_atom(&self, name: Sym) -> bool {
        matches!(self, Term::Atom(own, _) if *own == name)
    }

    /// An atom that Jason takes for no structure, and so for nothing that could have annotations.
    pub fn is_mere_atom(&self) -> bool {
        matches!(self, Term::Atom(name, written) if !written.is_structure || [symbol::TRUE, symbol::FALSE].contains(name))
    }

    pub fn is_list(&self) -> bool {
        matches!(self, Term::Nil | Term::Cons(_))
    }

    pub fn is_variable(&self) -> bool {
        matches!(self, Term::Var(_)) || self.of_kind(Kind::Variable).is_some()
    }

    pub fn as_number(&self) -> Option<f64> {
        if let Term::Number(number, _) = self { Some(*number) } else { None }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Term::Text(text) = self { Some(text) } else { None }
    }

    /// The name of an atom, in whichever namespace.
    pub fn as_name(&self) -> Option<Sym> {
        let is_plain = |it: &Literal<'_>| it.kind == Kind::Literal && !it.negated && it.annotations.is_nil();
        self.as_literal()
            .filter(|literal| is_plain(literal) && literal.arguments.is_empty())
            .map(|it| it.functor)
    }

    pub fn of_kind(&self, kind: Kind) -> Option<&Node> {
        match self {
            Term::Node(node) if node.kind == kind => Some(node),
            _ => None,
        }
    }

    /// Any atom or node, variables and arithmetic too.
    pub fn as_compound(&self) -> Option<Literal<'_>> {
        match self {
            Term::Atom(functor, _) => Some(Literal {
                kind: Kind::Literal,
                negated: false,
                functor: *functor,
                namespace: &DEFAULT_NAMESPACE,
                arguments: &[],
                annotations: &NIL,
            }),
            Term::Node(node) => Some(Literal {
                kind: node.kind,
                negated: node.negated,
                functor: node.functor,
                namespace: &node.namespace,
                arguments: &node.arguments,
                annotations: &node.annotations,
            }),
            _ => None,
        }
    }

    /// What Jason counts as a literal: formulas, triggers and plans too.
    pub fn as_literal(&self) -> Option<Literal<'_>> {
        self.as_compound().filter(|it| !matches!(it.kind, Kind::Variable | Kind::Arithmetic | Kind::Function))
    }

    pub fn arguments(&self) -> &[Term] {
        if let Term::Node(node) = self { &node.arguments } else { &[] }
    }

    pub fn origin(&self) -> Origin {
        match self {
            Term::Node(node) => node.origin,
            Term::Number(_, origin) | Term::Atom(_, Written { origin, .. }) => *origin,
            _ => Origin(0),
        }
    }

    /// A copy of an atom, variable or node with `change` made to it. Other terms stay as they are.
    pub fn with(&self, change: impl FnOnce(&mut Node)) -> Term {
        let mut node = match self {
            Term::Atom(functor, written) => Node::new(Kind::Literal, *functor, []).at(written.origin),
            Term::Var(_) => Node::new(Kind::Variable, symbol::EMPTY, [self.clone()]),
            Term::Node(node) => Node::clone(node),
            _ => return self.clone(),
        };
        change(&mut node);
        node.into_term()
    }

    pub fn split_first(&self) -> Option<(&Term, &Term)> {
        if let Term::Cons(cons) = self { Some((&cons.head, &cons.tail)) } else { None }
    }

    /// The items of a list, up to any open tail.
    pub fn items(&self) -> impl Iterator<Item = &Term> + Clone {
        std::iter::successors(self.split_first(), |(_, tail)| tail.split_first()).map(|(head, _)| head)
    }

    /// What a list ends in: `[]`, or its open tail.
    pub fn tail(&self) -> &Term {
        let mut rest = self;
        while let Term::Cons(cons) = rest {
            rest = &cons.tail;
        }
        rest
    }

    fn has_children(&self) -> bool {
        matches!(self, Term::Cons(_) | Term::Node(_) | Term::Collection(_))
    }
}

impl Drop for Cons {
    fn drop(&mut self) {
        if self.head.has_children() {
            deeper(|| drop(std::mem::take(&mut self.head)));
        }
        let mut rest = std::mem::take(&mut self.tail);
        while let Term::Cons(shared) = rest {
            let Some(mut cons) = Arc::into_inner(shared) else { return };
            rest = std::mem::take(&mut cons.tail);
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.arguments.iter().any(Term::has_children) {
            deeper(|| self.arguments.clear());
        }
    }
}
