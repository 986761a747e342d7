//! Real Jason: finding it, running it, and telling its agents' prints from its own log.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::tools;

/// Stands in an agent's output where Jason itself went wrong.
pub const CRASH: &str = "(an exception inside the interpreter)";
const OLDEST_JAVA: u32 = 21;
const USUAL_VERSION: &str = "3.3.0";
/// Each record has the class that logged it, the logger, which ends in the agent's name, and the text.
const LOG_SETTINGS: &str = r"handlers = java.util.logging.ConsoleHandler
.level = INFO
java.util.logging.ConsoleHandler.level = ALL
java.util.logging.ConsoleHandler.encoding = UTF-8
java.util.logging.SimpleFormatter.format = \u001e%2$s\u001f%3$s\u001f%5$s\u001f%n
";

#[derive(clap::Args)]
#[group(id = "jason")]
pub struct Arguments {
    /// The version of io.github.jason-lang:jason-interpreter that Maven is to get
    #[arg(long, value_name = "VERSION", default_value = USUAL_VERSION)]
    jason_version: String,
    /// A build of Jason to run in its place
    #[arg(long, value_name = "FILE")]
    jar: Option<PathBuf>,
}

impl Default for Arguments {
    fn default() -> Arguments {
        Arguments { jason_version: USUAL_VERSION.to_owned(), jar: None }
    }
}

pub struct Jason {
    pub java: PathBuf,
    pub class_path: OsString,
    scratch: PathBuf,
}

fn java_version(java: &Path) -> Option<u32> {
    let output = String::from_utf8(Command::new(java).arg("--version").output().ok()?.stdout).ok()?;
    output.split_whitespace().nth(1)?.split(['.', '-']).next()?.parse().ok()
}

pub fn find_java() -> Result<PathBuf> {
    let installed = fs::read_dir("/usr/lib/jvm").into_iter().flatten().flatten().map(|entry| entry.path());
    let in_home = |home: PathBuf| home.join("bin/java");
    (std::env::var_os("JAVA_HOME").map(|home| in_home(home.into())).into_iter())
        .chain(tools::on_path(&Shell::new()?, &["java"]).and_then(|java| java.canonicalize().ok()))
        .chain(installed.map(in_home))
        .find(|java| java_version(java).is_some_and(|version| version >= OLDEST_JAVA))
        .with_context(|| format!("Jason needs Java {OLDEST_JAVA} or later: install it, or set JAVA_HOME"))
}

impl Jason {
    pub fn find(arguments: &Arguments, scratch: &Path) -> Result<Jason> {
        let (java, shell, version) = (find_java()?, Shell::new()?, &arguments.jason_version);
        shell.change_dir(scratch);
        shell.write_file("log.properties", LOG_SETTINGS)?;
        shell.write_file("pom.xml", format!(
            "<project><modelVersion>4.0.0</modelVersion><groupId>fleece</groupId><artifactId>oracle</artifactId>\
             <version>0</version><dependencies><dependency><groupId>io.github.jason-lang</groupId>\
             <artifactId>jason-interpreter</artifactId><version>{version}</version></dependency></dependencies></project>"
        ))?;
        (cmd!(shell, "mvn --quiet --batch-mode dependency:build-classpath -Dmdep.outputFile=classpath")
            .quiet()
            .run())
        .with_context(|| format!("Maven (`mvn`) is needed to get Jason {version}"))?;
        let own = arguments.jar.as_ref().map(fs::canonicalize).transpose().context("cannot read the jar")?;
        let jars: Vec<PathBuf> =
            own.into_iter().chain(std::env::split_paths(shell.read_file("classpath")?.trim())).collect();
        println!("comparing with {}", jars.first().context("Maven gave no jar")?.display());
        Ok(Jason { java, class_path: std::env::join_paths(jars)?, scratch: scratch.to_owned() })
    }

    /// What the agents of a folder's `main.mas2j` print within so many seconds, as fleece would show it.
    pub fn run(&self, folder: &Path, seconds: u32) -> Result<String> {
        self.run_with(folder, seconds, &self.class_path, "-Djava.awt.headless=true")
    }

    /// What runs a folder's `main.mas2j`. `options` are the JVM's.
    pub fn command(&self, folder: &Path, class_path: &OsStr, options: &[&str]) -> Command {
        let mut command = Command::new(&self.java);
        command.args(options).args(["-Duser.language=en", "-cp"]).arg(class_path);
        command.args(["jason.infra.local.RunLocalMAS", "main.mas2j", "--no-net", "--log-conf"]);
        command.arg(self.scratch.join("log.properties")).current_dir(folder).stdin(Stdio::null());
        command
    }

    pub fn run_with(&self, folder: &Path, seconds: u32, class_path: &OsStr, option: &str) -> Result<String> {
        let path = self.scratch.join("jason.log");
        let log = File::create(&path)?;
        let mut jvm = self
            .command(folder, class_path, &[option, "-XX:TieredStopAtLevel=1"])
            .stdout(Stdio::null())
            .stderr(log)
            .spawn()?;
        let deadline = Instant::now() + Duration::from_secs(seconds.into());
        while jvm.try_wait()?.is_none() {
            if Instant::now() > deadline {
                jvm.kill()?;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok(prints(&String::from_utf8_lossy(&fs::read(path)?)))
    }
}

/// Those of the agents, out of Jason's log.
pub fn prints(log: &str) -> String {
    log.split('\u{1e}').filter_map(print).collect()
}

fn print(record: &str) -> Option<String> {
    let [class, logger, text, _] = record.split('\u{1f}').collect::<Vec<_>>()[..] else { return None };
    let agent = logger.rsplit('.').next().unwrap_or(logger);
    if text.starts_with("*** ERROR")
        || (text.starts_with("Error in internal action") && text.ends_with("is null"))
    {
        return Some(format!("[{agent}] {CRASH}\n"));
    }
    let action = class.strip_prefix("jason.stdlib.")?.split(' ').next()?;
    (action.starts_with("print") || action.starts_with("list_") || matches!(action, "log" | "puts"))
        .then(|| format!("[{agent}] {text}\n"))
}
