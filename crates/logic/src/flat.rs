//! Terms as flat sequences, for other processes. No depth of a term can overflow a reader.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Collection, Contents, Kind, Node, Renaming, Sorted, Sym, Term, Var, deeper, symbol};

/// Each comes after its parts, and says how many it takes.
#[derive(Serialize, Deserialize)]
enum Piece {
    /// The bits, since JSON has no NaN.
    Number(u64),
    Atom(Sym),
    /// An atom that Jason takes for a structure.
    Structure(Sym),
    /// With its name, and whether it was renamed.
    Variable(u32, Sym, bool),
    Nil,
    Text(String),
    /// So many items, and a tail.
    List(usize),
    /// So many arguments, with no namespace, negation or annotations.
    Literal(Sym, usize),
    /// A namespace, so many arguments, and annotations.
    Node {
        kind: Kind,
        functor: Sym,
        arity: usize,
        negated: bool,
        is_braced: bool,
    },
    Set(usize),
    /// Keys and values in turn.
    Map(usize),
    Queue(usize),
    PriorityQueue(usize),
}

fn flatten_all<'t>(terms: impl IntoIterator<Item = &'t Term>, pieces: &mut Vec<Piece>) -> usize {
    terms.into_iter().map(|term| deeper(|| flatten(term, pieces))).fold(0, |count, ()| count + 1)
}

fn flatten(term: &Term, pieces: &mut Vec<Piece>) {
    let piece = match term {
        Term::Number(number, _) => Piece::Number(number.to_bits()),
        Term::Atom(name, _) if term.is_mere_atom() => Piece::Atom(*name),
        Term::Atom(name, _) => Piece::Structure(*name),
        Term::Var(variable) => Piece::Variable(variable.slot(), variable.name(), variable.is_renamed()),
        Term::Nil => Piece::Nil,
        Term::Text(text) => Piece::Text(text.to_string()),
        Term::Cons(_) => Piece::List(flatten_all(term.items().chain([term.tail()]), pieces) - 1),
        // It lives in the JVM of this process, so only its text can leave.
        Term::Node(node) if node.kind == Kind::Object => Piece::Text(term.to_string()),
        Term::Node(node) => {
            let Node { kind, functor, negated, is_braced, .. } = **node;
            let is_bare = node.annotations.is_nil() && node.namespace.is_atom(symbol::DEFAULT);
            if kind == Kind::Literal && is_bare && !negated {
                Piece::Literal(functor, flatten_all(&node.arguments, pieces))
            } else {
                let parts = [&node.namespace].into_iter().chain(&node.arguments).chain([&node.annotations]);
                Piece::Node { kind, functor, arity: flatten_all(parts, pieces) - 2, negated, is_braced }
            }
        }
        Term::Collection(collection) => collection.with(|contents| match contents {
            Contents::Set(set) => Piece::Set(flatten_all(set.iter().map(|it| &it.0), pieces)),
            Contents::Map(map) => Piece::Map(flatten_all(map.iter().flat_map(|it| [&it.0.0, it.1]), pieces)),
            Contents::Queue(queue) => Piece::Queue(flatten_all(&*queue, pieces)),
            Contents::PriorityQueue(heap) => Piece::PriorityQueue(flatten_all(&*heap, pieces)),
        }),
    };
    pieces.push(piece);
}

/// The interpreters rely on these shapes.
fn is_well_formed(node: &Node) -> bool {
    let is = |term: &Term, kind| term.of_kind(kind).is_some();
    let is_list = |term: &Term| term.is_list() || term.is_variable();
    is_list(&node.annotations)
        && match (node.kind, &*node.arguments) {
            (Kind::Literal | Kind::Action | Kind::Function, _) | (Kind::Body, [] | [_, _]) => true,
            (Kind::Variable, [Term::Var(_)]) | (Kind::Trigger, [_]) => true,
            (Kind::Arithmetic | Kind::Logic, [_] | [_, _]) | (Kind::Relation | Kind::Rule, [_, _]) => true,
            (Kind::Plan, [_, trigger, _, _, _, inner]) => {
                is(trigger, Kind::Trigger) && inner.items().all(|it| is(it, Kind::Plan))
            }
            _ => false,
        }
}

fn build(piece: Piece, stack: &mut Vec<Term>, renaming: &mut Renaming) -> Option<Term> {
    let mut take = |count: usize| Some(stack.split_off(stack.len().checked_sub(count)?));
    let collection = |contents| Term::Collection(Collection::new(contents));
    Some(match piece {
        Piece::Number(bits) => Term::number(f64::from_bits(bits)),
        Piece::Atom(name) => Term::named(name),
        Piece::Structure(name) => Term::node(Kind::Literal, name, []),
        Piece::Variable(slot, name, true) => renaming.variable(Var::new(slot, name)),
        Piece::Variable(slot, name, false) => renaming.apply_keeping_names(&Term::Var(Var::new(slot, name))),
        Piece::Nil => Term::Nil,
        Piece::Text(text) => Term::text(text),
        Piece::List(count) => {
            let tail = take(1)?.pop()?;
            Term::list_with_tail(take(count)?, tail)
        }
        Piece::Literal(functor, arity) => Term::node(Kind::Literal, functor, take(arity)?),
        Piece::Node { kind, functor, arity, negated, is_braced } => {
            let annotations = take(1)?.pop()?;
            let mut node = Node::new(kind, functor, take(arity)?);
            (node.namespace, node.annotations) = (take(1)?.pop()?, annotations);
            (node.negated, node.is_braced) = (negated, is_braced);
            Some(node).filter(is_well_formed)?.into_term()
        }
        Piece::Set(count) => collection(Contents::Set(Sorted::set(take(count)?))),
        Piece::Map(count) => {
            let (mut map, mut parts) = (std::collections::BTreeMap::new(), take(count)?.into_iter());
            map.extend(std::iter::from_fn(|| Some((Sorted(parts.next()?), parts.next()?))));
            collection(Contents::Map(map))
        }
        Piece::Queue(count) => collection(Contents::Queue(take(count)?.into())),
        Piece::PriorityQueue(count) => collection(Contents::PriorityQueue(take(count)?)),
    })
}

/// Collections are copied, and where a term was written is left out.
impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut pieces = Vec::new();
        flatten(self, &mut pieces);
        pieces.serialize(serializer)
    }
}

/// Its variables count from zero.
impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Term, D::Error> {
        let (mut stack, mut renaming) = (Vec::new(), Renaming::default());
        let malformed = || D::Error::custom("a term has the wrong parts");
        for piece in Vec::<Piece>::deserialize(deserializer)? {
            let term = build(piece, &mut stack, &mut renaming).ok_or_else(malformed)?;
            stack.push(term);
        }
        stack.pop().filter(|_| stack.is_empty()).ok_or_else(malformed)
    }
}

impl Serialize for Sym {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Sym {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Sym, D::Error> {
        Ok(Sym::new(&String::deserialize(deserializer)?))
    }
}

impl Term {
    pub fn holds_collection(&self) -> bool {
        match self {
            Term::Collection(_) => true,
            Term::Cons(_) => deeper(|| self.items().chain([self.tail()]).any(Term::holds_collection)),
            Term::Node(node) => {
                deeper(|| node.arguments.iter().chain([&node.annotations]).any(Term::holds_collection))
            }
            _ => false,
        }
    }
}
