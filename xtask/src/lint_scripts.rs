//! `cargo xtask lint-scripts`

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::repository;
use crate::tools::{self, NPM};

const RUFF: &str = "ruff==0.14.0";
const MYPY: &str = "mypy==1.18.2";

pub fn lint() -> Result<()> {
    let shell = tools::with_node(&Shell::new()?, 20..)?;
    for folder in ["vscode-extension", "xtask/browser"] {
        shell.change_dir(repository().join(folder));
        tools::npm_packages(&shell)?;
        cmd!(shell, "{NPM} run lint").run()?;
        cmd!(shell, "{NPM} run typecheck").run()?;
    }
    shell.change_dir(repository().join("test-data/python-lift"));
    let (ruff, mypy) = (tools::wheel(&shell, RUFF)?.join("bin/ruff"), tools::wheel(&shell, MYPY)?);
    cmd!(shell, "{ruff} check --no-cache .").run()?;
    cmd!(shell, "python3 -m mypy --strict --cache-dir=/dev/null lift.py").env("PYTHONPATH", mypy).run()?;
    Ok(())
}
