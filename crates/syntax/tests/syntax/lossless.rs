//! Any text parses, in any format, and the tree gives it back.

use std::fs;
use std::path::{Path, PathBuf};

use fleece_syntax::{Dialect, Format, parse};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const FORMATS: [Format; 6] =
    [Format::AgentSpeak, Format::Mas2j, Format::Jcm, Format::TwoApl, Format::Mas, Format::Prolog];
const WORDS: &str = r#"a X _ 1 2.5e "s" " ' \ ( ) [ ] { } . , ; : :: :- <- <: + - ! ? @ ~ & | |&| = < > </ /> <!-- /* */ // % # é 🐑
    if else for not begin end include MAS mas agents: agent Beliefs: Plans: PG-rules: Interface: B( <apaplmas>"#;

pub fn programs() -> Vec<(PathBuf, Format, String)> {
    let (mut found, mut pending) =
        (Vec::new(), vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data")]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if let Some(format) = Format::of_path(&path) {
            found.push((path.clone(), format, fs::read_to_string(path).unwrap()));
        }
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

fn assert_lossless(text: &str, format: Format) {
    for dialect in [Dialect::Jason3, Dialect::Jason2, Dialect::Python] {
        let parse = parse(text, format, dialect);
        assert_eq!(parse.root().to_string(), text, "{format:?}");
        for error in parse.errors {
            assert!(
                text.get(std::ops::Range::from(error.range)).is_some(),
                "{error:?} lies outside {text:?}"
            );
        }
    }
}

fn soup(most: usize) -> impl Strategy<Value = String> {
    let words: Vec<&str> =
        WORDS.split_whitespace().chain([" ", " ", " ", "\n", "\r\n", "\r", "\u{feff}", "\0"]).collect();
    prop::collection::vec(select(words), 0..most).prop_map(|words| words.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_characters(text in any::<String>()) {
        FORMATS.into_iter().for_each(|format| assert_lossless(&text, format));
    }

    #[test]
    fn any_tokens(text in soup(60)) {
        FORMATS.into_iter().for_each(|format| assert_lossless(&text, format));
    }

    #[test]
    fn any_edit_of_a_program((_, format, mut text) in select(programs()), at: Index, cut in 0..20usize, put in soup(3)) {
        let start = text.floor_char_boundary(at.index(text.len() + 1));
        text.replace_range(start..text.floor_char_boundary(start + cut), &put);
        assert_lossless(&text, format);
    }
}
