//! The literal of a subgoal or a belief update, as its arguments.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Key, Kind, Sum, Term, Var};

use crate::loading::{OWN_SOURCE, with_own_source};

/// So that a word has a bit for each.
pub(crate) const MOST_ARGUMENTS: usize = 16;

pub(crate) struct Form {
    pub operator: Sym,
    pub parts: Box<[Part]>,
    /// A bit for each argument that is a variable which an earlier one is too.
    pub repeats: u32,
    key: Key,
    /// The slot of a variable as its prefix.
    prefix: Option<u32>,
    /// With its source, and no variable as its prefix.
    literal: Term,
}

#[repr(u8)]
pub(crate) enum Part {
    /// A closed one.
    Value(Term),
    /// With whether any value that it has is closed.
    Variable {
        variable: Var,
        is_closed: bool,
    },
    Sum(Sum),
    Other,
}

impl Form {
    pub fn of(operator: Sym, written: &Term, is_in_callee: bool) -> Option<Form> {
        let literal =
            written.as_literal().filter(|it| it.kind == Kind::Literal && it.annotations.is_nil())?;
        let (prefix, placed) = match literal.namespace {
            Term::Atom(..) => (None, written.clone()),
            Term::Var(prefix) => (Some(prefix.slot()), written.with(|it| it.namespace = Term::DEFAULT)),
            _ => return None,
        };
        let arguments = Some(literal.arguments).filter(|it| it.len() <= MOST_ARGUMENTS)?;
        let is_repeat = |at: &usize| {
            slot_of(&arguments[*at])
                .is_some_and(|own| arguments[..*at].iter().any(|it| slot_of(it) == Some(own)))
        };
        Some(Form {
            operator,
            parts: arguments.iter().map(|it| Part::of(it, is_in_callee)).collect(),
            repeats: (0..arguments.len()).filter(is_repeat).map(|at| 1 << at).sum(),
            key: Key::of(&placed)?,
            prefix,
            literal: with_own_source(&placed),
        })
    }

    pub fn is_negated(&self) -> bool {
        self.key.negated
    }

    /// That of its event.
    #[inline(always)]
    pub fn sign(&self) -> Sym {
        match self.operator {
            goal if goal == symbol::ACHIEVE => symbol::ON_ACHIEVE,
            removal if removal == symbol::MINUS => symbol::MINUS,
            _ => symbol::PLUS,
        }
    }

    /// With its source, unless its prefix is a variable.
    pub fn literal(&self) -> Option<&Term> {
        self.prefix.is_none().then_some(&self.literal)
    }

    /// As they are written.
    pub fn arguments(&self) -> &[Term] {
        self.literal.arguments()
    }

    #[inline(always)]
    pub fn key(&self, base: u32, bindings: &Bindings) -> Option<Key> {
        match self.prefix.map(|slot| bindings.get(base + slot)) {
            None => Some(self.key),
            Some(Some(&Term::Atom(namespace, _))) => Some(Key { namespace, ..self.key }),
            Some(_) => None,
        }
    }

    /// Makes `target` the literal, in its own memory if that fits. `write` puts each argument over an old one.
    #[inline(always)]
    pub fn write(&self, target: &mut Term, namespace: Sym, mut write: impl FnMut(u32, &mut Term)) {
        match &self.literal {
            Term::Node(node) if !self.parts.is_empty() => {
                let mut position = 0;
                node.rebuild_into(
                    target,
                    &OWN_SOURCE,
                    #[inline(always)]
                    |_, argument| {
                        write(position, argument);
                        position += 1;
                    },
                );
            }
            whole => target.clone_from(whole),
        }
        if self.prefix.is_some() {
            target.change(|literal| literal.namespace = Term::named(namespace));
        }
    }
}

pub(super) fn slot_of(term: &Term) -> Option<u32> {
    if let Term::Var(variable) = term { Some(variable.slot()) } else { None }
}

impl Part {
    fn of(argument: &Term, is_closed: bool) -> Part {
        match argument {
            Term::Var(variable) => Part::Variable { variable: *variable, is_closed },
            _ if argument.is_closed() => Part::Value(argument.clone()),
            _ => Sum::of(argument).map_or(Part::Other, Part::Sum),
        }
    }
}
