//! `cargo xtask corpus --fmt`

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use fleece_format::{format, is_supported};
use fleece_syntax::{Dialect, Format, Parse, parse};
use fleece_workspace::{decode, discover, encode_like};

#[derive(Default)]
struct Tally {
    files: usize,
    with_errors: usize,
    changed: usize,
    broken: usize,
}

pub fn check(dir: &Path) -> Result<()> {
    let mut tallies: BTreeMap<String, Tally> = BTreeMap::new();
    for path in discover::all_files_in(dir) {
        let Some(kind) = Format::of_path(&path).filter(|kind| is_supported(*kind)) else { continue };
        let bytes = std::fs::read(&path)?;
        let Some(text) = decode(&bytes) else { continue };
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let tally = tallies.entry(extension).or_default();
        tally.files += 1;
        // Other people's projects have no fleece.toml to name their dialect.
        let mut parses = [Dialect::Jason3, Dialect::Jason2, Dialect::Python]
            .into_iter()
            .map(|it| (parse(&text, kind, it), it));
        let Some((parse, dialect)) = parses.find(|(parse, _)| parse.errors.is_empty()) else {
            tally.with_errors += 1;
            continue;
        };
        match format_faithfully(&bytes, &text, &parse, kind, dialect) {
            Ok(tidy) => tally.changed += usize::from(tidy != text),
            Err(fault) => {
                tally.broken += 1;
                println!("BROKEN {}: {fault}", path.strip_prefix(dir)?.display());
            }
        }
    }
    ensure!(!tallies.is_empty(), "{} holds no file that fleece formats", dir.display());
    println!("kind    files  with errors  changed  broken");
    for (kind, Tally { files, with_errors, changed, broken }) in &tallies {
        println!("{kind:6} {files:6} {with_errors:12} {changed:8} {broken:7}");
    }
    let broken: usize = tallies.values().map(|tally| tally.broken).sum();
    ensure!(broken == 0, "the formatter broke a guarantee on {broken} files");
    Ok(())
}

/// The tidy text, or the guarantee that it breaks.
fn format_faithfully(
    bytes: &[u8],
    text: &str,
    tree: &Parse,
    kind: Format,
    dialect: Dialect,
) -> Result<String, &'static str> {
    let tidy = format(tree, kind, dialect).ok_or("the tree would change")?;
    let ink = |text: &str| text.replace(|it: char| it.is_ascii_whitespace(), "");
    let guarantees = [
        (ink(&tidy) == ink(text), "more than white space changed"),
        (line_ends(&tidy).iter().all(|end| line_ends(text).contains(end)), "it has a new kind of line end"),
        (
            format(&parse(&tidy, kind, dialect), kind, dialect).as_ref() == Some(&tidy),
            "a second run changes it",
        ),
        (encode_like(bytes, &tidy).is_ok(), "its encoding cannot be kept"),
    ];
    guarantees.into_iter().find(|(holds, _)| !holds).map_or(Ok(tidy), |(_, fault)| Err(fault))
}

/// A text of one line counts as having LF.
fn line_ends(text: &str) -> Vec<&'static str> {
    let lone = text.replace("\r\n", "");
    let kinds = [
        (lone.len() < text.len(), "CRLF"),
        (lone.contains('\r'), "CR"),
        (lone.contains('\n') || !text.contains('\r'), "LF"),
    ];
    kinds.into_iter().filter_map(|(is_used, kind)| is_used.then_some(kind)).collect()
}
