//! Substitution: a term with its variables' values put in, and its arithmetic done.

use smallvec::SmallVec;

use crate::{
    Bindings, Kind, Node, Origin, Renaming, Shared, Sym, Term, annotations, arithmetic, deeper, symbol,
};

/// Evaluates the functions that need more than their arguments.
pub trait Functions {
    /// With `None` the call stays as it is written.
    fn evaluate(&mut self, name: Sym, arguments: &[Term], bindings: &mut Bindings) -> Option<f64>;

    /// Hears of an expression that Jason would warn about and then go on from.
    fn warn(&mut self, expression: &Term, message: &str);
}

/// Knows only the functions of [`arithmetic::function`].
pub struct PureFunctions;

impl Functions for PureFunctions {
    #[inline]
    fn evaluate(&mut self, name: Sym, arguments: &[Term], _: &mut Bindings) -> Option<f64> {
        arguments.iter().all(Term::is_ground).then(|| arithmetic::function(name.as_str(), arguments))?
    }

    fn warn(&mut self, _: &Term, _: &str) {}
}

/// Of the arithmetic that is worked out on the stack.
pub(crate) const MOST_LEVELS: u8 = 6;

impl Bindings {
    pub fn resolve(&mut self, term: &Term, functions: &mut impl Functions) -> Term {
        self.resolve_at(term, 0, functions)
    }

    pub fn resolve_at(&mut self, term: &Term, base: u32, functions: &mut impl Functions) -> Term {
        self.resolve_inline(term, base, functions)
    }

    /// For the few places where a call would cost as much as the work.
    #[inline(always)]
    pub fn resolve_inline(&mut self, term: &Term, base: u32, functions: &mut impl Functions) -> Term {
        match term {
            Term::Var(variable) => match self.follow(term, base) {
                (&Term::Number(number, origin), _) => return Term::Number(number, origin),
                (Term::Var(unbound), base) => return Term::Var(variable.at(unbound.slot() + base)),
                (value, _) if value.is_settled() => return value.clone(),
                _ => {}
            },
            Term::Node(_) if let Some(number) = self.number(term, base) => return Term::number(number),
            _ if term.is_settled() => return term.clone(),
            _ => {}
        }
        self.resolve_open(term, base, functions)
    }

    /// Resolves a term into `target` for a new frame, whose slots stand for those in `open`. Variables that are not there yet are added.
    #[inline(always)]
    pub fn pass_on(
        &mut self,
        (term, target): (&Term, &mut Term),
        open: &mut SmallVec<[u32; 4]>,
        functions: &mut impl Functions,
    ) {
        match (term, self.follow(term, 0).0) {
            (_, &Term::Number(number, origin)) => target.assign_number(number, origin),
            (Term::Var(variable), Term::Var(unbound)) => {
                let known = open.len();
                let slot = open.iter().position(|&it| it == unbound.slot()).unwrap_or(known);
                if slot == known {
                    open.push(unbound.slot());
                }
                match (target, variable.renamed_to(slot as u32)) {
                    (Term::Var(old), renamed) => *old = renamed,
                    (target, renamed) => target.assign(Term::Var(renamed)),
                }
            }
            (Term::Node(_), _) if let Some(number) = self.number(term, 0) => {
                target.assign_number(number, Origin::default())
            }
            (_, value) if value.is_settled() => target.clone_from(value),
            _ => target.assign(self.pass_on_open(term, open, functions)),
        }
    }

    #[inline(never)]
    fn pass_on_open(
        &mut self,
        term: &Term,
        open: &mut SmallVec<[u32; 4]>,
        functions: &mut impl Functions,
    ) -> Term {
        let value = self.resolve_open(term, 0, functions);
        if value.is_ground() {
            return value;
        }
        let mut renaming = Renaming::from(open.len() as u32);
        open.iter().zip(0..).for_each(|(&old, new)| renaming.pin(old, new));
        let renamed = renaming.apply(&value);
        open.extend(renaming.old_slots().skip(open.len()));
        renamed
    }

    /// Like [`Bindings::resolve_at`], but it uses the term's own memory if it can.
    #[inline(always)]
    pub fn resolve_in_place(&mut self, term: &mut Term, base: u32, functions: &mut impl Functions) {
        if term.is_settled() {
            return;
        } else if let Term::Node(node) = term
            && let Some(node) = Shared::get_mut(node)
            && node.kind == Kind::Literal
            && node.namespace.is_settled()
            && node.annotations.is_settled()
        {
            return node.change_arguments(
                #[inline(always)]
                |argument| match argument {
                    Term::Number(..) | Term::Atom(..) => {}
                    Term::Var(variable) if let Some(slot) = self.unbound_end(variable.slot() + base) => {
                        *variable = variable.at(slot)
                    }
                    _ => {
                        let value = self.resolve_inline(argument, base, functions);
                        argument.assign(value);
                    }
                },
            );
        }
        self.resolve_other_in_place(term, base, functions)
    }

