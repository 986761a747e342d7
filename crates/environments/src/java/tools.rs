//! Finding the user's Jason, and a JDK that can read it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use fleece_program::agentspeak::libraries::Jar;
use fleece_runtime::Report;
use fleece_workspace::{installed_jar, jar_entry, jar_in_project};

use super::Classes;

/// Jason 3 has this class, and earlier ones do not.
const MARK_OF_JASON_3: &str = "jason/infra/local/RunLocalMAS.class";
/// The host's own sources need it.
const OLDEST_JAVA: u16 = 17;
/// A class file's major version is that of its Java and this.
const CLASS_VERSION_OFFSET: u16 = 44;
const GET_JASON: &str = "mvn dependency:get -Dartifact=io.github.jason-lang:jason-interpreter:3.3.0";

pub(super) struct Tools {
    pub jason: PathBuf,
    pub jdk: PathBuf,
}

/// The Java that a jar was built for, if it is Jason 3.
fn java_of(jar: &Path) -> Option<u16> {
    let [.., high, low] = jar_entry::<8>(jar, MARK_OF_JASON_3)?;
    Some(u16::from_be_bytes([high, low]).saturating_sub(CLASS_VERSION_OFFSET).max(OLDEST_JAVA))
}

fn program(jdk: &Path, name: &str) -> PathBuf {
    jdk.join("bin").join(name).with_extension(env::consts::EXE_EXTENSION)
}

/// `None` if the folder is no JDK.
fn version_of(jdk: &Path) -> Option<u16> {
    let release =
        std::fs::read_to_string(jdk.join("release")).ok().filter(|_| program(jdk, "javac").is_file())?;
    let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION=\""))?;
    version.trim_start_matches("1.").split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()
}

/// `JAVA_HOME`, the one on the `PATH`, and then those in the usual places.
fn jdks() -> impl Iterator<Item = PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let compilers =
        env::split_paths(&path).map(|it| it.join("javac").with_extension(env::consts::EXE_EXTENSION));
    let on_path: Vec<PathBuf> =
        compilers.filter_map(|it| Some(it.canonicalize().ok()?.ancestors().nth(2)?.to_owned())).collect();
    let own = [".sdkman/candidates/java", ".jdks", ".gradle/jdks"]
        .map(|it| env::home_dir().unwrap_or_default().join(it));
    let system = [
        "/usr/lib/jvm",
        "/Library/Java/JavaVirtualMachines",
        "C:/Program Files/Java",
        "C:/Program Files/Eclipse Adoptium",
    ];
    let folders = own.into_iter().chain(system.map(PathBuf::from)).filter(|it| it.is_absolute());
    let installed = folders.flat_map(|folder| {
        let mut homes: Vec<PathBuf> =
            folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect();
        homes.sort();
        homes.into_iter().flat_map(|home| [home.join("Contents/Home"), home])
    });
    env::var_os("JAVA_HOME").map(PathBuf::from).into_iter().chain(on_path).chain(installed)
}

fn how_to_get_jdk(version: u16) -> String {
    let version = version.max(21);
    match env::consts::OS {
        "windows" => format!("winget install EclipseAdoptium.Temurin.{version}.JDK"),
        "macos" => format!("brew install --cask temurin@{version}"),
        _ => format!("sudo apt install openjdk-{version}-jdk"),
    }
}

impl Tools {
    pub fn find(classes: &Classes) -> Result<Tools, Report> {
        let named = classes.config.jar(Jar::Jason);
        let with_java = |jar: PathBuf| Some((java_of(&jar)?, jar));
        let found = match named.clone() {
            Some(jar) => with_java(jar),
            None => jar_in_project(Jar::Jason, classes.root())
                .and_then(with_java)
                .or_else(|| with_java(installed_jar(Jar::Jason)?)),
        };
        let Some((needed, jason)) = found else {
            let why = named.map_or(
                "there is none in JASON_HOME, or in the caches of Maven and Gradle".to_owned(),
                |jar| format!("fleece.toml names {}, which is not that", jar.display()),
            );
            let error =
                Report::error(format!("the project's Java classes need the jar of Jason 3, and {why}"), None);
            return Err(error.help(format!(
                "get it with `{GET_JASON}`, or name yours as `jason` under `[jars]` in fleece.toml"
            )));
        };
        let is_fit = |jdk: &PathBuf| version_of(jdk).is_some_and(|version| version >= needed);
        let named = classes.config.java.home.clone();
        let Some(jdk) = named.clone().map_or_else(|| jdks().find(is_fit), |home| Some(home).filter(is_fit))
        else {
            let why = named.map_or(
                "there is none in JAVA_HOME, on the PATH or in the usual places".to_owned(),
                |home| format!("fleece.toml names {}, which is not that", home.display()),
            );
            let error = Report::error(
                format!("the project's Java classes need a JDK of version {needed} or later, and {why}"),
                None,
            );
            return Err(error.help(format!(
                "get one with `{}`, or name yours as `home` under `[java]` in fleece.toml",
                how_to_get_jdk(needed)
            )));
        };
        Ok(Tools { jason, jdk })
    }

    pub fn command(&self, name: &str) -> Command {
        let mut command = Command::new(program(&self.jdk, name));
        // In the C locale, Java cannot open a path with an accent.
        let locale =
            ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(env::var_os).find(|it| !it.is_empty());
        if cfg!(target_os = "linux") && locale.is_none_or(|it| it == "C" || it == "POSIX") {
            command.env("LC_ALL", "C.UTF-8");
        }
        command
    }
}
