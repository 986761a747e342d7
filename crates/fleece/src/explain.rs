//! `fleece explain`

use std::io::Write;

use fleece_ide::Lint;

use crate::{Status, complain};

#[derive(clap::Args)]
pub struct Arguments {
    /// As in `warning[CODE]`. With none, all codes are listed
    code: Option<String>,
}

pub fn explain(arguments: &Arguments) -> Status {
    let line = |lint: &Lint| format!("{:26} {:8} {}\n", lint.code, lint.severity.name(), lint.summary());
    let text = match arguments.code.as_deref().map(Lint::named) {
        None => Lint::all().iter().map(line).collect(),
        Some(Ok(lint)) => format!("{} ({})\n\n{}", lint.code, lint.severity.name(), lint.explanation()),
        Some(Err(message)) => return complain(message),
    };
    drop(std::io::stdout().write_all(text.as_bytes()));
    Status::Success
}
