//! Packs the VS Code extension.

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::tools::{self, NPM};

pub fn extension_folder() -> PathBuf {
    crate::repository().join("vscode-extension")
}

/// Writes a `.vsix` to `out`, with the binary `server` inside. It leaves the extension's npm packages installed.
pub fn package(shell: &Shell, server: &Path, out: &Path) -> Result<()> {
    let (server, out) = (shell.current_dir().join(server), shell.current_dir().join(out));
    let shell = tools::with_node(shell, 20..)?;
    shell.change_dir(extension_folder());
    tools::npm_packages(&shell)?;

    let is_for_windows = server.extension().is_some_and(|it| it == "exe");
    shell.remove_path("server")?;
    shell.create_dir("server")?;
    shell.copy_file(&server, if is_for_windows { "server/fleece.exe" } else { "server/fleece" })?;
    shell.write_file("server/THIRD-PARTY-NOTICES.txt", crate::dist::notices(&shell)?)?;
    let packed = cmd!(shell, "{NPM} run package").run();
    // Otherwise a later `npm run package` would pack a stale server.
    shell.remove_path("server")?;
    packed?;

    if let Some(folder) = out.parent() {
        shell.create_dir(folder)?;
    }
    let built = extension_folder().join("fleece.vsix");
    if built != out {
        shell.copy_file(&built, &out)?;
        shell.remove_path(&built)?;
    }
    Ok(())
}
