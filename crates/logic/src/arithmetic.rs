//! Jason's operators, and those of its functions that depend on their arguments alone.

use std::num::NonZeroU32;

use crate::{Contents, Fault, Sym, Term, symbol};

#[inline(always)]
pub(crate) fn operator(operator: Sym, operands: &[f64]) -> Result<f64, Fault> {
    Ok(match *operands {
        [x] if operator == symbol::MINUS => -x,
        [x] => x,
        [x, y] if operator == symbol::PLUS => x + y,
        [x, y] if operator == symbol::MINUS => x - y,
        [x, y] if operator == symbol::TIMES => x * y,
        [x, y] if operator == symbol::DIVIDE => x / y,
        // The general remainder is slow, and the operands are nearly always small and whole.
        [x, y]
            if operator == symbol::MOD
                && let (Some(x), Some(y)) = (counting(x), counting(y)) =>
        {
            f64::from(x.get() % y)
        }
        [x, y] if operator == symbol::MOD => x % y,
        // Java has no 1 ** NaN = 1.
        [x, y] if operator == symbol::POWER => {
            if y.is_nan() || (x.abs() == 1.0 && y.is_infinite()) {
                f64::NAN
            } else {
                x.powf(y)
            }
        }
        // `div` works on Java's 32-bit integers.
        [_, y] if y as i32 == 0 => return Err(Fault::DivisionByZero),
        [x, y] => f64::from((x as i32).wrapping_div(y as i32)),
        _ => f64::NAN,
    })
}

/// A whole number from 1 on, if it is small.
#[inline(always)]
fn counting(number: f64) -> Option<NonZeroU32> {
    /// Adding it leaves a small whole number in the low bits, which is quicker than a cast.
    const SHIFT: f64 = (1u64 << 52) as f64;
    let low = (number + SHIFT).to_bits() as u32;
    NonZeroU32::new(low).filter(|_| f64::from(low) == number)
}

/// `None` if there is no such function, or the arguments are of the wrong kind.
pub fn function(name: &str, arguments: &[Term]) -> Option<f64> {
    if name == ".length" {
        return length(arguments.first()?).map(|length| length as f64);
    }
    match (name.strip_prefix("math.")?, arguments) {
        ("pi", []) => Some(std::f64::consts::PI),
        ("e", []) => Some(std::f64::consts::E),
        (name, [Term::Number(x, _)]) => of_number(name, *x),
        ("max" | "min", [Term::Number(x, _), Term::Number(y, _)]) if x.is_nan() || y.is_nan() => {
            Some(f64::NAN)
        }
        ("max", [Term::Number(x, _), Term::Number(y, _)]) => Some(x.max(*y)),
        ("min", [Term::Number(x, _), Term::Number(y, _)]) => Some(x.min(*y)),
        (name, [list, ..]) if list.is_list() => of_list(name, list),
        _ => None,
    }
}

/// The size of a list, string or collection. A string counts UTF-16 units, as in Java.
pub fn length(term: &Term) -> Option<usize> {
    match term {
        Term::Nil | Term::Cons(_) => Some(term.items().count()),
        Term::Text(text) if text.is_ascii() => Some(text.len()),
        Term::Text(text) => Some(text.encode_utf16().count()),
        Term::Collection(collection) => Some(collection.with(|contents: &mut Contents| contents.size())),
        _ => None,
    }
}

fn of_number(name: &str, x: f64) -> Option<f64> {
    Some(match name {
        "abs" => x.abs(),
        "acos" => x.acos(),
        "asin" => x.asin(),
        "atan" => x.atan(),
        "ceil" => x.ceil(),
        "cos" => x.cos(),
        "floor" => x.floor(),
        "log" => x.ln(),
        // Halves go up, also below zero.
        "round" => (if x - x.floor() >= 0.5 { x.ceil() } else { x.floor() }) as i64 as f64,
        "sin" => x.sin(),
        "sqrt" => x.sqrt(),
        "tan" => x.tan(),
        _ => return None,
    })
}

fn of_list(name: &str, list: &Term) -> Option<f64> {
    let mut numbers: Vec<f64> = list.items().filter_map(Term::as_number).collect();
    let (count, sum) = (numbers.len() as f64, numbers.iter().fold(0.0, |sum, x| sum + x));
    Some(match name {
        "sum" => sum,
        "average" => sum / count,
        "mean" if !numbers.is_empty() => sum / count,
        // Jason starts from the least positive double, so the maximum of negative numbers is that.
        "max" => numbers.into_iter().fold(f64::from_bits(1), f64::max),
        "min" => numbers.into_iter().fold(f64::MAX, f64::min),
        "std_dev" => {
            (numbers.iter().fold(0.0, |total, x| total + (x - sum / count).powi(2)) / (count - 1.0)).sqrt()
        }
        "median" if !numbers.is_empty() && numbers.len() == list.items().count() => {
            numbers.sort_by(f64::total_cmp);
            (numbers[(numbers.len() - 1) / 2] + numbers[numbers.len() / 2]) / 2.0
        }
        _ => return None,
    })
}
