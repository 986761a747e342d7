//! Unification as Jason does it: with namespaces, and not symmetric in annotations.

use crate::{Bindings, Fault, Kind, Literal, Node, Origin, PureFunctions, Term, Var, deeper, symbol};

/// A term and the base that its variables count from.
type Placed<'a> = (&'a Term, u32);

impl Bindings {
    /// Succeeds if the terms unify and the annotations of `left` are among those of `right`.
    /// On failure nothing stays bound.
    #[inline]
    pub fn unify(&mut self, left: &Term, right: &Term) -> bool {
        self.unify_at(left, 0, right, 0)
    }

    #[inline(never)]
    pub fn unify_at(&mut self, left: &Term, left_base: u32, right: &Term, right_base: u32) -> bool {
        let mark = self.mark();
        let unified = self.unify_or_spoil(left, left_base, right, right_base);
        if !unified {
            self.undo(mark);
        }
        unified
    }

    /// The cases that need no recursion, and are most.
    #[inline(always)]
    fn terms(&mut self, left: Placed<'_>, right: Placed<'_>) -> bool {
        match (self.follow(left.0, left.1), self.follow(right.0, right.1)) {
            ((Term::Number(a, _), _), (Term::Number(b, _), _)) => a == b,
            ((Term::Atom(a, _), _), (Term::Atom(b, _), _)) => a == b,
            ((Term::Nil, _), (Term::Nil, _)) => true,
            ((&Term::Var(a), a_base), (&Term::Var(b), b_base)) => {
                self.alias(a.at(a.slot() + a_base), b.at(b.slot() + b_base));
                true
            }
            ((Term::Var(open), base), (value, _)) | ((value, _), (Term::Var(open), base))
                if value.is_plain_value() =>
            {
                self.set(open.slot() + base, value.clone());
                true
            }
            ((Term::Var(open), at), (Term::Node(sum), base))
            | ((Term::Node(sum), base), (Term::Var(open), at))
                if let Some(number) = self.calculate_apart(sum, base) =>
            {
                self.set_number(open.slot() + at, number, Origin::default());
                true
            }
            _ => self.any_terms(left, right),
        }
    }

    /// Like [`Bindings::unify_at`], for bindings that are thrown away if it fails.
    #[inline(always)]
    pub fn unify_or_spoil(&mut self, left: &Term, left_base: u32, right: &Term, right_base: u32) -> bool {
        match (left, right) {
            (Term::Node(a), Term::Node(b)) if a.kind == Kind::Literal && b.kind == Kind::Literal => {
                self.plain_literals(a, left_base, b, right_base)
            }
            _ => self.terms((left, left_base), (right, right_base)),
        }
    }

    /// The same for the arguments of two literals, of which the first counts from zero.
    #[inline(always)]
    pub fn unify_each_or_spoil(&mut self, left: &[Term], right: &[Term], right_base: u32) -> bool {
        for (ours, theirs) in left.iter().zip(right) {
            if !self.bind_simply(ours, theirs, right_base) && !self.terms((ours, 0), (theirs, right_base)) {
                return false;
            }
        }
        true
    }

    /// The same for the arguments of a goal and those of a ground fact.
    #[inline(always)]
    pub(crate) fn match_facts(&mut self, wanted: &[Term], base: u32, held: &[Term]) -> bool {
        for (ours, theirs) in wanted.iter().zip(held) {
            let fits = match (self.follow(ours, base), theirs) {
                ((Term::Var(open), base), &Term::Number(number, origin)) => {
                    self.set_number(open.slot() + base, number, origin);
                    true
                }
                ((Term::Number(a, _), _), Term::Number(b, _)) => a == b,
                ((Term::Atom(a, _), _), Term::Atom(b, _)) => a == b,
                ((Term::Var(open), base), value) if value.is_plain_value() => {
                    self.set(open.slot() + base, value.clone());
                    true
                }
                _ => self.terms_apart((ours, base), (theirs, 0)),
            };
            if !fits {
                return false;
            }
        }
        true
    }

    #[inline(never)]
    fn terms_apart(&mut self, left: Placed<'_>, right: Placed<'_>) -> bool {
        self.terms(left, right)
    }

