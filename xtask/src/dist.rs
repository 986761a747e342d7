//! `cargo xtask dist`

mod notices;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::install::PARSERS;
use crate::{Profile, build_fleece, repository, tools, vsix};

pub use notices::notices;

fn release_name() -> String {
    format!("fleece-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"))
}

pub fn dist() -> Result<()> {
    let (shell, fleece, out) =
        (Shell::new()?, build_fleece(Profile::Release)?, repository().join("target/dist"));
    println!("Wrote {}", archive(&shell, &fleece, &out)?.display());
    let package = out.join(format!("{}.vsix", release_name()));
    vsix::package(&shell, &fleece, &package)?;
    println!("Wrote {}", package.display());
    Ok(())
}

pub fn archive(shell: &Shell, fleece: &Path, out: &Path) -> Result<PathBuf> {
    let (scratch, name) = (shell.create_temp_dir()?, release_name());
    let stage = shell.create_dir(scratch.path().join(&name))?;
    shell.copy_file(fleece, stage.join(format!("fleece{EXE_SUFFIX}")))?;
    for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
        shell.copy_file(repository().join(file), &stage)?;
    }
    shell.write_file(stage.join("THIRD-PARTY-NOTICES.txt"), notices(shell)?)?;
    let grammars = PARSERS.map(|(_, grammar)| format!("editors/{grammar}"));
    for folder in
        ["docs", "editors/neovim", "editors/helix"].into_iter().chain(grammars.iter().map(String::as_str))
    {
        tools::copy_folder(shell, &repository().join(folder), &stage.join(folder))?;
    }
    shell.remove_path(stage.join("editors/neovim/tests"))?;
    for (kind, file) in
        [("bash", "fleece.bash"), ("zsh", "_fleece"), ("fish", "fleece.fish"), ("powershell", "fleece.ps1")]
    {
        let script = cmd!(shell, "{fleece} completions {kind}").quiet().read()?;
        shell.write_file(stage.join("completions").join(file), script)?;
    }
    let archive =
        shell.create_dir(out)?.join(format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" }));
    let _inside = shell.push_dir(scratch.path());
    cmd!(shell, "tar -caf {archive} {name}").quiet().run()?;
    Ok(archive)
}
