//! Terms that have a functor and parts, and how one is made from another.

use smallvec::SmallVec;

use super::{EVALUABLE, Flagged, HAS_COUNT, HAS_FUNCTION, Kind, Origin, Term, Written};
use crate::symbol::{self, Sym};
use crate::{Shared, deeper};

pub type Arguments = SmallVec<[Term; 3]>;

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
    pub(super) flags: u8,
}

impl Node {
    #[inline]
    pub fn new(kind: Kind, functor: Sym, arguments: impl IntoIterator<Item = Term>) -> Node {
        let (namespace, given, mut arguments) = (Term::DEFAULT, arguments, Arguments::new());
        given.into_iter().for_each(|argument| arguments.push(argument));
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
    #[inline]
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Node {
        let namespace = change(&self.namespace);
        let mut arguments = Arguments::with_capacity(self.arguments.len());
        for argument in &self.arguments {
            arguments.push(change(argument));
        }
        Node { namespace, arguments, annotations: change(&self.annotations), ..*self }
    }

    /// Like [`Node::map`] and then [`Node::into_term`], for a change that leaves settled terms as they are.
    #[inline(always)]
    pub fn rebuilt(&self, annotations: Option<&Term>, mut change: impl FnMut(&Term) -> Term) -> Term {
        let annotations = annotations.unwrap_or(&self.annotations);
        if self.kind != Kind::Literal || self.arguments.is_empty() || !annotations.is_settled() {
            return self.rebuilt_apart(annotations, &mut change);
        }
        // It is filled where it will stay, since a node is large to move.
        let (arguments, annotations) = (Arguments::new(), annotations.clone());
        let mut shared =
            Shared::new(Node { namespace: Term::Nil, arguments, annotations, flags: 0, ..*self });
        let node = Shared::make_mut(&mut shared);
        let namespace = match self.namespace {
            Term::Atom(name, written) => Term::Atom(name, written),
            ref other => change(other),
        };
        let mut flags = namespace.flags();
        std::mem::forget(std::mem::replace(&mut node.namespace, namespace));
        if self.arguments.spilled() {
            node.arguments.reserve_exact(self.arguments.len());
        }
        for argument in &self.arguments {
            let value = change(argument);
            flags |= value.flags();
            node.arguments.push(value);
        }
        node.flags = flags;
        Term::Node(shared)
    }

    #[inline(never)]
    fn rebuilt_apart(&self, annotations: &Term, change: &mut dyn FnMut(&Term) -> Term) -> Term {
        let mut change = |part: &Term| if part.is_settled() { part.clone() } else { change(part) };
        let (namespace, arguments) =
            (change(&self.namespace), self.arguments.iter().map(&mut change).collect());
        Node { namespace, arguments, annotations: change(annotations), ..*self }.into_term()
    }

    /// Like [`Node::rebuilt`] with settled annotations, but in the memory of `target` if that fits. `change` writes each new part over an old.
    #[inline(always)]
    pub fn rebuild_into(
        &self,
        target: &mut Term,
        annotations: &Term,
        mut change: impl FnMut(&Term, &mut Term),
    ) {
        if let Term::Node(node) = target
            && let Some(node) = Shared::get_mut(node)
            && (node.kind, self.kind) == (Kind::Literal, Kind::Literal)
            && let (Term::Cons(held), Term::Cons(wanted)) = (&mut node.annotations, annotations)
            && let (slots @ [_, ..], parts) = (&mut *node.arguments, &*self.arguments)
            && slots.len() == parts.len()
        {
            held.clone_from(wanted);
            let mut flags = 0;
            match (&mut node.namespace, &self.namespace) {
                (Term::Atom(own, written), Term::Atom(name, how)) => (*own, *written) = (*name, *how),
                (own, namespace) => {
                    change(namespace, own);
                    flags = own.flags();
                }
            }
            for (slot, part) in slots.iter_mut().zip(parts) {
                change(part, slot);
                flags |= slot.flags();
            }
            (node.negated, node.is_braced) = (self.negated, self.is_braced);
            (node.origin, node.functor, node.flags) = (self.origin, self.functor, flags);
        } else {
            *target = self.rebuilt(Some(annotations), |part| {
                let mut value = Term::Nil;
                change(part, &mut value);
                value
            });
        }
    }

    /// For a literal whose namespace and annotations are settled.
    #[inline(always)]
    pub(crate) fn change_arguments(&mut self, mut change: impl FnMut(&mut Term)) {
        let mut flags = 0;
        for argument in self.arguments.as_mut_slice() {
            change(argument);
            flags |= argument.flags();
        }
        self.flags = flags;
    }

    /// The term in its one canonical form.
    #[inline(always)]
    pub fn into_term(mut self) -> Term {
        let is_bare =
            || self.annotations.is_nil() && !self.negated && self.namespace.is_atom(symbol::DEFAULT);
        match (self.kind, &*self.arguments) {
            (Kind::Literal, []) if is_bare() => {
                return Term::Atom(self.functor, Written(Flagged::new(self.origin.0, true)));
            }
            (Kind::Variable, [variable]) if is_bare() => return variable.clone(),
            _ => {}
        }
        self.set_flags();
        Term::Node(Shared::new(self))
    }

    #[inline(always)]
    pub(super) fn set_flags(&mut self) {
        self.flags = self.namespace.flags()
            | self.annotations.flags()
            | match self.kind {
                Kind::Arithmetic | Kind::Variable => EVALUABLE,
                Kind::Function if self.functor == symbol::COUNT => EVALUABLE | HAS_FUNCTION | HAS_COUNT,
                Kind::Function => EVALUABLE | HAS_FUNCTION,
                _ => 0,
            };
        for argument in &self.arguments {
            self.flags |= argument.flags();
        }
    }
}

impl Drop for Node {
    #[inline(always)]
    fn drop(&mut self) {
        if self.arguments.iter().any(|it| it.has_children() && !it.owns_nothing()) {
            deeper(|| self.arguments.clear());
        }
    }
}
