//! The relational operators: comparison, `=` and `=..`.

use crate::{Bindings, Functions, Kind, Node, Origin, Sym, Term, symbol};

impl Bindings {
    /// It may leave bindings behind if it is false.
    #[inline(always)]
    pub fn relation(&mut self, node: &Node, base: u32, functions: &mut impl Functions) -> bool {
        let ([left, right], operator) = (&*node.arguments, node.functor) else { return false };
        let Some(y) = self.number(right, base) else { return self.relate(node, base, functions) };
        match (self.number(left, base), self.follow(left, base)) {
            (Some(x), _) if let Some(holds) = compare(operator, x, y) => holds,
            (None, (Term::Var(open), at)) if operator == symbol::UNIFY && right.is_evaluable() => {
                self.set_number(open.slot() + at, y, Origin::default());
                true
            }
            _ => self.relate(node, base, functions),
        }
    }

    /// Whether a relation holds, if that takes no more than arithmetic.
    #[inline(always)]
    pub(crate) fn compare_numbers(&self, node: &Node, base: u32) -> Option<bool> {
        let [left, right] = &*node.arguments else { return None };
        compare(node.functor, self.number(left, base)?, self.number(right, base)?)
    }

    #[inline(never)]
    fn relate(&mut self, node: &Node, base: u32, functions: &mut impl Functions) -> bool {
        let ([left, right], operator) = (&*node.arguments, node.functor) else { return false };
        if operator == symbol::UNIFY
            && !self.follow(left, base).0.is_evaluable()
            && !self.follow(right, base).0.is_evaluable()
        {
            return self.unify_at(left, base, right, base);
        }
        if let ((Term::Atom(a, _), _), (Term::Atom(b, _), _)) =
            (self.follow(left, base), self.follow(right, base))
            && (operator == symbol::EQUAL || operator == symbol::DIFFERENT)
        {
            return (a == b) == (operator == symbol::EQUAL) && !self.has_fault();
        }
        let (left, right) = (self.resolve_at(left, base, functions), self.resolve_at(right, base, functions));
        match operator.as_str() {
            _ if self.has_fault() => false,
            "=" => self.unify_value(&left, right),
            "==" => left == right,
            "\\==" => left != right,
            "<" => left.compare(&right).is_lt(),
            "<=" => left.compare(&right).is_le(),
            ">" => left.compare(&right).is_gt(),
            ">=" => left.compare(&right).is_ge(),
            _ => self.univ(&left, &right).unwrap_or_else(|| {
                functions.warn(
                    &Node::clone(node).into_term(),
                    &format!("`{left} =.. {right}` needs a literal or a list of its parts"),
                );
                false
            }),
        }
    }

    fn univ(&mut self, literal: &Term, parts: &Term) -> Option<bool> {
        if literal.is_variable() {
            return Some(self.unify(literal, &assemble(parts)?));
        }
        let whole = take_apart(literal)?;
        let skipped = usize::from(parts.items().count() == 3);
        (parts.is_list() || parts.is_variable())
            .then(|| self.unify(&Term::list(whole.into_iter().skip(skipped)), parts))
    }
}

#[inline(always)]
pub(crate) fn compare(operator: Sym, x: f64, y: f64) -> Option<bool> {
    Some(match operator {
        _ if operator == symbol::EQUAL || operator == symbol::UNIFY => x == y,
        _ if operator == symbol::LESS => x < y,
        _ if operator == symbol::GREATER => x > y,
        _ if operator == symbol::DIFFERENT => x != y,
        // In the order of terms, NaN is equal to any number.
        _ if operator == symbol::AT_MOST => x <= y || x.is_nan() || y.is_nan(),
        _ if operator == symbol::AT_LEAST => x >= y || x.is_nan() || y.is_nan(),
        _ => return None,
    })
}

fn take_apart(term: &Term) -> Option<Vec<Term>> {
    let literal = term.of_kind(Kind::Rule).map_or(term, |rule| &rule.arguments[0]).as_compound()?;
    if literal.kind == Kind::Plan {
        return Some(literal.arguments[..4].to_vec());
    }
    // Jason's functors for operators have their spaces in them.
    let functor = match literal.kind {
        Kind::Logic if literal.functor == symbol::NOT => Sym::new("not "),
        Kind::Logic | Kind::Relation => Sym::new(&format!(" {} ", literal.functor)),
        _ => literal.functor,
    };
    let name = Term::named(functor).with(|node| node.negated = literal.negated);
    Some(vec![
        literal.namespace.clone(),
        name,
        Term::list(literal.arguments.iter().cloned()),
        literal.annotations.clone(),
    ])
}

fn assemble(parts: &Term) -> Option<Term> {
    let parts: Vec<&Term> = parts.items().collect();
    let (namespace, rest) = match parts[..] {
        [label, trigger, context, body] if body.of_kind(Kind::Body).is_some() => {
            trigger.of_kind(Kind::Trigger)?;
            let context =
                context.of_kind(Kind::Body).and_then(|cell| cell.arguments.first()).unwrap_or(context);
            let parts = [label, trigger, context, body, &Term::Nil, &Term::FALSE];
            return Some(Term::node(Kind::Plan, symbol::PLAN, parts.map(Term::clone)));
        }
        [namespace, _, _, _] => (namespace.clone(), &parts[1..]),
        _ => (Term::DEFAULT, &parts[..]),
    };
    let (name, lists) = rest.split_first()?;
    let functor = name.as_text().map(Sym::new).or(name.as_literal().map(|name| name.functor))?;
    if !lists.iter().all(|list| list.is_list()) || !(namespace.is_variable() || namespace.as_name().is_some())
    {
        return None;
    }
    let mut node =
        Node::new(Kind::Literal, functor, lists.first().into_iter().flat_map(|list| list.items()).cloned());
    node.namespace = namespace;
    node.negated = name.as_literal().is_some_and(|name| name.negated);
    node.annotate(lists.get(1).unwrap_or(&&Term::Nil));
    Some(node.into_term())
}
