//! `cargo xtask test-nodes`

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::Shell;

use crate::{cargo, repository, tools};

/// Debian keeps it in a folder that only root has on the `PATH`.
pub fn nats_server(shell: &Shell) -> Result<PathBuf> {
    let debian = || Some(PathBuf::from("/usr/sbin/nats-server")).filter(|it| it.is_file());
    let find = || tools::on_path(shell, &["nats-server"]).or_else(debian);
    if find().is_none() {
        tools::apt(shell, &["nats-server"])?;
    }
    find().context("put nats-server on the PATH")
}

pub fn test() -> Result<()> {
    let shell = Shell::new()?;
    for (program, package) in [("openssl", "openssl"), ("kill", "procps")] {
        if tools::on_path(&shell, &[program]).is_none() {
            tools::apt(&shell, &[package])?;
        }
    }
    let server = nats_server(&shell)?;
    shell.change_dir(repository());
    // They mostly wait.
    let command = cargo(&shell, "test --workspace --test binary nodes:: -- --ignored --test-threads 4");
    Ok(command.env("NATS_SERVER", server).run()?)
}
