//! The representation of terms.

mod list;
mod node;

use smallvec::SmallVec;

pub use self::list::Cons;
pub use self::node::Node;
use crate::shared::Count;
use crate::symbol::{self, Sym};
use crate::{Collection, Shared};

#[derive(Default)]
pub enum Term {
    /// With where it was written, if it was, since Jason reports a failed comparison at that line.
    Number(f64, Origin),
    /// A name in `default`, with no arguments, annotations or negation.
    Atom(Sym, Written),
    Var(Var),
    #[default]
    Nil,
    Text(Shared<String>),
    Cons(Shared<Cons>),
    Node(Shared<Node>),
    Collection(Collection),
}

impl Clone for Term {
    /// As it would be derived, but with no jump for each variant.
    #[inline(always)]
    #[allow(unsafe_code)]
    fn clone(&self) -> Term {
        if let Some(count) = self.counter() {
            count.add();
        }
        // SAFETY: the only thing that a term owns is one `Shared`, and the copy takes the count that was just added.
        unsafe { std::ptr::read(self) }
    }

    #[inline(always)]
    fn clone_from(&mut self, source: &Term) {
        match (self, source) {
            (Term::Node(own), Term::Node(other)) => own.clone_from(other),
            (own, _) => own.assign(source.clone()),
        }
    }
}

// Terms are moved at every step. The parts below are packed so that this holds, and into whole words, which move quickest.
const _: () = assert!(size_of::<Option<Term>>() <= 16);

/// A number below 2³¹ and a flag.
#[derive(Clone, Copy)]
struct Flagged(u32);

