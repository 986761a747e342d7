//! The licences of the crates that are linked into the binary.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::Deserialize;
use xshell::Shell;

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    license: Option<String>,
    /// Our own crates have none.
    source: Option<String>,
    manifest_path: PathBuf,
}

pub fn notices(shell: &Shell) -> Result<String> {
    let _inside = shell.push_dir(crate::repository());
    let linked = crate::cargo(shell, "tree --locked -p fleece -e normal,no-proc-macro --prefix none")
        .quiet()
        .read()?;
    let metadata = crate::cargo(shell, "metadata --locked --format-version 1 --filter-platform host-tuple")
        .quiet()
        .read()?;
    let mut users: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in serde_json::from_str::<Metadata>(&metadata)?.packages {
        let label = format!("{} v{}", package.name, package.version);
        if package.source.is_none() || !linked.lines().any(|line| line.split(" (").next() == Some(&label)) {
            continue;
        }
        let mut text = String::new();
        for file in shell.read_dir(package.manifest_path.with_file_name(""))? {
            let name = file.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
            if file.is_file()
                && ["LICEN", "COPYING", "NOTICE", "COPYRIGHT"].iter().any(|it| name.starts_with(it))
            {
                writeln!(text, "\n{}", String::from_utf8_lossy(&shell.read_binary_file(file)?).trim())?;
            }
        }
        let licence = package.license.with_context(|| format!("{label} names no licence"))?;
        users.entry(text).or_default().push(format!("{label} ({licence})"));
    }
    let mut notices = "The fleece program contains these crates.\n".to_owned();
    for (text, crates) in users {
        write!(notices, "\n{}\n\n{}\n{text}", "-".repeat(80), crates.join("\n"))?;
    }
    Ok(notices)
}