    /// Like [`Bindings::unify`], for a value that is not needed afterwards.
    #[inline(always)]
    pub fn unify_value(&mut self, pattern: &Term, value: Term) -> bool {
        match pattern {
            Term::Var(open) if self.get(open.slot()).is_none() && value.is_plain_value() => {
                self.set(open.slot(), value);
                true
            }
            _ => self.unify(pattern, &value),
        }
    }

    /// Binds nothing. The second counts from zero.
    pub(crate) fn could_unify(&mut self, left: &Term, left_base: u32, right: &Term) -> bool {
        let mark = self.mark();
        let unified = self.unify_or_spoil(left, left_base, right, 0);
        self.undo(mark);
        unified
    }

    /// Says whether it was one of the commonest cases, which cannot fail.
    #[inline(always)]
    fn bind_simply(&mut self, left: &Term, right: &Term, right_base: u32) -> bool {
        let Term::Var(own) = left else { return false };
        match (self.get(own.slot()), right) {
            (None, &Term::Number(number, origin)) => self.set_number(own.slot(), number, origin),
            (held, Term::Var(other)) => match (held, other.slot() + right_base) {
                (_, slot) if self.get(slot).is_some() => return false,
                (None, slot) if own.slot() < slot => self.set(slot, Term::Var(*own)),
                (Some(&Term::Number(number, origin)), slot) => self.set_number(slot, number, origin),
                _ => return false,
            },
            _ => return false,
        }
        true
    }

    #[inline(never)]
    fn plain_literals(&mut self, a: &Node, a_base: u32, b: &Node, b_base: u32) -> bool {
        self.unify_structures(a, a_base, b, b_base)
            && (a.annotations.is_nil() || self.includes(&a.annotations, a_base, &b.annotations, b_base))
    }

    /// All of two literals but their annotations. It may leave bindings behind if it fails.
    #[inline(always)]
    pub(crate) fn unify_structures(&mut self, a: &Node, a_base: u32, b: &Node, b_base: u32) -> bool {
        let is_same_space =
            || matches!((&a.namespace, &b.namespace), (Term::Atom(x, _), Term::Atom(y, _)) if x == y);
        (a.functor, a.negated, a.arguments.len()) == (b.functor, b.negated, b.arguments.len())
            && (is_same_space() || self.any_terms((&a.namespace, a_base), (&b.namespace, b_base)))
            && {
                for (x, y) in a.arguments.iter().zip(&b.arguments) {
                    if !self.terms((x, a_base), (y, b_base)) {
                        return false;
                    }
                }
                true
            }
    }

    #[inline(never)]
    fn any_terms(&mut self, left: Placed<'_>, right: Placed<'_>) -> bool {
        if let Term::Var(variable) = left.0
            && let Some(value) = self.get(variable.slot() + left.1)
        {
            let value = self.follow(value, 0).0.clone();
            return self.any_terms((&value, 0), right);
        }
        if let Term::Var(variable) = right.0
            && let Some(value) = self.get(variable.slot() + right.1)
        {
            let value = self.follow(value, 0).0.clone();
            return self.any_terms(left, (&value, 0));
        }
        match (left.0, right.0) {
            (Term::Var(a), Term::Var(b)) => {
                self.alias(a.at(a.slot() + left.1), b.at(b.slot() + right.1));
                true
            }
            (Term::Node(a), Term::Node(b)) if a.kind == Kind::Literal && b.kind == Kind::Literal => {
                deeper(|| self.plain_literals(a, left.1, b, right.1))
            }
            (Term::Node(_), _) | (_, Term::Node(_)) => deeper(|| self.nodes(left, right)),
            (Term::Var(variable), _) => self.bind(variable.slot() + left.1, right),
            (_, Term::Var(variable)) => self.bind(variable.slot() + right.1, left),
            (Term::Cons(_), Term::Cons(_)) => deeper(|| self.lists(left, right)),
            (a, b) => a == b,
        }
    }

    fn lists(&mut self, left: Placed<'_>, right: Placed<'_>) -> bool {
        let (mut a, mut b) = (left.0, right.0);
        while let (Term::Cons(x), Term::Cons(y)) = (a, b) {
            if !self.terms((&x.head, left.1), (&y.head, right.1)) {
                return false;
            }
            (a, b) = (&x.tail, &y.tail);
        }
        self.terms((a, left.1), (b, right.1))
    }

