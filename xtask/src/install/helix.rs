//! Adds to Helix's settings what they lack, and changes nothing that is in them.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use toml_edit::{DocumentMut, Item, Table};
use xshell::Shell;

use super::{PARSERS, base_folder, compile};
use crate::repository;

const MARK: &str = "; Installed by fleece. Remove this line to keep your changes to this file.\n";

pub fn set_up(shell: &Shell) -> Result<()> {
    let usual = if cfg!(windows) { "AppData/Roaming" } else { ".config" };
    let (folder, ours) =
        (base_folder(shell, "XDG_CONFIG_HOME", usual)?.join("helix"), repository().join("editors/helix"));
    let path = shell.create_dir(&folder)?.join("languages.toml");
    let theirs = if path.exists() { shell.read_file(&path)? } else { String::new() };
    let addition = lacking(&theirs, &shell.read_file(ours.join("languages.toml"))?).with_context(|| {
        format!("{} is left as it is; add editors/helix/languages.toml to it by hand", path.display())
    })?;
    std::fs::File::options().create(true).append(true).open(&path)?.write_all(addition.as_bytes())?;
    for language in shell.read_dir(ours.join("queries"))? {
        let name = language.file_name().unwrap_or_default().to_string_lossy();
        let is_written = add_queries(shell, &language, &folder.join("runtime/queries").join(&*name))?;
        let parser = PARSERS.into_iter().find(|(_, grammar)| grammar.ends_with(&*name));
        // Queries that are all the user's own go with a grammar of their own.
        if let Some(parser) = parser.filter(|_| is_written) {
            compile(
                shell,
                parser,
                &folder.join("runtime/grammars"),
                if cfg!(windows) { "dll" } else { "so" },
            )?;
        }
    }
    println!(
        "Helix: {} {}",
        if addition.is_empty() { "nothing was missing in" } else { "added to" },
        path.display()
    );
    Ok(())
}

/// Says whether it wrote any.
fn add_queries(shell: &Shell, from: &Path, to: &Path) -> Result<bool> {
    let is_ours = |path: &Path| shell.read_file(path).is_ok_and(|text| text.starts_with(MARK));
    let present = shell.read_dir(to).unwrap_or_default();
    if !present.is_empty() && !present.iter().any(|path| is_ours(path)) {
        println!("Helix: kept your queries in {}", to.display());
        return Ok(false);
    }
    for query in shell.read_dir(from)? {
        let target = to.join(query.file_name().unwrap_or_default());
        if !target.exists() || is_ours(&target) {
            shell.write_file(target, format!("{MARK}{}", shell.read_file(query)?))?;
        }
    }
    Ok(true)
}

/// The text to append to `theirs`.
fn lacking(theirs: &str, ours: &str) -> Result<String> {
    let (present, mut addition) = (theirs.parse::<DocumentMut>()?, ours.parse::<DocumentMut>()?);
    if present.get("language-server").and_then(|it| it.get("fleece")).is_some() {
        addition.remove("language-server");
    }
    let name = |language: &Table| language.get("name").and_then(Item::as_str).map(str::to_owned);
    let known: Vec<Option<String>> =
        present.get("language").and_then(Item::as_array_of_tables).into_iter().flatten().map(name).collect();
    if let Some(languages) = addition["language"].as_array_of_tables_mut() {
        languages.retain(|language| !known.contains(&name(language)));
    }
    let addition = addition.to_string();
    if addition.trim().is_empty() {
        return Ok(String::new());
    }
    let addition = format!("{}{}", if theirs.is_empty() { "" } else { "\n" }, addition);
    // Tables that are written inline cannot be added to.
    format!("{theirs}{addition}").parse::<DocumentMut>()?;
    Ok(addition)
}

#[cfg(test)]
mod tests {
    use super::lacking;

    const OURS: &str = include_str!("../../../editors/helix/languages.toml");

    #[test]
    fn entries_of_the_user_are_kept_and_nothing_is_added_twice() {
        let theirs = "[language-server.fleece]\ncommand = \"mine\"\n[[language]]\nname = \"agentspeak\"\nfile-types = []";
        let added = lacking(theirs, OURS).unwrap();
        assert!(added.contains("name = \"2apl\"") && !added.contains("name = \"agentspeak\""), "{added}");
        assert!(!added.contains("[language-server"), "{added}");
        assert_eq!(lacking(&format!("{theirs}{added}"), OURS).unwrap(), "");
        assert_eq!(lacking("", OURS).unwrap(), OURS);
    }

    #[test]
    fn settings_that_cannot_be_added_to_are_refused() {
        assert!(lacking("language = [{ name = \"c\" }]", OURS).is_err());
        assert!(lacking("[[language", OURS).is_err());
    }
}
