//! `cargo xtask lint-scripts`

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::repository;
use crate::tools::{self, NPM};

pub fn lint() -> Result<()> {
    let shell = tools::with_node(&Shell::new()?, 20..)?;
    for folder in ["vscode-extension", "xtask/browser"] {
        shell.change_dir(repository().join(folder));
        tools::npm_packages(&shell)?;
        cmd!(shell, "{NPM} run lint").run()?;
        cmd!(shell, "{NPM} run typecheck").run()?;
    }
    Ok(())
}
