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
/// With `None`, the diagnostics are awaited.
const REQUESTS: [Option<Request>; 3] = [None, Some(Request::Hover), Some(Request::Completion)];
/// For each place and request.
const TURNS: usize = 4;
const KEYSTROKES_PER_TURN: usize = 50;
const PAUSE_BETWEEN_TURNS: Duration = Duration::from_millis(200);
/// Every tenth pause is long, so that the next keystroke meets the check of the other files under way.
const PAUSES: [Duration; 2] = [Duration::from_millis(2), Duration::from_millis(60)];
const EDITS_FOR_MEMORY: usize = 10_000;

/// A workspace, and the server that has it open.
struct Session {
    workspace: Workspace,
    client: Client,
    /// For each of [`REQUESTS`].
    times: [Vec<Duration>; 3],
    _folder: tempfile::TempDir,
}

pub fn run(fleece: &Path) -> Result<()> {
    println!(
        "
| Workspace | Lines | `fleece check` | Server ready | Memory | Diagnostics | Hover | Completion |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    Shape::ALL.into_iter().try_for_each(|shape| time(fleece, shape))?;
    println!(
        "
The last three columns are the median and the 95th percentile, in milliseconds.
"
    );
    watch_memory(fleece)
}

/// Also gives the start of its row.
fn start(fleece: &Path, shape: Shape, lines: usize) -> Result<(Session, String)> {
    let folder = tempfile::tempdir()?;
    let workspace = Workspace::write(folder.path(), shape, lines)?;
    let check = (0..3).map(|_| check(fleece, folder.path())).collect::<Result<Vec<_>>>()?.into_iter().min();
    let started = Instant::now();
    let client = Client::start(fleece, folder.path())?;
    let heading = format!(
        "| {} | {} | {:.2} s | {:.2} s | {} |",
        shape.name(),
        workspace.lines,
        check.unwrap_or_default().as_secs_f64(),
        started.elapsed().as_secs_f64(),
        client.memory(),
    );
    Ok((Session { workspace, client, times: Default::default(), _folder: folder }, heading))
}

/// The sizes take turns, so that both meet the machine in the same state.
fn time(fleece: &Path, shape: Shape) -> Result<()> {
    let mut sessions = SIZES.iter().map(|&lines| start(fleece, shape, lines)).collect::<Result<Vec<_>>>()?;
    for spot in 0..sessions[0].0.workspace.spots.len() {
        sessions.iter_mut().try_for_each(|(it, _)| it.client.open(&it.workspace.spots[spot].path))?;
        for turn in 0..TURNS * REQUESTS.len() {
            for (Session { workspace, client, times, .. }, _) in &mut sessions {
                let (spot, kind) = (&workspace.spots[spot], turn % REQUESTS.len());
                let own = keystrokes(spot).skip(turn * KEYSTROKES_PER_TURN).take(KEYSTROKES_PER_TURN);
                for (count, keystroke) in own.enumerate() {
                    std::thread::sleep(PAUSES[usize::from(count % 10 == 9)]);
                    times[kind].push(client.type_and_ask(spot, &keystroke, REQUESTS[kind])?);
                }
                std::thread::sleep(PAUSE_BETWEEN_TURNS);
            }
        }
    }
    for (session, heading) in sessions {
        let cells = session.times.map(|mut times| {
            times.sort();
            let [median, slow] =
                [50, 95].map(|percent| times[times.len() * percent / 100].as_secs_f64() * 1e3);
            format!(" {median:.1} / {slow:.1} |")
        });
        println!("{heading}{}", cells.concat());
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
        client.type_and_ask(spot, &keystroke, REQUESTS[count % REQUESTS.len()])?;
        if count % 100 == 0 {
            std::thread::sleep(2 * PAUSES[1]);
        }
        if count == 100 || count % (EDITS_FOR_MEMORY / 4) == 0 {
            println!("| {count} | {} |", client.memory());
        }
    }
    Ok(())
}
