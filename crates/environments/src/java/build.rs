//! Compiling the host and a project's sources, into the user's cache.

use std::ffi::{OsStr, OsString};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use fleece_runtime::{Remote, Report};
use fleece_workspace::{cache_folder, cached_artifact, jar_entries};

use super::classes::Source;
use super::{Classes, Tools};
use crate::process::Process;

macro_rules! host_sources {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../java/fleece/host/", $name, ".java")))),*] };
}

const HOST: [(&str, &str); 12] = host_sources!(
    "Activity",
    "Calls",
    "Guard",
    "Host",
    "Json",
    "Logs",
    "Mind",
    "RemoteBeliefs",
    "Services",
    "Terms",
    "Wire",
    "World"
);
const STAND_IN: &str = include_str!("../../java/javax/json/JsonValue.java");
/// Its folder in the host's, which comes last on the class path.
const STAND_IN_FOLDER: &str = "stand-in";
/// With more sources than this, the folder is taken to hold other projects too.
const MOST_SOURCES: usize = 500;
/// An older build of the same project may still be in use for so long.
const KEPT_FOR: Duration = Duration::from_secs(24 * 3600);

fn hash(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

fn stamp(path: &Path) -> impl Hash {
    (path.to_owned(), path.metadata().ok().map(|it| (it.len(), it.modified().ok())))
}

fn joined<'p>(paths: impl IntoIterator<Item = &'p PathBuf>) -> Result<OsString, Report> {
    env::join_paths(paths)
        .map_err(|error| Report::error(format!("a folder cannot be on Java's class path: {error}"), None))
}

fn cannot_build(error: io::Error) -> Report {
    Report::error(format!("cannot build the Java classes: {error}"), None)
        .help("XDG_CACHE_HOME chooses where they go")
}

/// All that the JVM needs. `needed` are the classes that the run is known to use.
pub(super) fn class_path(
    tools: &Tools,
    classes: &Classes,
    needed: &[String],
    remote: &Remote,
    log: &mut dyn FnMut(&str),
) -> Result<OsString, Report> {
    let builder = Builder { tools, folder: classes.root(), remote };
    let host = builder.host()?;
    let mut path = vec![host.clone(), tools.jason.clone()];
    path.extend(classes.index().libraries.iter().cloned());
    path.extend(cached_artifact("org.glassfish", "javax.json", None));
    path.push(host.join(STAND_IN_FOLDER));
    let jasons = jar_entries(&tools.jason);
    let is_own = |name: &String| {
        !name.starts_with("jason.") || !jasons.contains(&format!("{}.class", name.replace('.', "/")))
    };
    let sources: Vec<(&String, &Source)> =
        classes.index().sources.iter().filter(|(name, _)| is_own(name)).collect();
    let mut roots: Vec<PathBuf> = sources.iter().map(|(_, source)| source.root.clone()).collect();
    roots.sort();
    roots.dedup();

    let texts: Vec<_> = sources.iter().map(|(_, it)| (&it.path, &it.text)).collect();
    let key = hash((texts, path.iter().map(|it| stamp(it)).collect::<Vec<_>>(), needed));
    let built = cached(&hash((classes.root(), needed)), &key, |out| {
        log("compiling the project's Java classes");
        builder.project(&sources, needed, (&joined(&path)?, &joined(&roots)?), out)
    })?;
    // Resources lie beside the sources. A stale class file there comes after the new one.
    joined(
        [built]
            .iter()
            .chain(&path)
            .chain(&roots)
            .chain(&[classes.root().join("src/main/resources"), classes.root().to_owned()]),
    )
}

/// The folder of a build. It appears whole or not at all, since runs may start at the same time.
fn cached(
    owner: &str,
    key: &str,
    build: impl FnOnce(&Path) -> Result<(), Report>,
) -> Result<PathBuf, Report> {
    let cache =
        cache_folder().ok_or_else(|| cannot_build(io::Error::other("there is no home folder")))?.join("java");
    let target = cache.join(format!("{owner}-{key}"));
    if target.is_dir() {
        return Ok(target);
    }
    let partial =
        fs::create_dir_all(&cache).and_then(|()| tempfile::tempdir_in(&cache)).map_err(cannot_build)?;
    build(partial.path())?;
    fs::rename(partial.path(), &target)
        .or_else(|error| if target.is_dir() { Ok(()) } else { Err(cannot_build(error)) })?;
    for entry in cache.read_dir().into_iter().flatten().flatten() {
        let age = entry.metadata().and_then(|it| it.modified()).ok().and_then(|it| it.elapsed().ok());
        if entry.file_name().to_string_lossy().starts_with(owner) && age.is_some_and(|age| age > KEPT_FOR) {
            drop(fs::remove_dir_all(entry.path()));
        }
    }
    Ok(target)
}

struct Builder<'a> {
    tools: &'a Tools,
    /// The paths in the compiler's messages count from here.
    folder: &'a Path,
    remote: &'a Remote,
}

