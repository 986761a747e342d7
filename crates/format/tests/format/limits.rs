//! Large and deep programs.

use fleece_syntax::{Dialect, Format, MAX_NESTING};

use crate::tidy;

#[test]
fn the_deepest_nesting_fits_the_stack() {
    let nested = |open: &str, close: &str| {
        format!("{}x(1){}", open.repeat(MAX_NESTING - 2), close.repeat(MAX_NESTING - 2))
    };
    let programs = [
        (Format::AgentSpeak, format!("a({}).", nested("f(a | b & not 1 < 2 + 3 * 4 ** -", ")"))),
        (Format::AgentSpeak, format!("+!g <- {}.", nested("if (a) { ", " }"))),
        (Format::AgentSpeak, format!("+!g <- {}.", nested("{ +!g <- ", "\n}"))),
        (Format::TwoApl, format!("Plans: {}", nested("if B(a) then skip else ", ""))),
    ];
    for (format, text) in programs {
        assert!(tidy(&text, format, Dialect::Jason3).is_some(), "{text}");
    }
}

#[test]
fn the_text_of_a_long_program_grows_in_proportion() {
    let many = |piece: &str| piece.repeat(3000);
    let programs = [
        (Format::AgentSpeak, format!("a :- {}b.", many("f(x,\ny) & "))),
        (Format::AgentSpeak, format!("a([{}b]).", many("{ x;\ny }, "))),
        (Format::AgentSpeak, format!("{}// long\n{}", many("a(1). "), many("b. // short\n"))),
        (Format::Mas2j, format!("MAS m {{ environment: E({}b) }}", many("f(x,\ny), "))),
    ];
    for (format, text) in programs {
        assert!(tidy(&text, format, Dialect::Jason3).unwrap().len() < 10 * text.len());
    }
}
