//! `cargo xtask test-hosts`

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::jason::{self, Jason};
use crate::transcript::by_agent;
use crate::{cargo, repository, tools};

/// Each case stops its system long before.
const SECONDS_PER_CASE: u32 = 60;
/// Set once this task runs under its own X server, so that no window shows on the user's.
const HAS_SCREEN: &str = "FLEECE_HAS_SCREEN";

fn java_sources(shell: &Shell, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut sources = Vec::new();
    for entry in shell.read_dir(folder)? {
        match entry.is_dir() {
            true => sources.extend(java_sources(shell, &entry)?),
            false => sources.extend(Some(entry).filter(|it| it.extension().is_some_and(|it| it == "java"))),
        }
    }
    Ok(sources)
}

fn install(shell: &Shell) -> Result<()> {
    for (program, packages) in [("mvn", &["maven"][..]), ("python3", &["python3"]), ("ps", &["procps"])] {
        if tools::on_path(shell, &[program]).is_none() {
            tools::apt(shell, packages)?;
        }
    }
    if jason::find_java().is_err() {
        tools::apt(shell, &["openjdk-21-jdk"])?;
    }
    tools::apt(
        shell,
        &["xvfb", "xauth", "libxi6", "libxrender1", "libxtst6", "fontconfig", "fonts-dejavu-core"],
    )
}

pub fn test() -> Result<()> {
    let shell = Shell::new()?;
    if shell.var_os(HAS_SCREEN).is_none() {
        install(&shell)?;
        let own = env::current_exe()?;
        return Ok(cmd!(shell, "xvfb-run --auto-servernum {own} test-hosts").env(HAS_SCREEN, "1").run()?);
    }
    let scratch = shell.create_temp_dir()?;
    let jason = Jason::find(&jason::Arguments::default(), scratch.path())?;
    let (javac, jar) = (
        jason.java.with_file_name("javac"),
        env::split_paths(&jason.class_path).next().context("there is no jar")?,
    );
    shell.change_dir(repository());

    let (host, out) =
        (java_sources(&shell, Path::new("crates/environments/java"))?, scratch.path().join("host"));
    cmd!(shell, "{javac} -Xlint:all -Werror -encoding UTF-8 -cp {jar} -d {out} {host...}")
        .quiet()
        .run()
        .context("the Java host has warnings")?;
    println!("the Java host compiles with no warning");

    for case in shell.read_dir("test-data/java")? {
        let (sources, name) = (java_sources(&shell, &case)?, case.file_name().unwrap_or_default());
        let (out, libraries) = (scratch.path().join(name), &jason.class_path);
        cmd!(shell, "{javac} -Xlint:all,-serial,-deprecation -Werror -cp {libraries} -d {out} {sources...}")
            .quiet()
            .run()?;
        let class_path = env::join_paths([out].into_iter().chain(env::split_paths(libraries)))?;
        let printed = jason.run_with(&case, SECONDS_PER_CASE, &class_path, "-Djava.awt.headless=false")?;
        let expected = shell.read_file(case.join("expected.txt"))?;
        ensure!(by_agent(&printed) == by_agent(&expected), "on Jason, {} prints:\n{printed}", case.display());
        println!("{} prints on Jason what it is expected to", name.display());
    }

    let jdk = jason.java.ancestors().nth(2).context("Java is in no JDK")?;
    cargo(&shell, "test --workspace --test binary environments::hosts -- --ignored")
        .env("JASON_JAR", jar)
        .env("JAVA_HOME", jdk)
        .run()?;
    Ok(())
}
