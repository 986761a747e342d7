//! `cargo xtask run-example`

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};
use xshell::{Shell, cmd};

use crate::{Profile, build_fleece, repository};

fn project_in(folder: &Path) -> &'static str {
    if folder.join("main.mas").exists() { "main.mas" } else { "main.mas2j" }
}

pub fn run(name: &str) -> Result<()> {
    let shell = Shell::new()?;
    shell.change_dir(repository().join("test-data/examples"));
    let mut examples = descriptions(&shell)?;
    let Some(description) = examples.remove(name) else {
        bail!("there is no example `{name}`. There are:\n{}", listed(&examples));
    };
    let fleece = build_fleece(Profile::Debug)?;
    shell.change_dir(name);
    println!("test-data/examples/{name}: {description}");
    let project = project_in(&shell.current_dir());
    let has_grid = shell.read_file(project)?.contains("blockworld");
    let run: Vec<&str> = ["run", project].into_iter().chain(has_grid.then_some("--show")).collect();
    for arguments in [&["check"][..], &run, &["inspect", project]] {
        println!("\n$ fleece {}", arguments.join(" "));
        cmd!(shell, "{fleece} {arguments...}").quiet().run()?;
    }
    println!("\nOther examples, for `cargo xtask run-example NAME`:\n{}", listed(&examples));
    Ok(())
}

/// Each project file starts with a comment that says what it shows.
fn descriptions(shell: &Shell) -> Result<BTreeMap<String, String>> {
    let mut examples = BTreeMap::new();
    for folder in shell.read_dir(".")?.into_iter().filter(|path| path.is_dir()) {
        let project = shell.read_file(folder.join(project_in(&folder)))?;
        let comment = project.lines().next().unwrap_or_default();
        let comment = comment.trim_start_matches("// ").trim_start_matches("<!-- ").trim_end_matches(" -->");
        examples.insert(
            folder.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            comment.to_owned(),
        );
    }
    Ok(examples)
}

fn listed(examples: &BTreeMap<String, String>) -> String {
    let width = examples.keys().map(String::len).max().unwrap_or_default();
    examples
        .iter()
        .map(|(name, description)| format!("  {name:width$}  {description}"))
        .collect::<Vec<_>>()
        .join("\n")
}
