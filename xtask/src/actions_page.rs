//! `docs/actions.md`, made from the table that the interpreter and the editor use.

use fleece_program::agentspeak::actions::{ACTIONS, Builtin, FUNCTIONS};

const HEAD: &str = "\
# Built-in actions and functions

<!-- Made by `cargo xtask docs` from crates/program/src/agentspeak/actions/table.rs. -->

The sign before a parameter is its mode. One that ends in `…` takes any number of arguments.

| Sign | The argument |
|---|---|
| `+` | must have a value |
| `-` | gets a value |
| `?` | may have or get a value |
| `:` | is a formula, asked of the beliefs |
| `!` | is a goal |
| `>`, `<` | is a belief to add, or to remove |
| `@` | is the content of a message |
";

pub fn page() -> String {
    let row = |builtin: &Builtin| {
        let signatures: Vec<String> =
            builtin.signatures().map(|signature| format!("`{signature}`")).collect();
        format!("| {} | {} |\n", signatures.join("<br>"), builtin.description().replace('|', "\\|"))
    };
    let section = |&(topic, builtins): &(&str, &[Builtin])| {
        format!(
            "\n## {topic}\n\n| Call | What it does |\n|---|---|\n{}",
            builtins.iter().map(row).collect::<String>()
        )
    };
    HEAD.to_owned() + &ACTIONS.iter().chain(&[("Functions", FUNCTIONS)]).map(section).collect::<String>()
}