    #[inline(never)]
    fn resolve_other_in_place(&mut self, term: &mut Term, base: u32, functions: &mut impl Functions) {
        let mut resolve = |part: &mut Term| {
            let value = self.resolve_at(part, base, functions);
            part.assign(value)
        };
        if term.is_list() { term.change_list(resolve) } else { resolve(term) }
    }

    /// The value of a number, or of a few operators on numbers. It is the common case, and can meet no error.
    #[inline(always)]
    pub(crate) fn number(&self, term: &Term, base: u32) -> Option<f64> {
        match term {
            Term::Node(node) => self.calculate(node, base, MOST_LEVELS),
            _ => self.follow(term, base).0.as_number(),
        }
    }

    #[inline(always)]
    pub(crate) fn calculate_apart(&self, node: &Node, base: u32) -> Option<f64> {
        (node.kind == Kind::Arithmetic).then(|| self.calculate_inner(node, base, MOST_LEVELS))?
    }

    #[inline(always)]
    fn calculate(&self, node: &Node, base: u32, levels: u8) -> Option<f64> {
        let (Kind::Arithmetic, [left, right]) = (node.kind, &*node.arguments) else { return None };
        let operands = [self.operand(left, base, levels)?, self.operand(right, base, levels)?];
        arithmetic::operator(node.functor, &operands).ok()
    }

    #[inline(always)]
    fn operand(&self, term: &Term, base: u32, levels: u8) -> Option<f64> {
        match term {
            Term::Number(number, _) => Some(*number),
            Term::Node(inner) => {
                (inner.kind == Kind::Arithmetic).then(|| self.calculate_inner(inner, base, levels))?
            }
            _ => self.follow(term, base).0.as_number(),
        }
    }

    #[inline(never)]
    fn calculate_inner(&self, node: &Node, base: u32, levels: u8) -> Option<f64> {
        self.calculate(node, base, levels.checked_sub(1)?)
    }

    #[inline(never)]
    fn resolve_open(&mut self, term: &Term, base: u32, functions: &mut impl Functions) -> Term {
        match term {
            Term::Var(_) => {
                let value = self.follow(term, base).0.clone();
                deeper(|| self.resolve(&value, functions))
            }
            Term::Node(node) if node.kind == Kind::Literal && node.annotations.is_settled() => deeper(
                #[inline(always)]
                || {
                    node.rebuilt(
                        None,
                        #[inline(always)]
                        |part| self.resolve_inline(part, base, functions),
                    )
                },
            ),
            Term::Node(node) if matches!(node.kind, Kind::Arithmetic | Kind::Function) => {
                match deeper(|| self.evaluate(term, node, base, functions)) {
                    Some(number) => Term::number(number),
                    // As in Jason, an expression with an unbound variable keeps even its bound ones.
                    None => self.fill_namespaces(term, base),
                }
            }
            Term::Node(node) => deeper(|| self.resolve_node(node, base, functions)),
            Term::Cons(cons) if !matches!(self.follow(&cons.tail, base).0, it @ Term::Cons(_) if !it.is_settled()) => {
                deeper(|| {
                    let head = self.resolve_inline(&cons.head, base, functions);
                    Term::cons(head, self.resolve_inline(&cons.tail, base, functions))
                })
            }
            _ => deeper(|| self.resolve_list(term, base, functions)),
        }
    }

    #[inline(never)]
    fn resolve_list(&mut self, list: &Term, mut base: u32, functions: &mut impl Functions) -> Term {
        let mut items = SmallVec::<[Term; 4]>::new();
        let mut rest = list.clone();
        while let Some((head, tail)) = rest.split_first().filter(|_| !rest.is_settled()) {
            items.push(self.resolve_at(head, base, functions));
            rest = match self.follow(tail, base) {
                (next @ Term::Cons(_), next_base) => {
                    base = next_base;
                    next.clone()
                }
                _ => tail.clone(),
            };
        }
        let tail = self.resolve_at(&rest, base, functions);
        Term::list_from_last(std::iter::from_fn(|| items.pop()), tail)
    }

    #[inline(never)]
    fn resolve_node(&mut self, node: &Node, base: u32, functions: &mut impl Functions) -> Term {
        let mut resolved = node.map(|part| self.resolve_at(part, base, functions));
        if !node.annotations.is_settled() {
            resolved.annotations = annotations::sorted(&resolved.annotations);
        }
        match (node.kind, &*resolved.arguments) {
            (Kind::Variable, [value]) if !matches!(value, Term::Var(_)) => decorate(value, &resolved),
            (Kind::Body, [inner, rest]) if inner.of_kind(Kind::Body).is_some() => {
                Term::join_bodies(inner, rest).with(|joined| joined.is_braced = node.is_braced)
            }
            _ => resolved.into_term(),
        }
    }

