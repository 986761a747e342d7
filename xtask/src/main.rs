//! The project's own commands.

mod actions_page;
mod bench;
mod bindings;
mod corpus;
mod diff_jason;
mod dist;
mod docs;
mod example;
mod install;
mod jason;
mod lint_scripts;
mod lints_page;
mod plant_faults;
mod test_editors;
mod test_hosts;
mod test_nodes;
mod test_page;
mod tools;
mod transcript;
mod vsix;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use xshell::{Cmd, Shell};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check, run and inspect an example, and list the others
    RunExample {
        #[arg(default_value = "contract-net")]
        name: String,
    },
    /// Install fleece with its shell completions, and set up editors
    Install(install::Arguments),
    /// Build the archive and the VS Code extension into target/dist. The extension needs Node.js
    Dist,
    /// Run ESLint and tsc on the extension and the inspector's page, and Ruff and mypy on the Python example
    LintScripts,
    /// Compare fleece's syntax verdicts on checkouts of other projects with the listed ones, or try the formatter on them
    Corpus(corpus::Arguments),
    /// Run our cases and generated programs on both fleece and Jason. It needs Maven, and Java 21 or later
    DiffJason(diff_jason::Arguments),
    /// Measure the interpreter beside Jason, the language server, and messages between nodes
    Bench(bench::Arguments),
    /// Run the trader example with early and with late binding, and compare how many of its plans fail
    CompareBindings {
        #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u64).range(1..))]
        seeds: u64,
    },
    /// Plant faults in the examples, one at a time, and count those that the lints catch
    PlantFaults {
        /// [default: test-data/examples]
        folder: Option<PathBuf>,
    },
    /// Lint the Java host, and test it and the Python example beside real Jason. It installs what it needs, on Debian
    TestHosts,
    /// Test systems of several nodes. It installs nats-server if that is missing, on Debian
    TestNodes,
    /// Test the page of `fleece inspect --html` in Chromium, which it installs if it is missing
    TestPage,
    /// Test the tree-sitter grammars, and fleece in real editors. It installs what it needs, on Debian
    TestEditors(test_editors::Arguments),
    /// Write docs/actions.md and docs/lints.md from the code
    Docs,
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::RunExample { name } => example::run(&name),
        Task::Corpus(arguments) => corpus::compare(&arguments),
        Task::DiffJason(arguments) => diff_jason::compare(&arguments),
        Task::CompareBindings { seeds } => bindings::compare(seeds),
        Task::PlantFaults { folder } => {
            plant_faults::plant(&folder.unwrap_or(repository().join("test-data/examples")))
        }
        Task::TestHosts => test_hosts::test(),
        Task::TestNodes => test_nodes::test(),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::TestPage => test_page::run(),
        Task::TestEditors(arguments) => test_editors::test(&arguments),
        Task::Docs => docs::write(),
        Task::Install(arguments) => install::install(&arguments),
        Task::Dist => dist::dist(),
        Task::LintScripts => lint_scripts::lint(),
    }
}

/// Cargo without what `cargo run` says of this package: ring's build script watches those, and would run again.
fn cargo<'s>(shell: &'s Shell, arguments: &str) -> Cmd<'s> {
    let command = shell.cmd(std::env::var_os("CARGO").unwrap_or("cargo".into())).args(arguments.split(' '));
    std::env::vars_os()
        .filter_map(|(name, _)| name.into_string().ok())
        .filter(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
        .fold(command, Cmd::env_remove)
}

fn repository() -> &'static Path {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.parent().unwrap_or(own)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Profile {
    Debug,
    Release,
}

/// Builds the binary, and gives its path.
fn build_fleece(profile: Profile) -> Result<PathBuf> {
    let shell = Shell::new()?;
    let output = Command::from(cargo(&shell, "build --bin fleece --message-format json-render-diagnostics"))
        .args((profile == Profile::Release).then_some("--release"))
        .current_dir(repository())
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "fleece did not build");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    messages
        .flatten()
        .find_map(|it| it["executable"].as_str().map(PathBuf::from))
        .context("cargo built no binary")
}