    /// One side is a node, and neither is a bound bare variable.
    fn nodes(&mut self, left: Placed<'_>, right: Placed<'_>) -> bool {
        if let Some(number) = self.evaluated(left) {
            return self.any_terms((&number, 0), right);
        }
        if let Some(number) = self.evaluated(right) {
            return self.any_terms(left, (&number, 0));
        }
        if left.0.is_variable() || right.0.is_variable() {
            return self.variables(left, right);
        }
        match (left.0.as_literal(), right.0.as_literal()) {
            (Some(a), Some(b)) if a.kind == Kind::Body && b.kind == Kind::Body => self.bodies(left, right),
            (Some(a), Some(b)) if a.kind == Kind::Rule || b.kind == Kind::Rule => {
                let head =
                    |term: &Term| term.of_kind(Kind::Rule).map_or(term, |rule| &rule.arguments[0]).clone();
                self.any_terms((&head(left.0), left.1), (&head(right.0), right.1))
            }
            (Some(a), Some(b)) => self.literals(a, left.1, b, right.1),
            _ => {
                self.resolve_at(left.0, left.1, &mut PureFunctions)
                    == self.resolve_at(right.0, right.1, &mut PureFunctions)
            }
        }
    }

    fn evaluated(&mut self, (term, base): Placed<'_>) -> Option<Term> {
        let is_expression =
            matches!(term, Term::Node(node) if matches!(node.kind, Kind::Arithmetic | Kind::Function));
        is_expression
            .then(|| self.resolve_at(term, base, &mut PureFunctions))
            .filter(|value| matches!(value, Term::Number(_, _)))
    }

    fn literals(&mut self, a: Literal<'_>, a_base: u32, b: Literal<'_>, b_base: u32) -> bool {
        (a.functor, a.negated, a.arguments.len()) == (b.functor, b.negated, b.arguments.len())
            && self.any_terms((a.namespace, a_base), (b.namespace, b_base))
            && a.arguments.iter().zip(b.arguments).all(|(x, y)| self.any_terms((x, a_base), (y, b_base)))
            && self.includes(a.annotations, a_base, b.annotations, b_base)
    }

