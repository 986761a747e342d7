//! Messages between two agents, in one process and on two nodes with a server on loopback.

use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use xshell::Shell;

use crate::test_nodes::nats_server;

const RUNS: usize = 5;
const PROJECT: &str = r#"MAS m { agents: ann at "a"; bob at "b"; }"#;

struct Exchange {
    name: &'static str,
    messages: u32,
    ann: &'static str,
    bob: &'static str,
}

const EXCHANGES: [Exchange; 3] = [
    Exchange {
        name: "One message, and the start and end of the run",
        messages: 1,
        ann: "!go. +!go <- .send(bob, achieve, take).",
        bob: "+!take <- .print(done).",
    },
    Exchange {
        name: "A stream in one direction",
        messages: 200_000,
        ann: "!go(200000). +!go(0). +!go(N) <- .send(bob, achieve, take(N)); !go(N - 1).",
        bob: "+!take(1) <- .print(done). +!take(_).",
    },
    Exchange {
        name: "Each waits for the other's",
        messages: 20_000,
        ann: "!hit(10000). +!hit(0) <- .print(done). +!hit(N) <- .send(bob, achieve, hit(N)).",
        bob: "+!hit(N) <- .send(ann, achieve, hit(N - 1)).",
    },
];

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        drop((self.0.kill(), self.0.wait()));
    }
}

/// The median, from the first start to the last end of the processes.
fn seconds(fleece: &Path, folder: &Path, processes: &[&[&str]]) -> Result<f64> {
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let (started, mut printed) = (Instant::now(), Vec::new());
        let start = |options: &&[&str]| {
            let mut command = Command::new(fleece);
            command.args(["run", "m.mas2j"]).args(*options).current_dir(folder).stdout(Stdio::piped()).spawn()
        };
        for child in processes.iter().map(start).collect::<Vec<_>>() {
            printed.extend(child?.wait_with_output()?.stdout);
        }
        times.push(started.elapsed().as_secs_f64());
        ensure!(printed.ends_with(b"] done\n"), "it printed {:?}", String::from_utf8_lossy(&printed));
    }
    times.sort_by(f64::total_cmp);
    Ok(times[RUNS / 2])
}

pub fn run(fleece: &Path) -> Result<()> {
    let shell = Shell::new()?;
    let (scratch, address) = (shell.create_temp_dir()?, TcpListener::bind("127.0.0.1:0")?.local_addr()?);
    let mut command = Command::new(nats_server(&shell)?);
    command.args(["-js", "-a", "127.0.0.1", "-p", &address.port().to_string(), "-sd"]).arg(scratch.path());
    let mut server = Server(command.stderr(Stdio::null()).spawn()?);
    while TcpStream::connect(address).is_err() {
        ensure!(server.0.try_wait()?.is_none(), "nats-server did not start");
        std::thread::sleep(Duration::from_millis(20));
    }
    let url = address.to_string();
    println!("\n| Exchange | Messages | One process | Two nodes |\n|---|---|---|---|");
    for Exchange { name, messages, ann, bob } in EXCHANGES {
        for (file, text) in [("m.mas2j", PROJECT), ("ann.asl", ann), ("bob.asl", bob)] {
            shell.write_file(scratch.path().join(file), text)?;
        }
        let nodes: [&[&str]; 2] = [&["--node", "a", "--nats", &url], &["--node", "b", "--nats", &url]];
        let times = [seconds(fleece, scratch.path(), &[&[]])?, seconds(fleece, scratch.path(), &nodes)?];
        let [one, two] = times.map(|seconds| match messages {
            1 => format!("{:.0} ms", seconds * 1000.0),
            _ => format!("{:.0} a second", f64::from(messages) / seconds),
        });
        println!("| {name} | {messages} | {one} | {two} |");
    }
    Ok(())
}
