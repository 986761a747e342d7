//! Whole processes on `test-data/workloads`. A run that prints the wrong result is an error.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use xshell::Shell;

use crate::jason::{self, Jason};
use crate::{repository, tools};

const RUNS_OF_FLEECE: usize = 9;
const RUNS_OF_JASON: usize = 3;
/// Jason has neither late binding nor 2APL.
const OURS_ALONE: [&str; 2] = ["late", "sharing"];
/// A workload, and the changes to its files that give it ten times the work, or for `crowd` ten times the agents.
const TENFOLD: [(&str, &str, &str); 7] = [
    ("beliefs", "100000", "1000000"),
    ("crowd", "10000", "100000"),
    ("late", "2000", "20000"),
    ("modules", "1, 1000", "1, 10000"),
    ("ring", "100000", "1000000"),
    ("sharing", "50000", "500000"),
    ("team", "200000", "2000000"),
];

struct Cost {
    seconds: f64,
    megabytes: f64,
    printed: String,
}

/// The median time of some runs, and the peak memory of one more.
fn measure(command: &mut Command, runs: usize) -> Result<Cost> {
    let mut times = Vec::new();
    for _ in 0..runs {
        let started = Instant::now();
        ensure!(command.output()?.status.success(), "{command:?} failed");
        times.push(started.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    let mut timed = Command::new("/usr/bin/time");
    timed.args(["-f", "%M"]).arg(command.get_program()).args(command.get_args());
    let output = timed.current_dir(command.get_current_dir().context("it has no folder")?).output()?;
    let printed = String::from_utf8([output.stdout, output.stderr].concat())?;
    let kilobytes: f64 =
        printed.lines().last().unwrap_or_default().parse().context("`time` gave no memory")?;
    Ok(Cost { seconds: times[runs / 2], megabytes: kilobytes / 1024.0, printed })
}

fn on_fleece(fleece: &Path, folder: &Path, options: &[&str], runs: usize) -> Result<Cost> {
    let project = if folder.join("main.mas").exists() { "main.mas" } else { "main.mas2j" };
    let cost = measure(Command::new(fleece).args(["run", project]).args(options).current_dir(folder), runs)?;
    ensure!(cost.printed.contains("] done"), "{} printed:\n{}", folder.display(), cost.printed);
    Ok(cost)
}

fn workloads(shell: &Shell) -> Result<Vec<PathBuf>> {
    if !Path::new("/usr/bin/time").exists() {
        tools::apt(shell, &["time"])?;
    }
    Ok(shell.read_dir(repository().join("test-data/workloads"))?)
}

pub fn beside_jason(fleece: &Path, arguments: &jason::Arguments) -> Result<()> {
    let shell = Shell::new()?;
    let scratch = shell.create_temp_dir()?;
    let (jason, mut ratios) = (Jason::find(arguments, scratch.path())?, Vec::new());
    println!(
        "\n| Workload | fleece | Jason | Times faster | fleece's memory | Jason's |\n|---|---|---|---|---|---|"
    );
    for folder in workloads(&shell)? {
        let (name, expected) = (
            folder.file_name().unwrap_or_default().to_string_lossy(),
            shell.read_file(folder.join("expected.txt"))?,
        );
        let ours = on_fleece(fleece, &folder, &[], RUNS_OF_FLEECE)?;
        ensure!(ours.printed.starts_with(&expected), "{name} printed:\n{}", ours.printed);
        if OURS_ALONE.contains(&&*name) {
            println!("| {name} | {:.1} ms | | | {:.0} MB | |", ours.seconds * 1000.0, ours.megabytes);
            continue;
        }
        let theirs = measure(
            &mut jason.command(&folder, &jason.class_path, &["-Djava.awt.headless=true"]),
            RUNS_OF_JASON,
        )?;
        ensure!(jason::prints(&theirs.printed) == expected, "on Jason, {name} printed:\n{}", theirs.printed);
        ratios.push(theirs.seconds / ours.seconds);
        println!(
            "| {name} | {:.1} ms | {:.0} ms | {:.0} | {:.0} MB | {:.0} MB |",
            ours.seconds * 1000.0,
            theirs.seconds * 1000.0,
            theirs.seconds / ours.seconds,
            ours.megabytes,
            theirs.megabytes
        );
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("\nThe geometric mean is {mean:.0} times.");
    Ok(())
}

pub fn scaling(fleece: &Path) -> Result<()> {
    let shell = Shell::new()?;
    let (scratch, all) = (shell.create_temp_dir()?, workloads(&shell)?);
    let folder_of = |name: &str| all.iter().find(|it| it.ends_with(name)).context("a workload is missing");
    println!("\n| Ten times the work | Times the time | Memory |\n|---|---|---|");
    for (name, size, larger) in TENFOLD {
        let (folder, copy) = (folder_of(name)?, scratch.path().join(name));
        for file in shell.read_dir(folder)? {
            shell.write_file(
                copy.join(file.file_name().unwrap_or_default()),
                shell.read_file(&file)?.replace(size, larger),
            )?;
        }
        let (small, large) = (on_fleece(fleece, folder, &[], 5)?, on_fleece(fleece, &copy, &[], 3)?);
        println!("| {name} | {:.1} | {:.0} MB |", large.seconds / small.seconds, large.megabytes);
    }
    let team = scratch.path().join("team");
    let (one, all) = (on_fleece(fleece, &team, &["--threads", "1"], 3)?, on_fleece(fleece, &team, &[], 3)?);
    println!(
        "\nThe larger `team` takes {:.2} s on one thread, and {:.2} s on all.",
        one.seconds, all.seconds
    );
    Ok(())
}