    /// A variable as a step stands for one step, or for all the rest if it is the last.
    fn bodies(&mut self, left: Placed<'_>, right: Placed<'_>) -> bool {
        let (Some(a), Some(b)) = (left.0.as_compound(), right.0.as_compound()) else { return false };
        let stands_for_steps = |cell: Literal<'_>| {
            cell.functor == symbol::EMPTY && cell.arguments.first().is_some_and(Term::is_variable)
        };
        match (a.arguments, b.arguments) {
            ([], []) => true,
            ([x, x_rest], [y, y_rest]) if stands_for_steps(a) == stands_for_steps(b) => {
                a.functor == b.functor
                    && self.any_terms((x, left.1), (y, right.1))
                    && self.any_terms((x_rest, left.1), (y_rest, right.1))
            }
            ([variable, rest], _) if stands_for_steps(a) && rest.arguments().is_empty() => {
                self.any_terms((variable, left.1), right)
            }
            ([variable, rest], [_, other_rest]) if stands_for_steps(a) => {
                let first =
                    right.0.with(|cell| (cell.arguments[1], cell.is_braced) = (Term::empty_body(), false));
                self.any_terms((variable, left.1), (&first, right.1))
                    && self.any_terms((rest, left.1), (other_rest, right.1))
            }
            _ => stands_for_steps(b) && self.bodies(right, left),
        }
    }

    /// At least one side is a variable, which may have a prefix, negation or annotations.
    fn variables(&mut self, left: Placed<'_>, right: Placed<'_>) -> bool {
        let (a, b) = (Decorated::of(left.0), Decorated::of(right.0));
        let constrains = |side: &Decorated<'_>| side.variable.is_some() && !side.annotations.is_nil();
        let can_carry =
            |term: &Term| term.is_variable() || (term.as_literal().is_some() && !term.is_mere_atom());
        if (constrains(&a) || constrains(&b))
            && can_carry(left.0)
            && can_carry(right.0)
            && !self.includes(a.annotations, left.1, b.annotations, right.1)
        {
            return false;
        }
        let value = |side: &Decorated<'_>, base: u32| {
            let (value, _) = self.follow(side.variable?, base);
            (!matches!(value, Term::Var(_))).then(|| value.clone())
        };
        match (value(&a, left.1), value(&b, right.1), a.variable, b.variable) {
            (Some(value), ..) => self.any_terms((&value, 0), right),
            (_, Some(value), ..) => self.any_terms(left, (&value, 0)),
            (_, _, Some(x), Some(y)) => {
                a.negated == b.negated
                    && self.any_terms((a.namespace, left.1), (b.namespace, right.1))
                    && self.any_terms((x, left.1), (y, right.1))
            }
            (_, _, Some(_), None) => self.bind_decorated(&a, left.1, right),
            _ => self.bind_decorated(&b, right.1, left),
        }
    }

    /// A variable takes a literal only from its own namespace, and holds it without one.
    fn bind_decorated(&mut self, side: &Decorated<'_>, base: u32, (value, value_base): Placed<'_>) -> bool {
        let mut held = value.clone();
        if let Some(literal) = value.as_literal() {
            if (side.negated && !literal.negated)
                || !self.any_terms((side.namespace, base), (literal.namespace, value_base))
            {
                return false;
            }
            if side.negated || !side.annotations.is_nil() || !literal.namespace.is_atom(symbol::DEFAULT) {
                held = value.with(|node| {
                    node.namespace = Term::DEFAULT;
                    node.negated &= !side.negated;
                    if !side.annotations.is_nil() {
                        node.annotations = Term::Nil;
                    }
                });
            }
        } else if side.negated {
            return false;
        }
        // Unifying the namespaces may have bound the variable itself.
        match side.variable.map(|variable| self.follow(variable, base)) {
            Some((Term::Var(unbound), base)) => self.bind(unbound.slot() + base, (&held, value_base)),
            Some((bound, _)) => {
                let bound = bound.clone();
                self.any_terms((&bound, 0), (&held, value_base))
            }
            None => false,
        }
    }

    /// The newer slot points to the older, so that dropping newer slots leaves nothing dangling.
    #[inline(always)]
    fn alias(&mut self, a: Var, b: Var) {
        if a.slot() != b.slot() {
            let (older, newer) = if a.slot() < b.slot() { (a, b) } else { (b, a) };
            self.set(newer.slot(), Term::Var(older));
        }
    }

    fn bind(&mut self, slot: u32, (value, base): Placed<'_>) -> bool {
        // This is what keeps a local namespace private.
        if matches!(value, Term::Atom(name, _) if name.is_mangled()) {
            return false;
        }
        if value.is_ground() {
            self.set(slot, value.clone());
            return true;
        }
        let value = if base == 0 {
            value.clone()
        } else {
            value.replace_variables(&mut |variable| match self.follow(&Term::Var(variable), base) {
                (Term::Var(unbound), base) => Term::Var(unbound.renamed_to(unbound.slot() + base)),
                (bound, _) => bound.clone(),
            })
        };
        if !value.is_ground() && (base >= self.unseen_from || slot < self.unseen_from) {
            self.unseen_from = u32::MAX;
            if self.occurs(slot, &value) {
                self.fail_with(Fault::CyclicTerm);
                return false;
            }
        }
        self.set(slot, value);
        true
    }
}

impl Term {
    /// Whether a bare variable takes it just as it is.
    #[inline(always)]
    pub fn is_plain_value(&self) -> bool {
        match self {
            Term::Number(..) | Term::Nil | Term::Text(_) => true,
            Term::Atom(name, _) => !name.is_mangled(),
            Term::Cons(_) => self.is_ground(),
            Term::Node(node) => {
                node.kind == Kind::Literal && self.is_ground() && node.namespace.is_atom(symbol::DEFAULT)
            }
            Term::Var(_) | Term::Collection(_) => false,
        }
    }
}

/// Either side of a unification, with what stands around it.
struct Decorated<'a> {
    variable: Option<&'a Term>,
    namespace: &'a Term,
    negated: bool,
    annotations: &'a Term,
}

impl<'a> Decorated<'a> {
    fn of(term: &'a Term) -> Decorated<'a> {
        static BARE: (Term, Term) = (Term::DEFAULT, Term::Nil);
        match term.as_compound() {
            Some(it) => Decorated {
                variable: it.arguments.first().filter(|_| it.kind == Kind::Variable),
                namespace: it.namespace,
                negated: it.negated,
                annotations: it.annotations,
            },
            None => {
                let variable = Some(term).filter(|term| term.is_variable());
                Decorated { variable, namespace: &BARE.0, negated: false, annotations: &BARE.1 }
            }
        }
    }
}
