//! Prolog's terms, as terms of `logic`. Data is always of the kind `Literal`, so that nothing evaluates it unasked.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Term, deeper};

/// The predicates that are operators. No program can define them.
pub const RELATIONS: [&str; 17] = [
    "=", "\\=", "==", "\\==", "<", ">", "=<", "<=", ">=", "=:=", "=\\=", "=..", "is", "@<", "@>", "@=<",
    "@>=",
];

/// The other predicates that need no definition, with their least and greatest arity. A module may define its own.
#[rustfmt::skip]
pub const BUILT_INS: &[(&str, usize, usize)] = &[
    ("append", 3, 3), ("arg", 3, 3), ("assert", 1, 1), ("asserta", 1, 1), ("assertz", 1, 1), ("atom", 1, 1),
    ("atom_chars", 2, 2), ("atom_codes", 2, 2), ("atom_concat", 3, 3), ("atom_length", 2, 2),
    ("atom_number", 2, 2), ("atomic", 1, 1), ("bagof", 3, 3), ("between", 3, 3), ("call", 1, 8),
    ("callable", 1, 1), ("clause", 2, 2), ("compare", 3, 3), ("compound", 1, 1), ("copy_term", 2, 2),
    ("delete", 3, 3), ("difference", 3, 3), ("fail", 0, 0), ("false", 0, 0), ("findall", 3, 3),
    ("flatten", 2, 2), ("float", 1, 1), ("forall", 2, 2), ("functor", 3, 3), ("ground", 1, 1),
    ("ignore", 1, 1), ("integer", 1, 1), ("intersection", 3, 3), ("is_list", 1, 1), ("is_set", 1, 1),
    ("keysort", 2, 2), ("last", 2, 2), ("length", 2, 2), ("list_to_set", 2, 2), ("maplist", 2, 3),
    ("max_list", 2, 2), ("member", 2, 2), ("memberchk", 2, 2), ("min_list", 2, 2), ("msort", 2, 2),
    ("nextto", 3, 3), ("nl", 0, 0), ("nonvar", 1, 1), ("nth0", 3, 3), ("nth1", 3, 3), ("number", 1, 1),
    ("numlist", 3, 3), ("once", 1, 1), ("permutation", 2, 2), ("repeat", 0, 0), ("retract", 1, 1),
    ("retractall", 1, 1), ("reverse", 2, 2), ("select", 3, 3), ("setof", 3, 3), ("sort", 2, 2),
    ("subset", 2, 2), ("subtract", 3, 3), ("sum_list", 2, 2), ("sumlist", 2, 2), ("tab", 1, 1),
    ("union", 3, 3), ("var", 1, 1), ("write", 1, 1), ("writeln", 1, 1), ("writeq", 1, 1),
];

pub fn is_built_in(name: &str, arity: usize) -> bool {
    BUILT_INS.iter().any(|&(known, least, most)| known == name && (least..=most).contains(&arity))
}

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
