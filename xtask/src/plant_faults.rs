//! `cargo xtask plant-faults`: makes one slip at a time in our examples, and counts those that `check` reports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_ide::{Host, Severity, TextRange, TextSize};
use fleece_program::{Format, Mention, Role, Sort, agentspeak, twoapl};
use fleece_workspace::{Disk, discover};

struct Fault {
    kind: &'static str,
    range: TextRange,
    text: String,
}

#[derive(Default)]
struct Tally {
    planted: usize,
    warned: usize,
    hinted: usize,
}

fn mentions(text: &str, format: Format) -> Vec<Mention> {
    match format {
        Format::AgentSpeak => agentspeak::mentions(&agentspeak::lower_source(text, Default::default()).0),
        Format::TwoApl => twoapl::references(&twoapl::lower_source(text, format).0).mentions,
        _ => Vec::new(),
    }
}

/// Every slip of the four kinds that a mention allows.
fn faults(text: &str, mention: &Mention) -> Vec<Fault> {
    let Mention { name_range, subject, clause, .. } = mention;
    let fault = |kind, range, text: &str| Fault { kind, range, text: text.to_owned() };
    let end = usize::from(name_range.end());
    let mut found = Vec::new();
    if mention.role == Role::Lists {
        let (before, after) = (text[..clause.start().into()].trim_end(), &text[clause.end().into()..]);
        let range = match after.trim_start().starts_with(',') {
            true => TextRange::new(
                clause.start(),
                clause.end() + TextSize::of(&after[..=after.find(',').unwrap_or(0)]),
            ),
            false => TextRange::new(TextSize::of(before.strip_suffix(',').unwrap_or(before)), clause.end()),
        };
        return vec![fault("remove an interface entry", range, "")];
    }
    if mention.sort == Sort::Goal {
        found.push(fault("misspell a goal", TextRange::empty(name_range.end()), "x"));
    }
    if matches!(mention.sort, Sort::Goal | Sort::Belief | Sort::Update | Sort::Procedure)
        && !twoapl::prolog::is_built_in(&subject.name, subject.arity)
    {
        let bracket = TextRange::at(name_range.end(), TextSize::new(u32::from(text[end..].starts_with('('))));
        let added = if bracket.is_empty() {
            "(0)"
        } else if subject.arity == 0 {
            "(0"
        } else {
            "(0, "
        };
        found.push(fault("change an arity", bracket, added));
        found.extend(mention.qualifier.prefix.map(|prefix| fault("drop a prefix", prefix, "")));
    }
    found
}

fn findings(host: &Host, sources: &[PathBuf]) -> BTreeSet<(bool, PathBuf, &'static str, String)> {
    let snapshot = host.snapshot();
    let of = |path: &PathBuf| {
        let found = snapshot.diagnostics(path).into_iter();
        found.map(|it| (it.severity == Severity::Hint, path.clone(), it.code, it.message)).collect::<Vec<_>>()
    };
    sources.iter().flat_map(of).collect()
}

pub fn plant(folder: &Path) -> anyhow::Result<()> {
    // Apart from this repository, whose Java and Python would pass for their hosts.
    let shell = xshell::Shell::new()?;
    let copy = shell.create_temp_dir()?;
    crate::tools::copy_folder(&shell, folder, copy.path())?;
    let (sources, mut tallies) = (discover::sources_in(copy.path()), BTreeMap::<_, Tally>::new());
    let mut host = Host::new(Arc::new(Disk::default()));
    host.set_members(&sources);
    let known = findings(&host, &sources);
    for path in &sources {
        let text = host.snapshot().text(path);
        let all = Format::of_path(path).map(|format| mentions(&text, format)).unwrap_or_default();
        for fault in all.iter().flat_map(|mention| faults(&text, mention)) {
            let (before, after) = (&text[..fault.range.start().into()], &text[fault.range.end().into()..]);
            host.set_text(path, [before, &fault.text, after].concat().into());
            let found = findings(&host, &sources);
            let new: Vec<_> = found.difference(&known).collect();
            anyhow::ensure!(
                new.iter().all(|it| it.2 != "syntax"),
                "a planted fault broke the syntax of {}",
                path.display()
            );
            for tally in [fault.kind, "all"] {
                let tally = tallies.entry((tally == "all", tally)).or_default();
                tally.planted += 1;
                tally.warned += usize::from(new.iter().any(|(is_hint, ..)| !is_hint));
                tally.hinted += usize::from(!new.is_empty());
            }
            if new.is_empty() {
                println!(
                    "missed: {} at {}:{}",
                    fault.kind,
                    path.strip_prefix(copy.path())?.display(),
                    before.split('\n').count()
                );
            }
        }
        host.set_text(path, text);
    }
    println!("\n| Fault | Planted | Caught | Share | By a warning |\n|---|---|---|---|---|");
    for ((_, kind), Tally { planted, warned, hinted }) in tallies {
        println!("| {kind} | {planted} | {hinted} | {}% | {warned} |", 100 * hinted / planted);
    }
    Ok(())
}
