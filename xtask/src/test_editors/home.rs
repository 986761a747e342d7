//! A throwaway home folder, so that no test reads or writes the user's settings.

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::{Shell, TempDir, cmd};

pub struct Home {
    /// It works in a copy of `editors/test-project`, and has `fleece` on its `PATH`.
    pub shell: Shell,
    folder: TempDir,
}

impl Home {
    pub fn new(fleece: &Path) -> Result<Home> {
        let shell = Shell::new()?;
        let home = Home { folder: shell.create_temp_dir()?, shell };
        let (shell, bin) = (&home.shell, home.path("bin"));
        shell.create_dir(&bin)?;
        cmd!(shell, "ln -s {fleece} {bin}/fleece").quiet().run()?;
        let path = std::env::var_os("PATH").unwrap_or_default();
        shell
            .set_var("PATH", std::env::join_paths(std::iter::once(bin).chain(std::env::split_paths(&path)))?);
        shell.set_var("HOME", home.folder.path());
        shell.set_var("LC_ALL", "C.UTF-8");
        for kind in ["config", "data", "state", "cache"] {
            shell.set_var(format!("XDG_{}_HOME", kind.to_uppercase()), home.path(kind));
        }
        // The space and the accent must survive as parts of URIs.
        shell.change_dir(home.install("test-project", "café project")?);
        Ok(home)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Copies a file or folder of `editors/`.
    pub fn install(&self, source: &str, target: &str) -> Result<PathBuf> {
        let (source, target) = (crate::repository().join("editors").join(source), self.path(target));
        self.shell.create_dir(target.parent().unwrap_or(&target))?;
        cmd!(self.shell, "cp -R {source} {target}").quiet().run()?;
        Ok(target)
    }
}