    #[cold]
    fn fill_namespaces(&self, term: &Term, base: u32) -> Term {
        term.replace_variables(&mut |variable| match self.get(variable.slot() + base) {
            Some(namespace) if variable.name() == symbol::EMPTY => namespace.clone(),
            _ => Renaming::shift(&Term::Var(variable), base),
        })
    }

    #[inline(never)]
    fn evaluate(
        &mut self,
        term: &Term,
        node: &Node,
        base: u32,
        functions: &mut impl Functions,
    ) -> Option<f64> {
        if node.kind == Kind::Function {
            return self.call(term, node, base, functions);
        }
        let mut operands = [0.0; 2];
        for (operand, argument) in operands.iter_mut().zip(&node.arguments) {
            *operand = match argument {
                Term::Node(inner) if matches!(inner.kind, Kind::Arithmetic | Kind::Function) => {
                    deeper(|| self.evaluate(argument, inner, base, functions))?
                }
                _ => match self.resolve_inline(argument, base, functions) {
                    Term::Number(number, _) => number,
                    other => return without_number(term, &other, functions),
                },
            };
        }
        let value = arithmetic::operator(node.functor, &operands[..node.arguments.len().min(2)]);
        value.map_err(|fault| self.fail_with(fault)).ok()
    }

    #[inline(always)]
    fn call(&mut self, term: &Term, call: &Node, base: u32, functions: &mut impl Functions) -> Option<f64> {
        let mut arguments = SmallVec::<[Term; 2]>::new();
        for argument in &call.arguments {
            arguments.push(self.resolve_inline(argument, base, functions));
        }
        let value = functions.evaluate(call.functor, &arguments, self);
        if value.is_none() && arguments.iter().all(Term::is_ground) {
            let call = Term::node(Kind::Literal, call.functor, arguments);
            functions.warn(term, &format!("`{call}` has no value"));
        } else {
            Term::discard_all(arguments);
        }
        value
    }
}

/// The value of an expression with an operand that is no number.
#[cold]
fn without_number(expression: &Term, operand: &Term, functions: &mut impl Functions) -> Option<f64> {
    if operand.is_variable() || (operand.as_compound().is_some() && operand.as_literal().is_none()) {
        return None;
    }
    functions.warn(expression, &format!("`{operand}` is not a number, so `{expression}` is NaN"));
    Some(f64::NAN)
}

/// A variable holds a literal without namespace or negation, and lends it its own.
fn decorate(value: &Term, variable: &Node) -> Term {
    if value.as_literal().is_none() {
        return value.clone();
    }
    let placed = value.in_namespace(&variable.namespace);
    if !variable.negated && variable.annotations.is_nil() {
        return placed;
    }
    placed.with(|node| {
        node.negated |= variable.negated;
        node.annotations = annotations::union(&node.annotations, &variable.annotations);
    })
}

impl Term {
    /// The literals of this formula, moved to `namespace`. Moving to `default` changes nothing.
    fn in_namespace(&self, namespace: &Term) -> Term {
        match self.as_compound().map(|it| it.kind) {
            _ if namespace.is_atom(symbol::DEFAULT)
                || self.is_atom(symbol::TRUE)
                || self.is_atom(symbol::FALSE) =>
            {
                self.clone()
            }
            Some(Kind::Logic | Kind::Relation) => deeper(|| {
                self.with(|node| {
                    node.arguments.iter_mut().for_each(|operand| *operand = operand.in_namespace(namespace))
                })
            }),
            Some(Kind::Rule) => {
                self.with(|rule| rule.arguments[0] = rule.arguments[0].in_namespace(namespace))
            }
            Some(Kind::Literal | Kind::Variable) | None => {
                self.with(|node| node.namespace = namespace.clone())
            }
            Some(_) => self.clone(),
        }
    }

    /// The steps of one body, then those of another.
    pub fn join_bodies(first: &Term, second: &Term) -> Term {
        let cells: Vec<&Term> = first.cells().collect();
        cells.into_iter().rfold(second.clone(), |rest, cell| cell.with(|node| node.arguments[1] = rest))
    }

    /// A body, and each rest of it that is not empty.
    pub fn cells(&self) -> impl Iterator<Item = &Term> {
        let is_step = |cell: &&Term| cell.of_kind(Kind::Body).is_some_and(|node| node.arguments.len() == 2);
        std::iter::successors(Some(self).filter(is_step), move |cell| cell.arguments().get(1).filter(is_step))
    }
}
