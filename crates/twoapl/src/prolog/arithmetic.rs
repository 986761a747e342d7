//! The values of expressions. As on the platform, there is one type of number.

use fleece_logic::{Term, deeper};

use crate::print::show;

/// `draw` gives a random number from 0 up to 1.
pub(super) fn evaluate(term: &Term, draw: &mut impl FnMut() -> Result<f64, String>) -> Result<f64, String> {
    let call = match (term, term.as_literal()) {
        (Term::Number(number, _), _) => return Ok(*number),
        (Term::Var(_), _) => return Err(format!("`{}` has no value", show(term))),
        (_, None) => return Err(format!("`{}` is not a number", show(term))),
        (_, Some(call)) => call,
    };
    let operands: Vec<f64> =
        deeper(|| call.arguments.iter().map(|it| evaluate(it, draw)).collect::<Result<_, _>>())?;
    let value = match (call.functor.as_str(), &*operands) {
        ("rand", []) => draw()?,
        ("random", [limit]) => draw()? * limit,
        (name, []) => apply(name, &[]).ok_or_else(|| format!("`{}` is not a number", show(term)))?,
        (name, _) => apply(name, &operands)
            .ok_or_else(|| format!("there is no function `{name}/{}`", operands.len()))?,
    };
    if value.is_finite() { Ok(value) } else { Err(format!("`{}` has no finite value", show(term))) }
}

/// `None` if there is no such function.
pub(crate) fn apply(name: &str, operands: &[f64]) -> Option<f64> {
    let bits = |a: f64, b: f64, combine: fn(i64, i64) -> i64| combine(a as i64, b as i64) as f64;
    Some(match (name, operands) {
        ("pi", []) => std::f64::consts::PI,
        ("e", []) => std::f64::consts::E,
        ("+" | "float", &[a]) => a,
        ("-", &[a]) => -a,
        ("abs", &[a]) => a.abs(),
        ("sign", &[a]) => f64::from(i8::from(a > 0.0) - i8::from(a < 0.0)),
        ("int" | "integer" | "round", &[a]) => a.round_ties_even(),
        ("truncate", &[a]) => a.trunc(),
        ("floor", &[a]) => a.floor(),
        ("ceil" | "ceiling", &[a]) => a.ceil(),
        ("sqrt", &[a]) => a.sqrt(),
        ("exp", &[a]) => a.exp(),
        ("log", &[a]) => a.ln(),
        ("sin", &[a]) => a.sin(),
        ("cos", &[a]) => a.cos(),
        ("tan", &[a]) => a.tan(),
        ("asin", &[a]) => a.asin(),
        ("acos", &[a]) => a.acos(),
        ("atan", &[a]) => a.atan(),
        ("atan" | "atan2", &[a, b]) => a.atan2(b),
        ("+", &[a, b]) => a + b,
        ("-", &[a, b]) => a - b,
        ("*", &[a, b]) => a * b,
        ("/", &[a, b]) => a / b,
        ("div", &[a, b]) => (a / b).floor(),
        // The sign is that of the left operand.
        ("mod" | "rem", &[a, b]) => a % b,
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("pow" | "**" | "^", &[a, b]) => a.powf(b),
        ("<<", &[a, b]) => a.trunc() * b.trunc().exp2(),
        (">>", &[a, b]) => (a.trunc() / b.trunc().exp2()).floor(),
        ("/\\", &[a, b]) => bits(a, b, |a, b| a & b),
        ("\\/", &[a, b]) => bits(a, b, |a, b| a | b),
        ("xor", &[a, b]) => bits(a, b, |a, b| a ^ b),
        _ => return None,
    })
}
