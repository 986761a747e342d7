//! What an interface shares: whatever unifies with one of its entries.

use fleece_logic::symbol;
use fleece_logic::{Bindings, Clause, Kind, Term, Var};
use smol_str::SmolStr;

use super::module::{Expr, ExprKind};

/// The term of an atom, with its variables counted from zero. Arithmetic may give any value, so it is a variable.
pub(super) fn pattern(expr: &Expr) -> Term {
    fn convert(expr: &Expr, variables: &mut Vec<SmolStr>) -> Term {
        let name = match &expr.kind {
            ExprKind::Number(number) => return Term::number(*number),
            ExprKind::Compound(name, arguments) if name.value != "-" => {
                let functor = super::prolog::symbol(&name.value);
                return Term::node(Kind::Literal, functor, arguments.iter().map(|it| convert(it, variables)));
            }
            ExprKind::List(items, tail) => {
                let tail = tail.as_ref().map_or(Term::Nil, |tail| convert(tail, variables));
                return Term::list_with_tail(items.iter().map(|it| convert(it, variables)), tail);
            }
            ExprKind::Variable(name) => name.clone(),
            _ => "_".into(),
        };
        let slot =
            variables.iter().position(|known| *known == name && name != "_").unwrap_or(variables.len());
        if slot == variables.len() {
            variables.push(name);
        }
        Term::Var(Var::new(slot as u32, symbol::UNDERSCORE))
    }
    convert(expr, &mut Vec::new())
}

/// Whether some one atom is an instance of all the patterns. Each has variables of its own.
pub fn overlap(patterns: &[&Term]) -> bool {
    let mut bindings = Bindings::new(0);
    let common = bindings.fresh(symbol::UNDERSCORE);
    patterns.iter().all(|pattern| {
        let clause = Clause::new(pattern);
        let own = bindings.adopt(&clause.head, clause.slots);
        bindings.unify(&common, &own)
    })
}

/// The entries of an interface that let an atom through.
pub fn lists<'a>(interface: &'a [Term], atom: &'a Term) -> impl Iterator<Item = &'a Term> {
    let name = |term: &Term| term.as_literal().map(|literal| literal.functor);
    interface.iter().filter(move |entry| name(entry) == name(atom) && overlap(&[entry, atom]))
}
