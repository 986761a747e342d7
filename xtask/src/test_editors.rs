//! `cargo xtask test-editors`

mod archive;
mod grammars;
mod helix;
mod home;
mod neovim;
mod terminal;
mod vscode;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use fleece_workspace::discover;

use crate::{Profile, build_fleece};

#[derive(clap::Args)]
pub struct Arguments {
    /// [default: all]
    parts: Vec<Part>,
    /// Test this binary, and build none
    #[arg(long, value_name = "PATH")]
    fleece: Option<PathBuf>,
    /// Also try the grammars on the programs in this folder
    #[arg(long, value_name = "DIR")]
    corpus: Vec<PathBuf>,
    /// Write the parsers anew from their grammar.js first
    #[arg(long)]
    generate: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Grammars,
    Neovim,
    Helix,
    Vscode,
    Archive,
}

pub fn test(arguments: &Arguments) -> Result<()> {
    let fleece = match &arguments.fleece {
        Some(path) => discover::absolute(path),
        None => build_fleece(Profile::Debug)?,
    };
    ensure!(fleece.is_file(), "there is no {}", fleece.display());
    if arguments.generate {
        grammars::generate()?;
    }
    for part in if arguments.parts.is_empty() { Part::value_variants() } else { &arguments.parts } {
        match part {
            Part::Grammars => grammars::test(&fleece, &arguments.corpus)?,
            Part::Neovim => neovim::test(&fleece)?,
            Part::Helix => helix::test(&fleece)?,
            Part::Vscode => vscode::test(&fleece)?,
            Part::Archive => archive::test(&fleece)?,
        }
    }
    Ok(())
}