/// How an atom came about: its origin, and whether Jason counts it as a structure, as it does unless it was written as an
/// argument or a list item. It plays no part in equality or order.
#[derive(Clone, Copy)]
pub struct Written(Flagged);

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Var {
    /// With whether it was copied out of the clause that named it.
    slot: Flagged,
    name: Sym,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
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

const HAS_VARIABLE: u8 = 1;
/// Holds something that substitution rewrites: arithmetic, or a variable with a prefix or annotations.
const EVALUABLE: u8 = 2;
/// Holds a function, which may ask its host anything.
const HAS_FUNCTION: u8 = 4;
/// Holds the function `.count`, which runs a query.
const HAS_COUNT: u8 = 8;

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

impl Flagged {
    #[inline(always)]
    const fn new(number: u32, flag: bool) -> Flagged {
        Flagged(number << 1 | flag as u32)
    }

    #[inline(always)]
    fn number(self) -> u32 {
        self.0 >> 1
    }

    #[inline(always)]
    fn flag(self) -> bool {
        self.0 & 1 != 0
    }
}

impl Var {
    pub const LAST_SLOT: u32 = u32::MAX >> 1;

    #[inline(always)]
    pub fn new(slot: u32, name: Sym) -> Var {
        Var { slot: Flagged::new(slot, false), name }
    }

    #[inline(always)]
    pub fn slot(self) -> u32 {
        self.slot.number()
    }

    #[inline(always)]
    pub fn name(self) -> Sym {
        self.name
    }

    pub fn is_renamed(self) -> bool {
        self.slot.flag()
    }

    #[inline(always)]
    pub fn at(self, slot: u32) -> Var {
        Var { slot: Flagged::new(slot, self.slot.flag()), ..self }
    }

    #[inline(always)]
    pub fn renamed_to(self, slot: u32) -> Var {
        Var { slot: Flagged::new(slot, true), ..self }
    }
}

impl Term {
    pub const DEFAULT: Term = Term::named(symbol::DEFAULT);
    pub const TRUE: Term = Term::named(symbol::TRUE);
    pub const FALSE: Term = Term::named(symbol::FALSE);

    pub const fn named(name: Sym) -> Term {
        Term::Atom(name, Written(Flagged::new(0, false)))
    }

    /// The term as it is where it is written as an argument.
    pub fn into_argument(mut self) -> Term {
        if let Term::Atom(_, written) = &mut self {
            written.0 = Flagged::new(written.0.number(), false);
        }
        self
    }

    pub fn atom(name: &str) -> Term {
        Term::named(Sym::new(name))
    }

    pub fn text(text: impl Into<String>) -> Term {
        Term::Text(Shared::new(text.into()))
    }

    #[inline(always)]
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

    #[inline(always)]
    fn counter(&self) -> Option<&Count> {
        match self {
            Term::Number(..) | Term::Atom(..) | Term::Var(_) | Term::Nil => None,
            Term::Text(text) => Some(Shared::count(text)),
            Term::Cons(cons) => Some(Shared::count(cons)),
            Term::Node(node) => Some(Shared::count(node)),
            Term::Collection(collection) => Some(collection.count()),
        }
    }

    /// Whether dropping it would do nothing.
    #[inline(always)]
    fn owns_nothing(&self) -> bool {
        self.counter().is_none_or(Count::is_permanent)
    }

    #[inline(always)]
    fn flags(&self) -> u8 {
        match self {
            Term::Var(_) => HAS_VARIABLE,
            Term::Cons(cons) => cons.flags,
            Term::Node(node) => node.flags,
            _ => 0,
        }
    }

    #[inline(always)]
    pub fn is_ground(&self) -> bool {
        self.flags() & HAS_VARIABLE == 0
    }

    /// Whether no bindings or evaluation could change it.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.flags() == 0
    }

    #[inline(always)]
    pub fn is_evaluable(&self) -> bool {
        self.flags() & EVALUABLE != 0
    }

    #[inline(always)]
    pub fn has_function(&self) -> bool {
        self.flags() & HAS_FUNCTION != 0
    }

    #[inline(always)]
    pub fn has_count(&self) -> bool {
        self.flags() & HAS_COUNT != 0
    }

    /// `*self = value`, with no call if it owned nothing.
    #[inline(always)]
    pub fn assign(&mut self, value: Term) {
        std::mem::replace(self, value).discard()
    }

    /// The same for a number. Made elsewhere and then moved, it would keep the processor waiting for its own writes.
    #[inline(always)]
    pub fn assign_number(&mut self, number: f64, origin: Origin) {
        match self {
            Term::Number(own, at) => (*own, *at) = (number, origin),
            _ => self.assign(Term::Number(number, origin)),
        }
    }

    /// Drops it, with no call if it owns nothing.
    #[inline(always)]
    pub fn discard(self) {
        #[inline(never)]
        fn drop_apart(_: Term) {}
        if self.owns_nothing() { std::mem::forget(self) } else { drop_apart(self) }
    }

    #[inline(always)]
    pub fn discard_all<A: smallvec::Array<Item = Term>>(mut terms: SmallVec<A>) {
        if !terms.spilled() {
            terms.iter_mut().filter(|term| !term.owns_nothing()).for_each(|term| *term = Term::Nil);
            std::mem::forget(terms);
        }
    }

    #[inline(always)]
    pub fn is_nil(&self) -> bool {
        matches!(self, Term::Nil)
    }

    #[inline(always)]
    pub fn is_atom(&self, name: Sym) -> bool {
        matches!(self, Term::Atom(own, _) if *own == name)
    }

    /// An atom that Jason takes for no structure, and so for nothing that could have annotations.
    pub fn is_mere_atom(&self) -> bool {
        matches!(self, Term::Atom(name, written) if !written.0.flag() || [symbol::TRUE, symbol::FALSE].contains(name))
    }

    pub fn is_list(&self) -> bool {
        matches!(self, Term::Nil | Term::Cons(_))
    }

    #[inline(always)]
    pub fn is_variable(&self) -> bool {
        matches!(self, Term::Var(_)) || self.of_kind(Kind::Variable).is_some()
    }

    #[inline(always)]
    pub fn as_number(&self) -> Option<f64> {
        if let Term::Number(number, _) = self { Some(*number) } else { None }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Term::Text(text) = self { Some(text.as_str()) } else { None }
    }

    /// The name of an atom, in whichever namespace.
    pub fn as_name(&self) -> Option<Sym> {
        let is_plain = |it: &Literal<'_>| it.kind == Kind::Literal && !it.negated && it.annotations.is_nil();
        self.as_literal()
            .filter(|literal| is_plain(literal) && literal.arguments.is_empty())
            .map(|it| it.functor)
    }

    #[inline(always)]
    pub fn of_kind(&self, kind: Kind) -> Option<&Node> {
        match self {
            Term::Node(node) if node.kind == kind => Some(node),
            _ => None,
        }
    }

    /// Any atom or node, variables and arithmetic too.
    #[inline]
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
    #[inline]
    pub fn as_literal(&self) -> Option<Literal<'_>> {
        self.as_compound().filter(|it| !matches!(it.kind, Kind::Variable | Kind::Arithmetic | Kind::Function))
    }

    #[inline(always)]
    pub fn arguments(&self) -> &[Term] {
        if let Term::Node(node) = self { &node.arguments } else { &[] }
    }

    #[inline(always)]
    pub fn origin(&self) -> Origin {
        match self {
            Term::Node(node) => node.origin,
            Term::Number(_, origin) => *origin,
            Term::Atom(_, written) => Origin(written.0.number()),
            _ => Origin(0),
        }
    }

    /// A copy of an atom, variable or node with `change` made to it. Other terms stay as they are.
    pub fn with(&self, change: impl FnOnce(&mut Node)) -> Term {
        let mut node = match self {
            Term::Atom(functor, written) => {
                Node::new(Kind::Literal, *functor, []).at(Origin(written.0.number()))
            }
            Term::Var(_) => Node::new(Kind::Variable, symbol::EMPTY, [self.clone()]),
            Term::Node(node) => node.map(Term::clone),
            _ => return self.clone(),
        };
        change(&mut node);
        node.into_term()
    }

    /// Like [`Term::with`], but it uses the term's own memory if it can. The change must leave it a node.
    #[inline]
    pub fn change(&mut self, change: impl FnOnce(&mut Node)) {
        if let Term::Node(node) = self
            && let Some(node) = Shared::get_mut(node)
        {
            change(node);
            node.set_flags();
        } else {
            *self = self.with(change);
        }
    }

    /// Makes it and all its parts permanent, so that sharing them is free.
    pub fn make_permanent(&self) {
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            match term {
                Term::Text(text) => {
                    Shared::make_permanent(text);
                }
                Term::Cons(cons) if Shared::make_permanent(cons) => pending.extend([&cons.head, &cons.tail]),
                Term::Node(node) if Shared::make_permanent(node) => {
                    pending.extend(node.arguments.iter().chain([&node.namespace, &node.annotations]));
                }
                _ => {}
            }
        }
    }

    #[inline(always)]
    fn has_children(&self) -> bool {
        matches!(self, Term::Cons(_) | Term::Node(_) | Term::Collection(_))
    }
}
