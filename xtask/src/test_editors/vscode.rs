//! Tests the packed extension in VS Code, which code-server serves to Chromium.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::tools::{self, NPM};
use crate::vsix;

const CODE_SERVER: &str = "4.139.1";

pub fn test(fleece: &Path) -> Result<()> {
    let fleece = std::path::absolute(fleece)?;
    let shell = tools::with_node(&Shell::new()?, 24..25)?;
    tools::add_chromium(&shell)?;
    let code_server = install_code_server(&shell)?;
    let scratch = shell.create_temp_dir()?;
    let package = scratch.path().join("fleece.vsix");
    vsix::package(&shell, &fleece, &package)?;

    shell.change_dir(vsix::extension_folder());
    let options = ["--disable-warning=MODULE_TYPELESS_PACKAGE_JSON", "--test-reporter=spec"];
    cmd!(shell, "node {options...} --test test/*.test.mts")
        .env("FLEECE", fleece)
        .env("FLEECE_VSIX", package)
        .env("CODE_SERVER", code_server)
        .env("SCREENSHOTS", crate::repository().join("target/screenshots"))
        .run()
        .context("the VS Code tests failed; target/screenshots shows how the editor looked")
}

/// Gives the script that starts it.
fn install_code_server(shell: &Shell) -> Result<PathBuf> {
    let target = tools::folder().join(format!("code-server-{CODE_SERVER}"));
    if !target.exists() {
        let partial = tools::folder().join("partial-code-server");
        shell.remove_path(&partial)?;
        shell.write_file(partial.join("package.json"), r#"{"private": true}"#)?;
        // The install scripts build native modules, which these tests do without.
        let install = ["install", "--ignore-scripts", "--omit=dev", "--no-audit", "--no-fund"];
        for (folder, package) in
            [("", Some(format!("code-server@{CODE_SERVER}"))), ("node_modules/code-server/lib/vscode", None)]
        {
            let _inside = shell.push_dir(partial.join(folder));
            cmd!(shell, "{NPM} {install...} {package...}").run()?;
        }
        std::fs::rename(&partial, &target)?;
    }
    Ok(target.join("node_modules/code-server/out/node/entry.js"))
}
