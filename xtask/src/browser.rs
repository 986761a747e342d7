//! Installs what tests in a browser need: Chromium, Node, and the packages of `xtask/browser`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::repository;

/// A shell in `xtask/browser`, with its packages installed and `CHROMIUM` set.
pub fn prepare() -> Result<Shell> {
    let shell = Shell::new()?;
    shell.change_dir(repository().join("xtask/browser"));
    if std::env::var_os("CHROMIUM").is_none() {
        let chromium = find_or_install(
            &shell,
            &["chromium", "google-chrome", "chromium-browser"],
            &["chromium", "fonts-dejavu-core"],
        );
        shell.set_var("CHROMIUM", chromium.context("set CHROMIUM to the path of Chromium or Chrome")?);
    }
    find_or_install(&shell, &["npm"], &["nodejs", "npm"])?;
    install_packages(&shell)?;
    Ok(shell)
}

/// The first of `programs` that is on the path, after installing Debian's `packages` if none is.
pub fn find_or_install(shell: &Shell, programs: &[&str], packages: &[&str]) -> Result<PathBuf> {
    let folders: Vec<PathBuf> =
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    let find = || {
        let mut candidates =
            programs.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
        candidates.find(|path| path.is_file())
    };
    let missing = || format!("{} is missing, and apt-get did not install it", programs.join(" or "));
    if find().is_none() {
        cmd!(shell, "apt-get update").run().with_context(missing)?;
        cmd!(shell, "apt-get install --yes --no-install-recommends {packages...}")
            .run()
            .with_context(missing)?;
    }
    find().with_context(missing)
}

/// Runs `npm ci` in the shell's folder, unless the lock file is as it was the last time.
pub fn install_packages(shell: &Shell) -> Result<()> {
    let (lock, installed) = (shell.read_file("package-lock.json")?, "node_modules/.installed-lock.json");
    if shell.read_file(installed).ok().as_ref() != Some(&lock) {
        cmd!(shell, "npm ci --no-audit --no-fund").run()?;
        shell.write_file(installed, lock)?;
    }
    Ok(())
}
