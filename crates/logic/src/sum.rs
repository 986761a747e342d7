//! Arithmetic that is taken apart once, to be worked out many times. Whatever meets more than numbers is left to the general way.

use crate::relations::compare;
use crate::resolve::MOST_LEVELS;
use crate::{Bindings, Kind, Node, Sym, Term, arithmetic, symbol};

pub enum Sum {
    Number(f64),
    Slot(u32),
    Operation(Box<Operation>),
}

pub struct Operation {
    operator: Operator,
    left: Sum,
    right: Sum,
}

#[derive(Clone, Copy)]
enum Operator {
    Plus,
    Minus,
    Other(Sym),
    /// Of the left operand alone.
    Sign(Sym),
    /// One of `math`, with its arity.
    Function(Sym, usize),
}

/// A relation of two sums.
pub struct Comparison {
    left: Sum,
    right: Sum,
    /// Whether it holds if the left is below, at or above the right, or if one is NaN.
    verdicts: [bool; 4],
}

impl Sum {
    pub fn of(term: &Term) -> Option<Sum> {
        Sum::within(term, MOST_LEVELS)
    }

    /// Whether it takes a function of this name for the built-in one.
    pub fn knows(function: Sym) -> bool {
        function.as_str().starts_with("math.")
    }

    fn within(term: &Term, levels: u8) -> Option<Sum> {
        match term {
            Term::Number(number, _) => Some(Sum::Number(*number)),
            Term::Var(variable) => Some(Sum::Slot(variable.slot())),
            Term::Node(node) => {
                let operator = match (node.kind, node.functor, node.arguments.len()) {
                    (Kind::Arithmetic, plus, 2) if plus == symbol::PLUS => Operator::Plus,
                    (Kind::Arithmetic, minus, 2) if minus == symbol::MINUS => Operator::Minus,
                    (Kind::Arithmetic, other, 2) => Operator::Other(other),
                    (Kind::Arithmetic, sign, 1) => Operator::Sign(sign),
                    (Kind::Function, name, arity @ (1 | 2)) if Sum::knows(name) => {
                        Operator::Function(name, arity)
                    }
                    _ => return None,
                };
                let operand = |term| Sum::within(term, levels.checked_sub(1)?);
                let left = operand(&node.arguments[0])?;
                let right = node.arguments.get(1).map_or(Some(Sum::Number(0.0)), operand)?;
                Some(Sum::Operation(Box::new(Operation { operator, left, right })))
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub fn value(&self, base: u32, bindings: &Bindings) -> Option<f64> {
        match self {
            Sum::Operation(operation) => operation.value(base, bindings),
            _ => self.operand(base, bindings),
        }
    }

    #[inline(always)]
    fn operand(&self, base: u32, bindings: &Bindings) -> Option<f64> {
        match self {
            Sum::Number(number) => Some(*number),
            Sum::Slot(slot) => bindings.get(base + slot)?.as_number(),
            Sum::Operation(operation) => operation.value_apart(base, bindings),
        }
    }
}

impl Operation {
    #[inline(always)]
    fn value(&self, base: u32, bindings: &Bindings) -> Option<f64> {
        let (x, y) = (self.left.operand(base, bindings)?, self.right.operand(base, bindings)?);
        match self.operator {
            Operator::Plus => Some(x + y),
            Operator::Minus => Some(x - y),
            Operator::Other(operator) => arithmetic::operator(operator, &[x, y]).ok(),
            Operator::Sign(sign) => arithmetic::operator(sign, &[x]).ok(),
            Operator::Function(name, arity) => apply(name, arity, x, y),
        }
    }

    #[inline(never)]
    fn value_apart(&self, base: u32, bindings: &Bindings) -> Option<f64> {
        self.value(base, bindings)
    }
}

#[inline(never)]
fn apply(function: Sym, arity: usize, x: f64, y: f64) -> Option<f64> {
    let operands = std::mem::ManuallyDrop::new([Term::number(x), Term::number(y)]);
    arithmetic::function(function.as_str(), &operands[..arity])
}

impl Comparison {
    pub fn of(relation: &Node) -> Option<Comparison> {
        let ([left, right], operator) = (&*relation.arguments, relation.functor) else { return None };
        let [below, at, above, unordered] = [-1.0, 0.0, 1.0, f64::NAN].map(|x| compare(operator, x, 0.0));
        let (left, right) = (Sum::of(left)?, Sum::of(right)?);
        Some(Comparison { left, right, verdicts: [below?, at?, above?, unordered?] })
    }

    #[inline(always)]
    pub fn decide(&self, base: u32, bindings: &Bindings) -> Option<bool> {
        let (x, y) = (self.left.value(base, bindings)?, self.right.operand(base, bindings)?);
        let [below, at, above, unordered] = self.verdicts;
        Some(match x.partial_cmp(&y) {
            Some(std::cmp::Ordering::Less) => below,
            Some(std::cmp::Ordering::Equal) => at,
            Some(std::cmp::Ordering::Greater) => above,
            None => unordered,
        })
    }
}
