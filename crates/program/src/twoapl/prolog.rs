//! Prolog's terms, as terms of `logic`. Data is always of the kind `Literal`, so that nothing evaluates it unasked.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Term, deeper};

/// The predicates that are operators. No program can define them.
pub const RELATIONS: [&str; 17] = [
    "=", "\\=", "==", "\\==", "<", ">", "=<", "<=", ">=", "=:=", "=\\=", "=..", "is", "@<", "@>", "@=<",
    "@>=",
];

/// The symbol of a name. `logic` keeps those that start with `#` for AgentSpeak's local namespaces.
pub fn symbol(name: &str) -> Sym {
    if name.starts_with(['#', '\'']) { Sym::new(&format!("'{name}")) } else { Sym::new(name) }
}

/// The name that [`symbol`] was given.
pub fn name(symbol: Sym) -> &'static str {
    symbol.as_str().strip_prefix('\'').unwrap_or(symbol.as_str())
}

/// A term as a formula for the solver, which tells control from predicates by their kind. It still unifies as before,
/// but for a variable, which becomes `call(Variable)`.
pub fn as_formula(term: &Term) -> Term {
    if let Term::Var(_) = term {
        return Term::node(Kind::Action, Sym::new("call"), [term.clone()]);
    }
    let Some(literal) = term.as_literal().filter(|it| it.kind == Kind::Literal) else { return term.clone() };
    let kind = match (literal.functor.as_str(), literal.arguments.len()) {
        ("," | ";" | "->", 2) | ("not" | "\\+", 1) | ("!", 0) => Kind::Logic,
        (operator, 2) if RELATIONS.contains(&operator) => Kind::Action,
        _ => return term.clone(),
    };
    term.with(|node| {
        node.kind = kind;
        if kind == Kind::Logic {
            node.arguments.iter_mut().for_each(|operand| *operand = deeper(|| as_formula(operand)));
        }
    })
}

/// What `and` or `,` joins, without any `true`.
pub fn conjuncts(formula: &Term) -> Vec<Term> {
    operands(formula, &[symbol::AND_WORD, symbol::COMMA])
}

/// The atoms of a goal query.
pub fn atoms(formula: &Term) -> Vec<Term> {
    operands(formula, &[symbol::AND_WORD, symbol::OR_WORD])
}

fn operands(formula: &Term, operators: &[Sym]) -> Vec<Term> {
    let (mut pending, mut found) = (vec![formula], Vec::new());
    while let Some(next) = pending.pop() {
        match next.of_kind(Kind::Logic) {
            Some(node) if operators.contains(&node.functor) => pending.extend(node.arguments.iter().rev()),
            _ if next.is_atom(symbol::TRUE) => {}
            _ => found.push(next.clone()),
        }
    }
    found
}
