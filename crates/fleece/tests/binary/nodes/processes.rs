//! Servers and nodes that a test starts on loopback, and that end with it.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use crate::folder::Folder;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(90);

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

pub struct Process {
    child: Child,
    outputs: [NamedTempFile; 2],
}

impl Process {
    pub fn start(mut command: Command) -> Process {
        let outputs = [(); 2].map(|()| NamedTempFile::new().unwrap());
        command
            .stdin(Stdio::null())
            .stdout(outputs[0].reopen().unwrap())
            .stderr(outputs[1].reopen().unwrap());
        Process { child: command.spawn().unwrap(), outputs }
    }

    pub fn output(&self) -> String {
        self.outputs.each_ref().map(|file| std::fs::read_to_string(file).unwrap()).join("--- stderr\n")
    }

    fn wait_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Process) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}:\n{}", self.output());
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(text, |it| it.child.try_wait().unwrap().is_some() || it.output().contains(text));
        assert!(self.output().contains(text), "it ended without `{text}`:\n{}", self.output());
    }

    pub fn signal(&self, name: &str) {
        assert!(
            Command::new("kill").args(["-s", name, &self.child.id().to_string()]).status().unwrap().success()
        );
    }

    /// As [`Folder::fleece`] gives it, without the lines that depend on who came first.
    pub fn finish(mut self) -> String {
        self.wait_until("its end", |it| it.child.try_wait().unwrap().is_some());
        let output = self.output();
        let lines = output.split_inclusive('\n').filter(|line| !line.starts_with("waiting for the node"));
        format!("{}--- exit {}\n", lines.collect::<String>(), self.child.wait().unwrap().code().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        drop((self.child.kill(), self.child.wait()));
    }
}

pub struct Server {
    process: Option<Process>,
    folder: Folder,
    pub port: u16,
}

impl Server {
    pub fn start() -> Server {
        Server::with("")
    }

    /// `settings` are lines of its configuration.
    pub fn with(settings: &str) -> Server {
        Server::with_only(&format!("jetstream {{ store_dir: store }}\n{settings}"))
    }

    pub fn with_only(settings: &str) -> Server {
        let mut server = Server { process: None, folder: Folder::with(&[("nats.conf", settings)]), port: 0 };
        server.resume();
        server
    }

    /// With no chance to tidy up.
    pub fn kill(&mut self) {
        self.process = None;
    }

    pub fn lose_store(&self) {
        std::fs::remove_dir_all(self.folder.path("store")).unwrap();
    }

    pub fn resume(&mut self) {
        let mut command =
            Command::new(std::env::var_os("NATS_SERVER").expect("run `cargo xtask test-nodes`"));
        let port = if self.port == 0 { "-1".to_owned() } else { self.port.to_string() };
        command.args(["-c", "nats.conf", "-a", "127.0.0.1", "-p", &port]).current_dir(self.folder.path(""));
        let process = self.process.insert(Process::start(command));
        process.wait_for("Server is ready");
        let log = process.output();
        let rest = log.split_once("client connections on 127.0.0.1:").unwrap().1;
        self.port = rest.lines().next().unwrap().parse().unwrap();
    }

    /// The names of its streams.
    pub fn streams(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.folder.path("store/jetstream/$G/streams")).into_iter().flatten();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    /// As a client that is no node.
    pub fn publish(&self, subject: &str, payload: &str) {
        let mut socket = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        write!(socket, "CONNECT {{}}\r\nPUB {subject} {}\r\n{payload}\r\nPING\r\n", payload.len()).unwrap();
        assert!(BufReader::new(socket).lines().any(|line| line.unwrap() == "PONG"));
    }

    /// `arguments` end with the node's name.
    pub fn command(&self, folder: &Folder, arguments: &str) -> Command {
        folder.command(&format!("{arguments} --nats nats://127.0.0.1:{}", self.port))
    }

    pub fn node(&self, folder: &Folder, arguments: &str) -> Process {
        Process::start(self.command(folder, arguments))
    }

    /// What each node gives, in turn.
    pub fn run(&self, folder: &Folder, arguments: &str, names: &[&str]) -> String {
        let nodes: Vec<_> =
            names.iter().map(|name| self.node(folder, &format!("{arguments} --node {name}"))).collect();
        self.finish(nodes)
    }

    pub fn finish(&self, nodes: impl IntoIterator<Item = Process>) -> String {
        nodes
            .into_iter()
            .map(Process::finish)
            .collect::<String>()
            .replace(&format!(":{}", self.port), ":PORT")
    }
}
