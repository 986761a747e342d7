//! The command line: arguments in, report out.

mod allocator;
mod check;
mod explain;
mod fix;
mod fmt;
mod graph;
mod inspect;
mod new;
mod node;
mod render;
mod run;
mod terminal;
mod test;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// A language server, checker, interpreter and debugger for AgentSpeak (Jason) and 2APL.
#[derive(Parser)]
#[command(
    name = "fleece",
    version,
    after_help = "Exit status: 0 success, 1 errors found, tests failed or files unformatted, 2 bad usage or unreadable input."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report the errors and likely faults in programs and project files
    Check(check::Arguments),
    /// Run a project, or one agent
    Run(run::Arguments),
    /// Run a project or one agent, or open a trace, and then show or explain each agent's mind
    Inspect(inspect::Arguments),
    /// Run the plans that are marked `@[test]`, and the modules named `*_test.2apl`
    Test(test::Arguments),
    /// Tidy the white space of programs and .mas2j files
    Fmt(fmt::Arguments),
    /// Draw the agents, loads, namespaces and interfaces of a project
    Graph(graph::Arguments),
    /// Say what the code of a diagnostic means
    Explain(explain::Arguments),
    /// Start a small modular project, with a test
    New(new::Arguments),
    /// Serve an editor over standard input and output
    Lsp {
        /// Some editors pass this. It is the only transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Debug for an editor over standard input and output
    Dap,
    /// Print a shell's completions for fleece
    Completions {
        #[arg(value_enum)]
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy)]
enum Status {
    Success,
    ErrorsFound,
    BadInput,
    /// What an agent passed to `.stopMAS`.
    Chosen(u8),
}

fn main() -> ExitCode {
    let status = match Cli::parse().command {
        Command::Check(arguments) => check::check(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Inspect(arguments) => inspect::inspect(&arguments),
        Command::Test(arguments) => test::test(&arguments),
        Command::Fmt(arguments) => fmt::fmt(&arguments),
        Command::Graph(arguments) => graph::graph(&arguments),
        Command::Explain(arguments) => explain::explain(&arguments),
        Command::New(arguments) => new::new(&arguments),
        Command::Completions { shell } => completions(shell),
        Command::Dap => fleece_dap::serve().map_or_else(
            |error| complain(format_args!("the debugger gave up: {error}")),
            |()| Status::Success,
        ),
        Command::Lsp { .. } => match fleece_lsp::serve() {
            Ok(true) => Status::Success,
            Ok(false) => Status::ErrorsFound,
            Err(error) => complain(format_args!("the server could not start: {error}")),
        },
    };
    ExitCode::from(match status {
        Status::Success => 0,
        Status::ErrorsFound => 1,
        Status::BadInput => 2,
        Status::Chosen(status) => status,
    })
}

fn completions(shell: clap_complete::Shell) -> Status {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "fleece", &mut script);
    drop(std::io::stdout().write_all(&script));
    Status::Success
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn tell(line: impl std::fmt::Display) {
    drop(writeln!(std::io::stderr(), "{line}"));
}

fn complain(message: impl std::fmt::Display) -> Status {
    tell(format_args!("error: {message}"));
    Status::BadInput
}
