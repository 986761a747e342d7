//! Whole processes on `test-data/workloads`. A run that prints the wrong result is an error.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use xshell::Shell;

use crate::jason::{self, Jason};
use crate::{repository, tools};

const TURNS: usize = 5;
/// Of a command that ends soon, in each turn.
const SHORT_RUNS: usize = 3;
/// Jason has neither late binding nor 2APL.
const OURS_ALONE: [&str; 2] = ["late", "sharing"];
/// A workload, and the changes to its files that give it ten times the work, or for `crowd` ten times the agents.
const TENFOLD: [(&str, &str, &str); 9] = [
    ("asks", "15000", "150000"),
    ("beliefs", "100000", "1000000"),
    ("crowd", "10000", "100000"),
    ("intentions", "1000", "10000"),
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

fn seconds(command: &mut Command) -> Result<f64> {
    let started = Instant::now();
    ensure!(command.output()?.status.success(), "{command:?} failed");
    Ok(started.elapsed().as_secs_f64())
}

/// The median of these times, and the peak memory of one more run.
fn cost(command: &Command, mut times: Vec<f64>) -> Result<Cost> {
    times.sort_by(f64::total_cmp);
    let mut timed = Command::new("/usr/bin/time");
    timed.args(["-f", "%M"]).arg(command.get_program()).args(command.get_args());
    let output = timed.current_dir(command.get_current_dir().context("it has no folder")?).output()?;
    let printed = String::from_utf8([output.stdout, output.stderr].concat())?;
    let kilobytes: f64 =
        printed.lines().last().unwrap_or_default().parse().context("`time` gave no memory")?;
    ensure!(printed.contains("done"), "{command:?} printed:\n{printed}");
    Ok(Cost { seconds: times[times.len() / 2], megabytes: kilobytes / 1024.0, printed })
}

/// The commands take turns, each with so many runs, so that all meet the machine in the same states.
fn measure<const N: usize>(mut commands: [(Command, usize); N]) -> Result<[Cost; N]> {
    let mut times = [const { Vec::new() }; N];
    for _ in 0..TURNS {
        for ((command, runs), times) in commands.iter_mut().zip(&mut times) {
            for _ in 0..*runs {
                times.push(seconds(command)?);
            }
        }
    }
    let costs = commands.iter().zip(times).map(|((command, _), times)| cost(command, times));
    costs.collect::<Result<Vec<_>>>()?.try_into().ok().context("a cost is missing")
}

fn on_fleece(fleece: &Path, folder: &Path, options: &[&str]) -> Command {
    let project = if folder.join("main.mas").exists() { "main.mas" } else { "main.mas2j" };
    let mut command = Command::new(fleece);
    command.args(["run", project]).args(options).current_dir(folder);
    command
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
        let ours = (on_fleece(fleece, &folder, &[]), SHORT_RUNS);
        let (ours, theirs) = if OURS_ALONE.contains(&&*name) {
            let [ours] = measure([ours])?;
            (ours, None)
        } else {
            let theirs = jason.command(&folder, &jason.class_path, &["-Djava.awt.headless=true"]);
            let [ours, theirs] = measure([ours, (theirs, 1)])?;
            (ours, Some(theirs))
        };
        ensure!(ours.printed.starts_with(&expected), "{name} printed:\n{}", ours.printed);
        let Some(theirs) = theirs else {
            println!("| {name} | {:.1} ms | | | {:.0} MB | |", ours.seconds * 1000.0, ours.megabytes);
            continue;
        };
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
        let [small, large] =
            measure([(on_fleece(fleece, folder, &[]), SHORT_RUNS), (on_fleece(fleece, &copy, &[]), 1)])?;
        println!("| {name} | {:.1} | {:.0} MB |", large.seconds / small.seconds, large.megabytes);
    }
    let team = scratch.path().join("team");
    let [one, all] =
        measure([&["--threads", "1"][..], &[]].map(|options| (on_fleece(fleece, &team, options), 1)))?;
    println!(
        "\nThe larger `team` takes {:.2} s on one thread, and {:.2} s on all.",
        one.seconds, all.seconds
    );
    Ok(())
}
