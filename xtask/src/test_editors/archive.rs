//! The archive, unpacked and used far from the checkout.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use super::home::Home;
use crate::{dist, install};

pub fn test(fleece: &Path) -> Result<()> {
    let home = Home::new(fleece)?;
    let (shell, archive) = (&home.shell, dist::archive(&Shell::new()?, fleece, &home.path("dist"))?);
    cmd!(shell, "tar -xf {archive} --strip-components 1").quiet().run()?;
    let fleece = shell.current_dir().join("fleece");
    ensure!(shell.read_file("THIRD-PARTY-NOTICES.txt")?.contains("rowan v"), "the notices lack rowan");
    for (language, project) in [("agentspeak", "main.mas2j"), ("2apl", "main.mas")] {
        cmd!(shell, "{fleece} new {language} --language {language}").read()?;
        cmd!(shell, "{fleece} check {language}").read()?;
        cmd!(shell, "{fleece} test {language}").read()?;
        let printed = cmd!(shell, "{fleece} run {language}/{project}").read()?;
        ensure!(printed.starts_with('['), "the new project printed {printed:?}");
    }
    let initialize = r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#;
    let input = format!("Content-Length: {}\r\n\r\n{initialize}", initialize.len());
    let reply = cmd!(shell, "{fleece} lsp").stdin(input).ignore_status().read()?;
    ensure!(reply.contains("hoverProvider"), "the server answered {reply:?}");

    install::add_completions(shell, &fleece)?;
    let complete =
        "source \"$0\"; COMP_WORDS=(fleece insp); COMP_CWORD=1; _fleece fleece insp fleece; echo $COMPREPLY";
    for script in [home.path("data/bash-completion/completions/fleece"), "completions/fleece.bash".into()] {
        let word = cmd!(shell, "bash -c {complete} {script}")
            .quiet()
            .read()
            .context("bash refused the completions")?;
        ensure!(word == "inspect", "bash completes `insp` to {word:?}");
    }
    println!("archive: new, check, run, test, lsp and the completions work");
    Ok(())
}
