//! However a program is spaced and commented, formatting changes only white space, and only once.

use std::fs;
use std::path::Path;

use fleece_format::is_supported;
use fleece_syntax::{Dialect, Format, SyntaxElement, SyntaxKind, parse};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{samples, tidy};

const FILLERS: &[&str] = &[
    "",
    " ",
    "\t ",
    "\n",
    "\n      ",
    " \n\n\n",
    " /* c */",
    " /* c */ ",
    " // c \n",
    "\n// c\n",
    "\n\n\t\t// c\n\n",
    "\n   /* c\n\n d */ ",
    " /* c\n\td */\n",
];

fn samples() -> Vec<(Format, String)> {
    let samples = [
        (Format::AgentSpeak, samples::PLANS),
        (Format::AgentSpeak, samples::COMMENTS),
        (Format::TwoApl, samples::MODULE),
        (Format::TwoApl, samples::NEWER_MODULE),
        (Format::Prolog, samples::BELIEFS),
        (Format::Mas2j, samples::PROJECT),
    ];
    samples.map(|(format, text)| (format, text.to_owned())).into()
}

fn programs_in(folder: &str) -> Vec<(Format, String)> {
    let (mut found, mut pending) =
        (Vec::new(), vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder)]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if let Some(format) = Format::of_path(&path).filter(|format| is_supported(*format)) {
            found.push((format, fs::read_to_string(path).unwrap()));
        }
    }
    found.sort_by(|a, b| a.1.cmp(&b.1));
    found
}

/// Puts each filler in place of some white space, or after some token.
fn respaced(text: &str, format: Format, edits: &[(Index, &str)]) -> String {
    let tokens = parse(text, format, Dialect::Jason3)
        .root()
        .descendants_with_tokens()
        .filter_map(|it| it.into_token());
    let mut pieces: Vec<String> = tokens.map(|token| token.text().to_owned()).collect();
    for (index, filler) in edits {
        let piece = index.get_mut(&mut pieces);
        *piece = piece.trim().to_owned() + filler;
    }
    pieces.concat()
}

/// Each node and token with its depth, and the words of each comment.
fn outline(text: &str, format: Format, dialect: Dialect) -> Vec<(usize, SyntaxKind, String)> {
    let elements = parse(text, format, dialect).root().descendants_with_tokens();
    let entry = |element: SyntaxElement| {
        let text = element.as_token().map_or("", |token| token.text());
        let words = || text.split_whitespace().collect::<Vec<_>>().join(" ");
        let text = if element.kind() == SyntaxKind::Comment { words() } else { text.to_owned() };
        (element.ancestors().count(), element.kind(), text)
    };
    elements.filter(|it| it.kind() != SyntaxKind::Whitespace).map(entry).collect()
}

fn assert_guarantees(text: &str, format: Format, dialect: Dialect, line_end: &str) {
    let once = tidy(text, format, dialect).unwrap_or_else(|| panic!("it is refused:\n{text}"));
    assert_eq!(once.replace(char::is_whitespace, ""), text.replace(char::is_whitespace, ""));
    assert_eq!(outline(&once, format, dialect), outline(text, format, dialect));
    assert_eq!(tidy(&once, format, dialect).as_ref(), Some(&once), "it is unstable:\n{text}");
    let line_end = if text.contains(line_end) { line_end } else { "\n" };
    for line in once.strip_suffix(line_end).unwrap().split(line_end) {
        assert!(!line.contains(['\n', '\r']) && line == line.trim_end(), "{line:?} in\n{once}");
    }
}

#[test]
fn every_program_of_the_test_data() {
    let programs = programs_in("test-data");
    assert!(programs.len() > 300);
    programs.iter().for_each(|(format, text)| assert_guarantees(text, *format, Dialect::Jason3, "\n"));
}

#[test]
fn the_examples_are_tidy() {
    for (format, text) in programs_in("test-data/examples") {
        assert_eq!(tidy(&text, format, Dialect::Jason3), Some(text));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        max_global_rejects: u32::MAX,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_spacing_and_comments(
        (format, text) in prop_oneof![select(samples()), select(programs_in("test-data"))],
        edits in prop::collection::vec((any::<Index>(), select(FILLERS)), 1..40),
        dialect in select(&[Dialect::Jason3, Dialect::Jason2, Dialect::Python][..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
    ) {
        let text = respaced(&text, format, &edits).replace('\n', line_end);
        prop_assume!(parse(&text, format, dialect).errors.is_empty());
        assert_guarantees(&text, format, dialect, line_end);
    }
}
