mod limits;
mod properties;
mod samples;
mod style;

use fleece_syntax::{Dialect, Format, parse};

fn tidy(text: &str, format: Format, dialect: Dialect) -> Option<String> {
    fleece_format::format(&parse(text, format, dialect), format, dialect)
}
