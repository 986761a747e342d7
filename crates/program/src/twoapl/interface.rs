//! What an interface shares: whatever unifies with one of its entries.

use fleece_logic::symbol;
use fleece_logic::{Bindings, Clause, Kind, Term, Var};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::module::{Expr, ExprKind};

#[derive(Default)]
struct Variables {
    slots: FxHashMap<SmolStr, u32>,
    count: u32,
}

impl Variables {
    /// Each `_` gets a new one.
    fn slot(&mut self, name: SmolStr) -> u32 {
        let slot = if name == "_" { self.count } else { *self.slots.entry(name).or_insert(self.count) };
        self.count = self.count.max(slot + 1);
        slot
    }
}

/// The term of an atom, with its variables counted from zero. Arithmetic may give any value, so it is a variable.
pub(super) fn pattern(expr: &Expr) -> Term {
    fn convert(expr: &Expr, variables: &mut Variables) -> Term {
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
        Term::Var(Var::new(variables.slot(name), symbol::UNDERSCORE))
    }
    convert(expr, &mut Variables::default())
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
