//! Times the real server and `fleece check` on generated workspaces.

mod client;
mod workspace;

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use self::client::{Client, Request};
use self::workspace::{Shape, Spot, Workspace};

const SIZES: [usize; 2] = [100_000, 1_000_000];
/// For each figure.
const KEYSTROKES: usize = 200;
/// Every tenth pause is long, so that the next keystroke meets the check of the other files under way.
const PAUSES: [Duration; 2] = [Duration::from_millis(2), Duration::from_millis(60)];
const EDITS_FOR_MEMORY: usize = 10_000;

pub fn run(fleece: &Path) -> Result<()> {
    println!(
        "| Workspace | Lines | `fleece check` | Server ready | Memory | Typing in | Diagnostics | Hover | Completion |"
    );
    println!("|---|--:|--:|--:|--:|---|--:|--:|--:|");
    for shape in Shape::ALL {
        SIZES.iter().try_for_each(|&lines| time(fleece, shape, lines))?;
    }
    println!("\nThe last three columns are the median and the 95th percentile, in milliseconds.\n");
    watch_memory(fleece)
}

fn time(fleece: &Path, shape: Shape, lines: usize) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let workspace = Workspace::write(folder.path(), shape, lines)?;
    let check = (0..3).map(|_| check(fleece, folder.path())).collect::<Result<Vec<_>>>()?.into_iter().min();
    let start = Instant::now();
    let mut client = Client::start(fleece, folder.path())?;
    let mut heading = format!(
        "{} | {} | {:.2} s | {:.2} s | {}",
        shape.name(),
        workspace.lines,
        check.unwrap_or_default().as_secs_f64(),
        start.elapsed().as_secs_f64(),
        client.memory(),
    );
    for spot in &workspace.spots {
        client.open(&spot.path)?;
        print!("| {heading} | {} |", spot.name);
        for request in [None, Some(Request::Hover), Some(Request::Completion)] {
            let mut times = Vec::new();
            for (count, keystroke) in keystrokes(spot).take(KEYSTROKES).enumerate() {
                std::thread::sleep(PAUSES[usize::from(count % 10 == 9)]);
                times.push(client.type_and_ask(spot, &keystroke, request)?);
            }
            times.sort();
            let [median, slow] =
                [50, 95].map(|percent| times[KEYSTROKES * percent / 100].as_secs_f64() * 1e3);
            print!(" {median:.1} / {slow:.1} |");
        }
        println!();
        heading = " | | | |".to_owned();
    }
    Ok(())
}

fn check(fleece: &Path, folder: &Path) -> Result<Duration> {
    let start = Instant::now();
    let output = Command::new(fleece).arg("check").arg(folder).output()?;
    ensure!(
        output.status.success(),
        "in the generated workspace: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(start.elapsed())
}

/// What has been typed after each keystroke: one statement after another, with names that have never been seen.
fn keystrokes(spot: &Spot) -> impl Iterator<Item = String> {
    (0..).flat_map(|round: usize| {
        let statement = spot.statements[round % spot.statements.len()].replace('#', &round.to_string());
        (1..=statement.len()).map(move |end| statement[..end].to_owned())
    })
}

fn watch_memory(fleece: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let workspace = Workspace::write(folder.path(), Shape::ALL[0], SIZES[0])?;
    let (mut client, spot) = (Client::start(fleece, folder.path())?, &workspace.spots[0]);
    client.open(&spot.path)?;
    println!("| Edits | Memory of the server |\n|--:|--:|");
    for (keystroke, count) in keystrokes(spot).zip(1..=EDITS_FOR_MEMORY) {
        client.type_and_ask(
            spot,
            &keystroke,
            [None, Some(Request::Hover), Some(Request::Completion)][count % 3],
        )?;
        if count % 100 == 0 {
            std::thread::sleep(2 * PAUSES[1]);
        }
        if count == 100 || count % (EDITS_FOR_MEMORY / 4) == 0 {
            println!("| {count} | {} |", client.memory());
        }
    }
    Ok(())
}
