//! The tree-sitter grammars, against their own cases and against fleece's parser.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fleece_syntax::{Dialect, Format, SyntaxKind};
use fleece_workspace::discover;
use serde::Deserialize;
use xshell::{Shell, cmd};

use super::home::Home;
use crate::{repository, tools};

pub struct Grammar {
    /// As editors know it.
    name: &'static str,
    folder: &'static str,
    format: Format,
    /// A node that both parsers must find equally often. A tolerant grammar can go wrong without an error.
    landmark: (&'static str, SyntaxKind),
}

const GRAMMARS: [Grammar; 2] = [
    Grammar {
        name: "agentspeak",
        folder: "tree-sitter-agentspeak",
        format: Format::AgentSpeak,
        landmark: ("plan", SyntaxKind::Plan),
    },
    Grammar {
        name: "twoapl",
        folder: "tree-sitter-2apl",
        format: Format::TwoApl,
        landmark: ("rule", SyntaxKind::Rule),
    },
];

#[derive(Deserialize)]
struct Diagnostic {
    path: PathBuf,
    code: String,
}

impl Grammar {
    fn sources(&self) -> PathBuf {
        repository().join("editors").join(self.folder).join("src")
    }

    /// In a copy, since the tool leaves more than the parser. Gives that copy.
    fn generate(&self, shell: &Shell, tree_sitter: &Path, work: &Path) -> Result<PathBuf> {
        let copy = shell.create_dir(work.join(self.folder))?;
        shell.copy_file(self.sources().with_file_name("grammar.js"), &copy)?;
        let _inside = shell.push_dir(&copy);
        cmd!(shell, "{tree_sitter} generate --no-bindings --abi 14").quiet().run()?;
        Ok(copy)
    }
}

fn install_tree_sitter() -> Result<PathBuf> {
    let shell = Shell::new()?;
    if cmd!(shell, "node --version").quiet().ignore_stdout().run().is_err() {
        tools::apt(&shell, &["nodejs"])?;
    }
    Ok(tools::trixie(&shell, "tree-sitter-cli", "tree-sitter")?.1)
}

pub fn generate() -> Result<()> {
    let (shell, tree_sitter) = (Shell::new()?, install_tree_sitter()?);
    let work = shell.create_temp_dir()?;
    for grammar in &GRAMMARS {
        let (copy, sources) = (grammar.generate(&shell, &tree_sitter, work.path())?, grammar.sources());
        shell.remove_path(&sources)?;
        cmd!(shell, "cp -R {copy}/src {sources}").quiet().run()?;
    }
    Ok(())
}

pub fn test(fleece: &Path, corpus: &[PathBuf]) -> Result<()> {
    let (tree_sitter, home) = (install_tree_sitter()?, Home::new(fleece)?);
    let shell = &home.shell;
    for grammar in &GRAMMARS {
        let (copy, sources) = (grammar.generate(shell, &tree_sitter, &home.path(""))?, grammar.sources());
        cmd!(shell, "diff --recursive --brief {copy}/src {sources}").quiet().run().with_context(|| {
            format!("{}/src is stale; run `cargo xtask test-editors grammars --generate`", grammar.folder)
        })?;
        home.install(&format!("{}/test", grammar.folder), &format!("{}/test", grammar.folder))?;
        let _inside = shell.push_dir(&copy);
        cmd!(shell, "{tree_sitter} test").quiet().run()?;
    }
    let mut failures = 0;
    for folder in
        std::iter::once(repository().join("test-data")).chain(corpus.iter().map(|it| discover::absolute(it)))
    {
        let accepted = accepted_files(shell, fleece, &folder)?;
        ensure!(!accepted.is_empty(), "{} holds no program that fleece accepts", folder.display());
        for grammar in &GRAMMARS {
            let files: Vec<&PathBuf> =
                accepted.iter().filter(|it| Format::of_path(it) == Some(grammar.format)).collect();
            let _inside = shell.push_dir(home.path(grammar.folder));
            let mut wrong = 0;
            for batch in files.chunks(200) {
                wrong += count_misparsed(shell, &tree_sitter, grammar, batch)?;
            }
            let (name, all) = (grammar.name, files.len());
            println!(
                "{name}: parses {} of the {all} files that fleece accepts in {}",
                all - wrong,
                folder.display()
            );
            failures += wrong;
        }
    }
    ensure!(failures == 0, "the grammars fail on {failures} files");
    Ok(())
}

fn accepted_files(shell: &Shell, fleece: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
    let _inside = shell.push_dir(folder);
    let report =
        cmd!(shell, "{fleece} check --format json .").quiet().ignore_status().ignore_stderr().read()?;
    let diagnostics: Vec<Diagnostic> =
        serde_json::from_str(&report).context("`fleece check` gave no report")?;
    let refusals = diagnostics.iter().filter(|it| matches!(it.code.as_str(), "syntax" | "unreadable"));
    let rejected: BTreeSet<PathBuf> = refusals.map(|it| discover::absolute(&folder.join(&it.path))).collect();
    Ok(discover::sources_in(folder).into_iter().filter(|path| !rejected.contains(path)).collect())
}

fn count_misparsed(
    shell: &Shell,
    tree_sitter: &Path,
    grammar: &Grammar,
    files: &[&PathBuf],
) -> Result<usize> {
    let (mut texts, mut copies) = (Vec::new(), Vec::new());
    for (index, file) in files.iter().enumerate() {
        // An editor too gives tree-sitter UTF-8, whatever the file has.
        let text = fleece_workspace::decode(&std::fs::read(file)?)
            .with_context(|| format!("{} is not text", file.display()))?;
        let copy = format!("input-{index}");
        shell.write_file(&copy, &text)?;
        texts.push(text);
        copies.push(copy);
    }
    let output =
        cmd!(shell, "{tree_sitter} parse {copies...}").quiet().ignore_status().ignore_stderr().read()?;
    // A tree starts at the margin. After a faulty one comes a line that names its first error or missing token.
    let output = format!("\n{output}");
    let trees: Vec<&str> = output.split("\n(").skip(1).collect();
    ensure!(trees.len() == files.len(), "tree-sitter gave {} trees for {} files", trees.len(), files.len());
    let (node, kind) = grammar.landmark;
    let mut wrong = 0;
    for ((file, text), tree) in files.iter().zip(&texts).zip(trees) {
        let root = fleece_syntax::parse(text, grammar.format, Dialect::Jason2).root();
        let expected = root.descendants().filter(|it| it.kind() == kind).count();
        let found = tree.matches(&format!("({node} [")).count();
        if let Some(line) = tree.lines().rfind(|line| line.contains("ERROR") || line.contains("MISSING")) {
            println!("{}: {}", file.display(), line.rsplit('\t').next().unwrap_or(line).trim());
        } else if found != expected {
            println!("{}: {found} {node}s, where fleece finds {expected}", file.display());
        } else {
            continue;
        }
        wrong += 1;
    }
    Ok(wrong)
}
