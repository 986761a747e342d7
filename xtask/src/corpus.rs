//! `cargo xtask corpus`

mod formatting;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use fleece_workspace::discover;
use serde::Deserialize;
use xshell::{Shell, cmd};

use crate::{Profile, build_fleece};

#[derive(clap::Args)]
pub struct Arguments {
    /// Holds a checkout of each repository, as OWNER/NAME, OWNER+NAME, OWNER__NAME, OWNER_NAME, OWNER-NAME or NAME
    dir: PathBuf,
    /// A table with the columns repo, path, verdict (accept, reject or unknown) and line, split by tabs.
    /// With none, each file's first syntax error is shown [default: corpus.tsv in DIR]
    #[arg(long, value_name = "FILE")]
    verdicts: Option<PathBuf>,
    /// Check the formatter's guarantees on every file instead. No file is changed
    #[arg(long, conflicts_with = "verdicts")]
    fmt: bool,
}

struct Entry {
    path: PathBuf,
    /// `None` if no one knows.
    is_accepted: Option<bool>,
    line: Option<u32>,
}

#[derive(Deserialize)]
struct Diagnostic {
    path: PathBuf,
    line: u32,
    code: String,
    message: String,
}

#[derive(Default)]
struct Tally {
    files: usize,
    agreed: usize,
    differed: usize,
    rejected: usize,
    near_the_line: usize,
}

pub fn compare(arguments: &Arguments) -> Result<()> {
    let dir = discover::absolute(&arguments.dir);
    ensure!(dir.is_dir(), "{} is not a folder", dir.display());
    if arguments.fmt {
        return formatting::check(&dir);
    }
    let unjudged = |path| Entry { path, is_accepted: None, line: None };
    let mut entries =
        match arguments.verdicts.clone().or(Some(dir.join("corpus.tsv")).filter(|it| it.exists())) {
            Some(table) => {
                listed(&dir, &table).with_context(|| format!("cannot read {}", table.display()))?
            }
            None => {
                println!("There is no table of verdicts, so nothing is compared. Name one with --verdicts.");
                discover::sources_in(&dir).into_iter().map(unjudged).collect()
            }
        };
    let absent = entries.extract_if(.., |entry| !entry.path.is_file()).count();
    ensure!(!entries.is_empty(), "{} holds none of the files", dir.display());
    let errors = first_errors(&build_fleece(Profile::Debug)?, &dir, &entries)?;
    let mut tallies: BTreeMap<String, Tally> = BTreeMap::new();
    for entry in &entries {
        let kind = entry.path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let (tally, error) = (tallies.entry(kind).or_default(), errors.get(&entry.path));
        let name = entry.path.strip_prefix(&dir)?.display();
        let place =
            error.map(|it| format!("{name}:{}: {}", it.line, it.message.lines().next().unwrap_or_default()));
        tally.files += 1;
        tally.rejected += usize::from(error.is_some());
        tally.near_the_line +=
            usize::from(error.zip(entry.line).is_some_and(|(ours, line)| ours.line.abs_diff(line) <= 1));
        match entry.is_accepted {
            Some(is_accepted) if is_accepted == error.is_none() => tally.agreed += 1,
            Some(_) => {
                tally.differed += 1;
                println!("DIFFERS {}", place.unwrap_or(format!("{name}: accepted")));
            }
            None => place.iter().for_each(|place| println!("unjudged {place}")),
        }
    }
    println!("\nkind    files  agree  differ  rejected  within a line of the listed error");
    for (kind, Tally { files, agreed, differed, rejected, near_the_line }) in &tallies {
        println!("{kind:6} {files:6} {agreed:6} {differed:7} {rejected:9} {near_the_line:6}");
    }
    if absent > 0 {
        println!("{absent} listed files are not in {}, and were not compared", dir.display());
    }
    match tallies.values().map(|tally| tally.differed).sum() {
        0usize => Ok(()),
        count => bail!("{count} verdicts differ"),
    }
}

fn listed(dir: &Path, table: &Path) -> Result<Vec<Entry>> {
    let text = std::fs::read_to_string(table)?;
    let mut rows = text.lines().filter(|row| !row.is_empty()).map(|row| row.split('\t').collect::<Vec<_>>());
    let header = rows.next().unwrap_or_default();
    let column = |name: &str| {
        header.iter().position(|it| *it == name).with_context(|| format!("it has no column `{name}`"))
    };
    let columns = [column("repo")?, column("path")?, column("verdict")?, column("line")?];
    rows.map(|row| {
        let [repo, path, verdict, line] = columns.map(|column| row.get(column).copied().unwrap_or_default());
        let is_accepted = match verdict {
            "accept" => Some(true),
            "reject" => Some(false),
            "unknown" => None,
            other => bail!("`{other}` is no verdict"),
        };
        Ok(Entry { path: checkout(dir, repo).join(path), is_accepted, line: line.parse().ok() })
    })
    .collect()
}

fn checkout(dir: &Path, repo: &str) -> PathBuf {
    let joined =
        ["/", "+", "__", "_", "-"].into_iter().map(|separator| dir.join(repo.replace('/', separator)));
    joined
        .chain(repo.rsplit('/').next().map(|name| dir.join(name)))
        .find(|it| it.is_dir())
        .unwrap_or(dir.join(repo))
}

fn first_errors(fleece: &Path, dir: &Path, entries: &[Entry]) -> Result<BTreeMap<PathBuf, Diagnostic>> {
    let (shell, mut errors) = (Shell::new()?, BTreeMap::new());
    shell.change_dir(dir);
    // Few enough for one command line on any system.
    for batch in entries.chunks(100) {
        let paths = batch.iter().map(|entry| &entry.path);
        let json = cmd!(shell, "{fleece} check --format json {paths...}").ignore_status().read()?;
        for diagnostic in
            serde_json::from_str::<Vec<Diagnostic>>(&json).context("`fleece check` gave no report")?
        {
            if matches!(diagnostic.code.as_str(), "syntax" | "unreadable") {
                errors.entry(dir.join(&diagnostic.path)).or_insert(diagnostic);
            }
        }
    }
    Ok(errors)
}