impl Builder<'_> {
    fn host(&self) -> Result<PathBuf, Report> {
        let tools = self.tools;
        let key = hash((HOST, STAND_IN, stamp(&tools.jason), stamp(&tools.jdk.join("release"))));
        cached(&hash((&tools.jason, &tools.jdk)), &key, |out| {
            let files = HOST.map(|(name, _)| out.join(name).with_extension("java"));
            files
                .iter()
                .zip(HOST)
                .try_for_each(|(file, (_, text))| fs::write(file, text))
                .map_err(cannot_build)?;
            let failure = format!("fleece's Java host does not compile against {}", tools.jason.display());
            let (paths, stand_in) =
                ((tools.jason.as_os_str(), out.as_os_str()), [out.join("JsonValue.java")]);
            self.compile(&files, paths, out, &failure)
                .map_err(|report| report.help("it is made for Jason 3.3"))?;
            fs::write(&stand_in[0], STAND_IN).map_err(cannot_build)?;
            self.compile(&stand_in, paths, &out.join(STAND_IN_FOLDER), &failure)
        })
    }

    /// All sources if they compile, since some classes are loaded by name. Or else fewer, and what those use.
    fn project(
        &self,
        sources: &[(&String, &Source)],
        needed: &[String],
        paths: (&OsStr, &OsStr),
        out: &Path,
    ) -> Result<(), Report> {
        let is_action = |it: &Source| it.text.contains("InternalAction") || it.text.contains("ArithFunction");
        let choices: [&dyn Fn(&Source) -> bool; 3] =
            [&|it| sources.len() <= MOST_SOURCES && !it.text.contains("org.junit"), &is_action, &|_| false];
        let mut attempts = Vec::from(choices.map(|is_chosen| {
            let chosen = sources.iter().filter(|(name, source)| needed.contains(name) || is_chosen(source));
            chosen.map(|(_, source)| source.path.clone()).collect::<Vec<PathBuf>>()
        }));
        attempts.dedup();
        let mut outcome = Ok(());
        for files in attempts {
            outcome = if files.is_empty() {
                Ok(())
            } else {
                self.compile(&files, paths, out, "the project's Java classes do not compile")
            };
            match &outcome {
                // The host shows these if a class that was left out is called after all.
                Err(report) if !self.remote.is_stopped() => {
                    fs::write(out.join("fleece-errors.txt"), report.notes.join("\n")).map_err(cannot_build)?
                }
                Err(_) => return outcome,
                Ok(()) => break,
            }
        }
        outcome.map_err(|report| {
            report.help("a jar that they need goes in `lib`, or in `classpath` under `[java]` in fleece.toml")
        })?;
        let mut guard = self.tools.command("java");
        self.run(
            guard.arg("-cp").arg(paths.0).arg("fleece.host.Guard").arg(out),
            "the project's Java classes cannot be prepared",
        )
    }

    fn compile(
        &self,
        files: &[PathBuf],
        (class_path, source_path): (&OsStr, &OsStr),
        out: &Path,
        failure: &str,
    ) -> Result<(), Report> {
        let is_utf8 =
            files.iter().all(|file| fs::read(file).is_ok_and(|bytes| str::from_utf8(&bytes).is_ok()));
        let mut javac = self.tools.command("javac");
        // With no annotation processors, compiling runs none of the project's code.
        javac.args([
            "-J-XX:TieredStopAtLevel=1",
            "-J-XX:+UseSerialGC",
            "-proc:none",
            "-nowarn",
            "-g",
            "-Xprefer:source",
        ]);
        javac.args(["-encoding", if is_utf8 { "UTF-8" } else { "ISO-8859-1" }]).arg("-d").arg(out);
        javac.arg("-cp").arg(class_path).arg("-sourcepath").arg(source_path);
        self.run(javac.args(files.iter().map(|file| file.strip_prefix(self.folder).unwrap_or(file))), failure)
    }

    /// What it writes goes under `failure`, if it fails.
    fn run(&self, command: &mut Command, failure: &str) -> Result<(), Report> {
        let mut process = Process::start(command.current_dir(self.folder)).map_err(cannot_build)?;
        let (stdout, stderr) = (process.child.stdout.take(), process.child.stderr.take());
        let read = |stream: Option<Box<dyn Read + Send>>| {
            let mut bytes = Vec::new();
            stream.into_iter().for_each(|mut stream| drop(stream.read_to_end(&mut bytes)));
            String::from_utf8_lossy(&bytes).into_owned()
        };
        let (status, output) = std::thread::scope(|scope| {
            let streams = [stdout.map(|it| Box::new(it) as _), stderr.map(|it| Box::new(it) as _)];
            let readers = streams.map(|stream| scope.spawn(move || read(stream)));
            let mut status = None;
            while status.is_none() && !self.remote.is_stopped() {
                status = process.wait_up_to(Duration::from_millis(50));
            }
            process.kill();
            (status, readers.map(|reader| reader.join().unwrap_or_default()).concat())
        });
        match status {
            Some(status) if status.success() => Ok(()),
            Some(_) => Err(Report {
                notes: output.lines().map(str::to_owned).collect(),
                ..Report::error(failure, None)
            }),
            None => Err(Report::error("the run was stopped while its Java classes were compiled", None)),
        }
    }
}
