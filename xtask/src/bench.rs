//! `cargo xtask bench`

mod editor;
mod interpreter;
mod nodes;

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use crate::{Profile, build_fleece, jason};

#[derive(clap::Args)]
pub struct Arguments {
    /// [default: all]
    parts: Vec<Part>,
    /// Measure this binary, and build none
    #[arg(long, value_name = "PATH")]
    fleece: Option<PathBuf>,
    #[command(flatten)]
    jason: jason::Arguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// Beside Jason, which needs Maven and Java 21 or later
    Interpreter,
    /// More work, more agents and more threads
    Scaling,
    /// The server and `fleece check` on generated workspaces
    Editor,
    /// Messages between nodes, which needs nats-server
    Nodes,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let fleece = arguments
        .fleece
        .as_ref()
        .map_or_else(|| build_fleece(Profile::Release), |it| Ok(it.canonicalize()?))?;
    for part in if arguments.parts.is_empty() { Part::value_variants() } else { &arguments.parts } {
        match part {
            Part::Interpreter => interpreter::beside_jason(&fleece, &arguments.jason)?,
            Part::Scaling => interpreter::scaling(&fleece)?,
            Part::Editor => editor::run(&fleece)?,
            Part::Nodes => nodes::run(&fleece)?,
        }
    }
    Ok(())
}
