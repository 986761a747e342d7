//! Java's format strings, for `.printf`. Every number arrives as a double.

use fleece_logic::{Number, Term};

use crate::failure::Failure;

/// A width or precision beyond this is a slip, and would only fill the memory.
const MOST_DIGITS: usize = 10_000;

/// `%[index$][flags][width][.precision]conversion`
struct Specifier<'a> {
    index: Option<usize>,
    flags: &'a str,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

fn take_while<'a>(text: &mut &'a str, wanted: impl Fn(char) -> bool) -> &'a str {
    let taken;
    (taken, *text) = text.split_at(text.find(|it| !wanted(it)).unwrap_or(text.len()));
    taken
}

fn take_number(text: &mut &str) -> Option<usize> {
    take_while(text, |it| it.is_ascii_digit()).parse().ok().map(|number: usize| number.min(MOST_DIGITS))
}

fn specifier<'a>(text: &mut &'a str) -> Option<Specifier<'a>> {
    let mut indexed = *text;
    let index = take_number(&mut indexed).zip(indexed.strip_prefix('$')).map(|(index, rest)| {
        *text = rest;
        index
    });
    let flags = take_while(text, |it| "-+ 0,(#<".contains(it));
    let width = take_number(text).unwrap_or(0);
    let precision = if take_while(text, |it| it == '.').is_empty() { None } else { take_number(text) };
    let conversion = text.chars().next()?;
    *text = &text[conversion.len_utf8()..];
    Some(Specifier { index, flags, width, precision, conversion })
}

pub(super) fn format(template: &str, arguments: &[Term]) -> Result<String, Failure> {
    let (mut formatted, mut rest, mut unused) = (String::new(), template, arguments.iter());
    let mut argument = None;
    while let Some((before, after)) = rest.split_once('%') {
        formatted += before;
        rest = after;
        let it =
            specifier(&mut rest).ok_or_else(|| Failure::unknown("the format ends in the middle of a `%`"))?;
        let text = match it.conversion {
            '%' => "%".to_owned(),
            'n' => "\n".to_owned(),
            _ => {
                if !it.flags.contains('<') {
                    argument =
                        it.index.map_or_else(|| unused.next(), |index| arguments.get(index.wrapping_sub(1)));
                }
                convert(
                    &it,
                    argument
                        .ok_or_else(|| Failure::unknown(format!("`%{}` has no argument", it.conversion)))?,
                )?
            }
        };
        let padding = " ".repeat(it.width.saturating_sub(text.chars().count()));
        formatted.extend(if it.flags.contains('-') { [text, padding] } else { [padding, text] });
    }
    Ok(formatted + rest)
}

fn convert(it: &Specifier<'_>, argument: &Term) -> Result<String, Failure> {
    let text = match (it.conversion.to_ascii_lowercase(), argument) {
        ('s', Term::Number(number, _)) => Number(*number).as_java_double(),
        ('s', _) => as_object(argument),
        ('b', _) => (!argument.is_atom(fleece_logic::symbol::FALSE)).to_string(),
        ('f' | 'e', Term::Number(number, _)) => return Ok(signed(it, *number)),
        ('g', Term::Number(number, _)) => return Ok(signed(&general(it, *number), *number)),
        (conversion, _) => {
            return Err(Failure::unknown(format!(
                "`%{conversion}` cannot show `{argument}`; numbers take `%f` or `%e`, and anything `%s`"
            )));
        }
    };
    let text: String = text.chars().take(it.precision.unwrap_or(usize::MAX)).collect();
    Ok(if it.conversion.is_ascii_uppercase() { text.to_uppercase() } else { text })
}

/// `%g` as the `%f` or `%e` that has as many significant digits.
fn general<'a>(it: &Specifier<'a>, number: f64) -> Specifier<'a> {
    let decimals = it.precision.unwrap_or(6).max(1) - 1;
    let rounded = format!("{number:.decimals$e}");
    let exponent: isize = rounded.rsplit('e').next().and_then(|it| it.parse().ok()).unwrap_or(0);
    match decimals.checked_add_signed(-exponent).filter(|_| exponent >= -4) {
        Some(precision) => Specifier { conversion: 'f', precision: Some(precision), ..*it },
        None => Specifier {
            conversion: if it.conversion == 'G' { 'E' } else { 'e' },
            precision: Some(decimals),
            ..*it
        },
    }
}

/// As Java prints the object that Jason makes of a term.
fn as_object(term: &Term) -> String {
    match term {
        Term::Nil | Term::Cons(_) => fleece_logic::deeper(|| {
            format!("[{}]", term.items().map(as_object).collect::<Vec<_>>().join(", "))
        }),
        _ => super::plain(term).into_owned(),
    }
}

fn signed(it: &Specifier<'_>, number: f64) -> String {
    if !number.is_finite() {
        return Number(number).as_java_double();
    }
    let (before, after) = match number.is_sign_negative() {
        true if it.flags.contains('(') => ("(", ")"),
        true => ("-", ""),
        false => (["+", " "].into_iter().find(|flag| it.flags.contains(flag)).unwrap_or(""), ""),
    };
    let digits = unsigned(it, number.abs());
    let zeros = if it.flags.contains('0') {
        it.width.saturating_sub(before.len() + digits.len() + after.len())
    } else {
        0
    };
    format!("{before}{}{digits}{after}", "0".repeat(zeros))
}

/// Java rounds the shortest decimal form half up, where Rust rounds the exact value half to even.
fn unsigned(it: &Specifier<'_>, number: f64) -> String {
    let (precision, is_scientific) = (it.precision.unwrap_or(6), it.conversion != 'f');
    let shortest = format!("{number:e}");
    let (mantissa, exponent) = shortest.split_once('e').unwrap_or((&shortest, "0"));
    let mut exponent: isize = exponent.parse().unwrap_or(0);
    let point = if is_scientific { 0 } else { exponent };
    // A spare zero in front takes any carry.
    let mut digits = vec![b'0'; 1 + (-point).max(0) as usize];
    digits.extend(mantissa.bytes().filter(u8::is_ascii_digit));
    let whole = 2 + point.max(0) as usize;
    let rounds_up = digits.get(whole + precision).is_some_and(|digit| *digit >= b'5');
    digits.resize(whole + precision, b'0');
    if let Some(last) = digits.iter().rposition(|digit| *digit != b'9').filter(|_| rounds_up) {
        digits[last] += 1;
        digits[last + 1..].fill(b'0');
    }
    if is_scientific && digits[0] != b'0' {
        digits.rotate_right(1);
        exponent += 1;
    }
    let mut text = String::new();
    for (index, &digit) in digits.iter().enumerate().skip(usize::from(digits[0] == b'0')) {
        if index == whole {
            text.push('.');
        } else if it.flags.contains(',')
            && !text.is_empty()
            && index < whole
            && (whole - index).is_multiple_of(3)
        {
            text.push(',');
        }
        text.push(char::from(digit));
    }
    if is_scientific { format!("{text}{}{exponent:+03}", it.conversion) } else { text }
}
