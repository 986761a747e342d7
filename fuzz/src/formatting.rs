//! A text without syntax errors is formatted, only its white space changes, and only once.

use fleece_format::format;
use fleece_syntax::{Format, parse};

use crate::dialect_of;

pub fn tidy(text: &str) {
    let dialect = dialect_of(text);
    for kind in [Format::AgentSpeak, Format::TwoApl, Format::Prolog, Format::Mas2j] {
        let before = parse(text, kind, dialect);
        if !before.errors.is_empty() {
            continue;
        }
        // `format` refuses a result whose tree or comments differ.
        let Some(once) = format(&before, kind, dialect) else {
            panic!("{kind:?}, {dialect:?}: it is refused: {text:?}")
        };
        assert_eq!(without_blanks(&once), without_blanks(text), "{kind:?}, {dialect:?}: {text:?}");
        let twice = format(&parse(&once, kind, dialect), kind, dialect);
        assert_eq!(twice, Some(once), "{kind:?}, {dialect:?}: it is unstable: {text:?}");
    }
}

fn without_blanks(text: &str) -> String {
    text.replace(char::is_whitespace, "")
}
